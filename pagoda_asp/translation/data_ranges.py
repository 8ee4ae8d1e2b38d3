"""Data ranges as ordinary predicates, so that no later stage needs to know about datatypes.

A range occurs only in rule bodies, where it holds for the stated literals that are in it. A value that an axiom only
says exists gets a disjunction over the kinds of value that it could be. Kinds that differ in no range count as one.
A kind with values to spare stands in for every kind that triggers more rules, and a small kind is listed as nominals.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..model.axioms import Range
from ..model.datatypes import membership
from ..model.expressions import LITERAL, And, Datatype, Expression, Not, OneOf, Or
from ..model.graphs import Partition
from ..model.program import ValueUse
from ..model.rows import Column, Rows, beside
from ..model.rules import BOTTOM, AtLeast, Predicate, Role
from ..model.terms import STANDARD_PREFIXES, Term, local_name, parse_literal, rdfs, shorten
from ..model.values import Value, is_unknown, is_unknown_literal, literal_of, value_of
from .builder import Builder, describe
from .literal_tests import certain_membership
from .role_paths import Hierarchy
from .unknown_values import datatype_predicate, is_known, known_superset, opened, unknown_datatypes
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
    splits: dict[Predicate, Predicate] = field(default_factory=dict)
    """For each unknown datatype or literal that a rule needs the complement of, that complement."""

    def absorb(self, other: "_Family") -> None:
        self.properties |= other.properties
        self.ranges |= other.ranges
        self.existentials += other.existentials
        self.literals |= other.literals
        self.uses |= other.uses
        self.splits |= other.splits


class DataRanges:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._predicates: dict[Expression, Predicate] = {}
        self._about: dict[Predicate, _Family] = defaultdict(_Family)
        self._linked: Partition[Predicate] = Partition()
        self._constrained: set[Predicate] = set()  # the fillers whose range is not known
        self.expressions: dict[Predicate, Expression] = {}
        """The range that each range predicate and each filler stands for."""
        self.caveats: dict[Predicate, str] = {}
        self.doubts: list[str] = []
        self.tested: dict[Predicate, Expression] = {}
        """The predicates that hold for just the literals in some range."""
        self.listed: dict[Predicate, tuple[int, ...]] = {}
        self.uses: list[ValueUse] = []
        self.assumes_spare_values = False
        self.members: dict[Predicate, list[Rows]] = defaultdict(list)
        self.comparable: set[int] = set()
        """The literals that rules can merge or count."""
        self.named: set[int] = set()
        """The literals that keys and SWRL rules can see."""

    def link(self, properties: Iterable[Predicate], use: str = "") -> None:
        """`use` is `counted`, `disjoint`, `named` or `unknown`, where the properties' values meet in that way."""
        members = [property for property in properties if property.kind == "data"]
        for member in members:
            self._linked.join(members[0], member)
            self._about[member].uses.add(use)

    def range(self, property: Predicate, data_range: Expression) -> Predicate | None:
        """The predicate for a range that a rule tests on values of the property."""
        if data_range == LITERAL:
            return None
        if not is_known(data_range):
            return self._unknown_range(property, data_range)
        self._about[property].ranges[data_range] = None
        return self._predicate(data_range)

    def _predicate(self, data_range: Expression) -> Predicate:
        if data_range not in self._predicates:
            self._predicates[data_range] = predicate = self._builder.fresh(describe(data_range), kind="range")
            self.expressions[predicate] = data_range
        return self._predicates[data_range]

    def _unknown_range(self, property: Predicate, data_range: Expression) -> Predicate:
        """A predicate that rules derive for at least the property's values in the range."""
        builder, name = self._builder, self._predicate(data_range)
        match opened(data_range):
            case And(operands) | Or(operands) as connective:
                # A double complement gives even rdfs:Literal a predicate.
                tests = [self.range(property, Not(Not(o)) if o == LITERAL else o) for o in operands]
                atoms = [test("x") for test in tests if test]
                for body in [atoms] if isinstance(connective, And) else [[atom] for atom in atoms]:
                    builder.rule(body, [name("x")])
            case Not(operand):
                inside = self._unknown_leaf(property, operand, is_derived=True)
                outside = inside.variant("outside")
                self._about[property].splits[inside] = outside
                builder.rule([outside("x")], [name("x")])
            case leaf:
                builder.rule([self._unknown_leaf(property, leaf, is_derived=False)("x")], [name("x")])
        return name

    def _unknown_leaf(self, property: Predicate, leaf: Expression, is_derived: bool) -> Predicate:
        """The predicate for an unknown datatype, or for a list of one unknown literal."""
        self._share_datatype(property, next(unknown_datatypes(leaf)))
        if isinstance(leaf, Datatype):
            return datatype_predicate(leaf.iri)
        assert isinstance(leaf, OneOf)
        self.mention(property, leaf.members[0])
        if is_derived:
            self.link([property], "counted")
        return self._builder.nominal(leaf.members[0], is_derived)

    def _share_datatype(self, property: Predicate, datatype: Term) -> None:
        """An unknown datatype means the same for all properties, so they are one family."""
        self.link([Predicate(datatype, 2, "data"), property], "unknown")

    def limit(self, datatype: Term, data_range: Expression) -> None:
        """All values of an unknown datatype are in the range."""
        values = Predicate(datatype, 2, "data")
        self._share_datatype(values, datatype)
        if outside := self.range(values, Not(data_range)):
            self._builder.rule([datatype_predicate(datatype)("x"), outside("x")], [])

    def mention(self, property: Predicate, literal: Term) -> None:
        self._about[property].literals.add(self._builder.dictionary.add(literal))
        if is_unknown_literal(literal):
            self._share_datatype(property, parse_literal(literal).datatype)

    def mention_all(self, property: Predicate, literals: Iterable[int]) -> None:
        self._about[property].literals.update(literals)

    def existential(self, trigger: Predicate, number: int, property: Predicate, data_range: Expression) -> AtLeast:
        filler = self._builder.fresh(f"value in {describe(data_range)}")
        enough = self._builder.fresh(describe(data_range), kind="range")
        self.expressions[filler] = self.expressions[enough] = data_range
        if not is_known(data_range):
            self._builder.rule([filler("x"), self._unknown_range(property, Not(data_range))("x")], [])
            self._constrained.add(filler)
            enough = filler
        statement = AtLeast(trigger, number, Role(property), filler, enough, self._builder.sources)
        self._about[property].existentials.append((statement, known_superset(data_range)))
        return statement

    def finish(
        self,
        facts: Mapping[Predicate, Rows],
        hierarchy: Hierarchy,
        stated_ranges: Iterable[Range],
        individuals: int,
        share_values: bool,
        unseen: int,
    ) -> None:
        """Add the rules for unnamed values, and work out which literals are in which range.

        Values are kept to spare for the individuals and literals of so many `unseen` facts too.
        """
        individuals += 2 * unseen
        ranges_of: dict[Term, list[Range]] = defaultdict(list)
        for axiom in stated_ranges:
            ranges_of[axiom.property.iri].append(axiom)
        self._note_unknown_literals(facts)
        families: dict[Predicate, _Family] = defaultdict(_Family)
        for property, about in self._about.items():
            about.properties.add(property)
            families[self._linked.find(property)].absorb(about)
        # A query can join any two properties, so there a value may have to differ from those of all families.
        stated = unseen + sum(len(rows) for predicate, rows in facts.items() if predicate.kind == "data")
        mentioned = sum(len(family.literals) for family in families.values())
        demanded = sum(statement.number for family in families.values() for statement, _ in family.existentials)
        in_a_join = demanded * (individuals + 1) + stated + mentioned + SPARE_VALUES
        for family in families.values():
            if not (family.ranges or family.existentials or family.uses - {""}):
                continue
            for property in family.properties & facts.keys():
                family.literals.update(np.unique(facts[property][:, 1]).tolist())
            needed = sum(statement.number for statement, _ in family.existentials)
            literals = len(family.literals) + unseen
            everywhere = needed * (individuals + 1) + literals + SPARE_VALUES
            locally = needed + SPARE_VALUES + literals * ("disjoint" in family.uses)
            room = in_a_join if share_values else everywhere if family.uses & {"named", "unknown"} else locally
            self._forbid_other_values(family)
            for statement, data_range in family.existentials:
                limits = [a for role in sorted(hierarchy.above(statement.role)) for a in ranges_of[role.predicate.name]]
                self._choose_value(family, statement, data_range, limits, room, in_a_join)
            self._choose_unknown_values(family, room, in_a_join)
            tested = (*self._classify(family), *self._split_unknown(family))
            is_counted, is_named = "counted" in family.uses, "named" in family.uses
            self.uses.append(ValueUse(tuple(sorted(family.properties)), tested, is_counted, is_named))

    def _note_unknown_literals(self, facts: Mapping[Predicate, Rows]) -> None:
        dictionary = self._builder.dictionary
        if not any(is_unknown(datatype) or datatype == rdfs.Literal for datatype in dictionary.opaque):
            return
        for property, rows in facts.items():
            if property.kind == "data":
                literals = map(dictionary.__getitem__, np.unique(rows[:, 1]).tolist())
                for datatype in {parse_literal(term).datatype for term in literals if is_unknown_literal(term)}:
                    self._share_datatype(property, datatype)

    def _choose_unknown_values(self, family: _Family, room: int, most_room: int) -> None:
        """An unknown literal is in its datatype, and could be any kind of value."""
        if "unknown" not in family.uses:
            return
        builder = self._builder
        unknown = [number for number in sorted(family.literals) if is_unknown_literal(builder.dictionary[number])]
        for number in unknown:
            builder.facts[datatype_predicate(parse_literal(builder.dictionary[number]).datatype)].append((number,))
        if unknown and family.ranges:
            builder.sources, filler = (), builder.fresh("unknown value", kind="range")
            builder.facts[filler] = [(number,) for number in unknown]
            example = builder.dictionary[unknown[0]]
            what = f"literals such as {shorten(example, STANDARD_PREFIXES)[:80]} may"
            self._choose_kind(family, filler, (), what, room, most_room)

    def _split_unknown(self, family: _Family) -> Iterator[Predicate]:
        """Each value of the family is in an unknown datatype, or equals an unknown literal, or else it does not.

        Yields the predicates that are made for those values.
        """
        builder = self._builder
        builder.sources = ()
        for inside, outside in family.splits.items():
            undecided = family.literals.difference(row[0] for row in builder.facts.get(inside, ()))
            if not (undecided or family.existentials or builder.calculations):
                continue
            value = builder.fresh("value", kind="range")
            self.tested[value] = LITERAL
            builder.facts[value] = [(number,) for number in sorted(undecided)]
            for statement, _ in family.existentials:
                assert statement.filler
                builder.rule([statement.filler("x")], [value("x")])
            builder.rule([value("x")], [inside("x"), outside("x")])
            yield value

    def _forbid_other_values(self, family: _Family) -> None:
        """Where values can merge, an unnamed one must not merge with one outside its range."""
        if "counted" not in family.uses:
            return
        for statement, data_range in family.existentials:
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
        conjuncts = (wanted, *(known_superset(axiom.range) for axiom in limits))
        builder.sources = (*statement.sources, *limits)
        what = f"the unnamed values of {local_name(statement.role.predicate.name)}"
        all_values = self._choose_kind(family, filler, conjuncts, what, room, most_room)
        if all_values is not None and filler not in self._constrained:
            self.listed[filler] = all_values
        if all_values is not None and len(all_values) < statement.number:
            builder.rule([statement.trigger("x")], [BOTTOM("x")])

    def _choose_kind(
        self, family: _Family, filler: Predicate, conjuncts: Sequence[Expression], what: str, room: int, most_room: int
    ) -> tuple[int, ...] | None:
        """Make each member of the filler some kind of value that is in all conjuncts. Returns the values, if few."""
        builder, all_values = self._builder, None
        all_regions, is_whole = regions(tuple(dict.fromkeys([*conjuncts, *family.ranges])))
        tests = {self._predicates[data_range]: membership(data_range) for data_range in family.ranges}
        kinds = _kinds(all_regions, membership(And(tuple(conjuncts))), tests)
        size = {profile: sum(region.size for region in members) for profile, members in kinds.items()}
        roomy = [profile for profile in kinds if size[profile] >= room]
        needed = [profile for profile in kinds if not any(other < profile for other in roomy)]
        certain = frozenset(self._predicates[conjunct] for conjunct in conjuncts if conjunct in family.ranges)
        scarce = [region for profile in needed if profile not in roomy for region in kinds[profile]]
        can_list = all(region.values for region in scarce) and sum(region.size for region in scarce) <= _MOST_LISTED
        if not (is_whole or any(profile <= certain for profile in roomy)) or not can_list:
            self.caveats[filler] = f"{what} lie in a data range that cannot be decided exactly"
            options = [self._kind(profile) for profile in needed] if is_whole else [self._kind(certain)]
        else:
            self.assumes_spare_values |= any(room <= size[profile] < most_room for profile in needed)
            listed = [literal_of(value) for region in scarce if region.values for value in region.values()]
            numbers = {builder.dictionary.add(term) for term in listed}
            family.literals |= numbers
            if listed:
                family.uses.add("counted")
            options = [self._kind(profile) for profile in needed if profile in roomy]
            options += [builder.nominal(builder.dictionary[number], derived=True) for number in sorted(numbers)]
            if len(listed) == len(options):
                all_values = tuple(sorted(numbers))
        builder.rule([filler("x")], [option("x") for option in options])
        return all_values

    def _kind(self, profile: frozenset[Predicate]) -> Predicate:
        kind = self._builder.fresh("kind of value")
        for data_range in sorted(profile):
            self._builder.rule([kind("x")], [data_range("x")])
        return kind

    def _classify(self, family: _Family) -> list[Predicate]:
        """Returns the ranges that the literals were tested against."""
        ranges = {self._predicates[data_range]: data_range for data_range in family.ranges}
        for statement, data_range in family.existentials:
            if statement.enough and statement.enough not in self._constrained:
                ranges[statement.enough] = data_range
        self.tested |= ranges
        dictionary = self._builder.dictionary
        known = {number for number in family.literals if not is_unknown_literal(dictionary[number])}
        numbers: Column = np.array(sorted(known), dtype=np.int32)
        values = [value_of(self._builder.dictionary[number]) for number in numbers.tolist()] if ranges else []
        for predicate, data_range in ranges.items():
            inside = np.fromiter(map(certain_membership(data_range, self.doubts.append), values), bool, len(values))
            self.members[predicate].append(beside(numbers[inside]))
        if "counted" in family.uses:
            self.comparable |= family.literals
        if "named" in family.uses:
            self.named |= family.literals
        return list(ranges)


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
