"""Which classes the individuals are in, and which classes a member of some class must be in."""

from __future__ import annotations

import contextlib
import math
import time
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...bounds.materialisation import Materialisation
from ...bounds.structure import Structure
from ...control.deadlines import Deadline
from ...engine.joins import Table
from ...model import paths
from ...model.errors import InconsistentError, LimitError
from ...model.graphs import distances, reachable
from ...model.queries import ConjunctiveQuery
from ...model.rows import Rows, minus, union
from ...model.rules import Predicate, Role
from .graph import Node
from .links import Links
from .models import Model, model_of
from .reasons import CERTAIN, Reason
from .theory import Theory, told_subsumees
from .walks import class_reaching
from .world import World, label_of

_MOST_ENDS, _MOST_FACTS = 50, 20_000  # for a tableau that follows the walks of one query

Membership = tuple[int, Predicate]


@dataclass
class Consequences:
    """What a member of some classes must be in too. If `possible` is None, no member is known to be possible."""

    proved: set[Predicate] = field(default_factory=set)
    possible: set[Predicate] | None = None
    is_impossible: bool = False

    def settles(self, classes: set[Predicate]) -> bool:
        return self.is_impossible or self.proved >= (classes if self.possible is None else self.possible & classes)

    def joined(self, other: Consequences) -> Consequences:
        """What two attempts have found together."""
        possible = [each.possible for each in (self, other) if each.possible is not None]
        return Consequences(
            self.proved | other.proved,
            set.intersection(*possible) if possible else None,
            self.is_impossible or other.is_impossible,
        )


