"""The work behind each route. It runs in a forked copy of the server, so it returns plain data."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote
from xml.sax.saxutils import escape, quoteattr

import pyoxigraph

from ..knowledge_base import KnowledgeBase
from ..model.errors import InputError
from ..model.terms import RDF, STANDARD_PREFIXES, iri, shorten, xsd
from ..model.values import STRING_TYPES
from ..sparql.formats import NOT_XML
from ..sparql.parsing.query import PreparedQuery
from .negotiation import GRAPH_TYPES, RESULT_TYPES, negotiate

COMPLETE_HEADER, REASONS_HEADER = "X-Pagoda-Complete", "X-Pagoda-Reasons"
ENCODINGS = ("lower", "el", "upper", "chase", "choice", "solver")
_SHOWN_ROWS = 500
_SHOWN_PROGRAM = 200_000  # characters
_RDF_XML = "application/rdf+xml"
_RDF_XML_SYNTAX = re.compile(
    re.escape(RDF) + "(RDF|Description|ID|about|aboutEach|aboutEachPrefix|bagID|datatype|li|nodeID|parseType|resource)"
)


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


def _json(value: Any) -> Reply:
    return Reply(json.dumps(value).encode(), "application/json")


def protocol(kb: KnowledgeBase, text: str, semantics: Any, accept: str) -> Reply:
    query = PreparedQuery(text)
    offered = GRAPH_TYPES if query.form == "CONSTRUCT" else RESULT_TYPES
    if (media_type := negotiate(accept, offered)) is None:
        return _not_acceptable(offered)
    result = kb.query(query, semantics=semantics)
    headers = {COMPLETE_HEADER: str(result.complete).lower(), "Vary": "Accept"}
    if result.reasons:
        headers[REASONS_HEADER] = quote("; ".join(result.reasons)[:1000], safe=" ,;:/()", errors="replace")
    if offered is RESULT_TYPES:
        return Reply(result.serialize(offered[media_type]).encode(), media_type, headers=headers)
    try:
        return Reply(_graph(result.serialize(), media_type), media_type, headers=headers)
    except _UnwritableError as error:
        others = {name: format for name, format in offered.items() if name != media_type}
        if (media_type := negotiate(accept, others)) is None:
            return refusal(406, f"{error}. This result is available as {', '.join(others)}.")
        return Reply(_graph(result.serialize(), media_type), media_type, headers=headers)


def service_description(endpoint: str, accept: str) -> Reply:
    if (media_type := negotiate(accept, GRAPH_TYPES)) is None:
        return _not_acceptable(GRAPH_TYPES)
    results = [f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")]
    formats = ", ".join(f"formats:{name}" for name in (*results, "Turtle", "N-Triples", "RDF_XML", "JSON-LD"))
    turtle = f"""
        @prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
        @prefix formats: <http://www.w3.org/ns/formats/> .
        [] a sd:Service ; sd:endpoint {iri(endpoint)} ; sd:supportedLanguage sd:SPARQL11Query ;
            sd:resultFormat {formats} ;
            sd:defaultEntailmentRegime <http://www.w3.org/ns/entailment/OWL-Direct> ;
            sd:defaultSupportedEntailmentProfile <http://www.w3.org/ns/owl-profile/DL> .
    """
    return Reply(_graph(turtle, media_type), media_type, headers={"Vary": "Accept"})


def about(kb: KnowledgeBase) -> Reply:
    """What the page shows at first: the files, and example queries made from the names in them."""
    overview, prefixes = kb.info(), kb.prefixes | STANDARD_PREFIXES
    classes = [name for name, size in overview.classes.items() if size] or list(overview.classes)
    properties = [name for name, size in overview.object_properties.items() if size]
    examples = {}
    for name in (shorten(f"<{name}>", prefixes) for name in classes[:2]):
        examples[f"Members of {name}"] = f"SELECT ?x WHERE {{\n  ?x a {name} .\n}}"
        examples[f"Subclasses of {name}"] = f"SELECT ?c WHERE {{\n  ?c rdfs:subClassOf {name} .\n}}"
    for name in (shorten(f"<{name}>", prefixes) for name in properties[:2]):
        examples[f"Pairs in {name}"] = f"SELECT ?x ?y WHERE {{\n  ?x {name} ?y .\n}}"
        examples[f"Who has some {name}, named or not"] = f"SELECT ?x WHERE {{\n  ?x {name} _:y .\n}}"
    examples["All classes"] = "SELECT ?c WHERE {\n  ?c a owl:Class .\n}"
    files = [file.name for file in overview.files]
    return _json({"files": files, "triples": sum(file.triples for file in overview.files), "examples": examples})


def page_query(kb: KnowledgeBase, request: dict[str, Any]) -> Reply:
    result = kb.query(request["query"], semantics=request["semantics"])
    rows = [
        [{"term": t, "text": shorten(t, result.prefixes) if t else ""} for t in row]
        for row in result.terms[:_SHOWN_ROWS]
    ]
    shown = {"form": result.form, "variables": result.variables, "rows": rows}
    return _json(result.report() | shown | {"summary": result.summary(), "warnings": result.warnings})


def page_explain(kb: KnowledgeBase, request: dict[str, Any]) -> Reply:
    answer = request.get("answer", [])
    if not isinstance(answer, list):
        raise InputError("the answer must be a list of terms.")
    explanation = kb.explain(request["query"], answer, semantics=request["semantics"])
    statements = [statement._asdict() for justification in explanation.justifications for statement in justification]
    return _json({"summary": explanation.summary, "statements": statements, "reasons": explanation.reasons})


def page_encode(kb: KnowledgeBase, request: dict[str, Any]) -> Reply:
    if request.get("stage") not in ENCODINGS:
        raise InputError(f"the stage must be one of {', '.join(ENCODINGS)}.")
    program = kb.encode(request["stage"], request["query"], data=False, semantics=request["semantics"])
    return _json({"program": program[:_SHOWN_PROGRAM] + "\n% … (cut off)" * (len(program) > _SHOWN_PROGRAM)})
