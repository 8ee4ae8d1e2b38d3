"""The numbering of terms, and the buffers that hold them."""

import random

import numpy as np
import pytest
from generator import seeds

from pagoda_asp.model import packed_terms
from pagoda_asp.model.dictionary import Dictionary
from pagoda_asp.model.packed_terms import PackedTerms
from pagoda_asp.model.terms import literal, xsd


@pytest.mark.parametrize("seed", seeds(5))
def test_terms_are_numbered_in_order_even_if_their_checksums_collide(seed, monkeypatch):
    monkeypatch.setattr(packed_terms.zlib, "crc32", lambda line: len(line) % 3 * 2)
    pick, whole, expected = random.Random(seed), PackedTerms(), {}
    for _ in range(8):
        terms = [f"<urn:{'é' * pick.randrange(3)}{pick.randrange(30)}>" for _ in range(pick.randrange(20))]
        numbers = whole.absorb(PackedTerms.of_terms(terms))
        assert numbers.tolist() == [expected.setdefault(term, len(expected)) for term in terms]
    assert whole.texts(np.arange(len(whole))) == list(expected)
    assert [whole.find(term) for term in (*expected, "<urn:absent>")] == [*expected.values(), None]


@pytest.mark.parametrize("spellings", [("01", "1", "+1"), ("1", "01", "+1"), ("+1", "01", "1")])
@pytest.mark.parametrize("packed", range(4))
def test_the_first_spelling_stands_for_a_value(spellings, packed):
    terms, dictionary = [literal(text, xsd.integer) for text in spellings], Dictionary()
    dictionary.add_packed(PackedTerms.of_terms(terms[:packed]))
    dictionary.add_spellings(terms[packed:])
    assert list(dictionary) == terms
    assert {dictionary.find(term) for term in (*terms, literal("1.0", xsd.decimal))} == {0}
