"""Why the tableau holds a fact: the set of decisions and assumptions that the fact follows from.

A decision is a number. An assumption is a pair of one of the kinds below and a concept or a role.
"""

from typing import TypeAlias

Reason: TypeAlias = frozenset[int | tuple[str, int]]

CERTAIN: Reason = frozenset()
GUESSED: Reason = frozenset([("guessed", 0)])
"""Marks a step that only serves to find a model. A conflict that depends on one proves nothing."""

PROBED: Reason = frozenset([("probed", 0)])
"""Marks what depends on there being a member of the classes in question."""

PARENT_HAS, PARENT_LACKS = "parent has", "parent lacks"
CHILD_HAS, CHILD_LACKS = "child has", "child lacks"
EDGE_HAS, EDGE_LACKS = "edge has", "edge lacks"


def assumed(kind: str, what: int) -> Reason:
    return frozenset([(kind, what)])


def assumptions(reason: Reason, kind: str) -> list[int]:
    return [part[1] for part in reason if isinstance(part, tuple) and part[0] == kind]
