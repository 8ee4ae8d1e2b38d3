"""The numbers that terms have during one query."""

from collections.abc import Iterable

import numpy as np

from ...engine.joins import Table
from ...model.ontology import Ontology
from ...model.rows import Column, Mask, Rows
from ...model.terms import Term, is_literal, owl, rdfs
from ...model.values import Value, value_of

UNBOUND = -1
"""Also the value of an expression with an error."""

_ALWAYS_KNOWN = (owl.Thing, owl.Nothing, rdfs.Literal)


class Numbering:
    """A term of the input has its own number. Any other gets one below `UNBOUND`, and is forgotten with the query.

    With `by_value`, a join takes two spellings of one value for the same.
    """

    def __init__(self, ontology: Ontology, by_value: bool) -> None:
        self._dictionary, self._size, self._by_value = ontology.dictionary, ontology.input_size, by_value
        self._numbers: dict[Term, int] = {}
        self._terms: list[Term] = []
        self._values: dict[Value, int] = {}
        self._adopted: set[int] = set()

    def number(self, term: Term | None) -> int:
        if term is None:
            return UNBOUND
        number = self._numbers.get(term)
        if number is None:
            number = self._dictionary.spelling(term)
            if number is None or number >= self._size:
                self._terms.append(term)
                number = UNBOUND - len(self._terms)
            self._numbers[term] = number
        return number

    def numbers(self, terms: Iterable[Term | None]) -> Column:
        return np.fromiter(map(self.number, terms), np.int32)

    def term(self, number: int) -> Term:
        return self._dictionary[number] if number >= 0 else self._terms[UNBOUND - 1 - number]

    def texts(self, column: Column) -> list[Term | None]:
        if len(column) and column.min() >= 0:
            return [*self._dictionary.texts(column)]
        return [None if number == UNBOUND else self.term(number) for number in column.tolist()]

    def adopted(self, table: Table) -> Table:
        """A table from the reasoner, which has numbers of its own for names such as `owl:Thing`."""
        if not table.rows.size or table.rows.max() < self._size:
            return table
        rows, is_foreign = table.rows.copy(), table.rows >= self._size
        foreign, places = np.unique(rows[is_foreign], return_inverse=True)
        numbers = self.numbers(self._dictionary.texts(foreign))
        self._adopted.update(numbers.tolist())
        rows[is_foreign] = numbers[places]
        return Table(table.variables, rows)

    def is_from_the_data(self, column: Column) -> Mask:
        """Which terms are the input's or the reasoner's. A database has some that the dictionary lacks."""
        found = column >= 0
        if self._adopted and not found.all():
            found |= np.isin(column, list(self._adopted))
        return found

    def for_reasoner(self, column: Column) -> Column:
        """The reasoner's numbers for those of the terms that it can return."""
        column = self.comparable(column)
        others = map(self.term, column[column < UNBOUND].tolist())
        found = (
            self._dictionary.add(term) if term in _ALWAYS_KNOWN else self._dictionary.find(term) for term in others
        )
        known = [number for number in found if number is not None]
        return np.concatenate([column[column >= 0], np.array(known, dtype=np.int32)])

    def comparable(self, rows: Rows) -> Rows:
        """The numbers, such that terms which a join takes for the same have the same one."""
        respelt = self._dictionary.respelt
        if not (self._by_value and rows.size and (respelt or rows.min() < UNBOUND)):
            return rows
        distinct, places = np.unique(rows, return_inverse=True)
        first = [self._first_spelling(n) if n < UNBOUND else respelt.get(n, n) for n in distinct.tolist()]
        return np.array(first, dtype=np.int32)[places].reshape(rows.shape)

    def spellings(self, column: Column) -> Column:
        """All the numbers of the input that a join takes for one of these."""
        wanted = self.comparable(column)
        if not (self._by_value and self._dictionary.respelt):
            return wanted
        others, first = np.array(list(self._dictionary.respelt.items()), dtype=np.int32).T
        return np.concatenate([wanted, others[np.isin(first, wanted)]])

    def _first_spelling(self, number: int) -> int:
        term = self.term(number)
        if not is_literal(term):
            return number
        known = self._dictionary.find(term)
        return known if known is not None and known < self._size else self._values.setdefault(value_of(term), number)
