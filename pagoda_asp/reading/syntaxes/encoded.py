"""A document's triples as numbers."""

import itertools
import operator
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyoxigraph

from ...model.packed_terms import PackedTerms
from ...model.rows import Column, Rows
from ...model.stated import DEFAULT_GRAPH
from ...model.terms import Term, iri, literal, rdf

TRIPLE_TERM = "<urn:pagoda:triple-term>"
"""Stands for a quoted triple of RDF 1.2, which OWL gives no meaning."""


@dataclass(frozen=True)
class Part:
    """Some triples, over their own numbering of terms. If there are named graphs, `graphs` has each triple's."""

    terms: PackedTerms
    triples: Rows
    graphs: Column | None = None


@dataclass(frozen=True)
class Parsed:
    syntax: str
    parts: list[Part]
    prefixes: dict[str, str]
    skipped: tuple[str, ...] = ()
    elsewhere: int = 0
    """How many more triples the document has, which a database keeps."""

    def __len__(self) -> int:
        return sum(len(part.triples) for part in self.parts)

    def pairs(self, predicate: Term, value: Term | None = None) -> list[tuple[Term, Term]]:
        """The subject and object of each triple with this predicate, and this object if one is given."""
        found = []
        for part in self.parts:
            numbers = [part.terms.find(term) for term in (predicate, value) if term]
            if None not in numbers:
                chosen = part.triples[part.triples[:, len(numbers)] == numbers[-1]]
                found += [(part.terms[s], part.terms[o]) for s, p, o in chosen.tolist() if p == numbers[0]]
        return found


def encode(quads: Iterable[Any], has_graphs: bool, blank: Callable[[str, int], Term]) -> Part:
    """`blank` names a blank node, given its label and its place among the terms."""
    numbers: defaultdict[Any, int] = defaultdict(itertools.count().__next__)
    places = ("subject", "predicate", "object", "graph_name")[: 3 + has_graphs]
    if has_graphs:
        numbers[pyoxigraph.DefaultGraph()] = DEFAULT_GRAPH
    nodes = itertools.chain.from_iterable(map(operator.attrgetter(*places), quads))
    rows = np.fromiter(map(numbers.__getitem__, nodes), np.int32).reshape(-1, len(places))
    terms = [
        blank(node.value, index) if type(node) is pyoxigraph.BlankNode else text_of(node)
        for node, index in numbers.items()
        if index != DEFAULT_GRAPH
    ]
    return Part(PackedTerms.of_terms(terms), rows[:, :3], rows[:, 3] if has_graphs else None)


def text_of(node: Any) -> Term:
    if type(node) is pyoxigraph.NamedNode:
        return iri(node.value)
    if type(node) is not pyoxigraph.Literal:
        return TRIPLE_TERM
    text = str(node)
    if text[-1] not in '">' and not text.rpartition("@")[2].islower():  # also xml:lang=""
        return literal(node.value, language=node.language or "")
    return _plain_literal(node.value) if text.endswith(rdf.PlainLiteral) else text


def _plain_literal(lexical: str) -> Term:
    """RDF spells these without the datatype. Some tools leave out the `@` when there is no language."""
    tagged = re.fullmatch(r"(?s)(.*)@([A-Za-z]+(?:-\w+)*|)", lexical)
    return literal(tagged[1], language=tagged[2]) if tagged else literal(lexical)
