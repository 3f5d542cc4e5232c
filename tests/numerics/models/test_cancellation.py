"""Digits that are lost outside the solution itself: in an expression, an offset, a null value or a later table."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.exact import decimals, exact_coefficients
from tests.support import ask, assert_close, column, refusal, warning_codes

DURATION = [{"name": "duration", "expression": "end - start"}]


def timings(seed, origin, n):
    random = np.random.default_rng(seed)
    start, wait = np.round(origin + random.uniform(0, 10, n), 2), np.round(random.uniform(1, 3, n), 2)
    return {"start": start, "end": np.round(start + wait, 2), "y": np.round(wait + random.normal(size=n), 3)}, wait


def assert_claimed_digits(answer, wanted):
    digits = answer["meta"]["reliable_digits"]
    for row, value in zip(answer["coefficients"], wanted, strict=True):
        assert abs(row["estimate"] - value) <= 10.0**-digits * max(abs(value), row["std_error"])


@given(
    st.integers(0, 2**32 - 1),
    st.sampled_from([0, 2000, 1.7e9, 1e12]),
    st.sampled_from([8, 600]),
    st.sampled_from(["I(end - start)", "I(-start + end)", "abs(end - start)", "pmax(end - start, 0)", "duration"]),
    st.booleans(),
)
def test_a_difference_keeps_the_digits_that_are_claimed(seed, origin, n, term, is_response):
    data, wait = timings(seed, origin, n)
    x, y = (data["y"], wait) if is_response else (wait, data["y"])
    answer = ask("/fit", data=data, formula=f"{term} ~ y" if is_response else f"y ~ {term}", derive=DURATION)
    assert_claimed_digits(answer, exact_coefficients([decimals(np.ones(n)), decimals(x)], decimals(y)))
    assert answer["meta"]["reliable_digits"] >= (11 if term.startswith("I") else 13 - np.log10(origin + 100))


def test_an_offset_costs_no_digits():
    data, wait = timings(1, 1e12, 600)
    wanted = exact_coefficients([decimals(np.ones(600)), decimals(data["y"])], decimals(wait))
    answer = ask("/fit", data=data, formula="end ~ y + offset(start)")
    assert_close(column(answer["coefficients"], "estimate"), wanted, rtol=1e-14)


@pytest.mark.parametrize("term", ["poly(start, 1)", "scale(start)", "ns(start, df = 1)", "I(whole / 100 - 1e12)"])
def test_a_function_in_doubles_owns_up_to_its_rounding(term):
    data, _ = timings(2, 1e12, 8)
    data["whole"] = np.round(100 * data["start"])
    line, answer = (ask("/fit", data=data, formula=f"y ~ {right}") for right in ("start", term))
    assert_close(answer["summary"]["sse"], line["summary"]["sse"], rtol=10.0 ** (1 - answer["meta"]["reliable_digits"]))


@pytest.mark.parametrize("term", ["I(end - start)", "duration"])
def test_a_constant_difference_is_constant(term):
    data, _ = timings(3, 1.7e12, 1000)
    data["end"] = np.round(data["start"] + 0.3, 2)
    assert ask("/fit", data=data, formula=f"y ~ {term}", derive=DURATION)["summary"]["rank"] == 1
    assert "constant_response" in warning_codes(ask("/fit", data=data, formula=f"{term} ~ y", derive=DURATION))


@pytest.mark.parametrize("extended", [True, False])
@pytest.mark.parametrize(("origin", "n"), [(1e8, 25), (1.7e9, 12), (1.7e9, 1000)])
@pytest.mark.parametrize("by_caller", [True, False])
@pytest.mark.parametrize("terms", ["start + end + duration", "duration + start + end", "start + duration + end"])
def test_a_difference_in_doubles_is_aliased_with_its_parts(monkeypatch, terms, by_caller, origin, n, extended):
    if not extended:
        monkeypatch.setattr("service.numerics.models.least_squares._BUDGETS", ())
    data, _ = timings(4, origin, n)
    request = {"data": data | {"duration": data["end"] - data["start"]}} if by_caller else {"derive": DURATION}
    answer = ask("/fit", **{"data": data} | request, formula=f"y ~ {terms}", where="y < 3")
    assert column(answer["coefficients"], "aliased") == [False, False, False, True]


def test_a_long_chain_of_derived_columns():
    data, wait = timings(5, 1.7e9, 8)
    steps = DURATION + [{"name": "duration", "expression": "duration + 0"}] * 600
    answer = ask("/fit", data=data, formula="y ~ duration", derive=steps)
    assert_claimed_digits(answer, exact_coefficients([decimals(np.ones(8)), decimals(wait)], decimals(data["y"])))


@pytest.mark.parametrize(("term", "power", "sign"), [("-start^2", 2, -1), ("start^-1", -1, 1), ("start^(-2)", -2, 1)])
def test_signs_and_negative_powers_are_redone(term, power, sign):
    data, _ = timings(6, 1e9, 8)
    x = decimals(data["start"])
    wanted = exact_coefficients([[Fraction(1)] * 8, x, [sign * value**power for value in x]], decimals(data["y"]))
    answer = ask("/fit", data=data, formula=f"y ~ start + I({term})")
    assert_close(column(answer["coefficients"], "estimate"), wanted, rtol=1e-13)


@pytest.mark.parametrize("frequency", [1, 10**6, 10**9])
def test_copies_of_a_row_share_its_rounding(frequency):
    data, _ = timings(7, 1e6, 6)
    answer = ask("/fit", data=data, formula="end ~ y", frequency=str(frequency))
    assert_claimed_digits(answer, exact_coefficients([[Fraction(1)] * 6, decimals(data["y"])], decimals(data["end"])))


def layout(origin):
    y = np.round(origin + np.array([0.1, 0.2, 0.4, 0.3, 0.5, 0.6, 0.2, 0.4, 0.3]), 1)
    return {"g": list("aaabbbccc"), "x": [1, 1, 1, 2, 2, 2, 3, 3, 3], "y": y}


# By hand, in 900ths: the sum of squares within groups is 102 on 6 df; between them 78, of which a line takes 6.
@pytest.mark.parametrize(("full", "reduced", "wanted"), [("0 + g", "1", 39 / 17), ("g", "x", 72 / 17)])
def test_a_reduced_model_in_other_terms(full, reduced, wanted):
    answer = ask("/glh", data=layout(1e12), formula=f"y ~ {full}", hypotheses=[{"reduced_formula": f"y ~ {reduced}"}])
    assert_close(answer["tests"][0]["statistic"], wanted, rtol=1e-13)


@pytest.mark.parametrize("coding", ["reference", "effect", "cell_means"])
def test_comparisons_under_any_coding(coding):
    answer = ask("/means", data=layout(1e12), formula="y ~ g", factors={"g": {"coding": coding}}, of=["g"], control="a")
    assert_close(column(answer["comparisons"], "estimate"), [7 / 30, 2 / 30], rtol=1e-13)
    assert_close(answer["tests"][0]["statistic"], 39 / 17, rtol=1e-13)


def test_an_estimate_near_its_null_value():
    request, null = {"data": layout(1e12), "formula": "y ~ g"}, 1000000000000.2
    stated = ask("/glh", **request, hypotheses=[{"matrix": [[1, 0, 0]], "rhs": [null]}])["tests"][0]["estimates"][0]
    mean = ask("/means", **request, of=["g"], null_value=null)["means"][0]
    assert_close([stated["statistic"], mean["statistic"]], [(3 / 17) ** 0.5] * 2, rtol=1e-13)


def test_tables_of_groups():
    near, far = (ask("/anova", data=layout(at), formula="y ~ g", include=["homogeneity", "mca"]) for at in (0, 1e12))
    assert_close(column(far["tests"], "statistic"), column(near["tests"], "statistic"), rtol=1e-12)
    assert_close([far["mca"]["r_squared"], far["mca"]["factors"][0]["eta"] ** 2], [78 / 180] * 2, rtol=1e-13)
    table = ask("/diagnostics", data=layout(1e12), formula="y ~ x")["lack_of_fit"]
    assert_close(column(table, "sum_sq"), [72 / 900, 102 / 900, 102 / 900], rtol=1e-13)


def test_a_far_point_does_not_blur_a_near_prediction():
    data = {"x": [0.1, 0.2, 0.4, 0.7, 0.8, 1.3, 1e10], "y": [1, 2, 2, 4, 5, 7, 2e10]}
    intercept, slope = exact_coefficients([[Fraction(1)] * 7, decimals(data["x"])], decimals(data["y"]))
    answer = ask("/predict", data=data, formula="y ~ x", new_data={"x": [0.4]})
    assert_close(answer["predictions"]["estimate"], [intercept + 0.4 * slope], rtol=1e-13)


@pytest.mark.parametrize(("reduced", "reason"), [("start", "Too few digits"), ("I(start > 1e12 + 5)", "not nested")])
def test_rounding_is_not_taken_for_a_model_that_is_not_nested(reduced, reason):
    request = {"data": timings(8, 1e12, 40)[0], "formula": "y ~ poly(start, 3)"}
    assert reason in refusal("/glh", **request, hypotheses=[{"reduced_formula": f"y ~ {reduced}"}])["detail"]
