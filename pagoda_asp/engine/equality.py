"""Classes of equal elements, as one representative each."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..model.rows import Column, Rows, beside, matches, unique


class Equality:
    """Classes of equal elements. The smallest number represents its class, so a name is preferred to a Skolem."""

    def __init__(self, representatives: Column | None = None) -> None:
        self._of: Column = np.empty(0, dtype=np.int32) if representatives is None else representatives

    def __call__(self, rows: Rows) -> Rows:
        """The rows with every element replaced by its representative."""
        if not len(self._of):
            return rows
        is_listed = (rows >= 0) & (rows < len(self._of))
        return np.where(is_listed, self._of[np.where(is_listed, rows, 0)], rows)

    @property
    def representatives(self) -> Column:
        return self._of

    def joined(self, pairs: Rows) -> Equality:
        """The equality in which the two elements of each pair are in one class too."""
        of = np.concatenate([self._of, np.arange(len(self._of), pairs.max() + 1, dtype=np.int32)])
        while True:
            pairs = of[pairs]
            pairs = pairs[pairs[:, 0] != pairs[:, 1]]
            if not len(pairs):
                return Equality(of)
            np.minimum.at(of, pairs.max(axis=1), pairs.min(axis=1))
            while (of != of[of]).any():
                of = of[of]

    @cached_property
    def merged(self) -> Rows:
        """(representative, member) for each element that does not represent itself, in order."""
        members = np.flatnonzero(self._of != np.arange(len(self._of)))
        return unique(beside(self._of[members], members))

    def since(self, earlier: Equality) -> Rows:
        """The part of `merged` whose members still represented themselves earlier."""
        members = self.merged[:, 1:]
        return self.merged[np.equal(earlier(members), members)[:, 0]]


def expand(rows: Rows, merged: Rows) -> Rows:
    """The rows, and each variation with members in the place of their representatives."""
    if not len(merged):
        return rows
    for column in range(rows.shape[1]):
        left, right = matches(rows[:, column], merged[:, 0])
        varied = rows[left]
        varied[:, column] = merged[right, 1]
        rows = np.concatenate([rows, varied])
    return rows
