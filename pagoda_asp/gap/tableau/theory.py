"""A program's statements in the few shapes that the tableau works with, over numbered concepts and roles.

The inverse of the role r is r ^ 1.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ...model.graphs import adjacency, reachable
from ...model.program import Program
from ...model.rules import BOTTOM, EQUAL, TOP, Argument, AtLeast, AtMost, Atom, Predicate, Role, Rule, role_from
from ...model.terms import is_literal
from ...model.values import is_unknown_literal
from ...translation.role_paths import chain_of
from ...translation.shift import counting_clashes
from .reasons import CERTAIN, GUESSED, Reason

ANY = 0
"""The concept of every element, data values included."""

Roles = frozenset[int]


class Clause(NamedTuple):
    """An element in all concepts of the body is in one of the heads."""

    body: tuple[int, ...]
    heads: tuple[int, ...]
    reason: Reason = CERTAIN


class Demand(NamedTuple):
    """An element in the trigger has so many different neighbours in the filler."""

    trigger: int
    number: int
    role: int
    filler: int


class Limit(NamedTuple):
    """An element in the trigger has at most so many neighbours in the filler, along the role it is listed under."""

    trigger: int
    number: int
    filler: int


class Theory:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.concepts: dict[Predicate, int] = {}
        self.predicates: list[Predicate | None] = [None]
        """The predicate of each concept. Those that are made up here have none."""
        self.roles: dict[Predicate, int] = {}
        self.implied: dict[int, list[int]] = defaultdict(list)
        """The clauses with one concept on each side."""
        self.clauses: dict[int, list[Clause]] = defaultdict(list)
        """The other clauses with one concept in the body."""
        self.partners: dict[int, dict[int, list[Clause]]] = defaultdict(lambda: defaultdict(list))
        """The clauses with longer bodies, under each concept of the body and one other."""
        self.along: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        """By role and concept: what every neighbour of an element in the concept is in."""
        self.onward: dict[int, dict[int, list[int]]] = defaultdict(dict)
        """The same, by concept and role."""
        self.demands: dict[int, list[Demand]] = defaultdict(list)
        self.limits: dict[int, list[Limit]] = defaultdict(list)
        self.links: dict[int, list[tuple[int, int | None]]] = defaultdict(list)
        """By trigger: a role, and the name that it leads to, or None for the element itself."""
        self.loops: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        """By role: disjunctions that hold for an element that is its own neighbour."""
        self.nominals: dict[int, int] = {}
        """For each concept that has just one member, the name of that member."""
        self.disjoint: dict[int, set[int]] = defaultdict(set)
        self.joins: dict[Predicate, list[tuple[Rule, Atom]]] = defaultdict(list)
        """Keys, SWRL rules and chains, under each atom of their bodies."""
        self.failures: Counter[int] = Counter()
        """How often choosing each concept has led to a conflict."""
        self._known: set[tuple[frozenset[int], frozenset[int]]] = set()
        self._names: dict[tuple[str, frozenset[int]], int] = {}
        self._super_roles: dict[int, list[int]] = defaultdict(list)
        self._above: dict[int, Roles] = {}
        self._carried: dict[Roles, dict[int, list[int]]] = {}
        self._enumerated: dict[int, bool] = {}
        self._costs: dict[int, int] = {}
        self.top = self.concept(TOP)
        for predicate in program.facts:
            if predicate.kind == "class":  # an element that is merged with an individual gets all its classes
                self.concept(predicate)
        for statement in (*program.statements, *counting_clashes(program)):
            if isinstance(statement, AtLeast):
                self._add_demand(statement)
            elif isinstance(statement, AtMost):
                self._add_limit(statement)
            else:
                self._add_rule(statement)
        for predicate in program.caveats:
            self.add(Clause((self.concept(predicate),), (), GUESSED))
        self.functional = {role for role, limits in self.limits.items() if Limit(ANY, 1, ANY) in limits}
        for demand in [demand for demands in self.demands.values() for demand in demands]:
            for role in sorted(self.functional & self.above(demand.role)):  # any neighbour is the one that is demanded
                self.carry(demand.trigger, role, demand.filler)
        self.counted = {limit.filler for limits in self.limits.values() for limit in limits}
        self.names = {name for links in self.links.values() for _, name in links if name} | {*self.nominals.values()}
        chains = [rule for rule in program.rules if rule.is_chain]
        self.chained = self._roles_of(rule for rule in chains if rule in program.chains_outside_dl)
        """The roles of the chains that restrictions do not follow. Their edges cannot be left to the trees."""
        joined = [role for rule in chains if rule not in program.chains_outside_dl for role in chain_of(rule)[0]]
        self.joined = self._roles_of(chains) if self.may_detour(joined) else frozenset()
        """The roles along which an unnamed element could link two names, for a key or a rule to see."""

    def concept(self, predicate: Predicate | None) -> int:
        if predicate is None:
            return ANY
        if predicate not in self.concepts:
            self.concepts[predicate] = len(self.predicates)
            self.predicates.append(predicate)
        return self.concepts[predicate]

    def role(self, role: Role) -> int:
        return self.roles.setdefault(role.predicate, 2 * len(self.roles)) + role.inverse

    def above(self, role: int) -> Roles:
        """The role and all that it implies."""
        if role not in self._above:
            self._above[role] = frozenset(reachable([role], self._super_roles))
        return self._above[role]

    def carried(self, roles: Roles) -> dict[int, list[int]]:
        """For each concept, what an edge with these roles carries from a member of it to the other end."""
        if roles not in self._carried:
            merged: dict[int, list[int]] = {}
            for role in roles & self.along.keys():
                for concept, carried in self.along[role].items():
                    merged[concept] = [*merged.get(concept, ()), *carried]
            self._carried[roles] = merged
        return self._carried[roles]

    def add(self, clause: Clause) -> None:
        body, heads = frozenset(clause.body) - {ANY} or frozenset([ANY]), frozenset(clause.heads)
        if (body, heads) in self._known or not body.isdisjoint(heads):
            return
        self._known.add((body, heads))
        first, *rest = ordered = sorted(body)
        clause = Clause(tuple(ordered), tuple(dict.fromkeys(clause.heads)), clause.reason)
        if rest:
            for concept, other in zip(ordered, [*rest, first], strict=True):
                self.partners[concept][other].append(clause)
        elif len(heads) == 1 and not clause.reason:
            self.implied[first].append(clause.heads[0])
        else:
            self.clauses[first].append(clause)

    def cost(self, concept: int) -> int:
        """A guess at how much choosing the concept brings with it."""
        if concept not in self._costs:
            cost = 0
            for implied in reachable([concept], self.implied):
                predicate = self.predicates[implied]
                cost += 20 * (implied in self.nominals or implied in self.links) + 10 * (implied in self.demands)
                cost += 3 if predicate and predicate.is_users else 1
            self._costs[concept] = cost
        return self._costs[concept]

    def leads_to_a_name(self, concept: int) -> bool:
        """Whether each member of the concept is plainly one of some named elements."""
        if concept not in self._enumerated:
            self._enumerated[concept] = concept in self.nominals  # this also ends a cycle
            cases: list[tuple[int, ...]] = [(c,) for c in self.implied.get(concept, ()) if c in self.nominals]
            cases += (clause.heads for clause in self.clauses.get(concept, ()) if clause.heads)
            self._enumerated[concept] |= any(all(map(self.leads_to_a_name, heads)) for heads in cases)
        return self._enumerated[concept]

    def may_detour(self, roles: Iterable[Role]) -> bool:
        """Whether a walk along these roles could leave a named element for an unnamed one, and reach a named one."""
        walked = {self.role(role) for role in roles}
        has_nominals = any(map(self._is_individual, self.nominals.values()))
        down: set[int] = set()
        for edge in {self.above(demand.role) for demands in self.demands.values() for demand in demands}:
            down |= edge
            if has_nominals or not edge.isdisjoint(self.limits):  # a merge can lead it to a name, or back up
                down.update(role ^ 1 for role in edge)
        to_names = {role for links in self.links.values() for link, name in links if name for role in self.above(link)}
        leaves = any(role in down or role ^ 1 in to_names for role in walked)
        returns = any(role ^ 1 in down or role in to_names for role in walked)
        return bool(self.demands) and leaves and returns

    @cached_property
    def inert(self) -> set[int]:
        """The concepts that a named element can gain without any effect on other elements, or on any answer."""
        active = {*self.partners, *self.onward, *self.demands, *self.links, *self.counted}
        active |= {limit.trigger for limits in self.limits.values() for limit in limits}
        inert = {
            concept
            for concept, predicate in enumerate(self.predicates)
            if concept not in active and (not predicate or (predicate.kind == "helper" and predicate not in self.joins))
        }
        # The filler of a data value only meets ranges, and a literal's ranges never change.
        values = (e.filler for e in self.program.existentials if e.role.predicate.kind == "data")
        return inert.union(map(self.concept, values))

    @cached_property
    def depends_on_data(self) -> bool:
        """Whether an axiom about classes mentions an individual, or something whose meaning the data can narrow."""
        literals = (predicate.name for name in self.names if (predicate := self.predicates[name]))
        is_datatype = (p.kind == "range" and p.name.startswith("<") for p in self.concepts)
        return any(map(self._is_individual, self.names)) or any(map(is_unknown_literal, literals)) or any(is_datatype)

    def _is_individual(self, name: int) -> bool:
        predicate = self.predicates[name]
        return bool(predicate and not is_literal(predicate.name))

    def _roles_of(self, rules: Iterable[Rule]) -> Roles:
        forwards = {self.role(Role(atom.predicate)) for rule in rules for atom in rule.body}
        return frozenset(forwards | {role ^ 1 for role in forwards})

    def fresh(self) -> int:
        self.predicates.append(None)
        return len(self.predicates) - 1

    def _all_of(self, concepts: Sequence[int]) -> int:
        """A concept that has every element that is in all of these."""
        if len(concepts) <= 1:
            return concepts[0] if concepts else ANY
        key = ("all", frozenset(concepts))
        if key not in self._names:
            self._names[key] = self.fresh()
            self.add(Clause(tuple(concepts), (self._names[key],)))
        return self._names[key]

    def _implying(self, body: Sequence[int], heads: Sequence[int]) -> int:
        """A concept whose members satisfy the clause."""
        if not body and len(heads) == 1:
            return heads[0]
        name = self.fresh()
        self.add(Clause((name, *body), tuple(heads)))
        return name

    def carry(self, concept: int, role: int, carried: int) -> None:
        self.along[role][concept].append(carried)
        self.onward[concept][role] = self.along[role][concept]

    def _having(self, role: int) -> int:
        """A concept that has every element with a neighbour along the role."""
        key = ("having", frozenset([role]))
        if key not in self._names:
            self._names[key] = self.fresh()
            self.carry(ANY, role ^ 1, self._names[key])
        return self._names[key]

    def _add_demand(self, existential: AtLeast) -> None:
        trigger, filler = self.concept(existential.trigger), self.concept(existential.filler)
        self.demands[trigger].append(Demand(trigger, existential.number, self.role(existential.role), filler))

    def _add_limit(self, limit: AtMost) -> None:
        trigger, role = self.concept(limit.trigger), self.role(limit.role)
        if limit.otherwise:
            limited = self.fresh()
            self.add(Clause((trigger, self._having(role)), (limited, self.concept(limit.otherwise))))
            trigger = limited
        self.limits[role].append(Limit(trigger, limit.number, self.concept(limit.filler)))

    def _add_rule(self, rule: Rule) -> None:
        edges = [atom for atom in rule.body if atom.predicate.arity == 2]
        head = rule.head[0]
        if rule.is_dl_safe or rule.is_chain:
            self._add_join(rule)
        elif rule.is_role_inclusion:
            (sub,), sup = chain_of(rule)
            self._super_roles[self.role(sub)].append(self.role(sup))
            self._super_roles[self.role(sub) ^ 1].append(self.role(sup) ^ 1)
        elif head.predicate.arity == 2:
            self._add_link(rule)
        elif not edges:
            self.add(Clause(self._at(rule.body, "x"), self._at(rule.head, "x")))
        elif len(edges) == 2:
            one, other = (self.role(role_from(edge, "x")) for edge in edges)
            for first, second in ((one, other), (other, one)):
                self.disjoint[first].add(second)
                self.disjoint[first ^ 1].add(second ^ 1)
        elif edges[0].arguments == ("x", "x"):
            self.loops[self.role(Role(edges[0].predicate))].append(self._at(rule.head, "x"))
        else:
            self._add_edge_rule(rule, edges[0])

    def _at(self, atoms: Iterable[Atom], variable: Argument) -> tuple[int, ...]:
        about = (atom.predicate for atom in atoms if atom.arguments == (variable,))
        return tuple(self.concept(predicate) for predicate in about if predicate != BOTTOM)

    def _add_join(self, rule: Rule) -> None:
        for atom in (*rule.body, *rule.head):
            if atom.predicate.arity == 1:
                self.concept(atom.predicate)
            elif atom.predicate != EQUAL:
                self.role(Role(atom.predicate))
        for atom in rule.body:
            self.joins[atom.predicate].append((rule, atom))

    def _add_link(self, rule: Rule) -> None:
        """A rule that makes an element equal to a name, or gives it an edge to a name or to itself."""
        (head,), trigger = rule.head, self._all_of(self._at(rule.body, "x"))
        names = self._at(rule.body, "y")
        if head.predicate == EQUAL:
            self.nominals[trigger] = names[0]
        else:
            self.links[trigger].append((self.role(role_from(head, "x")), names[0] if names else None))

    def _add_edge_rule(self, rule: Rule, edge: Atom) -> None:
        """Turn the rule into clauses and one concept that is carried along the edge. A value is never told anything."""
        here, there = edge.arguments
        if not self._at(rule.head, there):
            here, there = there, here
        role = self.role(role_from(edge, here))
        body, heads = self._at(rule.body, here), self._at(rule.head, here)
        if heads:
            source = self.fresh()
            self.add(Clause((*body, self._having(role)), (source, *heads)))
        else:
            source = self._all_of(body)
        self.carry(source, role, self._implying(self._at(rule.body, there), self._at(rule.head, there)))


def told_subsumees(theory: Theory) -> dict[int, list[int]]:
    """For each concept, those that imply it by a clause of their own."""
    return adjacency((head, concept) for concept, heads in theory.implied.items() for head in heads)
