"""Updates by the SPARQL protocol, over HTTP on loopback."""

import http.client
from urllib.parse import urlencode

import pytest
from helpers import PREFIXES, members, serving

from pagoda_asp import KnowledgeBase

TOKEN = "a-long-secret"
ALLOWED = {"Authorization": f"Bearer {TOKEN}"}
ADD = "INSERT DATA { :felix a :Cat }"


@pytest.fixture
def store(tmp_path):
    KnowledgeBase(data=PREFIXES + ":Cat rdfs:subClassOf :Animal ; owl:disjointWith :Dog .").save(tmp_path / "store")
    return tmp_path / "store"


def send(address, method, parameters, body=None, headers=None):
    connection = http.client.HTTPConnection(address, timeout=60)
    connection.request(method, f"/sparql?{urlencode(parameters)}", body, headers or {})
    with connection.getresponse() as response:
        found = response.status, response.read().decode()
    connection.close()
    return found


def update(address, text, headers, **parameters):
    return send(address, "POST", parameters, text, {"Content-Type": "application/sparql-update", **headers})


def animals(address):
    return len(send(address, "GET", {"query": "SELECT ?x { ?x a :Animal }", "format": "tsv"})[1].splitlines()) - 1


def test_an_update_needs_the_token_and_then_shows_everywhere(store, file):
    with serving(store, "--writable", "--token-file", file(f"{TOKEN}\n", "token.txt")) as address:
        for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": TOKEN}):
            assert update(address, ADD, headers)[0] == 401
        assert send(address, "GET", {"update": ADD}, headers=ALLOWED)[0] == 405
        assert animals(address) == 0
        assert update(address, ADD, ALLOWED) == (200, "1 triple added, 0 removed\n")
        assert (animals(address), members(KnowledgeBase(store), ":Animal")) == (1, {"felix"})
        form = {"Content-Type": "application/x-www-form-urlencoded", **ALLOWED}
        assert send(address, "POST", {}, urlencode({"update": "INSERT DATA { :tom a :Cat }"}), form)[0] == 200
        status, text = update(address, "INSERT DATA { :tom a :Dog }", ALLOWED)
        assert (status, ":tom Type :Cat" in text) == (409, True)
        assert update(address, "INSERT nonsense", ALLOWED)[0] == 400
        elsewhere = update(address, "DELETE WHERE { ?x a :Cat }", ALLOWED, **{"using-graph-uri": "urn:empty"})
        assert (elsewhere[0], animals(address)) == (200, 2)
    assert not KnowledgeBase(store).warnings


def test_the_token_can_come_from_the_environment(store, monkeypatch):
    monkeypatch.setenv("PAGODA_TOKEN", TOKEN)
    with serving(store, "--writable") as address:
        assert update(address, ADD, ALLOWED)[0] == 200


def test_a_server_that_writes_needs_a_token_and_a_store(cli, store, file, monkeypatch):
    monkeypatch.delenv("PAGODA_TOKEN", raising=False)
    assert "needs a token" in cli("serve", store, "--writable").stderr
    token = file(TOKEN, "token.txt")
    assert "need one store" in cli("serve", "examples/animals/kb.ttl", "--writable", "--token-file", token).stderr
