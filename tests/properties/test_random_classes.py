"""Classification, class variables and skipped axioms on random knowledge bases."""

import itertools

import pytest
from generator import CHAINS, CLASSES, INDIVIDUALS, NS, Generator, document, seeds
from helpers import names

from pagoda_asp import InconsistentError, KnowledgeBase
from pagoda_asp.control.deadlines import Deadline
from pagoda_asp.model.errors import LimitError
from pagoda_asp.model.terms import owl, rdf
from pagoda_asp.reading.mapping import to_axioms
from pagoda_asp.reading.mapping.triple_graph import UnsupportedError


def agree(one, other):
    """Each result has all of the other's rows, if it is complete."""
    return (not one.complete or names(other) <= names(one)) and (not other.complete or names(one) <= names(other))


@pytest.mark.parametrize("seed", seeds(8))
def test_classification_is_hermits_by_refutation(seed, file, hermit):
    generator = Generator(seed + 4 * 10**6, among=[f for f in Generator.OWL if f not in ("data", "key")])
    axioms = [generator.axiom() for _ in range(generator.random.randint(2, 6))] + generator.knowledge_base()
    axioms = [axiom for axiom in axioms if "Assertion" not in axiom or generator.random.random() < 0.3]
    text = document(axioms)

    def has_model(*extra):
        try:
            return hermit.is_consistent(text, document(extra), Deadline.after(5))
        except LimitError:
            pytest.skip("HermiT gave no verdict")

    kb = KnowledgeBase(file(text, "kb.ofn"), without=generator.pick([[], [], [], ["tableau"]]), timeout=5)
    if not has_model():
        assert kb.check() is not True
        return
    found = kb.classify()
    empty = {c for c in CLASSES if not has_model(f"ClassAssertion(:{c} :new)")}
    pairs = {
        (sub, sup)
        for sub, sup in itertools.permutations(sorted(set(CLASSES) - empty), 2)
        if not has_model(f"ClassAssertion(ObjectIntersectionOf(:{sub} ObjectComplementOf(:{sup})) :new)")
    }

    def above(name):
        return {name, *found.equivalents[name]}.union(*map(above, found.parents[name]))

    ours = {(c, d) for c, d in itertools.permutations(set(CLASSES) - empty, 2) if NS + d in above(NS + c)}
    assert {name.removeprefix(NS) for name in found.unsatisfiable} <= empty
    assert ours <= pairs
    if found.complete:
        assert (len(found.unsatisfiable), ours) == (len(empty), pairs)
    else:
        assert any("time limit" in reason for reason in found.reasons), found.reasons


@pytest.mark.parametrize("seed", seeds(4))
def test_the_tableau_changes_no_result(seed, file):
    generator = Generator(seed + 5 * 10**6)
    path = file(document(generator.knowledge_base()), "kb.ofn")
    on, off = (KnowledgeBase(path, without=without, timeout=2) for without in ([], ["tableau"]))
    assert {on.check(), off.check()} != {True, False}
    if on.check() and off.check():
        one = generator.pick(INDIVIDUALS)
        schema = generator.pick(["?c rdfs:subClassOf :A", ":A rdfs:subClassOf ?c", ":A owl:disjointWith ?c"])
        for pattern in ("?x a ?c", f":{one} a ?c", "?x :r ?y", schema):
            query = f"SELECT * {{ {pattern} }}"
            assert agree(on.query(query), off.query(query)), pattern


@pytest.mark.parametrize("seed", seeds(6))
def test_merging_by_keys_outside_the_engine_changes_no_result(seed, file, monkeypatch):
    generator = Generator(seed + 6 * 10**6, ["key", "data", "or", "inverse", "equality"])
    path = file(document([*generator.knowledge_base(), "HasKey(:A (:r) ())", "HasKey(owl:Thing () (:v))"]), "kb.ofn")

    def outcome():
        try:
            return names(KnowledgeBase(path).query("SELECT * { ?x owl:sameAs ?y }", bound="lower"))
        except InconsistentError:
            return None

    expected = outcome()
    monkeypatch.setattr("pagoda_asp.bounds.materialisation.as_key", lambda _: None)
    assert outcome() == expected


@pytest.mark.parametrize("seed", seeds(12))
def test_a_result_is_only_complete_if_no_skipped_axiom_could_change_it(seed, file, monkeypatch):
    generator = Generator(seed + 7 * 10**6)
    axioms = [axiom for axiom in generator.knowledge_base() if "Assertion" not in axiom or generator.pick([0, 1])]
    path = file(document(axioms), "kb.ofn")
    whole, read = KnowledgeBase(path, timeout=2), to_axioms._Mapper._axioms

    def read_or_skip(mapper, subject, predicate, value):
        found = list(read(mapper, subject, predicate, value))
        is_excusable = subject[0] == "<" and predicate != owl.equivalentClass
        if found and (is_excusable or predicate == rdf.type) and generator.random.random() < 0.3:
            raise UnsupportedError("it was drawn")
        return found

    monkeypatch.setattr(to_axioms._Mapper, "_axioms", read_or_skip)
    part = KnowledgeBase(path, timeout=2)
    assert {whole.check(), part.check()} != {True, False}
    if whole.check() and part.check():
        more = [f"SELECT * {{ {pattern} }}" for pattern in ("?x a ?c", ":A rdfs:subClassOf ?c")]
        for query in [query.text for query in generator.random.sample(generator.queries(), 4)] + more:
            assert agree(whole.query(query), part.query(query)), query


@pytest.mark.parametrize("seed", seeds(4))
def test_the_tableaus_verdicts_on_properties_change_no_result(seed, file, monkeypatch):
    generator = Generator(seed + 10 * 10**6)
    generator.features |= {"chain", generator.pick(["inverse", "nominal"]), generator.pick(["count", "cases"])}
    generator.properties = "rstu"
    axioms = [*generator.knowledge_base(), generator.pick(CHAINS), f"ClassAssertion({generator.cases()} :a)"]
    path = file(document(axioms), "kb.ofn")
    monkeypatch.setattr("pagoda_asp.gap.tableau.models.MOST_DETOURS", generator.pick([1, 10**6, 10**6]))
    on, off = (KnowledgeBase(path, without=without, timeout=2) for without in ([], ["tableau"]))
    if on.check() and off.check():
        for pattern in ("?x :r ?y", "?x :t ?y", "?x :u ?y", "?x :t ?x", ":a :u ?y", "?x owl:sameAs ?y"):
            query = f"SELECT * {{ {pattern} }}"
            assert agree(on.query(query), off.query(query)), pattern
