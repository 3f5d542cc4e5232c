"""The likelihood at the answer, against the best of a grid over the dense covariance matrix."""

import itertools

import numpy as np
import pytest

from tests.support import ask, assert_close, warning_codes


def deviance(covariance, design, y):
    """REML, at the best scale."""
    factor = np.linalg.cholesky(covariance)
    diagonal = np.abs(np.diag(np.linalg.qr(np.linalg.solve(factor, np.column_stack([design, y])), mode="r")))
    df = len(y) - design.shape[1]
    logs = np.log(np.diag(factor)).sum() + np.log(diagonal[:-1]).sum()
    return 2 * logs + df * (1 + np.log(2 * np.pi * diagonal[-1] ** 2 / df))


def two_slopes(seed, groups):
    """x has the slope 1 within groups, and another between them."""
    random = np.random.default_rng(seed)
    g = np.repeat(np.arange(groups), 2)
    level = 5 * random.normal(size=groups)[g]
    x = level + random.normal(size=len(g))
    y = x + random.uniform(-3, 3) * level + random.normal(size=groups)[g] + random.normal(size=len(g))
    return {"y": y, "x": x, "g": g, "h": np.arange(len(g)) % 3}


@pytest.mark.parametrize("groups", [8, 30])
def test_the_higher_of_two_peaks_is_found(groups):
    with_two = 0
    for seed in range(200):
        data = two_slopes(seed, groups)
        same, design = data["g"][:, None] == data["g"], np.vander(data["x"], 2)
        ratios = np.geomspace(1e-3, 1e4, 60)
        profile = np.array([deviance(np.eye(len(same)) + ratio * same, design, data["y"]) for ratio in ratios])
        if (np.diff(np.sign(np.diff(profile))) < 0).any():
            with_two += 1
            answer = ask("/fit", data=data, formula="y ~ x + (1 | g)")
            assert -2 * answer["summary"]["log_likelihood"] <= profile.min() + 1e-6
    assert with_two >= 5


@pytest.mark.parametrize("seed", range(12))
def test_the_higher_peak_is_found_beside_a_second_term(seed):
    data = two_slopes(seed, 10)
    first, second = (data[name][:, None] == data[name] for name in "gh")
    ratios = itertools.product(np.geomspace(1e-3, 1e4, 30), [0, 0.1, 1, 10])
    least = min(deviance(np.eye(20) + a * first + b * second, np.vander(data["x"], 2), data["y"]) for a, b in ratios)
    answer = ask("/fit", data=data, formula="y ~ x + (1 | g) + (1 | h)")
    assert -2 * answer["summary"]["log_likelihood"] <= least + 1e-6


SUBJECTS = {
    "s": np.repeat([1, 2, 3, 4], 3),
    "arm": list("AAAAAABBBBBB"),
    "visit": [1, 2, 3] * 4,
    "y": [1, 2.2, 3, 2.1, 2.9, 4.2, 4, 5.3, 6.1, 5.2, 6, 7.1],
}


@pytest.mark.parametrize(
    ("terms", "hidden"),
    [("0 + arm:factor(visit)", True), ("factor(visit) / arm", True), ("arm * factor(visit)", False)],
)
def test_a_contrast_of_subjects_within_an_interaction_has_its_df_pointed_out(terms, hidden):
    request = {"formula": f"y ~ {terms} + (1 | s)", "df_method": "between_within", "compare": "pairwise"}
    answer = ask("/means", data=SUBJECTS, of=["arm"], **request)
    assert ("excess_df" in warning_codes(answer)) == hidden == (answer["comparisons"][0]["df"] > 2)


def test_a_held_out_row_adds_no_time():
    longer = {name: [*values, values[0]] for name, values in SUBJECTS.items()} | {"visit": [*SUBJECTS["visit"], 1.5]}
    request = {"formula": "y ~ arm", "repeated": {"subject": "s", "time": "visit", "structure": "ar1"}}
    held, absent = ask("/fit", data=longer, exclude_rows=[13], **request), ask("/fit", data=SUBJECTS, **request)
    assert_close(held["summary"]["log_likelihood"], absent["summary"]["log_likelihood"])
