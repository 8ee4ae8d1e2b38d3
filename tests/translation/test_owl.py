"""Each kind of axiom, by what it entails."""

import pytest
from helpers import answers, members, restriction, rule, some, union

ROUTES = pytest.mark.parametrize("without", [[], ["solver", "choice"]], ids=["default", "hermit"])
CASES = f":P rdfs:subClassOf {union(':P1', ':P2')} . :P1 rdfs:subClassOf :Q . :P2 rdfs:subClassOf :Q ."
"""Every P is a Q, but only by cases. Whatever depends on Q is left to the gap."""


def facets(datatype, **limits):
    listed = " ".join(f"[ xsd:{name} {value} ]" for name, value in limits.items())
    return f"[ a rdfs:Datatype ; owl:onDatatype {datatype} ; owl:withRestrictions ({listed}) ]"


ENTAILMENTS = {
    "disjoint union": (
        f":W owl:disjointUnionOf (:A :B :X) . :a a :W , [ owl:complementOf {union(':A', ':B')} ] . :b a :W .",
        {"a"},
    ),
    "many disjoint classes": (
        f"[] a owl:AllDisjointClasses ; owl:members ({' '.join(f':C{n}' for n in range(30))}) . "
        f":a a :C3 , {union(':C29', ':X')} . :b a :C3 , {union(':C4', ':X')} . :c a {union(':C4', ':X')} .",
        {"a", "b"},
    ),
    "named class with two definitions": (":X owl:oneOf (:a) , (:b) .", {"a", "b"}),
    "members of one nominal": (
        ":a a :X . :b a [ owl:oneOf (:a) ] . :c a [ owl:oneOf (:a) ] . :D rdfs:subClassOf [ owl:oneOf (:a :e) ] .",
        {"a", "b", "c"},
    ),
    "key": (f"{CASES} :Q owl:hasKey (:id) . :a a :P , :X ; :id 1 . :b a :P ; :id 1.0 . :c a :P ; :id 2 .", {"a", "b"}),
    "key on anonymous individuals": (":A owl:hasKey (:id) . [] a :A , :X ; :id 1 ; :r :c . :b a :A ; :id 1 .", 1),
    "key over a transitive property": (
        f"{CASES} :t a owl:TransitiveProperty . :Q owl:hasKey (:t) . :a a :P , :X ; :t :m . :m :t :n . :b a :P ; :t :n .",
        {"a", "b"},
    ),
    "negative data assertion": (
        f":a a {union(':X', restriction(':d', hasValue=1))} . "
        "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :a ; owl:assertionProperty :d ; owl:targetValue 1.0 .",
        {"a"},
    ),
    "top property": (f":a a {restriction('owl:topObjectProperty', allValuesFrom=':X')} . :b a :B .", {"a", "b"}),
    "bottom property": (f":a a {union(':X', some('owl:bottomObjectProperty', ':A'))} .", {"a"}),
    "self": (f":r a owl:ReflexiveProperty . {restriction(':r', hasSelf='true')} rdfs:subClassOf :X . :a a :A .", {"a"}),
    "chain through unnamed individuals": (
        f"{CASES} :t owl:propertyChainAxiom (:r :s) . :Q rdfs:subClassOf {some(':r', some(':s', ':B'))} . "
        f"{some(':t', ':B')} rdfs:subClassOf :X . :a a :P . :b :r :a .",
        {"a"},
    ),
    "irregular chains": (
        f":r owl:propertyChainAxiom (:s :s) . :s owl:propertyChainAxiom (:r :r) . {some(':r', ':B')} rdfs:subClassOf :X . "
        ":a :s :b . :b :s :c . :c a :B .",
        {"a"},
    ),
    "annotated axiom": (
        ":A rdfs:subClassOf :X . :a a :A . [] a owl:Axiom ; owl:annotatedSource :A ; "
        "owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :X ; :source 'me' .",
        {"a"},
    ),
    "OWL 1 data range": (
        f"{some(':d', '[ a owl:DataRange ; owl:oneOf (1 2) ]')} rdfs:subClassOf :X . :a :d 2.0 . :b :d 3 .",
        {"a"},
    ),
    "datatype definition": (
        f":Adult a rdfs:Datatype ; owl:equivalentClass {facets('xsd:integer', minInclusive=18)} . "
        f"{some(':d', ':Adult')} rdfs:subClassOf :X . :a :d 18 . :b :d 17 . :c :d {10**30} . :e :d 18.5 .",
        {"a", "c"},
    ),
    "unknown literal under a range": (
        f":d rdfs:range xsd:int . {some(':d', 'xsd:integer')} rdfs:subClassOf :X . {some(':e', 'xsd:integer')} rdfs:subClassOf :X . "
        f"{some(':e', '[ owl:datatypeComplementOf xsd:integer ]')} rdfs:subClassOf :X . "
        f"{some(':f', '[ owl:datatypeComplementOf xsd:integer ]')} rdfs:subClassOf :X . "
        ":a :d 'p'^^:U . :b :e 'q'^^:U . :c :f 'r'^^:U .",
        {"a", "b"},
    ),
    "unknown datatype as a range": (
        f":U a rdfs:Datatype . :d rdfs:range :U . {some(':e', ':U')} rdfs:subClassOf :X . :a :d 1 . :b :e 1 . :c :e 2 . :f :e 'p'^^:U .",
        {"b", "f"},
    ),
    "unknown literal that equals a number": (
        f":d a owl:FunctionalProperty . :a :d 5 , 'p'^^:U . {restriction(':e', hasValue=5)} rdfs:subClassOf :X . :b :e 'p'^^:U . :c :e 'q'^^:U .",
        {"b"},
    ),
    "pattern and length": (
        f"{some(':d', facets('xsd:string', pattern=repr('[a-c]+'), maxLength=2))} rdfs:subClassOf :X . "
        ":a :d 'ab' . :b :d 'abc' . :c :d 'ad' . :e :d 'ab'@en .",
        {"a"},
    ),
    "time zones": (
        f"""{some(":d", facets("xsd:dateTime", minInclusive='"2020-01-01T12:00:00Z"^^xsd:dateTime'))} rdfs:subClassOf :X .
        :a :d "2020-01-01T07:00:00-05:00"^^xsd:dateTime . :b :d "2020-01-01T12:30:00+01:00"^^xsd:dateTime .
        :c :d "2020-01-01T13:00:00"^^xsd:dateTime . :e :d "12020-01-01T00:00:00"^^xsd:dateTime .""",
        {"a", "e"},
    ),
    "cases over an unnamed value": (
        f":a a {some(':d', 'xsd:integer')} . :b a {some(':d', 'xsd:decimal')} . "
        f"{some(':d', 'xsd:negativeInteger')} rdfs:subClassOf :X . {some(':d', 'xsd:nonNegativeInteger')} rdfs:subClassOf :X .",
        {"a"},
    ),
    "range of one value": (
        f":a a {some(':d', facets('xsd:int', minExclusive=6, maxExclusive=8))} . "
        f"{restriction(':d', hasValue=7)} rdfs:subClassOf :X .",
        {"a"},
    ),
    "counting values": (
        f"{restriction(':d', minCardinality=2)} rdfs:subClassOf :X . :a :d 1 , 2 . :b :d 1 , 1.0 . :c :d 1 , 1e0 .",
        {"a", "c"},
    ),
    "unnamed value under a pattern": (
        f":d rdfs:range {facets('xsd:string', pattern=repr('[0-9]{3}-[0-9]+'))} ; rdfs:domain :X . :a a {some(':d', 'xsd:string')} .",
        {"a"},
    ),
    "rule with a comparison": (
        f"{CASES} {rule(':Q :x, :d :x :v, :e :x :w, swrlb:greaterThan :v :w', ':X :x')} "
        ":a a :P ; :d 2.5e0 ; :e 2 . :b a :P ; :d 2 ; :e 2 . :c a :P ; :d 'z' ; :e 2 .",
        {"a"},
    ),
    "rule with a constant": (rule(":d :x :v, swrlb:lessThanOrEqual :v 5", ":X :x") + ":a :d 5.0 . :b :d 6 .", {"a"}),
    "rule with differentFrom": (
        rule(":r :x :z, :r :y :z, swrl:DifferentIndividualsAtom :x :y", ":X :x")
        + ":a :r :p . :b :r :p . :a owl:differentFrom :b . :c :r :q . :e :r :q . :f :r :o ; a :A . :g :r :o ; a :B . "
        ":A owl:disjointWith :B .",
        {"a", "b", "f", "g"},
    ),
    "rules keep to named individuals": (rule(":r :x :y", ":X :x") + f":a :r :b . :c a {some(':r', ':B')} .", {"a"}),
    "borrowed witness": (  # the image of an unproved fact is a known one, which Section 6.3 must not prune
        f"{CASES} :Q rdfs:subClassOf {some(':r', ':B')} . :r rdfs:subPropertyOf :s . {some(':s', ':B')} rdfs:subClassOf :X . "
        f":a a :P ; :r :d . :d a {union(':B', ':C')} .",
        {"a"},
    ),
    "two witnesses that the upper bound takes for one": (
        f":a a {some(':r', ':B')} , {some(':r', ':C')} ; :r :d . :B owl:disjointWith :C . :d a {union(':B', ':C', ':D')} . "
        f"{restriction(':r', minCardinality=2)} rdfs:subClassOf :X .",
        {"a"},
    ),
    "merged Skolem constant": (
        f":A rdfs:subClassOf {some(':r', '[ owl:oneOf (:o) ]')} , {some(':r', ':J')} . :J rdfs:subClassOf [ owl:oneOf (:j) ] . "
        ":r rdfs:domain :X . :a a :A .",
        {"a"},
    ),
}


