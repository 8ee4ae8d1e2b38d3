"""Properties of the pipeline on random knowledge bases."""

import re

import pytest
from generator import CLASSES, INDIVIDUALS, NS, Generator, Query, document, seeds
from oracle import Truth

from pagoda_asp import KnowledgeBase
from pagoda_asp.bounds import chase
from pagoda_asp.control.stages import OPTIONAL
from pagoda_asp.reasoning import reasoner


def rows(result):
    return {tuple(str(term).removeprefix(NS) for term in row) for row in result}


def check_answers(kb, without, queries, truth):
    """Answers are sound, and right if complete. Returns the complete ones."""
    if not truth.is_consistent:
        assert kb.check() is not True
        return {}
    assert kb.check() is not False
    complete = {}
    for query in queries:
        result = kb.query(query.text)
        assert rows(result) <= truth.possible[query], query.text
        if result.upper is not None and kb.check():
            assert not truth.missing(query, rows(result) | rows(result.undecided)), query.text
        if result.complete:
            complete[query] = rows(result)
        elif query in truth.certain and not {"solver", "hermit"} & set(without):
            assert any("time limit" in reason for reason in result.reasons), (query.text, result.reasons)
    return complete


def check_modifiers(kb, answers, random):
    """Negation, OPTIONAL, projection and counting give what the answers to their patterns imply."""
    unary = [query for query in answers if query.variables == "x"]
    binary = [query for query in answers if query.variables == "xy"]
    if not (unary and binary):
        return
    one, pair = random.choice(unary), random.choice(binary)
    members, pairs = answers[one], answers[pair]
    subjects = {row[:1] for row in pairs}
    expected = {
        f"SELECT DISTINCT ?x {{ {pair.pattern} }}": subjects,
        f"ASK {{ {pair.pattern} }}": {()} if pairs else set(),
        f"SELECT ?x {{ {one.pattern} FILTER NOT EXISTS {{ {pair.pattern} }} }}": members - subjects,
        f"SELECT ?x ?y {{ {pair.pattern} MINUS {{ {one.pattern} }} }}": {
            row for row in pairs if row[:1] not in members
        },
        f"SELECT ?x {{ {one.pattern} OPTIONAL {{ {pair.pattern} }} FILTER BOUND(?y) }}": members & subjects,
        f"SELECT ?x {{ {{ {one.pattern} }} UNION {{ {pair.pattern} }} }}": members | subjects,
        f"SELECT (COUNT(DISTINCT ?x) AS ?n) {{ {pair.pattern} }}": {(str(len(subjects)),)},
    }
    for text, wanted in random.sample(list(expected.items()), 2):
        result = kb.query(text)
        assert rows(result) == wanted if result.complete else rows(result) <= wanted, text


@pytest.mark.parametrize("seed", seeds(16))
def test_answers_are_certain_whatever_is_turned_off(seed, file, hermit, monkeypatch):
    generator = Generator(seed)
    axioms, pick = generator.knowledge_base(), generator.pick
    # They come in any order, as no query may leave anything behind that a later one sees.
    queries = generator.random.sample([*generator.queries(), *generator.harder_queries()], 9)
    wide_gap = ["shifting", "el", "rewriting", "choice", pick(["solver", "hermit"])]
    without = pick([[], [], [], ["solver"], generator.random.sample(OPTIONAL, 3), wide_gap])
    monkeypatch.setattr(reasoner, "LARGE", pick([0, 10**6]))
    monkeypatch.setattr(chase, "ROUNDS", pick([1, 2, 10]))
    kb = KnowledgeBase(file(document(axioms), "kb.ofn"), without=without, timeout=2)
    answers = check_answers(kb, without, queries, Truth(hermit, axioms, queries))
    check_modifiers(kb, answers, generator.random)


@pytest.mark.parametrize("seed", seeds(6))
def test_the_fragment_changes_no_result(seed, file):
    generator = Generator(seed + 3 * 10**6)
    path, queries = file(document(generator.knowledge_base()), "kb.ofn"), generator.queries()
    without = generator.pick([[], ["shifting", "el", "rewriting", "choice"]])
    part, whole = (KnowledgeBase(path, without=without + more, timeout=2) for more in ([], ["fragment"]))
    assert {part.check(), whole.check()} != {True, False}
    for query in queries if part.check() and whole.check() else ():
        one, other = part.query(query.text), whole.query(query.text)
        assert not one.complete or rows(other) <= rows(one), query.text
        assert not other.complete or rows(one) <= rows(other), query.text


