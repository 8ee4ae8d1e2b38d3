"""OBO, line by line. py-horned-owl silently drops a line that it does not understand, and misreads a few.

So it only gets the lines that it is known to read right. Each other line is written in functional syntax here, or is
listed as skipped.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from urllib.parse import urljoin

from ...model.errors import InputError
from ...model.terms import Term, iri
from .obo_tags import DESCRIPTIVE, OBO, STRUCTURED, SYNONYMS, header_property

_QUOTED = r'"((?:[^"\\]|\\.)*)"'
_QUALIFIER = re.compile(rf'([^\s=,{{}}"]+)\s*=\s*(?:{_QUOTED}|([^",}}\s]+))')
_LOGICAL_QUALIFIERS = {
    *("cardinality", "minCardinality", "maxCardinality"),
    *("all_only", "all_some", "gci_relation", "gci_filler"),
}
_OF_PROPERTIES = {
    "holds_over_chain": "SubObjectPropertyOf(ObjectPropertyChain({0} {1}) {id})",
    "equivalent_to_chain": "SubObjectPropertyOf(ObjectPropertyChain({0} {1}) {id})",
    "transitive_over": "SubObjectPropertyOf(ObjectPropertyChain({id} {0}) {id})",
    "disjoint_from": "DisjointObjectProperties({id} {0})",
    "equivalent_to": "EquivalentObjectProperties({id} {0})",
}
_DEFINING = ("intersection_of", "union_of")
_READ_IN_HEADER = ("format-version", "ontology", "idspace", "default-namespace", "remark")
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}

Annotated = Mapping[tuple[Term, Term], set[str]]
"""The texts that each subject has for each annotation property."""


@dataclass(frozen=True)
class _Clause:
    """`value` is the text after the tag, without qualifiers and comment."""

    tag: str
    value: str
    qualifiers: dict[str, str]

    @property
    def words(self) -> list[str]:
        return self.value.split()

    @property
    def text(self) -> str:
        """What the clause says as an annotation."""
        quoted = re.match(_QUOTED, self.value) if self.tag not in ("name", "comment") else None
        unquoted = re.sub(rf"\s+{_QUOTED}\Z", "", self.value) if self.tag.startswith("xref") else self.value
        return _unescaped(quoted[1] if quoted else unquoted)


class Obo:
    """`text` is what is left for py-horned-owl, with the lines where they were."""

    def __init__(self, text: str, name: str) -> None:
        self.documents: list[str] = []
        """Ontologies in functional syntax that the header holds."""
        self.skipped: list[str] = []
        self._name, self._number = name, 0
        self._imports: list[str] = []
        self._spaces = {"": f"{OBO}TEMP"}
        self._header: list[_Clause] = []
        self._frames: list[tuple[str, str, list[_Clause]]] = []
        frames = re.split(r"(?m)^(?=[ \t]*\[\w+\])", text.rstrip() + "\n")
        self.text = "".join(f"{line}\n" for frame in frames for line in self._frame(frame.split("\n")[:-1]))

    def _frame(self, lines: list[str]) -> Iterator[str]:
        title = re.match(r"\s*\[(\w+)\]", lines[0]) if lines else None
        kind, clauses = title[1] if title else "", list(map(_clause, lines))
        has_counting = any(clause.tag == "intersection_of" and clause.qualifiers for clause in clauses)
        # The rest of a definition would say too much without one of its parts.
        broken = {c.tag for c in clauses if kind == "Term" and c.tag in _DEFINING and not _is_structured(kind, c)}
        ours: list[_Clause] = []
        for line, clause in zip(lines, clauses, strict=True):
            self._number += 1
            if ":" not in line.partition("!")[0] or (kind and kind not in STRUCTURED):
                yield line  # a title, a comment, or an error that py-horned-owl reports
            elif not kind:
                yield line if self._read_header(clause, line) else ""
            elif clause.tag in broken:
                self._skip(line, "a line of this definition is not valid")
                yield ""
            elif has_counting and clause.tag == "intersection_of" and _is_structured(kind, clause):
                ours.append(clause)
                yield ""
            else:
                yield self._share_out(kind, clause, line, ours)
        ids = [clause.value for clause in clauses if clause.tag == "id"]
        if ours and ids:
            self._frames.append((kind, ids[0], ours))

    def _read_header(self, clause: _Clause, line: str) -> bool:
        """Whether py-horned-owl is to read the line as well."""
        tag, words = clause.tag, clause.words
        if tag == "owl-axioms":
            self.documents.append(_unescaped(line.partition(":")[2]))
        elif tag == "import" and words:
            self._imports.append(words[0])
        elif tag == "ontology" and words:
            self._spaces[""] = OBO + words[0]
        elif tag == "idspace" and len(words) > 1:
            self._spaces[words[0]] = words[1]
        elif tag.startswith("treat-xrefs-as") or tag in ("id-mapping", "default-relationship-id-prefix"):
            self._skip(line, "macros over xrefs and ids are not expanded")
        elif tag not in _READ_IN_HEADER:
            self._header.append(clause)
        return tag in _READ_IN_HEADER

    def _share_out(self, kind: str, clause: _Clause, line: str, ours: list[_Clause]) -> str:
        """The line as py-horned-owl is to have it. A clause that we may have to translate is added to `ours`."""
        tag = clause.tag
        if (tag == "def" or tag.endswith("synonym")) and not re.match(_QUOTED, clause.value):
            raise InputError(
                f"{self._name}, line {self._number}: not valid OBO (the quotation does not end). Correct the file."
            )
        if _is_structured(kind, clause):
            is_ours = tag in _OF_PROPERTIES if kind == "Typedef" else kind == "Term" and bool(clause.qualifiers)
            if is_ours and (kind == "Typedef" or tag in ("relationship", "is_a")):
                ours.append(clause)
                return ""
            return f"{tag}: {' '.join(clause.words)}"
        if _annotation_property(clause):
            ours.append(clause)
            return "" if "{" in clause.value else line
        is_annotation = tag == "property_value" or (tag == "relationship" and kind == "Typedef")
        if is_annotation and re.fullmatch(rf"\S+\s+({_QUOTED}|\S+)(\s+\S+)?", clause.value):
            return f"property_value: {clause.value}" + " xsd:string" * clause.value.endswith('"')
        is_beyond_owl = kind == "Typedef" and tag in _DEFINING
        self._skip(line, "OWL cannot say that" if is_beyond_owl else f"this is no valid line of a [{kind}]")
        return ""

    def _skip(self, line: str, reason: str) -> None:
        self.skipped.append(f"line {self._number}, `{line.strip()[:200]}`: {reason}")

    def functional(self, known: dict[str, Term], annotated: Annotated, base: str) -> str:
        """All that py-horned-owl did not read. `known` has the IRI of each frame's id, and `annotated` what it did."""

        def term(name: str) -> Term:
            prefix, colon, local = name.partition(":")
            if name in known or local.startswith("//"):
                return known.get(name) or iri(name)
            return iri(self._spaces.get(prefix, f"{OBO}{prefix}_") + local if colon else f"{self._spaces['']}#{name}")

        lines = ["Ontology("]
        lines += (f"Import({iri(urljoin(base, n) if '.' in n else f'{OBO}{n}.owl')})" for n in self._imports)
        lines += (f"Annotation({header_property(clause.tag)} {_quoted(clause.value)})" for clause in self._header)
        for kind, name, clauses in self._frames:
            logical = [clause for clause in clauses if _is_structured(kind, clause)]
            lines += _axioms(kind, term(name), logical, term)
            lines += _lost_annotations(term(name), [clause for clause in clauses if clause not in logical], annotated)
        return "\n".join([*lines, ")"])


