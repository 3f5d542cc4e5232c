"""The service under gunicorn, with clients and workers that misbehave. Tests wait for events, and time nothing."""

import http.client
import json
import os
import re
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from checks.running import running, until
from schemas.examples import CEMENT
from service.api.serving import memory
from tests.support import post

RIGGED = (sys.executable, "-m", "tests.api.rigged")
FIT = {"formula": "y ~ x1 + x2", "data": CEMENT}
BODY = json.dumps(FIT).encode()
HEAD = b"POST /fit HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nAuthorization: Bearer sesame\r\n"
MEGABYTE = 2**20


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    tokens = tmp_path_factory.mktemp("secrets") / "tokens"
    tokens.write_text("sesame\n")
    limits = {"max_memory_bytes": 450 * MEGABYTE, "max_body_bytes": 4 * MEGABYTE, "max_buffered_bytes": 5 * MEGABYTE}
    with running(program=RIGGED, token="sesame", api_tokens_file=tokens, max_connections=30, **limits) as service:
        service.tokens = tokens
        yield service


@pytest.fixture(scope="module")
def hasty():
    with running(1, program=RIGGED, max_seconds=1, max_transfer_seconds=2, max_queue_seconds=1) as service:
        yield service


@pytest.fixture
def connect():
    with ExitStack() as stack:

        def opened(service, sent=b""):
            sock = stack.enter_context(socket.create_connection(("127.0.0.1", service.port), timeout=120))
            sock.sendall(sent)
            return sock

        yield opened


@pytest.fixture
def later():
    with ThreadPoolExecutor(4) as threads:
        yield threads.submit


def reply_on(sock):
    response = http.client.HTTPResponse(sock)
    response.begin()
    response.content = response.read()
    return response


def problem(response):
    assert response.headers["Content-Type"] == "application/problem+json"
    assert response.headers["X-Request-Id"]
    return response.status, json.loads(response.content)["code"]


def sized(length):
    return HEAD + b"Content-Length: %d\r\n\r\n" % length


def held_at(gate, service, later):
    """A request that stays in a worker until the gate is touched, and that worker."""
    answer = later(service.post, "/gated", {"gate": str(gate)})
    until(gate.with_suffix(".pid").exists)
    return answer, int(gate.with_suffix(".pid").read_text())


def test_the_bytes_are_the_applications_however_the_body_comes(service, connect):
    wanted = post("/fit", **FIT).data
    chunks = b"".join(b"%x;n=1\r\n%s\r\n" % (len(part), part) for part in (BODY[:7], BODY[7:])) + b"0\r\nA: b\r\n\r\n"
    sock = connect(service)
    for request in (sized(len(BODY)) + BODY, HEAD + b"Transfer-Encoding: chunked\r\n\r\n" + chunks):
        for start in range(0, len(request), 5):
            sock.sendall(request[start : start + 5])
        assert reply_on(sock).content == wanted
    sock.sendall(HEAD + b"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n" % len(BODY))
    assert sock.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
    sock.sendall(BODY)
    assert reply_on(sock).content == wanted


@pytest.mark.parametrize(
    "head",
    [
        sized(len(BODY)).replace(b"Host", b"Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHost"),
        sized(len(BODY)).replace(b"Host", b"Content_Length: 1\r\nHost"),
        sized(len(BODY)).replace(b"Length: ", b"Length: " + b"0" * 5000),
        sized(len(BODY)).replace(b"/fit", b"http://x/%66it"),
        b"\r\n" + sized(len(BODY)).replace(b"HTTP/1.1", b"HTTP/1.0"),
    ],
    ids=range(5),
)
def test_unusual_heads_are_read(service, connect, head):
    assert reply_on(connect(service, head + BODY)).content == post("/fit", **FIT).data


def test_a_blank_line_after_a_body_draws_no_second_answer(service, connect):
    sock = connect(service, (sized(len(BODY)) + BODY + b"\r\n") * 2)
    sock.shutdown(socket.SHUT_WR)
    with sock.makefile("rb") as stream:
        assert re.findall(rb"HTTP/1.1 (\d+)", stream.read()) == [b"200", b"200"]


