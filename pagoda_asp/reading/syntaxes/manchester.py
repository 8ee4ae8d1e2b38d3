"""Manchester syntax to Turtle, as the W3C note defines it and as the OWL API writes it.

py-horned-owl refuses or misreads much of what Protégé saves in this syntax. The text does not say which names are
object or data properties, and it need not: the mapping from triples works that out.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from ...model.axioms import CHARACTERISTICS
from ...model.terms import Term, iri, is_literal, owl, rdf, rdfs, swrl, xsd
from .manchester_rules import IDENTITIES, RuleAtom, atoms_as_turtle
from .manchester_tokens import Tokens
from .turtle_text import collection, inverse_axiom, node

T = TypeVar("T")

_ENTITIES = {
    "Class:": owl.Class,
    "Datatype:": rdfs.Datatype,
    "ObjectProperty:": owl.ObjectProperty,
    "DataProperty:": owl.DatatypeProperty,
    "AnnotationProperty:": owl.AnnotationProperty,
    "Individual:": owl.NamedIndividual,
}
_TO_EXPRESSIONS = {"SubClassOf:": rdfs.subClassOf, "Domain:": rdfs.domain, "Range:": rdfs.range, "Types:": rdf.type}
_TO_NAMES = {"SubPropertyOf:": rdfs.subPropertyOf, "SameAs:": owl.sameAs, "DifferentFrom:": owl.differentFrom}
_FROM_OTHERS = {"SuperClassOf:": rdfs.subClassOf, "SuperPropertyOf:": rdfs.subPropertyOf, "Individuals:": rdf.type}
_EQUIVALENCES = {
    "EquivalentClasses:": owl.equivalentClass,
    "EquivalentProperties:": owl.equivalentProperty,
    "SameIndividual:": owl.sameAs,
}
_DISJOINTNESSES = {
    "DisjointClasses:": owl.AllDisjointClasses,
    "DisjointProperties:": owl.AllDisjointProperties,
    "DifferentIndividuals:": owl.AllDifferent,
}
_FRAMES = {*_ENTITIES, *_EQUIVALENCES, *_DISJOINTNESSES, "Rule:"}
_CARDINALITIES = {"min": "minCardinality", "max": "maxCardinality", "exactly": "cardinality"}
_RESTRICTING = {"some", "only", "onlysome", "value", "Self", *_CARDINALITIES}
_FACETS = {
    ">=": xsd.minInclusive,
    ">": xsd.minExclusive,
    "<=": xsd.maxInclusive,
    "<": xsd.maxExclusive,
    "langRange": rdf.langRange,
    **{name: xsd[name] for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")},
}


def manchester_to_turtle(text: str, file: str) -> tuple[str, dict[str, str]]:
    """The Turtle, and the document's prefixes. Annotations on axioms are left out."""
    tokens = Tokens(text, file)
    return "".join(f"{line} .\n" for line in _Reader(tokens).document()), tokens.prefixes


