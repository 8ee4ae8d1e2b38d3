"""Multisets of solutions, as tables in which a variable may be unbound."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...engine.joins import TRUE, Table
from ...model.rows import Column, Mask, Rows, check_size, keys, matches, no_rows, unique
from .numbering import UNBOUND, Numbering


def nothing(variables: Iterable[str] = ()) -> Table:
    listed = tuple(variables)
    return Table(listed, no_rows(len(listed)))


def column_of(table: Table, variable: str) -> Column:
    if variable in table.variables:
        return table.column(variable)
    return np.full(len(table.rows), UNBOUND, dtype=np.int32)


def projected(table: Table, variables: Sequence[str]) -> Table:
    if tuple(variables) == table.variables:
        return table
    rows = np.empty((len(table.rows), len(variables)), dtype=np.int32)
    for place, variable in enumerate(variables):
        rows[:, place] = column_of(table, variable)
    return Table(tuple(variables), rows)


def with_column(table: Table, variable: str, values: Column | int) -> Table:
    found = projected(table, [*(other for other in table.variables if other != variable), "?#new"])
    found.rows[:, -1] = values
    return Table((*found.variables[:-1], variable), found.rows)


def concatenated(tables: Sequence[Table]) -> Table:
    check_size(sum(len(table.rows) for table in tables))
    variables = tuple(dict.fromkeys(variable for table in tables for variable in table.variables))
    parts = [projected(table, variables).rows for table in tables]
    return Table(variables, np.concatenate([no_rows(len(variables)), *parts]))


def distinct(table: Table) -> Table:
    """Each solution once, where it first stood."""
    return Table(table.variables, table.rows[np.sort(np.unique(keys(table.rows), return_index=True)[1])])


def partners(left: Rows, right: Rows, must_overlap: bool = False) -> tuple[Column, Column]:
    """The pairs of positions of rows that agree wherever both are bound, in the order of the left ones."""
    found = [(np.empty(0, np.intp), np.empty(0, np.intp))]
    others = _by_bound_columns(right)
    for bound, here in _by_bound_columns(left):
        for other_bound, there in others:
            both = bound & other_bound
            if both.any() or not must_overlap:
                key = keys(np.concatenate([left[here][:, both], right[there][:, both]]))
                order = np.argsort(key[len(here) :], kind="stable")
                one, other = matches(key[: len(here)], key[len(here) :][order])
                found.append((here[one], there[order[other]]))
                check_size(sum(len(places) for places, _ in found))
    if len(found) <= 2:
        return found[-1]
    one, other = (np.concatenate(side) for side in zip(*found, strict=True))
    order = np.argsort(one, kind="stable")
    return one[order], other[order]


def _by_bound_columns(rows: Rows) -> list[tuple[Mask, Column]]:
    """Each set of columns that are bound together, with the positions of those rows."""
    is_bound = rows != UNBOUND
    if is_bound.all():
        return [(np.ones(rows.shape[1], dtype=bool), np.arange(len(rows)))]
    key = keys(is_bound.astype(np.int32))
    return [(is_bound[first], np.flatnonzero(key == key[first])) for first in np.unique(key, return_index=True)[1]]


def join(left: Table, right: Table, terms: Numbering) -> Table:
    if left is TRUE:
        return right
    shared = [variable for variable in right.variables if variable in left.variables]
    added = [variable for variable in right.variables if variable not in shared]
    one, other = partners(terms.comparable(left.select(shared)), terms.comparable(right.select(shared)))
    rows = np.hstack([left.rows[one], right.select(added)[other]])
    for variable in shared:  # a spelling from the input is preferred
        ours, theirs = rows[:, left.variables.index(variable)], right.column(variable)[other]
        np.copyto(ours, theirs, where=~terms.is_from_the_data(ours) & (theirs != UNBOUND))
    return Table((*left.variables, *added), rows)


def minus(left: Table, right: Table, fixed: Sequence[str], terms: Numbering) -> Table:
    """The `fixed` variables are as good as constants: they must agree, but are no shared variables."""
    shared = [variable for variable in right.variables if variable in left.variables]
    ours, theirs = terms.comparable(left.select(shared)), unique(terms.comparable(right.select(shared)))
    one, other = partners(ours, theirs, must_overlap=True)
    own = [variable not in fixed for variable in shared]
    overlaps = ((ours[one][:, own] != UNBOUND) & (theirs[other][:, own] != UNBOUND)).any(axis=1)
    return Table(left.variables, np.delete(left.rows, one[overlaps], axis=0))
