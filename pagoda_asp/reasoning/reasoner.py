"""The pipeline of Zhou et al. 2015, Section 3: bounds first, and the gap between them only where there is one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

from ..bounds.bounds import Bounds
from ..bounds.materialisation import Closure, Materialisation
from ..bounds.rewritten import RewritingBound
from ..bounds.structure import Structure
from ..control.deadlines import Deadline
from ..control.stages import Stages
from ..engine.joins import TRUE, Table
from ..gap.checker import Account, GapChecker
from ..gap.hermit.process import HermitProcess
from ..gap.tableau.prover import Tableau
from ..model.errors import InconsistentError, LimitError
from ..model.ontology import Ontology
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, minus, rows_of, tuples_of, union, unique
from ..model.rules import BOTTOM
from ..model.terms import is_literal
from ..translation.aliases import store_once
from ..translation.normalise import normalise
from .answers import Answers
from .engines import engine_for

LARGE = 20_000
"""From so many facts on, building one more model is cheaper than extracting a fragment."""
NO_UPPER_BOUND = "the upper bound was not asked for"
_MOST_FOR_TABLEAU = 500_000  # facts
_TABLEAU_SECONDS, _TABLEAU_FACTS_A_SECOND = 20, 2000  # its budget for one model


def rules_of(ontology: Ontology, share_values: bool, literally: bool = False) -> Program:
    """What `normalise` gives, with the tables of the rules' built-ins filled in."""
    translate = partial(normalise, ontology, share_values=share_values, literally=literally)
    program = translate()
    if not program.calculations:
        return program
    from ..bounds.calculating import calculate  # few ontologies need all that it imports

    return translate(calculated=calculate(program, ontology.dictionary))


def program_for(ontology: Ontology, stages: Stages, share_values: bool = False) -> Program:
    with stages.timed("normalisation") as record:
        program = store_once(rules_of(ontology, share_values))
        record.size = len(program.statements)
    return program


