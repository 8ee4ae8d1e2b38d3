"""One document, in any syntax, to integer-encoded triples."""

import io
import itertools
import operator
import os
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TextIO

import numpy as np
import pyoxigraph
from pyoxigraph import RdfFormat

from ...control.workers import Job
from ...model.errors import InputError
from ...model.rows import Column, Rows
from ...model.stated import DEFAULT_GRAPH
from ...model.terms import RDF, Term, iri, literal, rdf
from ..foreign import text_kind
from ..sources import Source
from . import jsonld
from .xml import clean_xml, is_owl_xml, xml_prefixes

TRIPLE_TERM = "<urn:pagoda:triple-term>"
"""Stands for a quoted triple of RDF 1.2, which OWL gives no meaning."""

_JOBS_A_WORKER = 10
_WORTH_A_PROCESS = 100_000  # bytes
_SIGNS = {
    "XML": r"<\?xml|<!|<[\w.:-]+\s+[\w.:-]+\s*=",
    "JSON-LD": r"(\[\s*)?\{\s*[\"}]|\[\s*]\s*\Z",
    "functional syntax": r"(Prefix|Ontology)\s*\(",
    "Manchester syntax": r"(Prefix|Ontology|Class|Datatype|(Object|Data|Annotation)Property|Individual):\s",
    "OBO": r"(!.*\s*)*(\[(Term|Typedef|Instance)]|"
    r"(format-version|data-version|ontology|date|default-namespace|remark|import):\s+[^<\s:]+(:|\s))",
}


@dataclass(frozen=True)
class Parsed:
    """A document's triples, over its own numbering of terms. If it has named graphs, `graphs` has each triple's."""

    syntax: str
    terms: list[Term]
    triples: Rows
    prefixes: dict[str, str]
    skipped: tuple[str, ...] = ()
    graphs: Column | None = None

    def pairs(self, predicate: Term, value: Term | None = None) -> list[tuple[Term, Term]]:
        """The subject and object of each triple with this predicate, and this object if one is given."""
        chosen = self.triples
        for column, term in ((1, predicate), (2, value)):
            if term:
                chosen = chosen[chosen[:, column] == self.terms.index(term)] if term in self.terms else chosen[:0]
        return [(self.terms[subject], self.terms[end]) for subject, _, end in chosen.tolist()]


def parse_all(sources: Sequence[Source], fetch: bool) -> Iterator[Parsed]:
    """Parse the documents, numbered from 0. Large ones are parsed in other processes while the caller works."""
    large = [number for number, source in enumerate(sources) if source.size > _WORTH_A_PROCESS]
    workers = min(os.cpu_count() or 1, 8) if len(large) > 1 else 0
    # A fork costs in proportion to what is loaded already, so their number must not grow with that of the files.
    step = len(large) // (_JOBS_A_WORKER * max(workers, 1)) + 1
    batches = deque(large[start : start + step] for start in range(0, len(large), step))
    jobs: dict[int, Job[dict[int, Parsed]]] = {}
    ready: dict[int, Parsed] = {}

    def parse_batch(numbers: list[int]) -> dict[int, Parsed]:
        return {number: parse(sources[number], number, fetch) for number in numbers}

    def start_jobs() -> None:
        while batches and len(jobs) < workers:
            batch = batches.popleft()
            jobs[batch[0]] = Job(partial(parse_batch, batch))

    try:
        start_jobs()
        for number, source in enumerate(sources):
            if number in jobs:
                ready |= jobs.pop(number).result()
                start_jobs()
            yield ready.pop(number) if number in ready else parse(source, number, fetch)
    finally:
        for job in jobs.values():
            job.stop()


def parse(source: Source, number: int, fetch: bool, most: int | None = None) -> Parsed:
    """Parse a document, or its first `most` triples. `number` keeps its blank nodes apart from other documents'."""
    start = re.sub(r"\A(\s|#.*|\ufeff)*+", "", source.text(200_000))
    syntax = next((name for name, sign in _SIGNS.items() if re.match(sign, start)), "Turtle")
    if syntax == "XML" and re.match(r"(?i)<!doctype html|<html", start):
        raise InputError(f"{source.name}: this is {text_kind(start)}.")

    def encode(content: Any, format: RdfFormat, prefixes: dict[str, str]) -> Parsed:
        parser = pyoxigraph.parse(content, format, base_iri=source.base, lenient=True)
        numbers: defaultdict[Any, int] = defaultdict(itertools.count().__next__)
        places = ("subject", "predicate", "object", "graph_name")[: 3 + format.supports_datasets]
        quads = map(operator.attrgetter(*places), itertools.islice(parser, most))
        if format.supports_datasets:
            numbers[pyoxigraph.DefaultGraph()] = DEFAULT_GRAPH
        encoded = np.fromiter(map(numbers.__getitem__, itertools.chain.from_iterable(quads)), np.int32)
        terms = [_text(term, number, index) for term, index in numbers.items() if index != DEFAULT_GRAPH]
        rows = encoded.reshape(-1, len(places))
        graphs = rows[:, 3] if format.supports_datasets else None
        return Parsed(syntax, terms, rows[:, :3], prefixes | parser.prefixes, graphs=graphs)

    try:
        if syntax == "JSON-LD":
            return encode(jsonld.self_contained(source, fetch), RdfFormat.JSON_LD, {})
        if syntax == "Turtle":
            failures = []
            for format in (RdfFormat.TURTLE, RdfFormat.TRIG, RdfFormat.N_QUADS):  # Turtle includes N-Triples
                syntax = "N-Quads" if format == RdfFormat.N_QUADS else "Turtle"
                try:
                    with source.open(keep_line_ends=True) as stream:
                        return encode(_Utf8(stream), format, {})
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
            return encode(text, RdfFormat.RDF_XML, xml_prefixes(text))
        from .owl_syntaxes import to_turtle

        converted = to_turtle(text, syntax, source)
        return replace(encode(converted.turtle, RdfFormat.TURTLE, converted.prefixes), skipped=tuple(converted.skipped))
    except SyntaxError as error:
        if syntax in ("Turtle", "N-Quads") and (kind := text_kind(start)):
            raise InputError(f"{source.name}: this is {kind}.") from None
        line = f", line {error.lineno}" if error.lineno else ""
        cause = re.sub(r"\AParser error [^:]*: ", "", error.msg)
        raise InputError(f"{source.name}{line}: not valid {syntax} ({cause[:200]}). Correct the file.") from None


def _text(term: Any, document: int, index: int) -> Term:
    kind = type(term)
    if kind is pyoxigraph.NamedNode:
        return iri(term.value)
    if kind is pyoxigraph.Literal:
        text = str(term)
        if text[-1] not in '">' and not text.rpartition("@")[2].islower():
            text = literal(term.value, language=term.language)
        return _plain_literal(term.value) if text.endswith(rdf.PlainLiteral) else text.removesuffix("@")  # xml:lang=""
    return f"_:f{document}b{index}" if kind is pyoxigraph.BlankNode else TRIPLE_TERM


def _plain_literal(lexical: str) -> Term:
    """RDF spells these without the datatype. Some tools leave out the `@` when there is no language."""
    tagged = re.fullmatch(r"(?s)(.*)@([A-Za-z]+(?:-\w+)*|)", lexical)
    return literal(tagged[1], language=tagged[2]) if tagged else literal(lexical)


class _Utf8(io.RawIOBase):
    """A text stream as UTF-8 bytes."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._block = stream, io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if not (data := self._block.read(size)):
            self._block = io.BytesIO(self._stream.read(1 << 20).encode())
            data = self._block.read(size)
        return data
