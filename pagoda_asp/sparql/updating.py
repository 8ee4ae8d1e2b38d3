"""SPARQL Update on the stated triples."""

import itertools
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.errors import IncompleteError, InputError
from ..model.rows import Mask
from ..model.stated import DEFAULT_GRAPH
from ..model.terms import Term, is_blank, is_literal
from ..reading import edits
from ..reading.edits import Quad
from ..reasoning.state import State
from .algebra.functions import invalid_patterns
from .parsing.query import Query
from .parsing.update import Clear, Modify, Operation, Update
from .result import Result

Solution = Mapping[str, Term | None]


@dataclass(frozen=True)
class Change:
    """How many stated triples an update added and removed."""

    added: int
    removed: int
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.added:,} triple{'s' * (self.added != 1)} added, {self.removed:,} removed"


class Draft:
    """The knowledge base as the operations so far leave it. The state that it began with does not change.

    `ask` answers a WHERE. The triples are only given a meaning for that, and at the end. `by_value` says that it takes
    two spellings of a literal for the same.
    """

    def __init__(self, state: State, ask: Callable[[State, Query], Result], by_value: bool) -> None:
        self._state, self._record, self._ask, self._by_value = state, state.record, ask, by_value
        self._added = self._removed = 0
        self.warnings: list[str] = []
        self.is_finished = False

    @property
    def state(self) -> State:
        if self._state.record is not self._record:
            self._state = self._state.changed_to(self._record)
        return self._state

    def change(self) -> Change:
        return Change(self._added, self._removed, tuple(dict.fromkeys(self.warnings)))

    def apply_all(self, update: Update, has_dataset: bool) -> None:
        """`has_dataset` says that the graphs for each WHERE are given apart from the text."""
        before = self._state.ontology
        operations, borrowed = update.operations(before.prefixes)
        self.warnings += (before.disputed_prefixes[name] for name in borrowed if name in before.disputed_prefixes)
        for operation in operations:
            names_graphs = (
                isinstance(operation, Modify) and operation.where and (operation.graph or operation.where.has_dataset)
            )
            if has_dataset and names_graphs:
                raise InputError(f"{update.source.place}: the graphs are given twice. Leave out USING and WITH.")
            self._apply(operation)
        after, said = self.state.ontology, {*before.warnings, *before.skipped}
        self.warnings += (entry for entry in (*after.warnings, *after.skipped) if entry not in said)
        self.is_finished = True

    def _apply(self, operation: Operation) -> None:
        if isinstance(operation, Clear):
            self._clear(operation)
            return
        solutions = self._solutions(operation.where, operation.graph) if operation.where else [{}]
        inserted = list(self._instances(operation.inserted, solutions, operation.graph))
        if operation.deleted:
            self._delete(operation, solutions)
        before = len(self._record.stated.triples)
        self._record = edits.with_quads(self._record, inserted)
        self._added += len(self._record.stated.triples) - before

    def _delete(self, operation: Modify, solutions: Sequence[Solution]) -> None:
        quads = list(self._instances(operation.deleted, solutions, operation.graph))
        if operation.where and self._by_value:
            quads += edits.respelt(self._record, [quad for quad in quads if is_literal(quad[2])])
        places = edits.places_of(self._record, quads)
        if quads and not places.any():
            self.warnings.append(
                "none of the triples to delete is stated in this spelling. One that is inferred goes with its causes"
            )
        self._drop(places)

    def _clear(self, operation: Clear) -> None:
        graphs, target = self._record.stated.graphs, operation.target
        if target == "ALL":
            places = np.ones(len(graphs), dtype=bool)
        elif target in ("DEFAULT", "NAMED"):
            places = (graphs == DEFAULT_GRAPH) == (target == "DEFAULT")
        else:
            number = self._record.dictionary.spelling(target)
            places = np.isin(graphs, [] if number is None else [number])
            if not (places.any() or operation.is_silent):
                self.warnings.append(f"there is no graph {target}")
        self._drop(places)

    def _drop(self, places: Mask) -> None:
        self._removed += int(places.sum())
        self._record = edits.without(self._record, places)

    def _solutions(self, query: Query, graph: Term | None) -> list[Solution]:
        """WITH names the default graph, unless USING does, and leaves all named graphs in sight."""
        if graph and not query.has_dataset:
            numbers = np.unique(self._record.stated.graphs)
            names = self._record.dictionary.texts(numbers[numbers != DEFAULT_GRAPH])
            query = replace(query, default_graphs=(graph,), named_graphs=tuple(names))
        fault = next(invalid_patterns(query.select), None)
        if fault:
            raise InputError(f"the update is refused: {fault}")
        result = self._ask(self.state, query)
        if not result.complete:
            raise IncompleteError(f"the update is refused, as its WHERE may miss matches: {'; '.join(result.reasons)}")
        self.warnings += result.warnings
        return [dict(zip(query.select.columns, row, strict=True)) for row in result.terms]

    def _instances(self, template: Iterable[Quad], solutions: Sequence[Solution], graph: Term | None) -> Iterator[Quad]:
        """A blank node of the template is a new one for each solution. One that BNODE made is new too."""
        stem, numbers = f"_:u{secrets.token_hex(6)}b", itertools.count()
        fresh: dict[tuple[Term, int | None], Term] = defaultdict(lambda: f"{stem}{next(numbers)}")

        def value(term: Term, place: int) -> Term | None:
            if is_blank(term):
                return fresh[term, place]
            found = solutions[place][term] if term[0] == "?" else term
            is_made = found and is_blank(found) and not self._is_stated(found)
            return fresh[found, None] if found and is_made else found

        for place, (*triple, name) in itertools.product(range(len(solutions)), template):
            subject, predicate, object_ = (value(str(term), place) for term in triple)
            target = value(name, place) if name else graph
            is_in_a_graph = not name or (target and not is_literal(target))
            if subject and predicate and object_ and is_in_a_graph and predicate[0] == "<" and not is_literal(subject):
                yield subject, predicate, object_, target

    def _is_stated(self, term: Term) -> bool:
        number = self._record.dictionary.spelling(term)
        return number is not None and number < self._record.size
