"""The syntaxes that are not RDF: what py-horned-owl alone would lose or misread."""

import pytest
from helpers import NS, answers, members

from pagoda_asp import InputError
from pagoda_asp.model.terms import OWL, RDF

OBO = "http://purl.obolibrary.org/obo/"
NOTE = 'Annotation(rdfs:label "note")'


@pytest.mark.parametrize(
    ("axioms", "expected"),
    [
        ("DisjointClasses(:A :B :C) ClassAssertion(:B :a) ClassAssertion(ObjectUnionOf(:C :X) :a)", {"a"}),
        (
            "EquivalentClasses(:A ObjectHasSelf(:r) :X) ObjectPropertyAssertion(:r :a :a) SameIndividual(:a :b :c)",
            {"a", "b", "c"},
        ),
        (
            f"SubObjectPropertyOf({NOTE} ObjectPropertyChain(:r ObjectInverseOf(:r)) :s) ObjectPropertyRange(:s :X) "
            "ObjectPropertyAssertion(ObjectInverseOf(:r) _:b :a)",
            {"a"},
        ),
        (f"DisjointUnion({NOTE} :X :A :B) ClassAssertion(:A :a)", {"a"}),
        (
            f'HasKey({NOTE} owl:Thing () (:d)) DataPropertyAssertion(:d :a "\\"") DataPropertyAssertion(:d :b "\\"") ClassAssertion(:X :a)',
            {"a", "b"},
        ),
        (f"ObjectPropertyDomain(<{NS}123/> :X) ObjectPropertyAssertion(<{NS}123/> :a :b)", {"a"}),
        ('AnnotationPropertyDomain(:n :X) AnnotationAssertion(:n :a "x")', set()),
        (
            'DatatypeDefinition(:D DatatypeRestriction(xsd:int xsd:minInclusive "3"^^xsd:int)) '
            'SubClassOf(DataMinCardinality(1 :d DataComplementOf(:D)) :X) DataPropertyAssertion(:d :a "2"^^xsd:int) '
            'DataPropertyAssertion(:d :b "3"^^xsd:int)',
            {"a"},
        ),
        (
            "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ObjectPropertyAtom(:r Variable(:x) :x))) ClassAssertion(:A :a) ObjectPropertyRange(:r :X)",
            {"x"},
        ),
        ("DLSafeRule(Body() Head(ClassAtom(:X :a)))", {"a"}),
        (
            'DLSafeRule(Body(DataPropertyAtom(:d :b Variable(:v))) Head(DataPropertyAtom(:e :a Variable(:v)))) DataPropertyAssertion(:d :b "x") DataPropertyDomain(:e :X)',
            {"a"},
        ),
        ("SubClassOf(:Inc. :X) ClassAssertion(:Inc. :a.) # not :b.\n ClassAssertion(:X :é%20)", {"a.", "é%20"}),
        (
            f"InverseObjectProperties({NOTE} ObjectInverseOf(:r) :s) ObjectPropertyDomain(:s :X) ObjectPropertyAssertion(:r :a :b)",
            {"a"},
        ),
        (
            'NegativeDataPropertyAssertion(:d :a "v"@en) ClassAssertion(ObjectUnionOf(:X DataHasValue(:d "v"@EN)) :a)',
            {"a"},
        ),
        (
            "ClassAssertion(ObjectExactCardinality(1 :r) :p) ObjectPropertyAssertion(:r :p :a) ObjectPropertyAssertion(:r :p :b) "
            "ClassAssertion(:X :a) FunctionalDataProperty(:d) InverseFunctionalObjectProperty(:s)",
            {"a", "b"},
        ),
    ],
)
def test_functional_syntax(file, load, axioms, expected):
    assert members(load(file(f"Prefix(:=<{NS}>) Ontology({axioms})", "kb.ofn")), ":X") == expected


