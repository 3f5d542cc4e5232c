"""Tests that the groups of a model have one variance and one slope, and Welch's test, which needs no common variance.

The groups are the cells of all the model's factors. A row's deviation is its distance from its group's mean, times
the root of its weight. With covariates, the model's residual stands in for the response.
"""

from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import EPSILON, Bools, Floats, Reals, as_floats, norms
from service.numerics.errors import InputError, listed
from service.numerics.formula.rounding import rounding_errors
from service.numerics.inference.distributions import f_p_values
from service.numerics.inference.equal_slopes import equal_slopes_tests
from service.numerics.inference.hartley import hartley_p_value
from service.numerics.inference.row_groups import RowGroups, group_rows
from service.numerics.models.digits import claim_digits, sharpened
from service.numerics.models.least_squares import digits_of
from service.numerics.models.linear import LinearFit
from service.numerics.notices import collect, warn
from service.numerics.precision import ROUNDING, precise


@dataclass(frozen=True)
class HomogeneityTest:
    name: str
    term: str | None = None
    statistic: float = np.nan
    df: int | None = None
    df_denominator: float | None = None
    p_value: float = np.nan


@dataclass(frozen=True)
class GroupSpread:
    levels: dict[str, str]
    n: int
    variance: float


def check_homogeneity(fit: LinearFit) -> tuple[list[HomogeneityTest], list[GroupSpread]]:
    factors = [variable for variable in fit.design.variables.values() if variable.factor]
    if not factors:
        message = "`homogeneity` compares groups, and the model has no factor. Add one, or use /diagnostics."
        raise InputError("invalid_request", message, option="include")
    has_covariates = len(factors) < len(fit.design.variables)
    groups = group_rows(fit.frame, factors)
    values, deviations, digits = _deviations(fit, groups, has_covariates)
    with collect():
        sharper = sharpened(fit, digits)
    if sharper is not fit:
        values, deviations, digits = _deviations(sharper, groups, has_covariates)
    claim_digits(digits, "the variances of the groups, and so in their tests")
    unit = float(np.abs(deviations).max()) or 1.0  # fourth powers follow
    deviations /= unit
    variances = groups.sums(deviations**2) / np.where(groups.n > 1, groups.n - 1, np.nan)

    _remark_on(groups, variances, has_covariates)
    tests = _equal_variances(groups, deviations, variances)
    if has_covariates:
        tests += [
            HomogeneityTest("equal_slopes_of_term" if term else "equal_slopes", term, **vars(test))
            for term, test in equal_slopes_tests(fit)
        ]
    else:
        tests.append(_welch(groups, _means(groups, values, variances) / unit, variances))
    spreads = zip(groups.levels, groups.n, variances * unit**2, strict=True)
    return tests, [GroupSpread(levels, int(n), variance) for levels, n, variance in spreads]


def _deviations(fit: LinearFit, groups: RowGroups, has_covariates: bool) -> tuple[Reals, Floats, float]:
    """The values that are compared, their deviations, and the digits that rounding leaves of a group's spread.

    Deviations are zero in a group whose values differ only in their last bits, or whose rows the model fits exactly.
    """
    errors = _last_bits(fit, groups)
    if has_covariates:
        fitted, values = fit.cases(fit.frame.sample.used)
    else:
        values = fit.shifted_response()[1]
    deviations = groups.centre(values)[1]
    noise = errors + (1e-10 * np.abs(deviations).max() if has_covariates else 0.0)
    varies = groups.sums((np.abs(deviations) > noise).astype(float)) > 0
    differs = groups.sums(np.abs(deviations)) > 0
    deviations = np.where(varies[groups.index], deviations, 0.0) * np.sqrt(groups.weights)

    if has_covariates:
        errors = fit.residual_errors(fitted.directions) + fit.solution.effects_error * norms(fitted.directions, axis=1)
    # Rounding is independent from row to row. A group taken for constant is set against the widest.
    spreads, blurs = (groups.sums(np.abs(each)) / groups.n for each in (deviations, errors * np.sqrt(groups.weights)))
    shares = blurs / np.where(varies, spreads * np.sqrt(np.bincount(groups.index)), spreads.max() or np.inf)
    return values, deviations, digits_of(shares[differs].max(initial=0.0))


def _last_bits(fit: LinearFit, groups: RowGroups) -> Floats:
    """The rounding in each row's response and in its group's mean. Exact decimals have only that of their quotients."""
    frame, used = fit.frame, fit.frame.sample.used
    nodes = (frame.response_expression, *fit.design.offsets)
    errors = np.sum([rounding_errors(node, frame.sample.table)[used] for node in nodes], axis=0)
    errors += 2 * EPSILON * np.abs(frame.response[used]) + groups.centre(errors)[0][groups.index]
    is_exact = fit.basis.extended and not fit.solution.reduction.rounded[-1]
    return as_floats(errors * (ROUNDING / EPSILON if is_exact else 1.0))


@precise
def _means(groups: RowGroups, values: Reals, variances: Floats) -> Floats:
    """From a value of the tightest group, whose neighbours' distances matter most."""
    return groups.centre(values - values[groups.first[np.argmin(variances)]])[0]


