"""What each column was in the training data, so that the same column of new rows means the same.

A request's new rows come without the value labels, the order of levels or the dates that the data had.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import numpy as np

from service.numerics.arrays import Bools, Ints
from service.numerics.dates import text_date
from service.numerics.errors import InputError, listed, quoted, suggestion
from service.numerics.formula.factors import level_positions
from service.numerics.formula.syntax import Call, Constant, Name, Node, column_names, walk
from service.numerics.models.frame import Frame
from service.numerics.models.mixed.layout import is_nested
from service.numerics.models.sample import DerivedColumn
from service.numerics.notices import warn
from service.numerics.table import Column, Table, text_number

# Plain text with more values is taken for identifiers, which a saved model should not list without need.
_MOST_PLAIN_LEVELS = 50


@dataclass(frozen=True)
class Input:
    type: Literal["number", "date", "text"]
    levels: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    ordered: bool = False

    def conform(self, name: str, column: Column) -> Column:
        if self.type != "text":
            if column.is_date != (self.type == "date") and not column.missing.all():
                message = f"{name} held {self.type}s when the model was fitted. Send {self.type}s here too."
                raise InputError("invalid_data", message, column=name)
            words = [label for label in column.levels() if np.isnan(text_number(label))] if column.labels else []
            if words:
                warn("unseen_value", f"{name} held no text in the data, and here holds {listed(map(quoted, words))}.")
            return column
        text = column.as_text()
        places = zip(level_positions(text.labels, self.levels), level_positions(text.labels, self.codes), strict=True)
        known = [by_code if by_label is None else by_label for by_label, by_code in places]
        present = set(text.levels())
        unseen = [label for label, place in zip(text.labels, known, strict=True) if place is None and label in present]
        if not (self.ordered or self.codes):
            if unseen:
                warn("unseen_value", f"No row of the data had {name} equal to {listed(map(quoted, unseen))}.")
            if column.kind == "logical":  # TRUE, sent without the other words of its column
                pairs = zip(text.labels, known, strict=True)
                labels = tuple(label if place is None else self.levels[place] for label, place in pairs)
                return replace(text, labels=labels, ordered=False)
            return column
        if unseen:
            choices = suggestion(unseen[0], self.levels, "levels")
            raise InputError("invalid_data", f"{name} has no level {quoted(unseen[0])}. {choices}", column=name)
        values = text.by_label(np.nan if place is None else place for place in known)
        return replace(text, values=values, labels=self.levels, codes=self.codes, ordered=self.ordered)


@dataclass(frozen=True)
class Step(DerivedColumn):
    """With what it found in the columns that it, or a later step, replaces."""

    inputs: Mapping[str, Input] = field(default_factory=dict)


def with_inputs(frame: Frame, steps: Sequence[DerivedColumn], groupings: Sequence[Ints]) -> list[Step]:
    """`groupings` are a mixed model's subjects and groups, in the rows used."""
    sample, found = frame.sample, []
    places = {id(step): place for place, step in enumerate(sample.derived)}
    last = {step.name: place for place, step in enumerate(sample.derived)}
    for step in steps:
        place, inputs = places[id(step)], {}
        for name in column_names(step.expression) if frame.has_rows else ():
            if last.get(name, -1) >= place and name in (table := sample.before_steps[place]).readers:
                column = table.column(name).take(np.isin(table.rows, sample.table.rows))
                inputs[name] = _input(column, sample.used, groupings)
        found.append(Step(step.name, step.expression, {name: known for name, known in inputs.items() if known}))
    return found


def inputs_of(
    frame: Frame, steps: Sequence[DerivedColumn], others: Sequence[Node], groupings: Sequence[Ints]
) -> dict[str, Input]:
    """For the columns that the design, the derivations and the other expressions read, as `derive` leaves them."""
    variables = frame.design.variables.values()
    bare_factors = {v.expression.name for v in variables if v.factor and isinstance(v.expression, Name)}
    nodes = [*(v.expression for v in variables if not (v.factor and isinstance(v.expression, Name))), *others]
    nodes += [step.expression for step in steps]
    if not frame.has_rows:
        _refuse_ordering_of_text(nodes)
        return {}
    table, derived = frame.sample.table, {step.name for step in steps}
    unneeded = {step.name for step in frame.sample.derived} - derived
    read = dict.fromkeys(name for node in nodes for name in column_names(node) if name in table.readers)
    inputs = {}
    for name in (*read, *sorted(bare_factors)):
        column = table.column(name)
        # A factor knows its own levels, and a derivation its type.
        if column.codes or (name in read and (column.ordered or name not in derived)):
            inputs[name] = _input(column, frame.sample.used, groupings)
    return {name: known for name, known in inputs.items() if known and name not in unneeded}


def _input(column: Column, used: Bools, groupings: Sequence[Ints]) -> Input | None:
    if column.kind != "text":
        return Input("date" if column.is_date else "number")
    if column.codes or column.ordered:
        return Input("text", column.labels, column.codes, column.ordered)
    if len(levels := column.levels()) > _MOST_PLAIN_LEVELS or _identifies(column.take(used), groupings):
        return None
    return Input("text", tuple(levels))


def _identifies(column: Column, groupings: Sequence[Ints]) -> bool:
    """Whether a row's value tells its subject or group. New rows are of new ones, so no list of them is needed."""
    known = ~column.missing
    values = column.values[known].astype(np.intp)
    return bool(values.size) and any(is_nested(values, codes[known]) for codes in groupings)


def with_parts(column: Column, expression: Node, parts: int) -> Column:
    """The values of a variable, which in a saved model may be at odds with its list of `parts`."""
    if column.values.shape[1:] != ((parts,) if parts else ()):
        message = f"{expression} does not make the columns that the model lists."
        raise InputError("invalid_request", message, option="model")
    return column


def _refuse_ordering_of_text(nodes: Sequence[Node]) -> None:
    for part in (part for node in nodes for part in walk(node)):
        match part:
            case Call("<" | "<=" | ">" | ">=", (_, Constant(str(text))) | (Constant(str(text)), _)):
                if np.isnan(text_date(text)):
                    message = f"Summaries don't hold the order of the levels in {part}. Summarize with %in% instead."
                    raise InputError("invalid_request", message, option="summaries")


def conformed(table: Table, inputs: Mapping[str, Input]) -> Table:
    def read(name: str) -> Column:
        return inputs[name].conform(name, table.column(name)) if name in inputs else table.column(name)

    return Table(table.rows, {name: partial(read, name) for name in table.names}) if inputs else table
