"""What people type into any SPARQL store."""

import pickle

import pytest
import rdflib
from helpers import NS, PREFIXES, answers, names, some, union

from pagoda_asp import InconsistentError, InputError, KnowledgeBase
from pagoda_asp.sparql.entailed_graph import LEFT_OUT

ZOO = f"""
    :zoo a owl:Ontology . :Cat rdfs:subClassOf :Animal, {some(":eats", ":Fish")} ; rdfs:label "cat" .
    :Pet owl:equivalentClass {union(":Cat", ":Dog")} . :age a owl:DatatypeProperty .
    [] a owl:Axiom ; owl:annotatedSource :Cat ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :Animal ;
        rdfs:comment "so they say" .
    :title a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:label .
    :tom a :Cat ; :title "Tom" ; owl:sameAs :thomas ; :age "03"^^xsd:int ; :home [ :street "Elm"@en-GB ] .
"""
GRAPHS = (
    ":onto { :A rdfs:subClassOf :B ; owl:disjointWith :C . } :one { :a a :A . } :two { :a a :C . :b a :A . } :c a :A ."
)


@pytest.fixture(scope="module")
def zoo():
    return KnowledgeBase(data=PREFIXES + ZOO)


def test_every_stated_triple_is_in_the_graph(zoo):
    stated, graph = (zoo.query("SELECT * { ?s ?p ?o }", semantics=name).terms for name in ("stated", "graph"))
    assert len(stated) == len(rdflib.Graph().parse(data=PREFIXES + ZOO))
    assert set(stated) | set(zoo.query("SELECT * { ?s ?p ?o }").terms) <= set(graph)
    assert len(set(graph)) == len(graph)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?o { :thomas ?p ?o FILTER isIRI(?o) }", {"Cat", "Animal", "Pet", "Thing", "tom"}),
        ("SELECT ?l { ?x rdfs:label ?l }", {"cat", "Tom"}),
        ("SELECT ?c { [] rdfs:comment ?c }", {"so they say"}),
        ("SELECT ?x { ?x :eats [] ; ?p 3 }", {"tom", "thomas"}),
        ("SELECT ?x { ?x :eats [ ?p :Fish ] }", set()),
    ],
)
def test_the_graph_adds_types_other_names_and_annotations(zoo, query, expected):
    assert answers(zoo, query, semantics="graph") == expected


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?o { ?o a owl:Ontology }", {"zoo"}),
        ("SELECT ?c ?p { ?c rdfs:subClassOf ?r OPTIONAL { ?r owl:onProperty ?p } FILTER BOUND(?p) }", {"Cat eats"}),
        ("SELECT ?c ?p { ?c rdfs:subClassOf [ owl:onProperty ?p ] }", {"Cat eats"}),
        ("SELECT ?p { [] a owl:Restriction ; owl:onProperty ?p }", {"eats"}),
        ("SELECT ?t { [] owl:annotatedSource :Cat ; rdfs:comment ?t }", {"so they say"}),
        ("SELECT ?m { :Pet owl:equivalentClass/owl:unionOf/rdf:rest*/rdf:first ?m }", {"Cat", "Dog"}),
        ("SELECT ?x { VALUES ?p { rdf:type :age } ?x ?p :Pet }", {"tom", "thomas"}),
        ("SELECT ?p { ?p a ?t FILTER (?t IN (owl:DatatypeProperty, owl:Ontology)) }", {"age", "street", "zoo"}),
        ("SELECT ?x { VALUES ?x { :new :newer } ?x a owl:Thing }", {"new", "newer"}),
        ("SELECT ?c ?d { VALUES ?c { :U :V } VALUES ?d { :U :V } ?c rdfs:subClassOf ?d }", {"U U", "V V"}),
        ("SELECT ?x { VALUES ?n { 3 } ?x :age ?n }", {"tom", "thomas"}),
        ("SELECT ?x { ?x :age ?n FILTER sameTerm(?n, 3) }", set()),
        ("SELECT ?t { [] :street ?t FILTER (LANG(?t) = 'en-GB') }", {"Elm"}),
        ("SELECT (REPLACE('ab-12', '([a-z-[x]]+)-(\\\\d+)', '$2_$10') AS ?r) {}", {"12_ab0"}),
    ],
)
def test_these_work_by_default(zoo, query, expected):
    assert answers(zoo, query) == expected


