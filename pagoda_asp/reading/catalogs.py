"""XML catalogs, which map the addresses of imports to other places (OASIS XML Catalogs 1.1, Section 7.2.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import unquote, urljoin
from xml.etree import ElementTree

from ..model.errors import InputError
from .network import follow
from .sources import Source
from .syntaxes.obo_tags import OBO
from .syntaxes.owl_xml import XML_BASE
from .syntaxes.xml import clean_xml

_ENTRIES = {
    "uri": ("exact", "name", "uri"),
    "system": ("exact", "systemId", "uri"),
    "rewriteURI": ("rewrite", "uriStartString", "rewritePrefix"),
    "rewriteSystem": ("rewrite", "systemIdStartString", "rewritePrefix"),
    "uriSuffix": ("suffix", "uriSuffix", "uri"),
    "systemSuffix": ("suffix", "systemIdSuffix", "uri"),
    "delegateURI": ("delegate", "uriStartString", "catalog"),
    "delegateSystem": ("delegate", "systemIdStartString", "catalog"),
    "nextCatalog": ("next", "", "catalog"),
}
"""For each element: its kind, the attribute that is matched, and the attribute that it leads to."""


def ontology_key(address: str) -> str:
    """Equal for the addresses that name one ontology."""
    key = unquote(address.strip("<>")).rstrip("#/")
    return f"{key[:-4]}.owl" if key.startswith(OBO) and key.endswith(".obo") else key  # one ontology, in two syntaxes


@dataclass(frozen=True)
class _Entry:
    kind: str
    pattern: str
    target: str


@dataclass(frozen=True)
class Resolved:
    target: str
    catalog: Source


class Catalogs:
    """Reads each catalog once. `warnings` name those that are referred to but absent."""

    def __init__(self) -> None:
        self.warnings: dict[str, None] = {}
        self._entries: dict[str, list[_Entry]] = {}

    def read(self, catalog: Source) -> list[_Entry]:
        if catalog.base not in self._entries:
            try:
                root = ElementTree.fromstring(clean_xml(catalog.text(), catalog.name, catalog.base))
                self._entries[catalog.base] = list(_entries_below(root, catalog.base))
            except (ElementTree.ParseError, RecursionError) as error:
                raise InputError(f"{catalog.name}: not a valid XML catalog ({error}). Correct the file.") from None
        return self._entries[catalog.base]

    def resolve(self, address: str, first: Source) -> Resolved | None:
        """Where a catalog, or one that it leads to, says that the document is."""
        waiting, seen = [first], set()
        while waiting:
            catalog = waiting.pop(0)
            if catalog.base in seen:
                continue
            seen.add(catalog.base)
            entries = self.read(catalog)
            if target := _target(address, entries):
                return Resolved(target, catalog)
            if delegates := _longest_first("delegate", address, entries):
                waiting = self._present(delegates, catalog)  # no other catalog is consulted after these
            else:
                waiting = [*self._present([entry for entry in entries if entry.kind == "next"], catalog), *waiting]
        return None

    def _present(self, entries: Sequence[_Entry], referrer: Source) -> list[Source]:
        """The catalogs that the entries name. One that cannot be had is passed over (Section 8)."""
        found = []
        for entry in entries:
            try:
                catalog = follow(entry.target, referrer, fetch=False)
            except InputError:
                catalog = None
            if catalog:
                found.append(catalog)
            else:
                self.warnings[f"{referrer.name}: the catalog {entry.target} is not here, and is passed over"] = None
        return found


def _entries_below(element: ElementTree.Element, base: str) -> Iterator[_Entry]:
    base = urljoin(base, element.get(XML_BASE, ""))
    kind, matched, target = _ENTRIES.get(element.tag.rpartition("}")[2], ("", "", ""))
    if target in element.attrib and (matched in element.attrib or kind == "next"):
        yield _Entry(kind, unquote(element.get(matched, "")), urljoin(base, element.attrib[target]))
    for child in element:
        yield from _entries_below(child, base)


def _target(address: str, entries: Sequence[_Entry]) -> str | None:
    """An exact entry wins, then the longest rewrite, then the longest suffix."""
    exact = [entry for entry in entries if entry.kind == "exact"]
    same = [entry for entry in exact if entry.pattern == unquote(address)]
    alike = [entry for entry in exact if ontology_key(entry.pattern) == ontology_key(address)]
    if same or alike:
        return (same or alike)[0].target
    if rewrites := _longest_first("rewrite", address, entries):
        return rewrites[0].target + unquote(address).removeprefix(rewrites[0].pattern)
    suffixes = _longest_first("suffix", address, entries)
    return suffixes[0].target if suffixes else None


def _longest_first(kind: str, address: str, entries: Sequence[_Entry]) -> list[_Entry]:
    matches = unquote(address).endswith if kind == "suffix" else unquote(address).startswith
    found = [entry for entry in entries if entry.kind == kind and matches(entry.pattern)]
    return sorted(found, key=lambda entry: -len(entry.pattern))
