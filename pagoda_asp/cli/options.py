"""The arguments and options that commands share."""

from pathlib import Path
from typing import Any

import click
from click import Choice, argument, option

from ..control.stages import ENGINES, OPTIONAL

PATH = click.Path(path_type=Path, readable=False)
SEMANTICS = ["mixed", "ground", "certain", "graph", "stated"]
SECONDS = click.FloatRange(min=0)


def flag(name: str, help: str) -> Any:
    return option(name, is_flag=True, help=help)


def choice(name: str, choices: list[str]) -> Any:
    """An argument that is one of a few words."""
    return argument(name, type=Choice(choices))


files = argument("files", nargs=-1, required=True, metavar="FILE...")
query_paths = option(
    "--query",
    "-q",
    "paths",
    multiple=True,
    metavar="PATH",
    help="A query file, or a folder of *.rq and *.sparql files.",
)
query_texts = option("--execute", "-e", "texts", multiple=True, metavar="TEXT", help="A query, given as text.")
semantics = option(
    "--semantics",
    type=Choice(SEMANTICS),
    default="mixed",
    help="What may be unnamed: blank nodes (mixed), nothing (ground), or all that is not selected (certain). "
    "graph adds every stated triple to mixed, and stated does no reasoning.",
)
report = option(
    "--report", type=PATH, metavar="FILE", help="Write times, sizes and how each query was settled, as JSON."
)
output = option("--output", "-o", type=PATH, metavar="FILE", help="Write to this file, not standard output.")
no_data = flag("--no-data", "Leave out the facts.")
labels = flag("--labels", "Show the labels of names, in a table or an explanation.")

LOADING = {
    "timeout": option(
        "--timeout",
        type=SECONDS,
        default=300,
        metavar="S",
        help="Seconds for the gap of one query, and for the consistency check. 0 for none.",
    ),
    "without": option("--without", multiple=True, metavar="NAME", help=f"Turn off one of: {', '.join(OPTIONAL)}."),
    "engine": option(
        "--engine",
        type=Choice(ENGINES),
        default="auto",
        help="What computes the bounds. auto: clingo, and columns on large data. duckdb and spark go beyond memory.",
    ),
    "memory_limit": option("--memory-limit", metavar="SIZE", help="For DuckDB, or for each Spark executor, like 8GB."),
    "spark_master": option("--spark-master", metavar="URL", help="The cluster for spark.  [default: local[*]]"),
    "scratch": option("--scratch", metavar="DIR", help="Where duckdb or spark keeps its temporary tables."),
    "hermit_heap": option(
        "--hermit-heap", default="4g", metavar="SIZE", help="The most memory for HermiT, like 512m or 8g."
    ),
    "catalog": option("--catalog", type=PATH, metavar="FILE", help="An XML catalog that maps imports to files."),
    "fetch_imports": flag("--fetch-imports", "Download imports and JSON-LD contexts that are not here."),
    "skip_imports": flag("--skip-imports", "Missing imports are intended, and cost no completeness."),
    "skip_axioms": flag("--skip-axioms", "Accept what was skipped: it costs no completeness."),
}
"""The option for each field of `Loading`."""
OF_SQL = ["memory_limit", "spark_master", "scratch"]
