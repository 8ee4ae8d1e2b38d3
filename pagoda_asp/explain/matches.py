"""From an answer as a user writes it to the pattern that it matches."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..model.errors import InputError
from ..model.graphs import adjacency
from ..model.ontology import Ontology
from ..model.terms import Term, is_blank, rdfs
from ..reading.mapping.triple_graph import Triple
from ..reasoning.bounded import Bounded, Level
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..sparql.answering import Source, answer, sees_stated_triples, single_pattern
from ..sparql.basic_patterns import Pattern, substituted, variables_in
from ..sparql.beyond_owl import annotation_hierarchy
from ..sparql.parsing.query import Query
from ..sparql.parsing.tree import Block, Exists, Group, InGraph, Select, Values, in_scope, nested
from ..sparql.term_rows import Row
from ..sparql.to_questions import UnsupportedPatternError


@dataclass(frozen=True)
class Match:
    """Triple patterns with a value for each variable that is not existential. `stated` triples need no reasoning."""

    triples: list[Triple]
    values: dict[str, Term]
    stated: list[Triple] = field(default_factory=list)

    def pattern(self, session: Session, run: Run) -> Pattern:
        return Pattern(self.triples, session, run, variables_in(self.triples), self.values)


def matches(query: Query, row: Iterable[Term | None], source: Source, run: Run) -> Bounded[Match | None]:
    """At each level, one match of the query that gives this row."""
    wanted = {f"?{name}": term for name, term in zip(query.variables, row, strict=True)}
    given = {name: term for name, term in wanted.items() if term}
    dictionary = source.ontology.dictionary
    if (
        (triples := query.triples) is not None
        and source.session
        and not sees_stated_triples(query, source.ontology, run)
    ):
        if given.keys() != wanted.keys() & variables_in(triples):
            return Bounded.exactly(None)
        pattern = single_pattern(query, source.session, run, given)

        def first(table: Any) -> Match | None:
            found = ({**given, **dict(zip(table.variables, dictionary.texts(row), strict=True))} for row in table.rows)
            return next((Match(triples, values) for values in found), None)

        return pattern.solutions(selected=[]).map(first)
    whole = _selecting_everything(query, given, run.semantics)

    def same(one: Term | None, other: Term | None) -> bool:
        return one == other or bool(one and other and dictionary.find(one) == dictionary.find(other) is not None)

    def first_solution(results: list[Sequence[Row]]) -> Match | None:
        if not all(any(all(map(same, found, wanted.values())) for found in rows) for rows in results[1:]):
            return None
        for found in results[0]:
            values = {f"?{name}": term for name, term in zip(whole.variables, found, strict=True) if term}
            if all(same(values.get(name), term) for name, term in wanted.items()):
                return _completed(whole, values, source, run)
        return None

    is_sliced = query.select.limit is not None or query.select.offset
    return Bounded.combine(
        [answer(asked, source, run) for asked in (whole, query)[: 1 + bool(is_sliced)]], first_solution
    )


def _selecting_everything(query: Query, given: dict[str, Term], semantics: str) -> Query:
    """The query for the solutions behind one row, with every variable of its patterns selected."""
    select, (_, *inner) = query.select, nested(query.select)
    has_path = any(isinstance(element, Block) and (element.paths or element.joints) for element in inner)
    if query.is_graph or has_path or select.is_grouped or any(isinstance(element, Select) for element in inner):
        raise InputError(
            "rows of CONSTRUCT, aggregates, subqueries and paths cannot be explained. Ask about one pattern."
        )
    scope = in_scope(select.where)
    names = {variable: term for variable, term in given.items() if variable in scope and term[0] == "<"}
    where = Group((select.where, Values(tuple(names), (tuple(names.values()),))))
    hidden = {v for b in inner if isinstance(b, Block) and semantics == "certain" for v in query.private(b)}
    columns = tuple(dict.fromkeys([*select.columns, *(variable for variable in scope if variable not in hidden)]))
    everything = replace(select, columns=columns, where=where, is_distinct=False, order=(), offset=0, limit=None)
    return replace(query, form="SELECT", select=everything)


def _completed(query: Query, values: dict[str, Term], source: Source, run: Run) -> Match:
    """The triples of the patterns that hold under these values, with values for the variables inside an EXISTS."""
    found, stated, values = list[Triple](), list[Triple](), dict(values)
    elements = list(nested(query.select))
    tests = (test for group in elements if isinstance(group, Group) for test in group.filters)
    tested = [element for test in tests if isinstance(test, Exists) for element in test.group.elements]
    in_graphs = [inner for element in elements if isinstance(element, InGraph) for inner in nested(element)]
    sees_stated = sees_stated_triples(query, source.ontology, run)
    for block in (element for element in elements if isinstance(element, Block)):
        existential = query.private(block) if run.semantics == "certain" else []
        if block not in tested and not {*values, *existential}.issuperset(variables_in(block.triples)):
            continue
        triples = block.triples
        if sees_stated or block in in_graphs:
            places = {t: _causes(substituted([t], values)[0], source.ontology) for t in triples if not _has_blank(t)}
            stated += (cause for causes in places.values() for cause in causes)
            triples = [triple for triple in triples if not places.get(triple)]
        if triples and source.session and (more := _holding(Match(triples, values), source.session, run)) is not None:
            found += triples
            values |= more
    return Match(found, values, stated)


def _has_blank(triple: Triple) -> bool:
    return any(map(is_blank, triple[:3]))


def _holding(match: Match, session: Session, run: Run) -> dict[str, Term] | None:
    """Values for the other variables, if the triples are entailed."""
    try:
        holds = match.pattern(session, run).solutions(selected=[])[Level.PROVED]
    except UnsupportedPatternError:
        return None
    rows = (session.ontology.dictionary.texts(row) for row in holds.rows[:1])
    return next((dict(zip(holds.variables, row, strict=True)) for row in rows), None)


def _causes(triple: Triple, ontology: Ontology) -> list[Triple]:
    """The stated triple, or a stated annotation and the links from its property up to this one, or else nothing."""
    below = adjacency((sup, sub) for sub, sup in annotation_hierarchy(ontology))
    ways_up: dict[Term, list[Triple]] = {triple.predicate: []}
    waiting = [triple.predicate]
    for name in waiting:  # it grows meanwhile
        if found := _stated(triple._replace(predicate=name), ontology):
            return [found, *filter(None, (_stated(link, ontology) for link in ways_up[name]))]
        for sub in below.get(name, ()):
            if sub not in ways_up:
                ways_up[sub] = [Triple(sub, rdfs.subPropertyOf, name), *ways_up[name]]
                waiting.append(sub)
    return []


def _stated(triple: Triple, ontology: Ontology) -> Triple | None:
    """The triple with its file, if it is stated."""
    numbers = [ontology.dictionary.spelling(term) for term in triple[:3]]
    if None in numbers:
        return None
    triples = ontology.stated.triples
    near = np.flatnonzero(triples[:, 0] == numbers[0])
    places = near[(triples[near] == numbers).all(axis=1)]
    if not len(places):
        return None
    ends = np.cumsum([document.triples for document in ontology.documents])
    return triple._replace(file=ontology.documents[int(np.searchsorted(ends, places[0], "right"))].name)
