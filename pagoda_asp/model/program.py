"""A knowledge base as rules and facts."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from .axioms import Axiom
from .built_ins import Calculation
from .expressions import Expression
from .lazy import sizes
from .paths import Path
from .rows import Column, Rows, no_rows
from .rules import AtLeast, AtMost, Atom, Predicate, Role, Rule, Statement


@dataclass(frozen=True)
class ValueUse:
    """What the rules need to know about the literals of some data properties."""

    properties: tuple[Predicate, ...]
    ranges: tuple[Predicate, ...]
    """Those of `Program.tested_ranges` that they are tested against."""
    is_counted: bool
    """Whether they are in `Program.distinct`."""
    is_named: bool
    """Whether keys and SWRL rules see them."""


@dataclass(frozen=True)
class Program:
    statements: tuple[Statement, ...]
    facts: dict[Predicate, Rows]
    size: int
    """Terms have the numbers below this one. Skolem constants come after."""
    distinct: Rows = field(default_factory=lambda: no_rows(3))
    """(term, group, identity): two terms of one group are different if their identities are."""
    definitions: tuple[Rule, ...] = ()
    """Rules of the form (8). They add no answer, but let a bound see that a disjunct already holds."""
    paths: dict[Predicate, Path] = field(default_factory=dict)
    """What a transitive or chain-defined property means in terms of its stored edges."""
    chains: tuple[Rule, ...] = ()
    """Every property chain and transitivity rule. Only those that `paths` cannot replace are in `statements`."""
    chains_outside_dl: frozenset[Rule] = frozenset()
    """The chains that make the hierarchy irregular, or imply a property that must be simple."""
    aliases: dict[Predicate, Role] = field(default_factory=dict)
    """Properties that are stored under the name of an equivalent or inverse one."""
    alias_sources: dict[Predicate, tuple[Axiom, ...]] = field(default_factory=dict)
    fact_sources: dict[Predicate, list[tuple[tuple[int, ...], Axiom]]] = field(default_factory=dict)
    """The facts that were made from axioms."""
    group_sources: tuple[Axiom, ...] = ()
    """The axiom behind each group of `distinct`. The literals are one more group."""
    caveats: dict[Predicate, str] = field(default_factory=dict)
    """Predicates whose meaning is only approximated. A model in which one holds proves nothing."""
    doubts: tuple[str, ...] = ()
    """Why the program may entail less than the ontology."""
    listed_values: dict[Predicate, tuple[int, ...]] = field(default_factory=dict)
    """For each filler that is a small data range, all its values."""
    assumes_spare_values: bool = False
    """Whether a finite data range was treated as infinite. That is exact unless a query joins unnamed values."""
    calculations: tuple[Calculation, ...] = ()
    tested_ranges: dict[Predicate, Expression] = field(default_factory=dict)
    """The predicates that hold for just the literals in some range."""
    computed_values: Column = field(default_factory=lambda: no_rows(1)[:, 0])
    """The values that built-ins compute. They are answers like the terms of the input."""
    value_uses: tuple[ValueUse, ...] = ()
    claims: dict[Predicate, Predicate] = field(default_factory=dict)
    """For a class whose members all satisfy its definition already, the predicate that makes an element satisfy it."""

    @cached_property
    def fact_count(self) -> int:
        """Without the annotations."""
        return sum(count for predicate, count in sizes(self.facts).items() if predicate.kind != "annotation")

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(s for s in self.statements if isinstance(s, Rule))

    @cached_property
    def existentials(self) -> tuple[AtLeast, ...]:
        return tuple(s for s in self.statements if isinstance(s, AtLeast))

    @cached_property
    def limits(self) -> tuple[AtMost, ...]:
        return tuple(s for s in self.statements if isinstance(s, AtMost))

    def supposed(self, predicate: Predicate) -> Predicate:
        """What to assert of a new element, to make it a member of the class."""
        return self.claims.get(predicate, predicate)

    def stored(self, atom: Atom) -> Atom:
        """The atom under the name that its facts are stored by."""
        alias = self.aliases.get(atom.predicate)
        return atom if alias is None else alias(*atom.arguments)
