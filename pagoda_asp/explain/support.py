"""From a trace back to the user's own axioms and facts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..bounds.chase import SKOLEM
from ..bounds.structure import Structure
from ..control.deadlines import Deadline
from ..engine.equality import Equality
from ..gap.proof_steps import Trace
from ..gap.relevance import Tracker
from ..model import axioms as ax
from ..model.ontology import Ontology
from ..model.rows import Column, Mask, Rows, among, no_rows, rows_of, union
from ..model.rules import BOTTOM, EQUAL, Predicate, Role, Statement
from ..reasoning.reasoner import Reasoner
from ..translation.profiles import is_elho
from ..translation.track import STAND_IN

_FEW_AXIOMS = 100


@dataclass(frozen=True)
class Support:
    """Axioms, and the positions of facts in the ontology."""

    axioms: list[ax.Axiom]
    facts: dict[Predicate, Column]

    def statements(self, ontology: Ontology) -> list[ax.Axiom]:
        assertions = (
            a for predicate, positions in self.facts.items() for a in ontology.assertions(predicate, positions)
        )
        return list(dict.fromkeys([*self.axioms, *assertions]))


def trackers(reasoner: Reasoner, deadline: Deadline) -> Iterator[Tracker]:
    """Trackers that go back to the stated facts, on ever larger models. The last one misses no proof.

    It is left out where the axioms outnumber the facts, as nearly all is relevant to it there.
    """
    bounds, program = reasoner.bounds, reasoner.program
    deterministic: list[Statement] = [*bounds.base.rules, *program.limits]
    yield _tracker(reasoner, deterministic, bounds.shifted, SKOLEM)
    if (lower := bounds.lower_for([BOTTOM, *(e.role.predicate for e in program.existentials)])) is not bounds.shifted:
        yield _tracker(reasoner, [*deterministic, *filter(is_elho, program.existentials)], lower, SKOLEM)
    if len(reasoner.ontology.axioms) <= max(_FEW_AXIOMS, reasoner.fact_count):
        yield full_tracker(reasoner, deadline)


def full_tracker(reasoner: Reasoner, deadline: Deadline) -> Tracker:
    return _tracker(reasoner, reasoner.program.statements, reasoner.bounds.chase(deadline), STAND_IN)


def _tracker(reasoner: Reasoner, statements: Sequence[Statement], model: Structure, marked: Predicate) -> Tracker:
    program = reasoner.program
    stand_ins = union(model.relation(marked).rows, model.equality.merged[:, :1])

    def stated(predicate: Predicate) -> Rows:
        return program.facts.get(predicate, no_rows(predicate.arity))

    return Tracker(program, statements, model, stated, stand_ins, reasoner.bounds.new_engine)


def support(traces: Sequence[Trace], image: Equality, reasoner: Reasoner, ontology: Ontology) -> Support:
    """`image` is the equality of the model that was tracked. Only axioms of `ontology` are returned."""
    program = reasoner.program

    def is_relevant(predicate: Predicate, rows: Rows) -> Mask:
        if predicate == EQUAL:
            return among(image(rows[:, :1]), union(*(trace.equated for trace in traces)))
        stored, inverse = program.aliases.get(predicate, Role(predicate))
        marked = union(*(trace.facts.get(stored, no_rows(stored.arity)) for trace in traces))
        return among(image(rows[:, ::-1] if inverse else rows), marked) if len(marked) else np.zeros(len(rows), bool)

    sources = {source for trace in traces for statement in trace.statements for source in statement.sources}
    predicates = {predicate for trace in traces for predicate in trace.facts}
    for predicate, alias in program.aliases.items():
        sources.update(program.alias_sources[predicate] if alias.predicate in predicates else ())
    for predicate, made in program.fact_sources.items():
        chosen = is_relevant(predicate, rows_of((row for row, _ in made), predicate.arity))
        sources.update(source for (_, source), is_chosen in zip(made, chosen, strict=True) if is_chosen)
    touched = union(*(rows.reshape(-1, 1) for trace in traces for rows in (trace.equated, *trace.facts.values())))
    groups = np.unique(program.distinct[among(image(program.distinct[:, :1]), touched), 1]).tolist()
    sources.update(program.group_sources[group] for group in groups if group < len(program.group_sources))
    facts = {predicate: np.flatnonzero(is_relevant(predicate, rows)) for predicate, rows in ontology.facts.items()}
    return Support([a for a in ontology.axioms if a in sources], {p: at for p, at in facts.items() if len(at)})
