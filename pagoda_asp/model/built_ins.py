"""The built-ins of the SWRL submission, Sections 8.1 to 8.5: their arguments, and which of those they can bind."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from .axioms import SwrlAtom, SwrlRule
from .rows import Column, Rows, beside
from .rules import Atom, Predicate
from .terms import Term
from .values import Value

MOST_DIGITS = 1000

TESTS = {
    **dict.fromkeys(["notEqual", "lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual"], (2, 2)),
    **dict.fromkeys(["stringEqualIgnoreCase", "contains", "containsIgnoreCase", "startsWith", "endsWith"], (2, 2)),
    "matches": (2, 3),
}
"""The fewest and the most arguments. A test binds none."""

CONSTRUCTORS = {
    "equal": (2, 2),
    "yearMonthDuration": (3, 3),
    "dayTimeDuration": (5, 5),
    "dateTime": (7, 8),
    "date": (4, 5),
    "time": (4, 5),
}
"""These bind their first argument from the others, or the others from the first."""

_FUNCTIONS = {
    (2, 2): "unaryPlus unaryMinus abs ceiling floor round sin cos tan booleanNot stringLength normalizeSpace upperCase "
    "lowerCase",
    (2, 3): "roundHalfToEven",
    (2, math.inf): "add multiply stringConcat addYearMonthDurations addDayTimeDurations",
    (3, 3): "subtract divide integerDivide mod pow substringBefore substringAfter subtractYearMonthDurations "
    "multiplyYearMonthDuration divideYearMonthDuration divideYearMonthDurations subtractDayTimeDurations "
    "multiplyDayTimeDuration multiplyDayTimeDurations divideDayTimeDuration subtractDates subtractTimes "
    "addYearMonthDurationToDateTime addDayTimeDurationToDateTime subtractYearMonthDurationFromDateTime "
    "subtractDayTimeDurationFromDateTime addYearMonthDurationToDate addDayTimeDurationToDate "
    "subtractYearMonthDurationFromDate subtractDayTimeDurationFromDate addDayTimeDurationToTime "
    "subtractDayTimeDurationFromTime subtractDateTimesYieldingYearMonthDuration "
    "subtractDateTimesYieldingDayTimeDuration",
    (3, 4): "substring tokenize",
    (4, 4): "translate",
    (4, 5): "replace",
}
ARITIES: dict[str, tuple[int, float]] = {
    **{name: arity for arity, names in _FUNCTIONS.items() for name in names.split()},
    **TESTS,
    **CONSTRUCTORS,
}


class UndecidedError(Exception):
    """The built-in may or may not hold. The message says why."""


class Function(NamedTuple):
    """`kinds` has a letter of `ARGUMENT_KINDS` for each argument. `compute` gives the result, or all, or None."""

    kinds: str
    compute: Callable[..., Value | list[Value] | None]


ARGUMENT_KINDS = {
    "n": ("real", "float", "double"),
    "s": ("string", "anyURI"),
    "b": ("boolean",),
    "T": ("dateTime",),
    "D": ("date",),
    "t": ("time",),
    "y": ("duration",),
    "d": ("duration",),
}
"""The value spaces of each kind. `y` is a duration in months, and `d` one in seconds."""


def is_built_in(atom: SwrlAtom) -> bool:
    return isinstance(atom.predicate, str) and atom.predicate in ARITIES


def scheduled(atoms: Iterable[SwrlAtom], bound: Collection[str]) -> tuple[list[SwrlAtom], set[str]]:
    """Built-in atoms in an order in which each can be computed, and all that is bound then. Others are left out."""
    waiting, known, order = list(atoms), set(bound), []

    def is_ready(atom: SwrlAtom) -> bool:
        first, *others = (argument[0] != "?" or argument in known for argument in atom.arguments)
        if atom.predicate in TESTS:
            return first and all(others)
        return all(others) or (first and atom.predicate in CONSTRUCTORS)

    while ready := next(filter(is_ready, waiting), None):
        waiting.remove(ready)
        order.append(ready)
        known.update(ready.arguments)
    return order, known


@dataclass(frozen=True)
class Calculation:
    """A rule's built-ins as a table of the values for which they hold, which the rule looks up by `lookups`.

    The table has a column for each of `columns`. With more than two, each row has a number, in the variable `row`.
    `steps` need the `given` variables, which `body` binds, and they bind the other columns.
    """

    rule: SwrlRule
    body: tuple[Atom, ...]
    given: tuple[str, ...]
    steps: tuple[SwrlAtom, ...]
    columns: tuple[str, ...]
    lookups: tuple[Atom, ...]
    values: Predicate
    """Stands for the rule among the data properties."""


@dataclass(frozen=True)
class Calculated:
    """The rows of each rule's table. The numbers from `first_new` on stand for `new_values`."""

    tables: dict[SwrlRule, Rows]
    first_new: int
    new_values: list[Term]
    doubts: list[str]


def lookup_facts(
    calculation: Calculation, rows: Rows, numbers: Callable[[int], Column]
) -> list[tuple[Predicate, Rows]]:
    """The facts for some rows of the table. `numbers` gives so many numbers that stand for nothing else."""
    if len(calculation.columns) in (1, 2):
        return [(calculation.lookups[0].predicate, rows)]
    own = numbers(len(rows))
    return [(atom.predicate, beside(own, rows[:, place : place + 1])) for place, atom in enumerate(calculation.lookups)]
