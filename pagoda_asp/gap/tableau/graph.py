"""The elements of a model under construction, with their concepts and edges. Every change can be undone."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

from .reasons import CERTAIN, EDGE_LACKS, GUESSED, PARENT_HAS, PARENT_LACKS, Reason, assumed
from .theory import ANY, Theory

_ABSENT = object()


class Kind(IntEnum):
    """Of two nodes that are merged, the one of the lesser kind remains."""

    PARENT = 0
    """The element above a tree. It is read, and what it lacks is a conflict."""
    COPY = 1
    """A named element as a tree sees it. It can only gain inert concepts."""
    NAMED = 2
    INNER = 3
    """An unnamed element whose own neighbours are worked out in this graph."""
    LEAF = 4
    """An unnamed element with one neighbour. What lies beyond it is a tree."""


class Node:
    __slots__ = ("apart", "banned", "edges", "groups", "kind", "label", "number", "owners", "pending", "state")

    def __init__(self, kind: Kind, number: int, owners: tuple[Node, ...] = ()) -> None:
        self.kind, self.number = kind, number
        self.owners = owners
        """The node whose demand brought it about, that node's owner, and so on."""
        self.label: dict[int, Reason] = {}
        self.banned: dict[int | tuple[int, Node], Reason] = {}
        """The concepts, and the pairs of a role and a neighbour, that it must not get."""
        self.edges: dict[int, dict[Node, Reason]] = {}
        self.groups: dict[object, tuple[int, Reason]] = {}
        """Its identity in each group of different elements."""
        self.apart: dict[Node, Reason] = {}
        self.pending: dict[int, tuple[Reason, Sequence[Option]]] = {}
        """Disjunctions, in the order in which they came up."""
        self.state: dict[object, Any] = {}
        """Whatever else must be undone with the rest, such as the node that it is merged into."""

    @property
    def is_leaf(self) -> bool:
        return self.kind == Kind.LEAF and "promoted" not in self.state

    @property
    def is_merged(self) -> bool:
        return "merged" in self.state

    def neighbours(self, role: int) -> list[Node]:
        return [other for other in self.edges.get(role, ()) if "merged" not in other.state]

    def why(self, concept: int) -> Reason:
        return assumed(PARENT_HAS, concept) if self.kind == Kind.PARENT else self.label[concept]


class Option(NamedTuple):
    """One way to satisfy a disjunction: the node gets a concept, or an edge to `other`, or is merged with it."""

    node: Node
    concept: int | None = None
    role: int | None = None
    other: Node | None = None


Agenda: TypeAlias = "tuple[Node, Agenda] | None"
Mark: TypeAlias = "tuple[int, Agenda]"


def resolved(node: Node, reason: Reason) -> tuple[Node, Reason]:
    """The node that this one has been merged into, and the reason with those of the merges."""
    while "merged" in node.state:
        node, why = node.state["merged"]
        reason |= why
    return node, reason