@ROUTES
@pytest.mark.parametrize("name", ENTAILMENTS)
def test_entailment(load, name, without):
    text, expected = ENTAILMENTS[name]
    found = members(load(text, without=without), ":X")
    assert (len(found) if isinstance(expected, int) else found) == expected


FUNCTIONAL = ":d a owl:FunctionalProperty . :a :d"
CONSISTENCY = [
    (f"{FUNCTIONAL} 1 , '01'^^xsd:byte , 1.0 , '2/2'^^owl:rational .", True),
    (f"{FUNCTIONAL} {10**30} , {10**30 + 1} .", False),
    (f"{FUNCTIONAL} '0.0'^^xsd:float , '-0.0'^^xsd:float .", False),
    (f"{FUNCTIONAL} '1'^^xsd:float , '1'^^xsd:double .", False),
    (f"{FUNCTIONAL} 'x' , 'x'^^xsd:token .", True),
    (f"{FUNCTIONAL} '2020-01-01T00:00:00Z'^^xsd:dateTime , '2019-12-31T24:00:00.0+00:00'^^xsd:dateTime .", True),
    (f"{FUNCTIONAL} '2020-01-01T00:00:00Z'^^xsd:dateTime , '2020-01-01T01:00:00+01:00'^^xsd:dateTime .", False),
    (f"{FUNCTIONAL} '2020-01-01'^^xsd:date , '2020-01-02'^^xsd:date .", False),
    (f"{FUNCTIONAL} '1'^^:unknown , '01'^^:unknown .", True),
    (f"{FUNCTIONAL} '<b/>'^^rdf:XMLLiteral , '<b></b>'^^rdf:XMLLiteral .", True),
    (f"{FUNCTIONAL} '<b/>'^^rdf:XMLLiteral , ' <b/>'^^rdf:XMLLiteral .", False),
    (":d rdfs:range xsd:double . :a :d 1 .", False),
    (":d rdfs:range xsd:integer . :a :d 'one'^^xsd:integer .", False),
    (f":d rdfs:range xsd:boolean . :a a {restriction(':d', minCardinality=2)} .", True),
    (f":d rdfs:range xsd:boolean . :a a {restriction(':d', minCardinality=3)} .", False),
    (f":d rdfs:range xsd:byte , xsd:unsignedInt . :a a {restriction(':d', minCardinality=128)} .", True),
    (f":d rdfs:range xsd:byte , xsd:unsignedInt . :a a {restriction(':d', minCardinality=129)} .", False),
    (f":a a {restriction(':d', minCardinality=2)} , {restriction(':d', allValuesFrom='[ owl:oneOf (0.5) ]')} .", False),
    (f":a a {some(':d', facets('xsd:float', minExclusive=0, maxExclusive=repr('1.4e-45') + '^^xsd:float'))} .", False),
    (f":d owl:propertyDisjointWith :e . :a :d 'ab' , 'ac' ; a {some(':e', facets('xsd:string', pattern=repr('a(b|c)')))} .", False),
    (f":a a {restriction(':r', cardinality=1000)} ; :r :b , :c .", True),
    (f":a a {restriction(':r', minCardinality=1000)} , {restriction(':r', maxCardinality=999)} .", False),
    (f"owl:Thing rdfs:subClassOf {some(':r', 'owl:Nothing')} .", False),
    (":d rdfs:range xsd:gMonth . :a :d '--01' .", True),
    (":d rdfs:range xsd:dateTime . :a :d '2020-01-01'^^xsd:date .", False),
    (":d rdfs:range xsd:duration . :a :d 'P1D'^^xsd:dayTimeDuration .", True),
    (":d rdfs:range xsd:string . :a :d 'x'^^rdfs:Literal , 'x'^^xsd:ID , '<b/>'^^rdf:HTML .", True),
    (":d rdfs:range xsd:string . :e rdfs:range xsd:int . :a :d 'p'^^:U ; :e 'p'^^:U .", False),
    (":d rdfs:range [ a rdfs:Datatype ; owl:oneOf ('p'^^:U) ] . :a :d 1 .", True),
    (":d rdfs:range [ a rdfs:Datatype ; owl:oneOf ('p'^^:U) ] . :a :d 1 , 2 .", False),
    (f":U a rdfs:Datatype . :a a {restriction(':d', allValuesFrom=':U')} ; :d 1 .", True),
    (":a a owl:Nothing .", False),
    (":b a [ owl:oneOf (:a) ] ; owl:differentFrom :a . :D rdfs:subClassOf [ owl:oneOf (:a :z) ] .", False),
    (":a owl:differentFrom :a .", False),
    (":r a owl:AsymmetricProperty . :a :r :b . :b :r :a .", False),
    (":r a owl:IrreflexiveProperty . :a :r :b . :a owl:sameAs :b .", False),
    ("[] a owl:AllDisjointProperties ; owl:members (:r :s :t) . :a :r :b ; :t :b .", False),
    (rule(":A :x", "") + ":a a :A .", False),
    ("", True),
]  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), CONSISTENCY)
def test_consistency(load, text, expected):
    assert load(text, timeout=30).check() is expected


