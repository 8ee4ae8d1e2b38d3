"""What was read from the files, before any of it is given a meaning."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

from ..model.dictionary import Dictionary
from ..model.ontology import Document
from ..model.rows import Mask, Rows
from ..model.stated import Stated


@dataclass(frozen=True)
class Record:
    dictionary: Dictionary
    size: int
    """The terms of the input have the numbers below this one."""
    stated: Stated
    documents: tuple[Document, ...]
    namespaces: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each prefix, the first file with each meaning."""
    unread: tuple[str, ...] = ()
    """What a file holds that could not be turned into triples."""
    missing: dict[str, str] = field(default_factory=dict)
    """By its `ontology_key`, a message on each import that was not found, unless that is intended."""
    warnings: tuple[str, ...] = ()
    ontologies: frozenset[str] = frozenset()
    """The keys of the ontologies that were found."""
    is_updated: bool = False
    """Whether it has changes that no file has."""
    origin: object = field(default_factory=object)
    """Of two records with the same origin, the later one only has more terms and triples at the end."""

    def spans(self) -> list[slice]:
        """Where each document's triples are."""
        ends = accumulate((document.triples for document in self.documents), initial=0)
        return [slice(start, end) for start, end in pairwise(ends)]

    def by_document(self) -> list[Rows]:
        return [self.stated.triples[span] for span in self.spans()]

    def where(self, mask: Mask) -> Record:
        """The record with just these triples."""
        counts = (int(mask[span].sum()) for span in self.spans())
        documents = (replace(document, triples=count) for document, count in zip(self.documents, counts, strict=True))
        return replace(self, stated=self.stated.where(mask), documents=tuple(documents), origin=object())

    def accepting_missing(self) -> Record:
        return replace(self, missing={}, warnings=(*self.missing.values(), *self.warnings))
