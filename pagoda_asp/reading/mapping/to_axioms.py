"""Triples to axioms (OWL 2 Mapping to RDF Graphs, Section 3.2.5). Every triple is used, or reported."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ...model import axioms as ax
from ...model.errors import InputError
from ...model.expressions import THING, Datatype, Expression, Property
from ...model.ontology import Omission
from ...model.terms import Term, is_blank, is_literal, local_name, owl, rdf, rdfs, swrl, xsd
from ...model.values import is_datatype, is_unknown
from . import vocabulary
from .excuses import omission
from .kinds import Kinds
from .to_expressions import ExpressionReader
from .to_swrl import IS_ENABLED, is_sqwrl_query, read_rule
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
    skipped: list[Omission] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What is no OWL 2, but has a clear reading."""
    annotations: list[Triple] = field(default_factory=list)
    """Texts under reserved names that OWL 2 does not have."""
    lists: list[Triple] = field(default_factory=list)
    """The cells of RDF lists that belong to no axiom. They are data."""
    datatypes: dict[Term, Expression | str] = field(default_factory=dict)
    """The data range of each defined datatype, or why its definition was skipped."""


def read_axioms(graph: Graph, kinds: Kinds, rule_notes: Mapping[tuple[Term, Term], str]) -> Mapped:
    """`rule_notes` has the text of each annotation of a rule, by the rule's node and the property."""
    return _Mapper(graph, kinds, rule_notes).run()


