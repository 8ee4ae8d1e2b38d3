"""pagoda-asp beside Konclude: whole processes, taking turns, with their answers checked."""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from harness import PAGODA, Case, Measurement, find_case, known_answers, measure, unpack, xml_answers


def run_case(case: Case, pairs: int, with_peer: bool) -> dict[str, float | str]:
    ours: list[Measurement] = []
    theirs: list[Measurement] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = unpack(case.files, folder)
        script = [*(f"LOAD <file:{file}>" for file in files), *(query.read_text() for query in case.queries)]
        (folder / "script").write_text("\n".join(script))
        expected = [known_answers(query) for query in case.queries] if case.has_known_answers else None
        differences = 0
        for _ in range(pairs):
            options = ["-q", str(case.queries[0].parent), "--format", "xml", "--output-dir", str(folder / "ours")]
            ours.append(measure([*PAGODA, "query", *map(str, files), *options]))
            if ours[-1].status:
                sys.exit(f"{case.name}: pagoda-asp ended with status {ours[-1].status}, so its result is not complete")
            if expected or with_peer:
                found = [xml_answers(folder / "ours" / f"{query.stem}.srx")[0] for query in case.queries]
            if expected and found != expected:
                sys.exit(f"{case.name}: pagoda-asp gave wrong answers")
            if with_peer:
                (folder / "theirs").unlink(missing_ok=True)
                theirs.append(
                    measure(["Konclude", "sparqlfile", "-w", "2", "-s", f"{name}/script", "-o", f"{name}/theirs"])
                )
                peer = xml_answers(folder / "theirs")
                if theirs[-1].status or len(peer) != len(found):
                    sys.exit(f"{case.name}: Konclude did not answer every query")
                differences = max(differences, sum(one != other for one, other in zip(found, peer, strict=True)))
    row: dict[str, float | str] = {"case": case.name}
    for unit in ("seconds", "megabytes"):
        row[unit] = round(statistics.median(getattr(m, unit) for m in ours), 2)
        if theirs:
            row[f"konclude_{unit}"] = round(statistics.median(getattr(m, unit) for m in theirs), 2)
            ratios = (getattr(a, unit) / getattr(b, unit) for a, b in zip(ours, theirs, strict=True))
            row[f"ratio_{unit}"] = round(statistics.median(ratios), 2)
    return row | ({"queries_where_konclude_differs": differences} if theirs else {})


def plot(rows: list[dict[str, float | str]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for label, key, colour in (("Konclude", "konclude_seconds", "#6f7887"), ("pagoda-asp", "seconds", "#1f6fb2")):
        points = sorted(
            (int(str(r["case"])[5:]), r[key]) for r in rows if str(r["case"]).startswith("lubm-") and key in r
        )
        axes.plot(*zip(*points, strict=True), "o-", color=colour, label=label)
    axes.set(xscale="log", yscale="log", xlabel="LUBM universities (about 130,000 triples each)", ylabel="seconds")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.set_title("Loading and answering 35 queries")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    parser.add_argument("cases", nargs="*", default=["lubm-1", "lubm-10", "uobm-1"])
    parser.add_argument("--pairs", type=int, default=3)
    parser.add_argument("--alone", action="append", default=[], metavar="CASE", help="a case to run without Konclude")
    parser.add_argument("--plot", type=Path, help="draw the LUBM cases into this file")
    options = parser.parse_args()
    rows = []
    for name in dict.fromkeys([*options.cases, *options.alone]):
        rows.append(run_case(find_case(options.data, name), options.pairs, name not in options.alone))
        print(json.dumps(rows[-1]), flush=True)
    if options.plot:
        plot(rows, options.plot)


if __name__ == "__main__":
    main()
