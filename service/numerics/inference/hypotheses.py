"""A linear hypothesis as a subspace of the effects, and its Wald F test."""

import math

import numpy as np

from service.numerics.arrays import Floats, Reals, as_floats, norm, norms
from service.numerics.decomposition import arithmetic_noise, decompose
from service.numerics.errors import InputError
from service.numerics.inference.distributions import f_p_values
from service.numerics.inference.estimates import NO_VARIANCE
from service.numerics.models.fit import Combinations, Fit
from service.numerics.notices import warn
from service.numerics.precision import like, precise
from service.numerics.read_only import read_only
from service.numerics.stated_rows import contradictory_rows, independent_rows, warn_if_nearly_redundant


@read_only()
class Hypothesis:
    directions: Floats  # orthonormal rows
    departures: Floats  # of the effects from the hypothesis, along each

    @property
    def df(self) -> int:
        return len(self.directions)

    @property
    def sum_sq(self) -> float:
        return norm(self.departures) ** 2


@read_only()
class FTest:
    df: int
    df_denominator: float
    statistic: float
    p_value: float


@precise
def no_effect_along(fit: Fit, directions: Reals) -> Hypothesis:
    """`directions` are orthonormal rows in the arithmetic of the fit."""
    return Hypothesis(as_floats(directions), as_floats(directions.dot(fit.effects)))


@precise
def hypothesis_of_matrix(fit: Fit, matrix: Floats, null: Floats, option: str) -> Hypothesis:
    """matrix @ coefficients = null, for estimable rows. Rows that follow from earlier ones add nothing."""
    rows = independent_rows(matrix)
    directions = fit.basis.directions(matrix[rows.kept])
    parts = decompose(directions.T, arithmetic_noise(directions.T))
    for row in [*contradictory_rows(rows, null), *rows.kept[contradictory_rows(parts, null[rows.kept])]][:1]:
        message = f"Row {row + 1} of {option} contradicts the rows before it. Correct or drop it."
        raise InputError("invalid_request", message, option=option)
    warn_if_nearly_redundant(matrix[rows.kept[parts.kept]], fit.basis.lengths, option)
    departures = directions @ fit.effects - like(directions, null[rows.kept])
    return Hypothesis(as_floats(parts.directions), as_floats(departures @ parts.inverse))


def hypothesis_of(combinations: Combinations, errors: Floats | float = 0.0) -> Hypothesis:
    """That these estimable combinations are all zero. One that adds no more than its error adds nothing."""
    floor = 1e-10 * norms(combinations.directions, axis=1) + errors
    parts = decompose(combinations.directions.T, floor=floor)
    return Hypothesis(parts.directions, combinations.estimates @ parts.inverse)


def wald_test(fit: Fit, hypothesis: Hypothesis) -> FTest:
    df, df_denominator = hypothesis.df, fit.df.joint(hypothesis.directions)
    statistic = np.nan
    if df and (scale := norm(fit.covariance_root.ravel())) > 0:
        statistic = _wald_chi_squared(fit.covariance_root, scale, hypothesis) / df
    if not math.isnan(statistic):
        statistic *= fit.df.f_scale(hypothesis.directions)
    return FTest(df, df_denominator, statistic, float(f_p_values(statistic, df, df_denominator)))


def _wald_chi_squared(root: Floats, scale: float, hypothesis: Hypothesis) -> float:
    if np.count_nonzero(root) == len(root) == root.diagonal().tolist().count(root[0, 0]) and root[0, 0]:
        return float(norm(hypothesis.departures) / root[0, 0]) ** 2  # independent effects of one variance
    axes, spreads, _ = np.linalg.svd(hypothesis.directions @ root, full_matrices=False)
    if len(spreads) == hypothesis.df and spreads[-1] > NO_VARIANCE * scale:
        return norm(hypothesis.departures @ axes / spreads) ** 2
    message = "The robust covariance has too low a rank for a joint test, which is undefined."
    warn("singular_covariance", f"{message} It needs more clusters than the test has df.")
    return np.nan
