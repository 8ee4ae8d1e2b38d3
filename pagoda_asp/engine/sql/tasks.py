"""Reading, as tasks that run beside the data. Each turns a part of a file into rows of numbers and rows of terms."""

import itertools
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyoxigraph
from pyoxigraph import RdfFormat

from ...model.errors import InputError
from ...model.rows import Column
from ...model.terms import Term, is_literal, owl, rdf
from ...model.values import value_of
from ...reading.mapping.vocabulary import is_structural
from ...reading.sources import Source
from ...reading.syntaxes.documents import syntax_of
from ...reading.syntaxes.encoded import TRIPLE_TERM, Parsed, Part, encode
from ...reading.syntaxes.flat_turtle import read_flat
from ...reading.syntaxes.large_files import PIECE, labelled_blank, parse_here
from .numbers import Numbers, standing_for

SPAN = 32 << 20
"""So many bytes are one task, if the file can be split, and are read at once if it cannot."""
_STREAMED = 100_000  # triples at a time
_HEADER = {owl.imports, owl.versionIRI, owl.priorVersion, owl.backwardCompatibleWith, owl.incompatibleWith}
_COLUMNS = (("subject", "predicate", "object"), ("s", "p", "o"))
_GRAPH_COLUMNS = ("graph", "g")
_RELATIVE = rb'<([^<>:\s"]*)>'


class Kind(IntEnum):
    """What a row is. For a triple that is no part of an axiom, this goes by its object."""

    RESOURCE = 0
    LITERAL = 1
    OPAQUE = 2
    QUOTED = 3
    TYPE = 4
    SCHEMA = 5
    TERM = 6
    """`s` is the number of the `text`, and `v` that of its value, or 0 if the input does not spell it so."""
    NOTE = 7
    """The `text` is JSON on the document."""


SCHEMA = pa.schema([*((name, pa.int64()) for name in ("kind", "doc", "s", "p", "o", "v", "g")), ("text", pa.string())])
"""For a triple, `v` is the number of its object's value, and `g` that of its graph, or 0."""


@dataclass(frozen=True)
class Task:
    """`span` has bytes of a file of lines, or row groups of Parquet. Blank nodes are shared within a `scope`."""

    source: Source
    document: int
    scope: int
    span: range | None = None
    is_parquet: bool = False


def tasks_for(sources: Sequence[Source], first: int) -> Iterator[Task]:
    """The Parquet files of one folder are parts of one table, so they share their blank nodes."""
    scopes: dict[Path, int] = {}
    for number, source in enumerate(sources, first):
        file = source.content
        if isinstance(file, Path) and source.is_parquet:
            scope = scopes.setdefault(_table_of(file), number)
            groups = range(_parquet(source).num_row_groups)
            yield from (Task(source, number, scope, groups[at : at + 1], True) for at in groups or [0])
        elif isinstance(file, Path) and _is_splittable(source, file):
            spans = (range(start, min(start + SPAN, source.size)) for start in range(0, source.size, SPAN))
            yield from (Task(source, number, number, span) for span in spans)
        elif isinstance(file, Path) and syntax_of(source) != "Turtle" and source.size < SPAN:
            yield Task(replace(source, content=file.read_bytes()), number, number)  # an ontology need not be shared
        else:
            yield Task(source, number, number)


def _table_of(file: Path) -> Path:
    """The file's folder, above any partitions such as `year=2020`."""
    return next((folder for folder in file.parents if "=" not in folder.name), file.parent)


def _is_splittable(source: Source, file: Path) -> bool:
    has_lines = file.suffix.lower() in (".nt", ".ntriples", ".nq", ".nquads")
    return has_lines and source.size > SPAN and not source.is_compressed and source.is_utf8


def run(task: Task, numbers: Numbers, fetch: bool) -> Iterator[pa.RecordBatch]:
    """A fault in the file becomes a note, so that the user gets our message and not the engine's."""
    note: dict[str, Any] = {"syntax": "Turtle", "prefixes": {}, "skipped": [], "triples": 0}
    try:
        for parsed in _parsed(task, fetch):
            note |= {"syntax": parsed.syntax, "prefixes": parsed.prefixes, "skipped": parsed.skipped}
            note["triples"] += len(parsed)
            for part in parsed.parts:
                yield from _rows(part, task.document, numbers)
    except InputError as error:
        note["error"] = str(error)
    except OSError as error:
        note["error"] = f"{task.source.name}: a worker cannot read the file ({error.strerror or error})."
    yield _batch(1, kind=Kind.NOTE, doc=task.document, text=[json.dumps(note)])


