"""All that prediction needs to know of a fitted model, with none of its rows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from service.numerics.arrays import norms
from service.numerics.formula.evaluate import uses_other_rows
from service.numerics.formula.syntax import Node, column_names
from service.numerics.inference.inputs import Input, Step, inputs_of, with_inputs
from service.numerics.inference.mixed_prediction import MixedPart, variance_model
from service.numerics.limits import check_time
from service.numerics.models.fit import Fit
from service.numerics.models.input_units import Reader, Units, units_of
from service.numerics.models.linear import LinearFit
from service.numerics.models.mixed.model import MixedFit, reliable_digits
from service.numerics.models.sample import DerivedColumn
from service.numerics.models.summary.pooled import Pooled

_BLOCK_CELLS = 4_000_000


@dataclass(frozen=True)
class Predictor:
    fit: Fit
    formula: str
    response: str
    derived: Sequence[Step]  # the steps that new rows need
    weights: Node | None
    sigma: float | None  # of a new observation of weight one, where the model has such a thing
    classical: bool  # the covariance of the effects is the identity, times the square of any sigma
    ranges: Mapping[str, tuple[float, float]]  # of the covariates' columns in the rows used
    most_leverage: float  # of a row used, were its weight one; infinite where summaries leave the rows unknown
    reliable_digits: int | None
    response_expression: Node | None = None  # for inverse prediction, with what it learned from the training rows
    response_derived: Sequence[Step] = ()
    inputs: Mapping[str, Input] = field(default_factory=dict)
    units: Units = field(default_factory=dict)
    mixed: MixedPart | None = None

    def inputs_for(self, steps: Sequence[Step]) -> dict[str, Input]:
        """Without those of columns that only other steps derive: these steps read such a column as it was sent."""
        others = {step.name for step in (*self.derived, *self.response_derived)} - {step.name for step in steps}
        return {name: known for name, known in self.inputs.items() if name not in others}

    def readers(self, with_response: bool) -> list[Reader]:
        """Each expression that is computed on new rows."""
        design = self.fit.design
        nodes = [*(variable.expression for variable in design.variables.values()), *design.offsets]
        nodes += [*([self.weights] if self.weights else []), *(self.mixed.variance.inputs if self.mixed else [])]
        response = self.response_expression if with_response else None
        return [*([(response, self.response_derived)] if response else []), *((node, self.derived) for node in nodes)]


def predictor_of(fit: Fit) -> Predictor:
    frame = fit.outline
    sample, variables = frame.sample, fit.design.variables.values()
    nodes = [*(variable.expression for variable in variables), *fit.design.offsets]
    refuse_other_rows(nodes)
    ranges: dict[str, tuple[float, float]] = {}
    for name in dict.fromkeys(name for v in variables if not v.factor for name in column_names(v.expression)):
        if frame.has_rows and name in sample.table.readers and (column := sample.table.column(name)).kind == "number":
            values = column.values[sample.used & ~column.missing]
            ranges |= {name: (float(values.min()), float(values.max()))} if values.size else {}
    linear = fit if isinstance(fit, LinearFit) else None
    weights = None if fit.family else sample.weights_expression
    others = [*fit.design.offsets, *([weights] if weights else [])]
    mixed, groupings, digits = None, [], math.floor(linear.solution.digits) if linear else None
    if isinstance(fit, MixedFit):
        layout = fit.estimated.layout
        mixed = MixedPart(fit.df_method, layout.block_count if fit.is_robust else None, variance_model(fit.estimated))
        groupings, digits = layout.partitions, reliable_digits(layout)
        others += mixed.variance.inputs
    derived = steps_for([*nodes, *others], sample.derived)
    response_derived = steps_for([frame.response_expression], sample.derived) if linear else []
    inputs = inputs_of(frame, derived, others, groupings)
    if linear and frame.has_rows:  # for inverse prediction, whose response may depend on a label or an order
        of_response = inputs_of(frame, response_derived, [frame.response_expression], groupings)
        inputs |= {name: known for name, known in of_response.items() if known.type != "number"}
    model = Predictor(
        fit=replace(fit, source=None),
        formula=str(frame.formula),
        response=str(frame.formula.response),
        derived=with_inputs(frame, derived, groupings),
        weights=weights,
        sigma=linear.sigma if linear else None,
        classical=np.array_equal(fit.covariance_root, (linear.sigma if linear else 1) * np.eye(fit.basis.rank), True),
        ranges=ranges,
        most_leverage=_most_leverage(fit) if frame.has_rows else math.inf,
        reliable_digits=digits,
        response_expression=frame.response_expression if linear else None,
        response_derived=with_inputs(frame, response_derived, groupings),
        inputs=inputs,
        mixed=mixed,
    )
    units = frame.summary.units if isinstance(frame, Pooled) else units_of(sample, model.readers(with_response=True))
    return replace(model, units=units)


def refuse_other_rows(nodes: Sequence[Node]) -> None:
    for node in filter(uses_other_rows, nodes):
        message = f"{node} depends on other rows, so a new row has no value for it."
        raise node.place.error(
            f"{message} Compute it in `derive`, and send that column in `new_data`.", "invalid_request"
        )


def steps_for(nodes: Sequence[Node], steps: Sequence[DerivedColumn]) -> list[DerivedColumn]:
    needed, kept = {name for node in nodes for name in column_names(node)}, []
    for step in reversed(steps):
        if step.name in needed:
            kept.append(step)
            needed.remove(step.name)
            needed.update(() if uses_other_rows(step.expression) else column_names(step.expression))
    return kept[::-1]


def _most_leverage(fit: Fit) -> float:
    rows, longest = np.flatnonzero(fit.frame.sample.used), 0.0
    for block in np.array_split(rows, len(rows) * fit.design.width // _BLOCK_CELLS + 1):
        check_time()
        longest = max(longest, float(norms(fit.at_rows(block).directions, axis=1).max()))
    return longest**2
