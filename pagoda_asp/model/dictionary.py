"""The numbering of terms."""

from collections.abc import Sequence
from itertools import count, repeat

import numpy as np

from .rows import Column
from .terms import Term, is_literal, literal
from .values import Value, value_of


class Dictionary:
    """Numbers the terms from 0. Every spelling of a literal has a number, and the first one stands for the value."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self._numbers: dict[Term, int] = {}
        self._values: dict[Value, int] = {}
        self.respelt: dict[int, int] = {}
        """For each further spelling of a value, the number that stands for the value."""
        self.opaque: dict[Term, Term] = {}
        """An example for each datatype that has opaque literals."""

    def __len__(self) -> int:
        return len(self.terms)

    def __getitem__(self, number: int) -> Term:
        return self.terms[number]

    def add_spellings(self, terms: Sequence[Term]) -> Column:
        """The number of each term as it is spelt."""
        numbers, first = self._numbers, len(self.terms)
        found = np.fromiter(map(numbers.get, terms, repeat(-1)), np.int32, len(terms))
        unknown = [terms[place] for place in np.flatnonzero(found < 0).tolist()]
        new = dict(zip(dict.fromkeys(unknown), count(first)))
        found[found < 0] = list(map(new.__getitem__, unknown))
        numbers |= new
        self.terms += new
        for term, number in new.items():
            if term[0] == '"' and (term[-1] == ">" or self._values):
                self._note_value(number, term)
        return found

    def add(self, term: Term) -> int:
        number = self.find(term)
        return int(self.add_spellings([term])[0]) if number is None else number

    def spelling(self, term: Term) -> int | None:
        """The number of the term as it is spelt."""
        return self._numbers.get(term)

    def texts(self, numbers: Column) -> list[Term]:
        return list(map(self.terms.__getitem__, numbers.tolist()))

    def find(self, term: Term) -> int | None:
        """The number that stands for the term, or for its value."""
        number = self._numbers.get(term)
        if number is not None:
            return self.respelt.get(number, number)
        return self._find_value(value_of(term)) if is_literal(term) else None

    def _find_value(self, value: Value) -> int | None:
        number = self._values.get(value)
        if number is None and value.space == "string":  # plain strings are too many to be listed by value
            return self._numbers.get(literal(value.key[0], language=value.key[1]))
        return number

    def _note_value(self, number: int, term: Term) -> None:
        value = value_of(term)
        if value.opaque:
            self.opaque.setdefault(value.space, term)
        known = self._find_value(value)
        if known is None:
            self._values[value] = number
        elif known != number:
            self.respelt[number] = known
