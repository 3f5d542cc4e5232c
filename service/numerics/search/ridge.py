"""Ridge regression (Hoerl and Kennard, 1970), with the penalty by generalized cross-validation.

It minimizes sse + penalty * (the sum, over the terms that are not forced, of the mean square of a term's block times
its slopes). For a single column that is the squared slope of the column scaled to a mean square of 1.
"""

from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import Floats, as_floats
from service.numerics.decomposition import project
from service.numerics.errors import InputError
from service.numerics.notices import warn
from service.numerics.precision import precise
from service.numerics.search.criteria import Criteria
from service.numerics.search.space import Space
from service.numerics.search.steps import starting_model

# Penalties are sought to this factor beyond the squared singular values; further out, the fit hardly changes.
_REACH = 1e8


@dataclass(frozen=True)
class RidgeCoefficient:
    name: str
    estimate: float


@dataclass(frozen=True)
class RidgePath:
    penalty: Floats
    df: Floats
    gcv: Floats


@dataclass(frozen=True)
class RidgeReport:
    penalty: float
    df: float
    gcv: float
    sse: float
    r_squared: float
    coefficients: list[RidgeCoefficient]
    path: RidgePath


class Ridge:
    def __init__(self, space: Space, penalty: float | None) -> None:
        self.space, self.base = space, starting_model(space, full=False)
        self.columns = space.columns_of(space.scope.free)
        self.overlap, adjusted = project(self.base.directions, space.columns[:, self.columns])
        left, values, right = np.linalg.svd(adjusted, full_matrices=False)
        kept = values > space.tolerance
        if not kept.any():
            raise InputError("not_estimable", "No term that could be shrunk varies in these rows. Check the formula.")
        self.values, self.right, self.squares = values[kept], right[kept], space.n * values[kept] ** 2
        self.effects, residual = project(left.T[kept], self.base.residual)
        self.least_sse = float(space.sse(residual @ residual))
        self.penalty = self._best_penalty() if penalty is None else penalty

    @property
    def slopes(self) -> Floats:
        """For each column of the Space."""
        shrunk = self.right.T @ (self.effects / self.values * self.squares / (self.squares + self.penalty))
        slopes = np.zeros(len(self.space.owners))
        slopes[self.columns] = shrunk
        slopes[self.base.columns] = self.base.parts.inverse @ (self.base.effects - self.overlap @ shrunk)
        return slopes

    def at(self, penalties: Floats) -> tuple[Floats, Floats, Floats]:
        """The trace of the hat matrix, sse, and GCV = n sse / (n - trace)^2 (Golub, Heath and Wahba, 1979)."""
        n, rank = self.space.n, self.base.rank + len(self.values)
        shrinkage = penalties[:, None] / (self.squares + penalties[:, None])
        sse = self.least_sse + np.square(shrinkage * self.effects).sum(axis=1)
        freed = shrinkage.sum(axis=1)
        with np.errstate(all="ignore"):
            return rank - freed, sse, n * (sse / (n - rank + freed) ** 2)

    @precise
    def report(self, criteria: Criteria) -> RidgeReport:
        space = self.space
        coefficients = space.coefficients(self.slopes)
        if space.design.has_intercept_column:
            coefficients[0] += space.solution.reduction.shifts[-1] - space.basis.shifts @ coefficients
        rows = list(map(RidgeCoefficient, space.design.names, as_floats(coefficients).tolist()))
        df, sse, gcv = (float(values[0]) for values in self.at(np.array([self.penalty])))
        if np.isnan(gcv):
            warn("zero_residual_df", "At so small a penalty the model fits every row, so GCV is undefined.")
        penalties = np.geomspace(self.squares[-1] / 1e3, self.squares[0] * 1e2, 41)
        path_df, _, path_gcv = self.at(penalties)
        return RidgeReport(
            self.penalty, df, gcv, sse, 1 - sse / criteria.total, rows, RidgePath(penalties, path_df, path_gcv)
        )

    def _best_penalty(self) -> float:
        """GCV may have several minima, so a fine grid finds the lowest, and finer ones close in on it.

        The last step is to the vertex of a parabola. Nearer the minimum, rounding would choose among the scores.
        """
        grid = np.geomspace(self.squares[-1] / _REACH, self.squares[0] * _REACH, 1_000)
        scores = self.at(grid)[2]
        for end, outcome in ((-1, "the terms are shrunk to nothing"), (0, "the terms are hardly shrunk at all")):
            if scores[end] <= scores.min() * (1 + 1e-12):
                warn("penalty_at_limit", f"GCV is least at the end of the range of penalties, where {outcome}.")
                return float(grid[end])
        for points in (41, 21, 3):
            best = int(np.clip(np.argmin(scores), 1, len(grid) - 2))
            grid = np.geomspace(grid[best - 1], grid[best + 1], points)
            scores = self.at(grid)[2]
        left, right = scores[[0, 2]] - scores[1]
        steps = (left - right) / (left + right) / 2 if min(left, right) > 0 else 0.0
        return float(grid[1] * (grid[2] / grid[1]) ** steps)
