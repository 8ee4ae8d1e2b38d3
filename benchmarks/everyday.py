"""The first queries that people type, on a loaded knowledge base, beside pyoxigraph with no reasoning."""

import argparse
import json
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import pyoxigraph
from harness import find_case

from pagoda_asp import KnowledgeBase

SUBJECT = "<http://www.Department0.University0.edu/FullProfessor0>"
QUERIES = {
    "a dump with LIMIT": "SELECT * { ?s ?p ?o } LIMIT 10",
    "one subject by VALUES": f"SELECT * {{ VALUES ?s {{ {SUBJECT} }} ?s ?p ?o }}",
    "everything about one subject": f"SELECT * {{ {SUBJECT} ?p ?o }}",
    "heads with an OPTIONAL name": "SELECT * { ?x ub:headOf ?d OPTIONAL { ?x ub:name ?name } }",
    "a grouped COUNT": "SELECT ?d (COUNT(?x) AS ?n) { ?x ub:memberOf ?d } GROUP BY ?d",
    "a COUNT for each class": "SELECT ?c (COUNT(?x) AS ?n) { ?x a ?c } GROUP BY ?c",
}


def milliseconds(run: Callable[[], int]) -> float:
    times = []
    for _ in range(7):
        start = time.perf_counter()
        rows = run()
        times.append(1000 * (time.perf_counter() - start))
        assert rows
    return round(statistics.median(times), 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    parser.add_argument("--case", default="lubm-10")
    options = parser.parse_args()
    kb, store = KnowledgeBase(*find_case(options.data, options.case).files), pyoxigraph.Store()
    kb.precompute()
    stated = kb.query("CONSTRUCT WHERE { ?s ?p ?o }", semantics="stated").serialize()
    store.bulk_load(stated, pyoxigraph.RdfFormat.N_TRIPLES)
    for name, text in QUERIES.items():
        row: dict[str, object] = {"query": name}
        for semantics in ("mixed", "graph"):
            row[semantics] = milliseconds(lambda t=text, s=semantics: len(kb.query(t, semantics=s).terms))
        row["pyoxigraph"] = milliseconds(lambda t=text: len(list(store.query(t, prefixes=kb.prefixes))))
        print(json.dumps(row), flush=True)


if __name__ == "__main__":
    main()
