import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.api.registry import all_endpoints
from service.ingest.read import read_table
from service.numerics.errors import InputError
from service.numerics.limits import Limits
from tests.support import ROOT, answer_of, ask, assert_close, column, post, reference, refusal, upload, warning_codes

TRIAL = reference("linear")["trial"]
FIT = {"fit": {"formula": "y ~ x"}}
SMALL = {
    "g": ["a", "b", "a", "b", None, "a", "b", "a", "b", "c"],
    "x": [1, 1, 2, 2, 3, 3, 3, 4, 4, 1],
    "y": [1.1, 10.2, 1.9, 19.7, 5, 3.2, 30.5, 3.9, 39.8, None],
}


def results(answer, position=0):
    found = [group["results"][position] for group in answer["groups"]]
    return [result.get(result["analysis"]) or result["problem"] for result in found]


def without(answer, *names):
    return {name: part for name, part in answer.items() if name not in names}


@pytest.mark.parametrize("endpoint", [e for e in all_endpoints() if e.path != "/batch"], ids=lambda e: e.path)
def test_every_endpoint_answers_as_it_does_alone(endpoint):
    example, name = endpoint.request.EXAMPLE, endpoint.path.strip("/")
    request = {"analyses": [{name: without(example, "data")}], "data": example.get("data")}
    (got,), alone = results(ask("/batch", **request)), ask(endpoint.path, **example)
    assert without(got, "meta") == without(alone, "meta")
    assert without(got["meta"]["defaults"], "missing") == without(alone["meta"]["defaults"], "missing")
    if "data" in example:
        request |= {"derive": [{"name": "half", "expression": "row_number() > 0"}], "by": ["half"]}
    for media_type in ("text/plain", "text/csv", "text/html"):
        assert post("/batch", media_type, **request).status_code == 200


@settings(max_examples=15)
@given(st.lists(st.integers(0, 2), min_size=72, max_size=72), st.sets(st.integers(1, 72), max_size=5))
def test_a_group_is_as_if_chosen_with_where(groups, excluded):
    shared = {
        "data": {**TRIAL, "g": groups},
        "derive": [{"name": "x", "expression": "x - mean(x)"}],
        "exclude_rows": sorted(excluded),
        "weights": "w",
        "formula": "y ~ x",
    }
    answer = ask("/batch", **shared, where="z > 0.5", by=["g"], analyses=[{"fit": {"where": "dose < 50"}}])
    for group, got in zip(answer["groups"], results(answer), strict=True):
        alone = post("/fit", **shared, where=f"z > 0.5 & dose < 50 & g == {group['by']['g']}").json
        assert got.get("coefficients") == alone.get("coefficients")


def test_groups_agree_with_numpy_and_are_in_the_order_of_levels():
    answer = ask("/batch", data=TRIAL, by=["sex", "dose"], analyses=[FIT])
    assert column(answer["groups"], "by") == [{"sex": s, "dose": d} for s in "FM" for d in ("0", "10", "20", "50")]
    for group, got in zip(answer["groups"], results(answer), strict=True):
        own = (np.array(TRIAL["sex"]) == group["by"]["sex"]) & (np.array(TRIAL["dose"]) == int(group["by"]["dose"]))
        wanted = np.polyfit(np.array(TRIAL["x"])[own], np.array(TRIAL["y"])[own], 1)[::-1]
        assert_close(column(got["coefficients"], "estimate"), wanted, rtol=1e-8)


def test_a_failing_group_has_its_own_problem_and_every_row_is_counted():
    answer = ask("/batch", data=SMALL, by=["g"], analyses=[FIT, {"fit": {"formula": "I(2 * x) ~ x"}}])
    assert [result.get("code") for result in results(answer)] == [None, None, "invalid_data"]
    assert (results(answer)[0]["warnings"], warning_codes(results(answer, 1)[0])) == ([], {"perfect_fit"})
    assert answer["rows"] == {"read": 10, "used": 9, "filtered": 0, "missing": 1, "held_out": 0}
    assert warning_codes(answer) == {"missing_by", "analysis_failed", "result_warnings"}
    assert refusal("/batch", data=SMALL, by=["g"], analyses=[FIT], missing={"action": "error"})["row"] == 5


def test_rows_keep_the_numbers_of_the_upload():
    analyses = [{"diagnostics": {}}, {"fit": {"formula": "log(30 - y) ~ x"}}]
    answer = ask("/batch", data=SMALL, by=["g"], formula="y ~ x", analyses=analyses)
    assert results(answer)[1]["cases"]["row"] == [2, 4, 7, 9]
    assert results(answer, 1)[1]["row"] == 7


