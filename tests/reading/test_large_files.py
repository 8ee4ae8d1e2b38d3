"""Reading in pieces, on all cores and by the short cut, gives what pyoxigraph gives for the whole file."""

import random

import pyoxigraph
import pytest
from generator import seeds

from pagoda_asp import InputError
from pagoda_asp.reading.sources import Source
from pagoda_asp.reading.syntaxes import large_files
from pagoda_asp.reading.syntaxes.documents import parse
from pagoda_asp.reading.syntaxes.flat_turtle import read_flat

HEADER = "@prefix : <http://example.org/> .\nPREFIX x: <http://www.w3.org/2001/XMLSchema#>\n"
NAMES = [":a", ":b.c", "<http://example.org/a>", "<relative>", "<urn:x#y>", ":é", r":a\,", r"<urn:\u0041>"]
BLANKS = ["_:one", "_:t.w-o"]
LITERALS = ['"a"', '""', '"é"@EN', '"1"^^x:int', '"a"^^x:string', "1", "1.5", "true", r'"\u0061"', r'"q\""', "'a'"]
SPACED = ['"a b . # c"', '"a\tb"', '"a" @en']
UNUSUAL = ["[ :p :a ]", "( 1 )", '"""a .\n:a :b :c .\n"""', "[]"]
DAMAGE = ["", ".", ";", ",", "a", '"', "#", "\f", "@prefix : <urn:other:> .", ":a", '"x"', "{", "no:prefix"]


def statements(pick):
    values = [*NAMES, *BLANKS, *LITERALS, *pick.choice([[], SPACED, UNUSUAL])]
    for _ in range(pick.randint(1, 25)):
        yield pick.choice([*NAMES, *BLANKS])
        for place in range(pick.randint(1, 3)):
            yield from [";"] * bool(place)
            yield from (pick.choice([*NAMES, "a"]), pick.choice(values))
            yield from [",", pick.choice(values)] * pick.randrange(2)
        yield from [";"] * (pick.random() < 0.2)
        yield ".\n"


def document(pick):
    words = list(statements(pick))
    if pick.random() < 0.4:
        words[pick.randrange(len(words))] = pick.choice(DAMAGE)
    spaces = pick.choice([[" "], [" ", "\t", "\r\n"], [" ", " # no . statement .\n"], [" "] * 9 + [""]])
    return HEADER + "".join(word + pick.choice(spaces) for word in words)


def outcome(read):
    try:
        parts = read().parts
    except InputError as error:
        return str(error)
    lines = [" ".join(part.terms[n] for n in row) + " ." for part in parts for row in part.triples.tolist()]
    dataset = pyoxigraph.Dataset(pyoxigraph.parse("\n".join(lines), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True))
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return len(lines), sorted(map(str, dataset)), {t for line in lines for t in line.split() if t[0] != "_"}


@pytest.mark.parametrize("seed", seeds(10))
def test_pieces_give_the_triples_or_the_error_of_the_whole(seed, monkeypatch):
    pick = random.Random(seed)
    monkeypatch.setattr(large_files, "LARGE", 0)
    for round_ in range(25):
        monkeypatch.setattr(large_files, "PIECE", pick.choice([100, 300, 10**6]))
        monkeypatch.setattr(large_files, "_WORTH_SHARING", 10**6 if round_ else 0)
        source = Source("kb.ttl", "http://example.org/base/", document(pick).encode())
        whole = outcome(lambda source=source: parse(source, 0, False))
        assert outcome(lambda source=source: next(large_files.parse_all([source], False))) == whole, source.content


@pytest.mark.parametrize("value", ['"a"', '"a b"', ":b # a remark\n"])
def test_plain_statements_take_the_short_cut(value):
    part = read_flat(f":a a :C ; :p {value} , 1 .\n".encode(), HEADER.encode(), "urn:base", str)
    assert len(part.triples) == 3
