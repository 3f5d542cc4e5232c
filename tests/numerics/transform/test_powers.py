import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.numerics.describe.cases import amounts
from tests.support import ask, assert_close, column, reference, refusal, warning_codes

R = reference("transform")
TRIAL, TREES = R["trial"], R["trees"]["data"]
X = np.arange(1.0, 13)
NOISE = np.sin(7 * X)


def box_cox(data, formula, powers=(1,), **options):
    return ask("/transform", data=data, formula=formula, box_cox={"powers": powers}, **options)


def box_tidwell(data, formula, terms=None, **options):
    return ask("/transform", data=data, formula=formula, box_tidwell={"terms": terms}, **options)


@pytest.mark.parametrize("case", R["box_cox"])
def test_box_cox_against_r(case):
    found = box_cox(TRIAL, case["formula"], [-2, 0, 0.5, 1], confidence=0.9, **amounts(case))["box_cox"]
    assert_close(found["power"], case["power"], atol=1e-6)
    assert_close([found["lower"], found["upper"]], case["limits"], rtol=1e-8)
    assert_close(found["log_likelihood"], case["log_likelihood"])
    assert_close(column(found["profile"], "log_likelihood"), case["profile"])
    assert_close(column(found["profile"], "sse"), case["sse"])
    ratio_tests = column(found["likelihood_ratio_tests"], "statistic")
    assert_close(ratio_tests, 2 * (case["log_likelihood"] - np.array(case["profile"])[[1, 3]]), atol=1e-9)
    if not case["weighted"]:  # car centres the weighted residuals, so under weights it is not quite the likelihood
        assert_close(found["power"], case["car_power"], atol=1e-4)
        assert_close(ratio_tests, case["ratio_tests"], atol=1e-6)
    score = found["score_test"]
    assert_close([score["estimate"] - 1, score["std_error"], score["statistic"], score["p_value"]], case["score"], 1e-8)


def test_the_profile_differs_from_that_of_mass_by_a_constant():
    found = box_cox(TREES, "Volume ~ Height + Girth", R["trees"]["powers"])["box_cox"]
    assert_close(np.diff(column(found["profile"], "log_likelihood")), np.diff(R["trees"]["profile"]))
    assert "convenient_power" not in found
    assert box_cox(TREES, "Volume ~ log(Height) + log(Girth)")["box_cox"]["convenient_power"] == 0


def test_power_one_is_the_plain_fit_on_the_same_rows():
    request = {"data": TRIAL, "formula": "y ~ x + arm", "weights": "w", "exclude_rows": [4], "where": "z < 6"}
    found, fit = box_cox(**request), ask("/fit", **request)
    assert found["rows"] == fit["rows"]
    for name in ("sse", "r_squared", "log_likelihood"):
        assert_close(found["box_cox"]["profile"][0][name], fit["summary"][name])


def test_the_profile_keeps_its_digits_near_power_zero():
    sse = column(box_cox(TREES, "Volume ~ Girth", [-1e-14, 0, 1e-14])["box_cox"]["profile"], "sse")
    assert_close(sse, [sse[1]] * 3, rtol=1e-12)


@given(st.integers(-80, 80), st.integers(-80, 80), st.sampled_from([-2, -0.02, 0.5, 3]))
def test_box_cox_follows_units_and_powers_of_the_response(scale, weight, power):
    data = {**TREES, "y": 10.0**scale * np.array(TREES["Volume"]) ** power}
    found = box_cox(data, "y ~ Height + Girth", weights=f"1e{weight}")["box_cox"]
    assert_close(found["power"] * power, 0.3065848, rtol=1e-6)


def test_a_predictor_far_from_zero_changes_nothing():
    near, far = (box_cox({"x": X + origin, "y": X**2 + NOISE}, "y ~ x")["box_cox"] for origin in (0, 1.7e12))
    assert_close([far["power"], far["upper"]], [near["power"], near["upper"]])


def test_a_response_far_from_zero_has_no_best_power_but_keeps_its_score_test():
    y = np.round(X**2 + 4 * NOISE)
    answer = box_cox({"x": X, "y": 1.7e12 + y}, "y ~ x")
    assert answer["box_cox"]["power"] is None
    assert warning_codes(answer) == {"no_best_power"}
    # Over so short a range the score variable is a parabola.
    parabola = ask("/fit", data={"x": X, "y": y}, formula="y ~ x + I(-(y - mean(y))^2)")["coefficients"][2]
    assert_close(answer["box_cox"]["score_test"]["statistic"], parabola["statistic"], rtol=1e-7)


@pytest.mark.parametrize("power", [1, 0.5, 0.3])
def test_a_power_that_fits_exactly(power):
    answer = box_cox({"x": X, "y": (2 + X) ** (1 / power)}, "y ~ x")
    assert_close(answer["box_cox"]["power"], power)
    assert answer["box_cox"]["lower"] is None
    assert "perfect_fit" in warning_codes(answer)


