"""The SPARQL 1.1 Protocol, over HTTP on loopback."""

import http.client
import json
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import psutil
import pytest
import rdflib
from helpers import EXAMPLES, NS, PREFIXES, server, serving
from rdflib.compare import isomorphic
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import JSON, POST, SPARQLWrapper

QUERY = (EXAMPLES / "animals" / "eats-a-plant.rq").read_text()
ANSWERS = {NS + name for name in ("sheep", "a_hare", "howler", "rabbit")}
ENDLESS = "ASK { ?x :t ?t FILTER REGEX(?t, '^(a|aa)+\\\\1b') }"
FORM, DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    data = tmp_path_factory.mktemp("server") / "data.ttl"
    data.write_text(
        PREFIXES + f":g {{ :a :t '{'a' * 80}' }}" + " ".join(f":n{number} :r :m{number} ." for number in range(3000))
    )
    with serving(
        EXAMPLES / "animals" / "kb.ttl", data, "--timeout", "30", "--allow-origin", "http://tool.example"
    ) as found:
        yield found


def request(address, method="GET", parameters=None, body=None, **headers):
    connection = http.client.HTTPConnection(address, timeout=60)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request(method, f"/sparql?{urlencode(parameters or {})}", body, headers)
    with connection.getresponse() as response:
        found = response.status, response.headers, response.read().decode()
    connection.close()
    return found


def values(document):
    return {row["x"]["value"] for row in document["results"]["bindings"]}


@pytest.mark.parametrize(
    "arguments",
    [
        {"parameters": {"query": QUERY}},
        {"method": "POST", "body": urlencode({"query": QUERY}), "Content_Type": FORM},
        {"method": "POST", "body": QUERY, "Content_Type": f"{DIRECT}; charset=utf-8"},
    ],
)
def test_each_way_to_send_a_query(address, arguments):
    status, headers, body = request(address, **arguments)
    assert (status, headers["X-Pagoda-Complete"], values(json.loads(body))) == (200, "true", ANSWERS)


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (QUERY, "*/*", "application/sparql-results+json"),
        (QUERY, "text/csv;q=0.5, application/sparql-results+xml", "application/sparql-results+xml"),
        (QUERY, "text/*, text/tab-separated-values;q=0", "text/csv"),
        ("CONSTRUCT WHERE { ?x a :Folivore }", "*/*", "text/turtle"),
        ("CONSTRUCT WHERE { ?x a :Folivore }", "application/rdf+xml", "application/rdf+xml"),
    ],
)
def test_content_negotiation(address, query, accept, expected):
    _, headers, body = request(address, parameters={"query": query}, Accept=accept)
    assert (headers.get_content_type(), "howler" in body) == (expected, True)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ({"parameters": {"query": "SELECT"}}, 400, "not valid SPARQL"),
        ({"parameters": {"query": QUERY, "timeout": "soon"}}, 400, "timeout"),
        ({"parameters": {"query": QUERY, "format": "png"}}, 406, "text/csv"),
        ({"parameters": [("query", QUERY), ("query", QUERY)]}, 400, "one query"),
        ({"method": "POST", "body": "update=CLEAR+ALL", "Content_Type": FORM}, 400, "only reads"),
        ({"method": "POST", "body": b"\xff", "Content_Type": DIRECT}, 400, "UTF-8"),
        ({"parameters": {"query": QUERY}, "Host": "other.example"}, 400, "Host"),
        ({"method": "PUT"}, 405, ""),
        ({"parameters": {"query": QUERY}, "Accept": "image/png"}, 406, "text/csv"),
        ({"method": "POST", "body": " " * 1_000_001, "Content_Type": DIRECT}, 413, "limit"),
        ({"method": "POST", "body": QUERY, "Content_Type": "text/plain"}, 415, DIRECT),
    ],
)
def test_refusals(address, arguments, status, message):
    found, _, body = request(address, **arguments)
    assert (found, message in body) == (status, True)


@pytest.mark.parametrize(
    ("triple", "message"),
    [(":a <http://e/1/> :b", "<http://e/1/>"), (":a rdf:li :b", "#li>"), (':a :p "\\u0001"', "U+0001")],
)
def test_what_rdf_xml_cannot_write_comes_in_another_format_or_is_refused(address, triple, message):
    parameters = {"query": f"CONSTRUCT {{ {triple} }} {{}}"}
    status, _, body = request(address, parameters=parameters, Accept="application/rdf+xml")
    assert (status, message in body) == (406, True)
    status, headers, _ = request(address, parameters=parameters, Accept="application/rdf+xml, */*;q=0.1")
    assert (status, headers.get_content_type()) == (200, "text/turtle")


