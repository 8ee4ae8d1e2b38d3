"""Summarisation: merge the individuals of one type, and refute on the much smaller result (Zhou et al. 2015, Section 7).

The fragment maps into its summary, so a model of the summary in which a candidate's image fails refutes the candidate.
Nothing follows from an image that is entailed, or from a summary that is inconsistent.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable

from ..bounds.structure import Equality
from ..model.errors import InconsistentError
from ..model.rows import rows_of, tuples_of
from .problem import Fragment, Problem, Verdict


def labels(fragment: Fragment) -> dict[int, frozenset[Hashable]]:
    """The type of each constant: its classes, the properties at it, and its place among different individuals.

    A nominal is a class of one, so it has a type of its own.
    """
    found: dict[int, set[Hashable]] = defaultdict(set)
    for predicate, rows in fragment.facts.items():
        for place in range(predicate.arity):
            label = (predicate, place)
            for constant in set(rows[:, place].tolist()):
                found[constant].add(label)
    for constant, group, identity in fragment.distinct.tolist():
        found[constant].add((group, identity))
    return {constant: frozenset(types) for constant, types in found.items()}


def refute_on_summary(
    problem: Problem, fixed: Collection[int], decide: Callable[[Problem, Verdict], None], verdict: Verdict
) -> None:
    """`fixed` are the query's constants, which are not merged."""
    if problem.fragment.has_dl_safe_rules:  # their instances are only known for the real individuals
        return
    first_of_type: dict[frozenset[Hashable], int] = {}
    types = sorted(labels(problem.fragment).items(), key=lambda item: item[0])
    pairs = [(first_of_type.setdefault(type_, constant), constant) for constant, type_ in types if constant not in fixed]
    if len(first_of_type) == len(pairs):
        return
    image = Equality().joined(rows_of(pairs, 2))
    candidates = sorted(problem.candidates)
    images = tuples_of(image(rows_of(candidates, len(problem.query.answer))))
    on_summary = Verdict()
    try:
        decide(Problem(problem.fragment.mapped(image), problem.query, frozenset(images)), on_summary)
    except InconsistentError:
        return
    verdict.refuted.update(c for c, mapped in zip(candidates, images, strict=True) if mapped in on_summary.refuted)