def _equal_variances(groups: RowGroups, deviations: Floats, variances: Floats) -> list[HomogeneityTest]:
    kept = groups.n > 1
    n, variance = groups.n[groups.index], variances[groups.index]
    # O'Brien (1979), with his weight of one half: a group's mean score is its variance.
    obrien = ((n - 1.5) * n * deviations**2 - 0.5 * (n - 1) * variance) / np.maximum((n - 1) * (n - 2), 1)
    from_median = deviations - _medians(groups, deviations)[groups.index]
    return [
        _bartlett(variances[kept], groups.n[kept] - 1),
        _one_way("levene", groups, np.abs(deviations), kept),
        _one_way("levene_squared", groups, deviations**2, kept),
        _one_way("brown_forsythe", groups, np.abs(from_median), kept),
        _one_way("obrien", groups, obrien, groups.n > 2),
        _hartley(variances[kept], groups.n[kept] - 1),
    ]


def _medians(groups: RowGroups, values: Floats) -> Floats:
    order = np.lexsort((values, groups.index))
    reached = np.cumsum(groups.frequency[order])
    before = np.cumsum(groups.n) - groups.n
    lower, upper = (order[np.searchsorted(reached, before + k)] for k in ((groups.n + 1) // 2, groups.n // 2 + 1))
    return np.asarray((values[lower] + values[upper]) / 2)


def _one_way(name: str, groups: RowGroups, scores: Floats, kept: Bools) -> HomogeneityTest:
    """The analysis of variance of a score of spread."""
    if kept.sum() < 2:
        return HomogeneityTest(name)
    means, n = groups.sums(scores) / groups.n, groups.n[kept]
    within = groups.sums((scores - means[groups.index]) ** 2)[kept].sum()
    between = n @ (means[kept] - np.average(means[kept], weights=n)) ** 2
    df, df_denominator = len(n) - 1, float(n.sum() - len(n))
    if within <= 1e-20 * (n @ means[kept] ** 2):
        message = "The rows of each group all lie equally far from its centre, as in groups of two"
        warn("constant_deviations", f"{message}, so a test on those distances is undefined.")
        return _f_test(name, np.nan, df, df_denominator)
    return _f_test(name, between / df / (within / df_denominator), df, df_denominator)


def _bartlett(variances: Floats, df: Floats) -> HomogeneityTest:
    if len(df) < 2 or not variances.all():
        return HomogeneityTest("bartlett")
    pooled = np.average(variances, weights=df)
    correction = 1 + ((1 / df).sum() - 1 / df.sum()) / (3 * (len(df) - 1))
    statistic = max(float(df @ np.log(pooled / variances) / correction), 0.0)
    p_value = float(f_p_values(statistic / (len(df) - 1), len(df) - 1, np.inf))
    return HomogeneityTest("bartlett", statistic=statistic, df=len(df) - 1, p_value=p_value)


def _hartley(variances: Floats, df: Floats) -> HomogeneityTest:
    if len(df) < 2 or variances.min() < 1e-300:
        return HomogeneityTest("hartley")
    balanced = df.min() == df.max()
    if not balanced:
        message = "The groups differ in size. Hartley's p-value allows for that, so it differs from printed tables"
        warn("unequal_group_sizes", f"{message}; the smallest groups dominate the ratio, which costs it power.")
    ratio = float(variances.max() / variances.min())
    common_df = int(df[0]) if balanced else None
    return HomogeneityTest("hartley", statistic=ratio, df=common_df, p_value=hartley_p_value(ratio, df))


def _welch(groups: RowGroups, means: Floats, variances: Floats) -> HomogeneityTest:
    """Welch (1951). Leaving a group out would change the hypothesis, so each must have a variance."""
    k = len(means)
    if not (variances > 0).all():
        return HomogeneityTest("welch")
    precisions = groups.sum_weights / variances
    shares = precisions / precisions.sum()
    imbalance = ((1 - shares) ** 2 / (groups.n - 1)).sum() / (k**2 - 1)
    statistic = precisions @ (means - shares @ means) ** 2 / (k - 1) / (1 + 2 * (k - 2) * imbalance)
    return _f_test("welch", statistic, k - 1, 1 / (3 * imbalance))


def _f_test(name: str, statistic: float, df: int, df_denominator: float) -> HomogeneityTest:
    return HomogeneityTest(name, None, statistic, df, df_denominator, float(f_p_values(statistic, df, df_denominator)))


def _remark_on(groups: RowGroups, variances: Floats, has_covariates: bool) -> None:
    def named(chosen: Bools) -> str:
        return listed(np.array(groups.names, dtype=object)[chosen])

    if (single := groups.n == 1).any():
        message = f"A group of one has no variance: {named(single)}. The tests of variance leave it out"
        warn("small_groups", f"{message} and need two other groups; Welch's test is undefined.")
    if (pairs := groups.n == 2).any():
        warn("small_groups", f"O'Brien's test needs two groups of three or more, and leaves out {named(pairs)}.")
    if (constant := variances < 1e-300).any():
        message = f"The variance is zero in {named(constant)}"
        warn("zero_variance", f"{message}, so the tests of Bartlett, Hartley and Welch are undefined.")
    if has_covariates:
        message = "With covariates the tests of variance compare residuals, and are approximate in small groups."
        remedy = 'Welch\'s test does not apply; for tests that allow unequal variances, set `covariance` to "HC3".'
        warn("variances_of_residuals", f"{message} {remedy}")
