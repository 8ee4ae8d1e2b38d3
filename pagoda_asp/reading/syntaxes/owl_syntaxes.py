"""The syntaxes that are not RDF, as Turtle. py-horned-owl parses all but Manchester syntax."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from ...control.workers import isolated
from ...model.errors import InputError, LimitError
from ...model.terms import Term, iri
from ..limits import MAX_NESTING, check_nesting
from ..sources import Source
from .functional import plain_functional
from .horned import AnnotatedRule, TurtleWriter
from .manchester import manchester_to_turtle
from .obo import Obo
from .owl_xml import plain_owl_xml

_CODES = {"functional syntax": "ofn", "OWL/XML": "owx", "OBO": "obo"}
_OBO_ID = "<http://www.geneontology.org/formats/oboInOwl#id>"


@dataclass(frozen=True)
class Converted:
    turtle: str
    prefixes: dict[str, str]
    skipped: list[str]


def to_turtle(text: str, syntax: str, source: Source) -> Converted:
    if syntax == "Manchester syntax":
        check_nesting(text, source.name)
        try:
            return Converted(*manchester_to_turtle(text, source.name), [])
        except RecursionError:
            raise InputError(f"{source.name}: the nesting is deeper than the limit of {MAX_NESTING}.") from None
    try:
        return isolated(lambda: _convert(text, syntax, source))  # deep input overflows the native stack
    except LimitError:
        raise InputError(
            f"{source.name}: the {syntax} parser failed. Is the nesting over {MAX_NESTING} deep?"
        ) from None


def _convert(text: str, syntax: str, source: Source) -> Converted:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # a panic would print a native backtrace
    obo = Obo(text, source.name) if syntax == "OBO" else None
    components, prefixes = _parse(obo.text if obo else text, syntax, source)
    if obo:
        annotated = _annotation_texts(components)
        ids = {text: subject for (subject, tag), texts in annotated.items() if tag == _OBO_ID for text in texts}
        rest = obo.functional(ids, annotated, source.base)
        for document in (*obo.documents, rest):
            components += (
                c for c in _parse(document, "functional syntax", source)[0] if type(c).__name__ != "OntologyID"
            )
    try:
        turtle = TurtleWriter().text(components)
    except RecursionError:
        raise LimitError from None
    return Converted(turtle, prefixes, obo.skipped if obo else [])


def _annotation_texts(components: list[Any]) -> dict[tuple[Term, Term], set[str]]:
    texts: dict[tuple[Term, Term], set[str]] = defaultdict(set)
    for axiom in components:
        if type(axiom).__name__ == "AnnotationAssertion" and hasattr(axiom.ann.av, "literal"):
            texts[iri(str(axiom.subject)), iri(str(axiom.ann.ap.first))].add(axiom.ann.av.literal)
    return texts


def _parse(text: str, syntax: str, source: Source) -> tuple[list[Any], dict[str, str]]:
    import pyhornedowl

    if syntax == "functional syntax":
        check_nesting(text, source.name)
        text = plain_functional(text)
    elif syntax == "OWL/XML":
        text = plain_owl_xml(text, source.name, source.base)
    try:
        ontology = pyhornedowl.open_ontology_from_string(text, _CODES[syntax])
    except BaseException as error:  # a panic is no Exception
        raise InputError(f"{source.name}{_describe(str(error), text, syntax)}. Correct the file.") from None
    components = [
        AnnotatedRule(each.component, each.ann) if type(each.component).__name__ == "Rule" else each.component
        for each in ontology.get_components()
    ]
    return components, dict(iter(ontology.prefix_mapping))


def _describe(message: str, text: str, syntax: str) -> str:
    line = re.search(r"line_col: \w+\(\((\d+)", message)
    offset = re.search(r"Byte(?:Position|Span)\((\d+)(?:\.\.(\d+))?", message)
    number = line[1] if line else text.encode()[: int(offset[1])].count(b"\n") + 1 if offset else None
    expected, invalid = re.search(r"positives: \[([^]]+)]", message), re.search(r'Error\("(.*?)",', message)
    cause = f"expected {expected[1]}" if expected else invalid[1] if invalid else "unexpected text"
    if offset and offset[2] and invalid:
        cause += f": {text.encode()[int(offset[1]) : int(offset[2])].decode(errors='replace')}"
    return f"{f', line {number}' if number else ''}: not valid {syntax} ({cause[:200]})"
