"""What is known of a pattern's variables before it is answered. A solution with any other value would be dropped."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from ...engine.joins import Table
from ...model.rows import Column
from ...reasoning.bounded import Bounded
from ..parsing.tree import Bind, Call, Expression, Group, Values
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


def bound_by(solutions: Bounded[Table], variables: Collection[str], written: Hints) -> Hints:
    """The values of those variables that every solution binds, at any level."""
    tables, found = solutions.distinct_values(), {}
    for variable in variables:
        if all(variable in table.variables for table in tables):
            numbers = np.unique(np.concatenate([table.column(variable) for table in tables]))
            if UNBOUND not in numbers:
                found[variable] = Hint(numbers, variable in written and written[variable].is_written)
    return found


def listed_in(values: Values, terms: Numbering) -> Hints:
    columns = {variable: [row[place] for row in values.rows] for place, variable in enumerate(values.variables)}
    return {v: Hint(np.unique(terms.numbers(column)), True) for v, column in columns.items() if None not in column}


def written_in(group: Group, terms: Numbering) -> Iterable[Hints]:
    """From the group's VALUES, and from its filters and BINDs that name IRIs."""
    for element in group.elements:
        if isinstance(element, Values):
            yield listed_in(element, terms)
        elif isinstance(element, Bind):
            names = ((v, e) for v, e in element.assignments if isinstance(e, str) and e[0] == "<")
            yield {variable: Hint(terms.numbers([name]), True) for variable, name in names}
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
