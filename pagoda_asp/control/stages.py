"""The named stages of the pipeline: which are turned on, and what each has cost."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ..model.errors import InputError

_ACTIVITIES = {
    "shifting": "drawing the consequences that need no search",
    "el": "following what must exist",
    "rewriting": "rewriting the query",
    "chase": "computing an upper bound",
    "choice": "building a model",
    "tableau": "searching for proofs and models",
    "fragment": "finding what matters to the open candidates",
    "solver": "checking candidates with clingo",
    "summary": "checking candidates on a summary",
    "dependencies": "comparing candidates",
    "hermit": "checking candidates with HermiT",
}
OPTIONAL = tuple(_ACTIVITIES)
ENGINES = ("auto", "clingo", "columns", "duckdb", "spark")
_ACTIVITIES |= {"reading": "reading", "normalisation": "turning axioms into rules", "upper": _ACTIVITIES["chase"]}


@dataclass
class Record:
    seconds: float = 0.0
    size: int = 0


class Stages:
    def __init__(
        self, without: Iterable[str] = (), progress: Callable[[str], None] = lambda _: None, engine: str = "auto"
    ) -> None:
        if engine not in ENGINES:
            raise InputError(f"there is no engine called {engine!r}. Choose from {', '.join(ENGINES)}.")
        self.engine = engine
        self.without = frozenset([without] if isinstance(without, str) else without)
        if unknown := sorted(self.without.difference(OPTIONAL)):
            raise InputError(f"there is no technique called {unknown[0]!r}. Choose from {', '.join(OPTIONAL)}.")
        self.progress = progress
        self.records: dict[str, Record] = {}

    def uses(self, name: str) -> bool:
        """The tableau is a part of the solver stage, so it is off if that is."""
        return name not in self.without and not (name == "tableau" and "solver" in self.without)

    @contextlib.contextmanager
    def timed(self, name: str, candidates: int = 0) -> Iterator[Record]:
        self.progress(_ACTIVITIES[name] + (f": {candidates:,} left" if candidates else ""))
        record, start = self.records.setdefault(name, Record()), time.perf_counter()
        try:
            yield record
        finally:
            record.seconds += time.perf_counter() - start
