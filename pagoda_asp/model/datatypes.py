"""Membership of a value in a data range."""

import operator
import re
from collections.abc import Callable
from functools import cache
from typing import Any

from .expressions import And, Datatype, Expression, Not, OneOf, Or
from .terms import Term, owl, rdf, rdfs, xsd
from .values import INTEGER_TYPES, MAX_OFFSET, SPACES, STRING_TYPES, Value, float_at, value_of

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
FACETS: dict[str, set[Term]] = {
    **{space: {*ORDER_FACETS} for space in ("real", "float", "double", "dateTime")},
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


@cache
def compile_pattern(pattern: str) -> re.Pattern[str]:
    """Compile an XML Schema regular expression. Raises `ValueError` on a bad one."""
    from elementpath.regex import RegexError, translate_pattern

    try:
        return re.compile(translate_pattern(pattern, back_references=False, lazy_quantifiers=False, anchors=False))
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
    return datatype != xsd.dateTimeStamp or key[1] is not None


def _meets(value: Value, facet: Term, limit: Value) -> bool:
    space, key = value
    if facet in ORDER_FACETS:
        compare = ORDER_FACETS[facet]
        if space in ("float", "double"):
            return compare(float_at(key, space), float_at(limit.key, space))
        if space != "dateTime":
            return compare(key, limit.key)
        if (key[1] is None) == (limit.key[1] is None):
            return compare(key[0], limit.key[0])
        # A time without a zone is before or after one with a zone only if that holds in every zone.
        return abs(key[0] - limit.key[0]) > MAX_OFFSET and compare(key[0], limit.key[0])
    text = key[0] if space == "string" else key
    if facet in LENGTH_FACETS:
        return LENGTH_FACETS[facet](len(text), limit.key)
    if facet == xsd.pattern:
        return bool(compile_pattern(limit.key[0]).fullmatch(text))
    wanted = limit.key[0].lower()
    return bool(key[1]) and (wanted == "*" or f"{key[1]}-".startswith(f"{wanted}-"))
