"""Summarisation: merge the individuals of one type, and refute on the smaller result (Zhou et al. 2015, Section 7).

The fragment maps into its summary, so a model of the summary in which a candidate's image fails refutes the candidate.
Nothing follows from an image that is entailed, or from a summary that is inconsistent.
"""

import contextlib
from collections.abc import Callable, Collection, Iterator

import numpy as np

from ..control.deadlines import Deadline
from ..engine.equality import Equality
from ..model.errors import InconsistentError
from ..model.rows import Column, Rows, beside, rows_of, tuples_of, unique
from .problem import Fragment, Problem, Verdict

_REFINEMENTS = 4
_WORTHWHILE = 0.95  # a summary of nearly the size of the fragment is as hard


def summary_functions(fragment: Fragment, fixed: Collection[int]) -> Iterator[Equality]:
    """Ever finer ways to merge. The first goes by the classes and properties at a constant, and each next one also by
    the types of its neighbours. Nominals, different individuals and the `fixed` constants are never merged.
    """
    constants = fragment.constants

    def place(column: Column) -> Column:
        return np.searchsorted(constants, column)

    edges = [
        beside(place(rows[:, end]), np.full(len(rows), 2 * label + end), place(rows[:, -1 - end]))
        for label, (predicate, rows) in enumerate(fragment.facts.items())
        for end in range(predicate.arity)
    ]
    around: Rows = np.concatenate(edges)
    alone = np.isin(constants, [*fixed, *fragment.distinct[:, 0].tolist()])
    colour, count = np.zeros(len(constants), dtype=np.int64), 0
    for _ in range(_REFINEMENTS):
        seen = unique(beside(around[:, :2], colour[around[:, 2]]))
        # Adding up random numbers names a set. A collision would only merge more, which is sound.
        kinds = np.unique(seen[:, 1:], axis=0, return_inverse=True)[1].ravel()
        names = np.random.default_rng(0).integers(2**40, size=len(seen))[kinds]
        total = np.where(alone, -1 - np.arange(len(constants)), 0)
        np.add.at(total, seen[~alone[seen[:, 0]], 0], names[~alone[seen[:, 0]]])
        _, first, colour = np.unique(total, return_index=True, return_inverse=True)
        if len(first) in (count, len(constants)):
            return
        count = len(first)
        yield Equality().joined(beside(constants[first[colour]], constants))


def refute_on_summary(
    problem: Problem,
    fixed: Collection[int],
    decide: Callable[[Problem, Verdict], None],
    verdict: Verdict,
    deadline: Deadline,
) -> None:
    """`fixed` are the query's constants. DL-safe rules are only grounded on real individuals, so they rule it out."""
    fragment = problem.fragment
    if fragment.has_dl_safe_rules or not fragment.facts or not deadline.remaining:
        return
    for step, image in enumerate(summary_functions(fragment, fixed)):
        candidates, summary = verdict.open(problem.candidates), fragment.mapped(image)
        if not (candidates and deadline.remaining) or summary.size > fragment.size * (0.5 if step else _WORTHWHILE):
            return
        images, on_summary = tuples_of(image(rows_of(candidates, len(problem.query.answer)))), Verdict()
        with contextlib.suppress(InconsistentError):
            decide(Problem(summary, problem.query, frozenset(images)), on_summary)
        verdict.refuted.update(c for c, mapped in zip(candidates, images, strict=True) if mapped in on_summary.refuted)
