"""From a query and the state of a knowledge base to a `Result`."""

import time
from dataclasses import replace

from ..control.deadlines import Deadline
from ..model.errors import LimitError
from ..reasoning.bounded import Bounded
from ..reasoning.run import Run
from ..reasoning.state import State
from . import answering
from .parsing.query import Query
from .result import Result


def result_of(whole: State, query: Query, run: Run, seconds_to_check: float) -> Result:
    """The run's time only starts when consistency has been checked. Raises `InconsistentError`."""
    if whole.ontology.unseen and answering.reads_graphs(query, run):
        run.doubts += whole.session.needing_all_facts("matching named graphs or the stated triples alone")
        return Result(query, Bounded.exactly([]), run, [], whole.labels)
    state, allowed = state_for(whole, query), max(run.deadline.remaining, 1e-9)
    with state.watching_for_a_clash():
        doubts = doubts_before(state, run, seconds_to_check)
        start, run = time.perf_counter(), replace(run, deadline=Deadline.after(allowed), is_doubted=bool(doubts))
        unknown = (name for name in query.default_graphs if not whole.has_graph(name))
        run.warnings += (f"there is no graph {name}: nothing is fetched for FROM" for name in unknown)
        state.means.stages.progress(f"answering {query.source.name}")
        try:
            rows = answering.answer(query, source_for(whole, state, run), run)
        except (LimitError, MemoryError) as error:
            run.doubts.append(str(error) if isinstance(error, LimitError) else "memory ran out")
            rows = Bounded.exactly([])
    result = Result(query, rows, run, doubts, state.labels)
    result.seconds = time.perf_counter() - start
    return result


def state_for(whole: State, query: Query) -> State:
    return whole.of_graphs(query.default_graphs) if query.has_dataset else whole


def source_for(whole: State, state: State, run: Run) -> answering.Source:
    return answering.Source(state.ontology, None if run.semantics == "stated" else state.session, whole.ontology.stated)


def doubts_before(state: State, run: Run, seconds: float) -> list[str]:
    """Why any result may be incomplete. For a bound, consistency is only checked as far as the lower one."""
    if run.semantics == "stated":
        return []
    if not run.bound:
        return state.doubts(seconds)
    state.session.check_lower_bound()
    return state.session.threats()
