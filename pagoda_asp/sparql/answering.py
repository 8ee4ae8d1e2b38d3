"""The rows of a query, at each level of certainty."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..engine.joins import Table
from ..model.errors import InputError, LimitError
from ..model.ontology import Ontology
from ..model.stated import Stated
from ..model.terms import Term, is_blank, is_literal
from ..reading.mapping.triple_graph import Triple
from ..reasoning.bounded import Bounded, Level
from ..reasoning.questions import Question
from ..reasoning.run import Run
from ..reasoning.session import Session
from .algebra.evaluation import Evaluation, Graph
from .algebra.functions import invalid_patterns
from .algebra.hints import Hint, Hints
from .algebra.numbering import UNBOUND, Numbering
from .algebra.solutions import concatenated, distinct
from .basic_patterns import Pattern, variables_in
from .entailed_graph import AboutRdfError, EntailedGraph
from .parsing.query import Query
from .parsing.tree import InGraph, nested
from .stated_graphs import StatedDataset, StatedGraph
from .term_rows import Row, TermRows
from .triple_kinds import asks_about_rdf

WITHHELD = (
    "the rows are withheld: negation, OPTIONAL, aggregation or ranking over an incomplete pattern could make them false"
)
_ANY_TRIPLE = Triple("?s", "?p", "?o")


@dataclass(frozen=True)
class Source:
    """`ontology` is the default graph, and `session` reasons over it, if anything does. `whole` has all graphs."""

    ontology: Ontology
    session: Session | None
    whole: Stated


@dataclass
class _Dataset:
    default: Graph
    others: StatedDataset

    def names(self, hints: Hints, name: Term) -> list[Term]:
        return self.others.names(hints, name)

    def named(self, name: Term) -> Graph:
        return self.others.named(name)


def single_pattern(query: Query, session: Session, run: Run, given: dict[str, Term] | None = None) -> Pattern:
    assert query.triples is not None
    unselected = {variable for variable in variables_in(query.triples) if variable[1:] not in query.variables}
    return Pattern(query.triples, session, run, unselected, given)


def single_question(query: Query, session: Session, run: Run) -> Question:
    """For the commands that print one conjunctive query's encoding."""
    if query.triples is None or query.has_dataset or (pattern := single_pattern(query, session, run)).has_schema:
        raise InputError(
            f"{query.source.place}: this command needs a SELECT or ASK over one basic graph pattern, "
            "with no variable for a class or property. Simplify the query."
        )
    return pattern.question()


def reads_graphs(query: Query, run: Run) -> bool:
    """Whether the query is put to the stated triples alone, or to some graphs of them."""
    has_graph = any(isinstance(element, InGraph) for element in nested(query.select))
    return run.semantics == "stated" or query.has_dataset or has_graph


def sees_stated_triples(query: Query, ontology: Ontology, run: Run) -> bool:
    return run.semantics in ("graph", "stated") or asks_about_rdf(query.select, ontology.signature)


def answer(query: Query, source: Source, run: Run) -> Bounded[Sequence[Row]]:
    """Raises `LimitError`. So can the upper level, which alone is computed on demand."""
    rows = None
    if source.session and source.ontology.unseen:
        from .streaming import streamed  # it needs an extra

        rows = streamed(query, source.session, run)
    rows = rows or _by_the_algebra(query, source, run)
    for level in (Level.UPPER if run.bound == "upper" else Level.PROVED, Level.LOWER, Level.POSSIBLE):
        rows[level]
    if source.ontology.unseen and not run.doubts:  # the database may be closed before anybody asks
        with contextlib.suppress(LimitError):
            rows[Level.UPPER]
    return rows


def _by_the_algebra(query: Query, source: Source, run: Run) -> Bounded[Sequence[Row]]:
    run.warnings += invalid_patterns(query.select)
    warned = len(run.warnings)
    try:
        return _evaluated(query, source, run, sees_stated_triples(query, source.ontology, run))
    except AboutRdfError:
        del run.warnings[warned:]
        return _evaluated(query, source, run, has_everything=True)


def _evaluated(query: Query, source: Source, run: Run, has_everything: bool) -> Bounded[Sequence[Row]]:
    terms = Numbering(source.ontology, by_value=source.session is not None)
    graph = _default_graph(query, source, run, terms, has_everything)
    named = StatedDataset(source.whole, query.named_graphs if query.has_dataset else None, terms, run.deadline)
    evaluation = Evaluation(_Dataset(graph, named), terms, query.base, run.deadline, may_stop_early=not run.bound)
    found = evaluation.solutions(query.select, query.given, is_boolean=query.form == "ASK")
    if query.form == "DESCRIBE":
        found = _described(query, found, _default_graph(query, source, run, terms, True), terms)
    if evaluation.has_such_a_gap or (evaluation.needs_complete_patterns and (run.is_doubted or run.doubts)):
        run.doubts.append(WITHHELD)
        return Bounded.exactly([])

    def rows_at(level: Level) -> Sequence[Row]:
        evaluation.renew_grace()
        table = found[level]
        listed = TermRows(table.rows, terms)
        if query.form == "CONSTRUCT":
            return sorted(set(_instances(query.template, table.variables, listed)))
        return listed

    return Bounded(rows_at, found.marks)


def _default_graph(
    query: Query, source: Source, run: Run, terms: Numbering, has_everything: bool
) -> EntailedGraph | StatedGraph:
    if source.session is None:
        return StatedGraph(source.ontology.stated, terms, run.deadline)
    selected = query.select.columns if query.triples is not None and query.select.is_distinct else None
    return EntailedGraph(source.session, run, terms, has_everything, query.private, selected)


def _described(
    query: Query, found: Bounded[Table], graph: EntailedGraph | StatedGraph, terms: Numbering
) -> Bounded[Table]:
    """The triples about each resource, and about the blank nodes that they lead to."""

    def resources(table: Table) -> set[int]:
        return {*np.unique(table.rows).tolist(), *map(terms.number, query.described)} - {UNBOUND}

    def blank_values(table: Table) -> set[int]:
        return {number for number in np.unique(table.column("?o")).tolist() if is_blank(terms.term(number))}

    parts: list[Bounded[Table]] = []
    seen: set[int] = set()
    waiting = set[int]().union(*map(resources, found.distinct_values()))
    while waiting or not parts:
        seen |= waiting
        parts.append(graph.matches(_ANY_TRIPLE, {"?s": Hint(np.array(sorted(waiting), dtype=np.int32))}))
        waiting = set[int]().union(*map(blank_values, parts[-1].distinct_values())) - seen

    def reached(tables: list[Table]) -> Table:
        triples, subjects = distinct(concatenated(tables[1:])), resources(tables[0])
        while True:
            chosen = triples.where(np.isin(triples.column("?s"), list(subjects)))
            if blank_values(chosen) <= subjects:
                return chosen.project(_ANY_TRIPLE[:3])
            subjects |= blank_values(chosen)

    return Bounded.combine([found, *parts], reached)


def _instances(template: Sequence[Triple], variables: Sequence[str], rows: Sequence[Row]) -> Iterator[Row]:
    for number, row in enumerate(rows):
        values = dict(zip(variables, row, strict=True))
        for triple in template:
            s, p, o = (f"{term}r{number}" if is_blank(term) else values.get(term, term) for term in triple[:3])
            if s and p and o and not is_literal(s) and p[0] == "<":
                yield s, p, o
