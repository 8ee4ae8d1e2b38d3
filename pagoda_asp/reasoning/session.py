"""The reasoner of a knowledge base, and those of its extensions that some queries need."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..bounds.materialisation import Materialisation
from ..control.stages import Stages
from ..engine.joins import Table
from ..gap.hermit.process import HermitProcess
from ..model import axioms as ax
from ..model.errors import InconsistentError
from ..model.expressions import THING
from ..model.ontology import Omission, Ontology
from ..model.rows import minus, no_rows, rows_of
from ..model.rules import NAMED, TOP, Predicate, class_predicate
from ..model.terms import Term, is_literal
from ..translation.predicate_graph import derives, reads
from .bounded import Bounded, Level
from .classifier import Classifier, Hierarchy
from .findings import Findings
from .omissions import Omissions
from .questions import ClassQuestion, Question, ask, ask_classes
from .reasoner import Reasoner, program_for
from .run import Run

_KEPT_EXTENSIONS = 3


class NeedsAllFacts(Exception):
    """The database cannot do this, and its triples are few enough to do it in memory. The argument says what."""


@dataclass
class Extended:
    """The reasoner of the knowledge base with some more axioms, and what is kept beside it."""

    reasoner: Reasoner
    hierarchy: Hierarchy = field(default_factory=Hierarchy)

    @cached_property
    def classifier(self) -> Classifier:
        return Classifier(self.reasoner, self.hierarchy)

    @cached_property
    def omissions(self) -> Omissions:
        return Omissions(self.reasoner)


class Session:
    """It can take up the `Findings` on this ontology, or go on from the first bound of an earlier session."""

    def __init__(
        self, ontology: Ontology, stages: Stages, hermit: HermitProcess, start: Findings | Materialisation | None = None
    ) -> None:
        self.ontology, self.stages, self.hermit = ontology, stages, hermit
        if isinstance(start, Findings):
            self.reasoner = Reasoner(ontology, start.program, stages, hermit, start.closure)
            for name, extension in start.extensions.items():
                self.reasoner.bounds.adopt(name, extension)
            self._plain, self._is_proved = Extended(self.reasoner, start.hierarchy), bool(start.is_consistent)
        else:
            self.reasoner = Reasoner(ontology, program_for(ontology, stages), stages, hermit, start)
            self._plain, self._is_proved = Extended(self.reasoner), False
        self._constrains_everything = any(TOP in reads(statement) for statement in self.reasoner.program.statements)
        self._extensions: dict[tuple[tuple[ax.Axiom, ...], bool], Extended] = {}
        self._stricter: dict[tuple[ax.Axiom, ...], Session | None] = {}

    def check(self, timeout: float | None) -> list[str]:
        """Why consistency is not proved: nothing, if it is. Raises `InconsistentError`."""
        if self._is_proved:
            return []
        doubts = self.reasoner.check(timeout)
        threats = self._plain.omissions.threats()
        if threats and self.stricter(threats, timeout) is None:
            return [*self._culprits(threats), *doubts]
        self._is_proved = not doubts
        return doubts

    def check_lower_bound(self) -> None:
        """Raise `InconsistentError` if the lower bound has a clash."""
        self.reasoner.check_lower_bound()

    @cached_property
    def schema_depends_on_facts(self) -> bool:
        """If no rule names a term or reads an unknown datatype, consistent facts change nothing about the classes."""
        program = self.reasoner.program
        read = {predicate for statement in program.statements for predicate in (*reads(statement), *derives(statement))}
        return any(
            p.kind in ("name", "nominal") or p == NAMED or (p.kind == "range" and p.name[0] == "<") for p in read
        )

    def needing_all_facts(self, what: str) -> list[str]:
        """The doubts about a result for which the caller reads the ontology's facts or triples itself."""
        return []

    def findings(self, clash: InconsistentError | None) -> Findings:
        bounds, verdict = self.reasoner.bounds, False if clash else self._is_proved or None
        closure, clashing = bounds.base.closure(), clash.individual if clash else None
        return Findings(
            self.ontology, bounds.program, closure, bounds.extensions, self._plain.hierarchy, verdict, clashing
        )

    def threats(self) -> list[str]:
        """The reasons of the skipped axioms that are not plainly beyond the reach of the data."""
        return [omission.reason for omission in self._plain.omissions.live_in_the_data]

    def _culprits(self, threats: Sequence[Omission]) -> list[str]:
        """The reasons of those threats that have no excuse, or else of all."""
        plain = [threat for threat in threats if self._plain.omissions.strengthening([threat]) is None]
        return [threat.reason for threat in plain or threats]

    def stricter(self, threats: Sequence[Omission], timeout: float | None) -> Session | None:
        """A consistent knowledge base that entails this one and these skipped axioms, if we have one."""
        axioms = self._plain.omissions.strengthening(threats)
        if axioms is None:
            return None
        if axioms not in self._stricter:
            session = Session(replace(self.ontology.extended(axioms), omissions=()), self.stages, self.hermit)
            try:
                self._stricter[axioms] = None if session.check(timeout) else session
            except InconsistentError:
                self._stricter[axioms] = None
        return self._stricter[axioms]

    def doubt_unless(self, threats: Sequence[Omission], run: Run, agrees: Callable[[Session, Run], bool]) -> None:
        """Note the skipped axioms as doubts, unless a knowledge base that entails them gives no further answer."""
        if not threats or run.bound or run.is_doubted:
            return
        stricter = self.stricter(threats, run.deadline.remaining or 1e-3)
        inner = Run(run.deadline, run.semantics)
        if stricter is None or not agrees(stricter, inner) or inner.doubts:
            run.doubts += self._culprits(threats)

    def extended(self, axioms: Iterable[ax.Axiom], share_values: bool = False) -> Extended:
        """The axioms must extend the knowledge base conservatively, so that it stays consistent."""
        key = tuple(axioms), share_values
        if key == ((), False):
            return self._plain
        if key not in self._extensions:
            if len(self._extensions) >= _KEPT_EXTENSIONS:
                del self._extensions[next(iter(self._extensions))]
            ontology = self.ontology.extended(key[0])
            program = program_for(ontology, self.stages, share_values)
            self._extensions[key] = Extended(Reasoner(ontology, program, self.stages, self.hermit))
        return self._extensions[key]

    def reasoner_for(self, question: Question) -> Reasoner:
        return self._extended_for(question).reasoner

    def _extended_for(self, question: Question) -> Extended:
        """The knowledge base with the question's definitions, and with its new individuals where they matter."""
        added = list(question.definitions)
        if self._constrains_everything or added or any(p.kind == "fixed" or p == TOP for p, _ in question.goals):
            constants = (term for term in question.individuals if term[0] != "?")
            added += (ax.ClassAssertion(term, THING) for term in constants if not self._is_known(term))
        return self.extended(
            added, question.joins_values and (self.reasoner.program.assumes_spare_values or bool(added))
        )

    def _is_known(self, term: Term) -> bool:
        if is_literal(term):
            return True
        number, base = self.ontology.dictionary.find(term), self.reasoner.bounds.base
        if number is None or number >= self.reasoner.program.size:
            return False
        return bool(base.structure.relation(TOP).contains(base.equality(rows_of([[number]], 1)))[0])

    def ask(self, question: Question, run: Run, selected: Sequence[str] | None = None) -> Bounded[Table]:
        """The answers over the terms of the input."""
        extended = self._extended_for(question)
        reasoner = extended.reasoner
        # A query can make an individual of a name, such as a class's. The knowledge base does not, so it is no answer.
        newcomers = no_rows(1)
        if reasoner is not self.reasoner:
            newcomers = minus(reasoner.program.facts[TOP], self.reasoner.program.facts[TOP])
        variables = self.individual_variables(question)

        def of_the_input(table: Table) -> Table:
            if not len(newcomers) and table.rows.max(initial=0) < self.ontology.input_size:
                return table
            is_computed = np.isin(table.rows, reasoner.program.computed_values)
            is_unspelt = ((table.rows >= self.ontology.input_size) & ~is_computed).any(axis=1)
            is_newcomer = np.isin(table.select(variables), newcomers).any(axis=1)
            return table.where(np.asarray(~is_unspelt & ~is_newcomer))

        answers = ask(reasoner, question, run, None if len(newcomers) else selected).map(of_the_input)
        asked = [predicate for predicate, _ in question.goals]
        columns = question.answer if selected is None else selected
        self._compare(answers, columns, extended, asked, run, lambda s, inner: s.ask(question, inner, selected))
        return answers

    def individual_variables(self, question: Question) -> list[str]:
        """The answer variables that only individuals can match."""
        loose = self.ontology.signature.loose_properties
        logical = replace(question, goals=tuple(goal for goal in question.goals if goal[0].name not in loose))
        return [variable for variable in logical.individuals if variable in question.answer]

    def ask_classes(self, question: ClassQuestion, run: Run) -> Bounded[Table]:
        """The individuals of the input, each with each of its classes."""
        extended, size = self._extended_for(question.about_individuals), self.ontology.input_size
        answers = ask_classes(extended.reasoner, question, run)
        if question.subject[0] == "?":
            answers = answers.map(lambda table: table.where(table.column(question.subject) < size))
        asked = map(class_predicate, question.classes)
        self._compare(answers, question.answer, extended, asked, run, lambda s, inner: s.ask_classes(question, inner))
        return answers

    def _compare(
        self,
        answers: Bounded[Table],
        columns: Sequence[str],
        extended: Extended,
        asked: Iterable[Predicate],
        run: Run,
        ask_again: Callable[[Session, Run], Bounded[Table]],
    ) -> None:
        def agrees(stricter: Session, inner: Run) -> bool:
            theirs = ask_again(stricter, inner)[Level.POSSIBLE]
            return not len(minus(theirs.select(columns), answers[Level.POSSIBLE].select(columns)))

        self.doubt_unless(extended.omissions.threats(asked), run, agrees)
