"""Ranks and digits of fits that stay in doubles with a covariate far from zero, against the same data near zero."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.exact import ExactFit
from tests.support import ask, assert_close, column

EPOCH = 1_700_000_000
seeds = st.integers(0, 2**32 - 1)


def trial(seed, origin, spread):
    random, arm = np.random.default_rng(seed), np.arange(120) % 3
    steps, z = random.integers(0, spread + 1, 120), np.round(random.normal(size=120), 2)
    y = np.round(10 + arm / 2 + 8 * (steps / spread - 0.5) ** 2 + random.normal(size=120), 2)
    return {"a": np.array(list("pqr"))[arm], "x": origin + steps, "z": z, "y": y}


def summarized(data, formula):
    """Summaries are never redone in extended precision."""
    summary = ask("/summarize", data=data, formula=formula, factors={"a": {"levels": list("pqr")}})
    return {"summaries": [summary["summary"]]}


def assert_scheffe(rows, rank):
    wanted = [stats.f.sf(row["statistic"] ** 2 / rank, rank, row["df"]) for row in rows]
    assert_close(column(rows, "p_value"), wanted)


CURVED = "y ~ a * (x + I(x^2))"


@settings(max_examples=15)
@given(seeds, st.sampled_from([(2020, 4, CURVED), (19_000, 28, CURVED), (EPOCH, 600, "y ~ a * x")]))
def test_the_pairs_of_three_means_have_rank_two(seed, case):
    origin, spread, formula = case
    source = summarized(trial(seed, origin, spread), formula)
    assert_scheffe(ask("/means", **source, of=["a"], compare="pairwise", adjust="scheffe")["comparisons"], 2)


@settings(max_examples=15)
@given(seeds, st.sampled_from([(2020, 4), (19_000, 28), (EPOCH, 2_600_000)]))
def test_a_parabola_has_no_higher_trend(seed, case):
    origin, spread = case
    at = {"x": [origin + spread * step // 4 for step in range(5)]}
    answer = ask("/means", **summarized(trial(seed, *case), CURVED), of=["x"], at=at, compare="trend")
    assert [p_value is None for p_value in column(answer["comparisons"], "p_value")] == [False, False, True, True]
    assert answer["tests"][0]["df"] == 2


@settings(max_examples=10)
@given(seeds)
def test_means_in_a_threefold_product_keep_their_df_and_digits(seed):
    def means(origin):
        source = summarized(trial(seed, origin, 900), "y ~ a * x * z")
        return ask("/means", **source, of=["a", "x"], at={"x": [origin + 100, origin + 400, origin + 700]})

    far, near = means(EPOCH), means(0)
    assert far["tests"][0]["df"] == 5
    for table, name in (("tests", "statistic"), ("means", "estimate"), ("means", "std_error")):
        assert_close(column(far[table], name), column(near[table], name), rtol=1e-7)


def test_so_do_the_predictions_of_a_generalized_model(monkeypatch):
    monkeypatch.setattr("service.numerics.models.least_squares._BUDGETS", ())

    def predictions(origin):
        new_data = {"a": list("pqr"), "x": [origin + 100] * 3, "z": [0.3, -1.1, 0.7]}
        request = {"data": trial(1, origin, 900), "formula": "y ~ a * x * z", "family": "gamma", "link": "log"}
        return ask("/predict", **request, new_data=new_data)["predictions"]["estimate"]

    assert_close(predictions(EPOCH), predictions(0), rtol=1e-7)


@pytest.mark.parametrize("apart", [True, False])
def test_scheffe_counts_rows_that_share_a_column_in_small_units(apart):
    x, z, w, y = np.round(np.random.default_rng(2).uniform(1, 9, (4, 40)), 2)
    data, rows = {"x": x * 1e-12, "z": z, "w": w, "y": y}, [[0, 1, -1, 0], [0, 1, 0, -1]]
    hypotheses = [{"matrix": [row]} for row in rows] if apart else [{"matrix": rows}]
    first = ask("/glh", data=data, formula="y ~ x + z + w", hypotheses=hypotheses, adjust="scheffe")["tests"][0]
    wanted = stats.f.sf(ExactFit([data["x"], z, w], y).f(rows[:1], [0]) / 2, 2, 36)
    assert_close((first if apart else first["estimates"][0])["p_value"], wanted)


def test_a_term_far_from_zero_keeps_its_row_and_its_side():
    request = {"formula": "y ~ a + x", "hypotheses": [{"terms": ["x"]}], "alternative": "greater"}
    far, near = (ask("/glh", data=trial(1, origin, 2000), **request)["tests"][0] for origin in (1000 * EPOCH, 0))
    assert column(far["estimates"], "label") == ["x"]
    assert_close(far["p_value"], near["p_value"])
