"""Ordinary and weighted least squares as a Fit."""

import math
from dataclasses import replace

import numpy as np

from service.numerics.arrays import EPSILON, Bools, Floats, Ints, Reals, as_floats, identity
from service.numerics.errors import listed
from service.numerics.formula.syntax import Name
from service.numerics.models.fit import Combinations, Fit, FixedDf
from service.numerics.models.frame import Frame
from service.numerics.models.least_squares import Solution, has_aliased_covariate, least_squares
from service.numerics.models.reduction import extended_response, extended_rows
from service.numerics.models.sample import warn_of_lost_rows
from service.numerics.notices import collect, record, warn
from service.numerics.precision import precise
from service.numerics.read_only import read_only
from service.numerics.table import Column

FEW_DIGITS = 6


@read_only(kw_only=True)
class LinearFit(Fit):
    solution: Solution

    @property
    def n(self) -> int:
        return self.solution.reduction.n

    @property
    def df_residual(self) -> int:
        return self.n - self.basis.rank

    @property
    def sse(self) -> float:
        return self.solution.residual_norm**2

    @property
    def sigma(self) -> float:
        return self.solution.residual_norm / math.sqrt(self.df_residual) if self.df_residual else np.nan

    @property
    def error_sum_sq(self) -> tuple[float, int]:
        return self.sse, self.df_residual

    @property
    def log_likelihood(self) -> float:
        return log_likelihood(self.sse, self.n, self.solution.reduction.sum_log_weights)

    @precise
    def cases(self, rows: Ints | Bools) -> tuple[Combinations, Floats]:
        """The linear predictor (without the offset) and the raw residual at these rows of the frame."""
        frame, fitted = self.frame, self.at_rows(rows)
        residuals = frame.response[rows] - frame.offset[rows] - fitted.estimates
        if self.basis.extended:
            matrix, response = extended_rows(frame, rows)
            residuals = as_floats(response - matrix @ (self.basis.directions(np.eye(matrix.shape[1])) @ self.effects))
        if self.solution.residual_norm == 0:
            residuals[frame.sample.used[rows]] = 0
        return fitted, residuals

    def residual_errors(self, directions: Floats) -> Floats:
        """The rounding in the residuals of the rows used, which have these directions."""
        frame, reduction = self.frame, self.solution.reduction
        of_columns = (reduction.rounded * reduction.lengths)[reduction.design_columns]
        of_response = reduction.rounded[-1] * (np.abs(frame.response) + np.abs(frame.offset))[frame.sample.used]
        of_fitted = np.linalg.norm(directions, axis=1) * (of_columns @ np.abs(self.coefficients().estimates))
        return as_floats(EPSILON * (of_response + of_fitted))

    def response_at(self, rows: Ints | Bools) -> Reals:
        """Less the offset, in the arithmetic of the fit."""
        frame = self.frame
        return extended_response(frame)[rows] if self.basis.extended else frame.response[rows] - frame.offset[rows]

    @precise
    def shifted_response(self) -> tuple[float, Reals]:
        """One value of the response less the offset, and the rows used less that: a distant origin costs no digits."""
        response = self.response_at(self.frame.sample.used)
        origin = response[np.argmin(np.abs(response))]
        return float(origin), response - origin


def log_likelihood(sse: float, n: int, sum_log_weights: float) -> float:
    return (sum_log_weights - n * (math.log(2 * math.pi / n) + math.log(sse) + 1)) / 2 if sse else np.nan


def fit_linear(frame: Frame) -> LinearFit:
    return linear_fit(least_squares(frame), frame)


def linear_fit(solution: Solution, frame: Frame | None) -> LinearFit:
    """With the classical covariance."""
    basis = solution.basis
    df = solution.reduction.n - basis.rank
    sigma = solution.residual_norm / math.sqrt(df) if df else np.nan
    _remark_on(solution, df)
    return LinearFit(
        design=solution.reduction.design,
        basis=basis,
        effects=solution.effects,
        covariance_root=sigma * identity(basis.rank),
        df=FixedDf(df),
        source=frame,
        solution=solution,
    )


def design_space(frame: Frame) -> LinearFit:
    """Least squares on `frame.response`, however it was made, for the sake of its Basis. It raises no warnings."""
    table = frame.sample.table.with_column("", Column("number", frame.response))
    with collect():
        return fit_linear(replace(frame, sample=replace(frame.sample, table=table), response_expression=Name("")))


def warn_of_aliasing(fit: Fit) -> None:
    if fit.basis.rank < fit.design.width:
        names = listed(name for name, aliased in zip(fit.design.names, fit.basis.aliased, strict=True) if aliased)
        message = f"These columns are combinations of earlier ones, to within rounding, and have no estimate: {names}."
        warn("aliased", f"{message} The other coefficients are those of the model without them.")


def warn_of_aliased_covariates(fit: Fit) -> None:
    """For answers without coefficients. A factor's aliasing is exact, but rounding alone can take out a curve."""
    if has_aliased_covariate(fit.design, fit.basis):
        warn_of_aliasing(fit)


def _remark_on(solution: Solution, df: int) -> None:
    record("precision", "extended" if solution.basis.extended else "double")
    record("reliable_digits", math.floor(solution.digits))
    if solution.loses_light_rows:
        warn_of_lost_rows()
    elif solution.digits < FEW_DIGITS:
        message = f"Only about {math.floor(solution.digits)} digits of the results are reliable."
        warn(
            "few_digits",
            f"{message} Centre columns that lie far from zero before you send them, and use poly() for powers.",
        )
    if solution.constant_response:
        warn("constant_response", "The response does not vary, so the share of its variation explained is undefined.")
    if df == 0:
        message = "The model has as many independent columns as observations, so no error is left to estimate."
        warn("zero_residual_df", f"{message} Standard errors and tests are undefined. Drop terms or add rows.")
    elif solution.residual_norm == 0:
        warn("perfect_fit", "The model fits every row to within rounding, so tests and the likelihood are undefined.")
