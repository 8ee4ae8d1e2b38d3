"""The fast path for the most common query: a SELECT or ASK over one basic graph pattern.

With IRIs in the place of its variables, such a pattern is Turtle, and pyoxigraph reads it. Whatever is not plainly of
that shape, or has an error, is left to rdflib.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pyoxigraph

from ..model.terms import iri
from .graph import Triple
from .triples import term_text

_VARIABLE = "urn:pagoda:variable:"
_IRI = r'<[A-Za-z][\w+.-]*:[^\x00-\x20<>"{}|^`\\]*>'
_TOKEN = re.compile(
    rf"""\s+|\#[^\r\n]*|({_IRI}|[?$]\w+|"(?:[^"\\\r\n]|\\[tnr"\\])*"(?!")|\^\^|[\w:@+-]+(?:\.[\w:-]+)*|[][(){{}}.;,*])""",
    re.ASCII,
)
_OUTLINE = re.compile(
    rf"((?:PREFIX\n(?:[A-Za-z][\w-]*)?:\n{_IRI}\n)*)"
    r"(?:SELECT\n(DISTINCT\n)?(\*\n|(?:\?\w+\n)+)|ASK\n)(?:WHERE\n)?\{\n((?:(?![{}*]).+\n)+)\}\n",
    re.IGNORECASE | re.ASCII,
)
_NO_TERM = re.compile(r"@(prefix|base|version)|(?!(a|true|false)\Z)[A-Za-z_]+")


@dataclass(frozen=True)
class Plain:
    form: str
    variables: tuple[str, ...]
    is_distinct: bool
    prefixes: dict[str, str]
    tokens: list[str]

    def triples(self, prefixes: Mapping[str, str]) -> list[Triple] | None:
        used = {token.partition(":")[0] for token in self.tokens}
        lines = [f"@prefix {prefix}: {iri(namespace)} ." for prefix, namespace in prefixes.items() if prefix in used]
        lines += (f"<{_VARIABLE}{token[1:]}>" if token[0] == "?" else token for token in self.tokens)
        blanks: dict[Any, int] = {}

        def text(term: Any) -> str:
            found = term_text(term, 0, blanks.setdefault(term, len(blanks)))
            return f"?{found[len(_VARIABLE) + 1 : -1]}" if found.startswith(f"<{_VARIABLE}") else found

        try:
            parsed = pyoxigraph.parse(" ".join(lines) + " ." * (lines[-1] != "."), pyoxigraph.RdfFormat.TURTLE)
            return [Triple(text(quad.subject), text(quad.predicate), text(quad.object)) for quad in parsed]
        except (SyntaxError, ValueError):
            return None


def read_plain(text: str) -> Plain | None:
    tokens, position = [], 0
    while position < len(text):
        if (found := _TOKEN.match(text, position)) is None:
            return None
        position = found.end()
        tokens += [f"?{found[1][1:]}" if found[1][0] == "$" else found[1]] if found[1] else []
    if _VARIABLE in text or not (outline := _OUTLINE.fullmatch("\n".join(tokens) + "\n")):
        return None
    prologue, distinct, selection, pattern = outline.groups("")
    body, declarations = pattern.split("\n")[:-1], prologue.split()
    if any(
        _NO_TERM.fullmatch(token) or (before == "^^" and token[0] == "?")
        for before, token in zip(["", *body], body, strict=False)
    ):
        return None
    selected = [token for token in body if token[0] == "?"] if selection == "*\n" else selection.split()
    prefixes = {
        name[:-1]: namespace[1:-1] for name, namespace in zip(declarations[1::3], declarations[2::3], strict=True)
    }
    variables = tuple(dict.fromkeys(variable[1:] for variable in selected))
    return Plain("SELECT" if selection else "ASK", variables, bool(distinct or not selection), prefixes, body)
