"""Array types, and a norm that is safe in any units."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.blas import dasum

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
# Doubles, or Decimal objects where a fit needed extended precision: see precision.py.
Reals = NDArray[Any]

EPSILON = float(np.finfo(float).eps)
_IDENTITY = np.eye(64)
_IDENTITY.flags.writeable = False


def as_floats(values: Any) -> Floats:
    return np.asarray(values, dtype=float)


def is_plainly_finite(values: Floats) -> bool:
    """A quick look at a column. False may also mean a matrix, or values whose sum is too large for a double."""
    return values.ndim == 1 and values.size > 0 and math.isfinite(dasum(values))


def identity(size: int) -> Floats:
    """Not to be written to."""
    return _IDENTITY[:size, :size] if size <= len(_IDENTITY) else np.eye(size)


def norms(matrix: Reals, axis: int) -> Floats:
    """Euclidean lengths along an axis, without overflow or underflow in the squares."""
    lengths: Floats = np.hypot.reduce(np.asarray(matrix, float), axis)
    return lengths


def norm(vector: Reals) -> float:
    return math.hypot(*vector.tolist()) if len(vector) < 100 else float(norms(vector, axis=0))


def ratio(numerator: float, denominator: float) -> float:
    """The quotient, or NaN where it is undefined."""
    return numerator / denominator if denominator else np.nan
