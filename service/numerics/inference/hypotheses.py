"""A linear hypothesis as a subspace of the effects, and its Wald F test."""

import math

import numpy as np

from service.numerics.arrays import EPSILON, Floats, Reals, as_floats, norm, norms
from service.numerics.decomposition import Decomposition, decompose
from service.numerics.errors import InputError
from service.numerics.inference.distributions import f_p_values
from service.numerics.models.basis import Basis
from service.numerics.models.digits import claim_digits
from service.numerics.models.fit import Combinations, Fit
from service.numerics.models.least_squares import digits_of, is_worth_extending
from service.numerics.notices import warn
from service.numerics.precision import ROUNDING, extend, like, precise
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
    directions, parts = _orthogonalized(fit.basis, matrix[rows.kept], option)
    for row in [*contradictory_rows(rows, null), *rows.kept[contradictory_rows(parts, null[rows.kept])]][:1]:
        message = f"Row {row + 1} of {option} contradicts the rows before it. Correct or drop it."
        raise InputError("invalid_request", message, option=option)
    warn_if_nearly_redundant(matrix[rows.kept[parts.kept]], fit.basis.lengths, option)
    departures = directions @ like(directions, fit.effects) - like(directions, null[rows.kept])
    return Hypothesis(as_floats(parts.directions), as_floats(departures @ parts.inverse))


def _orthogonalized(basis: Basis, matrix: Floats, option: str) -> tuple[Reals, Decomposition]:
    """The rows' directions. Those that share a column in small units are nearly parallel, which costs digits."""
    directions = basis.directions(matrix)
    parts = decompose(directions.T)
    magnification = (norms(directions, axis=1) @ np.abs(as_floats(parts.inverse))).max(initial=0.0)
    digits = digits_of(magnification * (ROUNDING if basis.extended else EPSILON))
    # Where columns are aliased, independent rows may still share a direction.
    if parts.rank < len(matrix) and not (basis.extended and basis.aliased.any()):
        digits = 0.0
    if not basis.extended and is_worth_extending(digits, matrix.size * (basis.rank + 4 * len(matrix))):
        return _orthogonalized(basis.converted(extend), matrix, option)
    claim_digits(digits, f"the joint test of {option}")
    return directions, parts


def hypothesis_of(fit: Fit, combinations: Combinations, errors: Floats | float = 0.0) -> Hypothesis:
    """That these estimable combinations are all zero. One that adds no more than its error adds nothing."""
    parts = combinations.orthogonalized(fit.basis, errors)
    return Hypothesis(parts.directions, combinations.estimates @ parts.inverse)


def wald_test(fit: Fit, hypothesis: Hypothesis) -> FTest:
    df, df_denominator = hypothesis.df, fit.df.joint(hypothesis.directions)
    statistic = np.nan
    if df and (least := fit.least_std_error) > 0:
        statistic = _wald_chi_squared(fit.covariance_root, least, hypothesis) / df
    if not math.isnan(statistic):
        statistic *= fit.df.f_scale(hypothesis.directions)
    return FTest(df, df_denominator, statistic, float(f_p_values(statistic, df, df_denominator)))


def _wald_chi_squared(root: Floats, least: float, hypothesis: Hypothesis) -> float:
    if np.count_nonzero(root) == len(root) == root.diagonal().tolist().count(root[0, 0]) and root[0, 0]:
        return float(norm(hypothesis.departures) / root[0, 0]) ** 2  # independent effects of one variance
    axes, spreads, _ = np.linalg.svd(hypothesis.directions @ root, full_matrices=False)
    if len(spreads) == hypothesis.df and spreads[-1] > least:
        return norm(hypothesis.departures @ axes / spreads) ** 2
    message = "The robust covariance has too low a rank for a joint test, which is undefined."
    warn("singular_covariance", f"{message} It needs more clusters than the test has df.")
    return np.nan
