"""The Fit that every kind of model ends in, and against which all inference is written."""

from dataclasses import dataclass, replace
from typing import Literal, Protocol, Self

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints, Reals, as_floats, norm, norms
from service.numerics.decomposition import ARITHMETIC_NOISE, Decomposition, decompose
from service.numerics.errors import InputError
from service.numerics.formula.design import Design
from service.numerics.formula.exact import extended_values
from service.numerics.models.basis import Basis
from service.numerics.models.frame import Frame
from service.numerics.models.links import IDENTITY, Link
from service.numerics.models.reduction import extended_rows
from service.numerics.models.sandwich import NO_VARIANCE
from service.numerics.precision import like, precise
from service.numerics.read_only import read_only
from service.numerics.table import Table

# Below this condition, design rows in doubles lose nothing that matters.
_WELL_CONDITIONED = 1e4
_FEW_EXTENDED_PRODUCTS, _MOST_EXTENDED_PRODUCTS = 3e5, 2e8
_NEEDS_ROWS = "Part of what is asked for needs the rows themselves. Leave it out, or send `data` and `formula`."

Method = Literal["wald", "likelihood_ratio"]


class DegreesOfFreedom(Protocol):
    """Denominator degrees of freedom; infinite for a z or chi-squared test."""

    def each(self, directions: Floats) -> Floats:
        """For each row alone."""

    def joint(self, directions: Floats) -> float:
        """For the rows together."""

    def f_scale(self, directions: Floats) -> float:
        """The factor that gives their Wald F those df."""


@read_only()
class FixedDf:
    value: float

    def each(self, directions: Floats) -> Floats:
        return np.full(len(directions), float(self.value))

    def joint(self, directions: Floats) -> float:
        return self.value

    def f_scale(self, directions: Floats) -> float:
        return 1.0


@read_only()
class Combinations:
    """Linear combinations of the coefficients, a row each."""

    estimates: Floats  # meaningful only where estimable
    directions: Floats  # in the coordinates of the Basis
    gaps: Floats
    allowed_gaps: Floats
    unrounded: Reals | None = None  # the estimates in the arithmetic of the fit
    errors: Floats | None = None  # how far rounding may have moved each direction, where that is known

    @precise
    def less(self, values: Floats | float) -> Floats:
        """With no digits lost where an estimate is near its value."""
        if self.unrounded is None:
            return self.estimates - values
        return as_floats(self.unrounded - like(self.unrounded, values))

    @property
    def estimable(self) -> Bools:
        if not self.gaps.size:
            return np.ones(len(self.gaps), dtype=bool)
        return np.asarray((np.abs(self.gaps) <= self.allowed_gaps).all(axis=1))

    def orthogonalized(self, basis: Basis, allowance: Floats | float = 0.0) -> Decomposition:
        """Of the directions. One that adds no more than its rounding, or than its `allowance`, adds nothing."""
        lengths = norms(self.directions, axis=1)
        noise = ARITHMETIC_NOISE * lengths + (0.0 if self.errors is None else self.errors)
        if not basis.trusts_inverse:  # substitution has rounding of its own
            noise += basis.direction_errors(np.abs(self.directions) @ np.abs(basis.parts.triangle))
        return decompose(self.directions.T, noise, 1e-10 * lengths + allowance)

    def take(self, rows: Ints | Bools | slice) -> "Combinations":
        return replace(self, **{name: part[rows] for name, part in vars(self).items() if part is not None})


@dataclass(frozen=True)
class Family:
    """What every answer says of a generalized model."""

    name: str
    link: str
    event: str | None
    ratio: str | None  # what a difference on the link's scale is the logarithm of
    distribution: str  # of an estimate's statistic
    firth: bool | None


