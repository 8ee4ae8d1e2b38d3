"""A query of one basic graph pattern, answered wholly in a database. Its rows come to the driver a few at a time."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..engine.sql.triples import Triples
from ..model.terms import owl
from ..reasoning.bounded import Bounded, Level
from ..reasoning.in_sql.session import Selection, SqlSession
from ..reasoning.run import Run
from ..reasoning.session import Session
from .answering import single_pattern
from .beyond_owl import extras_of
from .parsing.query import Query
from .term_rows import Row
from .to_questions import UnsupportedPatternError
from .triple_kinds import is_open, outside_expressions

_KEPT = 10_000  # rows; so many are fetched at once, and outlive the database


def streamed(query: Query, session: Session, run: Run) -> Bounded[Sequence[Row]] | None:
    """None if the query needs the operators on the driver."""
    plain, ontology = replace(query, select=replace(query.select, limit=None)), session.ontology
    if plain.triples is None or not isinstance(session, SqlSession):
        return None
    asking = outside_expressions(plain.triples, ontology.signature)
    not_entailed = ontology.partly_used | (extras_of(session).inheriting if run.semantics == "graph" else set())
    if any(is_open(t) or t.predicate in not_entailed or t.object == owl.NamedIndividual for t in asking):
        return None
    try:
        pattern = single_pattern(plain, session, run)
        question = None if pattern.has_schema else pattern.question()
    except UnsupportedPatternError:
        return None
    if question is None or (ontology.spellings and any(p.kind not in ("class", "object") for p, _ in question.goals)):
        return None
    places = [question.answer.index(name) if name in question.answer else None for name in query.select.columns]
    found = session.select(question, run)
    rows: Bounded[Sequence[Row]] = found.map(lambda each: _rows(each, places, query, session.triples))
    limit = 1 if query.form == "ASK" and query.select.limit is None else query.select.limit
    if limit is not None and len(rows[Level.PROVED]) >= limit and not run.bound:
        return Bounded.exactly(rows[Level.PROVED])
    if not rows.agrees(Level.PROVED, Level.POSSIBLE) and len(rows[Level.PROVED]) == len(rows[Level.POSSIBLE]):
        return Bounded(
            lambda level: rows[level],
            [rows.marks[Level.LOWER], *[rows.marks[Level.PROVED]] * 2, rows.marks[Level.UPPER]],
        )
    return rows


def _rows(found: Selection | None, places: Sequence[int | None], query: Query, triples: Triples) -> Sequence[Row]:
    if found is None:
        return []
    select, used = query.select, sorted({place for place in places if place is not None})
    chosen = f"SELECT {'DISTINCT ' * select.is_distinct}{', '.join(['k', *(f'v{place}' for place in used)])}"
    limit = "" if select.limit is None else f" LIMIT {select.limit}"
    rows = _Rows(triples, triples.database.table(f"{chosen} FROM ({found.select}) AS f{limit}"), places)
    return sorted(rows, key=str) if len(rows) <= _KEPT else rows


class _Rows(Sequence[Row]):
    """Each pass over them is one statement, and they come in no particular order."""

    def __init__(self, triples: Triples, table: object, places: Sequence[int | None]) -> None:
        self._triples, self._table, self._places = triples, table, places

    @cached_property
    def _count(self) -> int:
        return self._triples.database.count(self._table)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Row]:
        used = sorted({place for place in self._places if place is not None})
        if not (used and self._count):
            return itertools.repeat((None,) * len(self._places), self._count)
        select = f"SELECT * FROM {self._table}"
        for place in used:
            texts = f"{self._triples.spelt} AS t JOIN ({select}) AS f ON t.id = f.v{place}"
            select = f"SELECT f.*, t.text AS text{place} FROM {texts}"
        names = ("CAST(NULL AS TEXT)" if place is None else f"text{place}" for place in self._places)
        listed = ", ".join(f"{name} AS c{column}" for column, name in enumerate(names))
        return self._triples.database.stream(f"SELECT {listed} FROM ({select}) AS f")

    def __getitem__(self, place: Any) -> Any:
        wanted = range(len(self))[place]
        if isinstance(wanted, int):
            return next(itertools.islice(self, wanted, None))
        return list(itertools.islice(self, wanted.start, wanted.stop, wanted.step))
