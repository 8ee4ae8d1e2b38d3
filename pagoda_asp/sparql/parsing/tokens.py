"""SPARQL text to tokens, with each IRI and string written as a term."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pyoxigraph

from ...model.errors import InputError
from ...model.terms import STANDARD_PREFIXES, Term, iri, literal, parse_literal, xsd
from .query_files import QueryText

_LETTER = r"\w\u00b7\u00c0-\u1fff\u200c\u200d\u203f\u2040\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\U00010000-\U000effff"
_LOCAL = rf"(?:[{_LETTER}:-]|%[0-9A-Fa-f]{{2}}|\\[_~.!$&'()*+,;=/?#@%-])"
_CODE = r"\\u[0-9A-Fa-f]{4}|\\U000[0-9A-Fa-f]{5}|\\U0010[0-9A-Fa-f]{4}"
_ESCAPE = rf"""\\[tbnrf"'\\]|{_CODE}"""
_STRINGS = "|".join(
    rf"{q * 3}(?:{q}{{0,2}}(?:[^{q}\\]|{_ESCAPE}))*+{q * 3}|{q}(?:[^{q}\\\r\n]|{_ESCAPE})*+{q}" for q in "\"'"
)
_NOT_IN_IRI = r'\x00-\x20<>"{}|^`\\'
_KINDS = {
    "space": r"[\s\ufeff]+|\#[^\r\n]*",
    "iri": rf"<(?:[^{_NOT_IN_IRI}]|{_CODE})*+>",
    "variable": rf"[?$][{_LETTER}]+",
    "string": _STRINGS,
    "language": r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*",
    "blank": rf"_:[{_LETTER}-]+(?:\.+[{_LETTER}-]+)*",
    "number": r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+|[0-9]*\.[0-9]+|[0-9]+)",
    "name": rf"(?:[^\W\d_][{_LETTER}.-]{{0,200}})?:(?:(?![.-])(?:\.*{_LOCAL})+)?",
    "word": r"[A-Za-z][A-Za-z0-9_]*",
    "sign": r"\^\^|&&|\|\||[<>!]=|[][(){}.;,*/|^?+!<>=-]",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))
_SURROGATE = re.compile("[\ud800-\udfff]")


class Token(NamedTuple):
    kind: str
    text: str
    start: int

    @property
    def term(self) -> Term | None:
        """The term or variable that the token stands for."""
        return self.text if self.kind in ("iri", "string", "variable", "blank") else bare_literal(self.text)


def bare_literal(text: str) -> Term | None:
    """The literal for a number or a Boolean that is written without quotes."""
    if text in ("true", "false"):
        return literal(text, xsd.boolean)
    if not re.fullmatch(_KINDS["number"], text):
        return None
    return literal(text, xsd.double if "e" in text.lower() else xsd.decimal if "." in text else xsd.integer)


def syntax_error(source: QueryText, position: int, cause: str = "") -> InputError:
    position = min(position, len(source.text.rstrip()))
    line = len(re.findall(r"\r\n?|\n", source.text[:position])) + source.first_line
    found = source.text[position:].strip().partition("\n")[0][:40]
    where = f"at or after `{found}`" if found else "at the end"
    return InputError(f"{source.place}, line {line}: not valid SPARQL {where}{cause}. Correct the query.")


def tokenise(source: QueryText) -> list[Token]:
    """Keywords become upper case, but for `a`, `true` and `false`."""
    tokens, position = [], 0
    while position < len(source.text):
        if (found := _TOKEN.match(source.text, position)) is None:
            raise syntax_error(source, position)
        kind, text = str(found.lastgroup), found[0]
        if kind == "word" and text != "a":
            text = text.lower() if text.lower() in ("true", "false") else text.upper()
        elif kind == "variable":
            text = f"?{text[1:]}"
        elif kind in ("string", "iri"):
            quotes = 3 if text[:3] in ('"""', "'''") else 1
            text = parse_literal(f'"{text[quotes:-quotes]}"').lexical
            if _SURROGATE.search(text):
                raise syntax_error(source, position, " (half a surrogate pair is no character)")
            text = literal(text) if kind == "string" else iri(text)
        if kind != "space":
            tokens.append(Token(kind, text, position))
        position = found.end()
    return tokens


class Tokens:
    """The tokens after the prologue, to be taken one by one. Without `known` prefixes, any prefix will do."""

    def __init__(self, source: QueryText, tokens: list[Token], known: Mapping[str, str] | None) -> None:
        self.source, self.all, self.place = source, [*tokens, Token("end", "", len(source.text))], 0
        self.prefixes, self.base = STANDARD_PREFIXES | dict(known or {}), source.base
        self._is_strict = known is not None
        self.declared: set[str] = set()
        self.borrowed: dict[str, None] = {}
        """The prefixes that the query uses without declaring them."""
        while self.next.text in ("PREFIX", "BASE"):
            if self.take().text == "BASE":
                self.base = self._absolute(self.take("iri"))[1:-1]
            elif self.next.text.partition(":")[2]:
                raise self.error()
            else:
                prefix = self.take("name").text[:-1]
                self.prefixes[prefix] = self._absolute(self.take("iri"))[1:-1]
                self.declared.add(prefix)
        self.all, self.place = [*self._with_terms(), self.all[-1]], 0

    @property
    def next(self) -> Token:
        return self.all[self.place]

    def take(self, kind: str = "") -> Token:
        if self.next.kind == "end" or kind not in ("", self.next.kind, self.next.text):
            raise self.error()
        self.place += 1
        return self.all[self.place - 1]

    def accept(self, *texts: str) -> str:
        return self.take().text if self.next.text in texts else ""

    def error(self, cause: str = "", place: int | None = None) -> InputError:
        """An error at the next token, or at the one in this place."""
        token = self.next if place is None else self.all[place]
        return syntax_error(self.source, token.start, f" ({cause})" if cause else "")

    def _with_terms(self) -> Iterator[Token]:
        while (token := self.next).kind != "end":
            if token.kind in ("iri", "name"):
                yield Token("iri", self._iri(), token.start)
                continue
            self.take()
            if token.kind == "string" and self.next.kind == "language":
                token = token._replace(text=token.text + self.take().text.lower())
            elif token.kind == "string" and self.accept("^^"):
                token = token._replace(text=literal(parse_literal(token.text).lexical, self._iri()))
            yield token

    def _iri(self) -> Term:
        if self.next.kind != "name":
            return self._absolute(self.take("iri"))
        prefix, _, local = self.take().text.partition(":")
        if prefix not in self.declared:
            self.borrowed[prefix] = None
        if self._is_strict and prefix not in self.prefixes:
            raise InputError(
                f"{self.source.place}: the prefix {prefix}: is not declared. Add a line like PREFIX {prefix}: <…>"
            )
        return iri(self.prefixes.get(prefix, STANDARD_PREFIXES["xsd"]) + local.replace("\\", ""))

    def _absolute(self, token: Token) -> Term:
        if re.match(r"<[A-Za-z][\w+.-]*:", token.text):
            return token.text
        try:
            (quad,) = pyoxigraph.parse(f"{token.text * 3}.", pyoxigraph.RdfFormat.TURTLE, base_iri=self.base or None)
        except (SyntaxError, ValueError):
            cause = "put spaces around < and >" if "&&" in token.text else "a relative IRI needs a BASE"
            raise syntax_error(self.source, token.start, f" ({cause})") from None
        return str(quad.subject)
