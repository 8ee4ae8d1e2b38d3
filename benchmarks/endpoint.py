"""Eight clients that send selective queries to the endpoint on loopback, for a fixed time. Each answer is checked."""

import argparse
import http.client
import json
import re
import subprocess
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode

from harness import PAGODA, find_case

CLIENTS = 8


def ask(connection: http.client.HTTPConnection, query: str) -> list[str]:
    connection.request("GET", f"/sparql?{urlencode({'query': query, 'format': 'tsv'})}")
    response = connection.getresponse()
    lines = response.read().decode().splitlines()
    assert response.headers["X-Pagoda-Complete"] == "true"
    return lines[1:]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    parser.add_argument("--case", default="lubm-10")
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    command = [*PAGODA, "serve", *map(str, find_case(options.data, options.case).files), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = next(found[1] for line in server.stderr if (found := re.search(r"at http://(\S+)/ ", line)))
            students = defaultdict(set)
            for line in ask(
                http.client.HTTPConnection(address), "SELECT ?c ?x { ?x a ub:Student ; ub:takesCourse ?c }"
            ):
                students[line.split("\t")[0]].add(line.split("\t")[1])
            courses, start = list(students), time.perf_counter()

            def client(number: int) -> int:
                connection, count = http.client.HTTPConnection(address), 0
                while time.perf_counter() < start + options.seconds:
                    course = courses[(count * CLIENTS + number) % len(courses)]
                    found = ask(connection, f"SELECT ?x {{ ?x a ub:Student ; ub:takesCourse {course} }}")
                    assert set(found) == students[course]
                    count += 1
                return count

            with ThreadPoolExecutor(CLIENTS) as pool:
                total = sum(pool.map(client, range(CLIENTS)))
            print(json.dumps({"right answers a second": round(total / (time.perf_counter() - start))}))
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