@read_only(kw_only=True)
class Fit:
    design: Design
    basis: Basis
    effects: Reals  # the estimates, in the coordinates of the basis
    covariance_root: Floats  # times its transpose, the covariance of the effects; NaN if there is no estimate of it
    df: DegreesOfFreedom
    link: Link = IDENTITY
    family: Family | None = None  # of a generalized model
    source: Frame | None = None  # absent in a saved model

    @property
    def outline(self) -> Frame:
        """For what summaries can tell as well as rows: the formula, counts, cells and means of covariates."""
        if self.source is None:
            raise InputError("invalid_request", _NEEDS_ROWS)
        return self.source

    @property
    def frame(self) -> Frame:
        if not self.outline.has_rows:
            raise InputError("invalid_request", _NEEDS_ROWS, option="summaries")
        return self.outline

    @property
    def error_sum_sq(self) -> tuple[float, int] | None:
        """The residual sum of squares and its df, for a model whose tests split a total sum of squares."""
        return None

    @property
    def row_weights(self) -> Floats:
        """For the rows used: the weights under which the basis is orthonormal."""
        sample = self.frame.sample
        return (sample.weights * sample.frequency)[sample.used]

    @property
    def has_likelihood_ratio(self) -> bool:
        return False

    @property
    def coefficient_df(self) -> DegreesOfFreedom:
        """For the table of all the coefficients, in order."""
        return self.df

    @property
    def test_methods(self) -> tuple[Method, ...]:
        """The joint tests that a caller may choose among, with the usual one first. A linear model has no choice."""
        if not self.family:
            return ()
        return ("likelihood_ratio", "wald") if self.has_likelihood_ratio else ("wald",)

    def likelihood_ratio_df(self, directions: Floats) -> float:
        """Infinite for chi-squared."""
        return self.df.joint(directions)

    def likelihood_ratio(self, directions: Floats, departures: Floats) -> float:
        """Chi-squared against the best fit with effects less by `departures` along `directions`; NaN if none is."""
        return np.nan

    @precise
    def combinations(self, matrix: Reals) -> Combinations:
        """`matrix` has a column for each coefficient."""
        directions = self.basis.directions(matrix)
        estimates = directions @ self.effects
        return Combinations(
            as_floats(estimates), as_floats(directions), *self.basis.gaps(matrix, directions), estimates
        )

    @precise
    def coefficients(self) -> Combinations:
        """Each coefficient, given that the aliased ones are left out of the model."""
        directions, width = self.basis.coefficient_directions, self.design.width
        gaps = as_floats(self.basis.aliased[:, None]) if self.basis.rank < width else np.zeros((width, 0))
        return Combinations(as_floats(directions @ self.effects), as_floats(directions), gaps, np.zeros(gaps.shape))

    def at(self, table: Table) -> Combinations:
        """The linear predictor, without any offset, at each row of new data."""
        values = self.design.values(table)
        if not self.takes_extended(len(table)):
            return self.in_doubles().combinations(self.design.matrix(values, len(table)))
        if len(table) * self.design.width**2 > _MOST_EXTENDED_PRODUCTS:
            message = "This model needs extended precision, which is slow. Ask for fewer points, or centre the data."
            raise InputError("limit_exceeded", message)
        return self.combinations(self.design.matrix(extended_values(self.design, values, table), len(table), True))

    def at_rows(self, rows: Ints | Bools) -> Combinations:
        """The same at rows of the frame. A row's leverage is its weight times the squared length of its direction."""
        if self.takes_extended(len(self.frame.response)):
            return self.combinations(extended_rows(self.frame, rows)[0])
        return self.in_doubles().combinations(self.frame.matrix(rows))

    @property
    def needs_extended_rows(self) -> bool:
        return self.basis.extended and self.basis.condition >= _WELL_CONDITIONED

    def takes_extended(self, rows: int) -> bool:
        """Where it is needed, and wherever it is cheap: in doubles, a large effect blurs the small ones."""
        if self.basis.extended and rows * (self.design.width + 4) ** 2 <= _FEW_EXTENDED_PRODUCTS:
            return True
        return self.needs_extended_rows

    def in_doubles(self) -> Self:
        return replace(self, basis=self.basis.in_doubles(), effects=as_floats(self.effects))

    @property
    def least_std_error(self) -> float:
        """Along a direction of unit length. A smaller one is the rounding of a singular covariance."""
        return NO_VARIANCE * norm(self.covariance_root.ravel())

    def std_errors(self, directions: Floats) -> Floats:
        return norms(directions @ self.covariance_root, axis=1)
