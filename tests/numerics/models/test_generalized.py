"""Generalized models through /fit: against R, against SAS, and on degenerate data."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from tests.support import (
    SHARED,
    answer_of,
    ask,
    assert_close,
    column,
    needs_shared,
    post,
    reference,
    refusal,
    upload,
    warning_codes,
)

R = reference("generalized")
DATA = R["data"]
LOGISTIC = {"data": DATA, "formula": "sick ~ arm + sex + x", "family": "binomial"}
PROBIT = {"data": DATA, "formula": "hits ~ arm + sex + x", "family": "binomial", "link": "probit", "trials": "m"}
COUNTS = {"data": DATA, "formula": "count ~ arm + sex + x + offset(log(z))", "family": "poisson"}


def coefficients(name, **request):
    return column(ask("/fit", **request)["coefficients"], name)


@pytest.mark.parametrize("case", R["fits"], ids=lambda case: " ".join(case["request"].values()))
def test_each_family_and_link_agrees_with_r(case):
    answer = ask("/fit", data=DATA, **case["request"])
    for name in ("estimate", "std_error", "p_value"):
        assert_close(column(answer["coefficients"], name), case[name], rtol=1e-6 if name == "p_value" else 1e-7)
    for name, wanted in case["summary"].items():
        assert answer["summary"].get(name) == (wanted and pytest.approx(wanted, rel=1e-7)), name


def test_global_tests():
    tests = ask("/fit", **PROBIT)["tests"]
    assert {test["name"]: test["statistic"] for test in tests} == pytest.approx(R["global"], rel=1e-7)
    assert all(test["distribution"] == "chi_squared" and "df_denominator" not in test for test in tests)


@pytest.mark.parametrize(("name", "request_"), [("logistic", LOGISTIC), ("probit", PROBIT)])
def test_profile_limits(name, request_):
    rows = ask("/fit", **request_, interval="profile")["coefficients"]
    assert_close([[row["lower"], row["upper"]] for row in rows], R["profile"][name], rtol=1e-7)


def test_ratios_are_for_contrasts_under_the_logit_and_log_links():
    intercept, *slopes = ask("/fit", **LOGISTIC)["coefficients"]
    assert "ratio" not in intercept
    assert_close(column(slopes, "ratio_upper"), np.exp(column(slopes, "upper")))
    assert not any("ratio" in row for row in ask("/fit", **PROBIT)["coefficients"])
    cells = ask("/fit", **LOGISTIC | {"formula": "sick ~ 0 + arm + x"})["coefficients"]
    assert ["ratio" in row for row in cells] == [False, False, False, True]


@pytest.mark.parametrize("kind", R["robust"])
def test_robust_errors(kind):
    cluster = "site" if kind == "CR1" else None
    assert_close(coefficients("std_error", **COUNTS, covariance=kind, cluster=cluster), R["robust"][kind], rtol=1e-7)


def test_dispersions_by_maximum_likelihood():
    summary = ask("/fit", **COUNTS | {"family": "negative_binomial"})["summary"]
    wanted = R["negative_binomial"]["theta_std_error"] / summary["theta"] ** 2
    assert_close(summary["dispersion_std_error"], wanted, rtol=1e-4)
    gamma = ask("/fit", data=DATA, formula="cost ~ arm + sex + x", family="gamma", link="log", dispersion="ml")
    assert_close(gamma["summary"]["dispersion"], R["gamma_ml"], rtol=1e-7)


@needs_shared
@pytest.mark.parametrize(
    ("options", "estimates", "std_errors"),
    [
        ({"family": "poisson"}, [4.5290, -1.3591, -0.0388], [0.1469, 0.1176, 0.0060]),
        ({"family": "negative_binomial"}, [4.5260, -1.3681, -0.0386, 0.5816], [0.5918, 0.3701, 0.0207, 0.2052]),
    ],
)
def test_count_models_agree_with_proc_genmod(options, estimates, std_errors):
    content = (SHARED / "data/sas-results/camis/polyps.csv").read_bytes()
    model = {"formula": "number ~ treat + age", "factors": {"treat": {"reference": "placebo"}}}
    answer = answer_of("/fit", upload("/fit", content, **model, **options, information="observed"))
    rows, summary = answer["coefficients"], answer["summary"]
    if "theta" in summary:
        rows.append({"estimate": summary["dispersion"], "std_error": summary["dispersion_std_error"]})
    assert_close(column(rows, "estimate"), estimates, rtol=0, atol=5e-5)
    assert_close(column(rows, "std_error"), std_errors, rtol=0, atol=5e-5)


def test_firth_agrees_with_a_direct_search():
    wanted = R["firth"]
    request = {"data": wanted["data"], "formula": "y ~ dose + age", "family": "binomial"}
    assert refusal("/fit", **request)["terms"] == ["dose"]
    answer = ask("/fit", **request, firth=True)
    dose = answer["coefficients"][1]
    assert_close(column(answer["coefficients"], "estimate"), wanted["estimate"], rtol=1e-5)
    assert_close(answer["summary"]["penalized_log_likelihood"], wanted["height"])
    assert_close(
        [dose["statistic"] ** 2, dose["lower"], dose["upper"]], [wanted["chi_squared"], *wanted["limits"]], 1e-6
    )


def test_every_way_to_write_a_binary_response_gives_one_fit():
    wanted = coefficients("estimate", **LOGISTIC)
    sick = np.array(DATA["sick"]) == 1
    for values, event, named in [
        (sick, None, "true"),
        (np.where(sick, "ill", "well"), "ill", "ill"),
        (2 - sick, 1, "1"),
    ]:
        answer = ask("/fit", **LOGISTIC | {"data": DATA | {"sick": values}}, event=event)
        assert_close(column(answer["coefficients"], "estimate"), wanted)
        assert answer["summary"]["event"] == answer["family"]["event"] == named
    assert_close(coefficients("estimate", **LOGISTIC, event=0), -np.array(wanted))
    assert refusal("/fit", **LOGISTIC | {"formula": "sex ~ x"})["option"] == "event"


def test_rows_without_trials_do_not_count():
    trials = [0, None, *DATA["m"][2:]]
    answer = ask("/fit", **PROBIT | {"data": DATA | {"m": trials}})
    assert (answer["rows"]["held_out"], answer["rows"]["missing"]) == (1, 1)
    assert_close(column(answer["coefficients"], "estimate"), coefficients("estimate", **PROBIT, exclude_rows=[1, 2]))


@pytest.mark.parametrize("column_", ["I(x * 10 + 1.7e12)", "I(x * 1e-90)", "x + I(2 * x)"])
def test_origin_units_and_aliases_change_no_test(column_):
    wanted = coefficients("statistic", **LOGISTIC, test="likelihood_ratio")[4]
    moved = LOGISTIC | {"formula": f"sick ~ arm + sex + {column_}"}
    assert_close(coefficients("statistic", **moved, test="likelihood_ratio")[4], wanted, rtol=1e-7)


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.integers(0, 6), st.booleans()), min_size=3, max_size=10),
    st.sampled_from(["logit", "probit", "cloglog"]),
)
def test_one_covariate_separates_just_when_the_outcomes_do_not_overlap(rows, link):
    x, y = map(np.array, zip(*rows, strict=True))
    overlap = y.any() and not y.all() and (np.ptp(x) == 0 or (x[y].min() < x[~y].max() and x[~y].min() < x[y].max()))
    response = post("/fit", data={"x": x, "y": y}, formula="y ~ x", family="binomial", link=link)
    assert response.json.get("code") == (None if overlap else "separation")


def test_a_huge_but_finite_slope_is_not_separation():
    data = {"x": [-300, -200, -1, 0, 1e-4, 1, 200, 300], "y": [0, 0, 0, 1, 0, 1, 1, 1]}
    fitted = ask("/fit", data=data, formula="y ~ x", family="binomial", include=["fitted"])["fitted"]
    assert_close([np.sum(fitted["residual"]), np.dot(fitted["residual"], data["x"])], [0, 0], atol=1e-12)


def test_separation_names_the_terms_at_fault():
    above = np.array(DATA["x"]) + 5 * np.array(DATA["z"]) > 62
    problem = refusal("/fit", **LOGISTIC | {"data": DATA | {"sick": above}, "formula": "sick ~ sex + x + w + z"})
    assert (problem["code"], problem["terms"]) == ("separation", ["x", "z"])
    assert problem["detail"].startswith("Complete")
    in_cell = (np.array(DATA["arm"]) == "C") & (np.array(DATA["sex"]) == "M")
    data = DATA | {"count": np.where(in_cell, 0, DATA["count"])}
    for family in ("poisson", "negative_binomial"):
        assert refusal("/fit", data=data, formula="count ~ arm * sex + x", family=family)["terms"] == ["arm:sex"]


def test_the_boundary_of_the_log_link_is_refused():
    data = {"x": [1, 2, 3, 4, 5, 6], "y": [0, 1, 0, 1, 1, 1]}
    problem = refusal("/fit", data=data, formula="y ~ x", family="binomial", link="log")
    assert (problem["code"], problem["option"]) == ("not_converged", "link")


def test_degenerate_dispersions():
    even = {"data": {"y": [3, 4, 3, 4, 5, 6, 5, 6], "g": list("aaaabbbb")}, "formula": "y ~ g"}
    answer = ask("/fit", **even, family="negative_binomial")
    assert answer["summary"]["dispersion"] == 0 and "no_overdispersion" in warning_codes(answer)
    assert_close(column(answer["coefficients"], "std_error"), [14**-0.5, (1 / 14 + 1 / 22) ** 0.5])
    for y, code in (([2, 4, 8], "perfect_fit"), ([2, 5], "zero_residual_df")):
        answer = ask("/fit", data={"y": y, "x": list(range(len(y)))}, formula="y ~ x", family="gamma", link="log")
        assert code in warning_codes(answer) and answer["coefficients"][1]["p_value"] is None


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"family": "poisson", "trials": "m"}, "trials"),
        ({"family": "poisson", "link": "logit"}, "link"),
        ({"family": None, "link": "log"}, "link"),
        ({"family": "gaussian", "interval": "profile"}, "interval"),
        ({"family": None, "test": "wald"}, "test"),
        ({"firth": True, "link": "probit"}, "firth"),
        ({"firth": True, "covariance": "HC0"}, "firth"),
        ({"dispersion": "pearson"}, "dispersion"),
        ({"family": "quasibinomial", "dispersion": "ml"}, "dispersion"),
        ({"trials": "m", "event": 1}, "event"),
        ({"event": "yes"}, "event"),
        ({"interval": "profile", "cluster": "site"}, "interval"),
        ({"include": ["standardized"]}, "include"),
        ({"formula": "cost ~ x", "family": "poisson"}, "cost"),
        ({"formula": "count ~ x"}, "count"),
        ({"formula": "m ~ x", "trials": "hits + 1"}, "m"),
        ({"family": "gamma"}, "sick"),
    ],
)
def test_senseless_requests_are_refused(options, fault):
    problem = refusal("/fit", **LOGISTIC | options)
    assert problem["status"] == 422 and problem.get("option", problem.get("column")) == fault


@pytest.mark.parametrize("rare", [40, 5_000])
def test_many_rows_give_the_fit_of_their_table(rare):
    counts = [30_000, 25_000, rare - 3, 3]
    cells = {"x": [0, 0, 1, 1], "y": [0, 1, 0, 1]}
    data = {name: np.repeat(values, counts) for name, values in cells.items()}
    slope = ask("/fit", data=data, formula="y ~ x", family="binomial")["coefficients"][1]
    wanted = [np.log(3 / (rare - 3) * 30 / 25), np.sqrt(np.sum(1 / np.array(counts)))]
    assert_close([slope["estimate"], slope["std_error"]], wanted)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([0.1, 1.5, 1.1, 0.7, 2.6, 1.8, 0.3, 22.6, 3, 0.4, 0.7, 0.2, 0.4], [1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1, 0]),
        ([1.2, 1.2, 0.5, 1.9, 0.8, 0.6, 2.1, 1.8, 9.5, 2.5, 1.5, 1.2], [0, 1, 0, 1, 0, 0, 1, 0, 1, 1, 1, 0]),
    ],
)
def test_the_higher_of_two_peaks_of_the_penalized_likelihood(x, y):
    design = np.vander(x, 2, increasing=True)

    def loss(at):
        eta = design @ at
        variances = np.exp(-np.logaddexp(0, eta) - np.logaddexp(0, -eta))
        return np.logaddexp(0, eta).sum() - eta @ y - np.linalg.slogdet(design.T * variances @ design)[1] / 2

    best = min((optimize.minimize(loss, [-slope, slope]) for slope in (-4, 0, 4)), key=lambda found: found.fun)
    answer = ask("/fit", data={"x": x, "y": y}, formula="y ~ x", family="binomial", firth=True)
    assert_close(column(answer["coefficients"], "estimate"), best.x, rtol=1e-3)
    assert "several_peaks" in warning_codes(answer)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (
            [-0.9, 1.9, -1, 1, 0.6, 0.1, -0.1, -0.1, -0.1, 0.7, -0.6, -0.9, -0.9, -0.3, -0.8, -1.6, 2, 3.1, -0.9],
            [2, 39, 1, 6, 9, 1, 3, 1, 0, 7, 0, 0, 2, 0, 1, 0, 31, 363, 0],
        ),
        ([1.4, -1.8, 0.9, 0.3, -1.9, 1.7, -0.3, -0.2, -1.5, 1.1], [1, 1406, 4, 692, 14, 389, 26, 692, 4, 456]),
        ([1.4, -1.7, 0.9, -1.9, 0, -0.4, -0.1, -2.2], [19, 673, 0, 606, 20, 927, 2, 629]),
    ],
)
def test_the_higher_of_two_peaks_in_k(x, y):
    b = np.arange(len(x)) % 2

    def loss(at):
        mean = np.exp(at[0] + at[1] * np.array(x) + at[2] * b)
        return -stats.nbinom.logpmf(y, np.exp(-at[3]), 1 / (1 + np.exp(at[3]) * mean)).sum()

    start = np.linalg.lstsq(np.column_stack([b**0, x, b]), np.log1p(y))[0]
    best = min((optimize.minimize(loss, [*start, log_k]) for log_k in (-9, -5, -2, 0)), key=lambda found: found.fun)
    answer = ask("/fit", data={"x": x, "b": b, "y": y}, formula="y ~ x + b", family="negative_binomial")
    found = [*column(answer["coefficients"], "estimate"), np.log(answer["summary"]["dispersion"])]
    assert_close([*found, answer["summary"]["log_likelihood"]], [*best.x, -best.fun], rtol=1e-4)


@pytest.mark.parametrize("unit", [1e-20, 1e-13, 1e9])
def test_quasi_poisson_tests_are_free_of_units(unit):
    request = {"formula": "cost ~ arm + x", "family": "quasipoisson"}
    plain, scaled = (ask("/anova", data=DATA | {"cost": np.array(DATA["cost"]) * u}, **request) for u in (1, unit))
    assert_close(column(scaled["table"], "statistic"), column(plain["table"], "statistic"), rtol=1e-8)


def test_one_large_count_does_not_stop_the_negative_binomial():
    x, y = np.array([1.7, 0.7, 2.6, 2.4, 1.8, 1]), [1, 0, 2675, 0, 0, 2]

    def loss(at):
        return -stats.nbinom.logpmf(y, np.exp(-at[2]), 1 / (1 + np.exp(at[2] + at[0] + at[1] * x))).sum()

    best = optimize.minimize(loss, [0, 2, 1])
    summary = ask("/fit", data={"x": x, "y": y}, formula="y ~ x", family="negative_binomial")["summary"]
    assert_close([summary["dispersion"], summary["log_likelihood"]], [np.exp(best.x[2]), -best.fun], rtol=1e-3)


def test_the_blur_in_the_likelihood_of_large_counts_is_no_second_peak():
    counts = [1002884, 1000466, 1001606, 1000185]
    data = {"y": counts + counts[::-1], "z": [0] * 4 + [1] * 4, "f": [1000] * 8}
    answer = ask("/anova", data=data, formula="y ~ z", family="negative_binomial", frequency="f")
    assert "local_maximum" not in warning_codes(answer)
