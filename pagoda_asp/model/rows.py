"""Sets of tuples of integers, as two-dimensional arrays."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import LimitError

Rows: TypeAlias = NDArray[np.int32]
Column: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]

MAX_ROWS = 100_000_000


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
    """One integer a row, equal for equal rows and ordered as they are. Beyond two columns, only within one call."""
    key: Column = np.zeros(len(rows), dtype=np.int64)
    for place in range(rows.shape[1]):
        if place >= 2:
            key = np.unique(key, return_inverse=True)[1]
        key = (key << 32) + rows[:, place]
    return key


def first_of_runs(ordered: Column) -> Mask:
    first = np.ones(len(ordered), dtype=bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return first


def unique(rows: Rows) -> Rows:
    """The rows in order, each once."""
    key = keys(rows)
    if (key[1:] > key[:-1]).all():
        return rows
    order = np.argsort(key, kind="stable")
    return rows[order[first_of_runs(key[order])]]


def union(*parts: Rows) -> Rows:
    return unique(parts[0] if len(parts) == 1 else np.concatenate(parts))


def in_sorted(wanted: Column, ordered: Column) -> Mask:
    if not len(ordered):
        return np.zeros(len(wanted), dtype=bool)
    found: Mask = ordered[np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)] == wanted
    return found


def among(rows: Rows, others: Rows) -> Mask:
    """For each of the rows, whether it is one of the others."""
    key = keys(np.concatenate([rows, others]))
    return in_sorted(key[: len(rows)], np.sort(key[len(rows) :], kind="stable"))


def minus(rows: Rows, others: Rows) -> Rows:
    return rows[~among(rows, others)] if len(rows) and len(others) else rows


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
