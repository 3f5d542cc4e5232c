"""Data as typed columns.

A cell that can't be used (stray text among numbers, the log of zero) is missing, and its column carries
a Fault for it. A fault becomes an error only when an analysis needs that row, so `where`, `exclude_rows`
and `ifelse` can all steer around it. A Scrutiny travels with the faults, and judges the needed rows together.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints, is_plainly_finite
from service.numerics.dates import date_texts, to_the_millisecond
from service.numerics.errors import InputError, listed, quoted, suggestion
from service.numerics.notices import warn
from service.numerics.read_only import read_only

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


@dataclass(frozen=True, eq=False)
class _OfRows:
    rows: Ints  # row numbers, as sent

    @cached_property
    def _sorted(self) -> Ints:
        return np.append(np.sort(self.rows), np.iinfo(np.intp).max)

    def among(self, rows: Ints) -> Bools:
        """By bisection, so that a small group of a large table costs little."""
        return np.asarray(self._sorted[np.searchsorted(self._sorted, rows)] == rows)


@dataclass(frozen=True, eq=False)
class Fault(_OfRows):
    error: Callable[[int], InputError]


@dataclass(frozen=True, eq=False)
class Scrutiny(_OfRows):
    """For values that are each sound, but may not go together, such as results in different units."""

    judge: Callable[[Ints], None]


@dataclass(frozen=True, eq=False)
class SourceText:
    """The text that numbers were read from. As doses, 1.1 and 1.10 are one level; as subjects, they are two."""

    names: tuple[str, ...]  # of the columns as sent
    numbers: Callable[[], Mapping[str, float]]  # by spelling; called only if they are used as levels

    @cached_property
    def _clashes(self) -> dict[float, list[str]]:
        spellings: dict[float, list[str]] = {}
        for text, value in self.numbers().items():
            spellings.setdefault(value, []).append(text)
        return {value: texts for value, texts in spellings.items() if len(texts) > 1}

    def warn_if_merged(self, values: Floats) -> None:
        if not self._clashes or not np.isin(values, list(self._clashes)).any():
            return
        examples = listed((" = ".join(map(quoted, texts[:3])) for texts in self._clashes.values()), most=3)
        names = listed(map(quoted, self.names))
        message = f"In {names}, different spellings of a number are taken for one level, subject or group: {examples}."
        warn("levels_merged", f"{message} If they are different identifiers, list {names} in `read.text`.")


@read_only()
class Column:
    """NaN marks a missing value. A logical is 0 or 1, and text is an index into `labels`.

    The values of a basis such as `poly(x, 2)` are a matrix, with a label for each of its columns.
    """

    kind: Literal["number", "logical", "text"]
    values: Floats
    labels: tuple[str, ...] = ()
    ordered: bool = False  # the labels already stand in the order of the levels
    faults: tuple[Fault | Scrutiny, ...] = ()
    spelling: "Column | None" = None  # the cells as text, where numbers don't tell all: "007", "<0.5"
    is_date: bool = False  # the numbers are days since 1970-01-01
    codes: tuple[str, ...] = ()  # of text that stands for coded values, the code of each label
    source_text: SourceText | None = None  # of numbers that were sent as text, and did not keep their spelling
    rounding: Callable[[], Floats] | None = None  # of a derived column: the error that each value may hold

    @staticmethod
    def of_text(cells: Sequence[str | None]) -> "Column":
        labels = tuple(label for label in dict.fromkeys(cells) if label is not None)
        codes: dict[str | None, float] = {None: np.nan, **{label: code for code, label in enumerate(labels)}}
        return Column("text", np.fromiter(map(codes.__getitem__, cells), float, len(cells)), labels)

    @property
    def missing(self) -> Bools:
        """Blank text counts as missing here, though a comparison sees it as ''."""
        unknown = np.isnan(self.values)
        if self.kind == "text" and "" in self.labels:
            unknown |= self.values == self.labels.index("")
        return np.asarray(unknown.any(axis=1)) if unknown.ndim == 2 else unknown

    @property
    def is_plainly_complete(self) -> bool:
        """A quick look, which finds no value missing and no fault."""
        return not self.faults and self.kind != "text" and is_plainly_finite(self.values)

    def take(self, index: Ints | Bools) -> "Column":
        spelling, whole = self.spelling and self.spelling.take(index), self.rounding
        return replace(self, values=self.values[index], spelling=spelling, rounding=whole and (lambda: whole()[index]))

    def by_label(self, results: Iterable[float]) -> Floats:
        """Spread one result for each label of a text column over its rows."""
        lookup = np.array([*results, np.nan], dtype=float)
        return lookup[np.where(np.isnan(self.values), -1, self.values).astype(np.intp)]

    def as_text(self) -> "Column":
        """For use as levels or keys."""
        self.warn_if_merged()
        return self.spelled()

    def warn_if_merged(self) -> None:
        if self.source_text:
            self.source_text.warn_if_merged(self.values)

    def spelled(self) -> "Column":
        """As text, for a use in which it does not matter that two spellings of a number are one."""
        if self.kind == "text":
            return self
        if self.spelling:
            return self.spelling
        if self.kind == "logical":
            return Column("text", self.values, ("false", "true"), ordered=True, faults=self.faults)
        distinct = np.unique(self.values[~np.isnan(self.values)])
        codes = np.where(np.isnan(self.values), np.nan, np.searchsorted(distinct, self.values))
        return Column("text", codes, tuple(map(number_text, distinct.tolist())), ordered=True, faults=self.faults)

    def as_date(self) -> "Column":
        """These numbers as dates. As levels, they are spelled as ISO 8601 has it."""
        days = to_the_millisecond(self.values)
        distinct = np.unique(days[~np.isnan(days)])
        places = np.where(np.isnan(days), np.nan, np.searchsorted(distinct, days))
        spelling = Column("text", places, tuple(date_texts(distinct)), ordered=True, faults=self.faults)
        return Column("number", days, faults=self.faults, spelling=spelling, is_date=True)

    def as_codes(self) -> "Column":
        return replace(self, labels=self.codes, codes=()) if self.codes else self

    def texts(self) -> list[str | None]:
        text = self.as_text()
        return [None if np.isnan(code) else text.labels[int(code)] for code in text.values.tolist()]

    def levels(self) -> list[str]:
        """The values that occur, as text, in the order of a factor's levels."""
        text = self.as_text()
        present = [text.labels[int(code)] for code in np.unique(text.values[~text.missing])]
        return present if text.ordered else sorted(present, key=natural_key)

    def faulty(self, rows: Ints) -> Bools:
        found = np.zeros(len(rows), dtype=bool)
        for fault in self.cell_faults:
            found |= fault.among(rows)
        return found

    @property
    def cell_faults(self) -> tuple[Fault, ...]:
        return tuple(fault for fault in self.faults if isinstance(fault, Fault))

    def check(self, rows: Ints) -> "Column":
        """Raise the first fault in the rows with these numbers."""
        for fault in self.faults:
            needed = rows[fault.among(rows)]
            if needed.size and isinstance(fault, Fault):
                raise fault.error(int(needed.min()))
            if needed.size and isinstance(fault, Scrutiny):
                fault.judge(needed)
        return self


