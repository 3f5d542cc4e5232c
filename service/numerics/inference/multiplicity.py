"""Adjustments for a family of t tests: its p-values, and the multiplier for simultaneous limits."""

from typing import Literal

import numpy as np

from service.numerics.arrays import Floats, as_floats
from service.numerics.inference.distributions import (
    Alternative,
    extremity,
    f_critical,
    f_p_values,
    t_critical,
    t_p_values,
)
from service.numerics.inference.largest_t import studentized_range
from service.numerics.inference.multivariate_t import MultivariateT, largest_t

Adjustment = Literal["none", "bonferroni", "sidak", "holm", "scheffe", "tukey", "dunnett"]


def adjust_family(
    method: Adjustment,
    statistics: Floats,
    df: Floats,
    roots: Floats,
    confidence: float,
    alternative: Alternative,
    groups: int = 0,
    rank: int = 1,
) -> tuple[Floats, Floats]:
    """`roots` times its transpose is the covariance of the family's estimates. Holm takes Bonferroni's limits.

    The estimates may be differences among so many `groups`, as Tukey's method needs. Scheffé's needs their `rank`.
    """
    sides, alpha = 2 if alternative == "two_sided" else 1, 1 - confidence
    if method == "scheffe":
        # The family of all combinations holds each one's negative, so a one-sided test gains nothing.
        p_values = f_p_values(np.maximum(extremity(statistics, alternative), 0) ** 2 / rank, rank, df)
        return p_values, np.sqrt(rank * f_critical(alpha, rank, df))
    if method in ("tukey", "dunnett"):
        if (np.isfinite(statistics) & (df > 0)).sum() > 1:
            by_range = method == "tukey" and sides == 2 and groups > 0
            return _by_largest_t(extremity(statistics, alternative), df, roots, alpha, sides, groups, by_range)
        method = "none"
    size = 1 if method == "none" else max(len(statistics), 1)
    each = -np.expm1(np.log(confidence) / size) if method == "sidak" else alpha / size
    return adjust_p_values(method, t_p_values(statistics, df, alternative)), t_critical(each / sides, df)


def _by_largest_t(
    statistics: Floats, df: Floats, roots: Floats, alpha: float, sides: int, groups: int, by_range: bool
) -> tuple[Floats, Floats]:
    """By the studentized range among `groups` means (Kramer, 1956), or by the actual correlations."""
    tested = np.isfinite(statistics) & (df > 0)
    largest = studentized_range(groups, int(tested.sum())) if by_range else largest_t(roots[tested], sides, groups)
    p_values, multipliers = np.full((2, len(statistics)), np.nan)
    for value in np.unique(df[tested]).tolist():
        alike = tested & (df == value)
        p_values[alike], multipliers[alike] = largest.p_values(statistics[alike], value), largest.critical(alpha, value)
    if isinstance(largest, MultivariateT):
        largest.warn_if_inexact()
    return p_values, multipliers


def adjust_p_values(method: Adjustment, p_values: Floats) -> Floats:
    """The methods that need nothing but the p-values. An undefined one stays so, and counts in the family."""
    if method == "none":
        return p_values
    if method == "bonferroni":
        return np.minimum(len(p_values) * p_values, 1)
    if method == "sidak":
        with np.errstate(divide="ignore"):
            return as_floats(-np.expm1(len(p_values) * np.log1p(-p_values)))
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty_like(p_values)
    adjusted[order] = np.maximum.accumulate(np.arange(len(p_values), 0, -1) * p_values[order])
    return np.minimum(adjusted, 1)
