"""A `Session` whose facts are in a database. The driver's sample answers what does not depend on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...control.deadlines import Deadline
from ...control.stages import Stages
from ...engine.joins import Table
from ...engine.sql.selects import Predicates
from ...engine.sql.triples import Triples
from ...gap.hermit.process import HermitProcess
from ...model.errors import LimitError
from ...model.ontology import Omission, Ontology
from ...model.queries import ConjunctiveQuery
from ...model.rows import Rows, minus, no_rows, rows_of, unique
from ...model.rules import TOP, Atom, class_predicate
from ...model.terms import Term, is_literal
from ..bounded import Bounded
from ..questions import ClassQuestion, Question
from ..reasoner import Reasoner
from ..run import Run
from ..session import NeedsAllFacts, Session
from .fragments import TooLargeError
from .matching import columns
from .reasoner import SqlAnswers, SqlReasoner

FITS = 250_000
"""Up to so many triples are brought to the driver whole, for what the database cannot do."""
_MANY_CLASSES = 200
MOST_ROWS = 1_000_000
"""Of a pattern whose solutions the driver must hold, for the operators above it."""


@dataclass(frozen=True, eq=False)
class Selection:
    """A statement that selects k and a column for each answer variable, and the tables that it needs."""

    select: str
    needs: object


class SqlSession(Session):
    def __init__(self, ontology: Ontology, stages: Stages, hermit: HermitProcess, triples: Triples) -> None:
        super().__init__(ontology, Stages(stages.without), hermit)
        self.triples, self._shown, self.predicates = triples, stages, Predicates()
        self._in_sql: dict[Reasoner, SqlReasoner] = {}
        self._individuals: dict[Term, bool] = {}
        self._verdict: list[str] | None = None

    def in_sql(self, local: Reasoner) -> SqlReasoner:
        if local not in self._in_sql:
            kept = {self.reasoner, *(extended.reasoner for extended in self._extensions.values())}
            self._in_sql = {each: reasoner for each, reasoner in self._in_sql.items() if each in kept}
            self._in_sql[local] = SqlReasoner(local, self._shown, self.triples, self.predicates, self.lacking)
        return self._in_sql[local]

    def lacking(self, reason: str) -> list[str]:
        if self.triples.count <= FITS:
            raise NeedsAllFacts(reason)
        return [reason]

    def needing_all_facts(self, what: str) -> list[str]:
        return self.lacking(f"{what} is not done in SQL")

    def _unusual(self) -> list[str]:
        doubts = (
            self.needing_all_facts("computing the built-ins of rules") if self.reasoner.program.calculations else []
        )
        if not self.triples.has_all_opaque:
            doubts += self.needing_all_facts("reasoning about so many literals of unknown datatypes")
        return doubts

    def check(self, timeout: float | None) -> list[str]:
        if self._verdict is None:
            doubts, threats, reasoner = self._unusual(), self._plain.omissions.threats(), self.in_sql(self.reasoner)
            if threats:
                self.stricter(threats, timeout)
            doubts += self._culprits(threats)
            try:
                doubts += reasoner.doubts
                reasons = reasoner.doubts_about_consistency(Deadline.after(timeout))
            except LimitError as error:
                reasons = self.lacking(str(error)) if isinstance(error, TooLargeError) else [str(error)]
            self._verdict = [*doubts, *(f"consistency is undecided: {reason}" for reason in dict.fromkeys(reasons))]
        return self._verdict

    def check_lower_bound(self) -> None:
        self.in_sql(self.reasoner).check_lower_bound()

    def threats(self) -> list[str]:
        return [*self._unusual(), *super().threats()]

    def stricter(self, threats: Sequence[Omission], timeout: float | None) -> None:
        self.needing_all_facts("showing that a skipped axiom is harmless")

    def _is_known(self, term: Term) -> bool:
        if term not in self._individuals:
            self._individuals[term] = is_literal(term) or self.in_sql(self.reasoner).is_individual(term)
        return self._individuals[term]

    def select(self, question: Question, run: Run) -> Bounded[Selection | None]:
        """The answers over the terms of the input, left in the database. None stands for no rows."""
        extended = self._extended_for(question)
        reasoner, constants = self.in_sql(extended.reasoner), question.constants
        self.triples.in_the_input(constants)  # this checks that no other term has one of their numbers
        numbers = dict(zip(constants, self.triples.numbers.of_values(constants), strict=True))
        atoms = (reasoner.program.stored(Atom(*goal).substitute(numbers)) for goal in question.goals)
        found = reasoner.answer(ConjunctiveQuery(question.answer, tuple(dict.fromkeys(atoms))), run)
        self.doubt_unless(
            extended.omissions.threats(predicate for predicate, _ in question.goals), run, lambda *_: False
        )
        return self._by_level(found, self._unwanted(question, extended.reasoner, reasoner.unspelt))

    def _unwanted(self, question: Question, local: Reasoner, unspelt: list[int]) -> list[list[int]]:
        """For each answer variable, the elements that are no terms of the input, or only individuals for this query."""
        added = minus(local.program.facts[TOP], self.reasoner.program.facts[TOP])[:, 0]
        names = [name for name in self.ontology.dictionary.texts(added) if not self._is_known(name)]
        newcomers, individuals = self.triples.numbers.of_values(names), self.individual_variables(question)
        return [[*unspelt, *(newcomers if variable in individuals else ())] for variable in question.answer]

    def _by_level(self, found: SqlAnswers, unwanted: list[list[int]]) -> Bounded[Selection | None]:
        database, names = self.triples.database, ["k", *columns(len(unwanted))]
        joins = [
            f"ANTI JOIN {database.values(['id'], [(id_,) for id_ in ids])} AS u{name} ON f.{name} = u{name}.id"
            for name, ids in zip(names[1:], unwanted, strict=True)
            if ids
        ]
        levels = [(found.lower, []), (found.lower, found.proved), (found.lower, [*found.proved, *found.open])]
        levels.append((found.upper, []))

        def at(level: int) -> Selection | None:
            table, rows = levels[level]
            parts = [*filter(None, [table]), *([database.upload(names, [(0, *row) for row in rows])] if rows else [])]
            whole = " UNION ALL ".join(f"SELECT {', '.join(names)} FROM {part}" for part in parts)
            return Selection(f"SELECT f.* FROM ({whole}) AS f {' '.join(joins)}", parts) if parts else None

        return Bounded(at, [(table, len(rows)) for table, rows in levels])

    def ask(self, question: Question, run: Run, selected: Sequence[str] | None = None) -> Bounded[Table]:
        return self.select(question, run).map(
            lambda found: Table(question.answer, self._fetched(found, len(question.answer)))
        )

    def _fetched(self, found: Selection | None, width: int) -> Rows:
        if found is None:
            return no_rows(width)
        database, names = self.triples.database, columns(width)
        table = database.table(f"{found.select} LIMIT {MOST_ROWS + 1}")
        rows = database.rows(f"SELECT {', '.join(['k', *names])} FROM {table}")
        if len(rows) > MOST_ROWS:
            raise TooLargeError(f"a pattern has over {MOST_ROWS:,} solutions, too many for the operators on the driver")
        ids = " UNION ALL ".join(f"SELECT {name} AS id FROM {table}" for name in names)
        numbers = self.in_sql(self.reasoner).fetcher.numbers(f"({ids})") if rows and names else {}
        return unique(rows_of(([numbers[id_] for id_ in row[1:]] for row in rows), width))

    def ask_classes(self, question: ClassQuestion, run: Run) -> Bounded[Table]:
        """Each class is one query. One that has no member in a bound costs no statement."""
        variables, parts = question.answer[:-1], list[Bounded[Table]]()
        if len(question.classes) > _MANY_CLASSES and self.triples.count <= FITS:
            raise NeedsAllFacts("asking for so many classes is slow in SQL")
        for name in question.classes:
            if parts and not run.deadline.remaining:
                run.doubts.append("the time limit was reached")
                break
            class_ = Table((question.variable,), rows_of([[self.ontology.dictionary.add(name)]], 1))
            found = self.ask(Question(variables, ((class_predicate(name), (question.subject,)),)), run)
            parts.append(found.map(class_.join))
        width = len(question.answer)
        return Bounded.combine(
            parts,
            lambda tables: Table(
                question.answer, np.concatenate([no_rows(width), *(table.select(question.answer) for table in tables)])
            ),
        )
