"""Finding imported ontologies: among the given files, in a catalog, beside the importing file, or on request online."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urljoin
from xml.etree import ElementTree

from ..model.errors import InputError
from ..model.terms import OWL, RDF, RDFS, SWRL, SWRLB, is_literal, owl, parse_literal, rdf
from .network import follow, is_remote
from .obo import OBO
from .owl_xml import XML_BASE
from .sources import CATALOG, Source, is_data_file
from .triples import Parsed, parse, parse_all
from .xml import clean_xml

_HEADER_TRIPLES = 10_000


@dataclass(frozen=True)
class ImportOptions:
    catalog: str | os.PathLike[str] | None = None
    fetch: bool = False
    skip_missing: bool = False


@dataclass(frozen=True)
class _Entry:
    name: str
    target: str
    is_prefix: bool
    catalog: Source


def _key(address: str) -> str:
    key = address.strip("<>").rstrip("#/")
    return f"{key[:-4]}.owl" if key.startswith(OBO) and key.endswith(".obo") else key  # one ontology, in two syntaxes


def _ontology_names(parsed: Parsed) -> set[str]:
    declared = [subject for subject, _ in parsed.pairs(rdf.type, owl.Ontology)]
    return {_key(name) for name in (*declared, *(version for _, version in parsed.pairs(owl.versionIRI)))}


class ImportClosure:
    """Iterates over the given documents and all that they import. `missing` then says what was not found."""

    def __init__(self, sources: Sequence[Source], options: ImportOptions) -> None:
        self.missing: list[str] = []
        self._sources, self._options = list(sources), options
        self._present = {_key(namespace) for namespace in (OWL, RDF, RDFS, SWRL, SWRLB)}
        self._catalogs: dict[Path, list[_Entry]] = {}
        self._sibling_names: dict[Path, set[str]] = {}
        self._given_catalog = _read_catalog(Source.at(options.catalog)) if options.catalog else []

    def __iter__(self) -> Iterator[tuple[Source, Parsed]]:
        wanted: list[tuple[str, Source]] = []

        def note(source: Source, parsed: Parsed) -> tuple[Source, Parsed]:
            self._present |= {_key(source.base), *_ontology_names(parsed)}
            for _, target in parsed.pairs(owl.imports):
                wanted.append((parse_literal(target).lexical if is_literal(target) else target.strip("<>"), source))
            return source, parsed

        for source, parsed in zip(self._sources, parse_all(self._sources, self._options.fetch), strict=True):
            yield note(source, parsed)
        problems: dict[str, str] = {}
        for address, importer in wanted:  # the list grows meanwhile
            if _key(address) in self._present:
                continue
            found = self._locate(address, importer)
            if isinstance(found, str):
                problems.setdefault(_key(address), f"{importer.name}: the import <{address}> is missing ({found})")
                continue
            is_new = _key(found.base) not in self._present
            self._present.add(_key(address))
            if is_new:
                self._sources.append(found)
                yield note(found, parse(found, len(self._sources) - 1, self._options.fetch))
        self.missing = [problem for key, problem in problems.items() if key not in self._present]

    def _locate(self, address: str, importer: Source) -> Source | str:
        """The document, or why there is none."""
        files = [source.content for source in (importer, *self._sources) if isinstance(source.content, Path)]
        folders = list(dict.fromkeys(file.parent for file in files))
        for entry in (*self._given_catalog, *(entry for folder in folders for entry in self._catalog_in(folder))):
            if address.startswith(entry.name) if entry.is_prefix else _key(address) == _key(entry.name):
                target = entry.target + address[len(entry.name) :] if entry.is_prefix else entry.target
                if not is_remote(target):
                    return _catalog_target(target, entry, address)
                address = target
                break
        if isinstance(importer.content, Path) and (sibling := self._sibling(address, importer.content.parent)):
            return sibling
        try:
            found = follow(address, importer, self._options.fetch)
        except InputError as error:
            return str(error)
        return found or "add its file or a catalog, or pass --fetch-imports or --skip-imports"

    def _catalog_in(self, folder: Path) -> list[_Entry]:
        if folder not in self._catalogs:
            self._catalogs[folder] = _read_catalog(Source.at(folder / CATALOG)) if (folder / CATALOG).exists() else []
        return self._catalogs[folder]

    def _sibling(self, address: str, folder: Path) -> Source | None:
        """The file that declares this ontology, or else one that has its file name and declares no other."""
        name = unquote(_key(address).rpartition("/")[2])
        files = sorted(filter(is_data_file, folder.iterdir()))
        namesakes = [file for file in files if re.fullmatch(rf"{re.escape(name)}(\.\w+)?(\.(gz|bz2|xz))?", file.name)]
        for file in (*namesakes, *files):
            if _key(address) in self._names_in(file):
                return Source.at(os.path.relpath(file))
        for file in namesakes:
            is_loaded = _key(file.as_uri()) in self._present
            if (
                not is_loaded
                and file.stat().st_size
                and all(n.startswith(("file:", "_:")) for n in self._names_in(file))
            ):
                return Source.at(os.path.relpath(file))
        return None

    def _names_in(self, file: Path) -> set[str]:
        if file not in self._sibling_names:
            try:
                self._sibling_names[file] = _ontology_names(parse(Source.at(file), 0, False, _HEADER_TRIPLES))
            except InputError:  # a broken file that nobody asked for
                self._sibling_names[file] = set()
        return self._sibling_names[file]


def _catalog_target(target: str, entry: _Entry, address: str) -> Source | str:
    try:
        return follow(target, entry.catalog, fetch=False) or f"the catalog maps it to {target}"
    except InputError as error:
        raise InputError(f"{entry.catalog.name}: the entry for <{address}> leads to {error}") from None


def _read_catalog(catalog: Source, seen: tuple[str, ...] = ()) -> list[_Entry]:
    def entries(element: ElementTree.Element, base: str) -> Iterator[_Entry]:
        base, attributes = urljoin(base, element.get(XML_BASE, "")), element.attrib
        for name, target in (("name", "uri"), ("systemId", "uri"), ("uriStartString", "rewritePrefix")):
            if name in attributes and target in attributes:
                yield _Entry(attributes[name], urljoin(base, attributes[target]), name == "uriStartString", catalog)
        if "catalog" in attributes and (address := urljoin(base, attributes["catalog"])) not in (*seen, catalog.base):
            following = follow(address, catalog, fetch=False)
            yield from _read_catalog(following, (*seen, catalog.base)) if following else ()
        for child in element:
            yield from entries(child, base)

    try:
        return list(entries(ElementTree.fromstring(clean_xml(catalog.text(), catalog.name)), catalog.base))
    except (ElementTree.ParseError, RecursionError) as error:
        raise InputError(f"{catalog.name}: not a valid XML catalog ({error}). Correct the file.") from None