class Graph:
    """`named` gives the node for a name. The `agenda` has the nodes that have changed since they were examined."""

    def __init__(self, theory: Theory, named: Callable[[int], Node | None]) -> None:
        self.theory, self.named = theory, named
        self.conflicts: list[Reason] = []
        self.agenda: Agenda = None
        self.parent_reads: set[int] = set()
        """The concepts of the parent that something has relied on."""
        self.on_fact: Callable[[Node, int, Node | None], None] | None = None
        """Told of each new concept of a node, and each new role towards another."""
        self._trail: list[tuple[dict[Any, Any], Any, Any]] = []
        self._queue: list[tuple[Node, int, Node | None, Reason]] = []
        self._count = 0

    def mark(self) -> Mark:
        return len(self._trail), self.agenda

    def undo(self, mark: Mark) -> None:
        length, self.agenda = mark
        trail = self._trail
        while len(trail) > length:
            store, key, old = trail.pop()
            if old is _ABSENT:
                del store[key]
            else:
                store[key] = old
        self._queue.clear()
        self.conflicts.clear()

    def put(self, store: dict[Any, Any], key: Any, value: Any) -> None:
        self._trail.append((store, key, store.get(key, _ABSENT)))
        store[key] = value

    def new_node(self, kind: Kind, owners: tuple[Node, ...] = ()) -> Node:
        self._count -= 1
        node = Node(kind, self._count, owners)
        self.add(node, ANY, CERTAIN)
        return node

    def touch(self, node: Node) -> None:
        if not node.state.get("waits") and node.kind != Kind.PARENT:
            self.put(node.state, "waits", True)
            self.agenda = (node, self.agenda)

    def postpone_agenda(self) -> None:
        """Let any node that changes go ahead of those that wait now. So a choice is soon tested where it acts."""
        entry = self.agenda
        while entry:
            node, entry = entry
            self.put(node.state, "waits", False)

    def done_with(self, node: Node) -> None:
        """Take the first node off the agenda."""
        assert self.agenda
        self.agenda = self.agenda[1]
        self.put(node.state, "waits", False)

    def add(self, node: Node, concept: int, reason: Reason) -> None:
        if "merged" in node.state:
            node, reason = resolved(node, reason)
        label = node.label
        if concept in label:
            if not node.kind:
                self.parent_reads.add(concept)
        elif concept in node.banned:
            self.conflicts.append(reason | node.banned[concept])
        elif node.kind == Kind.PARENT:
            self.conflicts.append(reason | assumed(PARENT_LACKS, concept))
        elif node.kind == Kind.COPY and concept not in self.theory.inert:
            self.conflicts.append(reason | GUESSED)
        else:
            label[concept] = reason
            self._trail.append((label, concept, _ABSENT))
            self._queue.append((node, concept, None, reason))

    def link(self, start: Node, role: int, end: Node, reason: Reason) -> None:
        """Add an edge, with every role that this one implies."""
        start, reason = resolved(start, reason)
        end, reason = resolved(end, reason)
        for implied in self.theory.above(role):
            if end not in start.edges.get(implied, ()):
                self.add_edge(start, implied, end, reason)

    def add_edge(self, start: Node, role: int, end: Node, reason: Reason) -> None:
        """Add just this role to an edge."""
        for one, direction, other in ((start, role, end), (end, role ^ 1, start)):
            if (direction, other) in one.banned:
                self.conflicts.append(reason | one.banned[direction, other])
            elif one.kind == Kind.PARENT and other.kind == Kind.INNER and "is whole" in one.state:
                self.conflicts.append(reason | assumed(EDGE_LACKS, direction))
            self.put(one.edges.setdefault(direction, {}), other, reason)
            self._queue.append((one, direction, other, reason))

    def merge(self, one: Node, other: Node, reason: Reason) -> None:
        one, reason = resolved(one, reason)
        other, reason = resolved(other, reason)
        if one is other:
            return
        kept, gone = sorted((one, other), key=lambda node: (node.kind + node.is_leaf, abs(node.number)))
        different = why_apart(kept, gone)
        if different is not None or gone.kind <= Kind.COPY or (kept.kind, gone.kind) == (Kind.COPY, Kind.INNER):
            self.conflicts.append(reason | (GUESSED if different is None else different))
            return
        self.put(gone.state, "merged", (kept, reason))
        for group, (identity, why) in gone.groups.items():
            if group not in kept.groups:
                self.put(kept.groups, group, (identity, why | reason))
        for concept, why in list(gone.label.items()):
            self.add(kept, concept, why | reason)
        for banned, why in list(gone.banned.items()):
            if isinstance(banned, int):
                self.ban(Option(kept, banned), why | reason)
        for role, ends in list(gone.edges.items()):
            for end, why in list(ends.items()):
                if end is gone or not end.is_merged:
                    self.link(kept, role, end, why | reason)
                    self.touch(end)
        if "has leaves" in gone.state:
            self.put(kept.state, "has leaves", True)
        for third, why in list(gone.apart.items()):
            self.ban(Option(kept, other=third), why | reason)
        self.touch(kept)

    def ban(self, option: Option, reason: Reason) -> None:
        """Rule an option out."""
        option, reason = _current(option, reason)
        node, concept, role, other = option
        holds = _why_held(option)
        if holds is not None:
            self.conflicts.append(reason | holds)
        elif other is None:
            self.put(node.banned, concept, reason)
        elif role is not None:
            self.put(node.banned, (role, other), reason)
        else:
            self.put(node.apart, other, reason)
            self.put(other.apart, node, reason)

    def apply(self, option: Option, reason: Reason) -> None:
        node, concept, role, other = option
        if other is None:
            assert concept is not None
            self.add(node, concept, reason)
        elif role is not None:
            self.link(node, role, other, reason)
        else:
            self.merge(node, other, reason)

    def open_options(self, options: Sequence[Option], reason: Reason) -> tuple[list[Option] | None, Reason]:
        """Those that are not ruled out, or None if one holds. The reason gains why the others are ruled out."""
        left = []
        for given in options:
            option, because = _current(given, CERTAIN)
            if _why_held(option) is not None:
                if option.node.kind == Kind.PARENT and option.concept is not None:
                    self.parent_reads.add(option.concept)
                return None, reason
            excluded = _why_excluded(option)
            if excluded is None:
                left.append(given)
            else:
                reason = reason | excluded | because
        return left, reason

    def post(self, node: Node, options: Sequence[Option], reason: Reason) -> None:
        """Demand that one of the options holds. If that leaves a choice, it is made when the node is examined."""
        left, reason = self.open_options(options, reason)
        if left is None:
            return
        if not left:
            self.conflicts.append(reason)
        elif len(left) == 1:
            self.apply(left[0], reason)
        else:
            self.put(node.pending, len(node.pending), (reason, left))
            self.touch(node)

    def propagate(self) -> None:
        """Draw the consequences that need no choice. After a conflict it goes on, as more of them may be of use."""
        queue = self._queue
        for node, what, other, reason in queue:  # it grows meanwhile
            if "merged" in node.state:
                continue
            if other is None:
                self._after_concept(node, what, reason)
            elif "merged" not in other.state:
                self._after_edge(node, what, other, reason)
            if self.on_fact:
                self.on_fact(node, what, other)
        queue.clear()

    def _after_concept(self, node: Node, concept: int, reason: Reason) -> None:
        theory, label = self.theory, node.label
        for implied in theory.implied.get(concept, ()):
            if implied not in label:
                self.add(node, implied, reason)
        for clause in theory.clauses.get(concept, ()):
            self.post(node, [Option(node, head) for head in clause.heads], reason | clause.reason)
        partners = theory.partners.get(concept)
        if partners:
            for partner in partners.keys() & label.keys():
                for body, heads, because in partners[partner]:
                    if label.keys().isdisjoint(heads) and all(map(label.__contains__, body)):
                        because = because.union(*map(label.__getitem__, body))
                        self.post(node, [Option(node, head) for head in heads], because)
        onward = theory.onward.get(concept)
        if onward and node.edges:
            for role in onward.keys() & node.edges.keys():
                for other, why in list(node.edges[role].items()):
                    if "merged" not in other.state:
                        for carried in onward[role]:
                            self.add(other, carried, reason | why)
        if concept in theory.counted:
            for ends in node.edges.values():
                for other in ends:
                    self.touch(other)
        if not node.state.get("waits"):
            self.touch(node)
        if concept in theory.nominals:
            self._identify(node, theory.nominals[concept], reason)

    def _identify(self, node: Node, name: int, reason: Reason) -> None:
        if name in node.label:
            return
        member = self.named(name)
        if member is None:
            self.conflicts.append(reason | GUESSED)
        else:
            self.merge(node, member, reason)

    def _after_edge(self, node: Node, role: int, other: Node, reason: Reason) -> None:
        theory = self.theory
        along = theory.along.get(role)
        if along:
            for concept in along.keys() & node.label.keys():
                because = reason | node.why(concept)
                for carried in along[concept]:
                    self.add(other, carried, because)
        for disjoint in theory.disjoint.get(role, ()):
            if other in node.edges.get(disjoint, ()):
                self.conflicts.append(reason | node.edges[disjoint][other])
        if other is node:
            for heads in theory.loops.get(role, ()):
                self.post(node, [Option(node, head) for head in heads], reason)
        if role in theory.joined and node.kind in (Kind.COPY, Kind.NAMED) and other.kind > Kind.NAMED:
            self.conflicts.append(reason | GUESSED)
        self.touch(node)


