"""The answer of /predict: estimates with confidence and prediction limits at new rows."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints, norms
from service.numerics.errors import InputError, listed, quoted
from service.numerics.formula.design import Design
from service.numerics.formula.evaluate import as_numbers, as_single, evaluate, uses_other_rows
from service.numerics.formula.syntax import Node, column_names
from service.numerics.inference.distributions import t_critical
from service.numerics.inference.inputs import Input, Step, conformed, with_parts
from service.numerics.inference.link_scale import on_response_scale, warn_of_wald_with_firth
from service.numerics.inference.mixed_prediction import VarianceModel
from service.numerics.inference.predictor import Predictor
from service.numerics.models.fit import Family
from service.numerics.models.input_units import check_units
from service.numerics.models.sample import DerivedColumn, RowCounts
from service.numerics.models.spec import MissingSpec
from service.numerics.notices import collect, warn
from service.numerics.table import Table

# A row of the data, sent again, must not lie beyond the data by rounding.
_LEVERAGE_SLACK = 1 + 1e-6


@dataclass(frozen=True)
class PredictOptions:
    confidence: float = 0.95
    missing: MissingSpec = field(default_factory=MissingSpec)


@dataclass(frozen=True, kw_only=True)
class PredictionColumns:
    row: Ints
    estimate: Floats
    std_error: Floats
    df: Floats | None
    lower: Floats
    upper: Floats
    prediction_std_error: Floats | None
    prediction_df: Floats | None
    prediction_lower: Floats | None
    prediction_upper: Floats | None
    weight: Floats | None
    link_estimate: Floats | None = None
    link_std_error: Floats | None = None
    link_lower: Floats | None = None
    link_upper: Floats | None = None
    leverage: Floats | None
    extrapolation: list[bool | None] | None


@dataclass(frozen=True)
class Predictions:
    formula: str
    response: str
    family: Family | None
    predictions: PredictionColumns
    rows: RowCounts | None


def predict_rows(model: Predictor, new_data: Table, options: PredictOptions, rows: RowCounts | None) -> Predictions:
    """`rows` counts the training rows, where the request had any."""
    with about_new_data(new_data):
        columns = _as_its_kind_reports(model, _predict(model, new_data, options))
        return Predictions(model.formula, model.response, model.fit.family, columns, rows)


def _as_its_kind_reports(model: Predictor, linked: PredictionColumns) -> PredictionColumns:
    fit = model.fit
    if model.mixed:
        message = "Each estimate is the mean over all groups and subjects, with no random effect in it."
        warn("population_prediction", f"{message} Prediction limits are for a new subject, in new groups.")
        return replace(linked, leverage=None)
    if not fit.family:
        return linked
    warn_of_wald_with_firth(fit)
    estimate, std_error, lower, upper = on_response_scale(
        fit, linked.estimate, linked.std_error, linked.lower, linked.upper
    )
    return replace(
        linked,
        estimate=estimate,
        std_error=std_error,
        df=linked.df if fit.family.distribution == "t" else None,
        lower=lower,
        upper=upper,
        link_estimate=linked.estimate,
        link_std_error=linked.std_error,
        link_lower=linked.lower,
        link_upper=linked.upper,
        leverage=None,
    )


@contextmanager
def about_new_data(new_data: Table) -> Iterator[None]:
    """Errors in the block are worded as faults of `new_data`."""
    if not len(new_data):
        raise InputError("invalid_data", "`new_data` has no rows. Send at least one.", option="new_data")
    try:
        with collect() as remarks, np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise InputError(
            error.code, f"For `new_data`: {error.message}", **{"option": "new_data"} | error.where
        ) from None
    for remark in remarks.warnings:
        if remark.code != "value_not_found":  # a few new rows need not hold every value
            warn(remark.code, remark.message)


def _predict(model: Predictor, new_data: Table, options: PredictOptions) -> PredictionColumns:
    fit = model.fit
    table, lacking = with_derived(model.derived, new_data, model.inputs_for(model.derived))
    complete = complete_rows(fit.design, table, lacking, options.missing)
    sides = ("the data", "the new rows")
    check_units(model.units, model.readers(with_response=False), new_data, new_data.rows[complete], sides)
    found = fit.at(table.take(complete))
    estimable = found.estimable
    known = complete.copy()
    known[complete] = estimable
    if not estimable.all():
        message = f"Row {listed(table.rows[complete & ~known])} of `new_data` has no prediction: it lies in an empty"
        warn("not_estimable", f"{message} cell, or breaks a relation among aliased columns that holds in the data.")

    directions = found.directions[estimable]
    estimate, std_error, df, unit_leverage = np.full((4, len(table)), np.nan)
    estimate[known] = found.estimates[estimable] + fit.design.offset(table.take(known))
    std_error[known], df[known] = fit.std_errors(directions), fit.df.each(directions)
    unit_leverage[known] = norms(directions, axis=1) ** 2
    distinct, index = np.unique(df, return_inverse=True)
    multiplier = t_critical((1 - options.confidence) / 2, distinct)[index]
    rounding = fit.least_std_error * np.sqrt(unit_leverage)
    degenerate = (std_error <= rounding) & (unit_leverage > 0)
    multiplier[degenerate | (model.sigma == 0)] = np.nan
    if degenerate.any() and (model.sigma != 0 if model.sigma is not None else fit.covariance_root.any()):
        warn(
            "singular_covariance", "The robust covariance gives a prediction no variance, so its limits are undefined."
        )
    weight = np.ones(len(table)) if model.weights is None else _weights(model.weights, table, lacking)
    spread = None if model.sigma is None else np.hypot(std_error, model.sigma / np.sqrt(weight))
    spread_multiplier, spread_df = multiplier, None
    if model.mixed:
        spread, spread_df = np.full((2, len(table)), np.nan)
        found_at = table.take(known), weight[known], directions, std_error[known]
        spread[known], spread_df[known] = _of_new_subject(model.mixed.variance, lacking, *found_at)
        spread_multiplier = t_critical((1 - options.confidence) / 2, spread_df)

    beyond = ~known | (unit_leverage > model.most_leverage * _LEVERAGE_SLACK) | _outside_ranges(model, table)
    if np.isinf(model.most_leverage):
        warn("range_unknown", "Summaries hold no ranges, so it is not known which new rows lie beyond those fitted.")
    if (beyond & known).any():
        message = f"Row {listed(table.rows[beyond & known])} of `new_data` lies beyond the rows that were fitted."
        warn("extrapolation", f"{message} The limits there hold only if the model's form does.")
    if model.sigma is not None and not model.classical:
        message = "The robust covariance covers the estimated mean alone."
        warn("constant_variance_assumed", f"{message} Prediction limits add the one residual variance of all rows.")
    return PredictionColumns(
        row=table.rows,
        estimate=estimate,
        std_error=std_error,
        df=df,
        lower=estimate - multiplier * std_error,
        upper=estimate + multiplier * std_error,
        prediction_std_error=spread,
        prediction_df=spread_df,
        prediction_lower=None if spread is None else estimate - spread_multiplier * spread,
        prediction_upper=None if spread is None else estimate + spread_multiplier * spread,
        weight=None if model.weights is None else weight,
        leverage=weight * unit_leverage,
        extrapolation=None if np.isinf(model.most_leverage) else np.where(complete, beyond, np.array(None)).tolist(),
    )


def _of_new_subject(
    variance: VarianceModel,
    lacking: Mapping[str, str],
    table: Table,
    weights: Floats,
    directions: Floats,
    std_errors: Floats,
) -> tuple[Floats, Floats]:
    """The mean needs less of a row than its variance does, so a lack here costs only the prediction limits."""
    spread = df = np.full(len(table), np.nan)
    needs = variance.inputs
    reason = next(filter(None, (why_not(node, table, lacking) for node in needs)), None)
    if reason is None and len(table):
        try:
            spread, df = variance.new_observation(table, weights, directions, std_errors)
        except InputError as error:
            reason = error.message.rstrip(".")
        else:
            if (lost := np.isnan(spread) & ~np.isnan(weights)).any():
                reason = f"row {listed(table.rows[lost])} has a missing value, or a time that no row fitted had"
    if reason:
        message = f"A new observation's variance depends on {listed(dict.fromkeys(map(str, needs)))}"
        warn("unknown_variance", f"{message}, so prediction limits are null: {reason}.")
    return spread, df


def with_derived(
    steps: Sequence[DerivedColumn], table: Table, inputs: Mapping[str, Input] | None = None
) -> tuple[Table, dict[str, str]]:
    """The table with the derived columns; and, for each that can't be had, the reason.

    A column that can't be computed may be sent ready-made, unless its name stands for two things.
    """
    lacking: dict[str, str] = {}
    derivations = Counter(step.name for step in steps)
    inputs, last = inputs or {}, {step.name: step for step in steps}
    table = conformed(table, {name: known for name, known in inputs.items() if name not in last})
    for step in steps:
        reason = why_not(step.expression, table, lacking)
        if reason is None:
            column = evaluate(step.expression, conformed(table, step.inputs) if isinstance(step, Step) else table)
            table = table.with_column(step.name, as_single(column, step.expression))
            lacking.pop(step.name, None)
        elif step.name in column_names(step.expression) or derivations[step.name] > 1:
            lacking[step.name] = reason
        elif step.name not in table.readers:
            lacking[step.name] = reason if "in its place" in reason else f"{reason} (or send {step.name} in its place)"
        else:
            warn("derived_column_sent", f"{step.name} is taken from `new_data` as it stands, because {reason}.")
        if step.name in inputs and step is last[step.name]:
            table = conformed(table, {step.name: inputs[step.name]})
    return table, lacking


def why_not(node: Node, table: Table, lacking: Mapping[str, str]) -> str | None:
    """What keeps an expression from having a value on these rows."""
    if uses_other_rows(node):
        return f"{node} depends on other rows, so a new row has no value for it"
    for name in column_names(node):
        if name in lacking or (name not in table.readers and name != "pi"):
            return lacking.get(name, f"the column {quoted(name)} is absent")
    return None


def complete_rows(design: Design, table: Table, lacking: Mapping[str, str], missing: MissingSpec) -> Bools:
    needs = [(variable.expression, variable.factor, len(variable.parts)) for variable in design.variables.values()]
    absent = np.zeros(len(table), dtype=bool)
    for node, factor, parts in (*needs, *((offset, None, 0) for offset in design.offsets)):
        if reason := why_not(node, table, lacking):
            raise InputError("unknown_column", f"{reason}. The columns sent are: {listed(map(quoted, table.names))}.")
        column = with_parts(evaluate(node, table), node, parts)
        column = (column.as_text() if factor else column).check(table.rows)
        if missing.action == "error" and column.missing.any():
            rows = table.rows[column.missing].tolist()
            message = f'{node} is missing in row {listed(rows)}. Supply it, or set `missing.action` to "drop".'
            raise InputError("invalid_data", message, row=rows[0])
        absent |= column.missing
    if absent.any():
        warn(
            "missing_predictor",
            f"Row {listed(table.rows[absent])} of `new_data` has a missing value, and no prediction.",
        )
    return ~absent


def _weights(expression: Node, table: Table, lacking: Mapping[str, str]) -> Floats:
    """NaN where a new row's weight can't be had: it is never taken to be one."""
    weights = np.full(len(table), np.nan)
    reason = why_not(expression, table, lacking)
    if reason is None:
        values = as_numbers(evaluate(expression, table), expression)
        weights = np.where(values > 0, values, np.nan)
        if np.isnan(weights).any():
            reason = f"it is missing, undefined or not above 0 in row {listed(table.rows[np.isnan(weights)])}"
    if reason:
        message = f"The weight {expression} is unknown for `new_data`: {reason}."
        warn("unknown_weight", f"{message} The prediction limits and the leverage need it, and are null.")
    return weights


def _outside_ranges(model: Predictor, table: Table) -> Bools:
    outside = np.zeros(len(table), dtype=bool)
    for name, (low, high) in model.ranges.items():
        if name in table.readers and (column := table.column(name)).kind != "text":
            outside |= (column.values < low) | (column.values > high)
    return outside
