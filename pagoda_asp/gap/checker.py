"""The stages of the gap in their order: fragment, solver, summary, dependencies and HermiT."""

import contextlib
import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import partial

from ..bounds.bounds import Bounds
from ..control.deadlines import Deadline
from ..control.stages import Stages
from ..model.errors import LimitError
from ..model.queries import ConjunctiveQuery
from .fragment import Fragments
from .hermit import stage as hermit
from .hermit.process import HermitProcess
from .problem import Candidate, Problem, Verdict
from .solver import Background, Solver
from .summary import refute_on_summary

_SOLVER_FIRST = 4.0  # seconds that the solver has before HermiT is tried, and one more for each so many facts:
_FACTS_A_SECOND = 5000
_SUMMARY_TIME = 20.0  # seconds that HermiT has for one summary


@dataclass
class Account:
    """How a gap was closed. `steps` has, for each stage, how many candidates it proved and refuted."""

    steps: dict[str, tuple[int, int]] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    hermit_calls: int = 0
    fragment_facts: int = 0
    fragment_rules: int = 0

    def absorb(self, other: "Account") -> None:
        for stage, counts in other.steps.items():
            self.note(stage, *counts)
        self.reasons += other.reasons
        self.hermit_calls += other.hermit_calls
        self.fragment_facts = max(self.fragment_facts, other.fragment_facts)
        self.fragment_rules = max(self.fragment_rules, other.fragment_rules)

    def note(self, stage: str, proved: int, refuted: int) -> None:
        if proved or refuted:
            before = self.steps.get(stage, (0, 0))
            self.steps[stage] = before[0] + proved, before[1] + refuted


class _Attempt:
    """One problem on its way through the stages, with the verdict so far."""

    def __init__(self, problem: Problem, stages: Stages, account: Account) -> None:
        self._problem, self._stages, self._account = problem, stages, account
        self.verdict = Verdict()

    @property
    def waiting(self) -> list[Candidate]:
        return self.verdict.open(self._problem.candidates)

    def run(self, stage: str, decide: Callable[[Problem], None]) -> None:
        """Let a stage add to the verdict, if it is turned on and candidates are left, and record what it did."""
        waiting = self.waiting
        if not (waiting and self._stages.uses(stage)):
            return
        proved, refuted = len(self.verdict.proved), len(self.verdict.refuted)
        with self._stages.timed(stage, len(waiting)) as record:
            record.size += len(waiting)
            decide(self._problem.only(waiting))
        self._account.note(stage, len(self.verdict.proved) - proved, len(self.verdict.refuted) - refuted)


class GapChecker:
    """Each method raises `InconsistentError` if it finds that the knowledge base has no model."""

    def __init__(self, bounds: Bounds, stages: Stages, process: HermitProcess) -> None:
        self.fragments, self._stages, self._process = Fragments(bounds, stages), stages, process
        self._patience = 1.0  # the share of its usual first turn that the solver gets

    def is_consistent(self, deadline: Deadline, account: Account) -> bool:
        """Whether a model is proved to exist. False only means that this stays undecided."""
        problem = Problem.of_consistency(self.fragments.relevant_to(None, (), deadline))
        return not self._decide(problem, (), deadline, account).open(problem.candidates)

    def check(
        self, part: ConjunctiveQuery, candidates: Iterable[Candidate], deadline: Deadline, account: Account
    ) -> Verdict:
        """Decide candidates for one part of a query."""
        query, constants = part.without_constants()
        extended = frozenset((*candidate, *constants) for candidate in candidates)
        try:
            problem = Problem(self.fragments.relevant_to(query, extended, deadline), query, extended)
        except LimitError as error:
            account.reasons.append(str(error))
            return Verdict()
        verdict = self._decide(problem, constants, deadline, account)
        proved, refuted = ({c[: len(part.answer)] for c in side} for side in (verdict.proved, verdict.refuted))
        return Verdict(proved, refuted)

    def _decide(self, problem: Problem, constants: Collection[int], deadline: Deadline, account: Account) -> Verdict:
        account.fragment_facts = max(account.fragment_facts, problem.fragment.size)
        account.fragment_rules = max(account.fragment_rules, len(problem.fragment.statements))
        attempt, solver = _Attempt(problem, self._stages, account), Solver(problem)
        verdict = attempt.verdict
        obstacle = hermit.obstacle(problem) if self._stages.uses("hermit") else "HermiT is turned off"

        attempt.run("solver", lambda _: solver.run(verdict, self._first_turn(problem, deadline)))
        was_stuck, since = bool(attempt.waiting), time.monotonic()

        on_summary = partial(self._decide_summary, deadline=deadline, use_hermit=not obstacle)
        attempt.run("summary", lambda rest: refute_on_summary(rest, constants, on_summary, verdict, deadline))

        if obstacle:
            attempt.run("solver", lambda _: solver.run(verdict, deadline))
        elif self._stages.uses("solver"):
            self._race(attempt, solver, deadline)
        else:
            attempt.run("hermit", lambda rest: self._ask_hermit(rest, verdict, deadline))

        account.hermit_calls += verdict.hard_calls
        if attempt.waiting:
            account.reasons += verdict.reasons
            if obstacle:
                account.reasons.append(obstacle)
            if not deadline.remaining:
                account.reasons.append("the time limit was reached")
        elif was_stuck and time.monotonic() - since < _SOLVER_FIRST:
            self._patience = max(0.1, self._patience / 3)  # the later stages do better on this knowledge base
        return verdict

    def _race(self, attempt: _Attempt, solver: Solver, deadline: Deadline) -> None:
        """Ask HermiT while the solver goes on in another process, until one of them has decided everything."""
        if not attempt.waiting:
            return
        with contextlib.closing(Background(solver, attempt.verdict, deadline)) as rival:
            until_beaten = Deadline(deadline.end, partial(rival.has_decided, attempt.waiting))
            attempt.run("hermit", lambda rest: self._ask_hermit(rest, attempt.verdict, until_beaten))
            attempt.run("solver", lambda _: rival.finish(attempt.verdict))

    def _first_turn(self, problem: Problem, deadline: Deadline) -> Deadline:
        usual = _SOLVER_FIRST + problem.fragment.size / _FACTS_A_SECOND
        return deadline.within(min(deadline.remaining / 4, self._patience * usual))

    def _decide_summary(self, summary: Problem, verdict: Verdict, deadline: Deadline, use_hermit: bool) -> None:
        if self._stages.uses("solver"):
            Solver(summary).run(verdict, self._first_turn(summary, deadline))
        waiting = verdict.open(summary.candidates)
        if use_hermit and waiting:
            share = deadline.within(min(deadline.remaining / 4, _SUMMARY_TIME))
            self._ask_hermit(summary.only(waiting), verdict, share)

    def _ask_hermit(self, problem: Problem, verdict: Verdict, deadline: Deadline) -> None:
        hermit.decide(problem, self._process, verdict, deadline, self._stages.uses("dependencies"))
