"""The entailed assertions about the input's own terms, as Turtle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..control.deadlines import Deadline
from ..model.rules import EQUAL, Predicate, class_predicate
from ..model.terms import owl
from ..reasoning.bounded import Level
from ..reasoning.questions import Question
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..reasoning.spellings import as_written
from .turtle import Turtle, comments


def inferred(session: Session, run: Run, doubts: Sequence[str], timeout: float) -> Iterator[str]:
    """Each class and property is one query, with its own time limit. What holds of everything is left out."""
    ontology, turtle = session.ontology, Turtle(session.ontology.prefixes)
    signature = ontology.signature
    predicates = [class_predicate(name) for name in sorted(signature.classes)]
    predicates += (Predicate(name, 2, "object") for name in sorted(signature.object_properties))
    predicates += (Predicate(name, 2, "data") for name in sorted(signature.data_properties))
    run.doubts += doubts
    found = {}
    for predicate in [*(p for p in predicates if p.name not in owl), EQUAL]:
        variables = ("?s", "?o")[: predicate.arity]
        question = Question(variables, ((predicate, variables),))
        answers = session.ask(question, replace(run, deadline=Deadline.after(timeout)))
        if not answers.agrees(Level.PROVED, Level.POSSIBLE):
            run.doubts.append(f"some assertions with {predicate.name} stayed undecided")
        rows = as_written(answers[Level.PROVED], question, ontology).rows
        found[predicate] = rows[rows[:, 0] != rows[:, 1]] if predicate == EQUAL else rows
    yield from turtle.header(f"The entailed assertions: {'possibly incomplete' if run.doubts else 'complete'}.")
    yield from comments("\n".join(dict.fromkeys(run.doubts)))
    for predicate, rows in found.items():
        yield from turtle.facts(predicate, rows, ontology.dictionary)
