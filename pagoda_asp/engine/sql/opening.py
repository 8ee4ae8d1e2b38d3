"""Choosing a database. Its libraries are extras, so they are only imported here."""

from __future__ import annotations

import re
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ...model.errors import InputError

if TYPE_CHECKING:
    from .database import Database

_LIBRARIES = {"duckdb": ("duckdb", "pyarrow"), "spark": ("pyspark", "pyarrow", "pandas", "sqlglot")}
_MOST_BYTES = 2**50
SQL_ENGINES = tuple(_LIBRARIES)


@dataclass(frozen=True)
class SqlOptions:
    memory_limit: str | None = None
    spark: Any = None
    """A `SparkSession`, or the URL of a master."""
    scratch: str | None = None

    def check(self, engine: str) -> None:
        if self.spark is not None and engine != "spark":
            raise InputError("a Spark master or session only goes with the engine spark.")
        if (self.memory_limit or self.scratch) and engine not in SQL_ENGINES:
            raise InputError("a memory limit and a scratch folder only go with the engines duckdb and spark.")


def open_database(engine: str, options: SqlOptions) -> Database:
    if lacking := [name for name in _LIBRARIES[engine] if find_spec(name) is None]:
        raise InputError(f'the engine {engine} needs {lacking[0]}. Install it with: pip install "pagoda-asp[{engine}]"')
    memory = _bytes(options.memory_limit) if options.memory_limit else None
    if engine == "duckdb":
        from .on_duckdb import DuckDb

        return DuckDb(memory, options.scratch)
    from .on_spark import Spark

    return Spark("local[*]" if options.spark is None else options.spark, memory, options.scratch)


def _bytes(size: str) -> int:
    found = re.fullmatch(r"(?i)(\d+(?:\.\d+)?) ?([mgt])(i?)b?", str(size).strip())
    count = float(found[1]) * (1024 if found[3] else 1000) ** ("mgt".index(found[2].lower()) + 2) if found else 0
    if not 0 < count <= _MOST_BYTES:
        raise InputError(f"the memory limit {size} is no size of a machine's memory. Write one like 500MB or 8GB.")
    return int(count)
