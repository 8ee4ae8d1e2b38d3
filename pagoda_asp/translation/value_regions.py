"""The data values, cut into regions that some given data ranges cannot tell apart inside."""

import math
import string
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise, product
from typing import Any

from ..model.datatypes import LENGTH_FACETS, ORDER_FACETS
from ..model.expressions import Datatype, Expression, OneOf, subexpressions
from ..model.terms import rdfs, xsd
from ..model.values import INTEGER_TYPES, MAX_OFFSET, SPACES, Value, float_place, value_of
from .string_samples import pattern_samples

_LONGEST_SAMPLE = 1_000_000
_PLENTY = 10**18


@dataclass(frozen=True)
class Region:
    """`size` values that are like `sample`. Without `values` to list them, the size is only a lower bound."""

    sample: Value
    size: float
    values: Callable[[], Iterable[Value]] | None = None


def _point(value: Value) -> Region:
    return Region(value, 1, lambda: [value])


def _tagged(text: str) -> Region:
    """The text with each of the language tags that no range names."""
    return Region(Value("string", (text, "x-other")), math.inf)


def _listed(space: str, keys: range, key_of: Callable[[int], Any] = lambda key: key) -> Region:
    return Region(
        Value(space, key_of(keys[0])), keys[-1] - keys[0] + 1, lambda: (Value(space, key_of(k)) for k in keys)
    )


def regions(ranges: Iterable[Expression]) -> tuple[list[Region], bool]:
    """The regions, and whether they cover all values. Infinite patterns and language ranges are only sampled."""
    points: dict[str, set[Any]] = defaultdict(set)
    lengths, opaque, is_whole = {0}, {"<urn:pagoda:other-datatype>"}, True
    for part in (part for data_range in ranges for part in subexpressions(data_range)):
        values = [value_of(member) for member in part.members] if isinstance(part, OneOf) else []
        if isinstance(part, Datatype):
            if part.iri not in SPACES and part.iri != rdfs.Literal:
                opaque.add(part.iri)
            points["real"] |= {end for end in INTEGER_TYPES.get(part.iri, ()) if math.isfinite(end)}
            for facet, limit in ((facet, value_of(limit)) for facet, limit in part.facets):
                if facet in ORDER_FACETS:
                    values.append(limit)
                elif facet in LENGTH_FACETS:
                    lengths.add(min(limit.key, _LONGEST_SAMPLE))
                    is_whole &= limit.key <= _LONGEST_SAMPLE
                elif facet == xsd.pattern:
                    texts, is_finite = pattern_samples(limit.key[0])
                    is_whole &= is_finite
                    values += [
                        Value("anyURI", t) if part.iri == xsd.anyURI else Value("string", (t, "")) for t in texts
                    ]
                else:
                    is_whole = False
                    values += [Value("string", (letter, limit.key[0].lower())) for letter in string.ascii_letters]
        for space, key in values:
            points[space].add(key)
    found = [
        *_reals(points.pop("real", set())),
        *_floats("float", points.pop("float", set())),
        *_floats("double", points.pop("double", set())),
        *_date_times(points.pop("dateTime", set())),
        *(_point(Value("boolean", truth)) for truth in (False, True) if truth not in points["boolean"]),
        *(_point(Value(space, key)) for space, keys in points.items() for key in sorted(keys)),
        *(Region(Value(space, "\0"), math.inf) for space in ("XMLLiteral", *sorted(opaque))),
    ]
    if is_whole:  # a pattern on rdf:PlainLiteral also takes its texts with any language tag
        found += (_tagged(text) for text, language in sorted(points["string"]) if not language)
    for low, high in pairwise([-1, *sorted({n + step for n in lengths for step in (-1, 0)} - {-1}), math.inf]):
        found += _sequences(int(min(high, low + 8)), points, is_whole)
    return found, is_whole


def _reals(points: set[Any]) -> Iterator[Region]:
    ends = sorted(points | {0})
    yield from (_point(Value("real", end)) for end in ends)
    for low, high in pairwise([ends[0] - _PLENTY, *ends, ends[-1] + _PLENTY]):
        if integers := range(math.floor(low) + 1, math.ceil(high)):
            yield _listed("real", integers)
        step = Fraction(1, 10)
        while 20 * step >= high - low:
            step /= 10
        decimal = (math.floor(low / (10 * step)) * 10 + 11) * step  # it ends in a 1, so it is no integer
        for sample in (Value("real", decimal), Value("real", decimal + step / 3), Value("irrational", decimal)):
            yield Region(sample, math.inf)


def _floats(space: str, points: set[Any]) -> Iterator[Region]:
    ends = sorted(points - {None} | {-1, 0, float_place(-math.inf, space), float_place(math.inf, space)})
    yield from (_point(Value(space, end)) for end in (None, *ends))
    yield from (_listed(space, range(low + 1, high)) for low, high in pairwise(ends) if high > low + 1)


def _date_times(points: set[Any]) -> Iterator[Region]:
    ends = sorted({instant + shift for instant, _ in points | {(0, None)} for shift in (-MAX_OFFSET, 0, MAX_OFFSET)})
    for end in ends:
        zones = [(end, offset) for offset in range(-MAX_OFFSET, MAX_OFFSET + 1, 60)]
        yield from (_point(Value("dateTime", key)) for key in ((end, None), *filter(points.__contains__, zones)))
        if others := [key for key in zones if key not in points]:
            yield _listed("dateTime", range(len(others)), others.__getitem__)
    for low, high in pairwise([ends[0] - 1, *ends, ends[-1] + 1]):
        yield from (Region(Value("dateTime", (Fraction(low + high) / 2, zone)), math.inf) for zone in (None, 0))


def _sequences(length: int, points: dict[str, set[Any]], is_whole: bool) -> Iterator[Region]:
    """Strings, IRIs and binary data of one length, other than the points."""
    letters, wide = string.ascii_letters, "".join(map(chr, range(0x4E00, 0x4E40)))
    # A first character for each kind of string, with how many such characters there are at least.
    starts = {
        letters: 52,
        wide: 20_000,
        ":": 1,
        f"{string.digits}-.\xb7": 127,
        "".join(map(chr, range(0x2200, 0x2240))): 5000,
    }
    starts |= {" ": 1, "\t\n\r": 3}
    rest = "".join("-" if place % 8 == 7 else "a" for place in range(1, length - 1))
    for first, choices in starts.items() if length else [("", 1)]:
        texts = [start + rest + end for start, end in product(first or [""], letters if length > 1 else [""])]
        size = choices * (52 if first == letters else 20_000) ** min(max(length - 1, 0), 8)
        for space, keys in (("string", [(text, "") for text in texts]), ("anyURI", texts)):
            fresh = [Value(space, key) for key in islice((k for k in keys if k not in points[space]), 64)]
            if not is_whole or size == len(texts) <= 64:  # under a pattern, one string says nothing about the next
                yield from map(_point, fresh)
            else:
                yield Region(fresh[0] if fresh else Value(space, keys[0]), max(1, size - len(points[space])))
        if is_whole:
            yield _tagged(next((text for text in texts if (text, "") not in points["string"]), texts[0]))
    for space in ("hexBinary", "base64Binary"):
        numbers = range(256 ** min(length, 8))
        unlisted = (key for number in numbers if (key := number.to_bytes(length)) not in points[space])
        if length <= 1:
            yield from (_point(Value(space, key)) for key in unlisted)
        else:
            yield Region(Value(space, next(unlisted)), numbers.stop - len(points[space]))
