"""The search for a model of one graph: choices with backjumping, counting, and the trees below its nodes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, count
from typing import NamedTuple

from ...control.deadlines import Deadline
from .graph import Graph, Kind, Mark, Node, Option, neighbours_of, resolved, roles_between
from .reasons import (
    CERTAIN,
    CHILD_HAS,
    CHILD_LACKS,
    EDGE_HAS,
    EDGE_LACKS,
    GUESSED,
    PARENT_HAS,
    PARENT_LACKS,
    Reason,
    assumptions,
)
from .theory import Clause, Demand, Roles

_MOST_SIBLINGS = 12
"""A demand for more neighbours than this is given up if they have to be counted one by one."""

_decisions = count()

Unwanted = Mapping[Node, Sequence[int | Option]]
"""For some nodes, concepts and links to be kept from them as far as that is possible."""


class Request(NamedTuple):
    """Asks for an element below one with the label `parent`, along `roles`, in all of `given` and none of `banned`."""

    parent: Mapping[int, Reason]
    roles: Roles
    given: frozenset[int]
    banned: frozenset[int] = frozenset()


@dataclass(frozen=True)
class _Choice:
    """A decision, and the state before it. It either applied the option, or ruled it out."""

    number: int
    before: Mark
    option: Option
    is_ban: bool


class Search:
    """Extends a graph to a model, or finds conflicts that no decision of its own has caused.

    `grow` answers a request with no conflict if there is such a tree. A leaf whose tree
    stays unknown joins the graph, down to the depth `deepest`. After `patience` conflicts that prove nothing, the
    search gives up.
    """

    def __init__(
        self,
        graph: Graph,
        grow: Callable[[Request], Sequence[Reason]],
        deadline: Deadline,
        deepest: int,
        patience: int,
    ) -> None:
        self._graph, self._theory, self._grow = graph, graph.theory, grow
        self._deadline, self._deepest, self._patience = deadline, deepest, patience
        self._choices: list[_Choice] = []
        self._lessons: list[tuple[int, _Choice]] = []  # decisions that are wrong, each after the place of its opposite
        self.unwanted: Unwanted = {}
        self.on_promotion: Callable[[Node], None] = lambda _: None
        self.before_trees: Callable[[], None] = lambda: None
        """Called when a node's own concepts are settled, before its trees are asked for."""

    def run(self) -> list[Reason]:
        """No conflict means that the graph is now a model. After changes to it, the search can be run again."""
        graph = self._graph
        for step in count(1):
            if not step % 64:
                self._deadline.check()
            graph.propagate()
            if graph.conflicts:
                final = self._backjump()
                if final:
                    return final
            elif graph.agenda is None:
                break
            else:
                self._examine(graph.agenda[0])
        return []

    def decide(self, option: Option, is_ban: bool = False, reason: Reason = CERTAIN) -> None:
        number = next(_decisions)
        self._choices.append(_Choice(number, self._graph.mark(), option, is_ban))
        (self._graph.ban if is_ban else self._graph.apply)(option, reason | {number})

    def _backjump(self) -> list[Reason]:
        """Undo the last decision behind a conflict, and assert its opposite. Returns the conflicts that have none."""
        graph, choices = self._graph, self._choices
        first = choices[0].number if choices else None

        def last_decision(conflict: Reason) -> int:
            own = (part for part in conflict if isinstance(part, int) and first is not None and part >= first)
            return max(own, default=-1)

        final = [conflict for conflict in graph.conflicts if last_decision(conflict) < 0]
        if final:
            return sorted(dict.fromkeys(final), key=lambda conflict: (conflict >= GUESSED, len(conflict)))
        conflict = min(graph.conflicts, key=lambda each: (each >= GUESSED, last_decision(each), len(each)))
        if conflict >= GUESSED:
            self._patience -= 1
            if self._patience < 0:
                return [GUESSED]
        number = last_decision(conflict)
        while choices[-1].number > number:
            choices.pop()
        choice = choices.pop()
        graph.undo(choice.before)
        if not choice.is_ban and choice.option.concept is not None:
            self._theory.failures[choice.option.concept] += 1
        self._assert_opposite(choice, conflict - {number})
        # What needs no decision would otherwise be lost with each later jump, and found again.
        lessons = [lesson for lesson in self._lessons if lesson[0] > number]
        self._lessons[len(self._lessons) - len(lessons) :] = [(number, kept) for _, kept in lessons]
        for _, kept in lessons:
            self._assert_opposite(kept, CERTAIN)
        is_lasting = all(node.kind == Kind.NAMED for node in (choice.option.node, choice.option.other) if node)
        if conflict == {number} and is_lasting:
            self._lessons.append((number, choice))
        return []

    def _assert_opposite(self, choice: _Choice, reason: Reason) -> None:
        (self._graph.apply if choice.is_ban else self._graph.ban)(choice.option, reason)

    def _examine(self, node: Node) -> None:
        """Take one step towards satisfying all that the node's concepts ask for."""
        graph = self._graph
        if node.is_merged:
            graph.done_with(node)
            return
        is_inner = node.kind >= Kind.NAMED and not node.is_leaf
        if is_inner and (self._add_links(node) or self._merge_surplus(node, most=1)):
            return
        if node.is_leaf and any(self._merge_surplus(owner, most=1) for owner in neighbours_of(node)):
            return
        if self._keep_out(node) or self._choose(node) or (is_inner and self._merge_surplus(node)):
            return
        graph.done_with(node)
        if is_inner:
            self._find_neighbours(node)
        elif node.is_leaf:
            for owner in neighbours_of(node):
                graph.touch(owner)

    def _add_links(self, node: Node) -> bool:
        graph, has_added = self._graph, False
        for trigger in self._theory.links.keys() & node.label.keys():
            for role, name in self._theory.links[trigger]:
                end = node if name is None else graph.named(name)
                if end is None:
                    graph.conflicts.append(node.label[trigger] | GUESSED)
                    return True
                if resolved(end, CERTAIN)[0] not in node.edges.get(role, ()):
                    graph.link(node, role, end, node.label[trigger])
                    has_added = True
        return has_added

    def _keep_out(self, node: Node) -> bool:
        unwanted = self.unwanted.get(node, ())
        for place in range(node.state.get("kept out", 0), len(unwanted)):
            if self._is_open(node, unwanted[place]):
                self._graph.put(node.state, "kept out", place)
                self.decide(as_option(node, unwanted[place]), is_ban=True)
                return True
        return False

    def _is_open(self, node: Node, unwanted: int | Option) -> bool:
        if isinstance(unwanted, int):
            return unwanted not in node.label and unwanted not in node.banned
        return bool(self._graph.open_options([unwanted], CERTAIN)[0])

    def _choose(self, node: Node) -> bool:
        """Satisfy the node's first open disjunction, if it has one."""
        graph, settled = self._graph, node.state.get("settled", 0)
        for place in range(settled, len(node.pending)):
            reason, options = node.pending[place]
            left, reason = graph.open_options(options, reason)
            if left is None:
                continue
            if place > settled:
                graph.put(node.state, "settled", place)
            if len(left) > 1:
                self.decide(min(left, key=self._preference))
            else:
                graph.post(node, left, reason)
            return True
        if settled < len(node.pending):
            graph.put(node.state, "settled", len(node.pending))
        return False

    def _preference(self, option: Option) -> tuple[bool, int, int]:
        """Merging with a name comes last, then what has often failed, then what brings much with it."""
        theory, concept = self._theory, option.concept
        if concept is None:
            return False, 0, 0
        return theory.leads_to_a_name(concept), theory.failures[concept].bit_length() // 2, theory.cost(concept)

    def _merge_surplus(self, node: Node, most: float = math.inf) -> bool:
        """If the node has more neighbours than a limit of up to `most` allows, demand that two of them are one."""
        for role in self._theory.limits.keys() & node.edges.keys():
            for trigger, number, filler in self._theory.limits[role]:
                if number > most or trigger not in node.label or len(node.edges[role]) <= number:
                    continue
                counted = [other for other in node.neighbours(role) if filler in other.label][: number + 1]
                if len(counted) > number:
                    reasons = (node.edges[role][other] | other.why(filler) for other in counted)
                    options = [Option(one, other=other) for one, other in combinations(reversed(counted), 2)]
                    self._graph.post(node, options, node.label[trigger].union(*reasons))
                    return True
        return False

    def _find_neighbours(self, node: Node) -> None:
        """Meet the node's demands, each by a tree where nothing else has a say in it, and else by leaves."""
        graph, theory = self._graph, self._theory
        triggers = sorted(theory.demands.keys() & node.label.keys())
        unmet = [demand for trigger in triggers for demand in theory.demands[trigger] if not _is_met(node, demand)]
        # Along a functional role, every filler is carried to the one neighbour, so one demand stands for all.
        unmet = list({d.role if d.role in theory.functional and d.number == 1 else d: d for d in unmet}.values())
        crowded = self._crowded_roles(node, unmet)
        entangled = [demand for demand in unmet if not crowded.isdisjoint(theory.above(demand.role))]
        if entangled:
            for demand in entangled:
                self._add_leaves(node, demand)
            return
        leaves = [other for other in neighbours_of(node) if other.is_leaf] if "has leaves" in node.state else []
        if any(leaf.state.get("waits") for leaf in leaves):
            return  # each of them brings this node back to the agenda
        self.before_trees()
        for demand in unmet:
            self._grow_for_demand(node, demand)
        for leaf in leaves:
            if not graph.conflicts and leaf.is_leaf and not leaf.is_merged:
                self._grow_for_leaf(node, leaf)

    def _crowded_roles(self, node: Node, demands: Sequence[Demand]) -> set[int]:
        """The roles whose edges cannot be left to independent trees."""
        theory = self._theory
        wanted: Counter[int] = Counter()
        for demand in demands:
            for role in theory.limits.keys() & theory.above(demand.role):
                wanted[role] += demand.number
        crowded = {*theory.chained, *theory.joined} if node.kind == Kind.NAMED else set(theory.chained)
        for role, number in wanted.items():
            room = [limit.number for limit in theory.limits[role] if limit.trigger in node.label]
            if room and number + len(node.neighbours(role)) > min(room):
                crowded.add(role)
        return crowded

    def _add_leaves(self, node: Node, demand: Demand) -> None:
        graph, reason = self._graph, node.label[demand.trigger]
        if demand.number > _MOST_SIBLINGS:
            graph.conflicts.append(reason | GUESSED)
            return
        graph.put(node.state, demand, True)
        graph.put(node.state, "has leaves", True)
        group = object()
        for identity in range(demand.number):
            leaf = graph.new_node(Kind.LEAF, (node, *node.owners))
            leaf.groups[group] = identity, reason
            graph.link(node, demand.role, leaf, reason)
            graph.add(leaf, demand.filler, reason)

    def _grow_for_demand(self, node: Node, demand: Demand) -> None:
        """If there is no tree, learn a clause that says why. It holds for every element."""
        theory = self._theory
        conflicts = self._grow(Request(node.label, theory.above(demand.role), frozenset([demand.filler])))
        lessons = [each for each in conflicts if not each >= GUESSED and not assumptions(each, EDGE_LACKS)]
        for conflict in lessons:
            body, heads = (demand.trigger, *assumptions(conflict, PARENT_HAS)), assumptions(conflict, PARENT_LACKS)
            theory.add(Clause(body, tuple(heads)))
            reason = CERTAIN.union(*(node.label[concept] for concept in body))
            self._graph.post(node, [Option(node, head) for head in heads], reason)
        if conflicts and not lessons:
            self._add_leaves(node, demand)
        if conflicts:
            self._graph.touch(node)

    def _grow_for_leaf(self, node: Node, leaf: Node) -> None:
        graph, theory, roles = self._graph, self._theory, roles_between(node, leaf)
        if not theory.chained.isdisjoint(roles):
            self._promote(leaf, CERTAIN.union(*roles.values()))
            return
        limits = (limit for role in theory.limits.keys() & roles.keys() for limit in theory.limits[role])
        banned = frozenset(limit.filler for limit in limits if limit.trigger in node.label).difference(leaf.label)
        conflicts = self._grow(Request(node.label, frozenset(roles), frozenset(leaf.label), banned))
        lessons = [conflict for conflict in conflicts if not conflict >= GUESSED]
        for conflict in lessons or conflicts[:1]:
            reason = CERTAIN.union(
                next(iter(roles.values())),  # that there is a leaf at all
                *(node.label[concept] for concept in assumptions(conflict, PARENT_HAS)),
                *(leaf.label[concept] for concept in assumptions(conflict, CHILD_HAS)),
                *(roles[role] for role in assumptions(conflict, EDGE_HAS)),
            )
            options = [
                *(Option(node, concept) for concept in assumptions(conflict, PARENT_LACKS)),
                *(Option(leaf, concept) for concept in assumptions(conflict, CHILD_LACKS)),
                *(Option(node, role=role, other=leaf) for role in assumptions(conflict, EDGE_LACKS)),
            ]
            if lessons:
                graph.post(node, options, reason)
            else:
                self._promote(leaf, reason)
            graph.touch(node)

    def _promote(self, leaf: Node, reason: Reason) -> None:
        """Work out the leaf's neighbours in this graph. If it is too deep for that, try to close a cycle."""
        if len(leaf.owners) > self._deepest:
            cycles = [Option(leaf, other=owner) for owner in leaf.owners if self._deepest]
            self._graph.post(leaf, cycles, reason.union(GUESSED, *leaf.label.values()))
        else:
            self._graph.put(leaf.state, "promoted", True)
            self._graph.touch(leaf)
            self.on_promotion(leaf)


def as_option(node: Node, unwanted: int | Option) -> Option:
    return Option(node, unwanted) if isinstance(unwanted, int) else unwanted


def _is_met(node: Node, demand: Demand) -> bool:
    """Whether the demand has its leaves, or enough neighbours. The parent is not relied on, so a tree fits many."""
    if demand in node.state:
        return True
    if demand.role not in node.edges:
        return False
    fitting = (n for n in node.neighbours(demand.role) if n.kind != Kind.PARENT and demand.filler in n.label)
    return sum(1 for _ in fitting) >= demand.number
