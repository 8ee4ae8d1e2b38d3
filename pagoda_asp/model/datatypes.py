"""Membership of a value in a data range."""

import operator
import re
from collections.abc import Callable
from functools import cache
from typing import Any

from .expressions import And, Datatype, Expression, Not, OneOf, Or
from .terms import STANDARD_PREFIXES, Term, owl, rdf, rdfs, shorten, xsd
from .times import TIME_LINES, order_of_durations, order_of_moments
from .values import INTEGER_TYPES, SPACES, STRING_TYPES, Value, float_at, literal_of, value_of

ORDER_FACETS: dict[Term, Callable[[Any, Any], bool]] = {
    xsd.minInclusive: operator.ge,
    xsd.minExclusive: operator.gt,
    xsd.maxInclusive: operator.le,
    xsd.maxExclusive: operator.lt,
}
LENGTH_FACETS: dict[Term, Callable[[Any, Any], bool]] = {
    xsd.length: operator.eq,
    xsd.minLength: operator.ge,
    xsd.maxLength: operator.le,
}
PARTLY_ORDERED = (*TIME_LINES, "duration")
FACETS: dict[str, set[Term]] = {
    **{space: {*ORDER_FACETS} for space in ("real", "float", "double", *PARTLY_ORDERED)},
    **{space: {*LENGTH_FACETS} for space in ("hexBinary", "base64Binary")},
    "anyURI": {*LENGTH_FACETS, xsd.pattern},
    "string": {*LENGTH_FACETS, xsd.pattern, rdf.langRange},
}
"""The facets that OWL 2 allows on each value space."""

Test = Callable[[Value], bool]


def membership(data_range: Expression) -> Test:
    """The test for membership in a data range."""
    match data_range:
        case And(operands) | Or(operands):
            combine, parts = all if isinstance(data_range, And) else any, [*map(membership, operands)]
            return lambda value: combine(part(value) for part in parts)
        case Not(operand):
            inner = membership(operand)
            return lambda value: not inner(value)
        case OneOf(members):
            return frozenset(map(value_of, members)).__contains__
        case Datatype(datatype, facets):
            limits = [(facet, value_of(limit)) for facet, limit in facets]
            return lambda value: _in_datatype(value, datatype) and all(_meets(value, *limit) for limit in limits)
    raise TypeError(data_range)


def order_of(one: Value, other: Value) -> int | None:
    """-1, 0 or 1 for two values of one of the `PARTLY_ORDERED` spaces, or None if XML Schema leaves them unordered."""
    return (order_of_durations if one.space == "duration" else order_of_moments)(one.key, other.key)


def unordered(one: Value, other: Value) -> str:
    first, second = (shorten(literal_of(value), STANDARD_PREFIXES) for value in (one, other))
    return f"XML Schema gives {first} and {second} no order"


def python_pattern(pattern: str, **options: Any) -> str:
    r"""elementpath's translation. It only gives `\w` and `\s` their meaning in XML Schema if they stand in brackets."""
    from elementpath.regex import translate_pattern

    escape_or_class = r"(?s)(\\[wWsS])|\\.|\[(?:\\.|[^\\\]])*\]"
    bracketed = re.sub(escape_or_class, lambda found: f"[{found[1]}]" if found[1] else found[0], pattern)
    return translate_pattern(bracketed, **options)


@cache
def compile_pattern(pattern: str) -> re.Pattern[str]:
    """Compile an XML Schema regular expression. Raises `ValueError` on a bad one."""
    from elementpath.regex import RegexError

    try:
        return re.compile(python_pattern(pattern, back_references=False, lazy_quantifiers=False, anchors=False))
    except (RegexError, re.error, OverflowError) as error:
        raise ValueError(str(error)) from error


def _in_datatype(value: Value, datatype: Term) -> bool:
    space, key = value
    if datatype == rdfs.Literal or (space == "irrational" and datatype == owl.real):
        return True
    if space != SPACES.get(datatype, datatype):
        return False
    if datatype in INTEGER_TYPES:
        low, high = INTEGER_TYPES[datatype]
        return bool(key.denominator == 1 and low <= key <= high)
    if datatype == xsd.decimal:
        return not pow(10, key.denominator.bit_length(), key.denominator)
    if datatype in STRING_TYPES:
        return not key[1] and (datatype == xsd.string or bool(re.fullmatch(STRING_TYPES[datatype], key[0])))
    if datatype == rdf.langString:
        return bool(key[1])
    if datatype in (xsd.yearMonthDuration, xsd.dayTimeDuration):
        return not key[datatype == xsd.yearMonthDuration]
    return datatype != xsd.dateTimeStamp or key[1] is not None


def _meets(value: Value, facet: Term, limit: Value) -> bool:
    space, key = value
    if facet in ORDER_FACETS:
        compare = ORDER_FACETS[facet]
        if space in ("float", "double"):
            return compare(float_at(key, space), float_at(limit.key, space))
        if space not in PARTLY_ORDERED:
            return compare(key, limit.key)
        order = order_of(value, limit)
        return order is not None and compare(order, 0)
    text = key[0] if space == "string" else key
    if facet in LENGTH_FACETS:
        return LENGTH_FACETS[facet](len(text), limit.key)
    if facet == xsd.pattern:
        return bool(compile_pattern(limit.key[0]).fullmatch(text))
    wanted = limit.key[0].lower()
    return bool(key[1]) and (wanted == "*" or f"{key[1]}-".startswith(f"{wanted}-"))
