"""Small random knowledge bases in functional syntax, and queries over them."""

import itertools
import os
import random
from dataclasses import dataclass

from functional import parse, turtle

NS = "http://example.org/"
CLASSES, SIMPLE, COMPLEX, INDIVIDUALS = "ABCDE", "rs", "tu", "abcd"
PREFIXES = {
    "": NS,
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "swrlb": "http://www.w3.org/2003/11/swrlb#",
}
CHAINS = [
    "TransitiveObjectProperty(:t)",
    "TransitiveObjectProperty(:u)",
    "SubObjectPropertyOf(:r :t)",
    "SubObjectPropertyOf(:t :u)",
    "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)",
    "SubObjectPropertyOf(ObjectPropertyChain(:t :r) :t)",
    "SubObjectPropertyOf(ObjectPropertyChain(:s :u) :u)",
    "SubObjectPropertyOf(ObjectPropertyChain(:t :s) :u)",
]


def seeds(default):
    """PAGODA_SEEDS=1000:3000 makes a long run of every property."""
    if chosen := os.environ.get("PAGODA_SEEDS"):
        return range(*map(int, chosen.split(":")))
    return range(default)


def document(axioms):
    declarations = [
        *(f"Declaration(Class(:{name}))" for name in CLASSES),
        *(f"Declaration(ObjectProperty(:{name}))" for name in SIMPLE + COMPLEX),
        *(f"Declaration(DataProperty(:{name}))" for name in "vw"),
        *(f"Declaration(NamedIndividual(:{name}))" for name in INDIVIDUALS),
    ]
    prefixes = (f"Prefix({prefix}:=<{namespace}>)" for prefix, namespace in PREFIXES.items())
    return "\n".join([*prefixes, "Ontology(", *declarations, *axioms, ")"])


@dataclass(frozen=True)
class Query:
    """A basic graph pattern, with class expressions in functional syntax. Each letter of `variables` is one of its variables.

    `denial` is an axiom that says that {0} and {1} are no answer. None if OWL cannot say that.
    """

    variables: str
    triples: tuple[tuple[str, str, str], ...]
    denial: str | None = None

    @property
    def pattern(self):
        return " ".join(f"{s} {p} {turtle(parse(o)) if p == 'a' else o} ." for s, p, o in self.triples)

    @property
    def text(self):
        form = f"SELECT DISTINCT {' '.join('?' + v for v in self.variables)}" if self.variables else "ASK"
        return f"PREFIX : <{NS}> {form} {{ {self.pattern} }}"


