"""What one query may use, and what it has to report."""

from dataclasses import dataclass, field

from ..control.deadlines import Deadline
from ..gap.checker import Account


@dataclass
class Run:
    """What one query may use, and what its patterns have to report."""

    deadline: Deadline
    semantics: str = "mixed"
    bound: str | None = None
    is_doubted: bool = False
    """Whether the result is incomplete anyway, as when consistency is not proved."""
    omits_thing: bool = False
    """Whether a variable class only matches `owl:Thing` where that is stated. An update would copy it to everything."""
    account: Account = field(default_factory=Account)
    doubts: list[str] = field(default_factory=list)
    """Why even the upper bound may miss answers."""
    warnings: list[str] = field(default_factory=list)
