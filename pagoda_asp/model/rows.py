"""Sets of tuples of integers, as two-dimensional arrays."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import LimitError

Rows: TypeAlias = NDArray[np.int32]
Column: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]

MAX_ROWS = 100_000_000
_HIGH_FIRST = -1 if sys.byteorder == "little" else 1


def rows_of(tuples: Iterable[Sequence[int]], width: int) -> Rows:
    listed = list(tuples)
    return np.array(listed, dtype=np.int32).reshape(len(listed), width)


def no_rows(width: int) -> Rows:
    return np.empty((0, width), dtype=np.int32)


def beside(*columns: Column) -> Rows:
    return np.column_stack(columns).astype(np.int32, copy=False)


def tuples_of(rows: Rows) -> list[tuple[int, ...]]:
    return list(map(tuple, rows.tolist()))


def keys(rows: Rows) -> Column:
    """One integer a row, equal for equal rows and ordered as they are. Beyond two columns, only within one call.

    A negative number in any column but the first sorts after the others.
    """
    if rows.shape[1] < 2:
        return rows[:, 0] if rows.shape[1] else np.zeros(len(rows), dtype=np.int32)
    if rows.shape[1] == 2 and rows.strides == (8, 4 * _HIGH_FIRST) and rows.dtype == np.int32:  # from `rows_with`
        return rows[:, ::_HIGH_FIRST].view(np.int64)[:, 0]
    key = _packed(rows[:, 0], rows[:, 1])
    for place in range(2, rows.shape[1]):
        key = _packed(np.unique(key, return_inverse=True)[1], rows[:, place])
    return key


def _packed(high: Column, low: Column) -> Column:
    key = np.empty(len(high), dtype=np.int64)
    halves = rows_with(key, 2)
    halves[:, 0], halves[:, 1] = high, low
    return key


def rows_with(key: Column, width: int) -> Rows:
    """The rows of one or two columns that have these keys. They share the keys' memory."""
    return key.reshape(-1, 1) if width == 1 else key.view(np.int32).reshape(-1, 2)[:, ::_HIGH_FIRST]


def pairs_of(first: Column, second: Column) -> Rows:
    """Two columns side by side, laid out so that their keys cost nothing."""
    return rows_with(_packed(first, second), 2)


def where(rows: Rows, mask: Mask) -> Rows:
    """`rows[mask]`, which numpy is slow at."""
    return rows_with(keys(rows)[mask], rows.shape[1]) if rows.shape[1] in (1, 2) else rows.compress(mask, axis=0)


def first_of_runs(ordered: Column) -> Mask:
    first = np.ones(len(ordered), dtype=bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return first


def _ordered(key: Column) -> Column:
    """Most of what we sort is in order already, and that is quick to see."""
    return key if (key[1:] >= key[:-1]).all() else np.sort(key)


def unique(rows: Rows) -> Rows:
    """The rows in order, each once."""
    key = keys(rows)
    if (key[1:] > key[:-1]).all():
        return rows
    if rows.shape[1] in (1, 2):
        ordered = _ordered(key)
        return rows_with(ordered[first_of_runs(ordered)], rows.shape[1])
    order = np.argsort(key, kind="stable")
    return rows[order[first_of_runs(key[order])]]


def union(*parts: Rows) -> Rows:
    filled = [part for part in parts if len(part)] or [parts[0]]
    if len(filled) > 1 and filled[0].shape[1] == 2:
        return unique(rows_with(np.concatenate([keys(part) for part in filled]), 2))
    return unique(filled[0] if len(filled) == 1 else np.concatenate(filled))


def in_sorted(wanted: Column, ordered: Column) -> Mask:
    if not len(ordered):
        return np.zeros(len(wanted), dtype=bool)
    found: Mask = ordered[np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)] == wanted
    return found


def among(rows: Rows, others: Rows) -> Mask:
    """For each of the rows, whether it is one of the others."""
    if rows.shape[1] <= 2:
        return in_sorted(keys(rows), _ordered(keys(others)))
    key = keys(np.concatenate([rows, others]))
    return in_sorted(key[: len(rows)], np.sort(key[len(rows) :]))


def minus(rows: Rows, others: Rows) -> Rows:
    return where(rows, ~among(rows, others)) if len(rows) and len(others) else rows


def check_size(count: int) -> None:
    if count > MAX_ROWS:
        raise LimitError(f"a join would have {count:,} rows, and the limit is {MAX_ROWS:,}")


def matches(wanted: Column, ordered: Column) -> tuple[Column, Column]:
    """All pairs of positions (i, j) with `wanted[i] == ordered[j]`."""
    start = np.searchsorted(ordered, wanted, "left")
    counts = np.searchsorted(ordered, wanted, "right") - start
    check_size(total := int(counts.sum()))
    left = np.repeat(np.arange(len(wanted)), counts)
    return left, np.arange(total) + (start - (np.cumsum(counts) - counts))[left]


def run_lengths(ordered: Column) -> tuple[Column, Column]:
    """Where each run of equal values starts, and its length."""
    starts = np.flatnonzero(first_of_runs(ordered))
    return starts, np.diff(starts, append=len(ordered))
