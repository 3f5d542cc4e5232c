"""The answer of /fit: coefficients, the summary, and the optional parts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Floats, Ints, as_floats, identity, norm, norms, ratio
from service.numerics.decomposition import decompose
from service.numerics.errors import InputError
from service.numerics.formula.factors import Level
from service.numerics.inference.estimates import Estimates, NamedMatrix, estimate
from service.numerics.inference.generalized_summary import GeneralizedSummary, GlobalTest, summarize_generalized
from service.numerics.inference.hypotheses import Hypothesis, no_effect_along, wald_test
from service.numerics.inference.joint_tests import as_reported, choose_method
from service.numerics.inference.link_scale import ratios
from service.numerics.inference.mixed_comparison import null_model_test
from service.numerics.inference.mixed_summary import (
    GroupCount,
    MixedSummary,
    RandomEffects,
    RandomPart,
    random_part,
    summarize_mixed,
)
from service.numerics.inference.model_document import Document, write_document
from service.numerics.inference.predictor import predictor_of
from service.numerics.inference.profile import with_likelihood_ratio_tests, with_profile_limits
from service.numerics.inference.variance_components import (
    CovarianceParameter,
    IntraclassCorrelation,
    VarianceComponent,
)
from service.numerics.models.fit import Family, Fit, Method
from service.numerics.models.generalized.fit import GeneralizedFit
from service.numerics.models.linear import LinearFit, warn_of_aliasing
from service.numerics.models.mixed.cases import residuals_of
from service.numerics.models.mixed.model import MixedFit
from service.numerics.models.sample import RowCounts
from service.numerics.notices import or_default, warn
from service.numerics.precision import like, precise
from service.numerics.read_only import read_only


@dataclass(frozen=True)
class MissingCodes:
    codes: Sequence[Level] = ()


@read_only()
class FitOptions:
    confidence: float = 0.95
    include: Sequence[str] = ()
    missing: MissingCodes = MissingCodes()  # a saved model reads new rows by the same codes
    interval: str | None = None
    test: Method | None = None


@read_only(kw_only=True)
class Coefficient:
    name: str
    estimate: float
    std_error: float
    statistic: float
    df: float | None
    p_value: float
    lower: float
    upper: float
    ratio: float | None = None
    ratio_lower: float | None = None
    ratio_upper: float | None = None
    standardized: float | None = None
    aliased: bool


@read_only()
class Summary:
    n: int
    rank: int
    df_residual: int
    sigma: float
    sse: float
    spans_intercept: bool
    r_squared: float
    adj_r_squared: float
    r_squared_corrected: float
    r_squared_uncorrected: float
    statistic: float
    df: int
    df_denominator: float
    p_value: float
    log_likelihood: float
    aic: float
    bic: float


@dataclass(frozen=True)
class FittedValues:
    row: Ints
    fitted: Floats
    residual: Floats
    marginal_fitted: Floats | None = None
    marginal_residual: Floats | None = None


@dataclass(frozen=True)
class DesignMatrix:
    row: Ints
    columns: dict[str, Floats]


@read_only()
class FitReport:
    formula: str
    family: Family | None
    coefficients: list[Coefficient]
    summary: Summary | GeneralizedSummary | MixedSummary
    tests: list[GlobalTest] | None
    groups: list[GroupCount] | None
    variance_components: list[VarianceComponent] | None
    covariance_parameters: list[CovarianceParameter] | None
    covariance_matrices: dict[str, NamedMatrix] | None
    correlation_matrices: dict[str, NamedMatrix] | None
    intraclass_correlations: list[IntraclassCorrelation] | None
    random_effects: RandomEffects | None
    covariance: NamedMatrix | None
    correlation: NamedMatrix | None
    fitted: FittedValues | None
    design_matrix: DesignMatrix | None
    model: Document | None
    rows: RowCounts


def report_fit(fit: Fit, options: FitOptions) -> FitReport:
    wanted, mixed = options.include, fit if isinstance(fit, MixedFit) else None
    if "model" in wanted and not fit.outline.has_rows:
        message = "A saved model holds ranges, which need the rows themselves. Send /predict the `summaries` instead."
        raise InputError("invalid_request", message, option="include")
    if "random_effects" in wanted and not fit.outline.formula.random:
        raise InputError("invalid_request", "The formula has no random effects to include.", option="include")
    coefficients, (summary, tests) = coefficient_table(fit, options), _summary_and_tests(fit)
    random = random_part(mixed, options.confidence, "random_effects" in wanted) if mixed else RandomPart()
    return FitReport(
        formula=str(fit.outline.formula),
        family=fit.family,
        coefficients=coefficients,
        summary=summary,
        tests=tests,
        **random._asdict(),
        covariance=_covariance(fit, as_correlation=False) if "covariance" in wanted else None,
        correlation=_covariance(fit, as_correlation=True) if "correlation" in wanted else None,
        fitted=_fitted_values(fit) if "fitted" in wanted else None,
        design_matrix=_design_matrix(fit) if "design_matrix" in wanted else None,
        model=write_document(predictor_of(fit), options.missing.codes) if "model" in wanted else None,
        rows=fit.outline.sample.counts,
    )


def coefficient_table(fit: Fit, options: FitOptions) -> list[Coefficient]:
    warn_of_aliasing(fit)
    found, width = _coefficient_estimates(fit, options), fit.design.width
    scaled = (found.estimate * _spread_ratios(fit)).tolist() if "standardized" in options.include else [None] * width
    as_ratios = ratios(fit, np.eye(width), found.estimate, found.lower, found.upper) if fit.family else [{}] * width
    rows = zip(fit.design.names, found.rows(), as_ratios, scaled, fit.basis.aliased.tolist(), strict=True)
    return [
        Coefficient(name=name, **row, **as_ratio, standardized=value, aliased=aliased)
        for name, row, as_ratio, value, aliased in rows
    ]


def _coefficient_estimates(fit: Fit, options: FitOptions) -> Estimates:
    """Wald's by default; with Firth's penalty, those of the penalized likelihood (Heinze and Schemper, 2002)."""
    tested = fit if (df := fit.coefficient_df) is fit.df else replace(fit, df=df)
    found = estimate(tested, fit.coefficients(), options.confidence)
    if choose_method(fit, options.test) == "likelihood_ratio" and not fit.family:
        message = "A mixed model's coefficients have t tests. For likelihood ratios, use /glh or /anova."
        raise InputError("invalid_request", message, option="test")
    if (options.interval and not fit.family) or (options.interval == "profile" and not fit.has_likelihood_ratio):
        message = "`interval` is for a generalized `family`, and profile for its classical `covariance`. Leave it out."
        raise InputError("invalid_request", message, option="interval")
    if not fit.family:
        return found
    if or_default("interval", options.interval, "profile" if fit.family.firth else "wald") == "profile":
        found = with_profile_limits(fit, found, options.confidence)
    if or_default("test", options.test, "likelihood_ratio" if fit.family.firth else "wald") == "likelihood_ratio":
        found = with_likelihood_ratio_tests(fit, found)
    return found


def _summary_and_tests(fit: Fit) -> tuple[Summary | GeneralizedSummary | MixedSummary, list[GlobalTest] | None]:
    """Each kind of model has its own."""
    if isinstance(fit, GeneralizedFit):
        return summarize_generalized(fit)
    if isinstance(fit, MixedFit):
        return summarize_mixed(fit), [GlobalTest("null_model", **vars(as_reported(fit, null_model_test(fit))))]
    assert isinstance(fit, LinearFit)
    return summarize(fit), None


def summarize(fit: LinearFit) -> Summary:
    solution, n, rank, df_residual = fit.solution, fit.n, fit.basis.rank, fit.df_residual
    sse, log_likelihood = fit.sse, fit.log_likelihood
    regression = _whole_regression(fit)
    spans = solution.constant is not None
    corrected_total = 0.0 if solution.constant_response else solution.reduction.spreads.item(-1) ** 2
    explained = norm(fit.effects) ** 2
    uncorrected = ratio(explained, explained + sse)
    corrected = 1 - ratio(sse, corrected_total)
    if spans and corrected_total:
        corrected = ratio(regression.sum_sq, regression.sum_sq + sse)
    total = corrected_total if spans else explained + sse
    if regression.df == 0:
        warn("no_predictors", "The model holds nothing beyond a mean, so it has no overall F test.")
    if not spans:
        warn("no_intercept", "The model does not span the intercept, so `r_squared` and F measure from zero.")
    overall = wald_test(fit, regression)
    parameters = rank + 1
    return Summary(
        n=n,
        rank=rank,
        df_residual=df_residual,
        sigma=fit.sigma,
        sse=sse,
        spans_intercept=spans,
        r_squared=corrected if spans else uncorrected,
        adj_r_squared=1 - ratio(sse, total) * ratio(n - spans, df_residual) if regression.df else 0.0,
        r_squared_corrected=corrected,
        r_squared_uncorrected=uncorrected,
        statistic=overall.statistic,
        df=overall.df,
        df_denominator=overall.df_denominator,
        p_value=overall.p_value,
        log_likelihood=log_likelihood,
        aic=2 * parameters - 2 * log_likelihood,
        bic=math.log(n) * parameters - 2 * log_likelihood,
    )


@precise
def _whole_regression(fit: LinearFit) -> Hypothesis:
    """That the model explains nothing beyond the mean or, if it does not span a constant, nothing at all."""
    everything = like(fit.effects, identity(fit.basis.rank))
    constant = fit.solution.constant
    if constant is None:
        return no_effect_along(fit, everything)
    if fit.design.has_intercept_column:
        return no_effect_along(fit, everything[1:])
    others = np.delete(everything, np.argmax(np.abs(as_floats(constant))), axis=1)
    return no_effect_along(fit, decompose(np.column_stack([constant, others])).directions[1:])


def _spread_ratios(fit: Fit) -> Floats:
    """Each column's standard deviation over that of the response; zero for the intercept, as in SAS."""
    if not isinstance(fit, LinearFit):
        message = "`standardized` is for linear models. Put scale() around the covariates instead."
        raise InputError("invalid_request", message, option="include")
    spreads, columns = fit.solution.reduction.spreads, fit.solution.reduction.design_columns
    return np.asarray(spreads[columns] / (np.nan if fit.solution.constant_response else spreads[-1]))


