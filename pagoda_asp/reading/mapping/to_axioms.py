"""Triples to axioms (OWL 2 Mapping to RDF Graphs, Section 3.2.5). Every triple is used, or reported."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ...model import axioms as ax
from ...model.errors import InputError
from ...model.expressions import Expression, Property
from ...model.terms import Term, is_blank, is_literal, owl, rdf, rdfs, swrl
from ...model.values import is_datatype
from . import vocabulary
from .kinds import Kinds
from .to_expressions import ExpressionReader
from .to_swrl import read_rule
from .triple_graph import Graph, MalformedError, Triple, UnsupportedError, short

_DECLARING_TYPES = {
    *vocabulary.CLASS_TYPES,
    *vocabulary.DATATYPE_TYPES,
    *vocabulary.PROPERTY_TYPES,
    *vocabulary.RESTRICTION_TYPES,
    *(owl.Ontology, rdf.List, rdfs.ContainerMembershipProperty),
}


@dataclass
class Mapped:
    axioms: list[ax.Axiom] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    lists: list[Triple] = field(default_factory=list)
    """The cells of RDF lists that belong to no axiom. They are data."""
    datatypes: dict[Term, Expression | str] = field(default_factory=dict)
    """The data range of each defined datatype, or why its definition was skipped."""


def read_axioms(graph: Graph, kinds: Kinds) -> Mapped:
    return _Mapper(graph, kinds).run()


class _Mapper:
    def __init__(self, graph: Graph, kinds: Kinds) -> None:
        self.graph, self.kinds, self.read = graph, kinds, ExpressionReader(graph, kinds)
        self.mapped = Mapped()
        self.done: set[Triple] = set()

    def run(self) -> Mapped:
        for triple in self.graph.triples:
            if self._is_main(triple):
                self._map(triple)
        for triple in self.graph.unread():  # expressions that no axiom uses say nothing, but must be whole
            if triple.predicate in vocabulary.CONSTRUCTORS and triple not in self.done:
                self._map(triple)
        for triple in self.graph.unread():
            if triple.predicate in (rdf.first, rdf.rest):
                self.mapped.lists.append(triple)
            elif triple not in self.done and self.graph.about(triple.subject).get(owl.inverseOf) != [triple.object]:
                self._skip(triple, "it is part of no OWL 2 axiom")
        self.mapped.axioms = list(dict.fromkeys(self.mapped.axioms))
        return self.mapped

    def _is_main(self, triple: Triple) -> bool:
        if triple.predicate in vocabulary.CONSTRUCTORS or triple.predicate == owl.inverseOf:
            return not is_blank(triple.subject)
        return triple.predicate in _MAIN

    def _map(self, triple: Triple) -> None:
        self.done.add(triple)
        try:
            self.mapped.axioms += [replace(axiom, file=triple.file) for axiom in self._axioms(*triple[:3])]
        except UnsupportedError as error:
            self._skip(triple, str(error))
            self.graph.discard(triple.subject)
            self.graph.discard(triple.object)
        except MalformedError as error:
            raise InputError(f"{triple.file}: the axiom {_quote(triple)} is malformed: {error}. Correct it.") from None

    def _skip(self, triple: Triple, reason: str) -> None:
        self.mapped.skipped.append(f"{triple.file}: skipped {_quote(triple)}: {reason}")

    def _axioms(self, subject: Term, predicate: Term, value: Term) -> Iterator[ax.Axiom]:
        read, members = self.read, self.graph.members
        if subject == value and predicate in _REFLEXIVE and not is_blank(subject):
            return  # stores that do inference write these of every name
        if predicate == rdf.type:
            yield from self._typed(subject, value)
        elif predicate in vocabulary.CONSTRUCTORS:
            if self.kinds.is_data_range(subject):
                self._define(subject)
            elif is_blank(subject):
                read.definition(subject)
            elif predicate in vocabulary.CONNECTIVES:  # OWL 1 lets a named class carry any number of these
                yield ax.EquivalentClasses(read.class_(subject), read.connective(predicate, value))
            else:
                yield ax.EquivalentClasses(read.class_(subject), read.definition(subject))
        elif predicate == rdfs.subClassOf:
            if not (self.kinds.is_data_range(subject) and value == rdfs.Literal):
                yield ax.SubClassOf(read.class_(subject), read.class_(value))
        elif predicate == owl.equivalentClass:
            if self.kinds.is_data_range(subject) and not is_datatype(subject) and not is_blank(subject):
                self._define(subject)
            else:
                yield ax.EquivalentClasses(read.class_(subject), read.class_(value))
        elif predicate == owl.disjointWith:
            yield ax.DisjointClasses((read.class_(subject), read.class_(value)))
        elif predicate == owl.disjointUnionOf:
            yield ax.DisjointUnion(read.class_(subject), tuple(map(read.class_, members(value))))
        elif predicate == owl.hasKey:
            yield ax.HasKey(read.class_(subject), tuple(read.property(node, True) for node in members(value)))
        elif predicate == owl.differentFrom:
            yield ax.DifferentIndividuals((subject, read.individual(value)))
        elif predicate == owl.distinctMembers:
            yield self._different(subject)
        elif not self.kinds.is_annotation(subject):  # axioms about annotation properties have no logical meaning
            yield from self._property_axioms(subject, predicate, value)
        elif predicate not in (rdfs.domain, rdfs.range) and self.kinds.is_logical(value):
            raise UnsupportedError(f"{short(subject)} is an annotation property")

    def _define(self, datatype: Term) -> None:
        """A definition is no axiom: it is written out wherever the datatype is used."""
        try:
            self.mapped.datatypes[datatype] = self.read.data_range(datatype)
        except UnsupportedError as error:
            self.mapped.datatypes[datatype] = str(error)
            raise

    def _property_axioms(self, subject: Term, predicate: Term, value: Term) -> Iterator[ax.Axiom]:
        read = self.read
        if predicate == rdfs.subPropertyOf and value in (owl.topObjectProperty, owl.topDataProperty):
            return  # true of every property
        if predicate == owl.inverseOf:
            yield ax.EquivalentProperties(read.object_property(subject), read.object_property(value).inverted())
        elif predicate == owl.propertyChainAxiom:
            if not (chain := self.graph.members(value)):
                raise MalformedError("the chain is empty")
            yield ax.SubPropertyOf(tuple(map(read.object_property, chain)), read.object_property(subject))
        elif predicate == rdfs.range:
            property = read.property(subject, self.kinds.is_data_range(value))
            yield ax.Range(property, read.filler(property, value))
        elif predicate == rdfs.domain:
            yield from (ax.Domain(property, read.class_(value)) for (property,) in self._each_kind(subject))
        else:
            for first, second in self._each_kind(subject, value, may_annotate=predicate == rdfs.subPropertyOf):
                if predicate == rdfs.subPropertyOf:
                    yield ax.SubPropertyOf((first,), second)
                elif predicate == owl.equivalentProperty:
                    yield ax.EquivalentProperties(first, second)
                else:
                    yield ax.DisjointProperties((first, second))

    def _each_kind(self, *nodes: Term, may_annotate: bool = False) -> list[tuple[Property, ...]]:
        """The nodes as object properties, as data properties, or both ways if they are used both ways."""
        readings = (tuple(self.read.property(node, data, may_annotate) for node in nodes) for data in (False, True))
        uniform = [reading for reading in dict.fromkeys(readings) if len({p.data for p in reading}) <= 1]
        if not uniform:
            raise UnsupportedError("it relates an object property and a data property")
        return uniform

    def _typed(self, subject: Term, type_: Term) -> Iterator[ax.Axiom]:
        graph, read = self.graph, self.read
        if type_ == swrl.Imp:
            yield read_rule(subject, graph, read)
        elif type_ in _DECLARING_TYPES or type_ in swrl:
            return
        elif type_ in vocabulary.REIFICATION_TYPES:
            for part in (owl.annotatedSource, owl.annotatedProperty, owl.annotatedTarget):
                if part in graph.about(subject):
                    graph.discard(graph.take(subject, part))
        elif type_ in vocabulary.CHARACTERISTIC_TYPES:
            name = vocabulary.CHARACTERISTIC_TYPES[type_]
            if self.kinds.is_annotation(subject):
                raise UnsupportedError(f"{short(subject)} is an annotation property")
            if name == "Functional":
                yield from (ax.Characteristic(property, name) for (property,) in self._each_kind(subject))
            else:
                yield ax.Characteristic(read.object_property(subject), name)
        elif type_ == owl.AllDifferent:
            yield self._different(subject)
        elif type_ == owl.AllDisjointClasses:
            yield ax.DisjointClasses(tuple(map(read.class_, graph.members(graph.take(subject, owl.members)))))
        elif type_ == owl.AllDisjointProperties:
            yield from map(ax.DisjointProperties, self._each_kind(*graph.members(graph.take(subject, owl.members))))
        elif type_ == owl.NegativePropertyAssertion:
            source = read.individual(graph.take(subject, owl.sourceIndividual))
            target = graph.take(subject, owl.targetIndividual, owl.targetValue)
            property = read.property(graph.take(subject, owl.assertionProperty), is_literal(target))
            if property.data != is_literal(target):
                raise UnsupportedError(f"{short(target)} is the wrong kind of value for {short(property.iri)}")
            yield ax.PropertyAssertion(source, property, target, negative=True)
        elif is_blank(type_) or is_literal(type_):
            yield ax.ClassAssertion(subject, read.class_(type_))
        else:
            raise UnsupportedError(f"{short(type_)} is reserved, and is no type of OWL 2")

    def _different(self, node: Term) -> ax.Axiom:
        members = self.graph.members(self.graph.take(node, owl.members, owl.distinctMembers))
        return ax.DifferentIndividuals(tuple(map(self.read.individual, members)))


_MAIN = {
    *(rdf.type, rdfs.subClassOf, rdfs.subPropertyOf, rdfs.domain, rdfs.range, owl.equivalentClass, owl.disjointWith),
    *(owl.disjointUnionOf, owl.hasKey, owl.differentFrom, owl.distinctMembers, owl.propertyChainAxiom),
    *(owl.equivalentProperty, owl.propertyDisjointWith),
}
"""The predicates of the triples that start an axiom."""
_REFLEXIVE = {rdfs.subClassOf, rdfs.subPropertyOf, owl.equivalentClass, owl.equivalentProperty}


def _quote(triple: Triple) -> str:
    return f"`{' '.join(map(short, triple[:3]))}`"
