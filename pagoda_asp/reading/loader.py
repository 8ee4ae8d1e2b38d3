"""Files to a `Record`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..model.dictionary import Dictionary
from ..model.ontology import Document
from ..model.packed_terms import PackedTerms
from ..model.stated import DEFAULT_GRAPH, Stated, in_default_graph
from .imports import ImportClosure, ImportOptions
from .limits import allow_nesting
from .record import Record
from .sources import Source
from .syntaxes.encoded import Parsed, Part


def read(
    sources: Sequence[Source], options: ImportOptions, progress: Callable[[str], None], stored: Sequence[Record] = ()
) -> Record:
    """Read the documents and their imports, after those of the stored records.

    Raises `InputError`, and never returns a part of them.
    """
    allow_nesting()
    closure = ImportClosure(sources, options, {key for record in stored for key in record.ontologies})
    documents = ((source, parsed, number >= len(sources)) for number, (source, parsed) in enumerate(closure))
    return record_of(documents, closure, options, progress, stored)


def record_of(
    documents: Iterable[tuple[Source, Parsed, bool]],
    closure: ImportClosure,
    options: ImportOptions,
    progress: Callable[[str], None],
    stored: Sequence[Record] = (),
) -> Record:
    """Each document comes with whether it was imported. After the last, the `closure` must have been gone through."""
    gathered = _Gathered()
    for number, record in enumerate(stored):
        gathered.add_record(record, number)
    progress("reading")
    for source, parsed, is_imported in documents:
        gathered.add_file(Document(source.name, parsed.syntax, len(parsed), is_imported), parsed)
        progress(f"reading: {len(gathered.documents)} file(s), {sum(d.triples for d in gathered.documents):,} triples")
    still_missing = {
        key: text for record in stored for key, text in record.missing.items() if key not in closure.loaded
    }
    whole = Record(
        gathered.dictionary,
        len(gathered.dictionary),
        Stated.of(gathered.parts),
        tuple(gathered.documents),
        dict(gathered.namespaces),
        tuple(gathered.unread),
        still_missing | closure.missing,
        (*closure.catalogs.warnings, *gathered.warnings),
        closure.loaded,
        any(record.is_updated for record in stored),
    )
    return whole.accepting_missing() if options.skip_missing else whole


class _Gathered:
    """The documents so far, over one numbering of terms."""

    def __init__(self) -> None:
        self.dictionary = Dictionary()
        self.documents: list[Document] = []
        self.parts: list[Stated] = []
        self.namespaces: dict[str, dict[str, str]] = defaultdict(dict)
        self.unread: list[str] = []
        self.warnings: list[str] = []

    def add_file(self, document: Document, parsed: Parsed) -> None:
        for part in parsed.parts:
            self._add(part)
        self.documents.append(document)
        self.unread += (f"{document.name}: skipped {entry}" for entry in parsed.skipped)
        for prefix, namespace in parsed.prefixes.items():
            self.namespaces[prefix].setdefault(namespace, document.name)
        if not (document.triples or parsed.elsewhere):
            self.warnings.append(f"{document.name} holds no triples")

    def add_record(self, record: Record, number: int) -> None:
        """Its blank nodes are renamed, to keep them apart from all others."""
        lines = record.dictionary.packed_up_to(record.size).lines(np.arange(record.size))
        terms = PackedTerms.of([b"_:s%d%s" % (number, line[2:]) if line[:1] == b"_" else line for line in lines])
        self._add(Part(terms, record.stated.triples, record.stated.graphs if record.stated.has_named_graphs else None))
        self.documents += record.documents
        self.unread += record.unread
        self.warnings += record.warnings
        for prefix, meanings in record.namespaces.items():
            for namespace, file in meanings.items():
                self.namespaces[prefix].setdefault(namespace, file)

    def _add(self, part: Part) -> None:
        numbers, graphs = self.dictionary.add_packed(part.terms), in_default_graph(len(part.triples))
        if part.graphs is not None:
            graphs = np.where(part.graphs == DEFAULT_GRAPH, graphs, numbers[part.graphs])
        self.parts.append(Stated(numbers[part.triples], graphs))
