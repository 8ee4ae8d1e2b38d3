"""The named elements as one graph, with the search for a model of it, and for one more element of some concepts."""

from collections.abc import Mapping, Sequence
from itertools import chain, islice

from ...bounds.materialisation import Materialisation
from ...control.deadlines import NEVER, Deadline
from ...model.terms import is_literal
from .graph import Graph, Kind, Node, Option, resolved, why_holds
from .joins import Joins
from .reasons import CERTAIN, GUESSED, PROBED, Reason
from .search import Search, Unwanted, as_option
from .theory import ANY, Theory
from .trees import Trees

_DEEPEST = 4  # unnamed elements in the graph itself, one below the other
_PATIENCE = 200
_MOST_REVIEWS = 8

Probed = tuple[Mapping[int, Reason], list[Reason]]
"""The concepts of a new individual, and the conflicts if no model with it was found."""


class World:
    """It starts from the shifted materialisation. Without `individuals`, it has only the literals that axioms name."""

    def __init__(self, theory: Theory, base: Materialisation, individuals: bool) -> None:
        self.theory, self.nodes = theory, dict[int, Node]()
        self.graph = Graph(theory, self._node_named)
        self._trees = Trees(theory)
        self._names: dict[int, Node] = {}
        self.is_model = False
        self._load(base, individuals)
        self._joins = Joins(self.graph, list(self.nodes.values()))
        self._joins.start()
        self.clashes = list(self.graph.conflicts)
        """The conflicts that the facts alone lead to."""
        self.graph.postpone_agenda()
        self._start = self.graph.mark()
        self._take_snapshot()

    def _node_named(self, name: int) -> Node | None:
        return self._names.get(name)

    def _node(self, number: int) -> Node:
        if number not in self.nodes:
            self.nodes[number] = Node(Kind.NAMED, number)
            self.graph.add(self.nodes[number], ANY, CERTAIN)
        return self.nodes[number]

    def _load(self, base: Materialisation, individuals: bool) -> None:
        theory, graph = self.theory, self.graph
        for name in sorted(theory.names):
            predicate = theory.predicates[name]
            if predicate and (individuals or is_literal(predicate.name)):
                self._names[name] = self._node(int(base.facts(predicate)[0, 0]))
        for predicate in base.filled():
            if predicate in theory.concepts:
                for number in base.facts(predicate)[:, 0].tolist():
                    if individuals or number in self.nodes:
                        graph.add(self._node(number), theory.concepts[predicate], CERTAIN)
            elif predicate in theory.roles and individuals:
                role = theory.roles[predicate]
                for start, end in base.facts(predicate).tolist():
                    graph.add_edge(self._node(start), role, self._node(end), CERTAIN)
        for number, group, identity in base.distinct().tolist():
            if number in self.nodes:
                self.nodes[number].groups[group] = identity, CERTAIN

    def build(self, deadline: Deadline, unwanted: Unwanted | None = None) -> list[Reason]:
        """Make the graph a model, from the start. Returns no conflict if that succeeds. Raises `LimitError`."""
        self._reset()
        if self.clashes:
            return self.clashes
        conflicts = [GUESSED]
        try:
            conflicts = self._complete(self._search(deadline, unwanted or {}))
        finally:
            if conflicts:
                self._reset()
        self.is_model = not conflicts
        return conflicts

    def _complete(self, search: Search) -> list[Reason]:
        """Search until the trees were built on the named elements as those end up."""
        for _ in range(_MOST_REVIEWS):
            conflicts = search.run()
            if conflicts:
                return conflicts
            is_settled = self._trees_still_fit()
            self._take_snapshot()
            if is_settled:
                return []
            for node in self._all_nodes([*self.nodes.values(), *search.unwanted]):
                self.graph.touch(node)
        return [GUESSED]

    def _reset(self) -> None:
        self.graph.undo(self._start)
        self.is_model = False
        self._take_snapshot()

    def learn(self, facts: Sequence[tuple[Node, int]]) -> None:
        """Let every later search start with these concepts, which are proved."""
        self.graph.undo(self._start)
        self._joins.deadline = NEVER
        for node, concept in facts:
            self.graph.add(node, concept, CERTAIN)
        self.graph.propagate()
        self.clashes += self.graph.conflicts
        self.graph.postpone_agenda()
        self._start = self.graph.mark()
        self._reset()

    def probe(self, concepts: Sequence[int], unwanted: Sequence[int], deadline: Deadline) -> Probed:
        """Add an individual with these concepts to the graph as it is, and take it away again.

        It is kept out of the unwanted concepts as far as possible, and out of the first for certain if it can be.
        """
        graph, before = self.graph, self.graph.mark()
        graph.agenda = None  # if the named elements are no model yet, that is not this search's task
        try:
            node = self._new_individual(concepts, CERTAIN)
            conflicts = self._search(deadline, {node: unwanted}).run()
            # The tables of built-ins only have the rows that can matter without the new individual.
            may_use_names = self.is_model and not (self.theory.program.calculations and self.theory.depends_on_data)
            if not conflicts and not (self._trees_still_fit() and (may_use_names or not self._is_tied_to_names(node))):
                conflicts = [GUESSED]
            return dict(label_of(node)), conflicts
        finally:
            graph.undo(before)

    def probe_afresh(self, concepts: Sequence[int], unwanted: Sequence[int], deadline: Deadline) -> Probed:
        """As `probe`, but the choices for the named elements are made anew. That is slower, and settles more."""
        self._reset()
        try:
            node = self._new_individual(concepts, PROBED)
            conflicts = self._complete(self._search(deadline, {node: unwanted}))
            label = {concept: why - PROBED for concept, why in label_of(node).items()}
            return label, [conflict - PROBED for conflict in conflicts]
        finally:
            self._reset()

    def elements(self) -> list[Node]:
        """The nodes of the graph, named or not, that are not merged into another."""
        return [node for node in self._all_nodes(list(self.nodes.values())) if not node.is_merged]

    def seen_by_trees(self) -> list[tuple[Node, set[int]]]:
        """The named elements that a tree may have an edge to, each with the roles that lead from it into the tree."""
        return [(resolved(self._names[name], CERTAIN)[0], roles) for name, roles in self._trees.used.items()]

    def _new_individual(self, concepts: Sequence[int], reason: Reason) -> Node:
        node = self.graph.new_node(Kind.INNER)
        for concept in (self.theory.top, *concepts):
            self.graph.add(node, concept, reason)
        return node

    def _search(self, deadline: Deadline, unwanted: Unwanted) -> Search:
        self._trees.deadline = self._joins.deadline = deadline
        search = Search(self.graph, self._trees.grow, deadline, _DEEPEST, _PATIENCE + len(self.nodes))
        search.unwanted, search.on_promotion = unwanted, self._joins.on_promotion
        self.graph.propagate()
        if self.graph.conflicts:
            return search
        firsts = [as_option(node, listed[0]) for node, listed in islice(unwanted.items(), 1) if listed]
        # A merge is chosen at a neighbour, which may come before the node itself.
        merges = [link for link in chain(*unwanted.values()) if isinstance(link, Option) and link.role is None]
        for option in dict.fromkeys([*firsts, *merges]):
            if why_holds(option) is None:
                search.decide(option, is_ban=True)
        return search

    def _all_nodes(self, starts: Sequence[Node]) -> list[Node]:
        """The nodes that are connected to these."""
        found = dict.fromkeys(starts)
        waiting = list(found)
        for node in waiting:  # it grows meanwhile
            for other in (other for ends in node.edges.values() for other in ends if other not in found):
                found[other] = None
                waiting.append(other)
        return waiting

    def _is_tied_to_names(self, node: Node) -> bool:
        """Whether the node's model needs one of the named elements, or could."""
        reached = self._all_nodes([node, resolved(node, CERTAIN)[0]])
        return bool(self._trees.used) or any(other.kind == Kind.NAMED for other in reached)

    def _take_snapshot(self) -> None:
        """Show the trees the named elements as they are now. What is not certain about one is a guess to them."""
        snapshot = {}
        for name, original in self._names.items():
            node = resolved(original, CERTAIN)[0]
            snapshot[name] = copy = Node(Kind.COPY, node.number)
            copy.label = {concept: GUESSED if why else CERTAIN for concept, why in label_of(original).items()}
            copy.groups = {group: known for group, known in original.groups.items() if not known[1]}
        if any(snapshot[name].label != seen.label for name, seen in self._trees.named.items()) or not self._trees.named:
            self._trees.see_named(snapshot)

    def _trees_still_fit(self) -> bool:
        """Whether each named element that a tree has an edge to still is to that tree what it was."""
        theory = self.theory
        for name, roles in self._trees.used.items():
            seen, label = self._trees.named[name].label.keys(), resolved(self._names[name], CERTAIN)[0].label.keys()
            if seen == label:
                continue
            gained = label - seen
            triggers = {limit.trigger for role in roles for limit in theory.limits.get(role, ())} | theory.counted
            matters = not gained.isdisjoint(theory.carried(frozenset(roles))) or not gained.isdisjoint(triggers)
            if matters or not seen <= label or not gained.isdisjoint(theory.names):
                return False
        return True


def label_of(node: Node) -> Mapping[int, Reason]:
    """The node's concepts, with those of a node that it has been merged into."""
    if not node.is_merged:
        return node.label
    target, reason = resolved(node, CERTAIN)
    return {concept: why | reason for concept, why in target.label.items()} | node.label
