"""Where bytes come from, and how they become text: folders, compression, encodings and line ends."""

from __future__ import annotations

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from ..model.errors import InputError
from .foreign import binary_kind

CATALOG = "catalog-v001.xml"
_DATA_FILE = re.compile(
    r"(?i)\.(ttl|turtle|nt|ntriples|nq|nquads|trig|n3|rdfs?|owl|xml|owx|ofn|fss|omn|obo|jsonld)(\.(gz|bz2|xz))?$"
)
_NOT_DATA = re.compile(r"(?i)\.(rq|sparql|md|tsv|csv|srj|srx)(\.gz)?$|^catalog.*\.xml$|^_SUCCESS$")
_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@dataclass(frozen=True)
class Source:
    """A file, or bytes that are already in memory."""

    name: str
    base: str
    content: Path | bytes
    charset: str | None = None
    """The encoding that an HTTP header gives."""

    @staticmethod
    def at(path: str | os.PathLike[str]) -> Source:
        name = os.fspath(path)
        if name == "-":
            return Source("standard input", f"{Path.cwd().as_uri()}/", sys.stdin.buffer.read())
        file = Path(name).resolve()
        if not os.path.exists(name):
            raise InputError(f"{name}: no such file. Check the path.")
        if file.is_dir():
            raise InputError(f"{name}: this is a folder. Name a file.")
        return Source(name, file.as_uri(), file if file.is_file() else Path(name).read_bytes())  # a pipe reads once

    @staticmethod
    def of_text(text: str | bytes) -> Source:
        if isinstance(text, str):  # whatever encoding an XML declaration names, the text is decoded already
            text = codecs.BOM_UTF8 + text.removeprefix("\ufeff").encode(errors="surrogatepass")
        return Source("the given text", f"{Path.cwd().as_uri()}/", text)

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    @contextlib.contextmanager
    def open(self, keep_line_ends: bool = False) -> Iterator[TextIO]:
        """The text, decompressed and decoded. Unless they are kept, all line ends become `\\n`."""
        with self.open_bytes() as stream:
            encoding = self._encoding_of(stream)
            try:
                yield io.TextIOWrapper(stream, encoding, newline="" if keep_line_ends else None)
            except UnicodeError:
                raise InputError(
                    f"{self.name}{self._undecodable_line(encoding)}: the text is not valid {encoding.upper()}. "
                    "Save the file as UTF-8."
                ) from None
            except LookupError as error:
                if type(error) is not LookupError:
                    raise
                raise InputError(f"{self.name}: the encoding {encoding} is unknown. Save the file as UTF-8.") from None

    @contextlib.contextmanager
    def open_bytes(self) -> Iterator[BinaryIO]:
        """The bytes, decompressed."""
        try:
            with self._open_raw() as raw:
                decompress = _decompressor(raw)
                stream = decompress(raw) if decompress else raw
                if kind := binary_kind(stream.read(512)):
                    raise InputError(f"{self.name}: this is {kind}.")
                stream.seek(0)
                yield stream
        except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
            raise InputError(f"{self.name}: the file is truncated or damaged ({error}). Copy it again.") from None
        except OSError as error:
            raise InputError(f"{self.name}: cannot read the file ({error.strerror or error}).") from None

    @property
    def is_compressed(self) -> bool:
        with contextlib.suppress(OSError), self._open_raw() as raw:  # reading it will say what is wrong
            return _decompressor(raw) is not None
        return False

    @property
    def is_parquet(self) -> bool:
        with contextlib.suppress(OSError), self._open_raw() as raw:
            return raw.read(4) == b"PAR1"
        return False

    @property
    def is_utf8(self) -> bool:
        """Whether it is in UTF-8 without a byte-order mark."""
        with self.open_bytes() as stream:
            return self._encoding_of(stream) == "utf-8"

    def text(self, size: int = -1) -> str:
        with self.open() as stream:
            return stream.read(size)

    def exact_text(self, size: int = -1) -> str:
        """The text with its carriage returns, which a literal may hold, unless they are the only line ends."""
        with self.open(keep_line_ends=True) as stream:
            text = stream.read(size)
        return text if "\n" in text else text.replace("\r", "\n")

    def _open_raw(self) -> BinaryIO:
        return io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb")

    def _encoding_of(self, stream: BinaryIO) -> str:
        start = stream.read(256)
        stream.seek(0)
        return _encoding(start, None if self._is_plainly_utf8() else self.charset)

    def _is_plainly_utf8(self) -> bool:
        """Servers often name a legacy charset by default. Text in one is hardly ever valid UTF-8 beyond ASCII."""
        if not self.charset or not isinstance(self.content, bytes) or self.content.isascii():
            return False
        return self.content.decode(errors="ignore").encode() == self.content

    def _undecodable_line(self, encoding: str) -> str:
        if encoding.startswith("utf-8"):
            with self.open_bytes() as stream:
                for number, line in enumerate(stream, 1):
                    if line.decode(errors="ignore").encode() != line:
                        return f", line {number}"
        return ""


def _decompressor(raw: BinaryIO) -> Callable[[Any], Any] | None:
    start = raw.read(6)
    raw.seek(0)
    return next((open_ for magic, open_ in _DECOMPRESSORS.items() if start.startswith(magic)), None)


def _encoding(start: bytes, charset: str | None) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if re.match(rb"(?s)([^\0]\0){2}", start):
        return "utf-16-le"
    if re.match(rb"(?s)(\0[^\0]){2}", start):
        return "utf-16-be"
    if charset and not charset.startswith("utf"):
        return charset
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", start)
    # A declaration that reads as ASCII is not in UTF-16, whatever it says.
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else "utf-8"


def is_data_file(path: Path) -> bool:
    return path.is_file() and bool(_DATA_FILE.search(path.name)) and not _NOT_DATA.search(path.name)


def sources_at(
    paths: Iterable[str | os.PathLike[str]], warn: Callable[[str], None], with_parquet: bool = False
) -> list[Source]:
    """The files at these paths, each once. A folder stands for the ontology and data files below it."""

    def is_wanted(file: Path) -> bool:
        return is_data_file(file) or (with_parquet and file.suffix == ".parquet")

    found: list[Source] = []
    for path in dict.fromkeys(os.fspath(given) for given in paths):
        if not os.path.isdir(path):
            found.append(Source.at(path))
            continue
        below = [f for f in sorted(Path(path).rglob("*")) if f.is_symlink() or not f.is_dir()]
        below = [f for f in below if "/." not in f"/{f.relative_to(path)}"]
        if not any(map(is_wanted, below)):
            raise InputError(f"{path}: the folder holds no ontology or data file. Name the files themselves.")
        found += [Source.at(file) for file in below if is_wanted(file)]
        if others := [f.name for f in below if not is_wanted(f) and not _NOT_DATA.search(f.name)]:
            warn(f"{path}: {len(others)} file(s) not read, as their names mark no RDF or OWL: {', '.join(others[:5])}")
    return list({source.content: source for source in reversed(found)}.values())[::-1]
