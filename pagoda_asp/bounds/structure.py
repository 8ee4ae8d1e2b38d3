"""A materialisation as something to query: relations over one representative for each class of equal elements."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from ..engine.equality import Equality, expand
from ..engine.joins import TRUE, Relation, Table, evaluate
from ..model.paths import Path
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, no_rows, unique
from ..model.rules import BOTTOM, EQUAL, TOP, Atom, Predicate, Role


class Structure:
    """The relations of one bound, which queries are matched against.

    `size` is the number of terms, and greater numbers are unnamed elements. If this bound merges more terms than the
    lower bound does, `coarser_than` is the latter's equality, and answers are given in that.
    """

    def __init__(
        self,
        source: Callable[[Predicate], Relation],
        equality: Equality,
        size: int,
        paths: Mapping[Predicate, Path],
        coarser_than: Equality | None = None,
    ) -> None:
        self._source, self.equality, self.size, self.paths = source, equality, size, paths
        self._finer = coarser_than or equality
        self._relations: dict[Predicate, Relation] = {}

    def relation(self, predicate: Predicate) -> Relation:
        if predicate not in self._relations:
            found = Relation(self._source(TOP).rows[:, [0, 0]]) if predicate == EQUAL else self._source(predicate)
            rows = self.equality(found.rows)
            is_unchanged = rows is found.rows or np.array_equal(rows, found.rows)
            self._relations[predicate] = found if is_unchanged else Relation(rows)
        return self._relations[predicate]

    def forget(self, predicates: Iterable[Predicate]) -> None:
        """These relations have grown."""
        for predicate in predicates:
            self._relations.pop(predicate, None)

    def path(self, predicate: Predicate) -> Path | None:
        return self.paths.get(predicate)

    def edges(self, role: Role) -> Relation:
        return self.relation(role.predicate)

    @property
    def clashes(self) -> Rows:
        return self.relation(BOTTOM).rows

    @cached_property
    def merged(self) -> Rows:
        """(representative, member) for the terms that are equal here but not in the answers."""
        merged = self.equality.since(self._finer)
        return merged[merged[:, 1] < self.size]

    def canonical(self, atoms: Iterable[Atom]) -> list[Atom]:
        def representative(constant: int) -> int:
            return int(self.equality(np.array([[constant]], dtype=np.int32))[0, 0])

        return [Atom(p, tuple(representative(a) if isinstance(a, int) else a for a in args)) for p, args in atoms]

    def matches(self, query: ConjunctiveQuery, output: Sequence[str], start: Table = TRUE) -> Rows:
        atoms = self.canonical(query.atoms)
        return evaluate(atoms, output, self, start=start, named=query.answer, size=self.size, follow_paths=True)

    def answers(self, query: ConjunctiveQuery, start: Table = TRUE) -> Rows:
        """The answers that extend a row of `start`."""
        images = Table(start.variables, self.equality(start.rows))
        found = unique(expand(self._representative_answers(query, images), self.merged))
        return (
            found[among(Table(query.answer, found).select(start.variables), start.rows)] if len(self.merged) else found
        )

    def satisfied(self, query: ConjunctiveQuery, candidates: Rows) -> Rows:
        """Those of the candidates that are answers here."""
        if not len(candidates):
            return no_rows(len(query.answer))
        images = self.equality(candidates)
        return candidates[among(images, self._representative_answers(query, Table(query.answer, unique(images))))]

    def _representative_answers(self, query: ConjunctiveQuery, start: Table) -> Rows:
        return self.matches(query, query.answer, start)
