"""The largest of a family of t statistics with any correlations.

Comparisons with a control have nearly the correlations of one common factor, for which largest_t.py is exact. What
is left is integrated by separation of variables (Genz, 1992) on Sobol points, with the factor as the first variable
and the exact case as a control variate. Small tail areas come from importance sampling instead, which keeps their
relative accuracy (Owen, Maximov and Chertkov, 2019). Each of these integrals serves one t, so where they converge
slowly, as for visits or for all pairs of means, spherical.py takes over.
"""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial

import numpy as np
from scipy import special

from service.numerics.arrays import Floats, as_floats, norms
from service.numerics.errors import InputError
from service.numerics.inference.distributions import t_critical, t_p_values
from service.numerics.inference.largest_t import LargestT, one_factor
from service.numerics.inference.sampling import (
    ACCURACY,
    MOST_WORK,
    REMEDY,
    SCRAMBLINGS,
    Attempt,
    attempt_from,
    race,
    scrambled_points,
)
from service.numerics.inference.spherical import Spherical
from service.numerics.limits import check_size, check_time, variable_for
from service.numerics.notices import warn

MOST_COMPARISONS = 200
_FIRST_POINTS, _MOST_POINTS, _BLOCK = 2**9, 2**17, 2**11  # for each scrambling
_WORK_OF_EACH = 120  # statistic, at one point
_SMALL_TAIL = 1e-3
_HIGHEST_LOADING = 0.999


def largest_t(roots: Floats, sides: int, groups: int = 0) -> "LargestT | MultivariateT":
    """`roots` times its transpose is the covariance of the estimates, which may be the differences among `groups`."""
    units = roots / norms(roots, axis=1)[:, None]
    check_size("design_columns", len(units), "comparisons in one family", REMEDY)
    correlation = units @ units.T
    loadings = _nearest_loadings(correlation)
    misfit = correlation - np.outer(loadings, loadings)
    if np.abs(misfit - np.diag(np.diag(misfit))).max() < 1e-9:
        return one_factor(loadings, sides)
    if len(correlation) > MOST_COMPARISONS:
        message = f"This adjustment takes at most {MOST_COMPARISONS} such comparisons in a family. {REMEDY}"
        raise InputError("limit_exceeded", message, option="adjust")
    all_pairs = len(roots) == groups * (groups - 1) // 2
    return MultivariateT(correlation, loadings, sides, Spherical(roots, sides, groups if all_pairs else 0))


