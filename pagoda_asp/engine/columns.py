"""A datalog engine on sorted arrays. It derives what clingo's grounder does, without moving facts in and out."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..model.graphs import adjacency, upstream_first
from ..model.paths import Path
from ..model.rows import Rows, among, minus, no_rows, union
from ..model.rules import Atom, Predicate, Role, Rule, variables_of
from .equality import Equality
from .joins import TRUE, Relation, Table, evaluate, matching
from .steps import instances


class Columns:
    """An `Engine`. Each predicate in turn takes in its waiting facts, and the new ones fire the rules that read it."""

    resumes_at_no_cost = True

    def __init__(self) -> None:
        self._known = _Known()
        self._given: dict[Predicate, list[Rows]] = defaultdict(list)
        self._derived: dict[Predicate, list[Rows]] = defaultdict(list)
        self._since_mark: dict[Predicate, list[Rows]] | None = None
        self._equality = Equality()
        self._moved_by: dict[Predicate, Equality] = {}
        self._plan = _Plan(())

    def add_facts(self, predicate: Predicate, rows: Rows) -> None:
        if len(rows):
            self._given[predicate].append(rows)

    def resume(self, closed: Mapping[Predicate, Relation], rules: Sequence[Rule]) -> None:
        self._known.update((predicate, relation) for predicate, relation in closed.items() if len(relation))
        self._plan = _Plan(rules)

    def add_merges(self, pairs: Rows) -> None:
        self._equality = self._equality.joined(pairs)

    def mark(self) -> None:
        self._since_mark = defaultdict(list)

    def derived(self, predicate: Predicate) -> Rows:
        return union(no_rows(predicate.arity), *(self._since_mark or {}).get(predicate, ()))

    def relation(self, predicate: Predicate) -> Rows:
        rows, waiting = self._known.relation(predicate).rows, self._given.get(predicate)
        if not waiting:
            return rows
        self._given[predicate] = [union(*waiting)]
        return union(rows, *self._given[predicate])

    def indexed(self, predicate: Predicate) -> Relation:
        if self._given.get(predicate):
            return Relation(self.relation(predicate), is_ordered=True)
        return self._known.relation(predicate)

    def materialise(self, rules: Sequence[Rule]) -> set[Predicate]:
        closed = self._plan.rules
        if not self._plan.is_for(rules):
            self._plan = _Plan(rules)
        plan, grown = self._plan, set()
        for predicate in plan.readers.keys() & self._known.keys():
            self._move(predicate)
        if plan.rules is not closed:
            for rule in plan.rules:
                # A rule with one more negated atom than a closed rule is closed too.
                if rule not in closed and not (rule.unless and replace(rule, unless=()) in closed):
                    self._fire(rule, rule.body, TRUE)
        waiting = {*self._derived, *(predicate for predicate in self._given if predicate in plan.readers)}
        queue = sorted((plan.rank[predicate], predicate) for predicate in waiting)
        while queue:
            predicate = heapq.heappop(queue)[1]
            waiting.remove(predicate)
            new, has_grown = self._take_in(predicate)
            if has_grown:
                grown.add(predicate)
            for rule, atom in plan.readers.get(predicate, ()) if len(new) else ():
                head = rule.head[0].predicate
                others = [other for other in rule.body if other != atom]
                if self._fire(rule, others, matching(atom, new)) and head not in waiting:
                    waiting.add(head)
                    heapq.heappush(queue, (plan.rank[head], head))
        return grown

    def _move(self, predicate: Predicate) -> None:
        """Take the facts about merged elements back, to come in again about their representatives."""
        if self._moved_by.get(predicate) is not self._equality and len(self._equality.merged):
            self._moved_by[predicate] = self._equality
            rows = self._known[predicate].rows
            is_stale = (self._equality(rows) != rows).any(axis=1)
            if is_stale.any():
                self._known[predicate] = Relation(rows[~is_stale])
                self._given[predicate].append(rows[is_stale])

    def _take_in(self, predicate: Predicate) -> tuple[Rows, bool]:
        """The waiting facts that are new, and whether a rule derived any of them."""
        known = self._known.relation(predicate)
        given, derived = (
            known.lacking(union(no_rows(predicate.arity), *map(self._equality, store.pop(predicate, ()))))
            for store in (self._given, self._derived)
        )
        derived = minus(derived, given)
        if self._since_mark is not None and len(derived):
            self._since_mark[predicate].append(derived)
        new = union(given, derived)
        if len(new):
            self._known[predicate] = known.with_new(new)
        return new, bool(len(derived))

    def _fire(self, rule: Rule, body: Sequence[Atom], start: Table) -> bool:
        """Apply the rule to the matches of these atoms that extend the start. True if there are any."""
        if not all(atom.predicate in self._known for atom in body):
            return False
        head, needed = rule.head[0], variables_of([*rule.head, *rule.unless])
        found = Table(needed, evaluate(body, needed, self._known, start=start)) if body else start
        for atom in rule.unless:
            found = found.where(~among(instances(atom, found), self.relation(atom.predicate)))
        if len(found.rows):
            self._derived[head.predicate].append(instances(head, found))
        return bool(len(found.rows))


class _Known(dict[Predicate, Relation]):
    """The facts that have been taken in, as `evaluate` reads them."""

    def relation(self, predicate: Predicate) -> Relation:
        return self[predicate] if predicate in self else Relation(no_rows(predicate.arity))

    def path(self, predicate: Predicate) -> Path | None:
        return None

    def edges(self, role: Role) -> Relation:
        return self.relation(role.predicate)


class _Plan:
    """A predicate's `rank` is below that of those it leads to, but for cycles. So most take in their facts once."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._given = list(rules)
        self.rules = dict.fromkeys(self._given)
        self.readers: dict[Predicate, list[tuple[Rule, Atom]]] = {}
        for rule in self.rules:
            for atom in rule.body:
                self.readers.setdefault(atom.predicate, []).append((rule, atom))
        leads_to = adjacency((atom.predicate, rule.head[0].predicate) for rule in self.rules for atom in rule.body)
        self.rank = {predicate: rank for rank, predicate in enumerate(upstream_first(leads_to))}

    def is_for(self, rules: Sequence[Rule]) -> bool:
        return list(rules) == self._given