class Reasoner:
    """`program` is the ontology's. `Bounds` says what they may `start` from."""

    def __init__(
        self,
        ontology: Ontology,
        program: Program,
        stages: Stages,
        hermit: HermitProcess,
        start: Closure | Materialisation | None = None,
    ) -> None:
        self.ontology, self.program, self.stages, self.hermit = ontology, program, stages, hermit
        self.fact_count = program.fact_count
        self.bounds = Bounds(program, engine_for(stages.engine, self.fact_count), stages, start)
        self.gap = GapChecker(self.bounds, stages, hermit)
        self._is_large = self.fact_count >= LARGE
        self._doubts: list[str] | None = None
        self._time_tried = 0.0

    def check(self, timeout: float | None) -> list[str]:
        """Step 1. Raises `InconsistentError`, or returns why consistency is not proved: nothing, if it is."""
        deadline = Deadline.after(timeout)
        has_much_more_time = deadline.remaining > 1.5 * self._time_tried
        if self._doubts is None or (self._doubts and has_much_more_time):
            self._time_tried = deadline.remaining
            reasons = self.doubts_about_consistency(deadline)
            self._doubts = [f"consistency is undecided: {reason}" for reason in dict.fromkeys(reasons)]
        return [*self.program.doubts, *self._doubts]

    def check_lower_bound(self) -> None:
        """Raise `InconsistentError` if the lower bound has a clash."""
        clashes = self.bounds.shifted.clashes
        if not len(clashes):
            clashes = self.bounds.lower_for([BOTTOM]).clashes
        if len(clashes):
            size = min(self.ontology.input_size, self.program.size)
            named = (self.ontology.dictionary[number] for number in clashes[:, 0].tolist() if number < size)
            raise InconsistentError(next((term for term in named if not is_literal(term)), None))

    def doubts_about_consistency(self, deadline: Deadline) -> list[str]:
        self.check_lower_bound()
        if self.bounds.clash_is_exact or self.tableau_model(deadline) or self.bounds.choice(deadline):
            return []
        upper, caveats = self._chase_if_in_time(deadline)
        if upper and not len(upper.clashes):
            return caveats
        account = Account()
        try:
            is_proved = self.gap.is_consistent(deadline, account)
        except LimitError as error:
            return [str(error)]
        return caveats if is_proved else account.reasons or ["no stage settled it"]

    def answer(
        self,
        query: ConjunctiveQuery,
        deadline: Deadline,
        account: Account,
        bound: str | None = None,
        selected: Sequence[str] | None = None,
        start: Table = TRUE,
    ) -> Answers:
        """Steps 2 to 5, for a query over stored predicates and representatives. With a `bound`, nothing is verified.

        If only the distinct values of some `selected` variables matter, candidates that add none are dropped.
        `start` may have the only values of an answer variable that are of use.
        """
        # Step 2: the bounds. Often the shape of the rules shows that the lower one has every answer.
        start = Table(start.variables, self.bounds.base.equality(start.rows))
        answers = Answers.exactly(self.bounds.lower(query).answers(query, start)).doubting(self.program.doubts)
        if self.bounds.is_exact(query):
            return answers
        if bound == "lower":
            return self._lower_only(query, answers, deadline)
        try:  # each further bound is only computed if a gap is left
            model = None if bound else self._model_for(query, deadline)
            upper = model or self.bounds.choice(deadline) or self.bounds.chase(deadline)
            answers = self._bounded_above(query, answers, upper, start, selected)
            if model:
                verdict = self._checked_gap(query, answers.open, partial(self._by_tableau, deadline, account))
                answers = self._lowered_by_choice(query, answers.settling(*verdict), deadline)
            elif bound is None:
                answers = self._refuted_by_model(query, answers, deadline, account)
            answers = self._raised_by_rewriting(query, answers, deadline)
            if model or self.bounds.has_model:
                answers = self._lowered_by_chase(query, answers, deadline)
        except LimitError as error:
            answers = answers.doubting([f"there is no upper bound: {error}"])
        if bound or not len(answers.open):
            return answers

        # Steps 3 and 4: the fragment that is relevant to the gap, and the check of each candidate on it.
        proved, refuted = self._checked_gap(query, answers.open, partial(self._on_fragment, deadline, account))

        # Step 5: the lower bound, with the candidates that were proved.
        return answers.settling(proved, refuted)

    @cached_property
    def tableau(self) -> Tableau | None:
        """None if it is turned off, or if the data is too large for it."""
        if not self.stages.uses("tableau"):
            return None
        return Tableau(self.bounds.base, may_load_data=self.fact_count <= _MOST_FOR_TABLEAU)

    def tableau_model(self, deadline: Deadline) -> Structure | None:
        """The named part of a model. On large data it only serves if the choice chase, which is quicker, fails."""
        if not self.stages.uses("tableau") or self.fact_count > _MOST_FOR_TABLEAU:
            return None
        if self._is_large and self.bounds.choice(deadline):
            return None
        assert self.tableau
        with self.stages.timed("tableau"):
            return self.tableau.model(self.tableau_turn(deadline))

    def tableau_turn(self, deadline: Deadline) -> Deadline:
        """The tableau's time for one model, or for one gap. It leaves the other stages as much."""
        budget = _TABLEAU_SECONDS + self.fact_count / _TABLEAU_FACTS_A_SECOND
        return deadline.within(min(deadline.remaining / 2, budget))

    def _model_for(self, query: ConjunctiveQuery, deadline: Deadline) -> Structure | None:
        """The tableau's model, if that has all the query's answers."""
        model = None if query.existential else self.tableau_model(deadline)
        return model if model and self.tableau and self.tableau.bounds_from_above(query) else None

    def _lower_only(self, query: ConjunctiveQuery, answers: Answers, deadline: Deadline) -> Answers:
        if self.stages.uses("rewriting") and self._rewriting.is_useful:
            with self.stages.timed("rewriting"):
                answers = Answers.exactly(union(answers.lower, self._rewriting.answers(query, deadline)))
        return replace(answers, doubts=(NO_UPPER_BOUND,))

    def _bounded_above(
        self,
        query: ConjunctiveQuery,
        answers: Answers,
        structure: Structure,
        start: Table,
        selected: Sequence[str] | None,
    ) -> Answers:
        """The candidates are the answers in an upper bound that the lower one lacks."""
        upper, selected = structure.answers(query, start), query.answer if selected is None else selected
        # A row with a value that the input does not spell is never returned, so it makes no candidate needless.
        returned = answers.lower[(answers.lower < self.ontology.input_size).all(axis=1)]
        is_needless = among(Table(query.answer, upper).select(selected), Table(query.answer, returned).select(selected))
        candidates = minus(upper[~is_needless], answers.lower)
        return replace(answers, upper=upper, open=candidates).doubting(self.bounds.caveats(structure))

    def _refuted_by_model(
        self, query: ConjunctiveQuery, answers: Answers, deadline: Deadline, account: Account
    ) -> Answers:
        """The solver stage's first try on large data: one model whose choices avoid what the candidates lack."""
        if not (len(answers.open) and self._is_large and self.stages.uses("solver") and self.bounds.has_model):
            return answers
        lacking = [part for part in query.parts() if len(self._unproved(query, part, answers.open))]
        avoid = {predicate for part in lacking for predicate in self.bounds.predicates(part)}
        with self.stages.timed("solver"):
            model = self.bounds.countermodel(avoid, deadline.within(deadline.remaining / 4))
            if model is None:
                return answers
            refuted = minus(answers.open, model.satisfied(query, answers.open))
        account.note("solver", proved=0, refuted=len(refuted))
        return answers.refuting(refuted)

    def _raised_by_rewriting(self, query: ConjunctiveQuery, answers: Answers, deadline: Deadline) -> Answers:
        if not (len(answers.open) and self.stages.uses("rewriting")):
            return answers
        with self.stages.timed("rewriting"):
            return answers.raising_lower(self._rewriting.satisfied(query, answers.open, deadline))

    def _lowered_by_choice(self, query: ConjunctiveQuery, answers: Answers, deadline: Deadline) -> Answers:
        """The tableau's stand-ins for detours are coarse, so another model may lack some candidates."""
        if not (len(answers.open) and self.tableau and self.tableau.may_detour(query)):
            return answers
        model = self.bounds.choice(deadline)
        return answers.lowering_upper(minus(answers.open, model.satisfied(query, answers.open))) if model else answers

    def _lowered_by_chase(self, query: ConjunctiveQuery, answers: Answers, deadline: Deadline) -> Answers:
        """The chase and the model are incomparable, so an answer must be in both."""
        if not len(answers.open):
            return answers
        chase, caveats = self._chase_if_in_time(deadline)
        if chase is None or caveats:
            return answers.doubting(caveats)
        return answers.lowering_upper(minus(answers.open, chase.satisfied(query, answers.open)))

    def _chase_if_in_time(self, deadline: Deadline) -> tuple[Structure | None, list[str]]:
        """The c-chase, and why nothing may be refuted on it or on a fragment."""
        try:
            upper = self.bounds.chase(self.bounds.brief(deadline))
        except LimitError:
            return None, list(self.program.caveats.values())
        return upper, self.bounds.caveats(upper)

    def _checked_gap(
        self, query: ConjunctiveQuery, gap: Rows, decide: Callable[[ConjunctiveQuery, Rows], tuple[Rows, Rows]]
    ) -> tuple[Rows, Rows]:
        """The candidates that are proved, and those that are refuted.

        A candidate is an answer if it is one for each part of the query, and a part has far fewer candidates.
        """
        unrefuted = provable = gap
        for part in query.parts():
            doubtful = self._unproved(query, part, unrefuted)
            proved, refuted = decide(part, doubtful)
            unrefuted = unrefuted[~among(Table(query.answer, unrefuted).select(part.answer), refuted)]
            provable = provable[~among(Table(query.answer, provable).select(part.answer), minus(doubtful, proved))]
        return provable[among(provable, unrefuted)], minus(gap, unrefuted)

    def _by_tableau(
        self, deadline: Deadline, account: Account, part: ConjunctiveQuery, candidates: Rows
    ) -> tuple[Rows, Rows]:
        """The candidates for one part of a query that the tableau proves, and those that it refutes."""
        if not len(candidates) or self.bounds.is_exact(part):
            return candidates[:0], candidates
        (predicate, (term, *_)), *others = part.atoms
        if others or not self.tableau or (predicate.arity == 1 and predicate.kind != "class"):
            return candidates[:0], candidates[:0]
        if predicate.arity == 2:
            with self.stages.timed("tableau", len(candidates)):
                verdict = self.tableau.links(part, candidates, self.tableau_turn(deadline))
            account.note("solver", *map(len, verdict))
            return verdict
        pairs = [(row[0] if isinstance(term, str) else term, predicate) for row in candidates.tolist()]
        with self.stages.timed("tableau", len(pairs)):
            proved, refuted = self.tableau.memberships(pairs, self.tableau_turn(deadline))
        account.note("solver", len(proved), len(refuted))
        return candidates[[pair in proved for pair in pairs]], candidates[[pair in refuted for pair in pairs]]

    def _on_fragment(
        self, deadline: Deadline, account: Account, part: ConjunctiveQuery, candidates: Rows
    ) -> tuple[Rows, Rows]:
        """The candidates for one part of a query that the stages of the gap prove, and those that they refute."""
        if not len(candidates) or self.bounds.is_exact(part):
            return candidates[:0], candidates
        verdict = self.gap.check(part, tuples_of(candidates), deadline, account)
        return rows_of(verdict.proved, len(part.answer)), rows_of(verdict.refuted, len(part.answer))

    def _unproved(self, query: ConjunctiveQuery, part: ConjunctiveQuery, candidates: Rows) -> Rows:
        """The candidates' values for one part of the query, where the lower bound does not have them."""
        projected = unique(Table(query.answer, candidates).select(part.answer))
        return minus(projected, self.bounds.lower(part).satisfied(part, projected))

    @cached_property
    def _rewriting(self) -> RewritingBound:
        return RewritingBound(self.bounds.base, self.stages.uses("el"))
