"""Triple patterns about individuals to conjunctive queries."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from itertools import count

from ..model import axioms as ax
from ..model.errors import InputError
from ..model.expressions import THING, And, Class, Expression, Min, Not, OneOf, anything
from ..model.graphs import adjacency, reachable
from ..model.ontology import Signature
from ..model.rules import EQUAL, TOP, Predicate, class_predicate
from ..model.terms import Term, is_blank, is_literal, local_name, owl, rdf, rdfs, xsd
from ..reading.mapping import vocabulary
from ..reading.mapping.kinds import Kinds
from ..reading.mapping.to_expressions import ExpressionReader
from ..reading.mapping.triple_graph import Graph, MalformedError, Triple, UnsupportedError, short
from ..reasoning.questions import Goal, Question

_BUILT_IN = {owl.Thing, owl.Nothing, owl.NamedIndividual, rdfs.Resource, owl.sameAs, owl.differentFrom}


class UnsupportedPatternError(InputError):
    """OWL's entailment regime cannot answer the pattern. The stated triples may still match it."""


def expression_triples(triples: Sequence[Triple]) -> list[Triple]:
    """The triples that spell class expressions, data ranges and inverse properties."""
    roots = [t.subject for t in triples if is_blank(t.subject) and t.predicate in vocabulary.CONSTRUCTORS]
    spelling = [t for t in triples if is_blank(t.subject) and (t.predicate in xsd or t.predicate in _SPELLING)]
    nodes = reachable(roots, adjacency((t.subject, t.object) for t in spelling))
    for node in {t.subject for t in triples if t.predicate == owl.inverseOf and is_blank(t.subject)} - nodes:
        if sum(node in triple[:3] for triple in triples) > 1:
            raise UnsupportedPatternError("an inverse property is only understood after owl:onProperty")
    return [
        t for t in spelling if t.subject in nodes and (t.predicate != rdf.type or vocabulary.is_structural(t.object))
    ]


_SPELLING = {
    *vocabulary.CONSTRUCTORS,
    *(rdf.type, rdf.first, rdf.rest, rdf.langRange, owl.inverseOf, owl.onClass, owl.onDataRange, owl.withRestrictions),
}


class Expressions:
    """Reads the expressions of a query, with the kinds of property that the knowledge base has."""

    def __init__(self, triples: Iterable[Triple], signature: Signature) -> None:
        graph = Graph(triples)
        named = {term for triple in graph.triples for term in triple[:3]}
        used = {name: [predicate.kind for predicate in signature.predicates(name)] for name in named}
        kinds = Kinds(graph, used, signature.datatypes, is_query=True)
        self._reader = ExpressionReader(graph, kinds, signature.definitions)
        self.is_data_range = kinds.is_data_range
        self.nodes = {triple.subject for triple in graph.triples}

    def class_(self, node: Term) -> Expression:
        return self._read(self._reader.class_, node)

    def data_range(self, node: Term) -> Expression:
        return self._read(self._reader.data_range, node)

    def _read(self, read: Callable[[Term], Expression], node: Term) -> Expression:
        try:
            return read(node)
        except (MalformedError, UnsupportedError) as error:
            raise UnsupportedPatternError(f"a class expression in the query cannot be used ({error})") from None


def unknown_names(triples: Iterable[Triple], signature: Signature) -> Iterable[str]:
    """A warning for each class or property that the knowledge base does not have."""
    for _, predicate, value, _ in triples:
        is_class = predicate in (rdf.type, rdfs.subClassOf, owl.someValuesFrom, owl.allValuesFrom, owl.onClass)
        for name, kind, known in (
            (value if predicate == owl.onProperty else predicate, "property", signature.properties),
            (value if is_class else owl.Thing, "class", signature.classes | signature.datatypes),
        ):
            is_built_in = name in _BUILT_IN or name in vocabulary.BUILT_IN_ANNOTATIONS
            is_reserved = is_built_in or name in owl or vocabulary.is_structural(name)
            if name[0] == "<" and name not in known and not is_reserved:
                by_local_name = {local_name(other).lower(): other for other in sorted(known)}
                nearest = difflib.get_close_matches(local_name(name).lower(), by_local_name, 1, 0.4)
                hint = f" Did you mean {short(by_local_name[nearest[0]])}?" if nearest else ""
                yield f"the knowledge base has no {kind} {short(name)}.{hint}"