class MultivariateT:
    def __init__(self, correlation: Floats, loadings: Floats, sides: int, spherical: Spherical) -> None:
        self.correlation, self.sides, self.size, self.spherical = correlation, sides, len(correlation), spherical
        # The factor may take only so much that what it leaves is still a covariance.
        variances, axes = np.linalg.eigh(correlation)
        share = float((loadings @ axes) ** 2 @ (1 / np.maximum(variances, 1e-300)))
        most = 1 - 0.1 / self.size
        self.loadings = loadings * (np.sqrt(most / max(share, most)) if share < 4 else 0.0)
        self.exact = one_factor(self.loadings, sides)
        self.root = _pivoted_root(correlation - np.outer(self.loadings, self.loadings))
        self.points = _Points(self.root.shape[1] + 4)
        self.error, self.work = 0.0, 0

    def p_values(self, statistics: Floats, df: float) -> Floats:
        return as_floats([self._tail(t, df) for t in statistics.tolist()])

    def critical(self, alpha: float, df: float) -> float:
        """Newton's method on a scale where the tail area is nearly linear in t. A cheap `guide` gives the slope."""
        single, bonferroni = t_critical(alpha / self.sides / np.array([1, self.size]), df).tolist()

        def gap(tail: float) -> float:
            return float(t_critical(np.clip(tail / self.sides, 1e-300, 1 - 1e-16), df) - single)

        rough = partial(self._tail, df=df, rough=True)
        t, guide = self.exact.critical(alpha, df), partial(self._exact_tail, df=df)
        if abs(rough(t) - alpha) > min(alpha, 1 - alpha) / 100:
            t, guide = _root_between(lambda t: gap(rough(t)), single, bonferroni), rough
        step = (abs(t) + 1) / 100
        rise = gap(guide(t + step)) - gap(guide(t - step))
        for _ in range(8):
            tail = self._tail(t, df)
            t = min(max(t - gap(tail) * (2 * step / rise if rise > 0 else 1.0), single), bonferroni)
            if abs(tail - alpha) < min(alpha / 100, 10 * max(self.error, ACCURACY)):
                return float(t)
        self.error = max(self.error, abs(tail - alpha))
        return float(t)

    def warn_if_inexact(self) -> None:
        if self.error > ACCURACY:
            message = f"The adjusted p-values and the intervals' coverage are right only to about {self.error:.1e}."
            warn("adjustment_inexact", f"{message} Ask for fewer comparisons, or raise {variable_for('seconds')}.")

    def _tail(self, t: float, df: float, rough: bool = False) -> float:
        single = self.sides * float(t_p_values(t, df, "greater"))
        bonferroni = self.size * single
        if single < 1e-200:
            return bonferroni
        tolerance = np.inf if rough else min(ACCURACY / 2, bonferroni / 500)
        if bonferroni < _SMALL_TAIL:
            methods = [self._attempts(lambda block: bonferroni * self._share_alone(t, df, block), 0.0, tolerance)]
        else:
            methods = [self._attempts(partial(self._shortfall, t, df), self._exact_tail(t, df), tolerance)]
            if t > 0.01 or not self.spherical.groups:  # the nearby family of pairs has no formula below zero
                methods.insert(0, self.spherical.attempts(t, df, tolerance))
        tail, error, _ = race(methods)
        if not rough:
            self.error = max(self.error, error)
        return min(max(tail, single), bonferroni, 1.0)

    def _exact_tail(self, t: float, df: float) -> float:
        return float(self.exact.p_values(np.array([t]), df)[0])

    def _attempts(self, integrand: Callable[[range], Floats], known: float, tolerance: float) -> Iterator[Attempt]:
        """`known` plus the mean over the points, which are doubled until the work is spent."""
        cost, integrals = SCRAMBLINGS * self.size * _WORK_OF_EACH, self.size + 3
        totals, done, wanted = np.zeros(SCRAMBLINGS), 0, _FIRST_POINTS
        while True:
            for start in range(done, wanted, _BLOCK):
                check_time(REMEDY)
                totals += integrand(range(start, min(start + _BLOCK, wanted))).reshape(SCRAMBLINGS, -1).sum(axis=1)
            self.work += (wanted - done) * cost
            done, wanted = wanted, 2 * wanted
            yield (attempt := attempt_from(known + totals / done, done * cost * integrals, tolerance))
            # An integral that is nearly accurate enough may use the work that easier ones have left.
            overtime = ACCURACY < attempt.error < 3 * ACCURACY and self.work + done * cost < MOST_WORK
            if wanted > min(_MOST_POINTS, MOST_WORK / (cost * integrals)) and not overtime:
                return

    def _shortfall(self, t: float, df: float, block: range) -> Floats:
        """At each point, the chance that no statistic exceeds t in the exact case, less that chance in this one."""
        scales, uniforms = self.points.take(block, df)
        bound = t * scales
        common = self.loadings[:, None] * special.ndtri(uniforms[0])
        upper = bound - common
        lower = -bound - common if self.sides == 2 else np.full_like(upper, -np.inf)
        spreads = np.sqrt(1 - self.loadings**2)[:, None]
        exact = (special.ndtr(upper / spreads) - special.ndtr(lower / spreads)).prod(axis=0)

        within = np.ones(len(bound))
        draws = np.empty((self.root.shape[1], len(bound)))
        for step, rows in enumerate(self._settled_at):
            known, scale = self.root[rows, :step] @ draws[:step], self.root[rows, step, None]
            ends = (lower[rows] - known) / scale, (upper[rows] - known) / scale
            start = special.ndtr(np.minimum(*ends).max(axis=0))
            chance = np.maximum(special.ndtr(np.maximum(*ends).min(axis=0)) - start, 0)
            within *= chance
            draws[step] = special.ndtri(np.clip(start + chance * uniforms[step + 1], 1e-16, 1 - 1e-16))
        return as_floats(exact - within)

    @cached_property
    def _settled_at(self) -> list[list[int]]:
        """For each variable, the statistics that depend on no later one: several, if the correlations are singular."""
        last = [np.flatnonzero(np.abs(row) > 1e-7)[-1] for row in self.root]
        return [[row for row in range(self.size) if last[row] == step] for step in range(self.root.shape[1])]

    def _share_alone(self, t: float, df: float, block: range) -> Floats:
        """One over the number that exceed t, given that a certain one does; the points take the statistics in turn."""
        scales, uniforms = self.points.take(block, df + 1)
        given = (uniforms[0] * self.size).astype(np.intp)
        points = np.arange(len(given))
        beyond = t_critical(uniforms[1] * t_p_values(t, df, "greater"), df)
        normals = np.column_stack([self.loadings, self.root]) @ special.ndtri(uniforms[2:])
        spread = 1.0 if np.isinf(df) else np.sqrt((df + beyond**2) / (df + 1)) / scales
        slopes = self.correlation[:, given]
        statistics = slopes * beyond + (normals - slopes * normals[given, points]) * spread
        exceeding = (np.abs(statistics) if self.sides == 2 else statistics) > t
        exceeding[given, points] = True
        return as_floats(1 / exceeding.sum(axis=0))


