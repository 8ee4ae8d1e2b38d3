"""XPath's functions on strings. None stands for an error."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..control.deadlines import NEVER
from ..model.built_ins import Function
from ..model.terms import parse_literal
from ..model.values import Value, literal_of
from . import number_functions, xpath_regex


def text_of(value: Value) -> str:
    """The value cast to a string."""
    if value.space in ("float", "double"):
        number = number_functions.promoted(value, value.space)
        if not number or 1e-6 <= abs(number) < 1e6:
            return np.format_float_positional(number, trim="-")
        if math.isfinite(number):
            return np.format_float_scientific(number, trim="0", exp_digits=1).upper().replace("+", "")
    return parse_literal(literal_of(value)).lexical


def _on_texts(function: Callable[..., Any], *arguments: Value) -> Value | list[Value] | None:
    """Call a function of Python's strings, and make values of its result."""
    result = function(*(text_of(value) if value.space in ("string", "anyURI") else value for value in arguments))
    if isinstance(result, bool):
        return Value("boolean", result)
    if isinstance(result, int):
        return Value("real", result)
    if isinstance(result, str):
        return Value("string", (result, ""))
    return None if result is None else [Value("string", (text, "")) for text in result]


def _substring(text: str, start: Value, length: Value | None = None) -> str:
    first = _rounded(start)
    end = first + _rounded(length) if length else math.inf
    return "".join(character for place, character in enumerate(text, 1) if first <= place < end)


def _rounded(value: Value) -> float:
    number = float(number_functions.promoted(value, "double"))
    return float(math.floor(number + 0.5)) if math.isfinite(number) else number


def _translate(text: str, old: str, new: str) -> str:
    """The first place of a character in `old` counts."""
    return text.translate({ord(character): new[old.index(character) :][:1] for character in old})


def _before(text: str, mark: str) -> str:
    return text[: max(text.find(mark), 0)]


def _after(text: str, mark: str) -> str:
    return text[text.index(mark) + len(mark) :] if mark in text else ""


_ON_TEXTS: dict[str, tuple[str, Callable[..., Any]]] = {
    "stringEqualIgnoreCase": ("ss", lambda one, other: one.lower() == other.lower()),
    "substring": ("snn", _substring),
    "stringLength": ("s", len),
    "normalizeSpace": ("s", lambda text: re.sub("[ \t\r\n]+", " ", text).strip(" ")),
    "upperCase": ("s", str.upper),
    "lowerCase": ("s", str.lower),
    "translate": ("sss", _translate),
    "contains": ("ss", lambda text, part: part in text),
    "containsIgnoreCase": ("ss", lambda text, part: part.lower() in text.lower()),
    "startsWith": ("ss", str.startswith),
    "endsWith": ("ss", str.endswith),
    "substringBefore": ("ss", _before),
    "substringAfter": ("ss", _after),
    "matches": ("sss", partial(xpath_regex.matches, NEVER)),
    "replace": ("ssss", partial(xpath_regex.replaced, NEVER)),
    "tokenize": ("sss", xpath_regex.tokens),
}
FUNCTIONS = {name: Function(kinds, partial(_on_texts, function)) for name, (kinds, function) in _ON_TEXTS.items()}
