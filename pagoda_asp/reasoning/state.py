"""One set of triples, with its meaning and whatever has been worked out about it."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np

from ..control.stages import Stages
from ..gap.hermit.process import HermitProcess
from ..model.errors import InconsistentError
from ..model.labels import Labels
from ..model.terms import Term
from ..reading.interpretation import interpret
from ..reading.record import Record
from .session import Session

_KEPT_PARTS = 3


class State:
    """Raises `InputError` if an axiom is malformed."""

    def __init__(self, record: Record, skip_axioms: bool, stages: Stages, hermit: HermitProcess) -> None:
        self.record, self.ontology = record, interpret(record, skip_axioms)
        self._skip_axioms, self._stages, self._hermit = skip_axioms, stages, hermit
        self.labels = Labels(self.ontology)
        self._clash: InconsistentError | None = None
        self._parts: dict[frozenset[int], State] = {}

    @cached_property
    def session(self) -> Session:
        return Session(self.ontology, self._stages, self._hermit)

    def doubts(self, timeout: float | None) -> list[str]:
        """Why consistency is not proved: nothing, if it is. Raises `InconsistentError`."""
        if self._clash:
            raise self._clash
        with self.watching_for_a_clash():
            return self.session.check(timeout)

    @contextlib.contextmanager
    def watching_for_a_clash(self) -> Iterator[None]:
        """Remember an inconsistency, which any later check then raises at once."""
        try:
            yield
        except InconsistentError as error:
            self._clash = error
            raise

    def has_graph(self, name: Term) -> bool:
        number = self.record.dictionary.spelling(name)
        return number is not None and number in self.record.stated.graphs

    def of_graphs(self, names: Collection[Term]) -> State:
        """The state of just these named graphs. The last few are kept."""
        numbers = frozenset(n for n in map(self.record.dictionary.spelling, names) if n is not None)
        if numbers not in self._parts:
            chosen = np.isin(self.record.stated.graphs, list(numbers))
            if len(self._parts) >= _KEPT_PARTS:
                del self._parts[next(iter(self._parts))]
            whole = chosen.all()
            self._parts[numbers] = (
                self if whole else State(self.record.where(chosen), self._skip_axioms, self._stages, self._hermit)
            )
        return self._parts[numbers]
