"""The OWL 2 RL exports, checked with an independent reasoner."""

import pytest
import rdflib
from helpers import members, restriction, rl_answers, some

DATA = ":d a owl:DatatypeProperty . :e a owl:DatatypeProperty . :f a owl:DatatypeProperty . "
IN_G = "SELECT ?x { ?x a <http://example.org/G> }"
TOP = f"{some('owl:topObjectProperty', ':B')} rdfs:subClassOf :G . :a a :B . :b a :A . :a owl:topObjectProperty :c ."


@pytest.fixture
def export(cli, file):
    def run(what, text):
        done = cli("export", what, file(DATA + text))
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def graph(text):
    return rdflib.Graph().parse(data=text, format="turtle")


@pytest.mark.parametrize("what", ["lower", "upper"])
def test_a_value_has_one_spelling(export, what):
    text = f":A rdfs:subClassOf {restriction(':d', hasValue='1')} . {restriction(':d', hasValue='1.0')} rdfs:subClassOf :G ."
    exported = graph(export(what, f'{text} :a a :A . :b :d "01"^^xsd:int . :c :d 2 .'))
    assert rl_answers(exported, IN_G) == {"a", "b"}


def test_the_upper_bound_names_the_queries_that_it_holds_for(export):
    assert "does not hold for owl:differentFrom" in export("upper", ":A owl:disjointWith :B . :a a :A . :b a :B .")


def test_counting_values_leaves_the_upper_bound_consistent(export, load):
    text = export("upper", f"{restriction(':d', minCardinality=2)} rdfs:subClassOf :G . :a :d 1, 2 . :b :d 1 .")
    assert members(load(text), ":G") == {"a", "b"}


def test_an_unnamed_value_may_be_a_stated_one_without_a_clash(export, load):
    text = f"""
        :d a owl:FunctionalProperty . :e rdfs:subPropertyOf :d , :f .
        :A rdfs:subClassOf {some(":e", "xsd:integer")} . :a a :A ; :d 5 .
    """
    query = "SELECT ?x ?v { ?x <http://example.org/f> ?v }"
    exported = export("upper", text)
    assert load(exported).check() is True
    assert rl_answers(graph(exported), query) == {"a 5"}


def test_values_of_an_unknown_datatype_are_still_merged(export):
    text = export("upper", ':d a owl:FunctionalProperty . :a :d "x"^^:t , "y"^^:t . :b :e "x"^^:t .')
    assert "can make a store report a clash" in text
    assert rl_answers(graph(text), "SELECT ?v { ?x <http://example.org/e> ?v }") == {"x", "y"}


def test_the_lower_bound_leaves_out_the_top_property(export):
    text = export("lower", TOP)
    assert "owl:topObjectProperty" not in text
    assert "Transitive" not in text
    assert "_:" not in text
    assert rl_answers(graph(text), IN_G) == set()


def test_the_upper_bound_has_stand_ins_for_the_top_property(export):
    text = export("upper", TOP)
    assert "owl:topObjectProperty" not in text
    assert rl_answers(graph(text), IN_G) == {"a", "b", "c"}
