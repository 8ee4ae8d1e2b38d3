"""Data ranges that mention a datatype, or a literal, whose meaning we do not know.

An unknown datatype is any set of values, so it is treated like a class. An unknown literal is any member of its
datatype, so it is treated like the name of an individual.
"""

from collections.abc import Iterator

from ..model.expressions import LITERAL, And, Datatype, Expression, Not, OneOf, Or, subexpressions
from ..model.rules import Predicate
from ..model.terms import Term, parse_literal
from ..model.values import is_unknown, is_unknown_literal


def datatype_predicate(datatype: Term) -> Predicate:
    return Predicate(datatype, 1, "range")


def unknown_datatypes(data_range: Expression) -> Iterator[Term]:
    """Those that the range names, and those of the unknown literals that it lists."""
    for part in subexpressions(data_range):
        if isinstance(part, Datatype) and is_unknown(part.iri):
            yield part.iri
        elif isinstance(part, OneOf):
            yield from (parse_literal(member).datatype for member in part.members if is_unknown_literal(member))


def is_known(data_range: Expression) -> bool:
    return not any(unknown_datatypes(data_range))


def opened(data_range: Expression) -> Expression:
    """The same range with its outermost complement pushed inwards, and a list of several values as a union."""
    match data_range:
        case OneOf((_, _, *_) as members):
            return Or(tuple(OneOf((member,)) for member in members))
        case Not(Not(inner)):
            return opened(inner)
        case Not(And(operands)):
            return Or(tuple(map(Not, operands)))
        case Not(Or(operands)):
            return And(tuple(map(Not, operands)))
        case Not(OneOf((_, _, *_)) as listed):
            return opened(Not(opened(listed)))
    return data_range


def known_superset(data_range: Expression) -> Expression:
    """A known range that has every value of this one, whatever the unknown parts mean."""
    if is_known(data_range):
        return data_range
    parts = opened(data_range)
    if isinstance(parts, And | Or):
        return type(parts)(tuple(map(known_superset, parts.operands)))
    return LITERAL