class Tableau:
    """Each method returns what it has settled by the deadline. What it has learnt is kept for the next."""

    def __init__(self, base: Materialisation, may_load_data: bool) -> None:
        self._may_load_data = may_load_data
        self._base, self._theory = base, Theory(base.program)
        self._model: Model | None = None
        self._links: Links | None = None
        self._has_failed, self._time_tried = False, 0.0
        self._proved: set[Membership] = set()
        self._refuted: set[Membership] = set()

    @cached_property
    def _world(self) -> World:
        return World(self._theory, self._base, individuals=True)

    @cached_property
    def _probed(self) -> World:
        """If no axiom about classes names an individual, a new one is independent of them all."""
        if self._theory.depends_on_data and self._may_load_data:
            return self._world
        return World(self._theory, self._base, individuals=False)

    def model(self, deadline: Deadline) -> Structure | None:
        """The named part of a model, with stand-ins for detours, if one is found. Raises `InconsistentError`."""
        allowed, began = deadline.remaining, time.monotonic()
        if self._model is None and allowed > 3 * self._time_tried:  # after a time-out, only with much more time
            try:
                self._has_failed, self._time_tried = not self._build(self._world, deadline), math.inf
            except LimitError:
                self._has_failed, self._time_tried = True, allowed
            if not self._has_failed:
                self._model = self._read_model()
                self._links = Links(self._world, self._base, self._read_model, self._model, time.monotonic() - began)
        return self._model.structure if self._model else None

    @property
    def has_model(self) -> bool:
        return self._model is not None

    def bounds_from_above(self, query: ConjunctiveQuery) -> bool:
        """Whether `model` has all the query's answers in the whole model."""
        assert self._model
        return not query.existential and (self._model.has_detours or not self.may_detour(query))

    def may_detour(self, query: ConjunctiveQuery) -> bool:
        """Whether a walk of the query could pass through unnamed elements. `model` may then have more answers."""
        return any(atom.predicate in self._detouring for atom in query.atoms)

    @cached_property
    def _detouring(self) -> dict[Predicate, paths.Path]:
        walks = self._base.program.paths.items()
        return {predicate: walk for predicate, walk in walks if self._theory.may_detour(paths.roles_in(walk))}

    def memberships(self, pairs: Iterable[Membership], deadline: Deadline) -> tuple[set[Membership], set[Membership]]:
        """Of some pairs of an individual and a class that hold in `model`, those proved and those refuted."""
        asked, world, concepts = set(pairs), self._world, self._theory.concepts
        waiting = sorted(
            pair for pair in asked - self._proved - self._refuted if pair[0] in world.nodes and pair[1] in concepts
        )
        while waiting and deadline.remaining:
            unwanted: dict[Node, list[int]] = defaultdict(list)
            for number, predicate in waiting:
                unwanted[world.nodes[number]].append(concepts[predicate])
            try:
                if not self._build(world, deadline, unwanted):
                    break
            except LimitError:
                break
            labels = {node: label_of(node) for node in unwanted}
            reasons = {pair: labels[world.nodes[pair[0]]].get(concepts[pair[1]]) for pair in waiting}
            proved = [pair for pair in waiting if reasons[pair] == CERTAIN]
            self._proved.update(proved)
            self._refuted.update(pair for pair in waiting if reasons[pair] is None)
            world.learn([(world.nodes[number], concepts[predicate]) for number, predicate in proved])
            # The first pair was put first, so if it is not settled now, it never will be.
            waiting = [pair for pair in reversed(waiting[1:]) if reasons[pair]]
        return asked & self._proved, asked & self._refuted

    def links(self, part: ConjunctiveQuery, candidates: Rows, deadline: Deadline) -> tuple[Rows, Rows]:
        """Of some answers in `model` to one atom about a property, those proved and those refuted."""
        assert self._links
        proved, refuted = self._links.decide(part, candidates, self.may_detour(part), deadline)
        left = minus(candidates, union(proved, refuted))
        ((predicate, arguments),) = part.atoms
        is_small = self._base.program.fact_count <= _MOST_FACTS
        if not (predicate.kind == "object" and is_small and len(left) and deadline.remaining):
            return proved, refuted
        table = Table(part.answer, left)
        starts, ends = (table.column(a).tolist() if isinstance(a, str) else [a] * len(left) for a in arguments)
        holds, fails = self._walks(self._base.program.paths.get(predicate, Role(predicate)), starts, ends, deadline)
        return union(proved, left[holds]), union(refuted, left[fails])

    def _walks(
        self, path: paths.Path, starts: list[int], ends: list[int], deadline: Deadline
    ) -> tuple[list[bool], list[bool]]:
        """For each start and end, whether the path is proved to link them, and whether that is refuted.

        It takes a tableau of its own, with a class for each end.
        """
        if len(set(starts)) < len(set(ends)):
            path, starts, ends = paths.reverse(path), ends, starts
        other = Tableau(self._base, self._may_load_data)
        marked = sorted(self._world.nodes.keys() & ends)[:_MOST_ENDS]
        made = {end: class_reaching(other._theory, path, end) for end in marked}
        other._world.learn([(other._world.nodes[end], marker) for end, (_, marker) in made.items()])
        pairs = [(start, made[end][0]) if end in made else None for start, end in zip(starts, ends, strict=True)]
        proved, refuted = other.memberships(filter(None, pairs), deadline)
        return [pair in proved for pair in pairs], [pair in refuted for pair in pairs]

    def prepare_probes(self, deadline: Deadline) -> None:
        """Build the model of the named elements that `consequences` adds to. A class that needs none can do without."""
        is_hopeless = self._theory.depends_on_data and (self._has_failed or not self._may_load_data)
        if not self._probed.is_model and not is_hopeless:
            with contextlib.suppress(LimitError):
                self._build(self._probed, deadline)

    def consequences(
        self, classes: Sequence[Predicate], wanted: Collection[Predicate], deadline: Deadline, afresh: bool = False
    ) -> Consequences:
        """Which wanted classes a member of all these classes is in. `possible` may have others too.

        With `afresh`, the model of the named elements is built anew around it. `prepare_probes` must then be repeated.
        """
        theory, found = self._theory, Consequences()
        concepts = [theory.concept(theory.program.supposed(predicate)) for predicate in classes]
        afresh = afresh and self._theory.depends_on_data and self._may_load_data and not self._has_failed
        afresh = afresh and not theory.program.calculations
        probe = self._probed.probe_afresh if afresh else self._probed.probe
        waiting: list[int] = []
        while found.possible is None or waiting:
            try:
                label, conflicts = probe(concepts, waiting, deadline)
            except LimitError:
                break
            held = self._users(label)
            found.is_impossible = CERTAIN in conflicts
            found.proved.update(predicate for predicate, reason in held.items() if not reason)
            if conflicts:
                break
            if found.possible is None:
                found.possible = set(held)
                waiting = [theory.concepts[predicate] for predicate in held if predicate in wanted]
            else:
                found.possible.intersection_update(held)
                waiting = waiting[:0:-1]  # the first was put first, so if it is not settled now, it never will be
            waiting = [c for c in waiting if theory.predicates[c] in held and theory.predicates[c] not in found.proved]
        return found

    def told_subclasses(self, predicate: Predicate) -> set[Predicate]:
        """The classes that imply this one by a chain of plain inclusions, and itself."""
        below = reachable([self._theory.concept(predicate)], self._told)
        return {found for concept in below if (found := self._theory.predicates[concept])}

    def told_superclasses(self, predicate: Predicate) -> set[Predicate]:
        above = reachable([self._theory.concept(predicate), self._theory.top], self._theory.implied)
        return {found for concept in above if (found := self._theory.predicates[concept])}

    def told_depth(self, predicate: Predicate) -> int:
        """How many plain inclusions lead from the class to one that has none above it."""
        return self._depths.get(self._theory.concept(predicate), 0)

    @cached_property
    def _depths(self) -> dict[int, int]:
        return distances([concept for concept in self._told if not self._theory.implied.get(concept)], self._told)

    @cached_property
    def _told(self) -> dict[int, list[int]]:
        return told_subsumees(self._theory)

    def _users(self, label: Mapping[int, Reason]) -> dict[Predicate, Reason]:
        predicates = self._theory.predicates
        return {p: reason for concept, reason in label.items() if (p := predicates[concept]) and p.kind == "class"}

    def _build(self, world: World, deadline: Deadline, unwanted: Mapping[Node, Sequence[int]] | None = None) -> bool:
        conflicts = world.build(deadline, unwanted)
        if CERTAIN in conflicts:
            raise InconsistentError
        return not conflicts

    def _read_model(self) -> Model:
        """The model that the world is now. What it has without any decision is noted as proved."""
        for number, node in self._world.nodes.items():
            self._proved.update((number, p) for p, reason in self._users(label_of(node)).items() if not reason)
        forwards = {self._theory.role(role) for walk in self._detouring.values() for role in paths.roles_in(walk)}
        return model_of(self._world, self._base, frozenset(forwards | {role ^ 1 for role in forwards}))