def test_a_union_of_ten_thousand_classes(load):
    listed = [f":C{number}" for number in range(10_000)]
    kb = load(f":X owl:equivalentClass {union(*listed)} . :a a :C9876 . :b a :X .")
    assert (members(kb, ":X"), members(kb, ":C9876")) == ({"a", "b"}, {"a"})


def test_horn_axioms_stay_horn(load):
    nested = some(":r", f"[ owl:intersectionOf (:A {union(':B', some(':s', ':C'))}) ]")
    only = restriction(":r", allValuesFrom=f"[ owl:intersectionOf (:D [ owl:complementOf {nested} ]) ]")
    program = load(
        f"{nested} rdfs:subClassOf {only} , {restriction(':s', maxCardinality=1)} ."
    )._session.reasoner.program
    assert all(rule.is_datalog for rule in program.rules)
    assert [limit.is_horn for limit in program.limits] == [True]


def test_literals_are_returned_as_written(load):
    kb = load(":d rdfs:subPropertyOf :e . :a :d '01'^^xsd:int . :b :d 1.0 .")
    assert answers(kb, "SELECT * { ?x :e ?v }") == {"a 01", "b 1.0"}
    assert answers(kb, "SELECT ?x { ?x :d 1 }") == {"a", "b"}


def test_a_query_that_joins_unnamed_values_sees_that_they_run_out(load):
    """Twenty values are plenty for one individual, but not for twenty-one that are all told apart."""
    listed = " ".join(f":i{n} a :A ; :d {n} . :j :r :i{n} ." for n in range(20))
    kb = load(f":j a {some(':d', facets('xsd:integer', minInclusive=0, maxInclusive=19))} . {listed}")
    assert kb.query("ASK { :j :d _:v . _:i a :A ; :d _:v }")


