"""The parts of a query. A variable is written `?name`, and a constant is a term."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from ...model.terms import Term
from ...reading.mapping.triple_graph import Triple


@dataclass(frozen=True)
class Call:
    """An operator, a built-in function or a cast, under its sign, its name in upper case or its IRI."""

    name: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Exists:
    group: Group


Expression: TypeAlias = str | Call | Exists
Assignment: TypeAlias = tuple[str, Expression]


@dataclass(frozen=True)
class Aggregate:
    """`COUNT(*)` has no argument."""

    name: str
    argument: Expression | None
    is_distinct: bool
    separator: str = " "


@dataclass(frozen=True)
class Steps:
    """A path with one of the operators `^ / | * + ?`, or `!` with the properties that it excludes."""

    operator: str
    operands: tuple[Path, ...]


Path: TypeAlias = Term | Steps


@dataclass(frozen=True)
class PathPattern:
    subject: Term
    path: Steps
    object: Term


@dataclass(eq=False)
class Block:
    """A basic graph pattern, and the property paths among its triples."""

    triples: list[Triple] = field(default_factory=list)
    paths: list[PathPattern] = field(default_factory=list)
    uses: Counter[str] = field(default_factory=Counter)
    """How often each variable is written in it."""
    joints: set[Term] = field(default_factory=set)
    """The blank nodes inside and at the ends of paths. They only stand for terms of the input."""


@dataclass(frozen=True, eq=False)
class Values:
    variables: tuple[str, ...]
    rows: tuple[tuple[Term | None, ...], ...]


@dataclass(frozen=True, eq=False)
class Union:
    branches: tuple[Group, ...]


@dataclass(frozen=True, eq=False)
class Optional:
    group: Group


@dataclass(frozen=True, eq=False)
class Minus:
    group: Group


@dataclass(frozen=True, eq=False)
class InGraph:
    name: Term
    group: Group


@dataclass(frozen=True, eq=False)
class Bind:
    """One or more BINDs in a row."""

    assignments: tuple[Assignment, ...]


@dataclass(frozen=True, eq=False)
class Group:
    """What stands between two braces. `mentioned` has every variable that is written there, at any depth."""

    elements: tuple[Element, ...]
    filters: tuple[Expression, ...] = ()
    mentioned: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Select:
    """A query or a subquery. In its expressions, a made-up variable stands for each of the `aggregates`."""

    columns: tuple[str, ...]
    where: Group
    assignments: tuple[Assignment, ...] = ()
    is_distinct: bool = False
    keys: tuple[Assignment, ...] = ()
    aggregates: dict[str, Aggregate] = field(default_factory=dict)
    having: tuple[Expression, ...] = ()
    order: tuple[tuple[Expression, bool], ...] = ()
    """Each expression, and whether its order is descending."""
    offset: int = 0
    limit: int | None = None
    values: Values | None = None

    @property
    def is_grouped(self) -> bool:
        return bool(self.keys or self.aggregates)


Element: TypeAlias = Block | Values | Union | Optional | Minus | InGraph | Bind | Group | Select


def in_scope(element: Element) -> list[str]:
    """The variables that a solution of the element can bind, in the order in which they are written."""
    found: Iterable[str] = ()
    match element:
        case Block():
            found = element.uses
        case Values():
            found = element.variables
        case Select():
            found = element.columns
        case Bind(assignments):
            found = (variable for variable, _ in assignments)
        case Optional(group):
            found = in_scope(group)
        case InGraph(name, group):
            found = [name, *in_scope(group)] if name[0] == "?" else in_scope(group)
        case Union(parts) | Group(parts):
            found = (variable for part in parts for variable in in_scope(part))
    return list(dict.fromkeys(found))


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """The expression and all in it, but for what is inside an EXISTS."""
    stack = [expression]
    while stack:
        yield (current := stack.pop())
        if isinstance(current, Call):
            stack += current.arguments


def expressions_in(element: Element) -> list[Expression]:
    """The element's own expressions and their parts, without those of the elements in it."""
    expressions: list[Expression] = []
    match element:
        case Group(_, filters):
            expressions = list(filters)
        case Bind(assignments):
            expressions = [expression for _, expression in assignments]
        case Select():
            expressions = [*element.having, *(expression for expression, _ in element.order)]
            expressions += (expression for _, expression in (*element.assignments, *element.keys))
            expressions += (each.argument for each in element.aggregates.values() if each.argument)
    return [inner for outer in expressions for inner in subexpressions(outer)]


def nested(element: Element) -> Iterator[Element]:
    """The element and all in it, those inside an EXISTS included."""
    yield element
    parts: list[Element] = []
    match element:
        case Optional(group) | Minus(group) | InGraph(_, group):
            parts = [group]
        case Union(elements) | Group(elements):
            parts = list(elements)
        case Select():
            parts = [element.where, *filter(None, [element.values])]
    parts += (expression.group for expression in expressions_in(element) if isinstance(expression, Exists))
    for part in parts:
        yield from nested(part)
