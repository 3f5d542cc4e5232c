"""/fit over HTTP on loopback, one worker each, beside statsmodels, R's lm and a handler that only parses."""

import io
import json
import re
import socket
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.measure import report

JSON = "application/json"
ROUNDS = 9
CONTENT_LENGTH = re.compile(rb"(?i)content-length: *([0-9]+)")
GUNICORN = [sys.executable, "-m", "gunicorn", "--timeout", "300", "--bind", "127.0.0.1:{port}"]
OURS = [sys.executable, "-c", "from service.cli import main; main()", "serve", "--workers", "1", "--port", "{port}"]
PEERS = {
    "statsmodels": [*GUNICORN, "benchmarks.peers.flask_apps:statsmodels_app()"],
    "R's lm": ["Rscript", str(Path(__file__).parent / "peers" / "lm.R"), "{port}"],
    "parsing alone": [*GUNICORN, "benchmarks.peers.flask_apps:parsing_app()"],
}


def simulate(rows, predictors, seed=0):
    """Each seed has its own data and its own formula."""
    random = np.random.default_rng(seed)
    columns = {f"x{seed + i}": random.normal(size=rows) for i in range(predictors)}
    columns["y"] = sum(columns.values()) + random.normal(size=rows)
    return "y ~ " + " + ".join(list(columns)[:-1]), {name: values.round(6) for name, values in columns.items()}


def json_body(rows, predictors, seed=0):
    formula, columns = simulate(rows, predictors, seed)
    return json.dumps({"formula": formula, "data": columns}, default=np.ndarray.tolist, separators=",:").encode()


def as_csv(columns, file):
    np.savetxt(file, np.column_stack(list(columns.values())), "%.6f", ",", header=",".join(columns), comments="")


def as_parquet(columns, file):
    pq.write_table(pa.table(columns), file)


def json_request(rows, predictors, seed=0):
    return request_of(json_body(rows, predictors, seed), JSON)


def upload_request(rows, predictors, write):
    formula, columns = simulate(rows, predictors)
    file = io.BytesIO()
    write(columns, file)
    part = "--the-cut\r\nContent-Disposition: form-data; name="
    before = f'{part}"formula"\r\n\r\n{formula}\r\n{part}"data"; filename="d"\r\n\r\n'.encode()
    return request_of(before + file.getvalue() + b"\r\n--the-cut--", "multipart/form-data; boundary=the-cut")


def request_of(body, content_type):
    head = f"Host: localhost\r\nAccept: */*\r\nContent-Type: {content_type}\r\nContent-Length: {len(body)}"
    return f"POST /fit HTTP/1.1\r\n{head}\r\n\r\n".encode() + body


def post(port, request):
    """The seconds from connecting to the answer's last byte, and the answer. A client library would add its own."""
    with socket.socket() as connection:
        start = time.perf_counter()
        connection.connect(("127.0.0.1", port))
        connection.sendall(request)
        received = b""
        while (answer := body_of(received)) is None:
            piece = connection.recv(2**16)
            assert piece, received
            received += piece
        seconds = time.perf_counter() - start
    assert received.startswith(b"HTTP/1.1 200"), received
    return seconds, json.loads(answer)


def body_of(received):
    """None until it is whole."""
    head, end_of_head, body = received.partition(b"\r\n\r\n")
    return body if end_of_head and len(body) == int(CONTENT_LENGTH.search(head)[1]) else None


def median_seconds(trials):
    """For each (port, requests). They take turns, so that a drift in the machine's speed falls on all alike."""
    seconds = {name: [] for name in trials}
    for _ in range(ROUNDS):
        for name, (port, requests) in trials.items():
            seconds[name] += [post(port, request)[0] for request in requests]
    return {name: statistics.median(values) for name, values in seconds.items()}


@contextmanager
def serving(command):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with subprocess.Popen([word.format(port=port) for word in command], stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(300):
                try:
                    post(port, json_request(20, 2))
                    break
                except ConnectionError:
                    time.sleep(0.1)
            yield port, server.pid
        finally:
            server.terminate()


def worker_bytes(pid, field):
    """From Linux's account of the server's one worker."""
    (worker,) = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{worker}/status").read_text())[1])


def main():
    large = json_request(200_000, 20)
    with ExitStack() as servers:
        port, pid = servers.enter_context(serving(OURS))
        idle = worker_bytes(pid, "VmRSS")
        post(port, large)
        print(
            f"  200,000 x 20: peak memory above idle is {(worker_bytes(pid, 'VmHWM') - idle) / len(large):.1f} bodies"
        )

        peers = {name: servers.enter_context(serving(command))[0] for name, command in PEERS.items()}
        workloads = {
            # More formulas than the service remembers, so that it parses each anew.
            "250 x 5": [json_request(250, 5, seed) for seed in range(100)],
            "250 x 5, one formula": [json_request(250, 5)] * 100,
            "200,000 x 20": [large],
        }
        for workload, sent in workloads.items():
            answers = [post(at, sent[0])[1] for at in (port, peers["statsmodels"])]
            np.testing.assert_allclose(*([row["estimate"] for row in a["coefficients"]] for a in answers), rtol=1e-8)
            seconds = median_seconds({name: (at, sent) for name, at in {"ours": port, **peers}.items()})
            for name in peers:
                report(workload, seconds["ours"], name, seconds[name])

        requests = {
            "JSON": large,
            "a tenth": json_request(20_000, 20),
            "CSV": upload_request(200_000, 20, as_csv),
            "Parquet": upload_request(200_000, 20, as_parquet),
        }
        seconds = median_seconds({name: (port, [request] * 2) for name, request in requests.items()})
        for name in ("CSV", "Parquet"):
            share = seconds[name] / seconds["JSON"]
            print(f"  200,000 x 20 as a {name} upload: {seconds[name] * 1e3:.4g} ms, {share:.1f} times JSON's time")
        print(f"  ten times the rows: {seconds['JSON'] / seconds['a tenth']:.1f} times the time")
