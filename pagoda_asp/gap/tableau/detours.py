"""Stand-ins for the unnamed elements of a model, for the walks that leave the named ones and come back."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import count

from .graph import Kind, Node
from .theory import Roles
from .world import World

Edge = tuple[int, int, int]
"""A start, a role and an end."""


def detours(world: World, walked: Roles, first_free: int) -> Iterator[Edge]:
    """Edges along the `walked` roles, such that the whole model maps into its named part with these.

    The world must be a model, and `walked` must have each role's inverse. Each unnamed node of the graph is kept, and
    so is the root of each tree below a named one. All that is deeper maps to those, so they get every loop, and every
    edge that some tree has to a name. They have numbers from `first_free` on.
    """
    theory, free = world.theory, count(first_free)
    numbers: dict[Node, int] = defaultdict(free.__next__)
    to_names = [(node.number, role) for node, roles in world.seen_by_trees() for role in roles & walked]

    def number(node: Node) -> int:
        return node.number if node.kind == Kind.NAMED else numbers[node]

    for node in world.elements():
        if node.kind == Kind.NAMED:
            demands = (demand for trigger in theory.demands.keys() & node.label for demand in theory.demands[trigger])
            for roles in {theory.above(demand.role) & walked for demand in demands} - {frozenset()}:
                root = next(free)
                yield from ((node.number, role, root) for role in roles)
                yield from _deeper(root, walked, to_names)
        else:
            for role in walked & node.edges.keys():
                yield from ((number(node), role, number(other)) for other in node.neighbours(role))
            yield from _deeper(number(node), walked, to_names)


def _deeper(stand_in: int, walked: Roles, to_names: Collection[tuple[int, int]]) -> Iterator[Edge]:
    yield from ((stand_in, role, stand_in) for role in walked if not role % 2)
    yield from ((name, role, stand_in) for name, role in to_names)
