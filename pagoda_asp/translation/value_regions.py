"""The data values, cut into regions that some given data ranges cannot tell apart inside."""

import math
import string
from bisect import bisect, bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import islice, pairwise, product
from typing import Any

from ..model.datatypes import LENGTH_FACETS, ORDER_FACETS
from ..model.expressions import Datatype, Expression, OneOf, subexpressions
from ..model.terms import rdfs, xsd
from ..model.times import DAY, MAX_OFFSET, OFFSETS, Moment, Seconds, start_of, start_of_month
from ..model.values import INTEGER_TYPES, SPACES, Value, float_place, value_of
from .string_samples import pattern_samples

_LONGEST_SAMPLE = 1_000_000
_PLENTY = 10**18
_STARTS: dict[str, Callable[[int], int]] = {"date": DAY.__mul__, "gYearMonth": start_of_month, "gYear": start_of}
"""The instant at which the period with some number begins."""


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


@lru_cache(maxsize=256)
def regions(ranges: tuple[Expression, ...]) -> tuple[Sequence[Region], bool]:
    """The regions, and whether they cover all values. Some patterns and facets are only sampled."""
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
                    is_whole &= limit.space != "duration"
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
        *(
            region
            for space in ("dateTime", "time")
            for region in _all_instants(space, frozenset(points.pop(space, ())))
        ),
        *(region for space in _STARTS for region in _periods(space, points.pop(space, set()))),
        *_durations(points.pop("duration", set())),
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


@lru_cache(maxsize=16)
def _all_instants(space: str, points: frozenset[Any]) -> Sequence[Region]:
    """They take long, as each zone is looked at, and most ranges have no points of this space."""
    return list(_instants(space, set(points)))


def _instants(space: str, points: set[Any]) -> Iterator[Region]:
    """For dateTime and time, whose values are dense."""

    def values_at(instant: Seconds) -> list[Moment]:
        every = ((instant, offset) for offset in (None, *OFFSETS))
        return [(instant, zone) for instant, zone in every if space != "time" or 0 <= instant + (zone or 0) < DAY]

    ends = _cuts(points | {(0, None), (DAY, None)} if space == "time" else points | {(0, None)})
    for end in ends:
        yield from _alike(space, values_at(end), points)
    for low, high in pairwise([ends[0] - 1, *ends, ends[-1] + 1]):
        samples = {key[1] is None: key for key in values_at(Fraction(low + high) / 2)}
        yield from (Region(Value(space, key), math.inf) for key in samples.values())


def _cuts(points: set[Any]) -> list[Seconds]:
    """The instants at which the order of a value to one of the points can change."""
    return sorted({instant + shift for instant, _ in points for shift in (-MAX_OFFSET, 0, MAX_OFFSET)})


def _alike(space: str, moments: Sequence[Moment], points: set[Any]) -> Iterator[Region]:
    """The regions for moments that differ at most in whether they have a zone, or are one of the points."""
    yield from (_point(Value(space, key)) for key in moments if key in points)
    for is_local in (True, False):
        if others := [key for key in moments if key not in points and (key[1] is None) == is_local]:
            yield _listed(space, range(len(others)), others.__getitem__)


def _periods(space: str, points: set[Any]) -> Iterator[Region]:
    """For days, months and years. Near a point, each is looked at in every zone. Further off, all are alike."""
    start, zones = _STARTS[space], (None, *OFFSETS)
    cuts, every = _cuts(points), range(-_PLENTY // 10**6, _PLENTY // 10**6)
    near = sorted(
        {bisect(every, instant, key=start) + every.start + step for instant, _ in points for step in range(-3, 3)}
    )
    groups: dict[tuple[int, int], list[Moment]] = defaultdict(list)
    for begin in map(start, near):
        for zone in zones:
            instant = begin - (zone or 0)
            groups[bisect_left(cuts, instant), bisect(cuts, instant)].append((instant, zone))
    for moments in groups.values():
        yield from _alike(space, moments, points)

    def moment(number: int) -> Moment:
        zone = zones[number % len(zones)]
        return start(number // len(zones)) - (zone or 0), zone

    for low, high in pairwise([every.start, *near, every.stop]):
        if high > low + 1:
            yield _listed(space, range((low + 1) * len(zones), high * len(zones)), moment)


def _durations(points: set[Any]) -> Iterator[Region]:
    """These cover all durations if no facet orders them. Otherwise they are samples between the points."""
    yield from (_point(Value("duration", key)) for key in sorted(points | {(0, 0)}))
    months, seconds = ({0, *(key[place] for key in points)} for place in (0, 1))
    for low, high in pairwise([min(months) - _PLENTY, *sorted(months), max(months) + _PLENTY]):
        if high > low + 1:
            yield _listed("duration", range(low + 1, high), lambda count: (count, 0))
    for low, high in pairwise([min(seconds) - 2, *sorted(seconds), max(seconds) + 2]):
        yield Region(Value("duration", (0, Fraction(low + high) / 2)), math.inf)
    yield Region(Value("duration", (max(months) + 1, 1)), math.inf)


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