def _root_between(rising: Callable[[float], float], low: float, high: float) -> float:
    """Roughly. It may lie at either end."""
    from scipy.optimize import brentq

    if (known := cache(rising))(low) >= 0:
        return low
    return high if known(high) <= 0 else float(brentq(known, low, high, xtol=1e-4, rtol=1e-3))


def _nearest_loadings(correlation: Floats) -> Floats:
    """Least squares for log r_ij = log l_i + log l_j; no factor at all unless every correlation is positive."""
    size = len(correlation)
    if size == 2:
        loadings = np.sqrt(abs(correlation[0, 1])) * np.array([1, np.sign(correlation[0, 1])])
    elif size > 2 and correlation.min() > 1e-9:
        sums = np.log(correlation).sum(axis=1)
        loadings = np.exp((sums - sums.sum() / (2 * size - 2)) / (size - 2))
    else:
        loadings = np.zeros(size)
    return as_floats(np.clip(loadings, -_HIGHEST_LOADING, _HIGHEST_LOADING))


def _pivoted_root(covariance: Floats) -> Floats:
    """Cholesky's factor, taking the largest remaining variance first, with a column for each dimension of the rank."""
    columns = []
    while (variances := np.diag(covariance)).max() > 1e-12:
        columns.append(covariance[int(variances.argmax())] / np.sqrt(variances.max()))
        covariance = covariance - np.outer(columns[-1], columns[-1])
    return np.column_stack(columns)


class _Points:
    """Scrambled Sobol points. The first dimension is kept for the estimate of the standard deviation."""

    def __init__(self, dimensions: int) -> None:
        self.engines = [scrambled_points(dimensions, seed) for seed in range(SCRAMBLINGS)]
        self.first = self._draw(range(_FIRST_POINTS))
        self.scales: dict[tuple[float, range], Floats] = {}

    def take(self, block: range, df: float) -> tuple[Floats, Floats]:
        """s over sigma, and a row for each other dimension. Along a row the scramblings follow each other."""
        uniforms = self.first if block.start == 0 else self._draw(block)
        if (df, block) not in self.scales:
            squares = np.ones(uniforms.shape[1]) if np.isinf(df) else special.chdtri(df, uniforms[0]) / df
            self.scales[df, block] = np.sqrt(squares)
        return self.scales[df, block], uniforms[1:]

    def _draw(self, block: range) -> Floats:
        for engine in self.engines:
            if engine.num_generated != block.start:
                engine.reset().fast_forward(block.start)
        # Half a step more keeps a point off zero.
        return as_floats(np.vstack([engine.random(len(block)) for engine in self.engines]).T.copy() + 2.0**-31)
