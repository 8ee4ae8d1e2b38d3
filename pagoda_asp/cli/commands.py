"""The commands' names and options. The work is in `actions`, which is imported late to keep `--help` quick."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from . import options as o

if TYPE_CHECKING:
    from .actions import Actions

app = typer.Typer(
    help="Answer SPARQL queries over OWL 2 DL ontologies and RDF data.\n\n"
    "Exit status: 0 complete, 2 bad input, 3 inconsistent, 4 sound but possibly incomplete.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@contextlib.contextmanager
def _actions(context: typer.Context) -> Iterator["Actions"]:
    from .actions import Actions

    with Actions.open(context.params) as actions:
        yield actions
        status = actions.status
    raise typer.Exit(status)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        from .console import write

        write([f"pagoda-asp {version('pagoda-asp')}\n"])
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def query(
    context: typer.Context,
    files: o.Files,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    format: Annotated[o.Format | None, Option(help="[default: table on a terminal, else tsv]")] = None,
    output_dir: Annotated[Path | None, Option(metavar="DIR", help="Write one file a query into this folder.")] = None,
    bound: Annotated[o.Bound | None, Option(help="Return this bound, and verify nothing.")] = None,
    undecided: Annotated[
        Path | None, Option(metavar="DIR", help="Write the undecided candidates into this folder.")
    ] = None,
    timeout: o.Timeout = 300,
    without: o.Without = None,
    report: o.Report = None,
    hermit_heap: o.Heap = "4g",
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Print the certain answers to queries."""
    with _actions(context) as actions:
        actions.query(format, output_dir, bound, undecided, report)


@app.command()
def check(
    context: typer.Context,
    files: o.Files,
    timeout: o.Timeout = 300,
    without: o.Without = None,
    report: o.Report = None,
    hermit_heap: o.Heap = "4g",
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Say whether the knowledge base is consistent."""
    with _actions(context) as actions:
        actions.check(report)


@app.command()
def info(
    context: typer.Context,
    files: o.Files,
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Show what was loaded, and what was skipped."""
    with _actions(context) as actions:
        actions.info()


@app.command()
def explain(
    context: typer.Context,
    files: o.Files,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    answer: Annotated[list[str] | None, Option(metavar="TERM...", help="One term for each selected variable.")] = None,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    timeout: o.Timeout = 300,
    without: o.Without = None,
    hermit_heap: o.Heap = "4g",
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Show the axioms and facts behind an answer or an inconsistency."""
    with _actions(context) as actions:
        actions.explain(answer or [])


@app.command()
def serve(
    context: typer.Context,
    files: o.Files,
    host: Annotated[str, Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8000,
    allow_host: Annotated[list[str] | None, Option(metavar="NAME", help="Another name that clients may use.")] = None,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    timeout: Annotated[float, Option(metavar="S", min=0, help="Seconds for one request. 0 for none.")] = 60,
    without: o.Without = None,
    hermit_heap: o.Heap = "4g",
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Run a SPARQL endpoint at /sparql and a web page at /."""
    with _actions(context) as actions:
        actions.serve(host, port, allow_host or [])


@app.command()
def encode(
    context: typer.Context,
    stage: Annotated[o.Encoding, Argument(help="The stage to print.")],
    files: o.Files,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    no_data: o.NoData = False,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    output: o.Output = None,
    timeout: o.Timeout = 300,
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Print a stage as a program for stock clingo."""
    with _actions(context) as actions:
        actions.encode(stage, not no_data)


@app.command()
def fragment(
    context: typer.Context,
    files: o.Files,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    output: o.Output = None,
    timeout: o.Timeout = 300,
    without: o.Without = None,
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Print the axioms and facts that matter to a query's gap, as Turtle."""
    with _actions(context) as actions:
        actions.fragment()


@app.command()
def rewrite(
    context: typer.Context,
    files: o.Files,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    no_data: o.NoData = False,
    ucq: Annotated[bool, Option("--ucq", help="Print a SPARQL UNION query instead.")] = False,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    output: o.Output = None,
    timeout: o.Timeout = 300,
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Print a query's datalog rewriting over the ELHI part of the ontology."""
    with _actions(context) as actions:
        actions.rewrite(not no_data, ucq)


@app.command()
def export(
    context: typer.Context,
    what: Annotated[o.Export, Argument(help="A bound as OWL 2 RL, or the entailed assertions.")],
    files: o.Files,
    no_data: o.NoData = False,
    one_disjunct: Annotated[
        bool, Option("--one-disjunct", help="For upper: keep one disjunct, and the ⊥-rules.")
    ] = False,
    output: o.Output = None,
    timeout: o.Timeout = 300,
    without: o.Without = None,
    hermit_heap: o.Heap = "4g",
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Write Turtle for another store."""
    with _actions(context) as actions:
        actions.export(what, not no_data, one_disjunct)
