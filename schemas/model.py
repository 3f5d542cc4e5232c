"""The saved model that /fit writes and /predict reads. Version 1 never changes; docs/model.md defines it."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError, fields, pre_load

from schemas.fields import Options, about, array, choice, either, flag, level, nested, number, positive, text, whole
from schemas.mixed import df_method
from schemas.models import FAMILIES, LINKS
from schemas.requests import Derivation

_REAL = {"oneOf": [{"type": "number"}, {"type": "string"}]}
_VECTOR = {"type": "array", "items": _REAL}


def numbers(description: str, schema: dict[str, Any], **settings: Any) -> fields.Raw:
    """Too many for a field each: the service checks them an array at a time."""

    def check(given: Any) -> None:
        if not isinstance(given, list):
            raise ValidationError("Must be an array.")

    return fields.Raw(validate=check, metadata=about(description, schema=schema), **settings)


def _matrix(description: str, **settings: Any) -> fields.Raw:
    return numbers(description, {"type": "array", "items": {"type": "array", "items": {"type": "number"}}}, **settings)


class SavedVariable(Options):
    label = text("As in the formula.", required=True)
    expression = text("With the constants that it learned from the training rows.", required=True)
    levels = array(text(), "Of a factor; the reference is first.", least=2)
    scores = array(number(), "Of a factor: each level's place on a scale.")
    coding = choice(["reference", "effect", "polynomial", "cell_means"], "Of a factor.")
    parts = array(text(), "Of a basis: a label for each of its columns.", least=2)


class SavedTerm(Options):
    variables = array(text(), "Their labels.", least=1, most=100, required=True)
    in_full = array(text(), "The factors that have a column for every level.", required=True)


class SavedColumn(Options):
    name = text(required=True)
    center = either(("number", "string"), lambda value: type(value) in (int, float, str), required=True)
    aliased = flag(required=True)
    tolerance = number("The remainder below which the column counts as aliased.", least=0, required=True)


class SavedRange(Options):
    column = text(required=True)
    lower = number(required=True)
    upper = number(required=True)


class SavedInput(Options):
    column = text(required=True)
    type = choice(["number", "date", "text"], required=True)
    levels = array(fields.String(), "The values of text.")
    codes = array(fields.String(), "Where the data had value labels, the code of each level.")
    ordered = flag("Whether the order of the levels was declared.")
    step = text("Such as derive[0]: the column is described as that step found it, before it was replaced.")


class SavedUnit(Options):
    column = text(required=True)
    unit = text("As the data spelled it.", required=True)
    certain = flag("If false, the label may be no unit of measurement, and another is only a warning.", required=True)


class SavedRandomTerm(Options):
    group = text("The grouping, for people.", required=True)
    variables = array(nested(SavedVariable), most=300, required=True)
    intercept = flag(required=True)
    terms = array(nested(SavedTerm), most=300, required=True)
    transform = _matrix("A row of the term's design, times this, is z.", required=True)
    covariance_root = _matrix("Times its transpose, G: the term's variance is z'Gz.", required=True)


class SavedErrors(Options):
    structure = text("That of `repeated`, or independent; for people.", required=True)
    time = text("The column of times, if the variance differs by time.")
    times = array(text(), "Its levels.", least=2, most=500)
    variances = array(positive(), "One, or one for each time.", least=1, most=500, required=True)
    derivatives = _matrix("Of `variances`, with a row for each parameter of the errors' covariance.", required=True)


class SavedVarianceModel(Options):
    scale = positive("The variances here are in units of its square.", required=True)
    random = array(nested(SavedRandomTerm), most=300, required=True)
    errors = nested(SavedErrors, required=True)
    unadjusted_root = _matrix("U, where U U' is the model's own covariance of the effects.", required=True)
    sensitivity = _matrix(
        "For each parameter, the lower triangle of S, row by row, where U S U' is the derivative of U U'.",
        required=True,
    )
    parameter_root = _matrix("Times its transpose, the covariance of the parameters.", required=True)


class SavedModel(Options):
    format = choice(["regressd-model"], required=True)
    version = whole("Of the format.", required=True)
    kind = choice(["linear", "generalized", "mixed"], required=True)
    family = choice(FAMILIES, "Of a generalized model.")
    link = choice(LINKS, "Of a generalized model.")
    event = text("The value of a two-valued response whose probability is modelled.")
    firth = flag("Present if the likelihood was penalized.")
    formula = text(required=True)
    response = text(required=True)
    missing_codes = array(level(), "Values that mean missing, in new rows too.", required=True)
    derive = array(nested(Derivation), "The derived columns that new rows need.", most=2_000, required=True)
    response_expression = text("For inverse prediction: the response, with the constants that it learned.")
    response_derive = array(nested(Derivation), "The derived columns that the response needs.", most=2_000)
    weights = text("The expression for precision weights.")
    offsets = array(text(), required=True)
    variables = array(nested(SavedVariable), most=10_000, required=True)
    intercept = flag(required=True)
    terms = array(nested(SavedTerm), most=10_000, required=True)
    precision = choice(["double", "extended"], "If extended, centers, triangle and effects are text.", required=True)
    reliable_digits = whole("Of a linear or mixed model.", least=0)
    columns = array(nested(SavedColumn), "Of the design matrix.", least=1, required=True)
    triangle = numbers(
        "R of the weighted, centred design matrix Q R.", {"type": "array", "items": _VECTOR}, required=True
    )
    effects = numbers("R times the coefficients of the centred columns.", _VECTOR, required=True)
    df = number("For intervals; absent where they are normal ones, or differ by row.", least=0)
    sigma = number("The residual standard deviation; absent with no residual df.", least=0)
    covariance_root = _matrix(
        "Times its transpose, the covariance of the effects. A linear model has it only for a robust covariance."
    )
    df_method = fields.String(validate=df_method().validate, metadata=about("Of a mixed model."))
    term_df = array(number(least=0), "For between_within and containment: of the constant, then of each term.")
    clusters = whole("The subjects or groups behind a mixed model's sandwich errors.", least=2)
    variance_model = nested(SavedVarianceModel, "Of a mixed model: for its df, and the variance of a new subject.")
    ranges = array(nested(SavedRange), "Of the covariates in the rows used.", required=True)
    inputs = array(nested(SavedInput), "What the columns that new rows supply were in the data.", most=10_000)
    units = array(nested(SavedUnit), "Of the columns that new rows supply, where the data gave them.", most=10_000)
    max_leverage = number("The greatest leverage of a row used, were its weight one.", least=0, required=True)
    checksum = text("SHA-256 of the other values, which shows whether any has been changed or rounded.")

    @pre_load
    def _a_known_version(self, given: Any, **_: Any) -> Any:
        """Named to run first: a later version may have fields that this one would refuse."""
        if isinstance(given, Mapping) and given.get("format") != "regressd-model":
            raise ValidationError('Must be the `model` of an answer of /fit with `include` ["model"].')
        if isinstance(given, Mapping) and given.get("version") != 1:
            raise ValidationError("This service reads version 1. Upgrade it, or fit the model again.", "version")
        return given
