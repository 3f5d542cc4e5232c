"""The summary that /summarize writes, and its place in requests. Version 1 never changes; see docs/summaries.md."""

from collections.abc import Mapping
from typing import Any, ClassVar

from marshmallow import ValidationError, fields, pre_load, validates_schema

from schemas.fields import Options, array, choice, flag, mapping, nested, number, table, text, whole
from schemas.mixed import MixedOptions
from schemas.model import SavedUnit, SavedVariable, numbers
from schemas.models import FamilyOptions
from schemas.requests import DataRequest, Derivation, FactorOptions

_MATRIX = {"type": "array", "items": {"type": "array", "items": {"type": "number"}}}
_NEED_ROWS = (*FamilyOptions().fields, *MixedOptions().fields, "df_method", "covariance", "cluster", "validation")
_ABOUT_ROWS = (*DataRequest().fields, "formula")
_HARMLESS = {"missing": {"action": "drop"}, "covariance": "classical", "family": "gaussian", "firth": False}


class SummaryRows(Options):
    read = whole(required=True)
    used = whole(required=True)
    filtered = whole(least=0, required=True)
    missing = whole(least=0, required=True)
    held_out = whole(least=0, required=True)


class SummaryColumn(Options):
    name = text(required=True)
    center = number("What was subtracted from the column: its weighted mean.", required=True)
    exact = flag("Its values are whole numbers, free of rounding.", required=True)
    magnification = number("Its rounding as a multiple of that of doubles, where that is large.", least=1)


class SummaryTable(Options):
    factors = array(text(), "Their labels.", least=1, required=True)
    cells = array(array(whole(least=0)), "The position from 0 of each factor's level, then the count.", required=True)


class SummarySource(Options):
    name = text(required=True)
    kind = choice(["number", "date", "logical", "text"], required=True)
    n = whole("Observations that have a value.", least=0, required=True)
    mean = number("Of a covariate, without precision weights.", -1e300, 1e300)
    sum_sq = number("About the mean.", least=0)


class SavedSummary(Options):
    format = choice(["regressd-summary"], required=True)
    version = whole("Of the format.", required=True)
    formula = text(required=True)
    derive = array(nested(Derivation), "The derived columns that the model needs.", most=2_000, required=True)
    weights = text("The expression for precision weights.")
    variables = array(nested(SavedVariable), most=10_000, required=True)
    factors = mapping(nested(FactorOptions), "As declared, by the variable's label.", required=True)
    n = whole("Observations: the rows used, each as often as its frequency.", required=True)
    rows = nested(SummaryRows, required=True)
    sum_log_weights = number(required=True)
    columns = array(nested(SummaryColumn), "A constant, the design's columns, and the response.", 2, required=True)
    triangle = numbers("R of those columns, centred and weighted, as Q R.", _MATRIX, required=True)
    tables = array(nested(SummaryTable), "Counts of observations in the cells of factors.", required=True)
    sources = array(nested(SummarySource), "The columns that the design is computed from.", required=True)
    units = array(nested(SavedUnit), "Of the columns that the model reads, where the data gave them.", most=10_000)
    parts = array(text(), "A fingerprint for each summary that went into this one.", least=1, required=True)
    checksum = text("SHA-256 of the other values, which shows whether any has been changed or rounded.")

    @pre_load
    def _a_known_version(self, given: Any, **_: Any) -> Any:
        """Named to run first: a later version may have fields that this one would refuse."""
        if isinstance(given, Mapping) and given.get("format") != "regressd-summary":
            raise ValidationError("Must be the `summary` of an answer of /summarize.")
        if isinstance(given, Mapping) and given.get("version") != 1:
            raise ValidationError("This service reads version 1. Upgrade it.", "version")
        return given


class OrSummaries(Options):
    """For a request that takes `summaries` in place of `data` and `formula`."""

    FOR_NEW_ROWS: ClassVar[tuple[str, ...]] = ()  # options about rows that still have an effect

    data: fields.Raw = table("Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle. Not with `summaries`.")
    formula: fields.String = text("As in R, such as: change ~ arm + baseline. Not with `summaries`.")
    summaries = array(nested(SavedSummary), "From /summarize, in place of `data`, `formula` and their options.", 1)

    @validates_schema
    def _rows_or_summaries(self, given: dict[str, Any], **_: Any) -> None:
        for option in () if given.keys() & {"summaries", "model"} else ("data", "formula"):
            if option not in given:
                saved = ", a `model` from /fit" if "model" in self.declared_fields else ""
                raise ValidationError(f"It is required. Send `data` and `formula`{saved}, or `summaries`.", option)
        for option, value in given.items() if "summaries" in given else ():
            if option in self.FOR_NEW_ROWS or value == _HARMLESS.get(option):
                continue
            if option in _ABOUT_ROWS:
                raise ValidationError("Has no effect beside `summaries`. Give it to /summarize instead.", option)
            if option in (*_NEED_ROWS, "inverse"):
                raise ValidationError("Needs the rows themselves. Leave it out, or send `data` and `formula`.", option)