def test_an_undecidable_data_range_is_admitted(load):
    pattern = facets("xsd:string", pattern=repr("a+"))
    other = f"[ a rdfs:Datatype ; owl:datatypeComplementOf {facets('xsd:string', pattern=repr('a*'))} ]"
    kb = load(f":a a {some(':d', f'[ a rdfs:Datatype ; owl:intersectionOf ({pattern} {other}) ]')} .")
    assert kb.check() is None


def test_counting_over_a_transitive_property_is_left_to_the_solver(load):
    text = f"{CASES} :t a owl:TransitiveProperty . :Q rdfs:subClassOf {restriction(':t', maxCardinality=1)} . "
    text += f":Q rdfs:subClassOf {restriction(':t', hasValue=':b')} . :a a :P . :b :t :c ; a :X ."
    assert members(load(text), ":X") == {"b", "c"}
    result = load(text, without=["solver"]).query("SELECT ?x { ?x a :X }")
    assert "outside OWL 2 DL" in result.reasons[0]


def test_properties_are_typed_by_their_use_in_all_files(load):
    kb = load(f"{restriction(':d', minCardinality=2)} rdfs:subClassOf :X . :e rdfs:subPropertyOf :d .", ":a :e 1 , 2 .")
    assert members(kb, ":X") == {"a"}


