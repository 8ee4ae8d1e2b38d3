"""The papers' examples, with each intermediate result that they state."""

import pytest
import rdflib
from helpers import EXAMPLES, NS, names, rl_answers, shown_by_clingo

from pagoda_asp import KnowledgeBase
from pagoda_asp.control.deadlines import NEVER

ANIMALS = EXAMPLES / "animals"
EATS_A_PLANT = (ANIMALS / "eats-a-plant.rq").read_text()
L1 = {"sheep", "a_hare"}
L2 = L1 | {"howler"}
CERTAIN = L2 | {"rabbit"}
U3 = CERTAIN | {"tiger", "lion"}
U2 = U3 | {"wolf"}
U1 = U2 | {"python"}


def run(example, query, without=(), **options):
    with KnowledgeBase(EXAMPLES / example / "kb.ttl", without=without) as kb:
        return kb.query((EXAMPLES / example / f"{query}.rq").read_text(), **options)


@pytest.mark.parametrize(
    ("without", "bound", "expected"),
    [
        (["shifting", "el", "rewriting"], "lower", {"sheep"}),  # Example 4.1
        (["el", "rewriting"], "lower", L1),  # Example 4.2
        (["rewriting"], "lower", L2),  # Example 4.9
        ([], "lower", CERTAIN),
        (["chase", "choice"], "upper", U1),  # Example 5.6
        (["choice"], "upper", U2),  # Example 5.9
        ([], "upper", U3),  # Example 5.17
    ],
)
def test_bounds_of_the_running_example(without, bound, expected):
    assert names(run("animals", "eats-a-plant", without, bound=bound)) == expected


@pytest.mark.parametrize(
    ("without", "steps", "calls"),
    [
        ([], {"solver": (1, 2)}, 0),
        (["solver"], {"summary": (0, 2), "hermit": (1, 0)}, 1),  # Example 7.3
        (["solver", "summary"], {"hermit": (1, 2)}, 2),  # tiger and lion look the same
        (["solver", "summary", "dependencies", "fragment"], {"hermit": (1, 2)}, 3),
    ],
)
def test_the_gap_of_the_running_example(without, steps, calls):
    result = run("animals", "eats-a-plant", ["rewriting", *without])
    assert names(result) == CERTAIN
    assert result.summary() == "4 answers, complete: lower bound 3, upper bound 6, 1 verified"
    assert {stage: tuple(counts.values()) for stage, counts in result.report()["steps"].items()} == steps
    assert result.report()["hermit_calls"] == calls


def test_only_the_chase_with_choices_is_free_of_clashes():
    bounds = KnowledgeBase(ANIMALS / "kb.ttl")._session.reasoner.bounds
    assert len(bounds.chase(NEVER).clashes)  # Example 5.3
    assert bounds.choice(NEVER) is not None  # Example 5.13


@pytest.mark.parametrize(
    ("example", "query", "expected"),
    [
        ("turtle", "mammals", {"turtle"}),
        ("incomparable-bounds", "both-classes", set()),
        ("incomparable-bounds", "shared-successor", {"a1 a1", "a2 a2"}),
        ("tracked-equality", "members", {"a1", "a2"}),
        ("courses", "teachers", {"kr john"}),
        ("courses", "fork", {"kr kr", "ai ai"}),
        ("courses", "cycle", set()),
        ("managers", "bosses", {"Dan", "Rob", "Jo"}),
        ("rewriting", "members", {"a"}),
        ("upper-bound-clash", "members", {"a"}),
    ],
)
@pytest.mark.parametrize("without", [[], ["solver", "rewriting"]])
def test_answers(example, query, expected, without):
    result = run(example, query, without)
    assert (names(result), result.complete) == (expected, True)


def test_shifting_cannot_reason_by_cases():
    assert not run("turtle", "mammals", bound="lower")


def test_the_two_chases_are_incomparable():
    def upper(query, without):
        return names(run("incomparable-bounds", query, without, bound="upper"))

    assert (upper("both-classes", ["choice"]), upper("both-classes", ["chase"])) == ({"a1", "a2"}, set())
    assert upper("shared-successor", ["choice"]) == {"a1 a1", "a2 a2"}
    assert upper("shared-successor", ["chase"]) == {"a1 a1", "a2 a2", "a1 a2", "a2 a1"}


def test_an_elho_knowledge_base_needs_no_upper_bound():
    kb = KnowledgeBase(EXAMPLES / "courses" / "kb.ttl")
    assert kb.query((EXAMPLES / "courses" / "fork.rq").read_text()).complete
    assert set(kb.stages()) == {"reading", "normalisation", "shifting", "el"}


def test_rewriting_reaches_what_the_combined_approach_cannot():
    assert not run("rewriting", "members", ["rewriting"], bound="lower")
    assert names(run("rewriting", "members", bound="lower")) == {"a"}


@pytest.mark.parametrize(
    ("stage", "options", "expected"),
    [
        ("lower", [], L1),
        ("el", [], L2),
        ("upper", [], U1),
        ("chase", [], U2),
        ("choice", [], U3),
        ("solver", ["--enum-mode=cautious", "0"], CERTAIN),
        ("solver", ["--enum-mode=cautious", "0", "-c", "mode=refute"], CERTAIN),
    ],
)
def test_stock_clingo_runs_the_encodings(cli, stage, options, expected):
    assert shown_by_clingo(cli("encode", stage, ANIMALS / "kb.ttl", "-q", ANIMALS).stdout, *options) == expected


def test_stock_clingo_runs_the_tracking_encoding(cli):
    program = cli("encode", "tracking", ANIMALS / "kb.ttl", "-q", ANIMALS).stdout
    program += "#show marked(X) : relevant_mammal(X), X < skolem(0)."
    assert {"tiger", "lion"} <= shown_by_clingo(program, predicate="marked") <= U1 - {"python"}


def test_the_fragment_loads_again_and_keeps_the_gap(cli, load):
    text = cli("fragment", ANIMALS / "kb.ttl", "-q", ANIMALS).stdout
    assert not {"Carnivore", "Leaf", "python", "grass", "willow"} & {word[1:] for word in text.split()}
    assert names(load(text).query(EATS_A_PLANT)) & {"tiger", "lion", "rabbit"} == {"rabbit"}


@pytest.mark.parametrize(("what", "expected"), [("lower", {"sheep"}), ("upper", U1)])
def test_an_rl_reasoner_gets_the_bounds_from_the_exports(cli, what, expected):
    graph = rdflib.Graph().parse(data=cli("export", what, ANIMALS / "kb.ttl").stdout, format="turtle")
    assert rl_answers(graph, EATS_A_PLANT) == expected


def test_one_disjunct_keeps_the_clash_rules(cli):
    """Zhou et al. 2013, Section 4.2: one choice without them would lose the answer a."""
    example = EXAMPLES / "upper-bound-clash"
    text = cli("export", "upper", "--one-disjunct", example / "kb.ttl").stdout
    assert "owl:Nothing" in text
    assert "owl:Nothing" not in cli("export", "upper", example / "kb.ttl").stdout
    graph = rdflib.Graph().parse(data=text, format="turtle")
    assert len(list(graph.objects(rdflib.URIRef(NS + "A"), rdflib.RDFS.subClassOf))) == 2
