"""Tracking in SQL, and the fragment as a program for the stages in memory (Zhou et al. 2015, Section 6)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...engine.sql.database import Table
from ...engine.sql.equality import mapped
from ...engine.sql.triples import Triples
from ...engine.sql.workspace import SqlWorkspace
from ...engine.steps import Step
from ...gap.relevance import Tracking, tracking
from ...model.dictionary import Dictionary
from ...model.errors import LimitError
from ...model.program import Program
from ...model.queries import ConjunctiveQuery
from ...model.rows import Rows, rows_of
from ...model.rules import BOTTOM, EQUAL, NAMED, TOP, Atom, Predicate, Rule
from ...model.terms import Term
from ...translation.track import EQUATED, STAND_IN, goal_predicate, implied, relevant, untracked

MOST_FACTS = 2_000_000
"""Of a fragment. The stages that follow could not do with more."""


class TooLargeError(LimitError):
    """Something does not fit on the driver."""


def tracked(
    base: SqlWorkspace, start: SqlWorkspace, query: ConjunctiveQuery | None = None, seeds: Table | None = None
) -> SqlWorkspace:
    """The upper bound with what a proof of ⊥, or of one of the seeds, could use. The query has no constants.

    A query must `start` from what this gave for ⊥: a disjunction matters if one disjunct leads to a candidate and the
    other to a clash.
    """
    work, plan = start.copy(), tracking(base.program, base.program.statements, query, with_clashes=True)
    if plan.closure:
        work.rules = plan.closure
        work.close()
    work.rules = rules = list(_without_instances(plan))
    _mark_implied(work, base, {atom.predicate for rule in rules for atom in rule.body}, plan.predicates)
    if query and seeds:
        work.wide[goal_predicate(query)] = seeds
    else:
        work.apply([Step((BOTTOM("x"),), relevant(BOTTOM)("x")), Step((BOTTOM("x"), STAND_IN("x")), EQUATED("x"))])
    work.close()
    return work


def _relevant_facts(base: SqlWorkspace, work: SqlWorkspace) -> Table:
    """The facts of the first bound whose images were tracked."""
    found = [predicate for predicate in base.counts if work.counts[relevant(predicate)]]
    listed = base.database.values(["p", "q"], [(work.number(p), work.number(relevant(p))) for p in found])
    known = f"SELECT p, a, b, q, a AS x, b AS y FROM {base.facts(found)} AS f JOIN {listed} AS l USING (p)"
    marked = f"SELECT p AS q, a AS x, b AS y FROM {work.facts([relevant(predicate) for predicate in found])} AS f"
    images = mapped(known, ["p", "a", "b", "q"], ["x", "y"], work.same)
    return base.database.table(f"SELECT p, a, b FROM ({images}) AS f SEMI JOIN ({marked}) AS m USING (q, x, y)")


def _without_instances(plan: Tracking) -> Iterator[Rule]:
    """The tracking rules, with each body leading to the premises at once. Nothing was tracked before."""
    instances = {inversion.instance: inversion for _, inversion in plan.inversions}
    renamed = {untracked(predicate): implied(predicate) for predicate in plan.predicates}
    for rule in plan.rules:
        body = tuple(Atom(renamed.get(predicate, predicate), arguments) for predicate, arguments in rule.body)
        if rule.head[0] in instances:
            for predicate, arguments in instances[rule.head[0]].premises:
                yield Rule(body, (Atom(relevant(predicate), arguments),))
        elif body[0] not in instances:
            yield rule


def _mark_implied(
    work: SqlWorkspace, base: SqlWorkspace, read: set[Predicate], predicates: Sequence[Predicate]
) -> None:
    """A fact may need a proof unless the first bound has it and it is about no stand-in."""
    wanted = [predicate for predicate in predicates if implied(predicate) in read and work.counts[predicate]]
    stand_ins = work.facts([STAND_IN])
    joins = " ".join(f"ANTI JOIN {stand_ins} AS s{end} ON f.{end} = s{end}.a" for end in "ab")
    known = f"SELECT f.* FROM {base.facts(wanted)} AS f {joins}"
    listed = work.database.values(["p", "q"], [(work.number(p), work.number(implied(p))) for p in wanted])
    new = f"SELECT * FROM {work.facts(wanted)} AS f ANTI JOIN ({known}) AS known USING (p, a, b)"
    work.insert([f"SELECT q AS p, a, b FROM ({new}) AS f JOIN {listed} AS l USING (p)"], list(map(implied, wanted)))


class Fetcher:
    """Brings facts to the driver, and numbers their terms in its dictionary. `own` has the program's terms."""

    def __init__(self, base: SqlWorkspace, triples: Triples, dictionary: Dictionary, own: Mapping[int, Term]) -> None:
        self._base, self._triples, self._dictionary, self._own = base, triples, dictionary, own
        self._database = base.database

    def numbers(self, ids: object) -> dict[int, int]:
        """The driver's number for each `id` in the table."""
        found: dict[int, Term] = dict(
            self._database.rows(f"SELECT id, text FROM {self._triples.spelt} AS t SEMI JOIN {ids} AS l USING (id)")
        )
        return {
            id_: self._dictionary.add(text) for id_, text in sorted((found | dict(self._own)).items(), key=_by_text)
        }

    def program(self, work: SqlWorkspace, terms: Sequence[int] = ()) -> tuple[Program, dict[int, int]]:
        """The rules, with the tracked facts, the driver's own, and what sort each element and each of the terms is.

        All of that is entailed. Also returns the driver's number for each element. Raises `TooLargeError`.
        """
        base, database, program = self._base, self._database, self._base.program
        listed = database.upload(["id"], [(id_,) for id_ in {*terms, *self._own}])
        chosen = _relevant_facts(base, work)
        ends = [f"SELECT {end} AS id FROM {chosen}" for end in "ab"]
        images = mapped(f"SELECT id FROM {listed}", [], ["id"], base.same)
        elements = database.table(f"SELECT DISTINCT id FROM ({' UNION ALL '.join([images, *ends])}) AS e")
        sorts = base.facts([TOP, NAMED, *program.tested_ranges])
        classes = f"SELECT f.* FROM {sorts} AS f SEMI JOIN {elements} AS e ON f.a = e.id"
        parts = [classes, f"SELECT * FROM {chosen}"]
        if base.same:
            names = f"{base.same} AS m SEMI JOIN {listed} AS l ON m.member = l.id"
            parts.append(f"SELECT {base.number(EQUAL)} AS p, rep AS a, member AS b FROM {names}")
        found = database.rows(f"SELECT DISTINCT * FROM ({' UNION ALL '.join(parts)}) AS f LIMIT {MOST_FACTS + 1}")
        if len(found) > MOST_FACTS:
            raise TooLargeError(f"the fragment has over {MOST_FACTS:,} facts, and does not fit on the driver")
        numbers = self.numbers(f"(SELECT id FROM {elements} UNION ALL SELECT id FROM {listed})")
        rows = defaultdict(list)
        for number, first, last in sorted(found):
            predicate = base.number.listed[number]
            rows[predicate].append((numbers[first], numbers[last])[: predicate.arity])
        facts = dict(program.facts)
        for predicate, new in rows.items():
            added = rows_of(new, predicate.arity)
            facts[predicate] = np.concatenate([facts.get(predicate, added[:0]), added])
        distinct = self._distinct(elements, numbers)
        return replace(program, facts=facts, size=len(self._dictionary), distinct=distinct), numbers

    def _distinct(self, elements: Table, numbers: Mapping[int, int]) -> Rows:
        if self._base.distinct is None:
            return self._base.program.distinct
        images = mapped(f"SELECT * FROM {self._base.distinct}", ["g", "identity"], ["id"], self._base.same)
        rows = sorted(
            self._database.rows(f"SELECT id, g, identity FROM ({images}) AS d SEMI JOIN {elements} USING (id)")
        )
        identities: dict[int, int] = {}
        return rows_of(((numbers[id_], g, identities.setdefault(same, len(identities))) for id_, g, same in rows), 3)


def _by_text(item: tuple[int, Term]) -> Term:
    return item[1]
