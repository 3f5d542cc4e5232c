"""A generalized linear model as a Fit. Its Basis is that of the design under the final working weights."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import special

from service.numerics.arrays import Floats, as_floats, ratio
from service.numerics.errors import InputError, listed
from service.numerics.models.digits import claim_digits
from service.numerics.models.fit import Fit, FixedDf
from service.numerics.models.frame import Frame, frame_of
from service.numerics.models.generalized.dispersion import gamma_dispersion, k_information, maximize_with_k
from service.numerics.models.generalized.families import Binomial, Counts, Gamma
from service.numerics.models.generalized.irls import (
    Maximum,
    NoMaximumError,
    Problem,
    inverse_of,
    maximize,
    penalized_peaks,
    weighted_triangle,
)
from service.numerics.models.generalized.likelihood import Likelihood, likelihood_of
from service.numerics.models.generalized.options import describe_family
from service.numerics.models.generalized.separation import escapes, separated_rows, separation_error
from service.numerics.models.linear import LinearFit, design_space
from service.numerics.models.robust import covariance_kind
from service.numerics.models.sandwich import sandwich_root
from service.numerics.models.spec import ModelSpec
from service.numerics.notices import record, warn
from service.numerics.precision import like
from service.numerics.read_only import read_only

_FEW_CLUSTERS = 30
# The least information in any direction, against the most, that leaves no doubt of a finite maximum.
_FIRM = 1e-8
_FEW_ROWS = 100  # with more, the many restricted fits of a profile make no wide search for Firth's peak
_SAME_PEAK = 0.01  # in chi-squared; the likelihood of huge counts or shapes is blurred by nearly as much


@read_only(kw_only=True)
class GeneralizedFit(Fit):
    model: ModelSpec
    problem: Problem
    maximum: Maximum
    to_position: Floats  # from effects to the problem's coordinates
    constant: Floats | None  # the direction of a constant eta, where the model spans one
    scale: float  # the factor on the family's variance: 1 unless it is estimated

    @property
    def n(self) -> int:
        return self.frame.sample.n

    @property
    def df_residual(self) -> int:
        return self.n - self.basis.rank

    @property
    def k(self) -> float:
        distribution = self.maximum.likelihood.distribution
        return distribution.k if isinstance(distribution, Counts) else 0.0

    @property
    def can_be_overdispersed(self) -> bool:
        """Single trials can't: their mean fixes their variance."""
        if self.model.is_binomial:
            return bool((self.maximum.likelihood.trials > 1).any())
        return self.model.family in ("poisson", "quasipoisson")

    @property
    def row_weights(self) -> Floats:
        return self.maximum.point.expected

    @cached_property
    def row_directions(self) -> Floats:
        return self.problem.columns @ self.to_position

    @cached_property
    def deviance(self) -> float:
        return deviance_of(self.maximum)

    @cached_property
    def pearson(self) -> float:
        return _pearson(self.maximum)

    @cached_property
    def log_likelihood(self) -> float | None:
        return None if str(self.model.family).startswith("quasi") else _log_likelihood(self.maximum, self.model)

    def information_criteria(self) -> tuple[float | None, float | None]:
        """AIC and BIC. They count a dispersion that is estimated."""
        if self.log_likelihood is None:
            return None, None
        parameters = self.basis.rank + (self.model.family in ("gamma", "negative_binomial"))
        return 2 * parameters - 2 * self.log_likelihood, math.log(self.n) * parameters - 2 * self.log_likelihood

    @property
    def has_likelihood_ratio(self) -> bool:
        return not self.model.is_robust

    def likelihood_ratio(self, directions: Floats, departures: Floats) -> float:
        restricted = self.restricted(directions, departures)
        return self.gain_over(restricted) if restricted else np.nan

    def gain_over(self, smaller: Maximum) -> float:
        """Twice the log likelihood ratio; where the scale is estimated by moments, the fall in scaled deviance."""
        gain = self.loss_of(smaller) - self.loss_of(self.maximum)
        if gain < -self.problem.likelihood.rounding - _SAME_PEAK * self.loss_scale:
            message = "A restricted model has the greater likelihood, so the fit is at a lesser peak"
            warn("local_maximum", f"{message}. Look for extreme values, or drop terms.")
        return ratio(0.0 if gain < self.problem.likelihood.rounding else gain, self.loss_scale)

    def loss_of(self, found: Maximum) -> float:
        """Deviances at different dispersions can't be compared, so there it is -2 log likelihood."""
        varies = self.model.family == "negative_binomial" or self.model.dispersion == "ml"
        return -2 * _log_likelihood(found, self.model) if varies else found.loss

    @property
    def loss_scale(self) -> float:
        return 1.0 if self.model.dispersion == "ml" else self.scale

    def restricted(self, directions: Floats, departures: Floats, hold_k: bool = False) -> Maximum | None:
        """The best fit whose effects lie `departures` below these along the orthonormal `directions`, if it has one."""
        if not len(directions):
            return self.maximum
        origin = self.maximum.position - self.to_position @ (departures @ directions)
        free = np.linalg.qr(self.to_position @ np.linalg.svd(directions)[2][len(directions) :].T)[0]
        problem = replace(self.problem, likelihood=self.maximum.likelihood).within(origin, free)
        peaks = []
        for start in (np.zeros(free.shape[1]), None):
            try:
                found = maximize(problem, start) if hold_k else _maximize(problem, self.model, start)
            except NoMaximumError:
                continue
            peaks += [] if _on_boundary(found) else [found]
            if peaks and not self.model.firth:  # only a penalized likelihood can have a second peak
                break
        return min(peaks, key=lambda peak: peak.loss, default=None)


