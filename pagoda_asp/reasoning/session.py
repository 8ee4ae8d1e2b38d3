"""The reasoner of a knowledge base, and those of its extensions that some queries need."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..control.stages import Stages
from ..engine.joins import Table
from ..gap.hermit.process import HermitProcess
from ..model import axioms as ax
from ..model.expressions import THING
from ..model.ontology import Ontology
from ..model.rows import minus, no_rows, rows_of
from ..model.rules import TOP
from ..model.terms import Term, is_literal
from ..translation.predicate_graph import reads
from .bounded import Bounded
from .questions import Question, ask
from .reasoner import Reasoner
from .run import Run

_KEPT_EXTENSIONS = 3


class Session:
    def __init__(self, ontology: Ontology, stages: Stages, hermit: HermitProcess) -> None:
        self.ontology, self.stages, self.hermit = ontology, stages, hermit
        self.reasoner = Reasoner(ontology, stages, hermit)
        self._constrains_everything = any(TOP in reads(statement) for statement in self.reasoner.program.statements)
        self._extensions: dict[tuple[tuple[ax.Axiom, ...], bool], Reasoner] = {}

    def reasoner_for(self, question: Question) -> Reasoner:
        """Definitions and new individuals extend the knowledge base conservatively, so it stays consistent."""
        added = list(question.definitions)
        if self._constrains_everything or added or any(p.kind == "fixed" or p == TOP for p, _ in question.goals):
            constants = (term for term in question.individuals if term[0] != "?")
            added += (ax.ClassAssertion(term, THING) for term in constants if not self._is_known(term))
        key = tuple(added), question.joins_values and (self.reasoner.program.assumes_spare_values or bool(added))
        if key == ((), False):
            return self.reasoner
        if key not in self._extensions:
            if len(self._extensions) >= _KEPT_EXTENSIONS:
                del self._extensions[next(iter(self._extensions))]
            self._extensions[key] = Reasoner(self.ontology.extended(added), self.stages, self.hermit, key[1])
        return self._extensions[key]

    def _is_known(self, term: Term) -> bool:
        if is_literal(term):
            return True
        number, base = self.ontology.dictionary.find(term), self.reasoner.bounds.base
        if number is None or number >= self.reasoner.program.size:
            return False
        return bool(base.structure.relation(TOP).contains(base.equality(rows_of([[number]], 1)))[0])

    def ask(self, question: Question, run: Run, selected: Sequence[str] | None = None) -> Bounded[Table]:
        """The answers over the terms of the input."""
        reasoner = self.reasoner_for(question)
        # A query can make an individual of a name, such as a class's. The knowledge base does not, so it is no answer.
        newcomers = no_rows(1)
        if reasoner is not self.reasoner:
            newcomers = minus(reasoner.program.facts[TOP], self.reasoner.program.facts[TOP])
        loose = self.ontology.signature.loose_properties
        logical = replace(question, goals=tuple(goal for goal in question.goals if goal[0].name not in loose))
        variables = [variable for variable in logical.individuals if variable in question.answer]

        def of_the_input(table: Table) -> Table:
            is_unspelt = (table.rows >= self.ontology.input_size).any(axis=1)
            is_newcomer = np.isin(table.select(variables), newcomers).any(axis=1)
            return table.where(np.asarray(~is_unspelt & ~is_newcomer))

        return ask(reasoner, question, run, None if len(newcomers) else selected).map(of_the_input)
