"""Finding imported ontologies: among the given files, in a catalog, beside the importing file, or on request online."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..model.errors import InputError
from ..model.terms import OWL, RDF, RDFS, SWRL, SWRLB, is_literal, owl, parse_literal, rdf
from .catalogs import Catalogs, Resolved, ontology_key
from .network import follow, is_remote
from .sources import CATALOG, Source, is_data_file
from .triples import Parsed, parse, parse_all

_HEADER_TRIPLES = 10_000


@dataclass(frozen=True)
class ImportOptions:
    catalog: str | os.PathLike[str] | None = None
    fetch: bool = False
    skip_missing: bool = False


def _ontology_names(parsed: Parsed) -> set[str]:
    declared = [subject for subject, _ in parsed.pairs(rdf.type, owl.Ontology)]
    return {ontology_key(name) for name in (*declared, *(version for _, version in parsed.pairs(owl.versionIRI)))}


class ImportClosure:
    """Iterates over the given documents and all that they import. `missing` then says what was not found."""

    def __init__(self, sources: Sequence[Source], options: ImportOptions) -> None:
        self.missing: list[str] = []
        self._sources, self._options = list(sources), options
        self._present = {ontology_key(namespace) for namespace in (OWL, RDF, RDFS, SWRL, SWRLB)}
        self._sibling_names: dict[Path, set[str]] = {}
        self.catalogs = Catalogs()
        self._given_catalogs = [Source.at(options.catalog)] if options.catalog else []
        for catalog in self._given_catalogs:
            self.catalogs.read(catalog)  # a mistake in it shows even if nothing is imported

    def __iter__(self) -> Iterator[tuple[Source, Parsed]]:
        wanted: list[tuple[str, Source]] = []

        def note(source: Source, parsed: Parsed) -> tuple[Source, Parsed]:
            self._present |= {ontology_key(source.base), *_ontology_names(parsed)}
            for _, target in parsed.pairs(owl.imports):
                wanted.append((parse_literal(target).lexical if is_literal(target) else target.strip("<>"), source))
            return source, parsed

        for source, parsed in zip(self._sources, parse_all(self._sources, self._options.fetch), strict=True):
            yield note(source, parsed)
        problems: dict[str, str] = {}
        for address, importer in wanted:  # the list grows meanwhile
            if ontology_key(address) in self._present:
                continue
            found = self._locate(address, importer)
            if isinstance(found, str):
                problems.setdefault(
                    ontology_key(address), f"{importer.name}: the import <{address}> is missing ({found})"
                )
                continue
            is_new = ontology_key(found.base) not in self._present
            self._present.add(ontology_key(address))
            if is_new:
                self._sources.append(found)
                yield note(found, parse(found, len(self._sources) - 1, self._options.fetch))
        self.missing = [problem for key, problem in problems.items() if key not in self._present]

    def _locate(self, address: str, importer: Source) -> Source | str:
        """The document, or why there is none."""
        files = [source.content for source in (importer, *self._sources) if isinstance(source.content, Path)]
        folders = list(dict.fromkeys(file.parent for file in files))
        beside = [Source.at(folder / CATALOG) for folder in folders if (folder / CATALOG).exists()]
        for catalog in (*self._given_catalogs, *beside):
            if resolved := self.catalogs.resolve(address, catalog):
                if not is_remote(resolved.target):
                    return _catalog_target(resolved, address)
                address = resolved.target
                break
        if isinstance(importer.content, Path) and (sibling := self._sibling(address, importer.content.parent)):
            return sibling
        try:
            found = follow(address, importer, self._options.fetch)
        except InputError as error:
            return str(error)
        return found or "add its file or a catalog, or pass --fetch-imports or --skip-imports"

    def _sibling(self, address: str, folder: Path) -> Source | None:
        """The file that declares this ontology, or else one that has its file name and declares no other."""
        name = ontology_key(address).rpartition("/")[2]
        files = sorted(filter(is_data_file, folder.iterdir()))
        namesakes = [file for file in files if re.fullmatch(rf"{re.escape(name)}(\.\w+)?(\.(gz|bz2|xz))?", file.name)]
        for file in (*namesakes, *files):
            if ontology_key(address) in self._names_in(file):
                return Source.at(os.path.relpath(file))
        for file in namesakes:
            is_loaded = ontology_key(file.as_uri()) in self._present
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


def _catalog_target(resolved: Resolved, address: str) -> Source | str:
    try:
        return follow(resolved.target, resolved.catalog, fetch=False) or f"the catalog maps it to {resolved.target}"
    except InputError as error:
        raise InputError(f"{resolved.catalog.name}: the entry for <{address}> leads to {error}") from None
