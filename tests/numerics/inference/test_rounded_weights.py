"""Weights that should cancel, and don't quite, must not add a degree of freedom in silence."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import ask, assert_close, column, refusal, warning_codes

TIMES = np.array([0, 1, 2, 3, 4, 0, 2, 3, 1, 4, 0, 3])
Y = np.array([10.1, 12.4, 13.8, 16.3, 17.7, 10.2, 14.4, 15.8, 12.1, 17.9, 9.8, 16.2])
CELLS = np.array([[1.0, 0, 0], [1, 1, 0], [1, 0, 1]])
MEANS = ["(Intercept)", "((Intercept) + a[B])", "((Intercept) + a[C])"]


def model(origin=2018.0, unit=1.0):
    return {"data": {"a": list("ABC") * 4, "t": (TIMES + origin) * unit, "y": Y}, "formula": "y ~ a + t"}


def groups_f():
    """By brute force."""
    small, full = (np.linalg.lstsq(np.c_[np.tile(CELLS, (4, 1))[:, :k], TIMES], Y)[1][0] for k in (1, 3))
    return (small - full) / 2 / (full / 8)


def deviations(shares):
    return CELLS - sum(share * cell for share, cell in zip(shares, CELLS, strict=True))


def equations(shares, at=""):
    average = " + ".join(f"{share} * ({mean}{at})" for share, mean in zip(shares, MEANS, strict=True))
    return [f"{mean}{at} = {average}" for mean in MEANS]


@given(st.tuples(*[st.integers(1, 30)] * 3), st.sampled_from([0, 2018, 1.7e12]), st.sampled_from([1e-9, 1, 1e3]))
def test_each_mean_against_their_average(counts, origin, unit):
    shares = [count / sum(counts) for count in counts]
    stated = [
        {"matrix": np.c_[deviations(shares), np.zeros(3)]},
        {"equations": equations(shares)},
        {"equations": equations(shares, f" + {origin * unit} * t")},
    ]
    answer = ask("/glh", **model(origin, unit), hypotheses=stated)
    assert column(answer["tests"], "df") == [2, 2, 2]
    assert_close(column(answer["tests"], "statistic"), [groups_f()] * 3, rtol=1e-3 if unit < 1 else 1e-9)


@pytest.mark.parametrize("places", [2, 3, 5, 8, 12])
def test_rounded_thirds_are_pointed_out(places):
    answer = ask("/glh", **model(), hypotheses=[{"equations": equations([round(1 / 3, places)] * 3)}])
    assert answer["tests"][0]["df"] == 3 and warning_codes(answer) == {"nearly_redundant_rows"}


def test_a_tiny_weight_in_small_units_is_meant():
    answer = ask("/glh", **model(0, 1e-20), hypotheses=[{"matrix": [[1, 0, 0, 0], [1, 0, 0, 3e-20]]}])
    assert answer["tests"][0]["df"] == 2 and not answer["warnings"]


def test_residue_does_not_hide_a_contradiction():
    first, second, third = equations([0.7, 0.2, 0.1])
    assert "Row 3" in refusal("/glh", **model(), hypotheses=[{"equations": [first, second, f"{third} + 5"]}])["detail"]


def test_rows_that_differ_only_by_rounding_in_an_aliased_column_can_contradict():
    request = {"data": {"x": TIMES, "z": TIMES / 3, "y": Y}, "formula": "y ~ x + z"}
    stated = {"matrix": [[0, 1, 1 / 3], [0, 1, 0.333333332]], "rhs": [1, 2]}
    assert "Row 2 of hypotheses[0] contradicts" in refusal("/glh", **request, hypotheses=[stated])["detail"]


def test_a_contrast_with_residue_keeps_its_ratio():
    stated = {"matrix": [[*deviations([0.7, 0.2, 0.1])[1], 0]]}
    (row,) = ask("/glh", **model(), family="quasipoisson", hypotheses=[stated])["tests"][0]["estimates"]
    assert_close(row["ratio"], np.exp(row["estimate"]))


def test_power_of_each_mean_against_their_average():
    plan = {"test": "glh", "essence": CELLS, "coefficients": [100, 1, 2], "sd": 2, "group_sizes": [5, 5, 5]}
    answer = ask("/power", **plan, matrix=deviations([0.7, 0.2, 0.1]))
    assert_close(answer["results"][0]["noncentrality"], 5 * (1 + 0 + 1) / 4)
    assert warning_codes(ask("/power", **plan, matrix=deviations([0.333] * 3))) == {"nearly_redundant_rows"}


@pytest.mark.parametrize("groups", [3, 6, 7, 8, 9, 11, 12])
def test_power_for_equal_shares_rounded_to_two_places(groups):
    plan = {"test": "glh", "essence": np.eye(groups), "coefficients": np.arange(groups), "sd": 2}
    plan["group_sizes"] = [5] * groups
    rows = np.round(np.eye(groups) - 1 / groups, 2)
    assert warning_codes(ask("/power", **plan, matrix=rows)) == {"nearly_redundant_rows"}
    assert not ask("/power", **plan, matrix=rows[1:])["warnings"]


@pytest.mark.parametrize(
    "matrix", [[[1, 0.12, 0, 0], [1, 0.13, 0, 0]], [[1, 0, 0, 0], [0, 1, 0.33, 0.01], [0, 1, 0.33, 0.04]]]
)
def test_other_weights_of_two_places_are_meant(matrix):
    assert not ask("/glh", **model(), hypotheses=[{"matrix": matrix}])["warnings"]
