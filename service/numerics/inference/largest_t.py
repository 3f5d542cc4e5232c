"""The largest of a family of t statistics, where one integral gives it: Tukey's range and Dunnett's product case.

For normal statistics, let r(w) be the chance that any of the family exceeds w over the chance that a given one
does. It is smooth, and lies between 1 and the size of the family. A t statistic is a normal one over s, so its
adjusted p-value is the unadjusted one times the average of r(t s), given that the statistic exceeds t. Tiny
p-values therefore keep their digits. Both integrals use the trapezoid rule, whose error falls exponentially for
such integrands (Trefethen and Weideman, 2014).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from service.numerics.arrays import Floats, as_floats
from service.numerics.inference.distributions import t_critical, t_p_values
from service.numerics.limits import check_time

# Beyond these bounds on w, r is taken as constant: the chances there are within 1e-15 of 1, or below 1e-32.
_LOWEST, _HIGHEST = -8.0, 12.0
_BLOCK = 2_000


@dataclass(frozen=True)
class LargestT:
    size: int
    sides: int  # with 2, the statistics are absolute values
    log_ratio: Callable[[Floats], Floats]  # of r(w)

    def p_values(self, statistics: Floats, df: float) -> Floats:
        ratios = [self._mean_ratio(statistics[at : at + _BLOCK], df) for at in range(0, len(statistics), _BLOCK)]
        single = self.sides * t_p_values(statistics, df, "greater")
        return np.minimum(single * np.clip(np.concatenate(ratios), 1, self.size), 1)

    def critical(self, alpha: float, df: float) -> float:
        from scipy.optimize import brentq

        def excess(t: float) -> float:
            return float(self.p_values(np.array([t]), df)[0] / alpha - 1)

        single, bonferroni = t_critical(alpha / self.sides / np.array([1, self.size]), df).tolist()
        if excess(single) <= 0:
            return float(single)
        return float(bonferroni if excess(bonferroni) >= 0 else brentq(excess, single, bonferroni, xtol=1e-10))

    def _mean_ratio(self, statistics: Floats, df: float) -> Floats:
        check_time("Ask for fewer comparisons.")
        if df > 1e9:
            return np.exp(self.log_ratio(statistics))
        # Given a large t, s is small: the nodes move to where the integrand has its mass.
        t = np.clip(statistics, -1e150, 1e150)[:, None]
        log_s = log_scales(df)[0] - np.log1p(np.maximum(t, 0) ** 2 / df) / 2
        w = t * np.exp(log_s)
        log_weights = _log_density(log_s, df) + special.log_ndtr(-w)
        weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True))
        return as_floats((weights * np.exp(self.log_ratio(w))).sum(axis=1) / weights.sum(axis=1))


def log_scales(df: float) -> tuple[Floats, Floats]:
    """Evenly spaced values of log(s / sigma), and the log of their density, up to a constant."""
    if df > 1e9:
        return np.zeros(1), np.zeros(1)
    spread = 1 / np.sqrt(2 * df)
    log_s = np.arange(-25 / df - 7 * spread, min(8 * spread, 3), min(0.04, spread / 2))
    return log_s, _log_density(log_s, df)


def _log_density(log_s: Floats, df: float) -> Floats:
    return as_floats(df * (log_s - np.expm1(2 * log_s) / 2))


@lru_cache(maxsize=64)
def studentized_range(groups: int, size: int) -> LargestT:
    """`size` differences among `groups` independent means of equal variance (Tukey, 1953)."""

    def tail(w: Floats) -> Floats:
        step = 0.1
        top = np.arange(-8, _HIGHEST + 4, step)
        below_top = special.ndtr(top)
        density = groups * _normal_density(top) * below_top ** (groups - 1)
        far_below = special.ndtr(top - np.sqrt(2) * w[:, None]) / below_top
        return as_floats(-np.expm1((groups - 1) * _log_complement(far_below)) @ density * step)

    return _tabulated(tail, size, sides=2)


def one_factor(loadings: Floats, sides: int) -> LargestT:
    """Correlations that are products of loadings: given the factor, the statistics are independent (Dunnett, 1955)."""
    spread = float(np.sqrt(1 - np.max(loadings**2)))

    def tail(w: Floats) -> Floats:
        step = spread / max(2.0, np.log(len(loadings)))
        half = np.ceil((_HIGHEST + 5) / step)
        factor = np.arange(-half, half + 1) * step
        log_none = np.zeros((len(w), len(factor)))
        for loading, count in zip(*np.unique(loadings.round(12), return_counts=True), strict=True):
            check_time("Ask for fewer comparisons.")
            above = special.ndtr((loading * factor - w[:, None]) / np.sqrt(1 - loading**2))
            log_none += count * _log_complement(above + above[:, ::-1] if sides == 2 else above)
        return as_floats(-np.expm1(log_none) @ _normal_density(factor) * step)

    return _tabulated(tail, len(loadings), sides, bend=min(spread, 0.5))


def _tabulated(tail: Callable[[Floats], Floats], size: int, sides: int, bend: float = 0.5) -> LargestT:
    """A quintic spline through log r. Its nodes are closest within `bend` of zero, where high correlations bend it."""
    from scipy.interpolate import make_interp_spline

    lowest = 0.0 if sides == 2 else _LOWEST
    nodes = np.linspace(np.arcsinh(lowest / bend), np.arcsinh(_HIGHEST / bend), int(60 * np.log(25 / bend)) // sides)
    w = bend * np.sinh(nodes)
    spline = make_interp_spline(nodes, np.log(tail(w) / (sides * special.ndtr(-w))), k=5)
    return LargestT(size, sides, lambda w: spline(np.arcsinh(np.clip(w, lowest, _HIGHEST) / bend)))


def _normal_density(z: Floats) -> Floats:
    return as_floats(np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi))


def _log_complement(chances: Floats) -> Floats:
    return np.log1p(-np.minimum(chances, 1 - 1e-16))
