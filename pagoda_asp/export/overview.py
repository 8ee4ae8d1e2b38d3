"""What a knowledge base holds, in figures."""

from dataclasses import dataclass

from ..model.ontology import Document, Ontology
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


@dataclass(frozen=True)
class Overview:
    """`classes` and `object_properties` have, for each IRI, how many facts state it. The most stated come first."""

    files: tuple[Document, ...]
    counts: dict[str, int]
    profile: str
    classes: dict[str, int]
    object_properties: dict[str, int]
    skipped: tuple[str, ...]
    warnings: tuple[str, ...]

    def __str__(self) -> str:
        lines = ["files:"]
        for file in self.files:
            imported = ", imported" if file.imported else ""
            lines.append(f"  {file.name}: {file.syntax}, {file.triples:,} triples{imported}")
        lines += (f"{name}: {count:,}" for name, count in self.counts.items())
        lines.append(f"profile: {_PROFILES[self.profile]}")
        lines.append(f"skipped: {len(self.skipped) or 'nothing'}")
        lines += (f"  {entry}" for entry in self.skipped)
        if self.warnings:
            lines += [f"warnings: {len(self.warnings)}", *(f"  {entry}" for entry in self.warnings)]
        return "\n".join(lines)


def overview(ontology: Ontology) -> Overview:
    program, signature = normalise(ontology, literally=True), ontology.signature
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
    sizes = {(predicate.name, predicate.kind): count for predicate, count in stated.items()}

    def by_size(names: frozenset[str], kind: str) -> dict[str, int]:
        ordered = sorted(names, key=lambda name: (-sizes.get((name, kind), 0), name))
        return {name[1:-1]: sizes.get((name, kind), 0) for name in ordered}

    classes = by_size(signature.classes - {TOP.name}, "class")
    properties = by_size(signature.object_properties, "object")
    return Overview(
        ontology.documents, counts, profile(program), classes, properties, ontology.skipped, ontology.warnings
    )