@pytest.mark.parametrize(
    ("y", "formula"), [([3] * 4, "y ~ x"), ([1, 1, 5, 5], "y ~ I(x > 2)"), ([1, 4, 2, 9], "y ~ factor(x)")]
)
def test_a_model_that_fits_every_power(y, formula):
    assert refusal("/transform", data={"x": X[:4], "y": y}, formula=formula, box_cox={})["code"] == "not_estimable"


@pytest.mark.parametrize(
    ("y", "powers", "code"),
    [
        ([1, 2, 1, 2, 2, 1], [1], "score_test_undefined"),
        ([1e-40, 1, 1e9, 1e3, 1e20, 1e40], [3], "power_out_of_range"),
        ([100, 101, 99, 100.5, 99.5, 100], [1], "unbounded_interval"),
    ],
)
def test_what_is_undefined_says_why(y, powers, code):
    assert code in warning_codes(box_cox({"y": y}, "y ~ 1", powers))


@pytest.mark.parametrize("analysis", ["box_cox", "box_tidwell"])
def test_values_must_be_positive(analysis):
    data = {"x": [1, 2, 0, 4, 5], "y": [2, 3, -1, 4, 7]}
    problem = refusal("/transform", data=data, formula="y ~ x", **{analysis: {}})
    assert (problem["code"], problem["row"]) == ("invalid_data", 3)


@pytest.mark.parametrize("case", R["box_tidwell"])
def test_box_tidwell_against_lm_and_nls(case):
    terms = box_tidwell(TRIAL, "sqrt(v) ~ x + z + arm + offset(0.001 * dose)", **amounts(case))["box_tidwell"]["terms"]
    assert column(terms, "df") == [case["df"]] * 2
    assert_close(column(terms, "one_step_power"), case["one_step"])
    assert_close(column(terms, "statistic"), case["statistic"])
    assert_close(column(terms, "p_value"), case["p_value"], rtol=1e-7)
    assert_close(column(terms, "power"), case["power"], atol=1e-6)
    assert_close(column(terms, "std_error"), case["std_error"], rtol=1e-5)
    assert_close([(term["upper"] - term["lower"]) / term["std_error"] for term in terms], [2 * 1.99] * 2, rtol=0.01)


def test_box_tidwell_against_car():
    terms = box_tidwell(TRIAL, "sqrt(v) ~ arm + z + x", ["x", "z"])["box_tidwell"]["terms"]
    assert_close(column(terms, "power"), R["box_tidwell_by_car"]["power"], atol=1e-6)
    assert_close(column(terms, "statistic"), R["box_tidwell_by_car"]["statistic"])


@given(st.sampled_from([-2, -1, -0.3, 0, 0.5, 1, 2, 4.5]), st.integers(-30, 30))
def test_box_tidwell_finds_an_exact_power_in_any_units(power, scale):
    answer = box_tidwell({"x": X * 10.0**scale, "y": 3 + 2 * (X**power if power else np.log(X))}, "y ~ x")
    (term,) = answer["box_tidwell"]["terms"]
    assert_close(term["power"], power, atol=1e-9)
    assert term["std_error"] is None
    assert "perfect_fit" in warning_codes(answer)


def test_box_tidwell_has_the_least_sum_of_squares_or_says_so():
    def sse(x, y, powers):
        columns = np.expm1(np.outer(powers, np.log(x)))
        columns -= columns.mean(axis=1, keepdims=True)
        return y.var() * len(y) - (columns @ y) ** 2 / (columns**2).sum(axis=1)

    moved = 0
    for seed in range(60):
        random = np.random.default_rng(seed)
        x = np.exp(random.normal(size=20) / 2)
        y = 3 * np.log(x) ** 2 + random.normal(size=20)
        answer = box_tidwell({"x": x, "y": y}, "y ~ x")
        power, remarks = answer["box_tidwell"]["terms"][0]["power"], str(answer["warnings"])
        if power is not None and "only a local minimum" not in remarks:
            assert sse(x, y, [power])[0] <= sse(x, y, np.linspace(-60, 60, 2400)).min() * (1 + 1e-9)
            moved += "several_minima" in warning_codes(answer)
    assert moved >= 3


def test_box_tidwell_says_when_an_extreme_power_fits_better():
    x = np.arange(1.0, 41)
    answer = box_tidwell({"x": x, "y": np.where(x == 1, 110, x + np.sin(7 * x))}, "y ~ x")
    assert 1 < answer["box_tidwell"]["terms"][0]["power"] < 10
    assert "several_minima" in warning_codes(answer)


@pytest.mark.parametrize("y", [[0] * 11 + [9], [4] * 12])
def test_box_tidwell_without_a_best_power(y):
    answer = box_tidwell({"x": X, "y": y}, "y ~ x")
    assert answer["box_tidwell"]["terms"][0]["power"] is None
    assert "power_not_converged" in warning_codes(answer)


@pytest.mark.parametrize("formula", ["y ~ I(1 + x %% 2)", "y ~ x + I(2 * x)", "y ~ x + xlogx(x)"])
def test_box_tidwell_needs_independent_columns(formula):
    request = {"data": {"x": X + 1, "y": NOISE}, "formula": formula, "box_tidwell": {}}
    assert refusal("/transform", **request)["code"] == "not_estimable"
