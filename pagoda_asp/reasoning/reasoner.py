"""The pipeline of Zhou et al. 2015, Section 3: bounds first, and the gap between them only where there is one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..asp.grounder import Grounder
from ..bounds.bounds import Bounds
from ..bounds.rewritten import RewritingBound
from ..bounds.structure import Structure
from ..control.deadlines import Deadline
from ..control.stages import Stages
from ..engine.joins import Table
from ..gap.checker import Account, GapChecker
from ..gap.hermit.process import HermitProcess
from ..model.errors import InconsistentError, LimitError
from ..model.ontology import Ontology
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, minus, rows_of, tuples_of, union, unique
from ..model.rules import BOTTOM
from ..translation.aliases import store_once
from ..translation.normalise import normalise

LARGE = 20_000
"""From so many facts on, building one more model is cheaper than extracting a fragment."""


@dataclass
class Answers:
    """Rows of representatives. The upper bound, and so `open`, has every answer only if there are no `doubts`."""

    lower: Rows
    upper: Rows
    proved: Rows
    open: Rows
    doubts: list[str] = field(default_factory=list)
    account: Account = field(default_factory=Account)


class Reasoner:
    def __init__(self, ontology: Ontology, stages: Stages, hermit: HermitProcess, share_values: bool = False) -> None:
        self.ontology, self.stages, self.hermit = ontology, stages, hermit
        with stages.timed("normalisation") as record:
            self.program = store_once(normalise(ontology, share_values=share_values))
            record.size = len(self.program.statements)
        self.bounds = Bounds(self.program, Grounder, stages)
        self.gap = GapChecker(self.bounds, stages, hermit)
        self._is_large = sum(map(len, self.program.facts.values())) >= LARGE
        self._doubts: list[str] | None = None
        self._time_tried = 0.0

    def check(self, timeout: float | None) -> list[str]:
        """Step 1. Raises `InconsistentError`, or returns why consistency is not proved: nothing, if it is."""
        deadline = Deadline.after(timeout)
        if self._doubts is None or (self._doubts and deadline.remaining > 1.5 * self._time_tried):
            self._time_tried = deadline.remaining
            reasons = self._doubts_about_consistency(deadline)
            self._doubts = [f"consistency is undecided: {reason}" for reason in dict.fromkeys(reasons)]
        return [*self.ontology.skipped, *self.program.doubts, *self._doubts]

    def check_lower_bound(self) -> None:
        if len(clashes := self.bounds.shifted.clashes) or len(clashes := self.bounds.lower_for([BOTTOM]).clashes):
            size = min(self.ontology.input_size, self.program.size)
            named = (self.ontology.dictionary[number] for number in clashes[:, 0].tolist() if number < size)
            raise InconsistentError(next((term for term in named if term[0] != '"'), None))

    def _doubts_about_consistency(self, deadline: Deadline) -> list[str]:
        self.check_lower_bound()
        if self.bounds.clash_is_exact or self.bounds.choice(deadline):
            return []
        upper, caveats = self._chase_if_in_time(deadline)
        if upper and not len(upper.clashes):
            return caveats
        account = Account()
        try:
            return caveats if self.gap.is_consistent(deadline, account) else account.reasons or ["no stage settled it"]
        except LimitError as error:
            return [str(error)]

    def answer(
        self,
        query: ConjunctiveQuery,
        deadline: Deadline,
        bound: str | None = None,
        selected: Sequence[str] | None = None,
    ) -> Answers:
        """Steps 2 to 5, for a query over stored predicates and representatives. With a `bound`, nothing is verified.

        If only the distinct values of some `selected` variables matter, candidates that add none are dropped.
        """
        lower = self.bounds.lower(query).answers(query)
        answers = Answers(lower, lower, lower, lower[:0], list(self.program.doubts))
        if self.bounds.is_exact(query):
            return answers
        if bound == "lower" and not (self.stages.uses("rewriting") and self._rewriting.is_useful):
            return replace(answers, doubts=["the upper bound was not asked for"])
        try:
            self._bound_above(query, answers, deadline, bound is None, query.answer if selected is None else selected)
        except LimitError as error:
            answers.doubts.append(f"there is no upper bound: {error}")
        if bound is None and len(answers.open):
            self._close_gap(query, answers, deadline)
        return answers

    def _bound_above(
        self, query: ConjunctiveQuery, answers: Answers, deadline: Deadline, verify: bool, selected: Sequence[str]
    ) -> None:
        model = self.bounds.choice(deadline)
        first = model or self.bounds.chase(deadline)
        answers.doubts += self.bounds.caveats(first)
        answers.upper = first.answers(query)
        # A row with a value that the input does not spell is never returned, so it makes no candidate needless.
        returned = answers.lower[(answers.lower < self.ontology.input_size).all(axis=1)]
        below, above = (Table(query.answer, rows).select(selected) for rows in (returned, answers.upper))
        answers.open = minus(answers.upper[~among(above, below)], answers.lower)
        if len(answers.open) and verify and self._is_large and self.stages.uses("solver") and model:
            self._refute_by_model(query, answers, deadline)
        if len(answers.open) and self.stages.uses("rewriting"):
            with self.stages.timed("rewriting"):
                found = self._rewriting.satisfied(query, answers.open, deadline)
            answers.lower = answers.proved = union(answers.lower, found)
            answers.open = minus(answers.open, found)
        if len(answers.open) and model:
            second, caveats = self._chase_if_in_time(deadline)
            answers.doubts += caveats
            if second and not caveats:
                spurious = minus(answers.open, second.satisfied(query, answers.open))
                answers.upper, answers.open = minus(answers.upper, spurious), minus(answers.open, spurious)

    def _chase_if_in_time(self, deadline: Deadline) -> tuple[Structure | None, list[str]]:
        """The c-chase, and why nothing may be refuted on it or on a fragment."""
        try:
            upper = self.bounds.chase(deadline.within(0.7 * deadline.remaining))
        except LimitError:
            return None, list(self.program.caveats.values())
        return upper, self.bounds.caveats(upper)

    def _refute_by_model(self, query: ConjunctiveQuery, answers: Answers, deadline: Deadline) -> None:
        """The solver stage's first try: one model whose choices avoid what the candidates still lack."""
        lacking = [part for part in query.parts() if len(self._unproved(query, part, answers.open))]
        avoid = {predicate for part in lacking for predicate in self.bounds.predicates(part)}
        with self.stages.timed("solver"):
            if model := self.bounds.countermodel(avoid, deadline.within(deadline.remaining / 4)):
                before, answers.open = len(answers.open), model.satisfied(query, answers.open)
                answers.account.note("solver", 0, before - len(answers.open))

    def _close_gap(self, query: ConjunctiveQuery, answers: Answers, deadline: Deadline) -> None:
        """A candidate is an answer if it is one for each part of the query, and a part has far fewer candidates."""
        gap, is_proved = Table(query.answer, answers.open), np.ones(len(answers.open), dtype=bool)
        for part in query.parts():
            if len(doubtful := self._unproved(query, part, gap.rows)):
                if self.bounds.is_exact(part):
                    refuted, proved = doubtful, doubtful[:0]
                else:
                    verdict = self.gap.check(part, tuples_of(doubtful), deadline, answers.account)
                    refuted, proved = (rows_of(side, len(part.answer)) for side in (verdict.refuted, verdict.proved))
                is_proved &= ~among(gap.select(part.answer), minus(doubtful, proved))
                is_left = ~among(gap.select(part.answer), refuted)
                gap, is_proved = gap.where(is_left), is_proved[is_left]
        answers.proved, answers.open = union(answers.lower, gap.rows[is_proved]), gap.rows[~is_proved]

    def _unproved(self, query: ConjunctiveQuery, part: ConjunctiveQuery, candidates: Rows) -> Rows:
        projected = unique(Table(query.answer, candidates).select(part.answer))
        return minus(projected, self.bounds.lower(part).satisfied(part, projected))

    @cached_property
    def _rewriting(self) -> RewritingBound:
        return RewritingBound(self.bounds.base, self.stages.uses("el"))
