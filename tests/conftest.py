import itertools
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import PREFIXES

from pagoda_asp import KnowledgeBase, knowledge_base
from pagoda_asp.gap.hermit.process import DEFAULT_HEAP, HermitProcess


class _Lent:
    """A HermiT process that the borrower cannot end."""

    def __init__(self, process):
        self._process = process

    def __getattr__(self, name):
        return getattr(self._process, name)

    def close(self):
        pass


@pytest.fixture(scope="session", autouse=True)
def hermit():
    """One JVM for all tests, as each takes seconds to start."""
    process = HermitProcess()

    def lend(heap):
        return _Lent(process) if heap == DEFAULT_HEAP else HermitProcess(heap)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(knowledge_base, "HermitProcess", lend)
        yield process
    process.close()


@pytest.fixture
def file(tmp_path):
    """Write a file and return its path. Turtle gets the usual prefixes."""
    numbers = itertools.count()

    def write(content, name=None):
        path = tmp_path / (name or f"kb{next(numbers)}.ttl")
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            content = (PREFIXES * (path.suffix == ".ttl") + content).encode()
        path.write_bytes(content)
        return path

    return write


@pytest.fixture
def load(file):
    """Load some Turtle, or a path."""
    opened = []

    def make(*texts, **options):
        opened.append(KnowledgeBase(*(file(t) if isinstance(t, str) else t for t in texts), **options))
        return opened[-1]

    yield make
    for kb in opened:
        kb.close()


@pytest.fixture
def cli():
    def run(*arguments, **options):
        command = [sys.executable, "-m", "pagoda_asp", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[1], **options)
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run
