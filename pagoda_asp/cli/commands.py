"""The commands' names and options. The work is in `actions`."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

from ..model.errors import InputError
from ..model.terms import owl, rdfs
from . import actions
from . import options as o
from .inputs import Loading, Queries
from .status import Status

app = typer.Typer(
    help="Answer SPARQL queries over OWL 2 DL ontologies and RDF data.\n\n"
    "Exit status: 0 complete, 2 bad input, 3 inconsistent, 4 sound but possibly incomplete, 5 unsatisfiable classes.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _command(*left_out: str) -> Callable[[Callable[..., Status]], None]:
    """Register a command. Its parameter `loading` stands for the fields of `Loading`, but for those left out."""
    fields = inspect.signature(Loading, eval_str=True).parameters
    files, *shared = (parameter for name, parameter in fields.items() if name not in left_out)

    def register(function: Callable[..., Status]) -> None:
        own = [files if p.name == "loading" else p for p in inspect.signature(function).parameters.values()]

        @functools.wraps(function)
        def run(**given: Any) -> None:
            loading = Loading(**{parameter.name: given.pop(parameter.name) for parameter in (files, *shared)})
            raise typer.Exit(function(loading=loading, **given))

        run.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *shared)}
        app.command()(run)

    return register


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


@_command()
def query(
    loading: Loading,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    format: Annotated[o.Format | None, Option(help="[default: table on a terminal, else tsv]")] = None,
    output_dir: Annotated[Path | None, Option(metavar="DIR", help="Write one file a query into this folder.")] = None,
    bound: Annotated[o.Bound | None, Option(help="Return this bound, and verify nothing.")] = None,
    undecided: Annotated[
        Path | None, Option(metavar="DIR", help="Write the undecided candidates into this folder.")
    ] = None,
    labels: o.Labels = False,
    report: o.Report = None,
) -> Status:
    """Print the certain answers to queries."""
    queries, destination = Queries(query_paths, query_texts), actions.Destination(format, output_dir, undecided, labels)
    wanted: Literal["lower", "upper"] | None = bound.value if bound else None
    return actions.query(loading, queries, semantics.value, wanted, destination, report)


@_command()
def check(
    loading: Loading,
    classes: Annotated[bool, Option("--classes", help="Also list the unsatisfiable classes, and fail on any.")] = False,
    report: o.Report = None,
) -> Status:
    """Say whether the knowledge base is consistent."""
    return actions.check(loading, classes, report)


@_command()
def classify(
    loading: Loading,
    types: Annotated[bool, Option("--types", help="Add each individual's direct types.")] = False,
    format: Annotated[o.Layout | None, Option(help="[default: tree on a terminal, else turtle]")] = None,
    output: o.Output = None,
    report: o.Report = None,
) -> Status:
    """Print the inferred class hierarchy."""
    return actions.classify(loading, types, format, output, report)


@_command("timeout", "without", "engine", "hermit_heap")
def info(loading: Loading) -> Status:
    """Show what was loaded, and what was skipped."""
    return actions.info(loading)


@_command()
def explain(
    loading: Loading,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    answer: Annotated[list[str] | None, Option(metavar="TERM...", help="One term for each selected variable.")] = None,
    class_: Annotated[
        str | None, Option("--class", metavar="TERM", help="Explain why this class is unsatisfiable.")
    ] = None,
    superclass: Annotated[str | None, Option(metavar="TERM", help="With --class: why it is below this one.")] = None,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    labels: o.Labels = False,
) -> Status:
    """Show the axioms and facts behind an answer, a subsumption or an inconsistency."""
    if not (class_ or superclass):
        return actions.explain(loading, Queries(query_paths, query_texts), answer or [], semantics.value, labels)
    if not class_ or query_paths or query_texts or answer:
        raise InputError("give either a query, or --class with an optional --superclass.")
    subsumptions = Queries(None, [f"SELECT ?c ?d {{ ?c {rdfs.subClassOf} ?d }}"])
    return actions.explain(loading, subsumptions, [class_, superclass or owl.Nothing], "mixed", labels)


@_command("timeout")
def serve(
    loading: Loading,
    host: Annotated[str, Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8000,
    allow_host: Annotated[list[str] | None, Option(metavar="NAME", help="Another name that clients may use.")] = None,
    allow_origin: Annotated[
        list[str] | None, Option(metavar="ORIGIN", help="A web page's origin that may query, or * for any.")
    ] = None,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    timeout: Annotated[float, Option(metavar="S", min=0, help="Seconds for one request. 0 for none.")] = 60,
) -> Status:
    """Run a SPARQL endpoint at /sparql and a web page at /."""
    return actions.serve(
        replace(loading, timeout=timeout), host, port, allow_host or [], allow_origin or [], semantics.value
    )


@_command("without", "hermit_heap")
def encode(
    stage: Annotated[o.Encoding, Argument(help="The stage to print.")],
    loading: Loading,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    no_data: o.NoData = False,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    output: o.Output = None,
) -> Status:
    """Print a stage as a program for stock clingo."""
    return actions.encode(loading, Queries(query_paths, query_texts), stage.value, not no_data, semantics.value, output)


@_command("hermit_heap")
def fragment(
    loading: Loading,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    output: o.Output = None,
) -> Status:
    """Print the axioms and facts that matter to a query's gap, as Turtle."""
    return actions.fragment(loading, Queries(query_paths, query_texts), semantics.value, output)


@_command("without", "hermit_heap")
def rewrite(
    loading: Loading,
    query_paths: o.QueryPaths = None,
    query_texts: o.QueryTexts = None,
    no_data: o.NoData = False,
    ucq: Annotated[bool, Option("--ucq", help="Print a SPARQL UNION query instead.")] = False,
    semantics: o.SemanticsOption = o.Semantics.mixed,
    output: o.Output = None,
) -> Status:
    """Print a query's datalog rewriting over the ELHI part of the ontology."""
    return actions.rewrite(loading, Queries(query_paths, query_texts), not no_data, ucq, semantics.value, output)


@_command()
def export(
    what: Annotated[o.Export, Argument(help="A bound as OWL 2 RL, or the entailed assertions.")],
    loading: Loading,
    no_data: o.NoData = False,
    one_disjunct: Annotated[
        bool, Option("--one-disjunct", help="For upper: keep one disjunct, and the ⊥-rules.")
    ] = False,
    hierarchy: Annotated[bool, Option("--hierarchy", help="For inferred: add the class hierarchy.")] = False,
    output: o.Output = None,
) -> Status:
    """Write Turtle for another store."""
    return actions.export(loading, what.value, not no_data, one_disjunct, hierarchy, output)
