"""The steps of `Reasoner`, with the bounds in SQL. A fragment goes to a `Reasoner` in memory."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...bounds.chase import c_chase, el_stage
from ...bounds.shape import Shape
from ...bounds.shifted import lower_rules
from ...control.deadlines import NEVER, Deadline
from ...control.stages import Stages
from ...engine.joins import Table as Rows
from ...engine.sql.database import Row, Table
from ...engine.sql.equality import mapped
from ...engine.sql.selects import Predicates
from ...engine.sql.triples import Triples
from ...engine.sql.workspace import SqlWorkspace
from ...model.errors import InconsistentError, LimitError
from ...model.program import Program
from ...model.queries import ConjunctiveQuery
from ...model.rows import among, rows_of, union
from ...model.rules import BOTTOM, TOP, Atom, Predicate
from ...model.terms import Term, is_literal
from ...translation.track import ANY
from ..reasoner import NO_UPPER_BOUND, Reasoner
from ..run import Run
from . import matching
from .facts import Loader
from .fragments import Fetcher, TooLargeError, tracked

MOST_CANDIDATES = 500_000
_LEAST_SECONDS = 10


@dataclass(frozen=True)
class SqlAnswers:
    """The bounds are tables as `matching.answers` gives them. `proved` and `open` are rows of the gap."""

    lower: Table | None
    upper: Table | None
    proved: Sequence[Row] = ()
    open: Sequence[Row] = ()


class SqlReasoner:
    """`local` reasons over the driver's sample, and has the rules. Each method can raise `LimitError`.

    `lacking` is told why the database cannot settle something, and returns the doubts that are left.
    """

    def __init__(
        self, local: Reasoner, stages: Stages, triples: Triples, number: Predicates, lacking: Callable[[str], list[str]]
    ) -> None:
        self._local, self._triples, self._number, self._lacking = local, triples, number, lacking
        self.program, self._stages, self._database = local.program, stages, triples.database
        self.shape = Shape(self.program, self._stages.uses("el"))
        self._upper: SqlWorkspace | None = None
        self._of_clashes: SqlWorkspace | None = None
        self._activity = ""

    @cached_property
    def _loaded(self) -> tuple[SqlWorkspace, Loader]:
        work = SqlWorkspace(self._database, self._number, self.program, self._show)
        work.rules = lower_rules(self.program, self._stages.uses("shifting"))

        def materialise(_: SqlWorkspace) -> None:
            loader.load()
            work.saturate(limit for limit in self.program.limits if limit.is_horn)

        with self._database.until(NEVER):
            loader = Loader(work, self._triples, self._local.ontology)
        return self._staged("shifting", work, materialise, NEVER), loader

    @property
    def base(self) -> SqlWorkspace:
        return self._loaded[0]

    @property
    def unspelt(self) -> list[int]:
        return self._loaded[1].unspelt

    @property
    def doubts(self) -> list[str]:
        """Why the facts and rules may entail less than the knowledge base."""
        return [*self.program.doubts, *self._loaded[1].doubts]

    @cached_property
    def _el(self) -> SqlWorkspace:
        return self._staged("el", self.base.copy(), el_stage, NEVER)

    def lower_for(self, predicates: Iterable[Predicate]) -> SqlWorkspace:
        return self.lower(self.shape.needs_el_stage(predicates))

    def lower(self, with_el: bool) -> SqlWorkspace:
        return self._el if with_el else self.base

    def upper(self, deadline: Deadline) -> SqlWorkspace:
        if self._upper is None:
            is_chase = self._stages.uses("chase")
            self._upper = self._staged(
                "chase" if is_chase else "upper", self.base.copy(), lambda w: c_chase(w, is_chase, is_chase), deadline
            )
        return self._upper

    def _staged(
        self, name: str, work: SqlWorkspace, extend: Callable[[SqlWorkspace], None], deadline: Deadline
    ) -> SqlWorkspace:
        self._activity = name
        self._database.remark(f"-- The stage {name}.")
        with self._stages.timed(name) as record, self._database.until(deadline):
            extend(work)
            record.size = work.counts.total()
        return work

    def _show(self, news: str) -> None:
        self._stages.progress(f"{self._activity}: {news}")

    def is_individual(self, term: Term) -> bool:
        (number,) = self._triples.numbers.of_values([term])
        found = matching.answers(self.base, ConjunctiveQuery((), (TOP(number),)))
        return found is not None and bool(self._database.count(found))

    def check_lower_bound(self) -> None:
        work = self.base if self.base.counts[BOTTOM] else self.lower_for([BOTTOM])
        if work.counts[BOTTOM]:
            terms = f"{self._triples.spelt} AS t SEMI JOIN {work.facts([BOTTOM])} AS f ON t.id = f.a"
            named = (text for (text,) in self._database.rows(f"SELECT text FROM {terms} ORDER BY text DESC LIMIT 1"))
            raise InconsistentError(next((term for term in named if not is_literal(term)), None))

    def doubts_about_consistency(self, deadline: Deadline) -> list[str]:
        """Step 1. Raises `InconsistentError`."""
        self.check_lower_bound()
        if self.shape.clash_is_exact:
            return []
        upper = self.upper(deadline)
        caveats = self._caveats(upper)
        if not upper.counts[BOTTOM]:
            return caveats
        with self._database.until(deadline):
            fragment = self._in_memory(self.fetcher.program(self.tracked_for_clashes(deadline))[0])
        return [*caveats, *fragment.doubts_about_consistency(deadline)]

    def answer(self, query: ConjunctiveQuery, run: Run) -> SqlAnswers:
        """Steps 2 to 5. The query's constants have the database's numbers."""
        allowed = max(run.deadline.remaining, _LEAST_SECONDS)  # the lower bound is not limited, but a join is
        run.doubts += self.doubts
        below, database = self.lower_for(self.shape.predicates(query)), self._database
        with database.until(Deadline.after(allowed)):
            lower = matching.answers(below, query)
        found = SqlAnswers(lower, lower)
        if self.shape.is_exact(query):
            return found
        if run.bound == "lower":
            run.doubts.append(NO_UPPER_BOUND)
            return found
        try:
            model = self.upper(run.deadline)
            run.doubts += self._caveats(model)
            with database.until(run.deadline):
                found = SqlAnswers(lower, matching.answers(model, query))
                found = replace(found, open=self._gap(found, len(query.answer)))
        except LimitError as error:
            run.doubts += (
                self._lacking(str(error)) if isinstance(error, TooLargeError) else [f"there is no upper bound: {error}"]
            )
            return SqlAnswers(lower, lower)
        if run.bound or not found.open:
            return found
        return self._settled(query, found, run)

    def _caveats(self, upper: SqlWorkspace) -> list[str]:
        """A model that makes other choices may do without these, but only the stages in memory look for one."""
        reasons = [reason for predicate, reason in self.program.caveats.items() if upper.counts[predicate]]
        return [doubt for reason in reasons for doubt in self._lacking(reason)]

    def _gap(self, found: SqlAnswers, width: int) -> list[Row]:
        if found.upper is None:
            return []
        names = ", ".join(["k", *matching.columns(width)])
        known = f"ANTI JOIN {found.lower} USING ({names})" if found.lower else ""
        rows = self._database.rows(f"SELECT {names} FROM {found.upper} {known} LIMIT {MOST_CANDIDATES + 1}")
        if len(rows) > MOST_CANDIDATES:
            raise TooLargeError(f"the gap has over {MOST_CANDIDATES:,} candidates, and does not fit on the driver")
        return sorted(row[1:] for row in rows)

    def _settled(self, query: ConjunctiveQuery, found: SqlAnswers, run: Run) -> SqlAnswers:
        """A candidate is an answer if it is one for each part of the query."""
        unrefuted, unproved = list(found.open), set[Row]()
        for part in sorted(query.parts(), key=lambda part: not self.shape.is_exact(part)):
            places = [query.answer.index(variable) for variable in part.answer]
            values = {row: tuple(row[place] for place in places) for row in unrefuted}
            proved, refuted = self._decided(part, sorted(set(values.values())), run)
            unrefuted = [row for row in unrefuted if values[row] not in refuted]
            unproved.update(row for row in unrefuted if values[row] not in proved)
        proved_rows = [row for row in unrefuted if row not in unproved]
        return replace(found, proved=proved_rows, open=[row for row in unrefuted if row in unproved])

    def _decided(self, part: ConjunctiveQuery, candidates: Sequence[Row], run: Run) -> tuple[set[Row], set[Row]]:
        """The candidates for one part of a query that are proved, and those that are refuted."""
        proved: set[Row] = set()
        try:
            with self._database.until(run.deadline):
                if candidates:
                    proved = self._satisfied(part, candidates)
                doubtful = [row for row in candidates if row not in proved]
                if not doubtful or self.shape.is_exact(part):
                    return proved, set(doubtful)
                work, constants = self._tracked_for(part, doubtful, run.deadline), part.without_constants()[1]
                program, numbers = self.fetcher.program(work, [*constants, *(id_ for row in doubtful for id_ in row)])
        except LimitError as error:
            run.account.reasons += self._lacking(str(error)) if isinstance(error, TooLargeError) else [str(error)]
            return proved, set()
        run.account.fragment_facts = max(run.account.fragment_facts, program.fact_count)
        fragment = self._in_memory(program)
        atoms = (Atom(p, tuple(a if isinstance(a, str) else numbers[a] for a in args)) for p, args in part.atoms)
        query = ConjunctiveQuery(part.answer, tuple(dict.fromkeys(fragment.bounds.shifted.canonical(atoms))))
        images = fragment.bounds.base.equality(
            rows_of(([numbers[id_] for id_ in row] for row in doubtful), len(part.answer))
        )
        answers = fragment.answer(query, run.deadline, run.account, start=Rows(part.answer, union(images)))
        run.account.reasons += answers.doubts
        is_proved = among(images, answers.proved)
        is_open = among(images, answers.open) | bool(answers.doubts)
        proved.update(row for row, holds in zip(doubtful, is_proved, strict=True) if holds)
        return proved, {row for row, may_hold in zip(doubtful, is_proved | is_open, strict=True) if not may_hold}

    def _satisfied(self, part: ConjunctiveQuery, candidates: Sequence[Row]) -> set[Row]:
        """Those that the lower bound has."""
        below, names = self.lower_for(self.shape.predicates(part)), ["k", *matching.columns(len(part.answer))]
        listed = self._database.upload(names, [(0, *row) for row in candidates])
        images = mapped(f"SELECT * FROM {listed}", ["k"], names[1:], below.same)
        found = matching.answers(below, part, self._database.table(f"SELECT DISTINCT * FROM ({images}) AS c"))
        select = f"SELECT {', '.join(names)} FROM {listed} SEMI JOIN {found} USING ({', '.join(names)})"
        return {row[1:] for row in self._database.rows(select)} if found else set()

    def tracked_for_clashes(self, deadline: Deadline) -> SqlWorkspace:
        if self._of_clashes is None:
            upper = self.upper(deadline)
            self._of_clashes = self._tracked(upper, None, None) if upper.counts[BOTTOM] else upper
        return self._of_clashes

    def _tracked_for(self, part: ConjunctiveQuery, candidates: Sequence[Row], deadline: Deadline) -> SqlWorkspace:
        query, constants = part.without_constants()
        start, names = self.tracked_for_clashes(deadline), matching.columns(max(1, len(query.answer)))
        listed = self._database.upload(names, [(*row, *constants) or (ANY,) for row in candidates])
        images = mapped(f"SELECT * FROM {listed}", [], names, start.same)
        return self._tracked(start, query, self._database.table(f"SELECT DISTINCT * FROM ({images}) AS c"))

    def _tracked(self, start: SqlWorkspace, query: ConjunctiveQuery | None, seeds: Table | None) -> SqlWorkspace:
        self._activity = "tracking"
        self._database.remark(f"-- Tracking what is relevant to {'the candidates' if query else 'a clash'}.")
        with self._stages.timed("fragment"):
            return tracked(self.base, start, query, seeds)

    @cached_property
    def fetcher(self) -> Fetcher:
        return Fetcher(self.base, self._triples, self._local.ontology.dictionary, self._loaded[1].terms)

    def _in_memory(self, program: Program) -> Reasoner:
        ontology = replace(self._local.ontology, input_size=program.size)
        return Reasoner(ontology, replace(program, doubts=()), self._stages, self._local.hermit)