class Generator:
    """Each knowledge base uses a few features and a few names, so that its axioms meet and often leave a gap."""

    OWL = ("or", "not", "all", "inverse", "nominal", "count", "chain", "self", "data", "equality", "key", "cases")
    FEATURES = (*OWL, "rule", "datatype", "unknown")

    def __init__(self, seed, features=None, among=FEATURES):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.features = set(self.random.sample(among, self.random.randint(2, 6)))
        self.features |= {"or"} if self.random.random() < 0.7 else set()
        self.features |= {"cases"} if self.random.random() < 0.4 else set()
        self.features |= {"data"} if self.features & {"datatype", "unknown"} else set()
        if features is not None:
            self.features = set(features)
        self.fresh = itertools.count()
        self.classes = CLASSES[: self.pick([3, 4, 5, 5])]
        self.properties = self.pick(["rstu", "rt", "t", "tu"] if "chain" in self.features else ["rs", "rs", "r"])

    def some(self, options):
        """Run one of the (features, weight, function) options. All the features that an option names must be on."""
        usable = [option for option in options if self.features.issuperset(option[0].split())]
        return self.random.choices(usable, [option[1] for option in usable])[0][2]()

    def name(self):
        return f":{self.pick(self.classes)}"

    def individual(self):
        return f":{self.pick(INDIVIDUALS)}"

    def two(self, names):
        return " ".join(f":{name}" for name in self.random.sample(names, 2))

    def property(self, simple=False):
        return f":{self.pick(SIMPLE if simple else self.properties)}"

    def role(self, simple=False):
        name = self.property(simple)
        return f"ObjectInverseOf({name})" if "inverse" in self.features and self.random.random() < 0.3 else name

    def data_property(self):
        return f":{self.pick('vw')}"

    def number(self):
        return f'"{self.random.randint(0, 4)}"^^xsd:integer'

    def literal(self):
        return self.some([("", 2, self.number), ("unknown", 1, lambda: f'"{self.pick("pq")}"^^:Unknown')])

    def interval(self):
        low = f"xsd:min{self.pick(['In', 'In', 'Ex'])}clusive {self.number()}"
        high = f"xsd:max{self.pick(['In', 'In', 'Ex'])}clusive {self.number()}"
        return f"DatatypeRestriction(xsd:integer {self.pick([low, high, f'{low} {high}'])})"

    def data_range(self):
        return self.some([
            ("", 6, self.interval),
            ("", 2, lambda: "xsd:integer"),
            ("", 1, lambda: f"DataOneOf({self.literal()} {self.number()})"),
            ("not", 1, lambda: f"DataComplementOf({self.data_range()})"),
            ("or", 1, lambda: f"DataUnionOf({self.interval()} xsd:string)"),
            ("datatype", 6, lambda: ":Defined"),
            ("unknown", 3, lambda: self.pick([":Unknown", ":Unknown", "DataComplementOf(:Unknown)", "xsd:string"])),
        ])  # fmt: skip

    def concept(self, depth=2):
        if not depth:
            return self.name()
        pick, role = self.pick, self.role

        def inner():
            return self.concept(depth - 1) if self.random.random() < 0.4 else self.name()

        def filler():
            return pick([inner(), inner(), "owl:Thing"])

        def pair():
            first, second = inner(), inner()
            return f"{first} {second}" if first != second else self.two(self.classes)

        return self.some([
            ("", 3, self.name),
            ("", 2, lambda: f"ObjectIntersectionOf({pair()})"),
            ("", 4, lambda: f"ObjectSomeValuesFrom({role()} {filler()})"),
            ("or", 4, lambda: f"ObjectUnionOf({pair()})"),
            ("not", 2, lambda: f"ObjectComplementOf({inner()})"),
            ("all", 3, lambda: f"ObjectAllValuesFrom({role()} {inner()})"),
            ("nominal", 1, lambda: f"ObjectOneOf({pick([self.individual(), self.two(INDIVIDUALS)])})"),
            ("nominal", 1, lambda: f"ObjectHasValue({role()} {self.individual()})"),
            ("count", 3, lambda: f"Object{pick(['Min', 'Max'])}Cardinality({pick([1, 1, 2, 2, 3])} {role(True)} {filler()})"),
            ("self", 1, lambda: f"ObjectHasSelf({self.property(True)})"),
            ("data", 3, lambda: f"Data{pick(['Some', 'Some', 'All'])}ValuesFrom({self.data_property()} {self.data_range()})"),
            ("data", 1, lambda: f"DataHasValue({self.data_property()} {self.literal()})"),
            ("data", 1, lambda: f"Data{pick(['Min', 'Max'])}Cardinality({pick([1, 2])} {self.data_property()})"),
        ])  # fmt: skip

    def cases(self):
        """A class expression whose members get an edge or a value, but only by cases."""
        role, data = self.role(), self.data_property()
        return self.some([
            ("", 2, lambda: f"ObjectUnionOf(ObjectSomeValuesFrom({role} {self.name()}) ObjectSomeValuesFrom({self.role()} {self.concept(1)}))"),
            ("", 2, lambda: f"ObjectUnionOf(ObjectHasValue({role} {self.individual()}) ObjectHasValue({self.role()} {self.individual()}))"),
            ("nominal", 2, lambda: f"ObjectSomeValuesFrom({role} ObjectOneOf({self.two(INDIVIDUALS)}))"),
            ("data", 2, lambda: f"ObjectUnionOf(DataHasValue({data} {self.literal()}) DataSomeValuesFrom({data} {self.data_range()}))"),
        ])  # fmt: skip

    def covering(self):
        """A property whose every edge asks for a choice between disjoint classes. In the upper bound, each leads to ⊥."""
        both = self.two(self.classes)
        end = self.pick(["Domain", "Range"])
        return [f"ObjectProperty{end}({self.property()} ObjectUnionOf({both}))", f"DisjointClasses({both})"]

    def rule(self):
        x, y, z, m, n = (f"Variable(:{name})" for name in "xyzmn")
        comparison = f"swrlb:{self.pick(['lessThan', 'greaterThanOrEqual', 'equal', 'notEqual'])}"
        body = [
            f"ObjectPropertyAtom({self.property()} {x} {y})"
            if self.random.random() < 0.8
            else f"ClassAtom({self.name()} {x}) ClassAtom({self.name()} {y})"
        ]
        for _ in range(self.random.randint(0, 2)):
            body.append(self.some([
                ("", 3, lambda: f"ClassAtom({self.concept(1)} {self.pick([x, y])})"),
                ("", 2, lambda: f"ObjectPropertyAtom({self.property()} {y} {self.pick([x, z, self.individual()])})"),
                ("equality", 2, lambda: f"{self.pick(['SameIndividual', 'DifferentIndividuals'])}Atom({x} {y})"),
                ("data", 2, lambda: f"DataPropertyAtom(:v {x} {m}) DataRangeAtom({self.data_range()} {m})"),
                ("data", 2, lambda: f"DataPropertyAtom(:v {x} {m}) BuiltInAtom({comparison} {m} {self.number()})"),
                ("data", 2, lambda: f"DataPropertyAtom(:v {x} {m}) DataPropertyAtom(:w {y} {n}) BuiltInAtom({comparison} {m} {n})"),
                ("built-in", 8, self.computation),
            ]))  # fmt: skip
        head = self.some([
            ("", 3, lambda: f"ClassAtom({self.concept(self.pick([0, 1]))} {self.pick([x, y])})"),
            ("", 2, lambda: f"ObjectPropertyAtom({self.property()} {y} {self.pick([x, self.individual()])})"),
            ("equality", 1, lambda: f"{self.pick(['SameIndividual', 'DifferentIndividuals'])}Atom({x} {y})"),
            ("built-in", 6, lambda: f"DataPropertyAtom({self.data_property()} {self.pick([x, y])} {'Variable(:k)' if ':k' in str(body) else self.number()})"),
            ("data", 1, lambda: f"DataPropertyAtom(:w {y} {m if m in str(body) else self.number()})"),
        ])  # fmt: skip
        return f"DLSafeRule(Body({' '.join(body)}) Head({head}))"

    def computation(self):
        """Atoms that compute ?k. It stays among the few integers that the oracle has."""
        x, y, k, m, n = (f"Variable(:{name})" for name in "xykmn")
        second = self.pick([n, self.number()])
        atoms = [
            f"DataPropertyAtom(:v {x} {m})",
            f"DataPropertyAtom({self.data_property()} {self.pick([x, y])} {n})" * (second == n),
            f"BuiltInAtom(swrlb:{self.pick(['add', 'subtract', 'multiply'])} {k} {m} {second})",
            f'BuiltInAtom(swrlb:greaterThanOrEqual {k} "0"^^xsd:integer) BuiltInAtom(swrlb:lessThan {k} "7"^^xsd:integer)',
        ]
        return " ".join(atoms)

    def axiom(self):
        pick = self.pick
        return self.some([
            ("", 8, lambda: f"SubClassOf({self.name()} {self.concept()})"),
            ("", 5, lambda: f"SubClassOf({self.concept()} {self.name()})"),
            ("", 2, lambda: f"SubClassOf({self.concept()} {self.concept()})"),
            ("", 1, lambda: f"EquivalentClasses({self.name()} ObjectSomeValuesFrom({self.role()} {self.name()}))"),
            ("", 1, lambda: f"SubObjectPropertyOf({self.two(SIMPLE)})"),
            ("", 1, lambda: f"ObjectProperty{pick(['Domain', 'Range'])}({self.property()} {self.concept(1)})"),
            ("or", 3, lambda: f"SubClassOf({self.name()} ObjectUnionOf({self.two(self.classes)}))"),
            ("cases", 2, lambda: f"SubClassOf({self.name()} {self.cases()})"),
            ("not", 2, lambda: f"DisjointClasses({self.two(self.classes)})"),
            ("not", 0.3, lambda: pick(["DisjointObjectProperties(:r :s)", "AsymmetricObjectProperty(:r)"])),
            ("inverse", 1.5, lambda: pick(["InverseObjectProperties(:r :s)", f"SymmetricObjectProperty({self.property()})"])),
            ("count", 2, lambda: f"{pick(['', 'Inverse'])}FunctionalObjectProperty({self.property(True)})"),
            ("chain", 5, lambda: pick(CHAINS)),
            ("self", 0.5, lambda: f"{pick(['Reflexive', 'Irreflexive'])}ObjectProperty({self.property(True)})"),
            ("data", 1.5, lambda: pick(["FunctionalDataProperty(:v)", "SubDataPropertyOf(:w :v)", "DisjointDataProperties(:v :w)"])),
            ("data", 1, lambda: f"DataPropertyRange({self.data_property()} {self.data_range()})"),
            ("key", 2, lambda: f"HasKey({pick([self.name(), 'owl:Thing'])} ({self.property(True)}) ())"),
            ("key data", 2, lambda: f"HasKey({self.name()} () ({self.data_property()}))"),
            ("rule", 6, self.rule),
            ("built-in", 6, self.rule),
        ])  # fmt: skip

    def assertion(self):
        one, other = self.individual(), self.individual()
        return self.some([
            ("", 6, lambda: f"ClassAssertion({self.name()} {one})"),
            ("", 1, lambda: f"ClassAssertion({self.concept()} {one})"),
            ("", 5, lambda: f"ObjectPropertyAssertion({self.property()} {one} {other})"),
            ("cases", 3, lambda: f"ClassAssertion({self.cases()} {one})"),
            ("nominal", 2, lambda: f"ClassAssertion(ObjectOneOf({self.pick([other, other, self.two(INDIVIDUALS)])}) {one})"),
            ("not", 0.5, lambda: f"NegativeObjectPropertyAssertion({self.property()} {one} {other})"),
            ("data", 3, lambda: f"DataPropertyAssertion({self.data_property()} {one} {self.literal()})"),
            ("data not", 0.5, lambda: f"NegativeDataPropertyAssertion({self.data_property()} {one} {self.literal()})"),
            ("equality", 1, lambda: f"SameIndividual({self.two(INDIVIDUALS)})"),
            ("equality", 2, lambda: f"DifferentIndividuals({self.two(INDIVIDUALS)})"),
        ])  # fmt: skip

    def knowledge_base(self):
        size = self.random.randint
        axioms = [*(self.axiom() for _ in range(size(2, 9))), *(self.assertion() for _ in range(size(4, 9)))]
        if "cases" in self.features:
            axioms += self.covering()
        if "chain" in self.features:
            axioms.append(self.pick([CHAINS[0], self.pick(CHAINS)]))
        if "datatype" in self.features:
            axioms.append(f"DatatypeDefinition(:Defined {self.interval()})")
        return axioms

    def with_defined_classes(self):
        """A knowledge base in which D and E have a definition, and seldom another way in."""
        self.classes = "ABC"
        axioms = self.knowledge_base()
        self.classes = CLASSES
        for name in "DE":
            edge = f"ObjectSomeValuesFrom({self.role()} {self.concept(self.pick([0, 0, 1]))})"
            meaning = self.pick([edge, f"ObjectIntersectionOf({self.name()} {edge})", self.cases(), self.concept()])
            axioms.append(f"EquivalentClasses(:{name} {meaning})")
        return [*axioms, f"SubClassOf(:{self.pick('DE')} {self.concept(1)})", self.pick([self.axiom, self.assertion])()]

    def tree(self, root, depth):
        """A tree-shaped pattern, and the class expression that says the same."""
        if not depth:
            name = self.name()
            return [(root, "a", name)], name
        child, name = f"_:y{next(self.fresh)}", self.property()
        triples, below = self.tree(child, depth - 1) if self.random.random() < 0.8 else ([], "owl:Thing")
        if self.random.random() < 0.3:
            return [(child, name, root), *triples], f"ObjectSomeValuesFrom(ObjectInverseOf({name}) {below})"
        return [(root, name, child), *triples], f"ObjectSomeValuesFrom({name} {below})"

    def queries(self):
        """Conjunctive queries over named classes and properties."""
        p, q, r, name = self.property(), self.property(), self.property(), self.name()
        reaches = f"ObjectSomeValuesFrom(ObjectInverseOf({q}) ObjectOneOf({{1}}))"
        triples, concept = self.tree("_:root", self.random.randint(0, 1))
        found = [_about_x(*self.tree("?x", depth)) for depth in (0, 0, 1, 1, 2)]
        found += [
            _about_x([("?x", p, "?y")], f"ObjectHasValue({p} {{1}})", "xy"),
            _about_x([("?x", p, "_:both"), ("?y", q, "_:both")], f"ObjectSomeValuesFrom({p} {reaches})", "xy"),
            Query("", tuple(triples), f"SubClassOf({concept} owl:Nothing)"),
            Query("x", (("?x", p, "_:m"), ("_:m", q, "_:n"), ("_:m", r, "_:n"), ("_:n", "a", name))),
            Query("x", (("?x", p, "_:m"), ("_:m", q, "_:n"), ("_:n", r, "_:m"))),
        ]
        if self.features & {"nominal", "count", "key"}:
            found.append(_about_x([("?x", "owl:sameAs", "?y")], "ObjectOneOf({1})", "xy"))
        if "data" in self.features:
            value = self.number()
            found.append(_about_x([("?x", ":v", value)], f"DataHasValue(:v {value})"))
        return found

    def harder_queries(self):
        """Queries with class expressions, differences, and variables or joins on values."""
        found = [_about_x([("?x", "a", concept)], concept) for concept in (self.concept(), self.concept())]
        if self.features & {"not", "equality", "count"}:
            other = self.individual()
            found.append(_about_x([("?x", "owl:differentFrom", other)], f"ObjectComplementOf(ObjectOneOf({other}))"))
        if "data" in self.features:
            concept = f"DataSomeValuesFrom({self.data_property()} {self.data_range()})"
            found.append(_about_x([("?x", "a", concept)], concept))
            found.append(Query("xy", (("?x", self.data_property(), "?y"),)))
            found.append(Query("xy", (("?x", ":v", "_:value"), ("?y", self.data_property(), "_:value"))))
        return found


def _about_x(triples, concept, variables="x"):
    return Query(variables, tuple(triples), f"ClassAssertion(ObjectComplementOf({concept}) {{0}})")