def _parsed(task: Task, fetch: bool) -> Iterator[Parsed]:
    source = task.source
    if task.is_parquet:
        yield from _from_parquet(task)
    elif task.span:
        for start in task.span[::PIECE]:
            text = _lines_from(source, start, min(start + PIECE, task.span.stop))
            yield Parsed("N-Quads", [_from_lines(text, task, f"after byte {start:,}")], {})
    elif source.size * (10 if source.is_compressed else 1) > SPAN and syntax_of(source) == "Turtle" and source.is_utf8:
        yield from _streamed(task)
    else:
        yield parse_here(source, task.scope, fetch)


def _lines_from(source: Source, start: int, end: int) -> bytes:
    """The lines that begin in this part of the file."""
    with source.open_bytes() as stream:
        if start:
            stream.seek(start - 1)
            stream.readline()
        text = stream.read(max(0, end - stream.tell()))
        return text + stream.readline() if text and not text.endswith(b"\n") else text


def _from_lines(text: bytes, task: Task, place: str) -> Part:
    blank = partial(labelled_blank, task.scope)
    try:
        if flat := read_flat(text, b"", task.source.base, blank):
            return flat
        quads = pyoxigraph.parse(_resolved(text, task.source.base), RdfFormat.N_QUADS, lenient=True)
        return encode(quads, True, lambda label, _: blank(label))
    except SyntaxError as error:
        cause = re.sub(r"\AParser error [^:]*: ", "", error.msg)[:200]
        raise InputError(f"{task.source.name}, line {error.lineno} {place}: not valid N-Triples ({cause}).") from None


def _resolved(text: bytes, base: str) -> bytes:
    """The lines with absolute IRIs. N-Quads allows no others, but they must mean the same in each part of a file."""
    if not re.search(_RELATIVE, text):
        return text

    def absolute(found: re.Match[bytes]) -> bytes:
        return found[0] if found[1] is None else f"<{urljoin(base, found[1].decode(errors='replace'))}>".encode()

    return re.sub(rb'"(?:[^"\\\n]|\\.)*"|' + _RELATIVE, absolute, text)


def _streamed(task: Task) -> Iterator[Parsed]:
    """Turtle can only be read from its start, so one task reads all of it, a few triples at a time."""
    source = task.source
    has_quads = re.search(r"(?i)\.(nq|nquads)(\.\w+)?$", source.name)
    syntax = "N-Quads" if has_quads else "Turtle"
    with source.open_bytes() as stream:
        format = RdfFormat.N_QUADS if has_quads else RdfFormat.TRIG
        parser = pyoxigraph.parse(stream, format, base_iri=source.base, lenient=True)
        while True:
            try:
                part = encode(
                    itertools.islice(parser, _STREAMED), True, lambda name, _: labelled_blank(task.scope, name)
                )
            except SyntaxError as error:
                cause = f"not valid {syntax} ({error.msg[:200]}). A large file's name must show its syntax"
                raise InputError(f"{source.name}, line {error.lineno}: {cause}.") from None
            yield Parsed(syntax, [part], parser.prefixes)
            if len(part.triples) < _STREAMED:
                return


def _parquet(source: Source) -> pq.ParquetFile:
    try:
        return pq.ParquetFile(source.content)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{source.name}: the Parquet file is truncated or damaged ({error}). Copy it again.") from None


