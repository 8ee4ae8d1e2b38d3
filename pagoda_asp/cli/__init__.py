"""The command line. `docs/cli.md` is its contract."""

import contextlib
import gc
import os
import re
import signal
import sys
from collections.abc import Callable

from ..model.errors import IncompleteError, InconsistentError, InputError, LimitError
from .status import Status


def main() -> None:
    _fill_closed_streams()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # we use no BLAS, and its threads slow the start
    gc.set_threshold(200_000, 50, 100)  # loading makes millions of objects, and hardly a cycle
    from .commands import app

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))  # unwinding ends the workers
    status = _run(lambda: app(args=_one_term_each(sys.argv[1:]), prog_name="pagoda-asp"))
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(status)  # all is written and closed, and freeing a large materialisation would take seconds


def _fill_closed_streams() -> None:
    """Or else a file or a worker's pipe would take the number of one. Messages to a closed stream are dropped."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    if sys.stderr is None:
        sys.stderr = os.fdopen(2, "w", errors="replace", closefd=False)


def _run(command: Callable[[], object]) -> int:
    try:
        command()
    except SystemExit as done:
        return int(done.code or 0)
    except InputError as error:
        return _fail(Status.BAD_INPUT, f"error: {error}")
    except InconsistentError as error:
        hint = "" if error.explanation else ". Run `pagoda-asp explain` on the same files to see why."
        return _fail(Status.INCONSISTENT, f"{error}{hint}")
    except (IncompleteError, LimitError) as error:
        return _fail(Status.INCOMPLETE, f"incomplete: {error}")
    except MemoryError:
        return _fail(Status.INCOMPLETE, "incomplete: memory ran out")
    return Status.COMPLETE


def _fail(status: Status, message: str) -> int:
    from .console import say

    say(message)
    return status


def _one_term_each(arguments: list[str]) -> list[str]:
    """Read `--answer A B` as `--answer A --answer B`. An option or a path that exists ends the terms."""
    result: list[str] = []
    for argument in arguments:
        is_option = argument.startswith("-") and not re.match(r"-\.?\d", argument)  # -3 is a term
        if result[-2:-1] == ["--answer"] and not is_option and not os.path.exists(argument):
            result.append("--answer")
        result += argument.split("=", 1) if argument.startswith("--answer=") else [argument]
    return result
