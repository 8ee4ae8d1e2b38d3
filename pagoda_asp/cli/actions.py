"""What each command does."""

from __future__ import annotations

import contextlib
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ..knowledge_base import KnowledgeBase
from ..model.errors import InconsistentError, InputError
from ..reasoning.run import Run
from ..sparql.formats import EXTENSIONS
from ..sparql.parsing.query import Query, parse_query
from ..sparql.parsing.query_files import read_queries
from ..sparql.result import Result
from .console import check_writable, progress, say, say_each, write
from .status import Status

_LOADING_OPTIONS = ("timeout", "without", "catalog", "fetch_imports", "skip_imports", "hermit_heap")


class Actions:
    """`options` are those of the command. `status` is what it is to exit with."""

    def __init__(self, options: Mapping[str, Any], show: Callable[[str], None], stack: contextlib.ExitStack) -> None:
        self._options, self._show, self._stack = options, show, stack
        self._output = Path(options["output"]) if options.get("output") else None
        self._semantics = str(options.get("semantics", "mixed"))
        self.status = Status.COMPLETE
        check_writable(self._output)
        if sys.stdin is None and "-" in (*options["files"], *(options.get("query_paths") or ())):
            raise InputError("cannot read standard input (it is closed). Name a file.")

    @staticmethod
    @contextlib.contextmanager
    def open(options: Mapping[str, Any]) -> Iterator[Actions]:
        with progress() as show, contextlib.ExitStack() as stack:
            yield Actions(options, show, stack)

    @cached_property
    def _kb(self) -> KnowledgeBase:
        given = {name: self._options[name] for name in _LOADING_OPTIONS if self._options.get(name) is not None}
        kb = self._stack.enter_context(KnowledgeBase(*self._options["files"], **given, progress=self._show))
        say_each("warning", kb.warnings)
        return kb

    def _queries(self, required: bool = True) -> list[Query]:
        """They are parsed before the files are loaded, so that a mistake in one shows at once."""
        paths = self._options["query_paths"] or ()
        if "-" in paths and "-" in self._options["files"]:
            raise InputError("standard input can hold the data or the query, not both.")
        texts = read_queries(paths, self._options["query_texts"] or ())
        if not texts:
            if required:
                raise InputError("there is no query. Give one with -q PATH or -e TEXT.")
            return []
        parsed = [parse_query(text) for text in texts]
        return [resolve(self._kb._ontology) for resolve in parsed]

    def _one_query(self, required: bool = True) -> Query | None:
        if len(queries := self._queries(required)) > 1:
            raise InputError(f"this command takes one query, and there are {len(queries)}. Name one file.")
        say_each("warning", [warning for query in queries for warning in query.warnings])
        return queries[0] if queries else None

    def _incomplete(self, reasons: Sequence[str], label: str = "incomplete") -> None:
        say_each(label, reasons)
        if reasons:
            self.status = Status.INCOMPLETE

    @contextlib.contextmanager
    def _reporting(
        self, path: Path | None, results: Sequence[dict[str, Any]], is_checked: bool = True
    ) -> Iterator[None]:
        """The report is also written when the knowledge base turns out to be inconsistent."""

        def save(consistent: bool | None) -> None:
            if path:
                records = self._kb._stages.records.items()
                stages = {name: {"seconds": round(record.seconds, 4), "size": record.size} for name, record in records}
                report = {"consistent": consistent, "stages": stages, "skipped": self._kb.skipped, "queries": results}
                write([json.dumps(report, indent=2, ensure_ascii=False), "\n"], path)

        check_writable(path)
        try:
            yield
        except InconsistentError:
            save(False)
            raise
        save(self._kb.check() if is_checked else None)

    def query(
        self, format: str | None, folder: Path | None, bound: str | None, undecided: Path | None, report: Path | None
    ) -> None:
        format = format or ("table" if sys.stdout and sys.stdout.isatty() and not folder else "tsv")
        for wanted in filter(None, (folder, undecided)):
            try:
                wanted.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(f"{wanted}: cannot make this folder ({error.strerror}). Choose another.") from None
        reports: list[dict[str, Any]] = []
        with self._reporting(report, reports, is_checked=not bound):
            queries, held = self._queries(), []
            # While consistency is undecided, a later query may still find a clash, and then nothing may be written.
            must_hold = not bound and len(self._kb._doubts()) > len(self._kb.skipped)
            for query in queries:
                held.append(self._kb._answer(query, self._semantics, bound and str(bound)))
                while held and (not must_hold or query is queries[-1]):
                    reports.append((result := held.pop(0)).report())
                    label = f"{result.name}: " * (len(queries) > 1)
                    self._write_result(result, format, folder, undecided, label)
                    if not bound or (bound == "upper" and reports[-1]["upper"] is None):
                        self._incomplete(result.reasons, f"{label}incomplete")
                    elif reports[-1]["upper"] is None:  # more than the gap is missing, as when rows are withheld
                        say_each(f"{label}warning", [r for r in result.reasons if r not in self._kb.skipped])
            if bound:
                say_each("warning", self._kb.skipped)

    def _write_result(
        self, result: Result, format: str, folder: Path | None, undecided: Path | None, label: str
    ) -> None:
        extension = "nt" if result.form == "CONSTRUCT" else EXTENSIONS[format]
        say_each(f"{label}warning", result.warnings)
        write(result._pieces(format), folder and folder / f"{result.name}.{extension}")
        if undecided:
            write(result._pieces(format, undecided=True), undecided / f"{result.name}.undecided.{extension}")
        say(label + result.summary())

    def check(self, report: Path | None) -> None:
        with self._reporting(report, []):
            try:
                doubts = self._kb._doubts()
            except InconsistentError:
                write(["inconsistent\n"])
                raise
            write(["undecided\n" if doubts else "consistent\n"])
            self._incomplete(doubts, "undecided")

    def info(self) -> None:
        from .info import describe

        write(f"{line}\n" for line in describe(self._kb._ontology))

    def explain(self, terms: Sequence[str]) -> None:
        if (query := self._one_query(required=bool(terms))) is None or terms or not query.variables:
            explanation = self._kb._explain(query, terms, self._semantics)
            write([f"{explanation}\n"])
            self._incomplete(explanation.reasons)
        else:
            raise InputError(f"give --answer with a term for each of ?{', ?'.join(query.variables)}.")

    def serve(self, host: str, port: int, allowed: Sequence[str]) -> None:
        from ..server.listening import serve

        serve(lambda: self._kb, host, port, allowed, self._semantics, say)

    def _write_out(self, make: Callable[[Run], Iterable[str]]) -> None:
        """Write what another tool is to read. It is flagged if it may lack something."""
        run = self._kb._run(self._semantics)
        write(make(run), self._output)
        say_each("warning", list(dict.fromkeys(run.warnings)))
        self._incomplete(list(dict.fromkeys([*self._kb.skipped, *run.doubts])))

    def encode(self, stage: str, with_data: bool) -> None:
        from ..export.encode import encode

        query = self._one_query(required=False)
        self._write_out(lambda run: [encode(str(stage), self._kb._session, query, run, with_data)])

    def fragment(self) -> None:
        from ..export.relevant_statements import fragment

        query = self._one_query()
        assert query
        self._kb._session.reasoner.check_lower_bound()
        self._write_out(lambda run: fragment(self._kb._session, query, run))

    def rewrite(self, with_data: bool, as_ucq: bool) -> None:
        from ..export.rewrite import rewrite

        query = self._one_query()
        assert query
        self._write_out(lambda run: [rewrite(self._kb._session, query, run, with_data, as_ucq)])

    def export(self, what: str, with_data: bool, one_disjunct: bool) -> None:
        from ..export import inferred, rl

        if one_disjunct and what != "upper":
            raise InputError("--one-disjunct only goes with `export upper`.")
        if what == "inferred":
            doubts = self._kb._doubts()
            self._write_out(lambda run: inferred.inferred(self._kb._session, run, doubts, self._kb._timeout))
        elif what == "lower":
            self._write_out(lambda run: rl.lower(self._kb._ontology, with_data))
        else:
            self._write_out(lambda run: rl.upper(self._kb._ontology, run, with_data, one_disjunct))
