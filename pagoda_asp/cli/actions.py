"""What each command does. Each function returns the status to exit with."""

from __future__ import annotations

import contextlib
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ..model.errors import InconsistentError, InputError
from ..model.terms import owl, rdfs, shorten
from .console import check_writable, opened, say, say_each, write
from .inputs import Loading, Queries
from .status import Status

if TYPE_CHECKING:
    from ..export.output import Output
    from ..knowledge_base import KnowledgeBase, Semantics
    from ..server.listening import Settings
    from ..sparql.result import Result


@dataclass(frozen=True)
class Destination:
    """Where results go, and in which format. `undecided` is the folder for the undecided candidates."""

    format: str | None
    folder: Path | None
    undecided: Path | None
    labels: bool

    def make_folders(self) -> None:
        for wanted in filter(None, (self.folder, self.undecided)):
            try:
                wanted.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(f"{wanted}: cannot make this folder ({error.strerror}). Choose another.") from None

    def write(self, result: Result) -> None:
        from ..sparql.formats import EXTENSIONS

        format = self.format or ("table" if self.labels or (is_terminal() and not self.folder) else "tsv")
        extension = "nt" if result.form in ("CONSTRUCT", "DESCRIBE") else EXTENSIONS[format]
        with opened(self.folder and self.folder / f"{result.name}.{extension}") as stream:
            result.write(stream, format, labels=self.labels)
        if self.undecided:
            with opened(self.undecided / f"{result.name}.undecided.{extension}") as stream:
                result.write(stream, format, undecided=True)


def is_terminal() -> bool:
    return bool(sys.stdout and sys.stdout.isatty())


def query(
    loading: Loading,
    queries: Queries,
    semantics: Semantics,
    bound: Literal["lower", "upper"] | None,
    destination: Destination,
    report: Path | None,
) -> Status:
    from ..reasoning.reasoner import NO_UPPER_BOUND

    destination.make_folders()
    check_writable(report)
    prepared = queries.all(loading)
    entries: list[dict[str, Any]] = []
    status = Status.COMPLETE
    is_checked = not bound and semantics != "stated" and not all(each.has_dataset for each in prepared)
    with loading.opened() as kb, _reporting(kb, report, entries, is_checked):
        for each in prepared:
            kb.validate(each)
        results: Iterator[Result] = (kb.query(each, semantics=semantics, bound=bound) for each in prepared)
        if is_checked and not set(kb.doubts()).issubset(kb.skipped):
            # While consistency is undecided, a later query may still find a clash, and then nothing may be written.
            results = iter(list(results))
        for result in results:
            label = f"{result.name}: " if len(prepared) > 1 else ""
            entries.append(result.report())
            say_each(f"{label}warning", result.warnings)
            destination.write(result)
            say(label + result.summary())
            has_no_upper_bound = entries[-1]["upper"] is None
            if not bound or (bound == "upper" and has_no_upper_bound):
                status = max(status, _status(result.reasons, f"{label}incomplete"))
            elif has_no_upper_bound:  # more than the gap is missing, as when rows are withheld
                expected = (*kb.skipped, NO_UPPER_BOUND)
                say_each(f"{label}warning", [reason for reason in result.reasons if reason not in expected])
        _say_harmless(kb, [] if bound else [reason for entry in entries for reason in entry["reasons"]])
    return status


def check(loading: Loading, classes: bool, report: Path | None) -> Status:
    check_writable(report)
    with loading.opened() as kb, _reporting(kb, report, []):
        try:
            doubts = kb.doubts()
        except InconsistentError:
            write(["inconsistent\n"])
            raise
        write(["undecided\n" if doubts else "consistent\n"])
        empty = []
        if classes:
            result = kb.query(f"SELECT ?c {{ ?c {rdfs.subClassOf} {owl.Nothing} }}")
            empty, doubts = sorted(str(name) for (name,) in result.terms if name != owl.Nothing), result.reasons
            write(f"unsatisfiable: {shorten(name, result.prefixes)}\n" for name in empty)
        _say_harmless(kb, doubts)
        status = _status(doubts, "undecided")
        if empty:
            say("Run `pagoda-asp explain` on the same files, with --class and one of these, to see why.")
        return Status.UNSATISFIABLE if empty else status


def classify(loading: Loading, types: bool, format: str | None, output: Path | None, report: Path | None) -> Status:
    check_writable(output)
    check_writable(report)
    with loading.opened() as kb, _reporting(kb, report, []):
        found = kb.classify(types=types)
        write([found.serialize(format or ("tree" if is_terminal() and not output else "turtle"))], output)
        _say_harmless(kb, found.reasons)
        say(found.summary())
        return _status(found.reasons)


