"""Ill-conditioned problems, against exact rational arithmetic and NIST's certified values."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.exact import decimals, exact_coefficients
from tests.support import SHARED, ask, assert_close, column, needs_shared, warning_codes


def polynomial(degree):
    return "y ~ x" + "".join(f" + I(x^{power})" for power in range(2, degree + 1))


@given(st.integers(0, 2**32 - 1), st.integers(1, 6), st.sampled_from([0, 30, 2000]), st.sampled_from([0, 1e8]))
def test_polynomials_keep_the_digits_that_are_claimed(seed, degree, x_origin, y_origin):
    random = np.random.default_rng(seed)
    x, y = np.round(x_origin + random.uniform(0, 10, 30), 3), np.round(y_origin + random.normal(size=30), 4)
    answer = ask("/fit", data={"x": x, "y": y}, formula=polynomial(degree))
    wanted = exact_coefficients([[value**power for value in decimals(x)] for power in range(degree + 1)], decimals(y))
    digits = answer["meta"]["reliable_digits"]
    assert digits >= 13
    for row, value in zip(answer["coefficients"], wanted, strict=True):
        assert abs(row["estimate"] - value) <= 10.0**-digits * max(abs(value), row["std_error"])


def test_raw_polynomials_are_as_exact_as_powers_written_out():
    random = np.random.default_rng(4)
    x, y = np.round(2000 + random.uniform(0, 10, 30), 3), np.round(random.normal(size=30), 4)
    answer = ask("/fit", data={"x": x, "y": y}, formula="y ~ poly(x, 6, raw = TRUE)")
    wanted = exact_coefficients([[value**power for value in decimals(x)] for power in range(7)], decimals(y))
    assert_close(column(answer["coefficients"], "estimate"), wanted, rtol=1e-14)


def test_few_digits_are_reported_when_extended_precision_is_too_dear(monkeypatch):
    monkeypatch.setattr("service.numerics.models.least_squares._BUDGETS", ())
    random = np.random.default_rng(1)
    x, y = np.round(2000 + random.uniform(0, 10, 200), 3), np.round(random.normal(size=200), 4)
    answer = ask("/fit", data={"x": x, "y": y}, formula=polynomial(4))
    wanted = exact_coefficients([[value**power for value in decimals(x)] for power in range(5)], decimals(y))
    assert "few_digits" in warning_codes(answer)
    for row, value in zip(answer["coefficients"], wanted, strict=True):
        assert abs(row["estimate"] - value) <= 10.0 ** -answer["meta"]["reliable_digits"] * row["std_error"] * 3


@pytest.mark.parametrize("n", [20, 300_000])
@pytest.mark.parametrize("printed", ["{!r}", "{:.15g}", "{:.12g}"])
def test_a_rounded_total_is_aliased(n, printed):
    parts = np.random.default_rng(2).uniform(1, 100, (4, n))
    total = [float(printed.format(value)) for value in parts[:3].sum(axis=0).tolist()]
    answer = ask(
        "/fit", data={**dict(zip("abcy", parts, strict=True)), "total": total}, formula="y ~ a + b + c + total"
    )
    assert column(answer["coefficients"], "aliased") == [False] * 4 + [True]


def test_rank_in_many_rows():
    random = np.random.default_rng(3)
    n = 400_000
    t, g, y = random.integers(0, 100, n), np.sort(random.integers(0, 3, n)), random.normal(size=n)
    request = {"formula": "y ~ t * g + I(t / 3):g", "factors": {"g": {}}, "type": "I"}
    near, far = (ask("/anova", data={"t": t + origin, "g": g, "y": y}, **request)["table"] for origin in (0, 1.7e12))
    assert column(near, "df") == column(far, "df") == [1, 2, 2, 0]
    assert_close(column(far, "statistic"), column(near, "statistic"), rtol=1e-4)


def digits_of(got, certified):
    return -math.log10(max(abs(got - certified) / (abs(certified) or 1), 1e-16))


def nist(name):
    lines = (SHARED / "data" / "nist" / f"{name}.dat").read_text().splitlines()
    return "\n".join(lines[:60]), np.array([line.split() for line in lines[60:] if line.strip()], dtype=float).T


REGRESSIONS = {"Norris": "y ~ x", "Pontius": polynomial(2), "NoInt1": "y ~ 0 + x", "NoInt2": "y ~ 0 + x"}
REGRESSIONS |= {"Filip": polynomial(10), "Longley": "y ~ ."} | {f"Wampler{i}": polynomial(5) for i in range(1, 6)}


@needs_shared
@pytest.mark.parametrize("name", REGRESSIONS)
def test_nist_regressions(name):
    head, columns = nist(name)
    certified = re.findall(r"^\s*B\d+\s+(\S+)\s+(\S+)", head, re.MULTILINE)
    answer = ask("/fit", data=dict(zip("yxabcde", columns, strict=False)), formula=REGRESSIONS[name])
    for row, (estimate, std_error) in zip(answer["coefficients"], certified, strict=True):
        assert digits_of(row["estimate"], float(estimate)) >= 13
        assert digits_of(row["std_error"], float(std_error)) >= 13


@needs_shared
@pytest.mark.parametrize("name", ["SiRstv", "AtmWtAg", *(f"SmLs0{i}" for i in range(1, 10))])
def test_nist_analyses_of_variance(name):
    head, (group, y) = nist(name)
    certified = float(re.search(r"^Between.*\s(\S+)\s*$", head, re.MULTILINE)[1])
    request = {"data": {"g": group, "y": y}, "formula": "y ~ factor(g)"}
    assert digits_of(ask("/anova", **request)["table"][0]["statistic"], certified) >= 13
    assert digits_of(ask("/fit", **request)["summary"]["statistic"], certified) >= 13
    assert (
        digits_of(ask("/glh", **request, hypotheses=[{"terms": ["factor(g)"]}])["tests"][0]["statistic"], certified)
        >= 13
    )


def unevenly_weighted(heavy_rows, ratio, unit=1.0):
    x, z, y = np.random.default_rng(5).normal(5, 1, (3, 12))
    return {"x": x * unit, "z": z, "y": y, "w": np.where(np.arange(12) < heavy_rows, ratio, 1.0)}


@pytest.mark.parametrize("unit", [1.0, 1e90])
@pytest.mark.parametrize("ratio", [1e10, 1e20, 1e26, 1e30, 1e60, 1e100])
@pytest.mark.parametrize("heavy_rows", [1, 2, 3])
def test_weights_far_apart_give_the_right_answer_or_a_warning(heavy_rows, ratio, unit):
    data = unevenly_weighted(heavy_rows, ratio, unit)
    answer = ask("/fit", data=data, formula="y ~ x + z", weights="w")
    if "few_digits" in warning_codes(answer):
        assert ratio > 1e10
        assert answer["meta"]["reliable_digits"] < 6
        return
    roots = np.array(decimals(np.sqrt(data["w"])))
    x, z, y = (roots * decimals(data[name]) for name in "xzy")
    assert_close(column(answer["coefficients"], "estimate"), exact_coefficients([roots, x, z], y), rtol=1e-6)
    assert not answer["warnings"]


@pytest.mark.parametrize(
    ("path", "options"),
    [("/select", {"formula": "y ~ x + z", "method": "ridge"}), ("/describe", {"include": ["correlation"]})],
)
def test_other_analyses_warn_of_weights_far_apart(path, options):
    assert "few_digits" in warning_codes(ask(path, data=unevenly_weighted(2, 1e40), weights="w", **options))


def test_a_true_dependence_stands_under_weights_far_apart():
    data = {"x": [1, 2, 3, 4, 5], "y": [3, 5, 7, 9, 11], "w": [1e12, 1, 1, 1, 1]}
    assert warning_codes(ask("/fit", data=data, formula="y ~ x + I(2 * x)", weights="w")) == {"aliased", "perfect_fit"}


def parts_and_total(origin):
    a, b, y = np.round(np.random.default_rng(6).uniform(0, 10, (3, 30)), 2)
    return {"a": a, "b": b, "y": y, "t": np.round(origin + a + b, 2), "g": ["p", "q"] * 15}


@pytest.mark.parametrize("extended", [True, False])
@pytest.mark.parametrize("origin", [0, 2000, 1.7e9])
@pytest.mark.parametrize(
    ("terms", "rank"),
    [
        ("a + b + scale(t)", 3),
        ("a + b + poly(t, 2)", 4),
        ("t + ns(t, df = 3)", 4),
        ("t + bs(t, df = 4)", 5),
        ("t + abs(t - {origin})", 2),
        ("t + lspline(t, {origin} + 10)", 3),
        ("g * (a + b + poly(t, 2))", 8),
    ],
)
def test_no_origin_changes_the_rank_of_a_basis_that_holds_the_line(monkeypatch, terms, rank, origin, extended):
    if not extended:
        monkeypatch.setattr("service.numerics.models.least_squares._BUDGETS", ())
    answer = ask("/fit", data=parts_and_total(origin), formula="y ~ " + terms.format(origin=origin))
    assert answer["summary"]["rank"] == rank


@pytest.mark.parametrize("formula", ["I(a + b) ~ scale(t)", "I(a + b) ~ ns(t, df = 2)", "scale(t) ~ a + b"])
def test_magnified_rounding_is_no_residual(formula):
    assert "perfect_fit" in warning_codes(ask("/fit", data=parts_and_total(1.7e9), formula=formula))


@pytest.mark.parametrize(
    "term",
    [
        "ifelse(a == {a}, 0, log(a))",
        "ifelse(a == {a}, log(a) + 1e-6, log(a))",
        "sqrt(a - min(a))",
        "log(floor(100 * a))",
    ],
)
def test_a_step_in_a_function_is_not_taken_for_rounding(term):
    data = parts_and_total(1e7)
    answer = ask("/fit", data=data, formula="y ~ t + I(t^2) + " + term.format(a=data["a"][0]))
    assert answer["meta"]["precision"] == "extended"
    assert answer["meta"]["reliable_digits"] >= 12


@pytest.mark.parametrize("extended", [True, False])
@pytest.mark.parametrize("digits", [15, 13, 11])
@pytest.mark.parametrize(
    ("terms", "rank"),
    [("(a + b + t) * g", 6), ("g / (t + a + b)", 6), ("(a + b + t) * z", 6), ("a + b + poly(t, 2)", 4)],
)
def test_a_rounded_total_is_aliased_in_products_and_functions(monkeypatch, terms, rank, digits, extended):
    if not extended:
        monkeypatch.setattr("service.numerics.models.least_squares._BUDGETS", ())
    a, b, z, y = np.random.default_rng(7).uniform(0, 10, (4, 40))
    printed = {"a": a, "b": b, "t": a + b, "z": z, "y": y}
    data = {name: [float(f"{value:.{digits}g}") for value in values] for name, values in printed.items()}
    assert ask("/fit", data=data | {"g": ["p", "q"] * 20}, formula=f"y ~ {terms}")["summary"]["rank"] == rank


def test_a_small_difference_of_large_columns_is_no_rounded_total():
    random = np.random.default_rng(8)
    start, wait = random.integers(17 * 10**11, 18 * 10**11, 30), random.integers(1, 20, 30)
    data = {"start": start, "end": start + wait, "y": np.round(1e6 + wait + random.normal(size=30), 2)}
    answer = ask("/fit", data=data, formula="y ~ start + I(end - start)")
    wanted = exact_coefficients([decimals(np.ones(30)), decimals(start), decimals(wait)], decimals(data["y"]))
    assert answer["meta"]["precision"] == "extended"
    assert_close(column(answer["coefficients"], "estimate"), wanted, rtol=1e-13)
