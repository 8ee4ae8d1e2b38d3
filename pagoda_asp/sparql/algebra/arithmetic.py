"""Numbers as XPath computes with them. Integers and decimals are exact up to 200 digits."""

import operator
from collections.abc import Callable
from decimal import Context, Decimal
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...model.errors import LimitError
from ...model.terms import Term, is_literal, literal, parse_literal, xsd
from ...model.values import INTEGER_TYPES, value_of

INTEGER, DECIMAL, FLOAT, DOUBLE = range(4)
"""In the order of promotion."""
_TYPES = (xsd.integer, xsd.decimal, xsd.float, xsd.double)
RANKS = dict.fromkeys(INTEGER_TYPES, INTEGER) | {datatype: rank for rank, datatype in enumerate(_TYPES)}

_MOST_DIGITS = 200
_EXACT = Context(prec=3 * _MOST_DIGITS)
_PLACES = Decimal("1e-18")  # what XPath asks of a processor
_OPERATIONS: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "+": (_EXACT.add, operator.add),
    "-": (_EXACT.subtract, operator.sub),
    "*": (_EXACT.multiply, operator.mul),
    "/": (_EXACT.divide, operator.truediv),
}


class Number(NamedTuple):
    """The value is a `Decimal`, or from the rank `FLOAT` on a `float`."""

    rank: int
    value: Any

    @property
    def term(self) -> Term:
        """The literal with the shortest spelling."""
        if self.rank < FLOAT:
            return literal(f"{_EXACT.plus(self.value).normalize(_EXACT):f}", _TYPES[self.rank])
        text = np.format_float_positional(_real(self.value, self.rank), trim="-")
        return literal(text.replace("inf", "INF").replace("nan", "NaN"), _TYPES[self.rank])


def integer(count: int) -> Number:
    return Number(INTEGER, Decimal(count))


@lru_cache(maxsize=4096)
def number_of(term: Term) -> Number | None:
    if not is_literal(term) or term[-1] != ">":
        return None
    lexical, datatype, _ = parse_literal(term)
    rank = RANKS.get(datatype)
    if rank is None or value_of(term).opaque:
        return None
    return Number(rank, Decimal(lexical) if rank < FLOAT else float(_real(lexical, rank)))


def promoted(one: Number, other: Number) -> tuple[Any, Any]:
    rank = max(one.rank, other.rank)
    return (one.value, other.value) if rank < FLOAT else (_real(one.value, rank), _real(other.value, rank))


def calculate(sign: str, one: Number, other: Number) -> Number | None:
    """None for a division of exact numbers by zero. Raises `LimitError` if the result could not be exact."""
    rank, (exact, real) = max(one.rank, other.rank, DECIMAL if sign == "/" else INTEGER), _OPERATIONS[sign]
    if rank >= FLOAT:
        with np.errstate(all="ignore"):
            return Number(rank, float(real(*promoted(one, other))))
    for value in (one.value, other.value):
        if value.adjusted() >= _MOST_DIGITS or value.as_tuple().exponent < -_MOST_DIGITS:
            raise too_large(str(value))
    if sign == "/" and not other.value:
        return None
    result = exact(one.value, other.value)
    return Number(rank, result.quantize(_PLACES, context=_EXACT) if sign in "*/" and rank == DECIMAL else result)


def too_large(text: str) -> LimitError:
    return LimitError(f"the number {text[:40]} is too large or too precise for an expression")


def _real(value: Any, rank: int) -> Any:
    with np.errstate(over="ignore"):
        return (np.float32 if rank == FLOAT else np.float64)(float(value))
