"""Changes to the stated triples. Each gives a new record, and leaves the old one as it is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..model.dictionary import Dictionary
from ..model.ontology import Document
from ..model.rows import Mask, Rows, among, beside, rows_of
from ..model.stated import DEFAULT_GRAPH, Stated, in_default_graph
from ..model.terms import Term, owl
from .catalogs import ontology_key
from .imports import address_of
from .record import Record

Quad = tuple[Term, Term, Term, Term | None]
"""A triple and the name of its graph, if it has one."""

_UPDATES = Document("updates", "SPARQL Update", 0, imported=False)
"""The document that inserted triples are in."""


def with_quads(record: Record, quads: Iterable[Quad]) -> Record:
    """Those that are stated already are not added again."""
    dictionary, wanted = record.dictionary.up_to(record.size), list(dict.fromkeys(quads))
    if not wanted:
        return record
    numbers = dictionary.add_spellings(term for quad in wanted for term in quad if term)
    is_given = np.array([[term is not None for term in quad] for quad in wanted])
    rows = np.full(is_given.shape, DEFAULT_GRAPH, dtype=np.int32)
    rows[is_given] = numbers
    rows = rows[~among(rows, _about(record.stated, rows)[1])]
    if not len(rows):
        return record
    *documents, last = record.documents or [_UPDATES]
    if last.syntax != _UPDATES.syntax:
        documents, last = [*documents, last], _UPDATES
    unknown = {key: target for key, target in _imports(dictionary, rows) if key not in record.ontologies}
    cause = "an update loads nothing: load its file together with the rest"
    missing = {key: f"{last.name}: the import <{target}> is missing ({cause})" for key, target in unknown.items()}
    return replace(
        record,
        dictionary=dictionary,
        size=len(dictionary),
        stated=Stated.of([record.stated, Stated(rows[:, :3], rows[:, 3])]),
        documents=(*documents, replace(last, triples=last.triples + len(rows))),
        missing=missing | record.missing,
        is_updated=True,
    )


def places_of(record: Record, quads: Iterable[Quad]) -> Mask:
    """Marks these among the stated triples. One without a graph is marked in every graph, as the default is all."""
    spelling = record.dictionary.spelling
    numbered = ([DEFAULT_GRAPH if term is None else spelling(term) for term in quad] for quad in quads)
    rows = rows_of(([n for n in row if n is not None] for row in numbered if None not in row), 4)
    found, candidates = _about(record.stated, rows)
    found[found] = among(candidates, rows) | among(candidates[:, :3], rows[rows[:, 3] == DEFAULT_GRAPH, :3])
    return found


def respelt(record: Record, quads: Sequence[Quad]) -> Iterator[Quad]:
    """For each quad that is not stated as it is spelt, those with the other spellings of its value."""
    dictionary, spellings = record.dictionary, defaultdict(list)
    for other, first in dictionary.respelt.items():
        spellings[first].append(other)
    stated = record.stated.triples[places_of(record, quads)]
    exact = set(zip(*map(dictionary.texts, stated.T), strict=True))
    for subject, predicate, value, graph in quads:
        first_spelling = dictionary.find(value)
        if first_spelling is not None and (subject, predicate, value) not in exact:
            for number in (first_spelling, *spellings[first_spelling]):
                yield subject, predicate, dictionary[number], graph


def without(record: Record, dropped: Mask) -> Record:
    """The terms that no triple has any more are gone too, as they would be after a fresh load."""
    if not dropped.any():
        return record
    record = record.where(~dropped)
    triples, graphs = record.stated.triples, record.stated.graphs
    is_used = np.zeros(record.size, dtype=bool)
    is_used[triples] = is_used[graphs[graphs != DEFAULT_GRAPH]] = True
    dictionary = Dictionary.of(record.dictionary.packed_up_to(record.size).where(is_used))
    renumbered = np.cumsum(is_used, dtype=np.int32) - 1
    has_names = record.stated.has_named_graphs
    graphs = np.where(graphs < 0, graphs, renumbered[graphs]) if has_names else in_default_graph(len(triples))
    stated = Stated(renumbered[triples], graphs)
    imported = dict(_imports(dictionary, stated.triples))
    return replace(
        record,
        dictionary=dictionary,
        size=len(dictionary),
        stated=stated,
        unread=record.unread if len(triples) else (),
        missing={key: message for key, message in record.missing.items() if key in imported},
        is_updated=True,
    )


def _about(stated: Stated, rows: Rows) -> tuple[Mask, Rows]:
    """Where the triples about these rows' subjects are, and those triples with their graphs."""
    is_subject = np.zeros(1 + max(stated.triples[:, 0].max(initial=0), rows[:, 0].max(initial=0)), dtype=bool)
    is_subject[rows[:, 0]] = True
    found = is_subject[stated.triples[:, 0]]
    places = np.flatnonzero(found)
    return found, beside(stated.triples[places], stated.graphs[places])


def _imports(dictionary: Dictionary, rows: Rows) -> Iterator[tuple[str, str]]:
    """The key and the address of what the rows import."""
    number = dictionary.spelling(owl.imports)
    for target in () if number is None else dictionary.texts(rows[rows[:, 1] == number, 2]):
        yield ontology_key(address_of(target)), address_of(target)
