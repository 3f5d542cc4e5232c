from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.examples import CEMENT
from tests.selection_oracle import labelled, problems, simulate
from tests.support import ask, assert_close, column, post, reference, refusal, warning_codes

R = reference("selection")
TRIAL = {"data": R["trial"], "formula": "y ~ x + z + arm + sex + dose", "include": ["predictions"]}
Y, W = np.array(R["trial"]["y"]), np.array(R["trial"]["w"])


def test_leave_one_out_repeats_the_search_as_r_does():
    options = {"criterion": "aic", "start": "full", "weights": "w", "validation": {"method": "leave_one_out"}}
    validation = ask("/select", **TRIAL, **options)["validation"]
    predicted = R["leave_one_out"]["predicted"]
    assert_close(validation["predictions"]["predicted"], predicted)
    assert {row["term"]: row["count"] for row in validation["chosen"] if row["count"]} == R["leave_one_out"]["chosen"]
    press = W @ (Y - predicted) ** 2
    assert_close(validation["mse"], press / 72)
    assert_close(validation["r_squared"], 1 - press / (W @ (Y - np.average(Y, weights=W)) ** 2))


@settings(max_examples=settings().max_examples // 3)
@given(problems(rows=(36, 45), most_terms=6), st.sampled_from(["stepwise", "best_subsets"]))
def test_each_fold_equals_a_search_without_it(problem, method):
    request = problem.request | {"method": method}
    validation = ask("/select", **request, validation={"method": "k_fold", "folds": 3}, include=["predictions"])[
        "validation"
    ]
    folds, predicted = (np.array(validation["predictions"][name], dtype=float) for name in ("fold", "predicted"))
    counts = Counter()
    for fold in (1, 2, 3):
        held = folds == fold
        terms = labelled(ask("/select", **request, exclude_rows=np.flatnonzero(held) + 1)["selected"])
        counts.update(terms)
        matrix, root = problem.matrix(terms), np.sqrt(problem.data["w"]) * ~held
        inverse = np.linalg.pinv(matrix * root[:, None], rcond=1e-11)
        estimable = np.isclose(matrix @ inverse @ (matrix * root[:, None]), matrix).all(axis=1)
        wanted = np.where(estimable, matrix @ inverse @ (problem.data["y"] * root), np.nan)
        assert_close(predicted[held], wanted[held], atol=1e-7)
    assert Counter({labelled([row["term"]]).pop(): row["count"] for row in validation["chosen"]}) == counts


def test_a_stratified_split_and_its_shrinkage():
    options = {"method": "split", "training_fraction": 0.6, "stratify": "arm", "seed": 7}
    validation = ask("/select", **TRIAL, validation=options)["validation"]
    rows = np.array(validation["predictions"]["row"])
    arms = np.array(R["trial"]["arm"])
    assert all(abs((arms[rows - 1] == arm).sum() - 0.4 * (arms == arm).sum()) < 1 for arm in "ABC")
    assert (validation["n_training"], validation["n_predicted"]) == (43, 29)
    training = ask("/select", **TRIAL | {"include": []}, exclude_rows=rows)
    assert [row["term"] for row in validation["chosen"] if row["count"]] == training["selected"]
    before = training["fit"]["summary"]["r_squared"]
    after = np.corrcoef(Y[rows - 1], validation["predictions"]["predicted"])[0, 1] ** 2
    names = ("r_squared_training", "squared_correlation", "shrinkage", "relative_shrinkage")
    assert_close([validation[name] for name in names], [before, after, before - after, 1 - after / before])


def test_the_seed_settles_the_folds():
    first, again, other = (
        post("/select", **TRIAL, validation={"method": "k_fold", "seed": seed}) for seed in (1, 1, 2)
    )
    assert first.data == again.data
    folds = first.json["validation"]["predictions"]["fold"]
    assert folds != other.json["validation"]["predictions"]["fold"]
    assert sorted(Counter(folds).values()) == [7] * 8 + [8] * 2


def test_ridge_finds_its_penalty_in_each_fold():
    request = {"data": CEMENT, "formula": "y ~ .", "method": "ridge"}
    answer = ask("/select", **request, validation={"method": "leave_one_out"}, include=["predictions"])
    for row in (1, 8):
        coefficients = column(ask("/select", **request, exclude_rows=[row])["ridge"]["coefficients"], "estimate")
        values = [1, *(CEMENT[f"x{i}"][row - 1] for i in range(1, 5))]
        assert_close(answer["validation"]["predictions"]["predicted"][row - 1], np.dot(coefficients, values), rtol=1e-7)


@pytest.mark.parametrize("method", ["stepwise", "ridge"])
@pytest.mark.parametrize("level", ["a", "z"])
def test_a_level_that_the_training_rows_lack_is_not_predicted(method, level):
    data = CEMENT | {"g": [level] + ["p", "q"] * 6}
    options = {"method": method, "force": ["g"] * (method == "stepwise"), "validation": {"method": "leave_one_out"}}
    answer = ask("/select", data=data, formula="y ~ x1 + x2 + g", include=["predictions"], **options)
    assert [value is None for value in answer["validation"]["predictions"]["predicted"]] == [True] + [False] * 12
    assert (answer["validation"]["n_predicted"], answer["validation"]["n_unpredicted"]) == (12, 1)
    assert "unpredicted_rows" in warning_codes(answer)


def test_a_split_that_chooses_nothing_has_no_correlation():
    answer = ask("/select", data=simulate(1, 30), formula="w ~ x + z", p_enter=1e-9, validation={"method": "split"})
    assert (answer["validation"]["shrinkage"], answer["validation"]["r_squared_training"]) == (None, 0)
    assert "no_correlation" in warning_codes(answer)


def test_a_fold_that_cannot_be_searched_is_named():
    options = {"method": "backward", "validation": {"method": "split", "training_fraction": 0.3}}
    assert "fold 1" in refusal("/select", data=CEMENT, formula="y ~ .", **options)["detail"]


@pytest.mark.parametrize("alone", "AMZ")
@pytest.mark.parametrize("origin", [0, 1e9])
@pytest.mark.parametrize("method", ["stepwise", "best_subsets"])
def test_an_absent_level_is_not_predicted_without_an_intercept_either(alone, origin, method):
    x = np.array([1, 4, 2, 8, 5, 7, 3, 9, 6])
    y = 5 * x + [10.1, 9.8, 10.4, 9.9, 12.2, 11.7, 12.1, 12.4, 15.0]
    data = {"g": [*"BBBBPPPP", alone], "x": origin + x, "y": y}
    request = {"force": ["g"], "validation": {"method": "leave_one_out"}, "include": ["predictions"]}
    answer = ask("/select", data=data, formula="y ~ 0 + g + x", method=method, **request)
    matrix = np.column_stack([np.repeat(np.eye(2), 4, axis=0), x[:8]])
    wanted = [matrix[i] @ np.linalg.lstsq(np.delete(matrix, i, 0), np.delete(y[:8], i))[0] for i in range(8)]
    assert_close(answer["validation"]["predictions"]["predicted"], [*wanted, np.nan], rtol=1e-6)
    assert "unpredicted_rows" in warning_codes(answer)


def test_ridge_without_an_intercept_column_does_not_predict_an_absent_level():
    data = CEMENT | {"g": ["z"] + ["p", "q"] * 6}
    options = {"method": "ridge", "validation": {"method": "leave_one_out"}, "include": ["predictions"]}
    answer = ask("/select", data=data, formula="y ~ 0 + g + x1 + x2", **options)
    assert [value is None for value in answer["validation"]["predictions"]["predicted"]] == [True] + [False] * 12
