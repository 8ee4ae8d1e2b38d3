"""The two engines as whole processes on growing parts of a case's data, to show where `auto` should change."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from harness import PAGODA, find_case, measure, unpack

from pagoda_asp import KnowledgeBase

SIZES = (1000, 5000, 20_000, 80_000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    parser.add_argument("cases", nargs="*", default=["lubm-1", "uobm-1"])
    options = parser.parse_args()
    for case in (find_case(options.data, name) for name in options.cases):
        with tempfile.TemporaryDirectory() as name:
            ontology, *data = sorted(unpack(case.files, Path(name)), key=lambda file: file.stat().st_size)
            stated = KnowledgeBase(*data, skip_imports=True).query("SELECT * { ?s ?p ?o }", semantics="stated").terms
            facts = [triple for triple in stated if not any(term.startswith("_:") for term in triple)]
            part, row = Path(name, "part.nt"), {}
            for size in SIZES:
                part.write_text("".join(f"{' '.join(triple)} .\n" for triple in facts[:size]))
                command = [
                    *PAGODA,
                    "query",
                    str(ontology),
                    str(part),
                    "--skip-imports",
                    "-q",
                    str(case.queries[0].parent),
                ]
                pairs = [
                    [measure([*command, "--engine", engine]) for engine in ("clingo", "columns")] for _ in range(3)
                ]
                assert not any(run.status for pair in pairs for run in pair)
                row[size] = [
                    round(statistics.median(run.seconds for run in runs), 2) for runs in zip(*pairs, strict=True)
                ]
            print(json.dumps({"case": case.name, "seconds of clingo and columns by facts": row}), flush=True)


if __name__ == "__main__":
    main()
