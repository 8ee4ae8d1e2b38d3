"""The Python API."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, Self

from .control.deadlines import Deadline
from .control.stages import Stages
from .gap.hermit.process import DEFAULT_HEAP, HermitProcess
from .model.errors import InconsistentError, InputError, LimitError
from .model.ontology import Ontology
from .reading.imports import ImportOptions
from .reading.loader import load
from .reading.sources import Source, sources_at
from .reasoning.bounded import Bounded
from .reasoning.run import Run
from .reasoning.session import Session
from .sparql.answering import answer as rows_of
from .sparql.parsing.query import Query, parse_query
from .sparql.parsing.query_files import QueryText
from .sparql.result import Result

if TYPE_CHECKING:
    from .explain.explanation import Explanation

Semantics = Literal["mixed", "ground", "certain"]

_LOCK = threading.RLock()
"""One for all knowledge bases: a process must not fork while another thread is inside clingo."""
os.register_at_fork(before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release)


class KnowledgeBase:
    """Ontologies and data, loaded once and ready for any number of queries.

    A source is the path of a file or a folder, an rdflib graph, or an owlready2 ontology. `timeout` is in seconds, for
    the consistency check and for the gap of each query, and 0 means none. Raises `InputError` on bad input.
    """

    def __init__(
        self,
        *sources: Any,
        timeout: float = 300,
        without: Iterable[str] = (),
        catalog: str | os.PathLike[str] | None = None,
        fetch_imports: bool = False,
        skip_imports: bool = False,
        hermit_heap: str = DEFAULT_HEAP,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self._timeout = _checked(timeout)
        self._stages, self._hermit = Stages(without, progress or (lambda _: None)), HermitProcess(hermit_heap)
        self._notes: list[str] = []
        self._loaded: Session | None = None
        self._clash: InconsistentError | None = None
        with _LOCK, self._stages.timed("reading") as record:
            options = ImportOptions(catalog, fetch_imports, skip_imports)
            self._ontology: Ontology = load(self._sources(sources), options, self._stages.progress)
            record.size = sum(document.triples for document in self._ontology.documents)

    def _sources(self, given: Iterable[Any]) -> list[Source]:
        listed = [item for source in given for item in (source if isinstance(source, list | tuple) else [source])]
        if not listed:
            raise InputError("there is nothing to load. Name at least one file.")
        found = sources_at([item for item in listed if isinstance(item, str | os.PathLike)], self._notes.append)
        for item in (item for item in listed if not isinstance(item, str | os.PathLike)):
            from .reading.objects import sources_of

            found += sources_of(item)
        return found

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was odd about the input, without making results incomplete."""
        return (*self._notes, *self._ontology.warnings)

    @property
    def skipped(self) -> tuple[str, ...]:
        """What could not be used. Any entry makes every result incomplete."""
        return self._ontology.skipped

    def check(self) -> bool | None:
        """Whether the knowledge base is consistent, or None if that stays undecided."""
        try:
            return None if self._doubts() else True
        except InconsistentError:
            return False

    def query(
        self,
        text: str,
        *,
        semantics: Semantics = "mixed",
        bound: Literal["lower", "upper"] | None = None,
        timeout: float | None = None,
    ) -> Result:
        """Answer a SPARQL query. Raises `InputError` on a bad one, and `InconsistentError` if there is no model."""
        return self._answer(self._parse(text), semantics, bound, timeout)

    def explain(
        self, query: str | None = None, answer: Iterable[Any] = (), *, semantics: Semantics = "mixed"
    ) -> Explanation:
        """Why these terms are an answer to the query, or are not. With no query, why there is no model."""
        return self._explain(None if query is None else self._parse(query), answer, semantics)

    def close(self) -> None:
        """End HermiT's process, if there is one. A later query starts it again."""
        with _LOCK:
            self._hermit.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<KnowledgeBase: {', '.join(document.name for document in self._ontology.documents[:5])}>"

    # The command line and the server share what follows. It is not public.

    @property
    def _session(self) -> Session:
        with _LOCK:
            if self._loaded is None:
                self._loaded = Session(self._ontology, self._stages, self._hermit)
            return self._loaded

    def _parse(self, text: str) -> Query:
        with _LOCK:
            return parse_query(QueryText(text))(self._ontology)

    def _doubts(self) -> list[str]:
        """Why consistency is not proved. Raises `InconsistentError`."""
        with _LOCK:
            if self._clash is None:
                try:
                    return self._session.reasoner.check(self._timeout)
                except InconsistentError as error:
                    self._clash = error
            raise self._clash

    def _run(self, semantics: str, bound: str | None = None, timeout: float | None = None) -> Run:
        if semantics not in ("mixed", "ground", "certain") or bound not in (None, "lower", "upper"):
            raise InputError("the semantics must be mixed, ground or certain, and a bound must be lower or upper.")
        return Run(Deadline.after(self._timeout if timeout is None else _checked(timeout)), semantics, bound)

    def _answer(self, query: Query, semantics: str, bound: str | None = None, timeout: float | None = None) -> Result:
        with _LOCK:
            if bound:
                self._session.reasoner.check_lower_bound()
            doubts = list(self.skipped) if bound else self._doubts()
            start, run = time.perf_counter(), self._run(semantics, bound, timeout)
            self._stages.progress(f"answering {query.source.name}")
            try:
                result = Result(query, rows_of(query, self._session, run, bool(doubts)), run, doubts)
            except LimitError as error:
                run.doubts.append(str(error))
                result = Result(query, Bounded.exactly([]), run, doubts)
            except InconsistentError as error:
                self._clash = error
                raise
            result.seconds = time.perf_counter() - start
            return result

    def _explain(
        self, query: Query | None, answer: Iterable[Any], semantics: str, timeout: float | None = None
    ) -> Explanation:
        from .explain.explainer import explain_answer, explain_clashes

        with _LOCK:
            if query is None:
                return explain_clashes(self._session, self._timeout)
            doubts = self._doubts()
            return explain_answer(self._session, query, answer, self._run(semantics, None, timeout), doubts)


def _checked(timeout: float) -> float:
    if not (isinstance(timeout, int | float) and timeout >= 0):
        raise InputError(f"the time limit {timeout} is not a number of seconds from 0 up.")
    return timeout
