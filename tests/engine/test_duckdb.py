"""The engine duckdb, with no triples brought to the driver unless a test allows that."""

import gzip
import signal
import subprocess
import sys
import time

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from helpers import EXAMPLES, NS, answers, members, names, restriction, rule, some, union

from pagoda_asp import InconsistentError, InputError, KnowledgeBase
from pagoda_asp.engine.sql import numbers, opening, tasks
from pagoda_asp.reasoning.in_sql import fragments, session
from pagoda_asp.sparql import streaming

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
BELOW = ":A rdfs:subClassOf :B ."


@pytest.fixture
def duck(load, monkeypatch):
    monkeypatch.setattr(session, "FITS", 0)
    return lambda *texts, **options: load(*texts, engine="duckdb", **options)


def many(template, count=5):
    """The driver gets one of these as an example, and the others stay in the database."""
    return " ".join(template.replace("#", str(number)) for number in range(count))


@pytest.mark.parametrize("folder", sorted(path.parent.name for path in EXAMPLES.glob("*/kb.ttl"))[:2])
def test_the_examples_have_the_answers_of_clingo(duck, load, folder):
    ours, theirs = duck(EXAMPLES / folder / "kb.ttl"), load(EXAMPLES / folder / "kb.ttl")
    queries = [path.read_text() for path in (EXAMPLES / folder).glob("*.rq")]
    assert [answers(ours, query) for query in queries] == [answers(theirs, query) for query in queries] != []


def test_only_examples_of_the_facts_come_to_the_driver(duck):
    kb = duck(BELOW + many(":i# a :A ; :p :j# ; :v # .", 500))
    assert len(members(kb, ":B")) == 500
    assert len(kb._ontology.dictionary) < 20


def test_a_disjunct_that_clashes_proves_the_other(duck):
    at_least_two = restriction(":r", minCardinality=2)
    kb = duck(
        f"{at_least_two} rdfs:subClassOf :Many . :X owl:disjointWith :Y . :a :r :b, :c . :b a :X . :c a :Y . :d :r :e, :f ."
    )
    assert members(kb, ":Many") == {"a"}


def test_equal_individuals_have_all_their_names(duck):
    kb = duck(":p a owl:FunctionalProperty ." + many(":a :p :b# .") + ":b3 a :C . :b4 owl:sameAs :c .")
    assert members(kb, ":C") == {"c", *many("b#").split()}
    assert len(answers(kb, "SELECT ?x { :c owl:sameAs ?x }")) == 6


def test_literals_are_checked_where_they_are(duck):
    adult = some(":age", "[ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 13 ]) ]")
    text = f"{adult} rdfs:subClassOf :Adult . :age a owl:FunctionalProperty ." + many(':i# :age "1#"^^xsd:byte .')
    kb = duck(text)
    assert members(kb, ":Adult") == {"i3", "i4"}
    assert kb.query("SELECT ?n { ?x :age 12.0, ?n }").terms == [('"12"^^<http://www.w3.org/2001/XMLSchema#byte>',)]
    with pytest.raises(InconsistentError):
        duck(text + many(":i# :age 11 .")).doubts()


def test_keys_and_rules_see_the_names_in_the_database(duck):
    kb = duck(
        ":P owl:hasKey (:id) ."
        + rule(":P :x, :id :x :y", ":Known :x")
        + many(":i# a :P ; :id 1 .")
        + "[] a :P ; :id 2 ."
    )
    assert members(kb, ":Known") == answers(kb, "SELECT ?x { :i4 owl:sameAs ?x }") == set(many("i#").split())


def test_a_transitive_property_is_followed(duck):
    kb = duck(":in a owl:TransitiveProperty ; owl:inverseOf :has . :a :in :b . :b :in :c . :c :in :d .")
    assert answers(kb, "SELECT ?x { :c :has ?x }") == answers(kb, "SELECT ?x { ?x :in :c }") == {"a", "b"}
    assert len(answers(kb, "SELECT * { ?x :in ?y }")) == 6


def test_filtration_keeps_a_shared_constant_from_joining_strangers(duck):
    kb = duck(f":A rdfs:subClassOf {some(':r', ':B')} . :a a :A . :b a :A .")
    assert answers(kb, "SELECT ?x ?y { ?x :r _:z . ?y :r _:z }") == {"a a", "b b"}


def test_operators_run_on_the_answers_to_patterns(duck):
    kb = duck(BELOW + many(":i# a :A ; :v # .") + ":j a :B .")
    assert answers(kb, "SELECT (COUNT(?n) AS ?s) (COUNT(?x) AS ?c) { ?x a :B OPTIONAL { ?x :v ?n } }") == {"5 6"}
    assert answers(kb, "SELECT ?c { :i4 a ?c }") == {"A", "B", "Thing"}
    assert len(answers(kb, "SELECT ?x { ?x a :B } LIMIT 2")) == 2
    listed = answers(kb, "SELECT ?n { VALUES ?x { :nobody :i0 :i1 :i2 } ?x :v ?n }")
    assert listed == {"0", "1", "2"}


