"""The engine spark, on two executors of their own on loopback. `make test-spark` runs these."""

import contextlib
import gzip
import os
import threading
from pathlib import Path

import psutil
import pytest
from helpers import EXAMPLES, members, some

from pagoda_asp import InputError, KnowledgeBase
from pagoda_asp.reasoning.in_sql import session

pytestmark = pytest.mark.spark

MASTER = "local-cluster[2,1,1024]"
SHARED = Path(os.environ.get("PAGODA_DATA", EXAMPLES.parents[1] / "shared" / "data"))
LUBM = SHARED.parent / "cases" / "benchmarks" / "lubm-1"


@pytest.fixture(scope="module")
def spark():
    from pagoda_asp.engine.sql.on_spark import started

    found = started(MASTER, None)
    yield found
    found.stop()


def executors():
    found = []
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            found += [process] * any("ExecutorBackend" in word for word in process.cmdline())
    return found


def test_a_missing_java_says_what_to_install(cli):
    done = cli("check", "examples/animals/kb.ttl", "--engine", "spark", env={**os.environ, "JAVA_HOME": "/absent"})
    assert (done.returncode, "needs Java 17" in done.stderr) == (2, True)


def test_a_cluster_needs_a_shared_folder():
    with pytest.raises(InputError, match="--scratch"):
        KnowledgeBase(data="", engine="spark", spark="spark://127.0.0.1:1")


def test_the_running_example_has_its_gap_closed(cli, tmp_path):
    options = ["--engine", "spark", "--spark-master", MASTER, "--scratch", tmp_path]
    done = cli("query", "examples/animals/kb.ttl", "-q", "examples/animals", *options, timeout=900)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 5), done.stderr
    assert "1 verified" in done.stderr
    assert "brought into memory" not in done.stderr
    assert not any(tmp_path.iterdir())


def test_literals_and_equality_run_on_the_executors(spark, load, monkeypatch):
    monkeypatch.setattr(session, "FITS", 0)
    adult = some(":age", "[ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 18 ]) ]")
    text = f"{adult} rdfs:subClassOf :Adult . :a :age 1 . :b :age 20 . :c :age 3 ; owl:sameAs :d . :e owl:sameAs :b ."
    assert members(load(text, engine="spark", spark=spark), ":Adult") == {"b", "e"}


@pytest.mark.skipif(not LUBM.is_dir(), reason="PAGODA_DATA must name the benchmarks' data folder")
@pytest.mark.parametrize("kills", [False, True])
def test_lubm_has_its_known_answers_even_if_an_executor_is_killed(spark, monkeypatch, kills):
    monkeypatch.setattr(session, "FITS", 0)
    killed, killer = [], threading.Timer(1, lambda: killed.append(executors()[0].kill()))

    def progress(text):
        if kills and "round 1" in text and not killer.ident:
            assert len(executors()) == 2
            killer.start()

    files = (SHARED / "lubm" / name for name in ("univ-bench.owl", "University0.ttl.gz"))
    with KnowledgeBase(*files, engine="spark", spark=spark, progress=progress) as kb:
        queries = sorted(LUBM.glob("*.rq"))
        for query in queries:
            result, known = kb.query(query.read_text()), query.with_suffix(".tsv")
            text = known.read_text() if known.exists() else gzip.decompress(Path(f"{known}.gz").read_bytes()).decode()
            assert result.complete, result.reasons
            assert sorted(result.serialize().splitlines()) == sorted(text.splitlines()), query.name
    assert (len(queries), len(killed)) == (35, kills)
    assert spark.range(3).count() == 3
