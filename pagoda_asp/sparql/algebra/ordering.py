"""The order of terms in ORDER BY, MIN and MAX."""

from typing import Any

import numpy as np

from ...control.deadlines import Deadline
from ...model.rows import Column
from ...model.terms import Term, is_literal, parse_literal
from ...model.times import TIME_LINES
from ...model.values import value_of
from .arithmetic import number_of
from .numbering import Numbering

_AVERAGE_MONTH = 2_629_746  # seconds


def ranks(column: Column, terms: Numbering, deadline: Deadline) -> Column:
    """For each row, a number that is lower if its term comes earlier, and the same if their values are."""
    values, places = np.unique(column, return_inverse=True)
    sort_keys = [_sort_key(term) for term in deadline.checking(terms.texts(values))]
    rank_of = {key: rank for rank, key in enumerate(sorted(set(sort_keys)))}
    return np.array([rank_of[key] for key in sort_keys], dtype=np.int32)[places]


def _sort_key(term: Term | None) -> tuple[int, Any]:
    if term is None:
        return 0, ""
    if not is_literal(term):
        return (2, term[1:-1]) if term[0] == "<" else (1, term)
    if term[-1] == ">":
        number, value = number_of(term), value_of(term)
        if number and number.value == number.value:
            return 3, number.value
        if value.space in TIME_LINES:
            return 4, (value.space, value.key[0])
        if value.space == "duration":
            return 4, (value.space, value.key[0] * _AVERAGE_MONTH + value.key[1])
        if value.space == "boolean":
            return 5, value.key
    return 6, tuple(parse_literal(term))
