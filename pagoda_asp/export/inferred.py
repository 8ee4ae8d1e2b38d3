"""The entailed assertions about the input's own terms, as Turtle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..control.deadlines import Deadline
from ..engine.joins import Table
from ..model.rows import run_lengths, unique
from ..model.rules import EQUAL, Predicate, class_predicate
from ..model.terms import owl
from ..reasoning.bounded import Bounded, Level
from ..reasoning.questions import ClassQuestion, Question
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..reasoning.spellings import as_written
from ..reasoning.taxonomy import taxonomy
from .classification import hierarchy_axioms
from .turtle import Turtle, comments


def inferred(session: Session, run: Run, doubts: Sequence[str], timeout: float, hierarchy: bool) -> Iterator[str]:
    """The classes have one time limit, and each property has its own. What holds of everything is left out."""
    ontology, turtle = session.ontology, Turtle(session.ontology.prefixes)
    signature = ontology.signature
    run.doubts += doubts

    def next_turn() -> Run:
        return replace(run, deadline=Deadline.after(timeout))

    def proved(answers: Bounded[Table], what: str) -> Table:
        if not answers.agrees(Level.PROVED, Level.POSSIBLE):
            run.doubts.append(f"some assertions with {what} stayed undecided")
        return answers[Level.PROVED]

    classes = sorted(name for name in signature.classes if name not in owl)
    members = proved(session.ask_classes(ClassQuestion("?s", "?c", classes), next_turn()), "classes")
    by_class = unique(members.select(["?c", "?s"]))
    found = {
        class_predicate(ontology.dictionary[by_class[start, 0]]): by_class[start : start + length, 1:]
        for start, length in zip(*run_lengths(by_class[:, 0]), strict=True)
    }
    predicates = [Predicate(name, 2, "object") for name in sorted(signature.object_properties)]
    predicates += (Predicate(name, 2, "data") for name in sorted(signature.data_properties))
    for predicate in [*(p for p in predicates if p.name not in owl), EQUAL]:
        question = Question(("?s", "?o"), ((predicate, ("?s", "?o")),))
        rows = as_written(proved(session.ask(question, next_turn()), predicate.name), question, ontology).rows
        found[predicate] = rows[rows[:, 0] != rows[:, 1]] if predicate == EQUAL else rows
    axioms = list(hierarchy_axioms(taxonomy(session, next_turn()))) if hierarchy else []
    yield from turtle.header(f"The entailed assertions: {'possibly incomplete' if run.doubts else 'complete'}.")
    yield from comments("\n".join(dict.fromkeys(run.doubts)))
    yield from turtle.axioms(axioms)
    for predicate, rows in found.items():
        yield from turtle.facts(predicate, rows, ontology.dictionary)
