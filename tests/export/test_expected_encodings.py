"""What `encode` prints for each example, kept in `expected/`. `make renew-encodings` writes those files again."""

import os
from pathlib import Path

import pytest
from helpers import EXAMPLES

from pagoda_asp import KnowledgeBase

EXPECTED = Path(__file__).parent / "expected"
STAGES = ("lower", "el", "upper", "chase", "choice", "tracking", "solver")


@pytest.mark.parametrize("example", sorted(folder.name for folder in EXAMPLES.iterdir()))
def test_each_stage_is_printed_as_expected(example):
    kb, query = KnowledgeBase(EXAMPLES / example / "kb.ttl"), min((EXAMPLES / example).glob("*.rq"))
    for stage in STAGES:
        program, file = kb.encode(stage, query.read_text()), EXPECTED / example / f"{stage}.lp"
        if os.environ.get("PAGODA_RENEW"):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(program, encoding="utf-8")
        assert program == file.read_text(encoding="utf-8"), file
