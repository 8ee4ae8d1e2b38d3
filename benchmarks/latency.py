"""Selective queries on a loaded knowledge base: the time for each, and the memory after many different ones."""

import argparse
import json
import statistics
import time
from pathlib import Path

import psutil
from harness import find_case

from pagoda_asp import KnowledgeBase

SHAPES = [
    "SELECT ?x {{ ?x a ub:Student ; ub:takesCourse {} }}",
    "SELECT ?x ?name {{ ?x ub:teacherOf {} ; ub:name ?name }}",
    "SELECT ?x {{ ?x ub:takesCourse {} ; ub:memberOf [ a ub:Organization ] }}",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    parser.add_argument("--case", default="lubm-10")
    parser.add_argument("--queries", type=int, default=2000)
    options = parser.parse_args()
    kb = KnowledgeBase(*find_case(options.data, options.case).files)
    courses = [course.n3() for (course,) in kb.query("SELECT DISTINCT ?c { ?x ub:takesCourse ?c }")]
    times, memory, rows = [], [], 0
    for number in range(options.queries):
        start = time.perf_counter()
        result = kb.query(SHAPES[number % len(SHAPES)].format(courses[number % len(courses)]))
        rows += len(result.rows)
        times.append(1000 * (time.perf_counter() - start))
        assert result.complete
        if (number + 1) % (options.queries // 4) == 0:
            memory.append(round(psutil.Process().memory_info().rss / 1e6))
    assert rows >= options.queries
    milliseconds = {
        "median": statistics.median(times),
        "99th percentile": statistics.quantiles(times, n=100)[-1],
        "slowest": max(times),
    }
    print(
        json.dumps({name: round(value, 1) for name, value in milliseconds.items()} | {"megabytes by quarter": memory})
    )


if __name__ == "__main__":
    main()
