"""Axioms in a syntax like Manchester's, one a line."""

from collections.abc import Iterable

from ..model import axioms as ax
from ..model.expressions import And, Class, Datatype, Expression, HasSelf, Max, Min, Not, OneOf, Only, Or, Property
from ..model.labels import Labels
from ..model.terms import STANDARD_PREFIXES, Term, local_name, shorten

_FACETS = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}


class Manchester:
    """With `labels`, a name that has one is shown as that, in single quotes."""

    def __init__(self, prefixes: dict[str, str], labels: Labels | None = None) -> None:
        self._prefixes, self._labels = prefixes | STANDARD_PREFIXES, labels

    def term(self, term: Term) -> str:
        if term[0] == "?":
            return f"?{local_name(term[1:])}"
        label = self._labels and self._labels.text(term)
        return f"'{label}'" if label else shorten(term, self._prefixes)

    def axiom(self, axiom: ax.Axiom) -> str:
        show, role, term = self.expression, self.property, self.term
        match axiom:
            case ax.SubClassOf(sub, sup):
                return f"{show(sub)} SubClassOf {show(sup)}"
            case ax.EquivalentClasses(first, second):
                return f"{show(first)} EquivalentTo {show(second)}"
            case ax.DisjointClasses((first, second)):
                return f"{show(first)} DisjointWith {show(second)}"
            case ax.DisjointClasses(members):
                return f"DisjointClasses: {_listed(map(show, members))}"
            case ax.DisjointUnion(whole, members):
                return f"{show(whole)} DisjointUnionOf {_listed(map(show, members))}"
            case ax.SubPropertyOf(chain, implied):
                return f"{' o '.join(map(role, chain))} SubPropertyOf {role(implied)}"
            case ax.EquivalentProperties(one, Property(inverse=True) as other):
                return f"{role(one)} InverseOf {role(other.inverted())}"
            case ax.EquivalentProperties(one, other):
                return f"{role(one)} EquivalentTo {role(other)}"
            case ax.DisjointProperties(properties):
                return f"DisjointProperties: {_listed(map(role, properties))}"
            case ax.Domain(property, filler) | ax.Range(property, filler):
                return f"{role(property)} {type(axiom).__name__} {show(filler)}"
            case ax.Characteristic(property, name):
                return f"{name}: {role(property)}"
            case ax.HasKey(owner, properties):
                return f"{show(owner)} HasKey {_listed(map(role, properties))}"
            case ax.ClassAssertion(individual, type_):
                return f"{term(individual)} Type {show(type_)}"
            case ax.PropertyAssertion(subject, property, value, negative):
                return f"{'not ' * negative}{term(subject)} {role(property)} {term(value)}"
            case ax.Annotation(subject, iri, value):
                return f"{term(subject)} {term(iri)} {term(value)}"
            case ax.SameIndividual(name, alias):
                return f"{term(name)} SameAs {term(alias)}"
            case ax.DifferentIndividuals(names):
                return f"DifferentIndividuals: {_listed(map(term, names))}"
            case ax.SwrlRule(body, head):
                return f"Rule: {_listed(map(self._atom, body))} -> {_listed(map(self._atom, head))}"
        raise TypeError(axiom)

    def property(self, property: Property) -> str:
        return f"inverse {self.term(property.iri)}" if property.inverse else self.term(property.iri)

    def expression(self, expression: Expression) -> str:
        inner = self._inner
        match expression:
            case Class(iri) | Datatype(iri, ()):
                return self.term(iri)
            case Datatype(iri, facets):
                limits = (
                    f"{_FACETS.get(name := local_name(facet), name)} {self.term(value)}" for facet, value in facets
                )
                return f"{self.term(iri)}[{_listed(limits)}]"
            case And(operands):
                return " and ".join(map(inner, operands)) or "owl:Thing"
            case Or(operands):
                return " or ".join(map(inner, operands)) or "owl:Nothing"
            case Not(operand):
                return f"not {inner(operand)}"
            case OneOf(members):
                return f"{{{_listed(map(self.term, members))}}}"
            case HasSelf(property):
                return f"{self.property(property)} Self"
            case Only(property, filler):
                return f"{self.property(property)} only {inner(filler)}"
            case Min(1, property, OneOf((value,))):
                return f"{self.property(property)} value {self.term(value)}"
            case Min(1, property, filler):
                return f"{self.property(property)} some {inner(filler)}"
            case Min(number, property, filler) | Max(number, property, filler):
                return f"{self.property(property)} {type(expression).__name__.lower()} {number} {inner(filler)}"
        raise TypeError(expression)

    def _inner(self, expression: Expression) -> str:
        text = self.expression(expression)
        return text if isinstance(expression, Class | Datatype | OneOf) else f"({text})"

    def _atom(self, atom: ax.SwrlAtom) -> str:
        predicate = atom.predicate
        name = self.property(predicate) if isinstance(predicate, Property) else predicate
        return f"{name if isinstance(name, str) else self._inner(name)}({_listed(map(self.term, atom.arguments))})"


def _listed(texts: Iterable[str]) -> str:
    return ", ".join(texts)
