"""Lack of fit against pure error.

The model is tested against itself with a mean added for each group (Christensen, 1989). For true
replicates that is Fisher's test. For near replicates it stays an exact F test, because the slopes within
the groups are taken out of the pure error.
"""

from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import EPSILON, Floats, Ints, as_floats, norm, norms
from service.numerics.diagnostics.grouping import replicate_groups
from service.numerics.diagnostics.options import LackOfFitOptions
from service.numerics.diagnostics.outcome import Outcome, undefined
from service.numerics.diagnostics.residuals import Residuals
from service.numerics.inference.distributions import f_p_values
from service.numerics.precision import precise


@dataclass(frozen=True)
class SumOfSquares:
    source: str
    df: int
    sum_sq: float


@dataclass(frozen=True)
class Replicates:
    first_row: Ints
    n: Ints
    mean: Floats
    sum_sq: Floats


@dataclass(frozen=True)
class LackOfFit:
    test: Outcome
    table: list[SumOfSquares]
    replicates: Replicates


def lack_of_fit(found: Residuals, options: LackOfFitOptions | None) -> LackOfFit | None:
    """Without `options` the caller has not asked for it, and there is none unless the data allow a test."""
    fit = found.fit
    groups = replicate_groups(found, options or LackOfFitOptions())
    df_within = fit.n - int(groups.max()) - 1
    if options is None and df_within in (0, fit.df_residual):
        return None

    slopes, along_slopes, pure = _within_groups(found, groups)
    df_pure = df_within - slopes
    df_lack = fit.df_residual - df_pure
    between = np.sqrt(np.bincount(groups, found.total_weights)) * _means(found, groups, found.raw)
    lack = norm(between) ** 2 + along_slopes**2 if df_lack else 0.0
    rounding = 0.0 if fit.basis.extended else fit.solution.reduction.noise[-1]
    pure = pure**2 if df_pure and pure > rounding + 1e-12 * fit.solution.residual_norm else 0.0

    if df_pure == 0:
        test = undefined("lack_of_fit", "too few rows are replicates. Group them more coarsely, with `bin_width`")
    elif df_lack == 0:
        test = undefined("lack_of_fit", "the model already fits a mean to every group")
    elif pure == 0:
        test = undefined("lack_of_fit", "the replicates agree exactly, so there is no pure error")
    else:
        statistic = (lack / df_lack) / (pure / df_pure)
        p_value = float(f_p_values(statistic, df_lack, df_pure))
        test = Outcome(name="lack_of_fit", statistic=statistic, df=df_lack, df_denominator=df_pure, p_value=p_value)
    replicates = _replicates(found, groups)
    table = [
        SumOfSquares("lack_of_fit", df_lack, lack),
        SumOfSquares("pure_error", df_pure, pure),
        SumOfSquares("within_groups", df_within, float(replicates.sum_sq.sum())),
    ]
    return LackOfFit(test, table, replicates)


def _within_groups(found: Residuals, groups: Ints) -> tuple[int, float, float]:
    """Regress the residuals on the model within groups: its rank, and the lengths of the fit and the remainder."""
    means = np.column_stack([_means(found, groups, values) for values in (*found.directions.T, found.raw)])

    def columns(block: slice) -> Floats:
        centred = np.column_stack([found.directions[block], found.raw[block]]) - means[groups[block]]
        return as_floats(centred * np.sqrt(found.total_weights[block])[:, None])

    triangle = found.triangle(columns)
    # The model's columns are orthonormal, so each singular value is the share of a direction that is within groups.
    vectors, shares, _ = np.linalg.svd(triangle[:-1, :-1])
    parts = found.fit.basis.parts
    condition = 1.0 if found.fit.basis.extended else norms(parts.triangle, axis=0) @ norms(parts.inverse, axis=1)
    varies = shares > 1e-10 + 16 * EPSILON * condition
    effects = vectors.T @ triangle[:-1, -1]
    return int(varies.sum()), norm(effects[varies]), norm(np.append(effects[~varies], triangle[-1, -1]))


def _means(found: Residuals, groups: Ints, values: Floats) -> Floats:
    return as_floats(np.bincount(groups, found.total_weights * values) / np.bincount(groups, found.total_weights))


@precise
def _replicates(found: Residuals, groups: Ints) -> Replicates:
    """The response less the offset, in each group of more than one observation."""
    response = found.fit.response_at(found.index)
    first = np.unique(groups, return_index=True)[1]
    shifted = as_floats(response - response[first][groups])
    means = _means(found, groups, shifted)
    sums = as_floats(np.bincount(groups, found.total_weights * (shifted - means[groups]) ** 2))
    n = np.bincount(groups, found.frequency).astype(np.intp)
    shown = np.argsort(first)
    shown = shown[n[shown] > 1]
    return Replicates(found.rows[first][shown], n[shown], (as_floats(response[first]) + means)[shown], sums[shown])
