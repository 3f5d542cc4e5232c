"""A summary as the Frame of a fit, with the design that the pooled rows would have made."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import ClassVar

import numpy as np

from service.numerics.arrays import Floats, Ints, as_floats, norms, ratio
from service.numerics.errors import InputError
from service.numerics.formula.design import Design, Term, Variable, build_design
from service.numerics.formula.factors import FactorSpec, learn_factor
from service.numerics.formula.indicators import Indicators
from service.numerics.formula.syntax import Call, Name
from service.numerics.formula.terms import Formula
from service.numerics.models.frame import Frame
from service.numerics.models.reduction import Reduction
from service.numerics.models.sample import RowCounts, Sample
from service.numerics.models.spec import DataSpec
from service.numerics.models.summary.summary import SourceColumn, Summary, column_of_levels, factor_sets, triangle_of
from service.numerics.read_only import read_only
from service.numerics.table import Column, Table, text_number


@read_only(kw_only=True)
class _Cells(Sample):
    of_rows: RowCounts

    @property
    def counts(self) -> RowCounts:
        return self.of_rows


@read_only(kw_only=True)
class Pooled(Frame):
    """Its sample has a row for each cell of the factors, with the cell's count as its frequency, and no response."""

    has_rows: ClassVar[bool] = False
    summary: Summary
    reduction: Reduction

    def keeping(self, formula: Formula) -> "Pooled":
        design = build_design(formula, self.design.variables, self.design.offsets)
        return replace(self, formula=formula, design=design, reduction=_recoded(self.reduction, design))

    def mean_and_spread(self, name: str) -> tuple[float, float]:
        source = self.summary.sources.get(name)
        if not source or source.mean is None or source.sum_sq is None:
            raise _lacking(f"the mean of {name}")
        return source.mean, math.sqrt(ratio(source.sum_sq, source.n - 1))

    def codes(self, factors: Sequence[str]) -> dict[str, Ints]:
        key = next(key for key in self.summary.tables if set(key) == set(factors))
        return _codes(self.summary, self.design, key)

    def check_grid(self, factors: Sequence[str], needs_counts: bool, is_aliased: bool) -> None:
        """Refuse adjusted means over these factors if they would rest on counts that the summary lacks."""
        known = {name for v in self.design.variables.values() if v.factor for name in (v.label, _column_of(v))}
        for name in factors:
            if name not in known:
                raise _lacking(f"the levels of {name}, which stands only inside an expression")
        every = factor_sets(self.design)[1]
        # One factor can be nested in another without aliasing only if it has no columns of its own.
        spanned = {label for term in self.design.terms if not term.covariates for label in term.factors}
        if every and every not in self.summary.tables and (needs_counts or is_aliased or spanned != set(every)):
            cause = "a part withheld it for a small cell; proportional weighting and nested or aliased factors need it"
            raise _lacking(f"the table of all the factors together: {cause}")


def pooled_frame(summary: Summary) -> Pooled:
    declared = summary.reduction.design
    variables = {label: _as_it_occurs(summary, variable) for label, variable in declared.variables.items()}
    design = build_design(summary.formula, variables, declared.offsets)
    of_terms, every = factor_sets(design)
    # Without the table of all the factors, each term's cells stand at the first level of the other factors.
    keys = [every] if every in summary.tables else of_terms
    frequency = as_floats([n for key in keys for n in summary.tables[key].values()] or [summary.reduction.n])
    blocks = [(_codes(summary, design, key), np.zeros(len(summary.tables[key]))) for key in keys]
    values = {label: np.concatenate([codes.get(label, first) for codes, first in blocks]) * 1.0 for label in every}

    size = len(frequency)
    columns = {name: _stand_in(source, summary.reduction.n, size) for name, source in summary.sources.items()}
    for label in every:
        if (name := _column_of(variables[label])) in columns:
            columns[name] = _levels_as(summary.sources[name].kind, variables[label], values[label])
    table, used = Table.of(columns, size), np.ones(size, dtype=bool)
    sample = _Cells(
        table, size, used, ~used, np.ones(size), frequency, summary.derived, summary.weights, of_rows=summary.rows
    )
    spec = DataSpec(factors={_column_of(variables[label]): stated for label, stated in summary.factors.items()})
    nothing, formula = np.full(size, np.nan), summary.formula
    reduction = summary.reduction if variables == declared.variables else _recoded(summary.reduction, design)
    reduction = replace(reduction, design=design, effective_rows=summary.rows.used)
    return Pooled(
        sample, spec, formula, design, values, formula.response, nothing, nothing, summary=summary, reduction=reduction
    )


