"""The outline of a SPARQL query: its basic graph patterns, and the text around them, which pyoxigraph evaluates."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import pyoxigraph

from ...model.errors import InputError
from ...model.terms import local_name, xsd
from ...reading.mapping.triple_graph import Triple, short
from .tokens import Token, Tokens, syntax_error
from .triple_patterns import Block, TripleReader

PRODUCTS = {"*": "<urn:pagoda:times>", "/": "<urn:pagoda:divided-by>"}
_NO_FUNCTIONS = {"SELECT", "DISTINCT", "REDUCED", "BY", "HAVING", "IN", "AS"}
_AGGREGATES = {"GROUP", "HAVING", "COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"}
_CASTS = {
    *("string", "boolean", "double", "float", "decimal", "integer"),
    *("dateTime", "date", "time", "duration", "yearMonthDuration", "dayTimeDuration"),
}


class Use(NamedTuple):
    """A variable whose spelling matters: as a column or a key of groups (no function), or in STR or DATATYPE."""

    function: str
    variable: str


Piece = str | Block | Use


@dataclass
class Outline:
    """A CONSTRUCT is outlined as the SELECT of the variables in its `template`."""

    pieces: list[Piece] = field(default_factory=list)
    template: list[Triple] = field(default_factory=list)
    uses: Counter[str] = field(default_factory=Counter)
    """How often each variable is written."""
    uses_all: bool = False
    """Whether a `*`, as in `SELECT *` or `COUNT(*)`, stands for variables that it does not name."""
    is_grouped: bool = False

    @property
    def blocks(self) -> list[Block]:
        return [piece for piece in self.pieces if isinstance(piece, Block)]

    def private(self, block: Block) -> list[str]:
        """The variables that nothing outside the block's triples needs."""
        ends = {end for path in block.paths for end in (path.subject, path.object)}
        return (
            [] if self.uses_all else [v for v, count in block.uses.items() if count == self.uses[v] and v not in ends]
        )


