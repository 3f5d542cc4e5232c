"""/diagnostics for generalized models, against R and by brute force."""

import numpy as np
import pytest

from tests.support import ask, assert_close, column, post, reference, refusal, warning_codes

R = reference("generalized")
DATA = R["data"]
LOGISTIC = {"data": DATA, "formula": "sick ~ arm + sex + x", "family": "binomial"}
# Koch and others (1985): cures of urinary tract infections.
INFECTIONS = {
    "diagnosis": ["complicated"] * 3 + ["uncomplicated"] * 3,
    "treatment": list("ABCABC"),
    "cured": [78, 101, 68, 40, 54, 34],
    "treated": [106, 112, 114, 45, 59, 40],
}


def outcomes(answer):
    return {test["name"]: test for test in answer["tests"]}


@pytest.mark.parametrize("case", R["fits"], ids=lambda case: " ".join(case["request"].values()))
def test_cases_agree_with_r(case):
    cases = ask("/diagnostics", data=DATA, **case["request"])["cases"]
    repeats = DATA["f"] if "frequency" in case["request"] else 1
    for name, wanted in case["cases"].items():
        assert_close(np.repeat(cases[name], repeats)[:4], wanted, rtol=1e-6)


def test_studentized_residuals_inflation_and_concordance():
    answer = ask("/diagnostics", **LOGISTIC)
    assert_close(answer["cases"]["studentized"][:4], R["studentized"], rtol=1e-7)
    assert_close(column(answer["collinearity"]["terms"], "vif"), R["vif"], rtol=1e-7)
    fitted, sick = np.round(answer["cases"]["fitted"], 12), np.array(DATA["sick"]) == 1
    assert_close(answer["summary"]["c_statistic"], (np.sign(fitted[sick, None] - fitted[~sick]).mean() + 1) / 2)
    assert "small_expected_counts" in warning_codes(answer) and "overdispersion" not in outcomes(answer)


def test_fit_by_profile_is_the_same_for_trials_and_for_single_rows():
    model = {"formula": "cured ~ diagnosis + treatment", "family": "binomial"}
    grouped = ask("/diagnostics", data=INFECTIONS, **model, trials="treated")
    single = {name: np.repeat(values, INFECTIONS["treated"]) for name, values in INFECTIONS.items()}
    single["cured"] = np.concatenate([np.arange(n) for n in INFECTIONS["treated"]]) < single["cured"]
    for answer in (grouped, ask("/diagnostics", data=single, **model)):
        found = [outcomes(answer)[name]["statistic"] for name in ("deviance_fit", "pearson_fit", "hosmer_lemeshow")]
        assert_close(found, [2.5147, 2.7574, 2.7574], atol=5e-5)  # each profile is a risk group here
        assert_close(answer["summary"]["c_statistic"], grouped["summary"]["c_statistic"])
        assert "small_expected_counts" not in warning_codes(answer)


def test_hosmer_lemeshow_without_ties_takes_tenths():
    answer = ask("/diagnostics", **LOGISTIC | {"formula": "sick ~ x + z"}, where="row_number() <= 70")
    order = np.argsort(answer["cases"]["fitted"])
    events, expected = (np.array(answer["cases"][name])[order].reshape(10, 7).sum(1) for name in ("observed", "fitted"))
    test = outcomes(answer)["hosmer_lemeshow"]
    assert_close([test["statistic"], test["df"]], [((events - expected) ** 2 / expected / (1 - expected / 7)).sum(), 8])
    assert_close(column(answer["risk_groups"], "events"), events)


@pytest.mark.parametrize("weight", [1 / 70, 0.01, 0.1, 0.3, 1e-6])
def test_small_weights_keep_the_tenths_of_risk(weight):
    request = LOGISTIC | {"formula": "sick ~ x + z", "where": "row_number() <= 70"}
    plain = ask("/diagnostics", **request)
    light = ask("/diagnostics", **request | {"data": DATA | {"share": [weight] * len(DATA["x"])}}, weights="share")
    assert_close(column(light["risk_groups"], "n"), [7 * weight] * 10)
    statistics = [outcomes(answer)["hosmer_lemeshow"]["statistic"] for answer in (plain, light)]
    assert_close(statistics[1], statistics[0] * weight, rtol=1e-6)


def test_overdispersion_is_the_dispersion_of_the_quasi_family():
    case = next(case for case in R["fits"] if case["request"]["family"] == "quasipoisson")
    answer = ask("/diagnostics", data=DATA, **case["request"] | {"family": "poisson"})
    test = outcomes(answer)["overdispersion"]
    found = [answer["summary"]["dispersion_ratio"], test["statistic"] / test["df"]]
    assert_close(found, [case["summary"]["dispersion"]] * 2, rtol=1e-7)


def test_a_held_out_row_is_predicted():
    cases = ask("/diagnostics", **LOGISTIC, exclude_rows=[2])["cases"]
    predicted = ask("/predict", **LOGISTIC, exclude_rows=[2], new_data=DATA)["predictions"]["estimate"]
    assert_close(cases["fitted"], predicted)
    assert cases["held_out"][1] and cases["leverage"][1] is None


@pytest.mark.parametrize(
    "model",
    [
        {"formula": "y ~ x", "family": "binomial", "link": "log", "trials": "n"},
        {"formula": "y ~ x", "family": "gamma", "link": "inverse"},
    ],
)
@pytest.mark.parametrize(("x", "outside"), [(2.5, False), (30, True)])
def test_a_held_out_prediction_outside_the_range_is_flagged(model, x, outside):
    data = {"x": [1, 2, 3, 4, x], "y": [2, 3, 5, 9, 4], "n": [20] * 5}
    answer = ask("/diagnostics", data=data, **model, exclude_rows=[5])
    assert ("outside_range" in warning_codes(answer)) == outside


def test_plots_and_flags():
    answer = ask("/diagnostics", **LOGISTIC, include=["plots"], flag_limits={"outlier": 1.5})
    beyond = np.abs(answer["cases"]["studentized"]) > 1.5
    assert answer["flag_rules"][0]["count"] == beyond.sum() > 0
    assert np.array(answer["plots"]["flagged"])[beyond].all()
    assert "<svg" in post("/diagnostics", "text/html", **LOGISTIC, plots={"terms": []}).text


@pytest.mark.parametrize("options", [{"lack_of_fit": {}}, {"include": ["dfbetas"]}, {"flag_limits": {"dffits": 1}}])
def test_linear_checks_are_refused(options):
    assert [refusal("/diagnostics", **LOGISTIC, **options)["option"]] == list(options)
