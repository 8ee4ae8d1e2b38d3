"""py-horned-owl's axioms as Turtle, so that every syntax goes through the one mapping from triples to axioms.

Its own RDF writer is not used. That loses pairs of an n-ary disjointness, breaks annotated axioms that hold a list,
and cannot write some IRIs.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from ..model.terms import Term, iri, literal, owl, rdf, rdfs, swrl, swrlb, xsd
from ..model.values import is_datatype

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
    "InverseObjectProperties": owl.inverseOf,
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


def _parts(node: Any) -> tuple[str, list[Any]]:
    return type(node).__name__, [getattr(node, _RENAMED_FIELDS.get(name, name)) for name in node.__match_args__]


def _node(*pairs: tuple[Term, str]) -> str:
    return f"[ {' ; '.join(f'{predicate} {value}' for predicate, value in pairs)} ]"


def _lower_first(name: str) -> str:
    return name[0].lower() + name[1:]


class TurtleWriter:
    """In Manchester syntax the parser guesses the kinds of undeclared names, so those are not taken from it."""

    def __init__(self, is_manchester: bool) -> None:
        self._is_manchester = is_manchester
        self._declared: dict[tuple[Term, Term], None] = {}
        self._ontology = "_:ontology"

    def text(self, components: Iterable[Any]) -> str:
        listed = sorted(components, key=lambda component: (type(component).__name__ != "OntologyID", str(component)))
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
        elif name in _PAIRS:
            yield f"{term(parts[0])} {_PAIRS[name]} {term(parts[1])}"
        elif name in _EQUIVALENCES:
            yield from (f"{term(one)} {_EQUIVALENCES[name]} {term(other)}" for one, other in pairwise(parts[0]))
        elif name in _DISJOINTNESSES:
            yield _node(("a", _DISJOINTNESSES[name]), (owl.members, term(parts[0])))
        elif name.endswith("Assertion"):
            yield self._assertion(name, parts)
        elif name == "Rule":
            yield _node(("a", swrl.Imp), (swrl.body, term(axiom.body)), (swrl.head, term(axiom.head)))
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
        return _node(("a", owl.NegativePropertyAssertion), (owl.assertionProperty, predicate), *ends)

    def _term(self, node: Any) -> str:
        if isinstance(node, list | tuple):
            return f"( {' '.join(map(self._term, node))} )"
        if type(node).__name__ == "IRI":
            return iri(str(node))
        name, parts = _parts(node)
        if name in _ENTITIES:
            is_guessed = self._is_manchester and name not in ("Variable", "AnnotationProperty")
            if not (is_guessed or name == "NamedIndividual" or is_datatype(self._term(parts[0]))):
                self._declared[self._term(parts[0]), _ENTITIES[name]] = None
            return self._term(parts[0])
        if name == "AnonymousIndividual":
            return f"_:i{parts[0].encode().hex()}"
        if name.endswith("Literal"):
            return self._literal(name, parts)
        return self._atom(name, parts) if name.endswith("Atom") else self._expression(name, parts)

    def _literal(self, name: str, parts: list[Any]) -> Term:
        if name != "DatatypeLiteral":
            return literal(parts[0], language=parts[1] if name == "LanguageLiteral" else "")
        datatype = self._term(parts[1])
        has_suffix = self._is_manchester and datatype == xsd.float and parts[0][-2:-1].isdigit()
        return literal(parts[0].rstrip("fF") if has_suffix else parts[0], datatype)

    def _expression(self, name: str, parts: list[Any]) -> str:
        term, is_data = self._term, name.startswith("Data")
        constructor = name.removeprefix("Object").removeprefix("Data")
        if name == "InverseObjectProperty":
            return _node((owl.inverseOf, term(parts[0])))
        if name == "DatatypeRestriction":
            return _node((owl.onDatatype, term(parts[0])), (owl.withRestrictions, term(parts[1])))
        if name == "FacetRestriction":
            facet = _lower_first(str(parts[0]).removeprefix("Facet."))
            return _node((rdf.langRange if facet == "langRange" else xsd[facet], term(parts[1])))
        if constructor in ("IntersectionOf", "UnionOf", "ComplementOf", "OneOf"):
            predicate = owl.datatypeComplementOf if name == "DataComplementOf" else owl[_lower_first(constructor)]
            return _node(("a", rdfs.Datatype if is_data else owl.Class), (predicate, term(parts[0])))
        if not constructor.endswith("Cardinality"):
            value = "true" if constructor == "HasSelf" else term(parts[1])
            return _node((owl.onProperty, term(parts[0])), (owl[_lower_first(constructor)], value))
        predicate, filler = owl[_CARDINALITIES[constructor.removesuffix("Cardinality")]], term(parts[2])
        if filler in (owl.Thing, rdfs.Literal):
            unqualified = predicate.replace("qualifiedC", "c").replace("Qualified", "")
            return _node((owl.onProperty, term(parts[1])), (unqualified, str(parts[0])))
        qualifier = owl.onDataRange if is_data else owl.onClass
        return _node((owl.onProperty, term(parts[1])), (predicate, str(parts[0])), (qualifier, filler))

    def _atom(self, name: str, parts: list[Any]) -> str:
        if name in ("SameIndividualAtom", "DifferentIndividualsAtom"):
            said, arguments = ("a", swrl[name]), parts
        else:
            predicate, arguments = (
                self._term(parts[0]),
                list(parts[1]) if isinstance(parts[1], list | tuple) else parts[1:],
            )
            if name == "BuiltInAtom" or predicate in swrlb:  # Manchester syntax cannot tell them from properties
                return _node((swrl.builtin, predicate), (swrl.arguments, self._term(arguments)))
            is_range = name == "DataRangeAtom" or is_datatype(predicate)
            kind = (
                swrl.propertyPredicate if len(arguments) == 2 else swrl.dataRange if is_range else swrl.classPredicate
            )
            said = kind, predicate
        return _node(said, *((swrl[f"argument{place}"], self._term(a)) for place, a in enumerate(arguments, 1)))
