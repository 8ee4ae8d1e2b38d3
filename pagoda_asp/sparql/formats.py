"""Results as text: the four W3C formats, and a table for the terminal."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache

from ..model.errors import InputError
from ..model.terms import Term, is_blank, is_literal, parse_literal, xsd
from .term_rows import Row, in_batches

Rows = Sequence[Row]

EXTENSIONS = {"table": "txt", "tsv": "tsv", "csv": "csv", "json": "srj", "xml": "srx"}
_XML_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"})
_NEEDS_CARE = re.compile(r"[\\&<>]")
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_WIDEST_COLUMN = 60
_KEPT_TERMS = 50_000


def write(
    format: str, variables: Sequence[str], rows: Rows, is_boolean: bool, shown: Callable[[Term], str]
) -> Iterator[str]:
    """The pieces of the text. A Boolean result is true if there is a row. `shown` gives a term's text in a table."""
    if format not in EXTENSIONS:
        raise InputError(f"there is no format called {format!r}. Choose from {', '.join(EXTENSIONS)}.")
    if format == "xml":
        return _xml(variables, rows, is_boolean)
    if format == "json":
        return _json(variables, rows, is_boolean)
    if is_boolean:
        return iter([f"{str(bool(rows)).lower()}\n"])
    return _table(variables, rows, shown) if format == "table" else (_tsv if format == "tsv" else _csv)(variables, rows)


def n_triples(rows: Rows) -> Iterator[str]:
    return (f"{subject} {predicate} {value} .\n" for subject, predicate, value in rows)


def _tsv(variables: Sequence[str], rows: Rows) -> Iterator[str]:
    yield "\t".join(f"?{name}" for name in variables) + "\n"
    for count, columns in in_batches(rows):
        yield "\n".join(_joined(count, [[term or "" for term in column] for column in columns], "\t")) + "\n"


def _csv(variables: Sequence[str], rows: Rows) -> Iterator[str]:
    def plain(term: Term | None) -> str:
        return "" if term is None else parse_literal(term).lexical if is_literal(term) else term.strip("<>")

    writer = csv.writer(text := io.StringIO())
    writer.writerow(variables)
    yield text.getvalue()
    for count, columns in in_batches(rows):
        writer = csv.writer(text := io.StringIO())
        writer.writerows(zip(*(map(plain, column) for column in columns), strict=True) if columns else [()] * count)
        yield text.getvalue()


def describe(term: Term) -> dict[str, str]:
    """The term as SPARQL's JSON format has it."""
    if not is_literal(term):
        return {"type": "bnode", "value": term[2:]} if is_blank(term) else {"type": "uri", "value": term[1:-1]}
    lexical, datatype, language = parse_literal(term)
    tag = {"xml:lang": language} if language else {} if datatype == xsd.string else {"datatype": datatype[1:-1]}
    return {"type": "literal", "value": lexical, **tag}


def _joined(count: int, columns: Sequence[Sequence[str]], separator: str) -> Iterable[str]:
    """Each row as one text."""
    return map(separator.join, zip(*columns, strict=True)) if columns else [""] * count


def _bindings(names: Sequence[str], rows: Rows, value: Callable[[Term], str], separator: str) -> Iterator[str]:
    value = lru_cache(_KEPT_TERMS)(value)
    return (separator.join([name + value(term) for name, term in zip(names, row, strict=True) if term]) for row in rows)


def _json(variables: Sequence[str], rows: Rows, is_boolean: bool) -> Iterator[str]:
    if is_boolean:
        yield json.dumps({"head": {}, "boolean": bool(rows)}) + "\n"
        return
    yield f'{{"head": {json.dumps({"vars": list(variables)})}, "results": {{"bindings": ['
    names = [f"{json.dumps(name)}: " for name in variables]
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for place, text in enumerate(_bindings(names, rows, lambda term: encode(describe(term)), ", ")):
        yield f"{',' if place else ''}\n{{{text}}}"
    yield "\n]}}\n"


def _xml(variables: Sequence[str], rows: Rows, is_boolean: bool) -> Iterator[str]:
    def element(term: Term) -> str:
        if term[-1] == '"' and not _NEEDS_CARE.search(term):
            return f"<literal>{term[1:-1]}</literal>"
        parts = describe(term)
        tag, text = parts.pop("type"), parts.pop("value")
        if NOT_XML.search(text):
            raise InputError(f"XML cannot hold the control character in {term[:60]}. Choose another format.")
        attributes = "".join(f' {key}="{value.translate(_XML_ESCAPES)}"' for key, value in parts.items())
        return f"<{tag}{attributes}>{text.translate(_XML_ESCAPES)}</{tag}>"

    def bindings(name: str, column: Sequence[Term | None]) -> list[str]:
        start = f'<binding name="{name}">'
        return [
            ""
            if term is None
            else f"{start}<uri>{term[1:-1].replace('&', '&amp;')}</uri></binding>"
            if term[0] == "<"
            else f"{start}{element(term)}</binding>"
            for term in column
        ]

    yield '<?xml version="1.0" encoding="UTF-8"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n<head>'
    yield "".join(f'<variable name="{name}"/>' for name in variables) + "</head>\n"
    if is_boolean:
        yield f"<boolean>{str(bool(rows)).lower()}</boolean>\n</sparql>\n"
        return
    yield "<results>\n"
    for count, columns in in_batches(rows):
        lines = _joined(count, list(map(bindings, variables, columns)), "")
        yield "<result>" + "</result>\n<result>".join(lines) + "</result>\n"
    yield "</results>\n</sparql>\n"


def _table(variables: Sequence[str], rows: Rows, shown: Callable[[Term], str]) -> Iterator[str]:
    from rich.cells import cell_len

    show = cache(lambda term: re.sub("[\x80-\x9f]", "\ufffd", shown(term)) if term else "")
    lines = [[f"?{name}" for name in variables], *([*map(show, row)] for row in rows)]
    widths = [min(max(map(cell_len, column)), _WIDEST_COLUMN) for column in zip(*lines, strict=True)]
    lines.insert(1, ["─" * width for width in widths])
    for line in lines:
        yield "  ".join(cell + " " * (w - cell_len(cell)) for cell, w in zip(line, widths, strict=True)).rstrip() + "\n"
