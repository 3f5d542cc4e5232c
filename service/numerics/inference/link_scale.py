"""From the scale of the link to ratios, and to the scale of the response."""

import numpy as np

from service.numerics.arrays import Floats, norm, norms
from service.numerics.models.fit import Fit
from service.numerics.models.generalized.fit import GeneralizedFit
from service.numerics.models.links import INVERSE, LOG
from service.numerics.notices import warn


@np.errstate(over="ignore")  # the answer reports an infinite value
def ratios(fit: Fit, matrix: Floats, estimate: Floats, lower: Floats, upper: Floats) -> list[dict[str, float]]:
    """For each row of `matrix`, the fields of its ratio. One that holds the baseline level has none."""
    if not (fit.family and fit.family.ratio):
        return [{} for _ in matrix]
    baseline = _baseline(fit)
    is_contrast = np.abs(matrix @ baseline) <= 1e-7 * np.abs(matrix) @ np.abs(baseline)
    rows = zip(np.exp([estimate, lower, upper]).T.tolist(), is_contrast, strict=True)
    return [dict(zip(("ratio", "ratio_lower", "ratio_upper"), row, strict=True)) if has else {} for row, has in rows]


def _baseline(fit: Fit) -> Floats:
    """What each coefficient gains when the linear predictor rises by one in every row; zeros if it can't."""
    design, gains = fit.design, np.zeros(fit.design.width)
    cells = (design.columns[term.label] for term in design.terms if term.in_full == term.labels)
    if columns := slice(0, 1) if design.has_intercept_column else next(cells, None):
        gains[columns] = 1
    elif isinstance(fit, GeneralizedFit) and fit.constant is not None:  # as with an indicator of each group
        directions = fit.coefficients().directions
        gains = directions @ fit.constant
        gains[np.abs(gains) < 1e-9 * norms(directions, axis=1) * norm(fit.constant)] = 0
    return gains


@np.errstate(all="ignore")
def on_response_scale(
    fit: Fit, estimate: Floats, std_error: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The limits are those of the link's scale, carried over. The standard error is the delta method's."""
    link = fit.link
    mean, low, high = (link.mean(eta) for eta in (estimate, lower, upper))
    if link is INVERSE:
        low, high = high, low
    warn_outside_range(fit, np.fmin(estimate, lower), np.fmax(mean, high))
    return mean, np.where(np.isnan(mean), np.nan, np.abs(link.slope(estimate)) * std_error), low, high


def warn_outside_range(fit: Fit, etas: Floats, means: Floats) -> None:
    if fit.link is INVERSE and (etas <= 0).any():
        warn("outside_range", "The inverse link has no mean at or below zero, so an estimate or a limit is null.")
    elif fit.link is LOG and fit.family and fit.family.ratio == "risk_ratio" and (means > 1).any():
        warn("outside_range", "The log link gives a probability, or a limit of one, above 1.")


def warn_of_wald_with_firth(fit: Fit) -> None:
    if fit.family and fit.family.firth:
        message = "The limits and tests of single estimates here are Wald's, which are rough under separation."
        warn("wald_with_firth", f"{message} /fit and /anova follow the penalized likelihood.")