@pytest.mark.parametrize(
    "frames",
    [
        "DataProperty: d Individual: a Facts: d 5 Individual: b Facts: d 2 Rule: d(?x, ?y), xsd:int(?y), swrlb:greaterThan(?y, 3) -> X(?x)",
        "Rule: d(?x, ?v), multiply(?w, ?v, -1), greaterThan(?w, 3) -> X(?x) DataProperty: d Individual: a Facts: d -5 Individual: b Facts: d 2",
        "DataProperty: d Individual: a Facts: d 5, contains b Rule: d(?x, ?v), contains(?x, ?y) -> X(?x)",
        "DataProperty: d Range: xsd:float Domain: X Individual: a Facts: d 1.5f, d INFf, d -1.0E10f",
        "Class: X EquivalentTo: r some Self Individual: a Facts: r a Individual: b Facts: r a",
        "Class: X EquivalentTo: r some Inc. Class: Inc. Individuals: _:genid1 Individual: a Facts: r _:genid1",
        "Class: X SuperClassOf: inverse (r) min 1 and not A Individual: b Facts: r a Individual: a Types: not A",
        "Class: r some owl:Thing SubClassOf: X ObjectProperty: inverse (r) InverseOf: s Individual: a Facts: s b",
        "Individual: b Types: r onlysome [X and A, X] Facts: r a",
        "Class: A HasKey: r, d Individuals: a, _:other Class: X EquivalentTo: {a} or d value 1 and A DataProperty: d",
        "Individual: a Facts: d 5 Individual: b Facts: d 0 Rule: d(?<urn:x>, ?v), integer[>= 1 , < 9](?v), not {2}(?v) -> X(?<urn:x>)",
        "Individual: b Facts: d 'x' DifferentFrom: a Rule: d(b, ?v), DifferentFrom (?a, b) -> (X and A)(?a), d(a, ?v)".replace(
            "'", '"'
        ),
        'Class: A SubClassOf: Annotations: rdfs:label "l", rdfs:comment "#" B, X # Class: \n Individual: a Types: A Facts: not r b',
        "ObjectProperty: r Class: X EquivalentTo: A that r some B Individual: a Types: A Facts: r b Individual: b Types: B",
    ],
)
def test_manchester_syntax(file, load, frames):
    assert members(load(file(f"Prefix: : <{NS}> Ontology: {frames}", "kb.omn")), ":X") == {"a"}


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ("Class: A\n SubClassOf: r some", "line 2.*at the end"),
        ("Class: other:A", "prefix `other:` is not declared"),
        ("Class: A SubClassof: B", "expected a frame"),
        ("ObjectProperty: r Characteristics: Big", "expected a characteristic"),
    ],
)
def test_bad_manchester_syntax(file, load, frames, message):
    with pytest.raises(InputError, match=message):
        load(file(f"Prefix: : <{NS}> Ontology: {frames}", "kb.omn"))


def owl_xml(body):
    return f'<Ontology xmlns="{OWL}" xml:base="{NS[:-1]}" ontologyIRI="urn:o"><Prefix name="" IRI="{NS}"/>{body}</Ontology>'


@pytest.mark.parametrize(
    ("literal", "text"),
    [
        ("<Literal/>", ""),
        ("<Literal><![CDATA[a<b]]> &amp; c</Literal>", "a<b & c"),
        ("<Literal> a<!-- comment -->b </Literal>", " ab "),
        (f'<Literal datatypeIRI="{RDF}PlainLiteral">me@example</Literal>', "me@example"),
    ],
)
def test_owl_xml_literals_and_relative_iris(file, load, literal, text):
    body = f'<DataPropertyAssertion><DataProperty abbreviatedIRI=":d"/><NamedIndividual IRI="/a"/>{literal}</DataPropertyAssertion>'
    assert answers(load(file(owl_xml(body), "kb.owx")), "SELECT ?v { :a :d ?v }") == {text}


def test_owl_xml_with_an_undeclared_prefix(file, load):
    with pytest.raises(InputError, match="other:A"):
        load(file(owl_xml('<Declaration><Class abbreviatedIRI="other:A"/></Declaration>'), "kb.owx"))


INSTANCES = "[Instance]\nid: I:a\ninstance_of: X:1\nrelationship: part_of I:b\n\n[Instance]\nid: I:b\nrelationship: part_of I:c\n"
OBO_PREFIX = f"PREFIX obo: <{OBO}> "


