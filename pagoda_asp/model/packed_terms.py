"""Many terms in a few flat buffers, which take far less room than strings and can be mapped from a file."""

from __future__ import annotations

import operator
import zlib
from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from .rows import Column, Mask, keys, pairs_of, rows_with
from .terms import Term


class PackedTerms:
    """Each term is a line of UTF-8 in `text`, and `starts` has where each begins and where the last one ends.

    `index` has sorted runs of keys, each made of a term's checksum and its number.
    """

    def __init__(self, text: Any = None, starts: Any = None, index: Sequence[Column] = ()) -> None:
        self.text: Any = bytearray() if text is None else text
        self.starts: Any = array("q", [0]) if starts is None else starts
        self.index = list(index)

    @staticmethod
    def of(lines: Sequence[bytes]) -> PackedTerms:
        """The terms may repeat."""
        lengths = np.fromiter(map(len, lines), np.int64, len(lines))
        starts = np.concatenate([[0], np.cumsum(lengths + 1)])
        return PackedTerms(b"\n".join([*lines, b""]), starts, [_run(_checksums(lines), np.arange(len(lines)))])

    @staticmethod
    def of_terms(terms: Sequence[Term]) -> PackedTerms:
        return PackedTerms.of([term.encode(errors="surrogatepass") for term in terms])

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, number: int) -> Term:
        return str(self.line(number), errors="surrogatepass")

    def line(self, number: int) -> bytes:
        line: bytes = self.text[self.starts[number] : self.starts[number + 1] - 1]
        return line

    def lines(self, numbers: Column) -> list[bytes]:
        starts, text = np.asarray(self.starts), self.text
        return [
            text[start : end - 1]
            for start, end in zip(starts[numbers].tolist(), starts[numbers + 1].tolist(), strict=True)
        ]

    def texts(self, numbers: Column) -> list[Term]:
        return b"\n".join(self.lines(numbers)).decode(errors="surrogatepass").split("\n") if len(numbers) else []

    def ends(self, place: int, first: int = 0) -> Column:
        """The first (0) or the last (-1) byte of each term from some number on."""
        starts = np.asarray(self.starts)
        places: Column = starts[first + 1 :] - 2 if place else starts[first:-1]
        return np.frombuffer(self.text, np.uint8)[places]

    def find(self, term: Term) -> int | None:
        line = term.encode(errors="surrogatepass")
        lowest = (zlib.crc32(line) >> 1) << 32
        for run in self.index:
            place = run.searchsorted(lowest)
            while place < len(run) and (number := int(run[place]) - lowest) < 2**32:
                if self.line(number) == line:
                    return number
                place += 1
        return None

    def absorb(self, other: PackedTerms) -> Column:
        """Add those of the other's terms that are new, in their order. Returns the number here of each of them."""
        (theirs,) = (rows_with(run, 2) for run in other.index)
        sums, places = np.ascontiguousarray(theirs[:, 0]), theirs[:, 1]
        found = np.full(len(other), -1, dtype=np.int32)
        for run in self.index:
            left, right = _with_checksums(sums, run)
            is_same = _are_same(other.lines(places[left]), self.lines(right))
            found[places[left[is_same]]] = right[is_same]
        first = _first_copies(other, sums, places)
        is_new = (found < 0) & (first == np.arange(len(other)))
        found[is_new] = np.arange(len(self), len(self) + np.count_nonzero(is_new))
        lengths = np.diff(other.starts)
        self.text += memoryview(np.frombuffer(other.text, np.uint8)[np.repeat(is_new, lengths)])
        self.starts.frombytes((self.starts[-1] + np.cumsum(lengths[is_new])).tobytes())
        self.index.append(_run(sums[is_new[places]], found[places[is_new[places]]]))
        while len(self.index) > 1 and 4 * len(self.index[-1]) >= len(self.index[-2]):
            self.index[-2:] = [np.sort(np.concatenate(self.index[-2:]), kind="stable")]
        return np.asarray(found[first])

    def followed_by(self, other: PackedTerms) -> PackedTerms:
        """These terms and then the other's, which must all be new."""
        starts = np.concatenate([self.starts, np.asarray(other.starts)[1:] + self.starts[-1]])
        return PackedTerms(b"".join([self.text, other.text]), starts, [*self.index, other.whole_index() + len(self)])

    def where(self, mask: Mask) -> PackedTerms:
        """Just these terms, numbered anew."""
        lengths, (sums, numbers) = np.diff(self.starts), rows_with(self.whole_index(), 2).T
        text = np.frombuffer(self.text, np.uint8)[np.repeat(mask, lengths)].tobytes()
        index = _run(sums[mask[numbers]], np.cumsum(mask)[numbers[mask[numbers]]] - 1)
        return PackedTerms(text, np.concatenate([[0], np.cumsum(lengths[mask])]), [index])

    def whole_index(self) -> Column:
        return np.sort(np.concatenate([np.empty(0, np.int64), *self.index]), kind="stable")


def _checksums(lines: Sequence[bytes]) -> Column:
    return (np.fromiter(map(zlib.crc32, lines), np.uint32, len(lines)) >> 1).astype(np.int32)


def _run(sums: Column, numbers: Column) -> Column:
    return np.sort(keys(pairs_of(sums, numbers)))


def _with_checksums(sums: Column, run: Column) -> tuple[Column, Column]:
    """Each position among the checksums, with each number that has that checksum in the run."""
    lowest = sums.astype(np.int64) << 32
    places, waiting = np.searchsorted(run, lowest), np.arange(len(sums))
    lefts, rights = [waiting[:0]], [run[:0]]
    while len(waiting := waiting[places[waiting] < len(run)]):
        numbers = run[places[waiting]] - lowest[waiting]
        waiting = waiting[numbers < 2**32]
        lefts.append(waiting)
        rights.append(numbers[numbers < 2**32])
        places[waiting] += 1
    return np.concatenate(lefts), np.concatenate(rights)


def _are_same(ones: Sequence[bytes], others: Sequence[bytes]) -> Column:
    return np.fromiter(map(operator.eq, ones, others), bool, len(ones))


def _first_copies(terms: PackedTerms, sums: Column, places: Column) -> Column:
    """For each term, the number of the first that is the same."""
    first, seen = np.arange(len(terms)), dict[bytes, int]()
    repeats = np.flatnonzero(sums[1:] == sums[:-1])
    suspects = np.union1d(places[repeats], places[repeats + 1])
    first[suspects] = [
        seen.setdefault(bytes(line), n) for line, n in zip(terms.lines(suspects), suspects.tolist(), strict=True)
    ]
    return first
