"""Where the units of results are written: in a column of their own, or in a heading."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from service.numerics.errors import InputError
from service.numerics.notices import collect
from service.numerics.table import Column, Scrutiny, Table, text_number
from service.numerics.units import UnitOfAll, UnitOfEach, is_measure

_CDISC = re.compile(r"(.*stres)[nc]|(.*orres)|aval|base|chg")
_OF_UNITS = re.compile(r"(.*?)[ ._-]*(?:units?|uom|(?<=_)un)")
_UNIT_ENDING = re.compile(r"u(?:nits?|om|n)?$", re.MULTILINE)
_OF_RESULTS = re.compile(
    r"(?:(?:numeric|test|lab|observation|measured|reported|final)[ ._-]?)?"
    r"(?:result|value|conc|concentration|measurement|reading)(?:[ ._-]?(?:value|num|numeric))?"
)
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]\Z")


@dataclass(frozen=True)
class Unit:
    column: str
    is_certain: bool = True  # a column that is merely called "unit" may hold wards, or experimental units


Units = Mapping[str, Unit]


def find_units(table: Table, stated: Mapping[str, str] | None, is_fhir: bool) -> Units:
    if stated is not None:
        for name in (*stated, *stated.values()):
            table.require(name)
        return {name: Unit(column) for name, column in stated.items()}
    if is_fhir:
        return dict.fromkeys(("value", "low", "high"), Unit("unit"))
    names = {name.lower(): name for name in table.readers}
    if not _UNIT_ENDING.search("\n".join(names)):
        return {}
    by_stem = {
        found[1]: name for lower, name in names.items() if len(name) < 200 and (found := _OF_UNITS.fullmatch(lower))
    }
    of_results = [column for stem, column in by_stem.items() if stem in ("", "result", "value")]
    holds_units = cache(partial(_holds_units, table))
    units = {}
    for name in table.readers:
        lower = name.lower()
        cdisc = [f"{found[1] or found[2] or 'aval'}u"] if (found := _CDISC.fullmatch(lower)) else []
        if sure := [names[other] for other in (f"{lower}_unit", f"{lower}_units", *cdisc) if other in names]:
            units[name] = Unit(f"{name}_unit" if f"{name}_unit" in table.readers else sure[0])
        elif lower in by_stem and lower:
            units[name] = Unit(by_stem[lower], is_certain=False)
        elif other := next(filter(holds_units, _likely_units(lower, names, by_stem)), None):
            units[name] = Unit(other, is_certain=False)
        elif of_results and _OF_RESULTS.fullmatch(lower):
            units[name] = Unit(of_results[0], is_certain=False)
    if (plain := by_stem.get("")) and all(unit.column != plain for unit in units.values()):
        before = table.names[max(0, table.names.index(plain) - 1)]
        if before not in units and _look_like_results(table, before, plain):
            units[before] = Unit(plain, is_certain=False)
    return units


def _likely_units(lower: str, names: Mapping[str, str], by_stem: Mapping[str, str]) -> list[str]:
    """CDASH has WEIGHTU for WEIGHT and EXDOSU for EXDOSE. A form may have ALB_UNITS for CH_ALB."""
    found = [names.get(f"{lower}u")]
    if lower.endswith("dose"):
        found.append(names.get(f"{lower[:-1]}u"))
    if (last := lower.rpartition("_")[2]) and last not in names:
        found.append(by_stem.get(last))
    return [name for name in found if name]


def _holds_units(table: Table, name: str) -> bool:
    """At least half of its different values are units of measurement. Its name may fit by chance."""
    try:
        with collect():
            labels = [label for label in table.readers[name]().labels[:100] if label]
    except InputError:
        return False
    is_degrees = {label.upper() for label in labels} == {"C", "F"}  # as CDISC's terminology has them
    return is_degrees or 0 < len(labels) <= 2 * sum(map(is_plainly_a_unit, labels))


def _look_like_results(table: Table, name: str, of_units: str) -> bool:
    """Units of measurement, after numbers that are no codes: they have fractions, or seldom repeat."""
    try:
        with collect():
            if not any(map(is_plainly_a_unit, table.readers[of_units]().labels[:100])):
                return False
            column = table.readers[name]()
    except InputError:
        return False
    values = column.values[~column.missing]
    return column.kind == "number" and bool((values % 1).any() or 2 * len(np.unique(values)) > len(values))


def with_units(table: Table, units: Units) -> Table:
    """The table's rows are numbered from 1 without gaps."""

    def read(name: str) -> Column:
        column, unit = table.column(name), units[name]
        if column.kind == "logical" or column.is_date or column.codes:
            return column
        is_result = ~column.missing
        if column.kind == "text":  # SDTM keeps results as text, for as.numeric()
            is_result = ~np.isnan(column.by_label(map(text_number, column.labels)))
        labels = table.column(unit.column).as_text()
        judge = UnitOfEach(name, unit.column, labels, unit.is_certain, is_text=column.kind == "text")
        return replace(column, faults=(*column.faults, Scrutiny(table.rows[is_result], judge)))

    return Table(table.rows, {**table.readers, **{name: partial(read, name) for name in units}}) if units else table


def bracketed(text: str) -> str:
    """What the brackets that end the text hold, or ""."""
    found = _IN_BRACKETS.search(text[-42:])
    return found[1].strip() if found else ""


def unit_in_name(name: str) -> str:
    unit = bracketed(name) if name.endswith((")", "]")) else ""
    return unit if unit and is_plainly_a_unit(unit) else ""


def is_plainly_a_unit(text: str) -> bool:
    """A capital alone may be a flag or a side, as L is."""
    return is_measure(text) and not (len(text) == 1 and text.isupper())


def with_heading_unit(column: Column, unit: str) -> Column:
    if not unit or column.kind != "number" or column.is_date:
        return column
    return replace(column, faults=(*column.faults, Scrutiny(np.flatnonzero(~column.missing) + 1, UnitOfAll(unit))))


def heading_unit(column: Column) -> str:
    judges = (fault.judge for fault in column.faults if isinstance(fault, Scrutiny))
    return next((judge.unit for judge in judges if isinstance(judge, UnitOfAll)), "")
