"""Runs the tracking encoding on a bound (Zhou et al. 2015, Section 6)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..bounds.structure import Structure
from ..engine.protocol import Engine
from ..model.isolation import Deadline, isolated
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, minus, no_rows, rows_of, union
from ..model.rules import BOTTOM, EQUAL, AtLeast, Predicate, Rule, Statement
from ..translation.dependencies import derives, leading_to, reads
from ..translation.role_paths import rules_deriving
from ..translation.track import (
    ANY,
    EQUATED,
    STAND_IN,
    USED,
    goal_predicate,
    implied,
    relevant,
    track,
    track_equality,
    track_query,
    untracked,
)


@dataclass(frozen=True)
class Trace:
    """The statements and the facts of the model that some proof could use."""

    statements: dict[Statement, None] = field(default_factory=dict)
    facts: dict[Predicate, Rows] = field(default_factory=dict)
    equated: Rows = field(default_factory=lambda: no_rows(1))


def closure_rules(program: Program, query: ConjunctiveQuery) -> list[Rule]:
    """The rules that derive every pair of the query's transitive and chain-defined properties."""
    walked = [atom.predicate for atom in query.atoms if atom.predicate in program.paths]
    inclusions = [rule for rule in program.rules if rule.is_role_inclusion]
    return rules_deriving(walked, [*inclusions, *program.chains]) if walked else []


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
            return isolated(lambda: self._run(*self.encoding(None, at, Trace()), Trace()), deadline)
        if self._of_clashes is None:
            self._of_clashes = self.clashes(deadline, self.model.clashes) if len(self.model.clashes) else Trace()
        return self._of_clashes

    def candidates(self, query: ConjunctiveQuery, candidates: Rows, deadline: Deadline) -> Trace:
        """What is relevant to the candidates of a query without constants. It includes what is relevant to ⊥."""
        earlier = self.clashes(deadline)
        return isolated(lambda: self._run(*self.encoding(query, candidates, earlier), earlier), deadline)

    def encoding(
        self, query: ConjunctiveQuery | None, seeds: Rows, earlier: Trace, with_clashes: bool = False
    ) -> tuple[list[Statement], list[Rule], dict[Predicate, Rows]]:
        """The statements that are tracked, the rules that do it, and their facts. No query means ⊥."""
        closure = closure_rules(self._program, query) if query else []
        goals = [*(atom.predicate for atom in query.atoms), *[BOTTOM] * with_clashes] if query else [BOTTOM]
        statements = leading_to(goals, dict.fromkeys([*self._statements, *closure]))
        rules = [rule for number, statement in enumerate(statements) for rule in track(statement, number)]
        predicates = dict.fromkeys([*goals, *(p for s in statements for p in (*reads(s), *derives(s)))])
        predicates = {p: None for p in predicates if p not in (EQUAL, BOTTOM)}
        rules += track_equality(p for p in predicates if p.kind != "rank")
        relation = self._closed(closure)
        facts = {STAND_IN: self._stand_ins, EQUATED: earlier.equated}
        if query:
            rules += track_query(query)
            facts[goal_predicate(query)] = self.model.equality(seeds) if query.answer else rows_of([[ANY]] * len(seeds), 1)
        else:
            facts |= {relevant(BOTTOM): seeds, EQUATED: seeds[among(seeds, self._stand_ins)]}
        read = {atom.predicate for rule in rules for atom in rule.body}
        for predicate in predicates:
            facts[relevant(predicate)] = tracked = earlier.facts.get(predicate, no_rows(predicate.arity))
            if not read.isdisjoint([implied(predicate), untracked(predicate)]):
                facts[implied(predicate)] = minus(relation(predicate), self._certainly_known(predicate))
                facts[untracked(predicate)] = minus(facts[implied(predicate)], tracked)
        of_model = [*predicates, *(s.witness for s in statements if isinstance(s, AtLeast))]
        facts |= {predicate: relation(predicate) for predicate in of_model if predicate in read}
        return statements, rules, facts

    def _certainly_known(self, predicate: Predicate) -> Rows:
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

    def _run(self, statements: list[Statement], rules: list[Rule], facts: dict[Predicate, Rows], earlier: Trace) -> Trace:
        engine = self._engine(facts.items())
        engine.materialise(rules)
        used = sorted(number for (number,) in engine.relation(USED).tolist() if number >= 0)
        marked = {p._replace(kind=p.kind.removeprefix("relevant ")) for p in facts if p.kind.startswith("relevant ")}
        found = {predicate: union(engine.relation(relevant(predicate))) for predicate in marked - {BOTTOM}}
        return Trace(
            earlier.statements | dict.fromkeys(statements[number] for number in used),
            earlier.facts | {predicate: found[predicate] for predicate in sorted(found) if len(found[predicate])},
            union(engine.relation(EQUATED)),
        )
