"""What the master does with each connection: admit, read, hand to a worker, reply, and record."""

import asyncio
import math
import os
import time

from flask import Flask, Response
from werkzeug.exceptions import BadRequest, HTTPException, MethodNotAllowed, RequestTimeout, Unauthorized

from service.api.access import Tokens
from service.api.errors import Unavailable, problem_response
from service.api.logs import failure, log
from service.api.serving.connection import Connection
from service.api.serving.memory import allowance, resident_bytes
from service.api.serving.messages import Environ, Reply, reply_of
from service.api.serving.metrics import MEDIA_TYPE, Metrics
from service.api.serving.pool import Pool
from service.api.serving.wire import PIECE
from service.numerics.errors import InputError
from service.numerics.limits import LIMITS, variable_for

_OWN_PATHS = ("/healthz", "/readyz", "/metrics")  # answered even while every worker is busy
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_LAST_SECONDS = 5


class Front:
    def __init__(self, app: Flask, workers: int, tokens: Tokens) -> None:
        self.tokens = tokens
        self.metrics = Metrics()
        self.pool = Pool(allowance("memory_bytes", 0.7 / workers), self.metrics)
        self.buffered_bytes = max(allowance("buffered_bytes", 0.2), LIMITS.body_bytes + 4 * PIECE)
        self.connections: set[Connection] = set()
        self.stopping = False
        self._app = app
        self._routes = {rule.rule for rule in app.url_map.iter_rules()} | set(_OWN_PATHS)

    def accept(self) -> Connection:
        if len(self.connections) >= LIMITS.connections:
            self._drop_quietest()
        return Connection(self.connections, self._converse)

    def expire(self) -> None:
        """Called every second, which spares each request its timers."""
        now = time.monotonic()
        for connection in [connection for connection in self.connections if connection.deadline < now]:
            connection.wake()

    def _drop_quietest(self) -> None:
        waited_for = [other for other in self.connections if other.is_waited_for]
        if waited_for:
            quietest = min(waited_for, key=lambda other: other.last_active)
            quietest.dropped = True
            quietest.give_up()

    async def _converse(self, connection: Connection) -> None:
        try:
            while await self._exchange(connection):
                connection.begin()
                if not connection.has_request():
                    connection.task = None
                    connection.wake()
                    return
                await asyncio.sleep(0)
            if not (connection.all_read or connection.dropped):
                await connection.linger()
        except (EOFError, OSError):  # the client left, or was too slow to take its answer
            pass
        except Exception as error:
            log("failure", "error", **failure(error))
        connection.close()

    async def _exchange(self, connection: Connection) -> bool:
        """One request and its reply. Returns whether another may follow."""
        started, request_id = time.monotonic(), os.urandom(16).hex()
        try:
            await self._read(connection)
            connection.environ["regressd.request_id"] = request_id
            reply = await self._answer(connection)
        except (HTTPException, InputError, Unavailable) as error:
            reply = reply_of(problem_response(error), connection.environ)
        facts = connection.environ, request_id, time.monotonic() - started, len(connection.held), len(reply.body)
        # The client need not wait for the record, which is made as soon as the reply is on its way.
        asyncio.get_running_loop().call_soon(self._record, reply.number, reply.code, *facts)
        connection.keep_alive &= not self.stopping
        await connection.write(reply, request_id)
        return connection.keep_alive

    async def _read(self, connection: Connection) -> None:
        try:
            head = await connection.read_head()
            environ = connection.environ
            method = environ["REQUEST_METHOD"]
            if not self.tokens.admit(method, environ["PATH_INFO"], environ.pop("HTTP_AUTHORIZATION", "")):
                raise Unauthorized
            if method == "POST":  # no other has a use for a body, and some need no token
                await connection.read_body(head, self._check_room)
            connection.deadline = math.inf
        except TimeoutError:
            raise RequestTimeout from None
        except EOFError:
            raise BadRequest from None

    def _held(self) -> int:
        return sum(len(connection.held) for connection in self.connections)

    def _check_room(self, more: int = 0) -> None:
        if self._held() + more > self.buffered_bytes:
            limit = f"{self.buffered_bytes:,} bytes ({variable_for('buffered_bytes')})"
            raise Unavailable("busy", f"The requests under way fill the limit of {limit}. Send this one again.")

    async def _answer(self, connection: Connection) -> Reply:
        environ = connection.environ
        path = environ["PATH_INFO"]
        if path not in _OWN_PATHS:
            if len(self.pool.queue) >= LIMITS.connections:
                limit = f"{LIMITS.connections:,} ({variable_for('connections')})"
                raise Unavailable("busy", f"The requests that wait are at the limit of {limit}. Send this one again.")
            reply = await self.pool.ask(environ, connection.held)
            # Clients that never take their answers must not fill the memory. An answer alone may be of any size.
            if len(reply.body) > PIECE and self._held() - len(connection.held) > self.buffered_bytes / 2:
                self._check_room(len(reply.body) - len(connection.held))
            return reply
        if environ["REQUEST_METHOD"] not in ("GET", "HEAD"):
            raise MethodNotAllowed(["GET", "HEAD"])
        if path == "/metrics":
            return reply_of(Response(self.metrics.text(self._gauges()), content_type=MEDIA_TYPE), environ)
        if path == "/readyz" and (self.stopping or not self.pool.channels):
            raise Unavailable("not_ready", "The service is stopping, or has no worker.")
        return reply_of(self._app, environ)

    def _gauges(self) -> dict[str, int]:
        return {
            "workers": len(self.pool.channels),
            "workers_busy": len(self.pool.channels) - len(self.pool.free),
            "requests_waiting": len(self.pool.queue),
            "connections": len(self.connections),
            "buffered_bytes": self._held(),
            "resident_bytes": sum(map(resident_bytes, [os.getpid(), *self.pool.channels])),
        }

    def _record(
        self, status: int, code: str, environ: Environ, request_id: str, seconds: float, bytes_in: int, bytes_out: int
    ) -> None:
        path, method = environ["PATH_INFO"], environ["REQUEST_METHOD"]
        route = path if path in self._routes else "/docs" if path.startswith("/docs/") else "other"
        self.metrics.count(route, status, code, seconds)
        if route in _OWN_PATHS and status == 200:
            return
        log(
            "request",
            "error" if status >= 500 else "info",
            request_id=request_id,
            method=method if method in _METHODS else "other",
            route=route,
            status=status,
            code=code or None,
            seconds=round(seconds, 6),
            bytes_in=bytes_in,
            bytes_out=bytes_out,
        )

    async def drain(self) -> None:
        """Let the requests under way finish. Those that have no worker within the time limit are refused."""
        self.stopping = True
        await self._finish(LIMITS.seconds)
        self.pool.refuse_waiting()
        for connection in list(self.connections):
            if not connection.all_read:
                connection.give_up()
        await self._finish(LIMITS.seconds + _LAST_SECONDS)

    async def _finish(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while self.connections and time.monotonic() < end:
            await asyncio.sleep(0.05)
            for connection in list(self.connections):
                # A request may be on its way on a connection that has just been made or used.
                if connection.idle and time.monotonic() > connection.last_active + 1:
                    connection.give_up()

    def forget(self) -> None:
        """In a new worker, let go of the data that it was forked with."""
        for connection in self.connections:
            connection.held.clear()
        for wire in (*self.connections, *self.pool.channels.values()):
            wire.unread.clear()
