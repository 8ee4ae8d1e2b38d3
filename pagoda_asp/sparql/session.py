"""The reasoner of a knowledge base, and those of its extensions that some queries need."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..bounds.structure import expand
from ..control.deadlines import Deadline
from ..control.stages import Stages
from ..engine.evaluate import Table
from ..gap.checker import Account
from ..gap.hermit_process import HermitProcess
from ..model import axioms as ax
from ..model.expressions import THING
from ..model.ontology import Ontology
from ..model.queries import ConjunctiveQuery
from ..model.rows import minus, no_rows, rows_of, union
from ..model.rules import TOP, Argument, Atom, Predicate
from ..model.terms import Term, is_literal
from ..reasoner import Reasoner
from ..translation.data_ranges import SPARE_VALUES
from ..translation.dependencies import reads
from .bounded import Bounded

_KEPT_EXTENSIONS = 3

Goal = tuple[Predicate, tuple[str, ...]]
"""An atom over terms and variables. A variable is written `?name`."""


@dataclass
class Run:
    """What one SPARQL query may use, and what its patterns have to report."""

    deadline: Deadline
    semantics: str = "mixed"
    bound: str | None = None
    account: Account = field(default_factory=Account)
    doubts: list[str] = field(default_factory=list)
    """Why even the upper bound may miss answers."""
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Question:
    """A conjunctive query in the user's terms, with the axioms that define its fresh classes."""

    answer: tuple[str, ...]
    goals: tuple[Goal, ...]
    definitions: tuple[ax.Axiom, ...] = ()

    @property
    def constants(self) -> list[Term]:
        return list(dict.fromkeys(term for _, terms in self.goals for term in terms if term[0] != "?"))

    @property
    def individuals(self) -> list[str]:
        """The constants and variables that stand where an individual must."""
        found: list[str] = []
        for predicate, terms in self.goals:
            if predicate.kind not in ("annotation", "any"):
                found += terms[:1] if predicate.kind == "data" else terms
        return list(dict.fromkeys(found))

    @property
    def joins_values(self) -> bool:
        """Whether it could tell that two unnamed data values are the same, or use up the spare ones."""
        uses = Counter(terms[-1] for predicate, terms in self.goals if predicate.kind in ("data", "any"))
        shared = any(count > 1 and term[0] == "?" and term not in self.answer for term, count in uses.items())
        return shared or len(uses) >= SPARE_VALUES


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


def compile_question(reasoner: Reasoner, question: Question) -> ConjunctiveQuery | None:
    """The query over stored predicates and representatives. None if it names a term that nothing is known about."""
    numbers: dict[str, Argument] = {}
    for term in question.constants:
        if (number := reasoner.ontology.dictionary.find(term)) is None or number >= reasoner.program.size:
            return None
        numbers[term] = number
    atoms = (reasoner.program.stored(Atom(*goal).substitute(numbers)) for goal in question.goals)
    return ConjunctiveQuery(question.answer, tuple(dict.fromkeys(reasoner.bounds.shifted.canonical(atoms))))


def ask(reasoner: Reasoner, question: Question, run: Run, selected: Sequence[str] | None = None) -> Bounded[Table]:
    """The answers of one reasoner, under every name that they have."""
    if (query := compile_question(reasoner, question)) is None:
        return Bounded.exactly(Table(question.answer, no_rows(len(question.answer))))
    answers = reasoner.answer(query, run.deadline, run.bound, selected)
    run.doubts += answers.doubts
    run.account.absorb(answers.account)
    possible = union(answers.proved, answers.open) if len(answers.open) else answers.proved
    levels, merged = (answers.lower, answers.proved, possible, answers.upper), reasoner.bounds.base.equality.merged
    return Bounded(lambda level: Table(query.answer, expand(levels[level], merged)), [len(rows) for rows in levels])
