"""Class inclusions to rules (Zhou et al. 2015, Table 1), by naming subexpressions according to their polarity.

Whatever can go into a rule's body goes there, so a Horn axiom yields no disjunction. A rule has at most one edge.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from ..model import paths
from ..model.axioms import Axiom
from ..model.expressions import (
    NOTHING,
    THING,
    And,
    Class,
    Expression,
    HasSelf,
    Max,
    Min,
    Not,
    OneOf,
    Only,
    Or,
    Property,
)
from ..model.paths import Path
from ..model.rules import TOP, AtLeast, AtMost, Atom, Predicate, Role, class_predicate
from ..model.terms import local_name
from .builder import Builder, describe
from .data_ranges import DataRanges

Item = Expression | Predicate


def role_of(property: Property) -> Role:
    return Role(Predicate(property.iri, 2, "data" if property.data else "object"), property.inverse)


def is_positive(expression: Expression, negated: bool = False) -> bool:
    """Whether datalog can recognise the members of the expression, or with `negated` those outside it."""
    match expression:
        case Not(operand):
            return is_positive(operand, not negated)
        case And(operands) | Or(operands):
            return all(is_positive(operand, negated) for operand in operands)
        case Min(0, _, _):
            return True
        case Min(1, property, filler):
            return not negated and (property.data or is_positive(filler))
        case Max(0, property, filler):
            return negated and (property.data or is_positive(filler))
        case Only(property, filler):
            return negated and (property.data or is_positive(filler, negated=True))
        case Min() | Max():
            return False
    return not negated or expression in (THING, NOTHING)


@dataclass
class _Clause:
    """⊓ left ⊓ edges ⊑ ⊔ right, about one element. `open_edges` are those whose filler is not positive."""

    left: list[Item] = field(default_factory=list)
    edges: list[Min] = field(default_factory=list)
    open_edges: list[Min] = field(default_factory=list)
    right: list[Item] = field(default_factory=list)
    is_trivial: bool = False

    def add(self, item: Item, on_left: bool) -> None:
        match item, on_left:
            case Not(operand), _:
                self.add(operand, not on_left)
            case Only(property, filler), _:
                self.add(Min(1, property, Not(filler)), not on_left)
            case (Max(number, property, filler), True) | (Max(0 as number, property, filler), False):
                self.add(Min(number + 1, property, filler), not on_left)
            case (And(operands), True) | (Or(operands), False) | (And((_,) as operands) | Or((_,) as operands), _):
                for operand in operands:
                    self.add(operand, on_left)
            case (Min(0, _, _) | And(()), _) | (Class(THING.iri), _):
                self.is_trivial |= not on_left
            case (Or(()) | OneOf(()) | Class(NOTHING.iri), _):
                self.is_trivial |= on_left
            case OneOf((_, _, *_) as members), _:
                self.add(Or(tuple(OneOf((member,)) for member in members)), on_left)
            case Min(1, _, _) as edge, True:
                (self.edges if is_positive(edge) else self.open_edges).append(edge)
            case Min(number, property, filler), True:
                self.right.append(Max(number - 1, property, filler))
            case Or(operands) as union, True if not is_positive(union):
                self.right.append(And(tuple(map(Not, operands))))
            case And(operands) as both, False if is_positive(both, negated=True):
                self.left.append(Or(tuple(map(Not, operands))))
            case _:
                (self.left if on_left else self.right).append(item)


def _clause(left: Iterable[Item], right: Iterable[Item]) -> _Clause:
    clause = _Clause()
    for items, on_left in ((left, True), (right, False)):
        for item in items:
            clause.add(item, on_left)
    return clause


class Clausifier:
    def __init__(
        self,
        builder: Builder,
        data: DataRanges,
        role_paths: Mapping[Predicate, Path],
        path_sources: Callable[[Predicate], tuple[Axiom, ...]],
        recognise_fillers: bool,
    ) -> None:
        self._builder, self._data, self._paths, self._path_sources = builder, data, role_paths, path_sources
        self._recognise_fillers = recognise_fillers
        self._subsets: dict[Expression, Predicate] = {}
        self._supersets: dict[Expression, Predicate] = {}
        self._reaching: dict[tuple[Path, Predicate | None], Predicate] = {}
        self._recognisers: dict[Predicate, list[Atom]] = {}
        self.claims: dict[Predicate, Predicate] = {}
        """What a rule derives instead of a class. See `Program.claims`."""
        self.closed: set[Predicate] = set()
        """Properties whose every pair some rule needs to see, so that their chains must be materialised."""
        self.must_be_simple: set[Predicate] = set()
        """Those of them that OWL 2 DL allows no chain to imply."""

    def include(self, left: Iterable[Item], right: Iterable[Item]) -> None:
        """Add rules for ⊓ left ⊑ ⊔ right."""
        clause = _clause(left, right)
        if clause.is_trivial:
            return
        limit = next((item for item in clause.right if isinstance(item, Max)), None)
        match clause:
            case _Clause([Or(operands)], [], [], _) if len(clause.right) <= 1:
                for operand in operands:
                    self.include([operand], clause.right)
            case _Clause([HasSelf(property)], [], [], _):
                self._builder.rule([self.stored(property)("x", "x")], self._head(clause, "x"))
            case _Clause(_, _, [], [And(operands)]):
                trigger = self._conjunction(clause)
                for operand in operands:
                    self.include([trigger] if trigger else [], [operand])
            case _Clause(_, _, [], _) if limit:
                clause.right.remove(limit)
                self._at_most(self._conjunction(clause), limit, self._head(clause, "x"))
            case _:
                self._rule(clause)

    def stored(self, property: Property, dl_safe: bool = False) -> Role:
        """The role, for a rule that reads its pairs as they are stored."""
        self.closed.add((role := role_of(property)).predicate)
        if not dl_safe:
            self.must_be_simple.add(role.predicate)
        return role

    def subset(self, item: Item) -> Predicate:
        """A predicate P with P ⊑ item."""
        if isinstance(item, Predicate):
            return item
        if isinstance(item, Class) and item != NOTHING:
            predicate = class_predicate(item.iri)
            return self.claims.get(predicate, predicate)
        if isinstance(item, OneOf) and len(item.members) == 1:
            return self._builder.nominal(item.members[0], derived=True)
        if item not in self._subsets:
            self._subsets[item] = name = self._builder.fresh(describe(item))
            if isinstance(item, HasSelf):
                self._recognisers[name] = [role_of(item.property)("x", "x")]
                self._builder.rule([name("x")], self._recognisers[name])
            elif isinstance(item, Min) and item.number:
                self._at_least(name, item)
            else:
                self.include([name], [item])
        return self._subsets[item]

    def superset(self, item: Item) -> Predicate:
        """A predicate P with item ⊑ P."""
        if isinstance(item, Predicate):
            return item
        if isinstance(item, Class) and item != NOTHING:
            return class_predicate(item.iri)
        if isinstance(item, OneOf) and len(item.members) == 1:
            return self._builder.nominal(item.members[0], derived=False)
        if item not in self._supersets:
            if isinstance(item, Min) and item.number == 1 and self._is_complex(item.property) and is_positive(item):
                return self._reach(role_of(item.property), self._counted(item.property, item.filler))
            self._supersets[item] = name = self._builder.fresh(f"has {describe(item)}")
            self.include([item], [name])
        return self._supersets[item]

    def _is_complex(self, property: Property) -> bool:
        return role_of(property).predicate in self._paths

    def _body(self, clause: _Clause, variable: str) -> list[Atom]:
        return [self.superset(item)(variable) for item in (*clause.left, *clause.edges)]

    def _head(self, clause: _Clause, variable: str) -> list[Atom]:
        universals = [Only(edge.property, Not(edge.filler)) for edge in clause.open_edges]
        return [self.subset(item)(variable) for item in (*clause.right, *universals)]

    def _conjunction(self, clause: _Clause) -> Predicate | None:
        """One predicate for the left side. None stands for ⊤."""
        body = self._body(clause, "x")
        if len(body) <= 1:
            return body[0].predicate if body else None
        name = self._builder.fresh(" and ".join(local_name(atom.predicate.name)[:30] for atom in body[:3]))
        self._builder.rule(body, [name("x")])
        return name

    def _rule(self, clause: _Clause) -> None:
        body: list[Atom] = []
        head: list[Atom] = []
        if len(clause.open_edges) == 1 and not clause.right and self._is_complex(clause.open_edges[0].property):
            edge = clause.open_edges[0]  # C ⊑ ∀R.D says that ∃R⁻.C ⊑ D
            self.include([self._reach(role_of(edge.property).inverted(), self._conjunction(clause)), edge.filler], [])
            return
        for edges in (clause.open_edges, clause.edges):
            if inlined := next((edge for edge in edges if not self._is_complex(edge.property)), None):
                edges.remove(inlined)
                body.append((role := role_of(inlined.property))("x", "y"))
                if inlined.property.data:
                    body += [test("y") for test in [self._data.range(role.predicate, inlined.filler)] if test]
                elif (successor := _clause([inlined.filler], [])).is_trivial:
                    return
                else:
                    body, head = body + self._body(successor, "y"), self._head(successor, "y")
                break
        body, head = self._body(clause, "x") + body, self._head(clause, "x") + head
        self._builder.rule(body, head)
        for atom in head:
            if len(head) > 1 and atom.predicate in self._recognisers:
                self._builder.define(self._recognisers[atom.predicate], atom.predicate("x"))

    def _at_least(self, trigger: Predicate, restriction: Min) -> None:
        builder, role, filler = self._builder, role_of(restriction.property), restriction.filler
        if restriction.number == 1 and isinstance(filler, OneOf) and len(filler.members) == 1:
            value = builder.name(filler.members[0])("y")
            if restriction.property.data:
                self._data.mention(role.predicate, filler.members[0])
            builder.rule([trigger("x"), value], [role("x", "y")])
            self._recognisers[trigger] = [role("x", "y"), value]
            return
        if restriction.property.data:
            statement = self._data.existential(trigger, restriction.number, role.predicate, filler)
        else:
            named = None if filler == THING else self.subset(filler)
            enough = self.superset(filler) if named and self._recognise_fillers and is_positive(filler) else named
            statement = AtLeast(trigger, restriction.number, role, named, enough, builder.sources)
        builder.add(statement)
        if restriction.number == 1:
            self._recognisers[trigger] = [role("x", "y"), *([statement.enough("y")] if statement.enough else [])]

    def _at_most(self, trigger: Predicate | None, restriction: Max, others: list[Atom]) -> None:
        role, otherwise = self.stored(restriction.property), others[0].predicate if others else None
        if len(others) > 1:
            otherwise = self._builder.fresh(f"unless {describe(restriction)}")
            self._builder.rule([otherwise("x")], others)
        self._data.link([role.predicate], "counted")
        filler = self._counted(restriction.property, restriction.filler)
        self._builder.add(AtMost(trigger, restriction.number, role, filler, otherwise, self._builder.sources))

    def _counted(self, property: Property, filler: Expression) -> Predicate | None:
        """A predicate that holds for at least the property's values in the filler. None stands for all."""
        if property.data:
            return self._data.range(role_of(property).predicate, filler)
        if filler == THING:
            return None
        if is_positive(filler):
            return self.superset(filler)
        name = self._builder.fresh(f"has {describe(filler)}")  # only values of the property need the case split
        self.include([filler, Min(1, property.inverted(), THING)], [name])
        return name

    def _reach(self, role: Role, target: Predicate | None) -> Predicate:
        """A predicate for ∃role.target that follows the role's path."""
        path, outer = self._paths[role.predicate], self._builder.sources
        self._builder.sources = (*outer, *self._path_sources(role.predicate))
        name = self._along(paths.reverse(path) if role.inverse else path, None if target == TOP else target)
        # Steps are shared between paths, so the axioms behind this one are recorded on a rule of its own.
        whole = self._reaching.get((paths.Sequence((role,)), target))
        if whole is None:
            hint = f"{local_name(role.predicate.name)} reaches {local_name(target.name)[:40] if target else 'some'}"
            whole = self._reaching[paths.Sequence((role,)), target] = self._builder.fresh(hint)
            self._builder.rule([name("x")], [whole("x")])
        self._builder.sources = outer
        return whole

    def _along(self, path: Path, target: Predicate | None) -> Predicate:
        builder = self._builder
        if isinstance(path, paths.Sequence):
            for step in reversed(path.steps):
                target = self._along(step, target)
            assert target
            return target
        if isinstance(path, paths.Repeat) and target is None:
            return self._along(path.step, None)
        if (path, target) not in self._reaching:
            self._reaching[path, target] = name = builder.fresh("on the way")
            if isinstance(path, Role):
                builder.rule([path("x", "y"), *([target("y")] if target else [])], [name("x")])
            elif isinstance(path, paths.Alternative):
                for step in path.steps:
                    builder.rule([self._along(step, target)("x")], [name("x")])
            else:
                for end in (target, name):
                    builder.rule([self._along(path.step, end)("x")], [name("x")])
        return self._reaching[path, target]
