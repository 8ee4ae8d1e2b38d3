"""For which values a SWRL built-in holds."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..model import times
from ..model.built_ins import CONSTRUCTORS, TESTS
from ..model.datatypes import PARTLY_ORDERED, order_of, unordered
from ..model.terms import STANDARD_PREFIXES, parse_literal, shorten
from ..model.values import Value, float_at, literal_of
from .string_functions import MOST_DIGITS, UndecidedError, computed, is_of_kind

Arguments = Sequence[Value | None]

_LONGEST_TEXT = 100_000
_TOO_LARGE = 10**MOST_DIGITS
_ORDERS = {"lessThan": (-1,), "lessThanOrEqual": (-1, 0), "greaterThan": (1,), "greaterThanOrEqual": (0, 1)}
_FOLDED = ("add", "multiply", "addYearMonthDurations", "addDayTimeDurations")
_TRUE = Value("boolean", True)


def solutions(name: str, arguments: Arguments) -> Iterator[Sequence[Value]]:
    """Each way to fill in the arguments that are None, so that the built-in holds. Raises `UndecidedError`."""
    given = [value for value in arguments if value is not None]
    for value in given:
        if value.opaque:
            raise UndecidedError(f"the value of {shorten(literal_of(value), STANDARD_PREFIXES)[:60]} is unknown")
    first, rest = arguments[0], [value for value in arguments[1:] if value is not None]
    if name in TESTS:
        candidates = [given] * _holds(name, given)
    elif len(rest) == len(arguments) - 1:
        candidates = [[_checked(result), *rest] for result in _results(name, rest)]
    else:
        assert first and name in CONSTRUCTORS
        parts = _parts(name, first)
        candidates = [[first, *parts[: len(arguments) - 1]]] * bool(parts)
    for found in candidates:
        if all(
            value is None or value is other or _is_equal(value, other)
            for value, other in zip(arguments, found, strict=True)
        ):
            yield [value or other for value, other in zip(arguments, found, strict=True)]


def _holds(name: str, arguments: Sequence[Value]) -> bool:
    if name == "notEqual":
        return not _is_equal(*arguments)
    return _order(*arguments) in _ORDERS[name] if name in _ORDERS else computed(name, arguments) == [_TRUE]


def _is_equal(one: Value, other: Value) -> bool:
    return _order(one, other) == 0 or (one == other and one.key is not None)  # NaN equals nothing


def _order(one: Value, other: Value) -> int | None:
    """-1, 0 or 1, or None for values of different kinds."""
    left: Any
    if is_of_kind(one, "n") and is_of_kind(other, "n"):
        spaces = {one.space, other.space}
        left, right = (_promoted(value, "double" if "double" in spaces else min(spaces)) for value in (one, other))
    elif one.space == other.space and one.space in PARTLY_ORDERED:
        order = order_of(one, other)
        if order is None:
            raise UndecidedError(unordered(one, other))
        return order
    elif any(is_of_kind(one, kind) and is_of_kind(other, kind) for kind in "sb"):
        left, right = one.key, other.key
    else:
        return None
    return -1 if left < right else 1 if left > right else 0 if left == right else None


def _promoted(value: Value, space: str) -> Any:
    if space == "real":
        return value.key
    number = float(times.as_decimal(value.key)) if value.space == "real" else float_at(value.key, value.space)
    with np.errstate(over="ignore"):
        return np.float32(number) if space == "float" else number


def _checked(value: Value) -> Value:
    is_long = value.space == "string" and len(value.key[0]) > _LONGEST_TEXT
    if is_long or (value.space == "real" and max(abs(value.key.numerator), value.key.denominator) >= _TOO_LARGE):
        raise UndecidedError(f"a result has over {_LONGEST_TEXT:,} characters or {MOST_DIGITS:,} digits")
    return value


def _results(name: str, arguments: Sequence[Value]) -> list[Value]:
    if name in CONSTRUCTORS:
        return [arguments[0]] if name == "equal" else _constructed(name, arguments)
    if name in _FOLDED:
        totals = [arguments[0]] * is_of_kind(
            arguments[0], {"addYearMonthDurations": "y", "addDayTimeDurations": "d"}.get(name, "n")
        )
        for value in arguments[1:]:
            totals = [_checked(result) for total in totals for result in computed(name, [total, value])]
        return totals
    if name == "stringConcat":
        if any(value.space == "string" and value.key[1] for value in arguments):
            return []
        return [Value("string", ("".join(map(_text, arguments)), ""))]
    if name == "pow" and all(value.space == "real" for value in arguments) and arguments[1].key.denominator == 1:
        return _power(arguments[0].key, int(arguments[1].key))
    one, other = arguments[0], arguments[-1]
    if one.space == other.space in times.TIME_LINES and (one.key[1] is None) != (other.key[1] is None):
        raise UndecidedError(f"the time between two values of xsd:{one.space} is unknown, as only one has a zone")
    if name == "subtractDateTimesYieldingYearMonthDuration":
        return (
            [Value("duration", (_whole_months(one.key, other.key), 0))]
            if one.space == other.space == "dateTime"
            else []
        )
    return computed(name, arguments)


def _text(value: Value) -> str:
    text = parse_literal(literal_of(value)).lexical
    return text.removesuffix(".0") if value.space in ("float", "double") else text


def _power(base: Fraction, exponent: int) -> list[Value]:
    """XPath's own gives a double, which would be another value than the integer that users expect."""
    if abs(exponent) * math.log10(max(abs(base.numerator), base.denominator)) > MOST_DIGITS:
        raise UndecidedError(f"a result has over {MOST_DIGITS:,} digits")
    power = Value("real", Fraction(base) ** abs(exponent))
    return [power] if exponent >= 0 else computed("divide", [Value("real", 1), power])


