"""Conjunctive queries."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from .graphs import Partition
from .rules import Atom, variables_of


@dataclass(frozen=True, slots=True)
class ConjunctiveQuery:
    """Answer variables bind to terms of the input. All other variables are existential."""

    answer: tuple[str, ...]
    atoms: tuple[Atom, ...]

    @property
    def existential(self) -> tuple[str, ...]:
        return tuple(variable for variable in variables_of(self.atoms) if variable not in self.answer)

    def parts(self) -> list[ConjunctiveQuery]:
        """Split into queries that share no existential variable.

        A tuple is a certain answer exactly when it is one for every part, as all that they share is named.
        """
        existential = set(self.existential)
        linked: Partition[int | str] = Partition()
        for index, atom in enumerate(self.atoms):
            for variable in existential.intersection(variables_of([atom])):
                linked.join(variable, index)
        groups: dict[int | str, list[Atom]] = defaultdict(list)
        for index, atom in enumerate(self.atoms):
            groups[linked.find(index)].append(atom)
        return [
            ConjunctiveQuery(tuple(v for v in variables_of(atoms) if v in self.answer), tuple(atoms))
            for atoms in groups.values()
        ]

    def numbered(self) -> ConjunctiveQuery:
        """The query with its variables called v1, v2, …, so that none of the user's text is left in it."""
        names = {variable: f"v{number}" for number, variable in enumerate((*self.answer, *self.existential), 1)}
        return ConjunctiveQuery(
            tuple(map(names.__getitem__, self.answer)), tuple(a.substitute(names) for a in self.atoms)
        )

    def without_constants(self) -> tuple[ConjunctiveQuery, tuple[int, ...]]:
        """The query with one more answer variable for each constant, and those constants."""
        constants = tuple(dict.fromkeys(a for atom in self.atoms for a in atom.arguments if isinstance(a, int)))
        atoms = tuple(
            Atom(atom.predicate, tuple(f"#{a}" if isinstance(a, int) else a for a in atom.arguments))
            for atom in self.atoms
        )
        return ConjunctiveQuery((*self.answer, *(f"#{constant}" for constant in constants)), atoms), constants
