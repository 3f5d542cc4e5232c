"""How far an expression's doubles may lie from what the decimals as sent would give.

2020.37 is no double. The error is nothing beside 2020, but scale(), poly() or x - 2020 take the 2020 away and keep
the error. It is followed through each call by moving the arguments by their own errors.
"""

from dataclasses import replace

import numpy as np

from service.numerics.arrays import Floats
from service.numerics.errors import InputError
from service.numerics.formula.evaluate import evaluate
from service.numerics.formula.syntax import Call, Name, Node, column_names
from service.numerics.notices import collect
from service.numerics.table import Column, Table

# A change of this share of a variable's size may be a step in the function, as in ifelse(x == 0.1, ...).
_STEP = 1e-11


def rounding_errors(node: Node, table: Table) -> Floats:
    """For each of its values; zero for one that is missing."""
    with collect(), np.errstate(all="ignore"):
        return _with_errors(node, table)[1]


def last_places(values: Floats) -> Floats:
    """Whole numbers are exact."""
    sizes = np.abs(values)
    return np.where((sizes > np.floor(sizes)) | (sizes > 2.0**53), np.spacing(sizes), 0.0)


def _with_errors(node: Node, table: Table) -> tuple[Column, Floats]:
    if not isinstance(node, Call):
        column = evaluate(node, table)
        return column, column.rounding() if column.rounding else last_places(column.values)

    found = {
        position: _with_errors(child, table)
        for position, child in enumerate(node.children)
        if not table.readers.keys().isdisjoint(column_names(child))
    }
    call = _with_names_at(node, list(found))
    arguments = Table.of({str(position): column for position, (column, _) in found.items()}, len(table))
    arguments = replace(arguments, rows=table.rows)
    column = evaluate(call, arguments)
    if column.kind != "number":
        return column, np.zeros(len(table))
    inherited = sum(
        _passed_on(call, arguments, str(position), errors, column.values)
        for position, (_, errors) in found.items()
        if errors.any()
    )
    return column, np.maximum(inherited, last_places(column.values))


def _with_names_at(call: Call, positions: list[int]) -> Call:
    """These arguments become columns, named by their positions."""
    parts = [Name(str(position)) if position in positions else part for position, part in enumerate(call.children)]
    count = len(call.arguments)
    keywords = zip((name for name, _ in call.keywords), parts[count:], strict=True)
    return replace(call, arguments=tuple(parts[:count]), keywords=tuple(keywords))


def _passed_on(call: Call, arguments: Table, name: str, errors: Floats, values: Floats) -> Floats:
    """The lesser change of the two ways to move. Rows move by turns, so that a difference of neighbours shows it."""
    argument, moves = arguments.column(name), errors.copy()
    moves[1::2] *= -1

    def change(times: float) -> Floats:
        moved = arguments.with_column(name, replace(argument, values=argument.values + times * moves))
        try:
            return np.abs(evaluate(call, moved).values - values)
        except InputError:  # a value stood at the edge of the function's domain
            return np.zeros_like(values)

    lesser = np.minimum(change(1), change(-1))
    if (large := lesser > _STEP * np.fmax.reduce(np.abs(values), axis=0)).any():
        lesser[large & ~(np.minimum(change(4), change(-4)) > 2 * lesser)] = 0  # a step does not grow with the move
    return np.where(np.isnan(lesser), 0.0, lesser)
