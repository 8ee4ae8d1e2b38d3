"""Conjunctive queries in the user's terms, and their answers from one reasoner."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..bounds.structure import expand
from ..engine.joins import Table
from ..model import axioms as ax
from ..model.queries import ConjunctiveQuery
from ..model.rows import no_rows, union
from ..model.rules import Argument, Atom, Predicate
from ..model.terms import Term
from ..translation.data_ranges import SPARE_VALUES
from .bounded import Bounded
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
    answers = reasoner.answer(query, run.deadline, run.account, run.bound, selected)
    run.doubts += answers.doubts
    possible = union(answers.proved, answers.open) if len(answers.open) else answers.proved
    levels, merged = (answers.lower, answers.proved, possible, answers.upper), reasoner.bounds.base.equality.merged
    return Bounded(lambda level: Table(query.answer, expand(levels[level], merged)), [len(rows) for rows in levels])