def fit_generalized(frame: Frame, model: ModelSpec) -> GeneralizedFit:
    """`model` has been through `settle_family`."""
    kind = covariance_kind(model)
    likelihood, space = likelihood_of(frame, model), design_space(frame)
    if not space.basis.rank:
        message = "Every column of the model is zero in the rows used, so there is nothing to fit. Change the model."
        raise InputError("invalid_data", message, option="formula")
    columns = _orthonormal_rows(space)
    problem = Problem(likelihood, columns, frame.offset[frame.sample.used], columns if model.firth else None)
    found, triangle = _finite_maximum(problem, frame, model)

    basis = space.basis
    to_position, effects, spanned = inverse_of(triangle), triangle @ found.position, space.solution.constant
    df_residual = frame.sample.n - basis.rank
    scale = _scale(found, model, df_residual)
    df = df_residual if model.has_scale and model.dispersion != "ml" else np.inf
    fit = GeneralizedFit(
        design=frame.design,
        basis=basis.reweighted(triangle, to_position),
        effects=like(basis.shifts, effects),
        covariance_root=math.sqrt(scale) * np.eye(basis.rank),
        df=FixedDf(df),
        link=likelihood.link,
        family=describe_family(str(model.family), likelihood.link.name, frame.event, df, model.firth),
        source=frame,
        model=model,
        problem=problem,
        maximum=found,
        to_position=to_position,
        constant=None if spanned is None else triangle @ as_floats(spanned),
        scale=scale,
    )
    record("iterations", found.steps)
    claim_digits(space.solution.digits, "the model's columns, and so in the results")
    if model.family == "negative_binomial" and not fit.k:
        warn("no_overdispersion", "The counts vary no more than Poisson counts: k is 0, and the fit is Poisson's.")
    if kind != "classical":
        return _with_sandwich(fit, kind)
    _warn_of_overdispersion(fit)
    if model.information == "observed":
        return replace(fit, covariance_root=math.sqrt(scale) * np.linalg.cholesky(observed_covariance(fit)[0]))
    return fit


def _warn_of_overdispersion(fit: GeneralizedFit) -> None:
    if fit.model.has_scale or not fit.can_be_overdispersed:
        return
    excess = ratio(fit.pearson, fit.df_residual)
    if excess > 1.2 and special.chdtrc(fit.df_residual, fit.pearson) < 0.01:
        message = f"The rows vary {excess:.3g} times as much as the family allows, so standard errors are too small."
        warn("overdispersion", f"{message} Use a quasi family, negative_binomial, or a robust `covariance`.")


def observed_covariance(fit: GeneralizedFit) -> tuple[Floats, float]:
    """From the observed information of all parameters: the effects' covariance at scale 1, and the variance of k."""
    rows = fit.row_directions
    information = (rows.T * fit.maximum.point.observed) @ rows
    if not fit.k:
        return as_floats(np.linalg.inv(information)), np.nan
    of_k, between = k_information(fit.maximum, fit.k)
    shared = between @ rows
    covariance = as_floats(np.linalg.inv(information - np.outer(shared, shared) / of_k))
    return covariance, float(1 / of_k + shared @ covariance @ shared / of_k**2)


def deviance_of(found: Maximum) -> float:
    return found.point.deviance if found.point.deviance > found.likelihood.rounding else 0.0


def _orthonormal_rows(space: LinearFit) -> Floats:
    used = space.frame.sample.used
    if space.needs_extended_rows:
        return space.at_rows(used).directions
    basis, matrix = space.basis.in_doubles(), space.frame.matrix(slice(None) if used.all() else used)
    if not basis.trusts_inverse:
        return np.asfortranarray(basis.directions(matrix))
    matrix -= basis.shifts
    return as_floats((basis.parts.inverse.T @ matrix.T).T)


def _maximize(problem: Problem, model: ModelSpec, start: Floats | None = None) -> Maximum:
    if model.firth and start is None and len(problem.offset) <= _FEW_ROWS:
        return penalized_peaks(problem)[0]
    return (maximize_with_k if model.family == "negative_binomial" else maximize)(problem, start)


def _on_boundary(found: Maximum) -> bool:
    return found.likelihood.is_log_binomial and bool(found.point.eta.max() > -1e-9)


