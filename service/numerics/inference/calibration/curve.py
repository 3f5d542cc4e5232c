"""A model as a curve in one unknown column, set against the responses of some samples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Floats, Ints
from service.numerics.errors import InputError, listed, quoted, suggestion
from service.numerics.formula.evaluate import as_numbers, evaluate
from service.numerics.formula.syntax import Node, column_names
from service.numerics.inference.predictor import Predictor, steps_for
from service.numerics.models.sample import DerivedColumn
from service.numerics.table import Column, Table

# Stands for 0 in a weight, so that 1 / x^2 has its limit there.
_NEARLY_ZERO = 1e-60


@dataclass(frozen=True)
class Curve:
    model: Predictor
    unknown: str
    steps: Sequence[DerivedColumn]  # the derived columns that move with the unknown
    low: float  # of the standards
    high: float


@dataclass(frozen=True)
class Samples:
    """The rows of a sample stand together in `table`, which has every column that does not move with the unknown."""

    table: Table
    sizes: Ints
    response: Floats  # of each sample, the mean on the model's scale
    readings: Floats  # behind each row's response


def moving_steps(model: Predictor, unknown: str) -> Sequence[DerivedColumn]:
    """The steps of `derive` to redo at each trial value. Refuses a model that is no curve in the unknown."""
    design = model.fit.design
    mean = [*(variable.expression for variable in design.variables.values()), *design.offsets]
    last = max((index for index, step in enumerate(model.derived) if step.name == unknown), default=-1)
    before, after = model.derived[: last + 1], model.derived[last + 1 :]
    if unknown not in (columns := _columns_behind(mean, after)):
        _refuse(f"The model has no covariate {quoted(unknown)}. {suggestion(unknown, sorted(columns), 'columns')}")
    moving = _following({unknown}, after)
    for variable in design.variables.values():
        if variable.factor and moving.intersection(column_names(variable.expression)):
            _refuse(f"{variable.label} is a factor, so the model is no curve in {unknown}. Fit {unknown} as a number.")
    assert model.response_expression is not None
    if unknown in _columns_behind([model.response_expression], model.response_derived):
        _refuse(f"The response {model.response} is computed from {unknown}. Fit the measured response itself.")
    if before:
        sources = _columns_behind([before[-1].expression], before[:-1])
        needed = _columns_behind([*mean, *([model.weights] if model.weights else [])], after)
        if tied := sorted(_following(sources, before) & needed - {unknown}):
            message = f"{unknown} is derived, and tied to {listed(tied)}, which the model or its weights also use."
            _refuse(f"{message} Solve for the column that it is derived from.")
    kept = [step for step in after if step.name in moving]
    if len({step.name for step in after}) < len(after) and kept:
        _refuse("`derive` gives one name twice. For inverse prediction, give each step a name of its own.")
    return kept


def _columns_behind(nodes: Sequence[Node], steps: Sequence[DerivedColumn]) -> set[str]:
    expressions = [*nodes, *(step.expression for step in steps_for(nodes, steps))]
    return {name for node in expressions for name in column_names(node)}


def _following(names: set[str], steps: Sequence[DerivedColumn]) -> set[str]:
    found = set(names)
    for step in steps:
        if found.intersection(column_names(step.expression)):
            found.add(step.name)
    return found


def _refuse(message: str) -> None:
    raise InputError("invalid_request", message, option="inverse.solve_for")


@dataclass(frozen=True)
class Trial:
    """The methods take a sample's index and a value of the unknown for each trial, and give NaN where undefined."""

    curve: Curve
    samples: Samples

    def mean(self, which: Ints, x: Floats) -> Floats:
        rows, starts = self._rows(which)
        return self._averaged(self._fitted(rows, np.repeat(x, self.samples.sizes[which]))[0], starts, which)

    def gap(self, which: Ints, x: Floats) -> Floats:
        return self.mean(which, x) - self.samples.response[which]

    def gap_and_error(self, which: Ints, x: Floats) -> tuple[Floats, Floats]:
        """Were x the truth, the gap has mean 0 and variance se(x)^2 + sigma^2 / (m w(x)), for m readings."""
        model, sizes = self.curve.model, self.samples.sizes[which]
        rows, starts = self._rows(which)
        x = np.repeat(x, sizes)
        means, directions = self._fitted(rows, x)
        weights = self.samples.readings[rows]
        if model.weights is not None:
            table = self._table(rows, np.where(x == 0, _NEARLY_ZERO, x))
            weights = weights * as_numbers(evaluate(model.weights, table), model.weights)
        variances = self._averaged(1 / np.where(weights > 0, weights, np.nan), starts, which) / sizes
        of_curve = model.fit.std_errors(np.add.reduceat(directions, starts) / sizes[:, None])
        assert model.sigma is not None
        gaps = self._averaged(means, starts, which) - self.samples.response[which]
        return gaps, np.hypot(of_curve, model.sigma * np.sqrt(variances))

    def _rows(self, which: Ints) -> tuple[Ints, Ints]:
        """The rows of each trial's sample, end to end; and where each trial's begin."""
        sizes = self.samples.sizes
        starts = np.cumsum(sizes[which]) - sizes[which]
        first = (np.cumsum(sizes) - sizes)[which]
        return np.repeat(first - starts, sizes[which]) + np.arange(sizes[which].sum()), starts

    def _averaged(self, values: Floats, starts: Ints, which: Ints) -> Floats:
        return np.asarray(np.add.reduceat(values, starts) / self.samples.sizes[which])

    def _table(self, rows: Ints, x: Floats) -> Table:
        # Numbered apart from the rows sent, so that a trial outside a function's domain is no fault of a row.
        table = replace(self.samples.table.take(rows), rows=-1 - np.arange(len(rows)))
        table = table.with_column(self.curve.unknown, Column("number", x))
        for step in self.curve.steps:
            table = table.with_column(step.name, evaluate(step.expression, table))
        return table

    def _fitted(self, rows: Ints, x: Floats) -> tuple[Floats, Floats]:
        fit, table = self.curve.model.fit, self._table(rows, x)
        defined = np.isfinite(x)
        for node in (*(variable.expression for variable in fit.design.variables.values()), *fit.design.offsets):
            defined &= ~evaluate(node, table).missing
        means, directions = np.full(len(x), np.nan), np.full((len(x), fit.basis.rank), np.nan)
        if defined.any():
            table = table if defined.all() else table.take(defined)
            found = (fit if fit.needs_extended_rows else fit.in_doubles()).at(table)  # a search makes many trials
            means[defined] = np.where(found.estimable, found.estimates + fit.design.offset(table), np.nan)
            directions[defined] = found.directions
        return np.where(np.isfinite(means), means, np.nan), directions
