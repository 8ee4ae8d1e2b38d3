"""Property paths, over whatever answers a triple pattern."""

from collections.abc import Callable, Collection

import numpy as np

from ..control.deadlines import Deadline
from ..engine.joins import Relation, Table, closure
from ..model.rows import Column, Rows, beside, matches, no_rows, union, unique
from ..model.terms import Term, rdf
from ..reading.mapping.triple_graph import Triple
from ..reasoning.bounded import Bounded
from .algebra.hints import Hint, Hints
from .algebra.numbering import Numbering
from .parsing.tree import Path, PathPattern, Steps

Ends = tuple[Column | None, Column | None]
"""The only terms at which a path may start, and those at which it may end. None allows any."""


class Paths:
    """`nodes` gives the terms that a path of no steps links to themselves.

    `transitive` are properties whose matches are closed already. With `adds_types`, a variable predicate is never
    `rdf:type`, so a negated set asks for that apart.
    """

    def __init__(
        self,
        matching: Callable[[Triple, Hints], Bounded[Table]],
        nodes: Callable[[], Column],
        terms: Numbering,
        deadline: Deadline,
        transitive: Collection[Term] = (),
        adds_types: bool = False,
    ) -> None:
        self._matching, self._nodes, self._terms = matching, nodes, terms
        self._deadline, self._transitive, self._adds_types = deadline, transitive, adds_types
        self._constants: Column = no_rows(1)[:, 0]

    def solutions(self, pattern: PathPattern, hints: Hints) -> Bounded[Table]:
        def allowed(term: Term) -> Column | None:
            if term[0] != "?":
                return self._terms.numbers([term])
            return hints[term].numbers if term in hints else None

        both = (pattern.subject, pattern.object)
        variables = tuple(dict.fromkeys(term for term in both if term[0] == "?"))
        self._constants = self._terms.numbers(term for term in both if term[0] != "?")

        def as_table(pairs: Rows) -> Table:
            if both[0] == both[1]:
                pairs = pairs[pairs[:, 0] == pairs[:, 1]]
            return Table(variables, pairs[:, [both.index(variable) for variable in variables]])

        return self._pairs(pattern.path, (allowed(both[0]), allowed(both[1]))).map(as_table)

    def _pairs(self, path: Path, ends: Ends) -> Bounded[Rows]:
        """Each pair as often as SPARQL counts it."""
        match path:
            case Steps("^", (inner,)):
                return self._pairs(inner, (ends[1], ends[0])).map(lambda pairs: pairs[:, ::-1])
            case Steps("|", branches):
                return Bounded.combine([self._pairs(branch, ends) for branch in branches], np.concatenate)
            case Steps("/", (first, second)):
                return self._sequence(first, second, ends)
            case Steps("!", excluded):
                return self._other_than([str(name) for name in excluded], ends)
            case Steps(operator, (inner,)):
                is_closed = operator == "?" or inner in self._transitive
                found = self._pairs(inner, ends) if is_closed else self._repeated(inner, ends)
                staying = no_rows(2) if operator == "+" else self._staying(ends)
                return found.map(lambda pairs: union(pairs, staying))
        return self._edges(str(path), ends).map(lambda table: table.select(["?#start", "?#end"]))

    def _edges(self, predicate: Term, ends: Ends) -> Bounded[Table]:
        hints = {name: Hint(end) for name, end in zip(("?#start", "?#end"), ends, strict=True) if end is not None}
        found = self._matching(Triple("?#start", predicate, "?#end"), hints)
        return found.map(lambda table: table.where(self._is_between(table.select(["?#start", "?#end"]), ends)))

    def _is_between(self, pairs: Rows, ends: Ends) -> Column:
        found = np.ones(len(pairs), dtype=bool)
        for column, allowed in zip(pairs.T, ends, strict=True):
            if allowed is not None:
                found &= np.isin(self._terms.comparable(column), self._terms.comparable(allowed))
        return found

    def _sequence(self, first: Path, second: Path, ends: Ends) -> Bounded[Rows]:
        if ends[0] is None and ends[1] is not None:
            return self._pairs(Steps("^", (Steps("/", (Steps("^", (second,)), Steps("^", (first,)))),)), ends)
        before = self._pairs(first, (ends[0], None))
        middle = np.unique(np.concatenate([pairs[:, 1] for pairs in before.distinct_values()]))

        def composed(both: list[Rows]) -> Rows:
            one, other = both[0], both[1][np.argsort(both[1][:, 0], kind="stable")]
            left, right = matches(one[:, 1], other[:, 0])
            return beside(one[left, 0], other[right, 1])

        return Bounded.combine([before, self._pairs(second, (middle, ends[1]))], composed)

    def _other_than(self, excluded: Collection[Term], ends: Ends) -> Bounded[Rows]:
        numbers = self._terms.numbers(excluded)

        def allowed(table: Table) -> Rows:
            return table.where(~np.isin(table.column("?#step"), numbers)).select(["?#start", "?#end"])

        parts = [self._edges("?#step", ends).map(allowed)]
        if self._adds_types and rdf.type not in excluded:
            parts.append(self._pairs(rdf.type, ends))
        return Bounded.combine(parts, np.concatenate)

    def _repeated(self, path: Path, ends: Ends) -> Bounded[Rows]:
        """One step or more, walked from the end that is known best."""
        sizes = [np.inf if end is None else len(end) for end in ends]
        is_backwards = sizes[1] < sizes[0]
        given = ends[is_backwards]

        def walked(pairs: Rows) -> Rows:
            ordered, values = Relation(pairs).by(is_backwards)

            def step(reached: Rows) -> Rows:
                self._deadline.check()
                left, right = matches(reached[:, 1], ordered)
                return unique(beside(reached[left, 0], values[right]))

            starts = np.unique(ordered)
            if given is not None:
                starts = starts[np.isin(self._terms.comparable(starts), self._terms.comparable(given))]
            found = closure(beside(starts, starts), step)[:, :: -1 if is_backwards else 1]
            return found[self._is_between(found, ends)]

        return self._pairs(path, (None, None)).map(walked)

    def _staying(self, ends: Ends) -> Rows:
        known = [end for end in ends if end is not None]
        if any(np.isin(end, self._constants).all() for end in known):
            nodes = self._constants
        else:
            nodes = np.concatenate([self._nodes(), self._constants])
        pairs = beside(nodes, nodes)
        return pairs[self._is_between(pairs, ends)]
