"""The rows of a query, at each level of certainty."""

from ..engine.joins import Table
from ..model.errors import InputError
from ..model.terms import Term
from ..reasoning.bounded import Bounded
from ..reasoning.questions import Question
from ..reasoning.run import Run
from ..reasoning.session import Session
from .basic_patterns import Pattern, variables_in
from .compound_queries import Evaluation, Row
from .parsing.query import Query


def single_pattern(query: Query, session: Session, run: Run, given: dict[str, Term] | None = None) -> Pattern:
    assert query.triples is not None
    unselected = {variable for variable in variables_in(query.triples) if variable[1:] not in query.variables}
    return Pattern(query.triples, session, run, unselected, given)


def single_question(query: Query, session: Session, run: Run) -> Question:
    """For the commands that print one conjunctive query's encoding."""
    if query.triples is None or (pattern := single_pattern(query, session, run)).has_schema:
        raise InputError(
            f"{query.source.place}: this command needs a SELECT or ASK over one basic graph pattern, "
            "with no variable for a class or property. Simplify the query."
        )
    return pattern.question()


def answer(query: Query, session: Session, run: Run, is_doubted: bool) -> Bounded[list[Row]]:
    """`is_doubted` says that any pattern may be incomplete, for a reason outside the query."""
    if query.triples is None:
        return Evaluation(query, session, run).rows(is_doubted)
    pattern = single_pattern(query, session, run)
    selected = [f"?{name}" for name in query.variables if f"?{name}" in pattern.variables]
    terms = session.ontology.dictionary.terms

    def rows(table: Table) -> list[Row]:
        table = table.project(selected) if query.is_distinct else table
        columns = [
            map(terms.__getitem__, table.column(f"?{name}").tolist())
            if f"?{name}" in selected
            else [None] * len(table.rows)
            for name in query.variables
        ]
        return list(zip(*columns, strict=True)) if columns else [()] * len(table.rows)

    return pattern.solutions(selected if query.is_distinct else None).map(rows)
