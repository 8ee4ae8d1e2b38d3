"""The user's own triples in a store. This is format 1, and every later release must read it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..model.dictionary import Dictionary
from ..model.ontology import Document
from ..model.packed_terms import PackedTerms
from ..model.rows import Column, Rows
from ..model.stated import Stated, in_default_graph
from ..reading.record import Record
from . import files
from .files import Entry, MappedArray
from .manifest import Manifest, new_name

_TYPES = {"terms": "|u1", "triples": "<i4", "graphs": "<i4"}

Segment = dict[str, MappedArray]


def write_segment(folder: Path, record: Record, first_term: int = 0, first_triple: int = 0) -> dict[str, Entry]:
    """The record's terms and triples from these places on."""
    if first_term:
        terms = PackedTerms.of_terms(record.dictionary.texts(np.arange(first_term, record.size)))
    else:
        terms = record.dictionary.packed_up_to(record.size)
    arrays: dict[str, Column] = {"terms": np.frombuffer(terms.text, np.uint8)}
    arrays["triples"] = record.stated.triples[first_triple:]
    if record.stated.has_named_graphs:
        arrays["graphs"] = record.stated.graphs[first_triple:]
    return {
        kind: files.write(folder, new_name(kind, "npy"), files.npy_pieces(array, _TYPES[kind]))
        for kind, array in arrays.items()
    }


def description(record: Record) -> Manifest:
    """All of the record that is not in the arrays."""
    return {
        "terms": record.size,
        "documents": [asdict(document) for document in record.documents],
        "namespaces": record.namespaces,
        "unread": record.unread,
        "missing": record.missing,
        "warnings": record.warnings,
        "ontologies": sorted(record.ontologies),
        "updated": record.is_updated,
    }


def mapped_segments(folder: Path, manifest: Manifest) -> list[Segment]:
    return [
        {kind: MappedArray(folder, entry, _TYPES[kind]) for kind, entry in segment.items()}
        for segment in manifest["segments"]
    ]


def dictionary_of(segments: Sequence[Segment]) -> Dictionary:
    lines = [line for segment in segments for line in bytes(segment["terms"].read()).split(b"\n")[:-1]]
    return Dictionary.of(PackedTerms.of(lines))


def stated_in(segments: Sequence[Segment]) -> Stated:
    def fetch() -> Stated:
        parts = []
        for segment in segments:
            triples = segment["triples"].whole()
            graphs = segment["graphs"].whole() if "graphs" in segment else in_default_graph(len(triples))
            parts.append(Stated(triples, graphs))
        return parts[0] if len(parts) == 1 else Stated.of(parts)

    return _Unfetched(fetch)


def record_of(described: dict[str, Any], dictionary: Dictionary, stated: Stated) -> Record:
    return Record(
        dictionary,
        described["terms"],
        stated,
        tuple(Document(**document) for document in described["documents"]),
        described["namespaces"],
        tuple(described["unread"]),
        described["missing"],
        tuple(described["warnings"]),
        frozenset(described["ontologies"]),
        described["updated"],
    )


class _Unfetched(Stated):
    """Most queries never look at the stated triples."""

    def __init__(self, fetch: Callable[[], Stated]) -> None:
        self._fetch = fetch

    @cached_property
    def _fetched(self) -> Stated:
        return self._fetch()

    @property
    def triples(self) -> Rows:
        return self._fetched.triples

    @property
    def graphs(self) -> Column:
        return self._fetched.graphs
