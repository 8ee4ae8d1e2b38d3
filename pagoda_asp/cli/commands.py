"""The commands' names and options. The work is in `actions`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click
from click import Choice, option

from ..model.errors import InputError
from ..model.terms import owl, rdfs
from . import actions
from . import options as o
from .inputs import Loading, Queries
from .status import Status

if TYPE_CHECKING:
    from ..knowledge_base import Semantics

_FILES = "FILE... are ontologies and data: files, folders, stores, or - for standard input."


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=_InOrder, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(package_name="pagoda-asp", message="%(package)s %(version)s", help="Show the version.")
def app() -> None:
    """Answer SPARQL queries over OWL 2 DL ontologies and RDF data.

    Exit status: 0 complete, 2 bad input, 3 inconsistent, 4 sound but possibly incomplete, 5 unsatisfiable classes.
    """


def _command(*own: Any, leaving_out: Sequence[str] = ()) -> Callable[[Callable[..., Status]], None]:
    """Register a command. It gets the files with their options as `loading`, and `-q` and `-e` as `queries`."""
    shared = {name: declare for name, declare in o.LOADING.items() if name not in leaving_out}

    def register(function: Callable[..., Status]) -> None:
        def run(**given: Any) -> None:
            loading = Loading(**{name: given.pop(name) for name in ("files", *shared)})
            if "paths" in given:
                given["queries"] = Queries(given.pop("paths"), given.pop("texts"))
            try:
                status = function(loading=loading, **given)
            except KeyboardInterrupt:
                status = Status.INTERRUPTED
            raise SystemExit(status)

        for declare in reversed([*own, *shared.values()]):
            declare(run)
        app.command(function.__name__, help=f"{function.__doc__}\n\n{_FILES * (o.files in own)}")(run)

    return register


_ASKING = (o.files, o.query_paths, o.query_texts, o.semantics)


@_command(
    *_ASKING,
    option(
        "--format", type=Choice(["table", "tsv", "csv", "json", "xml"]), help="[default: table on a terminal, else tsv]"
    ),
    option("--output-dir", type=o.PATH, metavar="DIR", help="Write one file a query into this folder."),
    option("--bound", type=Choice(["lower", "upper"]), help="Return this bound, and verify nothing."),
    option("--undecided", type=o.PATH, metavar="DIR", help="Write the undecided candidates into this folder."),
    o.labels,
    o.report,
)
def query(
    loading: Loading,
    queries: Queries,
    semantics: Semantics,
    format: str | None,
    output_dir: Path | None,
    bound: Literal["lower", "upper"] | None,
    undecided: Path | None,
    labels: bool,
    report: Path | None,
) -> Status:
    """Print the certain answers to queries."""
    destination = actions.Destination(format, output_dir, undecided, labels)
    return actions.query(loading, queries, semantics, bound, destination, report)


@_command(o.files, o.flag("--classes", "Also list the unsatisfiable classes, and fail on any."), o.report)
def check(loading: Loading, classes: bool, report: Path | None) -> Status:
    """Say whether the knowledge base is consistent."""
    return actions.check(loading, classes, report)


@_command(
    o.files,
    o.flag("--types", "Add each individual's direct types."),
    option("--format", type=Choice(["tree", "turtle"]), help="[default: tree on a terminal, else turtle]"),
    o.output,
    o.report,
)
def classify(loading: Loading, types: bool, format: str | None, output: Path | None, report: Path | None) -> Status:
    """Print the inferred class hierarchy."""
    return actions.classify(loading, types, format, output, report)


@_command(o.files, leaving_out=["timeout", "without", "engine", *o.OF_SQL, "hermit_heap"])
def info(loading: Loading) -> Status:
    """Show what was loaded, and what was skipped."""
    return actions.info(loading)


@_command(
    *_ASKING,
    option("--answer", multiple=True, metavar="TERM...", help="One term for each selected variable."),
    option("--class", "class_", metavar="TERM", help="Explain why this class is unsatisfiable."),
    option("--superclass", metavar="TERM", help="With --class: why it is below this one."),
    o.labels,
)
def explain(
    loading: Loading,
    queries: Queries,
    semantics: Semantics,
    answer: Sequence[str],
    class_: str | None,
    superclass: str | None,
    labels: bool,
) -> Status:
    """Show what is behind an answer, a subsumption or a clash."""
    if not (class_ or superclass):
        return actions.explain(loading, queries, answer, semantics, labels)
    if not class_ or queries.paths or queries.texts or answer:
        raise InputError("give either a query, or --class with an optional --superclass.")
    subsumptions = Queries((), [f"SELECT ?c ?d {{ ?c {rdfs.subClassOf} ?d }}"])
    return actions.explain(loading, subsumptions, [class_, superclass or owl.Nothing], "mixed", labels)


@_command(
    o.files,
    option("--output", "-o", type=o.PATH, required=True, metavar="STORE", help="The folder to make or to replace."),
    o.flag("--replace", "Replace a store even if it has updates that these files lack."),
    o.report,
)
def load(loading: Loading, output: Path, replace: bool, report: Path | None) -> Status:
    """Save a knowledge base as a store, which opens at once."""
    return actions.load(loading, output, replace, report)


@_command(
    click.argument("files", metavar="STORE", callback=lambda _, __, store: [store]),
    option(
        "--query", "-q", "paths", multiple=True, metavar="PATH", help="A file with the update, or - for standard input."
    ),
    option("--execute", "-e", "texts", multiple=True, metavar="TEXT", help="The update, given as text."),
    option("--semantics", type=Choice(o.SEMANTICS), default="graph", help="What a WHERE matches, as for `query`."),
    leaving_out=["catalog", "fetch_imports", *o.OF_SQL],
)
def update(loading: Loading, queries: Queries, semantics: Semantics) -> Status:
    """Apply a SPARQL update to a store, wholly or not at all."""
    return actions.update(loading, queries, semantics)


@_command(
    o.files,
    option("--host", default="127.0.0.1", metavar="H", help="The address to listen on."),
    option("--port", type=click.IntRange(0, 65535), default=8000, metavar="N", help="0 takes any free port."),
    option("--allow-host", "allowed_hosts", multiple=True, metavar="NAME", help="Another name that clients may use."),
    option(
        "--allow-origin",
        "allowed_origins",
        multiple=True,
        metavar="ORIGIN",
        help="A web page's origin that may query, or * for any.",
    ),
    o.semantics,
    option("--timeout", type=o.SECONDS, default=60, metavar="S", help="Seconds for one request. 0 for none."),
    o.flag("--writable", "Take updates to the store, from clients that send the token."),
    option("--token-file", type=o.PATH, metavar="FILE", help="The bearer token for updates.  [default: $PAGODA_TOKEN]"),
    leaving_out=["timeout", *o.OF_SQL],
)
def serve(
    loading: Loading,
    host: str,
    port: int,
    allowed_hosts: Sequence[str],
    allowed_origins: Sequence[str],
    semantics: Semantics,
    timeout: float,
    writable: bool,
    token_file: Path | None,
) -> Status:
    """Run a SPARQL endpoint at /sparql and a web page at /."""
    from ..server.listening import Settings
    from ..server.writing import read_token

    if loading.engine in ("duckdb", "spark"):
        raise InputError(f"the endpoint cannot use the engine {loading.engine}. Serve a store instead.")
    if token_file and not writable:
        raise InputError("--token-file only goes with --writable.")
    token = read_token(token_file) if writable else None
    settings = Settings(host, port, allowed_hosts, allowed_origins, semantics, token)
    return actions.serve(replace(loading, timeout=timeout), settings)


@_command(
    o.choice("stage", ["lower", "el", "upper", "chase", "choice", "tracking", "solver"]),
    *_ASKING,
    o.no_data,
    o.flag("--sql", "Run the stage in DuckDB, or in Spark if that is the engine, and print its statements."),
    o.output,
    leaving_out=["without", "hermit_heap"],
)
def encode(
    stage: str, loading: Loading, queries: Queries, semantics: Semantics, no_data: bool, sql: bool, output: Path | None
) -> Status:
    """Print a stage as a program for stock clingo."""
    if sql:
        engine = "duckdb" if loading.engine == "auto" else loading.engine
        loading = replace(loading, engine=engine, without=["chase"] * (stage == "upper"))
    return actions.encode(loading, queries, stage, not no_data, sql, semantics, output)


@_command(*_ASKING, o.output, leaving_out=["hermit_heap"])
def fragment(loading: Loading, queries: Queries, semantics: Semantics, output: Path | None) -> Status:
    """Print the axioms and facts that matter to a query's gap, as Turtle."""
    return actions.fragment(loading, queries, semantics, output)


@_command(
    *_ASKING,
    o.no_data,
    o.flag("--ucq", "Print a SPARQL UNION query instead."),
    o.output,
    leaving_out=["without", "hermit_heap"],
)
def rewrite(
    loading: Loading, queries: Queries, semantics: Semantics, no_data: bool, ucq: bool, output: Path | None
) -> Status:
    """Print a query's datalog rewriting over the ELHI part of the ontology."""
    return actions.rewrite(loading, queries, not no_data, ucq, semantics, output)


@_command(
    o.choice("what", ["lower", "upper", "inferred"]),
    o.files,
    o.no_data,
    o.flag("--one-disjunct", "For upper: keep one disjunct, and the ⊥-rules."),
    o.flag("--hierarchy", "For inferred: add the class hierarchy."),
    o.output,
)
def export(
    what: Literal["lower", "upper", "inferred"],
    loading: Loading,
    no_data: bool,
    one_disjunct: bool,
    hierarchy: bool,
    output: Path | None,
) -> Status:
    """Write a bound as OWL 2 RL, or the entailed assertions, in Turtle."""
    return actions.export(loading, what, not no_data, one_disjunct, hierarchy, output)