def _finite_maximum(problem: Problem, frame: Frame, model: ModelSpec) -> tuple[Maximum, Floats]:
    """With the triangle of the weighted columns.

    A zero score with firm information proves that a concave likelihood has its maximum there. Only without that
    proof is the linear program needed.
    """
    likelihood, answer = problem.likelihood, None
    try:
        found, *lower = penalized_peaks(problem) if model.firth else [_maximize(problem, model)]
        if lower:
            message = "Firth's penalized likelihood has several peaks, and this is the highest found. Other programs"
            warn("several_peaks", f"{message} may give another, and limits are rough. Look for extreme predictors.")
        if not _on_boundary(found):
            answer = found, weighted_triangle(problem.columns, found.point.expected)
            spreads = np.linalg.svd(answer[1], compute_uv=False)
            if model.firth or (spreads[-1] / spreads[0]) ** 2 > _FIRM:
                return answer
    except NoMaximumError:
        pass
    ways = escapes(likelihood)

    def separates(labels: Sequence[str]) -> bool:
        if not (labels or frame.formula.intercept):
            return False
        space = design_space(frame_of(frame.formula.keeping(labels), frame.sample, frame.spec))
        return bool(separated_rows(_orthonormal_rows(space), ways).any())

    if not model.firth and (separated := separated_rows(problem.columns, ways)).any():
        raise separation_error(frame, likelihood, separated, separates)
    if answer and np.isfinite(inverse_of(answer[1])).all():
        return answer
    if likelihood.is_log_binomial:
        message = (
            "With the log link the likelihood has no single maximum at which every probability is below 1, so tests "
            "and intervals would not hold. For risk ratios, use `family` poisson with `covariance` HC0."
        )
        raise InputError("not_converged", message, option="link")
    terms = listed(term.label for term in frame.design.terms) or "the offset"
    message = f"The iterations did not reach a maximum of the likelihood. Look for extreme values in {terms}"
    raise InputError("not_converged", f"{message}, or try another link.")


def _pearson(found: Maximum) -> float:
    point = found.point
    return float(found.likelihood.weights @ (point.residual**2 / point.variance)) if deviance_of(found) else 0.0


def _scale(found: Maximum, model: ModelSpec, df_residual: int) -> float:
    if not df_residual and (model.has_scale or model.is_robust):
        message = "The model has as many independent columns as observations, so no dispersion is left to estimate."
        warn("zero_residual_df", f"{message} Standard errors and tests are undefined. Drop terms or add rows.")
        return np.nan
    if not deviance_of(found) and (model.has_scale or model.is_robust):
        warn("perfect_fit", "The model fits every row to within rounding, so tests and the likelihood are undefined.")
        return 0.0
    if not model.has_scale:
        return 1.0
    if model.dispersion == "ml":
        return gamma_dispersion(found.likelihood, found.point.deviance)
    return (found.point.deviance if model.dispersion == "deviance" else _pearson(found)) / df_residual


def _log_likelihood(found: Maximum, model: ModelSpec) -> float:
    likelihood: Likelihood = found.likelihood
    y, weights, deviance = likelihood.y, likelihood.weights, deviance_of(found)
    if isinstance(likelihood.distribution, Counts):
        return float(weights @ likelihood.distribution.saturated(y)) - deviance / 2
    if isinstance(likelihood.distribution, Binomial):
        saturated = (weights / likelihood.trials) @ Binomial().saturated(y, likelihood.trials) if model.trials else 0
        return float(saturated) - deviance / 2
    if not deviance:
        return np.nan
    if model.dispersion == "ml":
        scale, frequency = gamma_dispersion(likelihood, deviance), likelihood.frequency
        return float(frequency @ Gamma().saturated(y, weights / frequency / scale)) - deviance / scale / 2
    # As R's logLik() does, at the mean deviance.
    return float(weights @ Gamma().saturated(y, weights.sum() / deviance) - weights.sum() / 2)


def _with_sandwich(fit: GeneralizedFit, kind: str) -> GeneralizedFit:
    """The sandwich of the last weighted regression, whose residuals are the working ones."""
    sample, point = working_frame(fit).sample, fit.maximum.point
    root, df = sandwich_root(kind, fit.model.cluster, sample, fit.row_directions, point.score / point.expected)
    if fit.model.has_scale:
        fit = replace(fit, df=FixedDf(df))
    elif fit.model.cluster and df + 1 < _FEW_CLUSTERS:
        warn("few_clusters", f"With {df + 1} clusters, normal tests and intervals overstate the evidence.")
    return replace(fit, covariance_root=root if fit.scale > 0 else fit.covariance_root)


def working_frame(fit: GeneralizedFit) -> Frame:
    """The frame of the last weighted regression: the working response, with the working weights."""
    frame, point = fit.frame, fit.maximum.point
    used = frame.sample.used
    weights, response = np.ones((2, len(used)))
    weights[used], response[used] = point.expected / frame.sample.frequency[used], point.eta
    response[used] += point.score / point.expected
    sample = replace(frame.sample, weights=weights)
    return replace(frame, sample=sample, spec=replace(frame.spec, weights="working weights"), response=response)
