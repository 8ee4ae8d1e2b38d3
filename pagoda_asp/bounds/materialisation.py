"""An engine together with equality. Equal elements are merged into a representative, which is never quadratic."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..engine.equality import Equality
from ..engine.joins import evaluate
from ..engine.protocol import Engine
from ..model.program import Program
from ..model.rows import Column, Rows, beside, first_of_runs, keys, minus, no_rows, run_lengths, union, unique
from ..model.rules import BOTTOM, EQUAL, AtMost, Predicate, Rule
from ..translation.keys import Key, as_key
from .structure import Structure

MERGED_AWAY = Predicate("merged away", 1, "fixed")


@dataclass(frozen=True)
class Extension:
    """What a bound adds to the shifted materialisation. `steps` are the facts that no datalog rule derived."""

    derived: dict[Predicate, Rows]
    steps: dict[Predicate, Rows]
    equality: Equality


class Materialisation:
    """The facts of a program in an engine, to be closed under `rules`. `structure` is a view of them as they are."""

    def __init__(self, engine: Engine, program: Program) -> None:
        self.engine, self.program = engine, program
        self.rules: Sequence[Rule] = ()
        stated = program.facts.get(EQUAL, no_rows(2))
        self.equality = Equality().joined(stated) if len(stated) else Equality()
        for predicate, rows in program.facts.items():
            if predicate != EQUAL:
                engine.add_facts(predicate, self.equality(rows))
        self.structure = self._view()
        self._grown: set[Predicate] = set()
        self._steps: dict[Predicate, list[Rows]] = defaultdict(list)

    def _view(self) -> Structure:
        return Structure(self.engine.relation, self.equality, self.program.size, self.program.paths)

    def extension(self, extend: Callable[[], object], wanted: Callable[[Predicate], bool]) -> Extension:
        """Run `extend`, and return what it added. This spoils the materialisation, so it is for a forked copy."""
        self.engine.mark()
        self._grown.clear()
        self._steps.clear()
        extend()
        derived = {predicate: self.engine.derived(predicate) for predicate in self._grown if wanted(predicate)}
        return Extension(derived, {predicate: union(*parts) for predicate, parts in self._steps.items()}, self.equality)

    def extended(self, extension: Extension, kind: type[Structure] = Structure) -> Structure:
        def rows(predicate: Predicate) -> Rows:
            added = [log[predicate] for log in (extension.derived, extension.steps) if predicate in log]
            return np.concatenate([self.structure.relation(predicate).rows, *added])

        return kind(rows, extension.equality, self.program.size, self.program.paths, self.equality)

    def filled(self) -> list[Predicate]:
        """The predicates that have facts, in a fixed order."""
        return sorted({*self.program.facts, *self._grown, *self._steps})

    def facts(self, predicate: Predicate) -> Rows:
        return self.structure.relation(predicate).rows

    def add(self, predicate: Predicate, rows: Rows) -> bool:
        """Add facts. True if any was new."""
        if predicate == EQUAL:
            return self.merge(rows)
        if not len(rows):
            return False
        new = minus(unique(self.equality(rows)), self.facts(predicate))
        if len(new):
            self.engine.add_facts(predicate, new)
            self._steps[predicate].append(new)
            self.structure.forget([predicate])
        return bool(len(new))

    def add_all(self, steps: Iterable[tuple[Predicate, Rows]]) -> bool:
        """Add the facts of each predicate in turn. True if any was new."""
        has_grown = False
        for predicate, rows in steps:
            has_grown |= self.add(predicate, rows)
        return has_grown

    def merge(self, pairs: Rows) -> bool:
        """Make the elements of each pair equal. True if any were not."""
        pairs = self.equality(pairs)
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        if not len(pairs):
            return False
        earlier = self.equality
        self.equality = earlier.joined(pairs)
        merged = self.equality.since(earlier)
        self.engine.add_merges(merged[:, ::-1])
        self.engine.add_facts(MERGED_AWAY, merged[:, 1:])
        self.structure = self._view()
        return True

    def saturate(self, limits: Iterable[AtMost] = ()) -> None:
        """Close the facts under the rules, under equality, and under these Horn limits."""
        limits = list(limits)
        forms = [(rule, as_key(rule)) for rule in self.rules]
        rules, key_rules = [rule for rule, key in forms if not key], [key for _, key in forms if key]
        has_changed = True
        while has_changed:
            grown = self.engine.materialise(rules)
            self.structure.forget(grown)
            self._grown |= grown
            has_changed = self.merge(self.engine.relation(EQUAL))
            has_changed |= self.add_all((EQUAL, self._sharing(key)) for key in key_rules)
            while self.add_all((EQUAL, siblings(self.successors(limit))) for limit in limits):
                has_changed = True
            has_changed |= self.add(BOTTOM, self._merged_though_different())

    def successors(self, limit: AtMost) -> Rows:
        """(x, y) for each limited x and each y that counts, in order."""
        return evaluate(limit.body, ("x", "y"), self.structure)

    def _sharing(self, key: Key) -> Rows:
        """Pairs that link all the owners of each value of the key."""
        rows = evaluate(key.body, (*key.shared, key.owner), self.structure)
        is_same = (rows[1:, :-1] == rows[:-1, :-1]).all(axis=1)
        return beside(rows[:-1, -1][is_same], rows[1:, -1][is_same])

    def distinct(self) -> Rows:
        """`Program.distinct` over representatives, in order."""
        rows = self.program.distinct
        return unique(beside(self.equality(rows[:, :1]), rows[:, 1:]))

    def _merged_though_different(self) -> Rows:
        rows = self.distinct()
        return rows[~first_of_runs(keys(rows[:, :2])), :1]


def sibling_counts(successors: Rows) -> Column:
    """For each row (x, y) of an ordered relation, how many rows have that x."""
    lengths = run_lengths(successors[:, 0])[1]
    return np.repeat(lengths, lengths)


def siblings(successors: Rows) -> Rows:
    """Pairs that link all the y of each x."""
    is_same = successors[1:, 0] == successors[:-1, 0]
    return beside(successors[:-1, 1][is_same], successors[1:, 1][is_same])
