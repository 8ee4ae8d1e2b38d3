"""Filtration: the matches in the EL stage that are real answers (Stefanoni et al. 2013; Zhou et al. 2015, Section 4.2).

A Skolem constant stands for many unnamed individuals, each with one parent. A match is spurious if it needs two
parents of one of them (a fork), or a cycle among them.
"""

from collections.abc import Collection, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import combinations

import numpy as np

from ..engine.joins import Relation, Table
from ..model.graphs import Partition, adjacency
from ..model.queries import ConjunctiveQuery
from ..model.rows import Column, Rows, unique
from ..model.rules import Argument, Atom, Predicate, Role, variables_of
from .structure import Structure


def forced_equalities(
    edges: Sequence[Atom], auxiliary: Collection[Argument], long: Collection[Predicate] = ()
) -> list[tuple[Argument, Argument]] | None:
    """The terms that must be equal if just these variables match Skolem constants. None if no such match is real.

    An atom over a `long` predicate may cross many edges, so nothing is known of the parent of its end.
    """
    same: Partition[Argument] = Partition()
    forced = []
    inward = [edge for edge in edges if edge.arguments[1] in auxiliary]
    changed = True
    while changed:
        changed = False
        for one, other in combinations(inward, 2):
            if same.find(one.arguments[1]) == same.find(other.arguments[1]):  # the fork rule
                if one.predicate in long or other.predicate in long:
                    return None
                if same.join(one.arguments[0], other.arguments[0]):
                    forced.append((one.arguments[0], other.arguments[0]))
                    changed = True
    graph = adjacency((same.find(e.arguments[0]), same.find(e.arguments[1])) for e in inward)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError:
        return None
    return forced


def needs_filtration(query: ConjunctiveQuery, long: Collection[Predicate]) -> bool:
    return forced_equalities(edges_of(query.atoms), query.existential, long) != []


class FilteredStructure(Structure):
    """The EL stage, whose `answers` are sound."""

    def edges(self, role: Role) -> Relation:
        """A path must not climb from a constant to one of its many parents."""
        relation, key = self.relation(role.predicate), role.predicate.variant("climbable")
        if role.inverse and key not in self._relations:
            self._relations[key] = Relation(relation.rows[relation.rows[:, 1] < self.size])
        return self._relations[key] if role.inverse else relation

    def _representative_answers(self, query: ConjunctiveQuery, start: Table) -> Rows:
        risky = [part for part in query.parts() if needs_filtration(part, self.paths)]
        if not risky:
            return self.matches(query, query.answer, start)
        edges = self.canonical(edge for part in risky for edge in edges_of(part.atoms))
        inner = [variable for variable in variables_of(edges) if variable not in query.answer]
        table = Table((*query.answer, *inner), self.matches(query, (*query.answer, *inner), start))
        is_auxiliary = table.select(inner) >= self.size
        is_real = np.count_nonzero(is_auxiliary, axis=1) == 0

        def values(term: Argument) -> Column | int:
            return term if isinstance(term, int) else table.column(term)

        for pattern in unique(is_auxiliary[~is_real].astype(np.int32)):
            forced = forced_equalities(
                edges, [v for v, is_set in zip(inner, pattern, strict=True) if is_set], self.paths
            )
            if forced is not None:
                fits = (is_auxiliary == pattern).all(axis=1)
                for one, other in forced:
                    fits &= values(one) == values(other)
                is_real |= fits
        return unique(table.where(is_real).select(query.answer))


def edges_of(atoms: Sequence[Atom]) -> list[Atom]:
    return [atom for atom in dict.fromkeys(atoms) if atom.predicate.arity == 2]
