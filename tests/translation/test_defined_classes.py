"""Classes that get their members from their definition alone."""

import pytest
from helpers import answers, members, names, restriction, rule, some, union


def defined(name, *parts):
    return f"{name} owl:equivalentClass [ owl:intersectionOf (:Person {' '.join(parts)}) ] ."


FAMILY = f"""
    :Person rdfs:subClassOf {some(":father", ":Man")}, {some(":mother", ":Woman")} .
    :Man rdfs:subClassOf :Person . :Woman rdfs:subClassOf :Person ; owl:disjointWith :Man .
    :father a owl:FunctionalProperty ; rdfs:subPropertyOf :parent ; owl:inverseOf :fatherOf .
    :mother a owl:FunctionalProperty ; rdfs:subPropertyOf :parent ; owl:inverseOf :motherOf .
    :parent rdfs:subPropertyOf :ancestor ; owl:inverseOf :parentOf ; rdfs:domain :Person ; rdfs:range :Person .
    :ancestor a owl:TransitiveProperty ; owl:inverseOf :ancestorOf .
    {defined(":AncestorOfAnn", restriction(":ancestorOf", hasValue=":ann"))}
    {defined(":GrandfatherOfAnn", some(":fatherOf", restriction(":parentOf", hasValue=":ann")))}
    {defined(":GrandmotherOfAnn", some(":motherOf", restriction(":parentOf", hasValue=":ann")))}
    {defined(":Parent", some(":parentOf", ":Person"))}
    {defined(":Grandparent", some(":parentOf", ":Parent"))}
    :ann :father :bob . :bob :mother :cat .
"""


def test_a_definition_is_held_back_unless_a_fact_can_lead_to_its_class(load):
    program = load(FAMILY, ":dan a :Grandparent .")._session.reasoner.program
    assert names([defined.name.strip("<>")] for defined in program.claims) == {
        "AncestorOfAnn",
        "GrandfatherOfAnn",
        "GrandmotherOfAnn",
    }


def test_members_are_recognised(load):
    kb = load(FAMILY)
    assert members(kb, ":AncestorOfAnn") == {"bob", "cat"}
    types = answers(kb, "SELECT ?c { :cat a ?c FILTER (?c != owl:Thing) }")
    assert types == {"Person", "Woman", "AncestorOfAnn", "GrandmotherOfAnn", "Parent", "Grandparent"}


def test_a_supposed_member_satisfies_the_definition(load):
    above = answers(load(FAMILY), "SELECT ?c { :GrandfatherOfAnn rdfs:subClassOf ?c FILTER (?c != owl:Thing) }")
    assert above == {"GrandfatherOfAnn", "AncestorOfAnn", "Grandparent", "Parent", "Person", "Man"}


OWNER = f"{defined(':Owner', some(':owns', ':Pet'))} :a a :Person, :X ."
OWNS_A_PET = "SELECT ?x { ?x :owns [ a :Pet ] }"


@pytest.mark.parametrize(
    "way_in",
    [
        ":a a :Owner .",
        ":X rdfs:subClassOf :Owner .",
        ":X owl:equivalentClass :Owner .",
        f":X rdfs:subClassOf {union(':Owner', ':Y')} ; owl:disjointWith :Y .",
        "[ owl:complementOf :Owner ] owl:disjointWith :X .",
        ":p rdfs:domain :Owner . :a :p :b .",
        f":Owner owl:equivalentClass {some(':p', ':X')} . :a :p :a .",
        f":Rich owl:equivalentClass [ owl:intersectionOf (:Owner {some(':p', ':X')}) ] . :a a :Rich .",
        rule(":X :x", ":Owner :x"),
    ],
)
def test_a_member_that_comes_another_way_satisfies_the_definition(load, way_in):
    assert answers(load(OWNER, way_in), OWNS_A_PET) == {"a"}


def test_an_inserted_member_satisfies_the_definition(load):
    kb = load(OWNER)
    assert answers(kb, OWNS_A_PET) == set()
    kb.update("INSERT DATA { :a a :Owner }")
    assert answers(kb, OWNS_A_PET) == {"a"}


def test_a_skipped_rule_that_gives_a_member_is_a_doubt(load):
    kb = load(OWNER, rule(":X :x, swrlb:listConcat :y :z", ":Owner :x"))
    assert not kb.query(OWNS_A_PET).complete


def test_a_skipped_axiom_that_a_supposed_member_meets_is_a_doubt(load):
    kb = load(OWNER, rule(":Pet :x, swrlb:listConcat :y :z", ":Dog :x"), defined(":DogOwner", some(":owns", ":Dog")))
    assert members(kb, ":DogOwner") == set()
    assert not kb.query("ASK { :Owner rdfs:subClassOf :DogOwner }").complete
