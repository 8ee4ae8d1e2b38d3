"""What the shape of the rules shows, whatever the facts are."""

from collections.abc import Iterable
from functools import cached_property

from ..model import paths
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rules import BOTTOM, Predicate, Role
from ..translation.profiles import Reach, reach_of_doubt, reach_of_existentials


class Shape:
    def __init__(self, program: Program, has_el_stage: bool) -> None:
        self.program, self._has_el_stage = program, has_el_stage

    def needs_el_stage(self, predicates: Iterable[Predicate]) -> bool:
        """Whether an unnamed element can lead to one of these predicates."""
        return self._has_el_stage and any(predicate in self._unnamed for predicate in predicates)

    def is_exact(self, query: ConjunctiveQuery) -> bool:
        """Whether the lower bound has every answer, by the shape of the rules alone."""
        long = tuple(atom for atom in query.atoms if atom.predicate in self.program.paths)
        walked = self.predicates(ConjunctiveQuery((), long))
        return not any(p in self._doubt for p in self.predicates(query)) and not any(p in self._unnamed for p in walked)

    @property
    def clash_is_exact(self) -> bool:
        return BOTTOM not in self._doubt

    def predicates(self, query: ConjunctiveQuery) -> set[Predicate]:
        """The stored predicates that the query reads."""
        walks = (self.program.paths.get(atom.predicate, Role(atom.predicate)) for atom in query.atoms)
        return {role.predicate for walk in walks for role in paths.roles_in(walk)}

    def is_doubted(self, predicate: Predicate) -> bool:
        """Whether the lower bound may lack facts of the predicate."""
        return predicate in self._doubt

    @cached_property
    def _unnamed(self) -> Reach:
        return reach_of_existentials(self.program)

    @cached_property
    def _doubt(self) -> Reach:
        return reach_of_doubt(self.program, self._has_el_stage)
