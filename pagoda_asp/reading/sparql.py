"""SPARQL text to rdflib's algebra. What we do not support is refused here, by name."""

import contextlib
import re
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import rdflib
from pyparsing import ParseBaseException
from rdflib.paths import Path
from rdflib.plugins.sparql import algebra, operators, parser
from rdflib.plugins.sparql.parserutils import CompValue

from ..model.errors import InputError
from ..model.terms import STANDARD_PREFIXES, iri
from .graph import Triple
from .queries import Query, check_pattern_count
from .query_files import QueryText
from .rdflib_terms import from_rdflib

_PARSER_LOCK = threading.Lock()  # rdflib's parser is not thread-safe
_UPDATE = r"(?i)\b(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|COPY|MOVE|ADD|WITH)\b"
_REFUSED = {
    "ServiceGraphPattern": "SERVICE is not supported. Load that data as a file.",
    "DatasetClause": "FROM is not supported. Name the files on the command line.",
    "GraphGraphPattern": "GRAPH is not supported, as all graphs are merged. Leave it out.",
    "DescribeQuery": "DESCRIBE is not supported. Use CONSTRUCT.",
    "InversePath": "an inverse inside a negated property set is not supported. Use a UNION.",
}


@dataclass(frozen=True)
class Syntax:
    """A query that is known to be valid SPARQL. Its prefixes may still come from files that are not loaded yet."""

    source: QueryText
    tree: Any

    def resolve(self, known_prefixes: Mapping[str, str]) -> Query:
        """This uses up the syntax tree."""
        prefixes, base = STANDARD_PREFIXES | dict(known_prefixes), self.source.base
        for declaration in self.tree[0]:
            if declaration.name == "Base":
                base = str(declaration.iri)
            else:
                prefixes[declaration.prefix or ""] = str(
                    rdflib.URIRef(declaration.iri, base=base) if ":" not in declaration.iri else declaration.iri
                )

        def expand(node: Any) -> Any:
            if not (isinstance(node, CompValue) and node.name == "pname"):
                return None
            if (prefix := node.prefix or "") not in prefixes:
                raise self._error(f"the prefix {prefix}: is not declared. Add a line like PREFIX {prefix}: <…>")
            return rdflib.URIRef(iri(prefixes[prefix] + re.sub(r"\\(.)", r"\1", node.localname or ""))[1:-1])

        self.tree[1] = algebra.traverse(self.tree[1], visitPost=expand)
        for node in nodes(self.tree[1]):
            if node.name == "Function" and node.iri not in operators._CUSTOM_FUNCTIONS:
                raise self._error(f"the function <{node.iri}> is not supported.")
        is_star = not self.tree[1].projection
        try:
            with _as_written():
                compiled = algebra.translateQuery(self.tree, base=base)
        except Exception as error:  # rdflib raises plain exceptions here
            raise self._error(f"the query is not valid ({error}). Correct it.") from None
        check_pattern_count(
            sum(len(node.triples) for node in nodes(compiled.algebra) if node.name == "BGP"), self.source
        )
        variables = list(map(str, compiled.algebra.PV or ())) if compiled.algebra.name == "SelectQuery" else []
        if is_star:
            written = re.findall(r"[?$](\w+)", self.source.text)
            variables.sort(key=lambda name: written.index(name) if name in written else len(written))
        form = compiled.algebra.name.removesuffix("Query").upper()
        return Query(self.source, form, tuple(variables), prefixes, *_plain_pattern(compiled.algebra), compiled)

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.source.place}: {message}")


def is_path(triple: Any) -> bool:
    return isinstance(triple[1], Path)


def _plain_pattern(top: Any) -> tuple[list[Triple] | None, bool]:
    """The triples if the query is a SELECT or ASK over one basic graph pattern, and whether duplicates are dropped."""
    is_distinct = top.p.name in ("Distinct", "Reduced")
    node = top.p.p if is_distinct else top.p
    if (
        top.name == "ConstructQuery"
        or node.name != "Project"
        or node.p.name != "BGP"
        or any(map(is_path, node.p.triples))
    ):
        return None, False
    return [Triple(*map(from_rdflib, triple)) for triple in node.p.triples], is_distinct or top.name == "AskQuery"


def parse(source: QueryText) -> Syntax:
    text = source.text.lstrip("\ufeff")
    try:
        with _as_written():
            tree = parser.parseQuery(text)
    except ParseBaseException as error:
        if update := re.match(_UPDATE, text[error.loc :].lstrip()):
            raise InputError(
                f"{source.place}: updates ({update[1].upper()}) are not supported: we only read."
            ) from None
        line, found = error.lineno + source.first_line - 1, text[error.loc :].strip().partition("\n")[0][:40]
        where = f"at or after `{found}`" if found else "at the end"
        raise InputError(f"{source.place}, line {line}: not valid SPARQL {where}. Correct the query.") from None
    except RecursionError:
        raise InputError(f"{source.place}: the query is beyond the limits on size and nesting. Split it.") from None
    except Exception as error:  # from the actions of rdflib's grammar, such as on a bad escape
        raise InputError(f"{source.place}: not valid SPARQL ({error}). Correct the query.") from None
    for node in nodes(tree[1]):
        if node.name in _REFUSED:
            raise InputError(f"{source.place}: {_REFUSED[node.name]}")
    return Syntax(source, tree)


def children(node: Any) -> list[Any]:
    if isinstance(node, CompValue):
        # rdflib keeps the translated pattern of an EXISTS in an attribute, and the raw one under the key.
        return list((dict(node) | {key: value for key, value in vars(node).items() if key == "graph"}).values())
    return list(node) if isinstance(node, list | tuple) or type(node).__name__ == "ParseResults" else []


def nodes(tree: Any) -> Iterator[Any]:
    """The named nodes of a syntax tree or of the algebra."""
    stack = [tree]
    while stack:
        if isinstance(node := stack.pop(), CompValue):
            yield node
        stack += children(node)


@contextlib.contextmanager
def _as_written() -> Iterator[None]:
    """Keep rdflib from respelling the query's literals."""
    with _PARSER_LOCK:
        before, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
        try:
            yield
        finally:
            rdflib.NORMALIZE_LITERALS = before
