"""DuckDB, in this process, on a temporary file."""

import contextlib
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from ...control.workers import Job, cores
from ...model.errors import InputError, LimitError
from .database import Batches, Database, Row, T

_BATCH = 10_000
_BYTES_A_THREAD = 250_000_000  # DuckDB needs so much for each thread, to be able to spill


class DuckDb(Database):
    def __init__(self, memory: int | None, scratch: str | None) -> None:
        super().__init__()
        try:
            self._folder = Path(tempfile.mkdtemp(prefix="pagoda-", dir=scratch))
        except OSError as error:
            raise InputError(f"{scratch or 'TMPDIR'}: cannot make temporary files there ({error.strerror}).") from None
        self._remove = weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        self._threads = max(1, min(cores(), memory // _BYTES_A_THREAD)) if memory else cores()
        settings: dict[str, str | bool | int | float | list[str]] = {
            "threads": self._threads,
            "preserve_insertion_order": False,
            "disabled_optimizers": "join_order",  # all facts are in a few tables, so its estimates are poor
            "autoinstall_known_extensions": False,
            "python_enable_replacements": False,
        }
        if memory:
            settings["memory_limit"] = f"{memory}B"
        self._connection = duckdb.connect(self._folder / "facts.duckdb", config=settings)
        self._connection.execute("SET enable_progress_bar = false")
        self._views: set[str] = set()

    def _errors(self) -> tuple[type[Exception], ...]:
        return (duckdb.OperationalError, duckdb.FatalException, duckdb.InterruptException)

    def _described(self, error: Exception) -> str:
        remedy = ". Raise --memory-limit" if isinstance(error, duckdb.OutOfMemoryException) else ""
        return f"DuckDB failed ({str(error).partition(chr(10))[0][:200]}){remedy}"

    def _create(self, name: str, select: str) -> None:
        self._connection.execute(f"CREATE TEMPORARY TABLE {name} AS {select}")

    def _drop(self, name: str) -> None:
        self._connection.execute(f"DROP {'VIEW' if name in self._views else 'TABLE'} IF EXISTS {name}")
        for file in self._folder.glob(f"{name}-*") if name in self._views else ():
            file.unlink()

    def _collect(self, select: str) -> list[Row]:
        return self._connection.execute(select).fetchall()

    def _batches(self, select: str) -> Iterator[list[Row]]:
        """From a file, as the connection may be needed before the last row is read."""
        with tempfile.NamedTemporaryFile(dir=self._folder) as file:
            self._connection.sql(select).write_parquet(file.name, use_tmp_file=False)
            reader = pq.ParquetFile(file.name)
        batches = reader.iter_batches(_BATCH, use_threads=False)
        return (list(zip(*(column.to_pylist() for column in batch.columns), strict=True)) for batch in batches)

    def _upload(self, name: str, rows: pa.Table) -> None:
        self._connection.register("uploaded", rows)
        self._create(name, "SELECT * FROM uploaded")
        self._connection.unregister("uploaded")

    def _spread(self, name: str, tasks: Sequence[T], work: Callable[[T], Batches], schema: pa.Schema) -> None:
        count = max(1, min(self._threads, len(tasks)))
        files = [self._folder / f"{name}-{worker}.parquet" for worker in range(count)]

        def share(worker: int) -> None:
            _write(files[worker], (batch for task in tasks[worker::count] for batch in work(task)), schema)

        with contextlib.ExitStack() as stack:
            for job in [stack.enter_context(Job(partial(share, worker))) for worker in range(count)]:
                job.result()
        self._view(name, files)

    def _map(self, name: str, select: str, work: Callable[[Batches], Batches], schema: pa.Schema) -> None:
        given, made = (self._folder / f"{name}-{part}.parquet" for part in ("given", "made"))
        self._connection.sql(select).write_parquet(os.fspath(given))
        _write(made, work(pq.ParquetFile(given).iter_batches(_BATCH)), schema)
        self._view(name, [made])

    def _view(self, name: str, files: Sequence[Path]) -> None:
        self._connection.read_parquet(list(map(os.fspath, files))).create_view(name)
        self._views.add(name)

    def _interrupt(self) -> None:
        self._connection.interrupt()

    def _close(self) -> None:
        with contextlib.suppress(duckdb.Error):
            self._connection.close()
        self._remove()


def _write(file: Path, batches: Batches, schema: pa.Schema) -> None:
    try:
        with pq.ParquetWriter(file, schema) as writer:
            for batch in batches:
                writer.write_batch(batch)
    except OSError as error:
        raise LimitError(f"cannot write temporary files ({error})") from None
