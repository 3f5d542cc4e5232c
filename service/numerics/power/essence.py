"""A general linear hypothesis C beta = rhs in a planned design, whose distinct rows make the essence matrix."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from service.numerics.arrays import EPSILON, Floats, Ints, as_floats, norm, norms
from service.numerics.decomposition import Decomposition, decompose
from service.numerics.errors import InputError
from service.numerics.limits import check_time
from service.numerics.power.options import Matrix, PowerOptions, invalid
from service.numerics.stated_rows import contradictory_rows, independent_rows, warn_if_nearly_redundant, without_residue

# A column whose remainder is this many times its rounding noise leaves about seven digits in the noncentrality.
_CLEAR_OF_NOISE = 1e5
_ROUNDED_INPUT = 1e-8


@dataclass(frozen=True)
class PlannedHypothesis:
    basis: Floats  # groups x rank: orthonormal columns that span the essence matrix
    contrasts: Floats  # the independent rows of C, for coefficients on that basis
    independent: Ints
    null: Floats  # for every row of C
    departures: Floats  # C beta - rhs, for every row of C

    def root_sum_sq(self, sizes: Floats) -> Floats:
        """For each row of group sizes, the root of d' [C (X'X)^- C']^-1 d, where d holds the departures."""
        smallest = sizes.min(axis=1)
        patterns, which = np.unique(sizes / smallest[:, None], axis=0, return_inverse=True)
        return as_floats(np.sqrt(smallest) * as_floats([self._root(pattern) for pattern in patterns])[which.ravel()])

    def _root(self, weights: Floats) -> float:
        check_time("Shorten the lists, or allocate in whole multiples of the smallest group.")
        design = np.linalg.qr(self.basis * np.sqrt(weights)[:, None], mode="r")
        spread = np.linalg.qr(solve_triangular(design, self.contrasts.T, trans="T"), mode="r")
        return norm(solve_triangular(spread, self.departures[self.independent], trans="T"))


def planned_hypothesis(options: PowerOptions) -> PlannedHypothesis:
    coefficients = as_floats(options.coefficients)
    essence = _rectangular("essence", options.essence or (), len(coefficients))
    lengths = norms(essence, axis=0)
    matrix = without_residue(_rectangular("matrix", options.matrix or (), len(coefficients)), lengths)
    null = as_floats(options.rhs or [0] * len(matrix))
    if len(null) != len(matrix):
        raise invalid("rhs", "`rhs` must have one number for each row of `matrix`.")
    design = decompose(essence)
    _check_digits(design)
    _check_estimable(matrix, design)
    rows = independent_rows(matrix)
    for row in contradictory_rows(rows, null)[:1]:
        raise invalid("rhs", f"Row {row + 1} of `matrix` and `rhs` contradicts the rows before it. Correct or drop it.")
    warn_if_nearly_redundant(matrix[rows.kept], lengths, "`matrix`")
    departures = matrix @ coefficients - null
    departures[np.abs(departures) <= 2 * EPSILON * (np.abs(matrix) @ np.abs(coefficients) + np.abs(null))] = 0
    return PlannedHypothesis(design.directions.T, matrix[rows.kept] @ design.inverse, rows.kept, null, departures)


def _rectangular(option: str, rows: Matrix, width: int) -> Floats:
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            message = f"Row {number} of `{option}` has {len(row)} numbers. It needs {width}, as `coefficients` has."
            raise invalid(option, message)
    values = as_floats(rows)
    if not values.any():
        raise invalid(option, f"`{option}` is all zeros, which leaves nothing to test.")
    if np.abs(values[values != 0]).min() < 1e-100:
        raise invalid(option, f"`{option}` has a number below 1e-100 in size. Make it zero, or change its units.")
    return values


def _check_digits(design: Decomposition) -> None:
    remainders = np.abs(np.diag(design.triangle[:, design.kept]))
    for column in design.kept[remainders < _CLEAR_OF_NOISE * design.tolerance[design.kept]][:1]:
        message = f"Column {column + 1} of `essence` is so nearly a combination of those before it that too few digits"
        raise invalid("essence", f"{message} are left. Centre it, or drop it.")


def _check_estimable(matrix: Floats, design: Decomposition) -> None:
    """A row is estimable if its entries obey each dependence among the columns of the design."""
    dependences = design.inverse @ design.triangle
    allowed = _ROUNDED_INPUT * (np.abs(matrix) + np.abs(matrix) @ np.abs(dependences))
    allowed += np.outer(norms(matrix @ design.inverse, axis=1), design.tolerance)
    for row in np.flatnonzero((np.abs(matrix - matrix @ dependences) > allowed).any(axis=1))[:1]:
        message = (
            f"Row {row + 1} of `matrix` is not estimable: `essence` has rank {design.rank} in {matrix.shape[1]} "
            "columns. Use a combination of the rows of `essence`, such as a difference between two."
        )
        raise InputError("not_estimable", message, option="matrix")
