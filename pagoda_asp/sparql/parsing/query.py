"""SPARQL text to queries."""

from collections.abc import Callable
from dataclasses import dataclass

from ...model.errors import InputError
from ...model.ontology import Ontology
from ...reading.limits import MAX_NESTING, MAX_QUERY_OPERATORS, MAX_QUERY_PATTERNS, MAX_QUERY_SIZE, allow_nesting
from ...reading.mapping.triple_graph import Triple
from .outline import Outline, OutlineReader, Use, checked_variables
from .query_files import QueryText
from .tokens import Token, Tokens, tokenise

_OPERATORS = {"{", "||", "&&", "+", "-", "*", "/", "|", "!", "FILTER", "BIND"}


@dataclass(frozen=True)
class Query:
    """Only a SELECT or ASK over one basic graph pattern has `triples`."""

    source: QueryText
    form: str
    variables: tuple[str, ...]
    prefixes: dict[str, str]
    base: str | None
    outline: Outline
    triples: list[Triple] | None
    is_distinct: bool
    warnings: tuple[str, ...] = ()


Unresolved = Callable[[Ontology], Query]
"""A query that waits for the prefixes of the files, which may not be loaded yet."""


def parse_query(source: QueryText) -> Unresolved:
    _check_limit(len(source.text), MAX_QUERY_SIZE, "characters", source)
    tokens = tokenise(source)
    _check_depth(tokens, source)
    allow_nesting()
    first = Tokens(source, tokens, None)
    blocks = OutlineReader(first).read().blocks
    _check_limit(sum(len(b.triples) + len(b.paths) for b in blocks), MAX_QUERY_PATTERNS, "triple patterns", source)
    variables, form = checked_variables(first), first.all[0].text
    if "*" in (first.all[1].text, first.all[2].text):
        written = list(dict.fromkeys(token.text[1:] for token in tokens if token.kind == "variable"))
        variables.sort(key=written.index)
    is_distinct = form == "ASK" or first.all[1].text in ("DISTINCT", "REDUCED")

    def resolve(ontology: Ontology) -> Query:
        resolved = Tokens(source, tokens, ontology.prefixes)
        outline = OutlineReader(resolved).read()
        triples = None if form == "CONSTRUCT" else _single_pattern(outline)
        disputes = ontology.disputed_prefixes
        warnings = tuple(disputes[prefix] for prefix in resolved.borrowed if prefix in disputes)
        return Query(
            source, form, tuple(variables), resolved.prefixes, resolved.base, outline, triples, is_distinct, warnings
        )

    return resolve


def _single_pattern(outline: Outline) -> list[Triple] | None:
    frame = ("SELECT", "ASK", "DISTINCT", "REDUCED", "*", "WHERE")
    rest = [p for p in outline.pieces if p not in frame and not (isinstance(p, Use) and not p.function)]
    if rest == ["{", "}"]:
        return []
    return next(
        (block.triples for block in outline.blocks if rest == ["{", block, "}"] and not (block.paths or block.joints)),
        None,
    )


def _check_depth(tokens: list[Token], source: QueryText) -> None:
    """pyoxigraph recurses on brackets and on chains of operators."""
    depth = 0
    for token in tokens:
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        _check_limit(depth, MAX_NESTING, "levels of nesting", source)
    operators = sum(t.text in _OPERATORS or (t.kind == "number" and t.text[0] in "+-") for t in tokens)
    _check_limit(operators, MAX_QUERY_OPERATORS, "operators and groups", source)


def _check_limit(count: int, limit: int, what: str, source: QueryText) -> None:
    if count > limit:
        raise InputError(f"{source.place}: the query is beyond the limit of {limit:,} {what}. Split it.")
