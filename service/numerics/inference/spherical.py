"""The largest of correlated t statistics, from one sample of directions that serves every t and every df.

Normal statistics are a fixed matrix times a normal vector. Along any one direction of that vector the tail area is
a chi-squared tail (Deák, 1980), which depends only on the highest and the lowest statistic. So those are tallied in
bins, and the tallies give the normal tail at fixed nodes. A t statistic is a normal one over s: see largest_t.py.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg

from service.numerics.arrays import Floats, as_floats, norms
from service.numerics.inference.additive_pairs import AdditivePairs
from service.numerics.inference.largest_t import log_scales
from service.numerics.inference.sampling import (
    MOST_WORK,
    REMEDY,
    SCRAMBLINGS,
    Attempt,
    attempt_from,
    scrambled_points,
)
from service.numerics.inference.spherical_rules import ROOTS_OF_NODES, Radius, RadiusAndFactor, spline_basis
from service.numerics.limits import check_time

_REFLECTIONS = 8  # of each direction, which cost less than new ones
_BLOCK, _FIRST_POINTS, _MOST_POINTS = 2**11, 2**11, 2**20  # for each scrambling
_FIRST_WORK = 3e8
_FAR = 0.2  # the mean distance between the rows of two families
_LEAST_LOADING = 0.3


class Spherical:
    def __init__(self, roots: Floats, sides: int, groups: int = 0) -> None:
        """With `groups`, `roots` has a row for each pair of them, in the order (0, 1), (0, 2), ..., (1, 2), ..."""
        self.roots, self.sides, self.groups = roots, sides, groups
        self.engines: list[Any] = []
        self.totals: list[Floats] = []  # for each scrambling, the tallies of its tails at the nodes
        self.points = 0  # of each

    def attempts(self, t: float, df: float, tolerance: float) -> Iterator[Attempt]:
        if not self.points:
            if not self.groups:
                yield Attempt(np.nan, np.inf, _FIRST_WORK)
            self._grow()
        log_s, log_weights = log_scales(df)
        weights = np.exp(log_weights - log_weights.max())
        shares = np.minimum(abs(t) * np.exp(log_s) / self.rule.highest, 1)
        mixture = weights @ self._basis(np.cbrt(shares)) / weights.sum()
        families, size, dimensions = self.rule.families.shape
        cost = _REFLECTIONS * (families * size * (0.3 + dimensions / 40) + dimensions / 2 + 6)
        while True:
            work = len(self.engines) * self.points * cost
            tails = np.array([self.rule.tails(total / self.points, negative=t < 0) for total in self.totals])
            attempt = attempt_from(tails @ mixture, work, tolerance)
            yield attempt._replace(outlook=0) if work > MOST_WORK else attempt
            self._grow()

    @cached_property
    def rule(self) -> Radius | RadiusAndFactor:
        std_errors = norms(self.roots, axis=1)
        units = _in_fewest_dimensions(self.roots / std_errors[:, None])
        if self.groups:
            nearby = AdditivePairs.nearest(std_errors / std_errors.max(), self.groups, self.sides)
            both = _aligned(units, _in_fewest_dimensions(nearby.roots()))
            if norms(both[0] - both[1], axis=1).mean() < _FAR:  # else it adds more noise than it takes away
                return Radius(both, self.sides, nearby)
        if self.sides == 2:
            units *= np.copysign(1, units[:, :1])
        common = np.linalg.lstsq(units, np.ones(len(units)))[0]  # the direction that moves all statistics alike
        squared = float(common @ common)
        if units.shape[1] > 4 and np.allclose(units @ common, 1, rtol=0, atol=1e-9) and squared < _LEAST_LOADING**-2:
            return RadiusAndFactor(_in_fewest_dimensions(units - common / squared)[None], self.sides, squared**-0.5)
        return Radius(units[None], self.sides)

    @cached_property
    def _basis(self) -> Any:
        return spline_basis(ROOTS_OF_NODES)

    def _grow(self) -> None:
        """More points for each scrambling while that is a small step, and then more scramblings."""
        dimensions = self.rule.families.shape[2]
        if 0 < self.points < _MOST_POINTS and self.points * self.rule.families.size < 2**29:
            for total, engine in zip(self.totals, self.engines, strict=True):
                total += self._tally(engine, self.points)
            self.points *= 2
            return
        self.points = self.points or _FIRST_POINTS
        for _ in range(2 if self.engines else SCRAMBLINGS):
            self.engines.append(scrambled_points(dimensions + dimensions % 2, len(self.engines)))
            self.totals.append(self._tally(self.engines[-1], self.points))

    def _tally(self, engine: Any, points: int) -> Floats:
        families, size, dimensions = self.rule.families.shape
        signs = linalg.hadamard(_REFLECTIONS)[:, np.arange(dimensions) % _REFLECTIONS]
        # Single precision is twice as fast, and far finer than the bins.
        matrix = (self.rule.families[:, :, None] * signs / self.rule.step).reshape(-1, dimensions).astype(np.float32)
        width = 2 ** int(np.clip(np.log2(2**18 / len(matrix)), 7, 11))  # keeps the statistics in the cache
        counts = np.zeros(self.rule.bins)
        extremes = np.empty((2, families, _BLOCK // width, _REFLECTIONS * width), dtype=np.float32)
        for _ in range(points // _BLOCK):
            check_time(REMEDY)
            directions = _directions(engine.random(_BLOCK), dimensions)
            for part in range(_BLOCK // width):
                statistics = (matrix @ directions[:, part * width : (part + 1) * width]).reshape(families, size, -1)
                statistics.max(axis=1, out=extremes[0, :, part])
                statistics.min(axis=1, out=extremes[1, :, part])
            self.rule.count(counts, *extremes.reshape(2, families, -1))
        return self.rule.condensed(counts) / _REFLECTIONS


def _in_fewest_dimensions(roots: Floats) -> Floats:
    axes, lengths, _ = np.linalg.svd(roots, full_matrices=False)
    return as_floats((axes * lengths)[:, lengths > 1e-7 * lengths[0]])


def _aligned(actual: Floats, nearby: Floats) -> Floats:
    """Both in the same dimensions, the second turned to lie closest to the first (Schönemann, 1966)."""
    dimensions = max(actual.shape[1], nearby.shape[1])
    both = np.stack([np.pad(roots, ((0, 0), (0, dimensions - roots.shape[1]))) for roots in (actual, nearby)])
    left, _, right = np.linalg.svd(both[1].T @ both[0])
    both[1] = both[1] @ left @ right
    return both


def _directions(uniforms: Floats, dimensions: int) -> Floats:
    """A unit vector in each column, from normals by Box and Muller (1958)."""
    columns = np.ascontiguousarray(uniforms.T, dtype=np.float32)
    radii, angles = np.sqrt(1e-12 - np.log(np.maximum(columns[::2], 1e-12))), 2 * np.pi * columns[1::2]
    normals = np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=1).reshape(len(columns), -1)[:dimensions]
    directions: Floats = normals / np.sqrt((normals**2).sum(axis=0))
    return directions
