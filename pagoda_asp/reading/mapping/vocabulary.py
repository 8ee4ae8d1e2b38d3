"""The reserved vocabulary, by the part that each name plays in the OWL 2 mapping to RDF."""

import difflib
from collections.abc import Iterable

from ...model.axioms import CHARACTERISTICS
from ...model.terms import Term, local_name, owl, rdf, rdfs, swrl, xsd

BUILT_IN_ANNOTATIONS = {
    *(rdfs[name] for name in ("label", "comment", "seeAlso", "isDefinedBy")),
    *(owl[name] for name in ("versionInfo", "deprecated", "priorVersion", "backwardCompatibleWith")),
    *(owl[name] for name in ("incompatibleWith", "imports", "versionIRI")),
}
BUILT_IN_OBJECT_PROPERTIES = {owl.topObjectProperty, owl.bottomObjectProperty}
BUILT_IN_DATA_PROPERTIES = {owl.topDataProperty, owl.bottomDataProperty}
CHARACTERISTIC_TYPES = {owl[f"{name}Property"]: name for name in CHARACTERISTICS}

CLASS_TYPES = {owl.Class, rdfs.Class, owl.DeprecatedClass}
DATATYPE_TYPES = {rdfs.Datatype, owl.DataRange}
ANNOTATION_TYPES = {owl.AnnotationProperty, owl.OntologyProperty}
PROPERTY_TYPES = {owl.ObjectProperty, owl.DatatypeProperty, rdf.Property, owl.DeprecatedProperty, *ANNOTATION_TYPES}
RESTRICTION_TYPES = {owl.Restriction, owl.SelfRestriction, owl.ObjectRestriction, owl.DataRestriction}
REIFICATION_TYPES = {owl.Axiom, owl.Annotation}
AXIOM_TYPES = {
    *(owl.AllDisjointClasses, owl.AllDisjointProperties, owl.AllDifferent, owl.NegativePropertyAssertion),
    swrl.Imp,
}
"""A node of such a type is an axiom."""

CARDINALITIES = {
    owl.minCardinality: (True, False),
    owl.maxCardinality: (False, True),
    owl.cardinality: (True, True),
    owl.minQualifiedCardinality: (True, False),
    owl.maxQualifiedCardinality: (False, True),
    owl.qualifiedCardinality: (True, True),
}
"""Whether each sets a minimum, and whether a maximum."""
RESTRICTIONS = {owl.someValuesFrom, owl.allValuesFrom, owl.hasValue, owl.hasSelf, *CARDINALITIES}
CONNECTIVES = {owl.intersectionOf, owl.unionOf, owl.complementOf, owl.oneOf}
DATA_CONSTRUCTORS = {owl.datatypeComplementOf, owl.onDatatype}
CONSTRUCTORS = {*CONNECTIVES, *DATA_CONSTRUCTORS, *RESTRICTIONS, owl.onProperty, owl.onProperties}

_ORDINARY = {
    *(rdf[name] for name in ("value", "subject", "predicate", "object", "Statement", "Bag", "Seq", "Alt")),
    *(rdfs.member, rdfs.Container, owl.Thing, owl.Nothing, owl.NamedIndividual, rdfs.Resource, owl.sameAs),
    *BUILT_IN_ANNOTATIONS,
    *BUILT_IN_OBJECT_PROPERTIES,
    *BUILT_IN_DATA_PROPERTIES,
}


def is_structural(term: Term) -> bool:
    """Whether a triple with this predicate, or this type, is part of an axiom and not a fact."""
    reserved = term in owl or term in rdf or term in rdfs or term in swrl or term in xsd
    return reserved and term not in _ORDINARY and not term.startswith(rdf["_"][:-1])


def resembles(term: Term, others: Iterable[Term]) -> bool:
    """Whether the term could be a misspelling of one of the others."""
    name, names = local_name(term).lower(), [local_name(other).lower() for other in others]
    return name == "isa" or bool(difflib.get_close_matches(name, names, cutoff=0.65))
