"""Tables of solutions as triples, and the graph patterns that look them up.

A table has one node for each row and one property for each column. pyoxigraph has no statistics to plan with, so the
order is fixed by LATERAL: first the columns that are likely to be bound already.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..model.terms import Term, literal, parse_literal
from .parsing.outline import Use


class Solutions(NamedTuple):
    columns: tuple[str, ...]
    rows: Sequence[tuple[Term, ...]]


class Lookups:
    """pyoxigraph respells numbers and dates. The variable of such a value has a shadow, with the literal as written."""

    def __init__(self, tables: Iterable[Solutions], respelt: Mapping[Term, Term]) -> None:
        self._respelt = respelt
        self._seen: dict[str, int] = {}
        self._tables = 0
        self.triples: list[tuple[Term, Term, Term]] = []
        self.shadows = {
            column: f"{column}_pagoda_spelling"
            for table in (tables if respelt else ())
            for place, column in enumerate(table.columns)
            if any(row[place] in respelt for row in table.rows)
        }

    def text(self, piece: str | Use | Sequence[Solutions]) -> str:
        """The pieces of a query must come in their order."""
        if isinstance(piece, Use):
            return self._use(piece)
        if isinstance(piece, str):
            self._see([piece] if piece[0] == "?" else [])
            return piece
        chains: list[list[str]] = []
        waiting, linked = list(piece), set[str]()
        while waiting:
            waiting.sort(key=lambda t: (linked.isdisjoint(t.columns), self._earliest(t.columns), len(t.rows)))
            if linked.isdisjoint((table := waiting.pop(0)).columns):
                chains.append([])
                linked.clear()
            chains[-1] += self._steps(
                table, sorted(table.columns, key=lambda c: (c not in linked, self._earliest([c])))
            )
            linked.update(table.columns)
            self._see(table.columns)
        return " ".join(f"{{ {' '.join(f'LATERAL {{ {step} }}' for step in chain)} }}" for chain in chains)

    def _see(self, variables: Iterable[str]) -> None:
        for variable in variables:
            self._seen.setdefault(variable, len(self._seen))

    def _earliest(self, variables: Iterable[str]) -> int:
        return min((self._seen[v] for v in variables if v in self._seen), default=len(self._seen))

    def _steps(self, table: Solutions, order: Sequence[str]) -> list[str]:
        self._tables += 1
        name, node, respelt = f"urn:pagoda:{self._tables}", f"?pagoda_row{self._tables}", self._respelt
        rows = [f"<{name}:{number}>" for number in range(len(table.rows))]
        if not order:
            self.triples += ((row, f"<{name}>", row) for row in rows)
            return [f"{node} <{name}> {node}"]
        steps = []
        for place in map(table.columns.index, order):
            column, shadow, variable = f"<{name}:c{place}>", f"<{name}:s{place}>", table.columns[place]
            terms = [row[place] for row in table.rows]
            self.triples += ((row, column, respelt.get(term, term)) for row, term in zip(rows, terms, strict=True))
            steps.append(f"{node} {column} {variable}")
            if variable in self.shadows:
                self.triples += ((r, shadow, _shadow(t)) for r, t in zip(rows, terms, strict=True) if t in respelt)
                steps.append(f"OPTIONAL {{ {node} {shadow} {self.shadows[variable]} }}")
        return steps

    def _use(self, use: Use) -> str:
        shadow = self.shadows.get(use.variable)
        if not use.function:
            return f"{use.variable} {shadow or ''}"
        plain = f"{use.function}({use.variable})"
        from_shadow = f'STRAFTER({shadow}, ">")' if use.function == "STR" else f'IRI(STRBEFORE({shadow}, ">"))'
        return f"COALESCE({from_shadow}, {plain})" if shadow else plain


def _shadow(term: Term) -> Term:
    lexical, datatype, _ = parse_literal(term)
    return literal(datatype[1:] + lexical)


def restored(term: Term | None, shadow: Term | None) -> Term | None:
    if shadow is None:
        return term
    datatype, _, lexical = parse_literal(shadow).lexical.partition(">")
    return literal(lexical, f"<{datatype}>")
