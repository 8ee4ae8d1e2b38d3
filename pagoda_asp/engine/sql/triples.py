"""The user's triples in a database, and the few of them that the driver needs."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...model.errors import InputError, LimitError
from ...model.packed_terms import PackedTerms
from ...model.stated import DEFAULT_GRAPH
from ...model.terms import Term
from ...reading.imports import ImportClosure, ImportOptions
from ...reading.limits import allow_nesting
from ...reading.loader import record_of
from ...reading.record import Record
from ...reading.sources import Source
from ...reading.syntaxes.encoded import Parsed, Part
from . import tasks
from .database import Database, Table
from .numbers import Numbers, standing_for
from .tasks import Kind

MOST_SCHEMA = 5_000_000
"""Triples of the ontology, and about the names in it."""
MOST_UNUSUAL = 100_000
"""Triples with an opaque literal, and again those with a value that has several spellings."""
_MOST_COLLISIONS = 1000
_TRIPLE = "doc, s, p, o, g"


class Triples:
    """`sample` is the driver's record: the ontology, all that is said about its names, and an example of each other
    kind of fact. So it has the same axioms and signature as the whole. Raises `InputError` and `LimitError`.
    """

    def __init__(
        self, database: Database, sources: Sequence[Source], options: ImportOptions, progress: Callable[[str], None]
    ) -> None:
        allow_nesting()
        self.database, self.numbers = database, Numbers()
        self._sources, self._given, self._options = list(sources), len(sources), options
        self._closure = ImportClosure(sources, options)
        self._parts: list[Table] = []
        progress("reading")
        self._read([self._sources])
        headers = self._documents(f"SELECT {_TRIPLE} FROM {self._raw} WHERE kind = {Kind.SCHEMA:d}")
        if imported := [source for source, _ in self._closure.after(headers)][self._given :]:
            self._sources += imported
            self._read([self._sources[: self._given], imported])
        self.count: int = sum(note["triples"] for note in self._notes)
        progress(f"reading: {len(self._sources)} file(s), {self.count:,} triples")
        self._choose_spellings()
        self.sample = self._record(self._sampled())

    def whole(self) -> Record:
        return self._record(f"SELECT {_TRIPLE} FROM {self._raw} WHERE kind < {Kind.TERM:d}")

    @property
    def spelt(self) -> str:
        """(id, text) for each name of the input, and for each of its values in one spelling."""
        return f"(SELECT id, text FROM {self.terms} WHERE id = v UNION ALL SELECT id, text FROM {self._respelt})"

    def texts_of(self, ids: object) -> dict[int, Term]:
        """The term for each `id` in the table that is the number of one."""
        select = f"SELECT DISTINCT id, text FROM {self.terms} SEMI JOIN {ids} AS wanted USING (id)"
        return dict(self.database.rows(select))

    def in_the_input(self, terms: Collection[Term]) -> set[Term]:
        """Those that the input has, by value. Raises `LimitError` if one has the number of another term."""
        wanted = defaultdict(set)
        for term, number in zip(terms, self.numbers.of_values(list(terms)), strict=True):
            wanted[number].add(term)
        listed = self.database.values(["id"], [(number,) for number in wanted]) if wanted else None
        known = self.texts_of(listed) if listed else {}
        for number, sharing in wanted.items():
            if len({*map(standing_for, sharing), *([known[number]] if number in known else [])}) > 1:
                raise LimitError(f"{min(sharing)[:100]} has the same 64-bit hash as another term")
        return {term for number in known for term in wanted[number]}

    def _read(self, groups: Sequence[Sequence[Source]]) -> None:
        """Read the last group of sources, or all of them again if two terms share a number."""
        while True:
            for place in range(len(self._parts), len(groups)):
                planned = list(tasks.tasks_for(groups[place], sum(map(len, groups[:place]))))
                work = partial(tasks.run, numbers=self.numbers, fetch=self._options.fetch)
                self._parts.append(self.database.spread(planned, work, tasks.SCHEMA))
            self._raw = f"({' UNION ALL '.join(f'SELECT * FROM {part}' for part in self._parts)})"
            self._notes = self._read_notes()
            self.terms = self.database.table(
                f"SELECT DISTINCT s AS id, v, text FROM {self._raw} WHERE kind = {Kind.TERM:d}"
            )
            colliding = self._colliding()
            if not colliding:
                return
            self.numbers, self._parts = Numbers((*self.numbers.rehashed, *colliding)), []

    def _read_notes(self) -> list[dict[str, Any]]:
        notes: dict[int, dict[str, Any]] = {}
        for document, text in sorted(
            self.database.rows(f"SELECT doc, text FROM {self._raw} WHERE kind = {Kind.NOTE:d}")
        ):
            note = json.loads(text)
            if "error" in note:
                raise InputError(note["error"])
            notes[document] = note | {"triples": note["triples"] + notes.get(document, {}).get("triples", 0)}
        return [notes[document] for document in range(len(self._sources))]

    def _colliding(self) -> list[Term]:
        """All but one of the terms with each number."""
        repeated = f"SELECT id FROM {self.terms} GROUP BY id HAVING COUNT(*) > 1"
        suspects = f"SELECT DISTINCT id, text FROM {self.terms} SEMI JOIN ({repeated}) AS repeated USING (id)"
        ranked = (
            f"SELECT text, ROW_NUMBER() OVER (PARTITION BY id ORDER BY text) AS place FROM ({suspects}) AS suspects"
        )
        return [
            text
            for (text,) in self.database.rows(
                f"SELECT text FROM ({ranked}) AS ranked WHERE place > 1 LIMIT {_MOST_COLLISIONS}"
            )
        ]

    def _choose_spellings(self) -> None:
        others = f"SELECT v, text FROM {self.terms} WHERE id <> v AND v <> 0"
        own = f"SELECT v FROM {self.terms} WHERE id = v"
        self._respelt = self.database.table(
            f"SELECT v AS id, MIN(text) AS text FROM ({others}) AS others ANTI JOIN ({own}) AS own USING (v) GROUP BY v"
        )
        spellings = f"SELECT v FROM {self.terms} SEMI JOIN ({others}) AS others USING (v)"
        self._several = self.database.table(f"SELECT v FROM ({spellings}) AS spellings GROUP BY v HAVING COUNT(*) > 1")

    def _sampled(self) -> str:
        database, raw = self.database, self._raw
        ends = (f"SELECT {end} AS s FROM {raw} WHERE kind = {Kind.SCHEMA:d}" for end in "so")
        self._names = database.table(" UNION ".join(ends))
        triples = f"(SELECT * FROM {raw} WHERE kind < {Kind.TERM:d})"
        sort = f"CASE WHEN kind = {Kind.TYPE:d} THEN o ELSE 0 END"
        self.facts = f"(SELECT *, {sort} AS sort FROM {triples} AS triples ANTI JOIN {self._names} USING (s))"
        """The triples that the sample need not have. Those of one `p`, `kind` and `sort` have one predicate."""
        self._examples = database.table(
            f"SELECT p, kind, sort, MIN(s) AS s FROM {self.facts} AS facts GROUP BY p, kind, sort"
        )
        examples = f"SELECT * FROM {self.facts} AS facts SEMI JOIN {self._examples} USING (p, kind, sort, s)"
        ranked = f"SELECT *, ROW_NUMBER() OVER (PARTITION BY p, kind, sort ORDER BY o) AS place FROM ({examples}) AS e"
        chosen = [
            f"SELECT {_TRIPLE} FROM {triples} AS triples SEMI JOIN {self._names} USING (s)",
            f"SELECT {_TRIPLE} FROM ({ranked}) AS ranked WHERE place = 1",
        ]
        opaque = f"SELECT {_TRIPLE} FROM {self.facts} AS facts WHERE kind = {Kind.OPAQUE:d}"
        respelt = f"SELECT {_TRIPLE} FROM {self.facts} AS facts SEMI JOIN {self._several} USING (v)"
        self.has_all_opaque, self.has_all_spellings = (
            database.count(f"({select}) AS unusual") <= MOST_UNUSUAL for select in (opaque, respelt)
        )
        return " UNION ALL ".join([*chosen, *[opaque] * self.has_all_opaque, *[respelt] * self.has_all_spellings])

    def sorts(self) -> Iterable[tuple[int, Kind, int]]:
        """Each `p`, `kind` and `sort` that the facts have."""
        return (
            (p, Kind(kind), sort) for p, kind, sort in self.database.rows(f"SELECT p, kind, sort FROM {self._examples}")
        )

    def _record(self, select: str) -> Record:
        documents = zip(self._sources, self._documents(select), strict=True)
        listed = ((source, parsed, number >= self._given) for number, (source, parsed) in enumerate(documents))
        return record_of(listed, self._closure, self._options, lambda _: None)

    def _documents(self, select: str) -> list[Parsed]:
        """The selected triples of each document, in the order of their text."""
        chosen = self.database.table(f"{select} LIMIT {MOST_SCHEMA + 1}")
        rows = self.database.rows(f"SELECT {_TRIPLE} FROM {chosen}")
        if len(rows) > MOST_SCHEMA:
            raise InputError(
                f"the ontology has over {MOST_SCHEMA:,} triples, lists included, and must fit on one machine."
            )
        used = " UNION ".join(f"SELECT {column} AS id FROM {chosen}" for column in "spog")
        texts = self.texts_of(f"({used})")
        quads = defaultdict(list)
        for document, *numbers in rows:
            quads[document].append([texts[number] if number else "" for number in numbers])
        return [
            Parsed(note["syntax"], [_part(quads[place])], note["prefixes"], tuple(note["skipped"]), note["triples"])
            for place, note in enumerate(self._notes)
        ]


def _part(quads: Sequence[Sequence[Term]]) -> Part:
    places: dict[Term, int] = {"": DEFAULT_GRAPH}
    rows = [[places.setdefault(term, len(places) - 1) for term in quad] for quad in sorted(map(tuple, quads))]
    numbered = np.array(rows, dtype=np.int32).reshape(-1, 4)
    return Part(PackedTerms.of_terms(list(places)[1:]), numbered[:, :3], numbered[:, 3])
