"""Bounds that satisfy existentials with one constant each: the EL stage, the strengthening and the c-chase.

Each function extends a materialisation of the shifted program (Zhou et al. 2015, Sections 4.2, 5.1 and 5.2).
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count

from ..engine.steps import ABSORBING, MERGED_AWAY, Step, Workspace, key_of, passing
from ..model.program import Program
from ..model.rules import BOTTOM, AtLeast, AtMost, Atom, Predicate, Rule, variables_of
from ..translation.profiles import is_elho
from ..translation.skolemise import c_skolemise, split, witness_rules
from ..translation.track import STAND_IN

SKOLEM = Predicate("skolem constant", 1, "fixed")
ROUNDS = 10
"""After so many rounds, existentials apply without a test. The bound stays valid, and the work stays bounded."""
_SEVERAL = passing(SKOLEM, "several")
"""The constants that stand for the different values of a ≥ n."""


def constants(program: Program) -> dict[AtLeast, int]:
    """The Skolem constant of each existential."""
    return dict(zip(program.existentials, count(program.size)))


def el_rules(lower_rules: list[Rule]) -> list[Rule]:
    """One constant stands for many individuals, so only ELHO rules may touch it. The others keep to named ones."""
    return [r if is_elho(r) else replace(r, unless=SKOLEM.of_each(variables_of(r.body))) for r in lower_rules]


def el_stage(work: Workspace) -> None:
    """Give each ELHO existential one constant as its witness, and close the facts under the rules.

    A match of a query in the result is a certain answer if it passes filtration (Stefanoni et al. 2013).
    """
    constant = {e: number for e, number in constants(work.program).items() if is_elho(e)}
    work.rules = [*el_rules(list(work.rules)), *(rule for e in constant for rule in witness_rules(e))]
    work.apply([*_members(SKOLEM, constant.values()), *_sparing(constant)])
    witnessing = [Step((e.trigger("x"),), e.witness("x", c), (_spared(e), _witnessed(e))) for e, c in constant.items()]
    for _ in range(ROUNDS):
        if not work.apply(witnessing):
            return
        work.saturate()
    _lift_restriction(work, constant, for_stand_ins=False)
    work.saturate()


def c_chase(work: Workspace, spares: bool = True, restricted: bool = True) -> None:
    """Derive every disjunct, and give each existential that is not yet satisfied one constant as its witness.

    The result is a model of the splitting, so an upper bound (Theorem 5.10). If it `spares`, an element that provably
    has a fitting successor gets no witness. Unless it is `restricted`, no other successor counts. With neither, it is
    the strengthening.
    """
    program, constant = work.program, constants(work.program)
    work.rules = [
        *(part for rule in program.rules for part in split(rule)),
        *(rule for existential in constant for rule in witness_rules(existential)),
    ]
    several = [number for existential, number in constant.items() if existential.number > 1]
    work.apply(
        [*_members(STAND_IN, constant.values()), *_members(_SEVERAL, several), *_sparing(constant if spares else ())]
    )
    work.note_merges()
    # A borrowed individual would count as many, and that would make this bound looser than the strengthening.
    may_borrow = all(limit.is_horn for limit in program.limits)
    borrowing = [step for existential in constant for step in _borrowing(existential, may_borrow)]
    witnessing = [step for e, number in constant.items() for step in _for_the_waiting(e, (), e.witness("x", number))]
    for _ in range(ROUNDS if restricted else 0):
        _saturate_from_above(work)
        has_borrowed = work.apply(borrowing)
        if not (work.apply(witnessing) or has_borrowed):
            return
        if has_borrowed:
            work.apply(Step((existential.witness("x", "y"),), STAND_IN("y")) for existential in constant)
    _lift_restriction(work, constant, for_stand_ins=spares)
    _saturate_from_above(work)


def _members(predicate: Predicate, numbers: Iterable[int]) -> Iterator[Step]:
    return (Step((), predicate(number)) for number in numbers)


def _spared(existential: AtLeast) -> Atom:
    return passing(existential.trigger, "spared")("x")


def _witnessed(existential: AtLeast) -> Atom:
    return existential.witness("x", "any")


def _sparing(existentials: Iterable[AtLeast]) -> Iterator[Step]:
    """Mark the elements that provably have such a successor already. The facts must all be entailed."""
    for existential in existentials:
        if existential.number == 1:
            enough = [existential.enough("y")] if existential.enough else []
            yield Step((existential.role("x", "y"), *enough), _spared(existential))


def _for_the_waiting(existential: AtLeast, also: tuple[Atom, ...], head: Atom) -> list[Step]:
    """Steps for each x that still needs a witness. A stand-in is not spared, as it is more than itself."""
    trigger, witnessed = existential.trigger("x"), _witnessed(existential)
    return [
        Step((trigger, *also), head, (_spared(existential), witnessed)),
        Step((trigger, STAND_IN("x"), *also), head, (witnessed,)),
    ]


def _borrowing(existential: AtLeast, may_borrow: bool) -> list[Step]:
    """A successor that is there already becomes the witness: any, or else only a stand-in."""
    fitting = existential.successor if may_borrow else (*existential.successor, STAND_IN("y"))
    steps = _for_the_waiting(existential, fitting, existential.witness("x", "y")) if existential.number == 1 else []
    return [replace(step, takes_one=True) for step in steps]


def _lift_restriction(work: Workspace, constant: Mapping[AtLeast, int], for_stand_ins: bool) -> None:
    """Add the c-Skolemised rules, for all elements that are not spared and have no witness yet."""
    steps, rules = [], []
    for existential, number in constant.items():
        has_one = passing(existential.trigger, "witnessed")("x")
        steps.append(Step((existential.witness("x", "y"),), has_one))
        rules.append(c_skolemise(existential, number, unless=(has_one, _spared(existential), MERGED_AWAY("x"))))
        if for_stand_ins and existential.number == 1:
            rules.append(c_skolemise(existential, number, also=(STAND_IN("x"),), unless=(has_one, MERGED_AWAY("x"))))
    work.apply(steps)
    work.rules = [*work.rules, *rules]


def _saturate_from_above(work: Workspace) -> None:
    """Close the facts under the rules, and under every disjunct of each ≤ n that may be exceeded."""
    limits = work.program.limits
    merged = [Step((ABSORBING("x"),), STAND_IN("x")), Step((ABSORBING("x"), _SEVERAL("x")), BOTTOM("x"))]
    has_changed = True
    while has_changed:
        work.saturate()
        has_changed = work.apply(merged)
        work.apply(step for place, limit in enumerate(limits) for step in _filling(limit, _full(place)))
        has_changed |= work.apply(
            step for place, limit in enumerate(limits) for step in _disjuncts(limit, _full(place))
        )
        has_changed |= work.unite(key_of(limit, _full(place)) for place, limit in enumerate(limits))


def _full(place: int) -> Atom:
    return passing(Predicate(f"limit {place}", 1, "fixed"), "full")("x")


def _filling(limit: AtMost, full: Atom) -> Iterator[Step]:
    """One stand-in can hide any number of successors."""
    yield Step(limit.body, full, more_than=limit.number)
    yield Step((STAND_IN("y"), *limit.body), full)


def _disjuncts(limit: AtMost, full: Atom) -> Iterator[Step]:
    yield Step((_SEVERAL("y"), *limit.body, full), BOTTOM("y"))  # the values of a ≥ n may be merged
    if limit.otherwise:
        yield Step((full,), limit.otherwise("x"))
