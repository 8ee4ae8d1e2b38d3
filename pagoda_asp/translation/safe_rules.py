"""Keys and SWRL rules. They are DL-safe: their variables bind to named individuals and to literals only."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from ..model.axioms import COMPARISONS, HasKey, SwrlRule
from ..model.dictionary import Dictionary
from ..model.expressions import LITERAL, And, Expression, Not, Property, is_data_range
from ..model.graphs import Partition
from ..model.rules import EQUAL, NAMED, TOP, Atom, Comparison, Predicate, variables_of
from ..model.terms import STANDARD_PREFIXES, is_literal, shorten, xsd
from ..model.values import Value, float_at, identity, value_of
from .builder import Builder
from .clausify import Clausifier, role_of
from .data_ranges import DataRanges

_LOWEST_RANK = -(2**30)  # ranks are negative, so that nothing takes them for terms
_PLACE = Predicate("place", 2, "rank")
_ORDER = Predicate("order", 2, "rank")


def add_key(key: HasKey, builder: Builder, classes: Clausifier, data: DataRanges) -> None:
    owner = classes.superset(key.owner)
    body = []
    for place, role in enumerate(classes.stored(property, dl_safe=True) for property in key.properties):
        data.link([role.predicate], "named")
        body += [role("x", f"z{place}"), role("y", f"z{place}")]
    body += [owner("x"), owner("y")]
    builder.rule([*body, *NAMED.of_each(variables_of(body))], [EQUAL("x", "y")])


def add_rule(rule: SwrlRule, builder: Builder, classes: Clausifier, data: DataRanges) -> None:
    same: Partition[str] = Partition()
    for atom in rule.body:
        if atom.predicate == "sameAs":
            same.join(*atom.arguments)
    atoms = (*rule.body, *rule.head)
    arguments = list(dict.fromkeys(argument for atom in atoms for argument in atom.arguments))
    variable = {argument: f"v{arguments.index(same.find(argument))}" for argument in arguments}
    values = Predicate(f"values of rule {len(builder.statements)}", 2, "data")
    data.link([values, *(role_of(a.predicate).predicate for a in atoms if isinstance(a.predicate, Property))], "named")
    for constant in filter(is_literal, arguments):
        data.mention(values, constant)

    def in_range(data_range: Expression, value: str) -> list[Atom]:
        return [test(value) for test in [data.range(values, data_range)] if test]

    body = [builder.name(constant)(variable[constant]) for constant in arguments if constant[0] != "?"]
    unless_equal, comparisons = [], []
    for atom in rule.body:
        terms = [variable[argument] for argument in atom.arguments]
        if isinstance(atom.predicate, Property):
            body.append(classes.stored(atom.predicate, dl_safe=True)(*terms))
        elif not isinstance(atom.predicate, str):
            body += (
                in_range(atom.predicate, *terms)
                if is_data_range(atom.predicate)
                else [classes.superset(atom.predicate)(*terms)]
            )
        elif atom.predicate == "differentFrom":
            unless_equal.append(EQUAL(*terms))
        elif atom.predicate in COMPARISONS:
            comparisons.append(Comparison(terms[0], COMPARISONS[atom.predicate], terms[1]))
    bound = {term for atom in body if atom.predicate.kind != "range" for term in atom.arguments}
    valued = {
        variable[a.arguments[0]]
        for a in rule.body
        if not isinstance(a.predicate, str | Property) and is_data_range(a.predicate)
    }
    if valued - bound:
        data.doubts.append("a rule has a variable that only a data range binds")
        body += [atom for name in sorted(valued - bound) for atom in in_range(And((LITERAL,)), name)]
    body += TOP.of_each(sorted(set(variable.values()) - bound - valued))
    body += NAMED.of_each(dict.fromkeys(variable.values()))
    data.compared |= {values} if comparisons else set()
    tests = _compare(comparisons, body)

    for atom in rule.head:
        terms = [variable[argument] for argument in atom.arguments]
        if isinstance(atom.predicate, Property):
            builder.rule(body, [role_of(atom.predicate)(*terms), *unless_equal], tests)
        elif atom.predicate == "sameAs":
            builder.rule(body, [EQUAL(*terms), *unless_equal], tests)
        elif isinstance(atom.predicate, str):  # differentFrom
            merged = {terms[1]: terms[0]}
            builder.rule([a.substitute(merged) for a in body], [a.substitute(merged) for a in unless_equal], tests)
        elif is_data_range(atom.predicate):
            builder.rule([*body, *in_range(Not(atom.predicate), *terms)], unless_equal, tests)
        else:
            builder.rule(body, [classes.subset(atom.predicate)(*terms), *unless_equal], tests)
    if not rule.head:
        builder.rule(body, unless_equal, tests)


def _compare(comparisons: Iterable[Comparison], body: list[Atom]) -> tuple[Comparison, ...]:
    """Add to the body the atoms that look up ranks, and return the comparisons between the ranks."""
    tests = []
    for place, (left, operator, right) in enumerate(comparisons):
        body += [_PLACE(left, f"{left}r"), _PLACE(right, f"{right}r")]
        tests.append(Comparison(f"{left}r", operator, f"{right}r"))
        if operator not in ("=", "!="):
            body += [_ORDER(left, f"order{place}"), _ORDER(right, f"order{place}")]
    return tuple(tests)


def ranks(data: DataRanges, dictionary: Dictionary) -> dict[Predicate, list[tuple[int, ...]]]:
    """Facts that put the literals in one row, with equal ones at one place, and say which of them are comparable."""
    places: dict[tuple[int, Any], list[int]] = defaultdict(list)
    values = {number: value_of(dictionary[number]) for number in sorted(data.ranked)}
    has_zones = any(space == "dateTime" and key[1] is not None for space, key in values.values())
    has_doubles = any(value.space == "double" for value in values.values())
    for number, value in values.items():
        is_local_time = value.space == "dateTime" and value.key[1] is None
        if identity(value).key is None or (is_local_time and has_zones):  # NaN has no key either
            data.doubts.append(
                f"a rule may compare the unordered value {shorten(dictionary[number], STANDARD_PREFIXES)[:60]}"
            )
        else:
            places[_sort_key(value, number, has_doubles)].append(number)
    facts: dict[Predicate, list[tuple[int, ...]]] = {_PLACE: [], _ORDER: []}
    for rank, key in enumerate(sorted(places), _LOWEST_RANK):
        facts[_PLACE] += [(number, rank) for number in places[key]]
        facts[_ORDER] += [(number, -key[0]) for number in places[key] if key[0]]
    return facts


def _sort_key(value: Value, number: int, has_doubles: bool) -> tuple[int, Any]:
    """The order that the value belongs to, or 0 for none, and its place in it."""
    space, key = value
    if space == "real":
        return 1, key
    if space in ("float", "double"):
        real = float_at(key, space)  # XPath rounds a decimal to a float, and widens a float to a double
        return 1, Fraction(repr(real) if has_doubles else str(np.float32(real))) if math.isfinite(real) else real
    if space == "string" and not key[1]:
        return 2, key[0]
    if space == "dateTime":
        return 3, key[0]
    return (4, key) if space == "boolean" else (5, key) if space == xsd.date else (0, number)
