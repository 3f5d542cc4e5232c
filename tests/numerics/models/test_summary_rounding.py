"""A summary can't go back to its rows, so it must carry what is known of their rounding."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.exact import decimals, exact_coefficients
from tests.numerics.models.test_cancellation import DURATION, assert_claimed_digits, timings
from tests.numerics.models.test_summaries import summary, take
from tests.support import ask, assert_close, column, refusal, warning_codes


def halves(data, **model):
    return [summary(take(data, slice(first, None, 2)), **model) for first in (0, 1)]


@given(
    st.integers(0, 2**32 - 1),
    st.sampled_from([0, 2000, 1.7e9, 1e12]),
    st.sampled_from(["I(end - start)", "abs(end - start)", "duration"]),
    st.booleans(),
    st.sampled_from(["1", "1000000000"]),
)
def test_a_difference_keeps_the_digits_that_are_claimed(seed, origin, term, is_response, frequency):
    data, wait = timings(seed, origin, 40)
    x, y = (data["y"], wait) if is_response else (wait, data["y"])
    formula = f"{term} ~ y" if is_response else f"y ~ {term}"
    merged = ask("/summarize", summaries=halves(data, formula=formula, derive=DURATION, frequency=frequency))
    answer = ask("/fit", summaries=[merged["summary"]])
    assert_claimed_digits(answer, exact_coefficients([decimals(np.ones(40)), decimals(x)], decimals(y)))
    assert answer["meta"]["reliable_digits"] >= 12 - np.log10(origin + 100)


@pytest.mark.parametrize("levels", [["a", "b"], ["none", "a", "b"]])
def test_rounding_does_not_pass_for_a_column(levels):
    data, _ = timings(1, 1.7e9, 60)
    data["g"] = np.resize(["a", "a", "b", "b"], 60)
    formula = "y ~ g * (I(start - 1.7e9) + I(start / 50 - 3.4e7))"
    answer = ask("/fit", summaries=halves(data, formula=formula, factors={"g": {"levels": levels}}))
    assert column(answer["coefficients"], "aliased") == [False, False, False, True, False, True]
    assert_close(answer["summary"]["sse"], ask("/fit", data=data, formula="y ~ g * start")["summary"]["sse"], 1e-6)


def test_a_rounded_total_is_aliased_in_its_products():
    a, b, z, y = np.random.default_rng(2).normal(size=(4, 80))
    data = {"a": a, "b": b, "total": np.round(a + b, 11), "z": z, "y": y}
    answer = ask("/fit", summaries=halves(data, formula="y ~ (a + b + total) * z"))
    assert [row["name"] for row in answer["coefficients"] if row["aliased"]] == ["total", "total:z"]


def test_a_part_of_small_differences_does_not_blur_the_others():
    data, wait = timings(3, 1.7e9, 60)
    wait[::2] = np.round(wait[::2] * 1e-5, 6)
    data["end"] = np.round(data["start"] + wait, 6)
    answer = ask("/fit", summaries=halves(data, formula="y ~ I(end - start)"))
    assert_claimed_digits(answer, exact_coefficients([decimals(np.ones(60)), decimals(wait)], decimals(data["y"])))
    assert answer["meta"]["reliable_digits"] >= 6


@pytest.mark.parametrize(("position", "magnification"), [(0, 100), (1, 0.5), (1, 1e300)])
def test_an_impossible_magnification_is_refused(position, magnification):
    document = summary(timings(4, 1.7e9, 20)[0], formula="y ~ I(end - start)")
    del document["checksum"]
    document["columns"][position]["magnification"] = magnification
    assert refusal("/fit", summaries=[document])["option"].startswith("summaries[0].columns")


@pytest.mark.parametrize(("heavy", "warned"), [(1e6, set()), (1e40, {"few_digits"})])
def test_weights_far_apart(heavy, warned):
    data = timings(5, 0, 40)[0] | {"w": np.resize([1, heavy], 40)}
    assert warning_codes(ask("/summarize", data=data, formula="y ~ start", weights="w")) == warned
