"""Where a knowledge base is kept: in memory, in a store or in a database."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..control.deadlines import Deadline
from ..engine.sql.opening import SQL_ENGINES, SqlOptions, open_database
from ..model.errors import InputError
from ..reading.imports import ImportOptions
from ..reading.loader import read
from ..reading.sources import Source, sources_at
from ..reasoning.state import Means, State
from . import manifest as manifests
from . import writing
from .manifest import Manifest
from .opening import Opened, Wanted, open_store

if TYPE_CHECKING:
    from ..engine.sql.database import Database


class Keeper:
    """Holds the current `state`. If the one source is a store, `folder` is its place, and updates are written there."""

    def __init__(
        self, given: Iterable[Any], data: str | bytes | None, options: ImportOptions, means: Means, sql: SqlOptions
    ) -> None:
        listed = [item for source in given for item in (source if isinstance(source, list | tuple) else [source])]
        if not listed and data is None:
            raise InputError("there is nothing to load. Name at least one file.")
        paths = list(dict.fromkeys(os.fspath(item) for item in listed if isinstance(item, str | os.PathLike)))
        stores = [path for path in paths if manifests.is_store(path)]
        self._means, self._wanted = means, Wanted(means.stages, means.skip_axioms, options.skip_missing)
        self._seen: set[int] = set()
        self._manifest: Manifest = {}
        self.notes: list[str] = []
        self.folder: Path | None = None
        self.owes_a_cache = False
        """Whether an update of ours has left the store without its cache."""
        self._database: Database | None = None
        self._has_all_facts = False
        engine = means.stages.engine
        sql.check(engine)
        if stores and engine in SQL_ENGINES:
            raise InputError(f"{stores[0]}: the engine {engine} reads files, not stores. Leave out --engine.")
        sources = sources_at([path for path in paths if path not in stores], self.notes.append, engine in SQL_ENGINES)
        sources += _in_memory([item for item in listed if not isinstance(item, str | os.PathLike)], data)
        opened = [open_store(Path(path), self._wanted) for path in stores]
        self._seen.update(each.manifest["checksum"] for each in opened)
        if engine in SQL_ENGINES:
            self.state = self._in_sql(sources, options, sql)
        elif len(opened) == 1 and not sources:
            self.folder = Path(stores[0]).absolute()
            self.notes += opened[0].notes
            self._adopt(opened[0])
        else:
            self.state = State.of(
                read(sources, options, means.stages.progress, [each.record for each in opened]), means
            )

    def _in_sql(self, sources: Sequence[Source], options: ImportOptions, sql: SqlOptions) -> State:
        self._database = open_database(self._means.stages.engine, sql)
        try:
            from ..engine.sql.triples import Triples
            from ..reasoning.in_sql.state import SqlState

            return SqlState(Triples(self._database, sources, options, self._means.stages.progress), self._means)
        except BaseException:
            self.close()
            raise

    def in_memory(self, reason: str) -> State:
        """The state with all its facts here. If a database had them, it only serves earlier results from now on."""
        if self._database and not self._has_all_facts:
            self.state, self._has_all_facts = self.state.in_memory(reason), True
            self.notes.append(f"{reason}, so the triples were brought into memory")
        return self.state

    def close(self) -> None:
        if self._database:
            self._database.close()

    def _adopt(self, opened: Opened) -> None:
        self.state = State.of(opened.record, replace(self._means, skip_axioms=opened.skip_axioms), opened.findings)
        self._note(opened.manifest)

    def _note(self, manifest: Manifest) -> None:
        self._manifest = manifest
        self._seen.add(manifest["checksum"])

    @property
    def is_behind(self) -> bool:
        """Whether somebody else has written to the store since."""
        return self.folder is not None and manifests.read(self.folder)["checksum"] != self._manifest["checksum"]

    @contextlib.contextmanager
    def changing(self, deadline: Deadline) -> Iterator[None]:
        """Be the one writer, with the `state` as the last writer left it."""
        if self.folder is None:
            yield
            return
        with writing.as_writer(self.folder, deadline, self._means.stages.progress):
            if self.is_behind:
                self._adopt(open_store(self.folder, self._wanted))
            yield

    def commit(self, state: State) -> None:
        """Make this the state. In a store, its triples are then on the disk."""
        if self.folder and state is not self.state:
            self._note(writing.commit_update(self.folder, self._manifest, self.state.record, state.record))
            self.owes_a_cache = True
        self.state = state

    def check_destination(self, folder: Path, replace: bool) -> None:
        """Refuse to save where something would be lost."""
        writing.check_place(folder)
        if replace or not manifests.is_store(folder):
            return
        try:
            manifest = manifests.read(folder)
        except InputError:
            problem = "is damaged or of a newer format"
        else:
            if manifest["checksum"] in self._seen or not (manifest["record"]["updated"] or self._is_own(folder)):
                return
            problem = "has changes that this knowledge base lacks"
        raise InputError(f"{folder}: the store there {problem}. Choose another place, or pass --replace.")

    def save(self, folder: Path, replace: bool, deadline: Deadline) -> None:
        manifest = writing.save(folder, self.state, lambda: self.check_destination(folder, replace), deadline)
        self._seen.add(manifest["checksum"])
        if self._is_own(folder):
            self._manifest, self.owes_a_cache = manifest, False

    def _is_own(self, folder: Path) -> bool:
        return self.folder is not None and folder.resolve() == self.folder.resolve()


def _in_memory(objects: Iterable[Any], data: str | bytes | None) -> Iterator[Source]:
    for item in objects:
        from ..reading.objects import sources_of  # rdflib is slow to import

        yield from sources_of(item)
    if data is not None:
        yield Source.of_text(data)
