"""The clauses of OBO 1.4 that py-horned-owl drops or misreads. They are taken out, and written in functional syntax."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from urllib.parse import urljoin

from ..model.errors import InputError
from ..model.terms import Term, iri

OBO = "http://purl.obolibrary.org/obo/"
_QUALIFIER = re.compile(
    r'\b(cardinality|minCardinality|maxCardinality|all_only|all_some|gci_relation|gci_filler)="?([^",}\s]+)'
)
_OF_PROPERTIES = {
    "holds_over_chain": "SubObjectPropertyOf(ObjectPropertyChain({0} {1}) {id})",
    "equivalent_to_chain": "SubObjectPropertyOf(ObjectPropertyChain({0} {1}) {id})",
    "transitive_over": "SubObjectPropertyOf(ObjectPropertyChain({id} {0}) {id})",
    "disjoint_from": "DisjointObjectProperties({id} {0})",
    "equivalent_to": "EquivalentObjectProperties({id} {0})",
}
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


@dataclass(frozen=True)
class _Clause:
    tag: str
    words: list[str]
    qualifiers: dict[str, str]


@dataclass
class Obo:
    """`text` is what is left for py-horned-owl, with the lines where they were."""

    text: str = ""
    documents: list[str] = field(default_factory=list)
    """Ontologies in functional syntax that the header holds."""
    skipped: list[str] = field(default_factory=list)
    _imports: list[str] = field(default_factory=list)
    _spaces: dict[str, str] = field(default_factory=dict)
    _frames: list[tuple[str, str, list[_Clause]]] = field(default_factory=list)

    def functional(self, known: dict[str, Term], base: str) -> str:
        """The clauses that were taken out. `known` has the IRI of each frame's id."""

        def term(name: str) -> Term:
            prefix, colon, local = name.partition(":")
            if name in known or local.startswith("//"):
                return known.get(name) or iri(name)
            return iri(self._spaces.get(prefix, f"{OBO}{prefix}_") + local if colon else f"{self._spaces['']}#{name}")

        imports = (urljoin(base, name) if "." in name else f"{OBO}{name}.owl" for name in self._imports)
        axioms = (axiom for kind, name, clauses in self._frames for axiom in _axioms(kind, term(name), clauses, term))
        return "\n".join(["Ontology(", *(f"Import({iri(address)})" for address in imports), *axioms, ")"])


def split_obo(text: str, name: str) -> Obo:
    found, kept, number = Obo(_spaces={"": f"{OBO}TEMP"}), [], 0
    for frame in re.split(r"(?m)^(?=\[\w+\])", text.rstrip() + "\n"):
        lines, kind = frame.splitlines(), frame.partition("]")[0][1:] if frame.startswith("[") else ""
        clauses = list(map(_clause, lines))
        has_counting = any(clause.tag == "intersection_of" and clause.qualifiers for clause in clauses)
        taken = []
        for line, clause in zip(lines, clauses, strict=True):
            number += 1
            if clause.tag in ("def", "synonym") and not re.match(r'\s*\w+:\s*"([^"\\]|\\.)*"', line):
                raise InputError(
                    f"{name}, line {number}: not valid OBO (the quotation does not end). Correct the file."
                )
            is_taken = _take(found, kind, clause, line) or (has_counting and clause.tag == "intersection_of")
            taken += [clause] * (is_taken and bool(kind))
            kept.append("" if is_taken else line)
        if taken and (ids := [clause.words[0] for clause in clauses if clause.tag == "id" and clause.words]):
            found._frames.append((kind, ids[0], taken))
    found.text = "\n".join(kept) + "\n"
    return found


def _clause(line: str) -> _Clause:
    tag, _, rest = line.partition(":")
    value, _, qualifiers = rest.partition(" !")[0].partition("{")
    return _Clause(tag.strip(), value.split(), dict(_QUALIFIER.findall(qualifiers)))


def _take(found: Obo, kind: str, clause: _Clause, line: str) -> bool:
    """Whether the line is ours to translate. The header's are dealt with at once."""
    tag, words = clause.tag, clause.words
    if kind == "Term":
        return tag in ("relationship", "is_a") and bool(clause.qualifiers)
    if kind == "Typedef":
        found.skipped += [f"`{line.strip()}`: OWL cannot say that"] * (tag in ("intersection_of", "union_of"))
        return tag in _OF_PROPERTIES and len(words) == 1 + tag.endswith("chain")
    if kind or not words:
        return False
    if tag == "owl-axioms":
        found.documents.append(
            re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), line.partition(":")[2])
        )
    elif tag == "import":
        found._imports.append(words[0])
    elif tag == "ontology":
        found._spaces[""] = OBO + words[0]
    elif tag == "idspace" and len(words) > 1:
        found._spaces[words[0]] = words[1]
    elif tag.startswith("treat-xrefs-as"):
        found.skipped.append(f"`{line.strip()}`: macros over xrefs are not expanded")
    return tag in ("owl-axioms", "import")


def _axioms(kind: str, subject: Term, clauses: list[_Clause], term: Callable[[str], Term]) -> Iterator[str]:
    if kind == "Typedef":
        yield from (_OF_PROPERTIES[clause.tag].format(*map(term, clause.words), id=subject) for clause in clauses)
        return
    if parts := [_expression(clause, term) for clause in clauses if clause.tag == "intersection_of"]:
        yield f"EquivalentClasses({subject} {_all_of(parts)})"
    for clause in (clause for clause in clauses if clause.tag != "intersection_of"):
        context = [
            term(clause.qualifiers[name]) for name in ("gci_relation", "gci_filler") if name in clause.qualifiers
        ]
        sub = _all_of([subject, f"ObjectSomeValuesFrom({' '.join(context)})"]) if context else subject
        yield f"SubClassOf({sub} {_expression(clause, term)})"


def _expression(clause: _Clause, term: Callable[[str], Term]) -> str:
    pair, qualifiers = " ".join(map(term, clause.words)), clause.qualifiers
    if len(clause.words) == 1:
        return pair
    kinds = {"cardinality": "Exact", "minCardinality": "Min", "maxCardinality": "Max"}
    parts = [f"Object{kinds[name]}Cardinality({qualifiers[name]} {pair})" for name in kinds if name in qualifiers]
    parts += [f"ObjectAllValuesFrom({pair})"] * (qualifiers.get("all_only") == "true")
    return _all_of(parts + [f"ObjectSomeValuesFrom({pair})"] * (not parts or qualifiers.get("all_some") == "true"))


def _all_of(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"ObjectIntersectionOf({' '.join(parts)})"
