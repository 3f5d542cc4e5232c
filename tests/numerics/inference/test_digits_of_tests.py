"""Results that lose more digits than the coefficients do, against exact rational arithmetic."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.exact import ExactFit, decimals
from tests.support import ask, assert_close, column, warning_codes

Z, Y = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3], [6, 4, 11, 5, 15, 22, 13, 17, 21, 14]
SHARING = {"matrix": [[0, 1, 1], [0, 0, 1]], "rhs": [2, 2]}


@pytest.fixture
def only_doubles(monkeypatch):
    monkeypatch.setattr("service.numerics.models.least_squares._BUDGETS", ())


def in_units(power):
    return {"x": [float(f"{k}e{power}") for k in range(1, 11)], "z": Z, "y": Y}


def as_claimed(answer):
    return 10.0 ** (1 - answer["meta"]["reliable_digits"])


@pytest.mark.parametrize("power", [-15, 0, 6, 12, 14, 30])
def test_no_units_change_a_joint_test_of_rows_that_share_a_column(power):
    answer = ask("/glh", data=in_units(power), formula="y ~ x + z", hypotheses=[SHARING])
    assert answer["tests"][0]["df"] == 2 and not answer["warnings"]
    assert_close(answer["tests"][0]["statistic"], ExactFit([range(1, 11), Z], Y).f(**SHARING), rtol=1e-13)


def test_nor_do_they_in_a_generalized_model():
    shared, apart = {"equations": ["x = z", "z = 0"]}, {"equations": ["x = 0", "z = 0"]}
    answer = ask("/glh", data=in_units(14), formula="y ~ x + z", family="poisson", hypotheses=[shared, apart])
    assert_close(*column(answer["tests"], "statistic"), rtol=1e-12)


@pytest.mark.parametrize("power", [12, 15, 60])
def test_a_joint_test_that_rounding_spoils_says_so(only_doubles, power):
    assert "few_digits" in warning_codes(ask("/glh", data=in_units(power), formula="y ~ x + z", hypotheses=[SHARING]))


def test_and_so_it_does_in_units_too_far_apart_for_extended_precision():
    assert "few_digits" in warning_codes(ask("/glh", data=in_units(60), formula="y ~ x + z", hypotheses=[SHARING]))


def test_a_null_value_near_a_large_estimate():
    x, y = [i % 10 for i in range(2000)], [round(1e5 + i % 10 + i * i % 17 / 100, 2) for i in range(2000)]
    stated = {"matrix": [[1, 0]], "rhs": [100000.085]}
    answer = ask("/glh", data={"x": x, "y": y}, formula="y ~ x", hypotheses=[stated])
    assert answer["meta"]["reliable_digits"] >= 11
    assert_close(answer["tests"][0]["statistic"], ExactFit([x], y).f(**stated), rtol=as_claimed(answer))


def with_a_far_row(far, covariance):
    x, y = [1, 2, 3, 4, 5, 6, 7, 8, 9, far], [1.2, 1.9, 3.4, 3.8, 5.1, 6.3, 6.8, 8.4, 8.7, 20]
    answer = ask("/fit", data={"x": x, "y": y}, formula="y ~ x", covariance=covariance)
    return answer, column(answer["coefficients"], "std_error"), ExactFit([x], y, covariance).std_errors


@pytest.mark.parametrize("covariance", ["HC0", "HC2", "HC3"])
@pytest.mark.parametrize("far", [10, 1000, 500_000])
def test_robust_errors_beside_a_row_of_high_leverage(far, covariance):
    answer, got, wanted = with_a_far_row(far, covariance)
    assert_close(got, wanted, rtol=min(1e-11, as_claimed(answer)))


@pytest.mark.parametrize("far", [1000, 500_000])
def test_in_doubles_they_claim_only_the_digits_that_they_have(only_doubles, far):
    answer, got, wanted = with_a_far_row(far, "HC3")
    assert_close(got, wanted, rtol=as_claimed(answer))


@given(st.integers(0, 2**32 - 1), st.integers(0, 7), st.sampled_from([0, 100, 1e6]), st.sampled_from(["HC0", "HC3"]))
def test_robust_errors_of_a_tight_group_have_the_digits_claimed(seed, tightness, origin, covariance):
    wide = np.arange(12) % 2
    y = np.round(origin + np.random.default_rng(seed).normal(size=12) * np.where(wide, 1, 10.0**-tightness), 8)
    answer = ask("/fit", data={"wide": wide, "y": y}, formula="y ~ wide", covariance=covariance)
    assert answer["meta"]["reliable_digits"] >= 13 - tightness
    wanted = ExactFit([wide], y, covariance).std_errors
    assert_close(column(answer["coefficients"], "std_error"), wanted, rtol=as_claimed(answer))


def homogeneity(y):
    groups = np.repeat(list("pqr"), 4)
    return ask("/anova", data={"a": groups, "y": y}, formula="y ~ a", include=["homogeneity"])


@pytest.mark.parametrize("origin", [10**9, 7 * 10**13, 9 * 10**13])
def test_no_origin_changes_the_tests_of_variance(origin):
    tenths = [1, 2, 1, 2, 1, 5, 9, 3, 2, 8, 4, 7]
    far, near = (homogeneity([float(f"{start}.{k}") for k in tenths]) for start in (origin, 0))
    assert not far["warnings"]
    assert_close(column(far["tests"], "statistic"), column(near["tests"], "statistic"), rtol=1e-13)


TIGHT = [float(f"1000000000.00{k}") for k in (1, 2, 4, 7, 3, 5, 8, 9)] + [2e8, 9e8, 14e8, 19e8]


def test_tight_groups_beside_a_wide_one():
    groups, answer = decimals(TIGHT).reshape(3, 4), homogeneity(TIGHT)
    means = groups.sum(axis=1) / 4
    variances = ((groups - means[:, None]) ** 2).sum(axis=1) / 3
    assert_close(column(answer["groups"], "variance"), variances.astype(float), rtol=1e-13)
    shares = (1 / variances) / (1 / variances).sum()
    welch = (4 / variances) @ (means - shares @ means) ** 2 / 2 / (1 + ((1 - shares) ** 2).sum() / 12)
    assert_close(answer["tests"][-1]["statistic"], float(welch), rtol=1e-13)


def test_in_doubles_their_variances_have_few_digits(only_doubles):
    assert "few_digits" in warning_codes(homogeneity(TIGHT))


def test_the_rounding_of_quotients_in_extended_precision_is_no_variance():
    data = {"a": list("AAABBB"), "y": [56.8, 58.3, 63.8, 79.6, 60.5, 71.1], "z": [56.5, 58, 63.5, 73.9, 54.5, 66.2]}
    answer = ask("/anova", data=data, formula="I(y / 18 - z / 18) ~ a", include=["homogeneity"])
    assert answer["groups"][0]["variance"] == 0 and "zero_variance" in warning_codes(answer)


def test_a_test_with_ample_digits_costs_no_second_fit():
    data = {"a": ["p", "q"] * 5000, "ph": np.round(np.random.default_rng(0).normal(7.4, 0.02, 10_000), 3)}
    answer = ask("/glh", data=data, formula="ph ~ 0 + a", hypotheses=[{"equations": ["a[p] = a[q]"]}])
    assert answer["meta"]["precision"] == "double" and answer["meta"]["reliable_digits"] >= 9
