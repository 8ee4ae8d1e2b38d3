"""The SPARQL grammar and the operators around the patterns."""

import pyoxigraph
import pytest
from helpers import NS, PREFIXES, answers

from pagoda_asp import KnowledgeBase
from pagoda_asp.model.terms import local_name

DATA = """
:a :p :b , :c ; :n 1 ; :s "x" ; :m 5 .   :b :p :c ; :q :d ; :n 2 ; :s "y"@en ; :m :c .
:c :p :a ; :n 2 ; :s "a\\tb" .   :d :q :e ; :n 3.5 ; :s "" .   :e :m "z" ; :n 0 .
:f :w "01"^^xsd:int .   :g :w 1 .   :h :w 2.50 .
"""


@pytest.fixture(scope="module")
def kb(tmp_path_factory):
    path = tmp_path_factory.mktemp("algebra") / "kb.ttl"
    path.write_text(PREFIXES + DATA)
    with KnowledgeBase(path) as loaded:
        yield loaded


def rows(kb, query):
    result = kb.query(query)
    assert result.complete
    return sorted(" ".join(local_name(term) if term else "-" for term in row) for row in result.terms)


QUERIES = {
    "SELECT ?x ?c { ?x :m [] OPTIONAL { SELECT ?x (COUNT(*) AS ?c) { ?x :p ?y } GROUP BY ?x } }": ["a 2", "b 1", "e -"],
    "SELECT ?x { ?x :n ?n FILTER NOT EXISTS { SELECT ?x { ?x :q ?y } } }": ["a", "c", "e"],
    "SELECT * { VALUES ?x { :a :b } OPTIONAL { ?x :q ?y } }": ["a -", "b d"],
    "SELECT * { ?x :n ?n FILTER(false) }": [],
    "SELECT (COUNT(*) AS ?c) { :a :p* ?y }": ["3"],
    "SELECT ?x { ?x :n+ 0 }": ["e"],
    "SELECT ?x { ?x :q/:n 3.50 }": ["b"],
    "SELECT ?x { :d !(:n|:s|a|^:p) ?x }": ["b", "e"],
    "SELECT ?x { ?x :q? ?x ; :m ?m }": ["a", "b", "e"],
    "SELECT ?x { ?x :s ?s FILTER(?s > 1) }": [],
    "SELECT ?x { ?x :n ?n FILTER(?u||?n>1) }": ["b", "c", "d"],
    "SELECT ?x { ?x :n ?n FILTER(?n<3&&?n*2 IN (4)&&?n>-1.5) }": ["b", "c"],
    'SELECT ?x { ?x :s ?s VALUES ?s { "x"^^xsd:string "a\tb" } }': ["a", "c"],
    "SELECT (EXISTS { :b :q [] } AS ?e) (COALESCE (1/0, 7) AS ?z) { }": ["true 7"],
    "SELECT * { ?x :q :d FILTER NOT EXISTS { ?y :q :a } } VALUES ?z { 1 }": ["b 1"],
    "SELECT ?x { VALUES ?x { } }": [],
    "SELECT (COUNT(*) AS ?c) { ?x :n ?n } GROUP BY (?n > 1)": ["2", "3"],
    "select distinct $x where { $x :p _:y filter(true) _:y :q [] ; ; . } # note": ["a"],
    "BASE <urn:none> PREFIX e: <" + NS + "> SELECT ?x { ?x e:s '''y'''@EN }": ["b"],
    "CONSTRUCT { } WHERE { ?x :q ?y }": [],
    "CONSTRUCT WHERE { :b :q ?y }": ["b q d"],
    "CONSTRUCT { ?x :v ?v } { ?x :w ?v }": ["f v 01", "g v 1", "h v 2.50"],
    "SELECT ?x ?v { ?x :w ?v FILTER (?v > 0) }": ["f 01", "g 1", "h 2.50"],
    "SELECT ?x (STR(?v) AS ?t) { ?x :w ?v FILTER (DATATYPE(?v) = xsd:int) }": ["f 01"],
    "SELECT ?v ?c { { SELECT ?v (COUNT(*) AS ?c) { ?x :w ?v } GROUP BY ?v } }": ["01 1", "1 1", "2.50 1"],
    "SELECT ?v { :h :w|:n ?v }": ["2.50"],
    "SELECT ?x { ?x :w ?v . ?x :w|:n ?v }": ["f", "g", "h"],
    "SELECT ?v (COUNT(*) AS ?c) { { ?x :w ?v } UNION { VALUES ?v { 1 } } } GROUP BY ?v": ["01 1", "1 2", "2.50 1"],
    "SELECT (COUNT(DISTINCT *) AS ?c) { { ?x :p ?y } UNION { ?x :p ?y } }": ["4"],
    "SELECT (COUNT(*) AS ?c) { SELECT DISTINCT * { { ?x :p ?y } UNION { ?x :p ?y } } }": ["4"],
    "SELECT ?x { ?x :n ?n FILTER ((?n / 3) * 1.5 > 0 && (?n - 1) / 1.5 < 1) }": ["a", "b", "c"],
    "SELECT (GROUP_CONCAT(DISTINCT ?n * 2 ; separator='') AS ?t) { :b :n ?n }": ["4"],
    "SELECT ?x ?y { ?x :q :d . ?x (:p|:q)+ ?y . ?y ^:q/^(:q) ?x }": ["b e"],
    "SELECT ?x { ?x :p/:p :c }": ["a", "c"],
    "BASE <http://e/> SELECT (<a?(b)> AS ?x) { }": ["a?(b)"],
}


