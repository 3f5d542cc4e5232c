"""The highest of the likelihood's peaks.

There can be several at any size of data. If a covariate's slope between groups is far from its slope within them,
one peak has a small G and the first slope, and another a large G and the second.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from service.numerics.arrays import Floats, as_floats
from service.numerics.models.mixed.likelihood import Likelihood, Point
from service.numerics.models.mixed.optimum import NotConverged, Optimum, minimize

# Deviances that differ by less than this are those of the same fit.
SAME_DEVIANCE = 1e-6
_SMALL = 20_000  # cells in all the blocks' covariance matrices
_FEW_ROWS = 500
_SCAN_POINTS = 13


def highest_peak(likelihood: Likelihood, starts: Sequence[Floats]) -> Optimum:
    best = _from_starts(likelihood, starts)
    for start in [*_scanned_starts(best.point, starts[0]), *_other_shapes(best, starts[0])]:
        with suppress(NotConverged):
            best = _higher(best, minimize(likelihood, start))
    return best


def _from_starts(likelihood: Likelihood, starts: Sequence[Floats]) -> Optimum:
    """If the first search fails, a peak from another start counts only if it lies above where that one ended."""
    best, failure = None, None
    for start in starts:
        try:
            peak = minimize(likelihood, start)
            best = _higher(best, peak) if best else peak
        except NotConverged as error:
            failure = error if start is starts[0] else failure
    if failure and not (best and best.point.deviance < failure.deviance + SAME_DEVIANCE):
        raise failure
    assert best
    return best


def _higher(best: Optimum, other: Optimum) -> Optimum:
    return other if other.point.deviance < best.point.deviance - SAME_DEVIANCE else best


def _scanned_starts(peak: Point, start: Floats) -> Iterator[Floats]:
    """Each G in turn, from next to nothing to far above the variance of the data; and the dips away from the peak."""
    likelihood, covariance = peak.likelihood, peak.likelihood.covariance
    error = float(np.diag(covariance.matrices(peak.theta)[-1]).mean())
    least_error = min(error, float(np.diag(covariance.matrices(start)[-1]).mean()))
    sizes = np.geomspace(0.003 * error, 300 * error / least_error, _SCAN_POINTS)
    for structure, span in zip(covariance.random, covariance.spans, strict=False):
        variances = np.diag(structure.matrix(peak.theta[span]))
        shares = variances / (variances.sum() or 1.0) + 0.02
        thetas = np.tile(peak.theta, (len(sizes), 1))
        thetas[:, span] = np.outer(sizes, structure.nearest(np.diag(shares / shares.sum())))
        deviances, rescaled = zip(*(_at_best_scale(likelihood, theta) for theta in thetas), strict=True)
        beside = np.pad(deviances, 1, constant_values=np.inf)
        own = np.searchsorted(sizes, variances.sum())
        for place, deviance in enumerate(deviances):
            is_dip = deviance < beside[place] and deviance <= beside[place + 2]
            if is_dip and (place not in (own - 1, own) or deviance < peak.deviance - SAME_DEVIANCE):
                yield rescaled[place] + (rescaled[place] == 0) * 0.01 * start  # a search can't leave zero


def _at_best_scale(likelihood: Likelihood, theta: Floats) -> tuple[float, Floats]:
    """The deviance and the parameters, after V is multiplied by the number that suits the residuals."""
    if not (point := likelihood.at(theta)):
        return np.inf, theta
    df = likelihood.n - likelihood.restricted * (len(point.triangle) - 1)
    scale = float(point.triangle[-1, -1]) ** 2 / df
    kinds = [parameter.kind for part in likelihood.covariance.parts for parameter in part.parameters]
    factors = as_floats([1.0 if kind == "correlation" else scale for kind in kinds])
    return point.deviance + df * (math.log(scale) + 1 - scale), theta * factors


def _other_shapes(best: Optimum, start: Floats) -> Iterator[Floats]:
    """With few groups, several variances can share the variation in more than one way."""
    covariance = best.point.likelihood.covariance
    kinds = [parameter.kind for part in covariance.random for parameter in part.parameters]
    variances = [place for place, kind in enumerate(kinds) if kind == "variance"]
    if sum(part.whitener.size for part in best.point.whitened) >= _SMALL:
        return
    places = np.arange(len(start))
    if sum(best.ranks) < len(variances):
        yield from (start * np.where(places < len(kinds), factor, 1) for factor in (0.01, 30))
    for place in variances if len(variances) > 1 and best.point.likelihood.n < _FEW_ROWS else ():
        yield start * np.where(places == place, 10, np.where(places < len(kinds), 0.01, 1))
