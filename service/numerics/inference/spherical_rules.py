"""From the highest and lowest statistic along sampled directions to the normal tail area at fixed nodes.

Each rule has `families` of statistics to sample, as matrices. It will `count` their extremes, given in units of its
`step`, into its `bins`; the counts are `condensed` to a sum, and the mean of that gives the `tails`.
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import special

from service.numerics.arrays import Floats, as_floats, norms
from service.numerics.inference.additive_pairs import AdditivePairs

_HIGHEST = 9.0  # the chance that a normal statistic exceeds this is taken as zero
# The nodes are shares of it, closest near zero, where high correlations bend the tail.
ROOTS_OF_NODES = np.linspace(0, 1, 140)
_NODES = ROOTS_OF_NODES**3


class Radius:
    """Exact along each direction. With a `nearby` family of known tail, only the difference from it is sampled."""

    STEPS = 2**13  # on each side of zero, equal in the square root

    def __init__(self, families: Floats, sides: int, nearby: AdditivePairs | None = None) -> None:
        self.families, self.sides, self.bins = families, sides, 2 * self.STEPS + 1
        longest = 1.001 * float(norms(families, axis=2).max())
        self.step, self.highest = longest / self.STEPS**2, longest * _HIGHEST
        self.known = as_floats([nearby.tail(w) for w in self.highest * _NODES]) if nearby else 0.0
        self.beyond = _chances_beyond(families.shape[2])

    def count(self, counts: Floats, highest: Floats, lowest: Floats) -> None:
        """On one side, the opposite direction comes free.

        Each value is shared between the two nearest steps. Rounding would not average out where all are alike.
        """
        largest = np.maximum(highest, -lowest) if self.sides == 2 else np.hstack([highest, -lowest])
        positions = np.copysign(np.sqrt(np.abs(largest)), largest) + self.STEPS
        for family, weight in zip(positions, (self.sides / 2, -self.sides / 2), strict=False):
            below = np.floor(family)
            steps = below.astype(np.intp)
            passed_up = np.bincount(steps, family - below, self.bins - 1)
            counts[:-1] += weight * (np.bincount(steps, minlength=self.bins - 1) - passed_up)
            counts[1:] += weight * passed_up

    def condensed(self, counts: Floats) -> Floats:
        """The tallies of the chance that the largest lies above each node, and that it lies below its negative."""
        return as_floats(np.stack([counts[self.STEPS + 1 :], counts[: self.STEPS][::-1]]) @ self.beyond.T)

    def tails(self, shares: Floats, negative: bool) -> Floats:
        return as_floats(1 - shares[1] if negative else self.known + shares[0])


@lru_cache(maxsize=4)
def _chances_beyond(dimensions: int) -> Floats:
    """For each node and each step above zero."""
    largest = (np.arange(1, Radius.STEPS + 1) / Radius.STEPS) ** 2
    return as_floats(special.chdtrc(dimensions, (_HIGHEST * _NODES[:, None] / largest) ** 2))


class RadiusAndFactor:
    """Exact also in a factor that adds the same to every statistic, as the control's mean nearly does.

    Given the rest, none exceeds w while the factor lies in an interval. That chance is smooth in the rest's half
    range and midrange, so their tallies are condensed onto a coarse grid by splines.
    """

    STEPS = 2**10
    GRID = np.linspace(0, 1, 40)

    def __init__(self, families: Floats, sides: int, loading: float) -> None:
        self.families, self.sides, self.loading, self.bins = families, sides, loading, self.STEPS**2
        self.reach = float(norms(families, axis=2).max()) * min(1, 7 / np.sqrt(families.shape[2]))
        self.step, self.highest = 2 * self.reach / self.STEPS, _HIGHEST
        self.basis = spline_basis(self.GRID)((np.arange(self.STEPS) + 0.5) / self.STEPS)
        self.inside: dict[bool, Floats] = {}

    def count(self, counts: Floats, highest: Floats, lowest: Floats) -> None:
        both = np.vstack([highest - lowest, abs(highest + lowest)])
        half_range, midrange = np.minimum(both, self.STEPS - 1).astype(np.int32)
        np.add.at(counts, half_range * self.STEPS + midrange, 1.0)

    def condensed(self, counts: Floats) -> Floats:
        return as_floats(self.basis.T @ counts.reshape(self.STEPS, -1) @ self.basis).ravel()

    def tails(self, shares: Floats, negative: bool) -> Floats:
        if negative not in self.inside:
            self.inside[negative] = np.array([self._inside(w) for w in (-1) ** negative * self.highest * _NODES])
        return as_floats(1 - self.inside[negative] @ shares)

    def _inside(self, w: float) -> Floats:
        """At each point of the grid, by Gauss's rule over the radii that leave the factor any room."""
        dimensions, (nodes, weights) = self.families.shape[2], _gauss_rule()
        half_range, midrange = self.reach * self.GRID[:, None, None], self.reach * self.GRID[:, None]
        least, most = np.sqrt(special.chdtri(dimensions, [1 - 1e-10, 1e-10]))
        if self.sides == 2:
            most = np.clip(w / np.maximum(half_range, 1e-300), least, most)
        radii = least + (most - least) * nodes
        log_density = special.xlogy(dimensions - 1, radii / np.sqrt(2)) - radii**2 / 2 - special.gammaln(dimensions / 2)
        both = sum(special.ndtr((w - radii * (half_range + side * midrange)) / self.loading) for side in (1, -1))
        chances = both - 1 if self.sides == 2 else both / 2
        return as_floats(chances * np.sqrt(2) * np.exp(log_density) * (most - least) @ weights).ravel()


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    """On the interval from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    return (nodes + 1) / 2, weights / 2


def spline_basis(nodes: Floats) -> Any:
    """A function that gives, for any points, the weights that interpolate from values at the nodes."""
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(nodes, np.eye(len(nodes)), k=7)
