"""The triples as the user loaded them. Everything else is derived from these."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .rows import Column, Mask, Rows, no_rows

DEFAULT_GRAPH = -1


def in_default_graph(count: int) -> Column:
    """A column of graphs that takes no room."""
    return np.broadcast_to(np.int32(DEFAULT_GRAPH), (count,))


@dataclass(frozen=True)
class Stated:
    """Rows of a subject, a predicate and an object as they were spelt, document after document. Rows may repeat."""

    triples: Rows = field(default_factory=lambda: no_rows(3))
    graphs: Column = field(default_factory=lambda: in_default_graph(0))
    """For each triple, the number of its graph's name."""

    @staticmethod
    def of(parts: Sequence[Stated]) -> Stated:
        triples = np.concatenate([no_rows(3), *(part.triples for part in parts)])
        if any(part.has_named_graphs for part in parts):
            return Stated(triples, np.concatenate([part.graphs for part in parts]))
        return Stated(triples, in_default_graph(len(triples)))

    @property
    def has_named_graphs(self) -> bool:
        return self.graphs.strides != (0,) and bool((self.graphs != DEFAULT_GRAPH).any())

    def where(self, mask: Mask) -> Stated:
        triples = self.triples[mask]
        return Stated(triples, self.graphs[mask] if self.has_named_graphs else in_default_graph(len(triples)))