def test_a_property_may_have_both_kinds_of_value(load):
    kb = load(":p rdfs:domain :X . :a :p 'text' . :b :p :c .")
    assert (answers(kb, "SELECT * { ?x a :X ; :p ?v }"), len(kb.warnings)) == ({"a text", "b c"}, 1)


def test_annotations_are_queried_but_mean_nothing(load):
    kb = load(":note a owl:AnnotationProperty ; rdfs:domain :X . :A a owl:Class ; :note 'n' ; rdfs:label 'l' .")
    assert answers(kb, "SELECT * { ?c :note ?n ; rdfs:label ?l }") == {"A n l"}
    assert members(kb, ":X") == members(kb, "owl:Thing") == set()


@ROUTES
def test_a_rule_with_many_class_atoms_stays_dl_safe(load, without):
    wide = rule(", ".join(f":A{n} :x" for n in range(8)), ":X :x")
    others = " , ".join(f":A{n}" for n in range(1, 8))
    text = f"{wide} :a a {others} , {union(':A0', ':Z')} . :b a {others} , :A0 ."
    assert members(load(text, without=without), ":X") == {"b"}


@pytest.mark.parametrize(
    ("count", "datatype", "length"),
    [(1, "xsd:language", 9), (1, "xsd:language", 10), (1, "xsd:language", 17), (65, "xsd:language", 2)],
)
def test_string_ranges_have_all_their_values(load, count, datatype, length):
    values = facets(datatype, length=length)
    assert load(f":a a {restriction(':d', minQualifiedCardinality=count, onDataRange=values)} .").check() is True


def test_there_are_more_name_characters_than_digits(load):
    other = "[ a rdfs:Datatype ; owl:datatypeComplementOf xsd:Name ]"
    values = f"[ a rdfs:Datatype ; owl:intersectionOf ({facets('xsd:NMTOKEN', length=1)} {other}) ]"
    assert load(f":a a {restriction(':d', minQualifiedCardinality=11, onDataRange=values)} .").check() is True


@pytest.mark.parametrize(
    ("value", "built_in", "constant", "fires", "complete"),
    [
        ('"09:00:00"^^xsd:time', "lessThan", '"12:00:00"^^xsd:time', True, True),
        ('"PT24H"^^xsd:duration', "notEqual", '"P1D"^^xsd:duration', False, True),
        ('"2020-01-01T11:00:00"^^xsd:dateTime', "lessThan", '"2020-01-01T12:00:00Z"^^xsd:dateTime', False, False),
        ('"12020-01-01"^^xsd:date', "lessThan", '"2020-01-01"^^xsd:date', False, True),
        ('"NaN"^^xsd:double', "equal", '"NaN"^^xsd:double', False, True),
        ('"0.1"^^xsd:float', "equal", "0.1", True, True),
        ('"2019-01-01"^^xsd:date', "lessThan", '"2020-01-01"^^xsd:date', True, True),
    ],
)
def test_a_comparison_is_decided_or_admitted(load, value, built_in, constant, fires, complete):
    kb = load(f":a :d {value} . " + rule(f":d :x :v, swrlb:{built_in} :v {constant}", ":X :x"))
    result = kb.query("ASK { :a a :X }")
    assert (bool(result), result.complete) == (fires, complete)


