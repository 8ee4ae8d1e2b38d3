"""A materialisation as something to query: relations over one representative for each class of equal elements."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from ..engine.joins import TRUE, Relation, Table, evaluate
from ..model.paths import Path
from ..model.queries import ConjunctiveQuery
from ..model.rows import Column, Rows, among, beside, matches, no_rows, unique
from ..model.rules import BOTTOM, EQUAL, TOP, Atom, Predicate, Role


class Equality:
    """Classes of equal elements. The smallest number represents its class, so a name is preferred to a Skolem."""

    def __init__(self, representatives: Column | None = None) -> None:
        self._of: Column = np.empty(0, dtype=np.int32) if representatives is None else representatives

    def __call__(self, rows: Rows) -> Rows:
        """The rows with every element replaced by its representative."""
        if not len(self._of):
            return rows
        is_listed = (rows >= 0) & (rows < len(self._of))
        return np.where(is_listed, self._of[np.where(is_listed, rows, 0)], rows)

    def joined(self, pairs: Rows) -> Equality:
        """The equality in which the two elements of each pair are in one class too."""
        of = np.concatenate([self._of, np.arange(len(self._of), pairs.max() + 1, dtype=np.int32)])
        while True:
            pairs = of[pairs]
            pairs = pairs[pairs[:, 0] != pairs[:, 1]]
            if not len(pairs):
                return Equality(of)
            np.minimum.at(of, pairs.max(axis=1), pairs.min(axis=1))
            while (of != of[of]).any():
                of = of[of]

    @cached_property
    def merged(self) -> Rows:
        """(representative, member) for each element that does not represent itself, in order."""
        members = np.flatnonzero(self._of != np.arange(len(self._of)))
        return unique(beside(self._of[members], members))

    def since(self, earlier: Equality) -> Rows:
        """The part of `merged` whose members still represented themselves earlier."""
        members = self.merged[:, 1:]
        return self.merged[np.equal(earlier(members), members)[:, 0]]


def expand(rows: Rows, merged: Rows) -> Rows:
    """The rows, and each variation with members in the place of their representatives."""
    if not len(merged):
        return rows
    for column in range(rows.shape[1]):
        left, right = matches(rows[:, column], merged[:, 0])
        varied = rows[left]
        varied[:, column] = merged[right, 1]
        rows = np.concatenate([rows, varied])
    return rows


class Structure:
    """The relations of one bound, which queries are matched against.

    `size` is the number of terms, and greater numbers are unnamed elements. If this bound merges more terms than the
    lower bound does, `coarser_than` is the latter's equality, and answers are given in that.
    """

    def __init__(
        self,
        rows: Callable[[Predicate], Rows],
        equality: Equality,
        size: int,
        paths: Mapping[Predicate, Path],
        coarser_than: Equality | None = None,
    ) -> None:
        self._rows, self.equality, self.size, self.paths = rows, equality, size, paths
        self._finer = coarser_than or equality
        self._relations: dict[Predicate, Relation] = {}

    def relation(self, predicate: Predicate) -> Relation:
        if predicate not in self._relations:
            rows = self._rows(TOP)[:, [0, 0]] if predicate == EQUAL else self._rows(predicate)
            self._relations[predicate] = Relation(self.equality(rows))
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
