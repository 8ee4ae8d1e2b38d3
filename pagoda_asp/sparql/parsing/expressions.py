"""The expressions of a SPARQL query."""

import math
from collections.abc import Callable

from ...model.errors import InputError
from ...model.terms import parse_literal, xsd
from ...reading.mapping.triple_graph import short
from .tokens import Tokens
from .tree import Aggregate, Call, Exists, Expression, Group

_ARITIES = {
    (0, 0): "RAND NOW UUID STRUUID",
    (0, 1): "BNODE",
    (0, math.inf): "CONCAT COALESCE",
    (
        1,
        1,
    ): "STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI YEAR MONTH DAY HOURS "
    "MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512 ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC",
    (2, 2): "LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM ADJUST",
    (2, 3): "SUBSTR REGEX",
    (3, 3): "IF",
    (3, 4): "REPLACE",
}
_CASTS = "string boolean double float decimal integer dateTime date time duration yearMonthDuration dayTimeDuration"
_FUNCTIONS = {name: arity for arity, names in _ARITIES.items() for name in names.split()}
_FUNCTIONS |= {xsd[name]: (1, 1) for name in _CASTS.split()}
_AGGREGATES = {"COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"}


class ExpressionReader:
    """`group` reads what follows an EXISTS. Aggregates are only allowed while `aggregates` is there to collect them."""

    def __init__(self, tokens: Tokens, group: Callable[[], Group]) -> None:
        self._tokens, self._group = tokens, group
        self.aggregates: dict[str, Aggregate] | None = None

    @property
    def is_at_constraint(self) -> bool:
        token = self._tokens.next
        return token.kind == "iri" or token.text in ("(", "NOT", "EXISTS", *_AGGREGATES) or token.text in _FUNCTIONS

    def constraint(self) -> Expression:
        """A bracket or a call."""
        start = self._tokens.place
        if not self.is_at_constraint:
            raise self._tokens.error()
        found = self._primary()
        if self._tokens.place == start + 1:
            raise self._tokens.error()
        return found

    def read(self) -> Expression:
        return self._connective("||", lambda: self._connective("&&", self._comparison))

    def _connective(self, sign: str, operand: Callable[[], Expression]) -> Expression:
        operands = [operand()]
        while self._tokens.accept(sign):
            operands.append(operand())
        return Call(sign, tuple(operands)) if operands[1:] else operands[0]

    def _comparison(self) -> Expression:
        tokens, left = self._tokens, self._sum()
        if sign := tokens.accept("=", "!=", "<", ">", "<=", ">="):
            right = self._sum()
            if sign not in ("=", "!="):
                return Call(sign, (left, right))
            return _equality(left, right) if sign == "=" else Call("!", (_equality(left, right),))
        if tokens.next.text not in ("IN", "NOT"):
            return left
        is_negated = tokens.accept("NOT")
        tokens.take("IN")
        test = Call("||", tuple(_equality(left, member) for member in self._arguments()))
        return Call("!", (test,)) if is_negated else test

    def _sum(self) -> Expression:
        tokens, total = self._tokens, self._product()
        while tokens.next.text[:1] in ("+", "-"):  # in `?x -1`, the sign is the number's
            total = Call(tokens.accept("+", "-") or "+", (total, self._product()))
        return total

    def _product(self) -> Expression:
        total = self._signed()
        while sign := self._tokens.accept("*", "/"):
            total = Call(sign, (total, self._signed()))
        return total

    def _signed(self) -> Expression:
        sign = self._tokens.accept("!", "+", "-")
        return Call(sign, (self._signed(),)) if sign else self._primary()

    def _primary(self) -> Expression:
        tokens, token = self._tokens, self._tokens.next
        if tokens.accept("("):
            inner = self.read()
            tokens.take(")")
            return inner
        if token.text in ("NOT", "EXISTS"):
            return self._exists()
        if token.text in _AGGREGATES:
            return self._aggregate()
        if token.kind in ("word", "iri") and tokens.all[tokens.place + 1].text == "(":
            return self._call()
        if token.term is None or token.kind == "blank":
            raise tokens.error()
        tokens.take()
        return token.term

    def _exists(self) -> Expression:
        is_negated = self._tokens.accept("NOT")
        self._tokens.take("EXISTS")
        collected, self.aggregates = self.aggregates, None
        test = Exists(self._group())
        self.aggregates = collected
        return Call("!", (test,)) if is_negated else test

    def _call(self) -> Expression:
        tokens, start = self._tokens, self._tokens.place
        token = tokens.take()
        if token.text not in _FUNCTIONS:
            if token.kind == "word":
                raise tokens.error(f"there is no function {token.text}", start)
            raise InputError(f"{tokens.source.place}: the function {short(token.text)} is not supported.")
        arguments, (fewest, most) = self._arguments(), _FUNCTIONS[token.text]
        if not fewest <= len(arguments) <= most:
            raise tokens.error(f"the function cannot take {len(arguments)} argument(s)", start)
        if token.text == "BOUND" and not (isinstance(arguments[0], str) and arguments[0][0] == "?"):
            raise tokens.error("BOUND takes a variable", start)
        return Call(token.text, arguments)

    def _arguments(self) -> tuple[Expression, ...]:
        tokens = self._tokens
        tokens.take("(")
        found = [] if tokens.next.text == ")" else [self.read()]
        while tokens.accept(","):
            found.append(self.read())
        tokens.take(")")
        return tuple(found)

    def _aggregate(self) -> Expression:
        tokens, collected = self._tokens, self.aggregates
        if collected is None:
            raise tokens.error("an aggregate cannot stand here")
        name, separator = tokens.take().text, " "
        tokens.take("(")
        is_distinct, self.aggregates = bool(tokens.accept("DISTINCT")), None
        argument = None if name == "COUNT" and tokens.accept("*") else self.read()
        if name == "GROUP_CONCAT" and tokens.accept(";"):
            tokens.take("SEPARATOR")
            tokens.take("=")
            separator = parse_literal(tokens.take("string").text).lexical
        tokens.take(")")
        self.aggregates, variable = collected, f"?#aggregate{len(collected)}"
        collected[variable] = Aggregate(name, argument, is_distinct, separator)
        return variable


def _equality(left: Expression, right: Expression) -> Call:
    """Language tags are kept in lower case, so what one is compared with is put in lower case too."""
    if any(isinstance(side, Call) and side.name == "LANG" for side in (left, right)):
        return Call("=", (Call("LCASE", (left,)), Call("LCASE", (right,))))
    return Call("=", (left, right))
