"""Where a curve meets a sample's response, and which values of the unknown a t test does not reject.

The curve and the weights may be any expressions, so nothing is solved in closed form. Each question is put on a
grid, which is fine among the standards and geometric towards zero and infinity; then each change of answer between
neighbours is narrowed down. Roots and turning points join the grid, so a narrow interval is never stepped over.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints
from service.numerics.inference.calibration.curve import Curve, Trial

Piece = tuple[float, float]
_FRACTIONS = np.linspace(0, 1, 17)
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Solutions:
    """An entry or a row for each sample."""

    nodes: Floats  # the grid with the sample's turning points and roots, filled out with NaN
    roots: list[list[float]]  # among the standards or, failing that, on the curve's way out from them
    flat: Bools
    turns: Bools  # among the standards
    undefined: Bools


def make_grid(curve: Curve, within: Piece) -> Floats:
    low, high = curve.low, curve.high
    span = (high - low) or abs(high) or 1.0
    outwards = span * np.concatenate([np.geomspace(0.01, 100, 81), np.geomspace(100, 1e15, 27)[1:]])
    inwards = max(abs(low), abs(high)) * np.concatenate([np.geomspace(1e-20, 1e-6, 15), np.geomspace(2e-6, 1, 58)])
    parts = [np.linspace(low, high, 129), low - outwards, high + outwards, inwards, -inwards, np.array([0, *within])]
    grid = np.unique(np.concatenate(parts))
    grid = grid[np.isfinite(grid) & (grid >= within[0]) & (grid <= within[1])]
    # Between points that all but coincide, rounding would pass for a turn of the curve.
    twins = np.diff(grid) < 1e-9 * np.minimum(np.abs(grid[1:]), span)
    crowded = np.append(twins, False) | np.append(False, twins)
    return np.asarray(grid[~crowded | np.isin(grid, (low, high, *within))])


def solve(trial: Trial, grid: Floats) -> Solutions:
    curve, response = trial.curve, trial.samples.response
    nodes = np.tile(grid, (len(response), 1))
    means = _on_nodes(trial.mean, nodes)
    among = means[:, (grid >= curve.low) & (grid <= curve.high)]
    size = np.fmax.reduce(np.abs(among), axis=1, initial=0)
    rise = np.fmax.reduce(among, axis=1, initial=-np.inf) - np.fmin.reduce(among, axis=1, initial=np.inf)
    # A line through the origin needs standards at one level only. Any other is then known at that point alone.
    flat = (rise <= _ROUNDING * size) & ((np.isfinite(among).sum(axis=1) > 1) | (np.isfinite(means).sum(axis=1) == 1))
    undefined = np.asarray(np.isnan(among).all(axis=1))

    turning, turns = _turning_points(trial, grid, means, _ROUNDING * size)
    if len(turns):
        nodes = _joined(nodes, turning, turns)
        means = _on_nodes(trial.mean, nodes)
    gaps = means - response[:, None]
    which, left = np.nonzero(np.sign(gaps[:, :-1]) * np.sign(gaps[:, 1:]) < 0)
    side = np.sign(gaps[which, left])
    roots, _ = _narrowed(lambda k, x: trial.gap(which[k], x) * side[k] >= 0, nodes[which, left], nodes[which, left + 1])
    if len(roots):  # the sign also changes at a pole or a step
        met = np.abs(trial.gap(which, roots)) <= _tolerance(gaps, nodes, which, left) + _ROUNDING * size[which]
        which, roots = which[met], roots[met]
    exact = np.nonzero(gaps == 0)
    which, roots = np.concatenate([which, exact[0]]), np.concatenate([roots, nodes[exact]])

    chosen = [
        []
        if flat[index] or undefined[index]
        else _on_branch(curve, roots[which == index], [*turns[turning == index], *nodes[index, np.isnan(means[index])]])
        for index in range(len(response))
    ]
    turns_among = np.isin(np.arange(len(response)), turning[(turns > curve.low) & (turns < curve.high)])
    return Solutions(_joined(nodes, which, roots), chosen, flat, turns_among & ~flat, undefined)


def _tolerance(gaps: Floats, nodes: Floats, which: Ints, left: Ints) -> Floats:
    """What is left of the gap at a true root, given how closely a double can place it."""
    start, stop = nodes[which, left], nodes[which, left + 1]
    share = np.maximum(1e-6, 4 * np.spacing(np.abs(start)) / (stop - start))
    return np.asarray(share * np.abs(gaps[which, left + 1] - gaps[which, left]))


def in_range(curve: Curve, x: Floats) -> Bools:
    """A standard's own fitted response must not fall out of range by rounding."""
    low, high = (
        1e-10 * min(abs(end), curve.high - curve.low) + 1e-14 * (curve.high - curve.low)
        for end in (curve.low, curve.high)
    )
    return (x >= curve.low - low) & (x <= curve.high + high)


def _on_branch(curve: Curve, roots: Floats, breaks: list[float]) -> list[float]:
    """A root past a turn or a hole outside the standards is on a branch that no standard supports."""
    roots = np.unique(roots)
    if not in_range(curve, roots).any():
        first = max((x for x in breaks if x < curve.low), default=-np.inf)
        last = min((x for x in breaks if x > curve.high), default=np.inf)
        return list(roots[(roots >= first) & (roots <= last)].tolist())
    return list(roots[in_range(curve, roots)].tolist())


