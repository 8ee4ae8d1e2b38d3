"""Changing a store. A writer only adds files, commits by replacing the manifest, and then removes the old files."""

import contextlib
import errno
import fcntl
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from ..control.deadlines import Deadline
from ..model.errors import InputError, StoreError
from ..reading.record import Record
from ..reasoning.state import State
from . import files, segments
from . import manifest as manifests
from .cache import write_cache
from .manifest import Manifest
from .opening import settings

_LONGEST_TAIL = 100_000  # triples that updates append, before all are written again as one segment


@contextlib.contextmanager
def as_writer(folder: Path, deadline: Deadline, progress: Callable[[str], None]) -> Iterator[None]:
    """Wait for any other writer. The system frees the lock of one that is killed."""
    with _reporting(folder):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            while not _has_locked(descriptor):
                if not deadline.remaining:
                    raise StoreError(f"{folder}: another process is still writing to the store. Try again later.")
                progress("waiting for another writer")
                time.sleep(0.05)
            try:
                yield
            finally:
                _tidy(folder)
                fcntl.flock(descriptor, fcntl.LOCK_UN)  # a forked copy of this process may have it open too
        finally:
            os.close(descriptor)


def check_place(folder: Path) -> None:
    is_empty = folder.is_dir() and not any(folder.glob("*"))
    if os.path.lexists(folder) and not (is_empty or manifests.is_store(folder)):
        raise InputError(f"{folder}: something that is no store is there. Name a new folder.")
    if not folder.absolute().parent.is_dir():
        raise InputError(f"{folder}: cannot make a store there. Name a place in a folder that exists.")


def save(folder: Path, state: State, check: Callable[[], None], deadline: Deadline) -> Manifest:
    """Write the whole state. `check` may refuse to replace what is there. A new store only appears when it is whole."""
    if folder.exists():
        with as_writer(folder, deadline, state.means.stages.progress):
            check()
            return _write_all(folder, state)
    temporary = folder.with_name(f".{folder.name[:100]}.{secrets.token_hex(4)}")
    try:
        with _reporting(folder):
            temporary.mkdir()
            manifest = _write_all(temporary, state)
            os.rename(temporary, folder)
            files.sync_folder(folder.absolute().parent)
    finally:
        shutil.rmtree(temporary, ignore_errors=True)
    return manifest


def commit_update(folder: Path, manifest: Manifest, before: Record, after: Record) -> Manifest:
    """Replace the record, as the writer. If triples were only added, the first segment stays. The cache goes."""
    first = manifest["first"]
    if (
        after.origin is before.origin
        and first["terms"]
        and len(after.stated.triples) - first["triples"] < _LONGEST_TAIL
    ):
        written = [manifest["segments"][0], segments.write_segment(folder, after, first["terms"], first["triples"])]
    else:
        written, first = [segments.write_segment(folder, after)], _sizes(after)
    return manifests.commit(folder, _content(after, manifest["skip_axioms"], first, written, None))


def _write_all(folder: Path, state: State) -> Manifest:
    record, means = state.record, state.means
    segment = segments.write_segment(folder, record)
    cache = write_cache(folder, state.findings(), settings(means.stages, means.skip_axioms, record.missing))
    return manifests.commit(folder, _content(record, means.skip_axioms, _sizes(record), [segment], cache))


def _sizes(record: Record) -> dict[str, int]:
    return {"terms": record.size, "triples": len(record.stated.triples)}


def _content(
    record: Record, skip_axioms: bool, first: dict[str, int], written: list[Manifest], cache: Manifest | None
) -> Manifest:
    return {
        "record": segments.description(record),
        "skip_axioms": skip_axioms,
        "first": first,
        "segments": written,
        "cache": cache,
    }


def _has_locked(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _tidy(folder: Path) -> None:
    """Remove what the manifest does not name: files that are replaced, and those of a writer that failed."""
    with contextlib.suppress(InputError, OSError):
        files.sync_folder(folder)  # the manifest on the disk must not be an older one
        named = {entry["name"] for entry in manifests.entries(manifests.read(folder))}
        for name in set(manifests.own_files(folder)) - named:
            (folder / name).unlink()


@contextlib.contextmanager
def _reporting(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "Make room, and try again." if is_full else "Check the place and its permissions."
        raise StoreError(f"{folder}: cannot write the store ({error.strerror}). {remedy}") from None
