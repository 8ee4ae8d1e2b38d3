"""Files to a `Record`."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from ..model.dictionary import Dictionary
from ..model.ontology import Document
from ..model.stated import DEFAULT_GRAPH, Stated, in_default_graph
from .imports import ImportClosure, ImportOptions
from .limits import allow_nesting
from .record import Record
from .sources import Source


def read(sources: Sequence[Source], options: ImportOptions, progress: Callable[[str], None]) -> Record:
    """Read the documents and their imports. Raises `InputError`, and never returns a part of them."""
    allow_nesting()
    dictionary, closure = Dictionary(), ImportClosure(sources, options)
    documents: list[Document] = []
    parts: list[Stated] = []
    namespaces: dict[str, dict[str, str]] = defaultdict(dict)
    unread: list[str] = []
    progress("reading")
    for source, parsed in closure:
        for part in parsed.parts:
            numbers, graphs = dictionary.add_packed(part.terms), in_default_graph(len(part.triples))
            if part.graphs is not None:
                graphs = np.where(part.graphs == DEFAULT_GRAPH, graphs, numbers[part.graphs])
            parts.append(Stated(numbers[part.triples], graphs))
        documents.append(Document(source.name, parsed.syntax, len(parsed), len(documents) >= len(sources)))
        unread += (f"{source.name}: skipped {entry}" for entry in parsed.skipped)
        for prefix, namespace in parsed.prefixes.items():
            namespaces[prefix].setdefault(namespace, source.name)
        progress(f"reading: {len(documents)} file(s), {sum(d.triples for d in documents):,} triples")
    warnings = [*(closure.missing if options.skip_missing else ()), *closure.catalogs.warnings]
    warnings += (f"{document.name} holds no triples" for document in documents if not document.triples)
    return Record(
        dictionary,
        len(dictionary),
        Stated.of(parts),
        tuple(documents),
        dict(namespaces),
        tuple(unread),
        () if options.skip_missing else tuple(closure.missing),
        tuple(warnings),
    )


