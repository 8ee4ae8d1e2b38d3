"""The trees of unnamed elements that hang below the nodes of a graph. Each is found once, and used wherever it fits."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ...control.deadlines import NEVER, Deadline
from .graph import Graph, Kind, Node, neighbours_of
from .reasons import (
    CHILD_HAS,
    CHILD_LACKS,
    EDGE_HAS,
    GUESSED,
    PARENT_HAS,
    PARENT_LACKS,
    Reason,
    assumed,
    assumptions,
)
from .search import Request, Search
from .theory import Roles, Theory

_DEEPEST = 1000  # trees under construction, one below the other
_PATIENCE = 20
_MOST_TRIED = 60  # trees that were built for other requests


@dataclass(eq=False)
class _Tree:
    """An element that has all that its concepts ask for, below a parent that it fits."""

    label: frozenset[int]
    limited: Roles
    """The roles along which it counts its neighbours."""
    only_along: Roles | None
    """If it counts its parent, the roles of the edge that it was built for."""
    parent_has: frozenset[int]
    parent_lacks: frozenset[int]
    relies_on: float
    """The depth of the highest unfinished tree that it has as a descendant. If that fails, so does this one."""
    is_withdrawn: bool = False
    pushed: dict[Roles, frozenset[int] | None] = field(default_factory=dict)
    """For the roles of an edge, what the parent must have, or None if the edge does not fit."""


class Trees:
    """`named` has the named elements as the trees are to see them. `used` notes the roles of edges that reach each."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self.deadline: Deadline = NEVER
        self.named: Mapping[int, Node] = {}
        self.used: dict[int, set[int]] = defaultdict(set)
        self._with_concept: dict[int, list[_Tree]] = defaultdict(list)
        self._fitted: dict[tuple[Roles, frozenset[int]], list[_Tree]] = defaultdict(list)
        self._failed: dict[tuple[Roles, frozenset[int], frozenset[int]], list[Reason]] = defaultdict(list)
        self._unconfirmed: list[_Tree] = []
        self._relies_on: list[float] = []  # for each tree under construction

    def see_named(self, named: Mapping[int, Node]) -> None:
        """The named elements have changed, so what was built on the old ones is forgotten."""
        self.named = named
        self._failed.clear()
        if self.used:
            self._with_concept.clear()
            self._fitted.clear()

    def grow(self, request: Request) -> Sequence[Reason]:
        """No conflict if there is a tree for the request. Otherwise, which of its assumptions rule one out."""
        parent, carried = request.parent.keys(), self._theory.carried(request.roles)
        needed = request.given.union(*map(carried.__getitem__, carried.keys() & parent))
        tree = self._known_tree(request, needed)
        if tree:
            self._rely_on(tree.relies_on)
            return ()
        failed = self._failed[request.roles, needed, request.banned]
        known = [conflict for conflict in failed if _applies(conflict, request)]
        if known:
            return known
        conflicts = self._build(request, needed) if len(self._relies_on) < _DEEPEST else [GUESSED]
        if conflicts and conflicts[0] >= GUESSED:
            conflicts = conflicts[:1]
        failed += conflicts
        return conflicts

    def _known_tree(self, request: Request, needed: frozenset[int]) -> _Tree | None:
        fitted = self._fitted[request.roles, needed]
        for tree in fitted:
            if self._fits(tree, request):
                return tree
        rarest = min((self._with_concept[concept] for concept in needed), key=len)
        for tree in (*islice(rarest, _MOST_TRIED), *reversed(self._unconfirmed)):
            if needed <= tree.label and self._fits(tree, request):
                fitted.append(tree)
                return tree
        return None

    def _fits(self, tree: _Tree, request: Request) -> bool:
        if request.roles not in tree.pushed:
            tree.pushed[request.roles] = self._pushed(tree, request.roles)
        pushed, parent = tree.pushed[request.roles], request.parent.keys()
        if pushed is None or tree.is_withdrawn:
            return False
        return parent >= pushed and parent.isdisjoint(tree.parent_lacks) and tree.label.isdisjoint(request.banned)

    def _pushed(self, tree: _Tree, roles: Roles) -> frozenset[int] | None:
        upwards = _inverses(roles)
        if roles != tree.only_along and (tree.only_along or not tree.limited.isdisjoint(upwards)):
            return None
        if any(not roles.isdisjoint(self._theory.disjoint.get(role, ())) for role in roles):
            return None
        carried = self._theory.carried(upwards)
        return tree.parent_has.union(*map(carried.__getitem__, carried.keys() & tree.label))

    def _rely_on(self, depth: float) -> None:
        if self._relies_on:
            self._relies_on[-1] = min(self._relies_on[-1], depth)

    def _withdraw_from(self, first: int) -> None:
        for tree in self._unconfirmed[first:]:
            tree.is_withdrawn = True
        del self._unconfirmed[first:]

    def _build(self, request: Request, needed: frozenset[int]) -> list[Reason]:
        """Search for the root of a tree. Meanwhile the trees below may have that root as a child, which ends cycles."""
        depth, first = len(self._relies_on), len(self._unconfirmed)
        sprout = _Sprout(self._theory, self.named, request)
        search = Search(sprout.graph, self.grow, self.deadline, deepest=0, patience=_PATIENCE)

        def offer_root() -> None:
            self._withdraw_from(first)
            self._relies_on[depth] = math.inf
            sprout.check()
            self._unconfirmed.append(sprout.tree(depth))

        search.before_trees = offer_root
        self._relies_on.append(math.inf)
        conflicts = [GUESSED]
        try:
            conflicts = sprout.conflicts_of(search)
        finally:
            relies_on = self._relies_on.pop()
            if conflicts:
                self._withdraw_from(first)
        if conflicts:
            return conflicts
        for name, copy in sprout.copies.items():
            self.used[name].update(role for role, ends in copy.edges.items() if ends)
        if len(self._unconfirmed) > first:
            self._fitted[request.roles, needed].append(self._unconfirmed[first])
        self._confirm(first, relies_on if relies_on < depth else math.inf)
        return []

    def _confirm(self, first: int, relies_on: float) -> None:
        """The trees from this place on stand or fall with an unfinished one, or else stand for good."""
        for tree in self._unconfirmed[first:]:
            tree.relies_on = relies_on
            if relies_on == math.inf:
                for concept in tree.label:
                    self._with_concept[concept].append(tree)
        if relies_on == math.inf:
            del self._unconfirmed[first:]
        self._rely_on(relies_on)


