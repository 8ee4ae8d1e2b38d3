"""clingo's grounder as an incremental datalog engine.

The grounder would join everything again on each call. So a later call writes to fresh predicates, and only has the
variants of each rule that read at least one of those. The next call first copies them to the main predicates.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import clingo
import numpy as np

from ..engine.joins import Relation
from ..engine.planning import able_to_fire, is_projection, plan
from ..model.graphs import adjacency, reachable
from ..model.rows import Rows, no_rows, union, unique
from ..model.rules import Atom, Predicate, Rule, implies
from . import bulk
from .syntax import print_atom, print_rule

_MERGED = Predicate("merged", 2, "engine")


class Grounder:
    """An `Engine`. A given fact enters clingo only when a rule needs it."""

    resumes_at_no_cost = False

    def __init__(self) -> None:
        self._control = clingo.Control(["--warn=none"])
        self._control.register_observer(clingo.Observer(), replace=True)  # nothing is ever solved
        self._parts = 0
        self._ground(["#show."])
        self._round = 0
        self._numbers: dict[Predicate, int] = {}
        self._plans: dict[Rule, list[Rule]] = {}
        self._known: dict[Predicate, list[Rows]] = defaultdict(list)
        self._unread: dict[Predicate, list[str]] = defaultdict(list)
        self._read: dict[str, Rows] = {}
        self._since_mark: dict[Predicate, list[str]] = defaultdict(list)
        self._waiting: dict[Predicate, list[Rows]] = defaultdict(list)
        self._just_given: dict[Predicate, list[Rows]] = defaultdict(list)
        self._filled: set[Predicate] = set()
        self._uncopied: set[Predicate] = set()
        self._closed: set[Rule] = set()

    def add_facts(self, predicate: Predicate, rows: Rows) -> None:
        if len(rows):
            for store in (self._known, self._waiting, self._just_given):
                store[predicate].append(rows)

    def resume(self, closed: Mapping[Predicate, Relation], rules: Sequence[Rule]) -> None:
        for predicate, relation in closed.items():
            self.add_facts(predicate, relation.rows)
        self.materialise(rules)

    def add_merges(self, pairs: Rows) -> None:
        self.add_facts(_MERGED, pairs)

    def relation(self, predicate: Predicate) -> Rows:
        for name in self._unread.pop(predicate, ()):
            self._known[predicate].append(self._facts(name, predicate.arity))
        parts = self._known.get(predicate) or [no_rows(predicate.arity)]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def indexed(self, predicate: Predicate) -> Relation:
        return Relation(self.relation(predicate))

    def mark(self) -> None:
        self._since_mark.clear()

    def derived(self, predicate: Predicate) -> Rows:
        return union(no_rows(predicate.arity), *(self._facts(n, predicate.arity) for n in self._since_mark[predicate]))

    def _facts(self, name: str, arity: int) -> Rows:
        if name not in self._read:
            self._read[name] = bulk.read_facts(self._control, name, arity)
        return self._read[name]

    def materialise(self, rules: Sequence[Rule]) -> set[Predicate]:
        self._ground(self._copies())
        self._round += 1
        filled = [*self._filled, *self._waiting]
        live = able_to_fire(planned := self._planned(able_to_fire(rules, [*self._known, *filled])), filled)
        # A rule with one more negated atom than a closed rule is closed too.
        closed = {r for r in live if r in self._closed or (r.unless and replace(r, unless=()) in self._closed)}
        new = self._load(live, closed)
        self._closed = set(planned)
        if self._round == 1:
            self._ground(print_rule(rule, self._print_old) for rule in live)
            grown = self._note({rule.head[0].predicate for rule in live}, self._old)
            self._filled |= grown
            return grown
        heads = {rule.head[0].predicate for rule in live if rule not in closed}
        leads_to = adjacency((atom.predicate, rule.head[0].predicate) for rule in live for atom in rule.body)
        changing = reachable(new | heads, leads_to)
        self._ground(text for rule in live for text in self._variants(rule, changing, rule in closed))
        self._uncopied = self._note(changing, self._new)
        return set(self._uncopied)

    def _note(self, predicates: Iterable[Predicate], name: Callable[[Predicate], str]) -> set[Predicate]:
        """Those that got facts. They are read from clingo only when somebody asks for them."""
        grown = {p for p in predicates if bulk.has_facts(self._control, name(p), p.arity)}
        for predicate in grown:
            self._unread[predicate].append(name(predicate))
            self._since_mark[predicate].append(name(predicate))
        return grown

    def _planned(self, rules: Iterable[Rule]) -> list[Rule]:
        planned: list[Rule] = []
        for rule in rules:
            if (steps := self._plans.get(rule)) is None:
                steps = self._plans[rule] = list(plan(rule))
            planned += steps
        if _MERGED in self._known:
            read = dict.fromkeys(a.predicate for rule in planned if not is_projection(rule) for a in rule.body)
            planned += (rule for predicate in read if predicate.kind != "join" for rule in _moving(predicate))
        return list(dict.fromkeys(planned))

    def _load(self, rules: Sequence[Rule], closed: set[Rule]) -> set[Predicate]:
        """Hand clingo the facts that the rules read. Return the predicates that got facts which count as new."""
        for rule in filter(is_projection, rules):
            column = "xy".index(str(rule.head[0].arguments[0]))
            for rows in (self._just_given if rule in closed else self._waiting).get(rule.body[0].predicate, ()):
                self._waiting[rule.head[0].predicate].append(unique(rows[:, [column]]))
        self._just_given.clear()
        full = [rule for rule in rules if not is_projection(rule)]
        read = {atom.predicate for rule in full for atom in (*rule.body, *rule.unless)} & self._waiting.keys()
        new = read & {atom.predicate for rule in full if rule in closed for atom in rule.body}
        with self._control.backend() as backend:
            for predicate in read:
                name = self._new(predicate) if predicate in new else self._old(predicate)
                bulk.write_facts(backend, name, unique(np.concatenate(self._waiting.pop(predicate))))
        self._filled |= read - new
        return new

    def _variants(self, rule: Rule, changing: set[Predicate], is_closed: bool) -> Iterator[str]:
        choices = [[False] * (a.predicate in self._filled) + [True] * (a.predicate in changing) for a in rule.body]
        head = rule.head[0]
        guarded = replace(rule, unless=(*rule.unless, head)) if head.predicate in self._filled else rule
        for ages in product(*choices):
            if any(ages) or not is_closed:
                new = [atom for atom, is_new in zip(rule.body, ages, strict=True) if is_new]
                old = tuple(atom for atom, is_new in zip(rule.body, ages, strict=True) if not is_new)
                yield print_rule(
                    replace(guarded, body=old), self._print_old, self._print_new(head), map(self._print_new, new)
                )

    def _copies(self) -> Iterator[str]:
        while self._uncopied:
            atom = _any_atom(predicate := self._uncopied.pop())
            self._filled.add(predicate)
            yield print_rule(implies([atom], atom), self._print_new, self._print_old(atom))

    def _ground(self, statements: Iterable[str]) -> None:
        if text := "\n".join(statements):
            self._parts += 1
            self._control.add(f"part{self._parts}", [], text)
            self._control.ground([(f"part{self._parts}", [])])

    def _old(self, predicate: Predicate) -> str:
        return f"p{self._numbers.setdefault(predicate, len(self._numbers))}"

    def _new(self, predicate: Predicate) -> str:
        return f"{self._old(predicate)}_{self._round}"

    def _print_old(self, atom: Atom) -> str:
        return print_atom(self._old(atom.predicate), atom.arguments)

    def _print_new(self, atom: Atom) -> str:
        return print_atom(self._new(atom.predicate), atom.arguments)


def _any_atom(predicate: Predicate) -> Atom:
    return predicate(*(f"x{place}" for place in range(predicate.arity)))


def _moving(predicate: Predicate) -> Iterator[Rule]:
    atom = _any_atom(predicate)
    for variable in map(str, atom.arguments):
        yield implies([_MERGED(variable, "y"), atom], atom.substitute({variable: "y"}))
