"""Run the W3C's SPARQL 1.1 Update tests on a store. The argument is the suite's folder `sparql11`."""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlparse

import pyoxigraph
import rdflib
from rdflib import RDF, RDFS, Namespace
from rdflib.term import Node

from pagoda_asp import InputError, KnowledgeBase
from pagoda_asp.sparql.parsing.query_files import QueryText
from pagoda_asp.sparql.parsing.update import Update

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
NEEDS_A_DEFAULT_GRAPH_APART = {"dawg-delete-data-05", "dawg-delete-where-05", "dawg-delete-05", "dawg-delete-using-01"}
"""These delete a triple from the default graph and expect it to stay in a named one. Our default is the merge."""


def path_of(node: Node | None) -> Path:
    return Path(unquote(urlparse(str(node)).path))


def dataset(manifest: rdflib.Graph, node: Node | None) -> Iterator[pyoxigraph.Quad]:
    parts = [(file, pyoxigraph.DefaultGraph()) for file in manifest.objects(node, UT.data)]
    for part in manifest.objects(node, UT.graphData):
        parts.append((manifest.value(part, UT.graph), pyoxigraph.NamedNode(str(manifest.value(part, RDFS.label)))))
    for file, name in parts:
        quads = pyoxigraph.parse(path=path_of(file), base_iri=str(file), rename_blank_nodes=True)
        yield from (pyoxigraph.Quad(*quad.triple, name) for quad in quads)


def canonical(quads: Iterator[pyoxigraph.Quad]) -> list[str]:
    found = pyoxigraph.Dataset(quads)
    found.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, found))


def stored_quads(store: str) -> Iterator[pyoxigraph.Quad]:
    """No query tells the unnamed graph from the merge, so the named graphs are listed and then dropped."""
    kb = KnowledgeBase(store)
    rows = list(kb.query("SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }", semantics="stated").terms)
    kb.update("DROP NAMED")
    rows += kb.query("SELECT ?s ?p ?o { ?s ?p ?o }", semantics="stated").terms
    return pyoxigraph.parse("".join(f"{' '.join(row)} .\n" for row in rows), pyoxigraph.RdfFormat.N_QUADS)


def read_update(node: Node | None) -> Update:
    update = Update(QueryText(path_of(node).read_text(), base=str(node)))
    update.operations({})
    return update


def passes(manifest: rdflib.Graph, test: Node) -> bool:
    action, kind = manifest.value(test, MF.action), str(manifest.value(test, RDF.type))
    if "Syntax" in kind:
        read_update(action)
        return "Positive" in kind
    with tempfile.TemporaryDirectory() as store:
        KnowledgeBase(data="".join(f"{quad} .\n" for quad in dataset(manifest, action))).save(store)
        KnowledgeBase(store).update(read_update(manifest.value(action, UT.request)))
        return canonical(stored_quads(store)) == canonical(dataset(manifest, manifest.value(test, MF.result)))


def outcome(manifest: rdflib.Graph, test: Node) -> str:
    try:
        if passes(manifest, test):
            return "passed"
    except InputError as error:
        if "Negative" in str(manifest.value(test, RDF.type)):
            return "passed"
        return "needs LOAD, ADD, COPY or MOVE" if "is not supported" in str(error) else "WRONG"
    return "needs a default graph apart" if str(test).partition("#")[2] in NEEDS_A_DEFAULT_GRAPH_APART else "WRONG"


def main() -> None:
    counts: Counter[str] = Counter()
    index = rdflib.Graph().parse(Path(sys.argv[1], "manifest-sparql11-update.ttl"))
    for included in index.items(next(index.objects(None, MF.include))):
        manifest = rdflib.Graph().parse(path_of(included))
        for test in manifest.items(next(manifest.objects(None, MF.entries))):
            counts[found := outcome(manifest, test)] += 1
            if found == "WRONG":
                print(f"WRONG: {test}")
    print(", ".join(f"{count} {name}" for name, count in counts.most_common()))
    sys.exit(bool(counts["WRONG"]) or not counts["passed"])


if __name__ == "__main__":
    main()
