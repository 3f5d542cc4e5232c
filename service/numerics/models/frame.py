"""The model frame: a formula's variables on a sample, and the Design that they make."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints, norm, ratio
from service.numerics.formula.design import Design, Variable, build_design
from service.numerics.formula.evaluate import as_numbers, bind, evaluate, learns
from service.numerics.formula.factors import FactorSpec, learn_factor
from service.numerics.formula.syntax import Call, Name, Node
from service.numerics.formula.terms import Formula, parse_formula
from service.numerics.models.events import code_events, with_trials
from service.numerics.models.sample import Sample, draw_sample
from service.numerics.models.spec import DataSpec, ModelSpec
from service.numerics.read_only import read_only
from service.numerics.table import Column, Table


@read_only()
class Frame:
    """Every array has an entry for each row of the sample, with NaN where it has no usable value."""

    has_rows: ClassVar[bool] = True  # false where summaries stand for them
    sample: Sample
    spec: DataSpec
    formula: Formula
    design: Design
    values: Mapping[str, Floats]
    response_expression: Node  # with what it learned from the training rows
    response: Floats
    offset: Floats
    event: str | None = None  # the value of a two-valued response that `response` has as 1

    def values_at(self, rows: Ints | Bools | slice) -> dict[str, Floats]:
        return {label: values[rows] for label, values in self.values.items()}

    def matrix(self, rows: Ints | Bools | slice) -> Floats:
        return self.design.matrix(self.values_at(rows), len(self.response[rows]))

    def keeping(self, formula: Formula) -> "Frame":
        """For a formula with some of the same terms, on the same rows."""
        return frame_of(formula, self.sample, self.spec)

    def codes(self, factors: Sequence[str]) -> dict[str, Ints]:
        """The levels that the factors of a term have together in the rows used."""
        return {label: self.values[label][self.sample.used].astype(np.intp) for label in factors}

    def mean_and_spread(self, name: str) -> tuple[float, float]:
        """Over the rows used, each as often as its frequency. Precision weights play no part."""
        values = self.sample.table.column(name).values
        rows = self.sample.used & ~np.isnan(values)
        if not rows.any():
            return np.nan, np.nan
        values, counts = values[rows], self.sample.frequency[rows]
        shares = counts / counts.sum()
        rough = shares @ values
        mean = float(rough + shares @ (values - rough))
        return mean, ratio(norm(np.sqrt(counts) * (values - mean)), float(np.sqrt(counts.sum() - 1)))


def build_frame(table: Table, model: ModelSpec, also_needs: Sequence[str] = ()) -> Frame:
    """`also_needs` names columns outside the formula that a row must have to be used."""
    sample = with_trials(draw_sample(table, model), model)
    formula = parse_formula(model.formula, sample.table)
    names = [*also_needs, model.cluster] if model.cluster else also_needs
    return frame_of(formula, sample, model, {name: sample.table.column(name).as_text() for name in names})


def frame_of(
    formula: Formula,
    sample: Sample,
    spec: DataSpec,
    also_needs: Mapping[str, Column] | None = None,
    variable_of: Callable[[str, Node, Column, Bools, FactorSpec | None], Variable] | None = None,
) -> Frame:
    """Given another frame's sample, a formula in the same variables uses the same rows."""
    table = sample.table
    binary = spec if isinstance(spec, ModelSpec) and spec.is_binomial and not spec.trials else None
    if isinstance(formula.response, Name) and formula.response.name in spec.factors:
        rule = "takes its coding from `event`" if binary else "must be numeric"
        raise formula.response.place.error(f"the response {rule}. Take it out of `factors`.", "invalid_request")
    response, offsets = str(formula.response), {str(node): node for node in formula.offsets}
    nodes = {response: formula.response, **offsets, **formula.by_label}
    numeric = offsets if binary else {response: formula.response, **offsets}
    factor_specs = {label: factor_spec_of(node, spec) for label, node in formula.by_label.items()}
    frequency = sample.frequency if spec.frequency else None
    learners = [label for label, node in nodes.items() if learns(node)]
    bound, columns = dict(nodes), {}
    # Constants come from the rows used, and which those are shows only when the variables have values.
    while True:
        for label in learners:
            bound[label] = bind(nodes[label], table, sample.used, frequency)
        for label, node in bound.items():
            columns[label] = evaluate(node, table)
        needed = {**(also_needs or {}), **columns}
        for label, factor_spec in factor_specs.items():
            if factor_spec:
                needed[label] = columns[label].as_text()
        for label, node in numeric.items():
            as_numbers(columns[label], node)
            needed[label] = columns[label]
        before, sample = sample, sample.complete_in(needed, spec)
        if not learners or np.array_equal(before.used, sample.used):
            break

    variables, values, offset = {}, {}, np.zeros(len(table))
    for label, factor_spec in factor_specs.items():
        variables[label] = (variable_of or _variable)(label, bound[label], columns[label], sample.used, factor_spec)
    design = build_design(formula, variables, [bound[str(node)] for node in formula.offsets])
    for label, variable in variables.items():
        values[label] = variable.values(columns[label])
    for node in formula.offsets:
        offset += columns[str(node)].values
    y, event = columns[response].values, None
    if binary:
        y, event = code_events(columns[response], formula.response, sample.used, binary)
    return Frame(sample, spec, formula, design, values, bound[response], y, offset, event)


def factor_spec_of(node: Node, spec: DataSpec) -> FactorSpec | None:
    """`factors` speaks of a column as it stands, or inside factor()."""
    if not spec.factors:
        return None
    match node:
        case Name(name) | Call("factor" | "as.factor", (Name(name),)):
            return spec.factors.get(name)
    return None


def _variable(label: str, expression: Node, column: Column, used: Bools, spec: FactorSpec | None) -> Variable:
    if spec is None and column.kind == "number":
        return Variable(label, expression, parts=column.labels)
    return Variable(label, expression, learn_factor(label, column.take(used), spec or FactorSpec()))