def test_requests_sent_at_once_by_a_client_that_then_stops_sending_are_all_answered(service, connect):
    sock = connect(service, (sized(len(BODY)) + BODY) * 3 + sized(0).replace(b"POST", b"BREW"))
    sock.shutdown(socket.SHUT_WR)
    replies = sock.makefile("rb").read()
    assert re.findall(rb"HTTP/1.1 (\d+)", replies) == [b"200", b"200", b"200", b"405"]
    assert replies.count(post("/fit", **FIT).data) == 3


@pytest.mark.parametrize("accept", ["*/*", "text/plain", "text/csv", "text/html", "image/png"])
@pytest.mark.parametrize("formula", ["y ~ x1 + I(2 * x1)", "y ~ absent", 7])
def test_json_that_goes_straight_to_its_endpoint_is_answered_as_flask_answers_it(service, connect, accept, formula):
    body = json.dumps({**FIT, "formula": formula}).encode()
    replies = []
    for content_type in (b"application/json", b"application/json; charset=utf-8"):
        head = sized(len(body)).replace(b"application/json", content_type + b"\r\nAccept: " + accept.encode())
        reply = reply_on(connect(service, head + body))
        headers = {name: value for name, value in reply.headers.items() if name not in ("Date", "X-Request-Id")}
        replies.append((reply.status, headers, reply.content))
    assert replies[0] == replies[1]


def test_large_bodies_and_answers_arrive_whole(service):
    request = {"formula": "y ~ x", "include": ["fitted"], "data": {"x": [*range(60_000)], "y": [1, 5, 2] * 20_000}}
    assert service.post("/fit", request).content == post("/fit", **request).data
    assert problem(service.post("/nothing", request)) == (404, "not_found")
    assert service.post("/fit", FIT).status == 200


@pytest.mark.parametrize(
    ("sent", "wanted"),
    [
        (b"\x16\x03\x01\x02\x00", (400, "unreadable_body")),
        (b"GET /healthz HTTP/1.1\nHost: x\n\n", (400, "unreadable_body")),
        (b"POST /fit\r\n\r\n", (400, "unreadable_body")),
        (HEAD + b"Content-Length: 2\r\nContent-Length: 3\r\n\r\n", (400, "unreadable_body")),
        (HEAD + b"Content-Length: 2\r\nTransfer-Encoding: chunked\r\n\r\n", (400, "unreadable_body")),
        (HEAD + b"Content-Type: text/csv\r\n\r\n", (400, "unreadable_body")),
        (HEAD + b"Expect: a pony\r\n\r\n", (400, "unreadable_body")),
        (HEAD + b"Content-Length: -1\r\n\r\n", (400, "unreadable_body")),
        (HEAD + b"Transfer-Encoding: gzip\r\n\r\n", (400, "unreadable_body")),
        (HEAD + b"Transfer-Encoding: chunked\r\n\r\n-1\r\n", (400, "unreadable_body")),
        (HEAD + b"Transfer-Encoding: chunked\r\n\r\n1\r\nabc", (400, "unreadable_body")),
        (HEAD + b"Transfer-Encoding: chunked\r\n\r\nffffff\r\n", (413, "too_large")),
        (sized(4 * MEGABYTE + 1), (413, "too_large")),
        (HEAD + b"A: b\r\n" * 20_000, (431, "too_large")),
        (sized(100).replace(b"sesame", b"sesamE"), (401, "unauthorized")),
    ],
    ids=range(15),
)
def test_refusals_come_before_the_rest_is_sent(service, connect, sent, wanted):
    response = reply_on(connect(service, sent))
    assert problem(response) == wanted
    assert response.headers["Connection"] == "close"


def test_a_client_that_sends_all_before_it_listens_gets_its_refusal(service):
    assert problem(service.send("POST", "/fit", b" " * 20 * MEGABYTE)) == (413, "too_large")


def test_a_body_cut_short_is_not_analysed(service, connect):
    sock = connect(service, sized(len(BODY) + 1) + BODY)
    sock.shutdown(socket.SHUT_WR)
    assert problem(reply_on(sock)) == (400, "unreadable_body")


