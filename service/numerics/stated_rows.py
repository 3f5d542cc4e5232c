"""The rows of a hypothesis that a caller wrote, C b = theta: which of them count, and which are rounding.

Rows that should be dependent cease to be so when their weights are rounded. The test then gains a degree of freedom
that nobody meant, such as that the intercept is zero. `lengths` are those of the design's columns, and give the units.
"""

import numpy as np

from service.numerics.arrays import Floats, Ints, as_floats, norms
from service.numerics.decomposition import ARITHMETIC_NOISE, Decomposition, decompose
from service.numerics.notices import warn
from service.numerics.precision import precise

# Of a row's length: what weights written to three places may leave of it.
_ROUGHLY = 5e-3
_PRINTED = 1e-9  # and to nine places, which is forgiven


def without_residue(matrix: Floats, lengths: Floats) -> Floats:
    """Zero for a weight like 1 - 0.7 - 0.2 - 0.1. In its column's units a weight so small may be meant, and stays."""
    sizes = np.abs([matrix, _divided(matrix, lengths)])
    return np.where((sizes <= ARITHMETIC_NOISE * sizes.max(axis=2, keepdims=True)).all(axis=0), 0.0, matrix)


def independent_rows(matrix: Floats) -> Decomposition:
    """Which rows repeat others is a matter of the matrix alone, whatever the conditioning of the data.

    Whole numbers are taken as exact: the powers of five calendar years agree to more than nine digits.
    """
    return _apart(_scaled(matrix), _PRINTED if (matrix % 1).any() else 0.0)


@precise
def contradictory_rows(rows: Decomposition, null: Floats) -> Ints:
    """Those that follow from earlier ones, while their right sides do not."""
    multiples = as_floats(rows.inverse @ rows.triangle)
    allowed = 1e-8 * (np.abs(null) @ np.abs(multiples) + np.abs(null)) + 1e-14 * np.abs(null).max()
    return np.setdiff1d(np.flatnonzero(np.abs(null @ multiples - null) > allowed), rows.kept)


def warn_if_nearly_redundant(matrix: Floats, lengths: Floats, option: str) -> None:
    """`matrix` has the rows that count."""
    if _may_be_dependent(matrix, lengths):
        message = f"A row of {option} nearly follows from the others, but counts as a df of its own."
        warn("nearly_redundant_rows", f"{message} If only rounded weights set it apart, the test is wrong: drop it.")


def _may_be_dependent(matrix: Floats, lengths: Floats) -> bool:
    """But for weights that were rounded: to whole numbers, to three digits or more, or to two places."""
    fractional = np.unique(matrix[matrix % 1 != 0]).tolist()
    if np.abs(matrix).max() > 1e6 and _apart(_scaled(matrix), _PRINTED).rank < len(matrix):
        return True
    are_long = any(float(f"{weight:.2g}") != weight for weight in fractional)
    if are_long and _apart(_divided(matrix, lengths), _ROUGHLY).rank < len(matrix):
        return True
    meant = _as_fractions(matrix) if len(matrix) > 2 and fractional else matrix
    return bool((meant != matrix).any()) and independent_rows(meant).rank < len(matrix)


def _as_fractions(matrix: Floats) -> Floats:
    """Each weight of two places as the simplest fraction, down to twelfths, that rounds to it: 0.33 as a third.

    Beside such a one, a few hundredths for the intercept are taken for what their sum lacks: 1 - 3 * 0.33 is zero.
    """
    weights, meant = np.where(np.abs(matrix) < 100, matrix, np.nan), matrix
    weights[np.abs(np.round(weights, 2) - weights) > 1e-12] = np.nan
    for parts in range(12, 0, -1):
        fractions = np.round(weights * parts) / parts
        meant = np.where(np.abs(fractions - weights) < 0.00501, fractions, meant)
    has_rounded = (np.abs(meant - matrix) > 1e-12).any(axis=1, keepdims=True)
    meant[np.abs(weights[:, 0]) < 0.045, 0] = 0
    return np.where(has_rounded, meant, matrix)


def _scaled(matrix: Floats) -> Floats:
    return _divided(matrix, np.abs(matrix).max(axis=0))


def _divided(matrix: Floats, sizes: Floats) -> Floats:
    return matrix / np.where(sizes, sizes, 1)


def _apart(matrix: Floats, share: float) -> Decomposition:
    return decompose(matrix.T, floor=share * norms(matrix, axis=1))
