"""What a random knowledge base entails, by two oracles: a search for finite models, and HermiT by refutation."""

import pytest
from finite_models import search
from generator import INDIVIDUALS, document

from pagoda_asp.control.deadlines import Deadline
from pagoda_asp.model.errors import LimitError

_SMALL, _LARGER = 5, (8, 12)  # elements of a model


class Truth:
    """`possible` has, for each query, the rows that no oracle refutes. `certain` has those where that is exact."""

    def __init__(self, hermit, axioms, queries):
        self._hermit, self._axioms, self._text = hermit, axioms, document(axioms)
        self._suits_hermit = "DLSafeRule" not in self._text and ":Unknown" not in self._text
        self.possible, self.certain = self._small_models(queries), {}
        self.is_consistent = self.possible is not None
        if self.is_consistent and self._suits_hermit:
            for query in queries:
                if query.denial and ":Unknown" not in query.denial:
                    rows = {row for row in self.possible[query] if self._is_entailed(query, row)}
                    # This HermiT misses some clashes between integer ranges, so there it can only confirm.
                    if rows == self.possible[query] or "DatatypeRestriction" not in self._text + query.denial:
                        self.certain[query] = self.possible[query] = rows

    def _small_models(self, queries):
        found = search(self._axioms, INDIVIDUALS, queries, _SMALL)
        if found.rows is None and self._suits_hermit and not self._has_model():
            return None
        if found.rows is None:
            found = search(self._axioms, INDIVIDUALS, queries, _LARGER[0])
        if found.rows is None and (self._suits_hermit or not found.is_final):
            pytest.skip("there is no small model")
        if (
            found.rows is None
            and search(self._axioms, INDIVIDUALS, [], _LARGER[1], rules_see_all_values=False).rows is not None
        ):
            pytest.skip("a model must be large, or rules must keep to the asserted values")
        return found.rows

    def _has_model(self, *extra):
        try:
            return self._hermit.is_consistent(self._text, document(extra), Deadline.after(10))
        except LimitError:
            pytest.skip("HermiT gave no verdict")

    def _is_entailed(self, query, row):
        return not self._has_model(query.denial.format(*(f":{name}" for name in row)))

    def missing(self, query, rows):
        """The answers that the rows lack. Where HermiT cannot say, those that hold in all models up to a fair size."""
        lacking = self.possible[query] - rows
        if query in self.certain or self._may_need_an_infinite_model(query):
            return lacking if query in self.certain else set()
        is_settled = False
        for size in _LARGER:
            if lacking:
                found = search(self._axioms, INDIVIDUALS, [query], size, rules_see_all_values=False)
                lacking &= found.rows[query] if found.rows else lacking
                is_settled |= found.is_final
        return lacking if is_settled else set()

    def _may_need_an_infinite_model(self, query):
        """An endless chain has no cycle, but in a finite model it must close one, which a transitive property sees.

        If no element may have two predecessors, the cycle must also go through the start of the chain.
        """
        if "InverseFunctional" in self._text:
            return True
        links = {(s, o) for s, _, o in query.triples}
        return any((o, s) in links for s, o in links) and ("Transitive" in self._text or "Chain" in self._text)
