"""What is entailed about properties, beside a test of each name by a counterexample of its own."""

import itertools

import pytest
from generator import Generator, document, seeds
from helpers import names

from pagoda_asp import KnowledgeBase

EDGE, NO_EDGE = "ObjectPropertyAssertion({} :{} :{})".format, "NegativeObjectPropertyAssertion({} :{} :{})".format
OBJECT_PROPERTIES, DATA_PROPERTIES = [":r", ":s", ":t"], [":v", ":w"]
CHARACTERISTICS = {
    "Functional": lambda p: [EDGE(p, "x", "y"), EDGE(p, "x", "z"), "DifferentIndividuals(:y :z)"],
    "InverseFunctional": lambda p: [EDGE(p, "y", "x"), EDGE(p, "z", "x"), "DifferentIndividuals(:y :z)"],
    "Reflexive": lambda p: [NO_EDGE(p, "x", "x")],
    "Irreflexive": lambda p: [EDGE(p, "x", "x")],
    "Symmetric": lambda p: [EDGE(p, "x", "y"), NO_EDGE(p, "y", "x")],
    "Asymmetric": lambda p: [EDGE(p, "x", "y"), EDGE(p, "y", "x")],
    "Transitive": lambda p: [EDGE(p, "x", "y"), EDGE(p, "y", "z"), NO_EDGE(p, "x", "z")],
}
RANGES = ["xsd:integer", "xsd:decimal", "xsd:string", ":Unknown", ":Other"]


def questions():
    """Each pattern with its rows, and for each row the axioms that have a model unless it is entailed."""
    for name, denial in CHARACTERISTICS.items():
        yield f"?p a owl:{name}Property", {(p,): denial(p) for p in OBJECT_PROPERTIES}
    pairs = itertools.product(OBJECT_PROPERTIES, repeat=2)
    yield "?p rdfs:subPropertyOf ?q", {(p, q): [EDGE(p, "x", "y"), NO_EDGE(q, "x", "y")] for p, q in pairs}
    only_in_the_first = (
        "SubDataPropertyOf(:m {}) DisjointDataProperties(:m {}) ClassAssertion(DataMinCardinality(1 :m) :x)"
    )
    yield (
        "?p rdfs:subPropertyOf ?q",
        {pair: [only_in_the_first.format(*pair)] for pair in itertools.permutations(DATA_PROPERTIES)},
    )
    outside = "ClassAssertion(DataSomeValuesFrom({} DataComplementOf({})) :x)"
    yield "?p rdfs:range ?q", {pair: [outside.format(*pair)] for pair in itertools.product(DATA_PROPERTIES, RANGES)}


@pytest.mark.parametrize("seed", seeds(2))
def test_one_pass_for_all_properties_gives_what_a_test_of_each_does(seed, file):
    generator = Generator(seed + 11 * 10**6, among=[feature for feature in Generator.OWL if feature != "key"])
    axioms = [axiom for axiom in generator.knowledge_base() if "Assertion" not in axiom or generator.pick([0, 0, 1])]
    axioms += (f"DataPropertyRange({generator.data_property()} {generator.pick(RANGES)})" for _ in range(2))
    axioms += [*(f"DataPropertyRange(:unused{n} {name})" for n, name in enumerate(RANGES)), "SubDataPropertyOf(:w :v)"][
        : generator.pick([5, 6])
    ]
    kb = KnowledgeBase(file(document(axioms), "kb.ofn"), timeout=2)
    listed = list(questions())
    for pattern, denials in [*generator.random.sample(listed[:-1], 2), listed[-1]] if kb.check() else ():
        result = kb.query(f"SELECT * {{ {pattern} }}")
        for row, denial in denials.items():
            has_counterexample = KnowledgeBase(file(document([*axioms, *denial]), "denied.ofn"), timeout=2).check()
            is_returned = " ".join(name.partition(":")[2] for name in row) in names(result)
            assert not (is_returned and has_counterexample), (pattern, row)
            assert is_returned or has_counterexample is not False or not result.complete, (pattern, row)
