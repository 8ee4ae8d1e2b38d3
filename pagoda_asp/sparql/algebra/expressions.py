"""Expressions, evaluated a column at a time. A function is applied once to each distinct row of arguments."""

import itertools
import random
import uuid
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime

import numpy as np

from ...control.deadlines import Deadline
from ...engine.joins import Table
from ...model.rows import Column, Mask, Rows, among, keys
from ...model.terms import Term, literal, xsd
from ..parsing.tree import Assignment, Call, Exists, Expression
from . import functions
from .arithmetic import DOUBLE, Number
from .numbering import UNBOUND, Numbering
from .solutions import column_of, projected, with_column

_BATCH = 20_000  # rows, between two looks at the clock
_ERROR = -1
_RANDOM: dict[str, Callable[[], Term]] = {
    "RAND": lambda: Number(DOUBLE, random.random()).term,
    "UUID": lambda: f"<urn:uuid:{uuid.uuid4()}>",
    "STRUUID": lambda: literal(str(uuid.uuid4())),
    "BNODE": lambda: f"_:n{uuid.uuid4().hex}",
}


class Expressions:
    """`deadline` gives the time by which to stop. `passing` must have each EXISTS before it is evaluated."""

    def __init__(self, terms: Numbering, base: str | None, deadline: Callable[[], Deadline]) -> None:
        self._terms, self._base, self._deadline = terms, base, deadline
        self._now = literal(datetime.now(UTC).isoformat().replace("+00:00", "Z"), xsd.dateTime)
        self._batches = itertools.count()

    def columns(self, expressions: Sequence[Expression], table: Table, passing: Mapping[Exists, Table]) -> Rows:
        """The values of the expressions, side by side."""
        names = [f"?#value{place}" for place in range(len(expressions))]
        return self.extended(table, list(zip(names, expressions, strict=True)), passing).select(names)

    def extended(self, table: Table, assignments: Sequence[Assignment], passing: Mapping[Exists, Table]) -> Table:
        is_trivial = all(isinstance(expression, str) for _, expression in assignments)
        step, parts = len(table.rows) + 1 if is_trivial else _BATCH, []
        for start in range(0, len(table.rows) or 1, step):
            batch = _Batch(self, Table(table.variables, table.rows[start : start + step]), passing)
            for variable, expression in assignments:
                batch.table = with_column(batch.table, variable, batch.value(expression))
            parts.append(batch.table.rows)
        return Table(batch.table.variables, np.concatenate(parts))

    def holds(self, conditions: Sequence[Expression], table: Table, passing: Mapping[Exists, Table]) -> Mask:
        found = np.zeros(len(table.rows), dtype=bool)
        for start in range(0, len(table.rows), _BATCH):
            batch = _Batch(self, Table(table.variables, table.rows[start : start + _BATCH]), passing)
            found[start : start + _BATCH] = batch.truth(Call("&&", tuple(conditions))) == 1
        return found


class _Batch:
    def __init__(self, owner: Expressions, table: Table, passing: Mapping[Exists, Table]) -> None:
        self.table, self._passing, self._number = table, passing, next(owner._batches)
        self._terms, self._base, self._now, self._deadline = owner._terms, owner._base, owner._now, owner._deadline()
        self._booleans = self._terms.numbers([functions.FALSE, functions.TRUE, None])

    def value(self, expression: Expression) -> Column:
        """The number of the expression's value in each row."""
        self._deadline.check()
        if isinstance(expression, str):
            return column_of(self.table, expression) if expression[0] == "?" else self._constant(expression)
        if isinstance(expression, Exists) or expression.name in ("&&", "||", "!", "BOUND", "SAMETERM"):
            return self._booleans[self.truth(expression)]
        name, arguments = expression.name, expression.arguments
        if name == "IF":
            condition = self.truth(arguments[0])
            return np.select([condition == 1, condition == 0], [*map(self.value, arguments[1:])], UNBOUND)
        if name == "COALESCE":
            columns = [*map(self.value, arguments), self._constant(None)]
            return np.select([column != UNBOUND for column in columns], columns, UNBOUND)
        if name in _RANDOM and not arguments:
            return self._terms.numbers(_RANDOM[name]() for _ in range(len(self.table.rows)))
        if name == "BNODE":
            return self._blank_nodes(self.value(arguments[0]))
        if not arguments:
            return self._constant(self._now if name == "NOW" else literal(""))
        return self._applied(name, np.column_stack([self.value(argument) for argument in arguments]))

    def truth(self, expression: Expression) -> Column:
        """1 where the expression is true, 0 where it is false, and `_ERROR` elsewhere."""
        match expression:
            case Exists():
                passing = self._passing[expression]
                return among(projected(self.table, passing.variables).rows, passing.rows).astype(np.int8)
            case Call("&&" | "||" as sign, operands):
                decisive = int(sign == "||")
                found = np.full(len(self.table.rows), 1 - decisive, dtype=np.int8)
                for column in map(self.truth, operands):
                    found = np.where((column != 1 - decisive) & (found != decisive), column, found)
                return found
            case Call("!", (operand,)):
                inner = self.truth(operand)
                return np.where(inner == _ERROR, _ERROR, 1 - inner)
            case Call("BOUND", (variable,)):
                return np.asarray(self.value(variable) != UNBOUND, dtype=np.int8)
            case Call("SAMETERM" | "=" as name, (left, right)) if name != "=" or _is_iri(left) or _is_iri(right):
                one, other = self.value(left), self.value(right)
                return np.where((one == UNBOUND) | (other == UNBOUND), _ERROR, one == other)
        values, places = np.unique(self.value(expression), return_inverse=True)
        truths = (None if term is None else functions.truth(term) for term in self._terms.texts(values))
        return np.array([_ERROR if truth is None else truth for truth in truths], dtype=np.int8)[places]

    def _constant(self, term: Term | None) -> Column:
        return np.full(len(self.table.rows), self._terms.number(term), dtype=np.int32)

    def _blank_nodes(self, labels: Column) -> Column:
        """A string gives the same node within one solution, and another in the next."""
        listed = enumerate(zip(labels.tolist(), self._terms.texts(labels), strict=True))
        return self._terms.numbers(
            f"_:n{self._number}r{row}s{number}" if term and term[-1] == '"' else None for row, (number, term) in listed
        )

    def _applied(self, name: str, arguments: Rows) -> Column:
        found, is_bound = self._constant(None), (arguments != UNBOUND).all(axis=1)
        _, first, places = np.unique(keys(arguments[is_bound]), return_index=True, return_inverse=True)
        rows = [tuple(map(self._terms.term, row)) for row in arguments[is_bound][first].tolist()]
        found[is_bound] = self._terms.numbers(functions.apply(name, rows, self._base, self._deadline))[places]
        return found


def _is_iri(expression: Expression) -> bool:
    return isinstance(expression, str) and expression[0] == "<"
