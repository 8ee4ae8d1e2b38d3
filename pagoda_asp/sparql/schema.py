"""The schema patterns of the OWL 2 Direct Semantics entailment regime."""

from collections.abc import Iterable, Sequence
from itertools import product

from ..model import axioms as ax
from ..model.expressions import THING, Expression, Min, Not, Property, anything
from ..model.ontology import Signature
from ..model.rules import TOP, Predicate
from ..model.terms import Term, owl, rdf, rdfs
from ..reading.mapping import vocabulary
from ..reading.mapping.triple_graph import short
from ..reasoning.probes import Passes, Probe, run_probes
from ..reasoning.questions import Question
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..reasoning.subsumption import disjoint, subsumed
from ..translation.clausify import role_of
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

Pairs = set[tuple[Term, Term]]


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
        properties = self._properties(subjects)
        if predicate == rdfs.domain:
            return self._subsumed({p.iri: Min(1, p, anything(p)) for p in properties}, {v: class_(v) for v in values})
        if predicate == rdfs.range:
            return self._ranges(properties, values)
        others = self._properties(values)
        if predicate == owl.propertyDisjointWith:
            pairs = [(one, other) for one, other in product(properties, others) if one.data == other.data]
            probes = [_shared_value(place, one, other) for place, (one, other) in enumerate(pairs)]
            return {(pairs[place][0].iri, pairs[place][1].iri) for place in self._impossible(probes)}
        data = [] if predicate == owl.inverseOf else [p for p in properties if p.data]
        return self._object_subproperties(properties, others, predicate == owl.inverseOf).union(
            {(property.iri, owl.topDataProperty) for property in data if owl.topDataProperty in values},
            *(self._data_subproperties(property, [other for other in others if other.data]) for property in data),
        )

    def _properties(self, names: Iterable[Term]) -> list[Property]:
        """Annotation properties have no logical meaning. A name that the input lacks is an object property."""
        kinds = [(name, [p.kind for p in self._signature.predicates(name)] or ["object"]) for name in names]
        if len(kinds) == 1 and kinds[0][1] == ["annotation"]:
            self._run.warnings.append(f"{short(kinds[0][0])} is an annotation property: no axiom about it is entailed.")
        return [Property(name, data=kind == "data") for name, found in kinds for kind in found if kind != "annotation"]

    def _passing(self, probes: dict[Term, Probe], tests: dict[Term, Question]) -> Pairs:
        subjects, values = list(probes), list(tests)
        passes = self._probed([*probes.values()], [*tests.values()])
        return {(subjects[probe], values[test]) for probe, test in passes}

    def _impossible(self, probes: Sequence[Probe]) -> list[int]:
        return [place for place, _ in self._probed(probes, [None])]

    def _probed(self, probes: Sequence[Probe], tests: Sequence[Question | None]) -> Passes:
        if not (probes and tests):
            return set()
        session = self._session
        passes = run_probes(session, probes, tests, self._run)
        parts = (part for probe in probes for axiom in probe.axioms for part in ax.mentions(axiom))
        seeds = [role_of(part).predicate for part in parts if isinstance(part, Property)]
        asked = [predicate for test in tests if test for predicate, _ in test.goals]
        threats = session.extended(()).omissions.threats(asked, seeds)
        session.doubt_unless(threats, self._run, lambda other, run: run_probes(other, probes, tests, run) <= passes)
        return passes

    def _subsumed(self, subs: dict[Term, Expression], sups: dict[Term, Expression]) -> Pairs:
        return subsumed(self._session, subs, sups, self._run) if subs and sups else set()

    def _ranges(self, properties: Sequence[Property], values: Sequence[Term]) -> Pairs:
        ranges = [value for value in values if self._expressions.is_data_range(value)]
        classes = {value: self._expressions.class_(value) for value in values if value not in ranges}
        pairs = list(product((p for p in properties if p.data), ranges))
        probes = [_member(n, Min(1, p, Not(self._expressions.data_range(v)))) for n, (p, v) in enumerate(pairs)]
        found = {(pairs[place][0].iri, pairs[place][1]) for place in self._impossible(probes)}
        return found | self._subsumed({p.iri: Min(1, p.inverted(), THING) for p in properties if not p.data}, classes)

    def _object_subproperties(self, subs: Sequence[Property], sups: Sequence[Property], inverse: bool) -> Pairs:
        probes = {
            p.iri: _edges(place, p, ["ab"], "ba" if inverse else "ab") for place, p in enumerate(subs) if not p.data
        }
        return self._passing(probes, {p.iri: _pair_in(p) for p in sups if not p.data})

    def _data_subproperties(self, sub: Property, sups: Sequence[Property]) -> Pairs:
        """A data value cannot be made up, so a fresh subproperty marks an arbitrary one."""
        marker = (Predicate(_marker(0, sub).iri, 2, "data"), ("?x", "?y"))
        tests = {p.iri: Question(("?x",), (marker, (Predicate(p.iri, 2, "data"), ("?x", "?y")))) for p in sups}
        return self._passing({sub.iri: _shared_value(0, sub)}, tests)

    def _of_type(self, subjects: Sequence[Term], type_: Term) -> set[Term]:
        if type_ in _DECLARED:
            return set(subjects).intersection(names_of(_DECLARED[type_], self._signature)) | (
                self._expressions.nodes.intersection(subjects) if _DECLARED[type_] == "class" else set()
            )
        name = vocabulary.CHARACTERISTIC_TYPES[type_]
        properties = [p for p in self._properties(subjects) if name == "Functional" or not p.data]
        if name in _IMPLIED:
            probes = {p.iri: _edges(place, p, *_IMPLIED[name]) for place, p in enumerate(properties)}
            return {s for s, tested in self._passing(probes, {p.iri: _pair_in(p) for p in properties}) if s == tested}
        if name in _FORBIDDEN:
            listed = [_edges(place, p, _FORBIDDEN[name], "") for place, p in enumerate(properties)]
        else:
            counted = [p if name == "Functional" else p.inverted() for p in properties]
            listed = [_member(place, Min(2, p, anything(p))) for place, p in enumerate(counted)]
        return {properties[place].iri for place in self._impossible(listed)}


