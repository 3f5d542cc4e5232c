"""Estimates and tests for one family: the means of a slice, or the comparisons among them."""

from dataclasses import dataclass

import numpy as np

from service.numerics.inference.distributions import Alternative, t_p_values
from service.numerics.inference.estimates import estimate
from service.numerics.inference.means.scales import Scale
from service.numerics.inference.multiplicity import Adjustment, adjust_p_values
from service.numerics.models.fit import Combinations, Fit
from service.numerics.notices import warn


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
