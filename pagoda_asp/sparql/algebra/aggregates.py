"""Groups and their aggregates."""

from collections.abc import Sequence

import numpy as np

from ...control.deadlines import Deadline
from ...model.rows import Column, Rows, beside, first_of_runs, keys, run_lengths
from ...model.terms import Term, literal, xsd
from ..parsing.tree import Aggregate
from .arithmetic import Number, calculate, integer, number_of
from .functions import text_of
from .numbering import UNBOUND, Numbering
from .ordering import ranks


class Groups:
    """The rows that agree on their keys. Without keys there is one group, even of no rows."""

    def __init__(self, key_rows: Rows, terms: Numbering, deadline: Deadline) -> None:
        self._terms, self._deadline = terms, deadline
        _, first, self._group_of = np.unique(keys(key_rows), return_index=True, return_inverse=True)
        self.keys: Rows = key_rows[first] if key_rows.shape[1] else np.empty((1, 0), dtype=np.int32)

    def aggregate(self, aggregate: Aggregate, arguments: Rows) -> Column:
        """The value for each group. `arguments` has one column, or for `COUNT(*)` the whole solutions."""
        groups, name = self._group_of, aggregate.name
        if aggregate.is_distinct:
            kept = np.sort(np.unique(keys(beside(groups, arguments)), return_index=True)[1])
            groups, arguments = groups[kept], arguments[kept]
        if aggregate.argument is None:
            return self._counts(groups)
        is_bound = arguments[:, 0] != UNBOUND
        failed, groups, values = groups[~is_bound], groups[is_bound], arguments[is_bound, 0]
        if name == "COUNT":
            return self._counts(groups)
        if name in ("MIN", "MAX", "SAMPLE"):
            found = self._chosen(name, groups, values)
        else:
            found = self._combined(aggregate, groups, values)
        if name != "SAMPLE":
            found[failed] = UNBOUND
        return found

    def _counts(self, groups: Column) -> Column:
        counts, places = np.unique(np.bincount(groups, minlength=len(self.keys)), return_inverse=True)
        return self._terms.numbers(literal(str(count), xsd.integer) for count in counts.tolist())[places]

    def _chosen(self, name: str, groups: Column, values: Column) -> Column:
        rank = np.zeros_like(values) if name == "SAMPLE" else ranks(values, self._terms, self._deadline)
        order = np.lexsort((-rank if name == "MAX" else rank, groups))
        best, found = order[first_of_runs(groups[order])], np.full(len(self.keys), UNBOUND, dtype=np.int32)
        found[groups[best]] = values[best]
        return found

    def _combined(self, aggregate: Aggregate, groups: Column, values: Column) -> Column:
        order, members = np.argsort(groups, kind="stable"), [values[:0]] * len(self.keys)
        for start, length in zip(*run_lengths(groups[order]), strict=True):
            members[groups[order[start]]] = values[order[start : start + length]]
        combine = self._joined if aggregate.name == "GROUP_CONCAT" else self._total
        return self._terms.numbers(combine(aggregate, each.tolist()) for each in self._deadline.checking(members))

    def _joined(self, aggregate: Aggregate, members: Sequence[int]) -> Term | None:
        texts = [text_of(self._terms.term(number)) for number in self._deadline.checking(members)]
        return None if None in texts else literal(aggregate.separator.join(map(str, texts)))

    def _total(self, aggregate: Aggregate, members: Sequence[int]) -> Term | None:
        total: Number | None = integer(0)
        for member in self._deadline.checking(members):
            number = number_of(self._terms.term(member))
            total = total and number and calculate("+", total, number)
        if total and members and aggregate.name == "AVG":
            total = calculate("/", total, integer(len(members)))
        return total.term if total else None
