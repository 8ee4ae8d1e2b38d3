"""Conjunctive queries over materialised relations.

The joins run on sorted arrays, not in the grounder. That keeps a query from leaving anything behind in clingo, which
never frees memory, and lets us refuse a join that is too large before it starts.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..model import paths
from ..model.paths import Path
from ..model.rows import (
    Column,
    Mask,
    Rows,
    among,
    beside,
    check_size,
    in_sorted,
    keys,
    matches,
    no_rows,
    rows_with,
    union,
    unique,
    where,
)
from ..model.rules import Atom, Predicate, Role, variables_of

_SAMPLE = 1000


class Relation:
    """Distinct rows in order. Those of one or two columns get indexes on demand."""

    def __init__(self, rows: Rows, is_ordered: bool = False) -> None:
        self.rows = rows if is_ordered else unique(rows)
        self._indexes: dict[int, tuple[Column, Column]] = {}
        self._was_searched = False

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def _keys(self) -> Column:
        return np.ascontiguousarray(keys(self.rows))

    def contains(self, rows: Rows) -> Mask:
        return in_sorted(keys(rows), self._keys) if rows.shape[1] <= 2 else among(rows, self.rows)

    def lacking(self, rows: Rows) -> Rows:
        return where(rows, ~self.contains(rows)) if len(self) and len(rows) else rows

    def with_new(self, rows: Rows) -> Relation:
        """The relation with these rows, which are distinct, in order and not in it yet."""
        if not len(self) or rows.shape[1] > 2:
            return Relation(union(self.rows, rows), is_ordered=True)
        merged = np.sort(np.concatenate([self._keys, keys(rows)]), kind="stable")  # this sort finds the two runs
        return Relation(rows_with(merged, rows.shape[1]), is_ordered=True)

    def partners(self, column: int, constant: int) -> Column:
        """What stands beside the constant in the pairs that have it in this column. One look needs no index."""
        if int(column) not in self._indexes and not self._was_searched:
            self._was_searched = True
            found: Rows = self.rows[np.flatnonzero(self.rows[:, int(column)] == constant)]
            return found[:, 1 - column]
        ordered, values = self.by(column)
        return values[matches(np.array([constant], dtype=np.int32), ordered)[1]]

    def by(self, column: int) -> tuple[Column, Column]:
        """One column in order, and the other beside it."""
        column = int(column)  # numpy reads a bool as a mask
        if column not in self._indexes:
            rows = unique(self.rows[:, ::-1]) if column else self.rows
            self._indexes[column] = np.ascontiguousarray(rows[:, 0]), rows[:, 1]
        return self._indexes[column]


class Relations(Protocol):
    def relation(self, predicate: Predicate) -> Relation: ...

    def path(self, predicate: Predicate) -> Path | None:
        """What the predicate means in a query, if that is more than its stored pairs."""

    def edges(self, role: Role) -> Relation:
        """The stored pairs of the role's predicate that a path may cross in the role's direction."""


@dataclass(frozen=True)
class Table:
    variables: tuple[str, ...]
    rows: Rows

    def select(self, variables: Iterable[str]) -> Rows:
        return self.rows[:, [self.variables.index(variable) for variable in variables]]

    def column(self, variable: str) -> Column:
        return self.rows[:, self.variables.index(variable)]

    def where(self, mask: Mask) -> Table:
        return Table(self.variables, where(self.rows, mask))

    def join(self, other: Table) -> Table:
        shared = [variable for variable in other.variables if variable in self.variables]
        added = [variable for variable in other.variables if variable not in shared]
        key = keys(np.concatenate([self.select(shared), other.select(shared)]))
        order = np.argsort(key[len(self.rows) :], kind="stable")
        left, right = matches(key[: len(self.rows)], key[len(self.rows) :][order])
        return Table((*self.variables, *added), np.hstack([self.rows[left], other.select(added)[order[right]]]))

    def project(self, variables: Sequence[str]) -> Table:
        return Table(tuple(variables), unique(self.select(variables)))


TRUE = Table((), np.empty((1, 0), dtype=np.int32))


def join_all(tables: Iterable[Table], start: Table = TRUE) -> Table:
    """The join of the tables. One that shares a variable comes before a cross product."""
    whole, waiting = start, list(tables)
    while waiting:
        waiting.sort(key=lambda table: (set(table.variables).isdisjoint(whole.variables), len(table.rows)))
        whole = whole.join(waiting.pop(0))
    return whole


@dataclass(frozen=True, eq=False)
class _Operand:
    variables: tuple[str, ...]
    content: Relation | Path


def evaluate(
    atoms: Sequence[Atom],
    output: Sequence[str],
    source: Relations,
    *,
    start: Table = TRUE,
    named: Collection[str] = (),
    size: int = 0,
    follow_paths: bool = False,
) -> Rows:
    """The distinct values of `output` over all matches that extend a row of `start`.

    The `named` variables only bind to numbers below `size`.
    """
    wanted = set(output)
    operands = [_operand(atom, source, follow_paths) for atom in atoms]
    table = start
    if len(start.variables) in (1, 2):  # it need not be the best place to start
        table, operands = TRUE, [_Operand(start.variables, Relation(start.rows)), *operands]
    while operands and len(table.rows):
        operand = min(operands, key=lambda o: _cost(table, o))
        operands.remove(operand)
        needed = wanted.union(*(other.variables for other in operands))
        before = table.variables
        if isinstance(operand.content, Relation):
            table = _join(table, operand.variables, operand.content)
        else:
            table = _walk(table, operand.variables, operand.content, source, needed.union(named))
        for variable in table.variables:
            if variable in named and variable not in before:
                table = table.where(table.column(variable) < size)
        if not needed.issuperset(table.variables):
            table = table.project([variable for variable in table.variables if variable in needed])
    if not len(table.rows):
        return no_rows(len(output))
    return unique(table.select(output))


def matching(atom: Atom, rows: Rows) -> Table:
    """The values of the atom's variables in those rows that fit its constants and its repeated variables."""
    variables = variables_of([atom])
    if variables == atom.arguments:
        return Table(variables, rows)
    for place, argument in enumerate(atom.arguments):
        rows = rows[
            rows[:, place] == (argument if isinstance(argument, int) else rows[:, atom.arguments.index(argument)])
        ]
    return Table(variables, rows[:, [atom.arguments.index(variable) for variable in variables]])


