"""Questions about the schema, answered by adding fresh individuals: C ⊑ D holds if a fresh member of C is in D."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from ..control.deadlines import NEVER, Deadline
from ..control.workers import isolated
from ..model import axioms as ax
from ..model.errors import InconsistentError, LimitError
from ..model.expressions import NOTHING, OneOf, Property
from ..model.ontology import Ontology
from ..model.rows import tuples_of
from ..model.terms import Term, is_literal, owl
from .bounded import Level
from .questions import Question, ask
from .reasoner import Reasoner, program_for
from .run import Run
from .session import Session

_TIME_TO_REPORT = 1.0  # seconds
_ASSERTIONS = (ax.ClassAssertion, ax.PropertyAssertion, ax.DifferentIndividuals, ax.SameIndividual)


@dataclass(frozen=True)
class Probe:
    """Assertions about fresh terms. A test passes if these terms answer it, or if the assertions are impossible."""

    axioms: tuple[ax.Axiom, ...]
    terms: tuple[Term, ...] = ()


Passes = set[tuple[int, int]]
"""Pairs of the position of a probe and that of a test."""


def run_probes(
    session: Session,
    probes: Sequence[Probe],
    tests: Sequence[Question | None],
    run: Run,
    definitions: Sequence[ax.Axiom] = (),
) -> Passes:
    """A test that is None only passes for an impossible probe. What stays undecided is noted among the run's doubts."""

    def attempt() -> tuple[Passes, Run]:
        session.stages.progress = lambda _: None  # this is a forked copy, so the display is not its own
        inner = Run(run.deadline, run.semantics)
        return _all_passes(session, probes, tests, inner, definitions), replace(inner, deadline=NEVER)

    try:  # building a reasoner cannot be interrupted
        run.deadline.check()
        passes, reported = isolated(attempt, Deadline(run.deadline.end + _TIME_TO_REPORT))
    except LimitError as error:
        run.doubts.append(str(error))
        return set()
    run.doubts += reported.doubts
    run.account.absorb(reported.account)
    return passes


def _all_passes(
    session: Session, probes: Sequence[Probe], tests: Sequence[Question | None], run: Run, given: Sequence[ax.Axiom]
) -> Passes:
    """Without nominals, unconnected individuals cannot affect each other, so all probes share one run and no data."""
    ontology = session.ontology
    definitions = [*given, *(axiom for test in tests if test for axiom in test.definitions)]
    schema = [axiom for axiom in ontology.axioms if not isinstance(axiom, _ASSERTIONS)]
    local = ontology.restricted(filter(_is_local, schema))
    everyone = range(len(probes))

    def passes(base: Ontology, chosen: Sequence[int], run: Run = run) -> Passes:
        return _passes(session, base.extended(definitions), {place: probes[place] for place in chosen}, tests, run)

    if not all(map(_is_local, (*definitions, *(axiom for probe in probes for axiom in probe.axioms)))):
        return set().union(*(passes(ontology, [place]) for place in everyone))
    if len(local.axioms) == len(schema) and not any(map(_uses_top, ontology.axioms)):
        return passes(local, everyone)
    proved = passes(local, everyone, replace(run, doubts=[]))
    together = passes(ontology, everyone)  # more assertions never take an entailment away
    doubtful = sorted({place for place, _ in together - proved})
    return proved.union(*(passes(ontology, [place]) for place in doubtful))


def _uses_top(axiom: ax.Axiom) -> bool:
    return any(isinstance(part, Property) and part.iri == owl.topObjectProperty for part in ax.mentions(axiom))


def _is_local(axiom: ax.Axiom) -> bool:
    nominals = (part for part in ax.mentions(axiom) if isinstance(part, OneOf))
    is_dl_safe = isinstance(axiom, ax.SwrlRule | ax.HasKey)
    return not is_dl_safe and not _uses_top(axiom) and all(is_literal(m) for part in nominals for m in part.members)


def _passes(
    session: Session, base: Ontology, probes: dict[int, Probe], tests: Sequence[Question | None], run: Run
) -> Passes:
    def all_tests(places: Iterable[int]) -> Passes:
        return {(place, test) for place in places for test in range(len(tests))}

    absurd = [p for p, probe in probes.items() if any(getattr(a, "type", None) == NOTHING for a in probe.axioms)]
    probes = {place: probe for place, probe in probes.items() if place not in absurd}
    if not probes:
        return all_tests(absurd)
    if not run.deadline.remaining:
        run.doubts.append("the time limit was reached")
        return all_tests(absurd)
    try:
        extended = base.extended(axiom for probe in probes.values() for axiom in probe.axioms)
        joins_values = any(test.joins_values for test in tests if test)
        reasoner = Reasoner(
            extended, program_for(extended, session.stages, joins_values), session.stages, session.hermit
        )
        run.doubts += reasoner.check(run.deadline.remaining or 1e-3)
        return all_tests(absurd) | _answered(reasoner, probes, tests, run)
    except InconsistentError:
        if len(probes) == 1:
            return all_tests([*absurd, *probes])
    listed = list(probes.items())
    halves = (dict(listed[: len(listed) // 2]), dict(listed[len(listed) // 2 :]))
    return all_tests(absurd).union(*(_passes(session, base, half, tests, run) for half in halves))


def _answered(reasoner: Reasoner, probes: dict[int, Probe], tests: Sequence[Question | None], run: Run) -> Passes:
    number: Callable[[Term], int] = reasoner.ontology.dictionary.add
    owners: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for place, probe in probes.items():
        owners[tuple(map(number, probe.terms))].append(place)
    found: Passes = set()
    for position, test in enumerate(tests):
        if test:
            answers = ask(reasoner, test, replace(run, bound=None))
            found |= {(p, position) for row in tuples_of(answers[Level.PROVED].rows) for p in owners.get(row, ())}
            if not answers.agrees(Level.PROVED, Level.POSSIBLE):
                run.doubts += ["a pattern about the schema stayed undecided", *run.account.reasons]
    return found
