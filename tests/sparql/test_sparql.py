"""SPARQL 1.1 over certain answers."""

import csv
import io
import re

import pytest
import rdflib
from helpers import NS, PREFIXES, answers, members, names, restriction, some, union

from pagoda_asp import InputError, KnowledgeBase

FAMILY = f"""
:Parent owl:equivalentClass {some(":child", "owl:Thing")} ; rdfs:subClassOf :Person .
:Mother owl:equivalentClass [ owl:intersectionOf (:Parent :Woman) ] .
:Woman owl:disjointWith :Man . :Person owl:equivalentClass {union(":Man", ":Woman")} .
:child rdfs:range :Person ; owl:inverseOf :parent ; rdfs:subPropertyOf :descendant .
:descendant a owl:TransitiveProperty .
:age a owl:FunctionalProperty ; rdfs:range xsd:int ; rdfs:subPropertyOf :number .
:ann a :Woman ; :child :bob , :cat ; :age 60 .
:bob a :Man ; :child :dan ; :age 30 ; owl:sameAs :robert .
:eve a :Mother ; :age 30 .
"""


@pytest.fixture(scope="module")
def family(tmp_path_factory):
    path = tmp_path_factory.mktemp("family") / "kb.ttl"
    path.write_text(PREFIXES + FAMILY)
    with KnowledgeBase(path) as kb:
        yield kb