def test_stalled_clients_block_no_other(service, connect):
    stalls = [b"", HEAD, sized(1000) + b"{"] * 15  # more than the limit of connections
    deaf = [connect(service, sized(0).replace(b"/fit", b"/large"))]
    deaf[0].recv(1)
    sockets = [connect(service, sent) for sent in stalls]
    assert service.post("/fit", FIT).status == 200
    assert sockets[0].recv(1) == b"", "the quietest makes room"


def test_held_bodies_are_bounded_and_small_requests_still_pass(service, connect):
    until(lambda: service.metric("buffered_bytes") == 0)
    connect(service, sized(4 * MEGABYTE) + b" " * (4 * MEGABYTE - 1))
    until(lambda: service.metric("buffered_bytes") > 3 * MEGABYTE)
    assert problem(service.send("POST", "/fit", b" " * 3 * MEGABYTE)) == (503, "busy")
    assert problem(service.post("/large", {})) == (503, "busy")
    assert service.post("/fit", FIT).status == 200


def test_a_stalled_client_is_told(hasty, connect):
    assert problem(reply_on(connect(hasty, sized(10)))) == (408, "request_timeout")


def test_an_idle_client_is_let_go(hasty, connect):
    unused, used = connect(hasty), connect(hasty, sized(len(BODY)) + BODY)
    assert reply_on(used).headers["Connection"] == "keep-alive"
    assert (unused.recv(1), used.recv(1)) == (b"", b"")


def test_a_call_that_cannot_be_interrupted_gets_a_problem(hasty):
    response = hasty.post("/stuck", {})
    assert problem(response) == (422, "limit_exceeded")
    assert b"REGRESSD_MAX_SECONDS" in response.content
    assert hasty.events("worker_replaced")[-1]["request_id"] == response.headers["X-Request-Id"]
    until(lambda: hasty.post("/threads", {}).content == b"1")


def test_the_wait_for_a_worker_is_bounded(hasty, connect):
    sockets = [connect(hasty, sized(0).replace(b"/fit", b"/stuck")) for _ in range(2)]
    assert sorted(problem(reply_on(sock)) for sock in sockets) == [(422, "limit_exceeded"), (503, "busy")]


def test_memory_past_the_limit_gets_a_problem(service):
    response = service.post("/greedy", {})
    assert problem(response) == (422, "limit_exceeded")
    assert b"REGRESSD_MAX_MEMORY_BYTES" in response.content
    assert service.metric('workers_replaced_total{reason="memory"}') == 1


@pytest.mark.skipif(not os.path.exists("/proc/thread-self/children"), reason="the system lists no children")
def test_the_memory_of_a_workers_child_counts(service):
    assert b"REGRESSD_MAX_MEMORY_BYTES" in service.post("/greedy_reader", {}).content


def test_memory_can_be_read_without_proc(monkeypatch):
    usual = memory.resident_bytes(os.getpid())
    monkeypatch.setattr(memory, "_HAS_PROC", False)
    if by_ps := memory.resident_bytes(os.getpid()):
        assert by_ps == pytest.approx(usual, rel=0.2)
    else:
        pytest.skip("ps is not installed")


def test_the_default_of_memory_fits_a_container(monkeypatch, tmp_path):
    (tmp_path / "max").write_text(f"{2**31}\n")
    monkeypatch.setattr(memory, "_CONTAINER_LIMITS", [tmp_path / "absent", tmp_path / "max"])
    assert memory.allowance("memory_bytes", 0.5) == 2**30


def test_a_killed_worker_loses_only_its_own_request(service, later, tmp_path):
    lost, victim = held_at(tmp_path / "a", service, later)
    spared, _ = held_at(tmp_path / "b", service, later)
    waiting = later(service.post, "/fit", FIT)
    until(lambda: service.metric("requests_waiting") == 1)
    assert [service.send("GET", path).status for path in ("/healthz", "/readyz")] == [200, 200]
    os.kill(victim, signal.SIGKILL)
    assert problem(lost.result()) == (503, "worker_lost")
    assert waiting.result().status == 200
    (tmp_path / "b").touch()
    assert spared.result().content == b"through"


