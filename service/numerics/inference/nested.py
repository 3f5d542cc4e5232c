"""The hypothesis that a smaller model, nested in the fitted one, is enough."""

from dataclasses import replace

import numpy as np

from service.numerics.arrays import as_floats, norm, norms
from service.numerics.decomposition import ARITHMETIC_NOISE, project
from service.numerics.errors import InputError
from service.numerics.formula.terms import Formula
from service.numerics.inference.hypotheses import Hypothesis, no_effect_along
from service.numerics.inference.term_space import TermSpace
from service.numerics.models.fit import Fit
from service.numerics.models.frame import frame_of
from service.numerics.models.linear import LinearFit, design_space, fit_linear
from service.numerics.notices import collect

# The sine of an angle between the models' spaces that rounding could explain.
_NESTED = 1e-7


def reduced_model_hypothesis(fit: Fit, reduced: Formula, option: str) -> Hypothesis:
    full = fit.outline.formula
    if reduced.response != full.response:
        message = f"The reduced model must have the same response, {full.response}."
        raise InputError("invalid_request", message, option=option)
    wanted = [frozenset(map(str, term)) for term in reduced.terms]
    kept = [term for term in fit.design.terms if term.labels in wanted]
    if len(kept) == len(wanted) and reduced.offsets == full.offsets and reduced.intercept == full.intercept:
        dropped = [term for term in fit.design.terms if term not in kept]
        return no_effect_along(fit, TermSpace(fit).added(dropped, kept))
    return _by_projection(fit, reduced, option)


def _by_projection(fit: Fit, reduced: Formula, option: str) -> Hypothesis:
    """For a model in other terms, such as a common slope, a known slope, or a straight line in place of a factor."""
    frame, sample = fit.frame, fit.frame.sample
    is_fixed = not (reduced.terms or reduced.intercept)  # nothing is left to estimate, as on the line of identity
    with collect():
        of_small = frame_of(replace(reduced, intercept=True) if is_fixed else reduced, sample, frame.spec)
        small = (fit_linear if isinstance(fit, LinearFit) else design_space)(of_small)
    if small.frame.sample.counts != sample.counts:
        message = f"{reduced} has missing values in rows that the full model uses. Leave them out with `where`."
        raise InputError("invalid_data", message, option=option)

    # Both models' rows in their own orthonormal coordinates: the comparison is free of units and origins.
    weights = np.sqrt(fit.row_weights)
    outer, inner = (weights[:, None] * model.at_rows(sample.used).directions for model in (fit, small))
    inner = inner[:, :0] if is_fixed else inner / norms(inner, axis=0)
    inside, outside = project(outer.T, inner)
    shift = weights * (small.frame.offset - frame.offset)[sample.used]
    own_shift = shift - inner @ np.linalg.lstsq(inner, shift)[0]  # the reduced model absorbs the rest
    target, beyond = project(outer.T, own_shift)
    yardstick = norm(own_shift) + ARITHMETIC_NOISE / _NESTED * norm(shift)
    if (miss := max(norms(outside, axis=0).max(initial=0), norm(beyond) / (yardstick or 1))) > _NESTED:
        message = f"{reduced} is not nested in {frame.formula}. Every fit of it must be possible in the full model."
        if miss < min(10 ** (2 - min(design_space(frame).solution.digits, small.solution.digits)), 0.01):
            cause = f"Too few digits are reliable to tell whether {reduced} is nested in {frame.formula}."
            message = f"{cause} Centre columns that lie far from zero before you send them."
        raise InputError("invalid_request", message, option=option)
    directions = np.linalg.svd(inside)[0][:, inside.shape[1] :].T
    if isinstance(fit, LinearFit):  # the reduced model's residuals are free of any large effect that both models share
        residuals = as_floats(small.response_at(sample.used)) if is_fixed else small.cases(sample.used)[1]
        return Hypothesis(directions, directions @ (outer.T @ (weights * residuals)))
    return Hypothesis(directions, directions @ (as_floats(fit.effects) - target))
