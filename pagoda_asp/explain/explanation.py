"""What `explain` returns."""

from dataclasses import dataclass
from typing import NamedTuple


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
