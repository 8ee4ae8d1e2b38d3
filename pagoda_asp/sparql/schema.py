"""The schema patterns of the OWL 2 Direct Semantics entailment regime."""

from collections.abc import Iterable, Sequence

from ..model.expressions import Property
from ..model.ontology import Signature
from ..model.terms import Term, owl, rdf, rdfs
from ..reading.mapping import vocabulary
from ..reading.mapping.triple_graph import short
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..reasoning.subsumption import disjoint, subsumed
from .property_schema import Pairs, PropertySchema
from .to_questions import Expressions

SORTS = {
    rdfs.subClassOf: ("class", "class"),
    owl.equivalentClass: ("class", "class"),
    owl.disjointWith: ("class", "class"),
    rdfs.subPropertyOf: ("property", "property"),
    owl.equivalentProperty: ("property", "property"),
    owl.inverseOf: ("property", "property"),
    owl.propertyDisjointWith: ("property", "property"),
    rdfs.domain: ("property", "class"),
    rdfs.range: ("property", "range"),
}
"""For each predicate, what its subject and object range over."""

_DECLARED = {
    owl.Class: "class",
    rdfs.Class: "class",
    owl.ObjectProperty: "object property",
    owl.DatatypeProperty: "data property",
    owl.AnnotationProperty: "annotation property",
    rdf.Property: "property",
    rdfs.Datatype: "datatype",
}
TYPES = _DECLARED | dict.fromkeys(vocabulary.CHARACTERISTIC_TYPES, "property")
"""For each reserved type that can be asked for, what its members range over."""


def names_of(sort: str, signature: Signature) -> list[Term]:
    """What a variable of this sort can bind to."""
    classes, datatypes = signature.classes | {owl.Thing, owl.Nothing}, signature.datatypes | {rdfs.Literal}
    names = {
        "class": classes,
        "datatype": datatypes,
        "range": classes | datatypes,
        "object property": signature.object_properties,
        "data property": signature.data_properties,
        "annotation property": signature.annotation_properties,
        "property": signature.properties,
    }
    return sorted(names[sort] - vocabulary.BUILT_IN_OBJECT_PROPERTIES - vocabulary.BUILT_IN_DATA_PROPERTIES)


class Schema:
    def __init__(self, session: Session, expressions: Expressions, run: Run) -> None:
        self._session, self._expressions, self._run = session, expressions, run
        self._signature = session.ontology.signature

    def entailed(self, subjects: Sequence[Term], predicate: Term, values: Sequence[Term]) -> Pairs:
        """The pairs of a subject and a value for which the triple is entailed."""
        if predicate == rdf.type:
            return {(subject, type_) for type_ in values for subject in self._of_type(subjects, type_)}
        if predicate in (owl.equivalentClass, owl.equivalentProperty, owl.inverseOf):
            half = {owl.equivalentClass: rdfs.subClassOf, owl.equivalentProperty: rdfs.subPropertyOf}.get(predicate)
            one_way = self._one_way(subjects, half or predicate, values)
            back = self._one_way(sorted({v for _, v in one_way}), half or predicate, sorted({s for s, _ in one_way}))
            return one_way & {(subject, value) for value, subject in back}
        return self._one_way(subjects, predicate, values)

    def _one_way(self, subjects: Sequence[Term], predicate: Term, values: Sequence[Term]) -> Pairs:
        class_ = self._expressions.class_
        if predicate in (rdfs.subClassOf, owl.disjointWith):
            decide = subsumed if predicate == rdfs.subClassOf else disjoint
            return decide(self._session, {s: class_(s) for s in subjects}, {v: class_(v) for v in values}, self._run)
        properties, schema = self._properties(subjects), PropertySchema(self._session, self._run)
        if predicate == rdfs.domain:
            return schema.domains(properties, {value: class_(value) for value in values})
        if predicate == rdfs.range:
            ranges = {v: self._expressions.data_range(v) for v in values if self._expressions.is_data_range(v)}
            classes = {value: class_(value) for value in values if value not in ranges}
            of_objects = schema.domains([p.inverted() for p in properties if not p.data], classes)
            return of_objects | schema.data_ranges([p for p in properties if p.data], ranges)
        if predicate == owl.propertyDisjointWith:
            return schema.disjoint(properties, self._properties(values))
        return schema.inclusions(properties, self._properties(values), inverse=predicate == owl.inverseOf)

    def _properties(self, names: Iterable[Term]) -> list[Property]:
        """Annotation properties have no logical meaning. A name that the input lacks is an object property."""
        kinds = [(name, [p.kind for p in self._signature.predicates(name)] or ["object"]) for name in names]
        if len(kinds) == 1 and kinds[0][1] == ["annotation"]:
            self._run.warnings.append(f"{short(kinds[0][0])} is an annotation property: no axiom about it is entailed.")
        return [Property(name, data=kind == "data") for name, found in kinds for kind in found if kind != "annotation"]

    def _of_type(self, subjects: Sequence[Term], type_: Term) -> set[Term]:
        if type_ in _DECLARED:
            return set(subjects).intersection(names_of(_DECLARED[type_], self._signature)) | (
                self._expressions.nodes.intersection(subjects) if _DECLARED[type_] == "class" else set()
            )
        schema = PropertySchema(self._session, self._run)
        return {
            found.iri for found in schema.having(vocabulary.CHARACTERISTIC_TYPES[type_], self._properties(subjects))
        }
