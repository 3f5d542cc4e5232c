import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from service.numerics.inference import multivariate_t, spherical
from service.numerics.inference.distributions import t_p_values
from service.numerics.inference.largest_t import one_factor, studentized_range
from service.numerics.inference.multiplicity import adjust_family
from service.numerics.inference.spherical import Spherical
from service.numerics.notices import collect
from tests.support import assert_close, reference

R = reference("multivariate_t")


def root_of(correlation):
    variances, axes = np.linalg.eigh(correlation)
    return axes[:, variances > 1e-12] * np.sqrt(variances[variances > 1e-12])


def case_named(name):
    return next(case for case in R["cases"] if case["name"] == name)


def test_the_studentized_range_against_r():
    for t, groups, df, p_value in zip(*(R["ranges"][name] for name in ("t", "groups", "df", "p")), strict=True):
        family = studentized_range(groups, groups * (groups - 1) // 2)
        assert_close(family.p_values(np.array([t]), df), [p_value], rtol=0, atol=1e-6)
        assert_close(family.p_values(np.array([family.critical(0.05, df)]), df), [0.05])


@pytest.mark.parametrize("case", R["cases"], ids=lambda case: case["name"])
def test_the_largest_t_against_mvtnorm(case):
    family = multivariate_t.largest_t(root_of(case["correlation"]), case["sides"])
    assert case["error"] < 1e-5
    assert_close(family.p_values(np.array([case["t"]]), case["df"]), [case["p"]], rtol=0, atol=1e-5)


@pytest.mark.parametrize("name", ["product", "four with covariates", "four with covariates, one side"])
def test_the_critical_value_inverts_mvtnorm(name):
    case = case_named(name)
    family = multivariate_t.largest_t(root_of(case["correlation"]), case["sides"])
    assert_close(family.critical(case["p"], case["df"]), case["t"], rtol=5e-5)


@given(st.floats(-10, 1e4), st.sampled_from([1, 2.5, 30, 1e6, np.inf]), st.integers(2, 30))
def test_independent_statistics_with_known_variance_are_sidak_s_and_others_lie_below(t, df, size):
    single = t_p_values(t, df, "greater")
    sidak = -np.expm1(size * np.log1p(-min(single, 1 - 1e-16)))
    (found,) = one_factor(np.zeros(size), sides=1).p_values(np.array([t]), df)
    assert single <= found <= sidak * (1 + 1e-7)
    assert not np.isinf(df) or found == pytest.approx(sidak, rel=1e-7)


@pytest.mark.parametrize("method", ["tukey", "dunnett"])
@pytest.mark.parametrize("df", [2, 40, np.inf])
def test_tiny_p_values_lie_between_unadjusted_and_bonferroni(method, df):
    statistics, roots = np.array([150.0, 30, 1e4, 1e200]), root_of(case_named("four with covariates")["correlation"])
    arguments = (method, statistics, np.full(4, df), roots, 0.95, "two_sided", 3)
    p_values, single = adjust_family(*arguments)[0], t_p_values(statistics, df)
    assert ((single <= p_values) & (p_values <= 4 * single)).all()
    assert (p_values > single)[single > 0].all()


@pytest.mark.parametrize("sides", [1, 2])
def test_statistics_that_are_nearly_alike_against_a_fine_sum_over_their_factor(sides):
    loading, t, factor = 0.999, np.array([0.003, 0.007, 0.03, 0.09, 1.0]), np.arange(-9, 9, 1e-3)[:, None]
    below, above = (special.ndtr((side * t - loading * factor) / np.sqrt(1 - loading**2)) for side in (1, -1))
    inside = stats.norm.pdf(factor.T) @ (below - above * (sides == 2)) ** 5 * 1e-3
    assert_close(one_factor(np.full(5, loading), sides).p_values(t, np.inf), 1 - inside[0], rtol=0, atol=1e-8)


def test_sampling_in_the_far_tail_keeps_relative_accuracy():
    loadings = np.array([0.5, 0.7, 0.8, 0.9])
    correlation = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    sampled = multivariate_t.MultivariateT(correlation, loadings / 2, 2, Spherical(root_of(correlation), 2))
    t = np.array([7.0, 25.0])
    assert_close(sampled.p_values(t, 12), one_factor(loadings, 2).p_values(t, 12), rtol=1e-2)


def test_an_accuracy_out_of_reach_is_reported(monkeypatch):
    for module in (multivariate_t, spherical):
        monkeypatch.setattr(module, "MOST_WORK", 1)
    roots = root_of(case_named("mixed signs")["correlation"])
    with collect() as notices:
        adjust_family("dunnett", np.full(4, 2.0), np.full(4, 7.0), roots, 0.95, "two_sided")
    assert [notice.code for notice in notices.warnings] == ["adjustment_inexact"]


def test_sixty_groups_with_a_covariate_reach_the_accuracy():
    random = np.random.default_rng(0)
    means = np.column_stack([np.eye(60), random.normal(size=60) / 25]) / np.sqrt(random.integers(5, 15, 60))[:, None]
    family = multivariate_t.largest_t(means[1:] - means[0], sides=2)
    (p_value,) = family.p_values(np.array([2.3]), 500)
    largest = np.abs(random.multivariate_normal(np.zeros(59), family.correlation, 50_000)).max(axis=1)
    assert p_value == pytest.approx(np.mean(largest > 2.3 * np.sqrt(random.chisquare(500, 50_000) / 500)), abs=0.01)
    assert family.error < 1e-5
