"""Any sequence of updates, in memory or in a store, gives the answers of a fresh load."""

import contextlib

import pytest
from generator import CLASSES, INDIVIDUALS, NS, Generator, document, seeds

from pagoda_asp import InconsistentError, InputError, KnowledgeBase
from pagoda_asp.reading.interpretation import interpret
from pagoda_asp.reading.sources import Source
from pagoda_asp.reading.syntaxes.documents import parse

XSD = "http://www.w3.org/2001/XMLSchema#"
TYPE, SAME = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "<http://www.w3.org/2002/07/owl#sameAs>"
VALUES = [*(f'"{text}"^^<{XSD}integer>' for text in ("0", "1", "01", "7")), '"text"', '"1"^^<urn:unknown>']


def triples_of(axioms):
    (part,) = parse(Source.of_text(document(axioms)), 0, False).parts
    return {tuple(part.terms[number] for number in row) for row in part.triples.tolist()}


def text_of(triples):
    return "".join(f"{' '.join(triple)} .\n" for triple in sorted(triples))


def random_fact(pick):
    one, other = (f"<{NS}{pick([*INDIVIDUALS, 'new', 'newer'])}>" for _ in range(2))
    typed, linked = (one, TYPE, f"<{NS}{pick(CLASSES).lstrip(':')}>"), (one, f"<{NS}{pick('rs')}>", other)
    return pick([typed, typed, linked, linked, (one, f"<{NS}{pick('vw')}>", pick(VALUES)), (one, SAME, other)])


def random_update(generator, triples, spare):
    """Its text, and the triples after it."""
    named = sorted(triple for triple in triples if not any(term[0] == "_" for term in triple))
    kind = generator.pick(["facts", "facts", "facts", "axiom", "delete"])
    if kind == "delete":
        gone = set(generator.random.sample(named, min(2, len(named))))
        return f"DELETE DATA {{ {text_of(gone)} }}", triples - gone
    new = {random_fact(generator.pick) for _ in range(generator.random.randint(1, 2))}
    if kind == "axiom" and spare:
        renamed = f"_:n{len(spare)}"
        new = {tuple(term.replace("_:f0", renamed) for term in triple) for triple in triples_of([spare.pop()])}
    return f"INSERT DATA {{ {text_of(new)} }}", triples | new


def meaning(ontology):
    facts = {p: sorted(map(ontology.dictionary.texts, rows)) for p, rows in ontology.facts.items()}
    return facts, set(ontology.axioms), ontology.signature, ontology.skipped, ontology.warnings


@pytest.mark.parametrize("seed", seeds(4))
def test_updates_give_the_answers_of_a_fresh_load(seed, tmp_path):
    generator = Generator(seed + 6 * 10**6)
    axioms, queries = generator.knowledge_base(), generator.queries()
    spare = [axioms.pop() for _ in range(3)]
    triples, options = triples_of(axioms), {"timeout": 2, "engine": generator.pick(["clingo", "columns"])}
    kb, is_stored = KnowledgeBase(data=text_of(triples), **options), generator.pick([True, False])
    if is_stored:
        kb.save(tmp_path / "store")
    for _ in range(5):
        if is_stored and (kb.store is None or generator.pick([True, False])):
            kb = KnowledgeBase(tmp_path / "store", **options)
        update, after = random_update(generator, triples, spare)
        try:
            with kb if generator.pick([True, False]) else contextlib.nullcontext():
                kb.update(update)
            triples = after
        except InconsistentError:
            assert KnowledgeBase(data=text_of(after), timeout=2).check() is not True
        except InputError:
            with pytest.raises(InputError):
                KnowledgeBase(data=text_of(after))
        fresh = KnowledgeBase(data=text_of(triples), timeout=2)
        assert meaning(kb._ontology) == meaning(interpret(kb._state.record))
        assert {kb.check(), fresh.check()} != {True, False}
        for query in generator.random.sample(queries, 3) if kb.check() and fresh.check() else ():
            results = [each.query(query.text) for each in (kb, fresh)]
            ours, theirs = ({row for row in r.terms if not any(t[0] == "_" for t in row)} for r in results)
            assert not results[0].complete or respelt(theirs) <= respelt(ours), (update, query.text)
            assert not results[1].complete or respelt(ours) <= respelt(theirs), (update, query.text)


def respelt(rows):
    """An inferred fact has the spelling that came first in the input."""
    return {tuple(term.replace('"01"', '"1"') for term in row) for row in rows}
