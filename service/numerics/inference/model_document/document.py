"""A Predictor as the plain document that /fit returns and /predict reads. docs/model.md defines the format.

Every version that has been released must stay readable, with the same predictions.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from service.numerics.formula.factors import Level
from service.numerics.inference.inputs import Input, Step
from service.numerics.inference.model_document.design import (
    read_basis,
    read_design,
    read_expression,
    read_steps,
    written_steps,
    written_terms,
)
from service.numerics.inference.model_document.mixed import read_mixed, remark_on_mixed, written_mixed
from service.numerics.inference.model_document.values import (
    Document,
    checksum,
    read_numbers,
    read_root,
    read_units,
    require,
    written_numbers,
    written_units,
)
from service.numerics.inference.predictor import Predictor
from service.numerics.models.fit import Family, Fit, FixedDf
from service.numerics.models.generalized.options import LINKS_OF_FAMILY, describe_family
from service.numerics.models.linear import FEW_DIGITS
from service.numerics.models.links import IDENTITY, LINKS
from service.numerics.notices import warn

FORMAT, VERSION = "regressd-model", 1
_MOST_EXTENDED_COLUMNS = 200
_OF_FAMILY = ("family", "link", "event", "firth")
_OF_MIXED = ("df_method", "term_df", "clusters", "variance_model")
_NEEDED = {
    "linear": ("df", "reliable_digits"),
    "generalized": ("family", "link"),
    "mixed": ("covariance_root", "reliable_digits", "df_method", "variance_model"),
}
_FOREIGN = {
    "linear": (*_OF_FAMILY, *_OF_MIXED),
    "generalized": ("sigma", "weights", "response_expression", *_OF_MIXED),
    "mixed": ("sigma", "response_expression", *_OF_FAMILY),
}


def write_document(model: Predictor, missing_codes: Sequence[Level]) -> Document:
    fit, design, basis = model.fit, model.fit.design, model.fit.basis
    kind = "mixed" if model.mixed else "generalized" if fit.family else "linear"
    columns = zip(
        design.names, written_numbers(basis.shifts), basis.aliased.tolist(), basis.parts.tolerance.tolist(), strict=True
    )
    of_response = {
        "response_expression": str(model.response_expression),
        "response_derive": written_steps(model.response_derived),
    }
    has_root = not np.isnan(fit.covariance_root).any() if kind != "linear" else not model.classical
    document = {
        "format": FORMAT,
        "version": VERSION,
        "kind": kind,
        **_written_family(fit.family),
        "formula": model.formula,
        "response": model.response,
        "missing_codes": list(missing_codes),
        "derive": written_steps(model.derived),
        **(of_response if kind == "linear" else {}),
        **({} if model.weights is None else {"weights": str(model.weights)}),
        "offsets": [str(offset) for offset in design.offsets],
        **written_terms(design),
        "precision": "extended" if basis.extended else "double",
        **({} if model.reliable_digits is None else {"reliable_digits": model.reliable_digits}),
        "columns": [dict(zip(("name", "center", "aliased", "tolerance"), column, strict=True)) for column in columns],
        "triangle": [written_numbers(row) for row in basis.parts.triangle],
        "effects": written_numbers(fit.effects),
        **({"df": fit.df.value} if isinstance(fit.df, FixedDf) and np.isfinite(fit.df.value) else {}),
        **({} if model.sigma is None or np.isnan(model.sigma) else {"sigma": model.sigma}),
        **({"covariance_root": fit.covariance_root.tolist()} if has_root else {}),
        **(written_mixed(model.mixed, fit.df) if model.mixed else {}),
        "ranges": [{"column": name, "lower": low, "upper": high} for name, (low, high) in model.ranges.items()],
        "inputs": [
            *(_written_input(name, known) for name, known in model.inputs.items()),
            *_written_step_inputs(model.derived, "derive"),
            *_written_step_inputs(model.response_derived, "response_derive"),
        ],
        **written_units(model.units),
        "max_leverage": model.most_leverage,
    }
    return {**document, "checksum": checksum(document)}


def _written_input(name: str, known: Input) -> dict[str, Any]:
    of_text = {"levels": list(known.levels), "codes": list(known.codes), "ordered": known.ordered}
    return {"column": name, "type": known.type, **(of_text if known.type == "text" else {})}


def _written_step_inputs(steps: Sequence[Step], field: str) -> list[dict[str, Any]]:
    return [
        {**_written_input(name, known), "step": f"{field}[{index}]"}
        for index, step in enumerate(steps)
        for name, known in step.inputs.items()
    ]


def _read_steps_and_inputs(document: Document) -> tuple[list[Step], list[Step], dict[str, Input]]:
    by_step = defaultdict[str | None, dict[str, Input]](dict)
    for entry in document.get("inputs", ()):
        by_step[entry.get("step")][entry["column"]] = _read_input(entry)
    derived, response_derived = (
        [
            Step(step.name, step.expression, by_step.pop(f"{field}[{index}]", {}))
            for index, step in enumerate(read_steps(document, field))
        ]
        for field in ("derive", "response_derive")
    )
    require(by_step.keys() <= {None}, "inputs", "names a step that the model lacks")
    return derived, response_derived, by_step[None]


def _read_input(entry: Document) -> Input:
    levels, codes = tuple(entry.get("levels", ())), tuple(entry.get("codes", ()))
    require(len(codes) in (0, len(levels)), "inputs", "must have a code for each level, or none")
    return Input(entry["type"], levels, codes, entry.get("ordered", False))


def _written_family(family: Family | None) -> dict[str, Any]:
    if not family:
        return {}
    fields = {"family": family.name, "link": family.link, "event": family.event, "firth": family.firth}
    return {name: value for name, value in fields.items() if value is not None}


def read_document(document: Document) -> Predictor:
    """The fields and their types have been checked; here they must also agree with each other."""
    df = document.get("df", np.inf)
    family, design = _read_family(document, df), read_design(document)
    extended = document["precision"] == "extended"
    require(not extended or design.width <= _MOST_EXTENDED_COLUMNS, "precision", "is too high for so many columns")
    basis = read_basis(document, design, extended)
    sigma = document.get("sigma", np.nan)
    root = sigma * np.eye(basis.rank)
    if "covariance_root" in document:
        root = read_root(document["covariance_root"], basis.rank, "covariance_root")
    effects = read_numbers(document["effects"], (basis.rank,), "effects", extended)
    require("sigma" not in document or df > 0, "df", "must be above 0 where there is a `sigma`")
    require(all(span["lower"] <= span["upper"] for span in document["ranges"]), "ranges", "has its limits reversed")
    response = document.get("response_expression")
    derived, response_derived, inputs = _read_steps_and_inputs(document)
    predictor = Predictor(
        fit=Fit(
            design=design,
            basis=basis,
            effects=effects,
            covariance_root=root,
            df=FixedDf(df),
            link=LINKS[family.link] if family else IDENTITY,
            family=family,
        ),
        formula=document["formula"],
        response=document["response"],
        derived=derived,
        weights=read_expression(document["weights"], "weights") if "weights" in document else None,
        sigma=sigma if document["kind"] == "linear" else None,
        classical="covariance_root" not in document,
        ranges={span["column"]: (span["lower"], span["upper"]) for span in document["ranges"]},
        inputs=inputs,
        most_leverage=document["max_leverage"],
        reliable_digits=document.get("reliable_digits"),
        response_expression=read_expression(response, "response_expression") if response else None,
        response_derived=response_derived,
        units=read_units(document),
    )
    if document["kind"] == "mixed":
        mixed, mixed_df = read_mixed(document, predictor.fit)
        predictor = replace(predictor, fit=replace(predictor.fit, df=mixed_df), mixed=mixed)
    fault = "does not match: a value has been changed, or rounded on its way through another program"
    require("checksum" not in document or document["checksum"] == checksum(document), "checksum", fault)
    _remark_on(predictor)
    return predictor


def _read_family(document: Document, df: float) -> Family | None:
    """Each kind has fields of its own."""
    kind = document["kind"]
    for field in _NEEDED[kind]:
        require(field in document, field, f"is needed in a {kind} model")
    for field in _FOREIGN[kind]:
        require(field not in document, field, f"has no place in a {kind} model")
    if kind != "generalized":
        return None
    require(document["link"] in LINKS_OF_FAMILY[document["family"]], "link", "is not one of the family's")
    return describe_family(
        document["family"], document["link"], document.get("event"), df, document.get("firth", False)
    )


def _remark_on(model: Predictor) -> None:
    """What the fit said of itself, as far as it bears on predictions."""
    if model.reliable_digits is not None and model.reliable_digits < FEW_DIGITS:
        warn("few_digits", f"Only about {model.reliable_digits} digits of the saved model are reliable.")
    if model.mixed:
        remark_on_mixed(model.mixed)
    elif model.sigma == 0 or (model.sigma is None and not model.fit.covariance_root.any()):
        warn("perfect_fit", "The saved model fits its rows to within rounding, so limits are undefined.")
    elif np.isnan(model.fit.covariance_root if model.sigma is None else model.sigma).any():
        warn(
            "zero_residual_df", "The saved model has no estimate of error, so standard errors and limits are undefined."
        )
