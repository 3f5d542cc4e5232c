"""The application under gunicorn, whose master runs the front's event loop between its own duties."""

import os
import resource
import signal
import socket
import sys
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import uvloop
from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter

from service import VERSION
from service.api.access import Tokens, configured_tokens
from service.api.app import create_app
from service.api.logs import log, take_over_logging
from service.api.serving.front import Front
from service.api.serving.pool import Channel
from service.api.serving.worker import Worker
from service.numerics.limits import LIMITS


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, host: str, port: int, workers: int, tokens: Tokens) -> None:
        self.tokens = tokens
        self.settings = {
            "bind": f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
            "workers": workers,
            "worker_class": Worker,
            "preload_app": True,
            "timeout": 0,  # the front keeps the time
            "graceful_timeout": 2,  # by then the front has drained
            "control_socket_disable": True,
            "proc_name": "regressd",
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.settings.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return create_app(Tokens())  # the front checks tokens, before it reads a body

    def run(self) -> None:
        _allow_open_files(2 * LIMITS.connections + 4 * self.cfg.workers + 100)
        _Master(self).run()


def _allow_open_files(count: int) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < count:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(count, hard) if hard >= 0 else count, hard))


class _Master(Arbiter):  # type: ignore[misc]
    """It has one thread, and forks only while the loop stands still."""

    LISTENERS: list[Any]

    def __init__(self, server: Server) -> None:
        super().__init__(server)
        take_over_logging()
        self.loop = uvloop.new_event_loop()
        self.front = Front(server.wsgi(), self.cfg.workers, server.tokens)
        self.cfg.set("pre_fork", self._connect)
        self.cfg.set("post_fork", self._leave_master)
        self.cfg.set("child_exit", lambda _, worker: self.front.pool.remove(worker.pid))

    def start(self) -> None:
        super().start()
        (listener,) = self.LISTENERS
        listening = self.loop.create_server(self.front.accept, sock=listener.sock.dup(), backlog=self.cfg.backlog)
        self.listening = self.loop.create_task(listening)
        in_force = {"memory_bytes": self.front.pool.memory_bytes, "buffered_bytes": self.front.buffered_bytes}
        port = listener.sock.getsockname()[1]
        log("started", version=VERSION, port=port, tokens=len(self.front.tokens), limits=asdict(LIMITS) | in_force)

    def wait_for_signals(self, timeout: float = 1.0) -> Any:
        timer = self.loop.call_later(timeout, self.loop.stop)
        self.loop.run_forever()
        timer.cancel()
        self.front.expire()
        return super().wait_for_signals(0)

    def signal(self, number: int, frame: object) -> None:
        super().signal(number, frame)
        self.loop.call_soon_threadsafe(self.loop.stop)

    signal_chld = signal

    def spawn_workers(self) -> None:
        """Without gunicorn's pause after each, which would hold up every client."""
        for _ in range(self.num_workers - len(self.WORKERS)):
            self.spawn_worker()

    def spawn_worker(self) -> None:
        self.near, self.far = socket.socketpair()
        try:
            pid = super().spawn_worker()
        finally:
            if os.getpid() != self.pid:
                # A worker must not run the finalisers of the master's loop, whose kernel objects it shares.
                os._exit(getattr(sys.exception(), "code", 1) or 0)
        self.far.close()
        self.front.pool.add(Channel(self.near, pid), self.loop)

    def _connect(self, _: object, worker: Worker) -> None:
        worker.channel = self.far

    def _leave_master(self, _: object, __: Worker) -> None:
        self.near.close()
        self.front.forget()

    def handle_hup(self) -> None:
        """Read the tokens again, so that they can be changed without a restart."""
        try:
            self.front.tokens = Tokens(configured_tokens())
            log("tokens_read", tokens=len(self.front.tokens))
        except SystemExit as error:
            log("tokens_kept", "error", message=str(error))

    def handle_usr2(self) -> None:
        """gunicorn's signals for upgrading in place and for changing the number of workers do nothing."""

    handle_ttin = handle_ttou = handle_usr2

    def stop(self, graceful: bool = True) -> None:
        if graceful and self.LISTENERS:
            self._drain()
        self.cfg.set("child_exit", lambda _, __: None)
        self.front.pool.hang_up()
        super().stop(graceful)

    def _drain(self) -> None:
        drained = self.loop.create_task(self._refuse_and_finish())
        drained.add_done_callback(lambda _: self.loop.stop())
        while not drained.done():
            if {signal.SIGINT, signal.SIGQUIT} & set(self.wait_for_signals()):
                return
            self.reap_workers()
            self.spawn_workers()

    async def _refuse_and_finish(self) -> None:
        (listener,), self.LISTENERS = self.LISTENERS, []
        (await self.listening).close()
        taken = []
        with suppress(OSError):
            while True:  # the kernel has already taken these
                taken.append(listener.sock.accept()[0])
        listener.close()
        for client in taken:
            await self.loop.connect_accepted_socket(self.front.accept, client)
        await self.front.drain()
