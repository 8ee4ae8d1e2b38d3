"""Our counterparts of Tables 4 to 6 of Zhou et al. 2015, and the outcome on OWL2Bench DL."""

import argparse
import json
from pathlib import Path
from typing import Any

from harness import Case, find_case

from pagoda_asp import KnowledgeBase

BOUNDS = {
    "L1 + U1": ["el", "rewriting", "chase", "choice"],
    "L2 + U1": ["rewriting", "chase", "choice"],
    "L2 + U2": ["rewriting", "choice"],
    "L2 + U2|3": ["rewriting"],
    "with rewriting": [],
}


def reports(case: Case, without: list[str], **options: Any) -> list[dict[str, Any]]:
    with KnowledgeBase(*case.files, without=without, timeout=120) as kb:
        return [kb.query(query.read_text(), **options).report() | {"name": query.stem} for query in case.queries]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, with cases/benchmarks beside it")
    data = parser.parse_args().data
    folder = data / "owl2bench"
    owl2bench = Case("owl2bench-dl", [folder / "OWL2DL-1.owl.gz"], sorted((folder / "dl-queries").glob("*.rq")))
    for case in (find_case(data, "lubm-1"), find_case(data, "uobm-1"), owl2bench):
        settled = {
            name: sum(report["lower"] == report["upper"] for report in reports(case, without, bound="upper"))
            for name, without in BOUNDS.items()
        }
        print(json.dumps({"case": case.name, "queries": len(case.queries), "settled by bounds": settled}), flush=True)
        for without in ([], ["solver"]):
            for report in reports(case, without):
                if report["decided_by"] != "bounds":
                    print(json.dumps({"without": without} | report), flush=True)


if __name__ == "__main__":
    main()