def test_shared_and_own_exclusions_add_up():
    answer = ask(
        "/batch", data=SMALL, by=["g"], exclude_rows=[9], analyses=[{"fit": FIT["fit"] | {"exclude_rows": [2]}}]
    )
    assert [result["rows"]["used"] for result in results(answer)[:2]] == [4, 2]
    assert results(answer)[1]["rows"]["held_out"] == 2
    assert_close(results(answer)[1]["coefficients"][1]["estimate"], 10.8)


def test_own_options_replace_shared_ones_and_null_declines_them():
    analyses = [{"fit": {}}, {"fit": {"weights": "z"}}, {"fit": {"weights": None}}]
    answer = ask("/batch", data=TRIAL, formula="y ~ x", weights="w", analyses=analyses)
    for position, weights in enumerate(["w", "z", None]):
        assert (
            results(answer, position)[0]["coefficients"]
            == ask("/fit", data=TRIAL, **FIT["fit"], weights=weights)["coefficients"]
        )


def test_shared_steps_see_the_upload_and_own_steps_the_group():
    shared = [{"name": "before", "expression": "lag(x)"}, {"name": "overall", "expression": "mean(x)"}]
    own = {"derive": [{"name": "within", "expression": "mean(x)"}, {"name": "copy", "expression": "before"}]}
    got = results(ask("/batch", data=SMALL, by=["g"], derive=shared, analyses=[{"transform": own}]))[1]["columns"]
    assert (got["overall"][0], got["within"][0], got["copy"]) == (2.4, 2.5, [1, 2, 3, 4])


def test_new_rows_go_to_their_own_curve_through_the_shared_steps():
    predict = {"formula": "y ~ x", "inverse": {}, "new_data": {"g": ["b", "a", "z"], "y": [20, 2, 1]}}
    derive = [
        {"name": "y", "expression": "y / 1000"},
        {"name": "curve", "expression": "ifelse(g == 'a', 1, ifelse(g == 'b', 2, 3))"},
    ]
    answer = ask("/batch", data=SMALL, by=["curve"], where="g != 'c'", derive=derive, analyses=[{"predict": predict}])
    assert [result["inverse"]["row"] for result in results(answer)] == [[2], [1]]
    assert_close([result["inverse"]["estimate"] for result in results(answer)], [[2], [2]], atol=0.05)
    assert "no_such_group" in warning_codes(answer)


def test_a_file_is_read_once(monkeypatch):
    calls = []
    monkeypatch.setattr("service.api.arguments.read_table", lambda *given: calls.append(1) or read_table(*given))
    content = "g;x;y\na;1;1\na;2;3\na;3;4\nb;1;2\nb;2;99\nb;3;5\n"
    options = {"by": ["g"], "analyses": [FIT, FIT], "missing": {"codes": [99]}, "read": {"delimiter": ";"}}
    answer = answer_of("/batch", upload("/batch", content, **options))
    assert (len(calls), results(answer)[1]["rows"]["missing"]) == (1, 1)


@pytest.mark.parametrize(
    ("change", "option"),
    [
        ({"analyses": [FIT, {"fit": {"formula": "y ~ x", "confidense": 0.9}}]}, "analyses[1].fit.confidense"),
        ({"analyses": [FIT, {"fit": {"formula": "y ~ ~"}}]}, "analyses[1].fit.formula"),
        ({"analyses": [{"fit": {"formula": "y ~ nothing"}}]}, "analyses[0].fit.formula"),
        ({"analyses": [{"fit": {"data": SMALL}}]}, "analyses[0].fit.data"),
        ({"analyses": [{"fit": {"missing": {"codes": [9]}}}]}, "analyses[0].fit.missing.codes"),
        ({"analyses": [{"fit": FIT["fit"] | {"exclude_rows": [11]}}]}, "analyses[0].fit.exclude_rows"),
        ({"analyses": [{"agreement": FIT["fit"]}], "weights": "x"}, "analyses[0].agreement.weights"),
        ({"analyses": [FIT | {"describe": {}}]}, "analyses[0]"),
        ({"analyses": [{"batch": {}}]}, "analyses[0].batch"),
        ({"analyses": [FIT, {"power": {}}]}, "analyses[1].power"),
        ({"derive": [{"name": "x", "expression": "lag(x)"}]}, "derive[0].name"),
        ({"analyses": []}, "analyses"),
        ({"by": ["nothing"]}, "by"),
        ({"by": ["g", "g"]}, "by"),
        ({"exclude_rows": [11]}, "exclude_rows"),
        ({"data": None}, "data"),
    ],
)
def test_an_invalid_option_is_refused_once(change, option):
    assert refusal("/batch", **{"data": SMALL, "by": ["g"], "analyses": [FIT]} | change)["option"] == option


