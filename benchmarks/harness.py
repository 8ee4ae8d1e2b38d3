"""What the benchmarks share: cases, unpacked files, measured processes and checked answers."""

import contextlib
import gzip
import json
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import psutil

PAGODA = [sys.executable, "-m", "pagoda_asp"]
_RESULTS = "{http://www.w3.org/2005/sparql-results#}"

Answers = set[frozenset[tuple[str, str]]]


@dataclass(frozen=True)
class Case:
    name: str
    files: list[Path]
    queries: list[Path]
    has_known_answers: bool = True


def find_case(data: Path, name: str) -> Case:
    """`cases/benchmarks` lies beside the `data` folder. `lubm-N` exists for any N, without known answers."""
    cases = data.resolve().parent / "cases" / "benchmarks"
    if (cases / name).is_dir():
        patterns = json.loads((cases / name / "case.json").read_text())["files"]
        files = [file for pattern in patterns for file in sorted((cases / name).glob(pattern))]
        return Case(name, files, sorted((cases / name).glob("*.rq")))
    if not (size := re.fullmatch(r"lubm-(\d+)", name)):
        sys.exit(f"there is no case {name} in {cases}")
    files = [data / "lubm" / "univ-bench.owl", *(data / "lubm" / f"University{n}.ttl.gz" for n in range(int(size[1])))]
    return Case(name, files, sorted((cases / "lubm-1").glob("*.rq")), has_known_answers=False)


def unpack(files: list[Path], folder: Path) -> list[Path]:
    for file in files:
        with (gzip.open if file.suffix == ".gz" else open)(file, "rb") as source:
            (folder / file.name.removesuffix(".gz")).write_bytes(source.read())
    return [folder / file.name.removesuffix(".gz") for file in files]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    status: int


def _proportional_size(process: psutil.Process) -> int:
    """A page that several processes share counts for each in part."""
    with contextlib.suppress(OSError):
        found = re.search(r"Pss:\s+(\d+)", Path(f"/proc/{process.pid}/smaps_rollup").read_text())
        return int(found[1]) * 1024 if found else 0
    return 0


def measure(command: list[str], limit: float = 3600) -> Measurement:
    """Wall time, and the peak of the summed proportional set sizes of the process and all below it."""
    if not shutil.which(command[0]):
        sys.exit(f"{command[0]} is not installed")
    start, peak, ended = time.perf_counter(), 0, threading.Event()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    root = psutil.Process(process.pid)

    def watch() -> None:
        nonlocal peak
        while not ended.wait(max(0.02, (time.perf_counter() - start) / 100)):  # looking costs time too
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(map(_proportional_size, (root, *root.children(recursive=True)))))
                if time.perf_counter() - start > limit:
                    root.kill()

    threading.Thread(target=watch, daemon=True).start()
    status = os.waitpid(process.pid, 0)[1]
    seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    ended.set()
    return Measurement(seconds, peak / 1e6, process.returncode)


def known_answers(query: Path) -> Answers:
    plain = query.with_suffix(".tsv")
    text = plain.read_text() if plain.exists() else gzip.decompress(Path(f"{plain}.gz").read_bytes()).decode()
    header, *lines = text.splitlines()
    names = [name[1:] for name in header.split("\t")]
    values = ([re.sub(r'\A[<"]|"(\^\^.*|@.*)?\Z|>\Z', "", term) for term in line.split("\t")] for line in lines)
    return {frozenset(zip(names, row, strict=True)) for row in values}


def xml_answers(path: Path) -> list[Answers]:
    """The answers in each of the SPARQL XML documents that the file holds one after another."""
    documents = re.findall(r"(?s)<sparql.*?</sparql>", path.read_text())
    return [
        {
            frozenset((b.attrib["name"], b[0].text or "") for b in row)
            for row in ElementTree.fromstring(d).iter(f"{_RESULTS}result")
        }
        for d in documents
    ]
