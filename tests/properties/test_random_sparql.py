"""On data with no axioms, our algebra gives pyoxigraph's rows, with or without hints and early stops."""

import random
from collections import Counter

import pyoxigraph
import pytest
from generator import seeds

from pagoda_asp import KnowledgeBase

PREFIX = "PREFIX : <urn:x:>\n"
NODES, VALUES = [":a", ":b", ":c", ":d"], ["1", "2", "2.5", "'x'", "'y'", "true"]
VARIABLES = ["?w", "?x", "?y", "?z"]


class Queries:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick, self._fresh = self.random.choice, iter(range(1000))

    def data(self):
        """No triple is in two graphs, as pyoxigraph would count it twice."""
        pick = self.pick
        triples = {f"{pick(NODES)} {pick([':p', ':q'])} {pick(NODES)}" for _ in range(12)}
        triples |= {f"{pick(NODES)} :v {pick(VALUES)}" for _ in range(6)}
        return "\n".join(f"{pick(['', ':g', ':h'])} {{ {triple} }}" for triple in sorted(triples))

    def triple(self):
        pick = self.pick
        paths = [":p+", "^:q", ":p/:q", "(:p/^:q)+"]
        predicate = pick([":p", ":p", ":q", ":q", ":v", ":v", "?e", pick(paths)])
        return f"{pick([*VARIABLES, *VARIABLES, ':a'])} {predicate} {pick([*VARIABLES, *VARIABLES, ':b'])} ."

    def expression(self, depth=2):
        pick = self.pick
        if not depth:
            return pick([*VARIABLES, *VARIABLES, pick(NODES), pick(VALUES)])
        one, other = self.expression(depth - 1), self.expression(pick([0, depth - 1]))
        return pick([
            f"({one} {pick(['=', '!=', '=', '<', '>', '&&', '||', '+', '-'])} {other})",
            f"({pick(VARIABLES)} IN ({pick(NODES)}, {pick(NODES)}))",
            f"{pick(['isIRI', 'isLiteral', 'STR', 'LANG', 'isNumeric'])}({one})",
            f"{pick(['', '!'])}BOUND({pick(VARIABLES)})",
            f"COALESCE({one}, {other})",
            f"IF(isIRI({pick(VARIABLES)}), {one}, {other})",
        ])  # fmt: skip

    def group(self, depth=2):
        pick = self.pick
        parts = [self.triple()]
        for _ in range(pick([0, 1, 1, 2]) if depth else 0):
            inner, variable = self.group(depth - 1), pick(VARIABLES)
            parts.append(pick([
                self.triple(),
                f"OPTIONAL {inner}",
                f"OPTIONAL {{ {self.triple()} FILTER ({self.expression(1)}) }}",
                f"MINUS {inner}",
                f"{inner} UNION {self.group(depth - 1)}",
                f"FILTER ({self.expression()})",
                f"FILTER {pick(['', 'NOT'])} EXISTS {{ {self.triple()} {self.triple()} }}",
                f"BIND ({self.expression()} AS ?b{next(self._fresh)})",
                f"VALUES {variable} {{ {pick(NODES)} {pick([*NODES, 'UNDEF'])} }}",
                f"GRAPH {pick([':g', '?g'])} {{ {self.triple()} }}",
                f"{{ SELECT {variable} (COUNT(*) AS ?n{next(self._fresh)}) {inner} GROUP BY {variable} }}",
                f"{{ SELECT DISTINCT {variable} {inner} }}",
            ]))  # fmt: skip
        return f"{{ {' '.join(parts)} }}"

    def query(self):
        aggregate = f"{self.pick(['COUNT', 'SUM'])}({self.pick(['', 'DISTINCT'])} ?y)"
        return self.pick([
            f"SELECT * {self.group()}",
            f"SELECT {self.pick(['', 'DISTINCT'])} ?x ?y {self.group()}",
            f"SELECT ?x ({aggregate} AS ?total) {self.group()} GROUP BY ?x",
        ])  # fmt: skip


@pytest.mark.parametrize("seed", seeds(20))
def test_stated_gives_pyoxigraphs_rows(seed):
    queries, store = Queries(seed), pyoxigraph.Store()
    data = PREFIX + queries.data()
    store.load(data, pyoxigraph.RdfFormat.TRIG)
    kb = KnowledgeBase(data=data)
    for _ in range(10):
        text = PREFIX + queries.query()
        result = kb.query(text, semantics="stated")
        theirs = store.query(text, use_default_graph_as_union=True)
        expected = Counter(
            tuple(None if (v := row[name]) is None else str(v) for name in result.variables) for row in theirs
        )
        assert Counter(result.terms) == expected, text
        assert Counter(kb.query(text).terms) == expected, text
        for semantics in ("stated", "mixed"):
            first = Counter(kb.query(f"{text} LIMIT 2", semantics=semantics).terms)
            assert first <= expected and first.total() == min(2, expected.total()), text
