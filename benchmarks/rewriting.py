"""Rapid on the ELHI part of GALEN: the time of the whole command, and the size of the rewriting."""

import argparse
import json
import tempfile
from pathlib import Path

from harness import PAGODA, measure

PATTERNS = [
    "?x a :PathologicalCondition",
    "?x :LocativeAttribute _:y . _:y a :BodyStructure",
    "?x a :PathologicalCondition ; :LocativeAttribute _:y . _:y a :BodyPart ; :isSolidDivisionOf _:z",
    "?x a :Process ; :actsOn _:y . ?w :actsOn _:y . "
    "_:y a :BodyStructure ; :StructuralPartitiveAttribute _:z . _:z a :BodyPart",
    "?x a :PathologicalCondition ; :LocativeAttribute _:y ; :FeatureStateAttribute _:f . "
    "_:f a :Feature ; :hasState _:s . _:s a :State . "
    "_:y a :BodyStructure ; :isSolidDivisionOf _:z . ?w :hasSolidDivision _:y . _:z a :BodyStructure",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    galen = parser.parse_args().data / "galen" / "galen.owl.gz"
    for pattern in PATTERNS:
        query = f"PREFIX : <http://www.co-ode.org/ontologies/galen#> SELECT * {{ {pattern} }}"
        with tempfile.NamedTemporaryFile("r") as output:
            run = measure([*PAGODA, "rewrite", str(galen), "-e", query, "--no-data", "-o", output.name])
            rules = sum(":-" in line for line in Path(output.name).read_text().splitlines() if line[:1] != "%")
        assert run.status in (0, 4)  # 4 lists the axioms outside ELHI
        assert rules
        atoms = 1 + pattern.count(" . ") + pattern.count(" ; ")
        print(json.dumps({"atoms": atoms, "seconds": round(run.seconds, 1), "rules": rules}), flush=True)


if __name__ == "__main__":
    main()
