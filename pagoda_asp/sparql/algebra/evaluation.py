"""A query's operators, at each level of certainty. What one part has bound is passed to the next as hints."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np

from ...control.deadlines import Deadline
from ...engine.joins import TRUE, Table
from ...model.rows import among, beside, rows_of, unique
from ...model.terms import Term
from ...reasoning.bounded import Bounded, Level
from ..parsing import tree
from ..parsing.tree import Block, Exists, Expression, Group, Select, Values, in_scope, subexpressions
from .aggregates import Groups
from .expressions import Expressions
from .hints import Hints, bound_by, listed_in, listed_variables, narrowed, written_in
from .numbering import UNBOUND, Numbering
from .ordering import ranks
from .solutions import column_of, concatenated, distinct, join, minus, nothing, projected, with_column

_GRACE = 1.0  # seconds for the operators, if the patterns have used up the time
_GROWTH = 16
_ROW = "?#row"


@dataclass
class Quota:
    """So many solutions of a query's first pattern are tried. Whoever leaves some out notes that."""

    rows: int
    was_cut: bool = False


class Graph(Protocol):
    """What patterns are matched against."""

    def solutions(self, block: Block, hints: Hints, is_counted: bool, quota: Quota | None) -> Bounded[Table]: ...


class Dataset(Protocol):
    default: Graph

    def names(self, hints: Hints, name: Term) -> list[Term]:
        """The named graphs that a name or a variable can stand for."""

    def named(self, name: Term) -> Graph:
        """With a variable, each solution also binds that to its graph."""


@dataclass(frozen=True)
class _Scope:
    graph: Graph
    outer: Table = TRUE
    """Values for some variables from outside, as in an EXISTS. Each group starts from these solutions."""
    is_counted: bool = False


