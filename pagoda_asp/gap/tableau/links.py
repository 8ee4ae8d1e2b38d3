"""Which edges and equalities hold between named elements, where a model has some that it could do without."""

from collections.abc import Callable, Iterator

from ...bounds.materialisation import Materialisation
from ...bounds.structure import Structure
from ...control.deadlines import Deadline
from ...model.errors import LimitError
from ...model.queries import ConjunctiveQuery
from ...model.rows import Rows, among, minus
from .graph import Node, Option, why_holds
from .models import Model, certain_links
from .world import World

_MOST_ATTEMPTS = 6
_SECONDS, _FACTOR = 1, 3  # for one attempt: so long, and so many times what the first model took


class Links:
    """Further models, each of which avoids the links that all earlier ones chose. They serve every query.

    The `first` model took so many `seconds`. `read` gives the model that the world is at any time.
    """

    def __init__(
        self, world: World, base: Materialisation, read: Callable[[], Model], first: Model, seconds: float
    ) -> None:
        self._world, self._base, self._read = world, base, read
        self._doubtful = first.chosen
        self._found: list[tuple[Structure, Model]] = []
        self._attempts_left, self._patience = _MOST_ATTEMPTS, _SECONDS + _FACTOR * seconds

    def decide(
        self, part: ConjunctiveQuery, candidates: Rows, may_detour: bool, deadline: Deadline
    ) -> tuple[Rows, Rows]:
        """Those that follow from no decision, and those that a model lacks. `part` has no existential variable."""
        unproved = unrefuted = candidates
        for certain, model in self._models(deadline):
            unproved = minus(unproved, certain.satisfied(part, unproved))
            if model.has_detours or not may_detour:
                unrefuted = model.structure.satisfied(part, unrefuted)
            if not among(unproved, unrefuted).any():
                break
        return minus(candidates, unproved), minus(candidates, unrefuted)

    def _models(self, deadline: Deadline) -> Iterator[tuple[Structure, Model]]:
        """Each with the links that it has for certain. New ones are only sought when they are asked for."""
        yield from list(self._found)
        while self._grow(deadline):
            yield self._found[-1]

    def _grow(self, deadline: Deadline) -> bool:
        """Find one more model. A search that takes long is given up for one that puts another link first."""
        while self._attempts_left and deadline.remaining:
            is_found = self._avoid_doubtful(deadline.within(self._patience))
            if is_found:
                self._found.append((certain_links(self._world, self._base), self._read()))
            # The first link was put first, so if it is not settled now, it never will be.
            self._doubtful = [link for link in reversed(self._doubtful[1:]) if not is_found or why_holds(link)]
            self._attempts_left = self._attempts_left - 1 if self._doubtful else 0
            if is_found:
                return True
        return False

    def _avoid_doubtful(self, deadline: Deadline) -> bool:
        unwanted: dict[Node, list[int | Option]] = {}
        for link in self._doubtful:
            unwanted.setdefault(link.node, []).append(link)
        try:
            return not self._world.build(deadline, unwanted)
        except LimitError:
            return False
