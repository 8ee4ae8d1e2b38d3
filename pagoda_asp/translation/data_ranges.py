"""Data ranges as ordinary predicates, so that no later stage needs to know about datatypes.

A range occurs only in rule bodies, where it holds for the stated literals that are in it. A value that an axiom only
says exists gets a disjunction over the kinds of value that it could be. Kinds that differ in no range count as one.
A kind with values to spare stands in for every kind that triggers more rules, and a small kind is listed as nominals.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..model.axioms import Range
from ..model.datatypes import membership
from ..model.expressions import LITERAL, And, Expression, Not, OneOf, subexpressions
from ..model.graphs import Partition
from ..model.rows import Column, Rows, beside
from ..model.rules import BOTTOM, AtLeast, Predicate, Role
from ..model.terms import Term, local_name
from ..model.values import Value, identity, literal_of, value_of
from .builder import Builder, describe
from .role_paths import Hierarchy
from .value_regions import Region, regions

_MOST_LISTED = 4096
SPARE_VALUES = 16
"""How many values a kind must have beyond those that the axioms can demand, to count as infinite."""


@dataclass
class _Family:
    """Data properties that can share a value, and what is said about their values."""

    properties: set[Predicate] = field(default_factory=set)
    ranges: dict[Expression, None] = field(default_factory=dict)
    existentials: list[tuple[AtLeast, Expression]] = field(default_factory=list)
    literals: set[int] = field(default_factory=set)
    uses: set[str] = field(default_factory=set)

    def absorb(self, other: "_Family") -> None:
        self.properties |= other.properties
        self.ranges |= other.ranges
        self.existentials += other.existentials
        self.literals |= other.literals
        self.uses |= other.uses


class DataRanges:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._predicates: dict[Expression, Predicate] = {}
        self._about: dict[Predicate, _Family] = defaultdict(_Family)
        self._linked: Partition[Predicate] = Partition()
        self.expressions: dict[Predicate, Expression] = {}
        """The range that each range predicate and each filler stands for."""
        self.caveats: dict[Predicate, str] = {}
        self.doubts: list[str] = []
        self.compared: set[Predicate] = set()
        """A property of each family whose values a rule compares by a built-in."""
        self.ranked: set[int] = set()
        """The literals of those families."""
        self.listed: dict[Predicate, tuple[int, ...]] = {}
        self.assumes_spare_values = False
        self.members: dict[Predicate, list[Rows]] = defaultdict(list)
        self.comparable: set[int] = set()
        """The literals that rules can merge or count."""
        self.named: set[int] = set()
        """The literals that keys and SWRL rules can see."""

    def link(self, properties: Iterable[Predicate], use: str = "") -> None:
        """`use` is `counted`, `disjoint` or `named`, where values of the properties are compared in that way."""
        members = [property for property in properties if property.kind == "data"]
        for member in members:
            self._linked.join(members[0], member)
            self._about[member].uses.add(use)

    def range(self, property: Predicate, data_range: Expression) -> Predicate | None:
        """The predicate for a range that a rule tests on values of the property."""
        if data_range == LITERAL:
            return None
        self._about[property].ranges[data_range] = None
        if data_range not in self._predicates:
            self._predicates[data_range] = predicate = self._builder.fresh(describe(data_range), kind="range")
            self.expressions[predicate] = data_range
        return self._predicates[data_range]

    def mention(self, property: Predicate, literal: Term) -> None:
        self._about[property].literals.add(self._builder.dictionary.add(literal))

    def existential(self, trigger: Predicate, number: int, property: Predicate, data_range: Expression) -> AtLeast:
        filler = self._builder.fresh(f"value in {describe(data_range)}")
        enough = self._builder.fresh(describe(data_range), kind="range")
        self.expressions[filler] = self.expressions[enough] = data_range
        statement = AtLeast(trigger, number, Role(property), filler, enough, self._builder.sources)
        self._about[property].existentials.append((statement, data_range))
        return statement

    def finish(
        self,
        facts: Mapping[Predicate, Rows],
        hierarchy: Hierarchy,
        stated_ranges: Iterable[Range],
        individuals: int,
        share_values: bool,
    ) -> None:
        """Add the rules for unnamed values, and work out which literals are in which range."""
        ranges_of: dict[Term, list[Range]] = defaultdict(list)
        for axiom in stated_ranges:
            ranges_of[axiom.property.iri].append(axiom)
        families: dict[Predicate, _Family] = defaultdict(_Family)
        for property, about in self._about.items():
            about.properties.add(property)
            families[self._linked.find(property)].absorb(about)
        # A query can join any two properties, so there a value may have to differ from those of all families.
        stated = sum(len(rows) for predicate, rows in facts.items() if predicate.kind == "data")
        mentioned = sum(len(family.literals) for family in families.values())
        demanded = sum(statement.number for family in families.values() for statement, _ in family.existentials)
        in_a_join = demanded * (individuals + 1) + stated + mentioned + SPARE_VALUES
        for family in families.values():
            if not (family.ranges or family.existentials or family.uses - {""}):
                continue
            for property in family.properties & facts.keys():
                family.literals.update(np.unique(facts[property][:, 1]).tolist())
            needed = sum(statement.number for statement, _ in family.existentials)
            everywhere = needed * (individuals + 1) + len(family.literals) + SPARE_VALUES
            locally = needed + SPARE_VALUES + len(family.literals) * ("disjoint" in family.uses)
            room = in_a_join if share_values else everywhere if "named" in family.uses else locally
            self._forbid_other_values(family)
            for statement, data_range in family.existentials:
                limits = [a for role in sorted(hierarchy.above(statement.role)) for a in ranges_of[role.predicate.name]]
                self._choose_value(family, statement, data_range, limits, room, in_a_join)
            self._classify(family)

    def _forbid_other_values(self, family: _Family) -> None:
        """Where values can merge, an unnamed one must not merge with one outside its range."""
        for statement, data_range in family.existentials if "counted" in family.uses else ():
            if data_range != LITERAL and (outside := self.range(statement.role.predicate, Not(data_range))):
                assert statement.filler
                family.ranges[Not(data_range)] = None
                self._builder.sources = statement.sources
                self._builder.rule([statement.filler("x"), outside("x")], [BOTTOM("x")])

    def _choose_value(
        self, family: _Family, statement: AtLeast, wanted: Expression, limits: list[Range], room: int, most_room: int
    ) -> None:
        builder, filler = self._builder, statement.filler
        assert filler
        conjuncts = (wanted, *(axiom.range for axiom in limits))
        builder.sources = (*statement.sources, *limits)
        all_regions, is_whole = regions([*conjuncts, *family.ranges])
        tests = {self._predicates[data_range]: membership(data_range) for data_range in family.ranges}
        kinds = _kinds(all_regions, membership(And(conjuncts)), tests)
        size = {profile: sum(region.size for region in members) for profile, members in kinds.items()}
        roomy = [profile for profile in kinds if size[profile] >= room]
        needed = [profile for profile in kinds if not any(other < profile for other in roomy)]
        certain = frozenset(self._predicates[conjunct] for conjunct in conjuncts if conjunct in family.ranges)
        scarce = [region for profile in needed if profile not in roomy for region in kinds[profile]]
        can_list = all(region.values for region in scarce) and sum(region.size for region in scarce) <= _MOST_LISTED
        if not (is_whole or any(profile <= certain for profile in roomy)) or not can_list:
            name = local_name(statement.role.predicate.name)
            self.caveats[filler] = f"the unnamed values of {name} lie in a data range that cannot be decided exactly"
            options = [self._kind(profile) for profile in needed] if is_whole else [self._kind(certain)]
        else:
            self.assumes_spare_values |= any(room <= size[profile] < most_room for profile in needed)
            listed = [literal_of(value) for region in scarce if region.values for value in region.values()]
            numbers = {builder.dictionary.add(term) for term in listed}
            family.literals |= numbers
            family.uses |= {"counted"} if listed else set()
            options = [self._kind(profile) for profile in needed if profile in roomy]
            options += [builder.nominal(builder.dictionary[number], derived=True) for number in sorted(numbers)]
            if len(listed) == len(options):
                self.listed[filler] = tuple(sorted(numbers))
            if len(listed) == len(options) < statement.number:
                builder.rule([statement.trigger("x")], [BOTTOM("x")])
        builder.rule([filler("x")], [option("x") for option in options])

    def _kind(self, profile: frozenset[Predicate]) -> Predicate:
        kind = self._builder.fresh("kind of value")
        for data_range in sorted(profile):
            self._builder.rule([kind("x")], [data_range("x")])
        return kind

    def _classify(self, family: _Family) -> None:
        ranges = {self._predicates[data_range]: data_range for data_range in family.ranges}
        ranges |= {statement.enough: data_range for statement, data_range in family.existentials if statement.enough}
        numbers: Column = np.array(sorted(family.literals), dtype=np.int32)
        values = [value_of(self._builder.dictionary[number]) for number in numbers.tolist()] if ranges else []
        for predicate, data_range in ranges.items():
            inside = np.fromiter(map(self._certain_membership(data_range), values), bool, len(values))
            self.members[predicate].append(beside(numbers[inside]))
        self.comparable |= family.literals if "counted" in family.uses else set()
        self.named |= family.literals if "named" in family.uses else set()
        self.ranked |= family.literals if family.properties & self.compared else set()

    def _certain_membership(self, data_range: Expression) -> Callable[[Value], bool]:
        """An opaque value is not certainly outside an enumeration that has a value which it may equal."""
        test = membership(data_range)
        listed = {value_of(m) for part in subexpressions(data_range) if isinstance(part, OneOf) for m in part.members}
        vague = [value for value in listed if identity(value) != value]

        def is_inside(value: Value) -> bool:
            if not test(value):
                return False
            if all(test(other) for other in vague if identity(other) == identity(value)):
                return True
            self.doubts.append(f"it is not known whether two values of {local_name(value.space)} are the same")
            return False

        return is_inside if vague else test


def _kinds(
    all_regions: Iterable[Region],
    is_wanted: Callable[[Value], bool],
    tests: Mapping[Predicate, Callable[[Value], bool]],
) -> dict[frozenset[Predicate], list[Region]]:
    """The wanted regions, by the set of ranges that they are in."""
    kinds: dict[frozenset[Predicate], list[Region]] = defaultdict(list)
    for region in all_regions:
        if is_wanted(region.sample):
            kinds[frozenset(predicate for predicate, test in tests.items() if test(region.sample))].append(region)
    return kinds
