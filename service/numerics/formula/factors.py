"""A factor's levels and how they are coded as columns."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from service.numerics.arrays import Floats
from service.numerics.errors import InputError, listed, quoted, suggestion
from service.numerics.limits import check_size
from service.numerics.notices import warn
from service.numerics.table import Column, number_text, text_number

Coding = Literal["reference", "effect", "polynomial", "cell_means"]
Level = str | float | bool
_DEGREES = ("linear", "quadratic", "cubic")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{4}")


@dataclass(frozen=True)
class FactorSpec:
    levels: Sequence[Level] | None = None
    reference: Level | None = None
    coding: Coding = "reference"
    scores: Sequence[float] | None = None


@dataclass(frozen=True)
class Factor:
    levels: tuple[str, ...]  # the reference is first
    scores: tuple[float, ...]  # each level's place on a scale: as stated, or else 1, 2, ... in sorted or listed order
    coding: Coding = "reference"

    @cached_property
    def contrasts(self) -> Floats:
        """A row for each level, and one column fewer."""
        if self.coding == "polynomial":
            return orthogonal_polynomials(np.array(self.scores))
        contrasts = np.eye(len(self.levels))[:, 1:]
        if self.coding == "effect":
            contrasts[0] = -1
        return contrasts

    @property
    def contrast_labels(self) -> tuple[str, ...]:
        if self.coding == "polynomial":
            return (*_DEGREES, *(f"degree {degree}" for degree in range(4, len(self.levels))))[: len(self.levels) - 1]
        return self.levels[1:]

    def codes(self, column: Column) -> Floats:
        """The position of each row's level; NaN where it is missing or is no level of this factor."""
        text = column.as_text()
        if column.source_text:
            _warn_if_levels_share_a_number(text.labels, self.levels)
        positions = level_positions(text.labels, self.levels, by_value=column.kind != "text")
        return text.by_label(np.nan if position is None else position for position in positions)


def _warn_if_levels_share_a_number(numbers: Sequence[str], levels: Sequence[str]) -> None:
    for group in lookalikes(levels):
        if number_text(text_number(group[0])) in numbers:
            message = f"The levels {listed(map(quoted, group))} are one number, and the rows are read as numbers."
            warn("levels_merged", f"{message} List their column in `read.text`.")


def level_text(value: Level) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value.strip() if isinstance(value, str) else number_text(value)


def level_positions(wanted: Sequence[Level], levels: Sequence[str], by_value: bool = True) -> list[int | None]:
    """Where each stands among the levels. With `by_value`, 1 finds "1.0" or "01" for "1", and true finds "TRUE"."""
    exact = {level: position for position, level in enumerate(levels)}
    numeric = {text_number(level): position for position, level in enumerate(levels)} if by_value else {}
    numeric = {value: position for value, position in numeric.items() if not np.isnan(value)}
    for logical in ("true", "false") if by_value else ():
        if len(spellings := [level for level in levels if level.lower() == logical]) == 1:
            exact[logical] = exact[spellings[0]]
    return [exact.get(text, numeric.get(text_number(text))) for text in map(level_text, wanted)]


def find_level(wanted: Level, levels: Sequence[str], factor: str, option: str) -> int:
    (position,) = level_positions([wanted], levels)
    if position is None:
        text = level_text(wanted)
        message = f"{factor} has no level {quoted(text)} in the rows used. {suggestion(text, levels, 'levels')}"
        raise InputError("invalid_request", message, option=option)
    if levels.count(levels[position]) > 1:
        message = f"{quoted(levels[position])} names several cells of {factor}. Rename the levels that hold a colon."
        raise InputError("invalid_request", message, option=option)
    return position


def in_declared_order(column: Column, spec: FactorSpec | None) -> Column:
    """Text with its labels in the order of its declared `levels`, so that `severity >= 'medium'` means what it says."""
    if column.kind != "text" or not (spec and spec.levels):
        return column
    declared = list(dict.fromkeys(map(level_text, spec.levels)))
    if column.codes:
        by_code = dict(zip(column.codes, column.labels, strict=True))
        declared = [level if level in column.labels else by_code.get(level, level) for level in declared]
    labels = tuple(dict.fromkeys((*declared, *column.labels)))
    position = {label: place for place, label in enumerate(labels)}
    code_of = dict(zip(column.labels, column.codes, strict=False))
    codes = tuple(code_of.get(label, label) for label in labels) if column.codes else ()
    values = column.by_label(map(position.__getitem__, column.labels))
    return replace(column, values=values, labels=labels, codes=codes, ordered=True)


