"""The likelihood-ratio test of a mixed model against one with a simpler covariance."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from service.numerics.errors import InputError
from service.numerics.formula.terms import Formula
from service.numerics.inference.hypotheses import FTest
from service.numerics.inference.joint_tests import chi_squared_as_f
from service.numerics.inference.nested import reduced_model_hypothesis
from service.numerics.models.mixed.estimation import Estimated, estimate_covariance
from service.numerics.models.mixed.layout import Layout, lay_out, remark_on_order
from service.numerics.models.mixed.model import MixedFit, refuse_reml_comparison
from service.numerics.models.mixed.nesting import ranks_within
from service.numerics.models.mixed.peaks import SAME_DEVIANCE
from service.numerics.models.mixed.structures import is_special_case
from service.numerics.notices import collect, warn


def changes_covariance(fit: MixedFit, reduced: Formula) -> bool:
    full, small = ({(t.group_labels, t.effects) for t in formula.random} for formula in (fit.frame.formula, reduced))
    return full != small


def compare_covariances(fit: MixedFit, reduced: Formula, structure: str | None, option: str) -> FTest:
    """The fixed part may shrink too, under ML."""
    full, frame = fit.estimated, fit.frame
    structure = structure or full.structure
    if not is_special_case(structure, full.structure):
        message = f"{structure} is not a special case of {full.structure}, so no likelihood-ratio test compares them."
        raise InputError("invalid_request", f"{message} Compare the `aic` of their fits.", option=option)
    fixed_df = reduced_model_hypothesis(fit, reduced, option).df
    if fixed_df and full.restricted:
        refuse_reml_comparison(option)
    if not fixed_df:  # the restricted likelihood depends on how the same fixed part is coded
        reduced = replace(frame.formula, random=reduced.random)

    repeated = full.layout.visits.spec if full.layout.visits and structure != "independent" else None
    with _about_reduced_model(option):
        layout = lay_out(reduced, frame.sample, frame.spec, repeated)
    if layout.ordinary.frame.sample.counts != frame.sample.counts:
        message = f"{reduced} has missing values in rows that the full model uses. Leave them out with `where`."
        raise InputError("invalid_data", message, option=option)
    on_boundary = _lacks_a_variance(full, layout, structure, option)
    with _about_reduced_model(option):
        small = estimate_covariance(layout, [structure], full.restricted)
    if layout.visits:
        remark_on_order(layout.visits, structure)
    df = fixed_df + full.covariance.size - small.covariance.size
    if df < 1:
        message = f"{option} leaves nothing to test: the reduced model has as many parameters as the full one."
        raise InputError("not_estimable", message, option=option)
    if on_boundary:
        message = "A variance of zero lies on the boundary, so the chi-squared p-value is too large."
        warn("boundary_test", f"{message} For one variance alone, it is about twice the true one.")
    return _ratio_test(full, small, df)


def null_model_test(fit: MixedFit) -> FTest:
    """Against independent errors of one variance, as PROC MIXED prints it."""
    full = fit.estimated
    small = estimate_covariance(replace(full.layout, groupings=(), visits=None), ["independent"], full.restricted)
    return _ratio_test(full, small, full.covariance.size - 1)


def _ratio_test(full: Estimated, small: Estimated, df: int) -> FTest:
    gain = 2 * (full.log_likelihood - small.log_likelihood)
    if gain < -SAME_DEVIANCE:
        message = "A simpler covariance has the greater likelihood, so the fit is at a lesser peak."
        warn("local_maximum", f"{message} The test is undefined. Use the simpler one.")
        return chi_squared_as_f(np.nan, df, np.inf)
    return chi_squared_as_f(gain if gain > SAME_DEVIANCE else 0.0, df, np.inf)


@contextmanager
def _about_reduced_model(option: str) -> Iterator[None]:
    try:
        with collect():
            yield
    except InputError as error:
        raise InputError(error.code, f"For the reduced model of {option}: {error.message}", option=option) from None


def _lacks_a_variance(full: Estimated, small: Layout, structure: str, option: str) -> bool:
    """Whether the smaller model lies on the boundary of the full one. One that is not nested in it is refused."""
    groupings = full.layout.groupings
    others = [str(own.term) for own in small.groupings if not any(own.term.is_within(g.term) for g in groupings)]
    ranks = ranks_within(full, small, structure) if others else [own.width for own in small.groupings]
    if ranks is None:
        message = f"The full model has no covariance like that of {' + '.join(others)}, so the models are not nested."
        raise InputError("invalid_request", f"{message} Compare the `aic` of their fits.", option=option)
    return sum(ranks) < sum(grouping.width for grouping in groupings)
