"""All that is derived from a store's triples. Only the very code that wrote it reads it."""

import hashlib
import json
import sys
from collections.abc import Mapping
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ..asp.syntax import ENCODINGS
from ..model.dictionary import Dictionary
from ..model.packed_terms import PackedTerms
from ..model.rows import Column, rows_of
from ..model.stated import Stated
from ..reasoning.findings import Findings
from . import files
from .codec import Decoder, Encoder
from .files import CACHE, Mapped, MappedArray
from .heap import Heap, MappedHeap, Place
from .manifest import Manifest, new_name

_REASONING_LIBRARIES = ("clingo", "elementpath", "numpy", "owlready2", "pyoxigraph", "regex")
_FEW_LINES = 2000


@cache
def fingerprint() -> str:
    """This changes with any change to our code, and with the release of a library that reasoning relies on."""
    digest, package = hashlib.sha256(sys.byteorder.encode()), Path(__file__).parents[1]
    for file in sorted([*package.rglob("*.py"), *ENCODINGS.glob("*.lp")]):
        digest.update(file.read_bytes())
    for name in _REASONING_LIBRARIES:  # `importlib.metadata` would take a tenth of a quick run
        found = find_spec(name)
        installed = Path(found.origin).parents[1].glob(f"{name}-*-info") if found and found.origin else ()
        digest.update(" ".join(sorted(folder.name for folder in installed)).encode())
    return digest.hexdigest()


def write_cache(folder: Path, findings: Findings, settings: Mapping[str, Any]) -> Manifest:
    heap, size = Heap(), findings.ontology.input_size
    dictionary = findings.ontology.dictionary.up_to(findings.program.size)
    terms, encode = dictionary.packed_up_to(size), Encoder(heap)
    content = {
        "starts": heap.add(np.asarray(terms.starts)),
        "index": heap.add(terms.whole_index()),
        "later": dictionary.texts(np.arange(size, len(dictionary))),
        "unusual": dictionary.unusual,
        "respelt": heap.add(rows_of(dictionary.respelt.items(), 2)),
        "opaque": dictionary.opaque,
        "findings": encode(findings),
        "objects": encode.objects,
    }
    (folder / CACHE).mkdir(exist_ok=True)
    written = {
        "arrays": files.write(folder, new_name(f"{CACHE}/arrays", "npy"), heap.pieces()),
        "objects": files.write(folder, new_name(f"{CACHE}/objects", "json"), [json.dumps(content).encode()]),
    }
    files.sync_folder(folder / CACHE)
    return {"code": fingerprint(), "settings": settings, "files": written}


def read_cache(folder: Path, described: Manifest, text: MappedArray, stated: Stated) -> Findings:
    """`text` has the terms."""
    heap = MappedHeap(MappedArray(folder, described["files"]["arrays"], "|u1"))
    content = json.loads(bytes(Mapped(folder, described["files"]["objects"]).read()))
    starts, index, respelt = (heap.get(Place(*content[name])) for name in ("starts", "index", "respelt"))
    dictionary = Dictionary(_MappedTerms(text, starts, index), content["later"])
    dictionary.unusual, dictionary.opaque = content["unusual"], content["opaque"]
    dictionary.respelt = dict(respelt.tolist())
    findings: Findings = Decoder(content["objects"], heap, dictionary, stated)(content["findings"])
    return findings


class _MappedTerms(PackedTerms):
    """A few terms can be read without checking the text of all."""

    def __init__(self, file: MappedArray, starts: Column, index: Column) -> None:
        self._file, self.starts, self.index = file, starts, [index]

    @cached_property
    def text(self) -> memoryview:
        return self._file.read()

    def line(self, number: int) -> bytes:
        return bytes(self._file.read(int(self.starts[number]), int(self.starts[number + 1]) - 1))

    def lines(self, numbers: Column) -> list[bytes]:
        return list(map(self.line, numbers.tolist())) if len(numbers) < _FEW_LINES else super().lines(numbers)