class _Mapper:
    def __init__(self, graph: Graph, kinds: Kinds, rule_notes: Mapping[tuple[Term, Term], str]) -> None:
        self._rule_notes = rule_notes
        self.graph, self.kinds, self.read = graph, kinds, ExpressionReader(graph, kinds)
        self.mapped = Mapped()
        self.done: set[Triple] = set()
        self._current = Triple("", "", "")

    def run(self) -> Mapped:
        for triple in self.graph.triples:
            if self._is_main(triple):
                self._map(triple)
        for triple in self.graph.unread():  # expressions that no axiom uses say nothing, and are only checked
            if triple.predicate in vocabulary.CONSTRUCTORS and triple not in self.done:
                self._map(triple, is_unused=True)
        for triple in self.graph.unread():
            if triple.predicate in (rdf.first, rdf.rest):
                self.mapped.lists.append(triple)
            elif triple not in self.done and self.graph.about(triple.subject).get(owl.inverseOf) != [triple.object]:
                self._left_over(triple)
        self.mapped.axioms = list(dict.fromkeys(self.mapped.axioms))
        return self.mapped

    def _left_over(self, triple: Triple) -> None:
        subject, predicate, *_ = triple
        is_made_up = predicate not in swrl and predicate not in xsd and predicate not in _PARTS
        if is_blank(subject) and predicate in _PARTS_OF_EXPRESSIONS and not self._is_in_use(subject):
            self._warn(triple, _STRAY)
        elif is_made_up and self._is_like_an_annotation(triple):
            self.mapped.annotations.append(triple)
            self._warn(triple, "OWL 2 has no such property, so it is read as an annotation")
        else:
            self._skip(triple, "it is part of no OWL 2 axiom")

    def _is_like_an_annotation(self, triple: Triple) -> bool:
        """A link between names whose property looks like a misspelt axiom is none."""
        if is_literal(triple.object) or owl.Ontology in self.graph.types(triple.subject):
            return True
        if is_blank(triple.subject) or is_blank(triple.object):
            return False
        return not vocabulary.resembles(triple.predicate, {*_MAIN, *_PARTS, owl.inverseOf, owl.sameAs, owl.imports})

    def _is_in_use(self, node: Term) -> bool:
        return not vocabulary.CONSTRUCTORS.isdisjoint(self.graph.about(node))

    def _is_main(self, triple: Triple) -> bool:
        if triple.predicate in vocabulary.CONSTRUCTORS or triple.predicate == owl.inverseOf:
            return not is_blank(triple.subject)
        return triple.predicate in _MAIN

    def _map(self, triple: Triple, is_unused: bool = False) -> None:
        self.done.add(triple)
        self._current = triple
        try:
            self.mapped.axioms += [replace(axiom, file=triple.file) for axiom in self._axioms(*triple[:3])]
        except (UnsupportedError, MalformedError) as error:
            if is_unused:
                self._warn(triple, _STRAY)
            elif isinstance(error, UnsupportedError):
                self._skip(triple, str(error))
            else:
                raise InputError(
                    f"{triple.file}: the axiom {_quote(triple)} is malformed: {error}. Correct it."
                ) from None
            self.graph.discard(triple.subject)
            self.graph.discard(triple.object)

    def _skip(self, triple: Triple, reason: str) -> None:
        text = f"{triple.file}: skipped {_quote(triple)}: {reason}"
        if isinstance(self.mapped.datatypes.get(triple.subject), str) and triple.predicate != rdfs.subClassOf:
            self.mapped.skipped.append(Omission(text, (frozenset(),)))  # whatever uses the datatype is skipped too
        else:
            self.mapped.skipped.append(omission(text, triple, self.graph, self.kinds))

    def _warn(self, triple: Triple, reading: str) -> None:
        self.mapped.warnings.append(f"{triple.file}: {_quote(triple)}: {reading}")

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
            if not self.kinds.is_data_range(subject):
                yield ax.SubClassOf(read.class_(subject), read.class_(value))
            elif value not in (rdfs.Literal, rdfs.Resource):
                yield self._subtype(subject, value)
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
        elif predicate == rdfs.subPropertyOf and not (is_blank(value) or self.kinds.declared.get(value)):
            if self.kinds.is_logical(value):
                self._warn(
                    self._current, "the superproperty is not declared, so this is read as being about annotations"
                )
        elif predicate not in (rdfs.domain, rdfs.range) and self.kinds.is_logical(value):
            raise UnsupportedError(f"{short(subject)} is an annotation property")

    def _subtype(self, datatype: Term, value: Term) -> ax.Axiom:
        """RDF Schema's way to say what the values of a new datatype are."""
        sub = self.read.data_range(datatype)
        if not (isinstance(sub, Datatype) and is_unknown(sub.iri) and self.kinds.is_data_range(value)):
            return ax.SubClassOf(self.read.class_(datatype), self.read.class_(value))
        self._warn(self._current, "OWL 2 has no subclasses of datatypes, so it is read as a limit on the values")
        return ax.SubClassOf(sub, self.read.data_range(value))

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
            yield from self._rule(subject)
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
            for (property,) in self._each_kind(subject):
                yield from self._characteristic(property, name)
        elif type_ in _MISSPELT_DECLARATIONS:
            self._warn(self._current, "OWL 2 has no such type, so it is read as a declaration")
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

    def _rule(self, node: Term) -> Iterator[ax.Axiom]:
        label = self._rule_notes.get((node, rdfs.label)) or ("" if is_blank(node) else local_name(node))
        is_disabled = self._rule_notes.get((node, IS_ENABLED), "").strip().lower() in ("false", "0")
        if not (is_disabled or is_sqwrl_query(node, self.graph)):
            yield read_rule(node, self.graph, self.read, label)
            return
        reading = "is switched off, so it does not fire" if is_disabled else "is a SQWRL query, and so no axiom"
        self.mapped.warnings.append(f"{self._current.file}: {f'the rule `{label}`' if label else 'a rule'} {reading}")
        for part in self.graph.about(node).keys() & {swrl.body, swrl.head}:
            self.graph.discard(self.graph.take(node, part))

    def _characteristic(self, property: Property, name: str) -> Iterator[ax.Axiom]:
        if not property.data or name == "Functional":
            yield ax.Characteristic(property, name)
        elif name == "InverseFunctional":
            self._warn(self._current, "it is a data property, so it is read as a key, which leaves blank nodes alone")
            yield ax.HasKey(THING, (property,))
        elif name in ("Irreflexive", "Asymmetric", "Transitive"):
            self._warn(self._current, "it is a data property, and that is true of each")
        elif self.kinds.of(property.iri) == ["data"]:
            raise UnsupportedError(f"{short(property.iri)} is a data property, and this needs an object property")

    def _different(self, node: Term) -> ax.Axiom:
        members = self.graph.members(self.graph.take(node, owl.members, owl.distinctMembers))
        return ax.DifferentIndividuals(tuple(map(self.read.individual, members)))


_MAIN = {
    *(rdf.type, rdfs.subClassOf, rdfs.subPropertyOf, rdfs.domain, rdfs.range, owl.equivalentClass, owl.disjointWith),
    *(owl.disjointUnionOf, owl.hasKey, owl.differentFrom, owl.distinctMembers, owl.propertyChainAxiom),
    *(owl.equivalentProperty, owl.propertyDisjointWith),
}
"""The predicates of the triples that start an axiom."""
_PARTS_OF_EXPRESSIONS = {owl.onClass, owl.onDataRange, owl.withRestrictions}
_PARTS = {*_PARTS_OF_EXPRESSIONS, *vocabulary.CONSTRUCTORS, owl.members, owl.targetValue, owl.annotatedTarget}
_MISSPELT_DECLARATIONS = {owl.Datatype, owl.Property, rdf.Class, rdfs.Property, owl.DataProperty}
_STRAY = "no axiom refers to this piece of an expression, so it says nothing"
_REFLEXIVE = {rdfs.subClassOf, rdfs.subPropertyOf, owl.equivalentClass, owl.equivalentProperty}


def _quote(triple: Triple) -> str:
    return f"`{' '.join(map(short, triple[:3]))}`"
