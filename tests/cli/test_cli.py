"""The command-line contract."""

import json
import os
import subprocess
import sys

import pytest
import rdflib
from helpers import EXAMPLES, NS, PREFIXES, names, shown_by_clingo, union

from pagoda_asp.cli.console import write
from pagoda_asp.model.errors import LimitError

KB, QUERY = EXAMPLES / "animals" / "kb.ttl", EXAMPLES / "animals" / "eats-a-plant.rq"
CLASH = ":A owl:disjointWith :B . :a a :A , :B ."


def test_results_go_to_standard_output_and_the_summary_to_standard_error(cli):
    done = cli("query", KB, "-q", QUERY, "--without", "rewriting")
    assert (done.returncode, done.stdout.count(NS), done.stdout[:3]) == (0, 4, "?x\n")
    assert done.stderr == "4 answers, complete: lower bound 3, upper bound 6, 1 verified\n"


def test_the_table_uses_the_prefixes_of_the_files(cli):
    done = cli("query", "-", "-e", "SELECT ?x { ?x a :A }", "--format", "table", input=PREFIXES + ":a a :A .")
    assert done.stdout.split() == ["?x", "──", ":a"]


def test_an_incomplete_result_has_its_reason_its_candidates_and_status_4(cli, tmp_path):
    options = ["--without", "solver", "--without", "hermit", "--undecided", tmp_path, "--report", tmp_path / "report"]
    done = cli("query", KB, "-q", QUERY, *options)
    assert (done.returncode, done.stdout.count(NS)) == (4, 4)
    assert "2 undecided" in done.stderr
    assert (tmp_path / "eats-a-plant.undecided.tsv").read_text().count(NS) == 2
    report = json.loads((tmp_path / "report").read_text())
    expected = {"answers": 4, "upper": 6, "complete": False, "decided_by": None, "reasons": ["HermiT is turned off"]}
    assert expected.items() <= report["queries"][0].items()
    assert report["consistent"] is True
    assert report["stages"]["fragment"]["size"] > 0


def test_a_bound_is_returned_with_status_0(cli):
    done = cli("query", KB, "-q", QUERY, "--bound", "upper")
    assert (done.returncode, done.stdout.count(NS)) == (0, 6)


