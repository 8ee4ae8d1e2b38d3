"""Class expressions of a query that have a variable or a blank node in the place of an individual or a value."""

from collections.abc import Iterator, Sequence
from itertools import count

from ..model.graphs import adjacency, reachable
from ..model.ontology import Signature
from ..model.terms import Term, is_blank, owl, rdf
from ..reading.mapping import vocabulary
from ..reading.mapping.triple_graph import Graph, MalformedError, Triple

UNNAMED = "?#unnamed"
"""Starts the name of each variable that stands for the successor in an `owl:someValuesFrom`."""


def flatten(patterns: Sequence[Triple], spelling: Sequence[Triple], signature: Signature) -> list[Triple]:
    """The patterns, with such an expression written as triple patterns wherever those say the same.

        ?x a [ owl:onProperty :p ; owl:hasValue ?y ]   becomes   ?x :p ?y

    `spelling` has the triples of the expressions. What is left of those must be tried with each individual in turn.
    """
    graph, numbers = Graph(spelling), count()
    lists = enumeration_cells(spelling)
    holders = [
        triple.subject
        for triple in spelling
        if triple.object[0] == "?"
        and (triple.predicate == owl.hasValue or (triple.predicate == rdf.first and triple.subject in lists))
    ]
    is_open = reachable(holders, adjacency((triple.object, triple.subject) for triple in spelling))

    def edge(subject: Term, node: Term, value: Term) -> Triple | None:
        """The triple for a restriction's property, if that is a named object or data property or an inverse."""
        name = graph.take(node, owl.onProperty)
        if is_blank(name):
            name, subject, value = graph.take(name, owl.inverseOf), value, subject
        is_logical = name in signature.object_properties or name in signature.data_properties
        return Triple(subject, name, value) if is_logical else None

    def member(subject: Term, node: Term, above: frozenset[Term]) -> Iterator[Triple]:
        constructors = vocabulary.CONSTRUCTORS.intersection(graph.about(node)) - {owl.onProperty}
        constructor = constructors.pop() if len(constructors) == 1 and node in is_open - above else None
        value = graph.take(node, constructor) if constructor else node
        successor = f"{UNNAMED}{next(numbers)}"
        if constructor == owl.intersectionOf:
            for operand in graph.members(value):
                yield from member(subject, operand, above | {node})
        elif constructor == owl.oneOf and len(graph.members(value)) == 1:
            yield Triple(subject, owl.sameAs, graph.members(value)[0])
        elif constructor == owl.hasValue and (link := edge(subject, node, value)):
            yield link
        elif constructor == owl.someValuesFrom and (link := edge(subject, node, successor)):
            if link.predicate in signature.data_properties:
                yield Triple(subject, rdf.type, node)
            else:
                yield link
                yield from member(successor, value, above | {node})
        else:
            yield Triple(subject, rdf.type, node)

    flat: list[Triple] = []
    for triple in patterns:
        if triple.predicate != rdf.type or triple.object not in is_open:
            flat.append(triple)
            continue
        try:
            flat += list(member(triple.subject, triple.object, frozenset()))
        except MalformedError:  # reading the expression will say what is wrong with it
            flat.append(triple)
    return flat


def used_part(spelling: Sequence[Triple], patterns: Sequence[Triple]) -> list[Triple]:
    """The triples of the expressions that the patterns refer to."""
    roots = (term for triple in patterns for term in triple[:3])
    nodes = reachable(roots, adjacency((triple.subject, triple.object) for triple in spelling))
    return [triple for triple in spelling if triple.subject in nodes]


def enumeration_cells(spelling: Sequence[Triple]) -> set[Term]:
    """The cells of the lists after `owl:oneOf`."""
    rests = adjacency((triple.subject, triple.object) for triple in spelling if triple.predicate == rdf.rest)
    return reachable((triple.object for triple in spelling if triple.predicate == owl.oneOf), rests)
