"""The text of `pagoda-asp info`."""

from collections.abc import Iterator

from ..model.ontology import Ontology
from ..model.rows import unique
from ..model.rules import TOP
from ..translation.normalise import normalise
from ..translation.profiles import is_horn, profile

_PROFILES = {
    "datalog": "datalog (the lower bound is exact)",
    "ELHO": "ELHO (the lower bound is exact)",
    "Horn": "Horn (existentials, but no disjunction)",
    "disjunctive": "disjunctive (beyond the Horn profiles)",
}


def describe(ontology: Ontology) -> Iterator[str]:
    program, signature = normalise(ontology, literally=True), ontology.signature
    yield "files:"
    for document in ontology.documents:
        yield f"  {document.name}: {document.syntax}, {document.triples:,} triples{', imported' * document.imported}"
    stated = {predicate: len(unique(rows)) for predicate, rows in ontology.facts.items() if predicate != TOP}
    counts = {
        "axioms": len(ontology.axioms),
        "rules": len(program.statements),
        "existential rules": len(program.existentials),
        "disjunctive rules": sum(not is_horn(statement) for statement in program.statements),
        "facts": sum(count for predicate, count in stated.items() if predicate.kind != "annotation"),
        "annotations": sum(count for predicate, count in stated.items() if predicate.kind == "annotation"),
        "classes": len(signature.classes),
        "object properties": len(signature.object_properties),
        "data properties": len(signature.data_properties),
        "individuals": int((program.facts[TOP] < ontology.input_size).sum()),
    }
    yield from (f"{name}: {count:,}" for name, count in counts.items())
    yield f"profile: {_PROFILES[profile(program)]}"
    yield f"skipped: {len(ontology.skipped) or 'nothing'}"
    yield from (f"  {entry}" for entry in ontology.skipped)