def learn_factor(label: str, column: Column, spec: FactorSpec) -> Factor:
    """The factor that the training rows of a column make."""
    text = column.as_text()
    remedy = f"Is {label} an identifier, or a number written as text? Leave it out, or use as.numeric()."
    check_size("design_columns", len(np.unique(text.values)) - 1, f"columns for the levels of {label}", remedy)
    present = text.levels()
    _warn_of_doubtful_levels(label, present)
    if column.kind == "text" and not column.ordered and len(present) > max(5, 0.6 * len(text.values)):
        message = (
            f"{label} is text with {len(present)} levels in {len(text.values)} rows, such as {quoted(present[0])}."
        )
        warn("many_levels", f"{message} If it is a measurement, send it as plain numbers.")
    places = list(range(len(present))) if spec.levels is None else _declared_places(label, present, spec.levels)
    scale = spec.scores or range(1, max(places) + 2)
    if spec.scores and not len(spec.scores) == len(set(spec.scores)) == len(spec.levels or present):
        raise InputError("invalid_request", f"Give {label} one distinct score for each level.", option="factors")
    ranked = sorted(zip(places, present, strict=True))
    if len(ranked) < 2:
        message = f"{label} has only the level {quoted(present[0])} in the rows used. Take it out of the formula."
        raise InputError("invalid_data", message, column=label)
    if spec.reference is not None:
        if spec.coding == "polynomial":
            message = f"The polynomial coding of {label} has no reference level. Order its `levels` instead."
            raise InputError("invalid_request", message, option="factors")
        ranked.insert(0, ranked.pop(find_level(spec.reference, [level for _, level in ranked], label, "factors")))
    return Factor(tuple(level for _, level in ranked), tuple(float(scale[place]) for place, _ in ranked), spec.coding)


def orthogonal_polynomials(scores: Floats) -> Floats:
    """Orthonormal polynomials of degree 1 to k - 1 at k scores, as R's contr.poly (Arnoldi's iteration)."""
    centred = np.ldexp(scores, -np.frexp(np.abs(scores).max())[1])  # a power of two leaves the spacing exact
    centred -= centred.mean()
    basis = np.zeros((len(scores), len(scores)))
    basis[0] = 1 / np.sqrt(len(scores))
    for degree in range(1, len(scores)):
        vector = centred * basis[degree - 1]
        for _ in range(2):
            vector -= basis[:degree].T @ (basis[:degree] @ vector)
        basis[degree] = vector / np.linalg.norm(vector)
    return basis[1:].T


def _declared_places(label: str, present: list[str], levels: Sequence[Level]) -> list[int]:
    declared = [level_text(level) for level in levels]
    if len(set(declared)) < len(declared):
        raise InputError("invalid_request", f"The `levels` of {label} name a level twice.", option="factors")
    places = [place for place in level_positions(present, declared) if place is not None]
    if len(set(places)) < len(present):
        unlisted = listed(quoted(level) for level in present if level not in declared)
        message = f"{label} holds {unlisted}, which its `levels` lack. List them, or leave the rows out with `where`."
        raise InputError("invalid_data", message, column=label)
    if unused := [level for place, level in enumerate(declared) if place not in places]:
        warn("unused_levels", f"No row used has {label} equal to {listed(map(quoted, unused))}; left out of the model.")
    return places


def lookalikes(texts: Iterable[str]) -> list[list[str]]:
    """Groups that differ only by case, spaces, a final stop, the form of a character, or the spelling of a number."""
    alike = defaultdict(list)
    for text in texts:
        if text.isascii() and text.isidentifier():
            alike[text.lower()].append(text)
            continue
        value = text_number(text)
        folded = "".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")
        alike[folded if math.isnan(value) or abs(value) >= 1e14 else f"{value:.15g}"].append(text)
    return [group for group in alike.values() if len(group) > 1]


def warn_of_similar_levels(label: str, levels: Iterable[str]) -> None:
    for group in lookalikes(levels):
        names = listed(map(quoted, group))
        warn("similar_levels", f"{label} has levels that look alike, and are kept apart: {names}.")


def _warn_of_doubtful_levels(label: str, levels: list[str]) -> None:
    warn_of_similar_levels(label, levels)
    if all(_DATE.match(level) for level in levels):
        warn(
            "dates_as_levels",
            f"{label} holds dates, and each is a level. For a trend, use it as a date: see as.Date().",
        )
    if markers := [level for level in levels if level.upper() in ("NA", "N/A", "NAN", "NULL", ".")]:
        names = listed(map(quoted, markers))
        warn("level_looks_missing", f"{label} has {names} as a level. If it means missing, add it to `missing.codes`.")
