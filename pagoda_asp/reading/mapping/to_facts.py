"""The triples of all documents, sorted in bulk into facts and the triples that spell axioms."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ...model.dictionary import Dictionary
from ...model.ontology import Omission
from ...model.rows import Column, Mask, Rows, run_lengths, unique
from ...model.rules import EQUAL, TOP, Predicate, class_predicate
from ...model.terms import Term, local_name, owl, rdf, rdfs
from ..syntaxes.encoded import TRIPLE_TERM
from . import vocabulary
from .triple_graph import Triple, short

_SUBJECT, _OBJECT, _FILE = 0, 1, 2


class Statements:
    """Triples by predicate, and by class for `rdf:type`. A row is (subject, object, document)."""

    def __init__(self, dictionary: Dictionary, files: Sequence[str], documents: Sequence[Rows]) -> None:
        self.dictionary, self.files = dictionary, files
        self.schema: list[Triple] = []
        self.skipped: list[Omission] = []
        self.partly_used: set[Term] = set()
        """The properties that have lost rows."""
        self.classes: dict[Term, Rows] = {}
        self.properties: dict[Term, Rows] = {}
        self._is_literal: Mask = dictionary.starting_with('"')
        by_predicate: dict[Term, list[Rows]] = defaultdict(list)
        for number, triples in enumerate(documents):
            rows = triples[:, [0, 2, 1]]
            rows[:, _FILE] = number
            for predicate, part in self._grouped(rows, triples[:, 1]):
                by_predicate[predicate].append(part)
        for predicate in list(by_predicate):
            self._sort(predicate, np.concatenate(by_predicate.pop(predicate)))

    def _grouped(self, rows: Rows, key: Column) -> Iterator[tuple[Term, Rows]]:
        order = np.argsort(key, kind="stable")
        for start, length in zip(*run_lengths(key[order]), strict=True):
            yield self.dictionary[key[order[start]]], rows[order[start : start + length]]

    def _sort(self, predicate: Term, rows: Rows) -> None:
        if (quoted := self.dictionary.find(TRIPLE_TERM)) is not None:
            rows = self._skip(predicate, rows, rows[:, _OBJECT] == quoted, "OWL gives quoted triples no meaning")
        if predicate == owl.sameAs:
            rows = self._skip(predicate, rows, self._is_literal[rows[:, _OBJECT]], "a literal is no individual")
        if predicate == rdf.type:
            for type_, part in self._grouped(rows, rows[:, _OBJECT]):
                if type_[0] != "<" or vocabulary.is_structural(type_):
                    self._add_to_schema(predicate, part)
                else:
                    self.classes[type_] = part
        elif vocabulary.is_structural(predicate):
            self._add_to_schema(predicate, rows)
        elif len(rows):
            self.properties[predicate] = rows

    def _add_to_schema(self, predicate: Term, rows: Rows) -> None:
        subjects, values = (self.dictionary.texts(rows[:, column]) for column in (_SUBJECT, _OBJECT))
        files = map(self.files.__getitem__, rows[:, _FILE].tolist())
        self.schema += (Triple(s, predicate, o, file) for s, o, file in zip(subjects, values, files, strict=True))

    def _skip(self, predicate: Term, rows: Rows, bad: Mask, reason: str) -> Rows:
        for file in np.unique(rows[bad, _FILE]).tolist():
            count = np.count_nonzero(bad & (rows[:, _FILE] == file))
            effects = (
                None if vocabulary.is_structural(predicate) or predicate in owl else frozenset([predicate, owl.Thing])
            )
            text = f"{self.files[file]}: skipped {count} triple(s) with {short(predicate)}: {reason}"
            self.skipped.append(Omission(text, effects=effects))
            self.partly_used.add(predicate)
        return rows[~bad]

    def skip_values(self, is_bad: Callable[[Term], bool], reason: str) -> None:
        bad = np.fromiter(map(is_bad, self.dictionary), bool, len(self.dictionary))
        for name, rows in self.properties.items():
            self.properties[name] = self._skip(name, rows, bad[rows[:, _OBJECT]], reason)

    def add(self, triples: Sequence[Triple]) -> None:
        """Take back, as facts, triples that turned out to be part of no axiom."""
        number, files = self.dictionary.add, {name: index for index, name in enumerate(self.files)}
        for predicate in {triple.predicate for triple in triples}:
            rows = [(number(s), number(o), files[file]) for s, p, o, file in triples if p == predicate]
            self.properties[predicate] = np.array(rows, dtype=np.int32)

    def texts_about(self, subjects: Mask) -> dict[tuple[Term, Term], str]:
        """For each of the subjects and each property, the text of one of its literals."""
        found, terms = dict[tuple[Term, Term], str](), self.dictionary
        for name, rows in self.properties.items() if subjects.any() else ():
            chosen = rows[subjects[rows[:, _SUBJECT]] & self._is_literal[rows[:, _OBJECT]]]
            found |= {(terms[subject], name): local_name(terms[value]) for subject, value, _ in chosen.tolist()}
        return found

    def drop_about(self, subjects: Mask) -> None:
        """Forget the property values of these subjects."""
        if not subjects.any():
            return
        kept = {name: rows[~subjects[rows[:, _SUBJECT]]] for name, rows in self.properties.items()}
        self.partly_used.update(name for name, rows in kept.items() if len(rows) < len(self.properties[name]))
        self.properties = {name: rows for name, rows in kept.items() if len(rows)}

    def kinds_used(self, name: Term) -> list[str]:
        literals = self._is_literal[self.properties[name][:, _OBJECT]]
        return ["data"] * bool(literals.any()) + ["object"] * (not literals.all())

    def facts(self, annotations: set[Term]) -> Iterator[tuple[Predicate, Rows, Column]]:
        """Each predicate with its rows and the document of each row. A predicate may come more than once."""
        for name, rows in self.classes.items():
            yield predicate_of_type(name), rows[:, :1], rows[:, _FILE]
        for name, rows in self.properties.items():
            if name == owl.sameAs or name in annotations:
                yield EQUAL if name == owl.sameAs else Predicate(name, 2, "annotation"), rows[:, :2], rows[:, _FILE]
                continue
            literals = self._is_literal[rows[:, _OBJECT]]
            for kind, part in (("data", rows[literals]), ("object", rows[~literals])):
                if len(part):
                    yield Predicate(name, 2, kind), part[:, :2], part[:, _FILE]


def predicate_of_type(name: Term) -> Predicate:
    return TOP if name in (owl.NamedIndividual, rdfs.Resource) else class_predicate(name)


def by_value(facts: dict[Predicate, Rows], dictionary: Dictionary) -> dict[Predicate, Rows]:
    """Replace each literal in the facts by the number of its value, and return how they were spelt."""
    spellings: dict[Predicate, Rows] = {}
    if dictionary.respelt:
        value = np.arange(len(dictionary), dtype=np.int32)
        value[list(dictionary.respelt)] = list(dictionary.respelt.values())
        has_several = np.zeros(len(dictionary), dtype=bool)
        has_several[list(dictionary.respelt.values())] = True
        for predicate, rows in facts.items():
            spelt, rows[:, -1] = rows[:, -1].copy(), value[rows[:, -1]]
            if (chosen := has_several[rows[:, -1]]).any():
                spellings[predicate] = unique(np.column_stack([rows[chosen], spelt[chosen]]))
    return spellings