def test_a_killed_idle_worker_loses_nothing_and_counts_survive(service):
    series = 'requests_total{route="/fit",status="200"'
    before = service.metric(series)
    until(lambda: len(service.workers()) == 2)
    for worker in service.workers():
        os.kill(worker, signal.SIGKILL)
    assert [service.post("/fit", FIT).status for _ in range(3)] == [200] * 3
    assert service.metric(series) == before + 3
    buckets = service.metric('request_duration_seconds_bucket{route="/fit",le="+Inf"}')
    assert buckets == service.metric('requests_total{route="/fit"')


def test_a_new_worker_keeps_no_client_open(service, connect):
    sock = connect(service, sized(len(BODY)) + BODY)
    assert reply_on(sock).status == 200
    until(lambda: len(service.workers()) == 2)
    os.kill(victim := service.workers()[0], signal.SIGKILL)
    until(lambda: len(workers := service.workers()) == 2 and victim not in workers)
    sock.sendall(sized(len(BODY)).replace(b"Host", b"Connection: close\r\nHost") + BODY)
    assert (reply_on(sock).status, sock.recv(1)) == (200, b"")


def test_sigterm_lets_running_and_waiting_requests_finish(later, connect, tmp_path):
    with running(1, program=RIGGED) as service:
        answer, worker = held_at(tmp_path / "a", service, later)
        waiting = later(service.post, "/fit", FIT)
        until(lambda: service.metric("requests_waiting") == 1)
        uploading, idle = connect(service, sized(len(BODY))), connect(service)
        until(lambda: service.metric("connections") == 5)
        for pid in (service.process.pid, worker):
            os.kill(pid, signal.SIGTERM)
        assert idle.recv(1) == b""
        uploading.sendall(BODY)
        (tmp_path / "a").touch()
        assert (answer.result().status, waiting.result().status, reply_on(uploading).status) == (200, 200, 200)
        assert service.process.wait(120) == 0


def test_logs_and_metrics_hold_nothing_of_the_callers(service, connect):
    secret = "Zebulon"
    headers = {"X-Request-Id": secret, "User-Agent": secret, "Accept": f"{secret}/x, */*"}
    named = service.post("/fit", {"formula": f"{secret} ~ x", "data": {secret: [secret, 1], "x": [1, 2]}}, **headers)
    failed = service.post("/indiscreet", {"secret": secret})
    service.send(secret.upper(), f"/{secret}?{secret}")
    service.send("GET", f"/docs/{secret}")
    service.post("/fit", FIT, Authorization=f"Bearer {secret}")
    reply_on(connect(service, f"GET / HTTP/1.1\r\n{secret} {secret}\r\n\r\n".encode()))

    text = service.log.read_text()
    for word in (secret.lower(), "sesame"):
        assert word not in (text + service.send("GET", "/metrics").content.decode()).lower()
    assert all({"time", "level", "event"} <= json.loads(line).keys() for line in text.splitlines())
    logged = {event["request_id"]: event for event in service.events("request")}[named.headers["X-Request-Id"]]
    assert (logged["route"], logged["status"], logged["code"]) == ("/fit", *problem(named))
    (failure,) = service.events("failure")
    assert (failure["request_id"], failure["error"]) == (failed.headers["X-Request-Id"], "KeyError")


def test_only_probes_and_docs_are_open(service):
    paths = ["/healthz", "/readyz", "/docs", "/openapi.json", "/metrics", "/fit", "/docs/../metrics", "/nothing"]
    statuses = [service.send("GET", path, headers={"Authorization": ""}).status for path in paths]
    assert statuses == [200] * 4 + [401] * 4


def test_sighup_reads_the_tokens_again_and_never_opens_the_service(service):
    for text, event in (("sesame\nbarley\n", "tokens_read"), ("", "tokens_kept")):
        service.tokens.write_text(text)
        service.process.send_signal(signal.SIGHUP)
        until(lambda event=event: service.events(event))
        statuses = [service.post("/fit", FIT, Authorization=f"Bearer {token}").status for token in ("barley", "rye")]
        assert statuses == [200, 401]
