"""Regular paths over roles. They stand in for transitive properties and property chains."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from .rules import Role


@dataclass(frozen=True, slots=True)
class Sequence:
    steps: tuple[Path, ...]


@dataclass(frozen=True, slots=True)
class Alternative:
    steps: tuple[Path, ...]


@dataclass(frozen=True, slots=True)
class Repeat:
    """Once or more."""

    step: Path


Path: TypeAlias = Role | Sequence | Alternative | Repeat


def reverse(path: Path) -> Path:
    match path:
        case Sequence(steps):
            return Sequence(tuple(map(reverse, reversed(steps))))
        case Alternative(steps):
            return Alternative(tuple(map(reverse, steps)))
        case Repeat(step):
            return Repeat(reverse(step))
    return path.inverted()


def rename(path: Path, change: Callable[[Role], Role]) -> Path:
    match path:
        case Sequence(steps) | Alternative(steps):
            return type(path)(tuple(rename(step, change) for step in steps))
        case Repeat(step):
            return Repeat(rename(step, change))
    return change(path)


def roles_in(path: Path) -> Iterator[Role]:
    match path:
        case Sequence(steps) | Alternative(steps):
            for step in steps:
                yield from roles_in(step)
        case Repeat(step):
            yield from roles_in(step)
        case _:
            yield path
