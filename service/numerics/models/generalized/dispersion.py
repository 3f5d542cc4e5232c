"""Dispersions by maximum likelihood: the negative binomial's k (Lawless, 1987), and the gamma's."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import special

from service.numerics.arrays import Floats, as_floats
from service.numerics.models.generalized.families import Counts
from service.numerics.models.generalized.irls import Maximum, NoMaximumError, Problem, maximize
from service.numerics.models.generalized.likelihood import Likelihood

_MOST_ROUNDS, _MOST_DOUBLINGS = 200, 70
# The search for other peaks starts where k adds this share to the largest variance.
_FIRST_SHARE = 0.05
# Where k adds less than this share to every variance, rounding hides it.
_NEGLIGIBLE = 1e-6


def maximize_with_k(problem: Problem, start: Floats | None = None) -> Maximum:
    """The highest peak. A Poisson fit bends to a few large counts, which can hide a better fit with a larger k."""
    poisson = maximize(problem, start)
    try:
        best = _climb(problem, poisson)
    except NoMaximumError:  # one large count can drive the other means to nearly nothing
        best = _climb(problem, _with_k(problem, 1.0, None))
    k, last, rising = max(_k_of(best), _FIRST_SHARE / max(best.likelihood.y.max(), 1)), best, False
    for _ in range(_MOST_DOUBLINGS):
        k *= 2
        trial = last
        with suppress(NoMaximumError):
            trial = _with_k(problem, k, last.position)
        was_rising, rising = rising, _height(trial) > _height(last)
        if was_rising and not rising:
            best = max(best, _climb(problem, last), key=_height)
        last = trial
        # No means do better than the counts themselves, and that bound falls as k grows.
        if not rising and best.likelihood.weights @ Counts(k).saturated(best.likelihood.y) < _height(best):
            break
    return best


def _climb(problem: Problem, found: Maximum) -> Maximum:
    """The coefficients and k in turn. They are orthogonal, so few rounds are needed."""
    steps = found.steps
    for _ in range(_MOST_ROUNDS):
        before, found = found, _with_k(problem, _best_k(found.likelihood, found.point.mean), found.position)
        steps += found.steps
        if np.abs(found.point.eta - before.point.eta).max() < 1e-10:
            return replace(found, steps=steps)
    raise NoMaximumError


def _with_k(problem: Problem, k: float, start: Floats | None) -> Maximum:
    return maximize(replace(problem, likelihood=replace(problem.likelihood, distribution=Counts(k))), start)


def _k_of(found: Maximum) -> float:
    assert isinstance(found.likelihood.distribution, Counts)
    return found.likelihood.distribution.k


def _height(found: Maximum) -> float:
    return float(found.likelihood.weights @ Counts(_k_of(found)).saturated(found.likelihood.y)) - found.loss / 2


def k_information(found: Maximum, k: float) -> tuple[float, Floats]:
    """The observed information of k, and for each row that between k and its eta."""
    y, weights, mean, theta = found.likelihood.y, found.likelihood.weights, found.point.mean, 1 / k
    trigammas = special.polygamma(1, theta) - special.polygamma(1, y + theta)
    of_theta = trigammas - mean / (theta * (theta + mean)) + (mean - y) / (theta + mean) ** 2
    return float(weights @ of_theta) * theta**4, weights * mean * (y - mean) / (1 + k * mean) ** 2


def gamma_dispersion(likelihood: Likelihood, deviance: float) -> float:
    """A row's shape is its prior weight over the dispersion."""
    prior = likelihood.weights / likelihood.frequency

    def excess(dispersion: float) -> float:
        shapes = prior / dispersion
        gaps = np.where(shapes < 1e4, np.log(shapes) - special.digamma(shapes), (1 + 1 / (6 * shapes)) / (2 * shapes))
        return deviance / 2 - float(likelihood.weights @ gaps)

    return _root(excess, deviance / likelihood.frequency.sum(), least=0.0)


@np.errstate(all="ignore")
def _best_k(likelihood: Likelihood, mean: Floats) -> float:
    y, weights = likelihood.y, likelihood.weights

    def score(k: float) -> float:
        theta = 1 / k
        digammas = _digamma_less_log(y + theta) - _digamma_less_log(as_floats(theta))
        relative = (y - mean) / (mean + theta)
        logs = np.where(relative > -0.5, np.log1p(relative), np.log((y + theta) / (mean + theta)))
        return -float(weights @ (digammas + logs - relative))

    moment = float(weights @ ((y - mean) ** 2 - y) / (weights @ mean**2))
    least = _NEGLIGIBLE / mean.max()
    if isinstance(likelihood.distribution, Counts) and likelihood.distribution.k:
        return _root(score, likelihood.distribution.k, least)  # uphill from here, so as to stay on this peak
    if moment > least:
        return _root(score, moment, least)
    # The likelihood falls as k leaves zero, but rows with small means may yet give it a higher peak further on.
    peak = _root(score, 1.0, least)
    rest = 1 - mean

    def height(counts: Counts) -> float:
        return float(weights @ (counts.saturated(y) - counts.deviance(y, mean, rest) / 2))

    return peak if peak and height(Counts(peak)) > height(Counts()) else 0.0


def _digamma_less_log(x: Floats) -> Floats:
    series = -1 / (2 * x) - 1 / (12 * x**2) + 1 / (120 * x**4) - 1 / (252 * x**6)
    return np.where(x < 100, special.digamma(x) - np.log(x), series)


def _root(falling: Callable[[float], float], guess: float, least: float) -> float:
    """Where a function of a positive number falls through zero; 0 if that is below `least`."""
    from scipy.optimize import brentq

    low = high = guess
    while falling(low) < 0:
        low, high = low / 4, low
        if low <= least:
            return 0.0
    while falling(high) > 0:
        low, high = high, high * 4
        if math.isinf(high):
            raise NoMaximumError
    if not falling(low) >= 0 >= falling(high):
        raise NoMaximumError
    return low if low == high else float(brentq(falling, low, high, xtol=1e-14 * low, disp=False))
