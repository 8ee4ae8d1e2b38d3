"""What the world says about the named elements, as relations that queries can be matched against."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ...bounds.materialisation import Extension, Materialisation
from ...bounds.structure import Structure
from ...model.rows import rows_of
from ...model.rules import Predicate
from .detours import Edge, detours
from .graph import Kind, Node, Option, resolved
from .reasons import CERTAIN, Reason
from .theory import Roles
from .world import World

MOST_DETOURS = 1_000_000  # edges


class Model(NamedTuple):
    """The named part of a model. It lacks the stand-ins for detours if those would be too many."""

    structure: Structure
    has_detours: bool
    chosen: list[Option]
    """The edges and merges that follow from some decision."""


def model_of(world: World, base: Materialisation, walked: Roles) -> Model:
    """The world must be a model. `walked` are the roles of the walks that may take a detour."""
    nodes = world.nodes.values()
    stand_ins = list(islice(detours(world, walked, base.program.size), MOST_DETOURS)) if walked else []
    has_detours = len(stand_ins) < MOST_DETOURS
    links = list(_links_of(world))
    members = [(node, concept) for node in nodes if not node.is_merged for concept in node.label]
    structure = _structure(world, base, [link for link, _ in links], members, stand_ins if has_detours else [])
    return Model(structure, has_detours, [link for link, reason in links if reason])


def certain_links(world: World, base: Materialisation) -> Structure:
    """The first bound, with the edges and merges that follow from no decision."""
    return _structure(world, base, [link for link, reason in _links_of(world) if not reason], [], [])


def _links_of(world: World) -> Iterator[tuple[Option, Reason]]:
    """Each merge of two named elements, and each edge between two, with its reason."""
    for node in world.nodes.values():
        if node.is_merged:
            kept, reason = resolved(node, CERTAIN)
            yield Option(node, other=kept), reason
        for role, ends in node.edges.items():
            for end, reason in ends.items():
                if end.kind == Kind.NAMED and not role % 2:
                    yield Option(node, role=role, other=end), reason


def _structure(
    world: World, base: Materialisation, links: list[Option], members: list[tuple[Node, int]], stand_ins: list[Edge]
) -> Structure:
    theory = world.theory
    properties = {role: predicate for predicate, role in theory.roles.items()}
    rows: dict[Predicate, list[tuple[int, ...]]] = defaultdict(list)
    merges: list[tuple[int, ...]] = []
    for node, concept in members:
        predicate = theory.predicates[concept]
        if predicate and predicate.kind == "class":
            rows[predicate].append((node.number,))
    for node, _, role, other in links:
        assert other
        (merges if role is None else rows[properties[role]]).append((node.number, other.number))
    for start, role, end in stand_ins:
        rows[properties[role - role % 2]].append((end, start) if role % 2 else (start, end))
    equality = base.equality.joined(rows_of(merges, 2)) if merges else base.equality
    derived = {predicate: rows_of(listed, predicate.arity) for predicate, listed in rows.items()}
    return base.extended(Extension(derived, {}, equality))