def _lacking(what: str) -> InputError:
    message = f"The summaries do not hold {what}. This needs the rows themselves: send `data` and `formula`."
    return InputError("invalid_request", message, option="summaries")


def _column_of(variable: Variable) -> str:
    match variable.expression:
        case Name(name) | Call("factor" | "as.factor", (Name(name),)):
            return name
    return variable.label


def _as_it_occurs(summary: Summary, variable: Variable) -> Variable:
    """Without the levels that no part has."""
    if not variable.factor:
        return variable
    key = next(key for key in summary.tables if variable.label in key)
    codes = {cell[key.index(variable.label)] for cell in summary.tables[key]}
    present = [level for code, level in enumerate(variable.factor.levels) if code in codes]
    spec = summary.factors.get(variable.label, FactorSpec())
    if len(present) == len(variable.factor.levels) and not spec.levels:
        return variable
    return replace(variable, factor=learn_factor(variable.label, column_of_levels(present), spec))


def _positions(before: Variable, after: Variable) -> Ints:
    """Where each level stands among those that are left; -1 if it is gone."""
    assert before.factor and after.factor
    places = {level: place for place, level in enumerate(after.factor.levels)}
    return np.array([places.get(level, -1) for level in before.factor.levels])


def _codes(summary: Summary, design: Design, key: tuple[str, ...]) -> dict[str, Ints]:
    declared, cells = summary.reduction.design.variables, np.array(list(summary.tables[key]))
    return {label: _positions(declared[label], design.variables[label])[cells[:, i]] for i, label in enumerate(key)}


def _stand_in(source: SourceColumn, n: int, size: int) -> Column:
    """It tells the column's kind and whether it has missing values, and nothing else."""
    values = np.full(size, 0.0 if source.n == n else np.nan)
    if source.kind in ("number", "date"):
        return Column("number", values, is_date=source.kind == "date")
    return Column("text", values, ("?",))


def _levels_as(kind: str, variable: Variable, codes: Floats) -> Column:
    assert variable.factor
    text = Column("text", codes, variable.factor.levels, ordered=True)
    if kind == "logical":
        return Column("logical", text.by_label(level == "true" for level in text.labels))
    return Column("number", text.by_label(map(text_number, text.labels)), spelling=text) if kind == "number" else text


def _recoded(reduction: Reduction, design: Design) -> Reduction:
    """The reduction for a design of some of the same terms, or with fewer levels: its columns combine the old."""
    old = reduction.design
    indicators, terms = Indicators(old, reduction.shifts), {term.label: term for term in old.terms}
    mapping = np.zeros((len(reduction.shifts), design.width + 2 - design.has_intercept_column))
    mapping[0, 0] = mapping[-1, -1] = 1
    columns = mapping[reduction.design_columns, 0 if design.has_intercept_column else 1 : -1]
    for term in design.terms:
        before = terms[term.label]
        columns[:, design.columns[term.label]] = indicators.of_term(before) @ _coding(before, term)
    mapping[np.abs(mapping) < 1e-14] = 0
    # An empty cell's column must come out as zeros, and not as what rounding leaves of a difference.
    mapping[:, norms(reduction.unshifted @ mapping, axis=0) <= reduction.noise @ np.abs(mapping)] = 0
    shifts = reduction.shifts @ mapping
    shifts[1:] += mapping[0, 1:]
    mapping[0, 1:] = 0
    rounded = as_floats((reduction.rounded @ np.abs(mapping) > 0) | (np.count_nonzero(mapping, axis=0) > 1))
    triangle, inherited = triangle_of(reduction.triangle @ mapping), reduction.magnified_rounding @ np.abs(mapping)
    recoded = replace(reduction, design=design, triangle=triangle, shifts=shifts, rounded=rounded)
    return recoded.inheriting(inherited)


def _coding(before: Term, after: Term) -> Floats:
    """From the old term's cells to the new term's columns. The first variable changes fastest."""
    pieces = []
    for old, new in zip(before.variables, after.variables, strict=True):
        coding = after.coding(new)
        pieces.append(np.vstack([coding, np.zeros(coding.shape[1])])[_positions(old, new)] if new.factor else coding)
    return np.asarray(reduce(np.kron, reversed(pieces)))
