"""Estimates of linear combinations with their t tests and limits: coefficients, contrasts, means."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from service.numerics.arrays import Floats, norms
from service.numerics.decomposition import decompose
from service.numerics.inference.distributions import Alternative, t_p_values
from service.numerics.inference.multiplicity import Adjustment, adjust_family
from service.numerics.models.fit import Combinations, Fit
from service.numerics.notices import warn
from service.numerics.read_only import read_only


@dataclass(frozen=True)
class NamedMatrix:
    names: Sequence[str]
    matrix: Floats


@read_only()
class Estimates:
    """An entry for each combination; NaN where it is undefined."""

    estimate: Floats
    std_error: Floats
    statistic: Floats
    df: Floats
    p_value: Floats
    lower: Floats
    upper: Floats

    def rows(self) -> list[dict[str, Any]]:
        """A z statistic has no df."""
        return [
            {
                "estimate": value,
                "std_error": std_error,
                "statistic": statistic,
                "df": None if df == math.inf else df,
                "p_value": p_value,
                "lower": lower,
                "upper": upper,
            }
            for value, std_error, statistic, df, p_value, lower, upper in np.array([*vars(self).values()]).T.tolist()
        ]

    def unadjusted_p_values(self, alternative: Alternative) -> Floats:
        return t_p_values(self.statistic, self.df, alternative)


def estimate(
    fit: Fit,
    combinations: Combinations,
    confidence: float,
    null: Floats | float = 0.0,
    alternative: Alternative = "two_sided",
    adjust: Adjustment = "none",
    groups: int = 0,
    span: Floats | None = None,
) -> Estimates:
    """The estimable combinations are the family that `adjust` speaks of; for Tukey, differences among `groups`.

    `span` has orthonormal rows for the family's directions, if the caller knows them better than they show.
    """
    if combinations.gaps.size and not (estimable := combinations.estimable).all():
        nulls = np.broadcast_to(null, len(estimable))[estimable]
        found = estimate(fit, combinations.take(estimable), confidence, nulls, alternative, adjust, groups, span)
        table = np.full((7, len(estimable)), np.nan)
        table[:, estimable] = list(vars(found).values())
        return Estimates(*table)

    values, directions = combinations.estimates, combinations.directions
    roots = directions @ fit.covariance_root
    std_errors, df = norms(roots, axis=1), fit.df.each(directions)
    least = fit.least_std_error * norms(directions, axis=1)
    testable, varies = std_errors, std_errors > least
    if np.count_nonzero(varies) < len(varies):
        testable = np.where(varies, std_errors, np.nan)
        if (std_errors < least).any():
            message = "The robust covariance gives an estimate no variance, so its test is undefined."
            warn("singular_covariance", message)
    statistics = combinations.less(null) / testable
    rank = _rank(fit, combinations, span) if adjust == "scheffe" else 1
    p_values, multipliers = adjust_family(adjust, statistics, df, roots, confidence, alternative, groups, rank)
    margins = multipliers * testable
    lower, upper = values - margins, values + margins
    if alternative != "two_sided":
        open_side = "upper" if alternative == "greater" else "lower"
        warn("one_sided", f"The intervals are one-sided, so `{open_side}` has no bound and is null.")
        (upper if alternative == "greater" else lower)[:] = np.nan
    return Estimates(values, std_errors, statistics, df, p_values, lower, upper)


def _rank(fit: Fit, family: Combinations, span: Floats | None) -> int:
    """Of the family's covariance."""
    roots = (family.orthogonalized(fit.basis).directions if span is None else span) @ fit.covariance_root
    return max(decompose(roots.T, floor=np.full(len(roots), fit.least_std_error)).rank, 1)
