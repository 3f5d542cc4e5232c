import numpy as np
import pytest

from tests.support import ask, assert_close, column, reference, refusal, warning_codes

R = reference("linear")
WANTED = R["glh"]
MODEL = {"data": R["trial"], "formula": "y ~ x + z + arm", "weights": "w"}
MATRIX = {"matrix": WANTED["matrix"], "rhs": WANTED["rhs"]}
EQUATIONS = ["arm[B] = 1", "arm[C] == arm[B]", "2 * (x - z / 4) - 0.1 = 0.3"]


def run(*hypotheses, **options):
    return ask("/glh", **{**MODEL, **options}, hypotheses=hypotheses)["tests"]


@pytest.mark.parametrize("stated", [MATRIX, {"equations": EQUATIONS}])
def test_joint_test_and_rows(stated):
    (test,) = run(stated)
    for key in ("statistic", "p_value", "sum_sq"):
        assert_close(test[key], WANTED[key])
    for key, name in (("estimate", "estimate"), ("std_error", "std_error"), ("statistic", "t")):
        assert_close(column(test["estimates"], key), WANTED[name])
    assert column(test["estimates"], "label") == ["arm[B]", "- arm[B] + arm[C]", "2 * x - 0.5 * z"]


@pytest.mark.parametrize("adjust", ["none", "bonferroni", "holm", "scheffe"])
def test_adjustment_spans_the_request(adjust):
    together = run(MATRIX, adjust=adjust)[0]["estimates"]
    apart = run(*({"equations": [equation]} for equation in EQUATIONS), adjust=adjust)
    assert_close(column(together, "p_value"), WANTED[adjust]["p_value"])
    assert_close(column(together, "upper"), WANTED[adjust]["upper"])
    assert_close(column(apart, "p_value"), WANTED[adjust]["p_value"])
    assert_close([test["estimates"][0]["upper"] for test in apart], WANTED[adjust]["upper"])


@pytest.mark.parametrize(
    ("alternative", "bound", "open_side"), [("greater", "lower", "upper"), ("less", "upper", "lower")]
)
def test_one_sided(alternative, bound, open_side):
    tests = run(*({"equations": [equation]} for equation in EQUATIONS), alternative=alternative)
    rows = [test["estimates"][0] for test in tests]
    assert_close(column(tests, "p_value"), WANTED[alternative]["p_value"])
    assert_close(column(rows, bound), WANTED[alternative][bound])
    assert column(rows, open_side) == [None] * 3


@pytest.mark.parametrize("case", R["nested"], ids=lambda case: f"{case['formula']}|{case['reduced']}")
def test_reduced_formula(case):
    (test,) = run({"reduced_formula": case["reduced"]}, formula=case["formula"])
    for key in ("df", "statistic", "p_value"):
        assert_close(test[key], case[key])


def test_four_ways_to_state_one_hypothesis():
    tests = run(
        {"terms": ["arm", "z"]},
        {"reduced_formula": ". ~ . - arm - z"},
        {"equations": ["z = arm[B] = arm[C] = 0"]},
        {"matrix": [[0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]]},
    )
    assert_close(column(tests, "statistic"), [tests[3]["statistic"]] * 4)
    assert column(tests[0]["estimates"], "label") == column(tests[1]["estimates"], "label") == ["z", "arm[B]", "arm[C]"]


def test_a_main_effect_beside_its_interaction_is_the_type_three_test():
    case = next(case for case in R["anovas"] if case["formula"] == "y ~ arm * sex" and not case["weighted"])
    (test,) = run({"terms": ["arm"]}, formula=case["formula"], weights=None)
    assert_close(test["statistic"], case["III"]["statistic"][0])


def test_names_with_operators_in_them():
    data = {**R["trial"], "arm": [{"A": "0 mg", "B": "5 mg - low", "C": "9 (x=2)"}[arm] for arm in R["trial"]["arm"]]}
    (test,) = run({"equations": ["arm[9 (x=2)] - arm[5 mg - low]"]}, data=data)
    assert_close(test["estimates"][0]["estimate"], WANTED["estimate"][1])


@pytest.mark.parametrize("adjust", ["none", "bonferroni", "holm", "scheffe"])
def test_a_hypothesis_without_rows_can_be_adjusted(adjust):
    case = next(case for case in R["nested"] if case["reduced"] == "y ~ I(x + z)")
    (test,) = run({"reduced_formula": case["reduced"]}, formula=case["formula"], adjust=adjust)
    assert test["estimates"] == []
    assert_close(test["p_value"], case["p_value"])


def test_redundant_rows_add_no_df():
    answer = ask("/glh", **MODEL, hypotheses=[{"equations": [*EQUATIONS, "arm[C] = 1"]}])
    assert answer["tests"][0]["df"] == 3
    assert_close(answer["tests"][0]["statistic"], WANTED["statistic"])
    assert "redundant_rows" in warning_codes(answer)


