"""The command line. `docs/cli.md` is its contract."""

import os
import signal
import sys

from ..model.errors import InconsistentError, InputError, LimitError
from .status import Status


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # we use no BLAS, and its threads slow the start
    from .commands import app

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))  # unwinding ends the workers
    try:
        app(args=_one_term_each(sys.argv[1:]), prog_name="pagoda-asp")
    except InputError as error:
        _fail(Status.BAD_INPUT, f"error: {error}")
    except InconsistentError as error:
        _fail(Status.INCONSISTENT, f"{error}. Run `pagoda-asp explain` on the same files to see why.")
    except LimitError as error:
        _fail(Status.INCOMPLETE, f"incomplete: {error}")


def _fail(status: Status, message: str) -> None:
    from .console import say

    say(message)
    sys.exit(status)


def _one_term_each(arguments: list[str]) -> list[str]:
    """Read `--answer A B` as `--answer A --answer B`. A path that exists ends the terms."""
    result: list[str] = []
    for argument in arguments:
        if result[-2:-1] == ["--answer"] and not argument.startswith("-") and not os.path.exists(argument):
            result.append("--answer")
        result.append(argument)
    return result
