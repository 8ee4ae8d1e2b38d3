"""Bounds that satisfy existentials with one constant each: the EL stage, the strengthening and the c-chase.

Each function extends a materialisation of the shifted program (Zhou et al. 2015, Sections 4.2, 5.1 and 5.2).
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

import numpy as np

from ..engine.joins import Table, evaluate
from ..model.program import Program
from ..model.rows import Rows, among, beside, first_of_runs, minus, no_rows, rows_of, union, unique
from ..model.rules import BOTTOM, EQUAL, AtLeast, Predicate, Rule, variables_of
from ..translation.profiles import is_elho
from ..translation.skolemise import c_skolemise, split, witness_rules
from ..translation.track import STAND_IN
from .materialisation import MERGED_AWAY, Materialisation, sibling_counts, siblings
from .structure import Structure

SKOLEM = Predicate("skolem constant", 1, "fixed")
ROUNDS = 10
"""After so many rounds, existentials apply without a test. The bound stays valid, and the work stays bounded."""

Settled = Mapping[AtLeast, Rows]


def constants(program: Program) -> dict[AtLeast, int]:
    """The Skolem constant of each existential."""
    return dict(zip(program.existentials, count(program.size)))


def settled(program: Program, lower: Structure) -> Settled:
    """For each existential, the elements that provably have such a successor already. They need no witness."""
    found = {}
    for existential in program.existentials:
        pairs = lower.relation(existential.role.predicate).rows
        if existential.number == 1 and len(pairs):
            elements, successors = pairs.T[::-1] if existential.role.inverse else pairs.T
            if existential.enough:
                elements = elements[np.isin(successors, lower.relation(existential.enough).rows)]
            found[existential] = unique(elements.reshape(-1, 1))
    return found


def el_rules(lower_rules: list[Rule]) -> list[Rule]:
    """One constant stands for many individuals, so only ELHO rules may touch it. The others keep to named ones."""
    return [r if is_elho(r) else replace(r, unless=SKOLEM.of_each(variables_of(r.body))) for r in lower_rules]


def el_stage(work: Materialisation, spared: Settled) -> None:
    """Give each ELHO existential one constant as its witness, and close the facts under the rules.

    A match of a query in the result is a certain answer if it passes filtration (Stefanoni et al. 2013).
    """
    constant = {e: number for e, number in constants(work.program).items() if is_elho(e)}
    work.add(SKOLEM, rows_of(([number] for number in constant.values()), 1))
    work.rules = [*el_rules(list(work.rules)), *(rule for e in constant for rule in witness_rules(e))]
    for _ in range(ROUNDS):
        waiting = {e: _waiting(work, e, spared.get(e, no_rows(1))) for e in constant}
        if not work.add_all((e.witness, _with(rows, constant[e])) for e, rows in waiting.items()):
            return
        work.saturate()
    work.rules = [*work.rules, *(_unrestricted(work, e, constant[e], spared) for e in constant)]
    work.saturate()


def c_chase(work: Materialisation, spared: Settled, restricted: bool = True) -> None:
    """Derive every disjunct, and give each existential that is not yet satisfied one constant as its witness.

    The result is a model of the splitting, so an upper bound (Theorem 5.10). Unless it is `restricted`, a satisfied
    existential gets the constant too, which makes it the strengthening.
    """
    program, constant = work.program, constants(work.program)
    work.add(STAND_IN, rows_of(([number] for number in constant.values()), 1))
    work.rules = [
        *(part for rule in program.rules for part in split(rule)),
        *(rule for existential in constant for rule in witness_rules(existential)),
    ]
    several = rows_of(([number] for e, number in constant.items() if e.number > 1), 1)
    # A borrowed individual would count as many, and that would make this bound looser than the strengthening.
    may_borrow = all(limit.is_horn for limit in program.limits)
    lower_equality = work.equality

    def saturate() -> None:
        changed = True
        while changed:
            work.saturate()
            merged = work.equality.since(lower_equality)
            changed = work.add_all([(STAND_IN, merged[:, :1]), (BOTTOM, _holding(merged, several))])
            changed |= work.add_all(_split_limits(work, several))

    for _ in range(ROUNDS if restricted else 0):
        saturate()
        stand_ins = work.facts(STAND_IN)
        chosen = {
            e: _witnesses(work, e, _waiting(work, e, minus(spared.get(e, no_rows(1)), stand_ins)), c, may_borrow)
            for e, c in constant.items()
            if len(work.facts(e.trigger))
        }
        work.add(STAND_IN, union(no_rows(1), *(rows[:, 1:] for rows in chosen.values())))
        if not work.add_all((e.witness, rows) for e, rows in chosen.items()):
            return
    work.rules += [_unrestricted(work, e, number, spared) for e, number in constant.items()]
    work.rules += [_unrestricted(work, e, constant[e], {}, only_stand_ins=True) for e in spared]
    saturate()


def _holding(merged: Rows, elements: Rows) -> Rows:
    """The representatives of the merged classes that hold one of the elements."""
    return merged[among(merged[:, :1], elements) | among(merged[:, 1:], elements), :1]


def _waiting(work: Materialisation, existential: AtLeast, spared: Rows) -> Rows:
    triggered = work.facts(existential.trigger)
    return minus(minus(triggered, spared), work.facts(existential.witness)[:, :1]) if len(triggered) else triggered


def _with(elements: Rows, constant: int) -> Rows:
    return beside(elements, np.full(len(elements), constant))


def _witnesses(work: Materialisation, existential: AtLeast, waiting: Rows, constant: int, may_borrow: bool) -> Rows:
    """(x, y) for each waiting x: a successor that is there already, or else the constant."""
    if existential.number > 1 or not len(waiting):
        return _with(waiting, constant)
    options = evaluate(existential.successor, ("x", "y"), work.structure, start=Table(("x",), waiting))[::-1]
    if not may_borrow:
        options = options[among(options[:, 1:], work.facts(STAND_IN))]
    borrowed = options[first_of_runs(options[:, 0])]
    return np.concatenate([borrowed, _with(minus(waiting, borrowed[:, :1]), constant)])


def _unrestricted(
    work: Materialisation, existential: AtLeast, constant: int, spared: Settled, only_stand_ins: bool = False
) -> Rule:
    """The c-Skolemised rule, for all elements that are not spared and have no witness yet."""
    done = existential.trigger.variant("witnessed" if only_stand_ins else "spared")
    work.add(done, union(work.facts(existential.witness)[:, :1], spared.get(existential, no_rows(1))))
    also = (STAND_IN("x"),) if only_stand_ins else ()
    return c_skolemise(existential, constant, also=also, unless=(done("x"), MERGED_AWAY("x")))


def _split_limits(work: Materialisation, several: Rows) -> Iterator[tuple[Predicate, Rows]]:
    """The facts for every disjunct of each ≤ n that may be exceeded. One stand-in can hide any number of successors."""
    for limit in work.program.limits:
        successors = work.successors(limit)
        stand_ins = among(successors[:, 1:], work.facts(STAND_IN))
        is_full = (sibling_counts(successors) > limit.number) | among(successors[:, :1], successors[stand_ins, :1])
        full = successors[is_full]
        yield BOTTOM, full[among(full[:, 1:], several), 1:]  # the values of a ≥ n may be merged
        if limit.otherwise:
            yield limit.otherwise, full[:, :1]
        yield EQUAL, siblings(full)
