"""The column engine derives what clingo's grounder does."""

import random

import pytest
from generator import Generator, document, seeds

from pagoda_asp import InputError, KnowledgeBase
from pagoda_asp.asp.grounder import Grounder
from pagoda_asp.control.deadlines import NEVER
from pagoda_asp.engine.columns import Columns
from pagoda_asp.model.rows import rows_of, tuples_of
from pagoda_asp.model.rules import Predicate, Rule, variables_of
from pagoda_asp.reasoning import engines

PREDICATES = [Predicate(f"p{number}", 1 + number % 2, "fixed") for number in range(6)]
NEGATED = Predicate("never derived", 1, "fixed")


def random_rule(pick):
    body = tuple(p(*pick.choices("xyz", k=p.arity)) for p in pick.choices(PREDICATES, k=pick.randint(1, 3)))
    variables, head = variables_of(body), pick.choice(PREDICATES)
    unless = (NEGATED(pick.choice(variables)),) if pick.random() < 0.2 else ()
    return Rule(body, (head(*pick.choices([*variables, *variables, 0], k=head.arity)),), unless)


@pytest.mark.parametrize("seed", seeds(30))
def test_both_engines_close_growing_programs_alike(seed):
    pick, both, rules = random.Random(seed), (Grounder(), Columns()), []
    for engine in both:
        engine.add_facts(NEGATED, rows_of([[1], [2]], 1))
    for _ in range(4):
        rules += (random_rule(pick) for _ in range(pick.randint(0, 4)))
        facts = {p: rows_of([pick.choices(range(7), k=p.arity) for _ in range(2)], p.arity) for p in PREDICATES}
        chosen = pick.sample(PREDICATES, 3)
        for engine in both:
            for predicate in chosen:
                engine.add_facts(predicate, facts[predicate])
            engine.materialise(rules)
        reference, columns = ({p: set(tuples_of(engine.relation(p))) for p in PREDICATES} for engine in both)
        assert columns == reference


@pytest.mark.parametrize("seed", seeds(6))
def test_both_engines_give_the_same_bounds(seed, file):
    path = file(document(Generator(seed + 5 * 10**6).knowledge_base()), "kb.ofn")

    def bounds_by(engine):
        bounds = KnowledgeBase(path, engine=engine, without=["chase"])._session.reasoner.bounds
        predicates = {atom.predicate for rule in bounds.program.rules for atom in (*rule.body, *rule.head)}
        structures = (bounds.shifted, bounds.lower_for(predicates), bounds.chase(NEVER))
        return [({p: tuples_of(s.relation(p).rows) for p in predicates}, tuples_of(s.merged)) for s in structures]

    assert bounds_by("columns") == bounds_by("clingo")


def test_auto_keeps_clingo_for_small_data():
    assert [engines.engine_for("auto", facts) for facts in (100, engines.COLUMNS_FROM)] == [Grounder, Columns]


def test_an_unknown_engine_is_refused():
    with pytest.raises(InputError, match="no engine called 'rows'"):
        KnowledgeBase(data="", engine="rows")
