"""Input on which a quadratic method would not finish. Nothing here is timed."""

from helpers import answers, members, some, union

from pagoda_asp.asp import bulk

N = 20_000


def chain(property):
    return " ".join(f":n{number} {property} :n{number + 1} ." for number in range(N))


def test_a_transitive_symmetric_property_is_not_closed(load):
    kb = load(
        f":r a owl:TransitiveProperty , owl:SymmetricProperty . {some(':r', ':A')} rdfs:subClassOf :X . :n0 a :A . {chain(':r')}",
        engine="clingo",  # `columns` takes a round for each link
    )
    assert len(answers(kb, "SELECT ?x { ?x :r :n7 }")) == len(members(kb, ":X")) == N + 1
    assert len(answers(kb, "SELECT ?x { ?x :r _:y . _:y a :X }")) == N + 1


def test_equal_individuals_share_one_representative(load):
    assert len(members(load(f"{chain('owl:sameAs')} :n5 a :X ."), ":X")) == N + 1


def test_a_functional_property_merges_many_values(load):
    values = " , ".join(f":n{number}" for number in range(N))
    assert len(members(load(f":r a owl:FunctionalProperty . :a :r {values} . :n5 a :X ."), ":X")) == N


def test_candidates_with_the_same_surroundings_cost_one_call(load):
    schema = f":P rdfs:subClassOf {union(':A', ':B')} . :A rdfs:subClassOf :Q . :B rdfs:subClassOf :Q . {some(':r', ':Q')} rdfs:subClassOf :X ."
    data = " ".join(f":x{number} :r :y{number} . :y{number} a :P ." for number in range(3000))
    result = load(schema + data, without=["solver"]).query("SELECT ?x { ?x a :X }")
    assert (len(result), result.complete, result.report()["hermit_calls"]) == (3000, True, 1)


def test_stated_literals_are_checked_in_the_bounds(load):
    data = " ".join(f":n{number} :d {number} ." for number in range(N))
    kb = load(f":d a owl:FunctionalProperty ; rdfs:range xsd:int . {data}", without=["solver", "hermit"])
    assert kb.check()


def test_a_cross_product_that_cannot_fit_is_refused(load):
    result = load(chain(":r")).query("SELECT * { ?a :r ?b . ?c :r ?d }")
    assert (len(result), result.complete) == (0, False)
    assert "limit" in result.reasons[0]


def test_a_key_that_all_share_is_no_join_of_all_pairs(load, monkeypatch):
    sizes = []
    monkeypatch.setattr(
        bulk, "read_facts", lambda *given, read=bulk.read_facts: sizes.append(len(r := read(*given))) or r
    )
    kb = load(":A owl:hasKey (:id) . :i0 a :B . " + " ".join(f":i{n} a :A ; :id 'n/a' ." for n in range(500)))
    assert len(members(kb, ":B")) == 500
    assert max(sizes, default=0) <= 500
