"""The Python API."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, TextIO, TypeVar, get_args

from .control.deadlines import Deadline
from .control.stages import Stages
from .engine.sql.opening import SqlOptions
from .export.output import Output
from .gap.hermit.process import DEFAULT_HEAP, HermitProcess
from .model.errors import InconsistentError, InputError
from .model.ontology import Ontology
from .model.terms import iri
from .reading.imports import ImportOptions
from .reasoning.run import Run
from .reasoning.session import NeedsAllFacts, Session
from .reasoning.state import Means, State
from .sparql.asking import doubts_before, result_of, source_for, state_for
from .sparql.beyond_owl import extras_of
from .sparql.given_terms import read_term
from .sparql.parsing.query import PreparedQuery, Query
from .sparql.result import Result
from .store.keeper import Keeper

if TYPE_CHECKING:
    from .explain.explanation import Explanation
    from .export.classification import Classification
    from .export.overview import Overview
    from .sparql.parsing.update import Update
    from .sparql.updating import Change

T = TypeVar("T")
Semantics = Literal["mixed", "ground", "certain", "graph", "stated"]

_SECONDS_TO_CLASSIFY = 30  # before a store is saved, unless there is no time limit at all
_RENEWAL_SECONDS = 10  # for the hierarchy, when a store is saved after updates
_LOCK = threading.RLock()
"""One for all knowledge bases: a process must not fork while another thread is inside clingo."""
os.register_at_fork(before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release)


class KnowledgeBase:
    """Ontologies and data, loaded once and ready for any number of queries.

    A source is the path of a file, a folder or a store, an rdflib graph, or an owlready2 ontology. `data` is a document
    as text. `timeout` is in seconds, for the consistency check and for each query, and 0 means none.
    Raises `InputError` on bad input.
    """

    def __init__(
        self,
        *sources: Any,
        data: str | bytes | None = None,
        timeout: float = 300,
        without: Iterable[str] = (),
        catalog: str | os.PathLike[str] | None = None,
        fetch_imports: bool = False,
        skip_imports: bool = False,
        skip_axioms: bool = False,
        engine: str = "auto",
        memory_limit: str | None = None,
        spark: Any = None,
        scratch: str | os.PathLike[str] | None = None,
        hermit_heap: str = DEFAULT_HEAP,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self._timeout = _checked(timeout)
        self._stages, self._hermit = Stages(without, progress or (lambda _: None), engine), HermitProcess(hermit_heap)
        imports, sql = (
            ImportOptions(catalog, fetch_imports, skip_imports),
            SqlOptions(memory_limit, spark, os.fspath(scratch) if scratch else None),
        )
        with _LOCK, self._stages.timed("reading") as record:
            self._keeper = Keeper(sources, data, imports, Means(skip_axioms, self._stages, self._hermit), sql)
            record.size = self._ontology.unseen or sum(document.triples for document in self._ontology.documents)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was odd about the input, without making results incomplete."""
        return (*self._keeper.notes, *self._ontology.warnings)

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

    @property
    def store(self) -> Path | None:
        """The store that updates are written to: the source, if that is one store and nothing else."""
        return self._keeper.folder

    def info(self) -> Overview:
        """What was loaded, in figures."""
        from .export.overview import overview

        with self._in_memory("the overview"):
            return overview(self._ontology)

    def labels(self, iris: Iterable[str]) -> dict[str, str]:
        """The `rdfs:label`, or else the `skos:prefLabel`, of each of these IRIs that has one."""
        with _LOCK:
            found = {name: self._state.labels.text(iri(name)) for name in iris}
        return {name: label for name, label in found.items() if label}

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
        return self._anywhere(lambda: tuple(self._state.doubts(self._timeout)))

    def precompute(self) -> None:
        """Compute the bounds now, and not when a query first needs them."""
        with _LOCK:
            if not self._ontology.unseen:  # a database computes a bound when a query needs it
                self._session.reasoner.bounds.prepare(Deadline.after(self._timeout))
                extras_of(self._session)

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
        initBindings: Mapping[str, Any] | None = None,
        graphs: Iterable[str] = (),
        named_graphs: Iterable[str] = (),
    ) -> Result:
        """Answer a SPARQL query. Raises `InputError` on a bad one, and `InconsistentError` if there is no model.

        `initBindings` gives some variables a value. The graphs, if there are any, take the place of the query's FROM.
        """
        with _LOCK:
            query = self._given(self._resolved(text), initBindings or {}, graphs, named_graphs)
            return self._anywhere(
                lambda: result_of(self._state, query, self._run(semantics, bound, timeout), self._timeout)
            )

    def update(
        self,
        text: str | Update,
        *,
        semantics: Semantics = "graph",
        timeout: float | None = None,
        graphs: Iterable[str] = (),
        named_graphs: Iterable[str] = (),
    ) -> Change:
        """Apply a SPARQL update to the stated triples, wholly or not at all. In a `store`, it is then on the disk.

        Raises `InputError` on a bad one, `IncompleteError` if a WHERE may miss matches, and `InconsistentError` if it
        would take away the last model. The graphs, if there are any, stand for a USING.
        """
        from .sparql.parsing.update import Update
        from .sparql.updating import Draft

        def ask(state: State, query: Query) -> Result:
            run = replace(self._run(semantics, timeout=timeout), omits_thing=True)
            return result_of(state, self._given(query, {}, graphs, named_graphs), run, self._timeout)

        update = Update(text) if isinstance(text, str) else text
        graphs, named_graphs = _listed(graphs), _listed(named_graphs)
        with self._in_memory("an update"), self._keeper.changing(self._run(semantics, timeout=timeout).deadline):
            before, draft = self._state, Draft(self._state, ask, by_value=semantics != "stated")
            try:
                draft.apply_all(update, has_dataset=bool(graphs or named_graphs))
                draft.warnings += draft.state.doubts(self._timeout) if draft.state is not before else ()
            except InconsistentError as error:
                if self.check() is not False:
                    raise self._refusal(error, draft.state) from None
                if not draft.is_finished:
                    raise
                draft.warnings.append("the knowledge base is still inconsistent")
            self._keeper.commit(draft.state)
            return draft.change()

    def _refusal(self, error: InconsistentError, state: State) -> InconsistentError:
        from .explain.explainer import explain_clashes

        refusal = InconsistentError(error.individual)
        refusal.explanation = explain_clashes(state.session, self._timeout, None)
        return refusal

    def save(self, path: str | os.PathLike[str], *, replace: bool = False) -> None:
        """Keep the triples, the bounds, the hierarchy and the verdict in a store. Raises `InputError`.

        A store that is there is replaced, but one with updates that this knowledge base lacks only with `replace`.
        """
        with self._in_memory("saving a store"):
            self._keeper.check_destination(Path(path), replace)
            self._save(Path(path), replace, min(self._timeout, _SECONDS_TO_CLASSIFY))

    def _save(self, folder: Path, replace: bool, seconds_to_classify: float) -> None:
        with contextlib.suppress(InconsistentError):
            self.doubts()
            self._session.reasoner.bounds.prepare(self._deadline(None))
            self.classify(timeout=seconds_to_classify)
        self._stages.progress("saving")
        self._keeper.save(folder, replace, self._deadline(None))

    def _given(
        self, query: Query, bindings: Mapping[str, Any], graphs: Iterable[str], named_graphs: Iterable[str]
    ) -> Query:
        terms = {f"?{name.lstrip('?$')}": read_term(value, query, self._ontology) for name, value in bindings.items()}
        default, named = tuple(map(iri, _listed(graphs))), tuple(map(iri, _listed(named_graphs)))
        if default or named:
            query = replace(query, default_graphs=default, named_graphs=named)
        return replace(query, given={variable: term for variable, term in terms.items() if term})

    def classify(self, *, types: bool = False, timeout: float | None = None) -> Classification:
        """The inferred class hierarchy, and with `types` the individuals' direct types. Raises `InconsistentError`."""
        from .export.classification import Classification
        from .reasoning.taxonomy import direct_types, taxonomy

        def work() -> Classification:
            with self._state.watching_for_a_clash():
                doubts, run = self.doubts(), self._run("mixed", timeout=timeout)
                if self._session.schema_depends_on_facts:
                    run.doubts += self._session.needing_all_facts("reasoning about classes that name individuals")
                run.is_doubted = bool(doubts)
                found = taxonomy(self._session, run)
                members = direct_types(self._session, found, run) if types else {}
                return Classification(found, members, self._state, [*doubts, *run.doubts])

        return self._anywhere(work)

    def explain(
        self,
        query: str | PreparedQuery | None = None,
        answer: Iterable[Any] = (),
        *,
        semantics: Semantics = "mixed",
        labels: bool = False,
    ) -> Explanation:
        """Why these terms are an answer to the query, or are not. With no query, why there is no model."""
        from .explain.explainer import explain_answer, explain_clashes

        with self._in_memory("an explanation"):
            names = self._state.labels if labels else None
            if query is None:
                return explain_clashes(self._session, self._timeout, names)
            resolved = self._resolved(query)
            state = state_for(self._state, resolved)
            doubts, run = doubts_before(state, self._run(semantics), self._timeout), self._run(semantics)
            run.is_doubted = bool(doubts)
            explanation = explain_answer(source_for(self._state, state, run), resolved, answer, run, doubts, names)
            return replace(explanation, warnings=resolved.warnings)

    def encode(
        self,
        stage: str,
        query: str | PreparedQuery | None = None,
        *,
        data: bool = True,
        semantics: Semantics = "mixed",
        sql: bool = False,
    ) -> Output:
        """A stage as a program for stock clingo, which with `data=False` has no facts, or as the `sql` that runs it."""
        from .export.encode import encode
        from .export.statements import statements

        def work() -> Output:
            resolved, run = None if query is None else self._resolved(query), self._run(semantics)
            text = (
                statements(stage, self._session, resolved, run)
                if sql
                else encode(stage, self._session, resolved, run, data)
            )
            return self._output(text, run, resolved)

        with contextlib.nullcontext() if sql else self._in_memory("printing a program for clingo"):
            return self._anywhere(work)

    def fragment(self, query: str | PreparedQuery, *, semantics: Semantics = "mixed") -> Output:
        """The axioms and facts that matter to the query's gap, as Turtle."""
        from .export.relevant_statements import fragment

        with self._in_memory("printing a fragment"):
            resolved = self._resolved(query)
            self._session.reasoner.check_lower_bound()
            run = self._run(semantics)
            return self._output("".join(fragment(self._session, resolved, run)), run, resolved)

    def rewrite(
        self, query: str | PreparedQuery, *, data: bool = True, ucq: bool = False, semantics: Semantics = "mixed"
    ) -> Output:
        """The query's rewriting over the ELHI part of the ontology: a clingo program, or with `ucq` a SPARQL query."""
        from .export.rewrite import rewrite

        with self._in_memory("printing a rewriting"):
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
        with self._in_memory("an export"):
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
        """End HermiT's process, which a later query starts again, and remove any tables in DuckDB or Spark for good."""
        with _LOCK:
            self._hermit.close()
            self._keeper.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        """After updates, the store's bounds are saved again. The updates themselves are safe already."""
        with contextlib.closing(self), _LOCK, contextlib.suppress(InputError):
            if failure is None and self.store and self._keeper.owes_a_cache and not self._keeper.is_behind:
                self._save(self.store, False, min(self._timeout or _RENEWAL_SECONDS, _RENEWAL_SECONDS))

    def __repr__(self) -> str:
        return f"<KnowledgeBase: {', '.join(document.name for document in self._ontology.documents[:5])}>"

    @property
    def _state(self) -> State:
        return self._keeper.state

    @property
    def _ontology(self) -> Ontology:
        return self._state.ontology

    @property
    def _session(self) -> Session:
        return self._state.session

    def _anywhere(self, work: Callable[[], T]) -> T:
        """Do the work where the facts are, or if a database cannot and they are few, in memory."""
        with _LOCK:
            try:
                return work()
            except NeedsAllFacts as reason:
                self._keeper.in_memory(str(reason))
                return work()

    @contextlib.contextmanager
    def _in_memory(self, what: str) -> Iterator[None]:
        with _LOCK:
            self._keeper.in_memory(f"{what} is not done in SQL")
            yield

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
        if semantics not in get_args(Semantics):
            raise InputError(f"the semantics must be one of {', '.join(get_args(Semantics))}.")
        if bound not in (None, "lower", "upper"):
            raise InputError("a bound must be lower or upper.")
        return Run(self._deadline(timeout), semantics, bound)

    def _deadline(self, timeout: float | None) -> Deadline:
        return Deadline.after(self._timeout if timeout is None else _checked(timeout))


def _listed(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _checked(timeout: float) -> float:
    if not (isinstance(timeout, int | float) and timeout >= 0):
        raise InputError(f"the time limit {timeout} is not a number of seconds from 0 up.")
    return timeout
