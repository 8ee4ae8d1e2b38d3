"""Conjunctive queries in the user's terms, and their answers from one reasoner."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..engine.equality import expand
from ..engine.joins import TRUE, Table
from ..model import axioms as ax
from ..model.queries import ConjunctiveQuery
from ..model.rows import Column, Rows, beside, matches, no_rows, rows_of, union
from ..model.rules import TOP, Argument, Atom, Predicate, class_predicate
from ..model.terms import Term
from ..translation.data_ranges import SPARE_VALUES
from .answers import Answers
from .bounded import Bounded
from .memberships import memberships
from .reasoner import Reasoner
from .run import Run

Goal = tuple[Predicate, tuple[str, ...]]
"""An atom over terms and variables. A variable is written `?name`."""


@dataclass(frozen=True)
class Question:
    """A conjunctive query in the user's terms, with the axioms that define its fresh classes."""

    answer: tuple[str, ...]
    goals: tuple[Goal, ...]
    definitions: tuple[ax.Axiom, ...] = ()
    start: Table = field(default=TRUE, compare=False)
    """The only values of one answer variable that are of use. Answers with others may be left out."""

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


@dataclass(frozen=True)
class ClassQuestion:
    """Which of the classes is the subject in? It is a term or a variable, and `variable` stands for the class."""

    subject: str
    variable: str
    classes: Sequence[Term]
    among: Column | None = None
    """The only values of a variable subject that are of use."""

    @property
    def answer(self) -> tuple[str, ...]:
        return (self.subject, self.variable) if self.subject[0] == "?" else (self.variable,)

    @property
    def about_individuals(self) -> Question:
        """A question with the same subject, and with no class in particular."""
        return Question(self.answer[:-1], ((TOP, (self.subject,)),))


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
    answers = reasoner.answer(query, run.deadline, run.account, run.bound, selected, question.start)
    merged = reasoner.bounds.base.equality.merged
    return _by_level(answers, run).map(lambda rows: Table(query.answer, expand(rows, merged)))


def ask_classes(reasoner: Reasoner, question: ClassQuestion, run: Run) -> Bounded[Table]:
    """As `ask`, for the question which classes some individuals are in."""
    dictionary, merged = reasoner.ontology.dictionary, reasoner.bounds.base.equality.merged
    individuals = None if question.among is None else beside(question.among)
    if question.subject[0] != "?":
        number = dictionary.find(question.subject)
        individuals = no_rows(1) if number is None else rows_of([[number]], 1)
    if individuals is not None:
        individuals = union(reasoner.bounds.base.equality(individuals[individuals[:, 0] < reasoner.program.size]))
    answers = memberships(reasoner, [class_predicate(name) for name in question.classes], individuals, run)
    numbers = dictionary.add_spellings(question.classes)

    def as_table(rows: Rows) -> Table:
        if question.subject[0] != "?":
            return Table(question.answer, beside(numbers[rows[:, 1]]))
        left, right = matches(rows[:, 0], merged[:, 0])
        rows = np.concatenate([rows, beside(merged[right, 1], rows[left, 1])])
        return Table(question.answer, beside(rows[:, 0], numbers[rows[:, 1]]))

    return _by_level(answers, run).map(as_table)


def _by_level(answers: Answers, run: Run) -> Bounded[Rows]:
    run.doubts += answers.doubts
    possible = union(answers.proved, answers.open) if len(answers.open) else answers.proved
    levels = (answers.lower, answers.proved, possible, answers.upper)
    return Bounded(levels.__getitem__, [len(rows) for rows in levels])
