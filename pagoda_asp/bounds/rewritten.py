"""A further lower bound: the query's rewriting over the ELHI part, evaluated on the shifted materialisation."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..control.deadlines import Deadline
from ..control.workers import isolated
from ..engine.equality import expand
from ..engine.joins import Table, join_all
from ..model.errors import LimitError
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, beside, no_rows, union
from ..model.rules import EQUAL, variables_of
from ..rewriting.clauses import elhi_part
from ..rewriting.rapid import Rewriting, rewrite
from ..rewriting.subsumption import Disjunct
from ..translation.profiles import is_elho
from .materialisation import Materialisation
from .structure import Structure

_BUDGET = 3.0  # seconds, and one more for each so many facts:
_FACTS_A_SECOND = 200_000


class RewritingBound:
    def __init__(self, base: Materialisation, has_el_stage: bool) -> None:
        self._base, self._part = base, elhi_part(base.program.statements)
        covered = has_el_stage and all(map(is_elho, self._part.existentials)) and all(map(is_elho, self._part.rules))
        self.is_useful = bool(self._part.existentials) and not covered
        self._budget = _BUDGET + base.program.fact_count / _FACTS_A_SECOND

    def satisfied(self, query: ConjunctiveQuery, candidates: Rows, deadline: Deadline) -> Rows:
        """Those of the candidates that the rewriting proves."""
        return self._in_a_fork(query, partial(self._evaluate, query, candidates), deadline)

    def answers(self, query: ConjunctiveQuery, deadline: Deadline) -> Rows:
        """All the answers that the rewriting proves. This needs no upper bound."""
        return self._in_a_fork(query, partial(self._all_answers, query), deadline)

    def _in_a_fork(self, query: ConjunctiveQuery, evaluate: Callable[[], Rows], deadline: Deadline) -> Rows:
        """Once it has run over its budget, it is not tried again."""
        if self.is_useful and not any(atom.predicate == EQUAL for atom in query.atoms):
            try:
                return isolated(evaluate, deadline.within(min(self._budget, deadline.remaining / 4)))
            except LimitError:
                self.is_useful = deadline.remaining < 3 * self._budget
        return no_rows(len(query.answer))

    def _materialised(self, query: ConjunctiveQuery) -> Rewriting:
        work, rewriting = self._base, rewrite(query, self._part)
        work.rules = list(dict.fromkeys([*work.rules, *rewriting.rules]))
        work.saturate(limit for limit in work.program.limits if limit.is_horn)
        return rewriting

    def _all_answers(self, query: ConjunctiveQuery) -> Rows:
        work, before = self._base, self._base.equality
        tables = [
            Table(part.answer, union(no_rows(len(part.answer)), *(_heads(d, work.structure) for d in disjuncts)))
            for part, disjuncts in self._materialised(query).parts
        ]
        return expand(join_all(tables).select(query.answer), work.equality.since(before))

    def _evaluate(self, query: ConjunctiveQuery, candidates: Rows) -> Rows:
        work, rewriting = self._base, self._materialised(query)
        for part, disjuncts in rewriting.parts:
            images = work.equality(Table(query.answer, candidates).select(part.answer))
            found = union(*(_matches(disjunct, union(images), work.structure) for disjunct in disjuncts))
            candidates = candidates[among(images, found)]
        return candidates


def _heads(disjunct: Disjunct, structure: Structure) -> Rows:
    """The answers to the disjunct."""
    (head,) = structure.canonical([EQUAL(*disjunct.head)])
    variables = variables_of([head])
    found = Table(variables, structure.matches(ConjunctiveQuery(variables, disjunct.atoms), variables))
    columns = [found.column(t) if isinstance(t, str) else np.full(len(found.rows), t) for t in head.arguments]
    return beside(*columns) if columns else found.rows


def _matches(disjunct: Disjunct, wanted: Rows, structure: Structure) -> Rows:
    """The wanted tuples that are answers to the disjunct."""
    (head,) = structure.canonical([EQUAL(*disjunct.head)])
    places = {term: head.arguments.index(term) for term in head.arguments if isinstance(term, str)}
    for place, term in enumerate(head.arguments):
        wanted = wanted[wanted[:, place] == (wanted[:, places[term]] if isinstance(term, str) else term)]
    start = Table(tuple(places), wanted[:, list(places.values())])
    found = structure.matches(ConjunctiveQuery(start.variables, disjunct.atoms), start.variables, start)
    return wanted[among(start.rows, found)]