BOB = ["bob", "robert"]
QUERIES = {
    "SELECT ?x { ?x :child ?y }": ["ann"] * 3 + BOB,
    "SELECT ?x { ?x :child [] }": ["ann", "eve", *BOB],
    "SELECT ?x ?unbound { ?x a :Mother }": ["ann -", "eve -"],
    "SELECT ?x { ?x a :Parent ; :age ?n FILTER (?n > 40) }": ["ann"],
    "SELECT ?m { :ann :age ?n BIND (?n + 1 AS ?m) }": ["61"],
    "SELECT ?x { VALUES ?x { :eve :cat :nobody } ?x a :Parent }": ["eve"],
    "SELECT ?x { { ?x a :Mother } UNION { ?x :age 60 } }": ["ann", "ann", "eve"],
    "SELECT ?x ?y { ?x a :Mother OPTIONAL { ?x :child ?y . ?y a :Man } }": ["ann bob", "ann robert", "eve -"],
    "SELECT ?x { ?x a :Person MINUS { ?x a :Parent } }": ["cat", "dan"],
    "SELECT ?x { ?x a :Mother MINUS { ?y a :Parent } }": ["ann", "eve"],
    "SELECT ?x { ?x a :Mother FILTER NOT EXISTS { ?x :child ?y } }": ["eve"],
    "SELECT ?x { ?x a :Mother FILTER EXISTS { ?x :child [ a :Man ] } }": ["ann"],
    "SELECT ?n (COUNT(?x) AS ?c) { ?x :age ?n } GROUP BY ?n HAVING (?n < 50)": ["30 3"],
    "SELECT ?n (COUNT(?x) AS ?c) { ?x :age ?n ; a owl:Nothing } GROUP BY ?n": [],
    "SELECT (COUNT(*) AS ?c) { ?x a owl:Nothing }": ["0"],
    "SELECT ?x { ?x :age ?n { SELECT (MAX(?m) AS ?n) { ?x :age ?m } } }": ["ann"],
    "SELECT ?x { { ?x a :Mother } { ?x :age ?n } { SELECT ?x { ?x :child ?y } } }": ["ann"] * 3,
    "SELECT ?x { ?x a :Mother } ORDER BY DESC(?x) LIMIT 1": ["eve"],
    "SELECT DISTINCT ?x { :dan :parent+ ?x }": ["ann", *BOB],
    "SELECT DISTINCT ?x { :ann :child/:child|^:parent ?x }": ["cat", "dan", *BOB],
    "SELECT ?x { :eve :child* ?x }": ["eve"],
    "SELECT ?x { [] ^:child ?x }": ["ann", "eve", *BOB],
    "SELECT ?p { [] owl:inverseOf ?p }": ["child", "parent"],
    "SELECT ?p { ?p rdfs:subPropertyOf owl:topDataProperty }": ["age", "number"],
    "SELECT DISTINCT ?x { ?x :child/:child [ a :Person ] }": ["ann"],
    "SELECT ?x { ?x :descendant :dan }": ["ann", *BOB],
    "SELECT ?x { ?x owl:sameAs :robert }": BOB,
    "SELECT ?x { ?x owl:differentFrom :bob }": ["ann", "eve"],
    "SELECT ?x { ?x owl:differentFrom ?y . ?y :age 60 }": [*BOB, "eve"],
    f"SELECT ?x {{ ?x a {some(':child', ':Person')} }}": ["ann", "eve", *BOB],
    "SELECT ?x { ?x a [ owl:complementOf :Woman ] }": BOB,
    f"SELECT ?p {{ :eve a {some('?p', ':Person')} }}": ["child", "descendant"],
    f"SELECT ?x {{ ?x a {restriction(':child', hasValue='_:y')} . _:y a :Man }}": ["ann"],
    f"SELECT ?x {{ ?x a {restriction(':child', hasValue='[]')} }}": ["ann", "eve", *BOB],
    f"SELECT ?x {{ ?x a {restriction('[ owl:inverseOf :child ]', hasValue='[ a :Man ]')} }}": ["dan"],
    f"SELECT ?n {{ :ann a {restriction(':age', hasValue='?n')} }}": ["60"],
    f"SELECT ?y {{ :ann a {some(':child', restriction(':child', hasValue='?y'))} }}": ["dan"],
    "SELECT ?x { ?x a [ owl:intersectionOf (:Parent [ owl:oneOf (_:y) ]) ] . _:y :age 30 }": ["eve", *BOB],
    "SELECT ?y { :dan a [ owl:oneOf (:ann ?y) ] }": ["dan"],
    "SELECT ?c { :eve a ?c }": ["Mother", "Parent", "Person", "Woman", "Thing"],
    "SELECT ?p ?o { :dan ?p ?o }": ["parent bob", "parent robert"],
    "SELECT ?c { ?c rdfs:subClassOf :Woman }": ["Mother", "Woman", "Nothing"],
    "SELECT ?c { :Mother rdfs:subClassOf ?c }": ["Mother", "Parent", "Person", "Woman", "Thing"],
    f"SELECT ?c {{ ?c owl:equivalentClass {some(':child', ':Person')} }}": ["Parent"],
    "SELECT ?c { ?c owl:disjointWith :Man }": ["Mother", "Woman", "Nothing"],
    "SELECT ?c { :parent rdfs:range ?c }": ["Parent", "Person", "Thing"],
    "SELECT ?c { :parent rdfs:domain ?c }": ["Person", "Thing"],
    "SELECT ?d { :age rdfs:range ?d }": ["int", "Literal"],
    "SELECT ?p { ?p rdfs:subPropertyOf :descendant }": ["child", "descendant"],
    "SELECT ?p { :age rdfs:subPropertyOf ?p }": ["age", "number"],
    "SELECT ?p { ?p owl:inverseOf :child }": ["parent"],
    "SELECT ?p { ?p a owl:TransitiveProperty }": ["descendant"],
    "SELECT ?p { ?p a owl:FunctionalProperty }": ["age"],
    "SELECT ?p { ?p a owl:DatatypeProperty }": ["age", "number"],
    "ASK { :Mother rdfs:subClassOf :Person }": [""],
    "ASK { :new a owl:Thing }": [""],
    "ASK { _:x a :Man ; a :Woman }": [],
    "CONSTRUCT { ?x a :Mum } { ?x a :Mother }": ["ann type Mum", "eve type Mum"],
}


