"""Which rows count, and for how much: derive, where, exclude_rows, weights, frequency and missing values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from service.numerics.arrays import Bools, Floats
from service.numerics.errors import InputError, listed
from service.numerics.formula.evaluate import as_numbers, as_single, bind, compute, evaluate
from service.numerics.formula.factors import in_declared_order
from service.numerics.formula.functions.logic import truth
from service.numerics.formula.functions.registry import ArgumentError
from service.numerics.formula.parser import parse_expression
from service.numerics.formula.rounding import rounding_errors
from service.numerics.formula.syntax import Node
from service.numerics.models.spec import DataSpec
from service.numerics.notices import warn
from service.numerics.read_only import once, read_only
from service.numerics.table import Column, Table, number_text

# Weights this far apart leave the light rows about six digits, and soon make a column look dependent.
LOSING_WEIGHT_RATIO = 1e16


@read_only()
class RowCounts:
    """read = used + filtered + missing + held_out."""

    read: int
    used: int
    filtered: int
    missing: int
    held_out: int


class NoRows(InputError):
    """An error for a request, but not for one partition of many."""

    def __init__(self, message: str, counts: RowCounts, **where: object) -> None:
        super().__init__("invalid_data", message, **where)
        self.counts = counts


@dataclass(frozen=True)
class DerivedColumn:
    name: str
    expression: Node  # with what it learned from the rows read


@read_only()
class Sample:
    """The rows that `where` keeps. Every array has an entry for each of them."""

    table: Table  # with the derived columns
    read: int
    used: Bools
    held_out: Bools  # excluded, or of weight or frequency zero
    weights: Floats
    frequency: Floats
    derived: tuple[DerivedColumn, ...] = ()
    weights_expression: Node | None = None  # with what it learned from the rows that `where` keeps
    before_steps: tuple[Table, ...] = ()  # all the rows read, as each of `derived` found them

    @property
    def counts(self) -> RowCounts:
        used, held_out = int(np.count_nonzero(self.used)), int(np.count_nonzero(self.held_out))
        return RowCounts(self.read, used, self.read - len(self.table), len(self.table) - used - held_out, held_out)

    @once
    def n(self) -> int:
        """Observations: the rows used, each as often as its frequency says."""
        return int(self.frequency[self.used].sum())

    @property
    def weight_ratio(self) -> float:
        """Of the heaviest row used to the lightest."""
        weights = self.weights[self.used]
        return float(weights.max() / weights.min())

    def complete_in(self, columns: Mapping[str, Column], spec: DataSpec) -> "Sample":
        """Use only rows that have all these values. A fault in a row that would otherwise be used is an error."""
        if all(column.is_plainly_complete for column in columns.values()) and np.count_nonzero(self.used):
            return self
        lost = ~self.used
        for label, column in columns.items():
            absent = column.missing & ~column.faulty(self.table.rows) if column.faults else column.missing
            if spec.missing.action == "error" and (absent & self.used).any():
                rows = self.table.rows[absent & self.used].tolist()
                message = f'{label} is missing in row {listed(rows)}. Supply it, or set `missing.action` to "drop".'
                raise InputError("invalid_data", message, column=label, row=rows[0])
            lost |= absent
        used = ~lost
        for column in columns.values():
            if column.faults:
                column.check(self.table.rows[used])
        if not (count := np.count_nonzero(used)):
            empty = [label for label, column in columns.items() if column.missing.all()]
            cause = f"{listed(empty)} is always missing" if empty else "each is held out or has a missing value"
            message = f"None of the {len(self.table)} rows can be used: {cause}. Check the data and the options."
            if not empty and self.used.any() and len(columns) > 1:
                message += " If the values stand on different rows, bring them together with `carry` or `reshape`."
            raise NoRows(message, replace(self, used=used).counts)
        return self if count == np.count_nonzero(self.used) else replace(self, used=used)


def draw_sample(table: Table, spec: DataSpec) -> Sample:
    """All but the missing values of the analysis's own variables: for those, call `complete_in`."""
    if not len(table):
        raise InputError("invalid_data", "The data have no rows. Send at least one.", option="data")
    if beyond := spec.exclude_rows and np.setdiff1d(spec.exclude_rows, table.rows).tolist():
        message = f"`exclude_rows` names row {listed(beyond)}, but the rows are numbered from 1 to {len(table)}."
        raise InputError("invalid_request", message, option="exclude_rows")
    table, derived, before = _derive(table, spec)
    kept = filter_rows(table, spec.where, "where", spec.exclude_rows)
    for name in spec.factors:
        kept.require(name)

    if not (spec.weights or spec.frequency or spec.exclude_rows):
        none = np.zeros(len(kept), dtype=bool)
        ones = (every := ~none).astype(float)
        return Sample(kept, len(table), every, none, ones, ones, derived, None, before)

    texts = {"weights": spec.weights, "frequency": spec.frequency}
    expressions = {option: None if text is None else _bound(text, option, kept) for option, text in texts.items()}
    amounts = {option: _amounts(kept, expression) for option, expression in expressions.items()}
    weights, frequency = amounts["weights"].values, amounts["frequency"].values
    held_out = (weights == 0) | (frequency == 0) | np.isin(kept.rows, spec.exclude_rows)
    sample = Sample(kept, len(table), ~held_out, held_out, weights, frequency, derived, expressions["weights"], before)
    sample = sample.complete_in(amounts, spec)
    if spec.weights:
        _refuse(sample, "weights", weights, (weights < 1e-150) | (weights > 1e150), "0, or from 1e-150 to 1e150")
    if spec.frequency:
        wrong = (frequency < 0) | (frequency % 1 != 0) | (frequency > 1e12)
        _refuse(sample, "frequency", frequency, wrong, "a whole number from 0 to 1e12; for precision use `weights`")
    return sample


