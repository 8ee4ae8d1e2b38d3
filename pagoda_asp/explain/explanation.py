"""What `explain` returns."""

from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple


class Statement(NamedTuple):
    """One of the user's axioms or facts, in a syntax like Manchester's."""

    text: str
    file: str


@dataclass(frozen=True)
class Explanation:
    """`holds` says whether the answer, or the inconsistency, is entailed. None means undecided.

    Each justification entails it, and no smaller part of one does, unless `reasons` say why that is not proved.
    """

    holds: bool | None
    summary: str
    justifications: tuple[tuple[Statement, ...], ...] = ()
    reasons: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        lines = [self.summary]
        for number, statements in enumerate(self.justifications, 1):
            width = min(max((len(statement.text) for statement in statements), default=0), 80)
            lines += ["", f"Clash {number}:"] if len(self.justifications) > 1 else [""]
            lines += (f"  {statement.text:<{width}}  [{statement.file}]" for statement in statements)
        return "\n".join(lines)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        parts = [f"<p>{escape(text)}</p>" for text in (self.summary, *self.reasons)]
        for statements in self.justifications:
            cell = '<td style="text-align: left">'
            rows = (
                f"<tr>{cell}<code>{escape(text)}</code></td>{cell}{escape(file)}</td></tr>" for text, file in statements
            )
            parts.append(f"<table>{''.join(rows)}</table>")
        return "".join(parts)
