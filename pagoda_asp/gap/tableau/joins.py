"""Keys, SWRL rules and property chains, matched against the nodes of a graph as their facts come in."""

from collections.abc import Iterator, Sequence

from ...control.deadlines import NEVER
from ...model.rules import BOTTOM, EQUAL, Argument, Atom, Rule
from .graph import Graph, Node, Option
from .reasons import CERTAIN, Reason

Binding = dict[Argument, Node]


class Joins:
    def __init__(self, graph: Graph, named: Sequence[Node]) -> None:
        self._graph, self._theory, self._named = graph, graph.theory, named
        self.deadline = NEVER
        """One fact can set off many matches, so a search's own checks would come too late."""
        self._predicates = {role: predicate for predicate, role in graph.theory.roles.items()}

    def start(self) -> None:
        """Draw the consequences of the loaded facts, which are closed under the rules with one head already."""
        loaded = {node: set(node.label) for node in self._named} if self._theory.joins else {}
        self._graph.propagate()
        if not self._theory.joins:
            return
        self._graph.on_fact = self.on_fact
        for node, before in loaded.items():
            for concept in node.label.keys() - before:
                self.on_fact(node, concept, None)
        for rule in dict.fromkeys(rule for listed in self._theory.joins.values() for rule, _ in listed):
            if not rule.is_datalog:
                self._fire(rule, {})
        self._graph.propagate()

    def on_fact(self, node: Node, what: int, other: Node | None) -> None:
        predicate = self._theory.predicates[what] if other is None else self._predicates.get(what)
        if predicate is None or node.is_merged:
            return
        for rule, atom in self._theory.joins.get(predicate, ()):
            binding = {atom.arguments[0]: node}
            if other is None or binding.setdefault(atom.arguments[1], other) is other:
                self._fire(rule, binding)

    def on_promotion(self, node: Node) -> None:
        """A chain may use the node's edges from now on."""
        for role, ends in list(node.edges.items()):
            for other in list(ends):
                self.on_fact(node, role, other)
                self.on_fact(other, role ^ 1, node)

    def _fire(self, rule: Rule, start: Binding) -> None:
        self.deadline.check()
        heads = [atom for atom in rule.head if atom.predicate != BOTTOM]
        for binding, reason in list(self._matches(rule.body, start, CERTAIN)):
            self._graph.post(next(iter(binding.values())), [self._option(atom, binding) for atom in heads], reason)

    def _matches(self, atoms: Sequence[Atom], binding: Binding, reason: Reason) -> Iterator[tuple[Binding, Reason]]:
        if any(node.is_leaf or node.is_merged for node in binding.values()):
            return
        if not atoms:
            yield binding, reason
            return
        atom = min(atoms, key=lambda a: (binding.keys().isdisjoint(a.arguments), len({*a.arguments} - binding.keys())))
        rest, first, last = [other for other in atoms if other != atom], atom.arguments[0], atom.arguments[-1]
        if first not in binding and last not in binding:
            for node in self._named:
                yield from self._matches(atoms, binding | {first: node}, reason)
        elif atom.predicate.arity == 1:
            why = binding[first].label.get(self._theory.concepts[atom.predicate])
            if why is not None:
                yield from self._matches(rest, binding, reason | why)
        else:
            here, there = (first, last) if first in binding else (last, first)
            ends = binding[here].edges.get(self._theory.roles[atom.predicate] + (here != first), {})
            for end in [binding[there]] if there in binding else ends:
                if end in ends:
                    yield from self._matches(rest, binding | {there: end}, reason | ends[end])

    def _option(self, atom: Atom, binding: Binding) -> Option:
        first, last = binding[atom.arguments[0]], binding[atom.arguments[-1]]
        if atom.predicate.arity == 1:
            return Option(first, self._theory.concepts[atom.predicate])
        return Option(first, role=None if atom.predicate == EQUAL else self._theory.roles[atom.predicate], other=last)
