"""Triples to class expressions, data ranges and properties (OWL 2 Mapping to RDF Graphs, Section 3.2.4)."""

from collections.abc import Callable, Mapping

from ...model.datatypes import FACETS, LENGTH_FACETS, ORDER_FACETS, compile_pattern
from ...model.expressions import (
    LITERAL,
    THING,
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
    has_value,
)
from ...model.terms import Term, is_blank, is_literal, literal, owl, parse_literal, rdf, rdfs, xsd
from ...model.values import SPACES, is_datatype, value_of
from ..limits import MAX_CARDINALITY, MAX_EXPRESSION_SIZE, MAX_NESTING
from . import vocabulary
from .kinds import Kinds
from .triple_graph import Graph, MalformedError, UnsupportedError, short

_QUALIFIED = {owl.minQualifiedCardinality, owl.maxQualifiedCardinality, owl.qualifiedCardinality}


class ExpressionReader:
    """`defined` has the datatypes that are defined outside the graph, as `Signature.definitions` does."""

    def __init__(self, graph: Graph, kinds: Kinds, defined: Mapping[Term, Expression | str] | None = None) -> None:
        self._graph, self._kinds, self._defined = graph, kinds, defined or {}
        self._open: dict[Term, tuple[int, int]] = {}  # the nodes being read, with the size and depth below each
        self._known: dict[tuple[Term, object], tuple[Expression, tuple[int, int]]] = {}

    def is_data_range(self, node: Term) -> bool:
        return self._kinds.is_data_range(node)

    def individual(self, node: Term) -> Term:
        if is_literal(node):
            raise MalformedError(f"the literal {short(node)} stands where an individual is needed")
        return node

    def property(self, node: Term, data: bool | None = None, may_annotate: bool = False) -> Property:
        """`data` says which kind is meant, in case that the name is used as both."""
        inverse = False
        for _ in range(MAX_NESTING):
            if not is_blank(node):
                break
            node, inverse = self._graph.take(node, owl.inverseOf), not inverse
        if is_literal(node) or is_blank(node):
            raise MalformedError(f"{short(node)} stands where a property is needed")
        if (vocabulary.is_structural(node) and node not in (rdf.first, rdf.rest)) or node == owl.sameAs:
            raise UnsupportedError(f"OWL 2 DL does not allow {short(node)} as a property in an axiom")
        if node == owl.topDataProperty:
            raise UnsupportedError("OWL 2 DL allows owl:topDataProperty only as a superproperty")
        if self._kinds.is_annotation(node) and not may_annotate:
            raise UnsupportedError(f"{short(node)} is an annotation property")
        kinds = self._kinds.of(node)
        is_data = kinds == ["data"] or (bool(data) and "data" in kinds)
        if is_data and inverse:
            raise UnsupportedError(f"the data property {short(node)} has no inverse")
        return Property(node, inverse, is_data)

    def object_property(self, node: Term) -> Property:
        property = self.property(node)
        if property.data:
            raise UnsupportedError(f"{short(property.iri)} is a data property, and this needs an object property")
        return property

    def class_(self, node: Term) -> Expression:
        if is_blank(node):
            return self.definition(node)
        if is_literal(node):
            raise MalformedError(f"the literal {short(node)} stands where a class is needed")
        if is_datatype(node):
            raise UnsupportedError(f"the datatype {short(node)} stands where a class is needed")
        return THING if node == rdfs.Resource else Class(node)

    def data_range(self, node: Term) -> Expression:
        about = self._graph.about(node)
        if is_literal(node):
            raise MalformedError(f"the literal {short(node)} stands where a data range is needed")
        if definition := self._defined.get(node):
            if isinstance(definition, str):
                raise UnsupportedError(definition)
            return definition
        if is_blank(node) or not vocabulary.CONSTRUCTORS.isdisjoint(about):
            return self._nested(node, self._data_definition)
        if owl.equivalentClass in about and not is_datatype(node):
            return self._nested(node, self._defined_datatype)
        if node == owl.Nothing:
            return Not(LITERAL)
        # A class stands here for a datatype of the same name, about which nothing is known.
        return LITERAL if node in (rdfs.Resource, owl.Thing) else Datatype(node)

    def filler(self, property: Property, node: Term) -> Expression:
        return self.data_range(node) if property.data else self.class_(node)

    def definition(self, node: Term) -> Expression:
        """The class expression that the node's own triples spell."""
        return self._nested(node, self._class_definition)

    def connective(self, constructor: Term, value: Term) -> Expression:
        """The class expression with this one of the `CONNECTIVES`."""
        if constructor == owl.oneOf:
            return OneOf(tuple(map(self.individual, self._graph.members(value))))
        return self._connective(constructor, value, self.class_)

    def _nested(self, node: Term, read: Callable[[Term], Expression]) -> Expression:
        """Each node is read once, however often it is shared. The limits apply to the expression written out."""
        if (node, read) not in self._known and len(self._open) < MAX_NESTING:
            if node in self._open:
                raise MalformedError("a class expression or data range is cyclic")
            self._open[node] = (0, 0)
            try:
                self._known[node, read] = read(node), self._open[node]
            finally:
                del self._open[node]
        expression, (size, depth) = self._known.get((node, read), (THING, (0, MAX_NESTING)))
        if depth + len(self._open) >= MAX_NESTING:
            raise MalformedError(f"an expression is nested deeper than the limit of {MAX_NESTING}")
        if size >= MAX_EXPRESSION_SIZE:
            raise MalformedError(f"an expression has more than the limit of {MAX_EXPRESSION_SIZE:,} parts")
        if parent := next(reversed(self._open), None):
            self._open[parent] = self._open[parent][0] + size + 1, max(self._open[parent][1], depth + 1)
        return expression

    def _constructor(self, node: Term, allowed: set[Term]) -> tuple[Term, Term]:
        found = sorted(allowed.intersection(self._graph.about(node)))
        if len(found) > 1:
            raise MalformedError(f"one node has both {short(found[0])} and {short(found[1])}")
        if not found:
            is_restriction = owl.onProperty in self._graph.about(node)
            needs = "owl:someValuesFrom, a cardinality" if is_restriction else "a restriction, owl:unionOf"
            raise MalformedError(f"an expression is incomplete: it needs {needs} or the like")
        return found[0], self._graph.take(node, found[0])

    def _class_definition(self, node: Term) -> Expression:
        graph = self._graph
        about, types = graph.about(node), set(graph.types(node))
        if owl.onProperties in about:
            members = graph.members(graph.take(node, owl.onProperties))
            if len(members) != 1:
                raise UnsupportedError("OWL 2 defines no data range over several properties")
            return self._restriction(node, members[0])
        if owl.SelfRestriction in types:
            return HasSelf(self.object_property(graph.take(node, owl.onProperty)))
        if owl.onProperty in about or not vocabulary.RESTRICTIONS.isdisjoint(about):
            return self._restriction(node, graph.take(node, owl.onProperty))
        if self._kinds.is_data_range(node):
            raise UnsupportedError("a data range stands where a class is needed")
        if vocabulary.CONNECTIVES.isdisjoint(about) and types and types <= vocabulary.CLASS_TYPES:
            return Class(node)  # a class with no name
        return self.connective(*self._constructor(node, vocabulary.CONNECTIVES))

    def _connective(self, constructor: Term, value: Term, read: Callable[[Term], Expression]) -> Expression:
        if constructor in (owl.complementOf, owl.datatypeComplementOf):
            return Not(read(value))
        return (And if constructor == owl.intersectionOf else Or)(tuple(map(read, self._graph.members(value))))

    def _restriction(self, node: Term, on: Term) -> Expression:
        bounds = sorted(vocabulary.CONSTRUCTORS.intersection(self._graph.about(node)) - {owl.onProperty})
        if len(bounds) > 1 and vocabulary.CARDINALITIES.keys() >= set(bounds):  # older tools put both on one node
            return And(tuple(self._cardinality(node, on, bound, self._graph.take(node, bound)) for bound in bounds))
        constructor, value = self._constructor(node, vocabulary.RESTRICTIONS | vocabulary.CONNECTIVES)
        if constructor in vocabulary.CONNECTIVES:
            raise MalformedError(f"a restriction cannot have {short(constructor)}")
        if constructor == owl.hasSelf:
            if not is_literal(value) or parse_literal(value).lexical not in ("true", "1"):
                raise MalformedError("owl:hasSelf must be true")
            return HasSelf(self.object_property(on))
        if constructor in vocabulary.CARDINALITIES:
            return self._cardinality(node, on, constructor, value)
        property = self.property(on, self._kinds.is_data_range(value))
        if constructor == owl.hasValue:
            if is_literal(value) != property.data:
                raise UnsupportedError(f"{short(value)} is the wrong kind of value for {short(property.iri)}")
            return has_value(property, value)
        filler = self.filler(property, value)
        return Only(property, filler) if constructor == owl.allValuesFrom else Min(1, property, filler)

    def _cardinality(self, node: Term, on: Term, constructor: Term, value: Term) -> Expression:
        about = self._graph.about(node)
        text = parse_literal(value).lexical.strip().removeprefix("+").removesuffix(".0") if is_literal(value) else ""
        if not (text.isascii() and text.isdigit()):
            raise MalformedError(f"the cardinality {short(value)} is not a whole number from 0 up")
        if len(text) > 100 or (number := int(text)) > MAX_CARDINALITY:
            raise UnsupportedError(f"the cardinality is over the limit of {MAX_CARDINALITY:,}")
        if constructor in _QUALIFIED or owl.onClass in about or owl.onDataRange in about:
            qualifier = self._graph.take(node, owl.onClass, owl.onDataRange)
            property = self.property(on, self._kinds.is_data_range(qualifier))
            filler = self.filler(property, qualifier)
        else:
            filler = anything(property := self.property(on))
        at_least, at_most = vocabulary.CARDINALITIES[constructor]
        low, high = Min(number, property, filler), Max(number, property, filler)
        return And((low, high)) if at_least and at_most else low if at_least else high

    def _defined_datatype(self, node: Term) -> Expression:
        return self.data_range(self._graph.take(node, owl.equivalentClass))

    def _data_definition(self, node: Term) -> Expression:
        if not vocabulary.RESTRICTIONS.isdisjoint(self._graph.about(node)):
            raise UnsupportedError("a restriction stands where a data range is needed")
        constructor, value = self._constructor(node, vocabulary.CONNECTIVES | vocabulary.DATA_CONSTRUCTORS)
        if constructor == owl.oneOf:
            members = self._graph.members(value)
            if not all(map(is_literal, members)):
                raise UnsupportedError("an individual stands in a list of data values")
            return OneOf(tuple(members))
        if constructor != owl.onDatatype:
            return self._connective(constructor, value, self.data_range)
        base = self.data_range(value)
        if not isinstance(base, Datatype):
            raise UnsupportedError("only a datatype can be restricted by facets")
        holders = self._graph.members(self._graph.take(node, owl.withRestrictions))
        return Datatype(base.iri, (*base.facets, *(f for holder in holders for f in self._facets(holder, base.iri))))

    def _facets(self, holder: Term, datatype: Term) -> list[tuple[Term, Term]]:
        names = [name for name in self._graph.about(holder) if name != rdf.type]
        if not names:
            raise MalformedError("a datatype restriction names no facet")
        return [(name, _facet_value(name, self._graph.take(holder, name), datatype)) for name in names]


def _facet_value(facet: Term, limit: Term, datatype: Term) -> Term:
    """The limit as a literal of the kind that the facet needs: people write `0` for `0.0e0`."""
    if not is_literal(limit):
        raise MalformedError(f"the facet {short(facet)} needs a literal")
    space = SPACES.get(datatype, "")
    if facet not in FACETS.get(space, ()):
        raise UnsupportedError(f"OWL 2 does not define {short(facet)} on {short(datatype)}")
    text = parse_literal(limit).lexical
    if facet in ORDER_FACETS:
        for spelt in (limit, literal(text, xsd.decimal if space == "real" else xsd[space])):
            if value_of(spelt).space == space:
                return spelt
    elif facet in LENGTH_FACETS:
        if not value_of(spelt := literal(text, xsd.nonNegativeInteger)).opaque:
            return spelt
    else:
        try:
            compile_pattern(text if facet == xsd.pattern else "")
        except ValueError as error:
            raise MalformedError(f"the pattern {short(limit)} is invalid: {error}") from None
        return literal(text)
    raise UnsupportedError(f"{short(limit)} is no value for {short(facet)} on {short(datatype)}")
