"""Renamed copies of a LUBM beside one. They are disjoint, so a query without constants has so many times the rows."""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

from harness import PAGODA, find_case, measure, unpack

_HOST = re.compile(rb"University\d+\.edu")


def run(files: list[Path], queries: Path, folder: Path) -> tuple[dict[str, float], dict[str, int]]:
    output = ["--output-dir", str(folder / "rows"), "--report", str(folder / "report.json")]
    measured = measure([*PAGODA, "query", *map(str, files), "-q", str(queries), *output])
    if measured.status:
        sys.exit(f"pagoda-asp ended with status {measured.status}")
    report = json.loads((folder / "report.json").read_text())
    figures = {"triples": report["stages"]["reading"]["size"], "seconds": round(measured.seconds, 1)}
    return figures | {"megabytes": round(measured.megabytes)}, {q["name"]: q["answers"] for q in report["queries"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    parser.add_argument("--case", default="lubm-100")
    parser.add_argument("--copies", type=int, default=8)
    options = parser.parse_args()
    case = find_case(options.data, options.case)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = unpack(case.files, folder)
        copies = []
        for file in (file for file in files if file.suffix == ".ttl"):
            text = file.read_bytes()
            for number in range(1, options.copies):
                copies.append(folder / f"{file.stem}-{number}.ttl")
                copies[-1].write_bytes(
                    text.replace(b".edu", b".c%02d" % number).replace(b"lehigh.c%02d" % number, b"lehigh.edu")
                )
        one, rows_of_one = run(files, case.queries[0].parent, folder)
        many, rows_of_many = run([*files, *copies], case.queries[0].parent, folder)
    checked = [query.stem for query in case.queries if not _HOST.search(query.read_bytes())]
    if wrong := [name for name in checked if rows_of_many[name] != options.copies * rows_of_one[name]]:
        sys.exit(f"these queries do not have {options.copies} times the rows: {', '.join(wrong)}")
    ratio = round(many["seconds"] / one["seconds"], 1)
    print(json.dumps({"one": one, "copies": many, "ratio": ratio, "queries checked": len(checked)}))


if __name__ == "__main__":
    main()
