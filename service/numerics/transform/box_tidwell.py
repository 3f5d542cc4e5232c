"""Powers of predictors (Box and Tidwell, 1962).

Add x log x to a model that holds x. Its coefficient, over that of x in the model without it, is a Gauss-Newton
step for the power, and its t tests the power 1. Repeated steps end at the least-squares powers.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import EPSILON, Floats, norm, norms
from service.numerics.decomposition import ARITHMETIC_NOISE, decompose, project
from service.numerics.describe.options import refuse_repeats
from service.numerics.errors import InputError, listed
from service.numerics.formula.design import Design, Term
from service.numerics.inference.distributions import t_critical, t_p_values
from service.numerics.limits import check_size
from service.numerics.models.frame import Frame, frame_of
from service.numerics.models.linear import LinearFit, fit_linear
from service.numerics.notices import collect, or_default, warn
from service.numerics.transform.power_family import ModelSpace, PowerFamily, no_intercept

_MOST_STEPS = 100
# Shares of the sum of squares that a step promises to remove: too small to try, and small enough to call converged.
_NO_GAIN, _CONVERGED = 1e-18, 1e-11
# Where to look for other minima, as the power times the largest log of x over its geometric mean.
_SCAN = np.sinh(np.linspace(-5.7, 5.7, 39))
_MOST_RESTARTS = 5
_DISTINCT = 1e-8  # the share by which two sums of squares must differ


@dataclass(frozen=True)
class BoxTidwellOptions:
    terms: Sequence[str] | None = None


@dataclass(frozen=True)
class PredictorPower:
    term: str
    one_step_power: float
    statistic: float
    df: int
    p_value: float
    power: float
    std_error: float
    lower: float
    upper: float


@dataclass(frozen=True)
class BoxTidwell:
    n: int
    iterations: int
    terms: list[PredictorPower]


@dataclass(frozen=True)
class _Step:
    """The two regressions at some powers: without the constructed variables, and with them."""

    powers: Floats
    sse: float  # without; 0 if it is only rounding
    gain: float  # the sum of squares that they remove
    change: Floats  # in the powers
    statistics: Floats
    spreads: Floats  # the powers' standard errors, for an error variance of 1
    iterations: int = 0

    @property
    def settled(self) -> bool:
        return not (np.isnan(self.change).any() or self.gain > _CONVERGED * self.sse > 0)


@dataclass(frozen=True)
class _Problem:
    space: ModelSpace  # of the other terms
    families: Sequence[PowerFamily]
    response: Floats  # its residuals from the other terms
    response_noise: float
    df: int

    def step_at(self, powers: Floats) -> _Step | None:
        """None where the powers are too large, or the columns are dependent."""
        pairs, k = list(zip(self.families, powers.tolist(), strict=True)), len(powers)
        if not all(abs(power) <= family.reach for family, power in pairs):
            return None
        columns = [family.curve(power) for family, power in pairs] + [family.slope(power) for family, power in pairs]
        noise = np.array([ARITHMETIC_NOISE * self.space.length(column) for column in columns])
        noise[:k] = [self.space.noise(curve, power) for curve, power in zip(columns, powers, strict=False)]
        triangle = np.zeros((2 * k + 1, 2 * k + 1))
        reduced = np.linalg.qr(np.array([*map(self.space.residuals, columns), self.response]).T, mode="r")
        triangle[: len(reduced)] = reduced
        parts = decompose(triangle[:-1, :-1], noise)
        if parts.rank < 2 * k:
            return None
        effects, left = triangle[:-1, -1], abs(triangle[-1, -1])
        slopes, added = parts.inverse[:k, :k] @ effects[:k], parts.inverse[k:] @ effects
        rounding = self.response_noise + np.abs(slopes) @ noise[:k]
        # A slope that is only rounding says nothing of a power.
        slopes[np.abs(slopes) <= rounding * norms(parts.inverse[:k, :k], axis=1)] = np.nan
        spreads, gain = norms(parts.inverse[k:], axis=1), norm(effects[k:]) ** 2
        sigma = left / math.sqrt(self.df) if self.df and left > rounding else np.nan
        sse = gain + left**2 if gain + left**2 > rounding**2 else 0.0
        return _Step(powers, sse, gain, added / slopes, added / (sigma * spreads), spreads / np.abs(slopes))

    def after(self, step: _Step) -> _Step | None:
        """A lower point along the step. Whole steps can swing or creep, so a parabola chooses the length."""
        whole = self.step_at(step.powers + step.change)
        curvature = whole.sse - step.sse + 2 * step.gain if whole else 0.0
        length = min(step.gain / curvature, 4.0) if curvature > 0 else 0.5
        for halvings in range(25):
            trials = [
                trial for trial in (whole, self.step_at(step.powers + length / 2**halvings * step.change)) if trial
            ]
            best = min(trials, key=lambda trial: trial.sse, default=step)
            if best.sse < step.sse:
                return best
            if step.gain <= _CONVERGED * step.sse:
                break
        return None

    def descend(self, step: _Step) -> _Step:
        while step.iterations < _MOST_STEPS and step.gain > _NO_GAIN * step.sse > 0 and (lower := self.after(step)):
            step = replace(lower, iterations=step.iterations + 1)
        return step

    def other_valleys(self, step: _Step) -> Iterator[tuple[Floats, float]]:
        """The powers and sum of squares at each other deep dip in a scan of one power, with the others held."""
        curves = [self.space.residuals(family.curve(p)) for family, p in zip(self.families, step.powers, strict=True)]
        for term, family in enumerate(self.families):
            held = np.linalg.qr(np.delete(curves, term, axis=0).T)[0].T
            response = project(held, self.response)[1]
            total = norm(response) ** 2
            grid = np.unique(np.clip(_SCAN / np.abs(family.logs).max(), -family.reach, family.reach))
            removed = np.array([self._removed(family, power, held, response) for power in grid])
            beside = np.pad(removed, 1)
            dips = (removed > beside[:-2]) & (removed >= beside[2:]) & (removed > 0.8 * (total - step.sse))
            for at in np.flatnonzero(dips).tolist():
                if not grid[max(at - 1, 0)] <= step.powers[term] <= grid[min(at + 1, len(grid) - 1)]:
                    yield np.where(np.arange(len(curves)) == term, grid[at], step.powers), total - removed[at]

    def _removed(self, family: PowerFamily, power: float, held: Floats, response: Floats) -> float:
        curve = family.curve(power)
        column = project(held, self.space.residuals(curve))[1]
        length = norm(column)
        return float(column @ response / length) ** 2 if length > 1e3 * self.space.noise(curve, power) else 0.0


def _least_squares(problem: _Problem, first: _Step) -> _Step:
    """The lowest minimum that is found. A weak or turning effect can have several."""
    best = nearest = problem.descend(first)
    lowest = best.sse
    for _ in range(_MOST_RESTARTS if best.sse else 0):
        valleys = list(problem.other_valleys(best))
        ends = [problem.descend(start) for powers, _ in valleys if (start := problem.step_at(powers))]
        lowest = min([lowest, *(sse for _, sse in valleys), *(end.sse for end in ends)])
        found = min((end for end in ends if end.settled), key=lambda end: end.sse, default=best)
        if not found.sse < best.sse * (1 - _DISTINCT):
            break
        best = found
    if best.settled and lowest < best.sse * (1 - _DISTINCT):
        message = "The Box-Tidwell powers are only a local minimum: the sum of squares is lower at extreme powers"
        warn("several_minima", f"{message}, which do not settle. A power may not describe the effect.")
    elif best is not nearest and nearest.settled:
        message = f"Steps from the power 1 end at {listed(f'{power:.4g}' for power in nearest.powers)}"
        warn("several_minima", f"{message}, but the Box-Tidwell powers given fit better. Neither is well determined.")
    return best


def box_tidwell(fit: LinearFit, options: BoxTidwellOptions, confidence: float) -> BoxTidwell:
    labels = _chosen_terms(fit.design, options)
    problem = _problem_of(fit.frame, labels)
    first = problem.step_at(np.ones(len(labels))) if problem.df >= 0 else None
    if first is None:
        message = (
            f"The powers of {listed(labels)} can't be estimated: with x log x added for each, the model's columns are "
            f"dependent. Each needs three distinct values or more, and must not repeat the other terms."
        )
        raise InputError("not_estimable", message, option="box_tidwell.terms")

    last = _least_squares(problem, first)
    powers = last.powers
    if not last.settled:
        message = "The Box-Tidwell powers did not settle, and are null. A term with little effect has no best power"
        warn("power_not_converged", f"{message}: leave it out of `box_tidwell.terms`.")
        powers = np.full(len(labels), np.nan)
    elif last.sse == 0 or np.isnan(first.statistics).any() or not problem.df:
        warn("perfect_fit", "Powers of the predictors fit every row, so tests or limits of the powers are undefined.")
    sigma = math.sqrt(last.sse / problem.df) if last.sse and problem.df else np.nan
    std_errors = np.where(np.isnan(powers), np.nan, sigma * last.spreads)
    margins = t_critical((1 - confidence) / 2, problem.df) * std_errors
    tests = (1 + first.change, first.statistics, [problem.df] * len(labels), t_p_values(first.statistics, problem.df))
    columns = (labels, *tests, powers, std_errors, powers - margins, powers + margins)
    return BoxTidwell(fit.n, last.iterations, [PredictorPower(*row) for row in zip(*columns, strict=True)])


def _chosen_terms(design: Design, options: BoxTidwellOptions) -> list[str]:
    def stands_alone(term: Term) -> bool:
        plain = len(term.variables) == 1 and not term.factors and not term.variables[0].parts
        return plain and sum(term.label in other.labels for other in design.terms) == 1

    option, possible = "box_tidwell.terms", [term.label for term in design.terms if stands_alone(term)]
    labels = [design.term(text, option).label for text in or_default(option, options.terms, possible)]
    refuse_repeats(option, labels)
    if not labels or set(labels) - set(possible):
        message = "`box_tidwell` needs terms that are one column of numbers, and are in no interaction."
        raise InputError("invalid_request", f"{message} The model has: {listed(possible) or 'none'}.", option=option)
    return labels


def _problem_of(frame: Frame, labels: Sequence[str]) -> _Problem:
    sample = frame.sample
    check_size("matrix_cells", sample.counts.used * 4 * len(labels), "cells of working space", "Name fewer terms.")
    remedy = "Add a constant to it, or name other terms in `box_tidwell.terms`."
    families = [PowerFamily.of(label, frame.values[label], sample, remedy) for label in labels]
    others = frame.formula.keeping(term.label for term in frame.design.terms if term.label not in labels)
    if not (others.terms or others.intercept):
        raise no_intercept("box_tidwell")
    with collect():
        rest = fit_linear(frame_of(others, sample, frame.spec))
    space = ModelSpace.of(rest, "box_tidwell")
    response = (frame.response - frame.offset)[sample.used]
    unit = float(np.abs(response).max()) or 1.0
    centred = (response - np.median(response)) / unit
    noise = ARITHMETIC_NOISE * space.length(centred) + 4 * EPSILON * space.length(response / unit)
    return _Problem(space, families, space.residuals(centred), noise, rest.df_residual - 2 * len(labels))
