import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.numerics.inference.additive_pairs import AdditivePairs
from service.numerics.inference.multiplicity import adjust_family
from service.numerics.inference.multivariate_t import largest_t
from service.numerics.notices import collect
from tests.support import assert_close, reference


def differences(covariance):
    means = np.linalg.cholesky(covariance)
    first, second = np.triu_indices(len(means), 1)
    return means[second] - means[first]


@pytest.mark.parametrize("case", reference("one_sided_range")["cases"], ids=lambda case: case["name"])
def test_against_mvtnorm(case):
    family = largest_t(differences(case["covariance"]), sides=1, groups=len(case["covariance"]))
    found = family.p_values(np.array([case["t"]]), case["df"])
    assert_close(found, [case["p"]], rtol=0, atol=max(1e-5, 1.5 * case["error"]))
    assert family.error < 1e-5


@pytest.mark.parametrize("groups", [3, 4, 7, 12])
def test_equal_means_fall_in_order_once_in_as_many_times_as_there_are_orders(groups):
    pairs = AdditivePairs.nearest(np.ones(groups * (groups - 1) // 2), groups)
    assert pairs.tail(0.0) == pytest.approx(1 - 1 / math.factorial(groups), abs=2e-7)


@pytest.mark.parametrize("groups", [3, 10])
def test_equal_groups_on_two_sides_against_r_s_studentized_range(groups):
    ranges = reference("multivariate_t")["ranges"]
    family = largest_t(differences(np.eye(groups)), sides=2, groups=groups)
    for t, count, df, p_value in zip(*(ranges[name] for name in ("t", "groups", "df", "p")), strict=True):
        if count == groups:
            assert_close(family.p_values(np.array([t]), df), [p_value], rtol=0, atol=2e-6)


@settings(max_examples=10)
@given(st.lists(st.floats(0.1, 1), min_size=3, max_size=8), st.floats(0, 3), st.sampled_from([1, 2]))
def test_the_exact_tail_agrees_with_a_simulation(spreads, w, sides):
    spreads = np.array(spreads)
    pairs = AdditivePairs(spreads, 0.9 * spreads, 0.5 * spreads[::-1] if sides == 1 else 0.9 * spreads, sides)
    statistics = pairs.roots() @ np.random.default_rng(0).normal(size=(len(spreads), 200_000))
    largest = (statistics if sides == 1 else np.abs(statistics)).max(axis=0)
    assert pairs.tail(w) == pytest.approx(np.mean(largest > w), abs=0.005)


def test_means_in_a_plane_against_an_integral_over_its_directions():
    """As the cells of an additive model are. With two dimensions and 2 df, the tail along a direction is elementary."""
    means = np.array([[0, 0], [1, 0], [0, 2], [1, 2], [3, 1.0]])
    first, second = np.triu_indices(5, 1)
    roots, t = means[second] - means[first], np.array([0.2, 1.0, 4.0])
    angles = np.linspace(0, 2 * np.pi, 200_000, endpoint=False)
    largest = ((roots / np.hypot(*roots.T)[:, None]) @ [np.cos(angles), np.sin(angles)]).max(axis=0).clip(0)
    wanted = np.mean(largest**2 / (largest**2 + t[:, None] ** 2 / 2), axis=1)
    assert_close(largest_t(roots, sides=1, groups=5).p_values(t, 2), wanted, rtol=0, atol=1e-5)


def test_ten_unequal_groups_reach_the_accuracy_and_the_limits_agree_with_the_p_values():
    roots = differences(np.diag(1 / np.array([20, 14, 22, 16, 17, 25, 12, 19, 30, 21])))
    arguments = (np.full(45, 186.0), roots, 0.95, "greater", 10)
    with collect() as notices:
        _, multipliers = adjust_family("tukey", np.linspace(-1, 5, 45), *arguments)
        p_values, _ = adjust_family("tukey", multipliers, *arguments)
    assert not notices.warnings
    assert_close(p_values, np.full(45, 0.05), rtol=0, atol=1e-5)
