"""Which classes are below which. Each class gets two bounds from the tableau, and what is left goes to the pipeline."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ..control.deadlines import Deadline
from ..gap.tableau.prover import Consequences, Tableau
from ..model.rules import TOP, Predicate, class_predicate
from ..model.terms import owl
from .reasoner import Reasoner

Conjunction = tuple[Predicate, ...]
Pairs = set[tuple[Conjunction, Predicate]]
Verifier = Callable[[Sequence[Conjunction], Sequence[Predicate]], tuple[Pairs, bool]]
"""Decides subsumptions the slow way. It returns those that hold, and whether it has decided all."""

NOTHING = class_predicate(owl.Nothing)
_FEW = 3  # superclasses; up to so many are each searched downwards
_FIRST_TURN = 2.0  # seconds for one class, before all the others have had theirs


@dataclass(frozen=True)
class Hierarchy:
    """What is known about some classes: the tableau's bounds, and the verdicts of the pipeline."""

    settled: dict[Conjunction, Consequences] = field(default_factory=dict)
    verified: dict[Conjunction, dict[Predicate, bool]] = field(default_factory=dict)


class Classifier:
    """What it settles about a class is kept in `known`."""

    def __init__(self, reasoner: Reasoner, known: Hierarchy) -> None:
        self._reasoner, self._settled, self._verified = reasoner, known.settled, known.verified

    def subsumptions(
        self, subs: Sequence[Conjunction], sups: Sequence[Predicate], deadline: Deadline, verify: Verifier
    ) -> Pairs:
        """The pairs in which every member of all the classes on the left is in the class on the right."""
        tableau, wanted = self._reasoner.tableau, set(sups)
        found: Pairs = {(sub, sup) for sub in subs if NOTHING in sub for sup in sups}
        found.update((sub, TOP) for sub in subs if TOP in wanted)
        subs, wanted = [sub for sub in subs if NOTHING not in sub], wanted - {TOP}
        if not (subs and wanted):
            return found
        if tableau is None:
            return found | self._verify(dict.fromkeys(subs, wanted), verify)
        with self._reasoner.stages.timed("tableau"):
            if len(wanted) <= _FEW < len(subs) and not self._settled.keys() >= set(subs):
                told, subs = self._pruned(tableau, subs, wanted, deadline)
                found |= told
            bounds = self._bounds(tableau, subs, wanted, deadline)
        undecided: dict[Conjunction, set[Predicate]] = {}
        for sub, known in bounds.items():
            found.update((sub, sup) for sup in (wanted if known.is_impossible else known.proved & wanted))
            if not known.settles(wanted):
                undecided[sub] = (wanted if known.possible is None else known.possible & wanted) - known.proved
        return found | self._verify(undecided, verify)

    def _verify(self, asked: Mapping[Conjunction, set[Predicate]], verify: Verifier) -> Pairs:
        for sub in asked:
            self._verified.setdefault(sub, {})
        subs = [sub for sub, sups in asked.items() if not self._verified[sub].keys() >= sups]
        sups = sorted(set[Predicate]().union(*map(asked.__getitem__, subs)))
        holding, is_decided = verify(subs, sups) if subs else (set(), False)
        for sub in subs if is_decided else ():
            self._verified[sub] |= dict.fromkeys(asked[sub], False)
        for sub, sup in holding:
            self._verified[sub][sup] = True
        return {
            (sub, sup) for sub in asked for sup, holds in self._verified[sub].items() if holds and sup in asked[sub]
        }

    def _pruned(
        self, tableau: Tableau, subs: Sequence[Conjunction], wanted: set[Predicate], deadline: Deadline
    ) -> tuple[Pairs, list[Conjunction]]:
        """The pairs that plain inclusions give, and the classes that this and the models of others leave open.

        A member of a class that is outside the wanted ones is such a member of each of its other classes too.
        """
        told = {sup: tableau.told_subclasses(sup) for sup in wanted}
        found = {(sub, sup) for sub in subs for sup in wanted if not told[sup].isdisjoint(sub)}
        waiting = [sub for sub in subs if any((sub, sup) not in found for sup in wanted)]
        outside: dict[Predicate, set[Predicate]] = {sup: set() for sup in wanted}
        left = []
        if waiting:
            tableau.prepare_probes(self._reasoner.tableau_turn(deadline))
        for sub in sorted(waiting, key=lambda sub: -tableau.told_depth(sub[0])):
            if len(sub) == 1 and all((sub, sup) in found or sub[0] in outside[sup] for sup in wanted):
                continue
            left.append(sub)
            if deadline.remaining and sub not in self._settled:
                possible = tableau.consequences(sub, (), deadline.within(_FIRST_TURN)).possible
                for sup in wanted:
                    if possible and sup not in possible:
                        outside[sup] |= possible
        is_outside = (len(sub) == 1 and all((sub, s) in found or sub[0] in outside[s] for s in wanted) for sub in left)
        return found, [sub for sub, is_done in zip(left, is_outside, strict=True) if not is_done]

    def _bounds(
        self, tableau: Tableau, subs: Sequence[Conjunction], wanted: set[Predicate], deadline: Deadline
    ) -> dict[Conjunction, Consequences]:
        """Every class has a brief turn, so that a time limit costs only the hard ones. Those then have a longer one."""
        bounds = {sub: self._settled[sub] for sub in subs if sub in self._settled}
        waiting = [sub for sub in subs if sub not in bounds or not self._is_done(sub, bounds[sub], wanted)]
        if waiting:
            tableau.prepare_probes(self._reasoner.tableau_turn(deadline))
        for sub in self._counting(waiting):
            if deadline.remaining:
                bounds[sub] = tableau.consequences(sub, wanted, deadline.within(_FIRST_TURN))
            else:
                bounds[sub] = Consequences(proved=set().union(*map(tableau.told_superclasses, sub)))
        hard = [sub for sub in waiting if not bounds[sub].settles(wanted)]
        turn = self._reasoner.tableau_turn(deadline)
        for place, sub in enumerate(self._counting(hard)):
            share = turn.within(2 * turn.remaining / (len(hard) - place))
            if share.remaining:
                bounds[sub] = bounds[sub].joined(tableau.consequences(sub, wanted, share, afresh=True))
        self._settled.update((sub, bounds[sub]) for sub in waiting if len(sub) == 1)
        return bounds

    def _is_done(self, sub: Conjunction, known: Consequences, wanted: set[Predicate]) -> bool:
        return known.settles(wanted) or (sub in self._verified and known.settles(wanted - self._verified[sub].keys()))

    def _counting(self, subs: Collection[Conjunction]) -> Iterable[Conjunction]:
        for place, sub in enumerate(subs):
            if not place % 50:
                self._reasoner.stages.progress(f"classifying: {place:,} of {len(subs):,} classes")
            yield sub
