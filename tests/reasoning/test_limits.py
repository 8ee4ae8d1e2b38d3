"""Time limits and failures: what is proved is returned, and nothing else is claimed."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import members, names, restriction, some, union

from pagoda_asp.control.deadlines import NEVER, Deadline
from pagoda_asp.control.workers import isolated
from pagoda_asp.gap.hermit.process import HermitProcess
from pagoda_asp.model.errors import LimitError

QUERY = "SELECT ?x { ?x a :X }"
EASY = f":P rdfs:subClassOf {union(':P1', ':P2')} . :P1 rdfs:subClassOf :X . :P2 rdfs:subClassOf :X . :easy a :P . :sure a :X ."


def pigeons(holes):
    """:hard is an X, because one more pigeon than holes cannot each sit alone. No search can show that in time."""
    text = [f":H{n} a owl:Class ." for n in range(holes)]
    for pigeon in range(holes + 1):
        text.append(f":Box rdfs:subClassOf {union(*(f':In{pigeon}_{hole}' for hole in range(holes)))} .")
        text += (
            f"[ owl:intersectionOf (:In{pigeon}_{hole} :In{other}_{hole}) ] rdfs:subClassOf :X ."
            for hole in range(holes)
            for other in range(pigeon)
        )
    return " ".join(text) + " :hard a :Box ."


@pytest.mark.parametrize("without", [["hermit"], ["solver"]])
def test_one_hard_corner_does_not_block_the_rest(load, hermit, without):
    hermit.is_consistent("Ontology()", "Ontology()", NEVER)  # the JVM's start should not use up the time
    kb = load(EASY + pigeons(12), without=without, timeout=5)
    result = kb.query(QUERY)
    assert (names(result), names(result.undecided)) == ({"easy", "sure"}, {"hard"})
    assert not result.complete
    assert result.decided_by is None
    assert "the time limit was reached" in result.reasons
    assert members(kb, ":Box") == {"hard"}


def test_hermit_without_memory_decides_nothing(load):
    kb = load(EASY, without=["solver"], hermit_heap="2m")
    result = kb.query(QUERY)
    assert (names(result), names(result.undecided)) == ({"sure"}, {"easy"})
    assert "HermiT" in result.reasons[0]


def test_hermit_is_started_again_after_a_crash():
    process, deadline = HermitProcess(), Deadline.after(60)
    assert process.is_consistent("Ontology()", "Ontology()", deadline)
    process._process.kill()
    process._process.wait()
    assert process.is_consistent("Ontology()", "Ontology()", deadline)
    with pytest.raises(LimitError, match="HermiT failed"):
        process.is_consistent("Ontology(", "Ontology()", deadline)
    process.close()


def test_only_the_solver_takes_a_cyclic_query(load):
    text = f":a a {union(':A', ':B')} ; :r :b . :b :r :a . :A rdfs:subClassOf :X . :B rdfs:subClassOf :X ."
    query = "ASK { _:x a :X ; :r _:y . _:y :r _:x }"
    assert load(text).query(query).decided_by == "solver"
    result = load(text, without=["solver"]).query(query)
    assert (len(result), len(result.undecided)) == (0, 1)
    assert "cannot be rolled up" in result.reasons[0]


def test_undecided_consistency_makes_every_result_incomplete(load):
    text = (
        f":a a {union(':A', ':B')} . :A rdfs:subClassOf {some(':r', ':C')} . :B rdfs:subClassOf {some(':r', ':C')} . "
    )
    text += f":a a {restriction(':r', allValuesFrom='[ owl:complementOf :C ]')} , :X ."
    assert load(text).check() is False
    result = load(text, without=["solver", "hermit"]).query(QUERY)
    assert names(result) == {"a"}
    assert "consistency is undecided" in result.reasons[0]


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (lambda: time.sleep(60), "time limit"),
        (lambda: os.kill(os.getpid(), signal.SIGUSR1), "worker failed"),
        (lambda: [bytearray(b"x" * 2**28), time.sleep(60)], "memory"),
    ],
)
def test_a_failed_worker_is_an_error_and_no_result(task, message):
    with pytest.raises(LimitError, match=message):
        isolated(task, Deadline.after(0.2 if "time" in message else 30), memory=2**26)


def test_a_program_may_ignore_the_end_of_its_children(load):
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert members(load(EASY), ":X") == {"easy", "sure"}
        with pytest.raises(LimitError, match="worker failed"):
            isolated(lambda: os._exit(1))
    finally:
        signal.signal(signal.SIGCHLD, before)


def processes_in(session):
    listing = subprocess.run(["ps", "-o", "stat=,args=", "-s", str(session)], capture_output=True, text=True).stdout
    return [line for line in listing.splitlines() if not line.startswith("Z")]


def wait_until(condition):
    deadline = Deadline.after(60)
    while not condition():
        deadline.check()
        time.sleep(0.05)


@pytest.mark.skipif(not Path("/proc").exists(), reason="needs the ps of Linux")
@pytest.mark.parametrize("signal_", [signal.SIGINT, signal.SIGKILL])
def test_no_process_is_left_behind(file, signal_):
    command = [sys.executable, "-m", "pagoda_asp", "query", file(pigeons(12)), "-e", QUERY, "--without", "solver"]
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: any("hermit.worker" in line for line in processes_in(process.pid)))
        process.send_signal(signal_)
        assert "Traceback" not in process.communicate()[1]
    wait_until(lambda: not processes_in(process.pid))
    assert process.returncode in (130, -signal.SIGKILL)
