"""Cells to typed columns: the one place that decides what is a number, a level or missing."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from service.ingest.categories import Categories, in_stored_order
from service.ingest.censored import CENSORED, apply_rule
from service.ingest.dates import dates_in
from service.ingest.labels import labelled
from service.ingest.options import ReadOptions
from service.ingest.units import unit_in_name, with_heading_unit
from service.numerics.arrays import Bools, Floats, is_plainly_finite
from service.numerics.errors import InputError, listed, quoted
from service.numerics.formula.factors import Level, level_text, lookalikes
from service.numerics.limits import check_size
from service.numerics.notices import warn
from service.numerics.read_only import read_only
from service.numerics.table import Column, Fault, SourceText, Table, number_text, text_number

Declared = Literal["number", "text", "logical", "date"]
Cells = Sequence[Any] | Floats

# Among numbers these can only mean missing. Among text, NA may be a region or sodium.
_MISSING_NUMBERS = frozenset(("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "."))
_LOGICALS = {"true": 1.0, "false": 0.0}
_NOT_PLAIN = re.compile(r"[^0-9eE+.\n-]")
_IDENTIFIER = re.compile(r"^0[0-9]|^[0-9]{16,}$", re.MULTILINE)
# Text that is surely meant as a number, though it can't be read as one: 1,5 where no decimal comma is expected.
_NUMBER_LIKE = re.compile(r"[-+\u2212]?(?:[0-9][0-9.,' \u00a0\u202f]*|Inf)")
_IN_ANY_NOTATION = re.compile(r"[-+\u2212]?[.,]?[0-9][0-9.,' \u00a0\u202f\u2019]*(?:[eE][-+]?[0-9]+)?")


@read_only()
class CellRules:
    missing_codes: Sequence[Level] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    facts: dict[str, object] = field(default_factory=dict)  # `meta.read`, which grows as columns are typed
    missing_text: Sequence[str] = ()  # missing in a column of text too, with a warning
    # Given a column's name and its texts, the same with numbers spelled plainly: 1.234,5 as 1234.5.
    respell: Callable[[str, Sequence[str]], Sequence[str]] | None = None


@dataclass(frozen=True)
class Declaration:
    """What a format says of a column. Numbers that are declared dates are days since 1970-01-01."""

    type: Declared | None = None
    labels: Mapping[str, str] = field(default_factory=dict)  # by code
    only_codes: bool = False  # the labels are a code list, and not remarks on some values of a measurement
    unit: str = ""
    categories: Categories | None = None


_UNDECLARED = Declaration()


def table_of(
    names: Sequence[str],
    cells_of: Callable[[int], Cells],
    length: int,
    rules: CellRules,
    declared: Sequence[Declaration] = (),
    as_written: Callable[[int], Cells] | None = None,
) -> Table:
    """`cells_of` gives the column at a position, and is called only for the columns that are used.

    If it has already made numbers of text, or respelled them, `as_written` gives the cells as they were.
    """
    check_size("rows", length, "rows", "Send fewer.")
    names = [name.strip() for name in names]
    alike = {name: group for group in lookalikes(names) for name in group}
    written = as_written or cells_of

    def typed(position: int, kind: "Declared | None") -> Column:
        name = names[position]
        if rules.options.text and name in rules.options.text:
            return _as_declared_text(name, written(position), rules, kind)
        cells = cells_of(position)
        column = typed_column(name, cells, rules, kind)
        if (isinstance(cells, np.ndarray) and not as_written) or column.kind != "number" or column.spelling:
            return column
        source = SourceText((name,), lambda: _numbers_by_spelling(written(position), column.values))
        return Column("number", column.values, faults=column.faults, source_text=source)

    def read(position: int) -> Column:
        name = names[position]
        if group := alike.get(name):
            if (count := group.count(name)) > 1:
                message = f"{count} columns are named {quoted(name)}. Give each its own name."
                raise InputError("invalid_data", message, column=name)
            message = f"The names of the columns {listed(map(quoted, dict.fromkeys(group)))} look alike."
            warn("similar_columns", f"{message} They are kept apart; check that the right one is used.")
        declaration = declared[position] if declared else _UNDECLARED
        if declaration.labels and rules.options.labels is False:
            return typed(position, None)
        column = typed(position, declaration.type)
        if declaration.categories:
            return in_stored_order(name, column, declaration.categories)
        if declaration.labels:
            return labelled(name, column, declaration.labels, declaration.only_codes)
        unit = declaration.unit or unit_in_name(name)
        return with_heading_unit(column, unit) if unit and rules.options.units is None else column

    return Table(np.arange(1, length + 1), {name: partial(read, position) for position, name in enumerate(names)})


def typed_column(name: str, cells: Cells, rules: CellRules, declared: Declared | None = None) -> Column:
    if isinstance(cells, np.ndarray):
        return _numbers(name, cells, rules, declared)
    kinds = set(map(type, cells)) - {type(None)}
    if kinds - {str, int, float, bool}:
        row = next(row for row, cell in enumerate(cells, 1) if isinstance(cell, list | dict))
        message = f"Row {row} of {quoted(name)} holds an array or object. A cell is a number, text, boolean or null."
        raise InputError("invalid_data", message, column=name, row=row)
    if kinds <= {int, float} and declared not in ("text", "date") and not (int in kinds and _has_long_integers(cells)):
        return _numbers(name, np.array(cells, dtype=float), rules)
    if kinds != {str} or None in cells:
        cells = [_cell_text(cell, blank_for_null=declared == "text") for cell in cells]
    elif declared in (None, "number") and (plain := _plain_numbers(name, cells, rules)) is not None:
        return _numbers(name, plain, rules)
    return _from_text(name, Column.of_text([cell and cell.strip() for cell in cells]), rules, declared)


def _as_declared_text(name: str, cells: Cells, rules: CellRules, declared: Declared | None) -> Column:
    """For `read.text`. What the file holds as a number or a date has no spelling of its own, and gets the usual one."""
    if isinstance(cells, np.ndarray):
        cells = _numbers(name, cells, CellRules(), declared).texts()
    return typed_column(name, cells, rules, "text")


def _numbers_by_spelling(cells: Cells, values: Floats) -> dict[str, float]:
    """Without results such as <0.5, whose rule brings its own warning."""
    by_cell = dict(zip(cells, values.tolist(), strict=True))
    texts = {str(_cell_text(cell, True)).strip(): value for cell, value in by_cell.items() if not math.isnan(value)}
    return {text: value for text, value in texts.items() if not CENSORED.match(text)}


def _has_long_integers(cells: Sequence[Any]) -> bool:
    return any(type(cell) is int and abs(cell) >= 2**53 for cell in cells)


def _cell_text(cell: Level | None, blank_for_null: bool) -> str | None:
    if cell is None:
        return "" if blank_for_null else None
    return str(cell) if type(cell) is int else level_text(cell)


def _plain_numbers(name: str, cells: Sequence[str], rules: CellRules) -> Floats | None:
    """The quick way, for a column with nothing in it but numbers."""
    joined = "\n".join(cells)
    if _NOT_PLAIN.search(joined) or _IDENTIFIER.search(joined):
        return None
    try:
        values = np.array(rules.respell(name, cells) if rules.respell else cells, dtype=float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _numbers(name: str, values: Floats, rules: CellRules, declared: Declared | None = None) -> Column:
    if not is_plainly_finite(values) and np.isinf(values).any():
        row = int(np.argmax(np.isinf(values))) + 1
        raise InputError("invalid_data", f"Row {row} of {quoted(name)} is infinite. Send null.", column=name, row=row)
    if declared == "date":
        dates = Column("number", values).as_date()
        return _from_text(name, dates.as_text(), rules, "date") if rules.missing_codes else dates
    if rules.missing_codes:
        values = np.where(np.isin(values, _code_numbers(rules)), np.nan, values)
    return Column("logical" if declared == "logical" else "number", values)


def _code_numbers(rules: CellRules) -> list[float]:
    return [text_number(level_text(code)) for code in rules.missing_codes]


def _from_text(name: str, text: Column, rules: CellRules, declared: Declared | None) -> Column:
    labels = np.array(text.labels, dtype=object)
    signs, numbers = _signs_and_numbers(name, text.labels, rules, declared)
    limits, numbers = np.where(signs != "", numbers, np.nan), np.where(signs == "", numbers, np.nan)
    codes = {level_text(code) for code in rules.missing_codes}
    coded = np.array([label in codes for label in labels], dtype=bool) | np.isin(numbers, _code_numbers(rules))
    absent = coded | np.array([label in _MISSING_NUMBERS or label in rules.missing_text for label in labels], bool)
    present = labels[~absent]

    if declared in (None, "logical") and present.size and all(label.lower() in _LOGICALS for label in present):
        return Column("logical", text.by_label(np.where(absent, np.nan, [_LOGICALS.get(x.lower(), 0) for x in labels])))
    if declared != "number":
        dates = dates_in(name, _without(text, absent), declared, rules.options, rules.facts)
        if dates is not None:
            return dates
    is_numeric = not np.isnan(numbers[~absent]).all() or (present.size and all(map(_NUMBER_LIKE.fullmatch, present)))
    censored = ~np.isnan(limits) & ~absent
    has_rule = rules.options.censored and censored.any() and (declared == "number" or is_numeric)
    if has_rule:
        numbers = np.where(censored, apply_rule(name, text, censored, signs, limits, rules.options), numbers)
        absent = absent | (censored & np.isnan(numbers))
    if declared == "number" or (declared != "text" and is_numeric):
        stray = np.isnan(numbers) & ~absent
        spelling = _without(text, absent & (labels != ""))
        faults = (_stray_text(name, text, stray, censored),) if stray.any() else ()
        needs_spelling = faults or _IDENTIFIER.search("\n".join(present))
        values = text.by_label(np.where(absent, np.nan, numbers))
        return Column("number", values, faults=faults, spelling=spelling if needs_spelling else None)

    markers = ~coded & np.array([label in rules.missing_text for label in labels], dtype=bool)
    if markers.any() and present.size:
        message = f"{listed(map(quoted, labels[markers]))} in the text column {quoted(name)} is read as missing."
        warn("text_read_as_missing", f"{message} If it is a value, set `read.missing_text` to [].")
    if has_rule:  # declared text stays text, and as.numeric() finds the rule's values in it
        labels[censored] = ["" if np.isnan(value) else number_text(value) for value in numbers[censored]]
        ruled = Column.of_text([None if gone else label for label, gone in zip(labels, coded, strict=True)])
        return Column("text", text.by_label(ruled.values), ruled.labels)
    return _without(text, coded | markers)


def _signs_and_numbers(
    name: str, labels: Sequence[str], rules: CellRules, declared: Declared | None
) -> tuple[Any, Floats]:
    """For <0.5, "<" and 0.5; for a plain number, "" and the number."""
    if not CENSORED.search("".join(labels)):
        plain = rules.respell(name, labels) if rules.respell and declared not in ("text", "date") else labels
        return np.full(len(labels), ""), np.array([*map(text_number, plain)])
    found = [CENSORED.match(label) for label in labels]
    spelled: Sequence[str] = [label[sign.end() :] if sign else label for label, sign in zip(labels, found, strict=True)]
    # Classes such as <1,000 and >=1,000 are levels, and need no decimal mark.
    are_classes = declared is None and any(found) and not any(map(_IN_ANY_NOTATION.fullmatch, labels))
    if rules.respell and declared not in ("text", "date") and not are_classes:
        spelled = rules.respell(name, spelled)
    return np.array([sign[1] if sign else "" for sign in found], dtype=str), np.array([*map(text_number, spelled)])


def _without(text: Column, dropped: Any) -> Column:
    codes = np.where(dropped, np.nan, np.cumsum(~dropped) - 1)
    labels = tuple(label for label, gone in zip(text.labels, dropped, strict=True) if not gone)
    return replace(text, values=text.by_label(codes), labels=labels)


def _stray_text(name: str, text: Column, stray: Bools, censored: Bools) -> Fault:
    def error(row: int) -> InputError:
        label = int(text.values[row - 1])
        message = f"Column {quoted(name)} holds numbers, but row {row} has {quoted(text.labels[label])}."
        if censored[label]:
            remedy = 'For results beyond a limit, set `read.censored` to "missing", "limit" or "half_limit"'
        else:
            remedy = "Correct it"
        remedy += ", list it in `missing.codes`, or, if the column is a factor, name it in `factors`."
        option = {"option": "read.censored"} if censored[label] else {}
        return InputError("invalid_data", f"{message} {remedy}", column=name, row=row, **option)

    return Fault(np.flatnonzero(text.by_label(stray) == 1) + 1, error)
