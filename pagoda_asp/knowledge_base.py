"""The Python API."""

from __future__ import annotations

import contextlib
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, Self, TextIO

from .control.deadlines import Deadline
from .control.stages import Stages
from .export.output import Output
from .gap.hermit.process import DEFAULT_HEAP, HermitProcess
from .model.errors import InconsistentError, InputError, LimitError
from .model.ontology import Ontology
from .reading.imports import ImportOptions
from .reading.loader import interpret, read
from .reading.sources import Source, sources_at
from .reasoning.bounded import Bounded
from .reasoning.run import Run
from .reasoning.session import Session
from .sparql.answering import answer as rows_of
from .sparql.parsing.query import PreparedQuery, Query
from .sparql.result import Result

if TYPE_CHECKING:
    from .explain.explanation import Explanation
    from .export.classification import Classification
    from .export.overview import Overview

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
        skip_axioms: bool = False,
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
            self._record = read(self._sources(sources), options, self._stages.progress)
            self._ontology: Ontology = interpret(self._record, skip_axioms)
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
        """What could not be used. A result that one of these could change is incomplete."""
        return self._ontology.skipped

    @property
    def prefixes(self) -> dict[str, str]:
        """The prefixes of the loaded files, which queries may use."""
        return dict(self._ontology.prefixes)

    @property
    def timeout(self) -> float:
        return self._timeout

    @property
    def progress(self) -> Callable[[str], None]:
        """The function that is told what is being done. It can be replaced."""
        return self._stages.progress

    @progress.setter
    def progress(self, show: Callable[[str], None] | None) -> None:
        self._stages.progress = show or (lambda _: None)

    def info(self) -> Overview:
        """What was loaded, in figures."""
        from .export.overview import overview

        with _LOCK:
            return overview(self._ontology)

    def stages(self) -> dict[str, dict[str, float]]:
        """The seconds and the size of each stage that has run."""
        records = self._stages.records.items()
        return {name: {"seconds": round(record.seconds, 4), "size": record.size} for name, record in records}

    def check(self) -> bool | None:
        """Whether the knowledge base is consistent, or None if that stays undecided."""
        try:
            return None if self.doubts() else True
        except InconsistentError:
            return False

    def doubts(self) -> tuple[str, ...]:
        """Why consistency is not proved: nothing, if it is. Raises `InconsistentError` if there is no model."""
        with self._watching_for_a_clash():
            if self._clash:
                raise self._clash
            return tuple(self._session.check(self._timeout))

    def precompute(self) -> None:
        """Compute the bounds now, and not when a query first needs them."""
        with _LOCK:
            self._session.reasoner.bounds.prepare(Deadline.after(self._timeout))

    def validate(self, query: str | PreparedQuery) -> None:
        """Raise `InputError` if the query is no valid SPARQL, or uses a prefix that is not declared. Nothing is run."""
        self._resolved(query)

    def query(
        self,
        text: str | PreparedQuery,
        *,
        semantics: Semantics = "mixed",
        bound: Literal["lower", "upper"] | None = None,
        timeout: float | None = None,
    ) -> Result:
        """Answer a SPARQL query. Raises `InputError` on a bad one, and `InconsistentError` if there is no model."""
        with self._watching_for_a_clash():
            query = self._resolved(text)
            if bound:
                self._session.reasoner.check_lower_bound()
            doubts = self._session.threats() if bound else list(self.doubts())
            start, run = time.perf_counter(), self._run(semantics, bound, timeout)
            run.is_doubted = bool(doubts)
            self._stages.progress(f"answering {query.source.name}")
            try:
                result = Result(query, rows_of(query, self._session, run, bool(doubts)), run, doubts)
            except LimitError as error:
                run.doubts.append(str(error))
                result = Result(query, Bounded.exactly([]), run, doubts)
            result.seconds = time.perf_counter() - start
            return result

    def classify(self, *, types: bool = False, timeout: float | None = None) -> Classification:
        """The inferred class hierarchy, and with `types` the individuals' direct types. Raises `InconsistentError`."""
        from .export.classification import Classification
        from .reasoning.taxonomy import direct_types, taxonomy

        with self._watching_for_a_clash():
            doubts, run = self.doubts(), self._run("mixed", timeout=timeout)
            run.is_doubted = bool(doubts)
            found = taxonomy(self._session, run)
            members = direct_types(self._session, found, run) if types else {}
            return Classification(found, members, self._ontology, [*doubts, *run.doubts])

    def explain(
        self, query: str | PreparedQuery | None = None, answer: Iterable[Any] = (), *, semantics: Semantics = "mixed"
    ) -> Explanation:
        """Why these terms are an answer to the query, or are not. With no query, why there is no model."""
        from .explain.explainer import explain_answer, explain_clashes

        with _LOCK:
            if query is None:
                return explain_clashes(self._session, self._timeout)
            resolved, doubts = self._resolved(query), list(self.doubts())
            explanation = explain_answer(self._session, resolved, answer, self._run(semantics), doubts)
            return replace(explanation, warnings=resolved.warnings)

    def encode(
        self, stage: str, query: str | PreparedQuery | None = None, *, data: bool = True, semantics: Semantics = "mixed"
    ) -> Output:
        """A stage as a program for stock clingo. With `data=False`, it has no facts."""
        from .export.encode import encode

        with _LOCK:
            resolved, run = None if query is None else self._resolved(query), self._run(semantics)
            return self._output(encode(stage, self._session, resolved, run, data), run, resolved)

    def fragment(self, query: str | PreparedQuery, *, semantics: Semantics = "mixed") -> Output:
        """The axioms and facts that matter to the query's gap, as Turtle."""
        from .export.relevant_statements import fragment

        with _LOCK:
            resolved = self._resolved(query)
            self._session.reasoner.check_lower_bound()
            run = self._run(semantics)
            return self._output("".join(fragment(self._session, resolved, run)), run, resolved)

    def rewrite(
        self, query: str | PreparedQuery, *, data: bool = True, ucq: bool = False, semantics: Semantics = "mixed"
    ) -> Output:
        """The query's rewriting over the ELHI part of the ontology: a clingo program, or with `ucq` a SPARQL query."""
        from .export.rewrite import rewrite

        with _LOCK:
            resolved, run = self._resolved(query), self._run(semantics)
            return self._output(rewrite(self._session, resolved, run, data, ucq), run, resolved)

    def export(
        self,
        what: Literal["lower", "upper", "inferred"],
        *,
        data: bool = True,
        one_disjunct: bool = False,
        hierarchy: bool = False,
        file: TextIO | None = None,
    ) -> Output:
        """A bound as OWL 2 RL, or the entailed assertions, in Turtle. With a `file`, the text goes there instead."""
        from .export import inferred, rl

        if what not in ("lower", "upper", "inferred"):
            raise InputError(f"{what!r} cannot be exported. Choose from lower, upper, inferred.")
        if one_disjunct and what != "upper":
            raise InputError("--one-disjunct only goes with `export upper`.")
        if hierarchy and what != "inferred":
            raise InputError("--hierarchy only goes with `export inferred`.")
        with _LOCK:
            run = self._run("mixed")
            if what == "inferred":
                pieces = inferred.inferred(self._session, run, self.doubts(), self._timeout, hierarchy)
            elif what == "lower":
                pieces = rl.lower(self._ontology, data)
            else:
                pieces = rl.upper(self._ontology, run, data, one_disjunct)
            if file is not None:
                file.writelines(pieces)
            text = "".join(pieces) if file is None else ""
            return Output(text, run.doubts, run.warnings) if what == "inferred" else self._output(text, run)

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

    @property
    def _session(self) -> Session:
        with _LOCK:
            if self._loaded is None:
                self._loaded = Session(self._ontology, self._stages, self._hermit)
            return self._loaded

    @contextlib.contextmanager
    def _watching_for_a_clash(self) -> Iterator[None]:
        """Take the lock, and remember an inconsistency, which any later call then raises at once."""
        with _LOCK:
            try:
                yield
            except InconsistentError as error:
                self._clash = error
                raise

    def _resolved(self, query: str | PreparedQuery) -> Query:
        prepared = query if isinstance(query, PreparedQuery) else PreparedQuery(query)
        return prepared.resolved(self._ontology)

    def _output(self, text: str, run: Run, query: Query | None = None) -> Output:
        return Output(
            text,
            [*(omission.reason for omission in self._ontology.omissions), *run.doubts],
            [*(query.warnings if query else ()), *run.warnings],
        )

    def _run(self, semantics: str, bound: str | None = None, timeout: float | None = None) -> Run:
        if semantics not in ("mixed", "ground", "certain") or bound not in (None, "lower", "upper"):
            raise InputError("the semantics must be mixed, ground or certain, and a bound must be lower or upper.")
        return Run(Deadline.after(self._timeout if timeout is None else _checked(timeout)), semantics, bound)


def _checked(timeout: float) -> float:
    if not (isinstance(timeout, int | float) and timeout >= 0):
        raise InputError(f"the time limit {timeout} is not a number of seconds from 0 up.")
    return timeout