@pytest.mark.parametrize("unit", [1, 1e-9, 1e9])
def test_estimability_in_any_units(unit):
    request = {**MODEL, "formula": "y ~ x + z + u", "derive": [{"name": "u", "expression": f"{unit} * (x + z) / 3"}]}
    for equation in ("x = 0", "u = 0", "x = 1.001 * z"):
        assert refusal("/glh", **request, hypotheses=[{"equations": [equation]}])["code"] == "not_estimable"
    found = run({"equations": ["x = z"]}, {"equations": [f"x + {unit} * u / 3"]}, **request)
    wanted = run({"equations": ["x = z"]}, {"equations": ["x"]}, formula="y ~ x + z")
    assert_close(column(found, "statistic"), column(wanted, "statistic"))


@pytest.mark.parametrize(
    ("stated", "code", "words"),
    [
        ({"equations": ["arm[D] = 0"]}, "invalid_request", "arm[B]"),
        ({"equations": ["xx = 0"]}, "invalid_request", "Did you mean 'x'"),
        ({"equations": ["x * z = 0"]}, "invalid_request", "linear"),
        ({"equations": ["x = 0", "x = 1"]}, "invalid_request", "contradicts"),
        ({"equations": ["x = x"]}, "invalid_request", "says nothing"),
        ({"equations": ["x / 0 = 1"]}, "invalid_request", "not finite"),
        ({"equations": ["x = "]}, "invalid_formula", "the end"),
        ({"matrix": [[0, 1]]}, "invalid_request", "5 numbers"),
        ({"matrix": [[0, 1, 0, 0, 0]], "rhs": [1, 2]}, "invalid_request", "rhs"),
        ({"terms": ["sex"]}, "invalid_request", "no term"),
        ({"terms": ["x"], "equations": ["x"]}, "invalid_request", "exactly one"),
        ({"reduced_formula": "y ~ sex"}, "invalid_request", "not nested"),
        ({"reduced_formula": "y ~ x + offset(dose)"}, "invalid_request", "not nested"),
        ({"reduced_formula": "log(y) ~ x"}, "invalid_request", "same response"),
        ({"reduced_formula": "y ~ ."}, "not_estimable", "nothing to test"),
    ],
)
def test_bad_hypotheses(stated, code, words):
    problem = refusal("/glh", **MODEL, hypotheses=[stated])
    assert problem["code"] == code
    assert words in problem["detail"]


def test_a_joint_test_needs_enough_clusters():
    answer = ask("/glh", **MODEL, cluster="sex", hypotheses=[{"terms": ["arm"]}])
    assert answer["tests"][0]["p_value"] is None
    assert "singular_covariance" in warning_codes(answer)


@pytest.mark.parametrize(
    ("formula", "terms", "codes"),
    [
        ("y ~ arm * x", ["arm"], {"tested_at_zero"}),
        ("y ~ arm * x", ["arm", "arm:x"], set()),
        ("y ~ arm * site", ["arm"], {"empty_cells"}),
        ("y ~ arm * site + x", ["x"], set()),
    ],
)
def test_terms_bring_the_warnings_of_their_test(formula, terms, codes):
    assert warning_codes(ask("/glh", data=R["trial"], formula=formula, hypotheses=[{"terms": terms}])) == codes


LINE = {"x": np.arange(1, 7), "z": [1, 0, 0, 1, 0, 1], "y": np.array([1.4, 2.1, 2.4, 3.1, 3.4, 4.1])}


@pytest.mark.parametrize("unit", [1e-10, 1])
def test_a_known_slope_is_not_shown_as_a_slope_of_zero(unit):
    stated = [{"reduced_formula": f"y ~ offset({unit} * x)"}]
    answer = ask("/glh", data=LINE | {"y": LINE["y"] * unit}, formula="y ~ x", hypotheses=stated)
    assert answer["tests"][0]["estimates"] == []


def test_a_large_constant_does_not_make_an_offset_nested():
    request = {"data": LINE, "formula": "y ~ x"}
    assert "not nested" in refusal("/glh", **request, hypotheses=[{"reduced_formula": "y ~ offset(z + 1e8)"}])["detail"]
    stated = [{"reduced_formula": "y ~ offset(x + 1e8)"}, {"equations": ["x = 1"]}]
    assert_close(*column(ask("/glh", **request, hypotheses=stated)["tests"], "statistic"))


def test_a_reduced_model_with_nothing_to_estimate():
    x, y = LINE["x"], LINE["y"]
    (test,) = ask("/glh", data=LINE, formula="y ~ x", hypotheses=[{"reduced_formula": "y ~ 0 + offset(x)"}])["tests"]
    assert_close([test["df"], test["sum_sq"]], [2, ((np.polyval(np.polyfit(x, y, 1), x) - x) ** 2).sum()])
    stated = [{"reduced_formula": "x ~ 0 + offset(log(3))"}]
    (test,) = ask("/glh", data=LINE, formula="x ~ 1", family="poisson", hypotheses=stated)["tests"]
    assert_close(test["statistic"], 2 * (21 * np.log(3.5 / 3) - 3))
