"""What the web page asks for. Each function takes the page's request, which nobody has checked yet."""

import json
from functools import cache
from typing import Any

from ..knowledge_base import KnowledgeBase
from ..model.errors import InputError
from ..model.terms import STANDARD_PREFIXES, Term, owl, rdf, rdfs, shorten
from .replies import Reply

ENCODINGS = ("lower", "el", "upper", "chase", "choice", "solver")
_PAGE_SIZE = 100
_SHOWN_FACTS = 200
_SHOWN_NAMES = 12
_SHOWN_PROGRAM = 200_000  # characters

Given = dict[str, Any]


def about(kb: KnowledgeBase, _: Given) -> Reply:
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
    examples["Some triples"] = "SELECT * WHERE {\n  ?s ?p ?o .\n} LIMIT 100"
    files = [file.name for file in overview.files]
    return _json({"files": files, "triples": sum(file.triples for file in overview.files), "examples": examples})


def query(kb: KnowledgeBase, given: Given) -> Reply:
    result, start = kb.query(_text(given, "query"), semantics=given["semantics"]), given.get("start", 0)
    if not isinstance(start, int) or start < 0:
        raise InputError("the start must be the number of a row.")
    rows = [[_cell(kb, term, result.prefixes) for term in row] for row in result.terms[start : start + _PAGE_SIZE]]
    shown = {"form": result.form, "variables": result.variables, "rows": rows, "start": start, "step": _PAGE_SIZE}
    return _json(result.report() | shown | {"summary": result.summary(), "warnings": result.warnings})


def explain(kb: KnowledgeBase, given: Given) -> Reply:
    answer = given.get("answer", [])
    if not isinstance(answer, list):
        raise InputError("the answer must be a list of terms.")
    why = kb.explain(_text(given, "query"), answer, semantics=given["semantics"], labels=bool(given.get("labels")))
    statements = [statement._asdict() for justification in why.justifications for statement in justification]
    return _json({"summary": why.summary, "statements": statements, "reasons": why.reasons})


def encode(kb: KnowledgeBase, given: Given) -> Reply:
    if given.get("stage") not in ENCODINGS:
        raise InputError(f"the stage must be one of {', '.join(ENCODINGS)}.")
    program = kb.encode(given["stage"], _text(given, "query"), data=False, semantics=given["semantics"])
    return _json({"program": program[:_SHOWN_PROGRAM] + "\n% … (cut off)" * (len(program) > _SHOWN_PROGRAM)})


def resource(kb: KnowledgeBase, given: Given) -> Reply:
    """The triples with the resource as their subject, and some with it as their object."""
    term, prefixes = _text(given, "term"), kb.prefixes | STANDARD_PREFIXES
    reasons: list[str] = []

    def pairs(pattern: str, semantics: Any, limit: str = "") -> list[tuple[Term | None, ...]]:
        text = f"SELECT ?p ?other {{ {pattern} }} {limit}"
        result = kb.query(text, semantics=semantics, initBindings={"it": term})
        reasons.extend(result.reasons)
        return result.terms

    def facts(pattern: str, also: str = "") -> Given:
        stated = set(pairs(pattern, "stated"))
        every = sorted({*pairs(pattern, "graph"), *(pairs(also, "mixed") if also else ())}, key=str)
        every.sort(key=lambda pair: (pair[0] != rdf.type, pair[0], pair not in stated))
        shown = (([_cell(kb, each, prefixes) for each in pair], pair in stated) for pair in every[:_SHOWN_FACTS])
        return {"total": len(every), "facts": [{"cells": cells, "stated": is_stated} for cells, is_stated in shown]}

    superclasses = f"?it a {owl.Class} ; {rdfs.subClassOf} ?other FILTER (?it != ?other) BIND ({rdfs.subClassOf} AS ?p)"
    found = {"from": facts("?it ?p ?other", superclasses), "to": facts("?other ?p ?it")}
    return _json(found | {"resource": _cell(kb, term, prefixes), "reasons": list(dict.fromkeys(reasons))})


def classes(kb: KnowledgeBase, _: Given) -> Reply:
    """Each class with its direct subclasses, and with the number of its members if that is known."""
    found, prefixes = kb.classify(), kb.prefixes | STANDARD_PREFIXES
    counted = kb.query("SELECT ?c (COUNT(*) AS ?n) { ?x a ?c } GROUP BY ?c")
    counts = {str(name): int(str(count)) for name, count in counted}
    nodes = {
        name: _cell(kb, f"<{name}>", prefixes)
        | {"count": counts.get(name, 0) if counted.complete else None, "children": found.children.get(name, ())}
        for name in (*found.children, *found.unsatisfiable)
    }
    roots = {"top": owl.Thing[1:-1], "unsatisfiable": found.unsatisfiable}
    return _json({"classes": nodes, "reasons": list(dict.fromkeys([*found.reasons, *counted.reasons]))} | roots)


def names(kb: KnowledgeBase, given: Given) -> Reply:
    """The classes and properties whose name begins with the text, and then those whose name or label has it."""
    wanted = _text(given, "text").casefold()
    fitting = [cell for cell in _all_names(kb) if wanted in f"{cell['text']} :{cell['label'] or ''}".casefold()]
    fitting.sort(key=lambda cell: (not cell["text"].casefold().startswith(wanted), len(cell["text"]), cell["text"]))
    return _json(fitting[:_SHOWN_NAMES])


ROUTES = {work.__name__: work for work in (about, query, explain, encode, resource, classes, names)}


@cache
def _all_names(kb: KnowledgeBase) -> list[Given]:
    declared = kb.query(f"SELECT DISTINCT ?n {{ {{ ?n a {owl.Class} }} UNION {{ ?n a {rdf.Property} }} }}")
    common = {rdf.type, rdfs.label, rdfs.comment, rdfs.subClassOf, rdfs.subPropertyOf, owl.sameAs, owl.Class}
    return [_cell(kb, name, declared.prefixes) for name in common.union(str(name) for (name,) in declared.terms)]


def _cell(kb: KnowledgeBase, term: Term | None, prefixes: dict[str, str]) -> Given:
    label = kb.labels([term[1:-1]]).get(term[1:-1]) if term and term[0] == "<" else None
    return {"term": term, "text": shorten(term, prefixes) if term else "", "label": label}


def _text(given: Given, key: str) -> str:
    if not (isinstance(given.get(key), str) and given[key]):
        raise InputError(f"the request needs a {key}.")
    return str(given[key])


def _json(value: Any) -> Reply:
    return Reply(json.dumps(value).encode(), "application/json")
