"""For which values a SWRL built-in holds."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ..model import times
from ..model.built_ins import ARGUMENT_KINDS, CONSTRUCTORS, MOST_DIGITS, TESTS, Function, UndecidedError
from ..model.datatypes import PARTLY_ORDERED, order_of, unordered
from ..model.terms import STANDARD_PREFIXES, shorten
from ..model.values import Value, literal_of
from . import number_functions, string_functions, time_functions
from .number_functions import common_space, promoted
from .string_functions import text_of

Arguments = Sequence[Value | None]

_LONGEST_TEXT = 100_000
_TOO_LARGE = 10**MOST_DIGITS
_ORDERS = {"lessThan": (-1,), "lessThanOrEqual": (-1, 0), "greaterThan": (1,), "greaterThanOrEqual": (0, 1)}
_FOLDED = ("add", "multiply", "addYearMonthDurations", "addDayTimeDurations")
_TRUE = Value("boolean", True)
_FUNCTIONS = {
    **number_functions.FUNCTIONS,
    **string_functions.FUNCTIONS,
    **time_functions.FUNCTIONS,
    "booleanNot": Function("b", lambda value: Value("boolean", not value.key)),
}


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


def computed(name: str, arguments: Sequence[Value]) -> list[Value]:
    """The function's results. There are none if an argument is of the wrong kind, or if XPath gives an error."""
    kinds, compute = _FUNCTIONS[name]
    found = compute(*arguments) if all(map(is_of_kind, arguments, kinds)) else None
    return [found] if isinstance(found, Value) else found or []


def is_of_kind(value: Value, kind: str) -> bool:
    if value.space not in ARGUMENT_KINDS[kind]:
        return False
    if value.space == "string":
        return not value.key[1]  # no language tag
    if value.space == "duration":
        months, seconds = value.key
        return not (seconds if kind == "y" else months)
    return True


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
        left, right = (promoted(value, common_space(one, other)) for value in (one, other))
    elif one.space == other.space and one.space in PARTLY_ORDERED:
        order = order_of(one, other)
        if order is None:
            raise UndecidedError(unordered(one, other))
        return order
    elif one.space == other.space and any(is_of_kind(one, kind) and is_of_kind(other, kind) for kind in "sb"):
        left, right = one.key, other.key
    else:
        return None
    return -1 if left < right else 1 if left > right else 0 if left == right else None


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
        return [Value("string", ("".join(map(text_of, arguments)), ""))]
    return computed(name, arguments)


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
        text += times.zone_text(int(zone.key[1])) if is_of_kind(zone, "d") else text_of(zone)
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