class _Sprout:
    """The graph in which the root of one tree is worked out: the root, its parent, and copies of named elements."""

    def __init__(self, theory: Theory, named: Mapping[int, Node], request: Request) -> None:
        self._theory, self._named, self._request = theory, named, request
        self.copies: dict[int, Node] = {}
        self.graph = graph = Graph(theory, self._copy)
        self._parent = Node(Kind.PARENT, 0)
        self._parent.label = request.parent  # type: ignore[assignment]
        self._root = graph.new_node(Kind.INNER)
        for concept in request.banned:
            self._root.banned[concept] = assumed(CHILD_LACKS, concept)
        for concept in request.given:
            graph.add(self._root, concept, assumed(CHILD_HAS, concept))
        for role in request.roles:
            graph.add_edge(self._parent, role, self._root, assumed(EDGE_HAS, role))
        self._parent.state["is whole"] = True

    def conflicts_of(self, search: Search) -> list[Reason]:
        conflicts = search.run()
        if self._root.is_merged and not conflicts:  # it is its own parent, so it is no tree
            return [GUESSED]
        return conflicts

    def _copy(self, name: int) -> Node | None:
        if name not in self._named or name in self._request.parent:
            return None
        original = self._named[name]
        for copy in [copy for copy in self.copies.values() if copy.number == original.number]:
            if copy.label[name]:  # that the two names are one element is only a guess
                return None
            self.copies[name] = copy
        if name not in self.copies:
            self.copies[name] = copy = Node(Kind.COPY, original.number)
            copy.label, copy.groups = dict(original.label), dict(original.groups)
        return self.copies[name]

    def check(self) -> None:
        """Rule out what no tree can stand for: an edge that a named element counts, or one that a chain could use."""
        root, theory = self._root, self._theory
        for other in neighbours_of(root):
            for role, ends in other.edges.items():
                is_counted = other.kind == Kind.COPY and role in _limited(theory, other.label, [role])
                if root in ends and (is_counted or role in theory.chained):
                    self.graph.conflicts.append(ends[root] | GUESSED)

    def tree(self, depth: int) -> _Tree:
        theory, label, parent = self._theory, self._root.label, self._request.parent
        limited = _limited(theory, label, theory.limits)
        counting = limited & _inverses(self._request.roles)
        fillers = {limit.filler for role in counting for limit in theory.limits[role] if limit.trigger in label}
        return _Tree(
            label=frozenset(label),
            limited=limited,
            only_along=self._request.roles if counting else None,
            parent_has=frozenset(self.graph.parent_reads if counting else ()),
            parent_lacks=frozenset(fillers.difference(parent).union(self.copies)),
            relies_on=depth,
        )


def _limited(theory: Theory, label: Mapping[int, Reason], roles: Iterable[int]) -> Roles:
    """Those of the roles along which an element with this label counts its neighbours."""
    return frozenset(role for role in roles if any(limit.trigger in label for limit in theory.limits.get(role, ())))


def _inverses(roles: Roles) -> Roles:
    return frozenset(role ^ 1 for role in roles)


def _applies(conflict: Reason, request: Request) -> bool:
    """Whether the request makes all the assumptions of a conflict that another one had."""
    parent = request.parent.keys()
    has_all = parent >= set(assumptions(conflict, PARENT_HAS)) and request.given >= set(
        assumptions(conflict, CHILD_HAS)
    )
    return has_all and parent.isdisjoint(assumptions(conflict, PARENT_LACKS))