@pytest.mark.parametrize("query", QUERIES)
def test_rows(kb, query):
    assert rows(kb, query) == QUERIES[query]


@pytest.mark.parametrize(
    "expression",
    [
        *(f"{name}(-1.5)" for name in ("ABS", "CEIL", "FLOOR", "ROUND", "isNumeric", "xsd:integer", "STR", "DATATYPE")),
        *(f"{name}('a b')" for name in ("STRLEN", "UCASE", "ENCODE_FOR_URI", "MD5", "SHA256", "LANG", "isIRI")),
        *(f"{name}('aen', 'en')" for name in ("CONCAT", "CONTAINS", "STRAFTER", "REGEX", "STRLANG", "sameTerm")),
        *(f"{name}(DISTINCT 2)" for name in ("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE")),
        "GROUP_CONCAT(DISTINCT 'a' ; separator='|')",
        "COUNT(DISTINCT *)",
        "REPLACE('x', 'X', 'q', 'i')",
        "SUBSTR('abc', 2, 1)",
        "IF(BOUND(?u), 1, 2 NOT IN ())",
        "CONCAT()",
        "isBlank(BNODE()) && RAND() < 2 && !isIRI(NOW()) && isIRI(UUID())",
        "YEAR('2020-01-01T00:00:00Z'^^xsd:dateTime) -1 - -2*+3",
        "NOT EXISTS { }",
        "1 -2 * 3 / -ABS(4) + 8 / 2 / 2 * (1e0 + 1)",
        "1e0 / 0",
    ],
)
def test_an_expression_reaches_the_evaluator_unchanged(kb, expression):
    query = f"PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> SELECT ({expression} AS ?v) {{ }}"
    assert rows(kb, query) == [local_name(str(solution[0])) for solution in pyoxigraph.Store().query(query)]


@pytest.mark.parametrize(
    ("query", "answer"),
    [("SELECT ?x ?u { ?x :n ?n }", [":d", ":a"]), ("SELECT ?x { ?x :n ?n } ORDER BY ?x LIMIT 1", [":c"])],
)
def test_a_row_that_is_not_returned_is_not_explained_as_an_answer(kb, query, answer):
    assert "is not an answer" in kb.explain(query, answer).summary


def test_a_number_too_large_for_expressions_is_never_ignored_in_silence(tmp_path):
    (path := tmp_path / "kb.ttl").write_text(PREFIXES + f":a :n {10**30} . :b :n 2 .")
    kb = KnowledgeBase(path)
    assert rows(kb, "SELECT ?n { ?x :n ?n FILTER (?x = :a) }") == [str(10**30)]
    assert rows(kb, f"SELECT ?x {{ ?x :n ?n FILTER (?n > {10**18} * 10) }}") == ["a"]
    for query in ("SELECT ?x { ?x :n ?n FILTER (ABS(?n) > 1) }", f"ASK {{ FILTER (1 < {10**300} * 10) }}"):
        assert "too large" in kb.query(query).reasons[0]


def test_an_explanation_covers_what_exists_needs(kb):
    (statements,) = kb.explain("SELECT ?x { ?x :n ?n FILTER EXISTS { ?x :q ?y } }", [":b"]).justifications
    assert len(statements) == 2


def test_subtraction_groups_to_the_left(load):
    assert answers(load(":a :n 10 ."), "SELECT ?x { :a :n ?n BIND (?n - 2 - 3 AS ?x) }") == {"5"}
