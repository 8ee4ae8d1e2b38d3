"""From an answer as a user writes it to the pattern that it matches."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import rdflib
from rdflib.plugins.sparql import algebra
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import Query as Compiled

from ..model.errors import InputError
from ..model.ontology import Ontology
from ..model.terms import Term, iri, literal, local_name, parse_literal, xsd
from ..reading.graph import Triple
from ..reading.queries import Query
from ..reading.rdflib_terms import from_rdflib
from ..reading.sparql import is_path, nodes
from ..sparql.answering import answer, single_pattern
from ..sparql.bounded import Bounded, Level
from ..sparql.evaluation import basic_patterns
from ..sparql.patterns import Pattern, variables_in
from ..sparql.session import Run, Session

_NUMBERS = {r"[+-]?\d+": xsd.integer, r"[+-]?\d*\.\d+": xsd.decimal, r"[+-]?[\d.]+[eE][+-]?\d+": xsd.double}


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
    for pattern, datatype in (*_NUMBERS.items(), ("true|false", xsd.boolean)):
        if re.fullmatch(pattern, text):
            return literal(text, datatype)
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
        pattern = single_pattern(query, session, run, given)

        def first(table: Any) -> Match | None:
            found = (
                {**given, **dict(zip(table.variables, map(dictionary.__getitem__, r), strict=True))} for r in table.rows
            )
            return next((Match(triples, values) for values in found), None)

        return pattern.solutions(selected=[]).map(first)
    whole = _selecting_everything(query)

    def same(one: Term | None, other: Term | None) -> bool:
        return one == other or bool(one and other and dictionary.find(one) == dictionary.find(other) is not None)

    def first_solution(rows: list[tuple[Term | None, ...]]) -> Match | None:
        for found in rows:
            values = {f"?{name}": term for name, term in zip(whole.variables, found, strict=True) if term}
            if all(same(values.get(name), term) for name, term in wanted.items()):
                return Match(_matched_triples(whole, values, session, run), values)
        return None

    return answer(whole, session, run, is_doubted).map(first_solution)


def _selecting_everything(query: Query) -> Query:
    inside = list(nodes(query.compiled.algebra))
    projections = [node for node in inside if node.name == "Project"]
    has_path = any(is_path(triple) for node in inside if node.name == "BGP" for triple in node.triples)
    if query.form == "CONSTRUCT" or has_path or len(projections) != 1 or any(node.name == "Group" for node in inside):
        raise InputError(
            "rows of CONSTRUCT, aggregates, subqueries and paths cannot be explained. Ask about one pattern."
        )
    variables = sorted(v for v in projections[0]._vars | set(projections[0].PV) if isinstance(v, rdflib.Variable))
    select = CompValue("SelectQuery", p=algebra.Project(projections[0].p, variables), PV=variables)
    return replace(query, compiled=Compiled(query.compiled.prologue, select), variables=tuple(map(str, variables)))


def _matched_triples(query: Query, values: dict[str, Term], session: Session, run: Run) -> list[Triple]:
    """The triples of the patterns that hold under these values."""
    found: list[Triple] = []
    for node, _ in basic_patterns(query.compiled.algebra):
        triples = [Triple(*map(from_rdflib, triple)) for triple in node.triples]
        if values.keys() >= set(variables_in(triples)):
            holds = Match(triples, values).pattern(session, run).solutions(selected=[])[Level.PROVED]
            found += triples if len(holds.rows) else []
    return found
