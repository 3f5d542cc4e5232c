"""An upload split by the values of some columns, into tables whose rows keep their numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Ints
from service.numerics.errors import InputError, listed, quoted
from service.numerics.formula.evaluate import uses_other_rows
from service.numerics.formula.syntax import column_names
from service.numerics.models.sample import DerivedColumn, RowCounts, Sample, derive_columns, draw_sample
from service.numerics.models.spec import DataSpec
from service.numerics.notices import warn
from service.numerics.table import Table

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
    done = _steps_across_rows(table, sample)
    derived = derive_columns(table, replace(shared, derive=spec.derive[:done]))
    names = [step.name for step in sample.derived[:done]]
    for name in names:  # the others stay as sent, since an analysis may declare other levels
        table = table.with_column(name, derived.column(name))
    # A step that is run again keeps its meaning, such as a logarithm's. A name defined twice has only its last value.
    last = {name: index for index, name in enumerate(names) if name in names[:index]}
    steps = [
        step
        for index, step in enumerate(sample.derived)
        if not uses_other_rows(step.expression)
        and all(last.get(name, -1) < index for name in (step.name, *column_names(step.expression)))
    ]
    return Split(table, groups, steps, sample.counts)


def _steps_across_rows(table: Table, sample: Sample) -> int:
    """How many steps must be done before the split, because the last of them looks at other rows."""
    count = max((index + 1 for index, step in enumerate(sample.derived) if uses_other_rows(step.expression)), default=0)
    for index, step in enumerate(sample.derived[:count]):
        if step.name in table.readers:  # new rows would be taken to hold the derived values
            message = f"A shared step can't replace {quoted(step.name)} at or before one that uses other rows."
            raise InputError("invalid_request", f"{message} Give it a new name.", option=f"derive[{index}].name")
    return count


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
