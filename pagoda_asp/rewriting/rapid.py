"""A query's datalog rewriting over the ELHI part of a program."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..model.queries import ConjunctiveQuery
from ..model.rules import Argument, Atom, Predicate, Role, Rule, implies, role_from, variables_of
from ..translation.role_paths import rules_deriving
from .clauses import Elhi, RoleClause
from .saturation import Saturation
from .subsumption import Disjunct, Union


@dataclass(frozen=True)
class Rewriting:
    """Over the rules, a tuple is an answer exactly if it matches one disjunct of every part."""

    rules: tuple[Rule, ...]
    parts: tuple[tuple[ConjunctiveQuery, tuple[Disjunct, ...]], ...]


def rewrite(query: ConjunctiveQuery, part: Elhi, carried: Iterable[Rule] = ()) -> Rewriting:
    """`carried` are further datalog rules. They only ever apply to named individuals."""
    rewriter, carried = _Rewriter(part), list(carried)
    parts = tuple((piece, rewriter.disjuncts(piece)) for piece in query.parts())
    goals = [atom.predicate for _, disjuncts in parts for disjunct in disjuncts for atom in disjunct.atoms]
    goals += [rule.head[0].predicate for rule in carried if rule.head[0].predicate.kind == "fixed"]
    while True:  # shrinking brings in triggers, and those may bring in more of the carried rules
        rules = rules_deriving(goals, [*rewriter.rules(), *carried])
        if not rewriter.require(atom.predicate for rule in rules for atom in rule.body) | rewriter.require(goals):
            return Rewriting(tuple(rules), parts)


class _Rewriter:
    def __init__(self, part: Elhi) -> None:
        self._saturation = Saturation(part)
        self._given = list(part.rules)
        self._required: set[Predicate] = set()
        self._names: dict[object, Predicate] = {}

    def require(self, predicates: Iterable[Predicate]) -> bool:
        """True if any of them is new."""
        new = set(predicates) - self._required
        self._required |= new
        self._saturation.require(sorted(new))
        return bool(new)

    def rules(self) -> list[Rule]:
        derived = [
            implies((predicate("x") for predicate in sorted(body)), head("x"))
            for head, bodies in self._saturation.class_clauses.items()
            for body in sorted(bodies.members, key=sorted)
        ]
        stated = {(frozenset(rule.body), rule.head): rule for rule in self._given}
        with_edges = [rule for rule in self._given if any(atom.predicate.arity == 2 for atom in rule.body)]
        return [*with_edges, *(stated.get((frozenset(rule.body), rule.head), rule) for rule in derived)]

    def disjuncts(self, query: ConjunctiveQuery) -> tuple[Disjunct, ...]:
        union, seen = Union(), set()
        waiting = [Disjunct(query.answer, query.atoms)]
        while waiting:
            if (disjunct := self._without_leaves(waiting.pop())) not in seen:
                seen.add(disjunct)
                union.add(disjunct)
                waiting += filter(None, (self._shrunk(disjunct, variable) for variable in disjunct.existential))
        return tuple(union.members)

    def _without_leaves(self, query: Disjunct) -> Disjunct:
        """Turn each existential leaf into an RA-clause. So a tree costs one clause a node, not one query a subtree."""
        for variable in query.existential:
            classes, edges, rest = _around(query, variable)
            if len(edges) == 1 and (parent := _other_end(edges[0], variable)) != variable:
                role = role_from(edges[0], parent)
                name = self._name("has", classes, frozenset([role]))
                self._given.append(implies([role("x", "y"), *(p("y") for p in sorted(classes))], name("x")))
                return self._without_leaves(Disjunct(query.head, (*rest, name(parent))))
            if not edges and not (len(classes) == 1 and min(classes).name.startswith("somewhere")):
                name = self._fresh("somewhere", classes)  # it holds at x, or at any depth below
                self._saturation.require(
                    [name], [(name, classes), RoleClause(name, frozenset(), frozenset(), frozenset([name]))]
                )
                return Disjunct(query.head, (*rest, name(variable)))
        return Disjunct(query.head, tuple(sorted(set(query.atoms), key=repr)))

    def _shrunk(self, query: Disjunct, variable: str) -> Disjunct | None:
        """Shrinking: the variable is an unnamed child, so all its neighbours are its one parent."""
        classes, edges, rest = _around(query, variable)
        neighbours = list(dict.fromkeys(_other_end(edge, variable) for edge in edges))
        constants = [neighbour for neighbour in neighbours if isinstance(neighbour, int)]
        if not edges or variable in neighbours or len(constants) > 1:
            return None
        name = self._name("has unnamed", classes, frozenset(role_from(edge, variable).inverted() for edge in edges))
        if not self._saturation.class_clauses[name].members:
            return None
        parent = max(neighbours, key=lambda neighbour: (neighbour in constants, neighbour in query.head))
        same = {neighbour: parent for neighbour in neighbours if isinstance(neighbour, str)}
        head = tuple(same.get(term, term) if isinstance(term, str) else term for term in query.head)
        return Disjunct(head, (*dict.fromkeys(atom.substitute(same) for atom in rest), name(parent)))

    def _name(self, hint: str, classes: frozenset[Predicate], roles: frozenset[Role]) -> Predicate:
        name = self._fresh(hint, (classes, roles))
        self._saturation.require([name], [RoleClause(name, frozenset(), roles, classes)])
        return name

    def _fresh(self, hint: str, meaning: object) -> Predicate:
        return self._names.setdefault((hint, meaning), Predicate(f"{hint} {len(self._names) + 1}", 1, "query"))


def _around(query: Disjunct, variable: str) -> tuple[frozenset[Predicate], list[Atom], list[Atom]]:
    """The variable's classes, its edges, and all other atoms."""
    classes = frozenset(atom.predicate for atom in query.atoms if atom.arguments == (variable,))
    edges = [atom for atom in query.atoms if variable in variables_of([atom]) and atom.predicate.arity == 2]
    return classes, list(dict.fromkeys(edges)), [atom for atom in query.atoms if variable not in atom.arguments]


def _other_end(edge: Atom, variable: str) -> Argument:
    return edge.arguments[edge.arguments[0] == variable]
