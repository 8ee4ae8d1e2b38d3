"""The tracking encoding: rules inverted, to mark what a proof of a candidate could use (Zhou et al. 2015, Section 6).

It runs on a model in which equal elements are one. A `STAND_IN` is an element of that model that stands for more
than itself: a Skolem constant, a merged element, or an individual borrowed as a witness. Only there can a proof use
equality, and only there can a fact that looks known (Section 6.3) be the image of one that is not.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..model.queries import ConjunctiveQuery
from ..model.rules import BOTTOM, EQUAL, AtLeast, Atom, Predicate, Rule, Statement, implies, variables_of

STAND_IN = Predicate("stand in", 1, "fixed")
EQUATED = Predicate("relevant equality", 1, "fixed")
"""The equalities that lead to this element are relevant: rule (24)."""
USED = Predicate("relevant rule", 1, "fixed")
ANY = -1
"""The argument of a predicate that needs none."""


def relevant(predicate: Predicate) -> Predicate:
    """Pᴿ: the facts that a proof could use."""
    return predicate.variant("relevant")


def implied(predicate: Predicate) -> Predicate:
    """Pᴵ: the facts that are not known already, and so may need a proof."""
    return predicate.variant("implied")


def untracked(predicate: Predicate) -> Predicate:
    """The part of Pᴵ that an earlier run has not covered. So what is relevant to ⊥ is tracked only once."""
    return predicate.variant("untracked")


def goal_predicate(query: ConjunctiveQuery) -> Predicate:
    return Predicate("candidate", max(1, len(query.answer)), "fixed")


@dataclass(frozen=True)
class Inversion:
    """`instance` holds for each relevant instance of a statement, which leads from `premises` to `conclusions`."""

    instance: Atom
    premises: tuple[Atom, ...]
    conclusions: tuple[Atom, ...]
    rules: tuple[Rule, ...]


def track(statement: Statement, number: int) -> Inversion:
    """Invert a statement. `USED(number)` is derived if it is relevant.

    A(x) → B(x) ∨ C(x)   becomes   Bᴿ(x) ∧ Bᴵ(x) ∧ Cᴿ(x) ∧ Cᴵ(x) ∧ A(x) → Aᴿ(x) ∧ USED(number)
    """
    if isinstance(statement, AtLeast):
        bodies = [(Atom(relevant(a.predicate), a.arguments), statement.witness("x", "y")) for a in statement.successor]
        return _invert(number, bodies, (statement.trigger("x"),), statement.successor)
    if isinstance(statement, Rule):
        premises, head = _identify(statement.body, statement.head)
    else:
        premises, head = statement.body, (EQUAL("y", "y"), *([statement.otherwise("x")] if statement.otherwise else []))
    wanted = [condition for atom in head for condition in _conditions(atom, implied if len(head) > 1 else untracked)]
    return _invert(number, [(*wanted, *premises)], premises, head)


def track_query(query: ConjunctiveQuery) -> Inversion:
    """Rules (21): a match of a candidate is relevant. A Boolean query has the one candidate `ANY`."""
    query = query.numbered()
    candidate = goal_predicate(query)(*query.answer or (ANY,))
    equalities = [atom for atom in query.atoms if atom.predicate == EQUAL]
    (candidate, *premises), equal = _identify([candidate, *(a for a in query.atoms if a not in equalities)], equalities)
    inversion = _invert(ANY, [(candidate, *premises)], tuple(premises), equal)
    marks = (implies([candidate, STAND_IN(atom.arguments[0])], EQUATED(atom.arguments[0])) for atom in equal)
    return replace(inversion, rules=(*inversion.rules, *marks))


def track_equality(predicates: Iterable[Predicate]) -> Iterator[Rule]:
    """Rule (24): a relevant fact may have come to a stand-in by equality."""
    for predicate in predicates:
        variables = ("x", "y")[: predicate.arity]
        for variable in variables:
            yield implies([relevant(predicate)(*variables), STAND_IN(variable)], EQUATED(variable))


def _identify(body: Sequence[Atom], head: Sequence[Atom]) -> tuple[tuple[Atom, ...], tuple[Atom, ...]]:
    """Both sides of an equality that holds are one element of the model."""
    for place in range(len(head)):
        if head[place].predicate == EQUAL:
            same = {str(head[place].arguments[1]): head[place].arguments[0]}
            body, head = [atom.substitute(same) for atom in body], [atom.substitute(same) for atom in head]
    return tuple(dict.fromkeys(body)), tuple(head)


def _conditions(atom: Atom, is_open: Callable[[Predicate], Predicate]) -> list[Atom]:
    if atom.predicate == EQUAL:
        return [EQUATED(atom.arguments[0])]
    if atom.predicate == BOTTOM:
        return [relevant(BOTTOM)(*atom.arguments)]
    return [Atom(mark(atom.predicate), atom.arguments) for mark in (relevant, is_open)]


def _invert(
    number: int,
    bodies: Sequence[tuple[Atom, ...]],
    premises: tuple[Atom, ...],
    conclusions: tuple[Atom, ...],
) -> Inversion:
    variables = variables_of([*premises, *conclusions])
    name = "of query" if number == ANY else str(number)
    instance = Predicate(name, max(1, len(variables)), "instance")(*variables or (ANY,))
    rules = [implies(body, instance) for body in bodies]
    rules += (implies([instance], mark) for mark in (USED(number), *(Atom(relevant(p), args) for p, args in premises)))
    return Inversion(instance, premises, conclusions, tuple(rules))
