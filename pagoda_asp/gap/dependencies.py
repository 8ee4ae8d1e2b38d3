"""The dependency graph between candidates, and the planner that orders the hard calls (Zhou et al. 2015, Section 7)."""

from collections import defaultdict
from collections.abc import Callable, Hashable

from ..control.deadlines import Deadline
from .endomorphism import Neighbourhoods
from .problem import Candidate, Problem, Verdict

_MOST_COMPARED = 100  # shapes; with more, only candidates of one shape are compared
_PATIENCE = 20  # failures in a row before the rest of a shape is left alone


def plan_calls(
    problem: Problem, ask: Callable[[list[Candidate]], bool | None], verdict: Verdict, deadline: Deadline
) -> None:
    """Decide the candidates with few calls. `ask` says whether one of some candidates holds in every model.

    If c maps to d, then c proved proves d, and d refuted refutes c. Raises `LimitError` when time is up.
    """
    graph = Neighbourhoods(problem.fragment, deadline)
    by_shape: dict[Hashable, list[Candidate]] = defaultdict(list)
    for candidate in deadline.checking(sorted(problem.candidates)):
        by_shape[graph.shape(candidate)].append(candidate)
    groups = list(by_shape.values())
    if len(groups) > 2 and ask(sorted(problem.candidates)) is False:  # often one model refutes them all
        verdict.refuted |= problem.candidates
        return
    above: dict[int, list[int]] = defaultdict(list)
    below: dict[int, list[int]] = defaultdict(list)
    compared = groups if len(groups) <= _MOST_COMPARED else []
    for low, lower in enumerate(compared):
        deadline.check()
        for high, higher in enumerate(groups):
            if low != high and graph.maps(lower[0], higher[0]):
                above[low].append(high)
                below[high].append(low)

    def gain(group: int) -> tuple[int, int]:
        """How many candidates a call here decides at least, and how many at most."""
        reach = [sum(len(groups[other]) for other in (group, *side[group])) for side in (above, below)]
        return min(reach), max(reach)

    waiting = list(range(len(groups)))
    while waiting:
        chosen = max(waiting, key=gain) if compared else waiting[-1]
        asked = groups[chosen].pop()
        if (is_answer := ask([asked])) is not None:
            decided = verdict.proved if is_answer else verdict.refuted
            decided.add(asked)
            for group in (chosen, *(above if is_answer else below)[chosen]):
                failures = 0
                for other in groups[group]:
                    deadline.check()
                    follows = graph.maps(asked, other) if is_answer else graph.maps(other, asked)
                    if follows:
                        decided.add(other)
                    if (failures := 0 if follows else failures + 1) > _PATIENCE:
                        break
                groups[group] = [other for other in groups[group] if other not in decided]
        waiting = [group for group in waiting if groups[group]]
