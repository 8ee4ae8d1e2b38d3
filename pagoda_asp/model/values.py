"""Data values under the OWL 2 datatype map: two literals are the same exactly when their `Value`s are."""

import base64
import math
import re
import struct
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from . import times
from .terms import Term, literal, owl, parse_literal, rdf, rdfs, xsd


class Value(NamedTuple):
    """A point in one of the pairwise disjoint value spaces.

    | space              | key                                                |
    | real               | an `int` or a `Fraction`                           |
    | irrational         | a `Fraction` next to it (no literal has this space) |
    | float, double      | its place among the floats, or None for NaN        |
    | string             | (text, language tag)                               |
    | dateTime, date, …  | (seconds on the time line, offset or None)         |
    | duration           | (months, seconds)                                  |
    | a datatype's IRI   | the lexical form of an opaque literal              |
    """

    space: str
    key: Any

    @property
    def opaque(self) -> bool:
        return self.space[0] == "<"


def _signed(bits: int) -> tuple[int, int]:
    return -(2 ** (bits - 1)), 2 ** (bits - 1) - 1


INTEGER_TYPES: dict[Term, tuple[float, float]] = {
    xsd.integer: (-math.inf, math.inf),
    xsd.nonNegativeInteger: (0, math.inf),
    xsd.positiveInteger: (1, math.inf),
    xsd.nonPositiveInteger: (-math.inf, 0),
    xsd.negativeInteger: (-math.inf, -1),
    xsd.long: _signed(64),
    xsd.int: _signed(32),
    xsd.short: _signed(16),
    xsd.byte: _signed(8),
    xsd.unsignedLong: (0, 2**64 - 1),
    xsd.unsignedInt: (0, 2**32 - 1),
    xsd.unsignedShort: (0, 2**16 - 1),
    xsd.unsignedByte: (0, 2**8 - 1),
}

_NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_NAME_PART = _NAME_START + "\\-.0-9\xb7\u0300-\u036f\u203f\u2040"
STRING_TYPES: dict[Term, str] = {
    xsd.string: "(?s:.*)",
    xsd.normalizedString: "[^\t\n\r]*",
    xsd.token: "([^\t\n\r ]+( [^\t\n\r ]+)*)?",
    xsd.language: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    xsd.NMTOKEN: f"[:{_NAME_PART}]+",
    xsd.Name: f"[:{_NAME_START}][:{_NAME_PART}]*",
    xsd.NCName: f"[{_NAME_START}][{_NAME_PART}]*",
}

SPACES: dict[Term, str] = {
    **dict.fromkeys([*INTEGER_TYPES, xsd.decimal, owl.rational, owl.real], "real"),
    **dict.fromkeys([*STRING_TYPES, rdf.PlainLiteral, rdf.langString], "string"),
    **{xsd[name]: name for name in times.TIME_LINES},
    xsd.dateTimeStamp: "dateTime",
    **dict.fromkeys([xsd.duration, xsd.yearMonthDuration, xsd.dayTimeDuration], "duration"),
    **{xsd[name]: name for name in ("float", "double", "boolean", "hexBinary", "base64Binary", "anyURI")},
    rdf.XMLLiteral: "XMLLiteral",
}
"""The value space of each datatype of OWL 2's map, and of XML Schema's dates and durations."""

_DECIMAL = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)"
_FLOAT_FORMATS = {"float": ("<f", "<I", 31), "double": ("<d", "<Q", 63)}


def is_datatype(term: Term) -> bool:
    return term in SPACES or term in xsd or term in (rdfs.Literal, rdf.HTML, rdf.JSON)


def is_unknown(datatype: Term) -> bool:
    """Whether the datatype is outside our map. Its values may be any, those of other datatypes included."""
    return datatype not in SPACES and datatype != rdfs.Literal


def is_unknown_literal(term: Term) -> bool:
    """Whether the literal may denote any value (RDF 1.1 Semantics, Section 7)."""
    if term[0] != '"' or term[-1] != ">":
        return False
    datatype = term.rpartition('"^^')[2]
    return is_unknown(datatype) or datatype == rdfs.Literal


def value_of(term: Term) -> Value:
    """The value of a literal. One that is ill-formed, or whose datatype is outside the map, is opaque."""
    lexical, datatype, language = parse_literal(term)
    if language or datatype == xsd.string:
        return Value("string", (lexical, language))
    space = SPACES.get(datatype)
    if space is not None:
        try:
            return Value(
                space, _PARSERS[space](lexical if space in ("string", "XMLLiteral") else lexical.strip(), datatype)
            )
        except (ValueError, ArithmeticError, SyntaxError):
            pass
    return Value(datatype, lexical)


def identity(value: Value) -> Value:
    """Equal for two values that may turn out to be the same, as two opaque values of one datatype can."""
    return Value(value.space, None) if value.opaque else value


