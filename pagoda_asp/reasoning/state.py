"""One set of triples, with its meaning and whatever has been worked out about it."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ..bounds.materialisation import Materialisation
from ..control.stages import Stages
from ..gap.hermit.process import HermitProcess
from ..model.errors import InconsistentError
from ..model.labels import Labels
from ..model.ontology import Ontology
from ..model.terms import Term
from ..reading.interpretation import interpret
from ..reading.mapping.more_facts import with_more_facts
from ..reading.record import Record
from .findings import Findings
from .session import Session

_KEPT_PARTS = 3


@dataclass(frozen=True)
class Means:
    """What all the states of one knowledge base reason with."""

    skip_axioms: bool
    stages: Stages
    hermit: HermitProcess


class State:
    """`ontology` is the meaning of the `record`. `Session` says what it may `start` from."""

    def __init__(
        self, record: Record, ontology: Ontology, means: Means, start: Findings | Materialisation | None = None
    ) -> None:
        self.record, self.ontology, self.means, self._start = record, ontology, means, start
        self.labels = Labels(ontology)
        self._clash: InconsistentError | None = None
        if isinstance(start, Findings) and start.is_consistent is False:
            self._clash = InconsistentError(start.clashing)
        self._parts: dict[frozenset[int], State] = {}
        self._session: Session | None = None

    @staticmethod
    def of(record: Record, means: Means, findings: Findings | None = None) -> State:
        """Raises `InputError` if an axiom is malformed."""
        return State(record, findings.ontology if findings else interpret(record, means.skip_axioms), means, findings)

    def changed_to(self, record: Record) -> State:
        """The state after an update. If that only added triples, what was derived is kept."""
        if record.origin is not self.record.origin:
            return State.of(record, self.means)
        ontology = with_more_facts(self.ontology, record) if record.missing == self.record.missing else None
        has_begun = self._session or isinstance(self._start, Findings)
        start = self.session.reasoner.bounds.base if has_begun else self._start
        return State(record, ontology or interpret(record, self.means.skip_axioms), self.means, start)

    @property
    def session(self) -> Session:
        if self._session is None:
            self._session = Session(self.ontology, self.means.stages, self.means.hermit, self._start)
            self._start = None
        return self._session

    def in_memory(self, reason: str) -> State:
        """The state with all its facts in this process."""
        return self

    def findings(self) -> Findings:
        return self.session.findings(self._clash)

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
            self._parts[numbers] = self if whole else State.of(self.record.where(chosen), self.means)
        return self._parts[numbers]
