"""A basic graph pattern as pieces that are answered one after another, each with what the earlier ones have bound."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from ..engine.joins import TRUE, Table
from ..model.terms import Term, is_blank, rdf
from ..reading.mapping.triple_graph import Triple
from ..reasoning.bounded import Bounded, Level
from .algebra.evaluation import Quota, first_rows
from .algebra.hints import Hints, bound_by, narrowed
from .algebra.numbering import Numbering
from .algebra.solutions import join
from .basic_patterns import variables_in
from .parsing.tree import Block, PathPattern
from .property_paths import Paths


class Piece(NamedTuple):
    """Of two pieces that are equally well anchored, the one with the lower `cost` comes first."""

    triples: Sequence[Triple]
    cost: int
    solve: Callable[[Hints, Quota | None], Bounded[Table]]


def as_variable(blank: Term) -> str:
    return f"?#{blank}"


def as_variables(triples: Iterable[Triple], is_chosen: Callable[[Term], bool]) -> list[Triple]:
    """The triples with a variable in the place of each chosen blank node."""
    return [Triple(*(as_variable(term) if is_chosen(term) else term for term in triple[:3])) for triple in triples]


def path_pieces(block: Block, paths: Paths) -> list[Piece]:
    def solve(pattern: PathPattern, hints: Hints, _: Quota | None) -> Bounded[Table]:
        return paths.solutions(pattern, hints)

    pieces = []
    for pattern in block.paths:
        start, end = (as_variable(term) if is_blank(term) else term for term in (pattern.subject, pattern.object))
        pieces.append(Piece([Triple(start, "<path>", end)], 2, partial(solve, PathPattern(start, pattern.path, end))))
    return pieces


def joined(pieces: Sequence[Piece], hints: Hints, quota: Quota | None, terms: Numbering) -> Bounded[Table]:
    """The quota applies to the piece that comes first."""
    found, waiting, known = Bounded.exactly(TRUE), list(pieces), set(hints)
    while waiting:
        piece = waiting.pop(min(range(len(waiting)), key=lambda place: _priority(waiting[place], known)))
        variables = variables_in(piece.triples)
        solutions = piece.solve(narrowed(hints, bound_by(found, variables), terms), quota)
        if quota and len(solutions[Level.PROVED].rows) > quota.rows:
            solutions, quota.was_cut = first_rows(solutions, quota.rows), True
        found, quota = Bounded.combine([found, solutions], lambda both: join(both[0], both[1], terms)), None
        known.update(variables)
    return found


def _priority(piece: Piece, known: set[str]) -> tuple[bool, int, int]:
    ends = [term for s, p, o, _ in piece.triples for term in ((s,) if p == rdf.type and o[0] != "?" else (s, o))]
    is_anchored = any(term[0] in '<"' or term in known for term in ends)
    return not is_anchored, piece.cost, len(set(variables_in(piece.triples)) - known)
