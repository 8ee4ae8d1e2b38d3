"""Runs the tracking encoding on a bound (Zhou et al. 2015, Section 6)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..bounds.structure import Structure
from ..control.deadlines import Deadline
from ..control.workers import isolated
from ..engine.joins import Table
from ..engine.protocol import Engine
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, minus, no_rows, rows_of, union
from ..model.rules import BOTTOM, EQUAL, AtLeast, Predicate, Rule, Statement, variables_of
from ..translation.predicate_graph import derives, leading_to, reads
from ..translation.role_paths import rules_deriving
from ..translation.track import (
    ANY,
    EQUATED,
    STAND_IN,
    Inversion,
    goal_predicate,
    implied,
    relevant,
    track,
    track_equality,
    track_query,
    untracked,
)
from .proof_steps import Instances, Trace


@dataclass(frozen=True)
class Encoding:
    """The tracking rules and their facts. The inversion of the query has no statement."""

    inversions: list[tuple[Statement | None, Inversion]]
    rules: list[Rule]
    facts: dict[Predicate, Rows]


def closure_rules(program: Program, query: ConjunctiveQuery) -> list[Rule]:
    """The rules that derive every pair of the query's transitive and chain-defined properties."""
    walked = [atom.predicate for atom in query.atoms if atom.predicate in program.paths]
    inclusions = [rule for rule in program.rules if rule.is_role_inclusion]
    return rules_deriving(walked, [*inclusions, *program.chains]) if walked else []


@dataclass(frozen=True)
class Tracking:
    """What can lead to a query, or with None to ⊥, and the rules that trace it back. No facts are needed for this."""

    closure: list[Rule]
    statements: list[Statement]
    inversions: list[tuple[Statement | None, Inversion]]
    predicates: list[Predicate]
    rules: list[Rule]


def tracking(
    program: Program, statements: Sequence[Statement], query: ConjunctiveQuery | None, with_clashes: bool = False
) -> Tracking:
    closure = closure_rules(program, query) if query else []
    goals = [*(atom.predicate for atom in query.atoms), *[BOTTOM] * with_clashes] if query else [BOTTOM]
    leading = leading_to(goals, dict.fromkeys([*statements, *closure]))
    inversions: list[tuple[Statement | None, Inversion]] = [(s, track(s, n)) for n, s in enumerate(leading)]
    inversions += [(None, track_query(query))] if query else []
    mentioned = dict.fromkeys([*goals, *(p for s in leading for p in (*reads(s), *derives(s)))])
    predicates = [predicate for predicate in mentioned if predicate not in (EQUAL, BOTTOM)]
    rules = [*(rule for _, inversion in inversions for rule in inversion.rules), *track_equality(predicates)]
    return Tracking(closure, leading, inversions, predicates, rules)


class Tracker:
    """`known` gives the facts that need no proof, and `stand_ins` the elements of the model that are not just one."""

    def __init__(
        self,
        program: Program,
        statements: Sequence[Statement],
        model: Structure,
        known: Callable[[Predicate], Rows],
        stand_ins: Rows,
        new_engine: Callable[[], Engine],
    ) -> None:
        self._program, self._statements, self.model = program, statements, model
        self._known, self._stand_ins, self._new_engine = known, stand_ins, new_engine
        self._of_clashes: Trace | None = None

    def clashes(self, deadline: Deadline, at: Rows | None = None) -> Trace:
        """What is relevant to ⊥, or to ⊥ at some elements."""
        if at is not None:
            return isolated(lambda: self._run(self.encoding(None, at, Trace()), Trace()), deadline)
        if self._of_clashes is None:
            self._of_clashes = self.clashes(deadline, self.model.clashes) if len(self.model.clashes) else Trace()
        return self._of_clashes

    def candidates(self, query: ConjunctiveQuery, candidates: Rows, deadline: Deadline) -> Trace:
        """What is relevant to the candidates of a query without constants. It includes what is relevant to ⊥."""
        earlier = self.clashes(deadline)
        return isolated(lambda: self._run(self.encoding(query, candidates, earlier), earlier), deadline)

    def encoding(
        self, query: ConjunctiveQuery | None, seeds: Rows, earlier: Trace, with_clashes: bool = False
    ) -> Encoding:
        """The seeds are candidates, or with no query the elements where ⊥ holds."""
        plan = tracking(self._program, self._statements, query, with_clashes)
        closure, predicates, rules = plan.closure, plan.predicates, plan.rules
        relation = self._closed(closure)
        facts = {STAND_IN: self._stand_ins, EQUATED: earlier.equated}
        if query:
            facts[goal_predicate(query)] = (
                self.model.equality(seeds) if query.answer else rows_of([[ANY]] * len(seeds), 1)
            )
        else:
            facts |= {relevant(BOTTOM): seeds, EQUATED: seeds[among(seeds, self._stand_ins)]}
        read = {atom.predicate for rule in rules for atom in rule.body}
        # The earlier run had no closure rules, so it has not covered what they derive.
        newly_derivable = {rule.head[0].predicate for rule in closure if rule not in self._statements}
        for predicate in predicates:
            facts[relevant(predicate)] = tracked = earlier.facts.get(predicate, no_rows(predicate.arity))
            if not read.isdisjoint([implied(predicate), untracked(predicate)]):
                facts[implied(predicate)] = minus(relation(predicate), self.certainly_known(predicate))
                covered = tracked[:0] if predicate in newly_derivable else tracked
                facts[untracked(predicate)] = minus(facts[implied(predicate)], covered)
        of_model = [*predicates, *(s.witness for s in plan.statements if isinstance(s, AtLeast))]
        facts |= {predicate: relation(predicate) for predicate in of_model if predicate in read}
        return Encoding(plan.inversions, rules, facts)

    def certainly_known(self, predicate: Predicate) -> Rows:
        rows = self.model.equality(self._known(predicate))
        return rows[~np.isin(rows, self._stand_ins).any(axis=1)]

    def _closed(self, closure: Sequence[Rule]) -> Callable[[Predicate], Rows]:
        """The model's relations, closed under these rules."""
        predicates = {atom.predicate for rule in closure for atom in (*rule.body, *rule.head)}
        engine = self._engine((p, self.model.relation(p).rows) for p in predicates)
        engine.materialise(closure)
        return lambda p: union(engine.relation(p)) if p in predicates else self.model.relation(p).rows

    def _engine(self, facts: Iterable[tuple[Predicate, Rows]]) -> Engine:
        engine = self._new_engine()
        for predicate, rows in facts:
            engine.add_facts(predicate, rows)
        return engine

    def _run(self, encoding: Encoding, earlier: Trace) -> Trace:
        engine = self._engine(encoding.facts.items())
        engine.materialise(encoding.rules)
        found = (
            Instances(
                s, i.premises, i.conclusions, Table(variables_of([i.instance]), engine.relation(i.instance.predicate))
            )
            for s, i in encoding.inversions
        )
        instances = (*earlier.instances, *(each for each in found if len(each.table.rows)))
        return Trace(instances, union(engine.relation(EQUATED)))