def _covariance(fit: Fit, as_correlation: bool) -> NamedMatrix:
    roots = fit.coefficients().directions @ fit.covariance_root
    roots[fit.basis.aliased] = np.nan
    with np.errstate(all="ignore"):
        if as_correlation:
            roots /= norms(roots, axis=1)[:, None]
        matrix = roots @ roots.T
    if as_correlation:
        np.fill_diagonal(matrix, np.round(np.diag(matrix)))
    return NamedMatrix(fit.design.names, matrix)


def _fitted_values(fit: Fit) -> FittedValues:
    frame, used = fit.frame, fit.frame.sample.used
    if isinstance(fit, GeneralizedFit):
        point, trials = fit.maximum.point, fit.maximum.likelihood.trials
        return FittedValues(frame.sample.table.rows[used], point.mean, frame.response[used] / trials - point.mean)
    if isinstance(fit, MixedFit):
        found, y = residuals_of(fit.estimated), frame.response[used]
        rows = frame.sample.table.rows[used]
        return FittedValues(rows, y - found.conditional, found.conditional, y - found.marginal, found.marginal)
    assert isinstance(fit, LinearFit)
    fitted, residuals = fit.cases(used)
    return FittedValues(frame.sample.table.rows[used], fitted.estimates + frame.offset[used], residuals)


def _design_matrix(fit: Fit) -> DesignMatrix:
    sample = fit.frame.sample
    columns = dict(zip(fit.design.names, fit.frame.matrix(sample.used).T, strict=True))
    return DesignMatrix(sample.table.rows[sample.used], columns)
