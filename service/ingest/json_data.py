"""Parsed JSON to a table: columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from service.ingest.cells import CellRules, table_of
from service.ingest.dataset_json import is_dataset_json, read_dataset_json
from service.ingest.fhir import are_resources, is_resource, read_bundle
from service.ingest.options import ReadOptions
from service.ingest.redcap import is_redcap
from service.ingest.separators import Separators
from service.numerics.errors import InputError, quoted
from service.numerics.formula.factors import Level
from service.numerics.table import Table

_ARRAYS = (list, np.ndarray)


def read_json_data(
    data: Any,
    missing_codes: Sequence[Level],
    option: str,
    options: ReadOptions | None = None,
    facts: dict[str, object] | None = None,
) -> Table:
    rules = CellRules(missing_codes, options or ReadOptions(), facts or {})
    if isinstance(data, list):
        name, reader = ("fhir", read_bundle) if are_resources(data) else ("json_records", _records)
    elif is_dataset_json(data):
        name, reader = "dataset_json", read_dataset_json
    elif is_resource(data):
        name, reader = "fhir", read_bundle
    else:
        name, reader = "json_columns", _columns
    rules.facts["format"] = name
    allowed = ["encoding"] * ("encoding" in rules.facts) + ["decimal"] * (name == "json_records")
    rules.options.allow_only("JSON", *allowed)
    return reader(data, rules, option)


def _columns(data: Any, rules: CellRules, option: str) -> Table:
    if not isinstance(data, dict) or not data:
        message = f'`{option}` must be columns, {{"x": [1, 2]}}, records, [{{"x": 1}}], or a Dataset-JSON document.'
        raise InputError("invalid_data", message, option=option)
    names, columns = list(data), list(data.values())
    for name, column in data.items():
        if not isinstance(column, _ARRAYS):
            message = f"Column {quoted(name)} of `{option}` is not an array. Give it a value for each row."
            raise InputError("invalid_data", message, option=option, column=name)
        if len(column) != len(columns[0]):
            lengths = f"{quoted(names[0])} has {len(columns[0])} values and {quoted(name)} has {len(column)}"
            message = f"The columns differ in length: {lengths}. Write null for a missing value."
            raise InputError("invalid_data", message, option=option, column=name)
    return table_of(names, columns.__getitem__, len(columns[0]), rules)


def _records(data: Any, rules: CellRules, option: str) -> Table:
    for row, item in enumerate(data, 1):
        if not isinstance(item, dict):
            message = f'Row {row} of `{option}` is not an object. Write each record as {{"x": 1, "y": 2}}.'
            raise InputError("invalid_data", message, option=option, row=row)
    names = list(dict.fromkeys(name for item in data for name in item))
    if rules.options.decimal or is_redcap(names):  # REDCap writes numbers as they were typed, as text
        rules = replace(rules, respell=Separators(rules).respell)
    return table_of(names, lambda position: [item.get(names[position]) for item in data], len(data), rules)
