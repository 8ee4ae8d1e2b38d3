"""SPARQL Update text to operations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ...model.errors import InputError
from ...model.terms import Term, is_blank, is_literal
from ...reading.edits import Quad
from ...reading.limits import MAX_UPDATE_SIZE
from .clauses import ClauseReader
from .query import Query, check_depth, check_limit, check_operators, check_patterns
from .query_files import QueryText
from .tokens import Token, Tokens, tokenise
from .tree import Block, Select
from .triple_patterns import TripleReader

_NOT_SUPPORTED = {
    "LOAD": "Use `pagoda-asp load` with the store and the file.",
    **dict.fromkeys(["ADD", "COPY", "MOVE"], "Use INSERT with a WHERE, and DROP."),
}


@dataclass(frozen=True)
class Modify:
    """Deletes and then inserts the instances of the templates for each solution. With no query, they are data."""

    deleted: Sequence[Quad] = ()
    inserted: Sequence[Quad] = ()
    where: Query | None = None
    graph: Term | None = None
    """The graph after WITH."""


@dataclass(frozen=True)
class Clear:
    """`target` is a graph's name, `DEFAULT`, `NAMED` or `ALL`."""

    target: str
    is_silent: bool


Operation = Modify | Clear


class Update:
    """An update whose syntax has been checked. Raises `InputError`."""

    def __init__(self, text: str | QueryText) -> None:
        self.source = QueryText(text, place="the update") if isinstance(text, str) else text
        check_limit(len(self.source.text), MAX_UPDATE_SIZE, "characters", self.source)
        self._parts = list(_parts(tokenise(self.source)))
        labels: set[str] = set()
        for part in self._parts:
            check_depth(part, self.source)
            if not any(token.text == "DATA" for token in part):
                check_operators(part, self.source)
                continue
            own = {token.text for token in part if token.kind == "blank"}
            if own & labels:
                raise InputError(
                    f"{self.source.place}: two operations cannot share the blank node {min(own & labels)}."
                )
            labels |= own
        self.operations(None)

    def operations(self, prefixes: Mapping[str, str] | None) -> tuple[list[Operation], list[str]]:
        """With no `prefixes`, any prefix will do. Also returns those that the text uses without declaring them."""
        found, borrowed, declared, source = [], dict[str, None](), dict[str, str](), self.source
        for part in self._parts:
            tokens = Tokens(source, part, None if prefixes is None else {**prefixes, **declared})
            if tokens.next.kind != "end":
                found += _operations(tokens)
                if not tokens.accept(";") and tokens.next.kind != "end":
                    raise tokens.error()
            borrowed |= {name: None for name in tokens.borrowed if name not in declared}
            declared |= {name: tokens.prefixes[name] for name in tokens.declared}
            source = replace(source, base=tokens.base)
        return found, list(borrowed)


def _parts(tokens: list[Token]) -> Iterator[list[Token]]:
    """The tokens of each operation, with its prologue and its semicolon."""
    start = depth = 0
    for place, token in enumerate(tokens):
        depth += (token.text == "{") - (token.text == "}")
        if token.text == ";" and not depth:
            yield tokens[start : place + 1]
            start = place + 1
    yield tokens[start:]


def _operations(tokens: Tokens) -> list[Operation]:
    """There is none for CREATE, as a graph exists just when it has a triple."""
    word = tokens.next.text
    if word in ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE"):
        raise InputError(f"{tokens.source.place}: this is no update, but a query ({word}).")
    if word in _NOT_SUPPORTED:
        raise InputError(f"{tokens.source.place}: {word} is not supported. {_NOT_SUPPORTED[word]}")
    if not tokens.accept("CLEAR", "DROP", "CREATE"):
        return [_modification(tokens)]
    is_silent = bool(tokens.accept("SILENT"))
    target = "" if word == "CREATE" else tokens.accept("DEFAULT", "NAMED", "ALL")
    if not target:
        tokens.take("GRAPH")
        target = tokens.take("iri").text
    return [] if word == "CREATE" else [Clear(target, is_silent)]


def _modification(tokens: Tokens) -> Modify:
    reader = ClauseReader(tokens)
    graph = tokens.take("iri").text if tokens.accept("WITH") else None
    first = tokens.accept("DELETE", "INSERT")
    if not first:
        raise tokens.error()
    is_data = graph is None and bool(tokens.accept("DATA"))
    is_short = graph is None and first == "DELETE" and not is_data and bool(tokens.accept("WHERE"))
    start = tokens.place
    quads = _quads(tokens, reader, is_data, may_have_blanks=first == "INSERT")
    deleted, inserted = (quads, []) if first == "DELETE" else ([], quads)
    if is_data:
        return Modify(deleted, inserted)
    if is_short:
        tokens.place = start
    else:
        if first == "DELETE" and tokens.accept("INSERT"):
            inserted = _quads(tokens, reader, is_data=False, may_have_blanks=True)
        reader.dataset("USING")
        tokens.take("WHERE")
    variables = dict.fromkeys(term for quad in (*deleted, *inserted) for term in quad if term and term[0] == "?")
    select = Select(tuple(variables), reader.group())
    check_patterns(select, tokens.source)
    uses = Counter(token.text for token in tokens.all if token.kind == "variable")
    uses.update(variables.keys())  # a template needs them, so none may stay unnamed
    query = Query(tokens.source, "SELECT", select, tokens.prefixes, tokens.base, uses, reader.has_star)
    query = replace(query, default_graphs=tuple(reader.default_graphs), named_graphs=tuple(reader.named_graphs))
    return Modify(deleted, inserted, query, graph)


def _quads(tokens: Tokens, reader: ClauseReader, is_data: bool, may_have_blanks: bool) -> list[Quad]:
    start, triples, block = tokens.place, TripleReader(tokens), Block()
    quads: list[Quad] = []

    def read(graph: Term | None) -> None:
        quads.extend((s, p, o, graph) for s, p, o, _ in reader.template(triples, block)[len(quads) :])

    tokens.take("{")
    read(None)
    while tokens.accept("GRAPH"):
        name = reader.name()
        tokens.take("{")
        read(name)
        tokens.take("}")
        tokens.accept(".")
        read(None)
    tokens.take("}")
    terms = {term for quad in quads for term in quad if term}
    if is_data and any(term[0] == "?" for term in terms):
        raise tokens.error("data cannot have a variable: add a WHERE", start)
    if is_data and any(is_literal(quad[0]) for quad in quads):
        raise tokens.error("a literal cannot be a subject", start)
    if not may_have_blanks and any(map(is_blank, terms)):
        raise tokens.error("a blank node cannot be deleted by name: match it with a variable", start)
    return quads
