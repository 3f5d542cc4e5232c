"""An upload split by the values of some columns, into tables whose rows keep their numbers."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from service.numerics.arrays import Ints
from service.numerics.errors import InputError, listed, quoted
from service.numerics.formula.evaluate import uses_other_rows
from service.numerics.formula.factors import FactorSpec, Level
from service.numerics.formula.syntax import column_names
from service.numerics.models.sample import DerivedColumn, RowCounts, derive_columns, draw_sample
from service.numerics.models.spec import DataSpec
from service.numerics.notices import collect, warn
from service.numerics.table import Column, Table

Key = tuple[str, ...]
MOST_RESULTS = 20_000  # groups times analyses


@dataclass(frozen=True)
class Split:
    table: Table
    groups: dict[Key, Ints]  # positions in `table`, in the order of the levels
    # The shared steps that use no other rows, with what they learned from the whole upload. Each analysis runs
    # them as its own, so that they reach its new rows and its saved model.
    steps: Sequence[DerivedColumn]
    counts: RowCounts
    spec: DataSpec
    done: Sequence[int]  # the places in `spec.derive` of the other steps, whose values `table` holds
    reordered: dict[str, str | None] = field(default_factory=dict)  # what `reordered_step` has found


def split_rows(table: Table, spec: DataSpec, by: Sequence[str]) -> Split:
    known = {*table.readers, *(step.name for step in spec.derive)}  # an analysis may derive other factors
    factors = {name: factor for name, factor in spec.factors.items() if name in known}
    shared = replace(spec, factors=factors, weights=None, frequency=None)
    sample = draw_sample(table, shared)
    for name in by:
        try:
            sample.table.require(name)
        except InputError as error:
            raise InputError(error.code, error.message, option="by", **error.where) from None
    sample = sample.complete_in({name: sample.table.column(name).as_text() for name in by}, shared)
    if (lost := ~sample.used & ~sample.held_out).any():
        message = f"Row {listed(sample.table.rows[lost])} lacks a value of {listed(by)}, and is in no group."
        warn("missing_by", f"{message} `rows.missing` counts such rows.")
    kept = np.flatnonzero(np.isin(table.rows, sample.table.rows))
    groups = {key: kept[positions] for key, positions in positions_by(sample.table, by).items()}
    done = _done_once(table, sample.derived)
    after = (*sample.before_steps[1:], derive_columns(table, shared)) if done else ()
    last = {sample.derived[index].name: index for index in done}
    for index, step in enumerate(sample.derived[: max(done, default=-1) + 1]):
        # The columns sent stay as they are, since an analysis may declare other levels.
        table = table.with_column(step.name, after[last.get(step.name, index)].column(step.name))
    if plain := [name for name, index in last.items() if not uses_other_rows(sample.derived[index].expression)]:
        message = f"{listed(map(quoted, plain))} rests on a name that a later shared step defines again from other rows"
        effect = "so analyses take it for a column that was sent: no logarithm in it is undone, and new rows need it"
        warn("step_as_column", f"{message}, {effect}. Give the later step a new name.")
    steps = [step for index, step in enumerate(sample.derived) if index not in done]
    return Split(table, groups, steps, sample.counts, shared, done)


def _done_once(table: Table, steps: Sequence[DerivedColumn]) -> list[int]:
    """The steps that a group can't run again: they look at other rows, or at a name that such a step overwrites."""
    done: list[int] = []
    overwritten: set[str] = set()
    for index, step in reversed(list(enumerate(steps))):
        if uses_other_rows(step.expression) or overwritten & {step.name, *column_names(step.expression)}:
            done.insert(0, index)
            overwritten.add(step.name)
    for index, step in enumerate(steps[: max(done, default=-1) + 1]):
        if step.name in table.readers:  # new rows would be taken to hold the derived values
            message = f"A shared step can't replace {quoted(step.name)} at or before one that uses other rows."
            raise InputError("invalid_request", f"{message} Give it a new name.", option=f"derive[{index}].name")
    return done


def reordered_step(split: Split, levels: Mapping[str, Sequence[Level]]) -> str | None:
    """A shared step that other `levels` would change: any, if they replace declared ones; else one that is done."""
    if (key := repr(levels)) not in split.reordered:
        with collect():
            split.reordered[key] = next(_reordered_steps(split, levels), None)
    return split.reordered[key]


def _reordered_steps(split: Split, levels: Mapping[str, Sequence[Level]]) -> Iterator[str]:
    shared = {name: list(factor.levels) for name, factor in split.spec.factors.items() if factor.levels}
    replaces = any(levels.get(name) != declared for name, declared in shared.items())
    if levels == shared or not (replaces or split.done):
        return
    own = replace(split.spec, factors={name: FactorSpec(levels=stated) for name, stated in levels.items()})
    with suppress(InputError):  # the analysis will meet the same error
        tables = [derive_columns(split.table, spec) for spec in (split.spec, own)]
        for index, step in enumerate(split.spec.derive):
            one, other = (table.column(step.name) for table in tables)
            is_done = index in split.done
            # The order of a step's own levels is the analysis's to state.
            inherits_order = is_done and one.kind == "text" and step.name not in levels
            changes = (replaces or is_done) and not _have_equal_values(one, other)
            if changes or (inherits_order and one.levels() != other.levels()):
                yield step.name


def _have_equal_values(one: Column, other: Column) -> bool:
    place = {label: index for index, label in enumerate(other.labels)}
    values = one.by_label(place.get(label, -1) for label in one.labels) if one.kind == "text" else one.values
    return np.array_equal(values, other.values, equal_nan=True)


def positions_by(table: Table, by: Sequence[str]) -> dict[Key, Ints]:
    """Rows that lack a value are in no group."""
    if not by:
        return {(): np.arange(len(table))}
    levels, codes = [], np.empty((len(by), len(table)))
    for index, name in enumerate(by):
        column = table.column(name).as_text()
        levels.append(column.levels())
        rank = {level: position for position, level in enumerate(levels[-1])}
        codes[index] = column.by_label(rank.get(label, np.nan) for label in column.labels)
    order = np.lexsort(codes[::-1])
    order = order[~np.isnan(codes[:, order]).any(axis=0)]
    starts = np.flatnonzero(np.diff(codes[:, order], prepend=-1).any(axis=0))
    if len(starts) > MOST_RESULTS:
        message = f"`by` makes {len(starts):,} groups; the limit is {MOST_RESULTS:,}. Group by fewer columns."
        raise InputError("limit_exceeded", message, option="by")
    return {
        tuple(names[int(code)] for names, code in zip(levels, codes[:, rows[0]], strict=True)): rows
        for rows in np.split(order, starts)[1:]
    }