def test_members_of_an_expression_that_is_only_matched_as_rdf_are_incomplete(zoo):
    assert not zoo.query("ASK { ?x a [ owl:complementOf [ owl:onProperty :age ; owl:hasValue ?v ] ] }").complete


@pytest.mark.parametrize(
    ("pattern", "warns"),
    [(":tom ?p ?o", True), (":Cat rdfs:subClassOf ?c", True), ("?x rdfs:comment ?c", True), (":tom a ?c", False)],
)
def test_leaving_out_stated_triples_gets_a_warning(zoo, pattern, warns):
    assert (LEFT_OUT in zoo.query(f"SELECT * {{ {pattern} }}").warnings) == warns


def test_describe_has_the_types_and_follows_blank_nodes(zoo):
    graph, tom = zoo.query("DESCRIBE ?x { ?x :title 'Tom' }").to_graph(), rdflib.URIRef(NS + "tom")
    assert {"Animal", "Pet"} <= names((type_,) for type_ in graph.objects(tom, rdflib.RDF.type))
    assert str(graph.value(graph.value(tom, rdflib.URIRef(NS + "home")), rdflib.URIRef(NS + "street"))) == "Elm"


def test_from_picks_the_graphs_to_reason_over():
    kb = KnowledgeBase(data=PREFIXES + GRAPHS)
    assert answers(kb, "SELECT ?x FROM :onto FROM :one { ?x a :B }") == {"a"}
    assert answers(kb, "SELECT ?x { ?x a :B }", graphs=[NS + "onto", NS + "two"]) == {"b"}
    assert answers(kb, "SELECT ?g ?x { GRAPH ?g { ?x a :A } }", semantics="stated") == {"one a", "two b"}
    assert answers(kb, "SELECT ?g FROM NAMED :two { GRAPH ?g { :a a ?c } }") == {"two"}
    assert "no graph" in kb.query("SELECT * FROM :none { ?s ?p ?o }").warnings[0]
    with pytest.raises(InconsistentError):
        kb.query("SELECT ?x { ?x a :B }")


@pytest.mark.parametrize(
    "clause", ["FILTER REGEX(?t, '^(a|aa)+\\\\1b')", "?y :t ?u . ?z :t ?v FILTER (STRLEN(CONCAT(?t, ?u, ?v)) < 0)"]
)
def test_a_slow_filter_is_stopped(load, clause):
    kb = load(" ".join(f":x{n} :t '{'a' * (n + 60)}' ." for n in range(200)))
    assert kb.query(f"SELECT ?x {{ ?x :t ?t . {clause} }}", timeout=0.01).reasons == ("the time limit was reached",)


