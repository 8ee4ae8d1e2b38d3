"""From an answer as a user writes it to the pattern that it matches."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import rdflib

from ..model.errors import InputError
from ..model.ontology import Ontology
from ..model.terms import Term, iri, literal, local_name, parse_literal, xsd
from ..reading.mapping.triple_graph import Triple
from ..reading.rdflib_terms import from_rdflib
from ..reasoning.bounded import Bounded, Level
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..sparql.answering import answer, single_pattern
from ..sparql.basic_patterns import Pattern, variables_in
from ..sparql.parsing.outline import Use
from ..sparql.parsing.query import Query
from ..sparql.parsing.tokens import bare_literal


@dataclass(frozen=True)
class Match:
    """Triple patterns with a value for each variable that is not existential."""

    triples: list[Triple]
    values: dict[str, Term]

    def pattern(self, session: Session, run: Run) -> Pattern:
        return Pattern(self.triples, session, run, variables_in(self.triples), self.values)


def read_term(given: Any, query: Query, ontology: Ontology) -> Term | None:
    """A term in Turtle's syntax, a bare IRI, an unambiguous local name, or an rdflib term. None or "" is unbound."""
    if isinstance(given, rdflib.term.Node):
        return from_rdflib(given)
    if not (text := "" if given is None else str(given).strip()) or text.startswith("_:"):
        return text or None
    if quoted := re.fullmatch(r'(?s)(".*")(?:@([\w-]+)|\^\^(.+))?', text):
        datatype = read_term(quoted[3], query, ontology) or xsd.string
        return literal(parse_literal(quoted[1]).lexical, datatype, quoted[2] or "")
    if bare := bare_literal(text):
        return bare
    prefix, colon, name = text.partition(":")
    if colon:
        return iri(
            query.prefixes[prefix] + name if prefix in query.prefixes else text.removeprefix("<").removesuffix(">")
        )
    found = [term for term in ontology.dictionary.terms if term.endswith(f"{text}>") and local_name(term) == text]
    if len(found) != 1:
        raise InputError(
            f"{len(found) or 'no'} IRIs of the input end in {text}. Write the whole IRI, or a prefixed name."
        )
    return found[0]


def matches(
    query: Query, row: Iterable[Term | None], session: Session, run: Run, is_doubted: bool
) -> Bounded[Match | None]:
    """At each level, one match of the query that gives this row."""
    wanted = {f"?{name}": term for name, term in zip(query.variables, row, strict=True)}
    dictionary = session.ontology.dictionary
    if (triples := query.triples) is not None:
        given = {name: term for name, term in wanted.items() if term}
        if given.keys() != wanted.keys() & variables_in(triples):
            return Bounded.exactly(None)
        pattern = single_pattern(query, session, run, given)

        def first(table: Any) -> Match | None:
            found = (
                {**given, **dict(zip(table.variables, map(dictionary.__getitem__, r), strict=True))} for r in table.rows
            )
            return next((Match(triples, values) for values in found), None)

        return pattern.solutions(selected=[]).map(first)
    whole = _selecting_everything(query, run.semantics)

    def same(one: Term | None, other: Term | None) -> bool:
        return one == other or bool(one and other and dictionary.find(one) == dictionary.find(other) is not None)

    def first_solution(results: list[list[tuple[Term | None, ...]]]) -> Match | None:
        is_returned = any(all(map(same, found, wanted.values())) for found in results[0])
        if not is_returned:
            return None
        for found in results[1]:
            values = {f"?{name}": term for name, term in zip(whole.variables, found, strict=True) if term}
            if all(same(values.get(name), term) for name, term in wanted.items()):
                return _completed(whole, values, session, run)
        return None

    return Bounded.combine([answer(asked, session, run, is_doubted) for asked in (query, whole)], first_solution)


def _selecting_everything(query: Query, semantics: str) -> Query:
    """The query with every variable of its patterns selected, and with no LIMIT or OFFSET."""
    outline = query.outline
    has_path = any(block.paths or block.joints for block in outline.blocks)
    if query.form == "CONSTRUCT" or has_path or outline.is_grouped or "SELECT" in outline.pieces[1:]:
        raise InputError(
            "rows of CONSTRUCT, aggregates, subqueries and paths cannot be explained. Ask about one pattern."
        )
    inside = variables_in(triple for block in outline.blocks for triple in block.triples)
    more = [variable for variable in inside if variable[1:] not in query.variables]
    pieces = [piece for piece in outline.pieces[1:] if piece not in ("DISTINCT", "REDUCED")]
    for word in {"LIMIT", "OFFSET"}.intersection(pieces):
        del pieces[pieces.index(word) : pieces.index(word) + 2]
    columns = [variable for variable in (*more, "?pagoda_any") if Use("", variable) not in pieces]
    outline = replace(
        outline, pieces=["SELECT", *columns, *pieces], uses_all=outline.uses_all or semantics != "certain"
    )
    return replace(query, form="SELECT", outline=outline, variables=(*query.variables, *(v[1:] for v in more)))


def _completed(query: Query, values: dict[str, Term], session: Session, run: Run) -> Match:
    """The triples of the patterns that hold under these values, with values for the variables inside an EXISTS."""
    found, values, outline = list[Triple](), dict(values), query.outline
    for block in outline.blocks:
        is_tested = block.is_monotone and outline.pieces[outline.pieces.index(block) - 2] == "EXISTS"
        existential = outline.private(block) if run.semantics == "certain" else []
        if is_tested or {*values, *existential}.issuperset(variables_in(block.triples)):
            holds = Match(block.triples, values).pattern(session, run).solutions(selected=[])[Level.PROVED]
            for row in holds.rows[:1].tolist():
                found += block.triples
                values |= zip(holds.variables, map(session.ontology.dictionary.__getitem__, row), strict=True)
    return Match(found, values)
