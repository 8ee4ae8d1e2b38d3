"""Files as people have them, and bad input."""

import bz2
import contextlib
import functools
import gzip
import http.server
import json
import lzma
import random
import threading
import typing

import pytest
from generator import Generator, document, seeds
from helpers import NS, PREFIXES, answers, members, names, some

from pagoda_asp import InputError, KnowledgeBase
from pagoda_asp.export.turtle import Turtle
from pagoda_asp.model.terms import OWL, RDF, RDFS
from pagoda_asp.reading.imports import ImportOptions
from pagoda_asp.reading.interpretation import interpret
from pagoda_asp.reading.loader import read
from pagoda_asp.reading.sources import Source
from pagoda_asp.reading.syntaxes.documents import parse

NAMESPACES = f'xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}" xmlns:owl="{OWL}" xmlns="{NS}"'
TRIPLES = [f"<{NS}A> <{RDFS}subClassOf> <{NS}X>", f"<{NS}a> <{RDF}type> <{NS}A>", f'<{NS}a> <{NS}name> "Zoë"']
XML_BODY = f"""<rdf:Description rdf:about="{NS}A"><rdfs:subClassOf rdf:resource="{NS}X"/></rdf:Description>
<A rdf:about="{NS}a"><name>Zoë</name></A>"""
SYNTAXES = {
    "Turtle": f"# a comment\n{PREFIXES}:A rdfs:subClassOf :X .\n:a a :A ; :name 'Zoë' .",
    "N-Triples": "".join(f"{triple} .\n" for triple in TRIPLES),
    "N-Quads": "".join(f"{triple} {f'<{NS}g{n}>' * bool(n)} .\n" for n, triple in enumerate(TRIPLES)),
    "TriG": f"{PREFIXES}:g {{ :A rdfs:subClassOf :X }} :h {{ :a a :A ; :name 'Zoë' }}",
    "RDF/XML": f'<?xml version="1.0"?>\n<rdf:RDF {NAMESPACES}>{XML_BODY}</rdf:RDF>',
    "entities": f"<!DOCTYPE rdf:RDF [<!ENTITY e '{NS}'><!ENTITY a \"&e;a\">]><rdf:RDF {NAMESPACES}>"
    + XML_BODY.replace(f"{NS}a", "&a;").replace(f"{NS}A", " &e;A ")
    + "</rdf:RDF>",
    "JSON-LD": json.dumps(
        {
            "@context": {"@vocab": NS},
            "@graph": [
                {"@id": f"{NS}A", f"{RDFS}subClassOf": {"@id": f"{NS}X"}},
                {"@id": f"{NS}a", "@type": "A", "name": "Zoë"},
            ],
        }
    ),
    "functional": f'Prefix(:=<{NS}>)\nOntology(SubClassOf(:A :X) ClassAssertion(:A :a)\nDataPropertyAssertion(:name :a "Zoë"^^xsd:string))',
    "Manchester": f'Prefix: : <{NS}>\nOntology:\nDataProperty: name\nClass: A\n SubClassOf: X\nIndividual: a\n Types: A\n Facts: name "Zoë"',
    "OWL/XML": f"""<Ontology xmlns="{OWL}"><SubClassOf><Class IRI="{NS}A"/><Class IRI="{NS}X"/></SubClassOf>
        <ClassAssertion><Class IRI="{NS}A"/><NamedIndividual IRI="{NS}a"/></ClassAssertion>
        <DataPropertyAssertion><DataProperty IRI="{NS}name"/><NamedIndividual IRI="{NS}a"/>
        <Literal datatypeIRI="{RDF}PlainLiteral">Zoë</Literal></DataPropertyAssertion></Ontology>""",
}
SAVED = {
    "plain": str.encode,
    "bom crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}
QUERY = f"SELECT * {{ ?x a <{NS}X> ; <{NS}name> ?n }}"


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("syntax", SYNTAXES)
def test_the_syntax_and_encoding_come_from_the_content(file, load, syntax, saved):
    assert answers(load(file(SAVED[saved](SYNTAXES[syntax]), "kb.owl")), QUERY) == {"a Zoë"}


def test_a_declared_legacy_encoding(file, load):
    text = SYNTAXES["RDF/XML"].replace("?>", ' encoding="ISO-8859-1"?>')
    assert answers(load(file(text.encode("latin-1"), "kb.rdf")), QUERY) == {"a Zoë"}


def test_obo(file, load):
    terms = "format-version: 1.2\n\n[Term]\nid: X:1\nis_a: X:2\n\n[Instance]\nid: X:9\ninstance_of: X:1\n"
    assert len(members(load(file(terms, "x.obo")), "<http://purl.obolibrary.org/obo/X_2>")) == 1


def test_sloppy_names(file, load):
    xml = f'<rdf:RDF {NAMESPACES} xml:base="{NS}"><X rdf:ID="1.0"/><X rdf:ID="1.0"/><X rdf:about="{NS}a b"/></rdf:RDF>'
    assert members(load(file(xml, "kb.owl"), f"<{NS}c|d> a :X ."), ":X") == {"1.0", "a%20b", "c%7Cd"}


def test_a_folder_is_read_and_its_other_files_are_named(file, load, tmp_path):
    file(":a a :A .", "data/one.ttl")
    file(gzip.compress(f"{PREFIXES}:A rdfs:subClassOf :X .".encode()), "data/below/two.ttl.gz")
    file("who knows", "data/three.dat")
    kb = load(tmp_path / "data")
    assert members(kb, ":X") == {"a"}
    assert "three.dat" in kb.warnings[0]


def test_blank_nodes_of_two_files_are_apart(load):
    assert answers(load(":a :r _:n . _:n a :A .", ":b :r _:n ."), "SELECT ?x { ?x :r [ a :A ] }") == {"a"}


def test_large_files_are_parsed_in_other_processes(load):
    texts = [" ".join(f":{letter}{number} a :X ." for number in range(10_000)) for letter in "abc"]
    assert len(members(load(*texts), ":X")) == 30_000
    with pytest.raises(InputError, match="line 2"):
        load(*texts[:2], texts[2] + " :oops")


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
BAD = {
    "syntax": ("kb.ttl", ":a a :A .\n:b a .", r"kb.ttl, line 3: not valid Turtle"),
    "not UTF-8": ("kb.ttl", f"{PREFIXES}:a :n 'Zoë' .".encode("latin-1"), "line 2: the text is not valid UTF-8"),
    "truncated gzip": ("kb.gz", gzip.compress(SYNTAXES["Turtle"].encode())[:-20], "truncated"),
    "truncated XML": ("kb.owl", SYNTAXES["RDF/XML"].removesuffix("</rdf:RDF>"), "truncated"),
    "truncated JSON": ("kb.jsonld", SYNTAXES["JSON-LD"][:-2], "bad JSON"),
    "truncated functional": ("kb.ofn", SYNTAXES["functional"][:-1], "line 3: not valid functional syntax"),
    "truncated OWL/XML": ("kb.owx", SYNTAXES["OWL/XML"].removesuffix("</Ontology>"), "truncated"),
    "other XML": ("pom.xml", '<project xmlns="urn:x"><name>n</name></project>', "neither RDF/XML nor OWL/XML"),
    "other JSON": ("kb.json", '{"graphs": [{"nodes": []}]}', "not JSON-LD"),
    "zip": ("kb.zip", b"PK\x03\x04rest", "zip archive"),
    "tar": (
        "kb.tar.gz",
        gzip.compress(b"kb.ttl".ljust(257, b"\0") + b"ustar\x0000".ljust(767, b"\0")),
        "a tar archive",
    ),
    "CSV": ("kb.csv", 'id,name\n1,"Smith, Ann"\n2,Bob\n', "a table"),
    "CSV with semicolons": ("kb.csv", "id;name\r\nex:1;Ann\r\n", "a table"),
    "Git LFS": ("kb.owl", "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "git lfs pull"),
    "N3 rules": ("kb.n3", f"{PREFIXES}{{ ?x a :A }} => {{ ?x a :B }} .", "N3 with rules"),
    "a query": ("kb.txt", f"PREFIX : <{NS}>\nSELECT * {{ ?s ?p ?o }}", "a SPARQL query"),
    "bare web page": ("kb.owl", "<html><body>404</body></html>", "web page"),
    "web page": ("kb.owl", "<!DOCTYPE html><html></html>", "web page"),
    "no filler": ("kb.ttl", ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :r ] .", "malformed"),
    "bad cardinality": ("kb.ttl", ":A rdfs:subClassOf [ owl:onProperty :r ; owl:minCardinality -1 ] .", "cardinality"),
    "cyclic list": ("kb.ttl", ":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .", "cyclic"),
    "cyclic expression": ("kb.ttl", ":A rdfs:subClassOf _:c . _:c owl:complementOf _:c .", "cyclic"),
    "deep Turtle": ("kb.ttl", f":A rdfs:subClassOf {'[ owl:complementOf ' * 5000} :B {']' * 5000} .", "limit of 200"),
    "deep functional": ("kb.ofn", f"Ontology(SubClassOf(<a:a> {'ObjectComplementOf(' * 5000}", "limit of 200"),
    "deep JSON": ("kb.jsonld", '{"a:a":' * 5000 + "1" + "}" * 5000, "limit of 200"),
    "shared expressions": (
        "kb.ttl",
        ":A rdfs:subClassOf _:c0 . _:c50 owl:complementOf :B . "
        + " ".join(f"_:c{n} owl:unionOf (_:c{n + 1} _:c{n + 1}) ." for n in range(50)),
        "limit of 100,000 parts",
    ),
    "entity expansion": ("kb.owl", f'<!DOCTYPE r [<!ENTITY e0 "laugh">{LAUGHS}]><r>&e9;</r>', "entities expand"),
    "external entity": ("kb.owl", '<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]><r>&e;</r>', "external"),
    "remote context": ("kb.jsonld", '{"@context": "http://localhost/context"}', "--fetch-imports"),
}


@pytest.mark.parametrize("name", BAD)
def test_bad_input_is_an_error_that_names_the_file(file, name):
    file_name, content, message = BAD[name]
    with pytest.raises(InputError, match=message) as error:
        KnowledgeBase(file(content, file_name))
    assert file_name in str(error.value)


def test_nesting_up_to_the_limit_works(load):
    nested = functools.reduce(lambda inner, _: some(":r", inner), range(199), ":B")
    assert members(load(f":a a {nested} . :r rdfs:domain :X ."), ":X") == {"a"}


@pytest.mark.parametrize(
    "text",
    [
        ":A owl:subClassOf :B .",
        ":p rdfs:subPropertyOf rdf:type . :a :p :b .",
        ":a owl:sameAs 'text' .",
        ":p owl:inverseOf rdfs:seeAlso . :a :p :b .",
        "rdfs:label owl:equivalentProperty :name . :a :name 'n' .",
        ":d rdfs:range [ owl:onDatatype xsd:decimal ; owl:withRestrictions ([ xsd:totalDigits 3 ]) ] . :a :d 1 .",
        "[] a swrl:Imp ; swrl:head () ; swrl:body ([ swrl:builtin swrlb:listConcat ; swrl:arguments (1 2 3) ]) .",
    ],
)
def test_what_is_skipped_is_named_and_costs_completeness(load, text):
    kb = load(":a a :X .", text)
    result = kb.query("SELECT ?x { ?x a :X }")
    assert (names(result), result.reasons, kb.check()) == ({"a"}, kb.skipped, None)
    assert [entry.count("kb1.ttl: skipped") for entry in kb.skipped] == [1]


def test_a_list_outside_any_axiom_is_data(load):
    assert answers(load(":a :authors (:b :c) ."), "SELECT ?x { :a :authors (:b ?x) }") == {"c"}


MAIN = "<http://e/main> a owl:Ontology ; owl:imports <{}> . :a a :A ."
BASE = "<http://e/base> a owl:Ontology ; owl:imports <http://e/main> . :A rdfs:subClassOf :X ."
CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="http://e/base" uri="{}"/></catalog>'


def test_imports_resolve_through_given_files_siblings_and_catalogs(file, load):
    main, base = file(MAIN.format("http://e/base"), "one/main.ttl"), file(BASE, "two/any name.ttl")
    assert members(load(main, base), ":X") == {"a"}
    assert members(load(main, catalog=file(CATALOG.format("two/any%20name.ttl"), "given.xml")), ":X") == {"a"}
    assert members(load(file(MAIN.format("http://e/base"), "two/main.ttl")), ":X") == {"a"}
    file(CATALOG.format("../two/any%20name.ttl"), "one/catalog-v001.xml")
    assert members(load(main), ":X") == {"a"}
    base.unlink()
    with pytest.raises(InputError, match=r"catalog-v001.xml: the entry for <http://e/base>.*no such file"):
        load(main)


@pytest.fixture
def web(tmp_path):
    """A server on loopback for the folder `web`, and the paths that it was asked for."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        extensions_map: typing.ClassVar = {".latin": "text/turtle; charset=ISO-8859-1"}

        def log_request(self, *_):
            asked.append(self.path)

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=tmp_path / "web"))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}", asked
    server.shutdown()
    server.server_close()


def test_the_network_is_used_only_on_request(file, load, web):
    address, asked = web
    file(BASE, "web/base.ttl")
    main = file(MAIN.format(f"{address}/base.ttl"))
    assert f"<{address}/base.ttl> is missing" in load(main).query("ASK { ?x a :X }").reasons[0]
    assert members(load(main, skip_imports=True), ":X") == set()
    load(file(f'<!DOCTYPE rdf:RDF SYSTEM "{address}/dtd"><rdf:RDF {NAMESPACES}/>', "kb.owl"))
    assert not asked
    assert members(load(main, fetch_imports=True), ":X") == {"a"}
    assert "404" in load(MAIN.format(f"{address}/gone"), fetch_imports=True).skipped[0]


@pytest.mark.parametrize("content", [b"", b"# moved\n"])
def test_an_empty_reply_is_no_import(file, load, web, content):
    file(content, "web/base.ttl")
    assert "holds nothing" in load(MAIN.format(f"{web[0]}/base.ttl"), fetch_imports=True).skipped[0]


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_an_import_may_have_any_address_and_a_charset_in_its_header(file, load, web, encoding):
    file(f"{PREFIXES}:zoë a :X .".encode(encoding), "web/größe.latin")
    assert members(load(MAIN.format(f"{web[0]}/größe.latin"), fetch_imports=True), ":X") == {"zoë"}


@pytest.mark.parametrize("stub", ["", "; owl:versionIRI <http://e/base/1>"])
def test_typing_an_import_as_an_ontology_does_not_load_it(file, load, stub):
    main = file(MAIN.format("http://e/base") + f" <http://e/base> a owl:Ontology {stub} .", "main.ttl")
    assert bool(load(main).skipped) == (not stub)  # with a header of its own, it may have been merged in
    file(BASE, "elsewhere.ttl")
    assert members(load(main), ":X") == {"a"}


def test_a_fetched_document_cannot_import_a_local_file(file, load, web):
    file(f"<> owl:imports <{file(':secret a :X .').as_uri()}> .", "web/base.ttl")
    result = load(MAIN.format(f"{web[0]}/base.ttl"), fetch_imports=True).query("SELECT ?x { ?x a :X }")
    assert (len(result), result.complete) == (0, False)


def test_a_json_ld_context_is_fetched_on_request(file, load, web):
    file(json.dumps({"@context": {"@vocab": NS}}), "web/context")
    data = file(json.dumps({"@context": f"{web[0]}/context", "@id": f"{NS}a", "@type": "X"}), "kb.jsonld")
    assert members(load(data, fetch_imports=True), f"<{NS}X>") == {"a"}


def source(text):
    return Source("random", NS, text.encode())


@pytest.mark.parametrize("seed", seeds(10))
def test_axioms_survive_being_written_and_read_again(seed):
    ontology, turtle = (
        load_sources([source(document(Generator(seed, Generator.FEATURES).knowledge_base()))]),
        Turtle({}),
    )
    text = "".join([*turtle.header(""), *turtle.axioms(ontology.axioms), *turtle.declarations()])
    assert set(load_sources([source(text)]).axioms) == set(ontology.axioms)


@pytest.mark.parametrize("seed", seeds(8))
def test_damaged_triples_load_or_raise_our_error(seed, file):
    (parsed,) = parse(source(document(Generator(seed, Generator.FEATURES).knowledge_base())), 0, False).parts
    pick = random.Random(seed)
    for _ in range(15):
        triples = [[parsed.terms[number] for number in triple] for triple in parsed.triples.tolist()]
        for _ in range(pick.randint(1, 3)):
            place = pick.randrange(3)
            pick.choice(triples)[place] = pick.choice(triples)[place if place == 1 else pick.choice([0, place])]
        with contextlib.suppress(InputError):
            kb = KnowledgeBase(file("".join(f"{' '.join(triple)} .\n" for triple in triples), "kb.nt"))
            assert kb._session.reasoner.program.facts


@pytest.mark.parametrize(
    ("element", "expected"),
    [
        ('<d xml:lang="">xy</d>', "xy"),
        ("<d>x<![CDATA[y]]></d>", "xy"),
        ("<d>x<!-- comment -->y</d>", "xy"),
        ('<d rdf:ID="1.0">xy</d>', "xy"),
        ('<d resource="http://example.org/xy"/>', "xy"),
        ('<r rdf:nodeID="1"/><d>xy</d>', "xy"),
    ],
)
def test_rdf_xml_oddities(file, load, element, expected):
    kb = load(file(f'<rdf:RDF {NAMESPACES}><X rdf:about="{NS}a">{element}</X></rdf:RDF>', "kb.rdf"))
    assert answers(kb, 'SELECT ?v { :a :d ?v FILTER (isIRI(?v) || ?v = "xy") }') == {expected}


@pytest.mark.parametrize(
    "text",
    [
        ":D a rdfs:Datatype . [ owl:oneOf (1 2) ] owl:equivalentClass :D . :d rdfs:range :D ; rdfs:domain :X . :a :d 1 .",
        ":a a [ owl:onProperty :r ; owl:minCardinality 1 ; owl:maxCardinality 2 ] . :r rdfs:domain :X .",
        ":a a :X . xsd:string rdfs:subClassOf xsd:string . rdf:type rdfs:subPropertyOf rdf:type .",
        ":a a :X ; :name 'n' . :name rdfs:subPropertyOf rdfs:label . :note a owl:AnnotationProperty ; rdfs:subPropertyOf :other .",
    ],
)
def test_odd_spellings_are_read_in_full(load, text):
    assert members(load(text), ":X") == {"a"}


def test_a_headless_sibling_must_have_just_the_name(file, load):
    file(":B rdfs:subClassOf :X .", "base.backup.ttl")
    main = file(MAIN.format("http://e/base"))
    assert load(main).skipped
    file(":A rdfs:subClassOf :X .", "base.ttl")
    assert members(load(main), ":X") == {"a"}


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        (
            '<rewriteURI uriStartString="http://e/" rewritePrefix="a/"/><uri name="http://e/lib/base.ttl" uri="b/base.ttl"/>',
            "b",
        ),
        (
            '<rewriteURI uriStartString="http://e/" rewritePrefix="a/"/><rewriteURI uriStartString="http://e/lib/" rewritePrefix="b/"/>',
            "b",
        ),
        ('<uriSuffix uriSuffix=".ttl" uri="a/base.ttl"/><uriSuffix uriSuffix="/base.ttl" uri="b/base.ttl"/>', "b"),
        (
            '<uriSuffix uriSuffix="base.ttl" uri="a/base.ttl"/><rewriteURI uriStartString="http://e/lib/" rewritePrefix="b/"/>',
            "b",
        ),
        (
            '<nextCatalog catalog="a/next.xml"/><group xml:base="b/"><uri name="http://e/lib/base.ttl" uri="base.ttl"/></group>',
            "b",
        ),
        ('<nextCatalog catalog="gone.xml"/><nextCatalog catalog="given.xml"/><nextCatalog catalog="b/next.xml"/>', "b"),
        ('<nextCatalog catalog="a/next.xml"/><delegateURI uriStartString="http://e/" catalog="b/next.xml"/>', "b"),
        ('<delegateURI uriStartString="http://other/" catalog="b/next.xml"/><nextCatalog catalog="a/next.xml"/>', "a"),
        ('<delegateURI uriStartString="http://e/" catalog="gone.xml"/><nextCatalog catalog="a/next.xml"/>', None),
    ],
)
def test_a_catalog_is_searched_in_the_order_of_the_standard(file, load, entries, expected):
    for folder in "ab":
        file(f":{folder} a :X .", f"{folder}/base.ttl")
        file('<catalog><uri name="http://e/lib/base.ttl" uri="base.ttl"/></catalog>', f"{folder}/next.xml")
    kb = load(MAIN.format("http://e/lib/base.ttl"), catalog=file(f"<catalog>{entries}</catalog>", "given.xml"))
    result = kb.query("SELECT ?x { ?x a :X }")
    assert (names(result), result.complete) == (({expected}, True) if expected else (set(), False))
    assert any("gone.xml" in warning for warning in kb.warnings) == ("gone.xml" in entries)


def test_a_relative_xml_base_is_resolved(file, load):
    body = '<X xml:base="cats/" rdf:about="tom"><r><X xml:base="../dogs/" rdf:about="rex"/></r></X><X rdf:about="ann"/>'
    kb = load(file(f'<rdf:RDF {NAMESPACES} xml:base="{NS}">{body}</rdf:RDF>', "kb.rdf"))
    assert members(kb, ":X") == {"cats/tom", "dogs/rex", "ann"}


@pytest.mark.parametrize(
    "text",
    [
        f'@prefix : <{NS}> . # ends here\r:a :d """x\ry\r\nz""" .',
        f'Prefix(:=<{NS}>)\r\nOntology(DataPropertyAssertion(:d :a "x\ry\r\nz"))',
        f'Prefix: : <{NS}>\r\nIndividual: a Facts: d "x\ry\r\nz"',
    ],
)
def test_a_carriage_return_in_a_literal_is_kept(file, load, text):
    assert answers(load(file(text, "kb.owl")), "SELECT ?v { :a :d ?v }") == {"x\ry\r\nz"}


def load_sources(sources):
    return interpret(read(sources, ImportOptions(), lambda _: None))
