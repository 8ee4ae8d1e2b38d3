"""Multiplication and division for pyoxigraph, whose own fail on decimals such as in `1.5 * (1 / 3)` and `0 / 1.5`."""

import operator
from collections.abc import Callable
from decimal import Context, Decimal
from functools import partial
from typing import Any

import numpy as np
from pyoxigraph import Literal, NamedNode

from ..model.terms import xsd
from .parsing.outline import PRODUCTS

_TYPES = [name[1:-1] for name in (xsd.integer, xsd.decimal, xsd.float, xsd.double)]
"""In the order of promotion."""
_EXACT = Context(prec=200)
_LARGEST = (2**63 - 1, 2**127 // 10**18)


def rounded(number: Decimal) -> str:
    """To the 18 places that XPath asks of a processor."""
    return f"{number.quantize(Decimal('1e-18'), context=_EXACT).normalize(_EXACT):f}"


def functions(too_large: list[str]) -> dict[NamedNode, Callable[..., Any]]:
    """A result that pyoxigraph cannot hold is added to `too_large`."""
    return {NamedNode(name[1:-1]): partial(_apply, sign, too_large) for sign, name in PRODUCTS.items()}


def _apply(sign: str, too_large: list[str], *operands: Any) -> Literal | None:
    if not all(isinstance(operand, Literal) and operand.datatype.value in _TYPES for operand in operands):
        return None
    rank = max(sign == "/", *(_TYPES.index(operand.datatype.value) for operand in operands))
    try:
        if rank >= len(_LARGEST):
            with np.errstate(all="ignore"):
                real = (operator.mul if sign == "*" else operator.truediv)(*(np.float64(o.value) for o in operands))
            text = str(real).replace("inf", "INF").replace("nan", "NaN")
        else:
            exact = (_EXACT.multiply if sign == "*" else _EXACT.divide)(*(Decimal(o.value) for o in operands))
            text = rounded(exact)
            too_large += [text] if abs(exact) > _LARGEST[rank] else []
    except (ArithmeticError, ValueError):
        return None
    return Literal(text, datatype=NamedNode(_TYPES[rank]))
