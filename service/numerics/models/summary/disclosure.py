"""The minimum count: a summary is released only if none of its sums rests on a few rows."""

import hashlib
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Floats, Ints, norms
from service.numerics.errors import InputError, listed
from service.numerics.formula.design import Variable
from service.numerics.limits import check_time
from service.numerics.models.basis import Basis
from service.numerics.models.frame import Frame
from service.numerics.models.least_squares import solve
from service.numerics.models.reduction import BLOCK_ROWS, Reduction
from service.numerics.models.summary.summary import Summary, Tables, factor_sets

MIN_COUNT_VARIABLE = "REGRESSD_MIN_COUNT"
# With fewer rows to spare, whoever knows the design's rows can solve for the responses, or nearly so.
_SPARE_ROWS = 3
_MOST_JOINT_CELLS = 10_000
Cells = tuple[list[tuple[int, ...]], Ints]  # the cells that occur, and the position among them of each row used
# The rows that have each value; None once there are too many values for any to stand out.
Tally = Counter[tuple[float, ...]] | None


def _minimum_from_environment() -> int:
    text = os.environ.get(MIN_COUNT_VARIABLE, "5")
    if not text.isdecimal() or int(text) == 0:
        raise SystemExit(f"{MIN_COUNT_VARIABLE} must be a positive whole number, not {text!r}.")
    return int(text)


MIN_COUNT = _minimum_from_environment()


@dataclass(frozen=True)
class Exposure:
    """Counts of rows, whatever their frequency. They add up over parts, and are never released."""

    cells: Tables
    values: Mapping[tuple[str, str], Tally]  # by what is tallied, and in which cell
    lone: Floats  # the weight, then the design row, of each row that has leverage 1 in its own part


def cells_of(frame: Frame, factors: Sequence[str]) -> Cells:
    codes = [frame.values[label][frame.sample.used].astype(np.intp) for label in factors]
    index = np.zeros(len(codes[0]), dtype=np.intp)
    for own in codes:
        _, first, index = np.unique(index * (own.max() + 1) + own, return_index=True, return_inverse=True)
    return list(zip(*(own[first].tolist() for own in codes), strict=True)), index


