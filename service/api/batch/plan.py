"""An entry of `analyses`, combined with the shared options and checked by its endpoint's own schema."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError

from schemas.batch import DEFAULTS
from service.api.endpoint import Endpoint
from service.numerics.errors import quoted
from service.numerics.formula.syntax import Call, column_names, walk
from service.numerics.groups import Split, reordered_step
from service.numerics.notices import warn

Options = Mapping[str, Any]


@dataclass(frozen=True)
class Analysis:
    position: int
    name: str
    endpoint: Endpoint
    own: Options  # as sent
    options: dict[str, Any]
    defaults: Options

    @property
    def path(self) -> str:
        return f"analyses[{self.position}].{self.name}"


def takes_data(endpoint: Endpoint) -> bool:
    return "data" in endpoint.request.fields


def plan_analysis(position: int, name: str, endpoint: Endpoint, shared: Options, split: Split | None) -> Analysis:
    own = shared["analyses"][position][name]
    try:
        if not (split and takes_data(endpoint)):
            if "by" in shared:
                raise ValidationError("Takes no data, so it has no result for each group. Send it without `by`.")
            given, options = own, endpoint.request.load(own)
        else:
            given = _with_shared(own, shared) | {"data": split.table}
            options = _with_shared_rows(endpoint.request.load(given), shared, split)
    except ValidationError as error:
        raise ValidationError({"analyses": {position: {name: error.messages}}}) from None
    defaults = {
        option: options[option]
        for option, field in endpoint.request.fields.items()
        if option in options and given.get(option) is None and options[option] == field.load_default
    }
    return Analysis(position, name, endpoint, own, options, defaults)


def _with_shared(own: Options, shared: Options) -> dict[str, Any]:
    """An analysis's own value replaces the shared one, and its null declines it."""
    given = {name: shared[name] for name in (*DEFAULTS, "factors", "read") if name in shared}
    given |= {name: value for name, value in own.items() if name != "read"}
    if isinstance(own.get("factors"), Mapping):
        given["factors"] = {**shared.get("factors", {}), **own["factors"]}
    missing = own.get("missing")
    if isinstance(missing, Mapping) and missing.get("codes") is not None:
        raise ValidationError({"missing": {"codes": ["The data are read once. Put it at the top of the request."]}})
    if missing is None or isinstance(missing, Mapping):
        stated = {name: value for name, value in (missing or {}).items() if value is not None}
        given["missing"] = {**shared["missing"], **stated}
    # Declining an option that the endpoint lacks is no error.
    return {name: value for name, value in given.items() if value is not None or name not in shared}


def _with_shared_rows(options: dict[str, Any], shared: Options, split: Split) -> dict[str, Any]:
    if beyond := [row for row in options.get("exclude_rows", ()) if row > len(split.table)]:
        message = f"Names row {beyond[0]}, but the rows are numbered from 1 to {len(split.table)}."
        raise ValidationError({"exclude_rows": [message]})
    _check_orders(options, shared, split)
    steps = [{"name": step.name, "expression": str(step.expression)} for step in split.steps]
    return options | {
        "derive": [*steps, *options.get("derive", ())],
        "exclude_rows": [*shared.get("exclude_rows", ()), *options.get("exclude_rows", ())],
    }


def _check_orders(options: Options, shared: Options, split: Split) -> None:
    """An analysis runs the shared steps under its own `factors`, which must not turn their comparisons around."""
    parts = (part for step in split.steps for part in walk(step.expression) if isinstance(part, Call))
    for name in (name for part in parts if part.function in ("<", "<=", ">", ">=") for name in column_names(part)):
        levels, own = (source.get("factors", {}).get(name, {}).get("levels") for source in (shared, options))
        if levels and own != levels:
            message = f"A shared step rests on the order of {quoted(name)}. State the same `levels` here."
            raise ValidationError({"factors": [message]})
    stated = {name: factor["levels"] for name, factor in options.get("factors", {}).items() if "levels" in factor}
    if step := reordered_step(split, stated):
        message = f"An analysis has `levels` under which the shared step {quoted(step)} has other values or levels."
        warn("step_reordered", f"{message} State the same `levels` at the top and in each analysis.")
