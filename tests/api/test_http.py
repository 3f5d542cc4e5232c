import hashlib
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openapi_spec_validator import validate

from schemas.examples import CEMENT
from service.api.app import create_app
from service.api.openapi import openapi_document, openapi_yaml
from service.api.registry import all_endpoints
from service.numerics.limits import Limits
from tests.support import ROOT, answer_of, ask, client, post, problem_of, refusal, upload

CSV = (ROOT / "examples" / "cement.csv").read_bytes()
every_endpoint = pytest.mark.parametrize("endpoint", all_endpoints(), ids=lambda endpoint: endpoint.path)


def test_the_committed_spec_is_current_and_valid():
    assert (ROOT / "openapi.yaml").read_text(encoding="utf-8") == openapi_yaml(), "run `make openapi`"
    assert client.get("/openapi.yaml").text == openapi_yaml()
    validate(client.get("/openapi.json").json)


@every_endpoint
def test_the_spec_example_works_in_every_format_and_always_gives_the_same_bytes(endpoint):
    example = openapi_document()["paths"][endpoint.path]["post"]["requestBody"]["content"]["application/json"][
        "example"
    ]
    ask(endpoint.path, **example)
    for media_type in ("application/json", "text/plain", "text/csv", "text/html"):
        first, second = (post(endpoint.path, accept=media_type, **example) for _ in range(2))
        assert (first.status_code, first.mimetype) == (200, media_type)
        assert first.data == second.data != b""


json_values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-3, 20)
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.text("xy1 ~:"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["x1", "name", "terms", ""]), inner),
    max_leaves=5,
)


@every_endpoint
@given(data=st.data())
def test_no_value_of_an_option_causes_a_500(endpoint, data):
    option = data.draw(st.sampled_from(list(endpoint.request.fields)))
    assert post(endpoint.path, **{**endpoint.request.EXAMPLE, option: data.draw(json_values)}).status_code in (200, 422)


@pytest.mark.parametrize(
    ("accept", "media_type"),
    [
        ("*/*", "application/json"),
        ("application/json; charset=utf-8", "application/json"),
        ("application/json;q=0.5, text/csv;charset=utf-8", "text/csv"),
        ("text/html,application/xml;q=0.9,*/*;q=0.8", "text/html"),
    ],
)
def test_content_negotiation(accept, media_type):
    assert post("/fit", accept=accept, formula="y ~ x1", data=CEMENT).mimetype == media_type


def test_health_and_docs():
    assert client.get("/healthz").json["status"] == "ok"
    page = client.get("/docs")
    assert page.status_code == 200
    assert 'src="http' not in page.text
    assert 'href="http' not in page.text
    assert client.get("/docs/swagger-ui-bundle.js").status_code == 200


def test_form_fields_are_the_same_as_an_options_part():
    options = {"formula": "y ~ x1", "confidence": 0.9, "include": ["fitted", "covariance"], "factors": {"x2": {}}}
    fields = {**options, "confidence": "0.9", "factors": '{"x2": {}}', "data": (io.BytesIO(CSV), "cement.csv")}
    by_fields = client.post("/fit", data=fields)
    assert by_fields.data == upload("/fit", CSV, **options).data
    assert by_fields.json["meta"]["file_sha256"] == hashlib.sha256(CSV).hexdigest()
    assert by_fields.json["coefficients"] == ask("/fit", data=CEMENT, **options)["coefficients"]


@pytest.mark.parametrize("padding", [0, 2**20])
def test_meta(padding):
    body = json.dumps({"formula": "y ~ x1", "data": CEMENT, "confidence": 0.9}).encode() + b" " * padding
    meta = answer_of("/anova", client.post("/anova", data=body, content_type="application/json"))["meta"]
    assert meta["input_sha256"] == hashlib.sha256(body).hexdigest()
    assert meta["defaults"] == {"missing": {"action": "drop"}, "type": "III", "covariance": "classical"}


@pytest.mark.parametrize(
    ("options", "option", "words"),
    [
        ({"weight": "x1"}, "weight", "Did you mean `weights`?"),
        ({"formula": None}, "formula", "required"),
        ({"confidence": 95}, "confidence", "less than 1"),
        ({"confidence": "0.9"}, "confidence", "number"),
        ({"exclude_rows": [1.5]}, "exclude_rows[0]", "integer"),
        ({"exclude_rows": [True]}, "exclude_rows[0]", "integer"),
        ({"factors": {"x1": {"refrence": 1}}}, "factors.x1.refrence", "`reference`"),
        ({"include": ["everything"]}, "include[0]", "fitted"),
    ],
)
def test_bad_options_are_named(options, option, words):
    problem = refusal("/fit", **{"formula": "y ~ x1", "data": CEMENT, **options})
    assert (problem["code"], problem["option"]) == ("invalid_request", option)
    assert words in problem["detail"]


@pytest.mark.parametrize(
    ("method", "path", "settings", "status"),
    [
        ("GET", "/fit", {}, 405),
        ("POST", "/nothing", {}, 404),
        ("POST", "/fit", {"data": {"formula": "y ~ x"}}, 415),
        ("POST", "/fit", {"json": {}, "headers": {"Content-Encoding": "br"}}, 415),
        ("POST", "/fit", {"json": {}, "headers": {"Accept": "image/png"}}, 406),
        ("POST", "/fit?weights=x", {"json": {"formula": "y ~ x1", "data": CEMENT}}, 422),
        ("POST", "/fit", {"data": "--b\r\nbroken", "content_type": "multipart/form-data; boundary=b"}, 400),
        ("POST", "/fit", {"data": {"where": ["x > 1", "x < 5"]}, "content_type": "multipart/form-data"}, 422),
    ],
)
def test_bad_requests_get_problem_documents(method, path, settings, status):
    assert problem_of(client.open(path, method=method, **settings))["status"] == status


def test_a_body_past_the_limit(monkeypatch):
    monkeypatch.setattr("service.api.app.LIMITS", Limits(body_bytes=100))
    response = create_app().test_client().post("/fit", json={"formula": "y ~ x1", "data": CEMENT})
    assert (problem_of(response)["code"], response.status_code) == ("too_large", 413)


def test_a_request_past_its_time_gets_a_problem(monkeypatch):
    monkeypatch.setattr("service.api.endpoint.LIMITS", Limits(seconds=-1))
    assert "time limit" in refusal("/fit", formula="y ~ x1", data=CEMENT)["detail"]


def test_the_log_of_a_failure_holds_no_data(monkeypatch, capfd):
    monkeypatch.setattr("service.api.endpoints.fit.fit_from", lambda table, model: float(table.names[0]))
    assert post("/fit", formula="y ~ 1", data={"Patient 17": [1]}).json["code"] == "internal_error"
    logged = capfd.readouterr().err
    assert json.loads(logged)["error"] == "ValueError"
    assert "Patient 17" not in logged
