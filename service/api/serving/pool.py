"""The workers as the master sees them: whose turn it is, and when one must be stopped."""

import asyncio
import os
import signal
import socket
import time
from collections import deque
from contextlib import suppress

import orjson

from service.api.errors import Unavailable
from service.api.logs import log
from service.api.serving.memory import SECONDS_BETWEEN_LOOKS, children_of, resident_bytes
from service.api.serving.messages import SIZES, Environ, Reply, framed
from service.api.serving.metrics import Metrics
from service.api.serving.wire import Wire
from service.numerics.errors import InputError
from service.numerics.limits import LIMITS, out_of_memory, out_of_time, variable_for

_GRACE_SECONDS = 1  # for an analysis to stop itself, which keeps the worker and gives a better remedy
_ATTEMPTS = 3


class Channel(Wire):
    """The master's end of the line to one worker."""

    def __init__(self, sock: socket.socket, pid: int) -> None:
        super().__init__()
        self.socket, self.pid = sock, pid
        self.opening: asyncio.Task[None] | None = None
        self.usable = True
        self.verdict: InputError | None = None
        self.watch: asyncio.TimerHandle | None = None
        self.resident = 0

    async def exchange(self, environ: Environ, body: bytearray) -> Reply:
        await self.send(framed(environ, len(body)), body)
        head_size, body_size = SIZES.unpack(await self.take(SIZES.size))
        status, headers = orjson.loads(await self.take(head_size))
        return Reply(status, headers, await self.take(body_size))


class Pool:
    def __init__(self, memory_bytes: int, metrics: Metrics) -> None:
        self.memory_bytes = memory_bytes
        self.channels: dict[int, Channel] = {}
        self.free: list[Channel] = []
        self.queue: deque[asyncio.Future[Channel]] = deque()
        self._metrics = metrics

    def add(self, channel: Channel, loop: asyncio.AbstractEventLoop) -> None:
        self.channels[channel.pid] = channel
        channel.opening = loop.create_task(self._open(channel))

    async def _open(self, channel: Channel) -> None:
        await asyncio.get_running_loop().connect_accepted_socket(lambda: channel, channel.socket)
        self._release(channel)

    def hang_up(self) -> None:
        """A worker ends when its channel closes."""
        for channel in self.channels.values():
            with suppress(OSError):
                channel.socket.shutdown(socket.SHUT_RDWR)

    def remove(self, pid: int) -> None:
        """The process has ended. A request that has its channel finds that out for itself."""
        if channel := self.channels.pop(pid, None):
            self._retire(channel, "died")
            if channel in self.free:
                self.free.remove(channel)
                channel.close()

    async def ask(self, environ: Environ, body: bytearray) -> Reply:
        for _ in range(_ATTEMPTS):
            channel = self.free.pop() if self.free else await self._turn()
            try:
                return await self._run(channel, environ, body)
            except (EOFError, OSError) as error:
                self._retire(channel, "died")
                if channel.verdict:
                    raise channel.verdict from None
                if isinstance(error, EOFError):
                    break
                # A reset or a broken pipe: the worker was gone before it had read the request.
            finally:
                self._release(channel)
        raise Unavailable("worker_lost", "The process that had this request ended before it answered. Send it again.")

    async def _turn(self) -> Channel:
        loop = asyncio.get_running_loop()
        turn: asyncio.Future[Channel] = loop.create_future()
        self.queue.append(turn)
        limit = f"{LIMITS.queue_seconds} s ({variable_for('queue_seconds')})"
        timer = loop.call_later(LIMITS.queue_seconds, self._refuse, turn, f"No worker came free in {limit}.")
        try:
            return await turn
        finally:
            timer.cancel()

    def _refuse(self, turn: asyncio.Future[Channel], cause: str) -> None:
        if not turn.done():
            self.queue.remove(turn)
            turn.set_exception(Unavailable("busy", f"{cause} Send the request again."))

    def refuse_waiting(self) -> None:
        for turn in list(self.queue):
            self._refuse(turn, "The service is stopping.")

    def _release(self, channel: Channel) -> None:
        if not channel.usable:
            channel.close()
        elif self.queue:
            self.queue.popleft().set_result(channel)
        else:
            self.free.append(channel)

    async def _run(self, channel: Channel, environ: Environ, body: bytearray) -> Reply:
        deadline = time.monotonic() + LIMITS.seconds + _GRACE_SECONDS
        channel.resident = 0
        self._look_later(channel, deadline, environ["regressd.request_id"])
        try:
            reply = await channel.exchange(environ, body)
        finally:
            if channel.watch:
                channel.watch.cancel()
        # What one request leaves allocated must not count against the next.
        if channel.resident and resident_bytes(channel.pid) > self.memory_bytes / 2:
            self._retire(channel, "grown")
        return reply

    def _look_later(self, channel: Channel, deadline: float, request_id: str) -> None:
        loop = asyncio.get_running_loop()
        channel.watch = loop.call_later(SECONDS_BETWEEN_LOOKS, self._look, channel, deadline, request_id)

    def _look(self, channel: Channel, deadline: float, request_id: str) -> None:
        # The largest and not the sum, since a child's memory includes what it shares with the worker.
        channel.resident = max(map(resident_bytes, [channel.pid, *children_of(channel.pid)]))
        if channel.resident > self.memory_bytes:
            channel.verdict = out_of_memory(self.memory_bytes)
            self._retire(channel, "memory", request_id=request_id)
        elif time.monotonic() > deadline:
            channel.verdict = out_of_time()
            self._retire(channel, "time", request_id=request_id)
        else:
            self._look_later(channel, deadline, request_id)

    def _retire(self, channel: Channel, reason: str, **facts: str) -> None:
        """gunicorn starts another in its place."""
        if not channel.usable:
            return
        channel.usable = False
        self._metrics.replaced[reason] += 1
        log("worker_replaced", "warning", worker=channel.pid, reason=reason, **facts)
        if channel.pid in self.channels:  # once reaped, the number may be another process's
            for pid in (channel.pid, *children_of(channel.pid)):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
