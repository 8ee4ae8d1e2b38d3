"""What a command is given to work on: the files with their options, and the queries."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.errors import InputError
from .console import progress, say_each

if TYPE_CHECKING:  # these are imported late, to keep `--help` quick
    from ..knowledge_base import KnowledgeBase
    from ..sparql.parsing.query import PreparedQuery
    from ..sparql.parsing.update import Update


@dataclass(frozen=True)
class Loading:
    """The files, and the options of the commands that load them."""

    files: Sequence[str]
    timeout: float = 300
    without: Sequence[str] = ()
    engine: str = "auto"
    memory_limit: str | None = None
    spark_master: str | None = None
    scratch: str | None = None
    hermit_heap: str = "4g"
    catalog: Path | None = None
    fetch_imports: bool = False
    skip_imports: bool = False
    skip_axioms: bool = False

    def check_is_a_store(self) -> None:
        from ..store.manifest import is_store

        if len(self.files) > 1 or not is_store(self.files[0]):
            raise InputError(f"{' '.join(self.files)}: updates need one store. Make it with `pagoda-asp load`.")

    @contextlib.contextmanager
    def opened(self) -> Iterator[KnowledgeBase]:
        """The knowledge base, with its progress and its warnings shown."""
        from ..knowledge_base import KnowledgeBase

        _check_standard_input(self.files)
        with progress() as show:
            kb = KnowledgeBase(
                *self.files,
                timeout=self.timeout,
                without=self.without,
                catalog=self.catalog,
                fetch_imports=self.fetch_imports,
                skip_imports=self.skip_imports,
                skip_axioms=self.skip_axioms,
                engine=self.engine,
                memory_limit=self.memory_limit,
                spark=self.spark_master,
                scratch=self.scratch,
                hermit_heap=self.hermit_heap,
                progress=show,
            )
            with kb:
                said = kb.warnings
                say_each("warning", said)
                yield kb
                say_each("warning", [] if kb.store else [warning for warning in kb.warnings if warning not in said])


@dataclass(frozen=True)
class Queries:
    """They are read before the files are loaded, so that a mistake in one shows at once."""

    paths: Sequence[str]
    texts: Sequence[str]

    def all(self, loading: Loading) -> list[PreparedQuery]:
        queries = self._read(loading)
        if not queries:
            raise InputError("there is no query. Give one with -q PATH or -e TEXT.")
        return queries

    def one(self, loading: Loading) -> PreparedQuery:
        queries = self.all(loading)
        if len(queries) > 1:
            raise InputError(f"this command takes one query, and there are {len(queries)}. Name one file.")
        return queries[0]

    def at_most_one(self, loading: Loading) -> PreparedQuery | None:
        return self.one(loading) if self.paths or self.texts else None

    def update(self) -> Update:
        from ..reading.sources import Source
        from ..sparql.parsing.query_files import QueryText
        from ..sparql.parsing.update import Update

        if len(self.paths) + len(self.texts) != 1:
            raise InputError("give one update, with -q PATH or -e TEXT. It may have several operations, joined by `;`.")
        if self.texts:
            return Update(self.texts[0])
        _check_standard_input(self.paths)
        source = Source.at(self.paths[0])
        return Update(QueryText(source.exact_text(), "update", source.name, base=source.base))

    def _read(self, loading: Loading) -> list[PreparedQuery]:
        from ..sparql.parsing.query import PreparedQuery
        from ..sparql.parsing.query_files import read_queries

        _check_standard_input(self.paths)
        if "-" in self.paths and "-" in loading.files:
            raise InputError("standard input can hold the data or the query, not both.")
        return [PreparedQuery(text) for text in read_queries(self.paths, self.texts)]


def _check_standard_input(paths: Sequence[str]) -> None:
    if sys.stdin is None and "-" in paths:
        raise InputError("cannot read standard input (it is closed). Name a file.")
