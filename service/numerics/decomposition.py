"""An orthogonal decomposition that keeps the order of the columns and sets aside the dependent ones.

It is meant for small matrices (the triangular factor of the data, rows of a hypothesis), in doubles or
in extended precision. The method is Gram-Schmidt, applied twice to each column.

Rank has no fixed tolerance. Each column comes with its `noise`, the length of the rounding error that
it may hold. If x = sum(c_i x_i) + r, then r could be rounding alone when
|r| <= noise(x) + sum(|c_i| noise(x_i)), and x is dependent. A change of units scales both sides alike.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import dtrtri

from service.numerics.arrays import EPSILON, Bools, Floats, Ints, Reals, as_floats, identity, norm, norms
from service.numerics.limits import check_time
from service.numerics.precision import ROUNDING, is_extended, like, precise
from service.numerics.read_only import read_only

# Householder and Gram-Schmidt errors stay below this share of a column's length.
ARITHMETIC_NOISE = 64 * EPSILON
# A column of the data that others explain to nine digits is taken for their rounded total.
PRINTED_DIGITS = 1e-9


@read_only()
class Decomposition:
    """matrix = directions.T @ triangle, and matrix @ inverse = directions.T."""

    directions: Reals  # rank x rows, orthonormal; the i-th is what the i-th kept column adds
    triangle: Reals  # rank x columns
    inverse: Reals  # columns x rank, zero in the rows of dependent columns
    kept: Ints
    tolerance: Floats  # for each column, the remainder below which it is dependent

    @property
    def rank(self) -> int:
        return len(self.kept)


def noise_share(matrix: Reals) -> float:
    return ROUNDING if is_extended(matrix) else ARITHMETIC_NOISE


def arithmetic_noise(matrix: Reals) -> Floats:
    return norms(matrix, axis=0) * noise_share(matrix)


@precise
def project(directions: Reals, vector: Reals) -> tuple[Reals, Reals]:
    """The coordinates of a vector (or of each column of a matrix) along orthonormal rows, and the remainder."""
    coordinates = directions.dot(vector)
    remainder = vector - directions.T.dot(coordinates)
    correction = directions.dot(remainder)
    return coordinates + correction, remainder - directions.T.dot(correction)


@precise
def decompose(matrix: Reals, noise: Floats | None = None, floor: Floats | None = None) -> Decomposition:
    """`floor` is a remainder that makes a column dependent whatever the noise."""
    height, width = matrix.shape
    noise = arithmetic_noise(matrix) if noise is None else noise
    floor = np.zeros(width) if floor is None else floor
    if found := _of_full_rank_triangle(matrix, noise, floor):
        return found

    most = min(height, width)
    directions, triangle, inverse = (_zeros(matrix, most, size) for size in (height, width, most))
    tolerance = np.zeros(width)
    kept: list[int] = []
    for index, column in enumerate(matrix.T):
        check_time()
        rank = len(kept)
        triangle[:rank, index], remainder = project(directions[:rank], column)
        coefficients = inverse[:rank, :rank] @ triangle[:rank, index]
        tolerance[index] = max(noise[index] + np.abs(as_floats(coefficients)) @ noise[kept], floor[index])
        if rank < most and norm(remainder) > tolerance[index]:
            length = np.sqrt(remainder @ remainder) if is_extended(matrix) else norm(remainder)
            directions[rank] = remainder / length
            triangle[rank, index] = length
            inverse[:rank, rank] = -coefficients / length
            inverse[rank, rank] = 1 / length
            kept.append(index)
    rank = len(kept)
    padded = _zeros(matrix, width, rank)
    padded[kept] = inverse[:rank, :rank]
    return Decomposition(directions[:rank], triangle[:rank], padded, np.array(kept, dtype=np.intp), tolerance)


def _zeros(model: Reals, height: int, width: int) -> Reals:
    return np.full((height, width), like(model, 0.0).item(), dtype=model.dtype)


@lru_cache(maxsize=16)
def _below_diagonal(height: int, width: int) -> Bools:
    return np.tri(height, width, -1, dtype=bool)


def _of_full_rank_triangle(matrix: Reals, noise: Floats, floor: Floats) -> Decomposition | None:
    """The usual case, which LAPACK settles at once."""
    height, width = matrix.shape
    if is_extended(matrix) or not 0 < width <= height or np.count_nonzero(matrix[_below_diagonal(height, width)]):
        return None
    inverse, singular = dtrtri(matrix[:width])
    remainders = np.abs(matrix.diagonal())
    with np.errstate(all="ignore"):
        tolerance = np.maximum(noise.dot(np.abs(inverse)) * remainders, floor)
    if singular or np.count_nonzero(remainders > tolerance) < width:
        return None
    return Decomposition(identity(height)[:width], matrix[:width], inverse, np.arange(width), tolerance)