def test_size_is_limited():
    for rows, analyses in ((20_001, 1), (201, 100)):
        data = {"x": np.arange(rows), "y": np.arange(rows)}
        assert refusal("/batch", data=data, by=["x"], analyses=[FIT] * analyses)["code"] == "limit_exceeded"


def test_running_out_of_time_in_a_group_ends_the_whole(monkeypatch):
    def slow(*_):
        monkeypatch.setattr("service.numerics.limits.time.monotonic", lambda: 1e18)
        raise InputError("limit_exceeded", "out of time")

    monkeypatch.setattr("service.api.endpoints.describe.describe", slow)
    assert f"{Limits().seconds} s" in refusal("/batch", data=SMALL, analyses=[{"describe": {}}])["detail"]


def test_csv_is_one_table_with_the_groups_in_front():
    request = {"data": SMALL | {"name": ["=1+1"] * 10}, "by": ["g", "name"], "analyses": [FIT]}
    rows = list(csv.DictReader(io.StringIO(post("/batch", "text/csv", **request).text)))
    assert list(rows[0])[:4] == ["g", "by.name", "analysis", "name"]
    assert (column(rows, "g"), rows[0]["by.name"]) == (["a", "a", "b", "b", "c"], "'=1+1")
    assert float(rows[3]["estimate"]) == results(ask("/batch", **request))[1]["coefficients"][1]["estimate"]
    assert rows[4]["problem"].startswith("invalid_data")


def test_text_and_html_stack_the_groups():
    request = {"data": SMALL | {"<b>": ["<i>"] * 10}, "by": ["g", "<b>"], "analyses": [FIT]}
    blocks = {
        block.split("\n")[0]: block.split("\n")[1:]
        for block in post("/batch", "text/plain", **request).text.split("\n\n")
    }
    assert [line.split()[0] for line in blocks["1 fit: coefficients"]] == ["g", "a", "a", "b", "b"]
    assert "invalid_data" in blocks["Problems"][1]
    page = post("/batch", "text/html", **request).text
    assert "&lt;i&gt;" in page
    assert "<i>" not in page


def test_all_endpoints_are_offered_whichever_is_loaded_first():
    script = "import json, service.api.endpoints.batch as batch; print(json.dumps(list(batch._OTHERS)))"
    printed = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True).stdout
    assert {f"/{name}" for name in json.loads(printed)} == {e.path for e in all_endpoints()} - {"/batch"}


def test_declared_levels_order_the_shared_options_and_the_groups():
    data = {"a": ["lo", "mid", "hi"] * 2, "x": [1, 2, 3, 4, 5, 7], "y": [1, 2, 10, 3, 4, 14]}
    shared = {"data": data, "factors": {"a": {"levels": ["lo", "mid", "hi"]}}}
    mean = [{"fit": {"formula": "y ~ 1"}}]
    (kept,) = results(ask("/batch", **shared, where="a >= 'mid'", analyses=mean))
    assert_close(kept["coefficients"][0]["estimate"], 7.5)
    groups = ask("/batch", **shared, by=["a"], analyses=mean)["groups"]
    assert [group["by"]["a"] for group in groups] == ["lo", "mid", "hi"]
    (declined,) = results(ask("/batch", **shared, analyses=[{"fit": {"formula": "y ~ a", "factors": None}}]))
    assert_close(declined["coefficients"][0]["estimate"], 12)
    derive = [{"name": "z", "expression": "lag((a >= 'mid') * y)"}]
    (lagged,) = results(ask("/batch", **shared, derive=derive, analyses=[{"fit": {"formula": "z ~ 1"}}]))
    assert_close(lagged["coefficients"][0]["estimate"], 16 / 5)
    derive = [{"name": "z", "expression": "a >= 'mid'"}]
    for factors in (None, {"a": {"reference": "mid"}}):
        problem = refusal(
            "/batch", **shared, derive=derive, analyses=[{"fit": {"formula": "y ~ z", "factors": factors}}]
        )
        assert problem["option"] == "analyses[0].fit.factors"


