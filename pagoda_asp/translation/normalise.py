"""An ontology to a program of normalised rules (Zhou et al. 2015, Sections 2.1 and 2.2)."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import combinations

import numpy as np

from ..model import axioms as ax
from ..model.built_ins import Calculated, lookup_facts
from ..model.expressions import (
    NOTHING,
    THING,
    And,
    Class,
    Datatype,
    Expression,
    HasSelf,
    Max,
    Min,
    Not,
    Only,
    Or,
    Property,
    has_value,
)
from ..model.expressions import anything as any_value
from ..model.ontology import Ontology
from ..model.program import Program
from ..model.rows import Column, Mask, Rows, beside, no_rows, rows_of, union
from ..model.rules import EQUAL, NAMED, TOP, AtLeast, AtMost, Predicate, Role, Rule, class_predicate
from ..model.terms import Term, local_name, owl
from ..model.values import Value, identity, is_unknown_literal, value_of
from . import safe_rules
from .builder import WIDEST, Builder
from .clausify import Clausifier, Item, role_of
from .data_ranges import DataRanges
from .defined_classes import as_definition, only_recognised
from .role_paths import Hierarchy, chain_rule, role_paths, rules_deriving

SOMEBODY = "_:somebody"
"""An element that is there because the domain is never empty."""

_TOP_PROPERTY = Property(owl.topObjectProperty)
_BOTTOM_PROPERTIES = (Property(owl.bottomObjectProperty), Property(owl.bottomDataProperty, data=True))


def normalise(
    ontology: Ontology, *, literally: bool = False, share_values: bool = False, calculated: Calculated | None = None
) -> Program:
    """A program with the same certain answers as the ontology.

    `literally` keeps chains as rules and adds no rule that only serves the bounds: for output to other tools.
    `share_values` keeps the program exact for queries that join unnamed data values.
    A rule with built-ins only fires for the rows that `calculated` has.
    """
    return Normaliser(ontology, literally).program(share_values, calculated)


class Normaliser:
    def __init__(self, ontology: Ontology, literally: bool) -> None:
        self._ontology, self._builder = ontology, Builder(ontology.dictionary)
        self.data = DataRanges(self._builder)
        mentioned = {part.iri for axiom in ontology.axioms for part in ax.mentions(axiom) if isinstance(part, Property)}
        self._axioms = [*ontology.axioms, *_built_in_axioms(mentioned.union(p.name for p in ontology.facts))]
        self._loose = ontology.signature.loose_properties - mentioned
        self._groups: list[ax.DifferentIndividuals] = []
        role_rules = [rule for axiom in self._axioms for rule in _role_rules(axiom) if rule.body != rule.head]
        self._chains = [rule for rule in role_rules if rule.is_chain]
        self._hierarchy = Hierarchy(role_rules)
        self._paths, irregular = ({}, set()) if literally else role_paths(self._hierarchy, self._chains)

        @cache
        def path_sources(predicate: Predicate) -> tuple[ax.Axiom, ...]:
            return tuple(source for rule in rules_deriving([predicate], role_rules) for source in rule.sources)

        self._classes = Clausifier(self._builder, self.data, self._paths, path_sources, not literally)
        self._classes.closed |= {rule.head[0].predicate for rule in self._chains} if literally else irregular
        self._classes.must_be_simple |= irregular
        if not literally:
            self._classes.claims = self._claims()

    def _claims(self) -> dict[Predicate, Predicate]:
        stated = {predicate.name for predicate in self._ontology.facts if predicate.kind == "class"}
        stated.update(name for omission in self._ontology.omissions for name in omission.effects or ())
        names = sorted(only_recognised(self._axioms, stated))
        return {class_predicate(name): self._builder.fresh(f"claimed {local_name(name)}") for name in names}

    def program(self, share_values: bool, calculated: Calculated | None = None) -> Program:
        builder, ontology = self._builder, self._ontology
        for rule in self._hierarchy.inclusions:
            builder.add(rule)
            self.data.link([rule.body[0].predicate, rule.head[0].predicate])
        for axiom in self._axioms:
            builder.sources = (axiom,)
            self._translate(axiom)
        builder.sources = ()
        computed = self._tabulate(calculated) if calculated else no_rows(1)[:, 0]
        self._unite_kinds()
        if (nothing := class_predicate(owl.Nothing)) in ontology.facts:
            builder.rule([nothing("x")], [])
        role_rules = [*self._hierarchy.inclusions, *self._chains]
        for rule in rules_deriving(self._classes.closed, role_rules):
            builder.add(rule)
        if not self._individuals().any():
            builder.term(SOMEBODY)
        ranges = [axiom for axiom in self._axioms if isinstance(axiom, ax.Range) and axiom.property.data]
        individuals = int(self._individuals().sum())
        self.data.finish(ontology.facts, self._hierarchy, ranges, individuals, share_values, ontology.unseen)
        self._axiomatise_top()
        return Program(
            tuple(builder.statements),
            self._facts(),
            len(ontology.dictionary),
            self._distinct(),
            tuple(builder.definitions),
            self._paths,
            tuple(self._chains),
            frozenset(self._chains).intersection(rules_deriving(self._classes.must_be_simple, role_rules)),
            fact_sources=dict(builder.fact_sources),
            group_sources=tuple(self._groups),
            caveats=self.data.caveats,
            doubts=tuple(dict.fromkeys(self.data.doubts)),
            listed_values=self.data.listed,
            assumes_spare_values=self.data.assumes_spare_values,
            calculations=tuple(builder.calculations.values()),
            tested_ranges=self.data.tested,
            computed_values=computed,
            value_uses=tuple(self.data.uses),
            claims=self._classes.claims,
        )

    def _tabulate(self, calculated: Calculated) -> Column:
        """Add the facts that the rules look their built-ins up in. Returns the values that those compute."""
        dictionary, found = self._ontology.dictionary, [no_rows(1)[:, 0]]
        new = np.fromiter(map(dictionary.add, calculated.new_values), np.int32)
        self.data.doubts += calculated.doubts
        for rule, rows in calculated.tables.items():
            calculation, rows = self._builder.calculations[rule], rows.copy()
            is_new = rows >= calculated.first_new
            rows[is_new] = new[rows[is_new] - calculated.first_new]
            found.append(np.unique(rows[:, len(calculation.given) :]))
            self.data.mention_all(calculation.values, found[-1].tolist())
            for predicate, facts in lookup_facts(calculation, rows, partial(self._row_numbers, len(found))):
                self.data.members[predicate].append(facts)
        return np.unique(np.concatenate(found))

    def _row_numbers(self, table: int, count: int) -> Column:
        return self._ontology.dictionary.append_new([f"_:table{table}row{row}" for row in range(count)])

    def _translate(self, axiom: ax.Axiom) -> None:
        builder, classes, include = self._builder, self._classes, self._classes.include
        match axiom:
            case ax.SubClassOf(Datatype(iri), sup):
                self.data.limit(iri, sup)
            case ax.SubClassOf(sub, sup):
                include([sub], [sup])
            case ax.EquivalentClasses():
                self._equivalence(axiom)
            case ax.DisjointClasses(members):
                self._disjoint(members)
            case ax.DisjointUnion(whole, members):
                self._equivalence(ax.EquivalentClasses(whole, Or(members)))
                self._disjoint(members)
            case ax.Domain(property, domain):
                include([Min(1, property, any_value(property))], [domain])
            case ax.Range(property, range_):
                include([], [Only(property, range_)])
            case ax.Characteristic(property, name):
                self._characteristic(property, name)
            case ax.DisjointProperties(properties):
                roles = [classes.stored(property) for property in properties]
                self.data.link((role.predicate for role in roles), "disjoint")
                for one, other in combinations(roles, 2):
                    builder.rule([one("x", "y"), other("x", "y")], [])
            case ax.HasKey():
                safe_rules.add_key(axiom, builder, classes, self.data)
            case ax.SwrlRule():
                safe_rules.add_rule(axiom, builder, classes, self.data)
            case ax.ClassAssertion(individual, type_):
                builder.fact(classes.subset(type_), individual)
            case ax.PropertyAssertion():
                self._assertion(axiom)
            case ax.Annotation(subject, iri, value):
                builder.facts[Predicate(iri, 2, "annotation")].append(
                    tuple(map(builder.dictionary.add, (subject, value)))
                )
            case ax.SameIndividual(one_name, other_name):
                builder.fact(EQUAL, one_name, other_name)
            case ax.DifferentIndividuals(names):
                self._groups.append(axiom)
                builder.individuals.update(map(builder.dictionary.add, names))

    def _equivalence(self, axiom: ax.EquivalentClasses) -> None:
        classes, definition = self._classes, as_definition(axiom)
        if definition is None or class_predicate(definition[0].iri) not in classes.claims:
            classes.include([axiom.first], [axiom.second])
            classes.include([axiom.second], [axiom.first])
            return
        name, meaning = definition
        defined = class_predicate(name.iri)
        claim = classes.claims[defined]
        classes.include([claim], [meaning])
        classes.include([claim], [defined])
        classes.include([meaning], [defined])
        if not isinstance(meaning, And):
            return
        for part in meaning.operands:
            if isinstance(part, Class) and part not in (THING, NOTHING):  # classification starts from plain inclusions
                classes.include([defined], [class_predicate(part.iri)])

    def _disjoint(self, members: Sequence[Expression]) -> None:
        """Many classes are disjoint if the unions of a few groups are, and each group is. That is not quadratic."""
        items: Sequence[Item] = members
        if len(members) > WIDEST:
            step = -(-len(members) // WIDEST)
            groups = [tuple(members[start : start + step]) for start in range(0, len(members), step)]
            items = [Or(group) for group in groups]
            for group in groups:
                self._disjoint(group)
        for pair in combinations(items, 2):
            self._classes.include(pair, [])

    def _characteristic(self, property: Property, name: str) -> None:
        if name in ("Functional", "InverseFunctional"):
            counted = property if name == "Functional" else property.inverted()
            self._classes.include([], [Max(1, counted, any_value(property))])
        elif name in ("Reflexive", "Irreflexive"):
            self._classes.include([], [HasSelf(property) if name == "Reflexive" else Not(HasSelf(property))])
        elif name == "Asymmetric":
            role = self._classes.stored(property)
            self._builder.rule([role("x", "y"), role("y", "x")], [])

    def _assertion(self, axiom: ax.PropertyAssertion) -> None:
        builder, predicate = self._builder, role_of(axiom.property).predicate
        pair = (axiom.object, axiom.subject) if axiom.property.inverse else (axiom.subject, axiom.object)
        if axiom.property.data:
            self.data.mention(predicate, axiom.object)
        if not axiom.negative:
            builder.fact(predicate, *pair)
        elif predicate in self._paths:
            builder.fact(self._classes.subset(Not(has_value(axiom.property, axiom.object))), axiom.subject)
        else:
            self.data.link([predicate], "disjoint")
            builder.fact(excluded := predicate.variant("excluded"), *pair)
            builder.rule([predicate("x", "y"), excluded("x", "y")], [])

    def _unite_kinds(self) -> None:
        """Let queries see all values of a name that is a property of more than one kind."""
        for name in sorted(self._ontology.signature.properties):
            parts = self._ontology.signature.predicates(name)
            if len(parts) == 1:
                continue
            for part in parts:
                self._classes.stored(Property(name, data=part.kind != "object"))
                self._builder.add(chain_rule([Role(part)], Role(part.any_kind), ()))

    def _axiomatise_top(self) -> None:
        """⊤ holds for each individual by a fact. An unnamed one gets it from the edge that brings it about."""
        statements = list(self._builder.statements)
        read = {a.predicate for s in statements if isinstance(s, Rule | AtMost) for a in s.body}
        is_read = TOP in read or any(s.head[0].predicate.kind == "any" for s in statements if isinstance(s, Rule))
        if not is_read:  # a query over a property of two kinds reads it, to tell the kinds of value apart
            return
        for statement in statements:
            if isinstance(statement, AtLeast) and statement.role.predicate.kind == "object":
                self._builder.rule([statement.role("x", "y")], [TOP("y")])

    def _individuals(self) -> Mask:
        found = np.zeros(len(self._ontology.dictionary), dtype=bool)
        found[list(self._builder.individuals)] = True
        found[: len(self._in_facts)] |= self._in_facts
        return found

    @cached_property
    def _in_facts(self) -> Mask:
        found = np.zeros(len(self._ontology.dictionary), dtype=bool)
        for predicate, rows in self._ontology.facts.items():
            if predicate.name in self._loose and predicate.arity == 2:
                rows = rows[~np.isin(rows[:, 0], self._ontology.entities)]
            if predicate.kind != "annotation":
                found[rows[:, 0] if predicate.kind == "data" else rows] = True
        return found

    def _facts(self) -> dict[Predicate, Rows]:
        dictionary, individuals = self._ontology.dictionary, np.flatnonzero(self._individuals())
        made = self._builder.facts
        safe = [rule for rule in self._builder.statements if isinstance(rule, Rule) and rule.is_dl_safe]
        if safe:
            made[NAMED] = [(n,) for n in (*individuals.tolist(), *self.data.named) if dictionary[n][0] != "_"]
        facts = self._ontology.facts | {TOP: beside(individuals)}
        for predicate, rows in made.items():
            facts[predicate] = np.concatenate(
                [facts.get(predicate, no_rows(predicate.arity)), rows_of(rows, predicate.arity)]
            )
        return facts | {predicate: union(*parts) for predicate, parts in self.data.members.items()}

    def _distinct(self) -> Rows:
        dictionary = self._ontology.dictionary
        rows = [
            (dictionary.add(name), group, place)
            for group, axiom in enumerate(self._groups)
            for place, name in enumerate(axiom.members)
        ]
        identities: dict[Value, int] = {}
        literals = len(self._groups)
        for number in sorted(self.data.comparable):
            term = dictionary[number]
            if term[-1] != ">":
                rows.append((number, literals, number))
            elif not is_unknown_literal(term):
                rows.append((number, literals, identities.setdefault(identity(value_of(term)), number)))
        return rows_of(rows, 3)


def _role_rules(axiom: ax.Axiom) -> Iterator[Rule]:
    def include(chain: Iterable[Property], implied: Property) -> Rule:
        return chain_rule([role_of(step) for step in chain], role_of(implied), (axiom,))

    match axiom:
        case ax.SubPropertyOf(chain, sup):
            yield include(chain, sup)
        case ax.EquivalentProperties(first, second):
            yield from (include([first], second), include([second], first))
        case ax.Characteristic(property, "Symmetric"):
            yield include([property], property.inverted())
        case ax.Characteristic(property, "Transitive"):
            yield include([property, property], property)


def _built_in_axioms(used: set[Term]) -> Iterator[ax.Axiom]:
    """The meaning of the top and bottom properties, where they are in use."""
    if owl.topObjectProperty in used:  # everything is linked to one element, and so to everything
        yield ax.SubClassOf(THING, has_value(_TOP_PROPERTY, SOMEBODY))
        yield from (ax.Characteristic(_TOP_PROPERTY, name) for name in ("Symmetric", "Transitive"))
    yield from (ax.Domain(bottom, NOTHING) for bottom in _BOTTOM_PROPERTIES if bottom.iri in used)
