"""How a combination of effects is written in the model's terms, on which some methods make its df depend.

The columns are the terms' indicators, so no coding plays a part.
"""

from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints, Reals, as_floats, norms
from service.numerics.decomposition import decompose
from service.numerics.formula.design import Term
from service.numerics.formula.indicators import Indicators
from service.numerics.models.fit import Fit
from service.numerics.precision import ROUNDING, precise


class TermColumns:
    """Terms are numbered from 1. Number 0 is the constant, which has no column in a model without one."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.terms = fit, fit.design.terms

    def standard_rows(self, directions: Floats) -> Floats:
        """The hypothesis in reduced echelon form: each level against the reference, as SAS writes it."""
        columns = _side_by_side(self._standardized)
        parts = decompose(directions @ columns, floor=self._noise(columns))
        if parts.rank < len(directions):
            return directions
        return as_floats(parts.inverse[parts.kept] @ parts.directions @ directions)

    def leading(self, directions: Floats) -> Ints:
        """The terms with which the rows of that form begin.

        Only what a term adds to the earlier ones matters, which far from zero is a tiny share of a power's length.
        """
        basis, columns = self.fit.basis, self.fit.design.columns
        owners = np.repeat(np.arange(len(self._blocks)), [block.shape[1] for block in self._blocks])
        earlier = np.searchsorted(basis.parts.kept, [0, *(columns[term.label].start for term in self.terms)])
        whole = _side_by_side(self._blocks)
        added = whole * (np.arange(basis.rank)[:, None] >= earlier[owners])
        in_directions = 1e-14 if self.fit.needs_extended_rows else 1e-8
        floor = in_directions * norms(added, axis=0) + (ROUNDING if basis.extended else 1e-14) * norms(whole, axis=0)
        return owners[decompose(directions @ added, floor=floor).kept]

    def involved(self, directions: Floats) -> Bools:
        """Rows x terms. A term that a row only averages over is not involved, nor a covariate that it only fixes."""
        lengths = norms(directions, axis=1)[:, None]
        found = []
        for term, block in zip((None, *self.terms), self._blocks, strict=True):
            contrasts = _centred(term, block) if term else block
            found.append((np.abs(directions @ contrasts) > lengths * self._noise(block)).any(axis=1))
        involved = np.column_stack(found)
        slopes = np.array([False, *(bool(term.covariates) for term in self.terms)])
        involved[:, slopes] &= ~involved[:, ~slopes].any(axis=1, keepdims=True)
        involved[:, 0] = ~involved[:, 1:].any(axis=1)
        return involved

    @cached_property
    @precise
    def _blocks(self) -> list[Floats]:
        """Each term's columns in the coordinates of the basis."""
        design, triangle = self.fit.design, self.fit.basis.triangle
        indicators = Indicators(design, self.fit.effects)
        constant: Reals = triangle @ indicators.of_constant() if design.intercept else triangle[:, :0]
        return [as_floats(constant), *(as_floats(triangle @ indicators.of_term(term)) for term in self.terms)]

    @cached_property
    def _standardized(self) -> list[Floats]:
        """The same with covariates in standard deviations, for which the rows are needed."""
        constant, *blocks = self._blocks
        return [constant, *(block / self._units(term) for term, block in zip(self.terms, blocks, strict=True))]

    def _units(self, term: Term) -> Floats:
        frame = self.fit.frame
        spreads: list[Reals] = []
        for variable in reversed(term.variables):
            if variable.factor:
                spreads.append(np.ones(len(variable.factor.levels)))
            else:
                values, frequency = (
                    a[frame.sample.used] for a in (frame.values[variable.label], frame.sample.frequency)
                )
                deviations = values - np.average(values, axis=0, weights=frequency)
                spreads.append(np.atleast_1d(np.sqrt(np.average(deviations**2, axis=0, weights=frequency))))
        units = as_floats(reduce(lambda outer, inner: np.outer(outer, inner).ravel(), spreads))
        return np.where(units > 0, units, 1)

    def _noise(self, columns: Floats) -> Floats:
        """A distant origin lengthens a column along the intercept alone, where it brings only rounding."""
        return 1e-8 * norms(columns[self.fit.design.has_intercept_column :], axis=0) + 1e-14 * norms(columns, axis=0)


def _side_by_side(blocks: Sequence[Floats]) -> Floats:
    """Each reversed, so that reference levels come last."""
    return np.hstack([block[:, ::-1] for block in blocks])


def _centred(term: Term, block: Floats) -> Floats:
    variables = term.variables[::-1]
    cells = block.reshape(len(block), *(len(v.factor.levels) if v.factor else len(v.parts) or 1 for v in variables))
    for axis, variable in enumerate(variables, 1):
        if variable.factor and (variable.label not in term.in_full or len(variables) == 1):
            cells = cells - cells.mean(axis=axis, keepdims=True)
    return cells.reshape(block.shape)
