"""The names that people read: `rdfs:label`, or else `skos:prefLabel`."""

from functools import cached_property

import numpy as np

from .ontology import Ontology
from .rows import Rows, no_rows, unique
from .terms import Term, is_literal, parse_literal, rdfs

PROPERTIES = (rdfs.label, "<http://www.w3.org/2004/02/skos/core#prefLabel>")


class Labels:
    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology

    def literal(self, term: Term) -> Term | None:
        """The term's label. English, or no language, is preferred."""
        for property in PROPERTIES:
            found = [label for label in self.values(term, property) if is_literal(label)]
            if found:
                return min(found, key=_foreignness)
        return None

    def values(self, term: Term, property: Term) -> list[Term]:
        """What is stated of the term by one of the `PROPERTIES`."""
        dictionary = self._ontology.dictionary
        number = None if is_literal(term) else dictionary.find(term)
        if number is None:
            return []
        subjects, values = self._tables[PROPERTIES.index(property)]
        start, end = np.searchsorted(subjects, np.array([number, number + 1], dtype=subjects.dtype))
        return [dictionary[value] for value in values[start:end].tolist()]

    def text(self, term: Term) -> str | None:
        """The label on one line, without control characters."""
        label = self.literal(term)
        if label is None:
            return None
        printable = (character if character.isprintable() else " " for character in parse_literal(label).lexical)
        return " ".join("".join(printable).split()) or None

    @cached_property
    def _tables(self) -> list[Rows]:
        tables = []
        for name in PROPERTIES:
            parts = [rows for p, rows in self._ontology.facts.items() if p.name == name and p.arity == 2]
            tables.append(np.ascontiguousarray(unique(np.concatenate([no_rows(2), *parts])).T))
        return tables


def _foreignness(label: Term) -> tuple[bool, bool, Term]:
    language = parse_literal(label).language
    return language.partition("-")[0] not in ("", "en"), "-" in language, label