def info(loading: Loading) -> Status:
    with loading.opened() as kb:
        write([f"{kb.info()}\n"])
    return Status.COMPLETE


def explain(loading: Loading, queries: Queries, terms: Sequence[str], semantics: Semantics, labels: bool) -> Status:
    asked = queries.one(loading) if terms else queries.at_most_one(loading)
    if asked and asked.variables and not terms:
        raise InputError(f"give --answer with a term for each of ?{', ?'.join(asked.variables)}.")
    with loading.opened() as kb:
        explanation = kb.explain(asked, terms, semantics=semantics, labels=labels)
        say_each("warning", explanation.warnings)
        write([f"{explanation}\n"])
        return _status(explanation.reasons)


def load(loading: Loading, output: Path, replace: bool, report: Path | None) -> Status:
    """An inconsistent knowledge base is saved too, so that updates can mend it."""
    from ..store.writing import check_place

    check_place(output)
    check_writable(report)
    with loading.opened() as kb, _reporting(kb, report, []):
        kb.save(output, replace=replace)
        say(f"{kb.stages()['reading']['size']:,} triples saved in {output}")
        doubts = kb.doubts()
        _say_harmless(kb, doubts)
        return _status(doubts, "undecided")


def update(loading: Loading, given: Queries, semantics: Semantics) -> Status:
    text = given.update()
    loading.check_is_a_store()
    with loading.opened() as kb:
        change = kb.update(text, semantics=semantics)
        say_each("warning", change.warnings)
        say(str(change))
    return Status.COMPLETE


def serve(loading: Loading, settings: Settings) -> Status:
    from ..server.listening import serve

    if settings.token:
        loading.check_is_a_store()
    with contextlib.ExitStack() as stack:
        serve(lambda: stack.enter_context(loading.opened()), settings, say)
    return Status.COMPLETE


def encode(
    loading: Loading, queries: Queries, stage: str, data: bool, sql: bool, semantics: Semantics, output: Path | None
) -> Status:
    check_writable(output)
    asked = queries.at_most_one(loading)
    with loading.opened() as kb:
        return _deliver(kb.encode(stage, asked, data=data, semantics=semantics, sql=sql), output)


def fragment(loading: Loading, queries: Queries, semantics: Semantics, output: Path | None) -> Status:
    check_writable(output)
    asked = queries.one(loading)
    with loading.opened() as kb:
        return _deliver(kb.fragment(asked, semantics=semantics), output)


def rewrite(
    loading: Loading, queries: Queries, data: bool, ucq: bool, semantics: Semantics, output: Path | None
) -> Status:
    check_writable(output)
    asked = queries.one(loading)
    with loading.opened() as kb:
        return _deliver(kb.rewrite(asked, data=data, ucq=ucq, semantics=semantics), output)


def export(
    loading: Loading,
    what: Literal["lower", "upper", "inferred"],
    data: bool,
    one_disjunct: bool,
    hierarchy: bool,
    output: Path | None,
) -> Status:
    check_writable(output)
    if one_disjunct and what != "upper":
        raise InputError("--one-disjunct only goes with `export upper`.")
    with loading.opened() as kb:
        with opened(output) as stream:
            written = kb.export(what, data=data, one_disjunct=one_disjunct, hierarchy=hierarchy, file=stream)
        _say_harmless(kb, written.reasons)
        return _status(written.reasons)


def _deliver(text: Output, path: Path | None) -> Status:
    write([text], path)
    say_each("warning", text.warnings)
    return _status(text.reasons)


def _say_harmless(kb: KnowledgeBase, reasons: Iterable[str]) -> None:
    """Warn of what was skipped, where it is not given as a reason."""
    said = set(reasons)
    say_each("warning", [entry for entry in kb.skipped if entry not in said])


def _status(reasons: Sequence[str], label: str = "incomplete") -> Status:
    """Say why what was written may lack something."""
    say_each(label, reasons)
    return Status.INCOMPLETE if reasons else Status.COMPLETE


@contextlib.contextmanager
def _reporting(
    kb: KnowledgeBase, path: Path | None, results: Sequence[dict[str, Any]], is_checked: bool = True
) -> Iterator[None]:
    """Write the report at the end, also when the knowledge base turns out to be inconsistent."""

    def save(consistent: bool | None) -> None:
        report = {"consistent": consistent, "stages": kb.stages(), "skipped": kb.skipped, "queries": results}
        write([json.dumps(report, indent=2, ensure_ascii=False), "\n"], path)

    try:
        yield
    except InconsistentError:
        if path:
            save(False)
        raise
    if path:
        save(kb.check() if is_checked else None)
