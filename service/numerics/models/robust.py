"""A linear fit with the covariance that the caller asked for, and the digits that it keeps."""

from dataclasses import replace

import numpy as np

from service.numerics.arrays import EPSILON, Floats, as_floats, norm
from service.numerics.errors import InputError
from service.numerics.models.digits import claim_digits, sharpened
from service.numerics.models.fit import FixedDf
from service.numerics.models.least_squares import MOST_DIGITS, digits_of
from service.numerics.models.linear import LinearFit
from service.numerics.models.reduction import extended_rows
from service.numerics.models.sandwich import LEVERAGE_POWERS, NO_VARIANCE, leverage_complements, sandwich_root
from service.numerics.models.spec import ModelSpec
from service.numerics.notices import or_default
from service.numerics.precision import extend, precise

# Above this leverage, 1 - h loses digits. Few rows can have it, since all leverages add up to the rank.
_HIGH_LEVERAGE = 0.9


def covariance_kind(model: ModelSpec) -> str:
    kind = or_default("covariance", model.covariance, "CR1" if model.cluster else "classical")
    if kind.startswith("CR") != (model.cluster is not None):
        message = "CR0 and CR1 go with `cluster`, and the other kinds of `covariance` without it. Change one of them."
        raise InputError("invalid_request", message, option="covariance")
    return kind


def with_covariance(fit: LinearFit, model: ModelSpec) -> LinearFit:
    kind = covariance_kind(model)
    if kind == "classical":
        return fit
    root, df, digits = _sandwich(fit, kind, model.cluster)
    if (sharper := sharpened(fit, digits)) is not fit:
        fit, (root, df, digits) = sharper, _sandwich(sharper, kind, model.cluster)
    claim_digits(digits, "the robust standard errors")
    solution = replace(fit.solution, digits=min(fit.solution.digits, digits))
    root = root if fit.df_residual else fit.covariance_root
    return replace(fit, covariance_root=root, df=FixedDf(df), solution=solution)


def _sandwich(fit: LinearFit, kind: str, cluster: str | None) -> tuple[Floats, int, float]:
    """The root of the covariance, its df, and its reliable digits."""
    sample = fit.frame.sample
    fitted, residuals = fit.cases(sample.used)
    directions, weights = fitted.directions, sample.weights[sample.used]
    complements = _complements(fit, directions, weights)
    root, df = sandwich_root(kind, cluster, sample, directions, residuals, complements)
    if not (fit.solution.residual_norm and root.any()):
        return root, df, MOST_DIGITS

    # Each row's error lies along its own direction, and is set against the standard errors there.
    power = LEVERAGE_POWERS.get(kind, 0) / 2
    errors = fit.residual_errors(directions) * weights * np.sqrt(sample.frequency[sample.used]) / complements**power
    axes, spreads, _ = np.linalg.svd(root, full_matrices=False)
    real = spreads > NO_VARIANCE * spreads[0]
    from_residuals = norm(np.linalg.norm(errors[:, None] * directions @ (axes[:, real] / spreads[real]), axis=1))
    blur = EPSILON * (1.0 if fit.takes_extended(len(sample.used)) else fit.basis.condition)
    from_leverage = blur / complements.min() if power and not fit.basis.extended else 0.0
    return root, df, digits_of(from_residuals + from_leverage + blur * spreads[0] / spreads[real][-1])


@precise
def _complements(fit: LinearFit, directions: Floats, weights: Floats) -> Floats:
    """One less the leverage of each row used."""
    complements = leverage_complements(directions, weights)
    if fit.basis.extended and (high := complements < 1 - _HIGH_LEVERAGE).any():
        exact = fit.basis.directions(extended_rows(fit.frame, np.flatnonzero(fit.frame.sample.used)[high])[0])
        complements[high] = as_floats(1 - extend(weights[high]) * (exact * exact).sum(axis=1))
    return complements
