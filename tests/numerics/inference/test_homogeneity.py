import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from service.numerics.inference.hartley import hartley_p_value
from tests.support import ask, assert_close, column, reference, refusal, warning_codes

R = reference("homogeneity")
TRIAL = reference("linear")["trial"]


def answer(formula="y ~ g", data=TRIAL, **options):
    return ask("/anova", data=data, formula=formula, include=["homogeneity"], **options)


def by_name(found):
    return {test["name"]: test for test in found["tests"]}


def grouped(*groups):
    return {"y": [y for group in groups for y in group], "g": [f"g{i}" for i, ys in enumerate(groups) for _ in ys]}


def mca(formula, data=TRIAL, **options):
    return ask("/anova", data=data, formula=formula, include=["mca"], **options)["mca"]


@pytest.mark.parametrize("case", R["spreads"], ids=lambda case: f"{case['formula']}|{case['weighted']}")
def test_variances_against_r(case):
    tests = by_name(answer(case["formula"], weights="w" if case["weighted"] else None))
    for name, wanted in case["tests"].items():
        assert_close([tests[name]["statistic"], tests[name]["p_value"]], wanted)
    assert_close(tests["hartley"]["statistic"], case["ratio"])
    assert ("welch" in tests) != ("equal_slopes" in tests)


@pytest.mark.parametrize("case", R["slopes"], ids=lambda case: case["formula"])
def test_equal_slopes_against_r(case):
    found = answer(case["formula"], weights="w")
    joint = by_name(found)["equal_slopes"]
    assert_close([joint[key] for key in ("statistic", "df", "df_denominator", "p_value")], case["joint"])
    each = [test for test in found["tests"] if "term" in test] or [joint]
    assert_close(column(each, "statistic"), case["each"])
    robust = by_name(answer(case["formula"], weights="w", covariance="HC3"))["equal_slopes"]
    assert_close(robust["statistic"], case["robust"])


def test_weighted_welch_of_two_groups_is_the_t_test_of_their_weighted_means():
    fits = [ask("/fit", data=TRIAL, formula="y ~ 1", weights="w", where=f"sex == '{sex}'") for sex in "FM"]
    mean, error, df = (
        np.array([fit["coefficients"][0][key] for fit in fits]) for key in ("estimate", "std_error", "df")
    )
    welch = by_name(answer("y ~ sex", weights="w"))["welch"]
    assert_close(welch["statistic"], (mean[0] - mean[1]) ** 2 / sum(error**2))
    assert_close(welch["df_denominator"], sum(error**2) ** 2 / sum(error**4 / df))


@pytest.mark.parametrize("df", [(1, 1), (1, 400), (4, 9), (30, 30), (3, 10**9), (10**6, 10**6)])
@pytest.mark.parametrize("ratio", [1.0, 1.003, 2.5, 40.0, 1e8])
def test_hartley_of_two_groups_is_both_tails_of_f(df, ratio):
    wanted = special.fdtrc(*df, ratio) + special.fdtrc(*df[::-1], ratio)
    assert_close(hartley_p_value(ratio, np.array(df, dtype=float)), wanted, rtol=1e-6, atol=1e-280)


@pytest.mark.parametrize("case", R["hartley"], ids=lambda case: str(case["groups"]))
def test_hartley_of_equal_groups_against_r(case):
    p_value = hartley_p_value(case["ratio"], np.full(case["groups"], float(case["df"])))
    assert_close(p_value, case["p_value"], rtol=1e-7)


def test_hartley_of_unequal_groups_against_simulation():
    df = np.array([2.0, 5, 5, 12, 40])
    variances = np.random.default_rng(1).chisquare(df, (400_000, 5)) / df
    assert_close(hartley_p_value(9.0, df), np.mean(variances.max(axis=1) > 9 * variances.min(axis=1)), atol=0.002)
    assert "unequal_group_sizes" in warning_codes(answer("y ~ arm"))
    assert not answer(data=grouped([1, 2, 4], [3, 7, 8]))["warnings"]


@pytest.mark.parametrize("formula", ["y ~ arm + sex", "y ~ arm + x"])
def test_frequency_repeats_rows(formula):
    repeated = {name: np.repeat(values, TRIAL["f"]) for name, values in TRIAL.items()}
    options = {"formula": formula, "weights": "w", "include": ["homogeneity", "mca"]}
    short, long = ask("/anova", data=TRIAL, frequency="f", **options), ask("/anova", data=repeated, **options)
    assert_close(column(short["tests"], "p_value"), column(long["tests"], "p_value"))
    for key in ("n", "deviation", "adjusted_mean"):
        assert_close(column(short["mca"]["classes"], key), column(long["mca"]["classes"], key))


