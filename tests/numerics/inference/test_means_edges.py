"""Where rounding, nesting or a break in a curve could pass for an effect. Expected values are worked by hand."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import ask, assert_close, column, refusal, warning_codes

DOSES = {"dose": [0, 0, 10, 10, 20, 20, 40, 40], "y": [1, 2, 4, 5, 7, 9, 14, 15]}
VEE = {"x": list(range(1, 10)), "y": [5, 4, 3, 2, 1, 4, 7, 10, 13.1]}
SKEWED = {"x": [0, 1, 10, 100, 1000, 10000, 100000, 260000], "y": [0, 1.8, 6, 10.6, 15.2, 19.8, 24.4, 26.3]}


@pytest.mark.parametrize(("curve", "degree"), [("dose", 1), ("scale(dose)", 1), ("poly(dose, 2)", 2)])
@pytest.mark.parametrize("slope_of", [None, "dose"])
def test_a_trend_beyond_the_degree_of_the_curve_is_not_tested(curve, degree, slope_of):
    request = {"of": ["dose"], "at": {"dose": [0, 10, 20, 40]}, "compare": "trend", "slope_of": slope_of}
    answer = ask("/means", data=DOSES, formula=f"y ~ {curve}", **request)
    degree -= bool(slope_of)
    assert [row["p_value"] is not None for row in answer["comparisons"]] == [order < degree for order in range(3)]
    assert column(answer["comparisons"], "estimate")[-1] == 0
    assert answer["tests"][0]["df"] == degree
    assert "fixed_by_model" in warning_codes(answer)


@given(st.integers(1, 99), st.integers(1, 99))
def test_an_additive_model_has_no_interaction_contrast_to_test(first, second):
    data = {"a": list("ABCABCAB"), "b": list("pppqqqqp"), "y": DOSES["y"]}
    weights = np.outer([1, -1], [first / 100, second / 100, -(first + second) / 100]).ravel()
    answer = ask("/means", data=data, formula="y ~ a + b", of=["a", "b"], contrasts=[{"weights": weights}])
    assert (answer["comparisons"][0]["estimate"], answer["comparisons"][0]["p_value"]) == (0, None)


@pytest.mark.parametrize("cages", ["cage", "arm:sex:cage"])
def test_proportions_adjust_for_a_crossed_factor_above_a_nested_one(cages):
    cells = [("A", "F")] * 3 + [("A", "M"), ("B", "F")] + [("B", "M")] * 3
    rows = [
        {"arm": arm, "sex": sex, "cage": f"{arm}{sex}{cage}", "y": 10 * (sex == "M") + cage - 0.5 + noise}
        for (arm, sex), cage, noise in itertools.product(cells, (0, 1), (-0.1, 0.1))
    ]
    answer = ask("/means", data=rows, formula=f"y ~ arm * sex + {cages}", of=["arm"], weighting="proportional")
    assert_close(column(answer["means"], "estimate"), [5, 5])
    without_a_cell = ask("/means", data=rows[:16] + rows[20:], formula=f"y ~ arm * sex + {cages}", of=["arm"])
    assert_close(column(without_a_cell["means"], "estimate"), [5, None])


@pytest.mark.parametrize("terms", ["visit * arm", "visit + visit:arm", "visit / arm", "0 + visit:arm"])
@pytest.mark.parametrize(("weighting", "mean"), [("equal", 15), ("proportional", 14)])
def test_arms_are_crossed_with_visits_however_the_model_is_written(terms, weighting, mean):
    data = {"arm": list("AAAABBBBCC"), "visit": list("ppqqppqqpp"), "y": [9, 11, 19, 21, 9, 11, 19, 21, 9, 11]}
    answer = ask("/means", data=data, formula=f"y ~ {terms}", of=["arm"], weighting=weighting)
    assert_close(column(answer["means"], "estimate"), [mean, mean, None])


def test_a_derived_column_keeps_its_declared_order():
    request = {
        "data": VEE,
        "derive": [{"name": "s", "expression": "ifelse(x <= 3, 'low', ifelse(x <= 6, 'medium', 'high'))"}],
        "factors": {"s": {"levels": ["low", "medium", "high"]}},
    }
    x = np.array(VEE["x"])
    coefficients = np.linalg.lstsq(np.column_stack([x**0, x, x > 3]), VEE["y"])[0]
    answer = ask("/means", formula="y ~ x + I(s >= 'medium')", at={"x": 8}, **request)
    assert_close(answer["means"][0]["estimate"], coefficients @ [1, 8, 1])


@pytest.mark.parametrize("formula", ["y ~ g + z", "y ~ z + g", "y ~ 0 + g + z"])
@pytest.mark.parametrize("origin", [0, 1.7e9, 1.7e12])
def test_a_confounded_covariate_is_so_at_any_origin(formula, origin):
    data = {"g": list("AAABBBB"), "z": [origin] * 3 + [origin + 10] * 4, "y": [1, 2, 3, 11, 12, 13, 12]}
    answer = ask("/means", data=data, formula=formula, of=["g"], compare="pairwise")
    assert column(answer["means"] + answer["comparisons"], "estimate") == [None] * 3
    new_data = {"g": ["A", "A", "B"], "z": [origin, origin + 1, origin + 10]}
    predicted = ask("/predict", data=data, formula=formula, new_data=new_data)["predictions"]["estimate"]
    assert_close(predicted, [2, None, 12])


def test_a_square_that_rounding_takes_out_is_pointed_out():
    steps = np.arange(11)
    request = {"data": {"t": 1.7e9 + 1.1 * steps + 1 / 3, "y": (steps - 5) ** 2}, "formula": "y ~ t + I(t^2)"}
    model, new_data = ask("/fit", **request, include=["model"])["model"], {"t": [1.7e9 + 5]}
    answers = [ask("/predict", **source, new_data=new_data) for source in (request, {"model": model})]
    assert all("aliased" in warning_codes(answer) for answer in (ask("/means", **request), *answers))


@pytest.mark.parametrize("x", [0, 1e-3, 1, 50, 2e5])
def test_a_slope_is_right_where_the_curve_bends_far_within_the_spread(x):
    coefficient = np.polyfit(np.arcsinh(SKEWED["x"]), SKEWED["y"], 1)[0]
    answer = ask("/means", data=SKEWED, formula="y ~ asinh(x)", slope_of="x", at={"x": x})
    assert_close(answer["means"][0]["estimate"], coefficient / np.hypot(1, x), rtol=1e-7)


@pytest.mark.parametrize("spline", ["ns(x, df = 5)", "bs(x, df = 6)"])
@pytest.mark.parametrize("share", [0.1, 0.3, 0.5])
def test_the_slope_of_a_spline_in_a_skewed_covariate(spline, share):
    logs = np.random.default_rng(1).normal(size=200) * 3
    request = {"data": {"x": np.exp(logs), "y": logs + np.sin(logs)}, "formula": f"y ~ {spline}"}
    x = np.exp(np.quantile(logs, share))
    low, high = ask("/predict", **request, new_data={"x": [x * 0.99999, x * 1.00001]})["predictions"]["estimate"]
    slope = ask("/means", **request, slope_of="x", at={"x": x})["means"][0]["estimate"]
    assert_close(slope, (high - low) / (2e-5 * x), rtol=1e-6)


@pytest.mark.parametrize(
    "term", ["sign(x - 5)", "floor(x / 5)", "abs(x - 5)", "pmax(x, 5)", "round(x / 2)", "I(x %% 5)"]
)
def test_a_slope_at_a_corner_or_a_jump_is_refused_but_not_one_beside_it(term):
    request = {"data": VEE, "formula": f"y ~ x + {term}", "slope_of": "x"}
    assert "corner" in refusal("/means", **request)["detail"]
    low, high = ask("/predict", data=VEE, formula=request["formula"], new_data={"x": [5.25, 5.75]})["predictions"][
        "estimate"
    ]
    assert_close(ask("/means", **request, at={"x": 5.0001})["means"][0]["estimate"], (high - low) * 2, rtol=1e-7)


@pytest.mark.parametrize(
    "term", ["ifelse(x > 5, x - 5, 0)", "I((x >= 5) * (x - 5))", "x:I(x > 5 & x < 99)", "x:cut(x, c(0, 5, 10))"]
)
@pytest.mark.parametrize(("x", "at_break"), [(5, True), (5.001, False)])
def test_a_slope_where_a_condition_turns_is_pointed_out(term, x, at_break):
    answer = ask("/means", data=VEE, formula=f"y ~ x + {term}", slope_of="x", at={"x": x})
    assert ("slope_at_break" in warning_codes(answer)) == at_break


@pytest.mark.parametrize("terms", ["site / (block + trt)", "site / block / trt", "site * trt + site:block"])
def test_proportions_of_blocks_are_the_same_for_each_treatment(terms):
    site = {"block": list("11112222"), "trt": list("ccctcttt"), "y": [-1, 0, 1, 0, 10, 9, 10, 11]}
    data = {name: values * 2 for name, values in site.items()} | {"site": list("A" * 8 + "B" * 8)}
    request = {"of": ["trt"], "within": ["site"], "weighting": "proportional", "factors": {"block": {}}}
    assert_close(column(ask("/means", data=data, formula=f"y ~ {terms}", **request)["means"], "estimate"), [5] * 4)


@pytest.mark.parametrize("held", list(itertools.permutations([1e-9, 0.1, 0.9])))
@pytest.mark.parametrize("logarithm", ["log(x)", "box_cox(x, 0)"])
def test_one_huge_slope_does_not_hide_the_difference_of_two_others(held, logarithm):
    x, y = np.array([1e-9, 1e-6, 1e-3, 0.1, 0.3, 0.5, 0.7, 1]), [-20.5, -14, -7, -1.4, 1.3, 3.2, 5.3, 8]
    _, of_log, _, of_square = np.linalg.lstsq(np.column_stack([x**0, np.log(x), x, x**2]), y)[0]
    weights = [{0.9: 1, 0.1: -1}.get(value, 0) for value in held]
    request = {"of": ["x"], "slope_of": "x", "at": {"x": held}, "contrasts": [{"weights": weights}]}
    answer = ask("/means", data={"x": x, "y": y}, formula=f"y ~ {logarithm} + x + I(x^2)", **request)
    assert_close(answer["comparisons"][0]["estimate"], of_log * (1 / 0.9 - 10) + of_square * 1.6, rtol=1e-7)
    assert answer["tests"][0]["df"] == 2


@pytest.mark.parametrize(("origin", "step"), [(1.7e9, 1), (20240101, 1), (1e6, 0.1), (1.7e9, 0.1), (1.7e12, 1)])
def test_a_line_far_from_zero_has_no_curvature(origin, step):
    x = np.round(origin + step * np.arange(8), 1)
    request = {"of": ["x"], "at": {"x": x[[1, 2, 5]]}, "compare": "trend"}
    answer = ask("/means", data={"x": x, "y": DOSES["y"]}, formula="y ~ x", **request)
    assert [row["p_value"] is None for row in answer["comparisons"]] == [False, True]


def test_an_arm_of_one_sex_has_no_mean_but_has_changes_and_a_slope():
    subjects = enumerate(["AF", "AM", "AF", "BF", "BM", "CF", "CF"])
    rows = [
        {"id": f"s{number}", "arm": arm, "sex": sex, "x": x, "y": number + x * (1 + "ABC".index(arm)) + (x == 1) / 7}
        for (number, (arm, sex)), x in itertools.product(subjects, range(3))
    ]
    changes = ask("/means", data=rows, formula="y ~ arm * factor(x) + sex + id", of=["x"], within=["arm"], control=0)
    assert column(changes["means"], "estimate")[6:] == [None] * 3
    assert_close(column(changes["comparisons"], "estimate")[1::2], [2, 4, 6])
    slopes = ask("/means", data=rows, formula="y ~ arm * x + sex + id", of=["arm"], slope_of="x")["means"]
    assert_close(column(slopes, "estimate"), [1, 2, 3])
    assert slopes[2]["intercept"] is None


@pytest.mark.parametrize("term", ["I((x - 5)^4)", "I((x - 5)^5)", "I(pmax(x - 5, 0)^3)", "I(abs(x - 5)^1.5)"])
def test_a_power_has_no_slope_where_its_base_is_zero(term):
    request = {"data": VEE, "formula": f"y ~ x + {term}"}
    of_x = ask("/fit", **request)["coefficients"][1]["estimate"]
    assert_close(ask("/means", **request, slope_of="x")["means"][0]["estimate"], of_x)


@pytest.mark.parametrize(
    "term", ["I(abs(sqrt(x - 1))^2)", "I(((x - 1)^2)^0.5)", "I(((x - 1) * (x - 1))^0.5)", "I((x - 1)^0.5)"]
)
def test_a_power_of_zero_that_hides_a_corner_or_an_infinite_slope_is_refused(term):
    assert "corner" in refusal("/means", data=VEE, formula=f"y ~ {term}", slope_of="x", at={"x": 1})["detail"]


def test_a_root_of_a_flat_stretch_has_no_slope():
    request = {"data": VEE, "formula": "y ~ x + I(pmax(x - 5, 0)^0.5)"}
    of_x = ask("/fit", **request)["coefficients"][1]["estimate"]
    assert_close(ask("/means", **request, slope_of="x", at={"x": 2})["means"][0]["estimate"], of_x)
