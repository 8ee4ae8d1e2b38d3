"""What was loaded: axioms, integer-encoded facts, and an account of everything else."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from .axioms import Annotation, Axiom, ClassAssertion, PropertyAssertion, SameIndividual
from .dictionary import Dictionary
from .expressions import Class, Expression, Property
from .rows import Column, Rows, no_rows
from .rules import EQUAL, Predicate
from .stated import Stated
from .terms import Term, owl


@dataclass(frozen=True)
class Document:
    name: str
    syntax: str
    triples: int
    imported: bool


@dataclass(frozen=True)
class Omission:
    """Something that was skipped, and what is known of it all the same."""

    reason: str
    excuses: tuple[frozenset[Term], ...] = ()
    """It is true in any model in which all the classes and properties of one of these sets are empty."""
    effects: frozenset[Term] | None = None
    """If this is known, it can be made true by adding to these classes and properties alone."""
    copying: tuple[Term, Term] | None = None
    """If this is known, it just says that the pairs of an annotation property are pairs of another property."""


@dataclass(frozen=True)
class Signature:
    """The names in use. A punned name is in more than one set."""

    classes: frozenset[Term] = frozenset()
    object_properties: frozenset[Term] = frozenset()
    data_properties: frozenset[Term] = frozenset()
    annotation_properties: frozenset[Term] = frozenset()
    datatypes: frozenset[Term] = frozenset()
    loose_properties: frozenset[Term] = frozenset()
    """The properties that are neither declared nor in any axiom. On a class or the like, one is an annotation."""
    definitions: Mapping[Term, Expression | str] = field(default_factory=dict)
    """The data range of each datatype that the ontology defines, or why that definition cannot be used."""

    @property
    def properties(self) -> frozenset[Term]:
        return self.object_properties | self.data_properties | self.annotation_properties

    def predicates(self, property: Term) -> list[Predicate]:
        """A predicate for each kind of property that has this name."""
        if property in (owl.topDataProperty, owl.bottomDataProperty):
            return [Predicate(property, 2, "data")]
        kinds = {
            "object": self.object_properties,
            "data": self.data_properties,
            "annotation": self.annotation_properties,
        }
        return [Predicate(property, 2, kind) for kind, names in kinds.items() if property in names]


@dataclass(frozen=True)
class Ontology:
    dictionary: Dictionary
    input_size: int
    """The terms of the input have the numbers below this one."""
    axioms: tuple[Axiom, ...]
    facts: dict[Predicate, Rows] = field(default_factory=dict)
    """Assertions with named classes and properties, `owl:sameAs` and annotations. Rows may repeat."""
    origins: dict[Predicate, Column] = field(default_factory=dict)
    """For each row of `facts`, the index of its document."""
    spellings: dict[Predicate, Rows] = field(default_factory=dict)
    """(subject, value, spelling) for each fact whose value has several spellings in the input."""
    signature: Signature = field(default_factory=Signature)
    documents: tuple[Document, ...] = ()
    prefixes: dict[str, str] = field(default_factory=dict)
    disputed_prefixes: dict[str, str] = field(default_factory=dict)
    """For each prefix that the files define differently, a warning that says how."""
    skipped: tuple[str, ...] = ()
    """What could not be used."""
    omissions: tuple[Omission, ...] = ()
    """The part of that which the user has not accepted. A result that one of them could change is incomplete."""
    warnings: tuple[str, ...] = ()
    entities: Column = field(default_factory=lambda: no_rows(1)[:, 0])
    """The numbers of the ontologies, classes, properties and datatypes."""
    axiom_nodes: Column = field(default_factory=lambda: no_rows(1)[:, 0])
    """The numbers of the nodes that stand for an axiom or an annotation. What is said of those is no fact."""
    stated: Stated = field(default_factory=Stated)
    partly_used: frozenset[Term] = frozenset()
    """The properties with stated triples that are no facts, such as a comment on an axiom."""
    unseen: int = 0
    """At most so many further facts are in a database. `facts` then has an example of each kind of those."""

    def extended(self, axioms: Iterable[Axiom]) -> Ontology:
        return replace(self, axioms=(*self.axioms, *axioms))

    def restricted(self, axioms: Iterable[Axiom]) -> Ontology:
        """An ontology of just these axioms, with a dictionary of its own."""
        return Ontology(Dictionary(), sys.maxsize, tuple(axioms), signature=self.signature, prefixes=self.prefixes)

    def assertions(self, predicate: Predicate, positions: Column) -> list[Axiom]:
        """Some of the facts as axioms, with literals as they were written."""
        written = {(s, value): spelt for s, value, spelt in self.spellings.get(predicate, no_rows(3)).tolist()}
        axioms: list[Axiom] = []
        rows, origins = self.facts[predicate][positions].tolist(), self.origins[predicate][positions].tolist()
        for row, origin in zip(rows, origins, strict=True):
            file = self.documents[origin].name
            first, last = self.dictionary[row[0]], self.dictionary[written.get(tuple(row), row[-1])]
            if predicate == EQUAL:
                axioms.append(SameIndividual(first, last, file=file))
            elif predicate.kind == "class":
                axioms.append(ClassAssertion(first, Class(predicate.name), file=file))
            elif predicate.kind == "annotation":
                axioms.append(Annotation(first, predicate.name, last, file=file))
            else:
                property = Property(predicate.name, data=predicate.kind == "data")
                axioms.append(PropertyAssertion(first, property, last, file=file))
        return axioms

    def without_facts(self, dropped: dict[Predicate, Column]) -> Ontology:
        """The ontology without the facts at these positions."""
        return replace(
            self,
            facts=self.facts | {p: np.delete(self.facts[p], at, axis=0) for p, at in dropped.items()},
            origins=self.origins | {p: np.delete(self.origins[p], at) for p, at in dropped.items()},
        )
