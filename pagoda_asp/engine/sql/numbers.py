"""The numbers of terms in a database: hashes, which the loader checks to be different for different terms.

They are all below -2³². So a term is less than any Skolem constant, and is none of the plain numbers in rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b

import numpy as np

from ...model.dictionary import canonical
from ...model.rows import Column
from ...model.terms import Term, is_literal

_GAP = 2**32
_RANGE = 2**63 - _GAP


@dataclass(frozen=True)
class Numbers:
    rehashed: tuple[Term, ...] = ()
    """The terms that have shared a hash with another, once for each time. Each gets the next one."""

    def of_spellings(self, terms: Sequence[Term]) -> Column:
        salted = {term: f"{self.rehashed.count(term)} {term}" for term in self.rehashed}
        lines = (salted.get(term, term).encode(errors="surrogatepass") for term in terms)
        hashes = np.frombuffer(b"".join([blake2b(line, digest_size=8).digest() for line in lines]), "<u8")
        return np.asarray(-_GAP - (hashes % np.uint64(_RANGE)).astype(np.int64))

    def of_values(self, terms: Sequence[Term]) -> list[int]:
        """All spellings of a literal's value have the same one."""
        numbers: list[int] = self.of_spellings([standing_for(term) for term in terms]).tolist()
        return numbers


def standing_for(term: Term) -> Term:
    return canonical(term) if is_literal(term) else term
