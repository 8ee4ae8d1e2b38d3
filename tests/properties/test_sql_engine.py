"""DuckDB gives the certain answers of random knowledge bases, without bringing their triples to the driver."""

import pytest
from generator import Generator, document, seeds
from helpers import names

from pagoda_asp import KnowledgeBase
from pagoda_asp.bounds import chase
from pagoda_asp.reasoning.in_sql import session

pytest.importorskip("duckdb")


def with_more_individuals(generator, axioms):
    """Some of these are in no axiom, so the driver never sees most of their facts."""
    pick, individuals = generator.pick, [":a", ":b", *(f":i{number}" for number in range(4))]
    for _ in range(generator.random.randint(0, 8)):
        one, other = pick(individuals[2:]), pick(individuals)
        typed = f"ClassAssertion(:{pick('ABCDE')} {one})"
        linked = f"ObjectPropertyAssertion(:{pick('rs')} {one} {other})"
        valued = f'DataPropertyAssertion(:{pick("vw")} {one} "{pick("0137")}"^^xsd:integer)'
        axioms.append(pick([typed, typed, linked, linked, valued]))
    return axioms


@pytest.mark.parametrize("seed", seeds(3))
def test_duckdb_gives_the_answers_that_clingo_does(seed, file, monkeypatch):
    generator = Generator(seed + 7 * 10**6)
    path = file(document(with_more_individuals(generator, generator.knowledge_base())), "kb.ofn")
    queries = generator.random.sample([*generator.queries(), *generator.harder_queries()], 6)
    monkeypatch.setattr(session, "FITS", 0)
    monkeypatch.setattr(chase, "ROUNDS", generator.pick([1, 2, 10, 10]))
    without = generator.pick([[], [], ["shifting", "el"], ["chase"]])
    reference = KnowledgeBase(path, timeout=3)
    with KnowledgeBase(path, engine="duckdb", without=without, timeout=20) as kb:
        assert {kb.check(), reference.check()} != {True, False}
        if kb.check() is None and reference.check() is not None:
            assert any(cause in " ".join(kb.doubts()) for cause in ("in SQL", "time limit", "data range")), kb.doubts()
        for query in queries if kb.check() and reference.check() else ():
            text = generator.pick([query.text, query.text, f"{query.text} VALUES ?x {{ :i0 :i1 :i2 :b }}"])
            ours, theirs = kb.query(text), reference.query(text)
            assert not theirs.complete or names(ours) <= names(theirs), query.text
            assert not ours.complete or names(theirs) <= names(ours), query.text
            if theirs.complete and not ours.complete:
                assert any(cause in " ".join(ours.reasons) for cause in ("in SQL", "time limit", "data range")), (
                    ours.reasons
                )
