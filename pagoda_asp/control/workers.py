"""Work that can be ended. Grounding cannot be interrupted and never frees memory, so it runs in a forked process."""

from __future__ import annotations

import gc
import os
import pickle
import queue
import resource
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, NoReturn, Self, TypeVar, cast

from ..model.errors import LimitError, PagodaError
from .deadlines import NEVER, Deadline, is_readable

T = TypeVar("T")

_OUT_OF_MEMORY = 77
_STATUS_UNKNOWN = 255
_AHEAD = 4  # items that a generator may make before the first is taken
_MOST_MEMORY = int(0.6 * os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))


class Stream(Generic[T]):
    """A generator running in a copy of this process. `memory` is how many bytes it may add."""

    def __init__(self, task: Callable[[], Iterable[T]], memory: int = _MOST_MEMORY) -> None:
        self._pipe, writer = os.pipe()
        parent = os.getpid()
        self._child = fork()
        if not self._child:
            _run(task, writer, parent, memory)
        os.close(writer)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> T:
        """The caller must know how many items there are."""
        return self.take(NEVER)

    def take(self, deadline: Deadline) -> T:
        """The next item. Raises what the generator raised, or `LimitError`."""
        try:
            size = int.from_bytes(self._read(8, deadline))
            succeeded, outcome = pickle.loads(self._read(size, deadline))
        except EOFError:
            raise failure(self.stop()) from None
        if not succeeded:
            raise outcome
        return cast(T, outcome)

    def stop(self) -> int:
        """End the process if it still runs, and return its exit code."""
        child, self._child = self._child, 0
        if not child:
            return 0
        os.close(self._pipe)
        return ended(child)

    def _read(self, size: int, deadline: Deadline) -> bytearray:
        data = bytearray()
        while len(data) < size:
            deadline.wait_for(self._pipe)
            if not (block := os.read(self._pipe, min(size - len(data), 1 << 20))):
                raise EOFError
            data += block
        return data


class Job(Stream[T]):
    """A function running in a copy of this process."""

    def __init__(self, task: Callable[[], T], memory: int = _MOST_MEMORY) -> None:
        super().__init__(lambda: [task()], memory)

    @property
    def is_done(self) -> bool:
        return is_readable(self._pipe)

    def result(self, deadline: Deadline = NEVER) -> T:
        """What the function returned. Raises what it raised, or `LimitError`."""
        with self:
            return self.take(deadline)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def fork() -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # about fork with threads
        return os.fork()


def ended(child: int) -> int:
    """End the process if it still runs, and return its exit code."""
    try:
        has_ended, status = os.waitpid(child, os.WNOHANG)
        if not has_ended:
            os.kill(child, signal.SIGKILL)
            status = os.waitpid(child, 0)[1]
    except (ChildProcessError, ProcessLookupError):  # where SIGCHLD is ignored, the system reaps the child
        return _STATUS_UNKNOWN
    return os.waitstatus_to_exitcode(status)


def failure(status: int) -> LimitError:
    """The error for a worker that ended with this exit code and no result."""
    return LimitError(
        "memory ran out" if status in (_OUT_OF_MEMORY, -signal.SIGKILL) else f"a worker failed ({status})"
    )


def isolated(task: Callable[[], T], deadline: Deadline = NEVER, memory: int = _MOST_MEMORY) -> T:
    """Run the task in a copy of this process, until the deadline."""
    deadline.check()
    return Job(task, memory).result(deadline)


def end_with(parent: int, memory: int = _MOST_MEMORY) -> None:
    """Make this process end when its parent does, or when it has grown by `memory` bytes."""
    most = min(_peak_memory() + memory, _MOST_MEMORY)

    def watch() -> None:
        while os.getppid() == parent and _peak_memory() <= most:
            time.sleep(0.1)
        os._exit(_OUT_OF_MEMORY)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=watch, daemon=True).start()


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _run(task: Callable[[], Iterable[object]], pipe: int, parent: int, memory: int) -> NoReturn:
    try:
        gc.freeze()  # a collection would touch, and so copy, every page of the parent's objects
        end_with(parent, memory)
        outbox: queue.Queue[bytes] = queue.Queue(_AHEAD)
        threading.Thread(target=_send, args=(outbox, pipe), daemon=True).start()
        for message in _messages(task):
            outbox.put(message)
        outbox.join()
    finally:
        os._exit(0)


def _messages(task: Callable[[], Iterable[object]]) -> Iterator[bytes]:
    try:
        for item in task():
            yield pickle.dumps((True, item), pickle.HIGHEST_PROTOCOL)
    except PagodaError as error:
        yield pickle.dumps((False, error))
    except MemoryError:
        os._exit(_OUT_OF_MEMORY)
    except Exception:
        yield pickle.dumps((False, RuntimeError(f"in a worker process:\n{traceback.format_exc()}")))


def _send(outbox: queue.Queue[bytes], pipe: int) -> NoReturn:
    try:
        with open(pipe, "wb") as file:
            while True:
                message = outbox.get()
                file.writelines([len(message).to_bytes(8), message])
                file.flush()
                outbox.task_done()
    finally:
        os._exit(0)
