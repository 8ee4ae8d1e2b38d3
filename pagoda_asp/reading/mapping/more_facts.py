"""The meaning of a few more triples, without reading the others again.

`docs/architecture.md` says why this gives what `interpret` does.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...model.dictionary import Dictionary
from ...model.ontology import Ontology
from ...model.rows import rows_of
from ...model.rules import Predicate
from ...model.terms import Term, is_literal, parse_literal, rdf, rdfs
from ..record import Record
from ..syntaxes.encoded import TRIPLE_TERM
from . import vocabulary
from .to_facts import predicate_of_type

_MOST = 10_000  # triples; for more, `interpret` is as quick


def with_more_facts(ontology: Ontology, record: Record) -> Ontology | None:
    """The ontology of a record that extends this one's. None unless each new triple is a fact of a kind in use."""
    dictionary, new = record.dictionary, record.stated.triples[len(ontology.stated.triples) :]
    has_several_spellings = np.isin(new[:, 2], [*dictionary.respelt, *dictionary.respelt.values()]).any()
    if len(new) > _MOST or has_several_spellings or np.isin(new[:, 0], ontology.axiom_nodes).any():
        return None
    added: dict[Predicate, list[list[int]]] = defaultdict(list)
    for subject, name, value in new.tolist():
        predicate = _predicate(ontology, dictionary, dictionary[name], dictionary[value])
        if predicate is None:
            return None
        added[predicate].append([subject, value][: predicate.arity])
    facts, origins = dict(ontology.facts), dict(ontology.origins)
    for predicate, listed in added.items():
        rows = rows_of(listed, predicate.arity)
        files = np.full(len(rows), len(record.documents) - 1, dtype=np.int32)
        facts[predicate] = np.concatenate([facts.get(predicate, rows[:0]), rows])
        origins[predicate] = np.concatenate([origins.get(predicate, files[:0]), files])
    return replace(
        ontology,
        dictionary=dictionary,
        input_size=record.size,
        facts=facts,
        origins=origins,
        documents=record.documents,
        stated=record.stated,
    )


def _predicate(ontology: Ontology, dictionary: Dictionary, name: Term, value: Term) -> Predicate | None:
    if value == TRIPLE_TERM:
        return None
    if name == rdf.type:
        predicate = predicate_of_type(value)
        is_known = predicate in ontology.facts or value in ontology.signature.classes
        return predicate if is_known and not vocabulary.is_structural(value) else None
    if vocabulary.is_structural(name) or (is_literal(value) and parse_literal(value).datatype in dictionary.opaque):
        return None
    is_remark = name in (rdfs.label, rdfs.comment, rdfs.seeAlso)
    predicate = Predicate(name, 2, "annotation" if is_remark else "data" if is_literal(value) else "object")
    return predicate if predicate in ontology.facts else None
