"""The work behind each route. It runs in a forked copy of the server, so it returns plain data."""

import json
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

import pyoxigraph

from ..export.encode import encode
from ..knowledge_base import KnowledgeBase
from ..model.errors import InputError
from ..model.rules import TOP
from ..model.terms import STANDARD_PREFIXES, iri, shorten
from .negotiation import GRAPH_TYPES, RESULT_TYPES, negotiate

COMPLETE_HEADER, REASONS_HEADER = "X-Pagoda-Complete", "X-Pagoda-Reasons"
ENCODINGS = ("lower", "el", "upper", "chase", "choice", "solver")
_SHOWN_ROWS = 500
_SHOWN_PROGRAM = 200_000  # characters


@dataclass(frozen=True)
class Reply:
    body: bytes
    media_type: str = "text/plain"
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)


def refusal(status: int, message: str) -> Reply:
    return Reply(f"{message}\n".encode(errors="replace"), status=status)


def _not_acceptable(offered: dict[str, str]) -> Reply:
    return refusal(406, f"This result is available as {', '.join(offered)}.")


def _graph(turtle: str, media_type: str) -> bytes:
    triples = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE, lenient=True)
    return pyoxigraph.serialize(triples, format=getattr(pyoxigraph.RdfFormat, GRAPH_TYPES[media_type])) or b""


def _json(value: Any) -> Reply:
    return Reply(json.dumps(value).encode(), "application/json")


def protocol(kb: KnowledgeBase, text: str, semantics: str, accept: str) -> Reply:
    query = kb._parse(text)
    offered = GRAPH_TYPES if query.form == "CONSTRUCT" else RESULT_TYPES
    if (media_type := negotiate(accept, offered)) is None:
        return _not_acceptable(offered)
    result = kb._answer(query, semantics)
    headers = {COMPLETE_HEADER: str(result.complete).lower(), "Vary": "Accept"}
    if result.reasons:
        headers[REASONS_HEADER] = quote("; ".join(result.reasons)[:1000], safe=" ,;:/()", errors="replace")
    body = (
        _graph(result.serialize(), media_type)
        if offered is GRAPH_TYPES
        else result.serialize(offered[media_type]).encode()
    )
    return Reply(body, media_type, headers=headers)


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
    ontology = kb._ontology
    prefixes = ontology.prefixes | STANDARD_PREFIXES
    by_size = sorted((p for p in ontology.facts if p.is_users and p != TOP), key=lambda p: (-len(ontology.facts[p]), p))
    classes = [p.name for p in by_size if p.kind == "class"] or sorted(ontology.signature.classes)
    examples = {}
    for name in (shorten(name, prefixes) for name in classes[:2]):
        examples[f"Members of {name}"] = f"SELECT ?x WHERE {{\n  ?x a {name} .\n}}"
        examples[f"Subclasses of {name}"] = f"SELECT ?c WHERE {{\n  ?c rdfs:subClassOf {name} .\n}}"
    for name in [shorten(p.name, prefixes) for p in by_size if p.kind == "object"][:2]:
        examples[f"Pairs in {name}"] = f"SELECT ?x ?y WHERE {{\n  ?x {name} ?y .\n}}"
        examples[f"Who has some {name}, named or not"] = f"SELECT ?x WHERE {{\n  ?x {name} _:y .\n}}"
    examples["All classes"] = "SELECT ?c WHERE {\n  ?c a owl:Class .\n}"
    files = [document.name for document in ontology.documents]
    return _json({"files": files, "triples": sum(d.triples for d in ontology.documents), "examples": examples})


def page_query(kb: KnowledgeBase, request: dict[str, Any]) -> Reply:
    query = kb._parse(request["query"])
    result = kb._answer(query, request["semantics"])
    rows = [
        [{"term": t, "text": shorten(t, query.prefixes) if t else ""} for t in row]
        for row in result._rows[:_SHOWN_ROWS]
    ]
    shown = {"form": result.form, "variables": result.variables, "rows": rows}
    return _json(result.report() | shown | {"summary": result.summary(), "warnings": result.warnings})


def page_explain(kb: KnowledgeBase, request: dict[str, Any]) -> Reply:
    answer = request.get("answer", [])
    if not isinstance(answer, list):
        raise InputError("the answer must be a list of terms.")
    explanation = kb._explain(kb._parse(request["query"]), answer, request["semantics"])
    statements = [statement._asdict() for justification in explanation.justifications for statement in justification]
    return _json({"summary": explanation.summary, "statements": statements, "reasons": explanation.reasons})


def page_encode(kb: KnowledgeBase, request: dict[str, Any]) -> Reply:
    if request.get("stage") not in ENCODINGS:
        raise InputError(f"the stage must be one of {', '.join(ENCODINGS)}.")
    program = encode(
        request["stage"], kb._session, kb._parse(request["query"]), kb._run(request["semantics"]), with_data=False
    )
    return _json({"program": program[:_SHOWN_PROGRAM] + "\n% … (cut off)" * (len(program) > _SHOWN_PROGRAM)})
