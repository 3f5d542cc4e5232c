"""A Summary as the plain document that /summarize returns. docs/summaries.md defines the format.

Every version that has been released must stay readable, with the same answers.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from service.numerics.arrays import as_floats
from service.numerics.errors import InputError
from service.numerics.formula.conditioning import MAGNIFIED
from service.numerics.formula.design import Design, build_design
from service.numerics.formula.factors import FactorSpec, level_text
from service.numerics.formula.parser import parse, parse_expression
from service.numerics.formula.syntax import Node, column_names
from service.numerics.formula.terms import parse_formula
from service.numerics.inference.model_document import (
    Document,
    checksum,
    read_numbers,
    read_units,
    read_variable,
    require,
    written_steps,
    written_units,
    written_variable,
)
from service.numerics.limits import check_time
from service.numerics.models.reduction import MOST_MAGNIFIED, Reduction
from service.numerics.models.sample import DerivedColumn, RowCounts
from service.numerics.models.summary.rows import require_stated
from service.numerics.models.summary.summary import SourceColumn, Summary, Tables, factor_sets, merge, names_behind
from service.numerics.table import Column, Table

FORMAT, VERSION = "regressd-summary", 1
_SHARED = ("formula", "derive", "weights", "variables", "factors")
_LARGEST = 1e150


def write_summary(summary: Summary) -> Document:
    reduction, design = summary.reduction, summary.reduction.design
    if not all(source.sum_sq is None or np.isfinite(source.sum_sq) for source in summary.sources.values()):
        raise InputError("invalid_data", "A covariate is too large to square in doubles. Change its units.")
    columns = zip(_names(summary), reduction.shifts.tolist(), reduction.rounded.tolist(), strict=True)
    document = {
        "format": FORMAT,
        "version": VERSION,
        **_written_model(summary),
        "n": reduction.n,
        "rows": asdict(summary.rows),
        "sum_log_weights": reduction.sum_log_weights,
        "columns": [_written_column(*column) for column in columns],
        "triangle": reduction.triangle.tolist(),
        "tables": [
            {"factors": list(key), "cells": [[*cell, n] for cell, n in sorted(summary.tables[key].items())]}
            for key in _table_keys(design)
            if key in summary.tables
        ],
        "sources": [{"name": name, **_stated(source)} for name, source in sorted(summary.sources.items())],
        **written_units(summary.units),
        "parts": list(summary.parts),
    }
    return {**document, "checksum": checksum(document)}


def read_summaries(documents: Sequence[Document]) -> Summary:
    """The summary of all their rows. The fields and their types have been checked."""
    summaries = [_read(document, f"summaries[{index}]") for index, document in enumerate(documents)]
    first, owners = _written_model(summaries[0]), dict[str, int]()
    for index, summary in enumerate(summaries):
        option, own = f"summaries[{index}]", _written_model(summary)
        differing = [field for field in _SHARED if own.get(field) != first.get(field)]
        if differing or summary.sources.keys() != summaries[0].sources.keys():
            message = f"`{option}` and `summaries[0]` differ in `{(differing or ['sources'])[0]}`."
            remedy = "Summarize every part with the same formula, `derive`, `weights` and `factors`."
            raise InputError("invalid_request", f"{message} {remedy}", option=option)
        for part in summary.parts:
            if owners.setdefault(part, index) != index:
                message = f"`{option}` holds a part that `summaries[{owners[part]}]` holds too. Send each part once."
                raise InputError("invalid_request", message, option=option)
    merged = merge(summaries)
    if merged.reduction.n >= 2**53 or merged.rows.read >= 2**53 or np.abs(merged.reduction.unshifted).max() > _LARGEST:
        raise InputError("invalid_request", "The counts or sums are too large for doubles.", option="summaries")
    return merged


def _written_model(summary: Summary) -> dict[str, Any]:
    return {
        "formula": str(summary.formula),
        "derive": written_steps(summary.derived),
        **({} if summary.weights is None else {"weights": str(summary.weights)}),
        "variables": [written_variable(variable) for variable in summary.reduction.design.variables.values()],
        "factors": {label: _written_factor(spec) for label, spec in sorted(summary.factors.items())},
    }


def _written_column(name: str, center: float, rounded: float) -> dict[str, Any]:
    """Two digits of the magnification are enough, and tell nothing of any one row."""
    magnification = {"magnification": float(f"{rounded:.2g}")} if rounded > MAGNIFIED else {}
    return {"name": name, "center": center, "exact": not rounded, **magnification}


def _written_factor(spec: FactorSpec) -> dict[str, Any]:
    levels = {"levels": list(map(level_text, spec.levels))} if spec.levels else {}
    reference = {} if spec.reference is None else {"reference": level_text(spec.reference)}
    return {**levels, **reference, "coding": spec.coding, **({"scores": list(spec.scores)} if spec.scores else {})}


def _stated(source: SourceColumn) -> dict[str, Any]:
    return {name: value for name, value in asdict(source).items() if value is not None}


def _names(summary: Summary) -> list[str]:
    design = summary.reduction.design
    return ["(Constant)", *design.names[design.has_intercept_column :], str(summary.formula.response)]


def _table_keys(design: Design) -> list[tuple[str, ...]]:
    of_terms, every = factor_sets(design)
    return [key for key in dict.fromkeys([*of_terms, every]) if key]


def _read(document: Document, root: str) -> Summary:
    check_time()
    need = partial(require, root=root)

    def expression(text: str, field: str) -> Node:
        require_stated(node := parse_expression(text, f"{root}.{field}"))
        return node

    fault = "does not match: a value has been changed, or rounded on its way through another program"
    need("checksum" not in document or document["checksum"] == checksum(document), "checksum", fault)
    names = column_names(parse(document["formula"], f"{root}.formula", weakest="~"))
    no_rows = Table(np.arange(0), dict.fromkeys(names, partial(Column.of_text, ())))
    formula = parse_formula(document["formula"], no_rows, f"{root}.formula")
    listed = [read_variable(entry, f"variables[{i}]", root) for i, entry in enumerate(document["variables"])]
    need([v.label for v in listed] == list(map(str, formula.variables)), "variables", "are not those of the formula")
    for node in (formula.response, *formula.offsets, *(variable.expression for variable in listed)):
        require_stated(node)
    design = build_design(formula, {variable.label: variable for variable in listed}, formula.offsets)
    need(document["factors"].keys() <= set(factor_sets(design)[1]), "factors", "must name factors of the formula")

    rows, n, columns = RowCounts(**document["rows"]), document["n"], document["columns"]
    adds_up = rows.read == rows.used + rows.filtered + rows.missing + rows.held_out
    need(adds_up and 0 < rows.used <= n, "rows", "must add up, with from 1 to `n` used")
    width = design.width + 2 - design.has_intercept_column
    need(len(columns) == width, "columns", "are not those that the formula makes")
    shifts = as_floats([column["center"] for column in columns])
    need(shifts[0] == 0 and np.abs(shifts).max() < _LARGEST, "columns", "has an impossible center")
    triangle = read_numbers(document["triangle"], (width, width), "triangle", False, root)
    shaped = not np.tril(triangle, -1).any() and (np.diag(triangle) >= 0).all() and triangle[0, 0] > 1 / _LARGEST
    need(shaped, "triangle", "must be upper triangular, with no negative diagonal entry and a first one above 0")
    sized = np.abs(triangle).max() < _LARGEST and np.abs(triangle[0]).max() / _LARGEST < triangle[0, 0]
    need(sized and np.abs(triangle[triangle != 0]).min() > 1e-290, "triangle", "holds a number beyond its range")
    need(abs(document["sum_log_weights"]) <= 400 * n, "sum_log_weights", "is impossible")
    need(len(set(document["parts"])) == len(document["parts"]), "parts", "has one part twice")
    rounded = as_floats([column.get("magnification", not column["exact"]) for column in columns])
    possible = all(not column["exact"] for column in columns if "magnification" in column)
    need(possible and rounded.max() <= MOST_MAGNIFIED, "columns", "has an impossible magnification")

    sources = {e["name"]: SourceColumn(e["kind"], e["n"], e.get("mean"), e.get("sum_sq")) for e in document["sources"]}
    for source in sources.values():
        paired = (source.mean is None) == (source.sum_sq is None)
        need(paired and source.n <= n and (source.n or source.mean is None), "sources", "has an impossible entry")
    summary = Summary(
        formula=formula,
        derived=tuple(DerivedColumn(s["name"], expression(s["expression"], "derive")) for s in document["derive"]),
        weights=expression(document["weights"], "weights") if "weights" in document else None,
        factors={label: FactorSpec(**spec) for label, spec in document["factors"].items()},
        reduction=Reduction(design, triangle, shifts, rounded, n, document["sum_log_weights"]),
        rows=rows,
        tables=_read_tables(document, design, root),
        sources=sources,
        parts=tuple(sorted(document["parts"])),
        units=read_units(document, root),
    )
    need([column["name"] for column in columns] == _names(summary), "columns", "are not those that the formula makes")
    direct = names_behind([*(variable.expression for variable in listed), *formula.offsets], ()) - {"pi"}
    need(direct <= sources.keys(), "sources", "must have each column of the formula")
    return summary


def _read_tables(document: Document, design: Design, root: str) -> Tables:
    need = partial(require, field="tables", root=root)
    sizes = {label: len(v.factor.levels) for label, v in design.variables.items() if v.factor}
    keys = [tuple(entry["factors"]) for entry in document["tables"]]
    need(keys in (factor_sets(design)[0], _table_keys(design)), fault="are not those of the terms' factors")
    tables, margins = {}, dict[str, Counter[int]]()
    for key, entry in zip(keys, document["tables"], strict=True):
        check_time()
        for cell in entry["cells"]:
            fits = len(cell) == len(key) + 1 and all(c < sizes[label] for c, label in zip(cell, key, strict=False))
            need(fits and cell[-1], fault="must give each cell a level of each factor, and a count above 0")
        table = tables[key] = Counter({tuple(cell[:-1]): cell[-1] for cell in entry["cells"]})
        need(len(table) == len(entry["cells"]) and table.total() == document["n"], fault="must each add up to `n`")
        for place, label in enumerate(key):
            margin = Counter[int]()
            for cell, count in table.items():
                margin[cell[place]] += count
            need(margins.setdefault(label, margin) == margin, fault="disagree about the counts of a factor")
    return tables
