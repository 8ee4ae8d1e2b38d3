"""What a triple store holds and OWL does not entail: the RDF of axioms, and annotations under their superproperties."""

from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from ..control.deadlines import Deadline
from ..engine.joins import Table
from ..model.graphs import adjacency, reachable
from ..model.ontology import Ontology
from ..model.rows import Column, Rows, among, beside, no_rows, unique
from ..model.rules import EQUAL
from ..model.stated import Stated, in_default_graph
from ..model.terms import Term, is_blank, owl, rdf, rdfs
from ..reading.mapping import vocabulary
from ..reading.mapping.triple_graph import Triple
from ..reasoning.session import Session
from ..translation.predicate_graph import derives
from .algebra.evaluation import Quota
from .algebra.hints import Hints
from .algebra.numbering import Numbering
from .algebra.solutions import concatenated, distinct
from .pieces import as_variables
from .schema import SORTS, TYPES
from .stated_graphs import StatedGraph
from .triple_kinds import is_open


@dataclass(frozen=True)
class _Extras:
    inherited: Stated
    """The annotations that subproperties give."""
    inheriting: frozenset[Term]
    inheritances: list[tuple[Term, Term]]
    """Each property of a stated annotation, with each property above it."""
    unmatched: Stated
    """The stated triples that no pattern with a variable in them matches by entailment."""


_EXTRAS: WeakKeyDictionary[Session, _Extras] = WeakKeyDictionary()


def extras_of(session: Session) -> _Extras:
    """They are worked out once, when a query first needs them."""
    if session not in _EXTRAS:
        by_pair = _inherited(session.ontology)
        inherited = _as_stated(unique(np.concatenate([no_rows(3), *by_pair.values()])))
        names, unmatched = frozenset(sup for _, sup in by_pair), _as_stated(_unmatched(session.ontology))
        _EXTRAS[session] = _Extras(inherited, names, list(by_pair), unmatched)
    return _EXTRAS[session]


class BeyondOwl:
    def __init__(self, session: Session, terms: Numbering, deadline: Deadline) -> None:
        self._session, self._ontology = session, session.ontology
        self._graph = partial(StatedGraph, terms=terms, deadline=deadline)
        self._stated = self._graph(session.ontology.stated)

    @property
    def _extras(self) -> _Extras:
        return extras_of(self._session)

    def adds_to(self, triple: Triple) -> bool:
        """Whether a pattern about individuals can have matches here that are not entailed."""
        is_declaration = triple[1:3] == (rdf.type, owl.NamedIndividual)
        return is_declaration or triple.predicate in self._ontology.partly_used | self._extras.inheriting

    def matches(self, triple: Triple, hints: Hints, quota: Quota | None) -> Table:
        found = self._stated.table(triple, hints, quota)
        if not self._extras.inheriting:
            return found
        return distinct(concatenated([found, self._graph(self._extras.inherited).table(triple, hints)]))

    def inheritances(self, predicate: Term) -> list[tuple[Term, Term]]:
        """The pairs of a property and this one above it, or any for a variable, that other names could add to."""
        pairs = [(sub, sup) for sub, sup in self._extras.inheritances if predicate[0] == "?" or predicate == sup]
        program = self._session.reasoner.program
        if not pairs or not (EQUAL in program.facts or any(EQUAL in derives(each) for each in program.statements)):
            return []
        return [(sub, sup) for sub, sup in pairs if sub in self._ontology.signature.annotation_properties]

    def nodes(self) -> Column:
        return self._stated.nodes()

    def is_left_out(self, triple: Triple, hints: Hints) -> bool:
        """Whether a stated triple matches that is no certain answer."""
        is_declaration = triple.predicate == rdf.type and triple.object in TYPES
        if is_declaration or not (is_open(triple) or triple.predicate in self._ontology.partly_used):
            return False
        (triple,) = as_variables([triple], is_blank)
        if len(self._graph(self._extras.unmatched).table(triple, hints, Quota(1)).rows):
            return True
        if triple.predicate[0] != "?" or (triple.predicate in hints and hints[triple.predicate].is_written):
            return False
        reserved = (triple._replace(predicate=name) for name in (rdf.type, owl.sameAs, owl.differentFrom, *SORTS))
        present = (each for each in reserved if self._ontology.dictionary.spelling(each.predicate) is not None)
        return any(len(self._stated.table(each, hints, Quota(1)).rows) for each in present)


def _as_stated(triples: Rows) -> Stated:
    return Stated(triples, in_default_graph(len(triples)))


def _with_predicate(ontology: Ontology, name: Term) -> Rows:
    triples, number = ontology.stated.triples, ontology.dictionary.spelling(name)
    return triples[:0] if number is None else triples[triples[:, 1] == number]


def annotation_hierarchy(ontology: Ontology) -> list[tuple[Term, Term]]:
    """The stated pairs of a subproperty and a superproperty that OWL gives no meaning."""
    dictionary, signature = ontology.dictionary, ontology.signature
    logical = signature.object_properties | signature.data_properties
    links = ((dictionary[s], dictionary[o]) for s, _, o in _with_predicate(ontology, rdfs.subPropertyOf).tolist())
    return [(sub, sup) for sub, sup in links if sub not in logical or sup not in logical]


def _inherited(ontology: Ontology) -> dict[tuple[Term, Term], Rows]:
    """For each property of a stated annotation and each property above it, the triples that the latter gains."""
    above, found = adjacency(annotation_hierarchy(ontology)), {}
    for name in above:
        rows = _with_predicate(ontology, name)
        if not len(rows):
            continue
        for sup in sorted(reachable([name], above) - {name}):
            if sup[0] == "<" and not vocabulary.is_structural(sup):
                found[name, sup] = beside(rows[:, 0], np.full(len(rows), ontology.dictionary.add(sup)), rows[:, 2])
    return found


def _unmatched(ontology: Ontology) -> Rows:
    dictionary, signature, triples = ontology.dictionary, ontology.signature, ontology.stated.triples
    found = [no_rows(3)]
    for name in dictionary.texts(np.flatnonzero(np.bincount(triples[:, 1]))):
        if name in ontology.partly_used:
            rows = _with_predicate(ontology, name)
            facts = [no_rows(2), *(ontology.facts.get(p, no_rows(2)) for p in signature.predicates(name))]
            found.append(rows[~among(rows[:, :1], np.concatenate(facts)[:, :1])])
        elif name == rdf.type:
            rows = _with_predicate(ontology, name)
            types = np.flatnonzero(np.bincount(rows[:, 2]))
            is_class = [type_ in signature.classes or type_ == owl.NamedIndividual for type_ in dictionary.texts(types)]
            found.append(rows[np.isin(rows[:, 2], types[~np.array(is_class, dtype=bool)])])
        elif name in SORTS:
            rows = _with_predicate(ontology, name)
            has_blank = [is_blank(dictionary[s]) or is_blank(dictionary[o]) for s, _, o in rows.tolist()]
            found.append(rows[np.array(has_blank, dtype=bool)])
        elif vocabulary.is_structural(name) and name not in signature.properties and name != owl.differentFrom:
            found.append(_with_predicate(ontology, name))
    return np.concatenate(found)