def _operand(atom: Atom, source: Relations, follow_paths: bool) -> _Operand:
    """The atom with its constants applied. An atom without variables becomes a test with no column."""
    variables, (first, last) = variables_of([atom]), (atom.arguments[0], atom.arguments[-1])
    path = source.path(atom.predicate) if follow_paths else None
    if len(atom.arguments) > 2:
        return _Operand(variables, Relation(matching(atom, source.relation(atom.predicate).rows).rows))
    if len(variables) == len(atom.arguments) or (path and isinstance(first, str) and isinstance(last, str)):
        return _Operand(tuple(map(str, atom.arguments)), path or source.relation(atom.predicate))
    if isinstance(first, str) and first == last:
        rows = source.relation(atom.predicate).rows
        return _Operand(variables, Relation(rows[rows[:, 0] == rows[:, 1], :1]))
    backwards = isinstance(first, str)
    constant, other = (last, first) if backwards else (first, last)
    origin = np.array([constant], dtype=np.int32)
    if len(atom.arguments) == 1:
        found = origin[source.relation(atom.predicate).contains(beside(origin))]
    elif path:
        found = _follow(path, beside(origin, origin), source, backwards)[:, 1]
    else:
        found = source.relation(atom.predicate).partners(backwards, int(constant))
    return _Operand(variables, Relation(beside(found) if variables else beside(found[found == other])[:, :0]))


