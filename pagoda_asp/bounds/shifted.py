"""The first lower bound: the materialisation of the shifted program (Zhou et al. 2015, Section 4.1)."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..engine.protocol import Engine
from ..model.program import Program
from ..model.rows import Rows, among, beside, matches, minus, unique
from ..model.rules import BOTTOM, DIFFERENT, AtMost, Predicate, Rule, nominal_predicate
from ..translation.shift import complement, shifted
from .materialisation import Materialisation, sibling_counts

_MOST_DIFFERENCES = 1_000_000  # pairs; beyond that, the later stages see to them


def lower_rules(program: Program, use_shifting: bool) -> list[Rule]:
    return shifted(program) if use_shifting else [r for r in (*program.rules, *program.definitions) if r.is_datalog]


def materialise_lower(
    engine: Engine, program: Program, use_shifting: bool, earlier: Materialisation | None = None
) -> Materialisation:
    """The facts that the shifted rules derive. All of them are entailed.

    If the program only adds to that of an `earlier` materialisation, the work goes on from there.
    """
    rules = lower_rules(program, use_shifting)
    added = _added_facts(earlier, program, rules) if earlier else None
    lower = Materialisation(engine, program, earlier.closure() if earlier and added is not None else None)
    lower.rules = rules
    lower.add_all((added or {}).items())
    for predicate, rows in differences(program, lower.rules):
        lower.add(predicate, rows)
    counting = [limit for limit in program.limits if not limit.is_horn and len(program.distinct) and use_shifting]
    while True:
        lower.saturate(limit for limit in program.limits if limit.is_horn)
        if not lower.add_all((limit.otherwise or BOTTOM, _exceeding(lower, limit)) for limit in counting):
            return lower


def _added_facts(earlier: Materialisation, program: Program, rules: Sequence[Rule]) -> dict[Predicate, Rows] | None:
    """The facts that are new in the program. None if it lacks anything that the earlier materialisation used."""
    old = earlier.program
    has_all_rules = set(rules).issuperset(earlier.rules) and set(program.limits).issuperset(old.limits)
    if not (has_all_rules and old.facts.keys() <= program.facts.keys()) or len(minus(old.distinct, program.distinct)):
        return None
    added = {}
    for predicate, rows in program.facts.items():
        before = old.facts.get(predicate, rows[:0])
        if before is rows or np.array_equal(before, rows[: len(before)]):
            added[predicate] = rows[len(before) :]
        elif among(before, rows).all():
            added[predicate] = rows
        else:
            return None
    return added


def differences(program: Program, rules: Sequence[Rule]) -> Iterator[tuple[Predicate, Rows]]:
    """Facts for the complements of equality and of nominals, where a rule reads them."""
    read = {atom.predicate for rule in rules for atom in rule.body}
    by_group = program.distinct[np.argsort(program.distinct[:, 1], kind="stable")]
    room = _MOST_DIFFERENCES

    def different_from(members: Rows) -> Rows:
        nonlocal room
        sizes = np.bincount(by_group[:, 1])[members[:, 1]]
        members = members[np.cumsum(sizes) <= room]
        left, right = matches(members[:, 1], by_group[:, 1])
        room -= len(left)
        differ = np.flatnonzero(members[left, 2] != by_group[right, 2])
        return beside(members[left, 0], by_group[right, 0])[differ]

    for predicate, rows in program.facts.items():
        if predicate == nominal_predicate(predicate.name) and complement(predicate) in read:
            yield complement(predicate), different_from(by_group[by_group[:, 0] == rows[0, 0]])[:, 1:]
    if DIFFERENT in read:
        yield DIFFERENT, different_from(by_group)


def _exceeding(lower: Materialisation, limit: AtMost) -> Rows:
    """The elements with too many successors that one group says are all different."""
    successors, distinct = lower.successors(limit), lower.distinct()
    left, right = matches(successors[:, 1], distinct[:, 0])
    counted = unique(beside(successors[left, 0], distinct[right, 1:]))
    owners = np.unique(counted[:, :2], axis=0, return_inverse=True)[1].reshape(-1, 1)
    return counted[sibling_counts(owners.astype(np.int32)) > limit.number, :1]
