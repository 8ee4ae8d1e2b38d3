"""The files of a store: written once and durably, mapped for reading, and checked block by block as they are used."""

import io
import math
import mmap
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
from numpy.lib import format as npy

from ..model.errors import StoreError
from ..model.rows import Column

BLOCK = 1 << 20  # bytes with one checksum
CACHE = "cache"
"""The folder for all that is derived."""


class Entry(TypedDict):
    """What the manifest says of a file."""

    name: str
    size: int
    crc32: list[int]


def damage(folder: Path, name: str, problem: str) -> StoreError:
    if name.startswith(CACHE):
        remedy = f"Delete its folder {CACHE}, which holds none of your triples, and run `pagoda-asp load` on it."
    else:
        remedy = "Restore it from a copy, or load the files again."
    return StoreError(f"{folder}: the store is damaged ({name} {problem}). {remedy}")


def write(folder: Path, name: str, pieces: Iterable[Any]) -> Entry:
    """Make a new file of these buffers, and wait until it is on the disk."""
    size, sums = 0, list[int]()
    with (folder / name).open("xb") as file:
        for piece in pieces:
            rest = memoryview(piece)
            while len(rest):
                room = BLOCK - size % BLOCK
                part, rest = rest[:room], rest[room:]
                sums.append(zlib.crc32(part, sums.pop() if size % BLOCK else 0))
                size += file.write(part)
        file.flush()
        os.fsync(file.fileno())
    return Entry(name=name, size=size, crc32=sums)


def sync_folder(folder: Path) -> None:
    """Wait until the names in it are on the disk."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def as_bytes(array: Column) -> Column:
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)


def npy_header(type_: str, shape: Sequence[int]) -> bytes:
    npy.write_array_header_1_0(header := io.BytesIO(), {"descr": type_, "fortran_order": False, "shape": tuple(shape)})
    return header.getvalue()


def npy_pieces(array: Column, type_: str) -> Iterator[Any]:
    yield npy_header(type_, array.shape)
    yield as_bytes(array.astype(type_, copy=False))


class Mapped:
    """A file that stays readable even if a writer removes it. Raises `FileNotFoundError` if that has happened."""

    def __init__(self, folder: Path, entry: Entry) -> None:
        self._folder, self._name, self._sums = folder, entry["name"], entry["crc32"]
        self._unchecked = set(range(len(self._sums)))
        with (folder / self._name).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size != entry["size"] or math.ceil(size / BLOCK) != len(self._sums):
                raise damage(folder, self._name, f"has {size:,} bytes, not {entry['size']:,}")
            self._bytes = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        self._start = 0
        self.read(0, 1)

    def read(self, start: int = 0, end: int | None = None) -> memoryview:
        """Some bytes, which are as they were written."""
        start, end = self._start + start, len(self._bytes) if end is None else self._start + end
        for block in range(start // BLOCK, math.ceil(end / BLOCK)):
            if block in self._unchecked:
                if zlib.crc32(self._bytes[block * BLOCK : (block + 1) * BLOCK]) != self._sums[block]:
                    raise damage(self._folder, self._name, "is not as it was written")
                self._unchecked.remove(block)
        return self._bytes[start:end]


class MappedArray(Mapped):
    """A NumPy file with items of this type. `read` counts from the first item."""

    def __init__(self, folder: Path, entry: Entry, type_: str) -> None:
        super().__init__(folder, entry)
        header = io.BytesIO(self.read(0, min(entry["size"], 4096)))
        npy.read_magic(header)
        self._shape, is_transposed, self._type = npy.read_array_header_1_0(header)
        if is_transposed or self._type != np.dtype(type_):
            raise damage(folder, entry["name"], "holds another kind of array")
        self._start = header.tell()

    def whole(self) -> Column:
        return np.frombuffer(self.read(), self._type).reshape(self._shape)
