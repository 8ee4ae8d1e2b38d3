"""Properties of the pipeline on random SROIQ knowledge bases, against HermiT on the original ontology."""

import re

import pytest
from generator import CLASSES, INDIVIDUALS, Generator, document, seeds

from pagoda_asp import KnowledgeBase, reasoner
from pagoda_asp.bounds import chase
from pagoda_asp.model.errors import LimitError
from pagoda_asp.model.stages import OPTIONAL


def rows(result):
    return {tuple(map(str, row)) for row in result}


def truth(oracle, text, queries):
    """None if inconsistent, or the certain answers to each query that the oracle can take."""
    try:
        if not oracle.is_consistent(text):
            return None
        return {query: oracle.answers(text, query) for query in queries if query.denial}
    except LimitError:
        pytest.skip("the oracle gave no verdict")


def check_answers(kb, queries, expected):
    """Answers are sound, and right if complete. `expected` learns the answers that the oracle cannot give."""
    if expected is None:
        assert kb.check() is not True
        return
    assert kb.check() is not False
    for query in queries:
        result = kb.query(query.text)
        if result.complete:
            assert rows(result) == expected.setdefault(query, rows(result)), query.text
        elif query in expected:
            assert rows(result) <= expected[query] <= rows(result) | rows(result.undecided), query.text
        assert (
            result.complete
            or not query.denial
            or {"solver", "hermit"} & kb._stages.without
            or any("time limit" in reason for reason in result.reasons)
        ), (query.text, result.reasons)


@pytest.mark.parametrize("seed", seeds(25))
def test_answers_are_certain_whatever_is_turned_off(seed, file, oracle, monkeypatch):
    generator = Generator(seed)
    axioms, queries = generator.knowledge_base(), generator.queries()
    expected = truth(oracle, document(axioms), queries)
    path = file(document(axioms), "kb.ofn")
    variants = [[], ["solver"], generator.random.sample(OPTIONAL, 3)]
    variants.append(["shifting", "el", "rewriting", "choice", generator.pick(["solver", "hermit"])])  # a wide gap
    for without in variants:
        kb = KnowledgeBase(path, without=without, timeout=3)
        kb._hermit = oracle.process  # one JVM for all
        check_answers(kb, queries, expected)
        monkeypatch.setattr(reasoner, "LARGE", generator.pick([0, 10**6]))
        monkeypatch.setattr(chase, "ROUNDS", generator.pick([1, 10]))


@pytest.mark.parametrize("seed", seeds(12))
def test_bounds_are_nested(seed, file, oracle):
    generator = Generator(seed + 10**6)
    axioms, queries = generator.knowledge_base(), generator.queries()
    if (expected := truth(oracle, document(axioms), queries)) is None:
        return
    path = file(document(axioms), "kb.ofn")
    settings = (["el", "rewriting", "choice", "chase"], ["rewriting", "choice"], [])
    first, second, best = (KnowledgeBase(path, without=without) for without in settings)
    for query in queries:
        l1, l2, l3 = (rows(kb.query(query.text, bound="lower")) for kb in (first, second, best))
        u1, u2, u23 = (rows(kb.query(query.text, bound="upper")) for kb in (first, second, best))
        assert l1 <= l2 <= l3 <= expected.get(query, l3) <= u23 <= u2 <= u1, query.text


@pytest.mark.parametrize("seed", seeds(8))
def test_renaming_and_reordering_change_nothing(seed, file, oracle):
    generator = Generator(seed + 2 * 10**6)
    axioms, queries = generator.knowledge_base(), generator.queries()
    renaming = {}
    for names in (CLASSES, INDIVIDUALS):
        renaming |= dict(zip(names, generator.random.sample(names, len(names)), strict=True))

    def renamed(text):
        return re.sub(r"(?:(?<=[ (]:)|(?<=org/))([A-Ea-d])\b", lambda found: renaming[found[1]], text)

    shuffled = [renamed(axiom) for axiom in generator.random.sample(axioms, len(axioms))]
    one, other = (KnowledgeBase(file(document(a), f"{n}.ofn"), timeout=3) for n, a in enumerate((axioms, shuffled)))
    one._hermit = other._hermit = oracle.process
    assert {one.check(), other.check()} != {True, False}
    for query in queries if one.check() else ():
        before, after = one.query(query.text), other.query(renamed(query.text))
        if before.complete and after.complete:
            assert {tuple(map(renamed, row)) for row in rows(before)} == rows(after), query.text
