"""The named stages of the pipeline: which are turned on, and what each has cost."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ..model.errors import InputError

OPTIONAL = ("shifting", "el", "rewriting", "chase", "choice", "fragment", "solver", "summary", "dependencies", "hermit")


@dataclass
class Record:
    seconds: float = 0.0
    size: int = 0


class Stages:
    def __init__(self, without: Iterable[str] = (), progress: Callable[[str], None] = lambda _: None) -> None:
        self.without = frozenset([without] if isinstance(without, str) else without)
        if unknown := sorted(self.without.difference(OPTIONAL)):
            raise InputError(f"there is no technique called {unknown[0]!r}. Choose from {', '.join(OPTIONAL)}.")
        self.progress = progress
        self.records: dict[str, Record] = {}

    def uses(self, name: str) -> bool:
        return name not in self.without

    @contextlib.contextmanager
    def timed(self, name: str) -> Iterator[Record]:
        self.progress(name)
        record, start = self.records.setdefault(name, Record()), time.perf_counter()
        try:
            yield record
        finally:
            record.seconds += time.perf_counter() - start