def test_rdf_xml_keeps_every_term(address):
    triples = ':a a <http://e/1> ; <http://e/?a&1b> [ :ä "<\\r\\n&" , "b"@en , 1 , "" ] .'
    _, _, body = request(address, parameters={"query": f"CONSTRUCT {{ {triples} }} {{}}"}, Accept="application/rdf+xml")
    assert isomorphic(rdflib.Graph().parse(data=body, format="xml"), rdflib.Graph().parse(data=PREFIXES + triples))


def test_the_service_description(address):
    graph = rdflib.Graph().parse(data=request(address)[2], format="turtle")
    assert rdflib.URIRef("http://www.w3.org/ns/entailment/OWL-Direct") in set(graph.objects())


def test_eight_clients_get_right_answers_beside_a_runaway_query(address):
    with ThreadPoolExecutor(9) as pool:
        stopped, *others = pool.map(
            lambda query: request(address, parameters={"query": query, "timeout": 2 if query == ENDLESS else 0}),
            [ENDLESS, *[QUERY] * 8],
        )
    assert stopped[1]["X-Pagoda-Complete"] == "false"
    assert [values(json.loads(body)) for _, _, body in others] == [ANSWERS] * 8


def test_an_incomplete_result_says_so_in_its_headers(file):
    with serving(
        file(":a a :A ; <http://www.w3.org/2002/07/owl#ä> :b ; owl:members 'one\\r\\nSet-Cookie: two' .")
    ) as address:
        status, headers, _ = request(address, parameters={"query": "ASK { ?x a :A }"})
    assert (status, headers["X-Pagoda-Complete"], headers["Set-Cookie"]) == (200, "false", None)
    assert "skipped" in headers["X-Pagoda-Reasons"]


def test_sparqlwrapper(address):
    client = SPARQLWrapper(f"http://{address}/sparql", returnFormat=JSON)
    client.setQuery(QUERY)
    assert values(client.queryAndConvert()) == ANSWERS
    client.setMethod(POST)
    assert values(client.queryAndConvert()) == ANSWERS


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_curl(address):
    command = ["curl", "-sSf", "--noproxy", "*", "-H", "Accept: text/csv", "--data-urlencode", f"query={QUERY}"]
    assert set(subprocess.check_output([*command, f"http://{address}/sparql"], text=True).split()) == {"x", *ANSWERS}


@pytest.mark.parametrize(
    ("parameters", "rows"),
    [({}, 1), ({"default-graph-uri": ""}, 1), ({"default-graph-uri": NS + "g"}, 0), ({"infer": "false"}, 0)],
)
def test_graphs_and_reasoning_can_be_chosen(address, parameters, rows):
    body = request(address, parameters={"query": "SELECT * { :grass a :Plant }", "format": "json"} | parameters)[2]
    assert len(json.loads(body)["results"]["bindings"]) == rows


def test_a_format_overrides_the_accept_header_and_warnings_are_passed_on(address):
    _, headers, _ = request(address, parameters={"query": "ASK { ?x a :Plnt }", "format": "csv"}, Accept="text/html")
    assert (headers.get_content_type(), "Did you mean" in headers["X-Pagoda-Warnings"]) == ("text/csv", True)


@pytest.mark.parametrize("method", ["GET", "OPTIONS"])
def test_only_the_allowed_origin_may_read(address, method):
    for origin, expected in (("http://tool.example", "http://tool.example"), ("http://other.example", None)):
        assert request(address, method, {"query": QUERY}, Origin=origin)[1]["Access-Control-Allow-Origin"] == expected


@pytest.mark.parametrize("kind", [rdflib.Graph, rdflib.Dataset])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_rdflib_over_its_sparql_store(address, kind):
    graph = kind(SPARQLStore(f"http://{address}/sparql"))
    assert {str(x) for (x,) in graph.query(QUERY)} == ANSWERS
    assert rdflib.URIRef(NS + "Plant") in set(graph.objects(rdflib.URIRef(NS + "grass"), rdflib.RDF.type))


def sent(address, query):
    connection = http.client.HTTPConnection(address, timeout=60)
    connection.request("GET", f"/sparql?{urlencode({'query': query})}")
    return connection


def test_workers_are_freed_and_replaced_and_ctrl_c_is_quiet(file):
    with server(file(f":a :t '{'a' * 80}' ."), "--timeout", "0") as (address, process):
        for connection in [sent(address, ENDLESS) for _ in range(17)]:
            connection.close()
        assert request(address, parameters={"query": "ASK {}"})[0] == 200
        workers = psutil.Process(process.pid).children()
        for worker in workers:
            worker.kill()
        psutil.wait_procs(workers, timeout=0.2)
        assert request(address, parameters={"query": "ASK {}"})[0] == 200
        busy = sent(address, ENDLESS)
        assert request(address, parameters={"query": "ASK {}"})[0] == 200
        process.send_signal(signal.SIGINT)
        assert busy.getresponse().status == 503
        busy.close()
        process.wait()
