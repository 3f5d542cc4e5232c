import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from service.numerics.inference.largest_t import one_factor
from service.numerics.inference.multivariate_t import largest_t
from service.numerics.inference.sampling import Attempt, race
from service.numerics.inference.spherical import Spherical
from tests.support import ask, assert_close, reference

CASES = reference("visits")["cases"]


def roots_of(case):
    places = np.arange(case["visits"])
    means = np.linalg.cholesky(case["rho"] ** np.abs(places[:, None] - places))
    return means[1:] - means[0] if case["baseline"] else means


def sampled(roots, sides, statistics, df, tolerance):
    sphere = Spherical(roots, sides)
    return np.array([race([sphere.attempts(t, df, tolerance)]).value for t in statistics])


@pytest.mark.parametrize("case", CASES[:4], ids=range(4))
def test_visits_against_a_chain_of_gauss_rules(case):
    family = largest_t(roots_of(case), case["sides"])
    assert_close(family.p_values(np.array(case["t"]), case["df"]), case["p"], rtol=0, atol=1e-5)
    assert family.error < 1e-5


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_the_sample_of_directions_alone_is_as_near_as_it_is_asked_to_be(case):
    assert_close(sampled(roots_of(case), case["sides"], case["t"], case["df"], 1e-4), case["p"], rtol=0, atol=1.3e-4)


@settings(max_examples=8)
@given(
    st.lists(st.floats(-0.95, 0.95) | st.floats(0.99, 0.9999), min_size=3, max_size=7),
    st.sampled_from([1, 2]),
    st.sampled_from([1, 8, np.inf]),
)
def test_correlations_of_product_form_against_dunnett_s_integral(loadings, sides, df):
    loadings, t = np.array(loadings), np.array([0.004, 0.05, 0.5, 1.2, 2.5, 8, *[-0.004, -1] * (sides == 1)])
    roots = np.column_stack([loadings, np.diag(np.sqrt(1 - loadings**2))])
    wanted = one_factor(loadings, sides).p_values(t, df)
    assert_close(sampled(roots, sides, t, df, 5e-5), wanted, rtol=0, atol=1e-4)


@pytest.mark.parametrize("df", [3, 40])
@pytest.mark.parametrize(("rows", "sides", "times"), [([1, 1], 1, 1), ([1, 1], 2, 2), ([1, -1], 1, 2)])
def test_directions_that_all_give_one_value_leave_no_bias(rows, sides, times, df):
    t = np.array([0.5, 1, 1.5, 2])
    found = sampled(np.array(rows, dtype=float)[:, None], sides, t, df, 1e-6)
    assert_close(found, times * stats.t.sf(t, df), rtol=0, atol=1e-7)


def test_a_dense_fan_of_contrasts_against_its_integral_over_the_angle():
    angles, df, t = np.linspace(0, 1.5, 60), 200, np.array([0.8, 1.42, 2.2])

    def beyond(bound, angle):
        return integrate.quad(lambda u: (1 + (bound / np.cos(u)) ** 2 / df) ** (-df / 2), 0, angle)[0]

    wanted = [2 / np.pi * (59 * beyond(bound, angles[1] / 2) + beyond(bound, (np.pi - 1.5) / 2)) for bound in t]
    family = largest_t(np.column_stack([np.cos(angles), np.sin(angles)]), 2)
    assert_close(family.p_values(t, df), wanted, rtol=0, atol=5e-6)


@pytest.mark.parametrize("confidence", [0.01, 0.1, 0.2, 0.5, 0.95])
def test_limits_at_any_confidence_where_the_tail_begins_flat(confidence):
    multiplier = largest_t(np.array([[1.0], [-1.0], [1.0]]), 1).critical(1 - confidence, 20)
    assert_close(1 - 2 * stats.t.sf(multiplier, 20), confidence, rtol=0, atol=1e-5)


def test_a_race_goes_on_with_another_method_when_the_leader_is_spent():
    spent = iter([Attempt(0.1, 1e-3, 5.0), Attempt(0.2, 1e-4, 1.0)])
    assert race([spent, iter([Attempt(0.3, 1e-2, 9.0), Attempt(0.4, 1e-6, 0.0)])]).value == 0.4
    assert race([iter([Attempt(0.2, 1e-4, 1.0)]), iter([Attempt(0.3, 1e-2, 1e99), None])]).value == 0.2


def test_nine_visits_of_a_repeated_measures_model_need_no_warning():
    random = np.random.default_rng(1)
    y = random.normal(size=(40, 9)).cumsum(axis=1) / 2 + random.normal(size=(40, 1))
    subject, visit = (codes.ravel().tolist() for codes in np.indices(y.shape))
    answer = ask(
        "/means",
        data={"y": y.ravel().tolist(), "subject": subject, "visit": visit},
        formula="y ~ visit",
        factors={"visit": {}},
        repeated={"subject": "subject", "time": "visit", "structure": "unstructured"},
        of=["visit"],
        compare="control",
    )
    assert not answer["warnings"]
    changes = y[:, 1:] - y[:, :1]
    normals = random.multivariate_normal(np.zeros(8), np.corrcoef(changes.T), 200_000)
    largest = np.abs(normals).max(axis=1) / np.sqrt(random.chisquare(39, 200_000) / 39)
    wanted = [np.mean(largest > abs(row["statistic"])) for row in answer["comparisons"]]
    assert_close([row["p_value"] for row in answer["comparisons"]], wanted, rtol=0, atol=0.004)
