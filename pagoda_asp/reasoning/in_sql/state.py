"""The state of a knowledge base whose triples are in a database."""

from dataclasses import replace
from functools import cached_property

from ...engine.sql.triples import MOST_UNUSUAL, Triples
from ...model.errors import InputError
from ...reading.interpretation import interpret
from ..state import Means, State
from . import session
from .labels import SqlLabels
from .session import SqlSession


class SqlState(State):
    """Its `record` and its `ontology` are the driver's sample."""

    def __init__(self, triples: Triples, means: Means) -> None:
        ontology = replace(interpret(triples.sample, means.skip_axioms), unseen=triples.count)
        if not triples.has_all_spellings:
            note = f"over {MOST_UNUSUAL:,} triples have a value with several spellings: each value is given in one"
            ontology = replace(ontology, warnings=(*ontology.warnings, note))
        super().__init__(triples.sample, ontology, means)
        self.triples, self.labels = triples, SqlLabels(ontology, triples)

    @cached_property
    def session(self) -> SqlSession:
        return SqlSession(self.ontology, self.means.stages, self.means.hermit, self.triples)

    def in_memory(self, reason: str) -> State:
        """Raises `InputError` if the triples are too many."""
        if self.triples.count > session.FITS:
            raise InputError(
                f"{reason}, and the driver only takes up to {session.FITS:,} triples. Use the engine columns for this."
            )
        return State.of(self.triples.whole(), self.means)
