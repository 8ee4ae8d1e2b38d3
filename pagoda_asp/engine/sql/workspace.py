"""A `Workspace` in SQL. Its facts are a list of tables that never change, so a copy of it costs nothing."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ...model.program import Program
from ...model.rules import BOTTOM, EQUAL, AtMost, Atom, Predicate, Rule, variables_of
from ...translation.keys import Key, as_key
from ..steps import ABSORBING, Step, key_of
from .copying import Copies, is_copying
from .database import Database, Table
from .equality import joined, mapped
from .selects import Conjunction, Predicates, Writer, in_order

NO_FACTS = "(SELECT 0 AS p, CAST(0 AS BIGINT) AS a, CAST(0 AS BIGINT) AS b WHERE FALSE)"
_MOST_SELECTS = 24  # in one statement


@dataclass(frozen=True, eq=False)
class Segment:
    table: Table
    counts: Mapping[Predicate, int]


class SqlWorkspace:
    """No fact is in two segments, or is about an element that was merged away.

    `same` has (member, rep) for those elements, and `distinct` is `Program.distinct` as (id, g, identity).
    """

    def __init__(
        self, database: Database, number: Predicates, program: Program, progress: Callable[[str], None]
    ) -> None:
        self.database, self.number, self.program, self._progress = database, number, program, progress
        self.rules: Sequence[Rule] = ()
        self.same: Table | None = None
        self.distinct: Table | None = None
        self.wide: dict[Predicate, Table] = {}
        self.counts: Counter[Predicate] = Counter()
        self.rounds = 0
        self._settled: tuple[Segment, ...] = ()
        self._fresh: tuple[Segment, ...] = ()  # what no rule has seen yet
        self._closed: frozenset[Rule] = frozenset()
        self._united: dict[Key, object] = {}
        self._equalities_seen = 0
        self._checked_with: object = False
        self._notes_merges = False

    def copy(self) -> SqlWorkspace:
        other = copy.copy(self)
        other.counts, other.wide, other._united = self.counts.copy(), {}, dict(self._united)
        return other

    def source(self, predicates: Collection[Predicate] | None = None) -> str:
        """Something to select from that has at least the facts of these predicates."""
        return _source((*self._settled, *self._fresh), predicates)

    def facts(self, predicates: Collection[Predicate]) -> str:
        """Just the facts of these predicates."""
        numbers = ", ".join(str(self.number(predicate)) for predicate in predicates if self.counts[predicate])
        return f"(SELECT * FROM {self.source(predicates)} AS f WHERE p IN ({numbers}))" if numbers else NO_FACTS

    @property
    def writer(self) -> Writer:
        return Writer(self.database, self.number, self.source, self.source, self.wide)

    def insert(self, selects: Sequence[str], heads: Collection[Predicate], through: Sequence[Rule] = ()) -> bool:
        """Add the selected facts, which are of these predicates. With rules to go `through`, only what those give."""
        if len(selects) > _MOST_SELECTS:
            chunks = (selects[start : start + _MOST_SELECTS] for start in range(0, len(selects), _MOST_SELECTS))
            parts = [self.database.table(" UNION ALL ".join(chunk)) for chunk in chunks]
            return self.insert([f"SELECT * FROM {part}" for part in parts], heads, through)
        copies = Copies([*through, *self.rules])
        given = [(head, each) for head in heads for each in copies.of(head)[bool(through) :]]
        if not (selects and given):
            return False
        found = " UNION ALL ".join(selects)
        if through or len(given) > len(heads):
            rows = [(self.number(head), self.number(target), a, b) for head, (target, a, b) in given]
            ends = ", ".join(f"CASE WHEN c.{end} = 0 THEN f.a ELSE f.b END AS {end}" for end in "ab")
            listed = self.database.values(["p", "q", "a", "b"], sorted(rows))
            found = f"SELECT c.q AS p, {ends} FROM ({found}) AS f JOIN {listed} AS c ON f.p = c.p"
        return self._add(found, {target for _, (target, _, _) in given})

    def apply(self, steps: Iterable[Step]) -> bool:
        live = [step for step in steps if self._can_match(step.body)]
        selects = []
        for takes_one, more_than in dict.fromkeys((step.takes_one, step.more_than) for step in live):
            chosen = (step for step in live if (step.takes_one, step.more_than) == (takes_one, more_than))
            for group in self.writer.by_shape(self._conjunction(s.body, s.needed, s.unless, s.head) for s in chosen):
                matches = self.writer.matches(group)
                if takes_one:
                    matches = f"SELECT k, v0, MAX(v1) AS v1 FROM ({matches}) AS m GROUP BY k, v0"
                if more_than:
                    counted = f"SELECT *, COUNT(*) OVER (PARTITION BY k, v0) AS n FROM ({matches}) AS m"
                    matches = f"SELECT * FROM ({counted}) AS m WHERE n > {more_than}"
                selects.append(self.writer.heads(group, matches))
        return self.insert(selects, {step.head.predicate for step in live})

    def unite(self, keys: Iterable[Key]) -> bool:
        states = {key: (self.same, [self.counts[atom.predicate] for atom in key.body]) for key in keys}
        live = [key for key, state in states.items() if self._united.get(key) != state and self._can_match(key.body)]
        self._united |= states
        selects = []
        for group in self.writer.by_shape(self._conjunction(key.body, (key.owner, *key.shared)) for key in live):
            first = f"MIN(v0) OVER (PARTITION BY {', '.join(['k', *group[0].needed[1:]])})"
            selects.append(f"SELECT {first} AS a, v0 AS b FROM ({self.writer.matches(group)}) AS m")
        return bool(selects) and self._merge(" UNION ALL ".join(selects))

    def note_merges(self) -> None:
        self._notes_merges = True

    def saturate(self, limits: Iterable[AtMost] = ()) -> None:
        forms = [(rule, as_key(rule)) for rule in self.rules]
        rules, keys = (
            [rule for rule, key in forms if not key],
            [*(key for _, key in forms if key), *map(key_of, limits)],
        )
        has_changed = True
        while has_changed:
            self.close(rules)
            has_changed = self._merge_equal() or self.unite(keys) or self._clash_if_different()

    def close(self, rules: Sequence[Rule] | None = None) -> None:
        """Close the facts under datalog rules that derive no equality, or leave that to the caller."""
        rules = self.rules if rules is None else rules
        while self._fresh or not self._closed.issuperset(rules):
            self._fire(rules)

    def _fire(self, rules: Sequence[Rule]) -> None:
        """One round: each rule on all matches if it is new, and else on those with a fresh fact."""
        fresh, self._fresh, self._settled = self._fresh, (), (*self._settled, *self._fresh)
        grown = {predicate for segment in fresh for predicate in segment.counts}
        whole, recent = list[Conjunction](), list[Conjunction]()
        for rule in (rule for rule in rules if self._can_match(rule.body)):
            head, needed = rule.head[0], variables_of([*rule.head])
            # A rule with one more negated atom than a closed rule is closed too.
            if rule not in self._closed and replace(rule, unless=()) not in self._closed:
                whole.append(self._conjunction(rule.body, needed, rule.unless, head))
            elif not is_copying(rule):  # `insert` has seen to those
                bodies = ((atom, *rule.body) for atom in rule.body if atom.predicate in grown)
                recent += (self._conjunction(body, needed, rule.unless, head) for body in bodies)
        writers = (self.writer, whole), (replace(self.writer, first=partial(_source, fresh)), recent)
        selects = [w.heads(group, w.matches(group)) for w, listed in writers for group in w.by_shape(listed)]
        self._closed = frozenset(rules)
        self.insert(selects, {each.head.predicate for each in (*whole, *recent) if each.head})
        self.rounds += bool(selects)
        self._progress(f"round {self.rounds}, {self.counts.total():,} facts")

    def assume_copied(self) -> None:
        """All facts came through `insert` with the present rules, so the copying ones need no round."""
        self._closed |= frozenset(filter(is_copying, self.rules))

    def _can_match(self, body: Iterable[Atom]) -> bool:
        return all(self.counts[atom.predicate] or atom.predicate in self.wide for atom in body)

    def _conjunction(
        self, body: Sequence[Atom], needed: Sequence[str], unless: Sequence[Atom] = (), head: Atom | None = None
    ) -> Conjunction:
        negated = tuple(atom for atom in unless if self.counts[atom.predicate])
        return Conjunction(in_order(body[0], body[1:]) if body else (), tuple(needed), negated, head)

    def _add(self, select: str, predicates: Collection[Predicate]) -> bool:
        typed = f"SELECT CAST(p AS INT) AS p, CAST(a AS BIGINT) AS a, CAST(b AS BIGINT) AS b FROM ({select}) AS f"
        new = f"SELECT DISTINCT * FROM ({mapped(typed, ['p'], ['a', 'b'], self.same)}) AS f"
        if (known := self.facts(predicates)) != NO_FACTS:
            new = f"SELECT * FROM ({new}) AS f ANTI JOIN {known} AS known USING (p, a, b)"
        segment = self._segment(new)
        self._fresh += (segment,) if segment.counts else ()
        self.counts.update(segment.counts)
        return bool(segment.counts)

    def _segment(self, select: str) -> Segment:
        table = self.database.table(select)
        counts = self.database.rows(f"SELECT p, COUNT(*) FROM {table} GROUP BY p ORDER BY p")
        return Segment(table, {self.number.listed[number]: count for number, count in counts})

    def _merge_equal(self) -> bool:
        is_new, self._equalities_seen = self.counts[EQUAL] != self._equalities_seen, self.counts[EQUAL]
        return is_new and self._merge(f"SELECT a, b FROM {self.facts([EQUAL])} AS f")

    def _merge(self, pairs: str) -> bool:
        """The facts about the merged elements come in again about their representatives."""
        merged = joined(self.database, pairs)
        if merged is None:
            return False
        before = f"{mapped(f'SELECT * FROM {self.same}', ['member'], ['rep'], merged)} UNION ALL " if self.same else ""
        self.same = self.database.table(f"{before}SELECT member, rep FROM {merged}")
        settled, fresh, predicates = self._settled, self._fresh, set(self.counts)
        joins = " ".join(f"LEFT JOIN {merged} AS m{end} ON f.{end} = m{end}.member" for end in "ab")
        marked = f"SELECT f.* FROM {_source(settled)} AS f {joins} WHERE"
        kept = self._segment(f"{marked} ma.member IS NULL AND mb.member IS NULL")
        self._settled, self._fresh, self.counts = (kept,), (), Counter(kept.counts)
        # What is only ever negated stays behind: an individual that absorbs a Skolem constant is none itself.
        staying = {-1, *(self.number(atom.predicate) for rule in self.rules for atom in rule.unless)}
        stale = (
            f"{marked} (ma.member IS NOT NULL OR mb.member IS NOT NULL) AND p NOT IN ({', '.join(map(str, staying))})"
        )
        moved = [stale, f"SELECT * FROM {_source(fresh)} AS f"]
        if self._notes_merges:
            moved.append(f"SELECT {self.number(ABSORBING)} AS p, rep AS a, rep AS b FROM {merged}")
        self._add(" UNION ALL ".join(moved), {*predicates, ABSORBING})
        self._equalities_seen = -1
        return True

    def _clash_if_different(self) -> bool:
        if self.distinct is None or self._checked_with is self.same:
            return False
        self._checked_with = self.same
        rows = mapped(f"SELECT * FROM {self.distinct}", ["g", "identity"], ["id"], self.same)
        clashes = f"FROM ({rows}) AS d GROUP BY id, g HAVING MIN(identity) <> MAX(identity)"
        return self.insert([f"SELECT {self.number(BOTTOM)} AS p, id AS a, id AS b {clashes}"], [BOTTOM])


def _source(segments: Iterable[Segment], predicates: Collection[Predicate] | None = None) -> str:
    tables = [each.table for each in segments if predicates is None or not each.counts.keys().isdisjoint(predicates)]
    if len(tables) < 2:
        return str(tables[0]) if tables else NO_FACTS
    return f"({' UNION ALL '.join(f'SELECT * FROM {table}' for table in tables)})"
