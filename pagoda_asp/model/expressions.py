"""Class expressions and data ranges. `And`, `Or`, `Not` and `OneOf` serve both."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from .terms import Term, is_literal, owl, rdfs


@dataclass(frozen=True, slots=True)
class Property:
    """An object property, its inverse, or a data property."""

    iri: Term
    inverse: bool = False
    data: bool = False

    def inverted(self) -> Property:
        return replace(self, inverse=not self.inverse)


@dataclass(frozen=True, slots=True)
class Class:
    iri: Term


@dataclass(frozen=True, slots=True)
class Datatype:
    """A datatype, restricted by pairs of a facet and a literal."""

    iri: Term
    facets: tuple[tuple[Term, Term], ...] = ()


@dataclass(frozen=True, slots=True)
class And:
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Or:
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Not:
    operand: Expression


@dataclass(frozen=True, slots=True)
class OneOf:
    members: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class HasSelf:
    property: Property


@dataclass(frozen=True, slots=True)
class Only:
    property: Property
    filler: Expression


@dataclass(frozen=True, slots=True)
class Min:
    """At least `number` values in the filler. `some` and `value` are `Min` with the number 1."""

    number: int
    property: Property
    filler: Expression


@dataclass(frozen=True, slots=True)
class Max:
    number: int
    property: Property
    filler: Expression


Expression: TypeAlias = Class | Datatype | And | Or | Not | OneOf | HasSelf | Only | Min | Max

THING = Class(owl.Thing)
NOTHING = Class(owl.Nothing)
LITERAL = Datatype(rdfs.Literal)


def anything(property: Property) -> Expression:
    """The filler of an unqualified restriction."""
    return LITERAL if property.data else THING


def has_value(property: Property, value: Term) -> Expression:
    return Min(1, property, OneOf((value,)))


def is_data_range(expression: Expression) -> bool:
    while isinstance(expression, Not) or (isinstance(expression, And | Or) and expression.operands):
        expression = expression.operand if isinstance(expression, Not) else expression.operands[0]
    return isinstance(expression, Datatype) or (
        isinstance(expression, OneOf) and any(map(is_literal, expression.members))
    )


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """The expression and everything in it."""
    stack = [expression]
    while stack:
        yield (current := stack.pop())
        match current:
            case And(operands) | Or(operands):
                stack += operands
            case Not(inner) | Only(filler=inner) | Min(filler=inner) | Max(filler=inner):
                stack.append(inner)
