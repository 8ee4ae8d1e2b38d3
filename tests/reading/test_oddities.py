"""What is no OWL 2 DL: it gets a clear reading, or costs completeness only where it could matter."""

import pytest
from helpers import answers, members, some, union

DIGITS = ":d rdfs:range [ owl:onDatatype xsd:decimal ; owl:withRestrictions ([ xsd:totalDigits 3 ]) ] ."


@pytest.mark.parametrize(
    "text",
    [
        ":X rdfs:altLabel 'ex' .",
        ":X rdfs:isDefinedby :doc .",
        ":d a owl:DatatypeProperty, owl:IrreflexiveProperty . :a :d 1 .",
        "[] owl:onProperty :r .",
        "[] owl:onClass :X .",
        ":T a owl:Datatype .",
    ],
)
def test_an_oddity_with_a_clear_reading_is_a_warning(load, text):
    kb = load(":a a :X .", text)
    assert (members(kb, ":X"), kb.skipped, len(kb.warnings)) == ({"a"}, (), 1)


def test_an_inverse_functional_data_property_is_a_key(load):
    kb = load(":id a owl:InverseFunctionalProperty . :a a :X ; :id 1 . :b :id 1 . :c :id 2 .")
    assert members(kb, ":X") == {"a", "b"}


def test_a_skipped_axiom_about_an_empty_property_costs_nothing(load):
    kb = load(":a a :X .", DIGITS)
    assert (kb.check(), len(kb.skipped)) == (True, 1)
    assert answers(kb, "SELECT (COUNT(*) AS ?n) { ?x a :X OPTIONAL { ?x :d ?v } }") == {"1"}


def test_it_counts_for_a_class_whose_members_have_the_property(load):
    kb = load(f":a a :X . :Y rdfs:subClassOf {some(':d', 'xsd:integer')} .", DIGITS)
    assert members(kb, ":X") == {"a"}
    assert kb.classify().reasons == kb.skipped


def test_it_counts_where_avoiding_the_property_would_give_more_answers(load):
    kb = load(f":a a :X, {union(':Y', some(':d', 'xsd:integer'))} .", DIGITS)
    assert members(kb, ":X") == {"a"}
    assert kb.query("SELECT ?x { ?x a :Y }").reasons == kb.skipped


def test_an_annotation_below_a_data_property_counts_only_where_its_values_would(load):
    kb = load(
        ":n a owl:AnnotationProperty ; rdfs:subPropertyOf :d . :d a owl:FunctionalProperty, owl:DatatypeProperty .",
        ":d rdfs:domain :Y . :a a :X ; :n 'one' .",
    )
    assert members(kb, ":X") == {"a"}
    assert kb.query("SELECT ?x { ?x a :Y }").reasons == kb.skipped


def test_skipped_axioms_can_be_accepted(cli, file):
    path, query = file(":a a :X ; :d 1 . " + DIGITS), "SELECT ?x { ?x a :X }"
    assert cli("query", path, "-e", query).returncode == 4
    done = cli("query", path, "-e", query, "--skip-axioms")
    assert (done.returncode, done.stderr.count("warning: ")) == (0, 1)


def test_a_long_list_of_warnings_is_grouped_by_kind(cli, file):
    path = file(" ".join(f":X{n} rdfs:altLabel 'x{n}' ." for n in range(30)) + " [] owl:onClass :X .")
    lines = cli("check", path).stderr.splitlines()
    assert (len(lines), "and 28 more of this kind" in lines[2] + lines[3]) == (4, True)
    assert cli("info", path).stdout.count("rdfs:altLabel") == 30
