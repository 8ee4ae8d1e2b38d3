"""Standard error for people, and standard output or files for results."""

import contextlib
import errno
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TextIO

from ..model.errors import InputError
from .status import Status

_MOST_LISTED = 20
_spinner: Any = None


def say(message: str) -> None:
    """A message may quote the input, which must not control the terminal."""
    _pause()
    with contextlib.suppress(OSError):  # the results matter more than a message that cannot be shown
        print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", message), file=sys.stderr, flush=True)


def say_each(label: str, messages: Sequence[str]) -> None:
    for message in messages[:_MOST_LISTED]:
        say(f"{label}: {message}")
    if len(messages) > _MOST_LISTED:
        say(f"{label}: and {len(messages) - _MOST_LISTED:,} more, which `pagoda-asp info` lists")


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function that shows what is being done, if standard error is a terminal."""

    def show(stage: str) -> None:
        global _spinner
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        if _spinner is None:
            _spinner = Live(console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False)
            _spinner.start()
        _spinner.update(Spinner("dots", Text(stage)))

    try:
        yield show if sys.stderr.isatty() else lambda _: None
    finally:
        _pause()


def _pause() -> None:
    global _spinner
    if _spinner is not None:
        _spinner.stop()
        _spinner = None


def check_writable(path: Path | None) -> None:
    """Fail before the work, not after it."""
    if path is not None and (path.is_dir() or not path.resolve().parent.is_dir()):
        raise InputError(f"{path}: cannot write a file there. Name a file in a folder that exists.")


def write(pieces: Iterable[str], path: Path | None = None) -> None:
    with opened(path) as stream:
        stream.writelines(pieces)


@contextlib.contextmanager
def opened(path: Path | None) -> Iterator[TextIO]:
    """Standard output, or a file, which is replaced only when it has been written whole."""
    path = None if str(path) == "-" else path
    try:
        with _stream(path) as stream:
            yield stream
    except BrokenPipeError:  # the reader has all that it wants
        raise SystemExit(Status.CLOSED_PIPE) from None
    except OSError as error:
        problem = f"{path}: cannot write the file" if path else "cannot write to standard output"
        raise InputError(f"{problem} ({error.strerror}). Choose another place.") from None


def _stream(path: Path | None) -> contextlib.AbstractContextManager[TextIO]:
    if path is None:
        _pause()
        if sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed")
        sys.stdout.flush()
        return open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False)
    if path.exists() and not path.is_file():  # a pipe or a device
        return path.open("w", encoding="utf-8", newline="")
    return _replacing(path.resolve())


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    descriptor, temporary = tempfile.mkstemp(prefix=f".{path.name}.", dir=path.parent)
    try:
        with open(descriptor, "w", encoding="utf-8", newline="") as stream:
            yield stream
        mask = os.umask(0)
        os.umask(mask)
        os.chmod(temporary, path.stat().st_mode if path.exists() else 0o666 & ~mask)
        os.replace(temporary, path)
    finally:
        Path(temporary).unlink(missing_ok=True)