def roles_between(start: Node, end: Node) -> Mapping[int, Reason]:
    return {role ^ 1: starts[start] for role, starts in end.edges.items() if start in starts}


def neighbours_of(node: Node) -> Iterator[Node]:
    """Each neighbour once, along any role."""
    seen = {other: None for ends in node.edges.values() for other in ends}
    return (other for other in seen if not other.is_merged)


def why_apart(one: Node, other: Node) -> Reason | None:
    """Why two nodes are different elements, if that is known."""
    for group in one.groups.keys() & other.groups.keys():
        (identity, why), (other_identity, other_why) = one.groups[group], other.groups[group]
        if identity != other_identity:
            return why | other_why
    return one.apart.get(other)


def why_holds(option: Option) -> Reason | None:
    """Why the option holds, whatever its nodes are merged into, or None if it does not."""
    option, because = _current(option, CERTAIN)
    reason = _why_held(option)
    return None if reason is None else reason | because


def _current(option: Option, reason: Reason) -> tuple[Option, Reason]:
    """The option about the nodes that its own have been merged into."""
    node, concept, role, other = option
    if not (node.is_merged or (other and other.is_merged)):
        return option, reason
    node, reason = resolved(node, reason)
    if other:
        other, reason = resolved(other, reason)
    return Option(node, concept, role, other), reason


def _why_held(option: Option) -> Reason | None:
    node, concept, role, other = option
    if other is None:
        return node.why(concept) if concept in node.label else None
    if role is not None:
        return node.edges.get(role, {}).get(other)
    return CERTAIN if node is other else None


def _why_excluded(option: Option) -> Reason | None:
    node, concept, role, other = option
    if other is None:
        assert concept is not None
        return node.banned.get(concept)
    return why_apart(node, other) if role is None else node.banned.get((role, other))