class _Reader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._lines: dict[str, None] = {}
        self._rules: list[tuple[list[RuleAtom], list[RuleAtom], list[tuple[Term, str]]]] = []

    def _say(self, *parts: str) -> None:
        self._lines[" ".join(parts)] = None

    def document(self) -> list[str]:
        tokens, ontology = self._tokens, "_:ontology"
        while tokens.accept("Prefix:"):
            prefix = tokens.take().removesuffix(":")
            tokens.prefixes[prefix] = tokens.name()[1:-1]
        if tokens.accept("Ontology:") and tokens.next.kind in ("iri", "word"):
            ontology = tokens.name()
            if tokens.next.kind in ("iri", "word"):
                self._say(ontology, owl.versionIRI, tokens.name())
        self._say(ontology, "a", owl.Ontology)
        while keyword := tokens.accept("Import:", "Annotations:"):
            if keyword == "Import:":
                self._say(ontology, owl.imports, tokens.name())
            else:
                self._annotate(ontology)
        while tokens.next.kind != "end":
            self._frame()
        for rule in self._rules:
            self._say_rule(*rule)
        return list(self._lines)

    def _listed(self, read: Callable[[], T]) -> list[T]:
        """Items between commas. Each may follow annotations."""
        items: list[T] = []
        while not items or self._tokens.accept(","):
            while self._tokens.accept("Annotations:"):
                self._listed(self._annotation)
            items.append(read())
        return items

    def _annotation(self) -> str:
        return f"{self._tokens.name()} {self._tokens.value()}"

    def _annotate(self, subject: Term) -> None:
        for annotation in self._listed(self._annotation):
            self._say(subject, annotation)
            self._say(annotation.partition(" ")[0], "a", owl.AnnotationProperty)

    def _frame(self) -> None:
        tokens = self._tokens
        if tokens.next.text not in _FRAMES:
            raise tokens.error("expected a frame such as `Class:`")
        keyword = tokens.take()
        if keyword == "Rule:":
            self._rule()
        elif keyword in _ENTITIES:
            while tokens.accept("Annotations:"):
                self._listed(self._annotation)
            subject = self._property() if keyword.endswith("Property:") else self._expression()
            if subject[0] == "<":
                self._say(subject, "a", _ENTITIES[keyword])
            while tokens.next.kind == "keyword" and tokens.next.text not in _FRAMES:
                self._section(subject, is_property=keyword.endswith("Property:"))
        else:
            members = self._listed(self._property if "Properties" in keyword else self._expression)
            if keyword in _DISJOINTNESSES:
                self._say(node(("a", _DISJOINTNESSES[keyword]), (owl.members, collection(members))))
            else:
                for one, other in pairwise(members):
                    self._say(one, _EQUIVALENCES[keyword], other)

    def _section(self, subject: str, is_property: bool) -> None:
        tokens, start = self._tokens, self._tokens.next
        read = self._property if is_property else self._expression
        match keyword := tokens.take():
            case "Annotations:":
                self._annotate(subject)
            case "EquivalentTo:":
                self._say(subject, owl.equivalentProperty if is_property else owl.equivalentClass, self._objects(read))
            case "DisjointWith:":
                self._say(subject, owl.propertyDisjointWith if is_property else owl.disjointWith, self._objects(read))
            case "DisjointUnionOf:":
                self._say(subject, owl.disjointUnionOf, collection(self._listed(read)))
            case "HasKey:":
                self._say(subject, owl.hasKey, collection(self._listed(self._key_properties)))
            case "SubPropertyChain:":
                self._say(subject, owl.propertyChainAxiom, self._objects(self._chain))
            case "Characteristics:":
                self._say(subject, "a", self._objects(self._characteristic))
            case "InverseOf:":
                for other in self._listed(read):
                    self._say(inverse_axiom(subject, other))
            case "Facts:":
                for fact in self._listed(lambda: self._fact(subject)):
                    self._say(fact)
            case _ if keyword in _TO_EXPRESSIONS:
                self._say(subject, _TO_EXPRESSIONS[keyword], self._objects(self._expression))
            case _ if keyword in _TO_NAMES:
                self._say(subject, _TO_NAMES[keyword], self._objects(read))
            case _ if keyword in _FROM_OTHERS:
                for other in self._listed(read):
                    self._say(other, _FROM_OTHERS[keyword], subject)
            case _:
                raise tokens.error("a section is out of place", start)

    def _objects(self, read: Callable[[], str]) -> str:
        return " , ".join(self._listed(read))

    def _characteristic(self) -> str:
        if self._tokens.next.text not in CHARACTERISTICS:
            raise self._tokens.error("expected a characteristic such as `Functional`")
        return owl[f"{self._tokens.take()}Property"]

    def _key_properties(self) -> str:
        """The W3C puts spaces between them, and the OWL API commas."""
        properties = [self._property()]
        while self._tokens.next.kind in ("iri", "word"):
            properties.append(self._property())
        return " ".join(properties)

    def _chain(self) -> str:
        steps = [self._property()]
        while self._tokens.accept("o"):
            steps.append(self._property())
        return collection(steps)

    def _fact(self, subject: str) -> str:
        tokens = self._tokens
        is_negative = tokens.accept("not")
        property, is_inverse = self._directed_property()
        source, target = (tokens.value(), subject) if is_inverse else (subject, tokens.value())
        if not is_negative:
            return f"{source} {property} {target}"
        return node(
            ("a", owl.NegativePropertyAssertion),
            (owl.sourceIndividual, source),
            (owl.assertionProperty, property),
            (owl.targetValue if is_literal(target) else owl.targetIndividual, target),
        )

    def _is_at_inverse(self) -> bool:
        following = self._tokens.after_next
        is_followed = following.text == "(" or (
            following.kind in ("iri", "word") and following.text not in _RESTRICTING
        )
        return self._tokens.next.text == "inverse" and is_followed

    def _directed_property(self) -> tuple[Term, bool]:
        tokens = self._tokens
        if not self._is_at_inverse():
            return tokens.name(), False
        tokens.take()
        is_bracketed = tokens.accept("(")
        name, is_inverse = self._directed_property()
        if is_bracketed:
            tokens.take(")")
        return name, not is_inverse

    def _property(self) -> str:
        name, is_inverse = self._directed_property()
        return node((owl.inverseOf, name)) if is_inverse else name

    def _expression(self) -> str:
        """A class expression or a data range."""
        return self._joined(
            owl.unionOf, ("or",), lambda: self._joined(owl.intersectionOf, ("and", "that"), self._primary)
        )

    def _joined(self, constructor: Term, words: tuple[str, ...], read: Callable[[], str]) -> str:
        operands = [read()]
        while self._tokens.accept(*words):
            operands.append(read())
        return operands[0] if len(operands) == 1 else node((constructor, collection(operands)))

    def _primary(self) -> str:
        tokens = self._tokens
        if tokens.accept("not"):
            return node((owl.complementOf, self._primary()))
        if tokens.accept("("):
            inner = self._expression()
            tokens.take(")")
            return inner
        if tokens.accept("{"):
            members = self._listed(tokens.value)
            tokens.take("}")
            return node((owl.oneOf, collection(members)))
        name = self._property()
        if tokens.next.text in _RESTRICTING:
            return self._restriction(name)
        if tokens.accept("["):
            facets = self._listed(self._facet)
            tokens.take("]")
            return node((owl.onDatatype, name), (owl.withRestrictions, collection(facets)))
        return name

    def _facet(self) -> str:
        if self._tokens.next.text not in _FACETS:
            raise self._tokens.error("expected a facet such as `>=`")
        return node((_FACETS[self._tokens.take()], self._tokens.value()))

    def _restriction(self, property: str) -> str:
        tokens, on = self._tokens, (owl.onProperty, property)
        word = tokens.take()
        if word == "Self" or (word == "some" and tokens.accept("Self")):
            return node(on, (owl.hasSelf, "true"))
        if word == "value":
            return node(on, (owl.hasValue, tokens.value()))
        if word in ("some", "only"):
            return node(on, (owl.someValuesFrom if word == "some" else owl.allValuesFrom, self._primary()))
        if word == "onlysome":
            tokens.take("[")
            fillers = self._listed(self._expression)
            tokens.take("]")
            only = node(on, (owl.allValuesFrom, node((owl.unionOf, collection(fillers)))))
            return node((owl.intersectionOf, collection([*(node(on, (owl.someValuesFrom, f)) for f in fillers), only])))
        bound, number = _CARDINALITIES[word], tokens.value()
        has_filler = tokens.next.kind in ("iri", "word") or tokens.next.text in ("(", "{")
        filler = self._primary() if has_filler and tokens.next.text not in ("and", "or", "that") else owl.Thing
        if filler in (owl.Thing, rdfs.Literal):
            return node(on, (owl[bound], number))
        qualified = "qualifiedCardinality" if word == "exactly" else f"{word}QualifiedCardinality"
        return node(on, (owl[qualified], number), (owl.onClass, filler))

    def _rule(self) -> None:
        tokens, notes = self._tokens, list[tuple[Term, str]]()
        while tokens.accept("Annotations:"):
            notes += (note.partition(" ")[::2] for note in self._listed(self._annotation))
        body = [] if tokens.next.text == "->" else self._listed(self._atom)
        tokens.take("->")
        head = [] if tokens.next.kind in ("keyword", "end") else self._listed(self._atom)
        self._rules.append((body, head, notes))

    def _say_rule(self, body: list[RuleAtom], head: list[RuleAtom], notes: list[tuple[Term, str]]) -> None:
        """This waits for the end of the document, as it needs all frames."""
        atoms = atoms_as_turtle([*body, *head], self._frames)
        parts = (swrl.body, collection(atoms[: len(body)])), (swrl.head, collection(atoms[len(body) :]))
        self._say(node(("a", swrl.Imp), *parts, *notes))

    def _frames(self, name: Term) -> set[Term]:
        return {type_ for type_ in _ENTITIES.values() if f"{name} a {type_}" in self._lines}

    def _atom(self) -> RuleAtom:
        tokens, word = self._tokens, self._tokens.next.text
        predicate = IDENTITIES[tokens.take().lower()] if word.lower() in IDENTITIES else self._primary()
        tokens.take("(")
        arguments = self._listed(self._argument)
        tokens.take(")")
        return RuleAtom(word, predicate, arguments)

    def _argument(self) -> str:
        tokens = self._tokens
        if not tokens.accept("?"):
            return tokens.value()
        # A bare ?x must not share its IRI with an individual x.
        is_bare = tokens.next.kind == "word" and ":" not in tokens.next.text
        variable = iri(f"urn:swrl:var#{tokens.take()}") if is_bare else tokens.name()
        self._say(variable, "a", swrl.Variable)
        return variable
