"""What tracking finds: the instances of statements that some proof could use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..engine.equality import Equality
from ..engine.joins import Table
from ..model.rows import Rows, among, beside, keys, minus, no_rows, union
from ..model.rules import EQUAL, Atom, Predicate, Statement


@dataclass(frozen=True)
class Instances:
    """Ground instances of a statement, or with None of the query."""

    statement: Statement | None
    premises: tuple[Atom, ...]
    conclusions: tuple[Atom, ...]
    table: Table

    def of(self, atom: Atom) -> Rows:
        return self.table.select(map(str, atom.arguments))


@dataclass(frozen=True)
class Trace:
    """`equated` are the elements of the model whose equalities are relevant."""

    instances: tuple[Instances, ...] = ()
    equated: Rows = field(default_factory=lambda: no_rows(1))

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        return tuple(dict.fromkeys(each.statement for each in self.instances if each.statement))

    @cached_property
    def facts(self) -> dict[Predicate, Rows]:
        """The relevant facts of the model."""
        found: dict[Predicate, list[Rows]] = defaultdict(list)
        for each in self.instances:
            for atom in each.premises:
                found[atom.predicate].append(each.of(atom))
        return {predicate: union(*parts) for predicate, parts in found.items()}

    def near_query(self, known: Callable[[Predicate], Rows]) -> Trace:
        """Without the instances that share no doubtful fact with the query, not even through other instances.

        Those form a problem of their own. If the knowledge base is consistent it has a model, which fits together
        with any model of the rest. This drops most of what is only relevant to ⊥.
        """
        doubtful = {predicate: minus(rows, known(predicate)) for predicate, rows in self.facts.items()}
        doubtful[EQUAL] = self.equated[:, [0, 0]]
        starts = np.cumsum([1, *map(len, doubtful.values()), *(len(each.table.rows) for each in self.instances)])
        first_fact, first_instance = dict(zip(doubtful, starts, strict=False)), starts[len(doubtful) :]
        links = [no_rows(2)]  # between numbers for the query (0), the facts and the instances

        def link(first: int, predicate: Predicate, rows: Rows) -> None:
            if predicate in doubtful and len(at := np.flatnonzero(among(rows, doubtful[predicate]))):
                links.append(
                    beside(
                        first + at, first_fact[predicate] + np.searchsorted(keys(doubtful[predicate]), keys(rows[at]))
                    )
                )

        for predicate, rows in doubtful.items():
            for column in range(predicate.arity):
                link(first_fact[predicate], EQUAL, rows[:, [column, column]])
        for each, first in zip(self.instances, first_instance, strict=False):
            for atom in (*each.premises, *each.conclusions):
                link(first, atom.predicate, each.of(atom))
            if each.statement is None:
                links.append(beside(np.zeros(count := len(each.table.rows)), first + np.arange(count)))
        pairs = np.concatenate(links)
        connected = Equality().joined(pairs) if len(pairs) else Equality()
        kept = (
            replace(each, table=each.table.where(connected(beside(first + np.arange(len(each.table.rows))))[:, 0] == 0))
            for each, first in zip(self.instances, first_instance, strict=False)
        )
        return Trace(tuple(each for each in kept if len(each.table.rows)), self.equated)