def _clause(line: str) -> _Clause:
    tag, _, rest = line.partition(":")
    quoted_or_escaped = rf"{_QUOTED}|\\."
    value = re.match(rf"(?:{quoted_or_escaped}|[^!{{]|\{{(?![^{{}}]*=))*", rest)
    assert value
    braces = re.match(rf"\{{(?:{_QUOTED}|[^}}])*\}}", rest[value.end() :])
    pairs = _QUALIFIER.findall(braces[0]) if braces else []
    qualifiers = {name: quoted or bare for name, quoted, bare in pairs if name in _LOGICAL_QUALIFIERS}
    return _Clause(tag.strip(), value[0].strip(), {name: text.strip() for name, text in qualifiers.items() if text})


def _is_structured(kind: str, clause: _Clause) -> bool:
    pattern = STRUCTURED[kind].get(clause.tag)
    return bool(pattern and re.fullmatch(pattern, " ".join(clause.words)))


def _annotation_property(clause: _Clause) -> Term | None:
    if clause.tag == "synonym":  # in OBO 1.2 the scope may be left out
        after = re.sub(rf"\A{_QUOTED}", "", clause.value).split()
        return SYNONYMS.get(after[0] if after else "", SYNONYMS["RELATED"])
    return (
        SYNONYMS.get(clause.tag.removesuffix("_synonym").upper())
        if "_syn" in clause.tag
        else DESCRIPTIVE.get(clause.tag)
    )


def _lost_annotations(subject: Term, clauses: list[_Clause], annotated: Annotated) -> Iterator[str]:
    written: dict[Term, set[str]] = defaultdict(set)
    for clause in clauses:
        written[str(_annotation_property(clause))].add(clause.text)
    for property, texts in written.items():
        read = annotated.get((subject, property), set())
        if len(read) < len(texts):
            yield from (f"AnnotationAssertion({property} {subject} {_quoted(text)})" for text in sorted(texts - read))


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), text)


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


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
