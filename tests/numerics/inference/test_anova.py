import numpy as np
import pytest

from schemas.examples import TYPING
from tests.support import ask, assert_close, column, reference, refusal, warning_codes

R = reference("linear")
TRIAL = R["trial"]
# Williams and Lindem's disproportionate design.
TWO_WAY = {
    "y": [8, 6, 4, 1, 1, 6, 2, 10, 7, 5, 4, 4, 3, 10, 9, 7, 5, 4],
    "a": ["a1"] * 7 + ["a2"] * 11,
    "b": [f"b{level}" for level in "111223312222233333"],
}


def sse(formula):
    return ask("/fit", data=TRIAL, formula=formula)["summary"]["sse"]


def sums(formula, data=TRIAL, **options):
    return {row["term"]: row["sum_sq"] for row in ask("/anova", data=data, formula=formula, **options)["table"]}


@pytest.mark.parametrize("kind", ["I", "II", "III"])
@pytest.mark.parametrize("case", R["anovas"], ids=lambda case: f"{case['formula']}|{case['set']}")
def test_against_r(case, kind):
    weights = "w" if case["weighted"] else None
    table = ask("/anova", data=R[case["set"]], formula=case["formula"], weights=weights, type=kind)["table"]
    assert column(table, "term") == case[kind]["terms"]
    for key in ("df", "sum_sq", "statistic", "p_value"):
        assert_close(column(table, key), case[kind][key], rtol=1e-7)


@pytest.mark.parametrize("coding", ["reference", "effect", "polynomial"])
@pytest.mark.parametrize("case", R["empty"], ids=lambda case: case["formula"])
def test_type_three_with_empty_cells_is_that_of_sas(case, coding):
    factors = {name: {"coding": coding} for name in ("arm", "level", "site")}
    answer = ask("/anova", data=TRIAL, formula=case["formula"], where=case["where"], factors=factors)
    rows = [row for row in answer["table"] if row["term"] in case["terms"]]
    assert column(rows, "df") == case["df"]
    assert_close(column(rows, "sum_sq"), case["sum_sq"], rtol=1e-8)
    assert "empty_cells" in warning_codes(answer)


def test_empty_cells_are_named():
    answer = ask("/anova", data=TWO_WAY, formula="y ~ a * b", exclude_rows=[8])
    assert "a2:b1" in answer["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("kind", "printed"),
    [("II", [42.82, 59.89, 0.55]), ("I", [20.36, 59.89, 0.55]), ("unadjusted", [20.36, 37.43, 0.55])],
)
def test_williams_and_lindem_two_way(kind, printed):
    assert_close(list(sums("y ~ a * b", TWO_WAY, type=kind).values()), printed, atol=0.005)


def test_williams_and_lindem_ancova():
    answer = ask("/anova", data=TYPING, formula="post ~ iq + dexterity + group")
    group = answer["table"][2]
    assert_close([group["sum_sq"], group["statistic"], answer["residual"]["sum_sq"]], [36.68, 1.55, 118.32], atol=0.005)


def test_unadjusted_main_effects_are_adjusted_for_covariates_only():
    found = sums("y ~ arm * sex + x + z", type="unadjusted")
    assert_close(found["arm"], sse("y ~ x + z") - sse("y ~ x + z + arm"))
    assert_close(found["sex"], sse("y ~ x + z") - sse("y ~ x + z + sex"))
    assert_close(found["arm:sex"], sse("y ~ x + z + arm + sex") - sse("y ~ x + z + arm * sex"))


def test_sas_containment_adjusts_a_factor_for_its_slopes():
    found = sums("y ~ arm * x", type="II", containment="sas")
    assert_close(found["arm"], sse("y ~ x + arm:x") - sse("y ~ arm * x"))
    assert_close(found["x"], sse("y ~ arm") - sse("y ~ arm + x"))


@pytest.mark.parametrize(
    ("formula", "warned"), [("y ~ x + I(x^2)", True), ("y ~ arm + I(x^2)", False), ("y ~ poly(x, 2)", False)]
)
@pytest.mark.parametrize("kind", ["II", "III"])
def test_a_slope_beside_its_square_is_tested_at_zero(formula, warned, kind):
    assert ("tested_at_zero" in warning_codes(ask("/anova", data=TRIAL, formula=formula, type=kind))) == warned


@pytest.mark.parametrize(("formula", "warned"), [("y ~ x + I(x^2)", False), ("y ~ I(x^2) + x", True)])
def test_in_type_one_only_an_earlier_square_counts(formula, warned):
    assert ("tested_at_zero" in warning_codes(ask("/anova", data=TRIAL, formula=formula, type="I"))) == warned


def test_a_factor_tested_at_zero_of_a_covariate_is_pointed_out():
    assert "tested_at_zero" in warning_codes(ask("/anova", data=TRIAL, formula="y ~ arm * x"))
    assert not ask("/anova", data=TRIAL, formula="y ~ arm * x", type="II")["warnings"]


def test_effect_sizes():
    table = ask("/anova", data=TRIAL, formula="y ~ x + arm + z", type="I")["table"]
    left = np.array([sse(f"y ~ {terms}") for terms in ("1", "x", "x + arm", "x + arm + z")])
    assert_close(column(table, "cumulative_r_squared"), 1 - left[1:] / left[0])
    assert_close(column(table, "partial_eta_squared"), -np.diff(left) / (left[-1] - np.diff(left)))


@pytest.mark.parametrize(("kind", "error"), [("III", "subject:sequence"), ("I", "sequence:subject")])
def test_sequence_against_subjects_in_a_crossover(kind, error):
    wanted = R["crossover"]
    formula = "y ~ sequence / subject + period + drug"
    answer = ask("/anova", data=wanted["data"], formula=formula, type=kind, error_terms={"sequence": error})
    sequence, _, drug, _ = answer["table"]
    assert_close([sequence["statistic"], sequence["p_value"]], wanted["sequence"])
    assert (sequence["df_denominator"], sequence["error_term"]) == (wanted["df"], "sequence:subject")
    assert_close(drug["statistic"], wanted["drug"])
    assert not answer["warnings"]


def test_a_term_that_others_explain_has_no_test():
    answer = ask("/anova", data=R["crossover"]["data"], formula="y ~ sequence + subject")
    assert (answer["table"][0]["df"], answer["table"][0]["p_value"]) == (0, None)
    assert "aliased" in warning_codes(answer)


@pytest.mark.parametrize(
    "options",
    [
        {"error_terms": {"arm": "site"}},
        {"error_terms": {"arm": "arm"}},
        {"error_terms": {"arm": "sex"}, "covariance": "HC1"},
        {"containment": "sas"},
        {"type": "IV"},
    ],
)
def test_options_that_make_no_sense(options):
    assert refusal("/anova", data=TRIAL, formula="y ~ arm + sex", **options)["code"] == "invalid_request"
