"""Requests and replies as they pass between the master and a worker."""

import struct
from collections.abc import Iterable
from typing import IO, Any, NamedTuple

import orjson

Environ = dict[str, str]  # the part of a WSGI environment that is text
SIZES = struct.Struct("!IQ")  # a message is these two, then a head in JSON, then a body
_SET_BY_THE_FRONT = ("Date", "X-Content-Type-Options")


def framed(head: object, body_size: int) -> bytes:
    text = orjson.dumps(head)
    return SIZES.pack(len(text), body_size) + text


def header_lines(headers: Iterable[tuple[str, str]]) -> str:
    return "".join([f"{name}: {value}\r\n" for name, value in headers if name not in _SET_BY_THE_FRONT])


class Reply(NamedTuple):
    status: str
    headers: str  # as lines
    body: bytes | bytearray

    @property
    def number(self) -> int:
        return int(self.status[:3])

    @property
    def code(self) -> str:
        """That of a problem, else empty."""
        return str(orjson.loads(self.body)["code"]) if self.number >= 400 and self.body.startswith(b"{") else ""


def reply_of(application: Any, environ: Environ, body: IO[bytes] | None = None) -> Reply:
    """Run a WSGI application to its end. A Flask response is one too."""
    started: list[Any] = []

    def start_response(status: str, headers: list[tuple[str, str]], _: object = None) -> None:
        started[:] = status, headers

    pieces: Iterable[bytes] = application({**environ, "wsgi.input": body}, start_response)
    try:
        content = b"".join(pieces)
    finally:
        getattr(pieces, "close", lambda: None)()
    return Reply(started[0], header_lines(started[1]), content)
