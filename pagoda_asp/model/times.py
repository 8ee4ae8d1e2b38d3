"""Dates, times and durations, with the values and the order that XML Schema gives them.

A point in time is a pair of an instant, in seconds, and an offset from UTC or None. A duration is months and seconds.
"""

import re
from datetime import date
from decimal import Context, Decimal
from fractions import Fraction

Seconds = int | Fraction
Moment = tuple[Seconds, int | None]
Duration = tuple[int, Seconds]

DAY = 86_400
MAX_OFFSET = 14 * 3600
OFFSETS = range(-MAX_OFFSET, MAX_OFFSET + 1, 60)

_YEAR, _MONTH, _DAY = r"(?P<year>-?\d{4,})", r"-(?P<month>\d\d)", r"-(?P<day>\d\d)"
_TIME = r"(?P<hour>\d\d):(?P<minute>[0-5]\d):(?P<second>[0-5]\d(?:\.\d+)?)"
_FORMS = {
    "dateTime": f"{_YEAR}{_MONTH}{_DAY}T{_TIME}",
    "date": f"{_YEAR}{_MONTH}{_DAY}",
    "gYearMonth": f"{_YEAR}{_MONTH}",
    "gYear": _YEAR,
    "time": _TIME,
}
TIME_LINES = tuple(_FORMS)
"""The value spaces whose members are points in time."""

_DURATION = r"(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?"
_DAYS_IN_400_YEARS = 146_097
_TEST_MONTHS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))  # from which XML Schema compares two durations


def start_of(year: int, month: int = 1, day: int = 1) -> int:
    """The instant at which the day begins. Raises `ValueError` if there is no such day."""
    cycles, year = divmod(year - 1, 400)  # the calendar repeats, and `date` only knows the years 1 to 9999
    return (cycles * _DAYS_IN_400_YEARS + date(year + 1, month, day).toordinal() - 1) * DAY


def start_of_month(count: int) -> int:
    """The instant at which the month begins that is so many after the start of the year 0."""
    return start_of(count // 12, count % 12 + 1)


def parse_moment(text: str, space: str) -> Moment:
    """Raises `ValueError`."""
    found = re.fullmatch(rf"{_FORMS[space]}(?P<zone>Z|[+-]\d\d:[0-5]\d)?", text, re.ASCII)
    if found is None:
        raise ValueError(text)
    parts, zone = found.groupdict(), found["zone"]
    offset = None if zone is None else 0 if zone == "Z" else int(zone[:3]) * 3600 + int(zone[0] + zone[4:]) * 60
    time_of_day: Seconds = 0
    if "hour" in parts:
        time_of_day = int(parts["hour"]) * 3600 + int(parts["minute"]) * 60 + Fraction(parts["second"])
    if time_of_day > DAY or abs(offset or 0) > MAX_OFFSET:
        raise ValueError(text)
    if space == "time":
        return time_of_day % DAY - (offset or 0), offset
    return start_of(*(int(parts.get(name, 1)) for name in ("year", "month", "day"))) + time_of_day - (
        offset or 0
    ), offset


def fields_of(moment: Moment) -> tuple[int, int, int, int, int, Decimal]:
    """The year, month, day, hour, minute and second, in the moment's own zone."""
    days, seconds = divmod(Fraction(moment[0] + (moment[1] or 0)), DAY)
    cycles, days = divmod(days, _DAYS_IN_400_YEARS)
    day = date.fromordinal(days + 1)
    return day.year + 400 * cycles, day.month, day.day, seconds // 3600, seconds // 60 % 60, as_decimal(seconds % 60)


def zone_text(offset: int | None) -> str:
    if not offset:
        return "" if offset is None else "Z"
    return f"{'+-'[offset < 0]}{abs(offset) // 3600:02}:{abs(offset) // 60 % 60:02}"


def moment_text(moment: Moment, space: str) -> str:
    year, month, day, hour, minute, second = fields_of(moment)
    parts = [f"{'-' * (year < 0)}{abs(year):04}", f"-{month:02}", f"-{day:02}", "T"]
    parts.append(f"{hour:02}:{minute:02}:{'0' * (second < 10)}{second:f}")
    shown = {"dateTime": parts, "date": parts[:3], "gYearMonth": parts[:2], "gYear": parts[:1], "time": parts[4:]}
    return "".join(shown[space]) + zone_text(moment[1])


def order_of_moments(one: Moment, other: Moment) -> int | None:
    """-1, 0 or 1. A time without a zone is before or after one with a zone only if that holds in every zone."""
    if (one[1] is None) != (other[1] is None) and -MAX_OFFSET <= one[0] - other[0] <= MAX_OFFSET:
        return None
    return _sign(one[0] - other[0])


def parse_duration(text: str) -> Duration:
    """Raises `ValueError`."""
    found = re.fullmatch(_DURATION, text, re.ASCII)
    if found is None:
        raise ValueError(text)
    years, months, days, hours, minutes = (int(part or 0) for part in found.groups()[1:6])
    sign, seconds = -1 if found[1] else 1, days * DAY + hours * 3600 + minutes * 60 + Fraction(found[7] or 0)
    return sign * (12 * years + months), sign * seconds


def duration_text(duration: Duration) -> str:
    months, seconds = abs(duration[0]), abs(Fraction(duration[1]))
    amounts: tuple[Seconds, ...] = (
        months // 12,
        months % 12,
        seconds // DAY,
        seconds // 3600 % 24,
        seconds // 60 % 60,
        seconds % 60,
    )
    parts = [f"{as_decimal(amount):f}{unit}" * bool(amount) for amount, unit in zip(amounts, "YMDHMS", strict=True)]
    text = "".join(parts[:3]) + "T" * any(parts[3:]) + "".join(parts[3:])
    return f"{'-' * (sum(duration) < 0)}P{text or 'T0S'}"


def order_of_durations(one: Duration, other: Duration) -> int | None:
    """-1, 0 or 1, or None if that depends on the month at which they start."""
    starts = (12 * year + month - 1 for year, month in _TEST_MONTHS)
    signs = {_sign(start_of_month(m + one[0]) + one[1] - start_of_month(m + other[0]) - other[1]) for m in starts}
    return signs.pop() if len(signs) == 1 else None


def as_decimal(number: Seconds) -> Decimal:
    """Exact, if the number has a finite decimal form."""
    digits = number.numerator.bit_length() + number.denominator.bit_length() + 1
    return Context(prec=digits).divide(Decimal(number.numerator), Decimal(number.denominator))


def _sign(difference: Seconds) -> int:
    return (difference > 0) - (difference < 0)
