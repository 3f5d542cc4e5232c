import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import ask, assert_close, column, post, reference, refusal, warning_codes

R = reference("means")
TRIAL = R["data"]


def means(data=TRIAL, **request):
    return ask("/means", data=data, **request)


def estimates(table="means", **request):
    return column(means(**request)[table], "estimate")


@pytest.mark.parametrize("case", R["cases"], ids=lambda case: json.dumps(case["request"])[12:100])
def test_against_emmeans(case):
    answer = means(**case["request"])
    for table in ("means", "comparisons"):
        for name, values in (case[table] or {}).items():
            assert_close(column(answer[table], name), values, rtol=1e-7, atol=1e-9)


def test_each_slice_has_a_joint_test():
    tests = means(formula="y ~ arm * sex + stage + x", of=["arm"], within=["sex"])["tests"]
    assert column(tests, "within") == [{"sex": "F"}, {"sex": "M"}]
    assert_close(column(tests, "p_value"), R["slice_p_values"])


def test_a_joint_test_keeps_what_is_estimable():
    answer = means(formula="y ~ arm * sex", of=["arm"], where="arm != 'A' | sex != 'M'", compare="pairwise")
    assert {"not_estimable", "partial_test"} <= warning_codes(answer)
    last = answer["comparisons"][-1]
    assert_close([answer["tests"][0]["p_value"], last["p_value"]], [last["p_value_unadjusted"]] * 2)


def test_dunnett_against_multcomp():
    answer = means(formula="y ~ factor(dose) + sex + x + z", of=["dose"], compare="control")
    rows = answer["comparisons"]
    assert (answer["adjust"], column(rows, "label")) == ("dunnett", ["10 - 0", "20 - 0", "50 - 0"])
    assert_close(column(rows, "p_value"), R["dunnett"]["p_value"], rtol=0, atol=1e-5)
    assert_close((rows[0]["upper"] - rows[0]["estimate"]) / rows[0]["std_error"], R["dunnett"]["critical"], rtol=5e-5)


def test_the_same_request_gives_the_same_bytes():
    request = {"data": TRIAL, "formula": "y ~ site + x", "of": ["site"], "control": "s02", "alternative": "less"}
    request["at"] = {"site": ["s01", "s02", "s03", "s04", "s05"]}
    assert post("/means", "text/html", **request).data == post("/means", "text/html", **request).data
    assert post("/means", **request).data == post("/means", **request).data


def test_equivalence_of_geometric_means():
    request = {"of": ["arm"], "compare": "pairwise", "margins": [0.95, 1.1], "confidence": 0.9, "adjust": "none"}
    answer = means(formula="ln_y ~ arm + sex", derive=[{"name": "ln_y", "expression": "log(y)"}], **request)
    assert (answer["quantity"], answer["comparison"], answer["response"]) == ("geometric_mean", "ratio", "y")
    assert column(answer["comparisons"], "label") == ["B / A", "C / A", "C / B"]
    tests = column(answer["comparisons"], "equivalence")
    assert_close(column(tests, "p_value_lower"), R["tost"]["lower"])
    assert_close(column(tests, "p_value_upper"), R["tost"]["upper"])
    assert_close(column(tests, "p_value"), np.maximum(R["tost"]["lower"], R["tost"]["upper"]))
    assert column(tests, "within_margins") == [test["p_value"] < 0.05 for test in tests]
    logs = estimates(formula="log(y) ~ arm + sex", of=["arm"], scale="model")
    assert_close(np.exp(logs), column(answer["means"], "estimate"))


def test_an_unbalanced_crossover_has_its_textbook_means():
    """A treatment's mean is the average of its two sequence-by-period cells, however the subjects are numbered."""
    logs = np.log([[98, 110], [120, 115], [80, 95], [105, 90], [130, 128]])
    sequence = np.repeat(["RT", "RT", "RT", "TR", "TR"], 2)
    data = {"auc": np.exp(logs.ravel()), "sequence": sequence, "period": ["p1", "p2"] * 5}
    data |= {"drug": list("RTRTRTTRTR"), "id": list("aabbccddee"), "number": list("aabbccaabb")}
    wanted = np.exp((logs[:3].mean(axis=0) + logs[3:].mean(axis=0)[::-1]) / 2)
    for subjects in ("sequence + id", "sequence / number"):
        assert_close(estimates(data=data, formula=f"log(auc) ~ {subjects} + period + drug", of=["drug"]), wanted)


def test_proportional_weights_of_a_nested_factor_give_the_raw_means():
    y, region = np.array(TRIAL["y"]), np.array(TRIAL["region"])
    found = estimates(formula="y ~ region + site", of=["region"], weighting="proportional")
    assert_close(found, [y[region == "north"].mean(), y[region == "south"].mean()])


