"""One socket in the master's event loop, read and written a piece at a time so that others get their turns."""

import asyncio
import math
import time
from typing import Any

PIECE = 2**18


class Wire(asyncio.Protocol):
    transport: asyncio.Transport

    def __init__(self) -> None:
        self.unread = bytearray()
        self.last_active = time.monotonic()
        self.deadline = math.inf  # past it, `wake` makes a wait for the other end raise TimeoutError
        self.end: BaseException | None = None  # why no more will come
        self._pause: asyncio.Future[None] | None = None

    def connection_made(self, transport: Any) -> None:
        self.transport = transport

    def data_received(self, data: bytes) -> None:
        self.unread += data
        self.last_active = time.monotonic()
        if len(self.unread) > PIECE // 4:
            self.transport.pause_reading()
        self.wake()

    def eof_received(self) -> bool:
        self.end = EOFError()
        self.wake()
        return True  # the other end may still be listening

    def connection_lost(self, error: Exception | None) -> None:
        self.end = error or EOFError()
        self.wake()

    def resume_writing(self) -> None:
        self.wake()

    def wake(self) -> None:
        if self._pause and not self._pause.done():
            self._pause.set_result(None)

    def _news(self) -> asyncio.Future[None]:
        if self.deadline < time.monotonic():
            raise TimeoutError
        self._pause = asyncio.Future()
        return self._pause

    async def receive(self) -> None:
        """Wait for more in `unread`. Raises EOFError when the other end has closed."""
        known = len(self.unread)
        while len(self.unread) == known:
            if self.end:
                raise self.end
            self.transport.resume_reading()
            await self._news()

    async def take(self, size: int) -> bytearray:
        while len(self.unread) < size:
            await self.receive()
        if len(self.unread) == size:
            taken, self.unread = self.unread, bytearray()
        else:
            taken = self.unread[:size]
            del self.unread[:size]
        return taken

    async def send(self, head: bytes, body: bytes | bytearray = b"") -> None:
        """Returns when the kernel has it all."""
        await self._send(head + body[:PIECE])
        for start in range(PIECE, len(body), PIECE):
            await asyncio.sleep(0)
            self.last_active = time.monotonic()
            await self._send(body[start : start + PIECE])

    async def _send(self, piece: bytes | bytearray) -> None:
        transport = self.transport
        if not transport.is_closing():
            transport.write(piece)
        while not transport.is_closing():
            if not transport.get_write_buffer_size():
                return
            transport.set_write_buffer_limits(0)  # so that `resume_writing` comes when it is empty
            await self._news()
        raise BrokenPipeError

    def close(self) -> None:
        self.transport.abort()
        self.unread.clear()
