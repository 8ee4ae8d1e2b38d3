"""The arguments and options that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..control.stages import ENGINES, OPTIONAL

Format = StrEnum("Format", ["table", "tsv", "csv", "json", "xml"])
Engine = StrEnum("Engine", ENGINES)  # type: ignore[misc]
Layout = StrEnum("Layout", ["tree", "turtle"])
Encoding = StrEnum("Encoding", ["lower", "el", "upper", "chase", "choice", "tracking", "solver"])


class Semantics(StrEnum):
    mixed = "mixed"
    ground = "ground"
    certain = "certain"
    graph = "graph"
    stated = "stated"


class Bound(StrEnum):
    low = "lower"
    high = "upper"


class Export(StrEnum):
    low = "lower"
    high = "upper"
    inferred = "inferred"


Files = Annotated[
    list[str],
    Argument(
        metavar="FILE...", help="Ontologies and data: files, folders, or - for standard input.", show_default=False
    ),
]
QueryPaths = Annotated[
    list[str] | None,
    Option("--query", "-q", metavar="PATH", help="A query file, or a folder of *.rq and *.sparql files."),
]
QueryTexts = Annotated[list[str] | None, Option("--execute", "-e", metavar="TEXT", help="A query, given as text.")]
SemanticsOption = Annotated[
    Semantics,
    Option(
        help="What may be unnamed: blank nodes (mixed), nothing (ground), or all that is not selected (certain). "
        "graph adds every stated triple to mixed, and stated does no reasoning."
    ),
]
Timeout = Annotated[
    float,
    Option(metavar="S", min=0, help="Seconds for the gap of one query, and for the consistency check. 0 for none."),
]
Without = Annotated[list[str] | None, Option(metavar="NAME", help=f"Turn off one of: {', '.join(OPTIONAL)}.")]
EngineOption = Annotated[Engine, Option(help="What computes the bounds. auto: clingo, and columns on large data.")]
Heap = Annotated[str, Option("--hermit-heap", metavar="SIZE", help="The most memory for HermiT, like 512m or 8g.")]
Report = Annotated[
    Path | None, Option(metavar="FILE", help="Write times, sizes and how each query was settled, as JSON.")
]
Output = Annotated[
    Path | None, Option("--output", "-o", metavar="FILE", help="Write to this file, not standard output.")
]
NoData = Annotated[bool, Option("--no-data", help="Leave out the facts.")]
Catalog = Annotated[Path | None, Option(metavar="FILE", help="An XML catalog that maps imports to files.")]
FetchImports = Annotated[
    bool, Option("--fetch-imports", help="Download imports and JSON-LD contexts that are not here.")
]
SkipImports = Annotated[bool, Option("--skip-imports", help="Missing imports are intended, and cost no completeness.")]
SkipAxioms = Annotated[bool, Option("--skip-axioms", help="Accept what was skipped: it costs no completeness.")]
Labels = Annotated[bool, Option("--labels", help="Show the labels of names, in a table or an explanation.")]
