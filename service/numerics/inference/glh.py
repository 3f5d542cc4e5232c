"""The answer of /glh: general linear hypotheses, C b = theta."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import Floats, as_floats
from service.numerics.errors import InputError, listed, quoted
from service.numerics.formula.terms import parse_formula
from service.numerics.inference.distributions import Alternative, f_p_values, t_p_values
from service.numerics.inference.equations import describe_row, parse_equation
from service.numerics.inference.estimates import Estimates, estimate
from service.numerics.inference.family_span import joint_df, span_of_rows
from service.numerics.inference.hypotheses import FTest, Hypothesis, hypothesis_of_matrix, no_effect_along
from service.numerics.inference.joint_tests import as_reported, choose_method, run_test
from service.numerics.inference.link_scale import ratios, warn_of_wald_with_firth
from service.numerics.inference.mixed_comparison import changes_covariance, compare_covariances
from service.numerics.inference.multiplicity import Adjustment, adjust_p_values
from service.numerics.inference.nested import reduced_model_hypothesis
from service.numerics.inference.term_remarks import warn_if_tested_at_zero, warn_of_empty_cells
from service.numerics.inference.term_space import TermSpace
from service.numerics.limits import check_time
from service.numerics.models.digits import claim_digits, digits_of_statistics, sharpened
from service.numerics.models.fit import Family, Fit, Method
from service.numerics.models.linear import LinearFit, warn_of_aliased_covariates
from service.numerics.models.mixed.model import MixedFit
from service.numerics.models.sample import RowCounts
from service.numerics.notices import warn
from service.numerics.stated_rows import without_residue
from service.numerics.table import number_text


@dataclass(frozen=True)
class HypothesisSpec:
    label: str | None = None
    equations: Sequence[str] | None = None
    matrix: Sequence[Sequence[float]] | None = None
    rhs: Sequence[float] | None = None
    terms: Sequence[str] | None = None
    reduced_formula: str | None = None
    reduced_structure: str | None = None


@dataclass(frozen=True)
class GlhOptions:
    hypotheses: Sequence[HypothesisSpec]
    alternative: Alternative = "two_sided"
    adjust: Adjustment = "none"
    confidence: float = 0.95
    test: Method | None = None


@dataclass(frozen=True, kw_only=True)
class RowEstimate:
    label: str
    null_value: float
    estimate: float
    std_error: float
    statistic: float
    df: float | None
    p_value: float
    p_value_unadjusted: float | None
    lower: float
    upper: float
    ratio: float | None = None
    ratio_lower: float | None = None
    ratio_upper: float | None = None


@dataclass(frozen=True)
class HypothesisTest:
    label: str
    df: int
    sum_sq: float | None
    statistic: float
    df_denominator: float | None
    p_value: float
    p_value_unadjusted: float | None
    test: Method | None
    distribution: str | None
    estimates: list[RowEstimate]


@dataclass(frozen=True)
class Glh:
    formula: str
    family: Family | None
    tests: list[HypothesisTest]
    rows: RowCounts


@dataclass(frozen=True)
class _Stated:
    label: str
    hypothesis: Hypothesis
    matrix: Floats
    null: Floats
    of_covariance: FTest | None = None  # the test of a hypothesis that is not about the coefficients alone


def evaluate_hypotheses(fit: Fit, options: GlhOptions) -> Glh:
    """`adjust` treats the hypotheses as one family, and all their rows as another."""
    stated = [_state(fit, spec, f"hypotheses[{index}]") for index, spec in enumerate(options.hypotheses)]
    matrix, null = np.vstack([item.matrix for item in stated]), np.concatenate([item.null for item in stated])
    combinations = fit.combinations(matrix)
    if isinstance(fit, LinearFit):
        digits = digits_of_statistics(fit, combinations, null)
        if (sharper := sharpened(fit, digits)) is not fit:
            return evaluate_hypotheses(sharper, options)
        claim_digits(digits, "the tests")
    span = span_of_rows(fit, matrix, combinations) if options.adjust == "scheffe" else None
    estimates = estimate(fit, combinations, options.confidence, null, options.alternative, options.adjust, span=span)
    rows = iter(_row_estimates(fit, matrix, null, estimates, options))
    own_rows = [[next(rows) for _ in item.null] for item in stated]

    methods = [_method(fit, spec, item, options) for spec, item in zip(options.hypotheses, stated, strict=True)]
    tests = [
        item.of_covariance or run_test(fit, item.hypothesis, method)
        for item, method in zip(stated, methods, strict=True)
    ]
    warn_of_aliased_covariates(fit)
    warn_of_wald_with_firth(fit)
    raw = as_floats([_p_value(*each, options.alternative) for each in zip(tests, methods, own_rows, strict=True)])
    if span is None:
        adjusted = adjust_p_values(options.adjust, raw)
    else:
        rank = joint_df(fit, span, [item.hypothesis for item in stated if not len(item.matrix)])
        adjusted = _scheffe(rank, tests, raw)
    reported = [as_reported(fit, test) for test in tests]
    results = [
        HypothesisTest(
            item.label,
            test.df,
            fit.error_sum_sq and item.hypothesis.sum_sq,
            test.statistic,
            test.df_denominator,
            float(p_value),
            None if options.adjust == "none" else float(unadjusted),
            method if fit.test_methods else None,
            test.distribution,
            own,
        )
        for item, test, method, p_value, unadjusted, own in zip(
            stated, reported, methods, adjusted, raw, own_rows, strict=True
        )
    ]
    return Glh(str(fit.outline.formula), fit.family, results, fit.outline.sample.counts)


def _method(fit: Fit, spec: HypothesisSpec, stated: _Stated, options: GlhOptions) -> Method:
    """By default models are compared by their likelihoods, and equations go with their Wald estimates."""
    method = choose_method(fit, options.test)
    if stated.of_covariance:
        if options.test == "wald" or options.adjust == "scheffe" or not fit.has_likelihood_ratio:
            message = "Covariances are compared by likelihood, which rules out wald, scheffe and sandwich errors."
            raise InputError("invalid_request", f"{message} Ask for that test apart.", option="hypotheses")
        return "likelihood_ratio"
    by_likelihood = spec.terms or spec.reduced_formula or (fit.family and fit.family.firth)
    return method if options.test or by_likelihood else "wald"


def _state(fit: Fit, spec: HypothesisSpec, option: str) -> _Stated:
    check_time("Send fewer hypotheses.")
    if spec.terms:
        terms = list(
            {term.label: term for term in (fit.design.term(t, f"{option}.terms") for t in spec.terms)}.values()
        )
        for term in fit.design.terms:
            if term in terms:
                warn_if_tested_at_zero(term, [other for other in fit.design.terms if other not in terms])
            if any(term.labels >= tested.labels for tested in terms):
                warn_of_empty_cells(fit.outline, term)
        label = f"no {', '.join(term.label for term in terms)}"
        return _with_rows(fit, spec.label or label, no_effect_along(fit, TermSpace(fit).marginal(terms)), option)
    if spec.reduced_formula or spec.reduced_structure:
        return _state_reduced(fit, spec, f"{option}.reduced_{'formula' if spec.reduced_formula else 'structure'}")

    matrix, null = _rows(fit.design.names, spec, option)
    matrix = without_residue(matrix, fit.basis.lengths)
    labels = [describe_row(row, fit.design.names) for row in matrix]
    if not (estimable := fit.combinations(matrix).estimable).all():
        aliased = listed(np.array(fit.design.names)[fit.basis.aliased])
        message = (
            f"In {option}, {quoted(labels[int(np.argmin(estimable))])} is not estimable: the data can't tell it apart "
            f"from other combinations (aliased: {aliased}). Drop the redundant term, or test with `terms`."
        )
        raise InputError("not_estimable", message, option=option)
    hypothesis = hypothesis_of_matrix(fit, matrix, null, option)
    if hypothesis.df < len(matrix):
        warn("redundant_rows", f"Of the {len(matrix)} rows of {option}, {hypothesis.df} are independent: its df.")
    label = ", ".join(f"{left} = {number_text(right)}" for left, right in zip(labels, null, strict=True))
    return _Stated(spec.label or label, hypothesis, matrix, null)


def _state_reduced(fit: Fit, spec: HypothesisSpec, option: str) -> _Stated:
    frame, structure = fit.outline, spec.reduced_structure
    mixed = fit if isinstance(fit, MixedFit) else None
    if structure and not (mixed and mixed.estimated.layout.visits):
        raise InputError("invalid_request", "`reduced_structure` goes with `repeated`. Leave it out.", option=option)
    reduced = parse_formula(spec.reduced_formula or ". ~ .", frame.sample.table, option, frame.formula, bool(mixed))
    if not (mixed and (structure or changes_covariance(mixed, reduced))):
        hypothesis, shifted = reduced_model_hypothesis(fit, reduced, option), reduced.offsets != frame.formula.offsets
        return _with_rows(fit, spec.label or str(reduced), hypothesis, option, shifted)
    label = ", ".join(filter(None, [spec.reduced_formula and str(reduced), structure]))
    nothing, test = np.zeros((0, fit.basis.rank)), compare_covariances(mixed, reduced, structure, option)
    return _Stated(
        spec.label or label, Hypothesis(nothing, np.zeros(0)), np.zeros((0, fit.design.width)), np.zeros(0), test
    )


def _rows(names: Sequence[str], spec: HypothesisSpec, option: str) -> tuple[Floats, Floats]:
    if spec.equations:
        options = (f"{option}.equations[{index}]" for index in range(len(spec.equations)))
        rows = [
            row for text, at in zip(spec.equations, options, strict=True) for row in parse_equation(text, names, at)
        ]
        matrix, null = as_floats([weights for weights, _ in rows]), as_floats([value for _, value in rows])
    elif spec.matrix and all(len(row) == len(names) and any(row) for row in spec.matrix):
        matrix, null = as_floats(spec.matrix), as_floats(spec.rhs or np.zeros(len(spec.matrix)))
    else:
        message = f"Each row of {option}.matrix needs {len(names)} numbers, not all zero, for: {listed(names, 50)}."
        raise InputError("invalid_request", message, option=f"{option}.matrix")
    sizes = np.abs(np.append(matrix, null))
    if ((sizes > 1e100) | ((sizes > 0) & (sizes < 1e-100))).any():
        raise InputError(
            "invalid_request", f"Rescale {option}: keep its numbers within 1e-100 to 1e100.", option=option
        )
    return matrix, null


def _with_rows(fit: Fit, label: str, hypothesis: Hypothesis, option: str, shifted: bool = False) -> _Stated:
    """Where a hypothesis amounts to some coefficients being zero, those are its rows.

    One that is `shifted` by an offset may give them other values.
    """
    if hypothesis.df == 0:
        message = f"{option} leaves nothing to test: without it the model fits exactly the same. Drop more."
        raise InputError("not_estimable", message, option=option)
    matrix = np.eye(fit.design.width)
    coefficients, estimable = fit.coefficients(), fit.combinations(matrix).estimable
    along = coefficients.directions @ hypothesis.directions.T
    lengths = np.hypot.reduce(coefficients.directions, axis=1)
    outside = np.hypot.reduce(coefficients.directions - along @ hypothesis.directions, axis=1)
    shares = np.where(estimable, outside / np.where(lengths, lengths, 1), np.inf)
    # No more than df can lie within it. The intercept comes near if a covariate is far from zero, but well after them.
    within = shares <= min(1e-9, 1e-13 + 100 * np.sort(shares)[hypothesis.df - 1])
    at_zero = np.isclose(along @ hypothesis.departures, coefficients.estimates, rtol=1e-6, atol=0)
    chosen = within & (at_zero | (not shifted))
    matrix = matrix[chosen] if chosen.sum() == hypothesis.df else matrix[:0]
    return _Stated(label, hypothesis, matrix, np.zeros(len(matrix)))


def _row_estimates(fit: Fit, matrix: Floats, null: Floats, found: Estimates, options: GlhOptions) -> list[RowEstimate]:
    as_ratios = ratios(fit, matrix, found.estimate, found.lower, found.upper)
    unadjusted = found.unadjusted_p_values(options.alternative).tolist()
    return [
        RowEstimate(
            label=describe_row(weights, fit.design.names),
            null_value=value,
            p_value_unadjusted=None if options.adjust == "none" else p_value,
            **row,
            **as_ratio,
        )
        for weights, value, p_value, row, as_ratio in zip(
            matrix, null.tolist(), unadjusted, found.rows(), as_ratios, strict=True
        )
    ]


def _p_value(test: FTest, method: Method, rows: Sequence[RowEstimate], alternative: Alternative) -> float:
    if alternative == "two_sided":
        return test.p_value
    if len(rows) == 1:
        root = rows[0].statistic if method == "wald" else np.copysign(np.sqrt(test.statistic), rows[0].statistic)
        df = rows[0].df if method == "wald" else test.df_denominator
        return float(t_p_values(root, np.inf if df is None else df, alternative))
    warn("two_sided_joint_test", "A joint test has no direction. The one-sided tests are those of its `estimates`.")
    return test.p_value


def _scheffe(rank: int, tests: Sequence[FTest], raw: Floats) -> Floats:
    """Each hypothesis as a part of one with these df."""
    p_values = as_floats([f_p_values(test.statistic * test.df / rank, rank, test.df_denominator) for test in tests])
    wrong_side = (raw > 0.5) & (raw != [test.p_value for test in tests])
    return np.where(wrong_side, 1.0, p_values)
