"""rdflib graphs and owlready2 ontologies as sources."""

import io
from pathlib import Path
from typing import Any

import rdflib

from ..model.errors import InputError
from .rdflib_terms import from_rdflib
from .sources import Source


def sources_of(given: Any) -> list[Source]:
    base = f"{Path.cwd().as_uri()}/"
    if isinstance(given, rdflib.Graph):
        quads = given.quads() if isinstance(given, rdflib.ConjunctiveGraph) else given
        blanks: dict[Any, str] = {}  # rdflib allows labels that Turtle does not

        def term(node: Any) -> str:
            return blanks.setdefault(node, f"_:b{len(blanks)}") if isinstance(node, rdflib.BNode) else from_rdflib(node)

        lines = [f"@prefix {prefix}: {from_rdflib(namespace)} ." for prefix, namespace in given.namespaces()]
        lines += (f"{' '.join(map(term, triple[:3]))} ." for triple in quads)
        return [Source("an rdflib graph", base, "\n".join(lines).encode())]
    if type(given).__module__.startswith("owlready2") and hasattr(given, "save"):
        whole = (
            given.indirectly_imported_ontologies()
            if hasattr(type(given), "indirectly_imported_ontologies")
            else [given]
        )
        return [Source(f"the owlready2 ontology {getattr(part, 'name', '')}", base, _saved(part)) for part in whole]
    raise InputError(f"cannot load a {type(given).__name__}. Pass paths, rdflib graphs or owlready2 ontologies.")


def _saved(ontology: Any) -> bytes:
    ontology.save(file := io.BytesIO(), format="ntriples")
    return file.getvalue()
