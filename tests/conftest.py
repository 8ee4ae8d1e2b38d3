import gc
import itertools
import os
import signal
import subprocess
import sys
import traceback
from pathlib import Path

import pytest
from helpers import PREFIXES

from pagoda_asp import KnowledgeBase, knowledge_base
from pagoda_asp.cli import main
from pagoda_asp.gap.hermit.process import DEFAULT_HEAP, HermitProcess

ROOT = Path(__file__).parents[1]


def pytest_collection_finish():
    """Collecting garbage among the modules and tests takes long, and after a fork it copies their pages."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)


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


@pytest.fixture(scope="session", autouse=True)
def _children_hear_ctrl_c():
    """A background job ignores SIGINT, and the programs that tests start would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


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


def _main_in_a_fork(arguments, folder):
    """Run the command line in a copy of this process, which spares it a second of imports."""
    paths = [folder / name for name in ("stdout", "stderr")]
    child = os.fork()
    if not child:
        try:
            os.chdir(ROOT)
            for descriptor, path in enumerate(paths, 1):
                os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), descriptor)
            sys.stdout, sys.stderr = (os.fdopen(n, "w", encoding="utf-8", closefd=False) for n in (1, 2))
            sys.argv = ["pagoda-asp", *arguments]
            main()
        except BaseException:
            traceback.print_exc()
            sys.stderr.flush()
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return subprocess.CompletedProcess(arguments, status, *(path.read_text() for path in paths))


@pytest.fixture
def cli(tmp_path_factory):
    """Run a command. With options for `subprocess.run`, it is a program of its own."""

    def run(*arguments, **options):
        arguments = list(map(str, arguments))
        if options:
            command = [sys.executable, "-m", "pagoda_asp", *arguments]
            done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, **options)
        else:
            done = _main_in_a_fork(arguments, tmp_path_factory.mktemp("streams"))
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run
