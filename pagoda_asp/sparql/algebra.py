"""SPARQL's algebra on top of certain answers. rdflib evaluates it, and takes each basic graph pattern from a table.

We give rdflib three things of our own: the tables, hash joins in place of its nested loops, and a graph for its
property paths.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import rdflib
from rdflib.paths import Path
from rdflib.plugins.sparql import CUSTOM_EVALS, evaluate
from rdflib.plugins.sparql.sparql import FrozenBindings

from ..model.errors import InputError, PagodaError

Solution = Mapping[Any, Any]


class Solutions:
    """Solutions that can be looked up by any of the variables that they all bind."""

    def __init__(self, solutions: Iterable[Solution]) -> None:
        self._all = list(solutions)
        self._always = sorted(set(self._all[0]).intersection(*self._all)) if self._all else []
        self._indexes: dict[tuple[Any, ...], dict[tuple[Any, ...], list[Solution]]] = {}

    def compatible(self, given: Solution) -> Iterator[Solution]:
        shared = tuple(variable for variable in self._always if variable in given)
        if shared not in self._indexes:
            self._indexes[shared] = defaultdict(list)
            for solution in self._all:
                self._indexes[shared][tuple(solution[variable] for variable in shared)].append(solution)
        for solution in self._indexes[shared].get(tuple(given[variable] for variable in shared), ()):
            if len(solution) == len(self._always) or all(given.get(v, value) == value for v, value in solution.items()):
                yield solution


class Answered(rdflib.Graph):
    """What rdflib evaluates against: the solutions of each pattern, and the pairs of each property in a path."""

    def __init__(
        self,
        patterns: Mapping[int, tuple[Solutions, Sequence[Any]]],
        pairs: Mapping[Any, Solutions],
        nodes: Callable[[], Iterable[Any]],
    ) -> None:
        super().__init__(bind_namespaces="none")
        self.patterns, self._pairs, self._nodes = patterns, pairs, nodes
        self.subqueries: dict[int, Solutions] = {}

    def triples(self, triple: Any) -> Any:
        subject, predicate, value = triple
        if isinstance(predicate, Path):
            return ((start, predicate, end) for start, end in predicate.eval(self, subject, value))
        given = {key: term for key, term in (("s", subject), ("o", value)) if term is not None}
        names = self._pairs if predicate is None else [predicate]
        return ((pair["s"], name, pair["o"]) for name in names for pair in self._pairs[name].compatible(given))

    def subject_objects(self, predicate: Any = None, unique: bool = False) -> Any:
        """With no predicate, rdflib only wants to know the nodes, for paths of length zero."""
        return ((node, node) for node in self._nodes()) if predicate is None else super().subject_objects(predicate)


def run_algebra(query: Any, answered: Answered) -> list[Any]:
    """The solutions of a SELECT, one empty solution for a true ASK, or the triples of a CONSTRUCT."""
    CUSTOM_EVALS[__name__] = _evaluate
    try:
        result = evaluate.evalQuery(answered, query)
        if result["type_"] == "ASK":
            return [{}] * result["askAnswer"]
        return list(result["graph"] if result["type_"] == "CONSTRUCT" else result["bindings"])
    except (PagodaError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"an expression of the query cannot be evaluated ({error}). Check its arguments.") from error


def _evaluate(context: Any, part: Any) -> Iterable[Any]:
    if not isinstance(context.graph, Answered) or part.name not in _OPERATORS:
        raise NotImplementedError  # this tells rdflib to do it itself
    return _OPERATORS[part.name](context, part)


def _extended(context: Any, given: Solution, table: Solutions) -> Iterator[Any]:
    return (FrozenBindings(context, {**given, **solution}) for solution in table.compatible(given))


def _pattern(context: Any, part: Any) -> Iterator[Any]:
    table, paths = context.graph.patterns[id(part)]
    for solution in _extended(context, dict(context.solution()), table):
        yield from evaluate.evalBGP(context.thaw(solution), list(paths)) if paths else [solution]


def _join(context: Any, part: Any) -> Iterator[Any]:
    if part.p2.name == "BGP":
        for solution in evaluate.evalPart(context, part.p1):
            yield from (found.merge(solution) for found in _pattern(context.thaw(solution), part.p2))
        return
    right = Solutions(map(dict, evaluate.evalPart(context, part.p2)))
    for solution in evaluate.evalPart(context, part.p1):
        yield from _extended(context, dict(solution), right)


def _minus(context: Any, part: Any) -> Iterator[Any]:
    outer = set(context.solution())
    by_domain: dict[frozenset[Any], list[Solution]] = defaultdict(list)
    for solution in map(dict, evaluate.evalPart(context, part.p2)):
        by_domain[frozenset(solution) - (outer - part.p2._vars)].append(solution)
    removed = {domain: Solutions(solutions) for domain, solutions in by_domain.items()}
    for solution in evaluate.evalPart(context, part.p1):
        given = dict(solution)
        if not any(
            not domain.isdisjoint(given) and any(True for _ in table.compatible(given))
            for domain, table in removed.items()
        ):
            yield solution


def _subquery(context: Any, part: Any) -> Iterator[Any]:
    """A subquery or VALUES does not depend on the solutions around it, so it is evaluated once."""
    known = context.graph.subqueries
    if id(part) not in known:
        known[id(part)] = Solutions(map(dict, evaluate.evalMultiset(context.clean(), part)))
    return _extended(context, dict(context.solution()), known[id(part)])


def _aggregate(context: Any, part: Any) -> Iterator[Any]:
    """No solutions make no group. rdflib would make an empty one."""
    return (solution for solution in evaluate.evalAggregateJoin(context, part) if solution or part.p.expr is None)


_OPERATORS = {"BGP": _pattern, "Join": _join, "Minus": _minus, "ToMultiSet": _subquery, "AggregateJoin": _aggregate}
