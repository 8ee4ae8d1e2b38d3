"""Subsumption and disjointness between the user's classes and class expressions."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import TypeVar

from ..model import axioms as ax
from ..model.expressions import And, Class, Expression
from ..model.rules import BOTTOM, EQUAL, Predicate, class_predicate
from ..model.terms import Term
from ..translation.predicate_graph import derives
from .classifier import NOTHING, Conjunction, Pairs
from .probes import Probe, run_probes
from .questions import Question
from .run import Run
from .session import Session

K = TypeVar("K")
L = TypeVar("L")
T = TypeVar("T")

Named = Mapping[Term, Expression]
"""Class expressions, each under a name of the caller's choice."""


def subsumed(
    session: Session, subs: Mapping[K, Expression], sups: Mapping[L, Expression], run: Run
) -> set[tuple[K, L]]:
    """The pairs of names for which each member of the first expression is in the second."""
    definitions: list[ax.Axiom] = []
    below: dict[K, Conjunction] = {name: (_defined(e, definitions, is_below=True),) for name, e in subs.items()}
    above = {name: _defined(expression, definitions, is_below=False) for name, expression in sups.items()}
    sub_names, sup_names = _names_by_value(below), _names_by_value(above)
    pairs = _subsumptions(session, definitions, list(sub_names), list(sup_names), run)
    return {(one, other) for sub, sup in pairs for one in sub_names[sub] for other in sup_names[sup]}


def disjoint(session: Session, ones: Named, others: Named, run: Run) -> set[tuple[Term, Term]]:
    """The pairs of names whose expressions can have no common member."""
    definitions: list[ax.Axiom] = []
    left, right = ({n: _defined(e, definitions, is_below=True) for n, e in side.items()} for side in (ones, others))
    rows = _names_by_value(left)
    program = session.extended(definitions).reasoner.program
    can_clash = any(not {BOTTOM, EQUAL}.isdisjoint(derives(statement)) for statement in program.statements)
    is_plain = not (can_clash or session.ontology.omissions or program.doubts or program.caveats)
    found: set[tuple[Term, Term]] = set()
    for one, names in rows.items():  # one at a time, as all pairs may be too many to list
        if not run.deadline.remaining:
            run.doubts.append("the time limit was reached")
            break
        both = {other: tuple(sorted({one, predicate})) for other, predicate in right.items() if not is_plain}
        impossible = _subsumptions(session, definitions, list(dict.fromkeys(both.values())), [NOTHING], run)
        opposed = [o for o, p in right.items() if NOTHING in (one, p) or (both.get(o), NOTHING) in impossible]
        found.update(product(names, opposed))
    return found


def _names_by_value(named: Mapping[K, T]) -> dict[T, list[K]]:
    names: dict[T, list[K]] = {}
    for name, value in named.items():
        names.setdefault(value, []).append(name)
    return names


def _defined(expression: Expression, definitions: list[ax.Axiom], is_below: bool) -> Predicate:
    """A class that is below the expression, or above it, and that nothing else constrains."""
    if isinstance(expression, Class):
        return class_predicate(expression.iri)
    fresh = Class(f"<urn:pagoda:query:{len(definitions)}>")
    definitions.append(ax.SubClassOf(fresh, expression) if is_below else ax.SubClassOf(expression, fresh))
    return class_predicate(fresh.iri)


def _subsumptions(
    session: Session, definitions: Sequence[ax.Axiom], subs: Sequence[Conjunction], sups: Sequence[Predicate], run: Run
) -> Pairs:
    extended = session.extended(definitions)
    run.doubts += extended.reasoner.program.doubts
    found = extended.classifier.subsumptions(subs, sups, run.deadline, partial(_by_probes, session, definitions, run))

    def agrees(stricter: Session, inner: Run) -> bool:
        return _subsumptions(stricter, definitions, subs, sups, inner) <= found

    session.doubt_unless(extended.omissions.threats(sups, (p for sub in subs for p in sub)), run, agrees)
    return found


def _by_probes(
    session: Session, definitions: Sequence[ax.Axiom], run: Run, subs: Sequence[Conjunction], sups: Sequence[Predicate]
) -> tuple[Pairs, bool]:
    """Give each conjunction a fresh member, and ask the pipeline which classes it is in."""
    probes = []
    for place, sub in enumerate(subs):
        classes = tuple(Class(predicate.name) for predicate in sub)
        member = f"_:probe{place}a"
        probes.append(Probe((ax.ClassAssertion(member, And(classes) if sub[1:] else classes[0]),), (member,)))
    tests = [Question(("?x",), ((sup, ("?x",)),)) for sup in sups]
    doubts_before = len(run.doubts)
    passes = run_probes(session, probes, tests, run, definitions)
    return {(subs[probe], sups[test]) for probe, test in passes}, len(run.doubts) == doubts_before
