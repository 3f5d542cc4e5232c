"""Rows of the reference grid as combinations of the coefficients: each alone, compared, and all together."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints, Reals, as_floats, norms
from service.numerics.inference.hypotheses import FTest, hypothesis_of, wald_test
from service.numerics.inference.means.contrasts import Contrasts, weight_sums
from service.numerics.limits import check_size, check_time
from service.numerics.models.fit import Combinations, Fit
from service.numerics.notices import warn
from service.numerics.precision import is_extended, like, precise

_BLOCK = 200
# A comparison that cancels to this share of the differences in it is rounding.
_CANCELLED = 1e-10
# Rounding of this share of the differences may hide a comparison that matters.
_BLURRED = 1e-4


@dataclass(frozen=True)
class GridRows:
    fit: Fit
    matrix: Reals  # with the offset last
    exist: Bools
    # 0 for a mean over all levels of the crossed factors. Others share a number if they lack the same levels.
    lacking: Ints
    error: float = 0.0  # the share by which a row may be off

    def take(self, rows: slice | Ints) -> "GridRows":
        return replace(self, matrix=self.matrix[rows], exist=self.exist[rows], lacking=self.lacking[rows])

    def combinations(self) -> Combinations:
        errors = self.fit.basis.direction_errors(np.abs(self.matrix[:, :-1]) + np.abs(self.fit.basis.shifts))
        return replace(self._combinations(self.matrix, self.exist & (self.lacking == 0)), errors=errors)

    @precise
    def combine(self, contrasts: Contrasts) -> Combinations:
        """The rows are measured from the best known, so that what they share cancels exactly, however large it is."""
        weights, width = contrasts.weights, self.matrix.shape[1]
        check_size("matrix_cells", len(weights) * width, "cells in one matrix", "Compare fewer means.")
        if is_extended(self.matrix):
            work = 10 * len(weights) * width**2
            check_size("matrix_cells", work, "steps in extended precision", "Compare fewer means, or centre the data.")
        origin = self.matrix[np.where(self.exist, self._lengths, np.inf).argmin()]
        departures, blocks = self.matrix - origin, []
        for start in range(0, len(weights), _BLOCK):
            check_time("Compare fewer means.")
            block = weights[start : start + _BLOCK]
            blocks.append(like(origin, block) @ departures + np.outer(like(origin, weight_sums(block)), origin))
        matrix, defined = np.vstack(blocks), np.count_nonzero(weights[:, ~self.exist], axis=1) == 0
        for pattern in np.unique(self.lacking[self.lacking > 0]):
            defined &= weight_sums(weights[:, self.lacking == pattern]) == 0
        found, errors = self._combinations(matrix, defined), np.abs(weights) @ self._rounding(self.matrix, origin)
        if cancelled := self._cancelled(contrasts, found, departures, errors):
            matrix[cancelled, :-1] *= 0
            found = self._combinations(matrix, defined)
        return replace(found, errors=errors)

    def _rounding(self, rows: Reals, origin: Reals) -> Floats:
        """In the directions of the rows less the origin. Equal entries cancel with their rounding."""
        sizes = as_floats(np.abs(rows) + np.abs(origin)) * ((rows != origin) & ~self._is_whole)
        sizes += np.abs(as_floats(rows - origin))
        return self.fit.basis.direction_errors(sizes[:, :-1])

    def _cancelled(self, contrasts: Contrasts, found: Combinations, departures: Reals, rounding: Floats) -> list[int]:
        """What is left of the curvature of a straight line has the t of its slope, and must not be tested."""
        lengths, cancelled = norms(found.directions, axis=1), []
        directions, sizes = as_floats(self.fit.basis.directions(departures[:, :-1])), np.abs(contrasts.weights)
        share, errors = _CANCELLED + contrasts.error, sizes @ (self.error * self._lengths) + rounding
        widest = 2 * norms(directions, axis=1).max() * sizes.sum(axis=1)
        for row in np.flatnonzero(found.estimable & (lengths > 0) & (lengths <= share * widest + errors)).tolist():
            check_time("Compare fewer means.")
            own = np.flatnonzero(sizes[row])
            apart = norms(directions[own] - directions[own[sizes[row, own].argmax()]], axis=1)
            if lengths[row] <= share * (sizes[row, own] @ apart) + errors[row]:
                cancelled.append(row)
                _warn_if_blurred(rounding[row], sizes[row, own] @ apart)
        return cancelled

    @precise
    def joint_test(self) -> FTest:
        """That the means are all equal, as far as the differences between them are estimable."""
        lengths = self._lengths
        # From the best known, so that a row of great variance does not swamp the differences among the others.
        left = np.flatnonzero(self.exist)[np.argsort(lengths[self.exist], kind="stable")]
        differences, errors, roundings = [self.matrix[:0]], [lengths[:0]], [lengths[:0]]
        while len(left) > 1:
            check_time("Ask for fewer means.")
            first, others = left[0], left[1:]
            from_first = self.matrix[others] - self.matrix[first]
            estimable = self._combinations(from_first, self.lacking[others] == self.lacking[first]).estimable
            differences.append(from_first[estimable])
            errors.append(2 * self.error * lengths[others[estimable]])
            roundings.append(self._rounding(self.matrix[others[estimable]], self.matrix[first]))
            left = others[~estimable]
            if not estimable.all():
                warn("partial_test", "Some differences between means are not estimable. The F test is of the others.")
        rows = np.vstack(differences)
        found = self._combinations(rows, np.ones(len(rows), dtype=bool))
        hypothesis = hypothesis_of(self.fit, replace(found, errors=np.concatenate(roundings)), np.concatenate(errors))
        if hypothesis.df < len(rows):
            _warn_if_blurred(np.concatenate(roundings).max(), norms(found.directions, axis=1).max())
        if hypothesis.df == 0:
            warn("nothing_to_test", "The model leaves no difference between the means to test, so F is undefined.")
            return replace(wald_test(self.fit, hypothesis), p_value=np.nan)
        return wald_test(self.fit, hypothesis)

    @cached_property
    def _is_whole(self) -> Bools:
        """The columns of whole numbers, which are exact unless they are too large for a double to hold a half."""
        sizes = np.abs(as_floats(self.matrix))
        return np.asarray(((sizes % 1 == 0) & (sizes < 2.0**52)).all(axis=0))

    @cached_property
    def _lengths(self) -> Floats:
        return norms(self.fit.basis.directions(self.matrix[:, :-1]), axis=1)

    @precise
    def _combinations(self, matrix: Reals, defined: Bools) -> Combinations:
        found = self.fit.combinations(matrix[:, :-1])
        gaps = np.column_stack([found.gaps, ~defined])
        allowed_gaps = np.column_stack([found.allowed_gaps, np.zeros(len(gaps))])
        estimates = found.unrounded + like(self.fit.effects, matrix[:, -1])
        return Combinations(as_floats(estimates), found.directions, gaps, allowed_gaps, estimates)


def _warn_if_blurred(rounding: float, difference: float) -> None:
    if difference and rounding > _BLURRED * difference:
        message = "A difference between means is taken for zero, but may be a true one that is lost in rounding."
        warn("few_digits", f"{message} Centre columns that lie far from zero.")