def float_place(number: float, space: str) -> int:
    """Number the floats in order, so that -0.0 is -1 and 0.0 is 0."""
    as_float, as_bits, sign = _FLOAT_FORMATS[space]
    try:
        packed = struct.pack(as_float, number)
    except OverflowError:
        packed = struct.pack(as_float, math.copysign(math.inf, number))
    bits: int = struct.unpack(as_bits, packed)[0]
    return (1 << sign) - bits - 1 if bits >> sign else bits


def float_at(place: int | None, space: str) -> float:
    if place is None:
        return math.nan
    as_float, as_bits, sign = _FLOAT_FORMATS[space]
    return float(struct.unpack(as_float, struct.pack(as_bits, (1 << sign) - place - 1 if place < 0 else place))[0])


def is_decimal(number: int | Fraction) -> bool:
    """Whether the number has a finite decimal form."""
    return not pow(10, number.denominator.bit_length(), number.denominator)


def _float_text(place: int | None, space: str) -> str:
    """A float has fewer digits than the double that equals it."""
    number = float_at(place, space)
    shorter = (float(f"{number:.{digits}g}") for digits in range(6, 10) if space == "float")
    return repr(next((short for short in shorter if float_place(short, space) == place), number))


def literal_of(value: Value) -> Term:
    """Some literal that has this value."""
    space, key = value
    match space:
        case "real" if key.denominator == 1:
            return literal(str(Decimal(int(key))), xsd.integer)
        case "real" if is_decimal(key):
            return literal(f"{times.as_decimal(key):f}", xsd.decimal)
        case "real":
            return literal(str(key), owl.rational)
        case "float" | "double":
            return literal(_float_text(key, space).upper().replace("NAN", "NaN"), xsd[space])
        case "string":
            return literal(key[0], language=key[1])
        case "boolean":
            return literal(str(key).lower(), xsd.boolean)
        case "hexBinary":
            return literal(key.hex(), xsd.hexBinary)
        case "base64Binary":
            return literal(base64.b64encode(key).decode(), xsd.base64Binary)
        case "duration":
            datatype = xsd.duration if all(key) else xsd.yearMonthDuration if key[0] else xsd.dayTimeDuration
            return literal(times.duration_text(key), datatype)
        case _ if space in times.TIME_LINES:
            return literal(times.moment_text(key, space), xsd[space])
    return literal(key, {"anyURI": xsd.anyURI, "XMLLiteral": rdf.XMLLiteral}.get(space, space))


def _match(pattern: str, text: str) -> re.Match[str]:
    found = re.fullmatch(pattern, text, re.ASCII)
    if found is None:
        raise ValueError(text)
    return found


def _real(text: str, datatype: Term) -> int | Fraction:
    if datatype in INTEGER_TYPES:
        number = int(Decimal(_match(r"[+-]?\d+", text)[0]))  # int() alone refuses very long numerals
        low, high = INTEGER_TYPES[datatype]
        if not low <= number <= high:
            raise ValueError(text)
        return number
    if datatype == xsd.decimal:
        return Fraction(Decimal(_match(_DECIMAL, text)[0]))
    return Fraction(_match(r"[+-]?\d+(/\d+)?", text)[0])


def _float(text: str, datatype: Term) -> int | None:
    number = float(_match(rf"{_DECIMAL}([eE][+-]?\d+)?|[+-]?INF|NaN", text)[0])
    return None if math.isnan(number) else float_place(number, SPACES[datatype])


def _string(text: str, datatype: Term) -> tuple[str, str]:
    if datatype == rdf.PlainLiteral:
        found = _match(r"(?s)(.*)@([\w-]*)", text)
        return found[1], found[2].lower()
    return _match(STRING_TYPES.get(datatype, "(?!)"), text)[0], ""


def _moment(text: str, datatype: Term) -> times.Moment:
    moment = times.parse_moment(text, SPACES[datatype])
    if datatype == xsd.dateTimeStamp and moment[1] is None:
        raise ValueError(text)
    return moment


def _duration(text: str, datatype: Term) -> times.Duration:
    forbidden = {xsd.yearMonthDuration: "[DT]", xsd.dayTimeDuration: r"P\d+[YM]"}.get(datatype)
    if forbidden and re.search(forbidden, text):
        raise ValueError(text)
    return times.parse_duration(text)


def _xml(text: str, _: Term) -> str:
    from xml.etree.ElementTree import canonicalize

    return canonicalize(f"<x>{text}</x>")[3:-4]


_PARSERS: dict[str, Callable[[str, Term], Any]] = {
    "real": _real,
    "float": _float,
    "double": _float,
    "string": _string,
    **dict.fromkeys(times.TIME_LINES, _moment),
    "duration": _duration,
    "boolean": lambda text, _: _match("true|1|false|0", text)[0] in ("true", "1"),
    "hexBinary": lambda text, _: bytes.fromhex(text),
    "base64Binary": lambda text, _: base64.b64decode("".join(text.split()), validate=True),
    "anyURI": lambda text, _: text,
    "XMLLiteral": _xml,
}
