"""Which datalog engine computes the bounds."""

from collections.abc import Callable

from ..engine.columns import Columns
from ..engine.protocol import Engine

COLUMNS_FROM = 20_000
"""From so many facts on, `auto` takes the column engine. `benchmarks/engines.py` shows where that begins to gain."""


def engine_for(name: str, facts: int) -> Callable[[], Engine]:
    """For the engines in SQL, this is the one for a fragment."""
    if name == "columns" or (name != "clingo" and facts >= COLUMNS_FROM):
        return Columns
    from ..asp.grounder import Grounder

    return Grounder