@pytest.mark.parametrize("before", [[], ["p = x", "q = 2 * p", "p = lag(p)"]])
def test_a_shared_step_keeps_its_meaning_before_one_that_uses_other_rows(before):
    shared = {"data": SMALL, "derive": derivations("l = log(y)", *before, "w = x^2", "last = lag(y)")}
    analyses = {
        "means": {"formula": "l ~ g + x + w", "of": ["g"], "control": "a", "margins": [0.8, 1.25]},
        "predict": {"formula": "y ~ w", "new_data": {"x": [2.5]}},
        "fit": {"formula": "l ~ . - g - y"},
    }
    answer = ask("/batch", **shared, analyses=[{name: options} for name, options in analyses.items()])
    for position, (name, table) in enumerate(
        zip(analyses, ("comparisons", "predictions", "coefficients"), strict=True)
    ):
        assert results(answer, position)[0][table] == ask(f"/{name}", **shared, **analyses[name])[table]


def derivations(*steps):
    return [dict(zip(("name", "expression"), step.split(" = ", 1), strict=True)) for step in steps]


@pytest.mark.parametrize(
    ("declared", "steps"),
    [
        (True, ["copy = a", "z = copy >= 'mid'"]),
        (True, ["z = lag(x, by = half, order_by = a)"]),
        (False, ["z = lag(x, by = half, order_by = a)"]),
        (True, ["z = lag(a)"]),
        (False, ["high = a >= 'mid'", "z = lag(high)"]),
    ],
)
def test_other_levels_that_change_a_shared_step_by_any_route_bring_a_warning(declared, steps):
    data = {"a": ["lo", "mid", "hi"] * 2, "half": [1, 1, 1, 2, 2, 2], "x": [1, 2, 3, 4, 5, 7], "y": [1, 2, 9, 3, 4, 8]}
    upwards, downwards = ({"a": {"levels": levels}} for levels in (["lo", "mid", "hi"], ["hi", "mid", "lo"]))
    shared = {"data": data, "derive": derivations(*steps), "factors": upwards if declared else None}
    answer = ask("/batch", **shared, analyses=[{"fit": {"formula": "y ~ z", "factors": downwards}}])
    assert "step_reordered" in warning_codes(answer)


def test_other_levels_are_free_where_they_change_no_shared_step():
    shared = {"data": SMALL, "derive": derivations("copy = g", "z = g == 'a'", "last = lag(z > 0)")}
    fit = {"formula": "y ~ copy + last", "factors": {"g": {"levels": ["c", "b", "a"]}}}
    answer = ask("/batch", **shared, factors={"g": {"levels": ["a", "b", "c"]}}, analyses=[{"fit": fit}])
    assert results(answer)[0]["coefficients"] == ask("/fit", **shared, **fit)["coefficients"]
    assert "step_reordered" not in warning_codes(answer)


@pytest.mark.parametrize(
    "steps",
    [
        ["p = log(y)", "l = p", "p = x", "last = lag(y)"],
        ["l = lag(y)", "l = log(l)", "last = lag(x)"],
        ["l = y", "l = log(l)", "last = lag(l)"],
    ],
)
def test_a_shared_logarithm_keeps_its_meaning_where_a_name_is_defined_twice(steps):
    shared = {"data": SMALL, "derive": derivations(*steps)}
    means = {"formula": "l ~ g + x", "of": ["g"], "control": "a", "margins": [0.8, 1.25]}
    answer = ask("/batch", **shared, analyses=[{"means": means}])
    assert results(answer)[0]["comparisons"] == ask("/means", **shared, **means)["comparisons"]
    assert "step_as_column" not in warning_codes(answer)


def test_a_shared_step_that_becomes_a_plain_column_says_so():
    shared = {"data": SMALL, "derive": derivations("p = y", "l = log(p)", "p = lag(p)")}
    answer = ask("/batch", **shared, analyses=[{"fit": {"formula": "l ~ p"}}])
    assert results(answer)[0]["coefficients"] == ask("/fit", **shared, formula="l ~ p")["coefficients"]
    assert warning_codes(answer) == {"step_as_column"}


@given(
    st.lists(
        st.tuples(st.sampled_from("pqr"), st.sampled_from(["lag({})", "2 * {}", "{} + p"]), st.sampled_from("pqrx"))
    )
)
@settings(max_examples=60)
def test_shared_steps_have_the_values_of_a_single_request(steps):
    texts = [f"{name} = {form.format(source)}" for name, form, source in steps]
    shared = {"data": SMALL, "derive": derivations("p = x", "q = y", "r = x * y", *texts)}
    own = derivations("a = p", "b = q", "c = r")
    (got,) = results(ask("/batch", **shared, analyses=[{"transform": {"derive": own}}]))
    alone = ask("/transform", data=SMALL, derive=shared["derive"] + own)
    assert [got["columns"][name] for name in "abc"] == [alone["columns"][name] for name in "abc"]
