"""HTTP/1.1 with one client."""

import asyncio
import math
import re
import time
from collections.abc import Callable, Coroutine
from functools import lru_cache
from typing import Any

from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, RequestHeaderFieldsTooLarge
from werkzeug.http import http_date

from service.api.serving.head import Head
from service.api.serving.messages import Environ, Reply
from service.api.serving.wire import PIECE, Wire
from service.numerics.limits import LIMITS

_LONGEST_HEAD = 2**16
_CHUNK_SIZE = re.compile(rb"([0-9A-Fa-f]{1,15})(?:[ \t]*;[^\r\n]*)?\r\n")
_NOT_HTTP = re.compile(rb"[^A-Za-z\r\n]|[^\r\n]+\n")  # TLS, say, whose head would never end
_IDLE_SECONDS = 75  # longer than proxies keep a connection, so that they close it first
_LINGER_SECONDS = 30
_date = lru_cache(maxsize=1)(http_date)


class Connection(Wire):
    """It is among the `open_ones` until it closes, and has a task only while there are requests to `converse` on."""

    def __init__(
        self, open_ones: set["Connection"], converse: Callable[["Connection"], Coroutine[Any, Any, None]]
    ) -> None:
        super().__init__()
        self._open_ones, self._converse = open_ones, converse
        self.task: asyncio.Task[None] | None = None
        self.dropped = False  # to make room for another
        self.begin()

    def connection_made(self, transport: Any) -> None:
        self.transport = transport
        self._open_ones.add(self)

    def begin(self) -> None:
        self.environ: Environ = {"REQUEST_METHOD": "", "PATH_INFO": ""}
        self.held = bytearray()  # the request's body, and then the reply's
        self.idle = True
        self.all_read = self.keep_alive = False
        self.deadline = time.monotonic() + min(_IDLE_SECONDS, LIMITS.transfer_seconds)

    def has_request(self) -> bool:
        """A blank line, as some clients send after a body, begins none (RFC 9112, section 2.2)."""
        if self.unread.startswith((b"\r", b"\n")):
            self.unread = self.unread.lstrip(b"\r\n")
        return bool(self.unread)

    def wake(self) -> None:
        if self.task:
            super().wake()
        elif self.has_request():
            self.task = asyncio.get_running_loop().create_task(self._converse(self))
        elif self.end or self.deadline < time.monotonic():
            self.close()
        else:
            self.transport.resume_reading()

    @property
    def is_waited_for(self) -> bool:
        return time.monotonic() < self.deadline < math.inf

    def give_up(self) -> None:
        """Cut the wait for the client short."""
        if self.deadline < math.inf:
            self.deadline = 0.0
            self.wake()

    async def read_head(self) -> Head:
        self.idle, self.deadline = False, time.monotonic() + LIMITS.transfer_seconds
        if _NOT_HTTP.match(self.unread):
            raise BadRequest
        head = Head(await self._through(b"\r\n\r\n"))
        self.environ, self.keep_alive, self.all_read = head.environ, head.keep_alive, head.length == 0
        return head

    async def read_body(self, head: Head, check_room: Callable[[], None]) -> None:
        """`check_room` is called as a large body grows, and may refuse it."""
        if (head.length or 0) > LIMITS.body_bytes:
            raise RequestEntityTooLarge
        if head.expects_continue:
            await self.send(b"HTTP/1.1 100 Continue\r\n\r\n")
        if head.length is None:
            await self._read_chunks(check_room)
        else:
            await self._hold(head.length, check_room)
        self.environ["CONTENT_LENGTH"] = str(len(self.held))
        self.all_read = True

    async def _read_chunks(self, check_room: Callable[[], None]) -> None:
        while line := _CHUNK_SIZE.fullmatch(await self._through(b"\r\n")):
            size = int(line[1], 16)
            if size == 0:
                while await self._through(b"\r\n") != b"\r\n":  # trailers
                    pass
                return
            if len(self.held) + size > LIMITS.body_bytes:
                raise RequestEntityTooLarge
            await self._hold(size, check_room)
            if await self.take(2) != b"\r\n":
                break
        raise BadRequest

    async def _hold(self, size: int, check_room: Callable[[], None]) -> None:
        end = len(self.held) + size
        while (before := len(self.held)) < end:
            self.held += await self.take(min(end - before, PIECE))
            if len(self.held) // PIECE > before // PIECE:
                check_room()

    async def _through(self, mark: bytes) -> bytes:
        while (place := self.unread.find(mark, 0, _LONGEST_HEAD)) < 0:
            if len(self.unread) >= _LONGEST_HEAD:
                raise RequestHeaderFieldsTooLarge
            await self.receive()
        return bytes(await self.take(place + len(mark)))

    async def write(self, reply: Reply, request_id: str) -> None:
        self.keep_alive &= self.all_read
        self.held = reply.body if isinstance(reply.body, bytearray) else bytearray(reply.body)
        head = (
            f"HTTP/1.1 {reply.status}\r\nDate: {_date(int(time.time()))}\r\n{reply.headers}"
            f"X-Request-Id: {request_id}\r\nX-Content-Type-Options: nosniff\r\n"
            f"Connection: {'keep-alive' if self.keep_alive else 'close'}\r\n\r\n"
        )
        self.deadline = time.monotonic() + LIMITS.transfer_seconds
        await self.send(head.encode("latin-1"), self.held)
        self.held.clear()

    async def linger(self) -> None:
        """Discard the rest of a refused request. Closing on it would reset the connection, and lose the reply."""
        self.idle, self.deadline = True, time.monotonic() + _LINGER_SECONDS
        self.transport.write_eof()
        while True:
            self.unread.clear()
            await self.receive()

    def close(self) -> None:
        super().close()
        self.held.clear()
        self._open_ones.discard(self)
