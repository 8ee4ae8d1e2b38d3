"""What DuckDB and Spark have in common: tables that never change, and statements that can be stopped."""

from __future__ import annotations

import contextlib
import itertools
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

import pyarrow as pa

from ...control.deadlines import NEVER, Deadline
from ...model.errors import InputError, LimitError

T = TypeVar("T")
Row = tuple[Any, ...]
Batches = Iterable[pa.RecordBatch]

_MOST_INLINE = 300  # rows that are written into a statement
_MOST_LOGGED = 20_000
_POLL = 0.2  # seconds


class Table:
    """It prints as its name, and is dropped some time after the last reference to it."""

    def __init__(self, name: str, unused: list[str]) -> None:
        self._name, self._unused = name, unused

    def __str__(self) -> str:
        return self._name

    def __del__(self) -> None:
        self._unused.append(self._name)


class Database(ABC):
    """Statements are written in DuckDB's dialect. One that fails, or passes the deadline, raises `LimitError`."""

    def __init__(self) -> None:
        self.log: list[str] = []
        """The statements that made tables, as the engine got them."""
        self._deadline, self._is_closed = NEVER, False
        self._numbers, self._unused = itertools.count(1), list[str]()
        self._uploaded: dict[tuple[tuple[str, ...], tuple[Row, ...]], Table] = {}

    def table(self, select: str) -> Table:
        table, text = self._new_table(), self._in_dialect(select)
        self.remark(f"CREATE TABLE {table} AS {text};")
        self._run(lambda: self._create(str(table), text))
        while self._unused:
            self._run(partial(self._drop, self._unused.pop()))
        return table

    def rows(self, select: str) -> list[Row]:
        """For a result that is known to be small."""
        return self._run(lambda: self._collect(self._in_dialect(select)))

    def count(self, table: object) -> int:
        return int(self.rows(f"SELECT COUNT(*) FROM {table}")[0][0])

    def stream(self, select: str) -> Iterator[Row]:
        """Only a few of the rows are held at a time."""
        batches = self._run(lambda: self._batches(self._in_dialect(select)))
        while batch := self._run(lambda: next(batches, [])):
            yield from batch

    def values(self, columns: Sequence[str], rows: Sequence[Sequence[int]]) -> str:
        """Some rows of numbers, as something to select from."""
        if 0 < len(rows) <= _MOST_INLINE:
            listed = ", ".join(f"({', '.join(f'{number:d}' for number in row)})" for row in rows)
            return f"(SELECT * FROM (VALUES {listed}) AS listed({', '.join(columns)}))"
        key = tuple(columns), tuple(map(tuple, rows))
        if key not in self._uploaded:
            self._uploaded[key] = self.upload(columns, rows)
        return str(self._uploaded[key])

    def upload(self, columns: Sequence[str], rows: Sequence[Sequence[int]]) -> Table:
        table = self._new_table()
        arrays = [pa.array([row[place] for row in rows], pa.int64()) for place in range(len(columns))]
        self.remark(f"-- {table} holds {len(rows):,} rows of ({', '.join(columns)}) from the driver.")
        self._run(lambda: self._upload(str(table), pa.table(arrays, names=list(columns))))
        return table

    def spread(self, tasks: Sequence[T], work: Callable[[T], Batches], schema: pa.Schema) -> Table:
        """What the function gives for each task, run beside the data."""
        table = self._new_table()
        self.remark(f"-- {table} holds ({', '.join(schema.names)}) from {len(tasks):,} task(s) in Python.")
        with self._failing():
            self._spread(str(table), tasks, work, schema)
        return table

    def mapped(self, select: str, work: Callable[[Batches], Batches], schema: pa.Schema) -> Table:
        """What the function makes of the rows, batch by batch, run beside the data."""
        table, text = self._new_table(), self._in_dialect(select)
        self.remark(f"-- {table} holds ({', '.join(schema.names)}), which Python makes of: {text}")
        self._run(lambda: self._map(str(table), text, work, schema))
        return table

    def remark(self, line: str) -> None:
        if len(self.log) < _MOST_LOGGED:
            self.log.append(line)

    @contextlib.contextmanager
    def until(self, deadline: Deadline) -> Iterator[None]:
        earlier, self._deadline = self._deadline, deadline
        try:
            yield
        finally:
            self._deadline = earlier

    def close(self) -> None:
        """Remove all tables and temporary files."""
        if not self._is_closed:
            self._is_closed = True
            self._close()

    def _new_table(self) -> Table:
        return Table(f"t{next(self._numbers)}", self._unused)

    def _run(self, call: Callable[[], T]) -> T:
        """The call has a thread of its own, so that this one can see the deadline and Ctrl-C."""
        outcome: list[Any] = []
        has_ended = threading.Event()

        def attempt() -> None:
            try:
                outcome.extend([call(), None])
            except BaseException as error:
                outcome.extend([None, error])
            has_ended.set()

        with self._failing():
            self._deadline.check()
            threading.Thread(target=attempt, daemon=True).start()
            try:
                while not has_ended.wait(_POLL):
                    self._deadline.check()
            finally:
                while not has_ended.is_set():
                    self._interrupt()
                    has_ended.wait(_POLL)
            result: T = outcome[0]
            if outcome[1]:
                raise outcome[1]
            return result

    @contextlib.contextmanager
    def _failing(self) -> Iterator[None]:
        if self._is_closed:
            raise InputError("the knowledge base is closed, and its tables are gone. Read results before closing it.")
        failures: tuple[type[Exception], ...] = (OSError, *self._errors())
        try:
            yield
        except failures as error:
            raise LimitError(self._described(error)) from None

    def _in_dialect(self, select: str) -> str:
        return select

    @abstractmethod
    def _errors(self) -> tuple[type[Exception], ...]:
        """What the engine raises when it runs out of something, or loses a machine."""

    @abstractmethod
    def _described(self, error: Exception) -> str: ...

    @abstractmethod
    def _create(self, name: str, select: str) -> None: ...

    @abstractmethod
    def _drop(self, name: str) -> None:
        """The table may never have been made."""

    @abstractmethod
    def _collect(self, select: str) -> list[Row]: ...

    @abstractmethod
    def _batches(self, select: str) -> Iterator[list[Row]]: ...

    @abstractmethod
    def _upload(self, name: str, rows: pa.Table) -> None: ...

    @abstractmethod
    def _spread(self, name: str, tasks: Sequence[T], work: Callable[[T], Batches], schema: pa.Schema) -> None: ...

    @abstractmethod
    def _map(self, name: str, select: str, work: Callable[[Batches], Batches], schema: pa.Schema) -> None: ...

    @abstractmethod
    def _interrupt(self) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...