_IMPLIED: dict[str, tuple[list[str], str]] = {
    "Reflexive": ([], "aa"),
    "Symmetric": (["ab"], "ba"),
    "Transitive": (["ab", "bc"], "ac"),
}
"""Some edges between the fresh terms a, b and c, and the edge that must follow."""
_FORBIDDEN = {"Irreflexive": ["aa"], "Asymmetric": ["ab", "ba"]}


def _term(place: int, letter: str = "a") -> Term:
    return f"_:probe{place}{letter}"


def _member(place: int, expression: Expression) -> Probe:
    return Probe((ax.ClassAssertion(_term(place), expression),), (_term(place),))


def _edges(place: int, property: Property, edges: Sequence[str], tested: str) -> Probe:
    stated = (ax.PropertyAssertion(_term(place, edge[0]), property, _term(place, edge[1])) for edge in edges)
    return Probe((*_member(place, THING).axioms, *stated), tuple(_term(place, letter) for letter in tested))


def _marker(place: int, like: Property) -> Property:
    return Property(f"<urn:pagoda:probe:{place}>", data=like.data)


def _shared_value(place: int, *properties: Property) -> Probe:
    marker = _marker(place, properties[0])
    member = _member(place, Min(1, marker, anything(marker)))
    return Probe((*member.axioms, *(ax.SubPropertyOf((marker,), property) for property in properties)), member.terms)


def _pair_in(property: Property) -> Question:
    if property.iri == owl.topObjectProperty:
        return Question(("?x", "?y"), ((TOP, ("?x",)), (TOP, ("?y",))))
    return Question(("?x", "?y"), ((Predicate(property.iri, 2, "object"), ("?x", "?y")),))
