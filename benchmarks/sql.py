"""LUBM's queries on DuckDB or on Spark, beside the engine columns, whose answers they must give."""

import argparse
import json
import re
import sys
import tempfile
import threading
import time
from pathlib import Path

from harness import PAGODA, Case, find_case, measure, unpack

from pagoda_asp import KnowledgeBase

MASTER = "local-cluster[2,1,4096]"


def run_on_spark(folder: Path, queries: Path) -> None:
    """The driver, as a process of its own. It writes the answers and its figures into the folder."""
    from pagoda_asp.engine.sql.on_spark import started

    spark, rounds, most_bytes = started(MASTER, 4 * 2**30), set(), 0
    (scratch := folder / "scratch").mkdir()

    def watch() -> None:
        nonlocal most_bytes
        while True:
            sizes = (size_of(file) for file in scratch.glob("*/*/*.parquet"))
            most_bytes = max(most_bytes, sum(sizes))
            time.sleep(2)

    def note(text: str) -> None:
        rounds.add(text.partition("round ")[2].partition(",")[0])

    threading.Thread(target=watch, daemon=True).start()
    (folder / "theirs").mkdir()
    with KnowledgeBase(folder / "files", engine="spark", spark=spark, scratch=scratch, timeout=0, progress=note) as kb:
        for query in sorted(queries.glob("*.rq")):
            result = kb.query(query.read_text())
            assert result.complete, result.reasons
            with (folder / "theirs" / f"{query.stem}.tsv").open("w") as file:
                result.write(file)
            if query.stem == "q01":  # the bounds are there now
                for_the_bounds = shuffled(spark)
        figures = {
            "stages": kb.stages(),
            "rounds": len(rounds - {""}),
            "MB shuffled for the bounds": round(for_the_bounds / 1e6),
            "MB shuffled in all": round(shuffled(spark) / 1e6),
            "MB of tables": round(most_bytes / 1e6),
            "MB of the driver's Python": round(
                int(re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1e3
            ),
        }
    (folder / "figures.json").write_text(json.dumps(figures))
    spark.stop()


def size_of(file: Path) -> int:
    try:
        return file.stat().st_size
    except FileNotFoundError:
        return 0


def shuffled(spark) -> int:
    executors = spark.sparkContext._jsc.sc().statusStore().executorList(False)
    return sum(executors.apply(place).totalShuffleWrite() for place in range(executors.size()))


def compare(case: Case, engine: str, memory: str) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as name:
        folder, queries = Path(name), str(case.queries[0].parent)
        (folder / "files").mkdir()
        unpack(case.files, folder / "files")
        query = [*PAGODA, "query", f"{name}/files", "-q", queries, "--output-dir"]
        reference = measure([*query, f"{name}/ours", "--engine", "columns"])
        if engine == "duckdb":
            measured, figures = measure([*query, f"{name}/theirs", "--engine", engine, "--memory-limit", memory]), {}
        else:
            measured = measure([sys.executable, __file__, "--as-driver", name, queries])
            figures = {} if measured.status else json.loads((folder / "figures.json").read_text())
        if reference.status or measured.status:
            sys.exit(f"{case.name}: a run ended with status {reference.status or measured.status}")
        for file in (folder / "ours").iterdir():
            if sorted(file.read_text().splitlines()) != sorted(
                (folder / "theirs" / file.name).read_text().splitlines()
            ):
                sys.exit(f"{case.name}: the answers to {file.stem} differ")
    runs = {"columns": reference, engine: measured}
    return (
        {"case": case.name}
        | {key: [round(run.seconds, 1), round(run.megabytes)] for key, run in runs.items()}
        | figures
    )


def main() -> None:
    if sys.argv[1:2] == ["--as-driver"]:
        run_on_spark(*map(Path, sys.argv[2:]))
        return
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    parser.add_argument("engine", choices=["duckdb", "spark"])
    parser.add_argument("cases", nargs="*", default=["lubm-10", "lubm-100"])
    parser.add_argument("--memory-limit", default="1GB", help="for DuckDB")
    options = parser.parse_args()
    for name in options.cases:
        print(json.dumps(compare(find_case(options.data, name), options.engine, options.memory_limit)), flush=True)


if __name__ == "__main__":
    main()
