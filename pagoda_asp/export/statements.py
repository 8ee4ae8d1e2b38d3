"""The SQL that a database runs for a stage."""

from ..model.errors import InputError
from ..reasoning.reasoner import NO_UPPER_BOUND
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..sparql.answering import single_question
from ..sparql.parsing.query import Query

_STAGES = ("lower", "el", "upper", "chase", "tracking")


def statements(stage: str, session: Session, query: Query | None, run: Run) -> str:
    """All statements so far, once the stage has run. Which ones a round has depends on the facts."""
    if not session.ontology.unseen:
        raise InputError("there is only SQL to show with the engine duckdb or spark, and with some triples.")
    from ..reasoning.in_sql.session import SqlSession

    assert isinstance(session, SqlSession)
    if stage not in _STAGES:
        raise InputError(f"the stage {stage} does not run in SQL. Choose from {', '.join(_STAGES)}.")
    reasoner = session.in_sql(session.reasoner)
    reasoner.lower(with_el=stage == "el")
    if stage in ("upper", "chase", "tracking"):
        reasoner.upper(run.deadline)
    if stage == "tracking":
        reasoner.tracked_for_clashes(run.deadline)
    if query:
        run.bound = {"lower": "lower", "el": "lower", "tracking": None}.get(stage, "upper")
        session.triples.database.remark("-- The query.")
        session.select(single_question(query, session, run), run)
        run.doubts[:] = [doubt for doubt in run.doubts if doubt != NO_UPPER_BOUND]
    legend = (
        f"-- {number}: {kind} {' '.join(name.split())}"
        for number, (name, _, kind) in enumerate(session.predicates.listed)
    )
    header = "-- A fact is a row (p, a, b). A term is a negative number, and p is one of these predicates."
    return "\n".join([header, *legend, "", *session.triples.database.log, ""])
