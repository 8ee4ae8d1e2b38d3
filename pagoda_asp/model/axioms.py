"""Axioms, close to how users write them. Each knows the file that it came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields

from .expressions import Expression, HasSelf, Max, Min, Only, Property, subexpressions
from .terms import Term


@dataclass(frozen=True, slots=True)
class Axiom:
    file: str = field(default="", compare=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class SubClassOf(Axiom):
    sub: Expression
    sup: Expression


@dataclass(frozen=True, slots=True)
class EquivalentClasses(Axiom):
    first: Expression
    second: Expression


@dataclass(frozen=True, slots=True)
class DisjointClasses(Axiom):
    members: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class DisjointUnion(Axiom):
    whole: Expression
    members: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class SubPropertyOf(Axiom):
    chain: tuple[Property, ...]
    sup: Property


@dataclass(frozen=True, slots=True)
class EquivalentProperties(Axiom):
    """Also `owl:inverseOf`, with the second property inverted."""

    first: Property
    second: Property


@dataclass(frozen=True, slots=True)
class DisjointProperties(Axiom):
    members: tuple[Property, ...]


@dataclass(frozen=True, slots=True)
class Domain(Axiom):
    property: Property
    domain: Expression


@dataclass(frozen=True, slots=True)
class Range(Axiom):
    property: Property
    range: Expression


CHARACTERISTICS = (
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
)


@dataclass(frozen=True, slots=True)
class Characteristic(Axiom):
    property: Property
    name: str


@dataclass(frozen=True, slots=True)
class HasKey(Axiom):
    owner: Expression
    properties: tuple[Property, ...]


@dataclass(frozen=True, slots=True)
class ClassAssertion(Axiom):
    individual: Term
    type: Expression


@dataclass(frozen=True, slots=True)
class PropertyAssertion(Axiom):
    subject: Term
    property: Property
    object: Term
    negative: bool = False


@dataclass(frozen=True, slots=True)
class Annotation(Axiom):
    subject: Term
    property: Term
    value: Term


@dataclass(frozen=True, slots=True)
class SameIndividual(Axiom):
    first: Term
    second: Term


@dataclass(frozen=True, slots=True)
class DifferentIndividuals(Axiom):
    members: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class SwrlAtom:
    """An atom of a rule. An argument is a term, or a variable written `?name`.

    The predicate is a class, a data range, a property, `sameAs`, `differentFrom` or the name of a built-in.
    """

    predicate: Expression | Property | str
    arguments: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SwrlRule(Axiom):
    body: tuple[SwrlAtom, ...]
    head: tuple[SwrlAtom, ...]
    label: str = field(default="", compare=False)


def mentions(axiom: Axiom) -> Iterator[Expression | Property]:
    """Every expression and property in the axiom, at any depth."""
    stack: list[object] = [getattr(axiom, part.name) for part in fields(axiom)]
    while stack:
        item = stack.pop()
        if isinstance(item, tuple):
            stack += item
        elif isinstance(item, SwrlAtom):
            stack.append(item.predicate)
        elif isinstance(item, Property):
            yield item
        elif isinstance(item, Expression):
            for inner in subexpressions(item):
                yield inner
                if isinstance(inner, HasSelf | Only | Min | Max):
                    yield inner.property
