"""Standard error for people, and standard output or files for results."""

import contextlib
import errno
import os
import re
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TextIO

from ..model.errors import InputError
from .status import Status

_SHORT_LIST, _EXAMPLES, _MOST_KINDS = 5, 2, 20
_PARTICULARS = re.compile(r'\A.*?: |`[^`]*`|"(?:[^"\\]|\\.)*"\S*|<[^>]*>|\w*:\w\S*|\d+')
"""What differs between messages of one kind: the file, and what they quote."""
_spinner: Any = None


def say(message: str) -> None:
    """A message may quote the input, which must not control the terminal."""
    _pause()
    with contextlib.suppress(OSError):  # the results matter more than a message that cannot be shown
        print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", message), file=sys.stderr, flush=True)


def say_each(label: str, messages: Sequence[str]) -> None:
    """A long list is grouped by kind, with a few examples of each."""
    kinds: dict[str, list[str]] = defaultdict(list)
    for message in messages:
        kinds[_PARTICULARS.sub("", message) if len(messages) > _SHORT_LIST else message].append(message)
    listed = list(kinds.values())
    for group in listed[:_MOST_KINDS]:
        for message in group[:_EXAMPLES]:
            say(f"{label}: {message}")
        if group[_EXAMPLES:]:
            say(f"{label}: and {len(group) - _EXAMPLES:,} more of this kind, which `pagoda-asp info` lists")
    if listed[_MOST_KINDS:]:
        say(f"{label}: and {sum(map(len, listed[_MOST_KINDS:])):,} of other kinds, which `pagoda-asp info` lists")


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function that shows what is being done, and for how long, if standard error is a terminal."""
    start, activity = time.monotonic(), ""

    def show(text: str) -> None:
        global _spinner
        nonlocal activity
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        def picture() -> Spinner:
            spinner.update(text=Text(f"{activity} ({time.monotonic() - start:.0f} s)"))
            return spinner

        activity = text
        if _spinner is None:
            spinner, console = Spinner("dots"), Console(stderr=True)
            _spinner = Live(
                console=console, get_renderable=picture, transient=True, redirect_stdout=False, redirect_stderr=False
            )
            _spinner.start()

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
