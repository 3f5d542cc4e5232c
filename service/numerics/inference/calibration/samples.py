"""The rows of `new_data`, or the standards, as samples to solve for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints
from service.numerics.errors import InputError, listed
from service.numerics.formula.evaluate import as_numbers, evaluate
from service.numerics.formula.factors import warn_of_similar_levels
from service.numerics.inference.calibration.curve import Curve, Samples
from service.numerics.inference.predictions import complete_rows, why_not, with_derived
from service.numerics.models.spec import MissingSpec
from service.numerics.notices import warn
from service.numerics.table import Column, Table

_BLOCK_CELLS = 2_000


def prepared(curve: Curve, new_data: Table, missing: MissingSpec) -> tuple[Curve, Table, Floats]:
    """The curve, less a weight that can't be had; the rows with their derived columns; their responses or NaN."""
    model, response = curve.model, curve.model.response_expression
    assert response is not None
    table, lacking = with_derived(model.response_derived, new_data, model.inputs_for(model.response_derived))
    if reason := why_not(response, table, lacking):
        raise InputError("unknown_column", f"{reason}. Inverse prediction needs the response, {model.response}.")
    column = evaluate(response, table).check(table.rows)
    responses = as_numbers(column, response).copy()
    if column.missing.any():
        rows = table.rows[column.missing].tolist()
        message = f"{model.response} is missing in row {listed(rows)}"
        if missing.action == "error":
            raise InputError("invalid_data", f'{message}. Supply it, or set `missing.action` to "drop".', row=rows[0])
        warn("missing_response", f"{message} of `new_data`, which is left out.")

    # Whatever the rows say of the unknown is replaced: a control's nominal value must not reach its weight.
    placeholder = Column("number", np.full(len(table), curve.high))
    steps = [step for step in model.derived if step.name != curve.unknown]
    inputs = {name: known for name, known in model.inputs_for(model.derived).items() if name != curve.unknown}
    table, lacking = with_derived(steps, new_data.with_column(curve.unknown, placeholder), inputs)
    for step in curve.steps:
        if reason := why_not(step.expression, table, lacking):
            raise InputError("unknown_column", f"{step.name} must be computed from {curve.unknown}, but {reason}.")
    complete = complete_rows(model.fit.design, table, lacking, missing)
    model.fit.design.values(table.take(complete))  # refuses a level that the model has not seen
    responses[~complete] = np.nan
    if model.weights is not None and (reason := why_not(model.weights, table, lacking)):
        warn("unknown_weight", f"The weight {model.weights} is unknown for `new_data`: {reason}. The limits are null.")
        curve = replace(curve, model=replace(model, weights=None, sigma=np.nan))
    return curve, table, responses


def sample_of_rows(table: Table, name: str | None) -> tuple[Ints, list[str] | None]:
    """Each row's sample, numbered in order of first appearance; and the samples' names."""
    if name is None:
        return np.arange(len(table)), None
    column = table.column(name).as_text().check(table.rows)
    if column.missing.any():
        row = int(table.rows[column.missing][0])
        raise InputError("invalid_data", f"{name} is missing in row {row}. Name its sample.", column=name, row=row)
    warn_of_similar_levels(name, column.levels())
    renumbered = Column.of_text(column.texts())
    return renumbered.values.astype(np.intp), list(renumbered.labels)


def readings_of_rows(table: Table, replicates: int | str | None, usable: Bools) -> Floats:
    if not isinstance(replicates, str):
        return np.full(len(table), float(replicates or 1))
    column = table.column(replicates).check(table.rows[usable])
    counts = column.values if column.kind == "number" else np.full(len(table), np.nan)
    if (wrong := usable & ~((counts >= 1) & (counts <= 1e9) & (counts % 1 == 0))).any():
        row = int(table.rows[wrong][0])
        message = f"{replicates} must be a whole number of readings, from 1 to 1e9. In row {row} it is not."
        raise InputError("invalid_data", message, column=replicates, row=row)
    return counts


def blocks(
    curve: Curve, table: Table, owner: Ints, responses: Floats, readings: Floats
) -> Iterator[tuple[Ints, Samples]]:
    """The samples that have a response, a few at a time, with their numbers."""
    rows = np.flatnonzero(~np.isnan(responses))
    rows = rows[np.argsort(owner[rows], kind="stable")]
    numbers, starts, sizes = np.unique(owner[rows], return_index=True, return_counts=True)
    block = starts * curve.model.fit.design.width // _BLOCK_CELLS
    for part in np.split(np.arange(len(numbers)), np.flatnonzero(np.diff(block)) + 1) if len(rows) else ():
        own = rows[starts[part[0]] : starts[part[-1]] + sizes[part[-1]]]
        means = np.add.reduceat(responses[own], starts[part] - starts[part[0]]) / sizes[part]
        yield numbers[part], Samples(table.take(own), sizes[part], means, readings[own])
