"""An engine together with equality. Equal elements are merged into a representative, which is never quadratic."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..engine.equality import Equality
from ..engine.joins import Relation, evaluate
from ..engine.protocol import Engine
from ..engine.steps import ABSORBING, MERGED_AWAY, Step, is_passing, key_of, rows_of_step
from ..model.program import Program
from ..model.rows import Column, Rows, beside, first_of_runs, keys, no_rows, run_lengths, union, unique
from ..model.rules import BOTTOM, EQUAL, AtMost, Predicate, Rule
from ..translation.keys import Key, as_key
from .structure import Structure


@dataclass(frozen=True)
class Extension:
    """What a bound adds to the shifted materialisation. `steps` are the facts that no datalog rule derived."""

    derived: dict[Predicate, Rows]
    steps: dict[Predicate, Rows]
    equality: Equality


@dataclass(frozen=True)
class Closure:
    """The facts of a finished materialisation, over representatives, and the rules that they are closed under."""

    relations: dict[Predicate, Relation]
    equality: Equality
    rules: tuple[Rule, ...]

    def relation(self, predicate: Predicate) -> Relation:
        return self.relations[predicate] if predicate in self.relations else Relation(no_rows(predicate.arity))


class Materialisation:
    """A `Workspace` on arrays, with an engine for its `rules`. `structure` is a view of the facts as they are.

    A `closure` takes the place of the program's facts. It only enters the engine when more is to be derived.
    """

    def __init__(self, engine: Engine, program: Program, closure: Closure | None = None) -> None:
        self._engine, self.program, self._waiting = engine, program, closure
        self.rules: Sequence[Rule] = closure.rules if closure else ()
        self._grown: set[Predicate] = set(closure.relations if closure else ())
        self._steps: dict[Predicate, list[Rows]] = defaultdict(list)
        self._notes_merges = False
        self.equality = closure.equality if closure else self._load_facts()
        self.structure = self._view()

    def _load_facts(self) -> Equality:
        stated = self.program.facts.get(EQUAL, no_rows(2))
        equality = Equality().joined(stated) if len(stated) else Equality()
        for predicate, rows in self.program.facts.items():
            if predicate != EQUAL:
                self._engine.add_facts(predicate, equality(rows))
        return equality

    def fill_engine(self) -> Engine:
        if self._waiting:
            self._engine.resume(self._waiting.relations, [rule for rule in self._waiting.rules if not as_key(rule)])
            self._waiting = None
        return self._engine

    def _view(self) -> Structure:
        return Structure(self._indexed, self.equality, self.program.size, self.program.paths)

    def _indexed(self, predicate: Predicate) -> Relation:
        return self._waiting.relation(predicate) if self._waiting else self._engine.indexed(predicate)

    def closure(self) -> Closure:
        """Only a saturated materialisation has one."""
        relations = {predicate: self.structure.relation(predicate) for predicate in self.filled() if predicate != EQUAL}
        return Closure(relations, self.equality, tuple(self.rules))

    def extension(self, extend: Callable[[Materialisation], object], wanted: Callable[[Predicate], bool]) -> Extension:
        """Run `extend`, and return what it added. This spoils the materialisation, so it is for a copy."""
        self.fill_engine().mark()
        self._grown.clear()
        self._steps.clear()
        extend(self)
        derived = {predicate: self._engine.derived(predicate) for predicate in self._grown if wanted(predicate)}
        steps = {predicate: union(*parts) for predicate, parts in self._steps.items() if not is_passing(predicate)}
        return Extension(derived, steps, self.equality)

    def extended(self, extension: Extension, kind: type[Structure] = Structure) -> Structure:
        def relation(predicate: Predicate) -> Relation:
            known = self.structure.relation(predicate)
            added = [log[predicate] for log in (extension.derived, extension.steps) if predicate in log]
            return known.with_new(known.lacking(union(*added))) if added else known

        return kind(relation, extension.equality, self.program.size, self.program.paths, self.equality)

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
        new = self.structure.relation(predicate).lacking(unique(self.equality(rows)))
        if len(new):
            self.fill_engine().add_facts(predicate, new)
            self._steps[predicate].append(new)
            self.structure.forget([predicate])
        return bool(len(new))

    def add_all(self, steps: Iterable[tuple[Predicate, Rows]]) -> bool:
        """Add the facts of each predicate in turn. True if any was new."""
        has_grown = False
        for predicate, rows in steps:
            has_grown |= self.add(predicate, rows)
        return has_grown

    def apply(self, steps: Iterable[Step]) -> bool:
        found: dict[Predicate, list[Rows]] = defaultdict(list)
        for step in steps:
            found[step.head.predicate].append(rows_of_step(step, self.structure))
        return self.add_all((predicate, np.concatenate(parts)) for predicate, parts in found.items())

    def unite(self, keys: Iterable[Key]) -> bool:
        return self.add_all((EQUAL, self._sharing(key)) for key in keys)

    def note_merges(self) -> None:
        self._notes_merges = True

    def merge(self, pairs: Rows) -> bool:
        """Make the elements of each pair equal. True if any were not."""
        pairs = self.equality(pairs)
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        if not len(pairs):
            return False
        earlier = self.equality
        self.equality = earlier.joined(pairs)
        merged = self.equality.since(earlier)
        self.fill_engine().add_merges(merged[:, ::-1])
        self._engine.add_facts(MERGED_AWAY, merged[:, 1:])
        self.structure = self._view()
        if self._notes_merges:
            self.add(ABSORBING, merged[:, :1])
        return True

    def saturate(self, limits: Iterable[AtMost] = ()) -> None:
        """Close the facts under the rules, under equality, and under these Horn limits."""
        limits = list(limits)
        forms = [(rule, as_key(rule)) for rule in self.rules]
        rules, key_rules = [rule for rule, key in forms if not key], [key for _, key in forms if key]
        has_changed = True
        while has_changed:
            grown = self.fill_engine().materialise(rules)
            self.structure.forget(grown)
            self._grown |= grown
            has_changed = self.merge(self._engine.relation(EQUAL))
            has_changed |= self.unite(key_rules)
            while self.unite(map(key_of, limits)):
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
