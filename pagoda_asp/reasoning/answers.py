"""What is known about the answers to one conjunctive query."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..model.rows import Rows, minus, union


@dataclass(frozen=True)
class Answers:
    """The two bounds, the rows that are proved, and the candidates that are still open.

    Each row has one representative for each class of equal terms. If there are `doubts`, an answer may be missing
    from `upper`, and so from `open`.
    """

    lower: Rows
    upper: Rows
    proved: Rows
    open: Rows
    doubts: tuple[str, ...] = ()

    @staticmethod
    def exactly(rows: Rows) -> Answers:
        return Answers(lower=rows, upper=rows, proved=rows, open=rows[:0])

    def doubting(self, reasons: Iterable[str]) -> Answers:
        return replace(self, doubts=(*self.doubts, *reasons))

    def proving(self, rows: Rows) -> Answers:
        return replace(self, proved=union(self.proved, rows), open=minus(self.open, rows))

    def refuting(self, rows: Rows) -> Answers:
        return replace(self, open=minus(self.open, rows))

    def settling(self, proved: Rows, refuted: Rows) -> Answers:
        return self.proving(proved).refuting(refuted)

    def raising_lower(self, rows: Rows) -> Answers:
        """A further lower bound has these rows."""
        return replace(self.proving(rows), lower=union(self.lower, rows))

    def lowering_upper(self, rows: Rows) -> Answers:
        """A further upper bound lacks these rows."""
        return replace(self.refuting(rows), upper=minus(self.upper, rows))
