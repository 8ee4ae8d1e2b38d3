"""Query files: one query a file, folders of them, and PAGOdA's files with a `^[name]` line before each query."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ...model.errors import InputError
from ...reading.limits import MAX_QUERY_SIZE
from ...reading.sources import Source

_SEPARATOR = re.compile(r"(?m)^[ \t]*\^\[(.*)\][ \t\r]*$")


@dataclass(frozen=True)
class QueryText:
    """`place` and `first_line` say where the text is, for messages. `name` is safe as a file name."""

    text: str
    name: str = "query"
    place: str = "the query"
    first_line: int = 1
    base: str | None = None


def read_queries(paths: Iterable[str], texts: Iterable[str] = ()) -> list[QueryText]:
    """The queries at these paths and the given ones, each with a name of its own."""
    queries = [query for path in paths for file in _files(path) for query in _in_file(file)]
    taken: set[str] = set()
    named = []
    for query in (*queries, *map(QueryText, texts)):
        stem = re.sub(r"[\x00-\x1f/\\]", "_", query.name).lstrip(".")[:100] or "query"
        name = next(n for i in range(1, len(taken) + 2) if (n := stem + f"-{i}" * (i > 1)).lower() not in taken)
        taken.add(name.lower())
        named.append(replace(query, name=name))
    return named


def _files(path: str) -> list[str]:
    if not os.path.isdir(path):
        return [path]
    files = sorted(str(f) for f in Path(path).iterdir() if f.suffix.lower() in (".rq", ".sparql") and f.name[0] != ".")
    if not files:
        raise InputError(f"{path}: the folder holds no *.rq or *.sparql file. Name the query file itself.")
    return files


def _in_file(path: str) -> Iterator[QueryText]:
    source = Source.at(path)
    text = source.exact_text(100 * MAX_QUERY_SIZE)
    separators = list(_SEPARATOR.finditer(text))
    if not separators:
        yield QueryText(text, "query" if path == "-" else Path(path).stem, source.name, base=source.base)
        return
    ends = [*(separator.start() for separator in separators), len(text)]
    preamble = text[: ends[0]]
    if re.search(r"(?m)^[^#\n]*\{", preamble):  # a first query without a name
        yield QueryText(preamble, Path(path).stem, source.name, base=source.base)
        preamble = ""
    for separator, end in zip(separators, ends[1:], strict=True):
        first_line = text.count("\n", 0, separator.end()) + 1 - preamble.count("\n")
        yield QueryText(
            preamble + text[separator.end() : end], separator[1].strip(), source.name, first_line, source.base
        )
