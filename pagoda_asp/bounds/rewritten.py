"""A further lower bound: the query's rewriting over the ELHI part, evaluated on the shifted materialisation."""

from ..control.deadlines import Deadline
from ..control.workers import isolated
from ..engine.joins import Table
from ..model.errors import LimitError
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, no_rows, union
from ..model.rules import EQUAL
from ..rewriting.clauses import elhi_part
from ..rewriting.rapid import rewrite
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
        self._budget = _BUDGET + sum(map(len, base.program.facts.values())) / _FACTS_A_SECOND

    def satisfied(self, query: ConjunctiveQuery, candidates: Rows, deadline: Deadline) -> Rows:
        """Those of the candidates that it proves. Once it has run over its budget, it is not tried again."""
        if self.is_useful and len(candidates) and not any(atom.predicate == EQUAL for atom in query.atoms):
            try:
                share = deadline.within(min(self._budget, deadline.remaining / 4))
                return isolated(lambda: self._evaluate(query, candidates), share)
            except LimitError:
                self.is_useful = deadline.remaining < 3 * self._budget
        return no_rows(len(query.answer))

    def _evaluate(self, query: ConjunctiveQuery, candidates: Rows) -> Rows:
        work, rewriting = self._base, rewrite(query, self._part)
        work.rules = list(dict.fromkeys([*work.rules, *rewriting.rules]))
        work.saturate(limit for limit in work.program.limits if limit.is_horn)
        for part, disjuncts in rewriting.parts:
            images = work.equality(Table(query.answer, candidates).select(part.answer))
            found = union(*(_matches(disjunct, union(images), work.structure) for disjunct in disjuncts))
            candidates = candidates[among(images, found)]
        return candidates


def _matches(disjunct: Disjunct, wanted: Rows, structure: Structure) -> Rows:
    """The wanted tuples that are answers to the disjunct."""
    (head,) = structure.canonical([EQUAL(*disjunct.head)])
    places = {term: head.arguments.index(term) for term in head.arguments if isinstance(term, str)}
    for place, term in enumerate(head.arguments):
        wanted = wanted[wanted[:, place] == (wanted[:, places[term]] if isinstance(term, str) else term)]
    start = Table(tuple(places), wanted[:, list(places.values())])
    found = structure.matches(ConjunctiveQuery(start.variables, disjunct.atoms), start.variables, start)
    return wanted[among(start.rows, found)]
