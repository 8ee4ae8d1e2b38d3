"""Warm copies of the server's process that answer its requests. One that is stopped or dies is replaced."""

import asyncio
import contextlib
import gc
import os
import pickle
import signal
import socket
import traceback
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

from ..control.workers import end_with, ended, failure, fork
from ..model.errors import LimitError, PagodaError

T = TypeVar("T")

_MEMORY = 2 * 2**30  # bytes that one worker may add


class _Worker:
    def __init__(self, handle: Callable[[Any], Any]) -> None:
        self._socket, theirs = socket.socketpair()
        parent, self._child = os.getpid(), fork()
        if not self._child:
            _serve(handle, theirs, parent)
        theirs.close()
        self._socket.setblocking(False)

    @property
    def is_alive(self) -> bool:
        """An idle worker sends nothing, so its socket only has something to read when it has ended."""
        try:
            self._socket.recv(1, socket.MSG_PEEK)
        except BlockingIOError:
            return True
        except OSError:
            pass
        return False

    async def call(self, request: Any) -> tuple[bool, Any]:
        try:
            await asyncio.get_running_loop().sock_sendall(self._socket, _framed(request))
            succeeded, outcome = pickle.loads(await self._read(int.from_bytes(await self._read(8))))
        except (EOFError, ConnectionError):
            raise failure(self.kill()) from None
        return succeeded, outcome

    async def _read(self, size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            block = await asyncio.get_running_loop().sock_recv(self._socket, min(size - len(data), 1 << 20))
            if not block:
                raise EOFError
            data += block
        return data

    def kill(self) -> int:
        child, self._child = self._child, 0
        return ended(child) if child else 0

    def close(self) -> None:
        self.kill()
        self._socket.close()


class Pool:
    """`handle` runs in the workers, on what `run` is given. Workers are started as they are needed."""

    def __init__(self, handle: Callable[[Any], Any], size: int) -> None:
        self._handle, self._room = handle, asyncio.Semaphore(size)
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._is_closed = False
        self._changing = asyncio.Lock()

    async def run(self, request: Any, seconds: float | None) -> Any:
        """What `handle` returns. Raises what it raises, or `LimitError`. Cancelling this ends the worker."""
        async with self._room:
            worker = await self._take()
            self._busy.add(worker)
            try:
                async with asyncio.timeout(seconds):
                    succeeded, outcome = await worker.call(request)
            except BaseException as error:
                self._busy.discard(worker)
                worker.close()
                if isinstance(error, TimeoutError):
                    raise LimitError("the time limit was reached") from None
                raise
            if worker in self._busy:
                self._busy.remove(worker)
                self._idle.append(worker)
            else:
                worker.close()
        if not succeeded:
            raise outcome
        return outcome

    async def _take(self) -> _Worker:
        if self._is_closed:
            raise LimitError("the server is stopping")
        while self._idle:
            worker = self._idle.pop()
            if worker.is_alive:
                return worker
            worker.close()
        async with self._changing:
            return _Worker(self._handle)

    async def renew_after(self, change: Callable[[], T]) -> T:
        """Change this process's state, in a thread. Meanwhile the workers that there are answer from the old one."""

        async def whole() -> T:
            async with self._changing:
                try:
                    return await asyncio.to_thread(change)
                finally:
                    self._retire()

        return await asyncio.shield(whole())

    def _retire(self) -> None:
        """Let every worker finish its request and take no other, as the state that it copied is out of date."""
        self._busy.clear()
        while self._idle:
            self._idle.pop().close()

    def close(self) -> None:
        self._is_closed = True
        for worker in self._busy:
            worker.kill()
        self._retire()


def _framed(value: Any) -> bytes:
    data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(8) + data


def _serve(handle: Callable[[Any], Any], channel: socket.socket, parent: int) -> NoReturn:
    try:
        gc.freeze()  # what the parent made is never freed here, so its pages stay shared and its files stay closed
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.closerange(3, channel.fileno())  # a client's connection must end when the parent closes it
        os.closerange(channel.fileno() + 1, min(os.sysconf("SC_OPEN_MAX"), 2**16))
        end_with(parent, _MEMORY)
        with channel.makefile("rb") as requests, contextlib.suppress(ConnectionError):
            while size := int.from_bytes(requests.read(8)):
                channel.sendall(_answered(handle, pickle.loads(requests.read(size))))
    finally:
        os._exit(0)


def _answered(handle: Callable[[Any], Any], request: Any) -> bytes:
    try:
        return _framed((True, handle(request)))
    except PagodaError as error:
        return _framed((False, error))
    except MemoryError:
        return _framed((False, LimitError("memory ran out")))
    except Exception:
        return _framed((False, RuntimeError(f"in a worker process:\n{traceback.format_exc()}")))
