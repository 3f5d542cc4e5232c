"""Iteratively reweighted least squares, with step halving.

The columns are those of Q from the design's own QR, so a step has only the weights to allow for, and no change of
units, origin or coding alters it. Steps use the observed information, with which every link converges quadratically.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs, dtrtri

from service.numerics.arrays import Floats, as_floats
from service.numerics.limits import check_time
from service.numerics.models.generalized.likelihood import Likelihood, Point
from service.numerics.models.links import INVERSE
from service.numerics.models.reduction import BLOCK_ROWS

_MOST_STEPS, _MOST_PENALIZED_STEPS, _MOST_HALVINGS = 80, 500, 40
# A step that moves no row's eta by this share is the last. Newton's leaves about its square; a penalized one may not.
_SETTLED, _SETTLED_PENALIZED = 1e-7, 1e-9
# The penalized likelihood need not be concave, and a long step could leap to a lower peak.
_LONGEST_PENALIZED_STEP = 5.0
_MANY_ROWS, _ONE_ROW_IN, _FEW_STEPS = 50_000, 17, 8
_MOST_HESSIAN_WORK = 2e8
_PLAIN_STEPS = (3, 6, 10)


class NoMaximumError(Exception):
    """The iterations did not reach a maximum."""


@dataclass(frozen=True)
class Problem:
    """eta = offset + columns @ position."""

    likelihood: Likelihood
    columns: Floats
    offset: Floats
    penalized: Floats | None = None  # for Firth's penalty, the whole model's columns

    def within(self, origin: Floats, free: Floats) -> "Problem":
        """The positions origin + free @ anything."""
        return replace(self, columns=self.columns @ free, offset=self.offset + self.columns @ origin)


@dataclass(frozen=True)
class Maximum:
    likelihood: Likelihood
    position: Floats
    point: Point
    loss: float  # the deviance, less any log determinant of the information
    steps: int = 0


def weighted_triangle(columns: Floats, weights: Floats) -> Floats:
    """R of the weighted columns. Cholesky's factor is as exact as Householder's, unless the weights are extreme."""
    width = columns.shape[1]
    products = np.zeros((width, width))
    for start in range(0, len(columns), BLOCK_ROWS):
        block = columns[start : start + BLOCK_ROWS]
        products += (block.T * weights[start : start + BLOCK_ROWS]) @ block
    triangle, failed = dpotrf(products)
    if failed or np.diag(triangle).min() < 1e-2 * np.sqrt(products.max()):
        triangle = np.linalg.qr(columns * np.sqrt(weights)[:, None], mode="r")
        triangle *= np.where(np.diag(triangle) < 0, -1.0, 1.0)[:, None]
    return as_floats(triangle)


def inverse_of(triangle: Floats) -> Floats:
    inverse, singular = dtrtri(triangle)
    return np.full_like(triangle, np.nan) if singular else as_floats(inverse)


@np.errstate(all="ignore")
def maximize(problem: Problem, start: Floats | None = None) -> Maximum:
    if _is_one_mean(problem):
        likelihood = problem.likelihood
        mean = np.average(likelihood.y, weights=likelihood.weights, keepdims=True)
        eta = likelihood.link.of_mean(mean)
        start = (eta - problem.offset[0]) / problem.columns[0] if np.isfinite(eta).all() else start
    start = _rehearse(problem) if start is None else start
    trials = (_evaluate(problem, position) for position in _starts(problem, start))
    current = next((trial for trial in trials if np.isfinite(trial.loss)), None)
    if current is None:
        raise NoMaximumError
    if not problem.columns.shape[1]:
        return current
    link, rounding = problem.likelihood.link, problem.likelihood.rounding
    for count in range(1, 1 + (_MOST_STEPS if problem.penalized is None else _MOST_PENALIZED_STEPS)):
        check_time()
        step = _newton_step(problem, current.point)
        for halvings in range(_MOST_HALVINGS):
            trial = _evaluate(problem, current.position + step / 2**halvings)
            if np.isfinite(trial.loss) and trial.loss <= current.loss + rounding + 1e-13 * abs(current.loss):
                break
        else:
            break
        eta = trial.point.eta
        moved = np.abs(eta - current.point.eta) / (np.abs(eta) + (link is not INVERSE))
        if moved.max() * 2**halvings < (_SETTLED if problem.penalized is None else _SETTLED_PENALIZED):
            if (np.abs(trial.point.residual[eta != np.clip(eta, *link.reach)]) > 1e-100).any():
                break
            return replace(trial, steps=count)
        current = trial
    raise NoMaximumError


@np.errstate(all="ignore")
def penalized_peaks(problem: Problem) -> list[Maximum]:
    """The distinct peaks found, from the highest.

    A far row adds much to the penalty's determinant while its probability is moderate, which can make one peak at
    a flat slope. The other lies on the way to the unpenalized estimates, so searches also start from along there.
    """
    plain = replace(problem, penalized=None)
    current, peaks = _evaluate(plain, next(_starts(plain, None))), [maximize(problem)]
    for count in range(1, _PLAIN_STEPS[-1] + 1 if problem.columns.shape[1] else 0):
        step = _newton_step(plain, current.point)
        trials = (_evaluate(plain, current.position + step / 2**halvings) for halvings in range(_MOST_HALVINGS))
        before, current = current, next((trial for trial in trials if trial.loss <= current.loss), current)
        arrived = before.loss - current.loss < 1e-3
        if arrived or count in _PLAIN_STEPS:
            with suppress(NoMaximumError):
                found = maximize(problem, current.position)
                if all(np.abs(found.point.eta - peak.point.eta).max() > 1e-3 for peak in peaks):
                    peaks.append(found)
        if arrived:
            break
    return sorted(peaks, key=lambda peak: peak.loss)


def _is_one_mean(problem: Problem) -> bool:
    """The usual null model, whose maximum is known: every family fits it by the weighted mean."""
    if problem.columns.shape[1] != 1 or problem.penalized is not None:
        return False
    return all(np.ptp(values) <= 1e-9 * np.abs(values).max() for values in (problem.columns, problem.offset))


def _rehearse(problem: Problem) -> Floats | None:
    """With many rows, a quick fit to some of them saves the first steps. A slow one may be separated."""
    if len(problem.offset) < _MANY_ROWS or problem.penalized is not None or not 0 < problem.columns.shape[1] < 100:
        return None
    rows = slice(None, None, _ONE_ROW_IN)
    try:
        found = maximize(Problem(problem.likelihood.take(rows), problem.columns[rows].copy(), problem.offset[rows]))
    except NoMaximumError:
        return None
    return found.position if found.steps <= _FEW_STEPS else None


def _evaluate(problem: Problem, position: Floats) -> Maximum:
    point = problem.likelihood.at(problem.offset + problem.columns @ position)
    loss = point.deviance
    if problem.penalized is not None and np.isfinite(loss):
        loss -= 2 * float(np.log(np.diag(weighted_triangle(problem.penalized, point.expected))).sum())
    return Maximum(problem.likelihood, position, point, loss)


def _starts(problem: Problem, given: Floats | None) -> Iterator[Floats]:
    """Positions to try in turn, until one gives every row a possible mean."""
    likelihood, columns = problem.likelihood, problem.columns
    if given is not None or not columns.shape[1]:
        yield np.zeros(0) if given is None else given
    if not columns.shape[1]:
        return
    wanted = likelihood.link.of_mean(likelihood.first_means())
    targets = np.column_stack([wanted - problem.offset, np.ones(len(wanted))]) * likelihood.weights[:, None]
    position, constant = dpotrs(weighted_triangle(columns, likelihood.weights), columns.T @ targets)[0].T
    yield position
    # The inverse link needs eta above zero, and the binomial's log link below: shift every row to that side.
    needed = (wanted - problem.offset - columns @ position) / (columns @ constant)
    yield position + constant * (needed.max() if likelihood.link is INVERSE else needed.min())


def _newton_step(problem: Problem, point: Point) -> Floats:
    if problem.penalized is not None:
        step = _penalized_step(problem.columns, problem.penalized, point)
        longest = max(_LONGEST_PENALIZED_STEP, np.abs(point.eta).max() / 2)
        return step / max(1.0, float(np.abs(problem.columns @ step).max() / longest))
    triangle = weighted_triangle(problem.columns, point.observed)
    return as_floats(dpotrs(triangle, point.score @ problem.columns)[0])


def _penalized_step(columns: Floats, whole: Floats, point: Point) -> Floats:
    """Firth (1993): the penalty gives each row half its leverage in events, and half in non-events."""
    rows = whole @ inverse_of(weighted_triangle(whole, point.expected)) * np.sqrt(point.expected)[:, None]
    leverage, skew = np.einsum("ij,ij->i", rows, rows), 1 - 2 * point.mean
    score = (point.score + leverage * skew / 2) @ columns
    if rows.size * rows.shape[1] ** 2 <= _MOST_HESSIAN_WORK:
        changes = np.array([((rows.T * (skew * column)) @ rows).ravel() for column in columns.T])
        diagonal = point.expected - leverage * (1 - 6 * point.variance) / 2
        triangle, indefinite = dpotrf((columns.T * diagonal) @ columns + changes @ changes.T / 2)
        if not indefinite:
            return as_floats(dpotrs(triangle, score)[0])
    return as_floats(dpotrs(weighted_triangle(columns, point.expected + leverage * point.variance), score)[0])
