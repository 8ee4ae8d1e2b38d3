"""What is printed for another tool."""

from collections.abc import Iterable
from typing import Self


class Output(str):
    """A program or a Turtle document. It is the text itself, and also says whether that may lack something."""

    reasons: tuple[str, ...]
    """Why another tool may miss answers over it."""
    warnings: tuple[str, ...]

    def __new__(cls, text: str, reasons: Iterable[str] = (), warnings: Iterable[str] = ()) -> Self:
        output = super().__new__(cls, text)
        output.reasons = tuple(dict.fromkeys(reasons))
        output.warnings = tuple(dict.fromkeys(warnings))
        return output

    @property
    def complete(self) -> bool:
        return not self.reasons