def exposure_of(
    frame: Frame, reduction: Reduction, cells: Mapping[tuple[str, ...], Cells], held: Sequence[str], minimum: int
) -> Exposure:
    """`held` are the columns whose means the summary has."""
    used = np.flatnonzero(frame.sample.used)
    alone = {name: frame.sample.table.column(name).values for name in held}
    alone[str(frame.formula.response)] = frame.response
    values = {(name, ""): _tally(column[used, None], minimum) for name, column in alone.items()}
    for term in frame.design.terms:
        if not term.covariates:
            continue
        covariates = {label: frame.values[label][used].reshape(len(used), -1) for label in sorted(term.covariates)}
        tallied = dict(covariates)
        if len(covariates) > 1 and all(block.shape[1] == 1 for block in covariates.values()):
            together = tallied[" with ".join(covariates)] = np.hstack(list(covariates.values()))
            tallied[" times ".join(covariates)] = together.prod(axis=1, keepdims=True)
        key = tuple(label for label in frame.design.variables if label in term.factors)
        found, index = cells.get(key, ([()], np.zeros(len(used), dtype=np.intp)))
        groups = np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index))[:-1])
        for cell, rows in zip(found, groups, strict=True):
            check_time()
            where = " and ".join(_levels(frame.design.variables, key, cell))
            values |= {(name, where): _tally(block[rows], minimum) for name, block in tallied.items()}
    counts = {key: Counter(dict(zip(c, np.bincount(i).tolist(), strict=True))) for key, (c, i) in cells.items()}
    basis, weights, lone = _basis(reduction), frame.sample.weights * frame.sample.frequency, []
    for rows in np.array_split(used, len(used) // BLOCK_ROWS + 1):
        check_time()
        lone.append(_lone_rows(basis, np.column_stack([weights[rows], frame.matrix(rows)])))
    return Exposure(counts, values, np.vstack(lone))


def add_exposures(parts: Sequence[Exposure], merged: Reduction, minimum: int) -> Exposure:
    values: dict[tuple[str, str], Tally] = {}
    for part in parts:
        for key, tally in part.values.items():
            before = values.get(key, Counter())
            total = None if before is None or tally is None else before + tally
            values[key] = None if total and len(total) > _most_values(len(next(iter(total))), minimum) else total
    keys = [key for key in parts[0].cells if all(key in part.cells for part in parts)]
    cells = {key: sum((part.cells[key] for part in parts), Counter[tuple[int, ...]]()) for key in keys}
    return Exposure(cells, values, _lone_rows(_basis(merged), np.vstack([part.lone for part in parts])))


def without_large_table(summary: Summary) -> Summary:
    """The table of all the factors can have as many cells as there are rows."""
    of_terms, _ = factor_sets(summary.reduction.design)
    tables = {key: table for key, table in summary.tables.items() if key in of_terms or len(table) <= _MOST_JOINT_CELLS}
    return replace(summary, tables=tables)


def release(summary: Summary, exposure: Exposure, minimum: int) -> Summary:
    """The summary with its fingerprint, less a table of all the factors that has a small cell; or else a refusal."""
    summary, design = without_large_table(summary), summary.reduction.design
    rank = _basis(summary.reduction).rank
    if summary.rows.used < (least := max(minimum, rank + min(minimum - 1, _SPARE_ROWS))):
        raise _refusal(f"{summary.rows.used} rows are used, and {rank} independent columns need {least}", minimum)
    for key in factor_sets(design)[0]:
        for cell, count in exposure.cells[key].items():
            if count < minimum:
                raise _refusal(f"Too few rows have {' and '.join(_levels(design.variables, key, cell))}", minimum)
    for (name, where), tally in exposure.values.items():
        if tally and _singles_out(tally, minimum):
            raise _refusal(f"The values of {name} set a few rows apart{f' where {where}' if where else ''}", minimum)
    if len(exposure.lone) and minimum > 1:
        raise _refusal("The model fits a row exactly, whatever its response", minimum)
    tables = {key: table for key, table in summary.tables.items() if min(exposure.cells[key].values()) >= minimum}
    return replace(summary, tables=tables, parts=(_fingerprint(summary),))


def _at_face_value(reduction: Reduction) -> Reduction:
    """A column of magnified rounding is released like any other, and can single out a row as well."""
    return replace(reduction, rounded=np.minimum(reduction.rounded, 1))


def _basis(reduction: Reduction) -> Basis:
    return solve(_at_face_value(reduction)).basis


def _lone_rows(basis: Basis, rows: Floats) -> Floats:
    """More rows never raise a leverage, so only these can have leverage 1 in a merged summary."""
    leverages = rows[:, 0] * np.square(basis.directions(rows[:, 1:])).sum(axis=1)
    return np.asarray(rows[leverages > 1 - 1e-6])


def _most_values(width: int, minimum: int) -> int:
    return max(minimum, 1 << min(width, 8))


def _tally(block: Floats, minimum: int) -> Tally:
    block = block[~np.isnan(block).any(axis=1)]
    most = _most_values(block.shape[1], minimum)
    if len(np.unique(block[: 8 * most], axis=0)) > most:
        return None
    found, counts = np.unique(block, axis=0 if block.shape[1] > 1 else None, return_counts=True)
    if len(found) > most:
        return None
    return Counter(dict(zip(map(tuple, found.reshape(-1, block.shape[1]).tolist()), counts.tolist(), strict=True)))


def _singles_out(tally: Counter[tuple[float, ...]], minimum: int) -> bool:
    """Indicators make cells as factors do. Another column must not be constant in all but a few rows."""
    if all(len(set(column)) <= 2 for column in zip(*tally, strict=True)):
        return min(tally.values()) < minimum
    most = max(tally.values())
    return tally.total() < minimum or (most >= minimum and tally.total() - most < minimum)


def _levels(variables: Mapping[str, Variable], key: Sequence[str], cell: Sequence[int]) -> list[str]:
    factors = [variables[label].factor for label in key]
    return [f"{label} = {f.levels[code]}" for label, f, code in zip(key, factors, cell, strict=True) if f]


def _refusal(cause: str, minimum: int) -> InputError:
    rule = f"The minimum count is {minimum} ({MIN_COUNT_VARIABLE})"
    remedy = "Add rows, join rare levels, or use a smaller model."
    return InputError("invalid_data", f"{cause}, so a summary would give rows away. {rule}. {remedy}")


def _fingerprint(summary: Summary) -> str:
    """Of figures that the summary shows anyway, rounded so that the order of the rows plays no part."""
    reduction = _at_face_value(summary.reduction)
    centred = reduction.triangle[1:, 1:]
    lengths = norms(centred, axis=0)
    varies = lengths > reduction.noise[1:]
    unit = centred[:, varies] / lengths[varies]
    spreads = lengths[varies] / reduction.triangle[0, 0]
    means = reduction.shifts[1:]
    figures = [np.round(unit.T @ unit, 7), np.round(np.log(spreads), 7), np.round(means[varies] / spreads, 5)]
    text = f"{reduction.n} {listed((f'{mean:.12g}' for mean in means[~varies]), len(means))}"
    return hashlib.sha256(text.encode() + b"".join((part + 0.0).tobytes() for part in figures)).hexdigest()[:32]