@read_only()
class Table:
    """Columns are typed when first used, so an unused one costs nothing and raises nothing."""

    rows: Ints  # row numbers, as sent, from 1
    readers: Mapping[str, Callable[[], Column]]
    _typed: dict[str, Column] = field(default_factory=dict, repr=False)

    @staticmethod
    def of(columns: Mapping[str, Column], length: int) -> "Table":
        table = Table(np.arange(1, length + 1), {})
        for name, column in columns.items():
            table = table.with_column(name, column)
        return table

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> list[str]:
        return list(self.readers)

    def lacks(self, name: str) -> InputError:
        message = f"The data have no column {quoted(name)}. {suggestion(name, self.names, 'columns')}"
        return InputError("unknown_column", message, column=name)

    def require(self, name: str) -> None:
        if name not in self.readers:
            raise self.lacks(name)

    def column(self, name: str) -> Column:
        if name not in self._typed:
            self.require(name)
            self._typed[name] = self.readers[name]()
        return self._typed[name]

    def with_column(self, name: str, column: Column) -> "Table":
        return Table(self.rows, {**self.readers, name: lambda: column}, {**self._typed, name: column})

    def take(self, index: Ints | Bools) -> "Table":
        def read(name: str) -> Column:
            return self.column(name).take(index)

        return Table(self.rows[index], {name: partial(read, name) for name in self.readers})


def number_text(value: float) -> str:
    """The shortest text that tells this number from every other."""
    return repr(float(value) + 0.0).removesuffix(".0")


def text_number(text: str) -> float:
    """The number that the text spells, or NaN."""
    value = float(text) if NUMBER.fullmatch(text) else np.nan
    return value if math.isfinite(value) else np.nan


def natural_key(label: str) -> tuple[object, ...]:
    """Numbers by value and first, then text ignoring case: 'Week 2' before 'Week 10', '0.25 mg' before '0.5 mg'."""
    value = text_number(label)
    if not np.isnan(value):
        return (0, value, label)
    parts = re.split(r"([0-9]+(?:\.[0-9]+)?)", label.casefold())
    return (1, [float(part) if position % 2 else part for position, part in enumerate(parts)], label)
