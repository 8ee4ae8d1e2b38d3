"""A rule that multiplies two values of each individual, as a whole process, at two sizes."""

import json
import statistics
import tempfile
from pathlib import Path

from harness import PAGODA, measure

RULE = """
Prefix(:=<http://example.org/>) Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)
Ontology(DLSafeRule(
    Body(DataPropertyAtom(:width Variable(:x) Variable(:w)) DataPropertyAtom(:height Variable(:x) Variable(:h))
         BuiltInAtom(swrlb:multiply Variable(:a) Variable(:w) Variable(:h)))
    Head(DataPropertyAtom(:area Variable(:x) Variable(:a)))))
"""


def seconds(count: int, folder: Path) -> float:
    sides = [(number % 997 + 1, number // 997 + 1) for number in range(count)]
    facts = (f":r{number} :width {width} ; :height {height} .\n" for number, (width, height) in enumerate(sides))
    (folder / "rule.ofn").write_text(RULE)
    (folder / "data.ttl").write_text("@prefix : <http://example.org/> .\n" + "".join(facts))
    query = ["-e", "SELECT (SUM(?a) AS ?total) { ?x :area ?a }", "--format", "csv", "--output-dir", str(folder)]
    runs = [measure([*PAGODA, "query", f"{folder}/rule.ofn", f"{folder}/data.ttl", *query]) for _ in range(3)]
    assert not any(run.status for run in runs)
    assert int((folder / "query.csv").read_text().split()[1]) == sum(width * height for width, height in sides)
    return round(statistics.median(run.seconds for run in runs), 2)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        small, large = seconds(10_000, Path(name)), seconds(100_000, Path(name))
    print(json.dumps({"10,000": small, "100,000": large, "ratio": round(large / small, 1)}))


if __name__ == "__main__":
    main()
