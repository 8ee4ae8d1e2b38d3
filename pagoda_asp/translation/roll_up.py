"""Rolling up: rules and queries back into OWL axioms."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ..model import axioms as ax
from ..model import paths
from ..model.expressions import (
    NOTHING,
    THING,
    And,
    Class,
    Expression,
    HasSelf,
    Max,
    Min,
    Not,
    OneOf,
    Only,
    Or,
    Property,
)
from ..model.paths import Path
from ..model.queries import ConjunctiveQuery
from ..model.rules import BOTTOM, EQUAL, Argument, AtLeast, AtMost, Atom, Predicate, Role, Rule, Statement, role_from
from ..model.terms import Term
from .role_paths import chain_of


def all_of(parts: Iterable[Expression]) -> Expression:
    operands = tuple(part for part in parts if part != THING)
    return THING if not operands else operands[0] if len(operands) == 1 else And(operands)


def any_of(parts: Iterable[Expression]) -> Expression:
    operands = tuple(part for part in parts if part != NOTHING)
    return NOTHING if not operands else operands[0] if len(operands) == 1 else Or(operands)


def can_roll_up(query: ConjunctiveQuery, is_simple: Callable[[Predicate], bool]) -> bool:
    """Whether the existential variables of one part of a query form a tree."""
    inner = set(query.existential)
    edges = [atom for atom in query.atoms if atom.predicate.arity == 2 and inner.issuperset(atom.arguments)]
    loops = [atom for atom in edges if atom.arguments[0] == atom.arguments[1]]
    return all(is_simple(atom.predicate) for atom in loops) and len(edges) - len(loops) < max(len(inner), 1)


class RollUp:
    """`iri` names each predicate, and `individual` gives the term that a name predicate holds for."""

    def __init__(
        self,
        iri: Callable[[Predicate], Term],
        individual: Callable[[Predicate], Term],
        role_paths: Mapping[Predicate, Path] | None = None,
    ) -> None:
        self._iri, self._individual, self._paths = iri, individual, role_paths or {}
        self._fresh = 0

    def class_(self, predicate: Predicate | None) -> Expression:
        return THING if predicate is None else NOTHING if predicate == BOTTOM else Class(self._iri(predicate))

    def property(self, role: Role) -> Property:
        return Property(self._iri(role.predicate), role.inverse)

    def statement(self, statement: Statement) -> ax.Axiom:
        """The axiom for any statement but a DL-safe rule."""
        if isinstance(statement, AtLeast):
            restriction = Min(statement.number, self.property(statement.role), self.class_(statement.filler))
            return ax.SubClassOf(self.class_(statement.trigger), restriction)
        if isinstance(statement, AtMost):
            limit = Max(statement.number, self.property(statement.role), self.class_(statement.filler))
            return ax.SubClassOf(
                self.class_(statement.trigger), any_of([limit, self.class_(statement.otherwise or BOTTOM)])
            )
        if statement.is_role_inclusion or statement.is_chain:
            steps, implied = chain_of(statement)
            return ax.SubPropertyOf(tuple(map(self.property, steps)), self.property(implied))
        return self._class_rule(statement)

    def _class_rule(self, rule: Rule) -> ax.Axiom:
        def at(atoms: Sequence[Atom], variable: str) -> list[Expression]:
            found = [self.class_(atom.predicate) for atom in atoms if atom.arguments == (variable,)]
            return found + [HasSelf(self.property(Role(a.predicate))) for a in atoms if a.arguments == (variable,) * 2]

        assert {"x", "y"}.issuperset(argument for atom in (*rule.body, *rule.head) for argument in atom.arguments)
        links = [atom for atom in (*rule.body, *rule.head) if set(atom.arguments) == {"x", "y"}]
        left, right = all_of(at(rule.body, "x")), any_of(at(rule.head, "x"))
        if not links:
            return ax.SubClassOf(left, right)
        if links[0] in rule.head:  # the rule has a constant
            value = OneOf((self._individual(next(a.predicate for a in rule.body if a.arguments == ("y",))),))
            is_equality = links[0].predicate == EQUAL
            return ax.SubClassOf(left, value if is_equality else Min(1, self.property(role_from(links[0], "x")), value))
        properties = tuple(self.property(role_from(link, "x")) for link in links)
        if len(properties) > 1:
            return ax.DisjointProperties(properties)
        filler, implied = all_of(at(rule.body, "y")), any_of(at(rule.head, "y"))
        if implied == NOTHING:
            return ax.SubClassOf(all_of([left, Min(1, properties[0], filler)]), right)
        if right == NOTHING:
            return ax.SubClassOf(all_of([filler, Min(1, properties[0].inverted(), left)]), implied)
        return ax.SubClassOf(
            left, Or((right, Only(properties[0], implied if filler == THING else Or((Not(filler), implied)))))
        )

    def negation(self, query: ConjunctiveQuery, terms: Sequence[Term]) -> list[ax.Axiom]:
        """Axioms that hold exactly if the terms are no answer to one part of a query, which `can_roll_up`.

        A term at the border is marked with a fresh class. For refutation that is as good as a nominal, and cheaper.
        """
        axioms: list[ax.Axiom] = []
        named: dict[Argument, Term] = dict(zip(query.answer, terms, strict=True))
        about: dict[Argument, list[Atom]] = defaultdict(list)
        for atom in query.atoms:
            for variable in dict.fromkeys(atom.arguments):
                about[variable].append(atom)

        def fails(atom: Atom, here: Argument) -> Expression:
            if atom.predicate.arity == 1:
                return Not(self.class_(atom.predicate))
            there = atom.arguments[atom.arguments[0] == here]
            if there in named:
                axioms.append(ax.ClassAssertion(named[there], marker := self._fresh_class()))
                beyond: Expression = Not(marker)
            elif there == here:
                return Not(HasSelf(self.property(Role(atom.predicate))))
            else:
                beyond = any_of(fails(other, there) for other in about[there] if other != atom)
            return beyond if atom.predicate == EQUAL else self._only(role_from(atom, here), beyond, axioms)

        if named:
            root = query.answer[0]
            axioms.append(ax.ClassAssertion(named[root], fails(about[root][0], root)))
        else:
            root = query.existential[0]
            axioms.append(ax.SubClassOf(THING, any_of(fails(atom, root) for atom in about[root])))
        return axioms

    def ground_rule(self, rule: Rule, terms: Mapping[Argument, Term], hub: Term) -> Iterator[ax.Axiom]:
        """Axioms for one instance of a DL-safe rule. They speak of each term from `hub`, over a fresh property."""
        axioms: list[ax.Axiom] = []
        disjuncts = []
        for atom, holds in (*((atom, False) for atom in rule.body), *((atom, True) for atom in rule.head)):
            if atom.predicate == BOTTOM:
                continue
            subject, other = terms[atom.arguments[0]], OneOf((terms[atom.arguments[-1]],))
            if atom.predicate.arity == 1:
                claim = self.class_(atom.predicate) if holds else Not(self.class_(atom.predicate))
            elif not holds:
                claim = self._only(Role(atom.predicate), Not(other), axioms)
            else:
                claim = other if atom.predicate == EQUAL else Min(1, self.property(Role(atom.predicate)), other)
            pointer = self.property(Role(Predicate(subject, 2, "pointer")))
            axioms.append(ax.PropertyAssertion(hub, pointer, subject))
            disjuncts.append(Only(pointer, claim))
        yield from (*axioms, ax.ClassAssertion(hub, any_of(disjuncts)))

    def _fresh_class(self) -> Expression:
        self._fresh += 1
        return self.class_(Predicate(str(self._fresh), 1, "rolled up"))

    def _only(self, role: Role, filler: Expression, axioms: list[ax.Axiom]) -> Expression:
        """∀role.filler, spelt out along the role's path. For positive positions only."""

        def along(path: Path, end: Expression) -> Expression:
            if isinstance(path, Role):
                return Only(self.property(path), end)
            if isinstance(path, paths.Sequence):
                for step in reversed(path.steps):
                    end = along(step, end)
                return end
            name = self._fresh_class()
            if isinstance(path, paths.Repeat):
                axioms.append(ax.SubClassOf(name, along(path.step, And((end, name)))))
                return name
            axioms.append(ax.SubClassOf(name, end))
            return all_of(along(step, name) for step in path.steps)

        whole = self._paths.get(role.predicate, Role(role.predicate))
        return along(paths.reverse(whole) if role.inverse else whole, filler)
