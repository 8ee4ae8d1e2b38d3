"""Shifting: the deterministic consequences of disjunctive rules, as datalog (Zhou et al. 2015, Section 4.1)."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..model.graphs import reachable
from ..model.program import Program
from ..model.rules import BOTTOM, DIFFERENT, EQUAL, TOP, Atom, Predicate, Rule, implies, variables_of
from .predicate_graph import backwards
from .role_paths import Hierarchy


def complement(predicate: Predicate) -> Predicate:
    return DIFFERENT if predicate == EQUAL else predicate.variant("not")


def shift(rule: Rule) -> Iterator[Rule]:
    """Turn a rule into datalog rules over its predicates and their complements.

        A(x) → B(x) ∨ C(x)   becomes   A(x) ∧ ¬B(x) → C(x),  A(x) ∧ ¬C(x) → B(x),  ¬B(x) ∧ ¬C(x) → ¬A(x)

    The input entails the result, so it adds no false answer (Definition 4.3, Theorem 4.4). Rule (S1) is left out:
    where it applies, the others derive a disjunct, and with it the clash that its complement came from. No complement
    of a binary predicate is derived, as that would be quadratic.
    """
    head = [atom for atom in rule.head if atom.predicate != BOTTOM]
    negated = {atom: Atom(complement(atom.predicate), atom.arguments) for atom in head}
    if not head:
        yield rule
    for atom in head:
        yield replace(rule, body=(*rule.body, *(negated[other] for other in head if other != atom)), head=(atom,))
    if rule.is_dl_safe or any(atom.predicate.arity != 1 for atom in head):
        return
    for atom in rule.body:
        rest = (*(other for other in rule.body if other != atom), *negated.values()) or (TOP("x"),)
        if atom.predicate.arity == 1 and atom.arguments[0] in variables_of(rest):
            yield replace(rule, body=rest, head=(Atom(complement(atom.predicate), atom.arguments),))


def shifted(program: Program) -> list[Rule]:
    """The shifting of the program, without the complements that no disjunction waits for."""
    rules = [*program.rules, *program.definitions, *counting_clashes(program)]
    if all(rule.is_datalog for rule in rules):
        return rules
    result = [shifted_rule for rule in rules for shifted_rule in shift(rule)]
    wanted = {complement(atom.predicate) for rule in rules if not rule.is_datalog for atom in rule.head}
    wanted = reachable(wanted, backwards(rule for rule in result if _is_complement(rule.head[0].predicate)))
    result = [r for r in result if r.head[0].predicate in wanted or not _is_complement(r.head[0].predicate)]
    return list(dict.fromkeys(result))


def _is_complement(predicate: Predicate) -> bool:
    return predicate.kind.startswith("not ")


def counting_clashes(program: Program) -> Iterable[Rule]:
    """≥ n R.B and ≤ m R.B exclude each other if m < n. No search would find that for large numbers."""
    hierarchy = Hierarchy(program.statements)
    for least in (existential for existential in program.existentials if existential.number > 1):
        above = hierarchy.above(least.role)
        for most in program.limits:
            if most.number < least.number and most.role in above and most.filler in (None, least.filler, least.enough):
                body = [trigger("x") for trigger in (least.trigger, most.trigger) if trigger]
                yield implies(body, (most.otherwise or BOTTOM)("x"), (*least.sources, *most.sources))