@given(st.integers(0, 999), st.sampled_from([(1.7e12, 1.0), (0.0, 1e-120), (0.0, -1e120)]))
def test_units_and_origin_change_no_test(seed, change):
    groups = np.random.default_rng(seed).integers(0, 1000, (3, 6)).astype(float)
    plain, moved = (answer(data=grouped(*values)) for values in (groups, change[0] + change[1] * groups))
    assert_close(column(moved["tests"], "p_value"), column(plain["tests"], "p_value"), rtol=1e-7)


def test_a_group_of_one_is_left_out_and_leaves_welch_undefined():
    groups = [1, 2, 4, 9], [3, 7, 8]
    found, without = answer(data=grouped(*groups, [50])), answer(data=grouped(*groups))
    assert_close(column(found["tests"], "p_value"), [*column(without["tests"], "p_value")[:-1], None])
    assert found["groups"][2] == {"levels": {"g": "g2"}, "n": 1, "variance": None}
    assert "small_groups" in warning_codes(found)


@pytest.mark.parametrize(
    ("groups", "defined", "code"),
    [
        (([0.1, 0.7], [0.2, 1.3], [5, 5.9]), {"bartlett", "hartley", "welch"}, "constant_deviations"),
        (([0.3, 0.1 + 0.2, 0.3], [1, 2, 6]), {"levene", "levene_squared", "brown_forsythe", "obrien"}, "zero_variance"),
        (([2, 2, 2], [2, 2, 2]), set(), "zero_variance"),
        (([1], [2], [4]), set(), "small_groups"),
    ],
)
def test_degenerate_groups(groups, defined, code):
    found = answer(data=grouped(*groups))
    assert {test["name"] for test in found["tests"] if test["statistic"] is not None} == defined
    assert code in warning_codes(found)


@pytest.mark.parametrize("x", [[1, 1, 2, 2], [1, 2, 1, 3]])
def test_slopes_that_can_not_be_tested(x):
    found = answer("y ~ g + x", {**grouped([1, 2], [4, 9]), "x": x})
    assert by_name(found)["equal_slopes"]["p_value"] is None
    assert "slopes_not_testable" in warning_codes(found)


@pytest.mark.parametrize("coding", ["reference", "effect", "cell_means"])
@pytest.mark.parametrize("case", R["mca"], ids=lambda case: case["formula"])
def test_mca_against_r(case, coding):
    found = mca(case["formula"], weights="w" if case["weighted"] else None, factors={"arm": {"coding": coding}})
    assert_close([found["grand_mean"], found["r_squared"]], [case["grand_mean"], case["r_squared"]])
    for table, key in (
        ("classes", "deviation"),
        ("classes", "adjusted_deviation"),
        ("factors", "eta"),
        ("factors", "beta"),
    ):
        assert_close(column(found[table], key), case[key])


def test_adjusted_means_are_those_of_emmeans_with_proportional_weights():
    assert_close(column(mca("y ~ arm + sex + x")["classes"][:3], "adjusted_mean"), R["proportional_means"])


def test_the_cells_of_an_interaction_as_one_factor():
    joined = {**TRIAL, "cell": [f"{arm}:{sex}" for arm, sex in zip(TRIAL["arm"], TRIAL["sex"], strict=True)]}
    crossed, single = mca("y ~ stage + arm:sex")["classes"], mca("y ~ stage + cell", joined)["classes"]
    assert column(crossed, "level") == column(single, "level")
    assert_close(column(crossed, "adjusted_deviation"), column(single, "adjusted_deviation"))


def test_mca_of_confounded_factors_and_of_a_constant():
    factors = mca("y ~ arm + copy + sex", {**TRIAL, "copy": TRIAL["arm"]})["factors"]
    assert_close(column(factors, "beta"), [None, None, mca("y ~ arm + sex")["factors"][1]["beta"]])
    assert mca("y ~ g", grouped([0.1] * 3, [0.1] * 4))["factors"] == [{"term": "g", "eta": None, "beta": None}]


@pytest.mark.parametrize(
    ("formula", "part"), [("y ~ x", "homogeneity"), ("y ~ x", "mca"), ("y ~ arm * sex", "mca"), ("y ~ arm / x", "mca")]
)
def test_models_that_a_part_does_not_suit(formula, part):
    assert refusal("/anova", data=TRIAL, formula=formula, include=[part])["option"] == "include"


@pytest.mark.parametrize("model", ["I(post - pre) ~ g", "change ~ g", "post ~ g + offset(pre)"])
def test_the_rounding_in_a_computed_response_is_no_variance(model):
    pre, post = [70.1, 60.7, 191.2, 70.5, 80.1, 66.6], [70.3, 60.9, 191.4, 71.5, 82.4, 66.9]
    derive = [{"name": "change", "expression": "post - pre"}]
    found = answer(model, {"g": list("AAABBB"), "pre": pre, "post": post}, derive=derive)
    assert "zero_variance" in warning_codes(found)