def _whole_months(later: times.Moment, earlier: times.Moment) -> int:
    if later[0] < earlier[0]:
        return -_whole_months(earlier, later)
    end, start = times.fields_of((later[0], earlier[1])), times.fields_of(earlier)
    return 12 * (end[0] - start[0]) + end[1] - start[1] - (end[2:] < start[2:])


def _constructed(name: str, parts: Sequence[Value]) -> list[Value]:
    """A zone is a text such as `Z` or `+01:00`, or a duration. An empty text, or none, means no zone."""
    count = CONSTRUCTORS[name][0] - 1
    if not all(value.space == "real" for value in parts[:count]):
        return []
    numbers, has_seconds = [value.key for value in parts[:count]], name not in ("date", "yearMonthDuration")
    if any(number.denominator != 1 for number in numbers[: count - has_seconds]):
        return []
    if name == "yearMonthDuration":
        return [Value("duration", (int(12 * numbers[0] + numbers[1]), 0))]
    if name == "dayTimeDuration":
        return [Value("duration", (0, ((numbers[0] * 24 + numbers[1]) * 60 + numbers[2]) * 60 + numbers[3]))]
    texts = [f"{'-' * (number < 0)}{'0' * (abs(number) < 10)}{times.as_decimal(abs(number)):f}" for number in numbers]
    day = f"{texts[0].zfill(4 + (numbers[0] < 0))}-{texts[1]}-{texts[2]}"
    text = {"date": day, "time": ":".join(texts), "dateTime": f"{day}T{':'.join(texts[3:])}"}[name]
    for zone in parts[count:]:
        text += times.zone_text(int(zone.key[1])) if is_of_kind(zone, "d") else _text(zone)
    try:
        return [Value(name, times.parse_moment(text, name))]
    except ValueError:
        return []


def _parts(name: str, whole: Value) -> list[Value]:
    """The arguments from which the constructor makes the value, or none if it cannot."""
    if name == "equal":
        return [whole]
    if name in times.TIME_LINES:
        if whole.space != name:
            return []
        fields: Sequence[Any] = times.fields_of(whole.key)[3 if name == "time" else 0 : 3 if name == "date" else 6]
        return [
            *(Value("real", Fraction(field)) for field in fields),
            Value("string", (times.zone_text(whole.key[1]), "")),
        ]
    if not is_of_kind(whole, "y" if name == "yearMonthDuration" else "d"):
        return []
    total = sum(whole.key)
    sign, size = -1 if total < 0 else 1, abs(total)
    amounts = (
        divmod(size, 12)
        if name == "yearMonthDuration"
        else (size // times.DAY, size // 3600 % 24, size // 60 % 60, size % 60)
    )
    return [Value("real", sign * amount) for amount in amounts]
