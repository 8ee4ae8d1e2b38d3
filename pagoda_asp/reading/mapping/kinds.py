"""Which names are datatypes, and which properties are object, data or annotation properties.

A declaration counts first. An undeclared property is typed by its use in all files, and may be of both kinds.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ...model.graphs import adjacency, reachable
from ...model.terms import Term, is_blank, is_literal, owl, rdf, rdfs, swrl
from ...model.values import is_datatype
from . import vocabulary
from .triple_graph import Graph

_DECLARATIONS = {
    owl.ObjectProperty: "object",
    owl.DatatypeProperty: "data",
    **dict.fromkeys(vocabulary.ANNOTATION_TYPES, "annotation"),
}
_ATOM_KINDS = {swrl.IndividualPropertyAtom: "object", swrl.DatavaluedPropertyAtom: "data"}
_LINKS = (rdfs.subPropertyOf, owl.equivalentProperty, owl.propertyDisjointWith)


class Kinds:
    def __init__(
        self, graph: Graph, used: Mapping[Term, Iterable[str]], datatypes: Iterable[Term] = (), is_query: bool = False
    ) -> None:
        """`used` has the kinds that the facts show, and `datatypes` the names that literals use.

        A query cannot give a property another kind than it has in the knowledge base.
        """
        self._graph, self._datatypes = graph, set(datatypes)
        self._is_range: dict[Term, bool] = {}
        self.declared: dict[Term, set[str]] = defaultdict(set)
        for kind, names in (
            ("annotation", vocabulary.BUILT_IN_ANNOTATIONS),
            ("object", vocabulary.BUILT_IN_OBJECT_PROPERTIES),
            ("data", vocabulary.BUILT_IN_DATA_PROPERTIES),
        ):
            for name in names:
                self.declared[name].add(kind)
        for subject, predicate, value, _ in graph.triples:
            if predicate == rdf.type and value in _DECLARATIONS:
                self.declared[subject].add(_DECLARATIONS[value])
        self._kinds: dict[Term, set[str]] = defaultdict(set)
        evidence = [(name, kind) for name, kinds in (*self.declared.items(), *used.items()) for kind in kinds]
        fixed = {name for name, kind in evidence if is_query and kind != "annotation"}
        evidence += [(n, kind) for n, kind in self._evidence() if not self.declared.get(n) and n not in fixed]
        links = adjacency(self._links())
        for kind in ("object", "data"):
            shown = (name for name, seen in evidence if seen == kind and not self.is_annotation(name))
            for name in reachable(shown, links):
                self._kinds[name].add(kind)

    def is_annotation(self, name: Term) -> bool:
        return self.declared.get(name) == {"annotation"}

    def is_logical(self, name: Term) -> bool:
        """Whether anything shows this to be an object or data property."""
        return is_blank(name) or (bool(self._kinds.get(name)) and not self.is_annotation(name))

    def of(self, name: Term) -> list[str]:
        """`object`, `data` or both."""
        return sorted(self._kinds.get(name) or {"object"}, reverse=True)

    def is_data_range(self, node: Term) -> bool:
        if node not in self._is_range:
            passed: set[Term] = set()
            verdict = self._leads_to_data(node, passed)
            self._is_range |= dict.fromkeys(passed, verdict)
        return self._is_range[node]

    def _leads_to_data(self, node: Term, seen: set[Term]) -> bool:
        """An anonymous expression is of the kind of its first operand."""
        while node not in seen:
            if node in self._is_range:
                return self._is_range[node]
            seen.add(node)
            about = self._graph.about(node)
            if is_literal(node) or is_datatype(node) or node in self._datatypes:
                return True
            if vocabulary.DATATYPE_TYPES.intersection(self._graph.types(node)):
                return True
            if not vocabulary.DATA_CONSTRUCTORS.isdisjoint(about):
                return True
            inner = [about[p][0] for p in (*sorted(vocabulary.CONNECTIVES), rdf.first) if p in about]
            if not inner or not is_blank(node):
                break
            node = inner[0]
        return False

    def _links(self) -> Iterable[tuple[Term, Term]]:
        """A kind passes to a related undeclared property, and always to a superproperty."""
        for first, predicate, second, _ in self._graph.triples:
            if predicate in _LINKS and not self.is_annotation(first):
                if predicate == rdfs.subPropertyOf or not self.declared.get(second):
                    yield first, second
                if not self.declared.get(first):
                    yield second, first

    def _evidence(self) -> Iterable[tuple[Term, str]]:
        def kind_of(filler: Term) -> str:
            return "data" if self.is_data_range(filler) else "object"

        for subject, predicate, value, _ in self._graph.triples:
            about = self._graph.about(subject)
            if predicate == rdfs.range and value != rdfs.Resource:
                yield subject, kind_of(value)
            elif predicate == owl.inverseOf:
                yield from ((subject, "object"), (value, "object"))
            elif predicate == owl.onProperty:
                for filler in (owl.someValuesFrom, owl.allValuesFrom, owl.hasValue, owl.onClass, owl.onDataRange):
                    yield from ((value, kind_of(node)) for node in about.get(filler, ()))
            elif predicate == owl.assertionProperty:
                yield value, "data" if owl.targetValue in about else "object"
            elif predicate == swrl.propertyPredicate:
                yield from ((value, _ATOM_KINDS[type_]) for type_ in self._graph.types(subject) if type_ in _ATOM_KINDS)