def _cost(table: Table, operand: _Operand) -> tuple[int, float]:
    """Filters come first, then the join that adds fewest rows, and cross products last."""
    bound = [variable in table.variables for variable in operand.variables]
    if not isinstance(operand.content, Relation):
        return (2 if any(bound) else 3), math.inf
    if all(bound) or not len(operand.content):
        return 0, len(operand.content)
    if not any(bound) or len(bound) > 2:
        return (2 if any(bound) else 3), len(operand.content)
    sample = table.column(operand.variables[bound[1]])[:: len(table.rows) // _SAMPLE + 1]
    ordered = operand.content.by(bound[1])[0]
    return 1, float((np.searchsorted(ordered, sample, "right") - np.searchsorted(ordered, sample, "left")).sum())


def _join(table: Table, variables: tuple[str, ...], relation: Relation) -> Table:
    bound = [variable in table.variables for variable in variables]
    if all(bound):
        return table.where(relation.contains(table.select(variables)))
    if len(variables) > 2:
        return table.join(Table(variables, relation.rows))
    if any(bound):
        ordered, values = relation.by(bound[1])
        left, right = matches(table.column(variables[bound[1]]), ordered)
        return Table((*table.variables, variables[bound[0]]), beside(table.rows[left], values[right]))
    check_size(len(table.rows) * len(relation))
    rows = np.hstack([np.repeat(table.rows, len(relation), axis=0), np.tile(relation.rows, (len(table.rows), 1))])
    return Table((*table.variables, *variables), rows)


def _walk(table: Table, variables: tuple[str, ...], path: Path, source: Relations, needed: set[str]) -> Table:
    """Join with a path, starting from the end that is known best."""

    def starts_at(end: int) -> Column:
        if variables[end] in table.variables:
            return unique(table.select([variables[end]]))[:, 0]
        return union(*(source.edges(role).rows.reshape(-1, 1) for role in paths.roles_in(path)))[:, 0]

    ends = [end for end in (0, 1) if variables[end] in table.variables] or [int(variables[1] not in needed)]
    end = min(ends, key=lambda end: len(starts_at(end)))
    start, here, there = starts_at(end), variables[end], variables[1 - end]
    if here not in needed and here != there and (table.variables == (here,) or here not in table.variables):
        # Nobody asks where a walk began, so all walks can be one. That is linear.
        reached = _follow(path, beside(np.zeros_like(start), start), source, bool(end))[:, 1:]
        return _join(TRUE if here in table.variables else table, (there,), Relation(reached))
    pairs = _follow(path, beside(start, start), source, bool(end))
    if here == there:
        return _join(table, (here,), Relation(pairs[pairs[:, 0] == pairs[:, 1], :1]))
    return _join(table, (here, there), Relation(pairs))


def _follow(path: Path, pairs: Rows, source: Relations, backwards: bool) -> Rows:
    """From pairs (origin, node) to the pairs (origin, node at the other end of the path)."""
    if isinstance(path, Role):
        ordered, values = source.edges(path).by(path.inverse != backwards)
        left, right = matches(pairs[:, 1], ordered)
        return unique(beside(pairs[left, 0], values[right]))
    if isinstance(path, paths.Alternative):
        return union(*(_follow(step, pairs, source, backwards) for step in path.steps))
    if isinstance(path, paths.Sequence):
        for step in reversed(path.steps) if backwards else path.steps:
            pairs = _follow(step, pairs, source, backwards)
        return pairs
    return closure(pairs, lambda reached: _follow(path.step, reached, source, backwards))


def closure(pairs: Rows, step: Callable[[Rows], Rows]) -> Rows:
    """The pairs that one step or more lead to. A step gives distinct pairs."""
    seen: set[int] = set()
    found = [no_rows(2)]
    while len(pairs):
        pairs = step(pairs)
        listed = keys(pairs).tolist()
        found.append(pairs := pairs[~np.fromiter(map(seen.__contains__, listed), bool, len(listed))])
        seen.update(listed)
        check_size(4 * len(seen))  # a set takes that much more room than an array
    return union(*found)