class OutlineReader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._triples, self._outline = tokens, TripleReader(tokens), Outline()
        self._pieces = self._outline.pieces

    def read(self) -> Outline:
        tokens, outline = self._tokens, self._outline
        outline.uses.update(token.text for token in tokens.all if token.kind == "variable")
        if tokens.accept("CONSTRUCT"):
            self._template()
        elif tokens.next.text not in ("SELECT", "ASK"):
            raise tokens.error()
        self._clauses(True)
        if tokens.next.kind != "end":
            raise tokens.error()
        return outline

    def _template(self) -> None:
        tokens, template = self._tokens, Block()
        is_short, start = tokens.accept("WHERE"), tokens.place
        tokens.take("{")
        while not tokens.accept("}"):
            self._triples.read(template)
            tokens.accept(".")
        self._outline.template = template.triples
        variables = [term for triple in template.triples for term in triple[:3] if term[0] == "?"]
        self._pieces += ["SELECT", *(Use("", variable) for variable in dict.fromkeys(variables))]
        self._pieces += [] if variables else ["?pagoda_none"]
        if is_short:
            self._outline.uses.update(variables)
            tokens.place = start

    def _copy(self) -> None:
        """One token, call or bracket of an expression."""
        tokens, pieces = self._tokens, self._pieces
        if tokens.next.text == "{":
            self._group(False)
            return
        ahead = tokens.all[tokens.place : tokens.place + 4]
        if ahead[0].text in ("STR", "DATATYPE") and ahead[-1].text == ")" and ahead[2:] and ahead[2].kind == "variable":
            pieces.append(Use(ahead[0].text, ahead[2].text))
            tokens.place += 4
            return
        token = tokens.take()
        pieces.append(token.text)
        if token.text == "(":
            self._bracket()
        elif tokens.next.text == "(" and token.kind in ("iri", "word") and token.text not in _NO_FUNCTIONS:
            if token.kind == "iri" and not _is_cast(token.text):
                raise InputError(f"{tokens.source.place}: the function {short(token.text)} is not supported.")
            start = len(pieces) + 1 + (ahead[2].text == "DISTINCT")
            self._copy()
            if token.text == "GROUP_CONCAT":  # pyoxigraph only joins strings
                end = len(pieces) - (5 if pieces[-4] == "SEPARATOR" else 1)
                pieces[start:end] = ["STR", "(", *pieces[start:end], ")"]

    def _bracket(self) -> None:
        """The rest of a bracket. Each product and quotient becomes a call of one of `PRODUCTS`."""
        tokens, pieces = self._tokens, self._pieces
        operand = None
        while (token := tokens.next).text != ")":
            if token.text in PRODUCTS and operand is not None:
                pieces[operand:] = [PRODUCTS[tokens.take().text], "(", *pieces[operand:], ","]
                pieces += filter(None, [tokens.accept("+", "-", "!")])
                self._copy()
                pieces.append(")")
                continue
            pieces += ["+"] * (token.kind == "number" and operand is not None)  # in `?x -1`, the sign is the number's
            is_operand = token.text == "(" or (token.kind != "sign" and token.text not in _NO_FUNCTIONS)
            operand = len(pieces) if is_operand else None
            self._copy()
        pieces.append(tokens.take().text)

    def _values(self) -> None:
        self._pieces.append(self._tokens.take().text)
        while self._pieces[-1] != "}":
            self._pieces.append(self._tokens.take().text)

    def _clauses(self, is_monotone: bool) -> None:
        """A query or a subquery."""
        tokens, pieces = self._tokens, self._pieces
        first, clause, where = len(pieces), "", slice(0)
        words: list[Piece] = []
        inside: list[Piece] = []
        columns: dict[str, dict[str, int]] = {"SELECT": {}, "GROUP": {}}
        while tokens.next.text not in ("", "}"):
            token, start, place = tokens.next, len(pieces), tokens.place
            clause = token.text if token.text in ("SELECT", "GROUP", "HAVING", "ORDER") else clause
            if token.text == "VALUES":
                self._values()
            elif token.text == "{" and pieces[-1] != "EXISTS":
                self._group(is_monotone)
                where = slice(start, len(pieces))
            else:
                self._copy()
                words += _outside_groups(pieces[start:])
                if token.kind == "variable" and clause in columns:
                    columns[clause][token.text] = start
                continue
            inside += (Use("", t.text) for t in tokens.all[place : tokens.place] if t.kind == "variable")
        is_grouped = not _AGGREGATES.isdisjoint(words)
        for variable, place in (item for listed in columns.values() for item in listed.items()):
            if not is_grouped or variable in columns["GROUP"]:
                pieces[place] = Use("", variable)
        self._outline.is_grouped |= is_grouped
        self._outline.uses_all |= "*" in words
        for block in (piece for piece in pieces[first:] if isinstance(piece, Block)):
            block.is_counted |= is_grouped
        if is_grouped or "OFFSET" in words or {"ORDER", "LIMIT"}.issubset(words):
            for block in (piece for piece in pieces[first:] if isinstance(piece, Block)):
                block.is_monotone = False
        # A star must not take in the variables that the evaluation adds.
        every = list(dict.fromkeys(inside)) or ["?pagoda_none"]
        if ("DISTINCT", "*") in pairwise(words) and is_grouped:
            pieces[where] = ["{", "SELECT", *every, *pieces[where], "}"]
        elif "*" in words[:3] and not is_grouped:
            star = pieces.index("*", first)
            pieces[star : star + 1] = every

    def _group(self, is_monotone: bool) -> None:
        tokens, block = self._tokens, None
        self._pieces.append(tokens.take("{").text)
        if tokens.next.text == "SELECT":
            self._clauses(is_monotone)
        while (word := tokens.next.text) != "}":
            block = block if word not in ("{", "OPTIONAL", "MINUS", "BIND", "VALUES") else None
            if word == "{":
                self._group(is_monotone)
            elif word == "VALUES":
                self._values()
            elif word in ("OPTIONAL", "MINUS", "UNION"):
                self._pieces.append(tokens.take().text)
                self._group(is_monotone and word == "UNION")
            elif word in ("FILTER", "BIND"):
                self._constraint(is_monotone)
            elif not tokens.accept("."):
                if block is None:
                    self._pieces.append(block := Block(is_monotone=is_monotone))
                self._triples.read(block)
        self._pieces.append(tokens.take().text)

    def _constraint(self, is_monotone: bool) -> None:
        tokens = self._tokens
        self._pieces.append(tokens.take().text)
        if tokens.accept("EXISTS"):
            self._pieces.append("EXISTS")
            self._group(is_monotone)
            return
        while self._pieces[-1] not in (")", "}") and not isinstance(self._pieces[-1], Use):
            self._copy()


def _outside_groups(pieces: Iterable[Piece]) -> Iterator[Piece]:
    depth = 0
    for piece in pieces:
        depth += (piece == "{") - (piece == "}")
        if not depth:
            yield piece


def _is_cast(function: str) -> bool:
    return function in xsd and local_name(function) in _CASTS


def as_lines(tokens: Iterable[str]) -> str:
    """One token a line, so that an error's line tells the token. Some functions allow no space before their bracket."""
    return "\n".join(tokens).replace("\n(", "(\n")


def checked_variables(tokens: Tokens) -> list[str]:
    """The columns of a SELECT, once pyoxigraph has found the query valid."""
    texts, depth, is_filtered = [_checkable(token) for token in tokens.all], 0, False
    for place, token in enumerate(tokens.all if tokens.all[0].text != "CONSTRUCT" else ()):
        depth += (token.text == "(") - (token.text == ")")
        if token.text == "{" and not depth and not is_filtered and tokens.all[place + 1].text != "SELECT":
            texts[place], is_filtered = "{ FILTER(false)", True  # nothing is to be evaluated yet
    try:
        result = pyoxigraph.Store().query(as_lines(texts))
    except SyntaxError as error:
        line = re.match(r"error at (\d+):", str(error))
        rule = re.search(r"\b(?:The|A|SELECT|BIND) [a-zA-Z*][^,\"]{20,}", str(error))
        start = tokens.all[min(int(line[1]) if line else 1, len(texts)) - 1].start
        raise syntax_error(tokens.source, start, f" ({rule[0]})" if rule else "") from None
    return [variable.value for variable in result.variables] if isinstance(result, pyoxigraph.QuerySolutions) else []


def _checkable(token: Token) -> str:
    """Sloppy IRIs and language tags are no fault of the syntax."""
    if token.kind == "iri":
        return xsd.string
    return '""' if token.kind == "string" else token.text
