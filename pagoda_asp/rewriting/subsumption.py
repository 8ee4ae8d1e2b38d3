"""Unions of conjunctive queries in which no query subsumes another."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..model.rules import Argument, Atom, Predicate, variables_of


@dataclass(frozen=True)
class Disjunct:
    """head ← atoms. Unlike a user's query, its head may repeat a variable or hold a constant."""

    head: tuple[Argument, ...]
    atoms: tuple[Atom, ...]

    @property
    def existential(self) -> list[str]:
        return [variable for variable in variables_of(self.atoms) if variable not in self.head]

    @cached_property
    def predicates(self) -> frozenset[Predicate]:
        return frozenset(atom.predicate for atom in self.atoms)

    def subsumes(self, other: "Disjunct") -> bool:
        """Whether every answer to the other is one to this, as a homomorphism into it shows."""
        if not self.predicates <= other.predicates:
            return False
        start = _extended({}, self.head, other.head)
        return start is not None and _embeds(self.atoms, other.atoms, start)

    def condensed(self) -> "Disjunct":
        """The same query without the atoms that it does not need."""
        query = self
        for atom in self.atoms if len(self.predicates) < len(self.atoms) else ():
            if query.subsumes(smaller := Disjunct(self.head, tuple(a for a in query.atoms if a != atom))):
                query = smaller
        return query


class Union:
    def __init__(self) -> None:
        self.members: list[Disjunct] = []

    def add(self, query: Disjunct) -> bool:
        if any(member.subsumes(query) for member in self.members):
            return False
        self.members = [member for member in self.members if not query.subsumes(member)] + [query]
        return True


def _extended(
    mapping: dict[Argument, Argument], terms: Sequence[Argument], images: Sequence[Argument]
) -> dict[Argument, Argument] | None:
    mapping = dict(mapping)
    for term, image in zip(terms, images, strict=True):
        if (mapping.setdefault(term, image) if isinstance(term, str) else term) != image:
            return None
    return mapping


def _embeds(atoms: Sequence[Atom], into: Sequence[Atom], mapping: dict[Argument, Argument]) -> bool:
    if not atoms:
        return True
    first = max(atoms, key=lambda atom: sum(argument in mapping for argument in atom.arguments))
    rest = [atom for atom in atoms if atom != first]
    options = (
        _extended(mapping, first.arguments, atom.arguments) for atom in into if atom.predicate == first.predicate
    )
    return any(option is not None and _embeds(rest, into, option) for option in options)
