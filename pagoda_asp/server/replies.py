"""The replies of the SPARQL protocol. They are made in a worker, so they are plain data."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote
from xml.sax.saxutils import escape, quoteattr

import pyoxigraph

from ..knowledge_base import KnowledgeBase
from ..model.terms import RDF, iri, xsd
from ..model.values import STRING_TYPES
from ..sparql.formats import NOT_XML
from ..sparql.parsing.query import PreparedQuery
from .negotiation import GRAPH_TYPES, RESULT_TYPES, negotiate, wished

OWN_HEADERS = _COMPLETE, _REASONS, _WARNINGS = "X-Pagoda-Complete", "X-Pagoda-Reasons", "X-Pagoda-Warnings"
_RDF_XML = "application/rdf+xml"
_RDF_XML_SYNTAX = re.compile(
    re.escape(RDF) + "(RDF|Description|ID|about|aboutEach|aboutEachPrefix|bagID|datatype|li|nodeID|parseType|resource)"
)


@dataclass(frozen=True)
class Asked:
    query: str
    semantics: str
    accept: str
    format: str | None
    timeout: float
    graphs: list[str]
    named_graphs: list[str]


@dataclass(frozen=True)
class Reply:
    body: bytes
    media_type: str = "text/plain"
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)


class _UnwritableError(Exception):
    """The format has no way to write a term."""


def refusal(status: int, message: str) -> Reply:
    return Reply(f"{message}\n".encode(errors="replace"), status=status)


def _not_acceptable(offered: dict[str, str]) -> Reply:
    return refusal(406, f"This result is available as {', '.join(offered)}.")


def _graph(turtle: str, media_type: str) -> bytes:
    triples = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE, lenient=True)
    if media_type == _RDF_XML:
        return _rdf_xml(triples).encode()
    return pyoxigraph.serialize(triples, format=getattr(pyoxigraph.RdfFormat, GRAPH_TYPES[media_type])) or b""


def _rdf_xml(triples: Iterable[Any]) -> str:
    """pyoxigraph writes malformed XML for a class or predicate whose IRI does not end in an XML name."""
    blanks: dict[str, int] = {}

    def node(term: Any, attribute: str) -> str:
        if isinstance(term, pyoxigraph.BlankNode):
            return f'rdf:nodeID="b{blanks.setdefault(term.value, len(blanks))}"'
        return f"rdf:{attribute}={quoteattr(term.value)}"

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', f'<rdf:RDF xmlns:rdf="{RDF}">']
    for subject, predicate, value, _ in triples:
        name = re.search(rf"{STRING_TYPES[xsd.NCName]}\Z", predicate.value)
        if not name or _RDF_XML_SYNTAX.fullmatch(predicate.value):
            raise _UnwritableError(f"RDF/XML cannot write the predicate {predicate}")
        tag = f"p:{name[0]} xmlns:p={quoteattr(predicate.value[: name.start()])}"
        if isinstance(value, pyoxigraph.Literal):
            kind = f"xml:lang={quoteattr(value.language)}" if value.language else node(value.datatype, "datatype")
            kind = "" if str(value.datatype) == xsd.string else f" {kind}"
            text = escape(value.value, {"\r": "&#13;"})
            element = f"<{tag}{kind}>{text}</p:{name[0]}>"
        else:
            element = f"<{tag} {node(value, 'resource')}/>"
        lines.append(f"  <rdf:Description {node(subject, 'about')}>{element}</rdf:Description>")
        if found := NOT_XML.search(lines[-1]):
            raise _UnwritableError(f"RDF/XML cannot write the character U+{ord(found[0]):04X}")
    return "\n".join([*lines, "</rdf:RDF>", ""])


def protocol(kb: KnowledgeBase, asked: Asked) -> Reply:
    query = PreparedQuery(asked.query)
    offered = GRAPH_TYPES if query.form in ("CONSTRUCT", "DESCRIBE") else RESULT_TYPES
    accept = wished(asked.format, offered) or asked.accept
    if (media_type := negotiate(accept, offered)) is None:
        return _not_acceptable(offered)
    semantics: Any = asked.semantics
    result = kb.query(
        query, semantics=semantics, timeout=asked.timeout, graphs=asked.graphs, named_graphs=asked.named_graphs
    )
    headers = {_COMPLETE: str(result.complete).lower(), "Vary": "Accept"}
    for name, texts in ((_REASONS, result.reasons), (_WARNINGS, result.warnings)):
        if texts:
            headers[name] = quote("; ".join(texts)[:1000], safe=" ,;:/()", errors="replace")
    if offered is RESULT_TYPES:
        return Reply(result.serialize(offered[media_type]).encode(), media_type, headers=headers)
    try:
        return Reply(_graph(result.serialize(), media_type), media_type, headers=headers)
    except _UnwritableError as error:
        others = {name: format for name, format in offered.items() if name != media_type}
        if (media_type := negotiate(accept, others)) is None:
            return refusal(406, f"{error}. This result is available as {', '.join(others)}.")
        return Reply(_graph(result.serialize(), media_type), media_type, headers=headers)


def service_description(endpoint: str, accept: str, is_writable: bool) -> Reply:
    if (media_type := negotiate(accept, GRAPH_TYPES)) is None:
        return _not_acceptable(GRAPH_TYPES)
    results = [f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")]
    formats = ", ".join(f"formats:{name}" for name in (*results, "Turtle", "N-Triples", "RDF_XML", "JSON-LD"))
    languages = "sd:SPARQL11Query, sd:SPARQL11Update" if is_writable else "sd:SPARQL11Query"
    turtle = f"""
        @prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
        @prefix formats: <http://www.w3.org/ns/formats/> .
        [] a sd:Service ; sd:endpoint {iri(endpoint)} ; sd:supportedLanguage {languages} ;
            sd:resultFormat {formats} ; sd:feature sd:UnionDefaultGraph ;
            sd:defaultEntailmentRegime <http://www.w3.org/ns/entailment/OWL-Direct> ;
            sd:defaultSupportedEntailmentProfile <http://www.w3.org/ns/owl-profile/DL> .
    """
    return Reply(_graph(turtle, media_type), media_type, headers={"Vary": "Accept"})
