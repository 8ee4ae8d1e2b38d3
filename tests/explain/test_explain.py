"""Explanations."""

import pytest
from helpers import EXAMPLES, some, union

from pagoda_asp import InputError

QUERY = (EXAMPLES / "animals" / "eats-a-plant.rq").read_text()


def texts(explanation):
    return [{statement.text for statement in justification} for justification in explanation.justifications]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("sheep", {":Herbivore SubClassOf :eats only :Plant", ":sheep Type :Herbivore", ":sheep :eats :grass"}),
        (":howler", {":Folivore SubClassOf :eats some :Leaf", ":Leaf SubClassOf :Plant", ":howler Type :Folivore"}),
        (
            "<http://example.org/rabbit>",
            {
                ":Herbivore SubClassOf :Mammal",
                ":Mammal SubClassOf :eats some owl:Thing",
                ":Herbivore SubClassOf :eats only :Plant",
                ":rabbit Type :Herbivore",
            },
        ),
    ],
)
def test_an_answer_gets_a_minimal_justification(load, answer, expected):
    assert texts(load(EXAMPLES / "animals" / "kb.ttl").explain(QUERY, [answer])) == [expected]


@pytest.mark.parametrize(
    ("answer", "without", "stage"),
    [("python", [], "upper bound rules"), ("tiger", [], "solver"), ("tiger", ["solver"], "HermiT")],
)
def test_a_non_answer_gets_the_stage_that_ruled_it_out(load, answer, without, stage):
    explanation = load(EXAMPLES / "animals" / "kb.ttl", without=without).explain(QUERY, [answer])
    assert explanation.holds is False
    assert stage in explanation.summary


def test_statements_name_their_files_and_their_own_properties(load):
    kb = load(
        ":r owl:inverseOf :s . :s a owl:TransitiveProperty .", ":b :r :a . :c :r :b . :c owl:sameAs :d . :e :r :a ."
    )
    (found,) = kb.explain("SELECT ?x { :a :s ?x }", ["d"]).justifications
    assert {(statement.text, statement.file[-7:]) for statement in found} == {
        (":r InverseOf :s", "kb0.ttl"),
        ("Transitive: :s", "kb0.ttl"),
        (":b :r :a", "kb1.ttl"),
        (":c :r :b", "kb1.ttl"),
        (":c SameAs :d", "kb1.ttl"),
    }


def test_a_row_is_explained_by_a_match_that_passes_the_filter(load):
    kb = load(":a :age 5 , 50 . :A rdfs:subClassOf :B .")
    assert texts(kb.explain("SELECT ?x { ?x :age ?n FILTER (?n > 9) }", ["a"])) == [{':a :age "50"^^xsd:integer'}]
    assert texts(kb.explain("SELECT ?c { :A rdfs:subClassOf ?c }", ["B"])) == [{":A SubClassOf :B"}]
    with pytest.raises(InputError, match="aggregates"):
        kb.explain("SELECT (COUNT(*) AS ?n) { ?x :age ?y }", ["2"])


def test_each_clash_is_explained(load):
    kb = load(
        f":A owl:disjointWith :B . :a a :A , :B . :c a :A . :r rdfs:range :A . :b a {union(some(':r', ':B'), 'owl:Nothing')} ."
    )
    assert texts(kb.explain()) == [
        {":A DisjointWith :B", ":a Type :A", ":a Type :B"},
        {":A DisjointWith :B", ":r Range :A", ":b Type (:r some :B) or owl:Nothing"},
    ]


def test_a_consistent_knowledge_base_has_nothing_to_explain(load):
    assert load(":a a :A .").explain().holds is False
