"""Opening a store. A reader takes no lock: it maps the files of one manifest, and keeps that state."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..control.stages import Stages
from ..model.errors import StoreError
from ..reading.limits import allow_nesting
from ..reading.record import Record
from ..reasoning.findings import Findings
from . import manifest as manifests
from . import segments
from .cache import fingerprint, read_cache
from .files import CACHE, damage
from .manifest import Manifest


@dataclass(frozen=True)
class Wanted:
    """The options that decide what is derived."""

    stages: Stages
    skip_axioms: bool
    skip_imports: bool


@dataclass(frozen=True)
class Opened:
    """There are no `findings` if the store has none that are right for this code and these options."""

    manifest: Manifest
    record: Record
    findings: Findings | None
    skip_axioms: bool
    notes: tuple[str, ...]


def settings(stages: Stages, skip_axioms: bool, missing: dict[str, str]) -> dict[str, Any]:
    return {"without": sorted(stages.without), "skip_axioms": skip_axioms, "missing": sorted(missing)}


def open_store(folder: Path, wanted: Wanted) -> Opened:
    """Raises `InputError`."""
    allow_nesting()
    manifest = manifests.read(folder)
    while True:
        try:
            return _opened(folder, manifest, wanted)
        except FileNotFoundError as error:
            earlier, manifest = manifest, manifests.read(folder)
            if manifest == earlier:  # or else a writer has just replaced the file
                raise damage(folder, str(Path(error.filename).relative_to(folder)), "is missing") from None
        except OSError as error:
            raise StoreError(f"{folder}: cannot read the store ({error.strerror}).") from None
        except (ValueError, TypeError, LookupError, AttributeError):
            raise damage(folder, manifests.NAME, "does not describe a store") from None


def _opened(folder: Path, manifest: Manifest, wanted: Wanted) -> Opened:
    manifests.check_names(folder, manifest)
    mapped, described, cache = segments.mapped_segments(folder, manifest), manifest["record"], manifest["cache"]
    stated, skip_axioms = segments.stated_in(mapped), wanted.skip_axioms or manifest["skip_axioms"]
    options = settings(wanted.stages, skip_axioms, {} if wanted.skip_imports else described["missing"])
    is_current = cache and cache["code"] == fingerprint() and (folder / CACHE).exists()
    findings = None
    if is_current and cache["settings"] == options:
        findings = read_cache(folder, cache, mapped[0]["terms"], stated)
    dictionary = findings.ontology.dictionary if findings else segments.dictionary_of(mapped)
    record = segments.record_of(described, dictionary, stated)
    opened = Opened(manifest, record.accepting_missing() if wanted.skip_imports else record, findings, skip_axioms, ())
    if is_current:
        return opened
    remedy = f"`pagoda-asp load {folder} -o {folder}` keeps them"
    return replace(opened, notes=(f"{folder}: its bounds are out of date, and are computed anew. {remedy}",))