def test_a_large_result_is_streamed_until_the_knowledge_base_is_closed(duck, monkeypatch):
    monkeypatch.setattr(streaming, "_KEPT", 3)
    with duck(many(":i# a :A .")) as kb:
        large, small = kb.query("SELECT ?x ?unbound { ?x a :A }"), kb.query("SELECT ?x { ?x a :A } LIMIT 1")
        assert sorted(large.serialize().splitlines()[1:]) == [f"<{NS}i{number}>\t" for number in range(5)]
    assert len(small.rows) == 1
    with pytest.raises(InputError, match="closed"):
        large.serialize()


def test_what_does_not_fit_or_is_not_done_makes_the_result_incomplete(duck, monkeypatch):
    kb = duck(
        f":P rdfs:subClassOf {union(':A', ':C')} . :C rdfs:subClassOf :B . {BELOW} :sure a :B ." + many(":i# a :P .")
    )
    monkeypatch.setattr(fragments, "MOST_FACTS", 3)
    result = kb.query("SELECT ?x { ?x a :B }")
    assert (names(result), len(result.undecided), "does not fit" in result.reasons[0]) == ({"sure"}, 5, True)
    for query, semantics in (
        ("SELECT * { ?s ?p ?o }", "graph"),
        ("ASK { ?s a :P }", "stated"),
        ("ASK { ?x :r* ?x }", "mixed"),
    ):
        assert "not done in SQL" in " ".join(kb.query(query, semantics=semantics).reasons)
    with pytest.raises(InputError, match="not done in SQL"):
        kb.explain()


def test_few_triples_come_into_memory_for_what_sql_cannot_do(load):
    kb = load(":g { :a a :A . :b a :A }", engine="duckdb")
    assert answers(kb, "SELECT ?x { GRAPH :g { ?x a :A } }") == {"a", "b"}
    assert "brought into memory" in kb.warnings[0]


def test_an_import_is_found_from_the_database(duck, file):
    file(f"<urn:schema> a owl:Ontology . {BELOW}", "schema.ttl")
    assert len(members(duck("<urn:data> owl:imports <urn:schema> ." + many(":i# a :A .")), ":B")) == 5


def test_lines_are_split_across_tasks_and_keep_their_blank_nodes(duck, file, monkeypatch):
    monkeypatch.setattr(tasks, "SPAN", 500)
    monkeypatch.setattr(tasks, "PIECE", 170)
    monkeypatch.setattr(tasks, "_STREAMED", 7)
    lines = "".join(f'_:n{n} <{NS}next> _:n{n + 1} .\n_:n{n} <{NS}says> "a . b" <urn:g> .\n' for n in range(40))
    for path in (file(lines, "data.nq"), file(gzip.compress(lines.encode()), "data.nq.gz")):
        kb = duck(":a :p :b .", path)
        assert (len(kb.query("SELECT * { ?x :next ?y . ?y :says ?t }")), kb.stages()["reading"]["size"]) == (39, 81)
    with pytest.raises(InputError, match=r"bad\.nq, line \d+ after byte"):
        duck(file(lines + "<urn:a> oops .\n", "bad.nq"))


def test_parquet_has_a_term_in_each_cell(duck, load, tmp_path):
    def write(name, *rows):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        pq.write_table(
            pa.table(list(zip(*rows, strict=True)), names=["subject", "predicate", "object"]), tmp_path / name
        )
        return tmp_path / name

    write("parts/0.parquet", (f"{NS}a", TYPE, f"<{NS}A>"), ("_:x", f"<{NS}v>", '"1"'))
    second = write("parts/1.parquet", ("_:x", TYPE, f"<{NS}A>"))
    assert answers(duck(BELOW, second.parent), "SELECT ?n { ?x a :B ; :v ?n }") == {"1"}
    for bad in ("plain text", '"1" . <urn:a> <urn:b> <urn:c>', None):
        with pytest.raises(InputError, match=r"bad\.parquet"):
            duck(write("bad.parquet", ("<urn:a>", "<urn:p>", "<urn:b>"), ("<urn:a>", "<urn:p>", bad)))
    with pytest.raises(InputError, match="--engine duckdb"):
        load(second)


def test_terms_that_share_a_hash_get_other_numbers(duck, monkeypatch):
    monkeypatch.setattr(numbers, "_RANGE", 400)
    kb = duck(BELOW + many(":i# a :A .", 60))
    assert kb._state.triples.numbers.rehashed
    assert members(kb, ":B") == set(many("i#", 60).split())
    results = [kb.query(f"ASK {{ :other{number} a :A }}") for number in range(25)]
    assert not any(results)
    assert any("same 64-bit hash" in " ".join(result.reasons) for result in results)


