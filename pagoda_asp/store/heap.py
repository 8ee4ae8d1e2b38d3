"""Any number of arrays, one after another in one file."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..model.rows import Column, keys, rows_with
from . import files
from .files import MappedArray

_PAIRS = "pairs"
"""Rows of two columns are kept as their keys, as joins read them."""
_TYPES = {"int32": np.int32, "int64": np.int64, _PAIRS: np.int64}


class Place(NamedTuple):
    start: int
    end: int
    type: str
    shape: list[int]


class Heap:
    """An array that is added twice is kept once."""

    def __init__(self) -> None:
        self._arrays: dict[int, tuple[Column, Place]] = {}
        self._size = 0

    def add(self, array: Column) -> Place:
        if id(array) not in self._arrays:
            type_ = _PAIRS if array.shape[1:] == (2,) and array.dtype == np.int32 else array.dtype.name
            assert type_ in _TYPES, type_
            self._arrays[id(array)] = array, Place(self._size, self._size + array.nbytes, type_, list(array.shape))
            self._size += array.nbytes + array.nbytes % 8
        return self._arrays[id(array)][1]

    def pieces(self) -> Iterator[Any]:
        yield files.npy_header("|u1", [self._size])
        for array, place in self._arrays.values():
            yield files.as_bytes(keys(array) if place.type == _PAIRS else array)
            yield bytes(array.nbytes % 8)


class MappedHeap:
    def __init__(self, file: MappedArray) -> None:
        self._file = file
        self._arrays: dict[str, Column] = {}

    def get(self, place: Place) -> Column:
        if (key := str(place)) not in self._arrays:
            flat: Column = np.frombuffer(self._file.read(place.start, place.end), _TYPES[place.type])
            self._arrays[key] = rows_with(flat, 2) if place.type == _PAIRS else flat.reshape(place.shape)
        return self._arrays[key]
