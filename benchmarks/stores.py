"""A selective query from a store beside the same from files, and an update beside a fresh load."""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from harness import PAGODA, find_case, measure, unpack

from pagoda_asp import KnowledgeBase

COURSE = "<http://www.Department0.University0.edu/GraduateCourse0>"
QUERY = f"SELECT ?x {{ ?x a ub:Student ; ub:takesCourse {COURSE} }}"
RUNS = 3


def opening(files: list[Path], folder: Path) -> dict[str, float]:
    """Whole processes, taking turns."""
    sources, store = list(map(str, files)), str(folder / "store")
    saving = measure([*PAGODA, "load", *sources, "-o", store])
    seconds: dict[str, list[float]] = {"from files": [], "from the store": []}
    outputs = set()
    for _ in range(RUNS):
        for name, given in zip(seconds, (sources, [store]), strict=True):
            start = time.perf_counter()
            outputs.add(subprocess.run([*PAGODA, "query", *given, "-e", QUERY], capture_output=True, check=True).stdout)
            seconds[name].append(time.perf_counter() - start)
    assert len(outputs) == 1
    assert outputs.pop().count(b"\n") > 1
    files_time, store_time = map(statistics.median, seconds.values())
    size = sum(file.stat().st_size for file in Path(store).rglob("*")) / 1e6
    ratio = store_time / files_time
    return {"load": saving.seconds, "MB": size, "from files": files_time, "from the store": store_time, "ratio": ratio}


def updating(files: list[Path], folder: Path) -> dict[str, float]:
    """Within one process. Each time includes the query."""
    start = time.perf_counter()
    fresh = KnowledgeBase(*files)
    count = len(fresh.query(QUERY))
    found = {"fresh load": time.perf_counter() - start}
    fresh.save(folder / "updated")
    for name, kb in (("in memory", fresh), ("in a store", KnowledgeBase(folder / "updated"))):
        seconds = []
        for number in range(5):
            facts = f'<urn:new:{number}> a ub:GraduateStudent ; ub:takesCourse {COURSE} ; ub:name "New {number}"'
            start = time.perf_counter()
            kb.update(f"INSERT DATA {{ {facts} }}")
            assert len(kb.query(QUERY)) == count + number + 1
            seconds.append(time.perf_counter() - start)
        found[f"first insert {name}"], found[f"insert {name}"] = seconds[0], statistics.median(seconds)
        found[f"ratio {name}"] = statistics.median(seconds) / found["fresh load"]
        start = time.perf_counter()
        kb.update(f"DELETE DATA {{ {facts} }}")
        assert len(kb.query(QUERY)) == count + number
        found[f"delete {name}"] = time.perf_counter() - start
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    parser.add_argument("--open", default="lubm-100", metavar="CASE")
    parser.add_argument("--update", default="lubm-10", metavar="CASE")
    options = parser.parse_args()
    for name, run in ((options.update, updating), (options.open, opening)):
        with tempfile.TemporaryDirectory() as folder:
            found = run(unpack(find_case(options.data, name).files, Path(folder)), Path(folder))
        print(json.dumps({"case": name} | {key: round(value, 3) for key, value in found.items()}), flush=True)


if __name__ == "__main__":
    main()
