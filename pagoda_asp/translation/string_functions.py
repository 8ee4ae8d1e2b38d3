"""The built-ins that XPath defines, as elementpath computes them."""

import decimal
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from elementpath import ElementPathError, XPathContext, datatypes
from elementpath.xpath30 import XPath30Parser

from ..model import times
from ..model.terms import literal, xsd
from ..model.values import Value, float_at, float_place, value_of

MOST_DIGITS = 1000
_QUOTIENT_DIGITS = 28

_KINDS = {
    "n": ("real", "float", "double"),
    "s": ("string",),
    "b": ("boolean",),
    "T": ("dateTime",),
    "D": ("date",),
    "t": ("time",),
    "y": ("duration",),
    "d": ("duration",),
}
"""`y` is a duration in months, and `d` one in seconds."""
FUNCTIONS = {
    "subtract": ("nn", "$a - $b"),
    "divide": ("nn", "$a div $b"),
    "integerDivide": ("nn", "$a idiv $b"),
    "mod": ("nn", "$a mod $b"),
    "pow": ("nn", "math:pow($a, $b)"),
    "add": ("nn", "$a + $b"),
    "multiply": ("nn", "$a * $b"),
    "unaryPlus": ("n", "+$a"),
    "unaryMinus": ("n", "-$a"),
    **{name: ("n", f"{name}($a)") for name in ("abs", "ceiling", "floor", "round")},
    **{name: ("n", f"math:{name}($a)") for name in ("sin", "cos", "tan")},
    "roundHalfToEven": ("nn", "round-half-to-even({})"),
    "booleanNot": ("b", "not($a)"),
    "stringEqualIgnoreCase": ("ss", "lower-case($a) = lower-case($b)"),
    "containsIgnoreCase": ("ss", "contains(lower-case($a), lower-case($b))"),
    "substring": ("snn", "substring({})"),
    "stringLength": ("s", "string-length($a)"),
    "normalizeSpace": ("s", "normalize-space($a)"),
    "upperCase": ("s", "upper-case($a)"),
    "lowerCase": ("s", "lower-case($a)"),
    "startsWith": ("ss", "starts-with($a, $b)"),
    "endsWith": ("ss", "ends-with($a, $b)"),
    "substringBefore": ("ss", "substring-before($a, $b)"),
    "substringAfter": ("ss", "substring-after($a, $b)"),
    **{name: ("ssss", f"{name}({{}})") for name in ("translate", "contains", "matches", "replace", "tokenize")},
    "subtractDates": ("DD", "$a - $b"),
    "subtractTimes": ("tt", "$a - $b"),
    "subtractDateTimesYieldingDayTimeDuration": ("TT", "$a - $b"),
}
"""The kind of each argument, and the expression. `{}` stands for as many arguments as there are."""
for _name, _kind in (("YearMonth", "y"), ("DayTime", "d")):
    FUNCTIONS[f"add{_name}Durations"] = (2 * _kind, "$a + $b")
    FUNCTIONS[f"subtract{_name}Durations"] = (2 * _kind, "$a - $b")
    for _plural in ("", "s"):  # the submission and its ontology spell these differently
        FUNCTIONS[f"multiply{_name}Duration{_plural}"] = (f"{_kind}n", "$a * $b")
        FUNCTIONS[f"divide{_name}Duration{_plural}"] = (f"{_kind}n", "$a div $b")
    for _target, _letter in (("DateTime", "T"), ("Date", "D"), ("Time", "t")):
        FUNCTIONS[f"add{_name}DurationTo{_target}"] = (_letter + _kind, "$a + $b")
        FUNCTIONS[f"subtract{_name}DurationFrom{_target}"] = (_letter + _kind, "$a - $b")


class UndecidedError(Exception):
    """The built-in may or may not hold. The message says why."""


def computed(name: str, arguments: Sequence[Value]) -> list[Value]:
    """The function's results. There are none if an argument is of the wrong kind, or if XPath gives an error."""
    kinds, expression = FUNCTIONS[name]
    if not all(map(is_of_kind, arguments, kinds)):
        return []
    variables = dict(zip("abcd", map(_to_xpath, arguments, kinds), strict=False))
    parsed = _parsed(expression.format(", ".join(f"${name}" for name in variables)))
    try:
        with decimal.localcontext(prec=4 * MOST_DIGITS) as context:
            found = parsed.evaluate(XPathContext(item=True, variables=variables))
            if context.flags[decimal.Inexact] and name == "divide" and isinstance(found, decimal.Decimal):
                found = decimal.Context(prec=_QUOTIENT_DIGITS).plus(found)
    except (ElementPathError, ArithmeticError) as error:
        if isinstance(error, OverflowError):
            raise UndecidedError(f"a result of swrlb:{name} is too large") from None
        return []
    return [_from_xpath(result) for result in (found if isinstance(found, list) else [found])]


def is_of_kind(value: Value, kind: str) -> bool:
    if value.space not in _KINDS[kind]:
        return False
    return not value.key[kind != "d"] if kind in "syd" else True  # no language tag, and only one part of a duration


@cache
def _parsed(expression: str) -> Any:
    return XPath30Parser(xsd_version="1.1").parse(expression)


def _to_xpath(value: Value, kind: str) -> Any:
    space, key = value
    match space:
        case "real":
            return int(key) if key.denominator == 1 else times.as_decimal(key)
        case "float":
            return datatypes.Float(float(str(np.float32(float_at(key, space)))))
        case "double":
            return float_at(key, space)
        case "string":
            return key[0]
        case "boolean":
            return key
        case "duration":
            return (
                datatypes.YearMonthDuration(key[0])
                if kind == "y"
                else datatypes.DayTimeDuration(times.as_decimal(key[1]))
            )
    types: dict[str, Any] = {"dateTime": datatypes.DateTime, "date": datatypes.Date, "time": datatypes.Time}
    return types[space].fromstring(times.moment_text(key, space))


def _from_xpath(result: Any) -> Value:
    if isinstance(result, bool):
        return Value("boolean", result)
    if isinstance(result, str):
        return Value("string", (result, ""))
    if isinstance(result, float):
        space = "float" if isinstance(result, datatypes.Float) else "double"
        return Value(space, float_place(result, space) if result == result else None)
    if isinstance(result, int | decimal.Decimal):
        return Value("real", Fraction(result))
    if isinstance(result, datatypes.Duration):
        return Value("duration", (result.months, Fraction(result.seconds)))
    name = (
        "time" if isinstance(result, datatypes.Time) else "date" if isinstance(result, datatypes.Date) else "dateTime"
    )
    return value_of(literal(str(result), xsd[name]))
