"""The inference rules of Rapid for ELHI (Trivela et al. 2013, Definitions 2 and 4).

Each existential has a function symbol f. A clause B(f(x)) ← A(x) ∧ C(x) is indexed by f and by B, with its
conditions C on the parent. Unfolding only happens below a function symbol: for named individuals the clauses stay in
the rewriting as datalog, which is its compact form. Only clauses that can lead to the query take part.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from ..model.rules import AtLeast, Predicate, Role
from ..translation.role_paths import Hierarchy
from .clauses import Conjunction, Elhi, RoleClause

_ALWAYS: Conjunction = frozenset()


class _Minimal:
    """Conjunctions of which none contains another: clauses with one head, of which none subsumes another."""

    def __init__(self) -> None:
        self.members: set[Conjunction] = set()

    def covers(self, body: Conjunction) -> bool:
        return body in self.members or any(member <= body for member in self.members)

    def add(self, body: Conjunction) -> bool:
        if self.covers(body):
            return False
        self.members = {member for member in self.members if not body <= member} | {body}
        return True


class Saturation:
    def __init__(self, part: Elhi) -> None:
        hierarchy = Hierarchy(part.rules)
        self._functions = part.existentials
        self._above = [hierarchy.above(function.role) for function in self._functions]
        self._along: dict[Role, set[int]] = defaultdict(set)
        for f, roles in enumerate(self._above):
            for role in roles:
                self._along[role].add(f)
        self._asleep: dict[Predicate, list[RoleClause | Conjunction | int]] = defaultdict(list)
        for head, body in part.class_clauses:
            self._asleep[head].append(body)
        for clause in part.role_clauses:
            self._asleep[clause.head].append(clause)
        for f, function in enumerate(self._functions):
            if function.filler:
                self._asleep[function.filler].append(f)
        self._awake: set[Predicate] = set()
        self.class_clauses: dict[Predicate, _Minimal] = defaultdict(_Minimal)
        self._children: list[dict[Predicate, _Minimal]] = [{} for _ in self._functions]
        self._functions_with: dict[Predicate, set[int]] = defaultdict(set)
        self._class_readers: dict[Predicate, list[tuple[Predicate, Conjunction]]] = defaultdict(list)
        self._role_readers: dict[Predicate, list[RoleClause]] = defaultdict(list)
        self._queue: list[tuple[int, int, int | None, Predicate, Conjunction]] = []
        self._order = count()

    def function_clauses(self, function: AtLeast, head: Predicate) -> set[Conjunction]:
        """The C of each head(f(x)) ← trigger(x) ∧ C(x) that has been derived."""
        return self._conditions(self._functions.index(function), head)

    def require(
        self, goals: Iterable[Predicate], clauses: Iterable[RoleClause | tuple[Predicate, Conjunction]] = ()
    ) -> None:
        """Add clauses for fresh predicates, and derive all that can lead to the goals."""
        for clause in clauses:
            head, entry = (clause.head, clause) if isinstance(clause, RoleClause) else clause
            self._asleep[head].append(entry)
        self._wake(goals)
        while self._queue:  # short clauses first, as they subsume the long ones
            _, _, f, head, body = heapq.heappop(self._queue)
            if f is None:
                self._add_class_clause(head, body)
            else:
                self._add_function_clause(f, head, body)

    def _wake(self, goals: Iterable[Predicate]) -> None:
        stack = list(goals)
        while stack:
            self._awake.add(head := stack.pop())
            for entry in self._asleep.pop(head, ()):
                if isinstance(entry, int):
                    self._push(entry, head, _ALWAYS)
                elif isinstance(entry, RoleClause):
                    stack += (*entry.own, *entry.filler)
                    self._add_role_clause(entry)
                else:
                    stack += entry
                    self._push(None, head, entry)

    def _push(self, f: int | None, head: Predicate, body: Conjunction) -> None:
        known = self.class_clauses[head] if f is None else self._children[f].get(head)
        if not (known and known.covers(body)) and not (f is None and head in body):
            heapq.heappush(self._queue, (len(body), next(self._order), f, head, body))

    def _add_class_clause(self, head: Predicate, body: Conjunction) -> None:
        if self.class_clauses[head].add(body):
            self._wake(body - self._awake)
            for predicate in body:
                self._class_readers[predicate].append((head, body))
            for f in set.intersection(*(self._functions_with[predicate] for predicate in body)):
                self._unfold(f, head, body, _ALWAYS)

    def _add_role_clause(self, clause: RoleClause) -> None:
        for predicate in clause.own | clause.filler:
            self._role_readers[predicate].append(clause)
        every = set(range(len(self._functions)))
        for f in every.intersection(*(self._along[role] for role in clause.roles)):
            self._shrink(f, clause, clause.filler, _ALWAYS)
        for f in every.intersection(*(self._along[role.inverted()] for role in clause.roles)) if clause.roles else ():
            self._unfold(f, clause.head, clause.own, clause.filler)  # the function rule: y is the parent

    def _add_function_clause(self, f: int, head: Predicate, conditions: Conjunction) -> None:
        conditions -= {self._functions[f].trigger}
        if not self._children[f].setdefault(head, _Minimal()).add(conditions):
            return
        self._functions_with[head].add(f)
        for implied, body in self._class_readers[head]:
            if body in self.class_clauses[implied].members:
                self._unfold(f, implied, body - {head}, conditions)
        for clause in self._role_readers[head]:
            if head in clause.filler and clause.roles <= self._above[f]:
                self._shrink(f, clause, clause.filler - {head}, conditions)
            if head in clause.own and clause.roles and all(role.inverted() in self._above[f] for role in clause.roles):
                self._unfold(f, clause.head, clause.own - {head}, conditions | clause.filler)

    def _unfold(self, f: int, head: Predicate, body: Conjunction, conditions: Conjunction) -> None:
        """head(f(x)) holds where the body does."""
        for combined in self._resolve(f, body, conditions):
            self._push(f, head, combined)

    def _shrink(self, f: int, clause: RoleClause, filler: Conjunction, conditions: Conjunction) -> None:
        """n-shrinking: y is f(x), and is resolved away."""
        for combined in self._resolve(f, filler, conditions):
            self._push(None, clause.head, clause.own | combined | {self._functions[f].trigger})

    def _resolve(self, f: int, body: Conjunction, conditions: Conjunction) -> Iterator[Conjunction]:
        """The conditions on x under which the whole body holds for f(x)."""
        if body.issubset(self._children[f]):
            combined = {conditions}
            for predicate in body:
                combined = {done | more for done in combined for more in self._conditions(f, predicate)}
            yield from combined

    def _conditions(self, f: int, head: Predicate) -> set[Conjunction]:
        return self._children[f][head].members if head in self._children[f] else set()