def test_a_rule_keeps_individuals_and_literals_apart(load):
    rules = rule("swrl:SameIndividualAtom :x :y", ":r :x :y") + rule(":d :x :v", ":X :x")
    assert answers(load(f":a :d 5 . {rules}"), "SELECT * { ?x :r ?y }") == {"a a"}


def test_an_opaque_value_outside_an_enumeration_is_no_clash(load):
    kb = load(':d rdfs:range [ a rdfs:Datatype ; owl:oneOf ("one"^^xsd:int) ] . :a :d "eins"^^xsd:int .')
    assert kb.check() is None


def test_an_unknown_datatype_gets_a_warning_with_its_file_and_an_example(load):
    kb = load(":d rdfs:range xsd:string .", ":a :d 'M8'^^:Code .")
    assert kb.check() is True
    assert 'kb1.ttl: "M8"^^<http://example.org/Code> has a datatype that OWL 2 does not know' in kb.warnings[0]


def test_an_unnamed_value_of_a_property_of_both_kinds_is_a_thing(load):
    kb = load(f":a :p :b , 5 . :c a {some(':p', ':B')} . :d :p 5 .")
    assert answers(kb, "SELECT ?x { ?x :p [ a owl:Thing ] }") == {"a", "c"}


def test_difference_between_unnamed_individuals_is_admitted(load):
    kb = load(f":a a {restriction(':r', minCardinality=2)} .")
    assert not kb.query("SELECT ?x { ?x :r _:y , _:z . _:y owl:differentFrom _:z }").complete


@ROUTES
@pytest.mark.parametrize("axiom", [":t a owl:TransitiveProperty", ":t owl:propertyChainAxiom (:t :t)"])
def test_a_chain_enters_the_fragment_though_its_edges_matter_to_a_clash(load, axiom, without):
    text = f"{axiom} ; rdfs:domain {union(':A', ':B')} . :A owl:disjointWith :B . :b :t :c . :a a {some(':t', '[ owl:oneOf (:b :c) ]')} ."
    kb = load(text, without=without)
    assert answers(kb, "SELECT ?x { ?x :t :c }") == {"a", "b"}
    assert answers(kb, "SELECT ?x { VALUES ?x { :a :b :c } FILTER NOT EXISTS { ?x :t :c } }") == {"c"}


@pytest.mark.parametrize(("days", "expected"), [(40, {"a b"}), (39, set())])
def test_a_join_sees_that_another_property_covers_a_finite_range(load, days, expected):
    listed = " , ".join(str(day) for day in range(1, days + 1))
    kb = load(f":a a {some(':d', facets('xsd:integer', minInclusive=1, maxInclusive=40))} . :b :e {listed} .")
    assert answers(kb, "SELECT ?x ?y { ?x :d _:v . ?y :e _:v }") == expected


@pytest.mark.parametrize("axiom", ["", ":d owl:propertyDisjointWith :e ."])
def test_a_literal_is_in_its_unknown_datatype(load, axiom):
    assert members(load(f"{axiom} :a :d 'p'^^:U . :b :d 1 ; :e 2 ."), some(":d", ":U")) == {"a"}


@pytest.mark.parametrize("datatype", ["xsd:string", "xsd:token", "rdf:PlainLiteral"])
@pytest.mark.parametrize("pattern", ["[MF]", "[A-Z]{2}|[MF]"])
def test_a_finite_pattern_in_an_existential_is_decided(load, datatype, pattern):
    codes = f"[ owl:onDatatype {datatype} ; owl:withRestrictions ([ xsd:pattern '{pattern}' ]) ]"
    known = " ".join(f"{restriction(':sex', hasValue=repr(code))} rdfs:subClassOf :Known ." for code in "MF")
    kb = load(f":a a {some(':sex', codes)} . :b a :B . {known}")
    is_one_of_the_two = pattern == "[MF]" and datatype != "rdf:PlainLiteral"
    assert members(kb, ":B") == {"b"}
    assert members(kb, ":Known") == ({"a"} if is_one_of_the_two else set())
