"""The classes of all individuals, or of one: one pass over each bound, and one gap for all the classes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..bounds.structure import Structure
from ..engine.equality import expand
from ..engine.joins import Table
from ..model.errors import LimitError
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, among, beside, minus, no_rows, rows_of, union
from ..model.rules import Predicate
from .answers import Answers
from .reasoner import NO_UPPER_BOUND, Reasoner
from .run import Run


def memberships(reasoner: Reasoner, classes: Sequence[Predicate], individuals: Rows | None, run: Run) -> Answers:
    """Each row has a representative, and the place of one of its classes. `individuals` limits the former."""
    bounds, everything = reasoner.bounds, range(len(classes))

    def members(structure: Structure, places: Sequence[int]) -> Rows:
        found = [no_rows(2)]
        for place in places:
            relation = structure.relation(classes[place])
            if not len(relation):
                continue
            if individuals is None:
                rows = expand(relation.rows[relation.rows[:, 0] < structure.size], structure.merged)
            else:
                rows = individuals[relation.contains(structure.equality(individuals))]
            found.append(beside(rows, np.full(len(rows), place)))
        return np.concatenate(found)

    answers = Answers.exactly(members(bounds.lower_for(classes), everything)).doubting(reasoner.program.doubts)
    doubted = [place for place in everything if bounds.is_doubted(classes[place])]
    if not doubted:
        return answers
    if run.bound == "lower":
        return replace(answers, doubts=(NO_UPPER_BOUND,))
    try:
        model = None if run.bound else reasoner.tableau_model(run.deadline)
        structure = model or bounds.choice(run.deadline) or bounds.chase(run.deadline)
    except LimitError as error:
        return answers.doubting([f"there is no upper bound: {error}"])
    upper = union(answers.lower, members(structure, doubted))
    answers = replace(answers, upper=upper, open=minus(upper, answers.lower)).doubting(bounds.caveats(structure))
    if len(answers.open) and not run.bound:
        answers = _settled_by_tableau(reasoner, classes, answers, run)
    return _settled_class_by_class(reasoner, classes, answers, run)


def _settled_by_tableau(reasoner: Reasoner, classes: Sequence[Predicate], answers: Answers, run: Run) -> Answers:
    if not (reasoner.tableau and reasoner.tableau.has_model):
        return answers
    places = {predicate: place for place, predicate in enumerate(classes)}
    pairs = [(number, classes[place]) for number, place in answers.open.tolist()]
    with reasoner.stages.timed("tableau", len(pairs)):
        verdict = reasoner.tableau.memberships(pairs, reasoner.tableau_turn(run.deadline))
    proved, refuted = (rows_of(((number, places[predicate]) for number, predicate in side), 2) for side in verdict)
    run.account.note("solver", len(proved), len(refuted))
    return answers.settling(proved, refuted)


def _settled_class_by_class(reasoner: Reasoner, classes: Sequence[Predicate], answers: Answers, run: Run) -> Answers:
    """Each class that still has candidates is one query."""
    candidates: dict[int, list[tuple[int]]] = defaultdict(list)
    for number, place in answers.open.tolist():
        candidates[place].append((number,))
    proved, refuted, doubts = [no_rows(2)], [no_rows(2)], list[str]()
    for place, listed in candidates.items():
        if not run.deadline.remaining:
            run.account.reasons.append("the time limit was reached")
            break
        asked, query = rows_of(listed, 1), ConjunctiveQuery(("x",), (classes[place]("x"),))
        found = reasoner.answer(query, run.deadline, run.account, run.bound, start=Table(("x",), asked))
        sure, possible = found.proved[among(found.proved, asked)], union(found.proved, found.open)
        proved.append(beside(sure, np.full(len(sure), place)))
        if not found.doubts:
            ruled_out = minus(asked, possible)
            refuted.append(beside(ruled_out, np.full(len(ruled_out), place)))
        doubts += found.doubts
    if run.bound:
        return answers.raising_lower(union(*proved)).lowering_upper(union(*refuted)).doubting(doubts)
    return answers.settling(union(*proved), union(*refuted)).doubting(doubts)
