"""A worker: it takes a whole request from the master, runs the application, and hands back the whole reply."""

import gc
import os
import select
import signal
import socket
import stat
from contextlib import suppress
from typing import BinaryIO

import orjson
from gunicorn.workers import base

from service.api.body import WholeBody, read_json_body
from service.api.endpoint import ENDPOINTS
from service.api.errors import response_to
from service.api.logs import silence_other_output
from service.api.serving.messages import SIZES, Environ, Reply, framed, header_lines, reply_of
from service.api.serving.wire import PIECE


class Worker(base.Worker):  # type: ignore[misc]
    channel: socket.socket

    def init_signals(self) -> None:
        super().init_signals()
        # These may be sent to the whole process group. The master alone acts on them.
        for number in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN)

    def run(self) -> None:
        for listener in self.sockets:
            listener.close()
        _close_sockets_but(self.channel)
        silence_other_output()
        gc.freeze()  # what came from the master is never looked at by the collector, so its pages stay shared
        # Waiting in a read, it would also be woken, for nothing, when the master takes each reply.
        arrival = select.poll()
        arrival.register(self.channel, select.POLLIN)
        with suppress(ConnectionError), open(self.channel.fileno(), "rb", PIECE, closefd=False) as incoming:
            while arrival.poll() and (sizes := incoming.read(SIZES.size)):  # until the master closes its end
                self._answer(incoming, *SIZES.unpack(sizes))

    def _answer(self, incoming: BinaryIO, head_size: int, body_size: int) -> None:
        environ = orjson.loads(incoming.read(head_size))
        body = incoming.read(body_size)
        if len(body) < body_size:
            raise ConnectionError
        reply = self._reply(environ, body)
        content = memoryview(reply.body)
        self.channel.sendall(framed([reply.status, reply.headers], len(content)) + content[:PIECE])
        if len(content) > PIECE:
            self.channel.sendall(content[PIECE:])

    def _reply(self, environ: Environ, body: bytes) -> Reply:
        """Plain JSON goes straight to its endpoint: Flask would add a fifth to the time of a small analysis."""
        endpoint = ENDPOINTS.get(environ["PATH_INFO"])
        is_json = environ["REQUEST_METHOD"] == "POST" and environ.get("CONTENT_TYPE") == "application/json"
        if not (endpoint and is_json) or environ["QUERY_STRING"] or "HTTP_CONTENT_ENCODING" in environ:
            return reply_of(self.wsgi, environ, WholeBody(body))
        try:
            headers, content = endpoint.reply(environ.get("HTTP_ACCEPT", ""), lambda: read_json_body(body))
        except Exception as error:
            return reply_of(response_to(error, environ), environ)
        return Reply("200 OK", f"{header_lines(headers)}Content-Length: {len(content)}\r\n", content)


def _close_sockets_but(own: socket.socket) -> None:
    """A client's socket that came with the fork would stay open after the master had closed it."""
    for number in map(int, os.listdir("/dev/fd")):
        with suppress(OSError):  # the listing's own number
            if number > 2 and number != own.fileno() and stat.S_ISSOCK(os.fstat(number).st_mode):
                os.close(number)
