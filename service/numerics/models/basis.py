"""Orthonormal coordinates for a model's space.

The weighted design matrix is X = Q R, where Q has a column for each independent column of X. In place of
coefficients b, inference works on the effects R b. Any estimable combination c b is h (R b) for one
direction h, and whatever is ill-conditioned in X is dealt with here, once, in finding h.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg import solve_triangular

from service.numerics.arrays import EPSILON, Bools, Floats, Reals, as_floats, norms
from service.numerics.decomposition import Decomposition
from service.numerics.precision import ROUNDING, is_extended, like, precise
from service.numerics.read_only import once, read_only


@read_only()
class Basis:
    """Made from the columns less their `shifts`, which are zero unless the first column is the intercept."""

    parts: Decomposition
    shifts: Reals
    noise: Floats  # see decomposition.py
    floor: Floats

    @property
    def rank(self) -> int:
        return len(self.parts.kept)

    @property
    def extended(self) -> bool:
        return is_extended(self.shifts)

    @once
    def aliased(self) -> Bools:
        is_kept = np.zeros(len(self.shifts), dtype=bool)
        is_kept[self.parts.kept] = True
        return ~is_kept

    @once
    @precise
    def triangle(self) -> Reals:
        """R: the design's own columns in these coordinates."""
        return np.asarray(self.parts.triangle + self.parts.triangle[:, :1] * self.shifts)

    @once
    def lengths(self) -> Floats:
        """Of the design's columns."""
        return norms(self.triangle, axis=0)

    @once
    @precise
    def coefficient_directions(self) -> Reals:
        """The `directions` of the rows of an identity matrix, of which only the first meets the shifts."""
        directions = self.parts.inverse.copy()
        directions[:1] -= self.shifts.dot(self.parts.inverse)
        return directions

    @once
    def condition(self) -> float:
        """About the factor by which rounding the design's values to doubles is magnified in a direction."""
        return float(self.lengths @ norms(self.parts.inverse, axis=1))

    @property
    def trusts_inverse(self) -> bool:
        """A product with the inverse may lose the square of the condition, and substitution only the condition."""
        return self.extended or self.condition < 100

    def in_doubles(self) -> "Basis":
        return self.converted(as_floats) if self.extended else self

    def converted(self, convert: Callable[[Reals], Reals]) -> "Basis":
        """To another arithmetic."""
        directions, triangle, inverse = map(convert, (self.parts.directions, self.parts.triangle, self.parts.inverse))
        parts = replace(self.parts, directions=directions, triangle=triangle, inverse=inverse)
        return replace(self, parts=parts, shifts=convert(self.shifts))

    @precise
    def reweighted(self, triangle: Floats, inverse: Floats) -> "Basis":
        """The same space under other weights, given R of the reweighted Q and its inverse. No rank changes."""
        spreads, parts = np.linalg.svd(triangle, compute_uv=False), self.parts
        parts = replace(
            parts,
            triangle=like(self.shifts, triangle) @ parts.triangle,
            inverse=parts.inverse @ like(self.shifts, inverse),
            tolerance=parts.tolerance * spreads[0],
        )
        return Basis(parts, self.shifts, self.noise * spreads[0], self.floor * spreads[-1])

    @precise
    def directions(self, combinations: Reals) -> Reals:
        """h for each row c, in the arithmetic of this basis. An aliased coefficient counts as zero."""
        shifted, kept = self._shifted(combinations), self.parts.kept
        if self.trusts_inverse or not shifted.size:
            return np.asarray(shifted @ self.parts.inverse)
        rows = shifted if self.rank == len(self.shifts) else shifted[:, kept]
        solved = solve_triangular(self.parts.triangle[:, kept], rows.T, trans="T", overwrite_b=True, check_finite=False)
        return as_floats(solved.T)

    def direction_errors(self, sizes: Reals) -> Floats:
        """How far the last places of entries of these sizes may move the directions of combinations."""
        last_places = ROUNDING if self.extended else 2 * EPSILON
        return as_floats(last_places * np.abs(as_floats(sizes)) @ norms(self.parts.inverse, axis=1))

    @precise
    def gaps(self, combinations: Reals, directions: Reals) -> tuple[Floats, Floats]:
        """c - h R in the aliased columns, which is zero when c is estimable; and how much of it may be rounding."""
        if self.rank == len(self.shifts):
            return np.zeros((len(combinations), 0)), np.zeros((len(combinations), 0))
        dependent = self.parts.triangle[:, self.aliased]
        gaps = as_floats(self._shifted(combinations)[:, self.aliased] - directions @ dependent)
        sizes, lengths, entries = norms(directions, axis=1), self.lengths[self.aliased], as_floats(combinations)
        rounding = np.outer(sizes, 10 * self.parts.tolerance[self.aliased] + 1e-14 * lengths)
        # Where the conditioning allows it, thirds may be written to eight places. Short numbers are taken as exact.
        written = np.outer(sizes, 1e-8 / max(self.condition, 1.0) * lengths)
        errors = np.minimum(np.abs(entries), 1e-6) * (np.round(np.clip(entries, -1e10, 1e10), 5) != entries)
        written = np.minimum(written, errors @ self._relations + errors[:, self.aliased])
        return gaps, rounding + written + 1e-14 * np.abs(entries[:, self.aliased])

    @once
    @precise
    def _relations(self) -> Floats:
        """The size of each column's coefficient in each aliased one."""
        return np.abs(as_floats(self.coefficient_directions @ self.triangle[:, self.aliased]))

    def _shifted(self, combinations: Reals) -> Reals:
        combinations = like(self.shifts, combinations)
        return np.asarray(combinations - combinations[:, :1] * self.shifts)
