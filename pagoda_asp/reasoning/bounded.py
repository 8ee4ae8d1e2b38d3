"""A result at each level of certainty."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any, Generic, TypeVar

T = TypeVar("T")
U = TypeVar("U")


class Level(IntEnum):
    """Each contains the one before. `POSSIBLE` is what is proved or undecided."""

    LOWER = 0
    PROVED = 1
    POSSIBLE = 2
    UPPER = 3


class Bounded(Generic[T]):
    """Computed on demand, and once for the levels that have the same mark."""

    def __init__(self, compute: Callable[[Level], T], marks: Sequence[object] = (0, 0, 0, 0)) -> None:
        self._compute = compute
        self.marks = tuple(marks.index(mark) for mark in marks)
        self._known: dict[int, T] = {}

    @staticmethod
    def exactly(value: U) -> Bounded[U]:
        return Bounded(lambda _: value)

    @staticmethod
    def combine(parts: Sequence[Bounded[Any]], function: Callable[[list[Any]], U]) -> Bounded[U]:
        """The function must be monotone."""
        marks = [tuple(part.marks[level] for part in parts) for level in Level]
        return Bounded(lambda level: function([part[level] for part in parts]), marks)

    def __getitem__(self, level: Level) -> T:
        if (mark := self.marks[level]) not in self._known:
            self._known[mark] = self._compute(Level(mark))
        return self._known[mark]

    def map(self, function: Callable[[T], U]) -> Bounded[U]:
        return Bounded(lambda level: function(self[level]), self.marks)

    def distinct_values(self) -> list[T]:
        """The value of each level, once for the levels that agree."""
        return [self[Level(mark)] for mark in dict.fromkeys(self.marks)]

    def agrees(self, one: Level, other: Level) -> bool:
        return self.marks[one] == self.marks[other]
