"""The class hierarchy, and questions with a variable for the class."""

import pytest
import rdflib
from helpers import NS, answers, names, restriction, some, union

from pagoda_asp import InconsistentError

THING = "http://www.w3.org/2002/07/owl#Thing"
MENU = f"""
    :Pizza rdfs:subClassOf :Food ; rdfs:label "Pizza"@it, "Flat\\u001b bread"@en . :Pie owl:equivalentClass :Pizza .
    :top rdfs:domain :Pizza . :Cheese owl:disjointWith :Meat . :Ice owl:disjointWith :Pizza .
    :Ice rdfs:subClassOf {some(":top", ":Cheese")} .
    :Plain rdfs:subClassOf :Pizza, {restriction(":top", allValuesFrom=union(":Cheese", ":Brie"))} .
    :Brie rdfs:subClassOf :Cheese .
    :Veggie owl:equivalentClass [ owl:intersectionOf (:Pizza [ owl:complementOf {some(":top", ":Meat")} ]) ] .
    :lunch a :Plain, :Food .
"""


def short(iris):
    return {iri.removeprefix(NS) for iri in iris}


@pytest.mark.parametrize("without", [[], ["tableau"]])
def test_the_hierarchy_has_direct_links_equivalents_and_empty_classes(load, without):
    found = load(MENU, without=without).classify(types=True)
    assert found.complete
    assert short(found.parents[NS + "Plain"]) == {"Veggie"}
    assert short(found.parents[NS + "Veggie"]) == {"Pizza", "Pie"}
    assert short(found.children[THING]) == {"Food", "Cheese", "Meat"}
    assert short(found.equivalents[NS + "Pie"]) == {"Pizza"}
    assert (found.unsatisfiable, found.types) == ((NS + "Ice",), {NS + "lunch": (NS + "Plain",)})


def test_the_tree_has_labels_without_control_characters(cli, file):
    assert cli("classify", file(MENU), "--format", "tree", "--types").stdout.splitlines() == [
        "owl:Thing",
        "  :Cheese",
        "    :Brie",
        "  :Food",
        '    :Pie = :Pizza "Flat bread"',
        "      :Veggie",
        "        :Plain",
        "          - :lunch",
        "  :Meat",
        "owl:Nothing",
        "  = :Ice",
    ]


def test_the_turtle_has_the_same_hierarchy(cli, file, load):
    done = cli("classify", file(MENU), "--types")
    again, first = (
        load(file(done.stdout.encode(), "inferred.ttl")).classify(types=True),
        load(MENU).classify(types=True),
    )
    assert (done.returncode, again.parents, again.types) == (0, first.parents, first.types)
    assert again.unsatisfiable == first.unsatisfiable


def test_an_export_can_include_the_hierarchy(load):
    kb, triple = load(MENU), (rdflib.URIRef(NS + "Plain"), rdflib.RDFS.subClassOf, rdflib.URIRef(NS + "Veggie"))
    graphs = (rdflib.Graph().parse(data=kb.export("inferred", hierarchy=flag)) for flag in (True, False))
    assert [triple in graph for graph in graphs] == [True, False]


def test_check_can_fail_on_unsatisfiable_classes(cli, file):
    done = cli("check", file(MENU), "--classes")
    assert (done.returncode, done.stdout) == (5, "consistent\nunsatisfiable: :Ice\n")
    assert cli("check", file(":A rdfs:subClassOf :B ."), "--classes").returncode == 0


def test_there_is_no_hierarchy_without_a_model(load):
    with pytest.raises(InconsistentError):
        load(MENU, ":sorbet a :Ice .").classify()


def test_an_unsatisfiable_class_and_a_subsumption_are_explained(cli, file):
    path = file(MENU + " ".join(f":N{n} rdfs:subClassOf :Food ." for n in range(80)))
    assert cli("explain", path, "--class", "Ice").stdout.startswith(":Ice is unsatisfiable. It follows from 3 ")
    assert cli("explain", path, "--class", ":Plain").stdout == ":Plain is satisfiable.\n"
    below = cli("explain", path, "--class", ":Plain", "--superclass", ":Veggie").stdout
    assert below.startswith(":Plain is a subclass of :Veggie. It follows from 5 ")
    assert cli("explain", path, "--superclass", ":Veggie").returncode == 2


def test_a_time_limit_keeps_what_is_stated(load):
    kb = load(f":a a :Start, {union(':A', ':B')} . :A rdfs:subClassOf :C . :B rdfs:subClassOf :C .")
    assert kb.check()
    assert "Start" in names(kb.query("SELECT ?c { :a a ?c }", timeout=1e-9))
    assert answers(kb, "SELECT ?c { :a a ?c }") == {"Start", "C", "Thing"}


def test_the_lower_bound_computes_no_upper_one(load):
    kb = load(MENU)
    assert names(kb.query("SELECT ?x { ?x a :Pizza }", bound="lower")) == {"lunch"}
    assert not {"chase", "choice", "upper", "tableau"} & kb.stages().keys()


DETOURS = f"""
    :near a owl:TransitiveProperty, owl:SymmetricProperty . :in a owl:TransitiveProperty .
    :Town rdfs:subClassOf {union(some(":near", ":Lake"), some(":near", ":Hill"))} .
    :Lake rdfs:subClassOf {some(":in", ":Land")} . :Land rdfs:subClassOf {some(":in", ":Land")} .
    :a a :Town . :b a :Lake ; :in :c .
"""


def test_the_tableaus_model_has_the_walks_through_unnamed_elements(load):
    assert answers(load(DETOURS), "SELECT * { ?x :near ?y }") == {"a a"}
    kb = load(DETOURS, ":in rdfs:subPropertyOf :meets . :meets a owl:TransitiveProperty ; owl:inverseOf :metBy .")
    assert answers(kb, "SELECT * { ?x :meets ?y }") == {"b c"}
    assert not {"choice", "chase"} & kb.stages().keys()


def test_further_models_settle_edges_and_merges_without_a_fragment(load):
    likes = [restriction(":likes", hasValue=name) for name in (":b", ":c")]
    kb = load(
        f""":a a {union(*likes)} . :d a [ owl:oneOf (:f :g) ] ; :likes :a . :f :name "F" .
        :e a {union(":X", ":Y")} . :X rdfs:subClassOf {likes[0]} . :Y rdfs:subClassOf {likes[0]} ."""
    )
    assert answers(kb, "SELECT * { ?x :likes ?y }") == {"d a", "e b"}
    assert answers(kb, "SELECT * { ?x :name ?y }") == {"f F"}
    assert not {"chase", "fragment", "solver"} & kb.stages().keys()


def test_a_walk_to_a_name_through_a_tree_is_settled_as_a_class(load):
    kb = load(
        f""":in a owl:TransitiveProperty . :a a {union(some(":in", ":Bay"), some(":in", ":Gulf"))} .
        :Bay rdfs:subClassOf :Water . :Gulf rdfs:subClassOf :Water .
        :Water rdfs:subClassOf {restriction(":in", hasValue=":sea")} . :b a {union(some(":in", ":Bay"), some(":in", ":Hill"))} ."""
    )
    assert answers(kb, "SELECT * { ?x :in ?y }") == {"a sea"}
    assert not {"chase", "fragment", "solver"} & kb.stages().keys()