def test_derived_columns_follow_the_held_values_unless_held_themselves():
    derive = [{"name": "root", "expression": "sqrt(z)"}, {"name": "male", "expression": "ifelse(sex == 'M', 1, 0)"}]
    answer = means(formula="y ~ arm + root + male", of=["arm"], derive=derive)
    assert "derived_from_held" in warning_codes(answer)
    assert_close(column(answer["means"], "estimate"), estimates(formula="y ~ arm + sqrt(z) + sex", of=["arm"]))
    held = estimates(formula="y ~ arm + root", of=["arm"], derive=derive, at={"root": "mean"})
    assert_close(held, estimates(data={**TRIAL, "root": np.sqrt(TRIAL["z"])}, formula="y ~ arm + root", of=["arm"]))


def test_classes_made_by_an_expression_are_a_factor():
    data = {**TRIAL, "band": np.where(np.array(TRIAL["x"]) > 50, "b", "a")}
    cut = "cut(x, c(0, 50, Inf))"
    for of, written in (("arm", "arm"), ("band", "cut(x,c(0,50,Inf))")):
        wanted = estimates(data=data, formula="y ~ arm * band", of=[of])
        assert_close(estimates(formula=f"y ~ arm * {cut}", of=[written]), wanted)
        assert_close(estimates(formula="y ~ arm * band", of=[of], derive=[{"name": "band", "expression": cut}]), wanted)


def test_factors_that_do_not_interact_are_not_crossed():
    random = np.random.default_rng(0)
    sites = {f"site{number}": random.integers(20, size=400).astype(str) + "s" for number in range(6)}
    data = {**sites, "arm": random.choice(["A", "B"], 400), "y": random.normal(size=400)}
    wanted = ask("/fit", data=data, formula="y ~ .", factors={name: {"coding": "effect"} for name in sites})
    first, *_, last = column(wanted["coefficients"], "estimate")
    assert_close(estimates(data=data, formula="y ~ .", of=["arm"]), [first, first + last])
    assert refusal("/means", data=data, formula="y ~ .", of=list(sites))["code"] == "limit_exceeded"


@pytest.mark.parametrize(
    ("term", "derivative"),
    [
        ("log(z)", lambda z: 1 / z),
        ("I(z^3 / (1 + z))", lambda z: (2 * z**3 + 3 * z**2) / (1 + z) ** 2),
        ("I(2^z)", lambda z: np.log(2) * 2**z),
        ("I(z^z)", lambda z: z**z * (np.log(z) + 1)),
        ("sin(-z * 3)", lambda z: -3 * np.cos(3 * z)),
        ("pmax(z - 1, 0)", lambda z: 1),
        ("asinh(z)", lambda z: 1 / np.sqrt(1 + z**2)),
        ("log(z, base = 3)", lambda z: 1 / z / np.log(3)),
        ("ifelse(z > 1, sqrt(z), 1)", lambda z: 0.5 / np.sqrt(z)),
    ],
)
def test_slopes_of_functions(term, derivative):
    request = {"formula": "y ~ u + offset(z^2)", "derive": [{"name": "u", "expression": term}]}
    coefficient = ask("/fit", data=TRIAL, **request)["coefficients"][1]["estimate"]
    assert_close(estimates(slope_of="z", at={"z": 2.5}, **request), [coefficient * derivative(2.5) + 5], rtol=1e-10)


@pytest.mark.parametrize("curve", ["x + I(x^2) + I(x^3)", "poly(x, 3)", "bs(x, df = 5)"])
@pytest.mark.parametrize("origin", [0, 1.7e12])
def test_slopes_of_a_cubic_far_from_the_origin(curve, origin):
    steps = np.arange(-10, 11)
    data = {"x": origin + steps, "y": steps**3 - 4 * steps}
    found = estimates(data=data, formula=f"y ~ {curve}", slope_of="x", of=["x"], at={"x": [origin, origin + 2.5]})
    assert_close(found, [-4, 14.75], rtol=1e-9)


def test_each_line_has_its_intercept():
    rows = means(formula="y ~ arm * x", of=["arm"], slope_of="x")["means"]
    lines = ask("/fit", data=TRIAL, formula="y ~ 0 + arm + arm:x")["coefficients"]
    assert_close(column(rows, "intercept") + column(rows, "estimate"), column(lines, "estimate"))
    assert_close(column(rows, "intercept_std_error"), column(lines[:3], "std_error"))


def test_parallel_lines_have_no_difference_to_test():
    answer = means(formula="y ~ arm + x", of=["arm"], slope_of="x", compare="pairwise")
    assert column(answer["comparisons"], "estimate") == [0, 0, 0]
    assert {"fixed_by_model", "nothing_to_test"} <= warning_codes(answer)


@given(st.sampled_from(["reference", "effect", "polynomial", "cell_means"]), st.sampled_from([0, 1e6, 1.7e12]))
def test_neither_coding_nor_origin_changes_a_comparison(coding, origin):
    def trend(origin, coding):
        data = {**TRIAL, "x": np.round(TRIAL["x"]) + origin, "y": np.round(TRIAL["y"]) + origin}
        request = {"formula": "y ~ arm * sex + x", "of": ["arm"], "compare": "trend"}
        return column(means(data, factors={"arm": {"coding": coding}}, **request)["comparisons"], "statistic")

    assert_close(trend(origin, coding), trend(0, "reference"), rtol=1e-8)


