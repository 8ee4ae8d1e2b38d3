"""Functional syntax, OWL/XML, Manchester and OBO, converted to RDF/XML by py-horned-owl."""

import os
import re
from typing import Any

from ..model.errors import InputError, LimitError
from ..model.isolation import isolated
from ..model.terms import STANDARD_PREFIXES
from .limits import MAX_NESTING, check_nesting

SYNTAXES = {"functional syntax": "ofn", "OWL/XML": "owx", "Manchester syntax": "omn", "OBO": "obo"}
_PREFIX_LINES = {"ofn": "Prefix({}:=<{}>) ", "omn": "Prefix: {}: <{}> "}


def to_rdf_xml(text: str, syntax: str, name: str) -> tuple[str, dict[str, str]]:
    """The document as RDF/XML, and its prefixes."""
    code = SYNTAXES[syntax]
    if code in _PREFIX_LINES:
        check_nesting(text, name)
        # These four need no declaration. They join the first line, so line numbers stay right.
        text = "".join(_PREFIX_LINES[code].format(*pair) for pair in STANDARD_PREFIXES.items()) + text
    elif code == "obo":
        text = text.strip() + "\n"
    try:
        return isolated(lambda: _convert(text, code, syntax, name))  # deep input overflows the native stack
    except LimitError:
        raise InputError(f"{name}: the {syntax} parser failed. Is the nesting over {MAX_NESTING} deep?") from None


def _convert(text: str, code: Any, syntax: str, name: str) -> tuple[str, dict[str, str]]:
    import pyhornedowl

    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # a panic would print a native backtrace
    try:
        ontology = pyhornedowl.open_ontology_from_string(text, code)
        return ontology.save_to_string("rdf"), dict(iter(ontology.prefix_mapping))
    except BaseException as error:  # a panic is no Exception
        raise InputError(f"{name}{_describe(str(error), text, syntax)}. Correct the file.") from None


def _describe(message: str, text: str, syntax: str) -> str:
    line = re.search(r"line_col: \w+\(\((\d+)", message)
    offset = re.search(r"Byte(?:Position|Span)\((\d+)", message)
    number = line[1] if line else text.encode()[: int(offset[1])].count(b"\n") + 1 if offset else None
    expected, invalid = re.search(r"positives: \[([^]]+)]", message), re.search(r'Error\("(.*?)",', message)
    cause = f"expected {expected[1]}" if expected else invalid[1] if invalid else message
    return f"{f', line {number}' if number else ''}: not valid {syntax} ({cause[:200]})"
