"""The last stage: HermiT decides candidates by refutation, on the fragment rolled up into OWL.

It gets no datatypes, chains, keys or rules. Translation has turned the first two into plain classes, and DL-safe
rules are handed over ground. That keeps clear of the parts of this build that are known to be faulty.
"""

from collections import defaultdict
from collections.abc import Iterator

from ...control.deadlines import Deadline
from ...model import axioms as ax
from ...model.errors import InconsistentError, LimitError
from ...model.rules import Predicate, Role, Rule
from ...model.terms import Term
from ...translation.roll_up import RollUp, can_roll_up
from ..dependencies import plan_calls
from ..problem import CLASH_NEAR, Candidate, Fragment, Problem, Verdict
from .owl_text import ontology_text
from .process import HermitProcess

_HUB = "<urn:x:hub>"


def obstacle(problem: Problem) -> str | None:
    """Why HermiT cannot take the problem, if so."""
    if not can_roll_up(problem.query, lambda predicate: predicate not in problem.fragment.program.paths):
        return "the query has a cycle of existential variables, which cannot be rolled up for HermiT"
    return None


def decide(
    problem: Problem, process: HermitProcess, verdict: Verdict, deadline: Deadline, use_dependencies: bool
) -> None:
    """Raises `InconsistentError` if this is the consistency problem, and the fragment has no model."""
    caller = _Caller(problem, process, verdict, deadline)
    try:
        if use_dependencies:
            plan_calls(problem, caller.ask, verdict, deadline)
        else:
            for candidate in (candidate for group in problem.groups() for candidate in group):
                if (is_answer := caller.ask([candidate])) is not None:
                    (verdict.proved if is_answer else verdict.refuted).add(candidate)
    except LimitError as error:
        verdict.reasons.append(str(error))


def _individual(constant: int) -> Term:
    return f"<urn:x:i{constant}>"


class _Caller:
    def __init__(self, problem: Problem, process: HermitProcess, verdict: Verdict, deadline: Deadline) -> None:
        self._problem, self._process, self._verdict, self._deadline = problem, process, verdict, deadline
        self._part_of = {candidate: part for part, group in enumerate(problem.groups()) for candidate in group}
        self._given_up: set[int] = set()
        self._numbers: dict[Predicate, int] = {}
        self._loaded: tuple[set[int], str] = (set(), "")
        fragment = problem.fragment
        self._is_exact = fragment.program.chains_outside_dl.isdisjoint(fragment.statements)
        self._roll_up = RollUp(self._iri, self._named_by, fragment.program.paths)

    def ask(self, candidates: list[Candidate]) -> bool | None:
        """Whether in every model one of the candidates is an answer. None if that stays unknown."""
        self._deadline.check()
        parts = {self._part_of[candidate] for candidate in candidates}
        if parts & self._given_up:
            return None
        # One hard corner must leave time for the others.
        is_last = len(candidates) == 1 and not self._verdict.open(
            c for c, part in self._part_of.items() if part not in parts and part not in self._given_up
        )
        share = self._deadline if is_last else self._deadline.within(self._deadline.remaining / 2)
        try:
            if parts != self._loaded[0]:
                self._loaded = (
                    parts,
                    ontology_text(share.checking(self._axioms(self._problem.only(candidates).fragment))),
                )
            query = self._problem.query
            denials = [
                a for c in share.checking(candidates) for a in self._roll_up.negation(query, [*map(_individual, c)])
            ]
            self._verdict.hard_calls += 1
            has_model = self._process.is_consistent(self._loaded[1], ontology_text(denials), share)
        except LimitError as error:
            if len(candidates) == 1:
                self._given_up |= parts
                self._verdict.reasons.append(str(error))
            return None
        if not has_model and query == CLASH_NEAR:
            raise InconsistentError
        if has_model and not self._is_exact:
            self._verdict.reasons.append(
                "the gap depends on a non-simple property or an irregular chain, outside OWL 2 DL"
            )
            return None
        return not has_model

    def _iri(self, predicate: Predicate) -> Term:
        return f"<urn:x:p{self._numbers.setdefault(predicate, len(self._numbers))}>"

    def _named_by(self, name: Predicate) -> Term:
        rows = self._problem.fragment.facts.get(name)
        return _individual(rows[0, 0]) if rows is not None else self._iri(name.variant("absent"))

    def _axioms(self, fragment: Fragment) -> Iterator[ax.Axiom]:
        roll_up = self._roll_up
        walks = any(isinstance(statement, Rule) and statement.is_chain for statement in fragment.statements)
        inclusions = [rule for rule in fragment.program.rules if rule.is_role_inclusion] if walks else []
        for statement in dict.fromkeys([*fragment.statements, *inclusions]):
            if isinstance(statement, Rule) and statement.is_dl_safe:
                for instance in fragment.instances(statement, fragment):
                    yield from roll_up.ground_rule(statement, {v: _individual(c) for v, c in instance.items()}, _HUB)
            elif not (isinstance(statement, Rule) and statement.is_chain):
                yield roll_up.statement(statement)
        for predicate, rows in fragment.facts.items():
            if predicate.arity == 1:
                class_ = roll_up.class_(predicate)
                yield from (ax.ClassAssertion(_individual(constant), class_) for (constant,) in rows.tolist())
            else:
                property = roll_up.property(Role(predicate))
                yield from (ax.PropertyAssertion(_individual(s), property, _individual(o)) for s, o in rows.tolist())
        yield from self._differences(fragment)

    def _differences(self, fragment: Fragment) -> Iterator[ax.Axiom]:
        groups: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for constant, group, identity in fragment.distinct.tolist():
            groups[group][identity].append(constant)
        for members in (list(group.values()) for group in groups.values() if len(group) > 1):
            yield ax.DifferentIndividuals(tuple(_individual(same[0]) for same in members))
            for same in (same for same in members if len(same) > 1):  # opaque values, which may equal each other
                others = [constant for other in members if other is not same for constant in other]
                yield from (ax.DifferentIndividuals((_individual(a), _individual(b))) for a in same for b in others)
