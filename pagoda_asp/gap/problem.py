"""What the stages of the gap work on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..engine.equality import Equality
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rows import Column, Rows, no_rows, rows_of, union, unique
from ..model.rules import BOTTOM, Argument, Predicate, Rule, Statement

Candidate = tuple[int, ...]

CLASH_NEAR = ConjunctiveQuery(("x",), (BOTTOM("x"),))
"""Consistency as a query. Refuting it for x shows that the part of the fragment that x is in has a model."""


@dataclass(frozen=True)
class Fragment:
    """A knowledge base that the whole one entails. `instances` grounds a DL-safe rule on all that could match it."""

    program: Program
    statements: tuple[Statement, ...]
    facts: Mapping[Predicate, Rows]
    instances: Callable[[Rule, Fragment], Iterable[Mapping[Argument, int]]]
    distinct: Rows = field(default_factory=lambda: no_rows(3))

    @cached_property
    def size(self) -> int:
        return sum(map(len, self.facts.values()))

    @cached_property
    def constants(self) -> Column:
        found = union(no_rows(1), *(rows.reshape(-1, 1) for rows in self.facts.values()))[:, 0]
        return found[found >= 0]

    @cached_property
    def has_dl_safe_rules(self) -> bool:
        return any(isinstance(statement, Rule) and statement.is_dl_safe for statement in self.statements)

    @cached_property
    def is_local(self) -> bool:
        """Whether no rule links unconnected individuals. Models of unconnected parts then make a model of all."""
        bodies = (statement.body for statement in self.statements if isinstance(statement, Rule))
        return not self.has_dl_safe_rules and not any(atom.predicate.kind == "name" for body in bodies for atom in body)

    def about(self, constants: Column) -> Fragment:
        """The facts about these constants, which must be whole connected parts."""
        facts = {predicate: rows[np.isin(rows[:, 0], constants)] for predicate, rows in self.facts.items()}
        distinct = self.distinct[np.isin(self.distinct[:, 0], constants)]
        return replace(self, facts={p: rows for p, rows in facts.items() if len(rows)}, distinct=distinct)

    def mapped(self, image: Callable[[Rows], Rows]) -> Fragment:
        return replace(self, facts={predicate: unique(image(rows)) for predicate, rows in self.facts.items()})


@dataclass(frozen=True)
class Problem:
    """Which candidates does the fragment entail? The query is one part of the user's, and has no constants."""

    fragment: Fragment
    query: ConjunctiveQuery
    candidates: frozenset[Candidate]

    @staticmethod
    def of_consistency(fragment: Fragment) -> Problem:
        problem = Problem(fragment, CLASH_NEAR, frozenset())
        anchors = np.unique(problem.components(fragment.constants)) if fragment.is_local else fragment.constants[:1]
        return replace(problem, candidates=frozenset((anchor,) for anchor in anchors.tolist()))

    def only(self, candidates: Iterable[Candidate]) -> Problem:
        """The problem for some candidates, without the parts of the fragment that cannot matter to them."""
        chosen = frozenset(candidates)
        if not self._can_split:
            return replace(self, candidates=chosen)
        wanted = self.components(np.array([candidate[0] for candidate in chosen], dtype=np.int32))
        near = self.fragment.constants[np.isin(self.components(self.fragment.constants), wanted)]
        return Problem(self.fragment.about(near), self.query, chosen)

    def groups(self) -> list[list[Candidate]]:
        """The candidates by independent part of the fragment, smallest part first."""
        ordered = sorted(self.candidates)
        if not self._can_split:
            return [ordered]
        groups: dict[int, list[Candidate]] = defaultdict(list)
        for candidate, part in zip(ordered, self.components(np.array([c[0] for c in ordered])).tolist(), strict=True):
            groups[part].append(candidate)
        parts, sizes = np.unique(self.components(self.fragment.constants), return_counts=True)
        size = dict(zip(parts.tolist(), sizes.tolist(), strict=True))
        return [groups[part] for part in sorted(groups, key=lambda part: size.get(part, 0))]

    def split(self, most: int) -> Iterator[Problem]:
        """Up to `most` independent problems."""
        groups = self.groups()
        step = -(-len(groups) // most) or 1
        for start in range(0, len(groups), step):
            yield self.only(candidate for group in groups[start : start + step] for candidate in group)

    def components(self, constants: Column) -> Column:
        return self._connected(constants.astype(np.int32).reshape(-1, 1))[:, 0]

    @property
    def _can_split(self) -> bool:
        return self.fragment.is_local and bool(self.query.answer)

    @cached_property
    def _connected(self) -> Equality:
        edges = [rows for rows in self.fragment.facts.values() if rows.shape[1] == 2]
        edges.append(rows_of(((c[0], other) for c in self.candidates for other in c[1:]), 2))
        links = np.concatenate(edges)
        return Equality().joined(links) if len(links) else Equality()


@dataclass
class Verdict:
    """A candidate that is in neither set is open, and `reasons` say why."""

    proved: set[Candidate] = field(default_factory=set)
    refuted: set[Candidate] = field(default_factory=set)
    reasons: list[str] = field(default_factory=list)
    hard_calls: int = 0

    def open(self, candidates: Iterable[Candidate]) -> list[Candidate]:
        return sorted(c for c in candidates if c not in self.proved and c not in self.refuted)
