"""Rules in the normal forms of Zhou et al. 2015, Section 2.1. Every rule knows its source axioms.

Rules hold no constants. A nominal is a predicate with one fact, so merging individuals never changes a rule.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from .axioms import Axiom
from .terms import Term, owl


class Predicate(NamedTuple):
    """The kinds `class`, `object`, `data` and `annotation` are the user's, and named by IRIs. The rest are ours."""

    name: str
    arity: int
    kind: str

    @property
    def is_users(self) -> bool:
        return self.kind in ("class", "object", "data", "annotation")

    @property
    def any_kind(self) -> Predicate:
        """The union of the properties of this name."""
        return self._replace(kind="any")

    def variant(self, role: str, arity: int | None = None) -> Predicate:
        """A predicate that stands beside this one, such as its complement."""
        return Predicate(self.name, self.arity if arity is None else arity, f"{role} {self.kind}")

    def __call__(self, *arguments: Argument) -> Atom:
        return Atom(self, arguments)

    def of_each(self, variables: Iterable[str]) -> tuple[Atom, ...]:
        return tuple(self(variable) for variable in variables)


def class_predicate(iri: Term) -> Predicate:
    return Predicate(iri, 1, "class")


TOP = class_predicate(owl.Thing)
BOTTOM = Predicate("clash", 1, "fixed")
"""⊥, with an element at which it was derived. In an upper bound this is ⊥s, and has no special meaning."""
EQUAL = Predicate("equal", 2, "fixed")
NAMED = Predicate("named", 1, "fixed")
"""What the variables of keys and SWRL rules may bind to."""

DIFFERENT = Predicate("different", 2, "fixed")
"""The complement of `EQUAL`."""


def name_predicate(term: Term) -> Predicate:
    """Holds for this term alone. A rule uses it where it would have a constant."""
    return Predicate(term, 1, "name")


def nominal_predicate(term: Term) -> Predicate:
    """The class {term}. Unlike a name, it can be derived, and whatever is in it then equals the term."""
    return Predicate(term, 1, "nominal")


Argument: TypeAlias = str | int
"""A variable or a constant. Negative constants are plain numbers, not terms."""


class Atom(NamedTuple):
    predicate: Predicate
    arguments: tuple[Argument, ...]

    def substitute(self, values: Mapping[str, Argument]) -> Atom:
        return Atom(self.predicate, tuple(values.get(a, a) if isinstance(a, str) else a for a in self.arguments))


def variables_of(atoms: Iterable[Atom]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(a for atom in atoms for a in atom.arguments if isinstance(a, str)))


@dataclass(frozen=True, slots=True)
class Rule:
    """body → head₁ ∨ … ∨ headₙ. A ⊥-rule has the head `BOTTOM(x)`.

    `unless` holds negated atoms, over predicates that no rule derives.
    """

    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    unless: tuple[Atom, ...] = ()
    sources: tuple[Axiom, ...] = field(default=(), compare=False)

    @property
    def is_datalog(self) -> bool:
        return len(self.head) == 1

    @property
    def is_dl_safe(self) -> bool:
        """Whether this is a key or a SWRL rule."""
        return any(atom.predicate == NAMED for atom in self.body)

    @property
    def is_role_inclusion(self) -> bool:
        atoms = (*self.body, *self.head)
        return len(atoms) == 2 and all(a.predicate.arity == len(set(a.arguments)) == 2 for a in atoms)

    @property
    def is_chain(self) -> bool:
        return len(self.body) > 1 and all(
            atom.predicate.arity == 2 and atom.predicate != EQUAL for atom in (*self.body, *self.head)
        )


def implies(body: Iterable[Atom], head: Atom, sources: tuple[Axiom, ...] = ()) -> Rule:
    return Rule(tuple(body), (head,), sources=sources)


class Role(NamedTuple):
    """A binary predicate, read forwards or backwards."""

    predicate: Predicate
    inverse: bool = False

    def inverted(self) -> Role:
        return Role(self.predicate, not self.inverse)

    def __call__(self, start: Argument, end: Argument) -> Atom:
        return self.predicate(end, start) if self.inverse else self.predicate(start, end)


def role_from(atom: Atom, start: Argument) -> Role:
    """The role that leads from `start` to the atom's other argument."""
    return Role(atom.predicate, atom.arguments[0] != start)


@dataclass(frozen=True, slots=True)
class AtLeast:
    """trigger(x) → ∃y₁…yₙ, all different, with role(x, yᵢ) ∧ filler(yᵢ). No filler means any value.

    A y that is in `enough` will do as well as one in the filler. This is rule (9).
    """

    trigger: Predicate
    number: int
    role: Role
    filler: Predicate | None
    enough: Predicate | None = None
    sources: tuple[Axiom, ...] = field(default=(), compare=False)

    @property
    def witness(self) -> Predicate:
        """Links x to the y chosen for it. This is C of rules (6) and (7)."""
        return self.trigger.variant("witness", 2)

    @property
    def successor(self) -> tuple[Atom, ...]:
        return (self.role("x", "y"), *([self.filler("y")] if self.filler else []))


@dataclass(frozen=True, slots=True)
class AtMost:
    """trigger(x) → otherwise(x), or x has at most `number` different y with role(x, y) ∧ filler(y)."""

    trigger: Predicate | None
    number: int
    role: Role
    filler: Predicate | None
    otherwise: Predicate | None = None
    sources: tuple[Axiom, ...] = field(default=(), compare=False)

    @property
    def is_horn(self) -> bool:
        return self.number == 1 and self.otherwise is None

    @property
    def body(self) -> tuple[Atom, ...]:
        """Matches each x that is limited, with each y that counts."""
        trigger = [self.trigger("x")] if self.trigger else []
        return (*trigger, self.role("x", "y"), *([self.filler("y")] if self.filler else []))


Statement: TypeAlias = Rule | AtLeast | AtMost