def test_a_file_of_named_queries_gives_one_result_each(cli, file, tmp_path):
    text = "PREFIX e: <http://example.org/>\r\n^[q]\r\nASK { ?x a e:Leaf }\r\n^[q]\r\nASK { [] a e:Leaf }\r\n^[../up]\r\nASK {}"
    done = cli(
        "query",
        KB,
        "-q",
        file(text.encode("utf-16"), "all.sparql"),
        "--format",
        "json",
        "--output-dir",
        tmp_path / "out",
    )
    assert done.returncode == 0
    results = {path.name: json.loads(path.read_text())["boolean"] for path in (tmp_path / "out").iterdir()}
    assert results == {"q.srj": False, "q-2.srj": True, "_up.srj": True}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["query", "absent.ttl", "-q", QUERY], "absent.ttl: no such file"),
        (["query", KB], "there is no query"),
        (["query", KB, "-e", "SELECT"], "not valid SPARQL"),
        (["query", KB, "-q", QUERY, "--without", "nothing"], "Choose from shifting"),
        (["query", KB, "-q", QUERY, "--report", "absent/report.json"], "cannot write"),
        (["encode", "lower", KB, "-e", "SELECT * { ?x a ?c }"], "one basic graph pattern"),
        (["explain", KB, "-q", QUERY, "--answer", ":a", ":b"], "the answer has 2"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, arguments, message):
    done = cli(*arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


def test_an_inconsistency_is_named_and_no_answers_are_written(cli, file, tmp_path):
    done = cli("query", file(CLASH), "-e", "SELECT * { ?x a :A }", "--report", tmp_path / "report")
    assert (done.returncode, done.stdout) == (3, "")
    assert f"<{NS}a>" in done.stderr
    assert "explain" in done.stderr
    assert json.loads((tmp_path / "report").read_text())["consistent"] is False
    assert ":A DisjointWith :B" in cli("explain", file(CLASH)).stdout


@pytest.mark.parametrize(
    ("text", "status", "verdict"),
    [(":a a :A .", 0, "consistent"), (CLASH, 3, "inconsistent"), (":a owl:sameas :b .", 4, "undecided")],
)
def test_check(cli, file, text, status, verdict):
    done = cli("check", file(text))
    assert (done.returncode, done.stdout) == (status, f"{verdict}\n")


def test_info_shows_the_counts_and_what_was_skipped(cli, file):
    lines = cli("info", KB, file(":a owl:sameas :b .")).stdout.splitlines()
    assert {"axioms: 9", "existential rules: 3", "disjunctive rules: 1", "facts: 15", "skipped: 1"} <= set(lines)


def test_the_inferred_assertions_are_neither_trivial_nor_internal(cli, file):
    text = f":A rdfs:subClassOf {union(':B', ':C')} . :B rdfs:subClassOf :X . :C rdfs:subClassOf :X . :r owl:inverseOf :s . "
    done = cli("export", "inferred", file(text + ":a a :A ; :r :b ; :d 01 ."))
    assert done.returncode == 0
    graph = rdflib.Graph().parse(data=done.stdout, format="turtle")
    assert names(graph) == {"a type A", "a type X", "a r b", "b s a", "a d 1"}


def test_text_stays_text_in_a_program(cli, file):
    program = cli(
        "encode", "lower", file(':a :not "\\"). evil(1). %*\\\\ ä" .'), "-e", "SELECT ?v { ?x :not ?v }"
    ).stdout
    assert shown_by_clingo(program) == {'"\\"). evil(1). %*\\\\ ä"'}


def test_a_file_is_replaced_only_when_it_is_whole(file):
    def failing():
        yield "half"
        raise LimitError

    path = file("old", "out.txt")
    with pytest.raises(LimitError):
        write(failing(), path)
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def redirected(redirection, *arguments, **options):
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", sys.executable, "-m", "pagoda_asp", *map(str, arguments)]
    return subprocess.run(command, text=True, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options)


FULL = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.mark.parametrize("redirection", [">&-", pytest.param(">/dev/full", marks=FULL)])
def test_standard_output_that_cannot_be_written_gets_one_message(redirection):
    done = redirected(redirection, "query", KB, "-q", QUERY)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "cannot write to standard output" in done.stderr


@pytest.mark.parametrize("redirection", ["2>&-", "<&- 2>&-", pytest.param("2>/dev/full", marks=FULL)])
def test_the_answers_do_not_need_standard_error(redirection):
    done = redirected(redirection, "query", KB, "-q", QUERY)
    assert (done.returncode, done.stdout.count(NS), done.stdout.count("\n")) == (0, 4, 5)


def test_a_closed_stream_matters_only_if_it_is_used(tmp_path):
    assert redirected(">&-", "query", KB, "-q", QUERY, "--output-dir", tmp_path).returncode == 0
    assert (tmp_path / "eats-a-plant.tsv").read_text().count(NS) == 4
    done = redirected("<&-", "check", "-")
    assert (done.returncode, "cannot read standard input" in done.stderr) == (2, True)


def test_a_closed_pipe_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = redirected("", "query", KB, "-q", QUERY, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.parametrize(("bound", "status"), [("lower", 0), ("upper", 4)])
@pytest.mark.parametrize(
    "query",
    ["SELECT (COUNT(*) AS ?c) { ?x :eats [ a :Plant ] }", "ASK { FILTER NOT EXISTS { :lion :eats [ a :Plant ] } }"],
)
def test_a_bound_says_that_rows_are_withheld(cli, query, bound, status):
    done = cli("query", KB, "-e", query, "--bound", bound)
    assert (done.returncode, "the rows are withheld" in done.stderr) == (status, True)


@pytest.mark.parametrize("answer", [["--answer", ":a", "-3", "-.5"], ["--answer=:a", "-3", "-.5"]])
def test_a_negative_number_is_a_term_of_an_answer(cli, file, answer):
    done = cli("explain", file(":a :d -3 ; :e -.5 ."), *answer, "-e", "SELECT ?x ?v ?w { ?x :d ?v ; :e ?w }")
    assert (done.returncode, ":a :d" in done.stdout, ":a :e" in done.stdout) == (0, True, True)
