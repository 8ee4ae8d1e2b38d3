"""The one file that says which other files make up a store. Replacing it is what commits a change."""

import json
import os
import re
import secrets
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..model.errors import InputError, StoreError
from . import files
from .files import CACHE, Entry, damage

NAME = "manifest.json"
MARKER = "pagoda-asp store"
VERSION = 1
_OWN_FILE = re.compile(rf"(terms|triples|graphs|manifest|{CACHE}/arrays|{CACHE}/objects)-[0-9a-f]{{16}}\.(npy|json)")

Manifest = dict[str, Any]


def new_name(kind: str, suffix: str) -> str:
    """No file is ever changed, so each has a name that no other had."""
    return f"{kind}-{secrets.token_hex(8)}.{suffix}"


def own_files(folder: Path) -> list[str]:
    names = (path.relative_to(folder).as_posix() for path in (*folder.glob("*-*"), *folder.glob(f"{CACHE}/*-*")))
    return [name for name in names if _OWN_FILE.fullmatch(name)]


def is_store(path: str | os.PathLike[str]) -> bool:
    """Whether the folder is a store, whole or damaged."""
    folder = Path(path)
    try:
        with (folder / NAME).open("rb") as file:
            is_marked = MARKER.encode() in file.read(4096)
    except (OSError, ValueError):
        is_marked = False
    return is_marked or (os.path.isdir(folder) and bool(own_files(folder)))


def entries(manifest: Manifest) -> Iterator[Entry]:
    for segment in manifest["segments"]:
        yield from segment.values()
    if manifest["cache"]:
        yield from manifest["cache"]["files"].values()


def read(folder: Path) -> Manifest:
    try:
        manifest: Manifest = json.loads((folder / NAME).read_bytes())
        marker, version = manifest["format"], int(manifest["version"])
    except FileNotFoundError:
        raise damage(folder, NAME, "is missing") from None
    except OSError as error:
        raise StoreError(f"{folder}: cannot read the store ({error.strerror}).") from None
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise damage(folder, NAME, "is cut short or changed") from None
    if marker == MARKER and version > VERSION:
        raise InputError(
            f"{folder}: the store has format {version}, which is newer than format {VERSION} of this release. "
            "Upgrade pagoda-asp."
        )
    if manifest.get("checksum") != _checksum(manifest):
        raise damage(folder, NAME, "is not as it was written")
    return manifest


def check_names(folder: Path, manifest: Manifest) -> None:
    if not all(_OWN_FILE.fullmatch(entry["name"]) for entry in entries(manifest)):
        raise damage(folder, NAME, "names a file that is none of the store's")


def commit(folder: Path, content: Manifest) -> Manifest:
    """Every file that the content names must be on the disk already."""
    manifest = {"format": MARKER, "version": VERSION, **content}
    manifest["checksum"] = _checksum(manifest)
    temporary = files.write(folder, new_name("manifest", "json"), [json.dumps(manifest).encode(), b"\n"])
    files.sync_folder(folder)
    os.replace(folder / temporary["name"], folder / NAME)
    files.sync_folder(folder)
    return manifest


def _checksum(manifest: Manifest) -> int:
    content = {key: value for key, value in manifest.items() if key != "checksum"}
    return zlib.crc32(json.dumps(content, sort_keys=True).encode())
