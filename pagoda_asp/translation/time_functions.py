"""XPath's arithmetic on dates, times and durations. None stands for an error."""

import math
from fractions import Fraction
from functools import partial

from ..model import times
from ..model.built_ins import Function, UndecidedError
from ..model.values import Value
from .number_functions import half_up, promoted, quotient


def _duration(months: int = 0, seconds: times.Seconds = 0) -> Value:
    return Value("duration", (months, seconds))


def _sum(sign: int, one: Value, other: Value) -> Value:
    return _duration(one.key[0] + sign * other.key[0], one.key[1] + sign * other.key[1])


def _scaled(duration: Value, factor: Value, divides: bool) -> Value | None:
    """Months are rounded to whole ones. A float counts as the decimal that it is written as."""
    number = promoted(factor, factor.space)
    if factor.space != "real" and not math.isfinite(number):
        return _duration() if divides and math.isinf(number) else None
    ratio = number if factor.space == "real" else Fraction(str(number))
    if divides and not ratio:
        return None
    months, seconds = (part / ratio if divides else part * ratio for part in duration.key)
    return _duration(half_up(months), quotient(seconds, Fraction(1)))


def _moved(sign: int, moment: Value, duration: Value) -> Value:
    """The moment keeps its zone. A day that the new month lacks becomes its last."""
    (instant, offset), (months, seconds) = moment.key, duration.key
    local = instant + (offset or 0) + sign * seconds
    if months:
        year, month, day, *_ = times.fields_of(moment.key)
        count = 12 * year + month - 1 + sign * months
        last_day = times.start_of_month(count + 1) - times.DAY
        local = min(times.start_of_month(count) + (day - 1) * times.DAY, last_day) + local % times.DAY
    if moment.space == "date":
        local -= local % times.DAY
    if moment.space == "time":
        local %= times.DAY
    return Value(moment.space, (local - (offset or 0), offset))


def _seconds_between(one: Value, other: Value) -> Value:
    _check_zones(one, other)
    return _duration(seconds=one.key[0] - other.key[0])


def _months_between(one: Value, other: Value) -> Value:
    _check_zones(one, other)
    return _duration(_whole_months(one.key, other.key))


def _check_zones(one: Value, other: Value) -> None:
    if (one.key[1] is None) != (other.key[1] is None):
        raise UndecidedError(f"the time between two values of xsd:{one.space} is unknown, as only one has a zone")


def _whole_months(later: times.Moment, earlier: times.Moment) -> int:
    if later[0] < earlier[0]:
        return -_whole_months(earlier, later)
    end, start = times.fields_of((later[0], earlier[1])), times.fields_of(earlier)
    return 12 * (end[0] - start[0]) + end[1] - start[1] - (end[2:] < start[2:])


FUNCTIONS: dict[str, Function] = {
    "subtractDates": Function("DD", _seconds_between),
    "subtractTimes": Function("tt", _seconds_between),
    "subtractDateTimesYieldingDayTimeDuration": Function("TT", _seconds_between),
    "subtractDateTimesYieldingYearMonthDuration": Function("TT", _months_between),
}
for _name, _kind in (("YearMonth", "y"), ("DayTime", "d")):
    FUNCTIONS[f"add{_name}Durations"] = Function(2 * _kind, partial(_sum, 1))
    FUNCTIONS[f"subtract{_name}Durations"] = Function(2 * _kind, partial(_sum, -1))
    for _plural in ("", "s"):  # the submission and its ontology spell these differently
        FUNCTIONS[f"multiply{_name}Duration{_plural}"] = Function(f"{_kind}n", partial(_scaled, divides=False))
        FUNCTIONS[f"divide{_name}Duration{_plural}"] = Function(f"{_kind}n", partial(_scaled, divides=True))
    for _target, _letter in (("DateTime", "T"), ("Date", "D"), ("Time", "t")):
        FUNCTIONS[f"add{_name}DurationTo{_target}"] = Function(_letter + _kind, partial(_moved, 1))
        FUNCTIONS[f"subtract{_name}DurationFrom{_target}"] = Function(_letter + _kind, partial(_moved, -1))
