"""The labels of a knowledge base whose triples are in a database."""

from collections import defaultdict
from functools import cached_property

from ...engine.sql.triples import Triples
from ...model.errors import PagodaError
from ...model.labels import PROPERTIES, Labels
from ...model.ontology import Ontology
from ...model.terms import Term

MOST_LABELS = 250_000


class SqlLabels(Labels):
    """The sample has those of the ontology's names. The others are fetched when one is first asked for."""

    def __init__(self, ontology: Ontology, triples: Triples) -> None:
        super().__init__(ontology)
        self._triples = triples

    def values(self, term: Term, property: Term) -> list[Term]:
        return [*super().values(term, property), *self._fetched.get((term, property), ())]

    @cached_property
    def _fetched(self) -> dict[tuple[Term, Term], list[Term]]:
        triples, found = self._triples, defaultdict(list)
        names = dict(zip(triples.numbers.of_values(PROPERTIES), PROPERTIES, strict=True))
        try:
            chosen = f"SELECT s, p, o FROM {triples.facts} AS f WHERE p IN ({', '.join(map(str, names))})"
            table = triples.database.table(f"{chosen} LIMIT {MOST_LABELS}")
            texts = triples.texts_of(f"(SELECT s AS id FROM {table} UNION SELECT o AS id FROM {table})")
            rows = triples.database.rows(f"SELECT s, p, o FROM {table}")
        except PagodaError:  # the database is closed, or has failed: names are then shown as they are
            return {}
        for subject, property, value in rows:
            found[texts[subject], names[property]].append(texts[value])
        return found
