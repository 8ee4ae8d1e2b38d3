"""Axioms and facts as Turtle (OWL 2 Mapping to RDF Graphs, Section 2)."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache

from ..model import axioms as ax
from ..model.built_ins import is_built_in
from ..model.dictionary import Dictionary
from ..model.expressions import (
    And,
    Class,
    Datatype,
    Expression,
    HasSelf,
    Max,
    Min,
    Not,
    OneOf,
    Only,
    Or,
    Property,
    anything,
    is_data_range,
)
from ..model.rows import Rows, unique
from ..model.rules import EQUAL, TOP, Predicate
from ..model.terms import STANDARD_PREFIXES, SWRL, SWRLB, Term, iri, owl, shorten

_PROPERTY_TYPES = {
    "object": "owl:ObjectProperty",
    "data": "owl:DatatypeProperty",
    "annotation": "owl:AnnotationProperty",
}


class Turtle:
    """Each method gives lines. `declarations` comes last, and declares all that the others have used.

    `rename` gives the term to write in place of each term.
    """

    def __init__(self, prefixes: Mapping[str, str], rename: Callable[[Term], Term] = lambda term: term) -> None:
        valid = {
            p: ns
            for p, ns in prefixes.items()
            if re.fullmatch(r"([A-Za-z][\w-]*)?", p) and iri(ns) == f"<{ns}>" and ":" in ns
        }
        self._prefixes = valid | STANDARD_PREFIXES | {"swrl": SWRL, "swrlb": SWRLB}
        self._rename = rename
        self.term = cache(lambda term: shorten(rename(term), self._prefixes))
        self._declared: dict[tuple[Term, str], None] = {}

    def header(self, comment: str) -> Iterator[str]:
        yield from comments(comment)
        yield from (f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in self._prefixes.items())
        yield "\n"

    def declarations(self) -> Iterator[str]:
        yield "\n"
        yield from (
            f"{self.term(name)} a {type_} .\n" for name, type_ in self._declared if self._rename(name) not in owl
        )

    def facts(self, predicate: Predicate, rows: Rows, dictionary: Dictionary) -> Iterator[str]:
        term, terms = self.term, dictionary
        if predicate.arity == 1:
            type_ = "owl:Thing" if predicate == TOP else self._declare(predicate.name, "owl:Class")
            return (f"{term(terms[subject])} a {type_} .\n" for (subject,) in unique(rows).tolist())
        name = "owl:sameAs" if predicate == EQUAL else self._declare(predicate.name, _PROPERTY_TYPES[predicate.kind])
        return (f"{term(terms[s])} {name} {term(terms[o])} .\n" for s, o in unique(rows).tolist())

    def axioms(self, axioms: Iterable[ax.Axiom]) -> Iterator[str]:
        return (f"{self._axiom(axiom)} .\n" for axiom in axioms)

    def _declare(self, name: Term, type_: str) -> str:
        self._declared[name, type_] = None
        return str(self.term(name))

    def _axiom(self, axiom: ax.Axiom) -> str:
        show, role, term = self._expression, self._property, self.term
        match axiom:
            case ax.SubClassOf(sub, sup):
                return f"{show(sub)} rdfs:subClassOf {show(sup)}"
            case ax.EquivalentClasses(first, second):
                return f"{show(first)} owl:equivalentClass {show(second)}"
            case ax.DisjointClasses((first, second)):
                return f"{show(first)} owl:disjointWith {show(second)}"
            case ax.DisjointClasses(members):
                return f"[] a owl:AllDisjointClasses ; owl:members {_listed(map(show, members))}"
            case ax.DisjointUnion(whole, members):
                return f"{show(whole)} owl:disjointUnionOf {_listed(map(show, members))}"
            case ax.SubPropertyOf((property,), implied):
                return f"{role(property)} rdfs:subPropertyOf {role(implied)}"
            case ax.SubPropertyOf(chain, implied):
                return f"{role(implied)} owl:propertyChainAxiom {_listed(map(role, chain))}"
            case ax.EquivalentProperties(one, Property(inverse=True) as other) if not one.inverse:
                return f"{role(one)} owl:inverseOf {role(other.inverted())}"
            case ax.EquivalentProperties(one, other):
                return f"{role(one)} owl:equivalentProperty {role(other)}"
            case ax.DisjointProperties((one, other)):
                return f"{role(one)} owl:propertyDisjointWith {role(other)}"
            case ax.DisjointProperties(properties):
                return f"[] a owl:AllDisjointProperties ; owl:members {_listed(map(role, properties))}"
            case ax.Domain(property, domain):
                return f"{role(property)} rdfs:domain {show(domain)}"
            case ax.Range(property, range_):
                return f"{role(property)} rdfs:range {show(range_, property.data)}"
            case ax.Characteristic(property, name):
                return f"{role(property)} a owl:{name}Property"
            case ax.HasKey(owner, properties):
                return f"{show(owner)} owl:hasKey {_listed(map(role, properties))}"
            case ax.ClassAssertion(individual, type_):
                return f"{term(individual)} a {show(type_)}"
            case ax.PropertyAssertion(subject, property, value, False):
                return f"{term(subject)} {role(property)} {term(value)}"
            case ax.PropertyAssertion(subject, property, value, True):
                target = f"owl:target{'Value' if property.data else 'Individual'} {term(value)}"
                source = f"owl:sourceIndividual {term(subject)} ; owl:assertionProperty {role(property)}"
                return f"[] a owl:NegativePropertyAssertion ; {source} ; {target}"
            case ax.Annotation(subject, name, value):
                return f"{term(subject)} {self._declare(name, _PROPERTY_TYPES['annotation'])} {term(value)}"
            case ax.SameIndividual(name, alias):
                return f"{term(name)} owl:sameAs {term(alias)}"
            case ax.DifferentIndividuals((name, alias)):
                return f"{term(name)} owl:differentFrom {term(alias)}"
            case ax.DifferentIndividuals(names):
                return f"[] a owl:AllDifferent ; owl:members {_listed(map(term, names))}"
            case ax.SwrlRule(body, head):
                premises, conclusions = _listed(map(self._atom, body)), _listed(map(self._atom, head))
                return f"[] a swrl:Imp ; swrl:body {premises} ; swrl:head {conclusions}"
        raise TypeError(axiom)

    def _property(self, property: Property) -> str:
        name = self._declare(property.iri, _PROPERTY_TYPES["data" if property.data else "object"])
        return f"[ owl:inverseOf {name} ]" if property.inverse else name

    def _expression(self, expression: Expression, data: bool = False) -> str:
        type_ = "rdfs:Datatype" if data else "owl:Class"
        match expression:
            case Class(name):
                return self._declare(name, type_)
            case Datatype(name, ()):
                return str(self.term(name))
            case Datatype(name, facets):
                limits = _listed(f"[ {self.term(facet)} {self.term(value)} ]" for facet, value in facets)
                return f"[ a rdfs:Datatype ; owl:onDatatype {self.term(name)} ; owl:withRestrictions {limits} ]"
            case And(operands) | Or(operands):
                constructor = "intersectionOf" if isinstance(expression, And) else "unionOf"
                return f"[ a {type_} ; owl:{constructor} {_listed(self._expression(o, data) for o in operands)} ]"
            case Not(operand):
                constructor = "datatypeComplementOf" if data else "complementOf"
                return f"[ a {type_} ; owl:{constructor} {self._expression(operand, data)} ]"
            case OneOf(members):
                return f"[ a {type_} ; owl:oneOf {_listed(map(self.term, members))} ]"
            case HasSelf() | Only() | Min() | Max():
                on = self._property(expression.property)
                return f"[ a owl:Restriction ; owl:onProperty {on} ; {self._constraint(expression)} ]"
        raise TypeError(expression)

    def _constraint(self, restriction: HasSelf | Only | Min | Max) -> str:
        if isinstance(restriction, HasSelf):
            return "owl:hasSelf true"
        property, filler = restriction.property, restriction.filler
        if isinstance(restriction, Only):
            return f"owl:allValuesFrom {self._expression(filler, property.data)}"
        if isinstance(restriction, Min) and restriction.number == 1:
            if isinstance(filler, OneOf) and len(filler.members) == 1:
                return f"owl:hasValue {self.term(filler.members[0])}"
            return f"owl:someValuesFrom {self._expression(filler, property.data)}"
        kind, number = type(restriction).__name__.lower(), f'"{restriction.number}"^^xsd:nonNegativeInteger'
        if filler == anything(property):
            return f"owl:{kind}Cardinality {number}"
        qualifier = f"owl:{'onDataRange' if property.data else 'onClass'} {self._expression(filler, property.data)}"
        return f"owl:{kind}QualifiedCardinality {number} ; {qualifier}"

    def _atom(self, atom: ax.SwrlAtom) -> str:
        terms = [self._declare(a[1:], "swrl:Variable") if a[0] == "?" else self.term(a) for a in atom.arguments]
        predicate = atom.predicate
        if is_built_in(atom):
            return f"[ a swrl:BuiltinAtom ; swrl:builtin swrlb:{predicate} ; swrl:arguments {_listed(terms)} ]"
        if isinstance(predicate, str):
            kind = "SameIndividualAtom" if predicate == "sameAs" else "DifferentIndividualsAtom"
        elif isinstance(predicate, Property):
            kind = "DatavaluedPropertyAtom" if predicate.data else "IndividualPropertyAtom"
            kind += f" ; swrl:propertyPredicate {self._property(predicate)}"
        elif is_data_range(predicate):
            kind = f"DataRangeAtom ; swrl:dataRange {self._expression(predicate, data=True)}"
        else:
            kind = f"ClassAtom ; swrl:classPredicate {self._expression(predicate)}"
        return f"[ a swrl:{kind} ; {' ; '.join(f'swrl:argument{n} {term}' for n, term in enumerate(terms, 1))} ]"


def comments(text: str) -> Iterator[str]:
    return (f"# {line}\n" for line in text.splitlines())


def _listed(texts: Iterable[str]) -> str:
    return f"( {' '.join(texts)} )"
