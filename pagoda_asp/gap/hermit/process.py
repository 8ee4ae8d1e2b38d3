"""HermiT in a worker process: started when first needed, kept, and ended when it fails or time is up."""

import contextlib
import json
import os
import re
import subprocess
import sys
import threading
import weakref

from ...control.deadlines import Deadline
from ...model.errors import InputError, LimitError

DEFAULT_HEAP = "4g"
_OUT_OF_HEAP = 3  # the JVM's exit status


class HermitProcess:
    def __init__(self, heap: str = DEFAULT_HEAP) -> None:
        if not re.fullmatch(r"[1-9]\d*[kmgKMG]", heap):
            raise InputError(f"{heap!r} is no heap size. Write it like 512m or 8g.")
        self._heap = heap
        self._process: subprocess.Popen[bytes] | None = None
        self._owner = 0
        self._base: str | None = None

    def is_consistent(self, base: str, extra: str, deadline: Deadline) -> bool:
        """Whether two ontologies in functional syntax have a common model. Raises `LimitError` if that is unknown."""
        deadline.check()
        process = self._start()
        request = {"extra": extra} | ({} if base is self._base else {"base": base})
        self._base = None
        assert process.stdout
        try:
            # The worker reads nothing until its JVM is up, and the deadline must not wait for that.
            threading.Thread(target=_send, args=(process, json.dumps(request)), daemon=True).start()
            deadline.wait_for(process.stdout.fileno())
            line = process.stdout.readline()
        except BaseException:
            self.close()
            raise
        if not line:
            status = process.wait()
            self.close()
            cause = "ran out of memory" if status == _OUT_OF_HEAP else f"crashed with status {status}"
            raise LimitError(f"HermiT {cause} (its heap is {self._heap}: see --hermit-heap)")
        reply = json.loads(line)
        if "error" in reply:
            raise LimitError(f"HermiT failed: {reply['error']}")
        self._base = base
        return bool(reply["consistent"])

    def close(self) -> None:
        if self._process:
            _end(self._process, self._owner)
        self._process = self._base = None

    def _start(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._owner != os.getpid() or self._process.poll() is not None:
            self.close()
            self._owner = os.getpid()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.worker", str(self._owner), self._heap],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )
            weakref.finalize(self, _end, self._process, self._owner)
        return self._process


def _send(process: subprocess.Popen[bytes], line: str) -> None:
    assert process.stdin
    with contextlib.suppress(OSError, ValueError):  # the worker has ended, and the reader will say why
        process.stdin.write(f"{line}\n".encode())
        process.stdin.flush()


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    if owner == os.getpid():  # a forked copy leaves its parent's worker alone
        process.kill()
        process.wait()
        for pipe in (process.stdin, process.stdout):
            if pipe:
                with contextlib.suppress(OSError):
                    pipe.close()
