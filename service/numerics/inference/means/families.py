"""Estimates and tests for one family: the means of a slice, or the comparisons among them."""

from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Bools, Floats, Reals, as_floats, norm, norms
from service.numerics.inference.distributions import Alternative, t_p_values
from service.numerics.inference.estimates import estimate
from service.numerics.inference.hypotheses import FTest, hypothesis_of, wald_test
from service.numerics.inference.means.contrasts import weight_sums
from service.numerics.inference.means.scales import Scale
from service.numerics.inference.multiplicity import Adjustment, adjust_p_values
from service.numerics.limits import check_size, check_time
from service.numerics.models.fit import Combinations, Fit
from service.numerics.notices import warn
from service.numerics.precision import is_extended, like, precise

_BLOCK = 200
# A comparison that cancels to this share of its parts is rounding. Differenced slopes have fewer digits.
_CANCELLED, _CANCELLED_IN_SLOPES = 1e-10, 1e-7


@dataclass(frozen=True)
class Equivalence:
    """Two one-sided tests (Schuirmann, 1987): that the value is above the lower margin, and below the upper."""

    p_value_lower: float
    p_value_upper: float
    p_value: float
    within_margins: bool | None


@dataclass(frozen=True, kw_only=True)
class Tested:
    estimate: float
    std_error: float
    statistic: float
    df: float | None
    p_value: float
    p_value_unadjusted: float | None
    lower: float
    upper: float
    equivalence: Equivalence | None


@dataclass(frozen=True)
class Question:
    """`null` and `margins` are on the model's scale."""

    confidence: float
    scale: Scale
    adjust: Adjustment = "none"
    alternative: Alternative = "two_sided"
    null: float = 0.0
    margins: tuple[float, ...] = ()


@dataclass(frozen=True)
class GridRows:
    """Rows of the reference grid's matrix, which has the offset last."""

    fit: Fit
    matrix: Reals
    exist: Bools
    are_slopes: bool = False

    def take(self, rows: slice) -> "GridRows":
        return replace(self, matrix=self.matrix[rows], exist=self.exist[rows])

    def residues(self, departures: Floats) -> Floats:
        """For the direction of each difference between two of the rows, the length that its error may have."""
        lengths = norms(departures, axis=1)
        if not self.are_slopes:
            return _CANCELLED * lengths
        origin = self.fit.basis.directions(self.matrix[self.exist][:1, :-1])
        return _CANCELLED_IN_SLOPES * (lengths + norm(as_floats(origin).ravel()))

    @precise
    def combinations(self) -> Combinations:
        found = self.fit.combinations(self.matrix[:, :-1])
        gaps = np.column_stack([found.gaps, ~self.exist])
        allowed_gaps = np.column_stack([found.allowed_gaps, np.zeros(len(gaps))])
        estimates = found.unrounded + like(self.fit.effects, self.matrix[:, -1])
        return Combinations(as_floats(estimates), found.directions, gaps, allowed_gaps, estimates)

    @precise
    def combine(self, weights: Floats) -> Combinations:
        """The rows are measured from one of them, so that what they share cancels exactly, however large it is."""
        check_size("matrix_cells", len(weights) * self.matrix.shape[1], "cells in one matrix", "Compare fewer means.")
        if is_extended(self.matrix):
            work = 10 * len(weights) * self.matrix.shape[1] ** 2
            check_size("matrix_cells", work, "steps in extended precision", "Compare fewer means, or centre the data.")
        origin = self.matrix[self.exist.argmax()]
        departures, blocks = self.matrix - origin, []
        for start in range(0, len(weights), _BLOCK):
            check_time("Compare fewer means.")
            block = weights[start : start + _BLOCK]
            blocks.append(like(origin, block) @ departures + np.outer(like(origin, weight_sums(block)), origin))
        combined = GridRows(self.fit, np.vstack(blocks), np.count_nonzero(weights[:, ~self.exist], axis=1) == 0)
        found = combined.combinations()
        # What is left of the curvature of a straight line has the t of its slope, and must not be tested.
        residues = np.abs(weights) @ self.residues(as_floats(self.fit.basis.directions(departures[:, :-1])))
        cancelled = found.estimable & found.directions.any(axis=1) & (norms(found.directions, axis=1) <= residues)
        if not cancelled.any():
            return found
        combined.matrix[cancelled, :-1] *= 0
        return combined.combinations()


def answer_family(fit: Fit, family: Combinations, question: Question, groups: int = 0) -> list[Tested]:
    found = estimate(fit, family, question.confidence, question.null, question.alternative, question.adjust, groups)
    if (family.estimable & ~family.directions.any(axis=1)).any():
        message = "The model fixes an estimate whatever the data, so it has no test or interval."
        warn("fixed_by_model", f"{message} To compare slopes or cells, put their interaction in the formula.")
    unadjusted = found.unadjusted_p_values(question.alternative).tolist()
    equivalences: list[Equivalence | None] = [None] * len(unadjusted)
    if question.margins:
        low, high = question.margins
        std_errors = np.where(np.isnan(found.statistic), np.nan, found.std_error)
        above = t_p_values((found.estimate - low) / std_errors, found.df, "greater")
        below = t_p_values((found.estimate - high) / std_errors, found.df, "less")
        # The joint distribution of two-sided statistics says nothing of the larger of two one-sided p-values.
        method = question.adjust if question.adjust in ("none", "holm") else "bonferroni"
        p_values = np.maximum(above, below)
        p_values[family.estimable] = adjust_p_values(method, p_values[family.estimable])
        inside = np.where(np.isnan(p_values), np.array(None), (found.lower > low) & (found.upper < high))
        columns = (column.tolist() for column in (above, below, p_values, inside))
        equivalences = [Equivalence(*row) for row in zip(*columns, strict=True)]
    return [
        Tested(**row, p_value_unadjusted=None if question.adjust == "none" else p_value, equivalence=equivalence)
        for row, p_value, equivalence in zip(
            question.scale.from_model(found).rows(), unadjusted, equivalences, strict=True
        )
    ]


@precise
def joint_test(means: GridRows) -> FTest:
    """That the means are all equal, as far as the differences between them are estimable."""
    matrix, differences = means.matrix[means.exist], []
    while len(matrix) > 1:
        check_time("Ask for fewer means.")
        from_first = GridRows(means.fit, matrix[1:] - matrix[0], np.ones(len(matrix) - 1, dtype=bool))
        estimable = from_first.combinations().estimable
        differences.append(from_first.matrix[estimable])
        matrix = matrix[1:][~estimable]
        if not estimable.all():
            warn("partial_test", "Some differences between means are not estimable. The F test is of the others.")
    rows = np.vstack([means.matrix[:0], *differences])
    found = GridRows(means.fit, rows, np.ones(len(rows), dtype=bool)).combinations()
    hypothesis = hypothesis_of(found, means.residues(found.directions))
    if hypothesis.df == 0:
        warn("nothing_to_test", "The model leaves no difference between the means to test, so F is undefined.")
        return replace(wald_test(means.fit, hypothesis), p_value=np.nan)
    return wald_test(means.fit, hypothesis)
