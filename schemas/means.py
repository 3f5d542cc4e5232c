from typing import Any

from marshmallow import Schema, ValidationError, fields, validates_schema

from schemas.answers import (
    Estimate,
    FTest,
    ModelAnswer,
    by_name,
    label,
    many,
    model_family,
    part,
    rows_of,
    truth,
    value,
)
from schemas.examples import TYPING
from schemas.fields import Options, about, array, choice, level, mapping, nested, number, text
from schemas.models import AnyModelRequest
from schemas.requests import alternative
from schemas.summary import OrSummaries


def _held_values() -> fields.Raw:
    def check(given: Any) -> None:
        values = given if isinstance(given, list) else [given]
        array(level(), least=1, most=10_000).deserialize(values)

    one = [{"type": "number"}, {"type": "string"}, {"type": "boolean"}]
    schema = {"oneOf": [*one, {"type": "array", "items": {"oneOf": one}}]}
    return fields.Raw(validate=check, metadata=about("", schema=schema))


def _contrast_weights() -> fields.Raw:
    def check(given: Any) -> None:
        (mapping(number()) if given and isinstance(given, dict) else array(number(), least=1)).deserialize(given)

    weight = {"type": "number"}
    schema = {"oneOf": [{"type": "object", "additionalProperties": weight}, {"type": "array", "items": weight}]}
    description = "By level, where a level left out has weight 0; or a number for each mean of a slice, in order."
    return fields.Raw(required=True, validate=check, metadata=about(description, schema=schema))


class MeansContrast(Options):
    label = text()
    weights = _contrast_weights()


class MeansRequest(OrSummaries, AnyModelRequest):
    EXAMPLE = {"formula": "post ~ iq + group", "of": ["group"], "compare": "pairwise", "data": TYPING}

    of = array(text(), "The factors whose means are wanted. With none, the overall mean.", most=20)
    within = array(text(), "Factors for each of whose levels the means are compared apart.", most=20)
    at = mapping(_held_values(), 'A value or values for a covariate, by default "mean"; or some levels of a factor.')
    weighting = choice(["equal", "proportional"], "How other factors are averaged over.", load_default="equal")
    slope_of = text("A covariate whose slopes take the place of the means.")
    compare = choice(["pairwise", "control", "trend", "custom"], "The comparisons within each slice.")
    control = level("The level that the others are compared with. By default, the first.")
    contrasts = array(nested(MeansContrast), "The caller's own comparisons.", least=1, most=1_000)
    adjust = choice(
        ["none", "bonferroni", "sidak", "holm", "scheffe", "tukey", "dunnett"],
        "Each slice is a family. By default tukey for pairwise, dunnett for control, and otherwise none.",
    )
    alternative = alternative()
    null_value = number(
        "What the comparisons, or else the means, are tested against. By default 0, or 1 for ratios.", -1e150, 1e150
    )
    margins = array(number("", -1e150, 1e150), "The lower and the upper margin of equivalence.", least=2, most=2)
    scale = choice(
        ["model", "response"], "With a logged response or a link, by default response. model is the scale of the link."
    )

    @validates_schema
    def _consistent(self, given: dict[str, Any], **_: Any) -> None:
        if given.get("within") and not given.get("of"):
            raise ValidationError("Needs `of`: the factors whose means are compared within each slice.", "within")
        if "margins" in given and not given["margins"][0] < given["margins"][1]:
            raise ValidationError("The lower margin comes first, and must be below the upper.", "margins")
        if "margins" in given and given["alternative"] != "two_sided":
            raise ValidationError("Equivalence has two sides. For one, use `null_value` with `alternative`.", "margins")


class EquivalenceTest(Schema):
    p_value_lower = value("Of the test that the value is above the lower margin.")
    p_value_upper = value("Of the test that the value is below the upper margin.")
    p_value = value("The larger of the two, adjusted for the family.")
    within_margins = truth("The interval lies between the margins. Absent where there is no interval.", required=False)


class MeansEstimate(Estimate):
    p_value_unadjusted = value(required=False)
    equivalence = part(EquivalenceTest, "With `margins`.", required=False)


class AdjustedMean(MeansEstimate):
    levels = by_name(label(), "Of the factors in `of` and `within`.")
    intercept = value("With `slope_of`: the line's height where the covariate is zero.", required=False)
    intercept_std_error = value(required=False)


class MeansComparison(MeansEstimate):
    within = by_name(label(), "The slice.", required=False)
    weights = many(value(), "Of a trend or a custom contrast: one for each mean of the slice.", required=False)
    label = label()


class SliceTest(FTest):
    within = by_name(label(), "The slice.", required=False)


class MeansResponse(ModelAnswer):
    family = model_family()
    response = label("What the means are of.")
    quantity = label("What `means` holds: mean, geometric_mean, probability or slope.")
    comparison = label(
        "What `comparisons` holds: difference, ratio, link_difference, or the family's ratio.", required=False
    )
    slope_of = label(required=False)
    adjust = label("The adjustment of the comparisons or, with none, of the means.")
    confidence = value()
    null_value = value("Absent for means under the inverse link.", required=False)
    margins = many(value(), required=False)
    averaged_over = many(label())
    at = by_name(many(value()), "The values at which the covariates are held.")
    means = rows_of(AdjustedMean)
    comparisons = rows_of(MeansComparison, required=False)
    tests = rows_of(SliceTest, "For each slice, that its means are equal.", required=False)
