"""What the bounds and the fragment need from a datalog engine."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from ..model.rows import Rows
from ..model.rules import Predicate, Rule
from .joins import Relation


class Engine(Protocol):
    """A store of facts that only grows."""

    resumes_at_no_cost: bool
    """Whether a second engine can share this one's facts, as a forked copy of the process would."""

    def add_facts(self, predicate: Predicate, rows: Rows) -> None: ...

    def resume(self, closed: Mapping[Predicate, Relation], rules: Sequence[Rule]) -> None:
        """Start, when still empty, from facts that are closed under these rules."""

    def add_merges(self, pairs: Rows) -> None:
        """For each pair (x, y), let the rules see on y whatever holds for x, now and later."""

    def materialise(self, rules: Sequence[Rule]) -> set[Predicate]:
        """Close the facts under these datalog rules, and return the predicates that grew."""

    def mark(self) -> None:
        """Start `derived` afresh."""

    def derived(self, predicate: Predicate) -> Rows:
        """What rules have derived since the mark."""

    def relation(self, predicate: Predicate) -> Rows:
        """The predicate's facts, in any order and possibly repeated."""

    def indexed(self, predicate: Predicate) -> Relation:
        """The same facts, with any indexes that the engine has built."""
