"""The fragment of the knowledge base that is relevant to some candidates (Zhou et al. 2015, Theorem 6.3).

Its facts come from the shifted materialisation, so nothing that the lower bound has derived is derived again.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from ..bounds.bounds import Bounds
from ..bounds.structure import Structure
from ..control.deadlines import Deadline
from ..control.stages import Stages
from ..engine.equality import expand
from ..engine.joins import evaluate
from ..model.errors import LimitError
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, rows_of, union
from ..model.rules import EQUAL, Argument, Predicate, Rule, Statement, variables_of
from ..translation.predicate_graph import derives, reads
from ..translation.track import STAND_IN
from .problem import Candidate, Fragment
from .relevance import Tracker, closure_rules

_MOST_INSTANCES = 200_000


class Fragments:
    def __init__(self, bounds: Bounds, stages: Stages) -> None:
        self._bounds, self._stages, self._program = bounds, stages, bounds.program
        self._tracker: Tracker | None = None

    def tracker(self, deadline: Deadline) -> Tracker:
        if self._tracker is None:
            model, bounds = self._bounds.chase(deadline), self._bounds
            stand_ins = model.relation(STAND_IN).rows
            self._tracker = Tracker(
                self._program, self._program.statements, model, bounds.base.facts, stand_ins, bounds.new_engine
            )
        return self._tracker

    def relevant_to(
        self, query: ConjunctiveQuery | None, candidates: Iterable[Candidate], deadline: Deadline
    ) -> Fragment:
        """For a query without constants, or with None for ⊥. If tracking is off or too slow, everything is relevant."""
        if not self._stages.uses("fragment"):
            return self._everything(query, deadline)
        try:
            share = self._bounds.brief(deadline)
            tracker = self.tracker(share)
            with self._stages.timed("fragment") as record:
                if query is None:
                    trace = tracker.clashes(share)
                else:
                    trace = tracker.candidates(query, rows_of(candidates, len(query.answer)), share)
                    trace = trace.near_query(tracker.certainly_known)
                known = {predicate: self._bounds.base.facts(predicate) for predicate in trace.facts}
                facts = {p: rows[among(tracker.model.equality(rows), trace.facts[p])] for p, rows in known.items()}
                fragment = self._fragment(trace.statements, facts, deadline)
                record.size = max(record.size, fragment.size)
                return fragment
        except LimitError:
            deadline.check()
            return self._everything(query, deadline)

    def _everything(self, query: ConjunctiveQuery | None, deadline: Deadline) -> Fragment:
        closure = closure_rules(self._program, query) if query else []
        statements = tuple(dict.fromkeys([*self._program.statements, *closure]))
        used = {predicate for statement in statements for predicate in (*reads(statement), *derives(statement))}
        used |= {atom.predicate for atom in query.atoms} if query else set()
        equality = self._bounds.base.equality
        facts = {p: union(equality(rows)) for p, rows in self._program.facts.items() if p in used and p != EQUAL}
        return self._fragment(statements, facts, deadline)

    def _fragment(
        self, statements: tuple[Statement, ...], facts: dict[Predicate, Rows], deadline: Deadline
    ) -> Fragment:
        def instances(rule: Rule, fragment: Fragment) -> Iterator[Mapping[Argument, int]]:
            return _instances(rule, fragment, self._bounds.chase(deadline))

        fragment = Fragment(self._program, statements, {p: rows for p, rows in facts.items() if len(rows)}, instances)
        if not any(EQUAL in derives(statement) for statement in statements):
            return fragment
        distinct = self._bounds.base.distinct()
        return replace(fragment, distinct=distinct[np.isin(distinct[:, 0], fragment.constants)])


def _instances(rule: Rule, fragment: Fragment, upper: Structure) -> Iterator[Mapping[Argument, int]]:
    """The rule's matches among the fragment's constants. A match that the upper bound lacks can never fire."""
    variables = variables_of(rule.body)
    inside = fragment.constants.reshape(-1, 1)
    merged = upper.merged[among(upper.merged[:, 1:], inside)]
    matches = expand(evaluate(rule.body, variables, upper), merged)
    rows = matches[np.isin(matches, inside).all(axis=1)]
    if len(rows) > _MOST_INSTANCES:
        raise LimitError(f"a key or SWRL rule has over {_MOST_INSTANCES:,} instances in the fragment")
    return (dict(zip(variables, row, strict=True)) for row in rows.tolist())