def test_running_out_of_memory_is_a_reason(zoo, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("pagoda_asp.sparql.algebra.evaluation.join", exhausted)
    assert zoo.query("SELECT * { ?x a :Cat }").reasons == ("memory ran out",)


def test_a_limit_and_bindings_spare_the_whole_join(load, monkeypatch):
    kb = load(" ".join(f":x{n} :r :hub ." for n in range(300)))
    monkeypatch.setattr("pagoda_asp.model.rows.MAX_ROWS", 10_000)
    assert not kb.query("SELECT * { ?x :r ?h OPTIONAL { ?y :r ?h } }").complete
    assert len(answers(kb, "SELECT * { ?x :r ?h OPTIONAL { ?y :r ?h } } LIMIT 5")) == 5
    assert len(answers(kb, "SELECT * { VALUES ?x { :x1 } ?x :r ?h . ?y :r ?h }")) == 300


def test_rows_have_names_and_variables_can_be_given(zoo):
    (row,) = zoo.query("SELECT ?x (COUNT(*) AS ?count) { ?x :age ?n } GROUP BY ?x", initBindings={"x": ":tom"})
    assert (row.x, row["count"], row.count.value) == (rdflib.URIRef(NS + "tom"), row[1], 1)
    assert pickle.loads(pickle.dumps(row)).x == row.x
    assert len(zoo.query("SELECT ?x { ?x :age ?n }", initBindings={"n": rdflib.Literal(4)})) == 0


def test_tables_and_explanations_can_show_labels(zoo):
    assert ':Cat "cat"' in zoo.query("SELECT ?c { :tom a ?c }").serialize("table", labels=True)
    why = zoo.explain("SELECT ?x { ?x a :Animal }", [":tom"], labels=True)
    assert "<code>:tom Type &#x27;cat&#x27;</code>" in why._repr_html_()


def test_rows_of_the_graph_are_explained(zoo):
    def why(*row):
        return [s.text for s in zoo.explain("SELECT * { ?s ?p ?o }", row, semantics="graph").justifications[0]]

    assert why(":zoo", "rdf:type", "owl:Ontology") == [":zoo rdf:type owl:Ontology"]
    assert sorted(why(":tom", "rdf:type", ":Animal")) == [":Cat SubClassOf :Animal", ":tom Type :Cat"]


@pytest.mark.parametrize("fault", ["?a :p ?b ?c :q ?d", "BIND (1 AS ?x)", "FILTER (STRLEN(?x, 2))", "FILTER (?x > )"])
def test_a_syntax_error_names_its_line(zoo, fault):
    with pytest.raises(InputError, match="line 3: "):
        zoo.query(f"SELECT *\r\n{{ ?x :p (1 2) .\n {fault}\n ?y :p ?z\n}}")


@pytest.mark.parametrize(
    "pattern",
    [
        ":Pet owl:equivalentClass [ owl:unionOf/rdf:rest*/rdf:first ?m ]",
        ":Pet owl:equivalentClass [ owl:unionOf ?l ] . ?l rdf:rest*/rdf:first ?m",
        "?l rdf:first :Cat ; rdf:rest*/rdf:first ?m",
    ],
)
def test_a_walk_along_a_list_has_its_first_member(zoo, pattern):
    assert answers(zoo, f"SELECT ?m {{ {pattern} }}") == {"Cat", "Dog"}


def test_a_listed_name_can_make_a_query_see_the_stated_triples(zoo):
    query = "SELECT ?f { :Cat rdfs:subClassOf ?r . ?r ?p ?f FILTER (?p IN (owl:someValuesFrom, owl:allValuesFrom)) }"
    assert answers(zoo, query) == {"Fish"}


def test_the_members_of_an_unfinished_expression_are_incomplete(zoo):
    assert not zoo.query("SELECT ?x { ?x a [ owl:onProperty :eats ; owl:someValuesFrom [] ] }").complete


@pytest.mark.parametrize(
    "pattern",
    [
        "VALUES ?p { rdf:type } FILTER EXISTS { :tom ?p :Animal }",
        "VALUES ?p { rdf:type :age } FILTER (?p = :age || EXISTS { :tom ?p :Animal }) FILTER EXISTS { :tom ?p :Cat }",
        "{ VALUES ?p { rdf:type } } :tom ?p :Animal",
        "{ BIND (rdf:type AS ?p) } UNION { BIND (:age AS ?p) } :tom ?p :Animal",
        "{ SELECT (rdf:type AS ?p) {} } :tom ?p :Animal",
        "VALUES (?s ?p) { (:tom rdf:type) (:Cat UNDEF) } ?s ?p :Animal",
    ],
)
def test_a_listed_name_acts_as_written_wherever_it_is_passed(zoo, pattern):
    assert answers(zoo, f"SELECT ?p {{ {pattern} }}") == {"type"}


def test_given_values_outlast_grouping(zoo):
    query = "SELECT ?c { ?x a ?c } GROUP BY ?c HAVING (COUNT(*) >= ?least)"
    assert answers(zoo, query, initBindings={"least": rdflib.Literal(3)}) == {"Thing"}


def test_an_rdflib_dataset_keeps_its_graphs():
    kb = KnowledgeBase(rdflib.Dataset().parse(data=PREFIXES + GRAPHS, format="trig"))
    assert answers(kb, "SELECT ?g ?x { GRAPH ?g { ?x a :A } }", semantics="stated") == {"one a", "two b"}
    assert answers(kb, "SELECT ?x { ?x a :A }", semantics="stated") == {"a", "b", "c"}
    assert answers(kb, "SELECT ?x { ?x a :A }", graphs=NS + "two") == {"b"}


def test_other_names_inherit_an_annotation_too(zoo):
    assert answers(zoo, "SELECT ?p { :thomas ?p 'Tom' }", semantics="graph") == {"title", "label"}
    assert answers(zoo, "SELECT ?x { ?x rdfs:label 'Tom' }", semantics="graph") == {"tom", "thomas"}


def test_an_inherited_annotation_is_explained(zoo):
    text = str(zoo.explain("SELECT ?l { :tom rdfs:label ?l }", ['"Tom"'], semantics="graph"))
    assert ':tom :title "Tom"' in text and ":title rdfs:subPropertyOf rdfs:label" in text
