"""The numbering of terms."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from .packed_terms import PackedTerms
from .rows import Column, Mask
from .terms import Term, is_literal, xsd
from .values import literal_of, value_of

_PLAIN_INTEGER = re.compile(rf'"(0|-?[1-9][0-9]*)"\^\^{re.escape(xsd.integer)}')
_QUOTE, _BRACKET = b'">'
_BATCH = 100_000


def canonical(literal: Term) -> Term:
    """One spelling for each value."""
    return literal if literal[-1] != ">" or _PLAIN_INTEGER.fullmatch(literal) else literal_of(value_of(literal))


class Dictionary:
    """Numbers the terms from 0. Every spelling of a literal has a number, and the first one stands for the value.

    What was read from files is `packed`. The few terms that come after those are ordinary strings.
    """

    def __init__(self, packed: PackedTerms | None = None, later: Sequence[Term] = ()) -> None:
        self.packed = PackedTerms() if packed is None else packed
        self._later = list(later)
        self._numbers = {term: number for number, term in enumerate(later, len(self.packed))}
        self.unusual: dict[Term, int] = {}
        """By a value's canonical spelling, the number that stands for it, if that one is spelt otherwise."""
        self.respelt: dict[int, int] = {}
        """For each further spelling of a value, the number that stands for the value."""
        self.opaque: dict[Term, Term] = {}
        """An example for each datatype that has opaque literals."""

    @staticmethod
    def of(packed: PackedTerms) -> Dictionary:
        dictionary = Dictionary(packed)
        dictionary._note_values(0)
        return dictionary

    def __len__(self) -> int:
        return len(self.packed) + len(self._later)

    def __getitem__(self, number: int) -> Term:
        beyond = number - len(self.packed)
        return self.packed[number] if beyond < 0 else self._later[beyond]

    def __iter__(self) -> Iterator[Term]:
        for start in range(0, len(self), _BATCH):
            yield from self.texts(np.arange(start, min(start + _BATCH, len(self))))

    def texts(self, numbers: Column) -> list[Term]:
        if len(numbers) < 16 or numbers.max() >= len(self.packed):
            return list(map(self.__getitem__, numbers.tolist()))
        return self.packed.texts(numbers)

    def starting_with(self, character: str) -> Mask:
        """For each term, whether it starts so: a literal with a quote, an IRI with `<`, and a blank node with `_`."""
        later = np.array([term[0] == character for term in self._later], dtype=bool)
        return np.concatenate([self.packed.ends(0) == ord(character), later])

    def up_to(self, size: int) -> Dictionary:
        """A copy with the terms below this number, which must include the packed ones."""
        copy = Dictionary(self.packed, self._later[: size - len(self.packed)])
        copy.unusual = {term: number for term, number in self.unusual.items() if number < size}
        copy.respelt = {number: first for number, first in self.respelt.items() if number < size}
        copy.opaque = {datatype: term for datatype, term in self.opaque.items() if copy.spelling(term) is not None}
        return copy

    def packed_up_to(self, size: int) -> PackedTerms:
        """All the terms below this number, which must include the packed ones."""
        later = self._later[: size - len(self.packed)]
        return self.packed.followed_by(PackedTerms.of_terms(later)) if later else self.packed

    def add_packed(self, terms: PackedTerms) -> Column:
        """The number of each term as it is spelt. This must come before any term is added singly."""
        assert not self._later
        first = len(self.packed)
        numbers = self.packed.absorb(terms)
        self._note_values(first)
        return numbers

    def _note_values(self, first: int) -> None:
        """Find which of the packed literals from this number on are spellings of one value."""
        is_noted = self.packed.ends(0, first) == _QUOTE
        if not self.unusual:  # then a string without a datatype is the first spelling of its value
            is_noted &= self.packed.ends(-1, first) == _BRACKET
        numbers = first + np.flatnonzero(is_noted)
        for number, term in zip(numbers.tolist(), self.packed.texts(numbers), strict=True):
            self._note_value(number, term)

    def add_spellings(self, terms: Iterable[Term]) -> Column:
        """The number of each term as it is spelt."""
        return np.fromiter(map(self._add_spelling, terms), np.int32)

    def append_new(self, terms: Sequence[Term]) -> Column:
        """The numbers of some blank nodes that no file can have."""
        if not terms or terms[0] in self._numbers:
            return self.add_spellings(terms)
        first = len(self)
        self._numbers.update(zip(terms, range(first, first + len(terms)), strict=True))
        self._later += terms
        return np.arange(first, len(self), dtype=np.int32)

    def add(self, term: Term) -> int:
        number = self.find(term)
        return self._add_spelling(term) if number is None else number

    def spelling(self, term: Term) -> int | None:
        """The number of the term as it is spelt."""
        number = self._numbers.get(term)
        return self.packed.find(term) if number is None else number

    def find(self, term: Term) -> int | None:
        """The number that stands for the term, or for its value."""
        number = self.spelling(term)
        if number is not None:
            return self.respelt.get(number, number)
        return self._find_value(canonical(term)) if is_literal(term) else None

    def _add_spelling(self, term: Term) -> int:
        number = self.spelling(term)
        if number is None:
            number = self._numbers[term] = len(self)
            self._later.append(term)
            if is_literal(term):
                self._note_value(number, term)
        return number

    def _find_value(self, canonical: Term) -> int | None:
        number = self.unusual.get(canonical)
        return self.spelling(canonical) if number is None else number

    def _note_value(self, number: int, term: Term) -> None:
        canonical = term
        if term[-1] == ">" and not _PLAIN_INTEGER.fullmatch(term):
            value = value_of(term)
            canonical = literal_of(value)
            if value.opaque:
                self.opaque.setdefault(value.space, term)
        known = self.unusual.get(canonical) if canonical == term else self._find_value(canonical)
        if known is not None and (known < number or canonical[-1] != ">"):
            self.respelt[number] = known
        elif canonical != term:
            self.unusual[canonical] = number