@pytest.mark.parametrize(
    ("frames", "pattern", "expected"),
    [
        ("[Typedef]\nid: R:1\nholds_over_chain: part_of part_of ! a comment", "obo:I_a obo:R_1 obo:I_c", True),
        ("[Typedef]\nid: R:1\nequivalent_to: part_of", "obo:I_a obo:R_1 obo:I_b", True),
        ('[Term]\nid: X:1\nrelationship: R:1 X:2 {cardinality="0"}', "obo:I_a obo:R_1 []", False),
        (
            '[Term]\nid: X:1\nrelationship: R:1 X:2 {note="was cardinality=0"} ! {cardinality=0}',
            "obo:I_a obo:R_1 []",
            True,
        ),
        ('[Term]\nid: X:1\nrelationship: part_of X:2 {all_only="true"}', "obo:I_b a obo:X_2", True),
        ('[Term]\nid: X:1\nis_a: X:2 {gci_relation="part_of", gci_filler="X:3"}', "obo:I_a a obo:X_2", False),
        (
            '[Term]\nid: X:3\nintersection_of: X:1\nintersection_of: part_of X:1 {maxCardinality="5"}',
            "[] a obo:X_3",
            False,
        ),
        (f"owl-axioms: Ontology(\\nSubClassOf(<{OBO}X_1> <{OBO}X_2>))", "obo:I_a a obo:X_2", True),
    ],
)
def test_obo(file, load, frames, pattern, expected):
    text = f"format-version: 1.2\nontology: x\n{frames}\n\n[Typedef]\nid: part_of\n\n{INSTANCES}"
    result = load(file(text, "x.obo")).query(f"{OBO_PREFIX} ASK {{ {pattern} }}")
    assert (bool(result), result.complete) == (expected, True)


@pytest.mark.parametrize("name", ["lib.obo", f"{OBO}lib.obo", "lib"])
def test_obo_imports(file, load, name):
    file("date: 01:01:2020 12:00\nontology: lib\n\n[Term]\nid: X:1\nis_a: X:2\n", "lib.obo")
    kb = load(file(f"format-version: 1.2\nontology: x\nimport: {name}\n\n{INSTANCES}", "x.obo"))
    assert len(members(kb, f"<{OBO}X_2>")) == 1


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('synonym: "kitty" []', "hasRelatedSynonym kitty"),
        ('synonym: "a \\"cat\\"!" EXACT [A:1] {source="b"} ! remark', 'hasExactSynonym a "cat"!'),
        ("creation_date: yesterday", "creation_date yesterday"),
        ('xref_analog: A:1 "described"', "hasDbXref A:1"),
        ('property_value: note "some text"', "note some text"),
        ("name: {a} cat ! remark", "label {a} cat"),
    ],
)
def test_obo_annotations_are_kept(file, load, line, expected):
    kb = load(file(f"ontology: x\n\n[Term]\nid: X:1\n{line}\n", "x.obo"))
    assert answers(kb, f"SELECT * {{ <{OBO}X_1> ?p ?v }}") == {"id X:1", expected}


@pytest.mark.parametrize(
    "line", ["isa: X:2", "is_a:", "relationship: part_of", "instance_of: X:2", "is_obsolete: True"]
)
def test_an_obo_line_that_is_not_understood_is_listed(file, load, line):
    (skipped,) = load(file(f"ontology: x\n\n[Term]\nid: X:1\n{line}\n", "x.obo")).skipped
    assert f"x.obo: skipped line 5, `{line}`" in skipped


def test_a_definition_with_a_bad_line_is_skipped_whole(file, load):
    kb = load(file(f"ontology: x\n\n[Term]\nid: X:3\nintersection_of: X:1\nintersection_of:\n\n{INSTANCES}", "x.obo"))
    assert (len(kb.query(f"ASK {{ [] a <{OBO}X_3> }}")), len(kb.skipped)) == (0, 2)


SWITCH = "<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled>"


@pytest.mark.parametrize(
    "text",
    [
        f'Prefix(:=<urn:x:>) Ontology(DLSafeRule(Annotation({SWITCH} "false"^^xsd:boolean) Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x)))))',
        f"Prefix: : <urn:x:>\nOntology:\nRule: Annotations: {SWITCH} false :A(?x) -> :B(?x)\n",
    ],
)
def test_a_rule_keeps_the_annotation_that_switches_it_off(load, text):
    assert "switched off" in load(data=text).warnings[0]


def test_manchester_syntax_tells_other_built_ins_from_classes_and_properties(load):
    start = f"Prefix: : <{NS}> Ontology: DataProperty: d Individual: a Types: A Facts: d 2 Rule: d(?x, ?v)"
    assert not load(data=f"{start}, <urn:my:isEven>(?v) -> X(?x)").query("SELECT * { ?x a :X }").complete
    kb = load(data=f"{start} -> <http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select>(?x, ?v)")
    assert answers(kb, "SELECT ?p { :a ?p 2 }") == {"d"}
    assert "SQWRL" in kb.warnings[0]