def property_predicate(name: Term, signature: Signature) -> Predicate:
    kinds = signature.predicates(name) or [Predicate(name, 2, "object")]
    return kinds[0] if len(kinds) == 1 else kinds[0].any_kind


def defined_class(expression: Expression, definitions: list[ax.Axiom]) -> Predicate:
    """A class that has exactly the certain members of the expression."""
    if isinstance(expression, Class):
        return class_predicate(expression.iri)
    definitions.append(ax.SubClassOf(expression, Class(name := f"<urn:pagoda:query:{len(definitions)}>")))
    return class_predicate(name)


def question(
    triples: Iterable[Triple], answer: Sequence[str], expressions: Expressions, signature: Signature
) -> Question:
    """Blank nodes must have been made variables. Those outside `answer` are existential."""
    goals: list[Goal] = []
    definitions: list[ax.Axiom] = []
    reserved_facts = {rdf.first, rdf.rest, *filter(vocabulary.is_structural, signature.annotation_properties)}
    fresh = (f"?#{number}" for number in count())

    def add_type(term: str, expression: Expression) -> None:
        match expression:  # what a conjunctive query can say needs no new axiom
            case And(operands) if operands:
                for operand in operands:
                    add_type(term, operand)
            case Min(1, property, filler) if not property.data or filler == anything(property) or _is_single(filler):
                value = filler.members[0] if isinstance(filler, OneOf) and _is_single(filler) else next(fresh)
                add_edge(property.iri, *((value, term) if property.inverse else (term, value)))
                if value[0] == "?" and not property.data:
                    add_type(value, filler)
            case _:
                goals.append((defined_class(expression, definitions), (term,)))

    def add_edge(name: Term, subject: str, value: str) -> None:
        if name == owl.topObjectProperty:
            goals.extend([(TOP, (subject,)), (TOP, (value,))])
        elif name == owl.topDataProperty or (vocabulary.is_structural(name) and name not in reserved_facts):
            raise UnsupportedPatternError(f"nothing is entailed about {short(name)} here")
        else:
            goals.append((EQUAL if name == owl.sameAs else property_predicate(name, signature), (subject, value)))

    for subject, predicate, value, _ in triples:
        if predicate == rdf.type:
            add_type(subject, THING if value == owl.NamedIndividual else expressions.class_(value))
        elif predicate == owl.differentFrom:
            one, other = (value, subject) if value[0] == "?" else (subject, value)
            add_type(one, Not(OneOf((other,))))
        else:
            add_edge(predicate, subject, value)
    return Question(tuple(answer), _simplified(goals, answer, signature), tuple(definitions))


def _is_single(expression: Expression) -> bool:
    return isinstance(expression, OneOf) and len(expression.members) == 1


def _simplified(goals: list[Goal], answer: Sequence[str], signature: Signature) -> tuple[Goal, ...]:
    """Without equalities on existential variables, and without ⊤ where that is implied."""

    def is_existential(term: str) -> bool:
        return term[0] == "?" and term not in answer

    for place in range(len(goals)):
        predicate, terms = goals[place]
        if predicate == EQUAL and any(map(is_existential, terms)):
            gone, kept = terms if is_existential(terms[0]) else terms[::-1]
            goals[place] = TOP, (kept,)
            goals = [(p, tuple(kept if term == gone else term for term in arguments)) for p, arguments in goals]
    others = [(predicate, terms) for predicate, terms in goals if predicate != TOP]
    logical = [(p, terms) for p, terms in others if p != EQUAL and p.name not in signature.loose_properties]
    individuals = set(Question((), tuple(logical)).individuals)
    mentioned = {term for _, terms in others for term in terms}
    return tuple(
        (predicate, terms)
        for predicate, terms in dict.fromkeys(goals)
        if predicate != TOP
        or is_literal(terms[0])
        or not (terms[0] in individuals or (is_existential(terms[0]) and terms[0] not in mentioned))
    )
