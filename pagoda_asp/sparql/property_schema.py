"""What is entailed about properties. Where it can be, that is asked as a subsumption, so one pass serves all names.

p ⊑ q   holds exactly if   ∃p.M ⊑ ∃q.M,   for a class M that nothing else mentions.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import TypeVar

from ..model import axioms as ax
from ..model.expressions import LITERAL, NOTHING, THING, Class, Expression, HasSelf, Min, Not, Property, anything
from ..model.rules import Predicate
from ..model.terms import Term, owl
from ..reasoning.probes import Passes, Probe, run_probes
from ..reasoning.questions import Question
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..reasoning.subsumption import subsumed
from ..translation.clausify import role_of
from .stated_ranges import StatedRanges

K = TypeVar("K", bound=Hashable)
L = TypeVar("L", bound=Hashable)
Pairs = set[tuple[Term, Term]]

_TESTS_AT_ONCE = 500  # translating them cannot be interrupted
_MARKED = Class("<urn:pagoda:probe:marked>")


def _to_marked(property: Property) -> Expression:
    return Min(1, property, _MARKED)


_INCLUSIONS: dict[str, Callable[[Property], tuple[Expression, Expression]]] = {
    "Functional": lambda p: (Min(2, p, anything(p)), NOTHING),
    "InverseFunctional": lambda p: (Min(2, p.inverted(), THING), NOTHING),
    "Irreflexive": lambda p: (HasSelf(p), NOTHING),
    "Reflexive": lambda p: (_MARKED, _to_marked(p)),
    "Symmetric": lambda p: (_to_marked(p), _to_marked(p.inverted())),
    "Transitive": lambda p: (Min(1, p, _to_marked(p)), _to_marked(p)),
}
"""For each characteristic, the inclusion that says that a property has it."""


class PropertySchema:
    """Each method returns what is proved, and notes among the run's doubts if that may not be all."""

    def __init__(self, session: Session, run: Run) -> None:
        self._session, self._run = session, run

    @cached_property
    def _stated(self) -> StatedRanges:
        return StatedRanges(self._session.ontology.axioms)

    def having(self, characteristic: str, properties: Sequence[Property]) -> list[Property]:
        properties = [p for p in properties if characteristic == "Functional" or not p.data]
        if characteristic == "Asymmetric":
            irreflexive = self.having("Irreflexive", properties)
            probes = [_both_ways(place, property) for place, property in enumerate(irreflexive)]
            return [irreflexive[place] for place in self._impossible(probes)]
        sides = {property: _INCLUSIONS[characteristic](property) for property in properties}
        found = self._subsumed({sub: sub for sub, _ in sides.values()}, {sup: sup for _, sup in sides.values()})
        return [property for property, inclusion in sides.items() if inclusion in found]

    def domains(self, properties: Sequence[Property], classes: Mapping[Term, Expression]) -> Pairs:
        found = self._subsumed({p: Min(1, p, anything(p)) for p in properties}, classes)
        return {(property.iri, name) for property, name in found}

    def data_ranges(self, properties: Sequence[Property], ranges: Mapping[Term, Expression]) -> Pairs:
        if not ranges:
            return set()
        empty = self._empty({property: Min(1, property, LITERAL) for property in properties})
        stated = self._stated
        names: dict[Expression, list[Term]] = defaultdict(list)
        for name, data_range in ranges.items():
            names[data_range].append(name)
        found = {(p.iri, name) for p in properties for each in stated.of(p) for name in names.get(each, ())}
        found.update(product((property.iri for property in empty), ranges))
        groups = stated.groups(property for property in properties if property not in empty)
        tests = [(first, data_range) for first in groups for data_range in stated.to_test(first, names)]
        for start in range(0, len(tests), _TESTS_AT_ONCE):
            if not self._run.deadline.remaining:
                self._run.doubts.append("the time limit was reached")
                break
            outside = {test: Min(1, test[0], Not(test[1])) for test in tests[start : start + _TESTS_AT_ONCE]}
            for first, data_range in self._empty(outside):
                found.update(product((property.iri for property in groups[first]), names[data_range]))
        return found

    def inclusions(self, subs: Sequence[Property], sups: Sequence[Property], inverse: bool) -> Pairs:
        """With `inverse`, the first property of each pair is below the inverse of the second."""
        below = {p.iri: _to_marked(p) for p in subs if not p.data}
        above = {q.iri: _to_marked(q.inverted() if inverse else q) for q in sups if not q.data}
        found = self._subsumed(below, above)
        return found if inverse else found | self._data_inclusions([p for p in subs if p.data], sups)

    def disjoint(self, ones: Sequence[Property], others: Sequence[Property]) -> Pairs:
        pairs = [(one, other) for one, other in product(ones, others) if one.data == other.data]
        probes = [_shared_value(place, one, other) for place, (one, other) in enumerate(pairs)]
        return {(pairs[place][0].iri, pairs[place][1].iri) for place in self._impossible(probes)}

    def _data_inclusions(self, subs: Sequence[Property], sups: Sequence[Property]) -> Pairs:
        """Whatever has the subproperty has the other too. Those such pairs that are not plainly stated are probed."""
        found = {(sub.iri, sup.iri) for sub in subs for sup in sups if sup.iri == owl.topDataProperty}
        sups = [sup for sup in sups if sup.data and sup.iri != owl.topDataProperty]
        doubtful = defaultdict(list)
        for sub, sup in self._subsumed(*({p: Min(1, p, LITERAL) for p in side} for side in (subs, sups))):
            if sup in self._stated.above(sub):
                found.add((sub.iri, sup.iri))
            else:
                doubtful[sub].append(sup)
        for sub, candidates in doubtful.items():
            if not self._run.deadline.remaining:
                self._run.doubts.append("the time limit was reached")
                break
            # A data value cannot be made up, so a fresh subproperty marks an arbitrary one.
            marked = (Predicate(_marker(0, sub).iri, 2, "data"), ("?x", "?y"))
            tests = [Question(("?x",), (marked, (role_of(sup).predicate, ("?x", "?y")))) for sup in candidates]
            found.update((sub.iri, candidates[test].iri) for _, test in self._probed([_shared_value(0, sub)], tests))
        return found

    def _subsumed(self, subs: Mapping[K, Expression], sups: Mapping[L, Expression]) -> set[tuple[K, L]]:
        return subsumed(self._session, subs, sups, self._run) if subs and sups else set()

    def _empty(self, expressions: Mapping[K, Expression]) -> set[K]:
        return {key for key, _ in self._subsumed(expressions, {owl.Nothing: NOTHING})}

    def _impossible(self, probes: Sequence[Probe]) -> list[int]:
        return [place for place, _ in self._probed(probes, [None])]

    def _probed(self, probes: Sequence[Probe], tests: Sequence[Question | None]) -> Passes:
        if not (probes and tests):
            return set()
        session = self._session
        passes = run_probes(session, probes, tests, self._run)
        parts = (part for probe in probes for axiom in probe.axioms for part in ax.mentions(axiom))
        seeds = [role_of(part).predicate for part in parts if isinstance(part, Property)]
        asked = [predicate for test in tests if test for predicate, _ in test.goals]
        threats = session.extended(()).omissions.threats(asked, seeds)
        session.doubt_unless(threats, self._run, lambda other, run: run_probes(other, probes, tests, run) <= passes)
        return passes


def _term(place: int, letter: str = "a") -> Term:
    return f"_:probe{place}{letter}"


def _both_ways(place: int, property: Property) -> Probe:
    one, other = _term(place), _term(place, "b")
    return Probe((ax.PropertyAssertion(one, property, other), ax.PropertyAssertion(other, property, one)))


def _marker(place: int, like: Property) -> Property:
    return Property(f"<urn:pagoda:probe:{place}>", data=like.data)


def _shared_value(place: int, *properties: Property) -> Probe:
    marker = _marker(place, properties[0])
    member = ax.ClassAssertion(_term(place), Min(1, marker, anything(marker)))
    return Probe((member, *(ax.SubPropertyOf((marker,), property) for property in properties)), (_term(place),))
