"""Patterns matched against the triples as they were loaded, with no reasoning."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..control.deadlines import Deadline
from ..engine.joins import Table
from ..model.rows import Column, Mask, beside, unique
from ..model.stated import Stated
from ..model.terms import Term, is_blank
from ..reading.mapping.triple_graph import Triple
from ..reasoning.bounded import Bounded
from .algebra.evaluation import Quota
from .algebra.hints import Hints
from .algebra.numbering import Numbering
from .algebra.solutions import projected
from .basic_patterns import variables_in
from .parsing.tree import Block
from .pieces import Piece, as_variables, joined, path_pieces
from .property_paths import Paths

_FIRST_STRETCH = 20_000  # triples that are looked at for a quota, before ever more are


class StatedGraph:
    """If the graph's `name` is a variable, each solution binds it."""

    def __init__(self, stated: Stated, terms: Numbering, deadline: Deadline, name: Term | None = None) -> None:
        self._stated, self._terms, self._deadline, self._name = stated, terms, deadline, name

    def solutions(self, block: Block, hints: Hints, is_counted: bool, quota: Quota | None) -> Bounded[Table]:
        triples = as_variables(block.triples, is_blank)
        pieces = [Piece([triple], 1, partial(self.matches, triple)) for triple in triples]
        pieces += path_pieces(block, Paths(self.matches, self.nodes, self._terms, self._deadline))
        variables = [*block.uses, *(name for name in [self._name] if name and name[0] == "?")]
        found = joined(pieces, hints, quota, self._terms)
        return found.map(lambda table: projected(table, list(dict.fromkeys(variables))))

    def matches(self, triple: Triple, hints: Hints, quota: Quota | None = None) -> Bounded[Table]:
        return Bounded.exactly(self.table(triple, hints, quota))

    def table(self, triple: Triple, hints: Hints, quota: Quota | None = None) -> Table:
        """The distinct solutions of a triple pattern without blank nodes."""
        pattern, total = [*triple[:3], *filter(None, [self._name])], len(self._stated.triples)
        end = min(total, _FIRST_STRETCH) if quota else total
        places = self._places(pattern, hints, end)
        while quota and len(places) < quota.rows and end < total:
            end = min(total, 16 * end)
            places = self._places(pattern, hints, end)
        if quota and (len(places) > quota.rows or end < total):
            quota.was_cut, places = True, places[: quota.rows]
        variables = list(dict.fromkeys([*variables_in([triple]), *(term for term in pattern[3:] if term[0] == "?")]))
        columns = [self._column(pattern.index(variable))[places] for variable in variables]
        return Table(tuple(variables), unique(beside(*columns) if columns else np.empty((len(places), 0), np.int32)))

    def nodes(self) -> Column:
        return np.unique(self._stated.triples[:, [0, 2]])

    def _column(self, place: int) -> Column:
        return self._stated.triples[:, place] if place < 3 else self._stated.graphs

    def _places(self, pattern: Sequence[Term], hints: Hints, end: int) -> Column:
        """Where the matches are among the first triples."""
        places: Column | slice = slice(end)

        def keep(mask: Mask) -> Column:
            return np.flatnonzero(mask) if isinstance(places, slice) else places[mask]

        for place in sorted(range(len(pattern)), key=lambda place: (pattern[place][0] == "?", place == 1)):
            term, column = pattern[place], self._column(place)[places]
            if term[0] != "?" or term in hints:
                wanted = self._terms.spellings(hints[term].numbers if term[0] == "?" else self._terms.numbers([term]))
                places = keep(column == wanted[0] if len(wanted) == 1 else np.isin(column, wanted))
            if term[0] == "?" and pattern.index(term) < place:
                places = keep(self._column(place)[places] == self._column(pattern.index(term))[places])
        return np.arange(end) if isinstance(places, slice) else places


class StatedDataset:
    """The named graphs, or those of them that `allowed` lists."""

    def __init__(self, stated: Stated, allowed: Sequence[Term] | None, terms: Numbering, deadline: Deadline) -> None:
        self._all, self._allowed, self._terms, self._deadline = stated, allowed, terms, deadline
        self._named: Stated | None = None

    def names(self, hints: Hints, name: Term) -> list[Term]:
        numbers = np.unique(self._quads().graphs)
        if name[0] != "?" or name in hints:
            numbers = np.intersect1d(numbers, hints[name].numbers if name[0] == "?" else self._terms.numbers([name]))
        return [self._terms.term(number) for number in numbers.tolist()]

    def named(self, name: Term) -> StatedGraph:
        quads = self._quads()
        if name[0] == "?":
            return StatedGraph(quads, self._terms, self._deadline, name)
        return StatedGraph(quads.where(quads.graphs == self._terms.number(name)), self._terms, self._deadline)

    def _quads(self) -> Stated:
        if self._named is None:
            graphs = self._all.graphs
            is_allowed = graphs >= 0 if self._allowed is None else np.isin(graphs, self._terms.numbers(self._allowed))
            self._named = self._all.where(is_allowed)
        return self._named
