"""The parts that answers share. A required number is null where it is undefined; an optional field may be absent."""

from typing import Any

from marshmallow import Schema, fields

from schemas.fields import about
from schemas.reading import Reading


def value(description: str = "", required: bool = True) -> fields.Float:
    return fields.Float(required=required, allow_none=True, metadata=about(description, format="double"))


def count(description: str = "", required: bool = True) -> fields.Integer:
    return fields.Integer(required=required, metadata=about(description))


def label(description: str = "", required: bool = True) -> fields.String:
    return fields.String(required=required, metadata=about(description))


def truth(description: str = "", required: bool = True) -> fields.Boolean:
    return fields.Boolean(required=required, metadata=about(description))


def many(items: fields.Field[Any], description: str = "", required: bool = True) -> fields.List[Any]:
    return fields.List(items, required=required, metadata=about(description))


def by_name(items: fields.Field[Any], description: str = "", required: bool = True) -> fields.Dict:
    return fields.Dict(keys=fields.String(), values=items, required=required, metadata=about(description))


def part(schema: type[Schema], description: str = "", required: bool = True) -> fields.Nested:
    return fields.Nested(schema, required=required, metadata=about(description))


def rows_of(schema: type[Schema], description: str = "", required: bool = True) -> fields.List[Any]:
    return many(fields.Nested(schema), description, required)


class Notice(Schema):
    code = label("Stable, for programs.")
    message = label("For people; its wording may change.")


class Meta(Schema):
    version = label()
    defaults = fields.Dict(required=True, metadata=about("The options that took their default, with its value."))
    input_sha256 = label("Of a JSON body; or of an uploaded file followed by the options.")
    file_sha256 = label("Of an uploaded file alone.", required=False)
    read = part(Reading, "How the data were read.", required=False)
    precision = label("The arithmetic of the fit: double or extended.", required=False)
    reliable_digits = count(
        "An estimate of the significant digits in the least exact coefficient or test.", required=False
    )
    clusters = count("With `cluster`, how many there are.", required=False)
    structure = label("With `repeated`, the structure that was used.", required=False)
    time_order = many(label(), "With `repeated`, the times in order, each one step after the last.", required=False)
    iterations = count("The steps that an iterative fit took.", required=False)


class RowCounts(Schema):
    read = count()
    used = count()
    filtered = count("Left out by `where`.")
    missing = count("Dropped for a missing value.")
    held_out = count("Excluded, or of weight or frequency zero.")


class Answer(Schema):
    warnings = rows_of(Notice)
    meta = part(Meta)


class DataAnswer(Answer):
    rows = part(RowCounts)


class ModelFamily(Schema):
    name = label()
    link = label()
    event = label("The value of a two-valued response whose probability is modelled.", required=False)
    ratio = label("What a ratio is: odds_ratio, risk_ratio, rate_ratio or mean_ratio.", required=False)
    distribution = label("Of the statistic of a single estimate: normal or t.")
    firth = truth("Present if the likelihood is penalized.", required=False)


def model_family() -> fields.Nested:
    return part(ModelFamily, "Of a generalized model.", required=False)


class ModelAnswer(DataAnswer):
    formula = label("The model, with its terms written out.")


class Estimate(Schema):
    estimate = value()
    std_error = value()
    statistic = value("t; or z, where there is no `df`.")
    df = value(required=False)
    p_value = value()
    lower = value()
    upper = value()


class RatioEstimate(Estimate):
    ratio = value("exp(estimate), for a contrast under the logit or the log link.", required=False)
    ratio_lower = value(required=False)
    ratio_upper = value(required=False)


class FTest(Schema):
    statistic = value("F, unless `distribution` says otherwise.")
    df = count()
    df_denominator = value("Absent for chi-squared.", required=False)
    p_value = value()
    distribution = label("In a generalized or mixed model: chi_squared or f.", required=False)


class NamedMatrix(Schema):
    names = many(label())
    matrix = many(many(value()))


class Problem(Schema):
    type = label()
    title = label()
    status = count()
    code = label("Stable, for programs: invalid_request, invalid_formula, unknown_column, invalid_data and so on.")
    detail = label("The cause and the remedy.")
    option = label("The option at fault.", required=False)
    column = label("The column at fault.", required=False)
    row = count("The row at fault, from 1.", required=False)
    terms = many(label(), "For separation, the terms at fault.", required=False)
    position = count("The character at fault in the option's text, from 1.", required=False)
    pointer = label("Two lines: the text near the fault, and a caret under it.", required=False)


class Health(Schema):
    status = label()
    version = label()
