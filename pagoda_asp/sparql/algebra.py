"""SPARQL's algebra on top of certain answers. pyoxigraph evaluates it, and finds each pattern's solutions in a table.

A table is stored with one node for each row and one property for each column. pyoxigraph respells numbers and dates,
so a variable with such a value gets a shadow: a second column that keeps the literal as it was written.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import pyoxigraph

from ..model.errors import InputError
from ..model.rows import check_size
from ..model.terms import Term, iri, is_literal, literal, parse_literal, xsd
from ..model.values import value_of
from ..reading.sparql import Piece, Use, as_lines
from ..reading.sparql_tokens import Token
from ..reading.sparql_triples import NODE, Block, PathPattern

_FALSE = literal("false", xsd.boolean)
_BATCH = 100_000


class Solutions(NamedTuple):
    """A column is named by a variable, or by a blank node that the tables of one block share."""

    columns: tuple[str, ...]
    rows: Sequence[tuple[Term, ...]]


def _store(triples: Iterable[Sequence[Term]]) -> pyoxigraph.Store:
    store, text = pyoxigraph.Store(), "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    store.extend(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True))
    return store


def _term(value: Any) -> Term:
    if isinstance(value, pyoxigraph.Literal):
        return literal(value.value, iri(value.datatype.value), value.language or "")
    return f"_:{value.value}" if isinstance(value, pyoxigraph.BlankNode) else iri(value.value)


def _select(store: pyoxigraph.Store, text: str, variables: Sequence[str], base: str | None = None) -> list[Any]:
    try:
        result = store.query(text, base_iri=base or None)
        if not isinstance(result, pyoxigraph.QuerySolutions):
            return [()] * bool(result)
        names, rows = [variable[1:] for variable in variables], []
        while batch := list(islice(result, _BATCH)):
            rows += [tuple(None if (v := solution[name]) is None else _term(v) for name in names) for solution in batch]
            check_size(len(rows) * 10)  # a row of terms is much larger than a row of numbers
    except (SyntaxError, RuntimeError, OSError, ValueError) as error:
        raise InputError(f"the query cannot be evaluated ({str(error)[:200]}). Check its expressions.") from None
    return rows


def _respelt(terms: Iterable[Term]) -> dict[Term, Term]:
    """pyoxigraph's spelling of each literal that it changes."""
    typed = [term for term in dict.fromkeys(terms) if is_literal(term) and term[-1] == ">"]
    stored = _store((f"<urn:{place}>", NODE, term) for place, term in enumerate(typed))
    pairs = ((typed[int(str(quad.subject)[5:-1])], _term(quad.object)) for quad in stored)
    return {written: spelt for written, spelt in pairs if written != spelt}


def oversized(pieces: Sequence[Piece], tables: Iterable[Solutions]) -> Term | None:
    """A number that an expression may meet, and that pyoxigraph cannot compute with."""
    texts = {piece for piece in pieces if isinstance(piece, str)}
    terms = {str(Token("number", text, 0).term) if text[0] in "+-.0123456789" else text for text in texts}
    for table in tables:
        places = [place for place, column in enumerate(table.columns) if column in texts]
        terms.update(row[place] for row in table.rows for place in places)
    numbers = sorted(t for t in terms if is_literal(t) and re.search(r"\d{19}", t) and value_of(t).space == "real")
    test = f"SELECT ?n {{ VALUES ?n {{ {' '.join(numbers)} }} FILTER (!isNumeric(?n)) }} LIMIT 1"
    return next((row[0] for row in _select(pyoxigraph.Store(), test, ["?n"])), None) if numbers else None


def follow(path: PathPattern, triples: Sequence[tuple[Term, Term, Term]]) -> Solutions:
    """The solutions of a property path in a graph."""
    ends = [f"?{end}" if term[0] in "?_" else term for end, term in (("s", path.subject), ("o", path.object))]
    ends[1] = ends[0] if path.subject == path.object else ends[1]
    columns = {term: end for term, end in zip((path.subject, path.object), ends, strict=True) if end[0] == "?"}
    graph = _store([*triples, *((NODE, NODE, end) for end in ends if end[0] != "?")])
    rows = _select(graph, f"SELECT * {{ {ends[0]} {' '.join(path.steps)} {ends[1]} }}", [*columns.values()])
    values = {value for _, _, value in triples}
    written = {spelt: term for term, spelt in sorted(_respelt(values).items()) if spelt not in values}
    return Solutions(
        tuple(columns), [tuple(written.get(term, term) for term in row) for row in rows if NODE not in row]
    )


def evaluate(
    pieces: Sequence[Piece], tables: Mapping[Block, Sequence[Solutions]], variables: Sequence[str], base: str | None
) -> list[tuple[Term | None, ...]]:
    """The rows of a SELECT, or one empty row for a true ASK."""
    every = [table for listed in tables.values() for table in listed]
    respelt = _respelt(term for table in every for row in table.rows for term in row)
    shadows = {
        column: f"{column}_pagoda_spelling"
        for table in (every if respelt else ())
        for place, column in enumerate(table.columns)
        if column[0] == "?" and any(row[place] in respelt for row in table.rows)
    }
    stored: list[Iterator[tuple[Term, Term, Term]]] = []

    def lookup(table: Solutions) -> str:
        shadowed = [place for place, column in enumerate(table.columns) if column in shadows]
        columns = [*table.columns, *(shadows[table.columns[place]] for place in shadowed)] or [_FALSE]
        name = f"urn:pagoda:{len(stored)}"
        rows = ([*row, *(_shadow(row[place], respelt) for place in shadowed)] or [_FALSE] for row in table.rows)
        stored.append((f"<{name}:r{n}>", f"<{name}:c{k}>", t) for n, row in enumerate(rows) for k, t in enumerate(row))
        return f"[] {' ; '.join(f'<{name}:c{place}> {column}' for place, column in enumerate(columns))} ."

    text = as_lines(
        piece
        if isinstance(piece, str)
        else _written(piece, shadows.get(piece.variable))
        if isinstance(piece, Use)
        else " ".join(map(lookup, tables[piece]))
        for piece in pieces
    )
    store = _store(triple for triples in stored for triple in triples)
    rows = _select(store, text, [*variables, *(shadows.get(v, "?pagoda_none") for v in variables if shadows)], base)
    width = len(variables)
    return [tuple(map(_restored, row[:width], row[width:])) for row in rows] if shadows else rows


def _shadow(term: Term, respelt: Mapping[Term, Term]) -> Term:
    if term not in respelt:
        return _FALSE
    lexical, datatype, _ = parse_literal(term)
    return literal(f"{datatype[1:-1]} {lexical}")


def _restored(term: Term | None, shadow: Term | None) -> Term | None:
    if shadow is None or shadow == _FALSE:
        return term
    datatype, _, lexical = parse_literal(shadow).lexical.partition(" ")
    return literal(lexical, f"<{datatype}>")


def _written(use: Use, shadow: str | None) -> str:
    if not use.function:
        return f"{use.variable} {shadow or ''}"
    plain = f"{use.function}({use.variable})"
    from_shadow = f'STRAFTER({shadow}, " ")' if use.function == "STR" else f'IRI(STRBEFORE({shadow}, " "))'
    return f"COALESCE({from_shadow}, {plain})" if shadow else plain
