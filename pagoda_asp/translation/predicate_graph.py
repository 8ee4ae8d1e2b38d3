"""Which predicates can lead to which."""

from collections.abc import Iterable

from ..model.graphs import adjacency, reachable
from ..model.rules import BOTTOM, EQUAL, AtLeast, Predicate, Rule, Statement


def reads(statement: Statement) -> list[Predicate]:
    return [statement.trigger] if isinstance(statement, AtLeast) else [atom.predicate for atom in statement.body]


def derives(statement: Statement) -> list[Predicate]:
    if isinstance(statement, Rule):
        return [atom.predicate for atom in statement.head]
    if isinstance(statement, AtLeast):
        return [atom.predicate for atom in statement.successor]
    return [EQUAL, statement.otherwise or BOTTOM]


def forwards(statements: Iterable[Statement]) -> dict[Predicate, list[Predicate]]:
    return adjacency((read, derived) for s in statements for read in reads(s) for derived in derives(s))


def backwards(statements: Iterable[Statement]) -> dict[Predicate, list[Predicate]]:
    return adjacency((derived, read) for s in statements for read in reads(s) for derived in derives(s))


def leading_to(goals: Iterable[Predicate], statements: Iterable[Statement]) -> list[Statement]:
    """The statements that can take part in deriving a goal. Equality can take part in deriving anything."""
    listed = list(statements)
    needed = reachable([*goals, EQUAL], backwards(listed))
    return [statement for statement in listed if not needed.isdisjoint(derives(statement))]
