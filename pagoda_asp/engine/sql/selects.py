"""Conjunctions of atoms as SQL. Those of one shape share one join, in which each is a row of a small table.

A fact is a row (p, a, b) with the number of its predicate. One of a class has its member as both a and b.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...model.rules import Atom, Predicate, variables_of
from .database import Database

Source = Callable[[Collection[Predicate]], str]
"""Something to select from that has at least the facts of these predicates."""


class Predicates:
    """A number for each predicate."""

    def __init__(self) -> None:
        self.listed: list[Predicate] = []
        self._numbers: dict[Predicate, int] = {}

    def __call__(self, predicate: Predicate) -> int:
        if predicate not in self._numbers:
            self._numbers[predicate] = len(self.listed)
            self.listed.append(predicate)
        return self._numbers[predicate]


@dataclass(frozen=True)
class Conjunction:
    """The atoms are joined in their order. Only the `needed` variables come out, and the `named` ones are terms."""

    body: tuple[Atom, ...]
    needed: tuple[str, ...]
    unless: tuple[Atom, ...] = ()
    head: Atom | None = None
    named: tuple[str, ...] = ()

    def renamed(self) -> Conjunction:
        """With variables v0, v1, …, the needed ones first. None of the user's text is left in it."""
        variables = dict.fromkeys([*self.needed, *variables_of([*self.body, *self.unless])])
        names = {variable: f"v{place}" for place, variable in enumerate(variables)}
        return Conjunction(
            tuple(atom.substitute(names) for atom in self.body),
            tuple(map(names.__getitem__, self.needed)),
            tuple(atom.substitute(names) for atom in self.unless),
            self.head and self.head.substitute(names),
            tuple(map(names.__getitem__, self.named)),
        )

    def shape(self, wide: Collection[Predicate]) -> object:
        def pattern(atom: Atom) -> object:
            arguments = tuple(argument if isinstance(argument, str) else None for argument in atom.arguments)
            return arguments, atom.predicate if atom.predicate in wide else None

        atoms = (*self.body, None, *self.unless, self.head)
        return tuple(atom and pattern(atom) for atom in atoms), self.needed, self.named


def in_order(first: Atom, others: Iterable[Atom], size: Callable[[Atom], int] = lambda _: 0) -> tuple[Atom, ...]:
    """Tests come as early as they can, and an atom that shares no variable as late."""
    ordered, waiting = [first], [atom for atom in dict.fromkeys(others) if atom != first]
    while waiting:
        known = set(variables_of(ordered))

        def cost(atom: Atom, known: set[str] = known) -> tuple[bool, int, int]:
            variables = set(variables_of([atom]))
            return bool(variables) and variables.isdisjoint(known), len(variables - known), size(atom)

        ordered.append(min(waiting, key=cost))
        waiting.remove(ordered[-1])
    return tuple(ordered)


