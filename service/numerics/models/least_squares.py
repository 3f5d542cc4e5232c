"""The least-squares solution of a Reduction, and how many of its digits can be trusted."""

import math
from dataclasses import replace

import numpy as np

from service.numerics.arrays import EPSILON, Reals, as_floats, norm, norms
from service.numerics.decomposition import decompose, noise_share, project
from service.numerics.formula.conditioning import MAGNIFIED
from service.numerics.formula.design import Design
from service.numerics.models.basis import Basis
from service.numerics.models.frame import Frame
from service.numerics.models.reduction import (
    Reduction,
    magnified,
    reduce_rows,
    reduce_rows_extended,
    rounded_totals,
)
from service.numerics.models.summary.pooled import Pooled
from service.numerics.precision import ROUNDING, precise
from service.numerics.read_only import read_only

MOST_DIGITS = 15.0
QUICK_WORK = 1e4
# Doubles that keep fewer digits than this are worth so many multiplications in extended precision.
_BUDGETS = ((13.5, QUICK_WORK), (11.0, 4e6), (6.0, 3e7))
# With fewer digits, a column may be the rounding of a printed total.
_SUSPECT = 11.0
# Weights closer than this move the threshold of a rank by under two digits.
_FAR_APART = 1e4


@read_only()
class Solution:
    reduction: Reduction
    basis: Basis
    effects: Reals
    residual_norm: float  # 0 for a perfect fit
    constant: Reals | None  # the direction of a constant column, where the model spans one
    constant_response: bool
    digits: float
    effects_error: float  # along any direction of unit length
    loses_light_rows: bool = False  # the weights are so far apart that some rows vanish in the rounding of others


def least_squares(frame: Frame) -> Solution:
    if isinstance(frame, Pooled):
        return solve(frame.reduction)
    solution = _with_enough_digits(frame)
    if frame.spec.weights and _loses_light_rows(frame, solution):
        return replace(solution, digits=0.0, loses_light_rows=True)
    return solution


def _loses_light_rows(frame: Frame, solution: Solution) -> bool:
    """No positive weights can change a rank or make a fit perfect. If these seem to, rounding has done it."""
    sample = frame.sample
    if (solution.residual_norm and solution.basis.rank == frame.design.width) or sample.weight_ratio < _FAR_APART:
        return False
    even = _with_enough_digits(replace(frame, sample=replace(sample, weights=np.ones(len(sample.table)))))
    return even.basis.rank > solution.basis.rank or (even.residual_norm > 0 and not solution.residual_norm)


def _with_enough_digits(frame: Frame) -> Solution:
    """Solve in doubles; if too many digits are lost, or a rank is in doubt, solve again in extended precision."""
    reduction = magnified(reduce_rows(frame), frame)
    solution = solve(reduction)
    in_doubt = solution.residual_norm == 0 or has_aliased_covariate(frame.design, solution.basis)
    digits = min(solution.digits, 10.0) if in_doubt else solution.digits
    width = len(reduction.shifts)
    if is_worth_extending(digits, work_of_reducing(len(frame.response), width)):
        return solve(reduce_rows_extended(frame, reduction.shifts))
    if digits < _SUSPECT and (totals := rounded_totals(frame)).max() > MAGNIFIED:
        return solve(replace(reduction, rounded=reduction.rounded * np.maximum(totals, 1)))
    return solution


def work_of_reducing(rows: int, width: int) -> float:
    return rows * width * (width / 2 + 4) + 8 * width**3


def is_worth_extending(digits: float, work: float) -> bool:
    """`digits` are those that doubles keep, and `work` the multiplications that extended precision would take."""
    return any(digits < wanted and work <= budget for wanted, budget in _BUDGETS)


def digits_of(relative_error: float) -> float:
    return min(max(-math.log10(max(relative_error, EPSILON)), 0.0), MOST_DIGITS)


@precise
def solve(reduction: Reduction) -> Solution:
    working, noise, columns = reduction.working, reduction.noise, reduction.design_columns
    shifts = reduction.shifts if reduction.design.has_intercept_column else reduction.shifts * 0
    parts = decompose(working[:, columns], noise[columns], reduction.floor)
    basis = Basis(parts, shifts[columns], noise[columns], reduction.floor)

    def regress(column: int) -> tuple[Reals, float]:
        """A column's effects and the length of its residual, which is zero if it could be rounding alone."""
        effects, remainder = project(parts.directions, working[:, column])
        coefficients = as_floats(parts.inverse.dot(effects))
        tolerance = noise[column] + np.abs(coefficients).dot(basis.noise)
        length = norm(remainder)
        return effects, length if length > tolerance and reduction.n > parts.rank else 0.0

    shifted_effects, residual_norm = regress(-1)
    ones, unspanned = (parts.triangle[:, 0], 0.0) if reduction.design.has_intercept_column else regress(0)
    rounding = reduction.data_noise.item(-1) + norm(reduction.triangle[:, -1]) * noise_share(working)
    constant_response = reduction.spreads.item(-1) <= rounding
    if constant_response and not unspanned:
        shifted_effects = ones * (working[0, -1] / working[0, 0])
    effects = shifted_effects + ones * shifts[-1]
    digits, effects_error = _accuracy(reduction, basis, effects, residual_norm, shifted_effects)
    return Solution(
        reduction,
        basis,
        effects,
        residual_norm,
        constant=None if unspanned else ones / np.sqrt(ones.dot(ones)),
        constant_response=constant_response,
        digits=digits,
        effects_error=effects_error,
    )


def has_aliased_covariate(design: Design, basis: Basis) -> bool:
    if basis.rank == design.width:
        return False
    return any(term.covariates and basis.aliased[design.columns[term.label]].any() for term in design.terms)


def _accuracy(
    reduction: Reduction, basis: Basis, effects: Reals, residual: float, shifted: Reals
) -> tuple[float, float]:
    """The reliable digits and the error of the effects, by first-order perturbation theory (Wedin, 1973).

    Errors E in X and e in y move b by R^-1 Q'(e - E b) + (X'X)^-1 E' r. Each coefficient's error is set against
    the larger of its size and its standard error. `shifted` has the effects of the shifted response.
    """
    if basis.rank == 0:
        return MOST_DIGITS, 0.0
    # Rounding in the data is independent from row to row, so only one row's worth falls along any direction.
    errors = EPSILON / 2 / math.sqrt(reduction.effective_rows or reduction.n) * reduction.rounded * reduction.lengths
    errors += (ROUNDING if basis.extended else EPSILON) * reduction.working_lengths
    in_design = errors[reduction.design_columns]
    in_effects = float(errors[-1] + np.abs(as_floats(basis.parts.inverse.dot(shifted))).dot(in_design))
    through_residual = residual * norm(in_design.dot(np.abs(as_floats(basis.parts.inverse))))

    directions = basis.coefficient_directions.take(basis.parts.kept, axis=0)
    sizes = np.abs(as_floats(directions.dot(effects))) / norms(directions, axis=1)
    sigma = residual / math.sqrt(max(reduction.n - basis.rank, 1))
    # In a perfect fit a coefficient of zero has no size to measure against.
    yardstick = max(min(sizes.tolist()), sigma) if sigma else float(sizes[sizes > in_effects].min(initial=np.inf))
    worst = max((in_effects + through_residual) / yardstick, in_effects / (residual or np.inf))
    return digits_of(worst), in_effects + through_residual
