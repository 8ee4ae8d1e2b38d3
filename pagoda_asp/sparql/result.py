"""The result of a query."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any, TextIO

from ..model.errors import LimitError
from ..model.labels import Labels
from ..model.terms import Term, shorten
from ..reasoning.bounded import Bounded, Level
from ..reasoning.run import Run
from . import formats
from .answering import WITHHELD
from .named_rows import row_type
from .parsing.query import Query
from .term_rows import Row

_SHOWN_IN_NOTEBOOKS = 100
_LATER_STAGES = ("hermit", "summary", "solver")

if TYPE_CHECKING:  # rdflib is imported when its terms are asked for, and the command line never does
    import rdflib

    TermRow = tuple[rdflib.term.Identifier | None, ...]


class Result:
    """Every row is entailed, unless the upper bound was asked for. `complete` says that no row is missing."""

    def __init__(
        self, query: Query, levels: Bounded[Sequence[Row]], run: Run, doubts: list[str], labels: Labels
    ) -> None:
        self._query, self._levels, self._run, self._labels = query, levels, run, labels
        self._doubts = [*doubts, *run.doubts]
        self._rows = levels[Level.UPPER if run.bound == "upper" else Level.PROVED]
        self.name: str = query.source.name
        self.form: str = query.form
        self.variables: tuple[str, ...] = ("subject", "predicate", "object") if query.is_graph else query.variables
        self.warnings: tuple[str, ...] = tuple(dict.fromkeys([*query.warnings, *run.warnings]))
        self.prefixes: dict[str, str] = query.prefixes
        self.seconds: float = 0.0

    @cached_property
    def rows(self) -> list[TermRow]:
        """Tuples of rdflib terms, with None for an unbound variable. `row.x` and `row["x"]` give that of ?x."""
        return self._as_rdflib(self._rows)

    @cached_property
    def terms(self) -> list[Row]:
        """The rows with each term as its N-Triples text. This is much quicker than `rows`."""
        return list(self._rows)

    @cached_property
    def lower(self) -> list[TermRow]:
        return self._as_rdflib(self._levels[Level.LOWER])

    @cached_property
    def upper(self) -> list[TermRow] | None:
        """None if no upper bound is known."""
        return None if self._upper is None else self._as_rdflib(self._upper)

    @cached_property
    def undecided(self) -> list[TermRow]:
        """The candidates that were neither proved nor refuted."""
        return self._as_rdflib(self._undecided)

    @property
    def complete(self) -> bool:
        return not self.reasons

    @cached_property
    def reasons(self) -> tuple[str, ...]:
        """Why the result may be incomplete."""
        unverified = ["the gap was not verified"] if self._run.bound else ["the stages in use cannot decide the gap"]
        gap = (self._run.account.reasons or unverified) if self._undecided else []
        withheld = self._run.account.reasons if WITHHELD in self._doubts else []
        return tuple(dict.fromkeys([*self._doubts, *withheld, *gap]))

    @property
    def decided_by(self) -> str | None:
        """The last stage that was needed: `bounds`, `solver`, `summary` or `hermit`. None if incomplete."""
        return next((s for s in _LATER_STAGES if s in self._run.account.steps), "bounds") if self.complete else None

    def __iter__(self) -> Iterator[TermRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Result: {self.summary()}>"

    def summary(self) -> str:
        """One line on how the query was settled."""
        lower, upper = len(self._levels[Level.LOWER]), "unknown" if self._upper is None else f"{len(self._upper):,}"
        figures = [f"lower bound {lower:,}", f"upper bound {upper}"]
        if not self._run.bound and len(self) > lower:
            figures.append(f"{len(self) - lower:,} verified")
        if self._undecided:
            figures.append(f"{len(self._undecided):,} undecided")
        state = f"the {self._run.bound} bound" if self._run.bound else "complete" if self.complete else "incomplete"
        return f"{len(self):,} answer{'s' * (len(self) != 1)}, {state}: {', '.join(figures)}"

    def report(self) -> dict[str, Any]:
        """The query's entry in `--report`."""
        account = self._run.account
        return {
            "name": self.name,
            "answers": len(self),
            "lower": len(self._levels[Level.LOWER]),
            "upper": None if self._upper is None else len(self._upper),
            "undecided": len(self._undecided),
            "complete": self.complete,
            "reasons": list(self.reasons),
            "decided_by": self.decided_by,
            "steps": {stage: {"proved": p, "refuted": r} for stage, (p, r) in account.steps.items()},
            "hermit_calls": account.hermit_calls,
            "fragment_facts": account.fragment_facts,
            "fragment_rules": account.fragment_rules,
            "seconds": round(self.seconds, 4),
        }

    def serialize(self, format: str = "tsv", *, labels: bool = False) -> str:
        """As `table`, `tsv`, `csv`, `json` or `xml`. A graph is always N-Triples. A table can show labels."""
        return "".join(self._pieces(format, labels=labels))

    def write(self, file: TextIO, format: str = "tsv", *, undecided: bool = False, labels: bool = False) -> None:
        """Write what `serialize` returns, piece by piece. With `undecided`, those rows take the answers' place."""
        file.writelines(self._pieces(format, undecided, labels))

    def to_graph(self) -> rdflib.Graph:
        """The triples of a CONSTRUCT or a DESCRIBE."""
        import rdflib

        if not self._query.is_graph:
            raise TypeError("only the result of a CONSTRUCT or a DESCRIBE is a graph")
        graph = rdflib.Graph()
        graph += self.rows  # type: ignore[arg-type]
        return graph

    def to_dataframe(self) -> Any:
        """A pandas DataFrame of Python values, with IRIs as strings. Its `attrs` say whether it is complete."""
        import rdflib

        try:
            import pandas
        except ImportError:
            raise ImportError("to_dataframe needs pandas: install it, or the extra pagoda-asp[pandas]") from None

        def value(term: rdflib.term.Identifier | None) -> Any:
            native = term.toPython() if isinstance(term, rdflib.Literal) else term
            return (
                native.n3() if isinstance(native, rdflib.BNode) else str(native) if isinstance(native, str) else native
            )

        frame = pandas.DataFrame([[*map(value, row)] for row in self.rows], columns=list(self.variables))
        frame.attrs.update(complete=self.complete, reasons=self.reasons)
        return frame

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Any) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        shown = [[self._shown(t, labels=True) if t else "" for t in row] for row in self._rows[:_SHOWN_IN_NOTEBOOKS]]
        shown = [[str(bool(self)).lower()]] if self.form == "ASK" else shown + [["…"]] * (len(self) > len(shown))
        caption = html.escape("; ".join([self.summary(), *self.reasons]))
        lines = [line("th", self.variables), *(line("td", row) for row in shown)]
        return f"<table><caption>{caption}</caption>{''.join(lines)}</table>"

    def _shown(self, term: Term, labels: bool) -> str:
        label = self._labels.text(term) if labels else None
        return shorten(term, self._query.prefixes) + (f' "{label}"' if label else "")

    def _pieces(self, format: str, undecided: bool = False, labels: bool = False) -> Iterator[str]:
        rows = self._undecided if undecided else self._rows
        if self._query.is_graph:
            return formats.n_triples(rows)
        return formats.write(format, self.variables, rows, self.form == "ASK", partial(self._shown, labels=labels))

    @cached_property
    def _upper(self) -> Sequence[Row] | None:
        try:
            return None if self._run.doubts else self._levels[Level.UPPER]
        except (LimitError, MemoryError):
            return None

    @cached_property
    def _undecided(self) -> list[Row]:
        if self._levels.agrees(Level.PROVED, Level.POSSIBLE):
            return []
        return list((Counter(self._levels[Level.POSSIBLE]) - Counter(self._levels[Level.PROVED])).elements())

    def _as_rdflib(self, rows: Sequence[Row]) -> list[TermRow]:
        from ..reading.rdflib_terms import to_rdflib

        convert, named = cache(lambda term: None if term is None else to_rdflib(term)), row_type(self.variables)
        return [named(map(convert, row)) for row in rows]
