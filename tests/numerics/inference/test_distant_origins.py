"""Ranks, df and digits where a covariate is far from zero, against the same data near zero."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.exact import ExactFit
from tests.support import ask, assert_close, column, warning_codes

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


@pytest.mark.parametrize("seconds", [1, 10, 600])
def test_a_small_true_difference_is_kept_or_called_doubtful(seconds):
    def compared(origin):
        source = summarized(trial(1, origin, 3600), "y ~ a + x + I(x^2)")
        return ask("/means", **source, of=["x"], at={"x": [origin + 900, origin + 900 + seconds]}, compare="pairwise")

    far, near = compared(EPOCH), compared(0)
    if seconds == 1:
        assert any("may be a true one" in warning["message"] for warning in far["warnings"])
    else:
        assert_close(far["comparisons"][0]["estimate"], near["comparisons"][0]["estimate"], rtol=0.1)


def powers(values, degree):
    return [[float(value) ** power for power in range(degree + 1)] for value in values]


@pytest.mark.parametrize(
    ("origin", "spread", "held", "degree"),
    [(2015, 8, [1, 2, 3, 4, 5], 3), (EPOCH, 86_400, [0, 30_000, 60_000], 2), (2010, 12, [2.5, 10.5], 1)],
)
def test_scheffe_counts_separate_rows_far_from_zero(origin, spread, held, degree):
    hypotheses = [{"matrix": [row], "rhs": [10.5]} for row in powers(np.add(origin, held), degree)]
    request = {"data": trial(1, origin, spread), "formula": f"y ~ poly(x, {degree}, raw = TRUE)"}
    answer = ask("/glh", **request, hypotheses=hypotheses, adjust="scheffe")
    assert_scheffe([test["estimates"][0] for test in answer["tests"]], degree + 1)
    assert not answer["warnings"]


def test_whole_weights_are_exact_in_a_joint_test():
    data, stated = trial(1, 2015, 8), {"matrix": powers(range(2016, 2020), 3), "rhs": [10, 11, 10, 12]}
    (test,) = ask("/glh", data=data, formula="y ~ poly(x, 3, raw = TRUE)", hypotheses=[stated])["tests"]
    assert test["df"] == 4
    assert_close(test["statistic"], ExactFit([data["x"] ** k for k in (1, 2, 3)], data["y"]).f(**stated), rtol=1e-12)


def test_two_clusters_allow_scheffe_a_rank_of_one():
    data = {"a": list("AABBCCAABBCCD"), "c": list("uuuuuuvvvvvvv"), "y": [1, 2, 4, 3, 7, 5, 2, 4, 3, 9, 6, 8, 5]}
    answer = ask("/means", data=data, formula="y ~ a + c", cluster="c", of=["a"], compare="pairwise", adjust="scheffe")
    assert_scheffe(answer["comparisons"][:1], 1)


def test_a_raw_polynomial_of_degree_one_in_extended_precision():
    data = trial(1, 10**12, 900)
    raw, plain = (ask("/fit", data=data, formula=f"y ~ {term}") for term in ("poly(x, 1, raw = TRUE)", "x"))
    assert raw["meta"]["precision"] == "extended"
    assert column(raw["coefficients"], "estimate") == column(plain["coefficients"], "estimate")


def visits(origin, step=1):
    random, subject, visit = np.random.default_rng(1), np.repeat(np.arange(12), 5), np.tile(np.arange(5), 12)
    own = random.normal(size=(3, 12))[:, subject] * [[2], [1], [0.5]]
    y = np.round((own * (visit - 2) ** np.arange(3)[:, None]).sum(axis=0) + random.normal(size=60), 2)
    return {"id": subject, "g": np.array(["a", "b"])[subject % 2], "t": origin + step * visit, "y": y, "b": y > 0.5}


@pytest.mark.parametrize("method", ["between_within", "containment"])
@pytest.mark.parametrize(("powers", "start"), [("t + I(t^2)", 20_000), ("t + I(t^2) + I(t^3)", 2020)])
@pytest.mark.parametrize("kind", ["I", "II", "III"])
def test_counted_df_do_not_depend_on_the_origin_of_time(method, powers, start, kind):
    request = {"formula": f"y ~ g * ({powers}) + (1 | id)", "type": kind, "df_method": method}
    far, near = (ask("/anova", data=visits(origin), **request)["table"] for origin in (start, 0))
    assert column(far, "df_denominator") == column(near, "df_denominator")


DERIVED = [{"name": "t2", "expression": "t^2"}, {"name": "t3", "expression": "t^3"}]


@pytest.mark.parametrize(
    ("path", "times", "options", "code"),
    [
        ("/glh", (20_000, 1), {"formula": "y ~ t + t2 + t3", "hypotheses": [{"reduced_formula": "y ~ t"}]}, "aliased"),
        (
            "/describe",
            (EPOCH, 60),
            {"columns": ["y", "id"], "partial": ["t", "t2"], "include": ["correlation"]},
            "aliased",
        ),
        ("/fit", (EPOCH, 60), {"formula": "b ~ t + t2", "family": "binomial"}, "few_digits"),
        ("/predict", (EPOCH, 60), {"formula": "y ~ t + (t + I(t^2) | id)", "new_data": {"t": [EPOCH]}}, "few_digits"),
    ],
)
def test_what_a_distant_origin_spoils_is_flagged(path, times, options, code):
    assert code in warning_codes(ask(path, data=visits(*times), derive=DERIVED, **options))
    assert code not in warning_codes(ask(path, data=visits(0), derive=DERIVED, **options))


def test_three_close_whole_numbers_show_a_parabola():
    request = {"data": trial(1, 0, 86_400_000), "formula": "y ~ x + I(x^2)"}
    (test,) = ask("/means", **request, of=["x"], at={"x": [43_200_000, 43_200_001, 43_200_002]})["tests"]
    assert test["df"] == 2
    assert_close(test["statistic"], ask("/fit", **request)["summary"]["statistic"], rtol=1e-6)
