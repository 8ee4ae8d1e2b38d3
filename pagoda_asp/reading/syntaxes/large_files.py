"""Many files, and large ones, read on all cores.

Turtle is cut after lines that end in a dot. If a piece is valid by itself, the next one starts at a statement. If some
piece is not, or changes a prefix, the file is read again as a whole.
"""

import contextlib
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import pyoxigraph
from pyoxigraph import RdfFormat

from ...control.workers import Stream, cores
from ..sources import Source
from .documents import parse, syntax_of
from .encoded import Parsed, encode
from .flat_turtle import read_flat

LARGE = 100_000
"""From so many bytes on, a file is read in pieces, or in another process."""
PIECE = 4 << 20  # bytes
_WORTH_SHARING = 16 << 20  # bytes of one file, or a tenth of that if it is compressed
_MOST_WORKERS = 8
_HEADER = re.compile(rb"(?i)(?:\s++|#[^\r\n]*+|@?prefix\s+[^\s:]*:\s*<[^<>]*>(?:\s*\.)?|@?base\s*<[^<>]*>(?:\s*\.)?)*+")
_DIRECTIVE = re.compile(rb"(?i)(?<![\w:/#-])(?:prefix\s+[^\s:]*:|base)\s*<")


def parse_all(sources: Sequence[Source], fetch: bool) -> Iterator[Parsed]:
    """Parse the documents, numbered from 0. Large ones are parsed in other processes while the caller works."""
    sizes = [source.size for source in sources]
    large = [number for number, size in enumerate(sizes) if size > LARGE]
    shared = {
        number for number in large if sizes[number] * (10 if sources[number].is_compressed else 1) > _WORTH_SHARING
    }
    count = min(cores(), _MOST_WORKERS) if shared else min(cores(), _MOST_WORKERS, len(large))
    owners = {number: range(count) if number in shared else [place % count] for place, number in enumerate(large)}

    def work(worker: int) -> Iterator[Any]:
        for number in (number for number in large if worker in owners[number]):
            yield from _share(sources[number], number, fetch, owners[number].index(worker), len(owners[number]))

    with contextlib.ExitStack() as stack:
        streams = [stack.enter_context(Stream(partial(work, n))) for n in range(count)] if count > 1 else [work(0)]
        for number, source in enumerate(sources):
            found = _collected([streams[worker] for worker in owners[number]]) if number in owners else None
            yield parse(source, number, fetch) if found is None else found


def parse_here(source: Source, number: int, fetch: bool) -> Parsed:
    """One document, in this process."""
    found = _collected([_share(source, number, fetch, 0, 1)]) if source.size > LARGE else None
    return parse(source, number, fetch) if found is None else found


def labelled_blank(document: int, label: str) -> str:
    """The blank node that a label names, in all pieces of a document."""
    return f"_:f{document}l{label.encode().hex() if not label.isalnum() or not label.isascii() else 'x' + label}"


def _share(source: Source, number: int, fetch: bool, turn: int, turns: int) -> Iterator[Parsed | bool]:
    """Every so many pieces of the file, and then whether all went well."""
    if syntax_of(source) != "Turtle" or not source.is_utf8:
        if not turn:
            yield parse(source, number, fetch)
        yield True
        return
    header = b""
    for place, text in enumerate(_pieces(source)):
        if not place:
            found = _HEADER.match(text)
            header = found[0] if found else b""
        if place % turns == turn:
            parsed = _parsed(text if place else text[len(header) :], header, source.base, number, place)
            if parsed is None:
                yield False
                return
            yield parsed
    yield True


def _collected(streams: Sequence[Iterator[Any]]) -> Parsed | None:
    """One file from the workers that share it, which take turns. None if it must be read as a whole."""
    pieces, waiting, is_whole = list[Parsed](), list(streams), True
    while waiting:
        stream = waiting.pop(0)
        found = next(stream)
        if isinstance(found, bool):
            is_whole &= found
        else:
            pieces.append(found)
            waiting.append(stream)
    if not (is_whole and pieces):
        return None
    syntax = min(piece.syntax for piece in pieces)
    return Parsed(syntax, [part for piece in pieces for part in piece.parts], pieces[0].prefixes, pieces[0].skipped)


def _pieces(source: Source) -> Iterator[bytes]:
    with source.open_bytes() as stream:
        while text := stream.read(PIECE):
            lines = [text, stream.readline(), stream.readline()]
            while lines[-1] and not lines[-1].rstrip().endswith(b"."):
                lines.append(stream.readline())
            yield b"".join(lines)


def _parsed(text: bytes, header: bytes, base: str, document: int, piece: int) -> Parsed | None:
    labelled = partial(labelled_blank, document)

    def blank(label: str, place: int) -> str:
        return labelled(label) if label.encode() in labels else f"_:f{document}p{piece}b{place}"

    try:
        parser = pyoxigraph.parse(header, RdfFormat.TURTLE, base_iri=base, lenient=True)
        next(parser, None)
    except SyntaxError:
        return None
    if part := read_flat(text, header, base, labelled):
        return Parsed("Turtle", [part], parser.prefixes)
    if _DIRECTIVE.search(text):
        return None
    labels = set(re.findall(rb"_:([\w\x80-\xff-]+(?:\.+[\w\x80-\xff-]+)*)", text))
    for syntax, format in (("Turtle", RdfFormat.TURTLE), ("N-Quads", RdfFormat.N_QUADS)):
        with contextlib.suppress(SyntaxError):
            quads = pyoxigraph.parse(header + b"\n" + text, format, base_iri=base, lenient=True)
            return Parsed(syntax, [encode(quads, format.supports_datasets, blank)], parser.prefixes)
    return None
