"""Whatever happens to a writer, the store is as it was before or as it is after."""

import errno
import itertools
import os
import resource
import shutil
import signal

import pytest
from helpers import members

from pagoda_asp import InputError, KnowledgeBase
from pagoda_asp.control.deadlines import NEVER
from pagoda_asp.control.workers import Job, fork
from pagoda_asp.store import manifest, writing

BEFORE = {"tom", "rex"}
UPDATES = {
    "INSERT DATA { :felix a :Cat }": {"tom", "rex", "felix"},
    "DELETE DATA { :tom a :Cat } ; INSERT DATA { :felix a :Cat }": {"rex", "felix"},
}


def animals(store):
    return members(KnowledgeBase(store), ":Animal")


def interrupt_at(step, action, patch=setattr):
    """Call the action before the so-manyth call that changes the disk."""
    calls = itertools.count()

    def guarded(function):
        def call(*arguments, **options):
            if next(calls) == step:
                action()
            return function(*arguments, **options)

        return call

    for name in ("fsync", "replace", "rename", "unlink"):
        patch(os, name, guarded(getattr(os, name)))


def was_killed(step, work):
    child = fork()
    if not child:
        try:
            interrupt_at(step, lambda: os.kill(os.getpid(), signal.SIGKILL))
            work()
            os._exit(0)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, -signal.SIGKILL)
    return bool(status)


@pytest.mark.parametrize(("update", "after"), UPDATES.items())
def test_a_writer_may_be_killed_at_each_step(store, tmp_path, update, after):
    seen = []
    for step in itertools.count():
        copy = shutil.copytree(store, tmp_path / f"copy{step}")

        def work(copy=copy):
            with KnowledgeBase(copy) as kb:  # the end of the block is a second commit
                kb.update(update)
                (copy / "acknowledged").touch()

        is_unfinished = was_killed(step, work)
        seen.append(animals(copy))
        assert seen[-1] == after if (copy / "acknowledged").exists() else seen[-1] in (BEFORE, after)
        KnowledgeBase(copy).update("INSERT DATA { :other a :Person }")
        assert len(manifest.own_files(copy)) == len(list(manifest.entries(manifest.read(copy))))
        if not is_unfinished:
            break
    assert seen == [BEFORE] * seen.count(BEFORE) + [after] * seen.count(after)
    assert min(seen.count(BEFORE), seen.count(after)) > 3


def test_a_new_store_appears_whole_or_not_at_all(store, tmp_path):
    kb, new = KnowledgeBase(store), tmp_path / "new"
    for step in itertools.count():
        was_killed(step, lambda: kb.save(new))
        if new.exists():
            break
    assert step > 3
    assert animals(new) == BEFORE


@pytest.mark.parametrize(("update", "after"), UPDATES.items())
def test_a_disk_that_is_full_at_any_step_changes_nothing(store, monkeypatch, update, after):
    def fail():
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    kb, before = KnowledgeBase(store), sorted(store.rglob("*"))
    for step in range(5):
        with monkeypatch.context() as patch:
            interrupt_at(step, fail, patch.setattr)
            with pytest.raises(InputError, match="Make room"):
                kb.update(update)
        assert members(kb, ":Animal") == animals(store) == BEFORE
        assert sorted(store.rglob("*")) == before
    kb.update(update)
    assert animals(store) == after


@pytest.mark.parametrize("room", [0, 150, 600])
def test_a_file_that_the_system_cuts_short_changes_nothing(store, room):
    def work():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
        KnowledgeBase(store).update("INSERT DATA { :felix a :Cat }")

    with pytest.raises(InputError, match="Make room"):
        Job(work).result()
    assert animals(store) == BEFORE


def test_writers_take_turns_and_readers_see_whole_updates(store):
    def write(name):
        kb = KnowledgeBase(store)
        for number in range(6):
            kb.update(f"INSERT DATA {{ :{name}{number} a :Cat . :{name}{number}x a :Dog }}")

    writers = [Job(lambda name=name: write(name)) for name in "ab"]
    while not all(writer.is_done for writer in writers):
        assert len(animals(store)) % 2 == 0
    for writer in writers:
        writer.result()
    assert len(animals(store)) == 2 + 24


def test_a_reader_keeps_the_state_that_it_opened(store):
    reader = KnowledgeBase(store)
    KnowledgeBase(store).update("CLEAR ALL")
    assert members(reader, ":Animal") == BEFORE


def test_a_writer_waits_only_until_its_time_limit(store):
    with writing.as_writer(store, NEVER, print), pytest.raises(InputError, match="still writing"):
        KnowledgeBase(store).update("CLEAR ALL", timeout=0.1)
    assert animals(store) == BEFORE
