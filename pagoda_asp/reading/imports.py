"""Finding imported ontologies: among the given files, in a catalog, beside the importing file, or on request online."""

import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..model.errors import InputError
from ..model.terms import OWL, RDF, RDFS, SWRL, SWRLB, Term, is_literal, owl, parse_literal, rdf
from .catalogs import Catalogs, Resolved, ontology_key
from .network import follow, is_remote
from .sources import CATALOG, Source, is_data_file
from .syntaxes.documents import parse
from .syntaxes.encoded import Parsed
from .syntaxes.large_files import parse_all

_HEADER_TRIPLES = 10_000


@dataclass(frozen=True)
class ImportOptions:
    catalog: str | os.PathLike[str] | None = None
    fetch: bool = False
    skip_missing: bool = False


@dataclass(frozen=True)
class _Names:
    """The keys of the ontology that a document is, and of those that it may hold as well, as a merged file does."""

    own: set[str]
    possible: set[str]


def _ontology_names(parsed: Parsed) -> _Names:
    """A name that is only typed `owl:Ontology` because the header refers to it, as to an import, is in neither set."""
    typed = {subject for subject, _ in parsed.pairs(rdf.type, owl.Ontology)}
    versions = parsed.pairs(owl.versionIRI)
    referred_to = set()
    if len(typed) > 1 or parsed.pairs(owl.imports):
        for reference in (owl.imports, owl.priorVersion, owl.backwardCompatibleWith, owl.incompatibleWith):
            referred_to |= {value for subject, value in parsed.pairs(reference) if subject != value}
    with_header = {subject for subject, _ in (*versions, *parsed.pairs(owl.imports))}
    possible = (typed - referred_to) | (typed & with_header) | {subject for subject, _ in versions}
    own = possible if len(possible) == 1 else set()

    def keys(names: set[Term]) -> set[str]:
        return {*map(ontology_key, names), *(ontology_key(version) for name, version in versions if name in names)}

    return _Names(keys(own), keys(possible))


def address_of(target: Term) -> str:
    """What the object of an `owl:imports` names."""
    return parse_literal(target).lexical if is_literal(target) else target.strip("<>")


class ImportClosure:
    """Iterates over the given documents and all that they import. `missing` then says what was not found.

    `loaded` has the keys of ontologies that need not be looked for, and then also of those that were found.
    """

    def __init__(self, sources: Sequence[Source], options: ImportOptions, loaded: Collection[str] = ()) -> None:
        self.missing: dict[str, str] = {}
        self.loaded = frozenset(loaded)
        self._sources, self._options = list(sources), options
        self._present = {*loaded, *map(ontology_key, (OWL, RDF, RDFS, SWRL, SWRLB))}
        self._maybe_present: set[str] = set()
        self._sibling_names: dict[Path, set[str]] = {}
        self.catalogs = Catalogs()
        self._given_catalogs = [Source.at(options.catalog)] if options.catalog else []
        for catalog in self._given_catalogs:
            self.catalogs.read(catalog)  # a mistake in it shows even if nothing is imported

    def __iter__(self) -> Iterator[tuple[Source, Parsed]]:
        return self.after(parse_all(self._sources, self._options.fetch))

    def after(self, given: Iterable[Parsed]) -> Iterator[tuple[Source, Parsed]]:
        """`given` has each of the given documents, or at least its header."""
        wanted: list[tuple[str, Source]] = []

        def note(source: Source, parsed: Parsed) -> tuple[Source, Parsed]:
            names = _ontology_names(parsed)
            self._present |= {ontology_key(source.base), *names.own}
            self._maybe_present |= names.possible
            for _, target in parsed.pairs(owl.imports):
                wanted.append((address_of(target), source))
            return source, parsed

        for source, parsed in zip(self._sources, given, strict=True):
            yield note(source, parsed)
        problems: dict[str, str] = {}

        def note_missing(address: str, importer: Source, cause: str) -> None:
            problems.setdefault(ontology_key(address), f"{importer.name}: the import <{address}> is missing ({cause})")

        for address, importer in wanted:  # the list grows meanwhile
            if ontology_key(address) in self._present:
                continue
            found = self._locate(address, importer)
            if isinstance(found, str):
                note_missing(address, importer, found)
                continue
            if ontology_key(found.base) not in self._present:
                parsed = parse(found, len(self._sources), self._options.fetch)
                if is_remote(found.base) and not len(parsed):
                    note_missing(address, importer, f"the reply from {found.base} holds nothing")
                    continue
                self._sources.append(found)
                yield note(found, parsed)
            self._present.add(ontology_key(address))
        here = self._present | self._maybe_present
        self.missing = {key: problem for key, problem in problems.items() if key not in here}
        self.loaded = frozenset(key for key in here if not key.startswith(("file:", "_:")))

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
            found = follow(address, importer, self._options.fetch and ontology_key(address) not in self._maybe_present)
        except InputError as error:
            return str(error)
        return found or "add its file or a catalog, or pass --fetch-imports or --skip-imports"

    def _sibling(self, address: str, folder: Path) -> Source | None:
        """The file that declares this ontology, or else one that has its file name and declares no other."""
        name = ontology_key(address).rpartition("/")[2]
        files = sorted(filter(is_data_file, folder.iterdir()))
        namesakes = [file for file in files if re.fullmatch(rf"{re.escape(name)}(\.\w+)?(\.(gz|bz2|xz))?", file.name)]
        for file in (*namesakes, *files):
            if ontology_key(address) in self._names_in(file) and ontology_key(file.as_uri()) not in self._present:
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
                self._sibling_names[file] = _ontology_names(parse(Source.at(file), 0, False, _HEADER_TRIPLES)).possible
            except InputError:  # a broken file that nobody asked for
                self._sibling_names[file] = set()
        return self._sibling_names[file]


def _catalog_target(resolved: Resolved, address: str) -> Source | str:
    try:
        return follow(resolved.target, resolved.catalog, fetch=False) or f"the catalog maps it to {resolved.target}"
    except InputError as error:
        raise InputError(f"{resolved.catalog.name}: the entry for <{address}> leads to {error}") from None
