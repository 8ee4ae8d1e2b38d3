"""The solver stage: clingo proves and refutes all candidates at once, on ever deeper unfoldings of the fragment.

`encodings/witness.lp` says why each mode is sound.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

from ..asp.printer import Printer, solver_query, solver_rules
from ..asp.solving import cautious_consequences
from ..control.deadlines import Deadline
from ..control.workers import Job
from ..model.errors import InconsistentError, LimitError
from ..model.rows import rows_of, union
from ..model.rules import AtLeast
from ..translation.role_paths import Hierarchy
from .problem import Candidate, Problem, Verdict

_DEPTHS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64)
_MOST_TO_SEARCH = 200  # constants; every one of them may be the witness for every other
_MOST_PARTS = 8
_FIRST_SLICE = 1.0  # seconds
_TIME_TO_REPORT = 0.5


def _program(problem: Problem) -> str:
    printer, fragment = Printer(), problem.fragment
    solver_rules(printer, fragment.statements, Hierarchy(fragment.statements))
    solver_query(printer, problem.query)
    printer.equality()
    printer.include("witness")
    candidates = rows_of(sorted(problem.candidates), len(problem.query.answer))
    printer.section("The facts of the fragment, and the candidates.")
    printer.data(fragment.facts)
    printer.facts("distinct", fragment.distinct, plain_from=1)
    printer.facts("constant", union(fragment.constants.reshape(-1, 1), candidates.reshape(-1, 1)))
    printer.facts("candidate", candidates)
    return str(printer)


@dataclass
class _Part:
    """An independent part of the problem, and the next depth to try in each mode."""

    problem: Problem
    steps: dict[str, int] = field(default_factory=lambda: {"prove": 0, "refute": 0, "search": 1})


class Solver:
    """Can be run again, and goes on from where it stopped. Raises `InconsistentError` if the fragment has no model."""

    def __init__(self, problem: Problem) -> None:
        self._parts = [_Part(part) for part in problem.split(1)]
        self._is_exact = not any(isinstance(statement, AtLeast) for statement in problem.fragment.statements)
        self._slice = _FIRST_SLICE + problem.fragment.size / 20_000

    def run(self, verdict: Verdict, deadline: Deadline) -> None:
        while self._parts and deadline.remaining:
            unfinished = []
            for part in self._parts:
                if self._advance(part, verdict, deadline):
                    rest = part.problem.only(verdict.open(part.problem.candidates))
                    unfinished += [_Part(piece, dict(part.steps)) for piece in rest.split(_MOST_PARTS)]
            if len(unfinished) <= len(self._parts):  # splitting no longer helps
                self._slice *= 3
            self._parts = unfinished

    def _advance(self, part: _Part, verdict: Verdict, deadline: Deadline) -> bool:
        """Deepen each mode until it runs out of its slice of time. True if more time could help."""
        if self._is_exact:
            part.steps = {"prove": 0}
        elif len(part.problem.fragment.constants) > _MOST_TO_SEARCH:
            part.steps.pop("search", None)
        active, problem = list(part.steps), part.problem
        while active and (waiting := verdict.open(part.problem.candidates)) and deadline.remaining:
            problem = problem.only(waiting) if len(waiting) < len(problem.candidates) else problem
            mode = min(active, key=part.steps.__getitem__)
            constants = {"mode": mode, "depth": _DEPTHS[part.steps[mode]]}
            found = cautious_consequences(partial(_program, problem), constants, deadline.within(self._slice))
            if mode == "prove" and found.is_final:
                if found.common is None:
                    raise InconsistentError
                verdict.proved |= found.common
            if found.common is not None and (mode != "prove" or self._is_exact):
                verdict.refuted |= problem.candidates - found.common
            part.steps[mode] += found.is_final
            if part.steps[mode] == len(_DEPTHS):
                del part.steps[mode]
            if not found.is_final or mode not in part.steps:
                active.remove(mode)
        return bool(part.steps and verdict.open(part.problem.candidates))


class Background:
    """The solver going on in another process, so that it and HermiT can race."""

    def __init__(self, solver: Solver, verdict: Verdict, deadline: Deadline) -> None:
        def run() -> Verdict:
            solver.run(verdict, deadline)
            return verdict

        self._job: Job[Verdict] | None = Job(run)
        self._deadline = Deadline(deadline.end + _TIME_TO_REPORT)
        self._found: Verdict | InconsistentError = Verdict()

    def has_decided(self, candidates: Iterable[Candidate]) -> bool:
        if self._job and self._job.is_done:
            self._collect()
        return self._job is None and (not isinstance(self._found, Verdict) or not self._found.open(candidates))

    def finish(self, verdict: Verdict) -> None:
        """Wait for it, and add what it found."""
        self._collect()
        if not isinstance(self._found, Verdict):
            raise self._found
        verdict.proved |= self._found.proved
        verdict.refuted |= self._found.refuted

    def close(self) -> None:
        if self._job:
            self._job.stop()

    def _collect(self) -> None:
        job, self._job = self._job, None
        try:
            self._found = job.result(self._deadline) if job else self._found
        except InconsistentError as error:
            self._found = error
        except LimitError:
            pass  # it decided nothing
