"""A query beyond one pattern: each basic graph pattern goes through the pipeline once, and then comes the algebra."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..engine.joins import Table
from ..model.rules import TOP
from ..model.terms import Term, is_blank, is_literal, rdf
from ..reading.mapping.triple_graph import Triple
from ..reasoning.bounded import Bounded, Level
from ..reasoning.run import Run
from ..reasoning.session import Session
from .algebra import evaluate, follow
from .basic_patterns import Pattern, tied_parts, variables_in
from .lookups import Solutions
from .parsing.query import Query
from .parsing.triple_patterns import NODE, Block, PathPattern

Row = tuple[Term | None, ...]

WITHHELD = (
    "the rows are withheld: negation, OPTIONAL, aggregation or ranking over an incomplete pattern could make them false"
)


class Evaluation:
    def __init__(self, query: Query, session: Session, run: Run) -> None:
        self._query, self._session, self._run = query, session, run
        self._pairs: dict[Term, Bounded[Solutions]] = {}
        self._tables = {block: self._tables_of(block) for block in query.outline.blocks}

    def rows(self, is_doubted: bool) -> Bounded[list[Row]]:
        exact = [table for block, tables in self._tables.items() for table in tables if not block.is_monotone]
        if exact and (is_doubted or self._run.doubts or not all(t.agrees(Level.PROVED, Level.POSSIBLE) for t in exact)):
            self._run.doubts.append(WITHHELD)
            return Bounded.exactly([])
        others = [table for block, tables in self._tables.items() for table in tables if block.is_monotone]
        return Bounded(self._evaluate, Bounded.combine(others, len).marks)

    def _tables_of(self, block: Block) -> list[Bounded[Solutions]]:
        def named(term: Term) -> Term:
            return f"?pagoda_{term[2:]}" if term in block.joints else term

        triples = [Triple(*map(named, triple[:3])) for triple in block.triples]
        private = self._query.outline.private(block)
        # Parts that share nothing get a table each, as what joins them may come later.
        parts = tied_parts(triples, lambda term: term[0] in "?_")
        patterns = [Pattern(part, self._session, self._run, private) for part in parts]
        tables = [self._solutions(pattern, unused=private) for pattern in patterns]
        if block.is_counted:
            tables = [self._counted(*each) for each in zip(parts, patterns, tables, strict=True)]
        columns = [pattern.variables for pattern in patterns]
        for path in (PathPattern(named(path.subject), path.steps, named(path.object)) for path in block.paths):
            ends = (path.subject, path.object)
            known = [(end, table) for end in ends for table, bound in zip(tables, columns, strict=True) if end in bound]
            tables.append(self._path(path, known[:1] if all(end[0] == "?" for end in ends) else []))
            columns.append(tuple(end for end in ends if end[0] == "?"))
        return tables

    def _solutions(self, pattern: Pattern, order: Sequence[str] = (), unused: Sequence[str] = ()) -> Bounded[Solutions]:
        terms = self._session.ontology.dictionary.terms

        def converted(table: Table) -> Solutions:
            names = order or [name for name in table.variables if not name.startswith("?_:") and name not in unused]
            return Solutions(tuple(names), [tuple(map(terms.__getitem__, row)) for row in table.select(names).tolist()])

        return pattern.solutions().map(converted)

    def _counted(
        self, triples: Sequence[Triple], pattern: Pattern, solutions: Bounded[Solutions]
    ) -> Bounded[Solutions]:
        """Each solution once for each way that terms of the input match the existential variables, or else once."""
        if not pattern.has_existentials:
            return solutions
        named = Pattern(triples, self._session, replace(self._run, semantics="ground")).solutions()
        terms = self._session.ontology.dictionary.terms

        def repeated(both: list[Any]) -> Solutions:
            (columns, distinct), matches = both
            rows = [tuple(map(terms.__getitem__, row)) for row in matches.select(columns).tolist()]
            matched = set(rows)
            return Solutions(columns, [*rows, *(row for row in distinct if row not in matched)])

        return Bounded.combine([solutions, named], repeated)

    def _path(self, path: PathPattern, known: Sequence[tuple[str, Bounded[Solutions]]]) -> Bounded[Solutions]:
        """`known` may have an end of the path, and a table that binds it."""
        ontology = self._session.ontology
        names = [step for step in dict.fromkeys(path.steps) if step[0] == "<" and step != NODE]
        names = sorted({*names, rdf.type, *ontology.signature.properties}) if "!" in path.steps else names
        for name in names:
            if name not in self._pairs:
                pattern = Pattern([Triple("?s", name, "?o")], self._session, self._run)
                self._pairs[name] = self._solutions(pattern, ("?s", "?o"))
        can_stay = {"*", "?"}.intersection(path.steps) and path.subject[0] == path.object[0] == "?"
        nodes = [(NODE, NODE, node) for node in self._nodes()] if can_stay else []
        ends = {ontology.dictionary.find(end): end for end in (path.subject, path.object) if is_literal(end)}

        def followed(tables: list[Solutions]) -> Solutions:
            triples = [(s, name, o) for name, table in zip(names, tables, strict=False) for s, o in table.rows]
            if ends:  # a literal at the end matches by value
                triples = [(s, p, ends.get(ontology.dictionary.find(o), o)) for s, p, o in triples]
            seeds = None
            for end, _ in known:
                place = tables[-1].columns.index(end)
                seeds = Solutions((end,), list(dict.fromkeys((row[place],) for row in tables[-1].rows)))
            return follow(path, [*triples, *nodes], seeds)

        return Bounded.combine([*(self._pairs[name] for name in names), *(table for _, table in known)], followed)

    def _nodes(self) -> list[Term]:
        ontology = self._session.ontology
        stated = (rows.ravel() for rows in (self._session.reasoner.program.facts[TOP], *ontology.facts.values()))
        numbers = np.unique(np.concatenate([*stated])).tolist()
        return [*(ontology.dictionary[n] for n in numbers if n < ontology.input_size), *ontology.signature.classes]

    def _evaluate(self, level: Level) -> list[Row]:
        query = self._query
        tables = {
            block: [table[level if block.is_monotone else Level.PROVED] for table in listed]
            for block, listed in self._tables.items()
        }
        is_graph = query.form == "CONSTRUCT"
        variables = variables_in(query.outline.template) if is_graph else [f"?{name}" for name in query.variables]
        rows = evaluate(query.outline.pieces, tables, variables, query.base)
        if is_graph:
            return sorted(set(_instances(query.outline.template, variables, rows)))
        return list(dict.fromkeys(rows)) if query.is_distinct else rows


def _instances(template: Sequence[Triple], variables: Sequence[str], rows: Sequence[Row]) -> Iterator[tuple[Term, ...]]:
    for number, row in enumerate(rows):
        values = dict(zip(variables, row, strict=True))
        for triple in template:
            s, p, o = (f"{term}r{number}" if is_blank(term) else values.get(term, term) for term in triple[:3])
            if s and p and o and not is_literal(s) and p[0] == "<":
                yield s, p, o
