"""The user's own axioms and facts that matter to a query's gap, as Turtle."""

from collections.abc import Iterator

import numpy as np

from ..engine.joins import Table
from ..explain.support import full_tracker, support
from ..model.axioms import ClassAssertion
from ..model.expressions import THING
from ..model.rows import among, beside, minus, no_rows, unique
from ..model.rules import TOP
from ..reasoning.questions import compile_question
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..sparql.answering import single_question
from ..sparql.parsing.query import Query
from .turtle import Turtle


def fragment(session: Session, query: Query, run: Run) -> Iterator[str]:
    """A candidate in the gap is an answer over the fragment exactly if it is one over everything."""
    reasoner = session.reasoner_for(question := single_question(query, session, run))
    compiled, ontology, turtle = compile_question(reasoner, question), session.ontology, Turtle(query.prefixes)
    gap = reasoner.answer(compiled, run.deadline, run.account, bound="upper") if compiled else None
    run.doubts += gap.doubts if gap else []
    # The gap of the paper, which the rewriting has not yet narrowed.
    between = minus(gap.upper, reasoner.bounds.lower(compiled).answers(compiled)) if compiled and gap else no_rows(0)
    if not (compiled and len(between)):
        yield from turtle.header("The bounds meet, so the fragment is empty.")
        return
    tracker, traces = full_tracker(reasoner, run.deadline), []
    for part in compiled.parts():
        open_part, constants = part.without_constants()
        candidates = unique(Table(compiled.answer, between).select(part.answer))
        fixed = np.tile(np.array(constants, dtype=np.int32), (len(candidates), 1))
        traces.append(tracker.candidates(open_part, beside(candidates, fixed), run.deadline))
    found = support(traces, tracker.model.equality, reasoner, ontology)
    statements = found.statements(ontology)
    # An individual can matter just by being there, and so can a candidate.
    individuals = reasoner.program.facts[TOP][reasoner.program.facts[TOP][:, 0] < ontology.input_size]
    wanted = np.concatenate([between.reshape(-1, 1), *(trace.facts[TOP] for trace in traces if TOP in trace.facts)])
    present = individuals[among(tracker.model.equality(individuals), tracker.model.equality(wanted))]
    names = {getattr(s, "individual", None) or getattr(s, "subject", None) for s in statements}
    statements += (
        ClassAssertion(t, THING) for t in map(ontology.dictionary.__getitem__, present[:, 0]) if t not in names
    )
    yield from turtle.header(f"The fragment for the {len(between):,} candidate(s) between the bounds.")
    yield from turtle.axioms(statements)
    yield from turtle.declarations()