def test_a_trend_keeps_the_natural_order_and_tells_its_spacing():
    request = {"formula": "y ~ dose", "of": ["dose"], "compare": "trend"}
    answer = means(factors={"dose": {"reference": 20}}, **request)
    assert "equal_spacing" in warning_codes(answer)
    assert_close(column(answer["comparisons"], "estimate"), estimates("comparisons", factors={"dose": {}}, **request))


@pytest.mark.parametrize("y", [[1, 1, 2, 2, 4, 4], [1, None, 2, None, 4, None], [5] * 6])
@pytest.mark.parametrize("adjust", ["tukey", "dunnett", "scheffe", "sidak", "holm"])
def test_without_error_variance_there_are_estimates_but_no_tests(y, adjust):
    request = {"formula": "y ~ g", "of": ["g"], "compare": "pairwise", "adjust": adjust, "margins": [-1, 1]}
    rows = means({"g": list("aabbcc"), "y": y}, **request)["comparisons"]
    assert_close(rows[0]["estimate"], y[2] - y[0], atol=1e-12)
    assert column(rows, "p_value") == column(rows, "lower") == [None] * 3


@pytest.mark.parametrize(
    ("request_", "says"),
    [
        ({"of": ["armm"]}, "'arm', 'z'"),
        ({"of": ["z"]}, "is a covariate"),
        ({"of": ["arm"], "within": ["arm"]}, "twice"),
        ({"within": ["arm"]}, "Needs `of`"),
        ({"of": ["arm"], "control": "D"}, "'A', 'B', 'C'"),
        ({"of": ["arm"], "at": {"arm": ["A", "D"]}}, "'A', 'B', 'C'"),
        ({"of": ["arm"], "at": {"x": 1}}, "no factor or covariate"),
        ({"of": ["arm"], "at": {"z": "high"}}, "takes numbers"),
        ({"of": ["arm"], "at": {"z": [[1]]}}, "`at.z"),
        ({"of": ["arm"], "at": {"z": -1}}, "undefined"),
        ({"of": ["arm"], "compare": "pairwise", "control": "A"}, "goes with"),
        ({"of": ["arm"], "compare": "custom"}, "goes with"),
        ({"of": ["arm"], "compare": "control", "adjust": "tukey"}, "pairwise"),
        ({"of": ["arm"], "contrasts": [{"weights": [1, -1]}]}, "needs 3 numbers"),
        ({"of": ["arm"], "contrasts": [{"weights": {"A": "1"}}]}, "valid number"),
        ({"of": ["arm"], "margins": [2, 1]}, "lower margin"),
        ({"of": ["arm"], "scale": "response"}, "log(y)"),
        ({"compare": "pairwise"}, "two means"),
        ({"slope_of": "arm"}, "no slope"),
        ({"slope_of": "z", "at": {"z": [1, 2]}}, "one value"),
        ({"slope_of": "z", "at": {"z": 2}, "formula": "y ~ lspline(z, 2)"}, "corner"),
        ({"of": ["arm"], "margins": [-0.2, 0.2], "formula": "log(y) ~ arm"}, "above 0"),
        ({"of": ["arm"], "formula": "y ~ arm + lag(x)"}, "other rows"),
    ],
)
def test_refusals(request_, says):
    assert says in refusal("/means", data=TRIAL, **{"formula": "y ~ arm + log(z)", **request_})["detail"]


def test_the_page_draws_means_and_comparisons_and_keeps_text_as_text():
    data = {**TRIAL, "arm": [f"<b>{arm}$" for arm in TRIAL["arm"]]}
    page = post("/means", "text/html", data=data, formula="y ~ arm", of=["arm"], compare="pairwise").text
    assert page.count("<svg") == 2
    assert "<b>A" not in page and "&lt;b&gt;B$ - &lt;b&gt;A$" in page


def test_a_name_that_two_cells_share_is_refused():
    data = {"a": ["p"] * 4 + ["p:q"] * 4, "b": ["r", "r", "q:r", "q:r"] * 2, "y": [1, 2, 3, 5, 7, 8, 11, 14]}
    problem = refusal("/means", data=data, formula="y ~ a * b", of=["a", "b"], control="p:q:r")
    assert (problem["option"], "several cells" in problem["detail"]) == ("control", True)


@pytest.mark.parametrize(("weights", "place"), [(["1", -1], "[0]"), ({"q": -1, "p": "1"}, "p")])
def test_a_weight_that_is_no_number_is_pointed_out(weights, place):
    data = {"a": ["p", "q"] * 2, "y": [1, 2, 3, 5]}
    problem = refusal("/means", data=data, formula="y ~ a", of=["a"], contrasts=[{"weights": weights}])
    assert problem["detail"] == f"`contrasts[0].weights`: At {place}: Not a valid number."
