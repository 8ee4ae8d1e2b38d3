"""The greedy endomorphism checker (Zhou et al. 2015, Section 8.4, Algorithm 1)."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import islice

from ..control.deadlines import Deadline
from ..model.rules import Role
from .problem import Candidate, Fragment

_MOST_OPTIONS = 500
_NOTHING: frozenset[Hashable] = frozenset()


def _labels(fragment: Fragment, deadline: Deadline) -> dict[int, frozenset[Hashable]]:
    """The type of each constant: its classes, the properties at it, and its place among different individuals.

    A nominal is a class of one, so it has a type of its own.
    """
    found: dict[int, set[Hashable]] = defaultdict(set)
    for predicate, rows in fragment.facts.items():
        for place in range(predicate.arity):
            label = (predicate, place)
            for constant in deadline.checking(set(rows[:, place].tolist())):
                found[constant].add(label)
    for constant, group, identity in fragment.distinct.tolist():
        found[constant].add((group, identity))
    return {constant: frozenset(types) for constant, types in found.items()}


class Neighbourhoods:
    """A fragment's facts as a labelled graph."""

    def __init__(self, fragment: Fragment, deadline: Deadline) -> None:
        self._labels = defaultdict(lambda: _NOTHING, _labels(fragment, deadline))
        self._edges: dict[int, dict[int, set[Role]]] = defaultdict(lambda: defaultdict(set))
        for predicate, rows in fragment.facts.items():
            if predicate.arity != 2:
                continue
            forwards, backwards = Role(predicate), Role(predicate, inverse=True)
            for start, end in deadline.checking(rows.tolist()):
                self._edges[start][end].add(forwards)
                self._edges[end][start].add(backwards)
        self._shapes: dict[int, Hashable] = {}

    def shape(self, candidate: Candidate) -> Hashable:
        """Equal for candidates whose surroundings look the same up to one step away."""
        for constant in candidate:
            if constant not in self._shapes:
                around = frozenset((frozenset(roles), self._labels[n]) for n, roles in self._edges[constant].items())
                self._shapes[constant] = (self._labels[constant], around)
        return tuple(self._shapes[constant] for constant in candidate)

    def maps(self, source: Candidate, target: Candidate) -> bool:
        """Whether we find a mapping of the facts into themselves that takes `source` to `target`.

        If so, the target is an answer if the source is (Proposition 7.5). Constants stay put wherever they can.
        """
        image: dict[int, int] = {}
        if any(image.setdefault(old, new) != new for old, new in zip(source, target, strict=True)):
            return False
        moved = [old for old, new in image.items() if old != new]
        for old in moved:  # the list grows meanwhile
            if not self._fits(old, image[old]):
                return False
            around = self._edges[image[old]]
            for neighbour, roles in self._edges[old].items():
                if neighbour not in image:
                    image[neighbour] = self._best(neighbour, roles, around)
                    if image[neighbour] != neighbour:
                        moved.append(neighbour)
                # Each fact with a moved constant is checked here, label by label. All others map to themselves.
                if not roles.issubset(around.get(image[neighbour], ())):
                    return False
        return True

    def _fits(self, old: int, new: int) -> bool:
        """Definition 8.1. Nominals and different individuals have labels of their own."""
        return self._labels[old] <= self._labels[new]

    def _best(self, old: int, roles: set[Role], around: dict[int, set[Role]]) -> int:
        if roles.issubset(around.get(old, ())):
            return old
        options = (
            new for new, there in islice(around.items(), _MOST_OPTIONS) if roles <= there and self._fits(old, new)
        )
        return min(
            options, key=lambda new: (self.shape((new,)) != self.shape((old,)), len(self._labels[new])), default=old
        )
