"""rdflib graphs and owlready2 ontologies as sources."""

import io
from pathlib import Path
from typing import Any

import rdflib
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from ..model.errors import InputError
from .rdflib_terms import from_rdflib
from .sources import Source


def sources_of(given: Any) -> list[Source]:
    base = f"{Path.cwd().as_uri()}/"
    if isinstance(given, rdflib.Graph):
        return [Source("an rdflib graph", base, _as_trig(given).encode())]
    if type(given).__module__.startswith("owlready2") and hasattr(given, "save"):
        whole = (
            given.indirectly_imported_ontologies()
            if hasattr(type(given), "indirectly_imported_ontologies")
            else [given]
        )
        return [Source(f"the owlready2 ontology {getattr(part, 'name', '')}", base, _saved(part)) for part in whole]
    raise InputError(f"cannot load a {type(given).__name__}. Pass paths, rdflib graphs or owlready2 ontologies.")


def _as_trig(given: rdflib.Graph) -> str:
    """It is Turtle too, unless this is a dataset with named graphs."""
    blanks: dict[Any, str] = {}  # rdflib allows labels that Turtle does not

    def term(node: Any) -> str:
        return blanks.setdefault(node, f"_:b{len(blanks)}") if isinstance(node, rdflib.BNode) else from_rdflib(node)

    lines = [f"@prefix {prefix}: {from_rdflib(namespace)} ." for prefix, namespace in given.namespaces()]
    quads = given.quads() if isinstance(given, rdflib.ConjunctiveGraph) else ((*triple, None) for triple in given)
    for *triple, graph in quads:
        line, name = f"{' '.join(map(term, triple))} .", getattr(graph, "identifier", graph)
        is_named = isinstance(name, rdflib.URIRef) and name != DATASET_DEFAULT_GRAPH_ID
        lines.append(f"{term(name)} {{ {line} }}" if is_named else line)
    return "\n".join(lines)


def _saved(ontology: Any) -> bytes:
    ontology.save(file := io.BytesIO(), format="ntriples")
    return file.getvalue()
