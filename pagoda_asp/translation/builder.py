"""Collects the statements and facts that normalisation produces."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ..model import expressions as ex
from ..model.axioms import Axiom, SwrlRule
from ..model.built_ins import Calculation
from ..model.dictionary import Dictionary
from ..model.rules import (
    BOTTOM,
    EQUAL,
    NAMED,
    TOP,
    Atom,
    Predicate,
    Rule,
    Statement,
    implies,
    name_predicate,
    nominal_predicate,
    variables_of,
)
from ..model.terms import Term, is_literal, local_name

WIDEST = 8
"""Wider conjunctions and disjunctions become trees of rules, which keeps shifting linear."""


class Builder:
    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        self.sources: tuple[Axiom, ...] = ()
        """The axioms being translated. Whatever is added records them."""
        self.statements: dict[Statement, None] = {}
        self.definitions: dict[Rule, None] = {}
        self.facts: dict[Predicate, list[tuple[int, ...]]] = defaultdict(list)
        self.fact_sources: dict[Predicate, list[tuple[tuple[int, ...], Axiom]]] = defaultdict(list)
        self.calculations: dict[SwrlRule, Calculation] = {}
        self.individuals: set[int] = set()
        self._names: Counter[str] = Counter()

    def fresh(self, hint: str, arity: int = 1, kind: str = "helper") -> Predicate:
        self._names[hint] += 1
        return Predicate(hint if self._names[hint] == 1 else f"{hint} #{self._names[hint]}", arity, kind)

    def add(self, statement: Statement) -> None:
        self.statements.setdefault(statement)

    def define(self, body: Iterable[Atom], head: Atom) -> None:
        self.definitions.setdefault(implies(body, head, self.sources))

    def rule(self, body: Sequence[Atom], head: Sequence[Atom]) -> None:
        """Add body → head. An empty body means ⊤(x), and an empty head ⊥."""
        body, head = list(dict.fromkeys(body)) or [TOP("x")], list(dict.fromkeys(head))
        if set(body).isdisjoint(head):
            head = self._narrowed(head, "or") or [BOTTOM(variables_of(body)[0])]
            self.add(Rule(tuple(self._narrowed(body, "and")), tuple(head), sources=self.sources))

    def _narrowed(self, atoms: list[Atom], connective: str) -> list[Atom]:
        if len(atoms) <= WIDEST:
            return atoms
        kept = [atom for atom in atoms if atom.predicate.arity != 1 or atom.predicate == NAMED]  # it marks DL-safety
        for variable in variables_of(atoms):
            level = [atom for atom in atoms if atom.arguments == (variable,) and atom.predicate != NAMED]
            while len(level) > WIDEST:
                groups = [level[start : start + WIDEST] for start in range(0, len(level), WIDEST)]
                level = [self._group([atom.predicate("x") for atom in group], connective)(variable) for group in groups]
            kept += level
        return kept

    def _group(self, atoms: list[Atom], connective: str) -> Predicate:
        name = self.fresh(f"{local_name(atoms[0].predicate.name)[:30]} {connective} more")
        if connective == "and":
            self.rule(atoms, [name("x")])
        else:
            self.rule([name("x")], atoms)
            for atom in atoms:
                self.define([atom], name("x"))
        return name

    def term(self, term: Term) -> int:
        number = self.dictionary.add(term)
        if not is_literal(term):
            self.individuals.add(number)
        return number

    def fact(self, predicate: Predicate, *terms: Term) -> None:
        self.facts[predicate].append(row := tuple(map(self.term, terms)))
        self.fact_sources[predicate] += [(row, source) for source in self.sources]

    def name(self, term: Term) -> Predicate:
        self.facts[predicate := name_predicate(term)] = [(self.term(term),)]
        return predicate

    def nominal(self, term: Term, derived: bool) -> Predicate:
        """The class {term}. Only one that a rule derives brings in equality."""
        predicate = nominal_predicate(term)
        if predicate not in self.facts:  # the term is the first member, and assertions may add others
            self.facts[predicate].append((self.term(term),))
        if derived:
            self.rule([predicate("x"), self.name(term)("y")], [EQUAL("x", "y")])
        return predicate


def describe(expression: ex.Expression | ex.Property, depth: int = 2) -> str:
    """A few words for the expression, to name its predicate by."""
    match expression:
        case ex.Class(iri) | ex.Datatype(iri):
            return local_name(iri)
        case ex.Property(iri, inverse):
            return f"inverse {local_name(iri)}" if inverse else local_name(iri)
        case _ if not depth:
            return "etc"
        case ex.And(operands) | ex.Or(operands):
            joint = " and " if isinstance(expression, ex.And) else " or "
            return joint.join(describe(operand, depth - 1) for operand in operands[:3]) or "empty"
        case ex.Not(operand):
            return f"not {describe(operand, depth - 1)}"
        case ex.OneOf(members):
            return f"one of {' '.join(local_name(member)[:20] for member in members[:2])}"
        case ex.HasSelf(property):
            return f"{describe(property)} self"
        case ex.Only(property, filler):
            return f"{describe(property)} only {describe(filler, depth - 1)}"
    count = f"max {expression.number}" if isinstance(expression, ex.Max) else f"min {expression.number}"
    values = describe(expression.filler, depth - 1)
    return f"{describe(expression.property)} {'some' if count == 'min 1' else count} {values}"
