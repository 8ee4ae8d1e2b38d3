"""The triples that spell axioms, with a record of which ones have been read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...model.terms import STANDARD_PREFIXES, Term, is_blank, owl, rdf, shorten


class MalformedError(Exception):
    """The triples are no axiom at all. Loading stops."""


class UnsupportedError(Exception):
    """The axiom is understood but cannot be used. It is skipped, and results are incomplete."""


class Triple(NamedTuple):
    subject: Term
    predicate: Term
    object: Term
    file: str = ""


def short(term: Term) -> str:
    return "[…]" if is_blank(term) else shorten(term, STANDARD_PREFIXES)


def _name_first(triple: Triple) -> Triple:
    """A datatype's definition is looked up by its name, whichever way round it was written."""
    if triple.predicate == owl.equivalentClass and is_blank(triple.subject) and triple.object[0] == "<":
        return triple._replace(subject=triple.object, object=triple.subject)
    return triple


class Graph:
    def __init__(self, triples: Iterable[Triple]) -> None:
        self.triples = list({triple[:3]: triple for triple in map(_name_first, triples)}.values())
        self._about: dict[Term, dict[Term, list[Term]]] = defaultdict(dict)
        self._read: set[tuple[Term, Term]] = set()
        for subject, predicate, value, _ in self.triples:
            self._about[subject].setdefault(predicate, []).append(value)

    def about(self, subject: Term) -> dict[Term, list[Term]]:
        """The objects for each predicate. Looking does not count as reading."""
        return self._about.get(subject, {})

    def types(self, subject: Term) -> list[Term]:
        return self.about(subject).get(rdf.type, [])

    def take(self, subject: Term, *predicates: Term) -> Term:
        """Read the one object that the subject has for these predicates."""
        found = [value for predicate in predicates for value in self.about(subject).get(predicate, ())]
        if len(found) != 1:
            raise MalformedError(f"it needs exactly one {short(predicates[0])}, and has {len(found) or 'none'}")
        self._read.update((subject, predicate) for predicate in predicates)
        return found[0]

    def members(self, node: Term) -> list[Term]:
        """Read an RDF list."""
        cells: dict[Term, Term] = {}
        while node not in (rdf.nil, rdf[""]):  # people write `&rdf;` for `&rdf;nil`
            if node in cells:
                raise MalformedError("an RDF list is cyclic")
            if not self.about(node):
                raise MalformedError(f"{short(node)} stands where an RDF list, or the rest of one, is needed")
            cells[node] = self.take(node, rdf.first)
            node = self.take(node, rdf.rest)
        return list(cells.values())

    def discard(self, node: Term) -> None:
        """Count as read all that hangs from a blank node."""
        stack, seen = [node], set()
        while stack:
            if is_blank(node := stack.pop()) and node not in seen:
                seen.add(node)
                for predicate, values in self.about(node).items():
                    self._read.add((node, predicate))
                    stack += values

    def unread(self) -> Iterator[Triple]:
        return (triple for triple in self.triples if triple[:2] not in self._read)