def test_the_users_text_is_never_in_a_statement(duck):
    kb = duck(""":a :p "'); DROP TABLE t1; --" . <http://example.org/it's> :p 1 .""")
    query = """SELECT ?select { ?select :p "'); DROP TABLE t1; --" }"""
    assert answers(kb, query) == {"a"}
    statements = [line for line in kb.encode("lower", query, sql=True).splitlines() if line.startswith("CREATE")]
    assert statements
    assert not any(word in line for line in statements for word in ("DROP", "example", "select"))


def test_progress_shows_rounds_and_facts(duck):
    said = []
    duck(f"{some(':r', ':A')} rdfs:subClassOf :A . :a :r :b . :b :r :c . :c a :A .", progress=said.append).check()
    assert "shifting: round 2, 8 facts" in said


def test_temporary_files_go_after_success_failure_and_ctrl_c(duck, file, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    with duck(BELOW, scratch=scratch):
        assert any(scratch.iterdir())
    with pytest.raises(InputError):
        duck("no Turtle", scratch=scratch)
    assert not any(scratch.iterdir())
    endless = "SELECT * { ?a a :A . ?b a :A . ?c a :A . ?d a :A }"
    options = ["--engine", "duckdb", "--scratch", scratch, "--memory-limit", "300MB", "-e", "ASK {}", "-e", endless]
    command = [sys.executable, "-m", "pagoda_asp", "query", file(many(":i# a :A .", 2000)), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"true\n"
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        try:
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert (process.returncode, b"Traceback" in errors) == (130, False)
    assert not any(scratch.iterdir())


def test_a_missing_extra_or_a_bad_option_says_what_to_do(monkeypatch):
    for size in ("lots", "999999999TB"):
        with pytest.raises(InputError, match="like 500MB"):
            KnowledgeBase(data="", engine="duckdb", memory_limit=size)
    with pytest.raises(InputError, match="only go with"):
        KnowledgeBase(data="", memory_limit="1GB")
    monkeypatch.setattr(opening, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"pip install .pagoda-asp\[spark]"):
        KnowledgeBase(data="", engine="spark")


def test_inherited_annotations_are_not_silently_left_out(duck):
    kb = duck(":title a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:label ." + many(":i# :title '#' ."))
    assert not kb.query("SELECT * { ?x rdfs:label ?l }", semantics="graph").complete


def test_a_join_with_values_keeps_the_spelling_of_the_data(duck):
    query = "SELECT ?x { ?x :d ?v FILTER (DATATYPE(?v) = xsd:integer) VALUES ?v { 1.0 2.0 3.0 } }"
    assert answers(duck(many(":i# :d # .")), query) == {"i1", "i2", "i3"}


def test_parquet_may_have_partitions_and_graphs(load, tmp_path):
    for key, row in enumerate([("<urn:a>", "urn:p", "_:x", "urn:g"), ("_:x", "urn:p", "<urn:b>", None)]):
        (tmp_path / "table" / f"k={key}").mkdir(parents=True)
        pq.write_table(
            pa.table([[cell] for cell in row], names=[*"spog"]), tmp_path / "table" / f"k={key}" / "0.parquet"
        )
    kb = load(tmp_path / "table", engine="duckdb")
    assert answers(kb, "SELECT ?z { <urn:a> <urn:p> ?y . ?y <urn:p> ?z }") == {"urn:b"}
    assert answers(kb, "SELECT ?g ?x { GRAPH ?g { ?x ?p ?y } }") == {"urn:g urn:a"}


def test_a_relative_iri_is_the_same_in_each_span(duck, file, monkeypatch):
    monkeypatch.setattr(tasks, "SPAN", 30)
    path = file('<a> <urn:p> <b> .\n# a comment that fills the span\n<b> <urn:q> "<c>" <g> .\n', "lines.nt")
    assert answers(duck(path), "SELECT ?z { ?x <urn:p> ?y . ?y <urn:q> ?z }") == {"<c>"}


def test_labels_come_from_the_database(duck):
    kb = duck(many(":i# a :A ; rdfs:label 'no. #' ."))
    assert kb.labels(NS + f"i{number}" for number in range(5)) == {
        NS + f"i{number}": f"no. {number}" for number in range(5)
    }
    assert kb.classify(types=True).serialize("tree").count("no. ") == 5
    with duck(many(":i# a :A ; rdfs:label 'no. #' .")) as closed:
        result = closed.query("SELECT * { ?x a :A }")
    assert result.serialize("table", labels=True).count(":i") == 5


def test_a_class_variable_stops_at_the_time_limit(duck):
    result = duck(many(":a a :C# .", 50)).query("SELECT ?c { :a a ?c }", timeout=1e-6)
    assert (len(result) < 50, result.complete) == (True, False)