class Evaluation:
    """With `may_stop_early`, a LIMIT is met from as few solutions as will do."""

    def __init__(
        self, dataset: Dataset, terms: Numbering, base: str | None, deadline: Deadline, may_stop_early: bool
    ) -> None:
        self._dataset, self._terms, self._may_stop_early = dataset, terms, may_stop_early
        self._limit = self._deadline = deadline
        self._expressions = Expressions(terms, base, lambda: self._deadline)
        self._listed: set[str] = set()
        self.needs_complete_patterns = False
        """Whether a further solution of some pattern could make a row false."""
        self.has_such_a_gap = False

    def solutions(self, select: Select, given: Mapping[str, Term], is_boolean: bool = False) -> Bounded[Table]:
        values = Values(tuple(given), (tuple(given.values()),))
        self._listed = {*given, *listed_variables(select)}
        scope = _Scope(self._dataset.default, self._table(values) if given else TRUE)
        if is_boolean and select.limit is None and not select.offset:
            select = replace(select, limit=1, order=())
        self.renew_grace()
        return self._select(select, scope, listed_in(values, self._terms))

    def renew_grace(self) -> None:
        self._deadline = Deadline(max(self._limit.end, Deadline.after(_GRACE).end))

    def _select(self, select: Select, scope: _Scope, hints: Hints) -> Bounded[Table]:
        if select.limit is None and not select.offset:
            return self._unsliced(select, scope, hints, None)
        end = None if select.limit is None else select.offset + select.limit
        is_ranked = bool(select.order or select.is_grouped)
        quota = Quota(max(end, 1)) if end is not None and self._may_stop_early and not is_ranked else None
        while True:
            found = self._unsliced(select, scope, hints, quota)
            if quota is None or not quota.was_cut or len(found[Level.PROVED].rows) >= (end or 0):
                break
            quota = Quota(_GROWTH * quota.rows)
        if is_ranked or select.offset:
            found = self._exact(found)
        elif quota and end is not None and len(found[Level.PROVED].rows) >= end:
            found = first_rows(found, end)
        return found.map(lambda table: Table(table.variables, table.rows[select.offset : end]))

    def _unsliced(self, select: Select, scope: _Scope, hints: Hints, quota: Quota | None) -> Bounded[Table]:
        if select.values and not select.is_grouped:
            hints = narrowed(hints, listed_in(select.values, self._terms), self._terms)
        found = self._group(
            select.where, replace(scope, is_counted=scope.is_counted or select.is_grouped), hints, quota
        )
        if select.is_grouped:
            groups = self._grouped(select, self._exact(found), scope)
            found = self._join(Bounded.exactly(scope.outer), groups)
        found = self._filtered(found, select.having, scope)
        if select.values:
            found = self._join(found, Bounded.exactly(self._table(select.values)))
        found = self._extended(found, select.assignments, scope)
        if select.order:
            passing = self._passing([expression for expression, _ in select.order], found, scope)
            found = found.map(partial(self._ordered, select.order, passing))
        found = found.map(lambda table: projected(table, select.columns))
        return found.map(distinct) if select.is_distinct else found

    def _grouped(self, select: Select, found: Bounded[Table], scope: _Scope) -> Bounded[Table]:
        arguments = [each.argument for each in select.aggregates.values() if each.argument is not None]
        expressions = [expression for _, expression in select.keys]
        table, passing = found[Level.PROVED], self._passing([*expressions, *arguments], found, scope)
        groups = Groups(self._expressions.columns(expressions, table, passing), self._terms, self._deadline)
        result = Table(tuple(variable for variable, _ in select.keys), groups.keys)
        for variable, aggregate in select.aggregates.items():
            if aggregate.argument is None:
                values = projected(table, in_scope(select.where) if aggregate.is_distinct else ()).rows
            else:
                values = self._expressions.columns([aggregate.argument], table, passing)
            result = with_column(result, variable, groups.aggregate(aggregate, values))
        return Bounded.exactly(result)

    def _ordered(
        self, order: Sequence[tuple[Expression, bool]], passing: Mapping[Exists, Table], table: Table
    ) -> Table:
        values = self._expressions.columns([expression for expression, _ in order], table, passing)
        sort_keys = [
            ranks(column, self._terms, self._deadline) * (-1 if is_descending else 1)
            for column, (_, is_descending) in zip(values.T, order, strict=True)
        ]
        return Table(table.variables, table.rows[np.lexsort(sort_keys[::-1])])

    def _group(self, group: Group, scope: _Scope, hints: Hints, quota: Quota | None = None) -> Bounded[Table]:
        return self._filtered(self._unfiltered(group, scope, hints, quota), group.filters, scope, is_top=True)

    def _unfiltered(self, group: Group, scope: _Scope, hints: Hints, quota: Quota | None = None) -> Bounded[Table]:
        for more in written_in(group, self._terms):
            hints = narrowed(hints, more, self._terms)
        found = Bounded.exactly(scope.outer)
        for element in group.elements:
            match element:
                case tree.Optional(right):
                    found = self._left_join(found, right, scope, bound_by(found, right.mentioned, self._listed))
                case tree.Minus(right):
                    known = bound_by(found, right.mentioned, self._listed)
                    gone = self._exact(self._group(right, scope, known))[Level.PROVED]
                    found = found.map(partial(minus, right=gone, fixed=scope.outer.variables, terms=self._terms))
                case tree.Bind(assignments):
                    found = self._extended(found, assignments, scope)
                case Values():
                    found = self._join(found, Bounded.exactly(self._table(element)))
                case _:
                    found, quota = self._joined_with(found, element, scope, hints, quota), None
        return found

    def _joined_with(
        self, found: Bounded[Table], element: tree.Element, scope: _Scope, hints: Hints, quota: Quota | None
    ) -> Bounded[Table]:
        """The solutions that give a listed variable a name go apart from those that leave it unbound."""
        variables = in_scope(element)
        for variable in sorted(self._listed.intersection(variables)):
            is_unbound = np.concatenate([column_of(table, variable) for table in found.distinct_values()]) == UNBOUND
            if is_unbound.any() and not is_unbound.all():
                halves = (found.map(partial(_where_bound, variable, is_bound)) for is_bound in (True, False))
                parts = [self._joined_with(half, element, scope, hints, quota) for half in halves]
                return Bounded.combine(parts, concatenated)
        known = narrowed(hints, bound_by(found, variables, self._listed), self._terms)
        return self._join(found, self._pattern(element, scope, known, quota))

    def _pattern(self, element: tree.Element, scope: _Scope, hints: Hints, quota: Quota | None) -> Bounded[Table]:
        match element:
            case Block():
                found = scope.graph.solutions(element, hints, scope.is_counted, quota)
                self.renew_grace()
                return found
            case Group():
                return self._group(element, scope, hints, quota)
            case tree.Union(branches):
                return Bounded.combine([self._group(branch, scope, hints, quota) for branch in branches], concatenated)
            case tree.InGraph(name, group):
                return self._in_graph(name, group, scope, hints, quota)
            case Select():
                computed = {variable for variable, _ in element.assignments}
                is_plain = element.limit is None and not (element.offset or element.is_grouped)
                kept = {v: hint for v, hint in hints.items() if is_plain and v in element.columns and v not in computed}
                return self._select(element, replace(scope, outer=TRUE), kept)
        raise TypeError(element)

    def _in_graph(self, name: Term, group: Group, scope: _Scope, hints: Hints, quota: Quota | None) -> Bounded[Table]:
        match group:
            case Group((Block(triples=[_, *_], paths=[]),), ()):
                return self._group(group, replace(scope, graph=self._dataset.named(name)), hints, quota)
        parts = [Bounded.exactly(nothing())]
        for graph in self._deadline.checking(self._dataset.names(hints, name)):
            parts.append(self._group(group, replace(scope, graph=self._dataset.named(graph)), hints, quota))
            if name[0] == "?":
                parts[-1] = self._join(parts[-1], Bounded.exactly(self._table(Values((name,), ((graph,),)))))
        return Bounded.combine(parts, concatenated)

    def _table(self, values: Values) -> Table:
        return Table(
            values.variables, rows_of(([*map(self._terms.number, r)] for r in values.rows), len(values.variables))
        )

    def _join(self, left: Bounded[Table], right: Bounded[Table]) -> Bounded[Table]:
        return Bounded.combine([left, right], lambda both: join(both[0], both[1], self._terms))

    def _left_join(self, left: Bounded[Table], group: Group, scope: _Scope, hints: Hints) -> Bounded[Table]:
        right = self._exact(self._unfiltered(group, scope, hints))
        numbered = left.map(lambda table: with_column(table, _ROW, np.arange(len(table.rows))))
        matched = self._filtered(self._join(numbered, right), group.filters, scope)

        def completed(both: list[Table]) -> Table:
            every, extended = both
            whole = concatenated(
                [extended, Table(every.variables, np.delete(every.rows, extended.column(_ROW), axis=0))]
            )
            in_order = Table(whole.variables, whole.rows[np.argsort(whole.column(_ROW), kind="stable")])
            return projected(in_order, [variable for variable in whole.variables if variable != _ROW])

        return Bounded.combine([numbered, matched], completed)

    def _extended(self, found: Bounded[Table], assignments: Sequence[tree.Assignment], scope: _Scope) -> Bounded[Table]:
        for place, (_, expression) in enumerate(assignments):
            if place and _tests_in([expression]):  # an EXISTS needs what is assigned before it
                return self._extended(self._extended(found, assignments[:place], scope), assignments[place:], scope)
        passing = self._passing([expression for _, expression in assignments], found, scope)
        return (
            found.map(lambda table: self._expressions.extended(table, assignments, passing)) if assignments else found
        )

    def _filtered(
        self, found: Bounded[Table], conditions: Sequence[Expression], scope: _Scope, is_top: bool = False
    ) -> Bounded[Table]:
        """An EXISTS at the top of a group's filter only gains rows from further solutions, so it may have a gap."""
        monotone = [condition for condition in conditions if is_top and isinstance(condition, Exists)]
        others = [condition for condition in conditions if condition not in monotone]
        if others:
            found = found.map(self._test(others, self._passing(others, found, scope)))
        for test in monotone:
            found = Bounded.combine([found, self._exists(test, found, scope)], _having_a_match)
        return found

    def _test(self, conditions: Sequence[Expression], passing: Mapping[Exists, Table]) -> Callable[[Table], Table]:
        return lambda table: table.where(self._expressions.holds(conditions, table, passing))

    def _passing(self, expressions: Sequence[Expression], found: Bounded[Table], scope: _Scope) -> dict[Exists, Table]:
        return {test: self._exact(self._exists(test, found, scope))[Level.PROVED] for test in _tests_in(expressions)}

    def _exists(self, test: Exists, found: Bounded[Table], scope: _Scope) -> Bounded[Table]:
        """Those values of the variables in the test for which it has a solution."""
        tables = found.distinct_values()
        variables = [v for v in dict.fromkeys(v for t in tables for v in t.variables) if v in test.group.mentioned]
        asked = Table(tuple(variables), unique(np.concatenate([projected(table, variables).rows for table in tables])))
        marker = f"?#exists{id(test)}"
        outer = Table((*variables, marker), beside(asked.rows, np.arange(len(asked.rows))))
        hints = bound_by(Bounded.exactly(asked), variables, self._listed)
        inner = self._group(test.group, _Scope(scope.graph, outer), hints)
        return inner.map(lambda table: Table(asked.variables, asked.rows[np.unique(table.column(marker))]))

    def _exact(self, found: Bounded[Table]) -> Bounded[Table]:
        """The proved solutions, for an operator whose rows a further solution could make false."""
        proved = found[Level.PROVED]
        self.needs_complete_patterns = True
        if not found.agrees(Level.PROVED, Level.POSSIBLE):
            self.has_such_a_gap |= not np.array_equal(proved.rows, found[Level.POSSIBLE].rows)
        return Bounded.exactly(proved)


def first_rows(found: Bounded[Table], count: int) -> Bounded[Table]:
    """So many proved solutions, from the lower bound if it has enough. Nothing else is a candidate then."""
    lower = found[Level.LOWER]
    if len(lower.rows) >= count:
        return Bounded.exactly(Table(lower.variables, lower.rows[:count]))
    proved = found[Level.PROVED]
    chosen = Table(proved.variables, proved.rows[:count])
    known = chosen.where(among(chosen.rows, projected(lower, chosen.variables).rows))
    return Bounded(lambda level: known if level == Level.LOWER else chosen, (0, 1, 1, 1))


def _where_bound(variable: str, is_bound: bool, table: Table) -> Table:
    return table.where((column_of(table, variable) != UNBOUND) == is_bound)


def _tests_in(expressions: Sequence[Expression]) -> list[Exists]:
    return [part for expression in expressions for part in subexpressions(expression) if isinstance(part, Exists)]


def _having_a_match(both: list[Table]) -> Table:
    table, passing = both
    return table.where(among(projected(table, passing.variables).rows, passing.rows))
