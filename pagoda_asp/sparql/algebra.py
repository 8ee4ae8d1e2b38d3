"""SPARQL's algebra on top of certain answers. pyoxigraph evaluates it, with a table for each pattern."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

import pyoxigraph

from ..model.errors import InputError, LimitError
from ..model.rows import check_size
from ..model.terms import Term, iri, is_literal, literal, local_name, xsd
from ..model.values import value_of
from . import arithmetic
from .lookups import Lookups, Solutions, restored
from .parsing.outline import Piece, Use, as_lines
from .parsing.tokens import bare_literal
from .parsing.triple_patterns import NODE, Block, PathPattern

_BATCH = 100_000
_SEED = "<urn:pagoda:seed>"


def evaluate(
    pieces: Sequence[Piece], tables: Mapping[Block, Sequence[Solutions]], variables: Sequence[str], base: str | None
) -> list[tuple[Term | None, ...]]:
    """The rows of a SELECT, or one empty row for a true ASK."""
    every = [table for listed in tables.values() for table in listed]
    respelt = _respelt(term for table in every for row in table.rows for term in row)
    _check_numbers(pieces, every, respelt)
    lookups = Lookups(every, respelt)
    text = as_lines(lookups.text(tables[piece] if isinstance(piece, Block) else piece) for piece in pieces)
    shadows = [lookups.shadows.get(variable, "?pagoda_none") for variable in variables if lookups.shadows]
    rows, width = _select(_store(lookups.triples), text, [*variables, *shadows], base), len(variables)
    return [tuple(map(restored, row[:width], row[width:])) for row in rows] if shadows else rows


def follow(path: PathPattern, triples: Sequence[tuple[Term, Term, Term]], known: Solutions | None) -> Solutions:
    """The solutions of a property path in a graph. `known` has the only values that one of its ends can take."""
    ends = (path.subject, path.object)
    columns = tuple(dict.fromkeys(end for end in ends if end[0] == "?"))
    graph = _store([*triples, *((NODE, NODE, end) for end in ends if end[0] != "?")])
    pattern = f"{path.subject} {' '.join(path.steps)} {path.object}"
    if known:
        graph.extend(_quads((NODE, NODE, f"{term} {_SEED}") for (term,) in known.rows))
        pattern = f"GRAPH {_SEED} {{ {NODE} {NODE} {known.columns[0]} }} LATERAL {{ {pattern} }}"
    values = {value for _, _, value in triples}
    respelt = _respelt(values)
    spellings = Counter(respelt.get(value, value) for value in values)
    written = {spelt: term for term, spelt in respelt.items() if spellings[spelt] == 1}
    rows = _select(graph, f"SELECT * {{ {pattern} }}", columns)
    return Solutions(columns, [tuple(written.get(term, term) for term in row) for row in rows if NODE not in row])


def _quads(triples: Iterable[Sequence[Term]]) -> Iterable[pyoxigraph.Quad]:
    text = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    return pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_QUADS, lenient=True)


def _store(triples: Iterable[Sequence[Term]]) -> pyoxigraph.Store:
    store = pyoxigraph.Store()
    store.extend(_quads(triples))
    return store


def _term(value: Any) -> Term:
    if isinstance(value, pyoxigraph.Literal):
        return literal(value.value, f"<{value.datatype.value}>", value.language or "")
    return f"_:{value.value}" if isinstance(value, pyoxigraph.BlankNode) else iri(value.value)


def _select(store: pyoxigraph.Store, text: str, variables: Sequence[str], base: str | None = None) -> list[Any]:
    too_large: list[str] = []
    names, rows = [variable[1:] for variable in variables], list[Any]()
    try:
        result = store.query(text, base_iri=base or None, custom_functions=arithmetic.functions(too_large))
        if not isinstance(result, pyoxigraph.QuerySolutions):
            rows = [()] * bool(result)
        while isinstance(result, pyoxigraph.QuerySolutions) and (batch := list(islice(result, _BATCH))):
            rows += [tuple(None if (v := solution[name]) is None else _term(v) for name in names) for solution in batch]
            check_size(len(rows) * 10)  # a row of terms is much larger than a row of numbers
    except (SyntaxError, RuntimeError, OSError, ValueError) as error:
        cause = re.sub(r"^error at [\d:]+ ", "", str(error))[:200]
        raise InputError(f"the query cannot be evaluated ({cause}). Check its IRIs and expressions.") from None
    _refuse(too_large)
    return rows


def _respelt(terms: Iterable[Term]) -> dict[Term, Term]:
    """pyoxigraph's spelling of each literal that it changes, or that it could not compute with unless rounded."""
    typed = [term for term in dict.fromkeys(terms) if is_literal(term) and term[-1] == ">"]

    def held(term: Term) -> Term:
        long = re.fullmatch(rf'"([+-]?[0-9]{{0,20}}\.[0-9]{{19,}})"\^\^{xsd.decimal}', term)
        return literal(arithmetic.rounded(Decimal(long[1])), xsd.decimal) if long else term

    stored = _store((f"<urn:{place}>", NODE, held(term)) for place, term in enumerate(typed))
    pairs = ((typed[int(str(quad.subject)[5:-1])], _term(quad.object)) for quad in stored)
    return {written: spelt for written, spelt in pairs if written != spelt}


def _check_numbers(pieces: Sequence[Piece], tables: Iterable[Solutions], respelt: Mapping[Term, Term]) -> None:
    """An expression would take a number that pyoxigraph cannot hold for no number, and could give a false row."""
    texts = {piece for piece in pieces if isinstance(piece, str)}
    texts |= {piece.variable for piece in pieces if isinstance(piece, Use) and piece.function and xsd.integer in texts}
    terms = {bare_literal(text) or text for text in texts}
    for table in tables:
        places = [place for place, column in enumerate(table.columns) if column in texts]
        terms.update(row[place] for row in table.rows for place in places if row[place] not in respelt)
    if numbers := [t for t in terms if is_literal(t) and re.search(r"\d{19}", t) and value_of(t).space == "real"]:
        test = f"SELECT ?n {{ VALUES ?n {{ {' '.join(numbers)} }} FILTER (!isNumeric(?n)) }}"
        _refuse([local_name(number) for (number,) in _select(pyoxigraph.Store(), test, ["?n"])])


def _refuse(numbers: Sequence[str]) -> None:
    if numbers:
        raise LimitError(f"the number {min(numbers)[:40]} is too large or too precise for an expression")
