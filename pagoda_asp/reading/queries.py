"""SPARQL text to queries."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..model.errors import InputError
from ..model.terms import STANDARD_PREFIXES
from .graph import Triple
from .limits import MAX_QUERY_PATTERNS, MAX_QUERY_SIZE, allow_nesting, check_nesting
from .plain_queries import Plain, read_plain
from .query_files import QueryText


@dataclass(frozen=True)
class Query:
    """A SELECT or ASK over one basic graph pattern has its `triples`. Any other has rdflib's `compiled` algebra."""

    source: QueryText
    form: str
    variables: tuple[str, ...]
    prefixes: dict[str, str]
    triples: list[Triple] | None = None
    is_distinct: bool = False
    compiled: Any = None


Unresolved = Callable[[Mapping[str, str]], Query]
"""A query that waits for the prefixes of the files, which may not be loaded yet."""


def parse_query(source: QueryText) -> Unresolved:
    if len(source.text) > MAX_QUERY_SIZE:
        raise InputError(
            f"{source.place}: the query is longer than the limit of {MAX_QUERY_SIZE:,} characters. Split it."
        )
    check_nesting(source.text, source.place)
    allow_nesting()
    if (plain := read_plain(source.text)) is None:
        return _with_rdflib(source)
    return lambda known: _resolve(plain, source, known)


def check_pattern_count(count: int, source: QueryText) -> None:
    if count > MAX_QUERY_PATTERNS:
        raise InputError(
            f"{source.place}: the query is beyond the limit of {MAX_QUERY_PATTERNS} triple patterns. Split it."
        )


def _resolve(plain: Plain, source: QueryText, known: Mapping[str, str]) -> Query:
    prefixes = STANDARD_PREFIXES | dict(known) | plain.prefixes
    if (triples := plain.triples(prefixes)) is None:
        return _with_rdflib(source)(known)
    check_pattern_count(len(triples), source)
    return Query(source, plain.form, plain.variables, prefixes, triples, plain.is_distinct)


def _with_rdflib(source: QueryText) -> Unresolved:
    from .sparql import parse  # importing rdflib takes longer than answering most queries

    return parse(source).resolve