def warn_of_lost_rows() -> None:
    message = "The weights are so far apart that light rows vanish in the rounding of heavy ones, so figures may have"
    warn("few_digits", f"{message} no reliable digit, and an aliased column or a perfect fit may be false. Cap them.")


def derive_columns(table: Table, spec: DataSpec) -> Table:
    return _derive(table, spec)[0]


def _derive(table: Table, spec: DataSpec) -> tuple[Table, tuple[DerivedColumn, ...], tuple[Table, ...]]:
    for name, factor in spec.factors.items():
        if factor.levels and name in table.readers:
            table = table.with_column(name, in_declared_order(table.column(name), factor))
    derived, before = [], []
    roundings: list[Callable[[], Floats]] = []
    for position, derivation in enumerate(spec.derive):
        expression = _bound(derivation.expression, f"derive[{position}].expression", table)
        column = as_single(evaluate(expression, table), expression)
        roundings.append(cache(partial(rounding_errors, expression, table)))
        column = replace(column, rounding=partial(_last_in_turn, roundings, position))
        before.append(table)
        table = table.with_column(derivation.name, in_declared_order(column, spec.factors.get(derivation.name)))
        derived.append(DerivedColumn(derivation.name, expression))
    return table, tuple(derived), tuple(before)


def _last_in_turn(steps: Sequence[Callable[[], Floats]], position: int) -> Floats:
    """The earlier steps go first, so that a long chain of them is no deep recursion."""
    return [step() for step in steps[: position + 1]][-1]


def _bound(text: str, option: str, table: Table) -> Node:
    return bind(parse_expression(text, option), table, np.ones(len(table), dtype=bool))


def filter_rows(table: Table, where: str | None, option: str, excluded: Sequence[int] = ()) -> Table:
    if where is None:
        return table
    expression = parse_expression(where, option)
    condition = as_single(compute(expression, table), expression).check(np.setdiff1d(table.rows, excluded))
    try:
        keep = truth(condition) == 1
    except ArgumentError as error:
        raise expression.place.error(str(error)) from None
    if not keep.any():
        message = f"`{option}` keeps none of the {len(table)} rows. Check the spelling and case of its values."
        raise NoRows(message, RowCounts(len(table), 0, len(table), 0, 0), option=option)
    if undecided := int(condition.missing.sum()):
        message = f"A missing value leaves `{option}` undecided in {undecided} rows; they are filtered out."
        warn("where_undecided", message)
    return table.take(keep)


def _amounts(table: Table, expression: Node | None) -> Column:
    if expression is None:
        return Column("number", np.ones(len(table)))
    column = evaluate(expression, table)
    return Column("number", as_numbers(column, expression), faults=column.faults)


def _refuse(sample: Sample, option: str, values: Floats, wrong: Bools, rule: str) -> None:
    if (wrong := wrong & sample.used).any():
        row = int(sample.table.rows[wrong][0])
        message = f"`{option}` is {number_text(values[wrong][0])} in row {row}. It must be {rule}."
        raise InputError("invalid_data", message, option=option, row=row)
