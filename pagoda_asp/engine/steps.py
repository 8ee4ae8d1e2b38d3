"""What the bounds need beyond datalog: steps that look at the facts as they are, and merges.

The chase is written in these terms alone, so it runs wherever there is a `Workspace`: on arrays, or in SQL.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..model.program import Program
from ..model.rows import Rows, among, beside, first_of_runs, no_rows, run_lengths, unique
from ..model.rules import AtMost, Atom, Predicate, Rule, variables_of
from ..translation.keys import Key
from .joins import TRUE, Relations, Table, evaluate


def passing(predicate: Predicate, role: str) -> Predicate:
    """A class that only serves the steps of one bound, and is forgotten after them."""
    return predicate.variant(f"passing {role}", 1)


def is_passing(predicate: Predicate) -> bool:
    return predicate.kind.startswith("passing ")


ABSORBING = passing(Predicate("absorbing", 1, "fixed"), "merge")
"""The representatives that others were merged into, since `note_merges`."""
MERGED_AWAY = Predicate("merged away", 1, "fixed")
"""The elements that no longer represent themselves. An engine that keeps no facts about them need not list them."""


@dataclass(frozen=True)
class Step:
    """A rule that is applied once. A variable that only an atom of `unless` has stands for any element."""

    body: tuple[Atom, ...]
    head: Atom
    unless: tuple[Atom, ...] = ()
    takes_one: bool = False
    """Whether each x only gets its greatest y. A Skolem constant is greater than any term."""
    more_than: int = 0
    """The step only applies to an x that has more than so many y."""

    @property
    def needed(self) -> tuple[str, ...]:
        """The variables of the body that matter."""
        if self.takes_one or self.more_than:
            return ("x", "y")
        inside = variables_of(self.body)
        return tuple(variable for variable in variables_of([self.head, *self.unless]) if variable in inside)


class Workspace(Protocol):
    """The facts of a program, with equal elements merged. Each method that adds facts says whether any was new."""

    program: Program
    rules: Sequence[Rule]

    def apply(self, steps: Iterable[Step]) -> bool:
        """Add what these steps give on the facts as they are now."""

    def unite(self, keys: Iterable[Key]) -> bool:
        """Merge the owners of each value of each key."""

    def saturate(self, limits: Iterable[AtMost] = ()) -> None:
        """Close the facts under the `rules`, under equality, and under these Horn limits."""

    def note_merges(self) -> None:
        """From now on, keep `ABSORBING`."""


def key_of(limit: AtMost, *also: Atom) -> Key:
    """The successors that count for the limit are merged, for each x that meets the further conditions."""
    return Key((*also, *limit.body), "y", ("x",))


def rows_of_step(step: Step, source: Relations) -> Rows:
    """What the step gives, on arrays."""
    if not all(len(source.relation(atom.predicate)) for atom in step.body):
        return no_rows(step.head.predicate.arity)
    table = Table(step.needed, _matches(step.body, step.needed, source)) if step.body else TRUE
    for predicate, arguments in step.unless:
        places = [place for place, argument in enumerate(arguments) if argument in table.variables]
        excluded = source.relation(predicate).rows[:, places]
        if len(excluded):
            table = table.where(~among(table.select(str(arguments[place]) for place in places), excluded))
    if step.takes_one:
        table = table.where(first_of_runs(table.rows[::-1, 0])[::-1])
    if step.more_than:
        lengths = run_lengths(table.rows[:, 0])[1]
        table = table.where(np.repeat(lengths, lengths) > step.more_than)
    return instances(step.head, table)


def instances(atom: Atom, table: Table) -> Rows:
    if atom.arguments == table.variables:
        return table.rows
    return beside(*(table.column(a) if isinstance(a, str) else np.full(len(table.rows), a) for a in atom.arguments))


def _matches(body: Sequence[Atom], needed: Sequence[str], source: Relations) -> Rows:
    """One edge with classes at its ends is a scan, which needs no index."""
    edge, *classes = body
    ends = variables_of([edge])
    if len(ends) < 2 or not all(atom.predicate.arity == 1 and atom.arguments[0] in ends for atom in classes):
        return evaluate(body, needed, source)
    table = Table(ends, source.relation(edge.predicate).rows)
    for predicate, (variable,) in classes:
        table = table.where(np.isin(table.column(str(variable)), source.relation(predicate).rows))
    return unique(table.select(needed))
