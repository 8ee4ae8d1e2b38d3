"""A query beyond one pattern: each basic graph pattern goes through the pipeline once, and then comes the algebra."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import rdflib
from rdflib.paths import NegatedPath, Path
from rdflib.plugins.sparql.parserutils import CompValue

from ..engine.evaluate import Table
from ..model.rules import TOP
from ..model.terms import is_literal, rdf
from ..reading.graph import Triple
from ..reading.queries import Query
from ..reading.rdflib_terms import from_rdflib, to_rdflib
from ..reading.sparql import children, is_path, nodes
from .algebra import Answered, Solutions, run_algebra
from .answering import WITHHELD, Row
from .bounded import Bounded, Level
from .patterns import Pattern
from .session import Run, Session


def basic_patterns(node: Any, is_monotone: bool = True) -> Iterator[tuple[Any, bool]]:
    """Each basic graph pattern, and whether more solutions of it can only add to the result."""
    name = node.name if isinstance(node, CompValue) else ""
    if name == "BGP":
        yield node, is_monotone
        return
    is_ranked = name == "Slice" and (node.start or any(inner.name == "OrderBy" for inner in nodes(node)))
    for child in children(node):
        if name == "Filter" and child is node.expr and getattr(child, "name", "") == "Builtin_EXISTS":
            yield from basic_patterns(child.graph, is_monotone)
        else:
            is_negated = name in ("Group", "Builtin_EXISTS", "Builtin_NOTEXISTS") or (
                name in ("LeftJoin", "Minus") and child is not node.p1
            )
            yield from basic_patterns(child, is_monotone and not is_negated and not is_ranked)


def _path_properties(path: Any) -> Iterator[Any]:
    """The properties that a path can cross. None stands for all."""
    if isinstance(path, NegatedPath):
        yield None
    elif isinstance(path, Path):
        inner = getattr(path, "args", None) or [getattr(path, "arg", None) or getattr(path, "path", None)]
        yield from (name for step in inner for name in _path_properties(step))
    else:
        yield path


def _mentions(node: Any) -> Iterator[str]:
    """Each use of a variable. rdflib's own sets of the variables in scope are no uses."""
    if isinstance(node, rdflib.Variable):
        yield f"?{node}"
    listed = list(node) if isinstance(node, dict) and not isinstance(node, CompValue) else children(node)
    for child in listed:
        yield from _mentions(child)


class Evaluation:
    def __init__(self, query: Query, session: Session, run: Run) -> None:
        self._query, self._session, self._run = query, session, run
        self._node = cache(lambda number: to_rdflib(session.ontology.dictionary[number]))
        self._patterns: dict[int, tuple[Bounded[Solutions], list[Any]]] = {}
        self._pairs: dict[Any, Bounded[Solutions]] = {}
        self._must_be_exact: list[Bounded[Solutions]] = []
        algebra = query.compiled.algebra
        # ASK and CONSTRUCT project every variable, which is no use of them. An aggregate counts every solution.
        uses = Counter(
            _mentions(
                [algebra.template, algebra.p.p] if query.form != "SELECT" and algebra.p.name == "Project" else algebra
            )
        )
        is_counted = any(node.name == "Group" for node in nodes(algebra)) or (
            query.form == "CONSTRUCT" and not algebra.template
        )
        for node, is_monotone in basic_patterns(algebra):
            own = Counter(_mentions([triple for triple in node.triples if not is_path(triple)]))
            tables = self._add(
                node, [variable for variable in own if own[variable] == uses[variable] and not is_counted]
            )
            self._must_be_exact += [] if is_monotone else tables

    def _add(self, node: Any, unselected: Sequence[str]) -> list[Bounded[Solutions]]:
        paths = [triple for triple in node.triples if is_path(triple)]
        ends = {term: f"?{from_rdflib(term)}!" for triple in paths for term in triple if isinstance(term, rdflib.BNode)}
        triples = [
            Triple(*(ends.get(t) or from_rdflib(t) for t in triple)) for triple in node.triples if not is_path(triple)
        ]
        pattern = Pattern(triples, self._session, self._run, unselected)
        keys: dict[str, Any] = {name: blank for blank, name in ends.items()}
        keys |= {name: rdflib.Variable(name[1:]) for name in pattern.variables if not name.startswith("?_:")}
        self._patterns[id(node)] = self._solutions(pattern, keys), paths
        names = [name for triple in paths for name in _path_properties(triple[1])]
        if None in names:
            names = [
                *filter(None, names),
                *map(to_rdflib, (rdf.type, *sorted(self._session.ontology.signature.properties))),
            ]
        for name in names:
            if name not in self._pairs:
                pairs = Pattern([Triple("?s", from_rdflib(name), "?o")], self._session, self._run)
                self._pairs[name] = self._solutions(pairs, {"?s": "s", "?o": "o"})
        return [self._patterns[id(node)][0], *(self._pairs[name] for name in names)]

    def _solutions(self, pattern: Pattern, keys: dict[str, Any]) -> Bounded[Solutions]:
        def converted(table: Table) -> Solutions:
            names = [name for name in table.variables if name in keys]
            variables = [keys[name] for name in names]
            return Solutions(
                dict(zip(variables, map(self._node, row), strict=True)) for row in table.select(names).tolist()
            )

        return pattern.solutions().map(converted)

    def rows(self, is_doubted: bool) -> Bounded[list[Row]]:
        if not self._must_be_exact:
            tables = [*(table for table, _ in self._patterns.values()), *self._pairs.values()]
            return Bounded(self._evaluate, Bounded.combine(tables, len).marks)
        if (
            is_doubted
            or self._run.doubts
            or not all(t.agrees(Level.PROVED, Level.POSSIBLE) for t in self._must_be_exact)
        ):
            self._run.doubts.append(WITHHELD)
            return Bounded.exactly([])
        tables = [*(table for table, _ in self._patterns.values()), *self._pairs.values()]
        return Bounded(self._evaluate, Bounded.combine([t for t in tables if t not in self._must_be_exact], len).marks)

    def _evaluate(self, level: Level) -> list[Row]:
        def at(table: Bounded[Solutions]) -> Solutions:
            return table[Level.PROVED if table in self._must_be_exact else level]

        patterns = {key: (at(table), paths) for key, (table, paths) in self._patterns.items()}
        found = run_algebra(
            self._query.compiled, Answered(patterns, {n: at(t) for n, t in self._pairs.items()}, self._nodes)
        )
        if self._query.form == "CONSTRUCT":
            triples = (tuple(map(from_rdflib, triple)) for triple in found)
            return sorted(triple for triple in triples if not is_literal(triple[0]) and triple[1][0] == "<")
        variables = list(map(rdflib.Variable, self._query.variables))
        values = ((dict(solution).get(variable) for variable in variables) for solution in found)
        return [tuple(from_rdflib(v) if isinstance(v, rdflib.term.Node) else None for v in row) for row in values]

    def _nodes(self) -> list[Any]:
        ontology = self._session.ontology
        stated = (rows.ravel() for rows in (self._session.reasoner.program.facts[TOP], *ontology.facts.values()))
        named = [self._node(n) for n in np.unique(np.concatenate([*stated])).tolist() if n < ontology.input_size]
        return list(dict.fromkeys([*named, *map(to_rdflib, sorted(ontology.signature.classes))]))
