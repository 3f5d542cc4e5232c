"""For a result that loses more digits than the coefficients do: win them back, or else say how many are left."""

import math
from dataclasses import replace

import numpy as np

from service.numerics.arrays import EPSILON, Floats, norms
from service.numerics.models.fit import Combinations
from service.numerics.models.least_squares import QUICK_WORK, digits_of, is_worth_extending, solve, work_of_reducing
from service.numerics.models.linear import FEW_DIGITS, LinearFit
from service.numerics.models.reduction import reduce_rows_extended
from service.numerics.notices import record, recorded, warn

# Tests on ordinary data often keep no more than these, and are not worth a slow second fit.
_AMPLE_DIGITS = 9.0


def sharpened(fit: LinearFit, digits: float) -> LinearFit:
    """In extended precision, if doubles keep only these digits of a result and the budget allows.

    The covariance stays, and so the fit claims no more digits than it did.
    """
    before = fit.solution
    if fit.basis.extended or not fit.outline.has_rows or before.loses_light_rows:
        return fit
    shifts = before.reduction.shifts
    work = work_of_reducing(len(fit.frame.response), len(shifts))
    if (digits >= _AMPLE_DIGITS and work > QUICK_WORK) or not is_worth_extending(digits, work):
        return fit
    after = solve(reduce_rows_extended(fit.frame, shifts))
    if (after.basis.aliased != fit.basis.aliased).any() or bool(after.residual_norm) != bool(before.residual_norm):
        return fit
    record("precision", "extended")
    solution = replace(after, digits=min(before.digits, after.digits))
    return replace(fit, basis=after.basis, effects=after.effects, solution=solution)


def digits_of_statistics(fit: LinearFit, rows: Combinations, null: Floats) -> float:
    """Of the least exact t, against the larger of its size and one. An estimate near its null value cancels."""
    errors = fit.solution.effects_error * norms(rows.directions, axis=1)
    if not fit.basis.extended:
        errors += EPSILON * np.abs(rows.directions) @ np.abs(fit.effects)
    std_errors = fit.std_errors(rows.directions)
    tested = std_errors > fit.least_std_error * norms(rows.directions, axis=1)
    return digits_of((errors[tested] / np.maximum(np.abs(rows.less(null)), std_errors)[tested]).max(initial=0.0))


def claim_digits(digits: float, what: str) -> None:
    """Lower any `meta.reliable_digits` to those of `what`, and warn if they are few."""
    fewer, claimed = math.floor(digits), recorded("reliable_digits")
    if isinstance(claimed, int):
        if claimed <= fewer:
            return
        record("reliable_digits", fewer)
    if fewer < FEW_DIGITS:
        warn("few_digits", f"Rounding leaves only about {fewer} reliable digits in {what}.")
