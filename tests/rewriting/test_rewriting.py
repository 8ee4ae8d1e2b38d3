"""Rapid, on Examples 1 to 6 of Trivela et al. 2013."""

import rdflib
from helpers import EXAMPLES, PREFIXES, rl_answers, shown_by_clingo, some

from pagoda_asp.model.queries import ConjunctiveQuery
from pagoda_asp.model.rules import AtLeast, Predicate, Role, implies
from pagoda_asp.rewriting.clauses import elhi_part
from pagoda_asp.rewriting.rapid import rewrite
from pagoda_asp.rewriting.saturation import Saturation
from pagoda_asp.rewriting.subsumption import Disjunct, Union
from pagoda_asp.rewriting.unfolding import unfold
from pagoda_asp.translation.role_paths import chain_rule

A, B, C, D, K = (Predicate(name, 1, "class") for name in "ABCDK")
R, S = (Predicate(name, 2, "object") for name in "RS")
A_HAS_R = AtLeast(A, 1, Role(R), B)
EXAMPLE_1 = [A_HAS_R, chain_rule([Role(R)], Role(S), ())]
Q1 = ConjunctiveQuery(("x",), (S("x", "y"), C("y")))
B_HAS_INVERSE_S = AtLeast(B, 1, Role(S, inverse=True), None)
EXAMPLE_4 = [implies([S("x", "y"), D("y")], C("x")), B_HAS_INVERSE_S, implies([S("y", "x"), C("y")], K("x"))]


def union_of(query, statements):
    """The rewriting of a query with one atom left, as the sets of predicates of its conjunctive queries."""
    rewriting = rewrite(query, elhi_part(statements))
    ((_, ((_, ((predicate, _),)),)),) = [(part, [(d.head, d.atoms) for d in union]) for part, union in rewriting.parts]
    disjuncts = unfold(rewriting.rules, [predicate], lambda p: p.is_users)[predicate]
    return {"".join(sorted(atom.predicate.name for atom in disjunct.atoms)) for disjunct in disjuncts}


def test_example_1_has_only_the_query_and_the_role_inclusion():
    assert len(rewrite(Q1, elhi_part(EXAMPLE_1)).rules) == 2
    assert union_of(Q1, EXAMPLE_1) == {"CS", "CR"}


def test_example_2_derives_no_clause_that_leads_nowhere():
    saturation = Saturation(elhi_part(EXAMPLE_1))
    saturation.require([C])
    assert saturation.function_clauses(A_HAS_R, C) == saturation.function_clauses(A_HAS_R, B) == set()


def test_example_3_unfolds_and_shrinks():
    assert union_of(Q1, [*EXAMPLE_1, implies([B("x")], C("x"))]) == {"CS", "CR", "BS", "BR", "A"}


def test_example_4_is_rewritten_without_new_variables():
    assert union_of(ConjunctiveQuery(("x",), (K("x"),)), EXAMPLE_4) == {"K", "CS", "DSS", "BD"}


def test_example_5_keeps_the_role_clauses_as_datalog():
    rules = rewrite(ConjunctiveQuery(("x",), (K("x"),)), elhi_part(EXAMPLE_4)).rules
    assert set(rules) == {EXAMPLE_4[0], EXAMPLE_4[2], implies([B("x"), D("x")], K("x"))}


def test_example_6_uses_the_function_rule_and_then_shrinks():
    saturation = Saturation(elhi_part(EXAMPLE_4))
    saturation.require([K])
    assert saturation.function_clauses(B_HAS_INVERSE_S, C) == {frozenset([D])}
    assert saturation.class_clauses[K].members == {frozenset([B, D])}


def test_subsumed_queries_are_removed():
    union = Union()
    assert union.add(Disjunct(("x",), (R("x", "y"), R("y", "z"), A("x"))))
    assert union.add(general := Disjunct(("x",), (R("x", "y"),)))
    assert not union.add(Disjunct(("x",), (R("x", "x"),)))
    assert union.members == [general]


def test_stock_clingo_runs_the_rewriting(cli):
    example = EXAMPLES / "rewriting"
    done = cli("rewrite", example / "kb.ttl", "-q", example)
    assert (done.returncode, shown_by_clingo(done.stdout)) == (0, {"a"})
    assert shown_by_clingo(cli("rewrite", example / "kb.ttl", "-q", example, "--no-data").stdout) == set()


def test_the_union_query_runs_on_a_plain_store(cli, file):
    data = ":a a :A . :b :r :c . :c a :B . :d :r :e ."
    kb = file(f":A rdfs:subClassOf {some(':r', ':B')} . :B owl:equivalentClass :C . {data}")
    ucq = cli("rewrite", kb, "-e", "SELECT ?x ?y { ?x :r _:m . ?y :r _:m . _:m a :C }", "--ucq").stdout
    assert rl_answers(rdflib.Graph().parse(data=PREFIXES + data), ucq, reason=False) == {"a a", "b b"}


def test_recursion_rules_out_a_union_query(cli, file):
    done = cli("rewrite", file(f"{some(':r', ':A')} rdfs:subClassOf :A ."), "-e", "SELECT ?x { ?x a :A }", "--ucq")
    assert (done.returncode, done.stdout) == (2, "")
    assert "recursive through A" in done.stderr


def test_axioms_outside_elhi_are_listed_and_datalog_is_carried(cli, file):
    kb = file(":r a owl:TransitiveProperty . :A rdfs:subClassOf [ owl:unionOf (:B :C) ] . :a :r :b . :b :r :c .")
    done = cli("rewrite", kb, "-e", "SELECT ?x { ?x :r :c }")
    assert (done.returncode, shown_by_clingo(done.stdout)) == (4, {"a", "b"})
    assert "carried along as datalog: Transitive: :r" in done.stderr
    assert ":A SubClassOf :B or :C" in done.stderr