def _turning_points(trial: Trial, grid: Floats, means: Floats, rounding: Floats) -> tuple[Ints, Floats]:
    steps = np.diff(means, axis=1)
    signs = np.where(np.abs(steps) <= rounding[:, None] + _ROUNDING * np.abs(means[:, 1:]), 0, np.sign(steps))
    # For each step, the last one up to it on which the curve moved.
    moved = np.maximum.accumulate(np.where(signs != 0, np.arange(signs.shape[1]), 0), axis=1)
    which, step = np.nonzero(np.take_along_axis(signs, moved, axis=1)[:, :-1] * signs[:, 1:] < 0)
    start, stop, upwards = grid[moved[which, step]], grid[step + 2], signs[which, step + 1]
    each = np.arange(len(which))
    for _ in range(8 if len(which) else 0):
        points = start[:, None] + (stop - start)[:, None] * _FRACTIONS
        heights = trial.mean(np.repeat(which, len(_FRACTIONS)), points.ravel()).reshape(points.shape)
        best = np.nan_to_num(heights * upwards[:, None], nan=np.inf).argmin(axis=1).clip(1, len(_FRACTIONS) - 2)
        start, stop = points[each, best - 1], points[each, best + 1]
    return which, (start + stop) / 2


def confidence_sets(trial: Trial, nodes: Floats, multiplier: float, within: Piece) -> list[list[tuple[Piece, bool]]]:
    """Fieller's inversion: for each sample, the pieces of {x: |gap(x)| <= t error(x)}.

    With each goes whether it was cut short, by `within` or where the curve or the weight has no value.
    """

    def statistic(which: Ints, x: Floats) -> Floats:
        gaps, errors = trial.gap_and_error(which, x)
        return np.abs(gaps) / errors

    kept = _on_nodes(statistic, nodes) <= multiplier
    changes = np.diff(np.pad(kept, ((0, 0), (1, 1))).astype(int), axis=1)
    padded = np.pad(nodes, ((0, 0), (1, 1)), constant_values=np.nan)
    which, edge = np.nonzero(changes)  # a piece's start, and then its end
    starts = changes[which, edge] > 0
    inner, outer = padded[which, edge + starts], padded[which, edge + ~starts]
    limits = np.where(starts, *within)
    cut = np.isfinite(limits)
    if (closed := np.flatnonzero(~np.isnan(outer))).size:
        owners = which[closed]
        inside, outside = _narrowed(lambda k, x: statistic(owners[k], x) <= multiplier, inner[closed], outer[closed])
        cut[closed] = np.isnan(statistic(owners, outside))
        limits[closed] = np.where(cut[closed] & (outer[closed] == 0), 0.0, inside)
    sets: list[list[tuple[Piece, bool]]] = [[] for _ in nodes]
    for index in range(0, len(which), 2):
        sets[which[index]].append(((limits[index], limits[index + 1]), bool(cut[index : index + 2].any())))
    return sets


def slopes(trial: Trial, which: Ints, x: Floats) -> Floats:
    """By central differences: on the scale of x itself, as a logarithm needs, unless rounding swamps that."""
    span = (trial.curve.high - trial.curve.low) or abs(trial.curve.high)
    found = np.full(len(x), np.nan)
    for step in (1e-5 * np.maximum(span, np.abs(x - trial.curve.low)), 1e-5 * np.minimum(np.abs(x), span)):
        step = np.maximum(step, np.minimum(1e5 * np.spacing(np.abs(x)), span / 4))
        above, below = trial.mean(which, x + step), trial.mean(which, x - step)
        clear = np.abs(above - below) > 1e-8 * np.abs(above)
        found = np.where(clear | np.isnan(found), (above - below) / ((x + step) - (x - step)), found)
    return found


def _on_nodes(function: Callable[[Ints, Floats], Floats], nodes: Floats) -> Floats:
    return function(np.repeat(np.arange(len(nodes)), nodes.shape[1]), nodes.ravel()).reshape(nodes.shape)


def _joined(nodes: Floats, which: Ints, points: Floats) -> Floats:
    order = np.argsort(which, kind="stable")
    which, points = which[order], points[order]
    place = np.arange(len(which)) - np.searchsorted(which, which)
    extra = np.full((len(nodes), place.max(initial=-1) + 1), np.nan)
    extra[which, place] = points
    return np.sort(np.hstack([nodes, extra]), axis=1)


def _narrowed(holds: Callable[[Ints, Floats], Bools], inside: Floats, outside: Floats) -> tuple[Floats, Floats]:
    """Bisection in sixteenths, of brackets with `holds` true at `inside` and false at `outside`."""
    each, between = np.arange(len(inside)), len(_FRACTIONS) - 2
    for _ in range(14 if len(inside) else 0):
        points = inside[:, None] + (outside - inside)[:, None] * _FRACTIONS
        held = holds(np.repeat(each, between), points[:, 1:-1].ravel()).reshape(len(each), between)
        last = np.logical_and.accumulate(held, axis=1).sum(axis=1)
        inside, outside = points[each, last], np.where(last == between, outside, points[each, last + 1])
    return inside, outside