@pytest.mark.parametrize("seed", seeds(4))
def test_bounds_are_nested(seed, file, hermit):
    generator = Generator(seed + 10**6, among=Generator.OWL)
    axioms, queries = generator.knowledge_base(), generator.queries()
    truth = Truth(hermit, axioms, queries)
    if not truth.is_consistent:
        return
    path = file(document(axioms), "kb.ofn")
    settings = (["el", "rewriting", "choice", "chase"], ["rewriting", "choice"], [])
    first, second, best = (KnowledgeBase(path, without=without) for without in settings)
    for query in queries:
        l1, l2, l3 = (rows(kb.query(query.text, bound="lower")) for kb in (first, second, best))
        u1, u2, u23 = (rows(kb.query(query.text, bound="upper")) for kb in (first, second, best))
        assert l1 <= l2 <= l3 <= truth.certain.get(query, l3) <= u23 <= u2 <= u1, query.text


@pytest.mark.parametrize("seed", seeds(2))
def test_renaming_and_reordering_change_nothing(seed, file):
    generator = Generator(seed + 2 * 10**6)
    axioms, queries = generator.knowledge_base(), generator.queries()
    renaming = {}
    for names in (CLASSES, INDIVIDUALS):
        renaming |= dict(zip(names, generator.random.sample(names, len(names)), strict=True))

    def renamed(text):
        return re.sub(r"(?<=[ (]:)([A-Ea-d])\b", lambda found: renaming[found[1]], text)

    shuffled = [renamed(axiom) for axiom in generator.random.sample(axioms, len(axioms))]
    one, other = (KnowledgeBase(file(document(a), f"{n}.ofn"), timeout=2) for n, a in enumerate((axioms, shuffled)))
    assert {one.check(), other.check()} != {True, False}
    for query in queries if one.check() and other.check() else ():
        before, after = one.query(query.text), other.query(renamed(query.text))
        if before.complete and after.complete:
            assert {tuple(map(renaming.get, row)) for row in rows(before)} == rows(after), query.text


@pytest.mark.parametrize("seed", seeds(6))
def test_passing_bindings_and_stopping_early_change_no_result(seed, file):
    generator = Generator(seed + 8 * 10**6)
    kb = KnowledgeBase(file(document(generator.knowledge_base()), "kb.ofn"), timeout=2)
    unary = [query for query in generator.queries() if query.variables[:1] == "x"]
    for query in generator.random.sample(unary, 4) if kb.check() else ():
        chosen, whole = generator.random.sample(INDIVIDUALS, 2), kb.query(query.text)
        part = kb.query(f"{query.text} VALUES ?x {{ :{chosen[0]} :{chosen[1]} }}")
        first = kb.query(f"{query.text} LIMIT 1")
        if whole.complete and part.complete and first.complete:
            assert rows(part) == {row for row in rows(whole) if row[0] in chosen}, query.text
            assert rows(first) <= rows(whole) and len(first) == min(1, len(whole)), query.text


@pytest.mark.parametrize("seed", seeds(5))
def test_built_ins_under_disjunction_give_the_certain_answers(seed, file, hermit):
    generator = Generator(seed + 9 * 10**6, ["data", "or", "cases", "built-in", *(["equality", "key"] * (seed % 2))])
    facts = [f"DataPropertyAssertion(:v {generator.individual()} {generator.number()})" for _ in range(2)]
    values = " ".join(f"DataHasValue(:v {generator.number()})" for _ in range(2))
    axioms = [
        *generator.knowledge_base(),
        generator.rule(),
        *facts,
        f"SubClassOf({generator.name()} ObjectUnionOf({values}))",
    ]
    queries = [query for query in generator.queries() if len(query.triples) == 1]
    for concept in (f"DataSomeValuesFrom({name} {generator.interval()})" for name in (":v", ":w")):
        queries.append(Query("x", (("?x", "a", concept),)))
    without = generator.pick([[], [], ["tableau"], ["solver"]])
    kb = KnowledgeBase(file(document(axioms), "kb.ofn"), without=without, timeout=2)
    check_answers(kb, without, queries, Truth(hermit, axioms, queries))


@pytest.mark.parametrize("seed", seeds(4))
def test_holding_back_definitions_changes_no_result(seed, file, hermit, monkeypatch):
    generator = Generator(seed + 9 * 10**6)
    axioms = generator.with_defined_classes()
    queries = generator.random.sample([*generator.queries(), *generator.harder_queries()], 5)
    path = file(document(axioms), "kb.ofn")
    schema = ("?x a ?c", "?c rdfs:subClassOf ?d", ":D owl:disjointWith ?c", "?c rdfs:subClassOf :E")
    texts = [*(query.text for query in queries), *(f"SELECT * {{ {pattern} }}" for pattern in schema)]

    def results(kb):
        return [kb.query(text) for text in texts] if kb.check() else []

    held_back = KnowledgeBase(path, timeout=2)
    check_answers(held_back, [], queries, Truth(hermit, axioms, queries))
    ours = results(held_back)
    monkeypatch.setattr("pagoda_asp.translation.normalise.only_recognised", lambda *_: set())
    for text, one, other in zip(texts, ours, results(KnowledgeBase(path, timeout=2)), strict=False):
        assert not one.complete or rows(other) <= rows(one), text
        assert not other.complete or rows(one) <= rows(other), text
