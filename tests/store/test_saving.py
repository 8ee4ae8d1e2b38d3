"""A saved knowledge base answers as its files do, and a damaged one not at all."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import EXAMPLES, members, names

from pagoda_asp import InconsistentError, InputError, KnowledgeBase
from pagoda_asp.store import files, opening

FORMAT_1 = Path(__file__).parent / "format-1"


def contents(store):
    return sorted(path for path in store.rglob("*") if path.is_file())


def test_a_store_keeps_the_bounds_the_hierarchy_and_the_verdict(store):
    kb = KnowledgeBase(store)
    assert (kb.check(), kb.warnings, kb.store) == (True, (), store)
    assert names(kb.query("SELECT ?x { ?x :owner [ a :Person ] }")) == {"rex"}
    assert set(kb.stages()) == {"reading"}
    known = kb._session._plain.hierarchy.settled
    assert {"Pet", "Cat"} <= {predicate.name[20:-1] for (predicate,) in known}
    assert members(kb, ":Animal") == {"tom", "rex"}


@pytest.mark.parametrize("options", [{"engine": "columns"}, {"without": ["shifting", "tableau"]}])
def test_a_store_opens_with_any_options(store, options):
    assert members(KnowledgeBase(store, **options), ":Animal") == {"tom", "rex"}


def test_a_store_of_format_1_opens_whole():
    kb = KnowledgeBase(FORMAT_1)
    assert members(kb, ":Animal") == {"tom", "rex", "felix"}
    assert kb.query("SELECT ?g ?n { GRAPH ?g { [] :name ?n } }").terms == [("<http://example.org/g>", '"Zoë\\n"@fr')]
    assert kb.query("SELECT ?n { :tom :age ?n }").terms == [('"07"^^<http://www.w3.org/2001/XMLSchema#integer>',)]
    assert len(kb.query("SELECT * { ?s ?p ?o }", semantics="stated")) == 13


def test_what_other_code_derived_is_not_used(store, monkeypatch):
    monkeypatch.setattr(opening, "fingerprint", lambda: "of a later release")
    monkeypatch.setattr(opening, "read_cache", None)
    kb = KnowledgeBase(store)
    assert members(kb, ":Animal") == {"tom", "rex"}
    assert "out of date" in kb.warnings[0]


def test_the_cache_can_be_deleted(store):
    shutil.rmtree(store / "cache")
    assert members(KnowledgeBase(store), ":Animal") == {"tom", "rex"}


@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("harm", ["cut", "empty", "flip", "remove", "lengthen"])
def test_damage_to_any_file_is_an_error(store, place, harm):
    path = contents(store)[place]
    data = bytearray(path.read_bytes())
    data[-20] ^= harm == "flip"
    path.write_bytes({"cut": data[:-3], "empty": b"", "lengthen": data + b"x"}.get(harm, data))
    if harm == "remove":
        path.unlink()
    with pytest.raises(InputError, match="the store is damaged"):
        KnowledgeBase(store)


def test_a_block_is_checked_when_it_is_first_used(load, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "BLOCK", 4096)
    load(" ".join(f":i{number} a :C ." for number in range(3000))).save(tmp_path / "store")
    (terms,) = (tmp_path / "store").glob("terms-*")
    terms.write_bytes(terms.read_bytes().replace(b"/i2999>", b"/j2999>"))
    kb = KnowledgeBase(tmp_path / "store")
    assert kb.query("ASK { :i5 a :C }")
    with pytest.raises(InputError, match="the store is damaged"):
        kb.query("SELECT ?x { ?x a :C }").serialize()


def test_a_newer_format_asks_for_an_upgrade(store):
    (store / "manifest.json").write_text(json.dumps({"format": "pagoda-asp store", "version": 2}))
    with pytest.raises(InputError, match=r"format 2.*Upgrade"):
        KnowledgeBase(store)


def test_an_inconsistent_knowledge_base_keeps_its_verdict(load, tmp_path):
    load(":a a owl:Nothing .").save(tmp_path / "store")
    with pytest.raises(InconsistentError, match=r"example\.org/a"):
        KnowledgeBase(tmp_path / "store").query("ASK {}")


def test_an_empty_knowledge_base_can_be_saved_and_filled(tmp_path):
    KnowledgeBase(data="").save(tmp_path / "store")
    KnowledgeBase(tmp_path / "store").update("INSERT DATA { <urn:a> a <urn:C> }")
    assert KnowledgeBase(tmp_path / "store").query("ASK { <urn:a> a <urn:C> }")


def test_what_was_missing_or_accepted_stays_so(load, tmp_path):
    text = "<urn:o> owl:imports <urn:absent> . :a a :C ."
    load(text).save(tmp_path / "missing")
    load(text, skip_imports=True).save(tmp_path / "accepted")
    assert not KnowledgeBase(tmp_path / "missing").query("ASK { :a a :D }").complete
    assert KnowledgeBase(tmp_path / "missing", skip_imports=True).query("ASK { :a a :D }").complete
    assert KnowledgeBase(tmp_path / "accepted").query("ASK { :a a :D }").complete
    supplied = load(tmp_path / "missing", "<urn:absent> a owl:Ontology . :C rdfs:subClassOf :D .")
    assert members(supplied, ":D") == {"a"}


def test_a_store_stands_beside_files_with_its_own_blank_nodes(load, tmp_path):
    load("<urn:o> a owl:Ontology . [] :p 1 .").save(tmp_path / "store")
    kb = load(tmp_path / "store", "<urn:more> a owl:Ontology ; owl:imports <urn:o> . [] :p 2 .")
    result = kb.query("SELECT DISTINCT ?x { ?x :p ?n }")
    assert (len(result), result.complete, kb.store) == (2, True, None)


def test_saving_replaces_nothing_that_would_be_lost(load, store, file):
    other, path = load(":a a :C ."), file("keep", "folder/notes.txt")
    for place in (path, path.parent):
        with pytest.raises(InputError, match="no store"):
            other.save(place, replace=True)
    stale = KnowledgeBase(store)
    KnowledgeBase(store).update("INSERT DATA { :felix a :Cat }")
    for kb in (other, stale):
        with pytest.raises(InputError, match="changes that this knowledge base lacks"):
            kb.save(store)
    other.save(store, replace=True)
    assert members(KnowledgeBase(store), ":C") == {"a"}
    assert len(contents(store)) == 5


def test_the_commands_load_update_and_open_a_store(cli, tmp_path, file):
    store, query = tmp_path / "store", ["-q", "examples/animals"]
    assert cli("load", "examples/animals/kb.ttl", "-o", store).returncode == 0
    assert cli("query", store, *query).stdout == cli("query", "examples/animals/kb.ttl", *query).stdout
    done = cli("update", store, "-q", file("INSERT DATA { :goat a :Herbivore, :Mammal }", "add.ru"))
    assert (done.returncode, done.stderr) == (0, "2 triples added, 0 removed\n")
    after = cli("query", store, *query)
    assert "goat" in after.stdout
    assert "warning" not in after.stderr
    refused = cli("update", store, "-e", "INSERT DATA { :goat a owl:Nothing }")
    assert (refused.returncode, "Type owl:Nothing" in refused.stderr) == (3, True)
    assert cli("update", "examples/animals/kb.ttl", "-e", "CLEAR ALL").returncode == 2
    for command in (["info"], ["check"], ["classify"], ["explain"], ["export", "inferred"], ["encode", "lower"]):
        assert cli(*command, store).returncode == 0


@pytest.mark.parametrize("command", ["fragment", "rewrite", "encode solver", "encode tracking", "export upper"])
def test_output_for_other_tools_is_the_same_from_a_store(cli, tmp_path, command):
    KnowledgeBase(EXAMPLES / "animals" / "kb.ttl").save(tmp_path / "store")
    query = [] if "export" in command else ["-q", "examples/animals"]
    saved, fresh = (cli(*command.split(), path, *query) for path in (tmp_path / "store", "examples/animals/kb.ttl"))
    assert (saved.returncode, saved.stdout) == (fresh.returncode, fresh.stdout)
    assert saved.stdout