@dataclass(frozen=True)
class Writer:
    """`first` has the facts for the first atom, and `facts` those for the others.

    A `wide` predicate has a table of its own, with columns v0, v1, ….
    """

    database: Database
    number: Predicates
    first: Source
    facts: Source
    wide: Mapping[Predicate, object] = field(default_factory=dict)

    def by_shape(self, conjunctions: Iterable[Conjunction]) -> Iterator[list[Conjunction]]:
        groups: dict[object, list[Conjunction]] = defaultdict(list)
        for conjunction in map(Conjunction.renamed, conjunctions):
            groups[conjunction.shape(self.wide)].append(conjunction)
        return iter(groups.values())

    def matches(self, group: Sequence[Conjunction]) -> str:
        """The distinct rows of k, which is a conjunction's place in the group, and of the needed variables."""
        shape = group[0]
        if not shape.body:
            return f"SELECT k FROM {self.database.values(['k'], [(k,) for k in range(len(group))])} AS listed"
        text, bound = self._operand([each.body[0] for each in group], self.first), variables_of(shape.body[:1])
        negated = list(range(len(shape.unless)))
        for place in range(1, len(shape.body) + 1):
            if terms := [variable for variable in variables_of([shape.body[place - 1]]) if variable in shape.named]:
                text = f"SELECT * FROM ({text}) AS l WHERE {' AND '.join(f'{variable} < 0' for variable in terms)}"
            later = set(variables_of(shape.body[place:])) - set(bound)
            for at in [at for at in negated if later.isdisjoint(variables_of([shape.unless[at]]))]:
                text, _ = self._joined(text, bound, "ANTI", [each.unless[at] for each in group])
                negated.remove(at)
            wanted = {*shape.needed, *variables_of([*shape.body[place:], *(shape.unless[at] for at in negated)])}
            if not wanted.issuperset(bound):
                bound = tuple(variable for variable in bound if variable in wanted)
                text = f"SELECT DISTINCT {', '.join(['k', *bound])} FROM ({text}) AS l"
            if place < len(shape.body):
                after = {*shape.needed, *shape.named, *variables_of([*shape.body[place + 1 :], *shape.unless])}
                adds = not after.isdisjoint(set(variables_of([shape.body[place]])) - set(bound))
                text, bound = self._joined(text, bound, "" if adds else "SEMI", [each.body[place] for each in group])
        return f"SELECT {', '.join(['k', *shape.needed])} FROM ({text}) AS l"

    def heads(self, group: Sequence[Conjunction], matches: str) -> str:
        """The facts that the heads make of the matches."""
        heads = [each.head for each in group if each.head]
        ends = heads[0].arguments[0], heads[0].arguments[-1]
        if len(group) == 1:
            return (
                f"SELECT {self.number(heads[0].predicate)} AS p, {ends[0]} AS a, {ends[1]} AS b FROM ({matches}) AS m"
            )
        a, b = (f"m.{end}" if isinstance(end, str) else f"r.{name}" for end, name in zip(ends, "ab", strict=True))
        return f"SELECT r.p, {a} AS a, {b} AS b FROM ({matches}) AS m JOIN {self._listed(heads)} AS r ON m.k = r.k"

    def _joined(self, text: str, bound: Sequence[str], how: str, atoms: Sequence[Atom]) -> tuple[str, tuple[str, ...]]:
        variables = variables_of(atoms[:1])
        added = [] if how else [variable for variable in variables if variable not in bound]
        shared = " AND ".join(f"l.{name} = r.{name}" for name in ("k", *variables) if name == "k" or name in bound)
        columns = ", ".join(["l.*", *(f"r.{variable}" for variable in added)])
        join = f"{how} JOIN ({self._operand(atoms, self.facts)}) AS r ON {shared}".lstrip()
        return f"SELECT {columns} FROM ({text}) AS l {join}", (*bound, *added)

    def _operand(self, atoms: Sequence[Atom], source: Source) -> str:
        """The rows of k and the variables, for one atom of each conjunction."""
        predicate, arguments = atoms[0]
        if predicate in self.wide:
            columns, conditions = [f"v{place}" for place in range(len(arguments))], []
            rest = f"{self.wide[predicate]} AS f CROSS JOIN {self._listed(atoms)} AS r"
        else:
            columns, numbers = ["a", "b"][: len(arguments)], sorted({self.number(atom.predicate) for atom in atoms})
            conditions = [f"f.p IN ({', '.join(map(str, numbers))})"]
            rest = f"{source({atom.predicate for atom in atoms})} AS f"
            rest += f" JOIN {self._listed(atoms)} AS r ON f.p = r.p" if len(atoms) > 1 else ""
        chosen = ["r.k" if len(atoms) > 1 else "0 AS k"]
        for place, (column, argument) in enumerate(zip(columns, arguments, strict=True)):
            if isinstance(argument, int):
                conditions.append(f"f.{column} = {f'r.{column}' if len(atoms) > 1 else argument}")
            elif arguments.index(argument) < place:
                conditions.append(f"f.{column} = f.{columns[arguments.index(argument)]}")
            else:
                chosen.append(f"f.{column} AS {argument}")
        return f"SELECT {', '.join(chosen)} FROM {rest} WHERE {' AND '.join(conditions) or 'TRUE'}"

    def _listed(self, atoms: Sequence[Atom]) -> str:
        """For each atom its place, its predicate, and the constants at its ends."""
        ends = ([end if isinstance(end, int) else 0 for end in (args[0], args[-1])] for _, args in atoms)
        rows = [(k, self.number(atom.predicate), *pair) for k, (atom, pair) in enumerate(zip(atoms, ends, strict=True))]
        return self.database.values(["k", "p", "a", "b"], rows)
