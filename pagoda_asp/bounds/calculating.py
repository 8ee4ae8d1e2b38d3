"""The tables of the rules' built-ins. `docs/architecture.md` says why the rows of an upper bound are enough."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import numpy as np

from ..control.deadlines import Deadline
from ..control.workers import isolated
from ..engine.columns import Columns
from ..engine.equality import expand
from ..engine.joins import evaluate
from ..model.axioms import SwrlAtom, SwrlRule
from ..model.built_ins import Calculated, Calculation, UndecidedError, lookup_facts
from ..model.datatypes import membership
from ..model.dictionary import Dictionary
from ..model.errors import LimitError
from ..model.expressions import Class, Property
from ..model.program import Program
from ..model.rows import Column, beside, minus, no_rows, rows_of, union
from ..model.rules import NAMED, AtMost
from ..model.terms import is_literal, local_name
from ..model.values import Value, literal_of, value_of
from ..translation.built_in_values import solutions
from ..translation.predicate_graph import leading_to
from .chase import c_chase
from .materialisation import Materialisation

MOST_ROUNDS = 1000
"""How long a chain may be in which each computed value leads to the next."""
_MOST_ROWS, _ROWS_A_FACT = 100_000, 10
_SECONDS, _FACTS_A_SECOND = 30, 1000
_constant = cache(value_of)


def calculate(program: Program, dictionary: Dictionary) -> Calculated:
    """The rows that can matter. If finding them takes too long, those that the rules without a choice lead to."""
    facts, cause = sum(map(len, program.facts.values())), ""

    def search(from_above: bool) -> Calculated:
        return _Search(program, dictionary, _MOST_ROWS + _ROWS_A_FACT * facts, from_above).run()

    for from_above in (True, False):
        try:
            found = isolated(partial(search, from_above), Deadline.after(_SECONDS + facts / _FACTS_A_SECOND))
        except LimitError as error:
            cause = f"the rules' built-ins were not computed for all values: {error}"
        else:
            return replace(found, doubts=[*found.doubts, *filter(None, [cause])])
    return Calculated({}, program.size, [], [cause])


def rule_name(rule: SwrlRule) -> str:
    """Its label, or else what it derives."""
    heads = [local_name(atom.predicate.iri) for atom in rule.head if isinstance(atom.predicate, Class | Property)]
    name = f"the rule `{rule.label}`" if rule.label else f"the rule for {', '.join(heads)}" if heads else "a rule"
    return f"{name} in {rule.file}" if rule.file else name


class _Search:
    """It adds to the dictionary, so it is for a forked copy. New numbers get room before the Skolem constants."""

    def __init__(self, program: Program, dictionary: Dictionary, most_rows: int, from_above: bool) -> None:
        self._calculations, self._dictionary, self._from_above = program.calculations, dictionary, from_above
        self._first_new, self._most_rows = len(dictionary), most_rows
        widest = max(len(calculation.columns) for calculation in program.calculations)
        self._free = self._first_new + most_rows * widest  # for the rows' own numbers
        self._work = Materialisation(Columns(), replace(_relevant(program, dictionary), size=self._free + most_rows))
        self._work.rules = [rule for rule in self._work.program.rules if rule.is_datalog]
        self._tests = {predicate: membership(inside) for predicate, inside in program.tested_ranges.items()}
        self._seen = {each.rule: no_rows(len(each.given)) for each in program.calculations}
        self._tables = {each.rule: [no_rows(len(each.columns))] for each in program.calculations}
        self._values: dict[int, Value | None] = {}
        self._numbers: dict[Value, int] = {}
        self._doubts: dict[str, None] = {}
        self._count = 0

    def run(self) -> Calculated:
        for _ in range(MOST_ROUNDS):
            self._close()
            growing = [calculation for calculation in self._calculations if self._extend(calculation)]
            if not growing or self._count >= self._most_rows:
                break
        for calculation in growing:
            limit = f"{MOST_ROUNDS:,} steps in a row, or {self._most_rows:,} results"
            self._doubts[f"{rule_name(calculation.rule)} may never stop, and was stopped at the limit of {limit}"] = (
                None
            )
        tables = {rule: np.concatenate(parts) for rule, parts in self._tables.items()}
        new_values = self._dictionary.texts(np.arange(self._first_new, len(self._dictionary)))
        return Calculated(tables, self._first_new, new_values, list(self._doubts))

    def _close(self) -> None:
        if self._from_above:
            c_chase(self._work, spares=False)
        else:
            self._work.saturate(limit for limit in self._work.program.limits if limit.is_horn)

    def _extend(self, calculation: Calculation) -> bool:
        """Compute the built-ins for the new matches of the rule's body. True if that gives a row."""
        work, rule = self._work, calculation.rule
        matches = expand(evaluate(calculation.body, calculation.given, work.structure), work.equality.merged)
        new = minus(union(matches[(matches < len(self._dictionary)).all(axis=1)]), self._seen[rule])
        self._seen[rule] = union(self._seen[rule], new)
        found = islice(
            (row for given in new.tolist() for row in self._rows(calculation, given)), self._most_rows - self._count
        )
        rows = rows_of(found, len(calculation.columns))
        self._count += len(rows)
        self._tables[rule].append(rows)
        work.add_all(lookup_facts(calculation, rows, self._row_numbers))
        results = np.unique(rows[:, len(calculation.given) :])
        values = list(filter(None, map(self._value, results.tolist())))
        work.add(NAMED, beside(results))
        for predicate, is_inside in self._tests.items():
            work.add(predicate, beside(results[np.fromiter(map(is_inside, values), bool)]))
        return bool(len(rows)) or (self._count >= self._most_rows and bool(len(new)))

    def _rows(self, calculation: Calculation, given: Sequence[int]) -> Iterator[list[int]]:
        values = {name: value for name, value in zip(calculation.given, map(self._value, given), strict=True) if value}
        if any(name in step.arguments for name in set(calculation.given) - values.keys() for step in calculation.steps):
            return  # a built-in holds of no individual
        try:
            for found in self._solved(calculation.steps, values):
                yield [*given, *(self._number(found[name]) for name in calculation.columns[len(given) :])]
        except UndecidedError as error:
            self._doubts[f"{rule_name(calculation.rule)} may or may not fire: {error}"] = None

    def _solved(self, steps: Sequence[SwrlAtom], known: dict[str, Value]) -> Iterator[dict[str, Value]]:
        if not steps:
            yield known
            return
        names = steps[0].arguments
        if any(name[0] in "<_" for name in names):
            return
        for found in solutions(
            str(steps[0].predicate), [_constant(n) if is_literal(n) else known.get(n) for n in names]
        ):
            more = dict(zip(names, found, strict=True))
            if all(more[name] == value for name, value in zip(names, found, strict=True)):
                yield from self._solved(steps[1:], known | more)

    def _value(self, number: int) -> Value | None:
        if number not in self._values:
            term = self._dictionary[number]
            self._values[number] = value_of(term) if is_literal(term) else None
        return self._values[number]

    def _number(self, value: Value) -> int:
        if value not in self._numbers:
            self._numbers[value] = self._dictionary.add(literal_of(value))
        return self._numbers[value]

    def _row_numbers(self, count: int) -> Column:
        self._free += count
        return np.arange(self._free - count, self._free)


def _relevant(program: Program, dictionary: Dictionary) -> Program:
    """The part that can lead to the body of a rule with built-ins. Merging two known literals only leads to a clash."""
    goals = [atom.predicate for calculation in program.calculations for atom in calculation.body]
    statements = leading_to(goals, program.statements)
    has_unnamed_values = any(existential.role.predicate.kind == "data" for existential in program.existentials)
    if not (has_unnamed_values or dictionary.opaque):
        statements = [
            s for s in statements if not (isinstance(s, AtMost) and s.role.predicate.kind == "data" and not s.otherwise)
        ]
    return replace(program, statements=tuple(statements), distinct=no_rows(3))
