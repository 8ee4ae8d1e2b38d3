"""What we print for other tools, on random knowledge bases, checked with those tools."""

import pytest
import rdflib
from generator import Generator, document, seeds
from helpers import names, rl_answers, shown_by_clingo
from oracle import Truth

from pagoda_asp import InputError, KnowledgeBase


@pytest.fixture
def case(file, hermit):
    """A consistent random knowledge base, and the certain answers to the queries that the oracle can take."""

    def make(seed, features=None):
        for attempt in range(100):
            generator = Generator(f"{seed} {attempt}", features, among=Generator.OWL)
            axioms, queries = generator.knowledge_base(), generator.queries()
            truth = Truth(hermit, axioms, queries)
            if truth.is_consistent:
                kb = KnowledgeBase(file(document(axioms), "kb.ofn"), timeout=5)
                return kb, {query: names(rows) for query, rows in truth.certain.items()}, queries
        raise AssertionError("the generator makes nothing consistent")

    return make


@pytest.mark.parametrize("seed", seeds(3))
def test_the_rewriting_has_exactly_the_answers_in_elhi(seed, case):
    kb, expected, queries = case(seed, ["inverse"])
    data = rdflib.Graph().parse(data=kb.export("lower"), format="turtle")
    for query in queries:
        program = kb.rewrite(query.text)
        found = shown_by_clingo(program)
        assert program.complete
        assert found == expected.get(query, names(kb.query(query.text))), query.text
        try:
            ucq = kb.rewrite(query.text, data=False, ucq=True)
        except InputError:
            continue  # recursive
        assert not ucq.complete or rl_answers(data, ucq, reason=False) == found, (query.text, ucq)


@pytest.mark.parametrize("seed", seeds(3))
def test_encodings_bound_the_answers(seed, case):
    kb, expected, _ = case(seed)
    for query, certain in list(expected.items())[seed % 2 :: 2]:

        def shown(stage, *options, query=query):
            return shown_by_clingo(kb.encode(stage, query.text), *options)

        assert shown("lower") <= certain <= shown("chase") <= shown("upper"), query.text
        assert shown("el") <= certain, query.text
        assert shown("solver", "--enum-mode=cautious", "--models=0") <= certain, query.text
        if "clash(choices)." not in kb.encode("choice"):
            assert certain <= shown("choice"), query.text
        shown("tracking")


@pytest.mark.parametrize("seed", seeds(3))
def test_rl_exports_bound_the_answers(seed, case):
    kb, expected, _ = case(seed)
    texts = kb.export("lower"), kb.export("upper")
    lower, upper = (rdflib.Graph().parse(data=text, format="turtle") for text in texts)
    assert all(text.complete for text in texts)
    for place, (query, certain) in enumerate(expected.items()):
        below, above = (rl_answers(graph, query.text, reason=not place) for graph in (lower, upper))
        if "sameAs" not in query.text:  # under the RDF-based semantics, every term is the same as itself
            assert below <= certain, query.text
        assert certain <= above, query.text


@pytest.mark.parametrize("seed", seeds(3))
def test_the_fragment_preserves_each_gap_answer(seed, case, file):
    kb, expected, _ = case(seed)
    for query, certain in expected.items():
        text = kb.fragment(query.text)
        if gap_answers := certain - names(kb.query(query.text, bound="lower")):
            small = KnowledgeBase(file(text.encode(), "fragment.ttl"))
            assert gap_answers <= names(small.query(query.text)) <= certain, query.text


@pytest.mark.parametrize("seed", seeds(3))
def test_every_answer_has_a_justification_from_its_trace(seed, case, monkeypatch):
    kb, expected, _ = case(seed)
    monkeypatch.delattr("pagoda_asp.explain.explainer._everything")  # the last resort must not be needed
    for query, certain in expected.items():
        for row in sorted(certain)[-1:]:
            explanation = kb.explain(query.text, [f":{name}" for name in row.split()])
            assert explanation.holds
            assert len(explanation.justifications) == 1
