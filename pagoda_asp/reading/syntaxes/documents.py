"""One document, in any syntax, to integer-encoded triples."""

import io
import itertools
import re
from dataclasses import replace
from typing import Any, TextIO

import pyoxigraph
from pyoxigraph import RdfFormat

from ...model.errors import InputError
from ...model.terms import RDF
from ..foreign import text_kind
from ..sources import Source
from . import jsonld
from .encoded import Parsed, encode
from .xml import clean_xml, is_owl_xml, xml_prefixes

_SIGNS = {
    "XML": r"<\?xml|<!|<[\w.:-]+\s+[\w.:-]+\s*=",
    "JSON-LD": r"(\[\s*)?\{\s*[\"}]|\[\s*]\s*\Z",
    "functional syntax": r"(Prefix|Ontology)\s*\(",
    "Manchester syntax": r"(Prefix|Ontology|Class|Datatype|(Object|Data|Annotation)Property|Individual):\s",
    "OBO": r"(!.*\s*)*(\[(Term|Typedef|Instance)]|"
    r"(format-version|data-version|ontology|date|default-namespace|remark|import):\s+[^<\s:]+(:|\s))",
}


def _start_of(source: Source) -> str:
    return re.sub(r"\A(\s|#.*|\ufeff)*+", "", source.text(200_000))


def syntax_of(source: Source) -> str:
    """`Turtle` includes its relatives, and `XML` both kinds."""
    start = _start_of(source)
    return next((name for name, sign in _SIGNS.items() if re.match(sign, start)), "Turtle")


def parse(source: Source, number: int, fetch: bool, most: int | None = None) -> Parsed:
    """Parse a document, or its first `most` triples. `number` keeps its blank nodes apart from other documents'."""
    start, syntax = _start_of(source), syntax_of(source)
    if syntax == "XML" and re.match(r"(?i)<!doctype html|<html", start):
        raise InputError(f"{source.name}: this is {text_kind(start)}.")

    def read(content: Any, format: RdfFormat, prefixes: dict[str, str]) -> Parsed:
        parser = pyoxigraph.parse(content, format, base_iri=source.base, lenient=True)
        part = encode(itertools.islice(parser, most), format.supports_datasets, lambda _, place: f"_:f{number}b{place}")
        return Parsed(syntax, [part], prefixes | parser.prefixes)

    try:
        if syntax == "JSON-LD":
            return read(jsonld.self_contained(source, fetch), RdfFormat.JSON_LD, {})
        if syntax == "Turtle":
            failures = []
            for format in (RdfFormat.TURTLE, RdfFormat.TRIG, RdfFormat.N_QUADS):  # Turtle includes N-Triples
                syntax = "N-Quads" if format == RdfFormat.N_QUADS else "Turtle"
                try:
                    with source.open(keep_line_ends=True) as stream:
                        return read(_Utf8(stream), format, {})
                except SyntaxError as error:
                    failures.append((syntax, error))
            syntax, furthest = max(failures, key=lambda failure: failure[1].lineno or 0)
            raise furthest
        text = source.text() if syntax in ("OBO", "XML") else source.exact_text()
        if syntax == "XML":
            text = clean_xml(text, source.name, source.base)
            syntax = "OWL/XML" if is_owl_xml(text) else "RDF/XML"
        if syntax == "RDF/XML":
            if RDF not in text:
                raise InputError(f"{source.name}: this XML is neither RDF/XML nor OWL/XML. Convert it to one of them.")
            return read(text, RdfFormat.RDF_XML, xml_prefixes(text))
        from .owl_syntaxes import to_turtle

        converted = to_turtle(text, syntax, source)
        return replace(read(converted.turtle, RdfFormat.TURTLE, converted.prefixes), skipped=tuple(converted.skipped))
    except SyntaxError as error:
        if syntax in ("Turtle", "N-Quads") and (kind := text_kind(start)):
            raise InputError(f"{source.name}: this is {kind}.") from None
        line = f", line {error.lineno}" if error.lineno else ""
        cause = re.sub(r"\AParser error [^:]*: ", "", error.msg)
        raise InputError(f"{source.name}{line}: not valid {syntax} ({cause[:200]}). Correct the file.") from None


class _Utf8(io.RawIOBase):
    """A text stream as UTF-8 bytes."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._block = stream, io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if not (data := self._block.read(size)):
            self._block = io.BytesIO(self._stream.read(1 << 20).encode())
            data = self._block.read(size)
        return data
