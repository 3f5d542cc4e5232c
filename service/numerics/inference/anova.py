"""The answer of /anova: a test of each term."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from service.numerics.arrays import Reals, ratio
from service.numerics.errors import InputError, listed
from service.numerics.formula.design import Term
from service.numerics.inference.distributions import f_p_values
from service.numerics.inference.homogeneity import GroupSpread, HomogeneityTest, check_homogeneity
from service.numerics.inference.hypotheses import FTest, Hypothesis, no_effect_along
from service.numerics.inference.joint_tests import as_reported, run_test, settle_method
from service.numerics.inference.mca import Mca, classify
from service.numerics.inference.term_remarks import warn_if_tested_at_zero, warn_of_empty_cells
from service.numerics.inference.term_space import TermSpace
from service.numerics.models.fit import Family, Fit, Method
from service.numerics.models.linear import LinearFit
from service.numerics.models.sample import RowCounts
from service.numerics.notices import or_default, warn

SumOfSquares = Literal["I", "II", "III", "unadjusted"]
Containment = Literal["r", "sas"]


@dataclass(frozen=True)
class AnovaOptions:
    type: SumOfSquares = "III"
    containment: Containment | None = None
    error_terms: Mapping[str, str] = field(default_factory=dict)
    covariance: str | None = None
    cluster: str | None = None
    include: Sequence[str] = ()
    test: Method | None = None
    df_method: str | None = None


@dataclass(frozen=True)
class TermTest:
    term: str
    df: int
    sum_sq: float | None
    mean_sq: float | None
    statistic: float
    df_denominator: float | None
    p_value: float
    distribution: str | None
    partial_eta_squared: float | None
    cumulative_r_squared: float | None
    error_term: str | None


@dataclass(frozen=True)
class Residual:
    df: int
    sum_sq: float
    mean_sq: float


@dataclass(frozen=True)
class Anova:
    formula: str
    family: Family | None
    type: SumOfSquares
    test: Method | None
    table: list[TermTest]
    residual: Residual | None
    tests: list[HomogeneityTest] | None
    groups: list[GroupSpread] | None
    mca: Mca | None
    rows: RowCounts


def analyse_terms(fit: Fit, options: AnovaOptions) -> Anova:
    space, method = TermSpace(fit), settle_method(fit, options.test)
    if options.type == "unadjusted" and not fit.error_sum_sq:
        message = "`type` unadjusted splits a sum of squares, so it is for linear models. Use I, II or III."
        raise InputError("invalid_request", message, option="type")
    if options.df_method and method == "likelihood_ratio":
        message = "A likelihood ratio has no denominator df. Leave out `df_method`, or `test`."
        raise InputError("invalid_request", message, option="df_method")
    hypotheses = {term.label: no_effect_along(fit, _tested(space, term, options)) for term in fit.design.terms}
    errors = _error_terms(fit, options)
    _remark_on(fit, options, hypotheses)
    residual = fit.error_sum_sq
    total = sum(hypothesis.sum_sq for hypothesis in hypotheses.values()) + (residual[0] if residual else 0)

    table, explained = [], 0.0
    for term, (label, hypothesis) in zip(fit.design.terms, hypotheses.items(), strict=True):
        error = hypotheses[errors[label]] if label in errors else None
        given = _left_out(fit, space, term, options) if method == "likelihood_ratio" else None
        found = _against_term(hypothesis, error, fit) if error else run_test(fit, hypothesis, method, given)
        test = as_reported(fit, found)
        sum_sq = hypothesis.sum_sq
        explained += sum_sq
        table.append(
            TermTest(
                term=label,
                df=test.df,
                sum_sq=residual and sum_sq,
                mean_sq=residual and ratio(sum_sq, test.df),
                statistic=test.statistic,
                df_denominator=test.df_denominator,
                p_value=test.p_value,
                distribution=test.distribution,
                partial_eta_squared=residual and ratio(sum_sq, sum_sq + (error.sum_sq if error else residual[0])),
                cumulative_r_squared=ratio(explained, total) if residual and options.type == "I" else None,
                error_term=errors.get(label),
            )
        )
    error_row = residual and Residual(residual[1], residual[0], ratio(*residual))
    tests, groups = check_homogeneity(_linear(fit)) if "homogeneity" in options.include else (None, None)
    mca = classify(_linear(fit)) if "mca" in options.include else None
    formula, named, rows = str(fit.outline.formula), method if fit.test_methods else None, fit.outline.sample.counts
    return Anova(formula, fit.family, options.type, named, table, error_row, tests, groups, mca, rows)


def _linear(fit: Fit) -> LinearFit:
    if not isinstance(fit, LinearFit):
        raise InputError("invalid_request", "`include` is for linear models. Leave it out.", option="include")
    return fit


def _tested(space: TermSpace, term: Term, options: AnovaOptions) -> Reals:
    if options.type == "I":
        return space.sequential(term)
    if options.type == "III":
        return space.marginal([term])
    return space.added([term], _adjusted_for(space.design.terms, term, options))


def _left_out(fit: Fit, space: TermSpace, term: Term, options: AnovaOptions) -> Hypothesis | None:
    """That the terms which are in neither of the two models compared have no effect."""
    if options.type == "III":
        return None
    terms = fit.design.terms
    larger = [*_adjusted_for(terms, term, options), term]
    absent = [other for other in terms if other not in larger]
    return no_effect_along(fit, space.added(absent, larger)) if absent else None


def _adjusted_for(terms: Sequence[Term], term: Term, options: AnovaOptions) -> Sequence[Term]:
    if options.type == "I":
        return terms[: terms.index(term)]
    others = [other for other in terms if other is not term]
    if options.type == "unadjusted" and len(term.variables) == 1 and term.factors:
        # Williams and Lindem: a main effect is adjusted for the covariates, but for no other factor.
        return [other for other in others if not other.factors]
    if or_default("containment", options.containment, "r") == "sas":
        return [other for other in others if not other.contains(term)]
    return [other for other in others if not other.labels > term.labels]


def _error_terms(fit: Fit, options: AnovaOptions) -> dict[str, str]:
    def label(text: str) -> str:
        return fit.design.term(text, "error_terms").label

    errors = {label(effect): label(error) for effect, error in options.error_terms.items()}
    if any(effect == error for effect, error in errors.items()):
        raise InputError("invalid_request", "A term can't be its own error term. Name another.", option="error_terms")
    if errors and (not fit.error_sum_sq or options.cluster or options.covariance not in (None, "classical")):
        message = "`error_terms` compares mean squares, so it needs a linear model with the classical covariance."
        raise InputError("invalid_request", message, option="error_terms")
    return errors


def _against_term(effect: Hypothesis, error: Hypothesis, fit: Fit) -> FTest:
    statistic = ratio(ratio(effect.sum_sq, effect.df), ratio(error.sum_sq, error.df))
    if fit.error_sum_sq and error.sum_sq <= 1e-24 * (fit.error_sum_sq[0] + effect.sum_sq):
        warn("empty_error_term", "An error term has no variation, so the test against it is undefined.")
        statistic = np.nan
    return FTest(effect.df, error.df, statistic, float(f_p_values(statistic, effect.df, error.df)))


def _remark_on(fit: Fit, options: AnovaOptions, hypotheses: Mapping[str, Hypothesis]) -> None:
    terms = fit.design.terms
    if options.containment and options.type in ("I", "III"):
        raise InputError("invalid_request", "`containment` is for type II. Leave it out.", option="containment")
    if not terms:
        warn("no_predictors", "The model has no terms to test.")
    if untestable := [label for label, hypothesis in hypotheses.items() if not hypothesis.df]:
        warn("aliased", f"The other terms leave nothing to test for {listed(untestable)}: its df are zero.")
    for term in terms:
        warn_of_empty_cells(fit.outline, term)
        warn_if_tested_at_zero(term, terms if options.type == "III" else _adjusted_for(terms, term, options))
