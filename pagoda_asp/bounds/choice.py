"""The c-chase with a choice function: an attempt to build one real model (Zhou et al. 2015, Sections 5.3 and 8.2)."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from itertools import count

import numpy as np

from ..engine.joins import Table, evaluate
from ..model.errors import LimitError
from ..model.graphs import distances
from ..model.program import Program
from ..model.rows import Column, Mask, Rows, among, beside, check_size, minus, no_rows, run_lengths, union, unique
from ..model.rules import BOTTOM, EQUAL, AtLeast, AtMost, Atom, Predicate, Rule, variables_of
from ..translation.predicate_graph import backwards
from ..translation.shift import complement
from .materialisation import Materialisation, sibling_counts

_CAREFUL_ROUNDS = 30
"""For so many rounds an element makes one choice a round, and the shifted rules tell it the consequences."""
_MOST_ROUNDS = 500

Step = tuple[Predicate, Rows]


def preference(program: Program, avoid: Collection[Predicate] = ()) -> Callable[[Atom], tuple[float, ...]]:
    """A sort key that puts first the disjuncts farthest from the avoided predicates, and then farthest from ⊥."""
    graph = backwards(program.statements)
    from_avoided, from_clash = distances(avoid, graph), distances([BOTTOM, EQUAL], graph)
    return lambda atom: (
        atom.predicate == EQUAL,
        -from_avoided.get(atom.predicate, math.inf),
        -from_clash.get(atom.predicate, math.inf),
    )


class ChoiceChase:
    """Extends a materialisation by one disjunct of each open disjunction, and by witnesses, round after round.

    If `run` returns, the result is a model, and so an upper bound (Theorem 5.14).
    `avoid` steers the choices away from some predicates. Named individuals share no witness of a `private` existential.
    """

    def __init__(
        self, work: Materialisation, avoid: Collection[Predicate] = (), private: Collection[AtLeast] = ()
    ) -> None:
        self._work, self._avoid, self._private = work, avoid, set(private)
        self._key = preference(work.program, avoid)
        self._next = work.program.size
        self._constants: dict[AtLeast, dict[int | None, int]] = defaultdict(dict)
        self._busy = no_rows(1)
        self._careful = True

    def run(self) -> None:
        work, program = self._work, self._work.program
        for round_ in count():
            if len(work.structure.clashes) or any(len(work.facts(p)) for p in program.caveats) or round_ > _MOST_ROUNDS:
                raise LimitError("the choices led to no model")
            self._busy, self._careful = no_rows(1), round_ < _CAREFUL_ROUNDS
            steps = [step for rule in program.rules if not rule.is_datalog for step in self._choose(rule)]
            steps += [step for limit in program.limits if not limit.is_horn for step in self._limit(limit)]
            steps += [step for existential in program.existentials for step in self._witness(existential)]
            steps = [(predicate, rows) for predicate, rows in steps if len(rows)]
            if not steps:
                return
            if not work.add_all(steps):
                raise LimitError("the choices led to no model")  # witnesses that must differ were merged
            work.saturate(limit for limit in program.limits if limit.is_horn)

    def _may_choose(self, elements: Rows) -> Mask:
        """Which rows may make a choice in this round. Their elements then make no other."""
        if not self._careful:
            return np.ones(len(elements), dtype=bool)
        free = ~among(elements, self._busy)
        self._busy = union(self._busy, elements)
        return free

    def _holds(self, predicate: Predicate, rows: Rows) -> Mask:
        return (
            rows[:, 0] == rows[:, 1] if predicate == EQUAL else self._work.structure.relation(predicate).contains(rows)
        )

    def _choose(self, rule: Rule) -> Iterator[Step]:
        if not all(len(self._work.facts(atom.predicate)) for atom in rule.body):
            return
        variables = variables_of(rule.head)
        table = Table(variables, evaluate(rule.body, variables, self._work.structure))
        for atom in rule.head:
            table = table.where(~self._holds(atom.predicate, table.select(map(str, atom.arguments))))
        if not len(table.rows):
            return
        table = table.where(self._may_choose(table.rows[:, :1]))
        ordered = sorted(rule.head, key=self._key)
        for atom in ordered:
            rows = table.select(map(str, atom.arguments))
            is_excluded = self._holds(complement(atom.predicate), rows) & (atom is not ordered[-1])
            yield atom.predicate, rows[~is_excluded]
            table = table.where(is_excluded)

    def _limit(self, limit: AtMost) -> Iterator[Step]:
        successors = self._work.successors(limit)
        excess = successors[sibling_counts(successors) > limit.number]
        if limit.otherwise:
            excess = excess[~self._holds(limit.otherwise, excess[:, :1])]
        excess = excess[self._may_choose(excess[:, :1])]
        if limit.otherwise and limit.otherwise not in self._avoid:
            is_excluded = self._holds(complement(limit.otherwise), excess[:, :1])
            yield limit.otherwise, excess[~is_excluded, :1]
            excess = excess[is_excluded]
        starts, lengths = run_lengths(excess[:, 0])
        first = np.repeat(starts, lengths)
        is_surplus = np.arange(len(excess)) - first >= limit.number
        yield EQUAL, beside(excess[first, 1], excess[:, 1])[is_surplus]

    def _witness(self, existential: AtLeast) -> Iterator[Step]:
        work, role, number = self._work, existential.role, existential.number
        triggered = work.facts(existential.trigger)
        if not len(triggered):
            return
        start = Table(("x",), minus(triggered, self._busy))
        tests = [[filler("y")] if filler else [] for filler in {existential.filler, existential.enough}]
        have = union(*(evaluate([role("x", "y"), *test], ("x", "y"), work.structure, start=start) for test in tests))
        waiting = minus(start.rows, have[sibling_counts(have) >= number, :1])[:, 0]
        if not len(waiting):
            return
        check_size(10 * len(waiting) * number)
        listed = work.program.listed_values.get(existential.filler or BOTTOM)
        options = np.tile(listed[:number], (len(waiting), 1)) if listed else self._constants_for(existential, waiting)
        offered = minus(unique(work.equality(beside(np.repeat(waiting, options.shape[1]), options.ravel()))), have)
        if not len(offered):
            raise LimitError("the choices led to no model")
        starts, lengths = run_lengths(offered[:, 0])
        missing = number - (
            np.searchsorted(have[:, 0], offered[:, 0], "right") - np.searchsorted(have[:, 0], offered[:, 0])
        )
        pairs = offered[np.arange(len(offered)) - np.repeat(starts, lengths) < missing]
        yield role.predicate, pairs[:, ::-1] if role.inverse else pairs
        if existential.filler and not listed:
            yield existential.filler, pairs[:, 1:]

    def _constants_for(self, existential: AtLeast, elements: Column) -> Column:
        """A row of Skolem constants for each element."""
        is_private, known, number = existential in self._private, self._constants[existential], existential.number
        owners = (x if is_private and x < self._work.program.size else None for x in elements.tolist())
        first = np.array([known.get(owner) or known.setdefault(owner, self._allocate(number)) for owner in owners])
        return np.asarray(first[:, None] + np.arange(number))

    def _allocate(self, how_many: int) -> int:
        self._next += how_many
        return self._next - how_many