@pytest.mark.parametrize("query", QUERIES)
def test_query(family, query):
    result = family.query(query)
    assert result.complete
    assert sorted(names([row]).pop() for row in result) == sorted(QUERIES[query])


@pytest.mark.parametrize(
    ("semantics", "blank", "unselected"), [("mixed", True, False), ("ground", False, False), ("certain", True, True)]
)
@pytest.mark.parametrize("extra", ["", "FILTER (true)"])
def test_the_semantics_say_what_may_be_unnamed(family, semantics, blank, unselected, extra):
    for value, expected in (("_:y", blank), ("?y", unselected)):
        assert ("eve" in answers(family, f"SELECT ?x {{ ?x :child {value} {extra} }}", semantics=semantics)) is expected


def test_a_schema_pattern_sees_what_the_data_says_about_nominals(load):
    kb = load(
        f":A rdfs:subClassOf {restriction(':r', hasValue=':o')} . {some(':r', ':B')} rdfs:subClassOf :X . :o a :B ."
    )
    assert answers(kb, "SELECT ?c { ?c rdfs:subClassOf :X }") == {"A", "X", "Nothing"}


def test_probes_do_not_meet_at_a_nominal(load):
    kb = load(":A rdfs:subClassOf [ owl:oneOf (:o) ] . :B rdfs:subClassOf [ owl:oneOf (:o) ] .")
    assert answers(kb, "SELECT ?c { ?c rdfs:subClassOf :A }") == {"A", "Nothing"}


