"""SPARQL Update on the stated triples."""

import pytest
from helpers import members, names

from pagoda_asp import IncompleteError, InconsistentError, InputError

PETS = ":Cat rdfs:subClassOf :Animal ; owl:disjointWith :Dog . :tom a :Cat ; :age 7 ."


def stated(kb):
    return sorted(kb.query("SELECT * { ?s ?p ?o }", semantics="stated").terms)


def test_facts_and_axioms_come_and_go(load):
    kb = load(PETS)
    assert str(kb.update("INSERT DATA { :tom a :Cat . :felix a :Cat }")) == "1 triple added, 0 removed"
    kb.update("INSERT DATA { :Animal rdfs:subClassOf [ owl:onProperty :eats ; owl:someValuesFrom :Food ] }")
    assert members(kb, "[ owl:onProperty :eats ; owl:someValuesFrom :Food ]") == {"tom", "felix"}
    assert kb.update("DELETE DATA { :Cat rdfs:subClassOf :Animal }").removed == 1
    assert members(kb, ":Animal") == set()


def test_a_where_matches_what_is_entailed_unless_told_otherwise(load):
    kb, update = load(PETS), "INSERT { ?x :fed true } WHERE { ?x a :Animal }"
    assert kb.update(update, semantics="stated").added == 0
    assert kb.update(update).added == 1


def test_a_variable_class_does_not_spread_owl_thing(load):
    kb = load(PETS)
    kb.update("INSERT { :copy ?p ?o } WHERE { :tom ?p ?o }")
    assert names(kb.query("SELECT ?c { :copy a ?c }", semantics="stated")) == {"Cat", "Animal"}


def test_deleting_an_inferred_triple_says_that_nothing_went(load):
    change = load(PETS).update("DELETE DATA { :tom a :Animal }")
    assert (change.removed, "is stated" in change.warnings[0]) == (0, True)


def test_a_clash_is_refused_with_its_explanation(load):
    kb = load(PETS)
    before = stated(kb)
    with pytest.raises(InconsistentError, match="refused") as raised:
        kb.update("INSERT DATA { :felix a :Cat } ; INSERT DATA { :tom a :Dog }")
    (statements,) = raised.value.explanation.justifications
    assert (len(statements), stated(kb), kb.check()) == (3, before, True)


def test_only_the_end_of_an_update_must_be_consistent(load):
    kb = load(PETS)
    kb.update("INSERT DATA { :tom a :Dog } ; DELETE DATA { :tom a :Cat }")
    assert members(kb, ":Dog") == {"tom"}


def test_an_inconsistent_knowledge_base_can_be_mended_step_by_step(load):
    kb = load(PETS + ":tom a :Dog . :rex a :Cat, :Dog .")
    with pytest.raises(InconsistentError, match="is inconsistent"):
        kb.update("DELETE WHERE { ?x a :Dog }")
    assert "still inconsistent" in kb.update("DELETE DATA { :tom a :Dog }").warnings[0]
    kb.update("DELETE WHERE { ?x a :Dog }", semantics="stated")
    assert kb.check()


def test_an_incomplete_where_is_refused(load):
    kb = load(PETS)
    assert "is missing" in kb.update("INSERT DATA { <urn:o> owl:imports <urn:absent> }").warnings[0]
    before = stated(kb)
    with pytest.raises(IncompleteError, match="urn:absent"):
        kb.update("INSERT DATA { :a :p :b } ; DELETE { ?x :age 7 } WHERE { ?x a :Animal }")
    assert stated(kb) == before
    kb.update("DELETE DATA { <urn:o> owl:imports <urn:absent> }")
    assert kb.update("DELETE { ?x :age 7 } WHERE { ?x a :Animal }").removed == 1


def test_graphs_are_written_and_cleared_by_name(load):
    kb = load(":a :p 0 .")
    kb.update("INSERT DATA { GRAPH :g { :a :p 1, 2 } GRAPH :h { :a :p 1, 3 } }")
    assert kb.update("WITH :g DELETE { :a :p ?n } INSERT { :b :p ?n } WHERE { :a :p ?n FILTER (?n < 2) }").removed == 1
    assert kb.update("DELETE DATA { :a :p 3 }").removed == 1
    assert [kb.update(f"DROP {what}").removed for what in ("GRAPH :h", "DEFAULT", "NAMED", "ALL")] == [1, 1, 2, 0]
    assert "no graph" in kb.update("CLEAR GRAPH :g").warnings[0]


def test_blank_nodes_are_new_each_time(load):
    kb = load(":a a :C . :b a :C .")
    for _ in range(2):
        kb.update("INSERT { ?x :p [], ?made } WHERE { ?x a :C BIND (BNODE() AS ?made) }")
    assert len(kb.query("SELECT DISTINCT ?y { ?x :p ?y }")) == 8


def test_a_prefix_holds_for_the_later_operations(load):
    kb = load("")
    kb.update("PREFIX x: <urn:x:> INSERT DATA { x:a x:p -1 ; x:q 2 } ; INSERT DATA { x:b x:p :c } ;")
    assert len(stated(kb)) == 3


@pytest.mark.parametrize(
    ("update", "message"),
    [
        ("SELECT * {}", "no update"),
        ("LOAD <urn:x>", "LOAD is not supported"),
        ("INSERT DATA { ?x :p 1 }", "cannot have a variable"),
        ("INSERT DATA { 1 :p 1 }", "literal cannot be a subject"),
        ("DELETE WHERE { [] :p ?x }", "blank node cannot be deleted"),
        ("INSERT DATA { :a :p 1 } ; INSERT DATA { no:a :p 1 }", "prefix no: is not declared"),
        ("CLEAR ALL ;\nINSERT DATA { :a :p }", "line 2"),
        ("INSERT DATA { :a :p 1 } INSERT DATA { :a :p 2 }", "not valid SPARQL"),
        ("INSERT DATA { :A rdfs:subClassOf _:x . _:x owl:complementOf _:x }", "updates"),
    ],
)
def test_a_bad_update_changes_nothing(load, update, message):
    kb = load(PETS)
    before = stated(kb)
    with pytest.raises(InputError, match=message):
        kb.update(update)
    assert stated(kb) == before


def test_an_invalid_regular_expression_is_a_warning_and_deletes_nothing(load):
    kb, where = load(":tom :name 'a cat' ."), r"{ ?x :name ?old BIND (REPLACE(?old, '\\bcat', 'dog') AS ?new) }"
    assert "no regular expression" in kb.query(f"SELECT * {where}").warnings[0]
    with pytest.raises(InputError, match="no regular expression"):
        kb.update(f"DELETE {{ ?x :name ?old }} INSERT {{ ?x :name ?new }} WHERE {where}")
    assert len(stated(kb)) == 1


def test_delete_where_removes_what_its_pattern_matches(load):
    kb = load(":a :h 1.70 . :b :h 1.7 . :c :h 2.0, 2.00 .")
    assert kb.update("DELETE WHERE { ?x :h 1.7 }").removed == 2
    assert kb.update("DELETE { :c :h 2.00 } WHERE {}").removed == 1
    assert kb.update("DELETE DATA { :c :h 2.000 }").removed == 0
