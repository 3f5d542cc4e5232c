"""Whether the covariates of an analysis of covariance have the same slopes at all levels of its factors."""

from dataclasses import replace

from service.numerics.formula.terms import Formula
from service.numerics.inference.hypotheses import FTest, no_effect_along, wald_test
from service.numerics.inference.term_space import TermSpace
from service.numerics.limits import check_size
from service.numerics.models.frame import Frame, frame_of
from service.numerics.models.linear import LinearFit, fit_linear
from service.numerics.models.robust import with_covariance
from service.numerics.models.spec import ModelSpec
from service.numerics.notices import collect, warn


def equal_slopes_tests(fit: LinearFit) -> list[tuple[str | None, FTest]]:
    """All products of factors with covariates together and, if there are several, each by type II under its label."""
    frame = fit.frame
    with collect():
        separate = fit_linear(frame_of(_with_separate_slopes(frame), frame.sample, frame.spec))
        if isinstance(frame.spec, ModelSpec):
            separate = with_covariance(separate, frame.spec)
    terms, space = separate.design.terms, TermSpace(separate)
    products = [term for term in terms if term.factors and term.covariates]
    tested = [(None, space.added(products, [term for term in terms if term not in products]))]
    each = [
        (product.label, space.added([product], [term for term in terms if not term.labels >= product.labels]))
        for product in (products if len(products) > 1 else [])
    ]
    tests = [(label, wald_test(separate, no_effect_along(separate, along))) for label, along in [*tested, *each]]
    if not all(test.df for _, test in tests):
        message = "A covariate varies too little within the groups to give them separate slopes"
        warn("slopes_not_testable", f"{message}, so a test of equal slopes is undefined.")
    if not separate.sse:
        warn("slopes_not_testable", "Separate slopes fit every row, so no error is left to test them against.")
    return tests


def _with_separate_slopes(frame: Frame) -> Formula:
    """The model, and the factors of each of its terms crossed with the covariates of each."""
    terms = frame.design.terms
    factors = dict.fromkeys(term.factors for term in terms if term.factors)
    covariates = dict.fromkeys(term.covariates for term in terms if term.covariates)
    check_size("design_columns", len(factors) * len(covariates), "terms to test equal slopes", "Use fewer terms.")
    wanted = [*(term.labels for term in terms), *covariates, *(f | c for f in factors for c in covariates)]
    variables = frame.formula.variables
    products = (tuple(node for node in variables if str(node) in labels) for labels in dict.fromkeys(wanted))
    return replace(frame.formula, terms=tuple(sorted(products, key=len)))
