"""The summary of a table's rows, under a design that owes nothing to those rows."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from service.numerics.arrays import Bools, Floats, as_floats
from service.numerics.errors import InputError, quoted
from service.numerics.formula.design import Variable
from service.numerics.formula.evaluate import bind
from service.numerics.formula.factors import FactorSpec, learn_factor, level_text
from service.numerics.formula.functions import FUNCTIONS
from service.numerics.formula.parser import parse_expression
from service.numerics.formula.syntax import Call, Name, Node, walk
from service.numerics.formula.terms import parse_formula
from service.numerics.models.frame import Frame, factor_spec_of, frame_of
from service.numerics.models.input_units import units_of
from service.numerics.models.reduction import Reduction, is_as_sent, magnified, reduce_rows, rounded_totals
from service.numerics.models.sample import LOSING_WEIGHT_RATIO, DerivedColumn, draw_sample, warn_of_lost_rows
from service.numerics.models.spec import ModelSpec
from service.numerics.models.summary.disclosure import Exposure, cells_of, exposure_of
from service.numerics.models.summary.summary import (
    SourceColumn,
    Summary,
    column_of_levels,
    factor_sets,
    merge_reductions,
    names_behind,
)
from service.numerics.notices import collect
from service.numerics.table import Column, Table

_PROBES = [Table.of({"x": Column("number", np.arange(1.0, 201) ** power)}, 200) for power in (1.0, 1.1)]


def summarize_rows(table: Table, spec: ModelSpec, minimum: int) -> tuple[Summary, Exposure]:
    """The summary must pass `release` before anyone sees it."""
    texts = {f"derive[{index}].expression": step.expression for index, step in enumerate(spec.derive)}
    for option, text in {**texts, "where": spec.where, "weights": spec.weights, "frequency": spec.frequency}.items():
        if text is not None:
            require_stated(parse_expression(text, option))
    sample = draw_sample(table, spec)
    formula = parse_formula(spec.formula, sample.table)
    for node in (formula.response, *formula.offsets, *formula.variables):
        require_stated(node)
    frame = frame_of(formula, sample, spec, variable_of=partial(_declared_variable, sample.derived))
    sample, design = frame.sample, frame.design

    of_covariates = [*(v.expression for v in design.variables.values() if not v.factor), *design.offsets]
    held = names_behind(of_covariates, sample.derived) - spec.factors.keys()
    nodes = [*(variable.expression for variable in design.variables.values()), *design.offsets]
    names = sorted(names_behind(nodes, sample.derived) & sample.table.readers.keys())
    sources = {name: _source(frame, name, name in held) for name in names}
    weights = sample.weights_expression
    needed = names_behind([*nodes, frame.response_expression, *([weights] if weights else [])], sample.derived)

    of_terms, every = factor_sets(design)
    cells = {key: cells_of(frame, key) for key in dict.fromkeys([*of_terms, every]) if key}
    frequency = sample.frequency[sample.used]
    tables = {
        key: Counter(dict(zip(found, map(int, np.bincount(index, frequency)), strict=True)))
        for key, (found, index) in cells.items()
    }
    summary = Summary(
        formula=formula,
        derived=tuple(step for step in sample.derived if step.name in needed),
        weights=weights,
        factors={str(node): stated for node in formula.variables if (stated := factor_spec_of(node, spec))},
        reduction=merge_reductions([_reduced(frame)]),
        rows=sample.counts,
        tables=tables,
        sources=sources,
    )
    # A label that may be no unit may be a ward or a subject, and stays at the site.
    units = {name: found for name, found in units_of(sample, summary.readers).items() if all(found.values())}
    summary = replace(summary, units=units)
    with_means = [name for name in names if sources[name].mean is not None]
    return summary, exposure_of(frame, summary.reduction, cells, with_means, minimum)


def require_stated(node: Node) -> None:
    """Refuse an expression whose value in a row depends on the other rows, which differ from part to part."""
    for call in walk(node):
        if isinstance(call, Call) and (function := FUNCTIONS.get(call.function)):
            if function.uses_other_rows or function.summary:
                message = f"{call} depends on a part's other rows. Put a number in its place, or send it as a column."
                raise call.place.error(message, "invalid_request")
            if function.learn and _learns_from_rows(call):
                message = f"{call} would take its constants from each part's own rows. State them all, as in"
                examples = "scale(x, center = 50, scale = 10), poly(x, 2, raw = TRUE), cut(x, c(0, 40, Inf)) or"
                spline = "ns(x, knots = c(40, 60), Boundary.knots = c(18, 90))"
                raise call.place.error(f"{message} {examples} {spline}.", "invalid_request")


def _learns_from_rows(call: Call) -> bool:
    """Whether two different columns give it different constants."""
    keywords = tuple((name, Name("x") if name == "x" else value) for name, value in call.keywords)
    probe = replace(call, arguments=(Name("x"), *call.arguments[1:])[: len(call.arguments)], keywords=keywords)
    try:
        return len({str(bind(probe, table, np.ones(len(table), dtype=bool))) for table in _PROBES}) > 1
    except InputError:
        return True


def _declared_variable(
    steps: Sequence[DerivedColumn], label: str, expression: Node, column: Column, used: Bools, spec: FactorSpec | None
) -> Variable:
    if spec is None and column.kind == "number":
        return Variable(label, expression, parts=column.labels)
    made_by = {step.name: step.expression for step in steps}.get(label, expression)
    if spec and spec.levels:
        levels = tuple(map(level_text, spec.levels))
    elif column.kind == "logical" or (isinstance(made_by, Call) and made_by.function == "cut"):
        levels = column.as_text().labels
    else:
        message = f"Every part must code {label} alike. List all its `levels` in `factors`"
        raise InputError("invalid_request", f"{message}; for an expression, `derive` a column first.", option="factors")
    with collect():
        factor = learn_factor(label, column_of_levels(levels), spec or FactorSpec())
    if (unlisted := used & np.isnan(factor.codes(column))).any():
        level = column.take(np.flatnonzero(unlisted)[:1]).texts()[0]
        message = f"{label} holds {quoted(level)}, which its `levels` lack. List it, or leave out its rows."
        raise InputError("invalid_data", message, column=label)
    return Variable(label, expression, factor)


def _source(frame: Frame, name: str, is_held: bool) -> SourceColumn:
    column = frame.sample.table.column(name)
    n = int(frame.sample.frequency[frame.sample.used & ~column.missing].sum())
    kind = "date" if column.is_date else column.kind
    if not (is_held and n and column.kind == "number"):
        return SourceColumn(kind, n)
    mean, spread = frame.mean_and_spread(name)
    return SourceColumn(kind, n, mean, spread * spread * (n - 1) if n > 1 else 0.0)


def _reduced(frame: Frame) -> Reduction:
    """With all that is known of the columns' rounding: whoever fits the summary can't go back to the rows."""
    if frame.sample.weight_ratio > LOSING_WEIGHT_RATIO:
        warn_of_lost_rows()
    reduction = magnified(replace(reduce_rows(frame), rounded=_rounded(frame)), frame)
    if any(term.covariates and not is_as_sent(term) for term in frame.design.terms):  # else `floor` finds a total
        return replace(reduction, rounded=reduction.rounded * np.maximum(rounded_totals(frame), 1))
    return reduction


def _rounded(frame: Frame) -> Floats:
    """Whole numbers, such as times in milliseconds, are exact in doubles however far from zero they lie."""

    def size(values: Floats) -> float:
        values = values[frame.sample.used]
        return float(np.abs(values).max()) if (values == np.rint(values)).all() else math.inf

    sizes = {
        label: (math.inf if v.factor.coding == "polynomial" else 1.0) if v.factor else size(frame.values[label])
        for label, v in frame.design.variables.items()
    }
    largest = [math.prod(sizes[v.label] for v in t.variables) for t in frame.design.terms for _ in range(t.width)]
    return as_floats(~(np.array([1.0, *largest, size(frame.response) + size(frame.offset)]) < 2**53))