def _from_parquet(task: Task) -> Iterator[Parsed]:
    """Each cell is a term as N-Triples writes it. A subject, predicate or graph may be a bare IRI."""
    file, name = _parquet(task.source), task.source.name
    present = {column.lower(): column for column in file.schema_arrow.names}
    columns = next(([present[column] for column in names] for names in _COLUMNS if present.keys() >= {*names}), None)
    if columns is None:
        raise InputError(f"{name}: a Parquet file needs the columns subject, predicate and object.")
    graph = [present[column] for column in _GRAPH_COLUMNS if column in present][:1]
    try:
        for batch in file.iter_batches(_STREAMED, list(task.span or ()), [*columns, *graph]):
            rows = list(zip(*(batch.column(column).to_pylist() for column in columns), strict=True))
            graphs = [cell or "" for cell in batch.column(graph[0]).to_pylist()] if graph else [""] * len(rows)
            if not all(isinstance(cell, str) and "\n" not in cell for row in (*rows, graphs) for cell in row):
                raise InputError(f"{name}: each cell must be a term in N-Triples, and one is no line of text.")
            quads = zip(rows, graphs, strict=True)
            lines = "".join(_line(s, p, o, g) for (s, p, o), g in quads)
            part = _from_lines(lines.encode(), task, "of a batch of rows")
            named = 0 if part.graphs is None else int((part.graphs >= 0).sum())
            if len(part.triples) != len(rows) or named != sum(map(bool, graphs)):
                raise InputError(f"{name}: each cell must be one term in N-Triples.")
            yield Parsed("Parquet", [part], {})
    except pa.ArrowException as error:
        raise InputError(f"{name}: the Parquet file is truncated or damaged ({error}). Copy it again.") from None


def _line(subject: str, predicate: str, value: str, graph: str) -> str:
    triple = f"{_bracketed(subject)} {_bracketed(predicate)} {value}"
    return f"{triple} {_bracketed(graph)} .\n" if graph else f"{triple} .\n"


def _bracketed(cell: str) -> str:
    return cell if cell.startswith(("<", "_:", '"')) else f"<{cell}>"


def _rows(part: Part, document: int, numbers: Numbers) -> Iterator[pa.RecordBatch]:
    terms = part.terms.texts(np.arange(len(part.terms)))
    spelt = numbers.of_spellings(terms)
    respelt = {place: other for place, term in enumerate(terms) if (other := standing_for(term)) != term}
    values, unspelt = spelt.copy(), numbers.of_spellings(list(respelt.values()))
    values[list(respelt)] = unspelt
    subjects, predicates, objects = part.triples.T
    graphs = 0 if part.graphs is None else np.where(part.graphs < 0, 0, spelt[part.graphs])
    triples = {"s": spelt[subjects], "p": spelt[predicates], "o": spelt[objects], "v": values[objects], "g": graphs}
    yield _batch(len(subjects), kind=_kinds(terms, predicates, objects), doc=document, **triples)
    yield _batch(len(terms), kind=Kind.TERM, s=spelt, v=values, text=terms)
    yield _batch(len(respelt), kind=Kind.TERM, s=unspelt, text=list(respelt.values()))


def _kinds(terms: Sequence[Term], predicates: Column, objects: Column) -> Column:
    kinds = np.fromiter(map(_kind_of_object, terms), np.int64, len(terms))[objects]
    for number in np.unique(predicates).tolist():
        if terms[number] == rdf.type:
            types = np.unique(objects[predicates == number]).tolist()
            classes = [type_ for type_ in types if terms[type_][0] == "<" and not is_structural(terms[type_])]
            is_chosen = (predicates == number) & (kinds != Kind.QUOTED)
            kinds[is_chosen] = np.where(np.isin(objects[is_chosen], classes), Kind.TYPE, Kind.SCHEMA)
        elif is_structural(terms[number]) or terms[number] in _HEADER:
            kinds[predicates == number] = Kind.SCHEMA
    return kinds


def _kind_of_object(term: Term) -> int:
    if not is_literal(term):
        return Kind.QUOTED if term == TRIPLE_TERM else Kind.RESOURCE
    return Kind.OPAQUE if term[-1] == ">" and value_of(term).opaque else Kind.LITERAL


def _batch(count: int, text: Sequence[str] | None = None, **given: Column | int) -> pa.RecordBatch:
    numbers = (np.broadcast_to(given.get(name, 0), count).astype(np.int64) for name in SCHEMA.names[:-1])
    texts = pa.nulls(count, pa.string()) if text is None else pa.array(text, pa.string())
    return pa.record_batch([*map(pa.array, numbers), texts], schema=SCHEMA)
