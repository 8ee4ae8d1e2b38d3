"""What is known of a pattern's variables before it is answered. A solution with any other value would be dropped."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from ...engine.joins import Table
from ...model.rows import Column
from ...reasoning.bounded import Bounded
from ..parsing.tree import Assignment, Bind, Call, Expression, Group, Select, Values, nested
from .numbering import UNBOUND, Numbering


class Hint(NamedTuple):
    """The only values of a variable that are of use. If the query lists them, each acts as it would in the pattern."""

    numbers: Column
    is_written: bool = False


Hints: TypeAlias = Mapping[str, Hint]


def narrowed(hints: Hints, more: Hints, terms: Numbering) -> Hints:
    found = dict(hints)
    for variable, hint in more.items():
        if (other := hints.get(variable)) is not None:
            is_allowed = np.isin(terms.comparable(hint.numbers), terms.comparable(other.numbers))
            hint = Hint(hint.numbers[is_allowed], hint.is_written or other.is_written)
        found[variable] = hint
    return found


def bound_by(solutions: Bounded[Table], variables: Collection[str], written: Collection[str] = ()) -> Hints:
    """The values of those variables that every solution binds, at any level."""
    tables, found = solutions.distinct_values(), {}
    for variable in variables:
        if all(variable in table.variables for table in tables):
            numbers = np.unique(np.concatenate([table.column(variable) for table in tables]))
            if UNBOUND not in numbers:
                found[variable] = Hint(numbers, variable in written)
    return found


def listed_variables(select: Select) -> set[str]:
    """The variables that a VALUES, a BIND or a FILTER anywhere in the query gives a name."""
    found: set[str] = set()
    for element in nested(select):
        if isinstance(element, Values):
            found.update(element.variables)
        elif isinstance(element, Bind | Select):
            found.update(variable for variable, _ in _named(element.assignments))
        elif isinstance(element, Group):
            found.update(_required(Call("&&", element.filters)))
    return found


def _named(assignments: Iterable[Assignment]) -> list[tuple[str, str]]:
    return [(variable, value) for variable, value in assignments if isinstance(value, str) and value[0] == "<"]


def listed_in(values: Values, terms: Numbering) -> Hints:
    columns = {variable: [row[place] for row in values.rows] for place, variable in enumerate(values.variables)}
    return {v: Hint(np.unique(terms.numbers(column)), True) for v, column in columns.items() if None not in column}


def written_in(group: Group, terms: Numbering) -> Iterable[Hints]:
    """From the group's VALUES, and from its filters and BINDs that name IRIs."""
    for element in group.elements:
        if isinstance(element, Values):
            yield listed_in(element, terms)
        elif isinstance(element, Bind):
            yield {variable: Hint(terms.numbers([name]), True) for variable, name in _named(element.assignments)}
    required = _required(Call("&&", group.filters))
    yield {variable: Hint(terms.numbers(sorted(names)), True) for variable, names in required.items()}


def _required(condition: Expression) -> dict[str, set[str]]:
    """For some variables, the IRIs that they must be one of if the condition is true."""
    match condition:
        case Call("=" | "SAMETERM", (str(left), str(right))) if {left[0], right[0]} == {"?", "<"}:
            return {left: {right}} if left[0] == "?" else {right: {left}}
        case Call("&&", operands):
            return {variable: names for operand in operands for variable, names in _required(operand).items()}
        case Call("||", operands) if operands:
            first, *rest = cases = [_required(operand) for operand in operands]
            shared = (variable for variable in first if all(variable in case for case in rest))
            return {variable: set[str]().union(*(case[variable] for case in cases)) for variable in shared}
    return {}
