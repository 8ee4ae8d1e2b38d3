"""Justifications: tracking finds the statements that could matter, and the pipeline then tests ever fewer of them."""

import contextlib
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..control.deadlines import Deadline
from ..control.stages import Stages
from ..model import axioms as ax
from ..model.errors import InconsistentError, InputError, LimitError
from ..model.labels import Labels
from ..model.ontology import Ontology
from ..model.rows import rows_of
from ..model.rules import Predicate, class_predicate
from ..model.terms import Term, owl, rdfs
from ..reasoning.bounded import Level
from ..reasoning.questions import compile_question
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..sparql.answering import Source
from ..sparql.given_terms import read_term
from ..sparql.parsing.query import Query
from .explanation import Explanation, Statement
from .matches import Match, matches
from .minimise import minimise
from .nearness import nearest_first
from .rendering import Manchester
from .support import Support, support, trackers

_MOST_CLASHES = 10
_FEW = 32  # statements; more are tried in growing portions
_STAGES = {"solver": "the solver", "summary": "the summary", "hermit": "HermiT"}
_NOT_MINIMAL = "a test stayed undecided, so the explanation may not be minimal"


class _Justifier:
    """`holds` says whether a small knowledge base entails what is to be explained, or None if it cannot tell."""

    def __init__(
        self, session: Session, holds: Callable[[Session], bool | None], deadline: Deadline, without: Iterable[str] = ()
    ) -> None:
        self._session, self._holds, self._deadline = session, holds, deadline
        self._without = session.stages.without.union(without)
        self.reasons: dict[str, None] = {}

    def first(
        self, supports: Iterable[Support], ontology: Ontology, supposed: Collection[Predicate] = ()
    ) -> list[ax.Axiom] | None:
        """A minimal part of the first support that suffices. `supposed` are classes that are taken to have a member."""
        for statements in (found.statements(ontology) for found in supports):
            size = _FEW
            if len(statements) > size:
                statements = nearest_first(statements, supposed, ontology)
            while size < len(statements) and not self._suffices(statements[:size]):
                size *= 2
            if size < len(statements) or self._suffices(statements):
                self.reasons.clear()
                return minimise(statements[:size], self._suffices)
        return None

    def _suffices(self, statements: list[ax.Axiom]) -> bool:
        session, verdict = self._session, None
        if self._deadline.remaining:
            verdict = self._holds(
                Session(
                    session.ontology.restricted(statements),
                    Stages(self._without, engine=session.stages.engine),
                    session.hermit,
                )
            )
        if verdict is None:
            self.reasons[_NOT_MINIMAL] = None
        return bool(verdict)


def _printed(statements: Iterable[ax.Axiom], printer: Manchester) -> tuple[Statement, ...]:
    return tuple(Statement(printer.axiom(axiom), axiom.file) for axiom in statements)


def explain_answer(
    source: Source, query: Query, given: Iterable[Any], run: Run, doubts: list[str], labels: Labels | None
) -> Explanation:
    session, printer = source.session, Manchester(query.prefixes, labels)
    terms = [given] if isinstance(given, str) else list(given)
    if len(terms) != len(query.variables):
        raise InputError(
            f"the query selects {len(query.variables)} variable(s), and the answer has {len(terms)} term(s)."
        )
    row = [read_term(term, query, source.ontology) for term in terms]
    shown = " ".join(printer.term(term) if term else "(unbound)" for term in row) or "true"
    found = matches(query, row, source, run)
    claim, denial = _subsumption(query, row, printer.term) or (None, None)
    if (match := found[Level.PROVED]) is None:
        if reasons := (
            *doubts,
            *run.doubts,
            *(run.account.reasons or ["no stage decided it"]) * bool(found[Level.POSSIBLE]),
        ):
            return Explanation(None, f"{shown} is undecided: it is neither proved nor ruled out.", reasons=reasons)
        refuting = [name for stage, name in _STAGES.items() if run.account.steps.get(stage, (0, 0))[1]]
        cause = (
            f"it is in the upper bound, but {refuting[-1]} refuted it" if refuting else "the upper bound rules it out"
        )
        return Explanation(False, f"{denial}." if denial else f"{shown} is not an answer: {cause}.")

    def holds(small: Session) -> bool | None:
        inner = Run(run.deadline, run.semantics)
        solutions = match.pattern(small, inner).solutions(selected=[])
        if len(solutions[Level.PROVED].rows):
            return True
        return None if inner.doubts or len(solutions[Level.POSSIBLE].rows) else False

    proving = [name for stage, name in _STAGES.items() if run.account.steps.get(stage, (0, 0))[0]]
    how = "it is in the lower bound" if found[Level.LOWER] or not proving else f"{proving[-1]} proved it"
    stated: list[ax.Axiom] = [ax.Annotation(s, p, o, file=file) for s, p, o, file in match.stated]
    if session is None or (stated and not match.triples):
        summary = f"{claim}: it is stated." if claim else f"{shown} is an answer: it is stated."
        return Explanation(True, summary, (_printed(stated, printer),))
    justifier = _Justifier(session, holds, run.deadline)
    supposed = [class_predicate(match.values.get(t.subject, t.subject)) for t in match.triples]
    statements = justifier.first(_answer_supports(match, session, run), session.ontology, supposed)
    claim = claim or f"{shown} is an answer: {how}"
    if statements is None:
        return Explanation(True, f"{claim}.", reasons=("no justification was found in time",))
    statements += stated
    summary = f"{claim}. It follows from {len(statements)} statement{'s' * (len(statements) != 1)}."
    return Explanation(True, summary, (_printed(statements, printer),), tuple(justifier.reasons))


