"""A result's rows, which stay numbers until somebody looks at them."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import overload

from ..model.rows import Rows
from ..model.terms import Term
from .algebra.numbering import Numbering

Row = tuple[Term | None, ...]
Columns = list[list[Term | None]]

_BATCH = 10_000


class TermRows(Sequence[Row]):
    def __init__(self, rows: Rows, terms: Numbering) -> None:
        self._rows, self._terms = rows, terms

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, place: int) -> Row: ...

    @overload
    def __getitem__(self, place: slice) -> list[Row]: ...

    def __getitem__(self, place: int | slice) -> Row | list[Row]:
        if not isinstance(place, slice):
            return tuple(self._terms.texts(self._rows[place]))
        rows = self._rows[place]
        return list(zip(*map(self._terms.texts, rows.T), strict=True)) if rows.shape[1] else [()] * len(rows)

    def __iter__(self) -> Iterator[Row]:
        for start in range(0, len(self), _BATCH):
            yield from self[start : start + _BATCH]

    def columns(self, start: int, end: int) -> Columns:
        return list(map(self._terms.texts, self._rows[start:end].T))


def in_batches(rows: Sequence[Row]) -> Iterator[tuple[int, Columns]]:
    """So many rows at a time, as their columns."""
    if isinstance(rows, TermRows):
        for start in range(0, len(rows), _BATCH):
            yield min(_BATCH, len(rows) - start), rows.columns(start, start + _BATCH)
        return
    waiting = iter(rows)
    while batch := list(islice(waiting, _BATCH)):
        yield len(batch), [*map(list, zip(*batch, strict=True))]
