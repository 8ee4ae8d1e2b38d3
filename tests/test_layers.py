"""The package keeps the order of the table in docs/architecture.md."""

import ast
import re
from pathlib import Path

import pytest

from pagoda_asp import KnowledgeBase, Result

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "pagoda_asp"
ROWS = [
    ["model"],
    ["control"],
    ["reading"],
    ["translation"],
    ["rewriting"],
    ["engine"],
    ["asp"],
    ["bounds"],
    ["gap"],
    ["reasoning"],
    ["sparql"],
    ["store", "explain", "export"],
    ["knowledge_base"],
    ["cli", "server"],
]
RANK = {part: rank for rank, parts in enumerate(ROWS) for part in parts}


def trees(part):
    files = [PACKAGE / f"{part}.py"] if (PACKAGE / f"{part}.py").exists() else sorted((PACKAGE / part).rglob("*.py"))
    assert files
    return [(file, ast.parse(file.read_text())) for file in files]


def imports(part):
    """Each import in the part, as its file and the whole dotted name."""
    for file, tree in trees(part):
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                yield from ((file, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                above = file.relative_to(ROOT).parts[: -node.level] if node.level else ()
                yield from ((file, ".".join(filter(None, [*above, node.module, alias.name]))) for alias in node.names)


def parts_imported_by(part):
    return {(file.name, name.split(".")[1]) for file, name in imports(part) if name.startswith("pagoda_asp.")}


def test_the_manual_lists_every_part_in_this_order():
    table = re.search(r"(?s)\| Part \| Its job.*?\n\n", (ROOT / "docs" / "architecture.md").read_text())[0]
    assert [re.findall(r"`(\w+)", line.split("|")[1]) for line in table.strip().splitlines()[2:]] == ROWS
    present = {path.stem for path in PACKAGE.iterdir() if path.suffix in ("", ".py") and not path.name.startswith("_")}
    assert present == RANK.keys()


@pytest.mark.parametrize("part", RANK)
def test_a_part_imports_only_from_those_above_it(part):
    assert not {(file, other) for file, other in parts_imported_by(part) if RANK[other] > RANK[part]}


def test_the_bounds_see_only_the_protocol_of_an_engine():
    assert "asp" not in {other for _, other in parts_imported_by("bounds")}


@pytest.mark.parametrize(
    ("part", "module"), [*((p, "clingo") for p in RANK if p != "asp"), ("model", "os"), ("model", "time")]
)
def test_clingo_stays_in_asp_and_the_model_neither_forks_nor_waits(part, module):
    assert not [file for file, name in imports(part) if name.split(".")[0] == module]


@pytest.mark.parametrize("shell", ["cli", "server"])
def test_the_shells_use_no_private_member_of_the_api(shell):
    kb = KnowledgeBase(ROOT / "examples" / "animals" / "kb.ttl")
    private = {name for name in (*dir(kb), *dir(Result), *dir(kb.query("ASK {}"))) if re.match("_[a-z]", name)}
    assert {"_session", "_ontology", "_rows"} <= private
    for file, tree in trees(shell):
        used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        assert not used & private, file