def _subsumption(query: Query, row: Sequence[Term | None], show: Callable[[Term], str]) -> tuple[str, str] | None:
    """If the row says that one named class is below another: that in words, and its opposite."""
    if not query.triples or len(query.triples) > 1 or query.triples[0].predicate != rdfs.subClassOf:
        return None
    values = {f"?{name}": term for name, term in zip(query.variables, row, strict=True) if term}
    sub, _, sup = (values.get(term, term) for term in query.triples[0][:3])
    if sub[0] != "<" or sup[0] != "<":
        return None
    if sup == owl.Nothing:
        return f"{show(sub)} is unsatisfiable", f"{show(sub)} is satisfiable"
    return f"{show(sub)} is a subclass of {show(sup)}", f"{show(sub)} need not be a subclass of {show(sup)}"


def _answer_supports(match: Match, session: Session, run: Run) -> Iterator[Support]:
    pattern, ontology = match.pattern(session, run), session.ontology
    reasoner = session.reasoner_for(question := pattern.question())
    query = compile_question(reasoner, replace(question, answer=()))
    if query is None:
        yield _everything(ontology)
        return
    parts = [part.without_constants() for part in query.parts()]
    if not parts:
        yield Support(list(ontology.axioms), {})
    with contextlib.suppress(LimitError):
        for tracker in trackers(reasoner, run.deadline) if parts else ():
            traces = [tracker.candidates(part, rows_of([given], len(given)), run.deadline) for part, given in parts]
            found = support(traces, tracker.model.equality, reasoner, ontology)
            yield replace(found, axioms=list(ontology.axioms)) if pattern.has_schema else found
    yield _everything(ontology)


def _everything(ontology: Ontology) -> Support:
    return Support(list(ontology.axioms), {p: np.arange(len(rows)) for p, rows in ontology.facts.items()})


def explain_clashes(session: Session, timeout: float, labels: Labels | None) -> Explanation:
    """One justification after another, each found once the facts of those before are taken away."""
    deadline, printer = Deadline.after(timeout), Manchester(session.ontology.prefixes, labels)
    found: list[tuple[Statement, ...]] = []
    reasons: list[str] = []

    def is_inconsistent(small: Session) -> bool | None:
        try:
            return None if small.check(deadline.remaining or 1e-3) else False
        except InconsistentError:
            return True

    while verdict := is_inconsistent(session):
        needless = ["el"] if session.stages.uses("tableau") else []  # on a few statements, the tableau is quicker
        justifier, ontology = _Justifier(session, is_inconsistent, deadline, needless), session.ontology
        if len(found) == _MOST_CLASHES or not (
            statements := justifier.first(_clash_supports(session, deadline), ontology)
        ):
            reasons.append("there are more clashes than are shown")
            break
        found.append(_printed(statements, printer))
        reasons += justifier.reasons
        session = Session(replace(_without(ontology, statements), omissions=()), session.stages, session.hermit)
    if verdict is None:
        reasons += ["there may be more clashes"] if found else session.check(1e-3)
    if not found and not verdict:
        state = "Consistency is undecided" if verdict is None else "The knowledge base is consistent"
        return Explanation(verdict, f"{state}, so there is no clash to explain.", reasons=tuple(reasons))
    summary = f"The knowledge base is inconsistent: {len(found)} clash{'es' * (len(found) != 1)} found."
    return Explanation(True, summary, tuple(found), tuple(dict.fromkeys(reasons)))


def _clash_supports(session: Session, deadline: Deadline) -> Iterator[Support]:
    with contextlib.suppress(LimitError):
        for tracker in trackers(session.reasoner, deadline):
            clashes = tracker.model.clashes
            for seeds in [clashes[:1], clashes][: len(clashes)]:  # one clash has a much smaller support than all
                trace = tracker.clashes(deadline, seeds)
                yield support([trace], tracker.model.equality, session.reasoner, session.ontology)
    yield _everything(session.ontology)


def _without(ontology: Ontology, statements: list[ax.Axiom]) -> Ontology:
    """The ontology without the assertions among the statements. If there are none, without one of the axioms."""
    kinds = (ax.ClassAssertion, ax.PropertyAssertion, ax.SameIndividual)
    dropped = set([statement for statement in statements if type(statement) in kinds] or statements[-1:])
    names = (
        getattr(s, "individual", None) or getattr(s, "subject", None) or getattr(s, "first", None) for s in dropped
    )
    subjects = [ontology.dictionary.find(name) for name in names if isinstance(name, str)]
    positions = {}
    for predicate, rows in ontology.facts.items():
        near = np.flatnonzero(np.isin(rows[:, 0], np.array(subjects, dtype=np.int32)))
        positions[predicate] = near[np.array([a in dropped for a in ontology.assertions(predicate, near)], dtype=bool)]
    return replace(ontology.without_facts(positions), axioms=tuple(a for a in ontology.axioms if a not in dropped))
