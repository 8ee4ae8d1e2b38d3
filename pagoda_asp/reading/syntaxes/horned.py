"""py-horned-owl's axioms as Turtle, so that every syntax goes through the one mapping from triples to axioms.

Its own RDF writer is not used. That loses pairs of an n-ary disjointness, breaks annotated axioms that hold a list,
and cannot write some IRIs.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple
from urllib.parse import quote

from ...model.terms import Term, iri, literal, owl, rdf, rdfs, swrl, xsd
from ...model.values import is_datatype
from .turtle_text import collection, inverse_axiom, node

INDIVIDUAL, INVERSE = "urn:pagoda:individual:", "urn:pagoda:inverse:"
"""py-horned-owl takes only a variable as the subject of a data atom, and only a name in `InverseObjectProperties`.

An individual, or the inverse of a property, gets past it there as an IRI with one of these in front.
"""

_ENTITIES = {
    "Class": owl.Class,
    "Datatype": rdfs.Datatype,
    "ObjectProperty": owl.ObjectProperty,
    "DataProperty": owl.DatatypeProperty,
    "AnnotationProperty": owl.AnnotationProperty,
    "NamedIndividual": owl.NamedIndividual,
    "Variable": swrl.Variable,
}
_PAIRS = {
    "SubClassOf": rdfs.subClassOf,
    "DisjointUnion": owl.disjointUnionOf,
    "HasKey": owl.hasKey,
    "DatatypeDefinition": owl.equivalentClass,
    **{f"Sub{kind}PropertyOf": rdfs.subPropertyOf for kind in ("Object", "Data", "Annotation")},
    **{f"{kind}PropertyDomain": rdfs.domain for kind in ("Object", "Data", "Annotation")},
    **{f"{kind}PropertyRange": rdfs.range for kind in ("Object", "Data", "Annotation")},
}
"""The axioms that are one triple between their two parts."""
_EQUIVALENCES = {
    "EquivalentClasses": owl.equivalentClass,
    "EquivalentObjectProperties": owl.equivalentProperty,
    "EquivalentDataProperties": owl.equivalentProperty,
    "SameIndividual": owl.sameAs,
}
_DISJOINTNESSES = {
    "DisjointClasses": owl.AllDisjointClasses,
    "DisjointObjectProperties": owl.AllDisjointProperties,
    "DisjointDataProperties": owl.AllDisjointProperties,
    "DifferentIndividuals": owl.AllDifferent,
}
_CARDINALITIES = {"Min": "minQualifiedCardinality", "Max": "maxQualifiedCardinality", "Exact": "qualifiedCardinality"}
_RENAMED_FIELDS = {"from": "source", "to": "target"}


class AnnotatedRule(NamedTuple):
    """A rule is the one axiom whose annotations matter: they name it, or switch it off."""

    rule: Any
    annotations: Iterable[Any]


def _parts(item: Any) -> tuple[str, list[Any]]:
    return type(item).__name__, [getattr(item, _RENAMED_FIELDS.get(name, name)) for name in item.__match_args__]


def _lower_first(name: str) -> str:
    return name[0].lower() + name[1:]


class TurtleWriter:
    def __init__(self) -> None:
        self._declared: dict[tuple[Term, Term], None] = {}
        self._ontology = "_:ontology"
        self._individuals: set[Term] = set()

    def text(self, components: Iterable[Any]) -> str:
        listed = sorted(components, key=lambda component: (type(component).__name__ != "OntologyID", str(component)))
        for component in listed:
            if isinstance(component, AnnotatedRule):  # this finds the individuals that rules name
                self._term([*component.rule.body, *component.rule.head])
        self._declared.clear()
        lines = [f"{line} .\n" for component in listed for line in self._axiom(component)]
        self._declared[self._ontology, owl.Ontology] = None
        return "".join([*lines, *(f"{name} a {type_} .\n" for name, type_ in self._declared)])

    def _axiom(self, axiom: Any) -> Iterator[str]:
        (name, parts), term = _parts(axiom), self._term
        if name == "OntologyID":
            self._ontology = term(parts[0]) if parts[0] else self._ontology
            yield from [f"{self._ontology} {owl.versionIRI} {term(parts[1])}"] if parts[1] else []
        elif name == "Import":
            yield f"{self._ontology} {owl.imports} {term(parts[0])}"
        elif name in ("OntologyAnnotation", "AnnotationAssertion"):
            subject = term(parts[0]) if len(parts) == 2 else self._ontology
            yield f"{subject} {term(parts[-1].ap)} {term(parts[-1].av)}"
        elif name.startswith("Declare"):
            self._declared[term(parts[0]), _ENTITIES[name.removeprefix("Declare")]] = None
        elif name == "SubObjectPropertyOf" and isinstance(parts[0], list):
            yield f"{term(parts[1])} {owl.propertyChainAxiom} {term(parts[0])}"
        elif name == "InverseObjectProperties":
            yield inverse_axiom(term(parts[0]), term(parts[1]))
        elif name in _PAIRS:
            yield f"{term(parts[0])} {_PAIRS[name]} {term(parts[1])}"
        elif name in _EQUIVALENCES:
            yield from (f"{term(one)} {_EQUIVALENCES[name]} {term(other)}" for one, other in pairwise(parts[0]))
        elif name in _DISJOINTNESSES:
            yield node(("a", _DISJOINTNESSES[name]), (owl.members, term(parts[0])))
        elif name.endswith("Assertion"):
            yield self._assertion(name, parts)
        elif isinstance(axiom, AnnotatedRule):
            notes = sorted((term(note.ap), term(note.av)) for note in axiom.annotations)
            yield node(("a", swrl.Imp), (swrl.body, term(axiom.rule.body)), (swrl.head, term(axiom.rule.head)), *notes)
        elif name != "DocIRI":
            yield f"{term(parts[0])} a {owl[name.replace('Object', '').replace('Data', '')]}"  # a characteristic

    def _assertion(self, name: str, parts: list[Any]) -> str:
        if name == "ClassAssertion":
            return f"{self._term(parts[1])} a {self._term(parts[0])}"
        property, source, target = parts
        if type(property).__name__ == "InverseObjectProperty":
            property, source, target = property.first, target, source
        subject, predicate, value = map(self._term, (source, property, target))
        if not name.startswith("Negative"):
            return f"{subject} {predicate} {value}"
        ends = (owl.sourceIndividual, subject), (owl.targetValue if "Data" in name else owl.targetIndividual, value)
        return node(("a", owl.NegativePropertyAssertion), (owl.assertionProperty, predicate), *ends)

    def _term(self, item: Any) -> str:
        if isinstance(item, list | tuple):
            return collection(map(self._term, item))
        if type(item).__name__ == "IRI":
            return iri(str(item))
        name, parts = _parts(item)
        if name in _ENTITIES:
            return self._entity(name, self._term(parts[0]))
        if name == "AnonymousIndividual":
            return f"_:i{parts[0].encode().hex()}"
        if name == "DatatypeLiteral":
            return literal(parts[0], self._term(parts[1]))
        if name.endswith("Literal"):
            return literal(parts[0], language=parts[1] if name == "LanguageLiteral" else "")
        return self._atom(name, parts) if name.endswith("Atom") else self._expression(name, parts)

    def _entity(self, kind: str, term: Term) -> str:
        if term.startswith(f"<{INDIVIDUAL}"):
            return self._entity("NamedIndividual", f"<{term[1 + len(INDIVIDUAL) :]}")
        if term.startswith(f"<{INVERSE}"):
            return node((owl.inverseOf, self._entity(kind, f"<{term[1 + len(INVERSE) :]}")))
        if kind == "Variable" and term in self._individuals:  # in RDF, one name cannot be both
            term = f"<urn:swrl:var#{quote(term[1:-1], safe='')}>"
        if kind == "NamedIndividual":
            self._individuals.add(term)
        elif not is_datatype(term):
            self._declared[term, _ENTITIES[kind]] = None
        return term

    def _expression(self, name: str, parts: list[Any]) -> str:
        term, is_data = self._term, name.startswith("Data")
        constructor = name.removeprefix("Object").removeprefix("Data")
        if name == "InverseObjectProperty":
            return node((owl.inverseOf, term(parts[0])))
        if name == "DatatypeRestriction":
            return node((owl.onDatatype, term(parts[0])), (owl.withRestrictions, term(parts[1])))
        if name == "FacetRestriction":
            facet = _lower_first(str(parts[0]).removeprefix("Facet."))
            return node((rdf.langRange if facet == "langRange" else xsd[facet], term(parts[1])))
        if constructor in ("IntersectionOf", "UnionOf", "ComplementOf", "OneOf"):
            predicate = owl.datatypeComplementOf if name == "DataComplementOf" else owl[_lower_first(constructor)]
            return node(("a", rdfs.Datatype if is_data else owl.Class), (predicate, term(parts[0])))
        if not constructor.endswith("Cardinality"):
            value = "true" if constructor == "HasSelf" else term(parts[1])
            return node((owl.onProperty, term(parts[0])), (owl[_lower_first(constructor)], value))
        predicate, filler = owl[_CARDINALITIES[constructor.removesuffix("Cardinality")]], term(parts[2])
        if filler in (owl.Thing, rdfs.Literal):
            unqualified = predicate.replace("qualifiedC", "c").replace("Qualified", "")
            return node((owl.onProperty, term(parts[1])), (unqualified, str(parts[0])))
        qualifier = owl.onDataRange if is_data else owl.onClass
        return node((owl.onProperty, term(parts[1])), (predicate, str(parts[0])), (qualifier, filler))

    def _atom(self, name: str, parts: list[Any]) -> str:
        if name in ("SameIndividualAtom", "DifferentIndividualsAtom"):
            said, arguments = ("a", swrl[name]), parts
        else:
            predicate, arguments = (
                self._term(parts[0]),
                list(parts[1]) if isinstance(parts[1], list | tuple) else parts[1:],
            )
            if name == "BuiltInAtom":
                return node((swrl.builtin, predicate), (swrl.arguments, self._term(arguments)))
            is_range = name == "DataRangeAtom" or is_datatype(predicate)
            kind = (
                swrl.propertyPredicate if len(arguments) == 2 else swrl.dataRange if is_range else swrl.classPredicate
            )
            said = kind, predicate
        return node(said, *((swrl[f"argument{place}"], self._term(a)) for place, a in enumerate(arguments, 1)))
