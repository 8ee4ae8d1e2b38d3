"""What can be said of an axiom that is skipped, from the triple that starts it."""

from collections.abc import Iterable

from ...model.ontology import Omission
from ...model.terms import Term, is_literal, owl, rdf, rdfs, swrl
from . import vocabulary
from .kinds import Kinds
from .triple_graph import Graph, MalformedError, Triple

_ABOUT_THE_SUBJECT = {rdfs.subClassOf, rdfs.subPropertyOf, rdfs.domain, rdfs.range, owl.hasKey}
_ABOUT_EITHER = {owl.disjointWith, owl.propertyDisjointWith}
_ABOUT_BOTH = {owl.equivalentProperty, owl.inverseOf}


def omission(reason: str, triple: Triple, graph: Graph, kinds: Kinds) -> Omission:
    subject, predicate, value, _ = triple

    def excuses(*alternatives: Iterable[Term]) -> tuple[frozenset[Term], ...]:
        listed = map(frozenset, alternatives)
        return tuple(names for names in listed if all(_can_be_empty(name, kinds) for name in names))

    is_constraint = value in vocabulary.CHARACTERISTIC_TYPES and value != owl.ReflexiveProperty
    try:
        if predicate == rdfs.subPropertyOf and kinds.is_annotation(subject) and _can_be_empty(value, kinds):
            return Omission(reason, excuses([subject]), frozenset([value, owl.Thing]), (subject, value))
        if predicate in _ABOUT_THE_SUBJECT or (predicate == rdf.type and is_constraint):
            return Omission(reason, excuses([subject]))
        if predicate in _ABOUT_EITHER:
            return Omission(reason, excuses([subject], [value]))
        if predicate in _ABOUT_BOTH:
            return Omission(reason, excuses([subject, value]))
        if predicate == owl.propertyChainAxiom:
            return Omission(reason, excuses(*([step] for step in graph.members(value))))
        if (predicate, value) == (rdf.type, swrl.Imp):
            body, head = (graph.members(graph.take(subject, part)) for part in (swrl.body, swrl.head))
            premises = excuses(*([name] for atom in body for name in _predicates(atom, graph)))
            return Omission(reason, premises, _effects(head, graph, kinds))
    except MalformedError:
        pass  # it was skipped before this came to light
    return Omission(reason)


def _can_be_empty(name: Term, kinds: Kinds) -> bool:
    """Whether the name is a class or property that has only the members that facts and axioms give it."""
    is_reserved = name in owl or name in rdf or name in rdfs or name in swrl
    return name[0] == "<" and not kinds.is_data_range(name) and (not is_reserved or kinds.is_annotation(name))


def _predicates(atom: Term, graph: Graph) -> list[Term]:
    about = graph.about(atom)
    return [*about.get(swrl.classPredicate, ()), *about.get(swrl.propertyPredicate, ())]


def _effects(head: list[Term], graph: Graph, kinds: Kinds) -> frozenset[Term] | None:
    """The classes and properties that a rule adds to, if that is all that it does."""
    effects = set()
    for atom in head:
        names, about = _predicates(atom, graph), graph.about(atom)
        if len(names) != 1 or not _can_be_empty(names[0], kinds):
            return None
        effects.add(names[0])
        arguments = (*about.get(swrl.argument1, ()), *about.get(swrl.argument2, ()))
        if any(not is_literal(term) and swrl.Variable not in graph.types(term) for term in arguments):
            effects.add(owl.Thing)  # it may bring in an individual
    return frozenset(effects) or None