@pytest.mark.parametrize(
    ("pattern", "is_withheld"),
    [
        ("SELECT ?x { ?x a :P MINUS { ?x a :X } }", True),
        ("SELECT ?x { ?x a :P FILTER NOT EXISTS { ?x a :X } }", True),
        ("SELECT ?x { ?x a :P OPTIONAL { ?x a :X BIND (1 AS ?b) } FILTER (!BOUND(?b)) }", True),
        ("SELECT (COUNT(*) AS ?n) { ?x a :X }", True),
        ("SELECT ?x { ?x a :X } ORDER BY ?x LIMIT 1", True),
        ("SELECT ?x { ?x a :X MINUS { ?x a :P } }", False),
        ("SELECT ?x { ?x a :X FILTER (isIRI(?x)) }", False),
    ],
)
def test_rows_that_could_be_false_are_withheld(load, pattern, is_withheld):
    text = (
        f":P rdfs:subClassOf {union(':A', ':B')} . :A rdfs:subClassOf :X . :B rdfs:subClassOf :X . :a a :P . :b a :X ."
    )
    result = load(text, without=["solver", "hermit"]).query(pattern)
    assert names(result) == (set() if is_withheld else {"b"})
    assert any("withheld" in reason for reason in result.reasons) is is_withheld


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * { SERVICE <http://localhost/> { ?s ?p ?o } }", "SERVICE"),
        ("PREFIX a: <a:> INSERT DATA { :a :b :c }", "INSERT"),
        ("SELECT * { ?x a :Man FILTER (:mine(?x)) }", "function"),
        ("SELECT * { ?x :age trueSERVICE <http://localhost/> { } }", "SERVICE"),
        ("SELECT * { ?x :age ?n BIND (2 AS ?n) }", "not valid"),
        ("SELECT ?x ?y { ?x :child ?y } GROUP BY ?x", "not valid"),
        (r'SELECT * { BIND ("\uD800" AS ?y) }', "surrogate"),
        ("ASK { FILTER (1" + " + 1" * 2001 + ") }", "limit of 2,000"),
        ("SELECT * { ?x a foaf:Person }", "prefix foaf:"),
        ("SELECT *\n{ ?x a }", "line 2"),
        ("ASK {" + " ?x a :Man ." * 501 + "}", "limit of 500"),
        ("ASK " + "{" * 300 + "}" * 300, "limit of 200"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(family, query, message):
    with pytest.raises(InputError, match=message):
        family.query(query)


def test_an_unknown_name_gets_a_suggestion(family):
    warnings = family.query("SELECT * { ?x a :Mohter ; :chlid ?y }").warnings
    assert [warning.rpartition(" ")[2] for warning in warnings] == [f"<{NS}Mother>?", f"<{NS}child>?"]


ODD = 'a "b",\t\\ <i>&\r\n). ä%*'


@pytest.mark.parametrize("format", ["tsv", "json", "xml", "csv"])
def test_text_stays_text_in_each_format(load, format):
    kb = load(f":a :note {rdflib.Literal(ODD).n3()}@de .".replace("\r", "\\r"))
    text = kb.query("SELECT ?v ?none { :a :note ?v }").serialize(format)
    if format == "csv":
        assert list(csv.reader(io.StringIO(text))) == [["v", "none"], [ODD, ""]]
    else:
        parsed = rdflib.query.Result.parse(io.BytesIO(text.encode()), format=format)
        assert [tuple(row) for row in parsed] == [(rdflib.Literal(ODD, lang="de"), None)]


def test_text_stays_text_for_the_solver_and_hermit(load):
    name = "<http://example.org/a).%20:-%22b(>"
    text = f"{name} rdfs:subClassOf {union(':not', ':answer')} . :not rdfs:subClassOf :X . :answer rdfs:subClassOf :X . {name} a {name} ."
    for without in (["solver"], ["hermit"]):
        assert members(load(text, without=without), ":X") == {"a).%20:-%22b("}


def test_a_defined_datatype_means_its_definition_in_a_query(load):
    small = "[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:maxInclusive 9 ]) ]"
    kb = load(
        f":Small a rdfs:Datatype ; owl:equivalentClass {small} . :a :n 5 . :b :n 50 . :digit rdfs:range {small} ."
    )
    assert members(kb, some(":n", ":Small")) == {"a"}
    assert members(kb, some(":n", "[ owl:datatypeComplementOf :Small ]")) == {"b"}
    assert answers(kb, "SELECT ?p { ?p rdfs:range :Small }") == {"digit"}


@pytest.mark.parametrize(
    ("pattern", "holds"),
    [
        ("owl:bottomDataProperty rdfs:subPropertyOf :age", True),
        ("owl:bottomDataProperty rdfs:subPropertyOf :child", False),
        ("owl:bottomDataProperty rdfs:range xsd:int", True),
        (":age owl:propertyDisjointWith owl:bottomDataProperty", True),
        (":age owl:propertyDisjointWith owl:topDataProperty", False),
        (":age rdfs:subPropertyOf owl:bottomDataProperty", False),
        ("owl:topDataProperty rdfs:range rdfs:Literal", True),
        ("owl:bottomObjectProperty rdfs:subPropertyOf :child", True),
    ],
)
def test_the_built_in_properties_have_their_kind_though_the_input_lacks_them(family, pattern, holds):
    assert answers(family, f"ASK {{ {pattern} }}") == ({""} if holds else set())


@pytest.mark.parametrize("form", ["SELECT ?x", "SELECT DISTINCT ?x", "ASK"])
def test_a_value_that_the_input_does_not_spell_hides_no_answer(load, form):
    five = "[ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minExclusive 4 ] [ xsd:maxExclusive 6 ]) ]"
    seven = restriction(":n", hasValue=7)
    kb = load(
        f":A rdfs:subClassOf {seven} . :B rdfs:subClassOf {seven} . :a a {union(':A', ':B')} , {some(':n', five)} ."
    )
    assert answers(kb, f"{form} {{ ?x :n ?v }}") == {"" if form == "ASK" else "a"}


@pytest.mark.parametrize(
    "pattern",
    [
        "?x a owl:Thing . :Cat rdfs:label ?l",
        "?x a owl:Thing . :Cat a owl:Thing",
        "?x a :Anything . :Cat :title ?l",
        "?x a owl:Thing ; :title ?l",
        f"?x a {union('[ owl:oneOf (:Cat) ]', ':Cat')}",
    ],
)
def test_a_class_with_a_label_is_no_individual(load, pattern):
    kb = load(
        "owl:Thing rdfs:subClassOf :Anything . :Cat rdfs:subClassOf :Pet ; rdfs:label 'cat' ; :title 'Cat' . :tom a :Cat ; :title 'Tom' ."
    )
    assert answers(kb, f"SELECT ?x {{ {pattern} }}") == {"tom"}
    assert answers(kb, "SELECT ?x { ?x :title ?l }") == {"Cat", "tom"}


def test_a_blank_node_under_a_union_is_tried_with_each_name(family):
    result = family.query(
        f"SELECT ?x {{ ?x a {union('owl:Nothing', restriction(':child', hasValue='_:y'))} . _:y a :Man }}"
    )
    assert (names(result), result.complete) == ({"ann"}, False)


@pytest.mark.parametrize(
    ("query", "semantics", "expected"),
    [
        ("SELECT ?x { ?x :bought ?y } GROUP BY ?x", "certain", {"a", "b"}),
        ("SELECT ?x { ?x :bought ?y } GROUP BY ?x", "mixed", {"a"}),
        ("SELECT (COUNT(*) AS ?n) { ?x :bought ?y }", "certain", {"2"}),
        ("SELECT ?x (COUNT(?x) AS ?n) { ?x :bought ?y } GROUP BY ?x", "certain", {"a 2", "b 1"}),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x :bought [] } GROUP BY ?x", "mixed", {"a 2", "b 1"}),
        ("SELECT (SUM(?price) AS ?n) { ?x :bought ?y . ?y :price ?price }", "certain", {"10"}),
        ("SELECT (SUM(?price) AS ?n) { :a :bought [ :price ?price ] }", "mixed", {"10"}),
    ],
)
def test_an_aggregate_counts_each_named_match_and_an_unnamed_one_once(load, query, semantics, expected):
    kb = load(f":a :bought :p , :q . :p :price 5 . :q :price 5 . :b a {some(':bought', 'owl:Thing')} .")
    assert answers(kb, query, semantics=semantics) == expected


def test_a_prefix_that_two_files_define_differently_gets_a_warning(load):
    kb = load("@prefix ex: <http://one/> . ex:a a :X .", "@prefix ex: <http://two/> . ex:b a :X .")
    (warning,) = kb.query("ASK { ex:b a :X }").warnings
    assert re.search(r"ex: is <http://one/> in .*kb0.ttl, but <http://two/> in .*kb1.ttl", warning)
    assert not kb.query("PREFIX ex: <http://two/> ASK { ex:b a :X }").warnings


def test_patterns_about_properties_are_settled_by_the_tableau(load):
    kb = load(
        """:mother a owl:FunctionalProperty ; rdfs:subPropertyOf :parent . :birthMother rdfs:subPropertyOf :mother .
        :parent owl:inverseOf :child . :age rdfs:range xsd:int . :years rdfs:subPropertyOf :age . :mass rdfs:range :Kg .
        :Kg a rdfs:Datatype . :size a owl:DatatypeProperty . :a :size 1 ."""
    )
    assert answers(kb, "SELECT ?p { ?p a owl:FunctionalProperty }") == {"mother", "birthMother"}
    assert answers(kb, "SELECT ?p { ?p owl:inverseOf :child }") == {"parent"}
    assert answers(kb, "SELECT ?d { :years rdfs:range ?d }") == {"int", "Literal"}
    assert answers(kb, "SELECT ?p { ?p rdfs:range :Kg }") == {"mass"}
    assert not {"choice", "chase", "solver"} & kb.stages().keys()
