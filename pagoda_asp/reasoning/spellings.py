"""Literals match by value, and are returned as they were written."""

from collections import defaultdict

import numpy as np

from ..engine.joins import Table
from ..model.ontology import Ontology
from ..model.rows import rows_of
from .questions import Question


def as_written(table: Table, question: Question, ontology: Ontology) -> Table:
    """Give each value that has several spellings those of the facts that matched.

    For an inferred fact, these are the subject's own spellings, or failing that the first one in the input.
    """
    if not ontology.spellings:
        return table
    done = set()
    for predicate, (subject, *value) in question.goals:
        if predicate.kind in ("object", "class", "fixed") or value[0] not in table.variables or value[0] in done:
            continue
        done.add(value[0])
        column = table.variables.index(value[0])
        has_several = np.isin(table.rows[:, column], list(ontology.dictionary.respelt.values()))
        if not has_several.any():
            continue
        known: dict[tuple[bool, int | None, int], set[int]] = defaultdict(set)
        for stated, rows in ontology.spellings.items():
            for owner, number, spelt in rows.tolist():
                for key in (owner, None) if stated.name == predicate.name else (owner,):
                    known[stated.name == predicate.name, key, number].add(spelt)
        place = table.variables.index(subject) if subject in table.variables else None
        constant = None if subject[0] == "?" else ontology.dictionary.find(subject)
        respelt: list[list[int]] = []
        for row in table.rows[has_several].tolist():
            owner, number = constant if place is None else row[place], row[column]
            spellings = known.get((True, owner, number)) or known.get((False, owner, number)) or {number}
            respelt += ([*row[:column], spelt, *row[column + 1 :]] for spelt in sorted(spellings))
        table = Table(
            table.variables, np.concatenate([table.rows[~has_several], rows_of(respelt, len(table.variables))])
        )
    return table
