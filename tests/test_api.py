"""The Python API, and its examples in the docs."""

import doctest
from concurrent.futures import ThreadPoolExecutor

import owlready2
import pytest
import rdflib
from helpers import EXAMPLES, NS, members, names

from pagoda_asp import InconsistentError, InputError, KnowledgeBase

ROOT = EXAMPLES.parent
KB = EXAMPLES / "animals" / "kb.ttl"
QUERY = (EXAMPLES / "animals" / "eats-a-plant.rq").read_text()
ANSWERS = {"sheep", "a_hare", "howler", "rabbit"}


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/stages.md"])
def test_the_examples_in_the_docs(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / page).read_text().replace("\n```\n", "\n\n")
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert outcome.attempted
    assert not outcome.failed


def test_an_rdflib_graph_is_a_source():
    with KnowledgeBase(rdflib.Graph().parse(KB)) as kb:
        assert names(kb.query(QUERY)) == ANSWERS
        assert kb.query("SELECT ?x { ?x a :Folivore ; :eats :willow }").rows == [(rdflib.URIRef(NS + "a_hare"),)]


def test_an_owlready2_ontology_is_a_source():
    ontology = owlready2.World().get_ontology(NS)
    with ontology:

        class Folivore(owlready2.Thing): ...

        Folivore("koala")
    assert members(KnowledgeBase(ontology, KB), ":Folivore") == {"koala", "howler", "a_hare"}


def test_a_result_is_a_data_frame_and_a_notebook_table(load):
    result = load(":a :age 7 ; :note '<b>bold</b>' .").query("SELECT * { ?x :age ?age ; :note ?note }")
    assert result.to_dataframe().to_dict("records") == [{"x": NS + "a", "age": 7, "note": "<b>bold</b>"}]
    assert "&lt;b&gt;bold" in result._repr_html_()


def test_errors(load):
    with pytest.raises(InconsistentError) as error:
        load(":a a owl:Nothing .").query("ASK {}")
    assert error.value.individual == f"<{NS}a>"
    with pytest.raises(InputError, match="cannot load a int"):
        KnowledgeBase(7)


def test_threads_can_share_a_knowledge_base():
    with KnowledgeBase(KB) as kb, ThreadPoolExecutor(4) as pool:
        assert [names(result) for result in pool.map(kb.query, [QUERY] * 8)] == [ANSWERS] * 8
