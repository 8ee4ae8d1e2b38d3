"""SPARQL text to queries."""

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


class PreparedQuery:
    """A SPARQL query whose syntax has been checked. It needs no knowledge base, and can be put to any.

    `form` is `SELECT`, `ASK` or `CONSTRUCT`, and `variables` are the names of the columns. Raises `InputError`.
    """

    def __init__(self, text: str | QueryText) -> None:
        self._source = source = QueryText(text) if isinstance(text, str) else text
        _check_limit(len(source.text), MAX_QUERY_SIZE, "characters", source)
        self._tokens = tokenise(source)
        _check_depth(self._tokens, source)
        allow_nesting()
        first = Tokens(source, self._tokens, None)
        blocks = OutlineReader(first).read().blocks
        _check_limit(sum(len(b.triples) + len(b.paths) for b in blocks), MAX_QUERY_PATTERNS, "triple patterns", source)
        variables = checked_variables(first)
        if "*" in (first.all[1].text, first.all[2].text):
            written = list(dict.fromkeys(token.text[1:] for token in self._tokens if token.kind == "variable"))
            variables.sort(key=written.index)
        self.name: str = source.name
        self.form: str = first.all[0].text
        self.variables: tuple[str, ...] = tuple(variables)
        self._is_distinct = self.form == "ASK" or first.all[1].text in ("DISTINCT", "REDUCED")

    def resolved(self, ontology: Ontology) -> Query:
        """The query with the prefixes of the ontology's files filled in."""
        tokens = Tokens(self._source, self._tokens, ontology.prefixes)
        outline = OutlineReader(tokens).read()
        disputes = ontology.disputed_prefixes
        return Query(
            source=self._source,
            form=self.form,
            variables=self.variables,
            prefixes=tokens.prefixes,
            base=tokens.base,
            outline=outline,
            triples=None if self.form == "CONSTRUCT" else _single_pattern(outline),
            is_distinct=self._is_distinct,
            warnings=tuple(disputes[prefix] for prefix in tokens.borrowed if prefix in disputes),
        )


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
