"""The commands' names and options. The work is in `actions`."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from . import actions
from . import options as o
from .inputs import Loading, Queries

app = typer.Typer(
    help="Answer SPARQL queries over OWL 2 DL ontologies and RDF data.\n\n"
    "Exit status: 0 complete, 2 bad input, 3 inconsistent, 4 sound but possibly incomplete.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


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
    loading = Loading(files, catalog, fetch_imports, skip_imports, timeout, without, hermit_heap)
    queries, destination = Queries(query_paths, query_texts), actions.Destination(format, output_dir, undecided)
    wanted: Literal["lower", "upper"] | None = bound.value if bound else None
    raise typer.Exit(actions.query(loading, queries, semantics.value, wanted, destination, report))


@app.command()
def check(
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
    loading = Loading(files, catalog, fetch_imports, skip_imports, timeout, without, hermit_heap)
    raise typer.Exit(actions.check(loading, report))


@app.command()
def info(
    files: o.Files,
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    skip_imports: o.SkipImports = False,
) -> None:
    """Show what was loaded, and what was skipped."""
    loading = Loading(files, catalog, fetch_imports, skip_imports)
    raise typer.Exit(actions.info(loading))


@app.command()
def explain(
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
    loading = Loading(files, catalog, fetch_imports, skip_imports, timeout, without, hermit_heap)
    raise typer.Exit(actions.explain(loading, Queries(query_paths, query_texts), answer or [], semantics.value))


@app.command()
def serve(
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
    loading = Loading(files, catalog, fetch_imports, skip_imports, timeout, without, hermit_heap)
    raise typer.Exit(actions.serve(loading, host, port, allow_host or [], semantics.value))


@app.command()
def encode(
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
    loading = Loading(files, catalog, fetch_imports, skip_imports, timeout)
    raise typer.Exit(
        actions.encode(loading, Queries(query_paths, query_texts), stage.value, not no_data, semantics.value, output)
    )


@app.command()
def fragment(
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
    loading = Loading(files, catalog, fetch_imports, skip_imports, timeout, without)
    raise typer.Exit(actions.fragment(loading, Queries(query_paths, query_texts), semantics.value, output))


@app.command()
def rewrite(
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
    loading = Loading(files, catalog, fetch_imports, skip_imports, timeout)
    raise typer.Exit(
        actions.rewrite(loading, Queries(query_paths, query_texts), not no_data, ucq, semantics.value, output)
    )


@app.command()
def export(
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
    loading = Loading(files, catalog, fetch_imports, skip_imports, timeout, without, hermit_heap)
    raise typer.Exit(actions.export(loading, what.value, not no_data, one_disjunct, output))
