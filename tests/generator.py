"""Small random knowledge bases and queries, and HermiT on the original ontology as their oracle."""

import itertools
import os
import random
from dataclasses import dataclass

from pagoda_asp.gap.hermit_process import HermitProcess
from pagoda_asp.model.isolation import Deadline

NS = "http://example.org/"
CLASSES, SIMPLE, COMPLEX, INDIVIDUALS = "ABCDE", "rs", "tu", "abcd"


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
    prefixes = f"Prefix(:=<{NS}>) Prefix(owl:=<http://www.w3.org/2002/07/owl#>) "
    prefixes += "Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)"
    return "\n".join([prefixes, "Ontology(", *declarations, *axioms, ")"])


@dataclass(frozen=True)
class Query:
    """`denial` is an axiom that says that {0} and {1} are no answer. None if OWL cannot say that."""

    variables: str
    pattern: str
    denial: str | None

    @property
    def text(self):
        form = f"SELECT DISTINCT {' '.join('?' + v for v in self.variables)}" if self.variables else "ASK"
        return f"PREFIX : <{NS}> {form} {{ {self.pattern} }}"


class Generator:
    """Each knowledge base uses a few features, so that it is often consistent and often leaves a gap."""

    FEATURES = ("or", "not", "all", "inverse", "nominal", "count", "chain", "self", "data", "equality", "key")

    def __init__(self, seed, features=None):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.features = set(self.random.sample(self.FEATURES, self.random.randint(2, 6)))
        self.features |= {"or"} if self.random.random() < 0.7 else set()
        if features is not None:
            self.features = set(features)
        self.fresh = itertools.count()

    def some(self, options):
        """Run one of the (feature, weight, function) options."""
        usable = [option for option in options if option[0] is None or option[0] in self.features]
        return self.random.choices(usable, [option[1] for option in usable])[0][2]()

    def name(self):
        return f":{self.pick(CLASSES)}"

    def individual(self):
        return f":{self.pick(INDIVIDUALS)}"

    def two(self, names):
        return " ".join(f":{name}" for name in self.random.sample(names, 2))

    def property(self, simple=False):
        return f":{self.pick(SIMPLE if simple or 'chain' not in self.features else SIMPLE + COMPLEX)}"

    def role(self, simple=False):
        name = self.property(simple)
        return f"ObjectInverseOf({name})" if "inverse" in self.features and self.random.random() < 0.3 else name

    def literal(self):
        return f'"{self.random.randint(0, 4)}"^^xsd:integer'

    def data_range(self):
        low, high = f"xsd:minInclusive {self.literal()}", f"xsd:maxInclusive {self.literal()}"
        facets = self.pick([low, high, f"{low} {high}"])
        return self.pick([*[f"DatatypeRestriction(xsd:integer {facets})"] * 3, "xsd:integer"])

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
            return f"{first} {second}" if first != second else self.two(CLASSES)

        return self.some([
            (None, 3, self.name),
            (None, 2, lambda: f"ObjectIntersectionOf({pair()})"),
            (None, 4, lambda: f"ObjectSomeValuesFrom({role()} {filler()})"),
            ("or", 4, lambda: f"ObjectUnionOf({pair()})"),
            ("not", 2, lambda: f"ObjectComplementOf({inner()})"),
            ("all", 3, lambda: f"ObjectAllValuesFrom({role()} {inner()})"),
            ("nominal", 1, lambda: f"ObjectOneOf({pick([self.individual(), self.two(INDIVIDUALS)])})"),
            ("nominal", 1, lambda: f"ObjectHasValue({role()} {self.individual()})"),
            ("count", 3, lambda: f"Object{pick(['Min', 'Max'])}Cardinality({pick([1, 1, 2, 2, 3])} {role(True)} {filler()})"),
            ("self", 1, lambda: f"ObjectHasSelf({self.property(True)})"),
            ("data", 3, lambda: f"Data{pick(['Some', 'Some', 'All'])}ValuesFrom(:{pick('vw')} {self.data_range()})"),
            ("data", 1, lambda: f"DataHasValue(:{pick('vw')} {self.literal()})"),
            ("data", 1, lambda: f"Data{pick(['Min', 'Max'])}Cardinality({pick([1, 2])} :{pick('vw')})"),
        ])  # fmt: skip

    def axiom(self):
        pick = self.pick
        chains = [
            "TransitiveObjectProperty(:t)",
            "TransitiveObjectProperty(:u)",
            "SubObjectPropertyOf(:r :t)",
            "SubObjectPropertyOf(:t :u)",
            "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)",
            "SubObjectPropertyOf(ObjectPropertyChain(:t :r) :t)",
            "SubObjectPropertyOf(ObjectPropertyChain(:s :u) :u)",
            "SubObjectPropertyOf(ObjectPropertyChain(:t :s) :u)",
        ]
        return self.some([
            (None, 8, lambda: f"SubClassOf({self.name()} {self.concept()})"),
            (None, 5, lambda: f"SubClassOf({self.concept()} {self.name()})"),
            (None, 2, lambda: f"SubClassOf({self.concept()} {self.concept()})"),
            (None, 1, lambda: f"EquivalentClasses({self.name()} ObjectSomeValuesFrom({self.role()} {self.name()}))"),
            (None, 1, lambda: f"SubObjectPropertyOf({self.two(SIMPLE)})"),
            (None, 1, lambda: f"ObjectProperty{pick(['Domain', 'Range'])}({self.property()} {self.concept(1)})"),
            ("or", 3, lambda: f"SubClassOf({self.name()} ObjectUnionOf({self.two(CLASSES)}))"),
            ("not", 2, lambda: f"DisjointClasses({self.two(CLASSES)})"),
            ("not", 0.3, lambda: pick(["DisjointObjectProperties(:r :s)", "AsymmetricObjectProperty(:r)"])),
            ("inverse", 1.5, lambda: pick(["InverseObjectProperties(:r :s)", f"SymmetricObjectProperty({self.property()})"])),
            ("count", 2, lambda: f"{pick(['', 'Inverse'])}FunctionalObjectProperty({self.property(True)})"),
            ("chain", 6, lambda: pick(chains)),
            ("self", 0.5, lambda: f"{pick(['Reflexive', 'Irreflexive'])}ObjectProperty({self.property(True)})"),
            ("data", 1, lambda: pick(["FunctionalDataProperty(:v)", "SubDataPropertyOf(:w :v)"])),
            ("key", 1.5, lambda: f"HasKey({self.name()} ({self.property(True)}) ())"),
        ])  # fmt: skip

    def assertion(self):
        one, other = self.individual(), self.individual()
        return self.some([
            (None, 6, lambda: f"ClassAssertion({self.name()} {one})"),
            (None, 1, lambda: f"ClassAssertion({self.concept()} {one})"),
            (None, 5, lambda: f"ObjectPropertyAssertion({self.property()} {one} {other})"),
            ("not", 0.5, lambda: f"NegativeObjectPropertyAssertion({self.property(True)} {one} {other})"),
            ("data", 2, lambda: f"DataPropertyAssertion(:{self.pick('vw')} {one} {self.literal()})"),
            ("equality", 1, lambda: f"SameIndividual({self.two(INDIVIDUALS)})"),
            ("equality", 2, lambda: f"DifferentIndividuals({self.two(INDIVIDUALS)})"),
        ])  # fmt: skip

    def knowledge_base(self):
        size = self.random.randint
        return [*(self.axiom() for _ in range(size(4, 10))), *(self.assertion() for _ in range(size(4, 9)))]

    def tree(self, root, depth):
        """A tree-shaped pattern, and the class expression that says the same."""
        if not depth:
            name = self.name()
            return f"{root} a {name} .", name
        child, name = f"_:y{next(self.fresh)}", self.property()
        pattern, below = self.tree(child, depth - 1) if self.random.random() < 0.8 else ("", "owl:Thing")
        if self.random.random() < 0.3:
            return f"{child} {name} {root} . {pattern}", f"ObjectSomeValuesFrom(ObjectInverseOf({name}) {below})"
        return f"{root} {name} {child} . {pattern}", f"ObjectSomeValuesFrom({name} {below})"

    def queries(self):
        def about_x(pattern, concept, variables="x"):
            return Query(variables, pattern, f"ClassAssertion(ObjectComplementOf({concept}) {{0}})")

        p, q, r, name = self.property(), self.property(), self.property(), self.name()
        reaches = f"ObjectSomeValuesFrom(ObjectInverseOf({q}) ObjectOneOf({{1}}))"
        pattern, concept = self.tree("_:root", self.random.randint(0, 1))
        found = [about_x(*self.tree("?x", depth)) for depth in (0, 0, 1, 1, 2)]
        found += [
            about_x(f"?x {p} ?y", f"ObjectHasValue({p} {{1}})", "xy"),
            about_x(f"?x {p} _:m . ?y {q} _:m", f"ObjectSomeValuesFrom({p} {reaches})", "xy"),
            Query("", pattern, f"SubClassOf({concept} owl:Nothing)"),
            Query("x", f"?x {p} _:m . _:m {q} _:n . _:m {r} _:n . _:n a {name}", None),
            Query("x", f"?x {p} _:m . _:m {q} _:n . _:n {r} _:m", None),
        ]
        if self.features & {"nominal", "count", "key"}:
            found.append(about_x("?x <http://www.w3.org/2002/07/owl#sameAs> ?y", "ObjectOneOf({1})", "xy"))
        if "data" in self.features:
            value = self.literal()
            found.append(about_x(f"?x :v {value}", f"DataHasValue(:v {value})"))
        return found


class Oracle:
    """HermiT by refutation on the whole ontology as it was written. Raises `LimitError` if it takes too long."""

    def __init__(self):
        self.process = HermitProcess()

    def is_consistent(self, text, *extra):
        return self.process.is_consistent(text, document(extra), Deadline.after(10))

    def answers(self, text, query):
        tuples = itertools.product(INDIVIDUALS, repeat=len(query.variables))
        return {
            tuple(NS + name for name in names)
            for names in tuples
            if not self.is_consistent(text, query.denial.format(*(f":{name}" for name in names)))
        }
