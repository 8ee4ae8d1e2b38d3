"""RDF terms. A term is its N-Triples text: `<iri>`, `_:label` or `"lexical"^^<datatype>`."""

import re
from typing import NamedTuple

Term = str

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRL = "http://www.w3.org/2003/11/swrl#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"
STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD}


class Vocabulary:
    """The IRIs of one namespace as terms: `owl.Thing`, or `owl["Thing"]`."""

    def __init__(self, namespace: str) -> None:
        self._namespace = namespace

    def __getitem__(self, name: str) -> Term:
        return f"<{self._namespace}{name}>"

    def __getattr__(self, name: str) -> Term:
        if name.startswith("_"):
            raise AttributeError(name)
        term = self.__dict__[name] = self[name]
        return term

    def __contains__(self, term: Term) -> bool:
        return term.startswith(self._namespace, 1)


rdf, rdfs, owl, xsd, swrl, swrlb = map(Vocabulary, (RDF, RDFS, OWL, XSD, SWRL, SWRLB))


class Literal(NamedTuple):
    lexical: str
    datatype: Term
    language: str = ""


_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t", "\b": "\\b", "\f": "\\f"}
_UNESCAPES = {escape[1]: character for character, escape in _ESCAPES.items()}
_CONTROLS = {chr(code): f"\\u{code:04X}" for code in (*range(32), 0x7F, 0xFFFE, 0xFFFF)}
_ESCAPE_TABLE = str.maketrans(_CONTROLS | _ESCAPES)
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)")
_FORBIDDEN_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def is_blank(term: Term) -> bool:
    return term[0] == "_"


def iri(text: str) -> Term:
    """The term for an IRI. Characters that no IRI may hold are percent-encoded."""
    return f"<{_FORBIDDEN_IN_IRI.sub(lambda found: f'%{ord(found[0]):02X}', text.strip())}>"


def literal(lexical: str, datatype: Term = xsd.string, language: str = "") -> Term:
    """The term for a literal, in canonical N-Triples."""
    quoted = f'"{lexical.translate(_ESCAPE_TABLE)}"'
    if language:
        return f"{quoted}@{language.lower()}"
    return quoted if datatype == xsd.string else f"{quoted}^^{datatype}"


def parse_literal(term: Term) -> Literal:
    lexical, _, suffix = term[1:].rpartition('"')
    if "\\" in lexical:
        lexical = _ESCAPE.sub(_unescape, lexical)
    if suffix.startswith("@"):
        return Literal(lexical, rdf.langString, suffix[1:])
    return Literal(lexical, suffix[2:] or xsd.string)


def _unescape(found: re.Match[str]) -> str:
    code = found[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _UNESCAPES.get(code, code)


def local_name(term: Term) -> str:
    if is_literal(term):
        return parse_literal(term).lexical
    return re.split(r"[#/:]", term.strip("<>").rstrip("/#"))[-1]


def shorten(term: Term, prefixes: dict[str, str]) -> str:
    """The term as valid Turtle, with a prefixed name where one fits."""
    if is_literal(term):
        quoted, marker, datatype = term.rpartition('"^^')
        return f"{quoted}{marker}{shorten(datatype, prefixes)}" if marker and term[-1] == ">" else term
    for prefix, namespace in prefixes.items():
        if term.startswith(f"<{namespace}") and re.fullmatch(r"\w[\w-]*", term[len(namespace) + 1 : -1], re.ASCII):
            return f"{prefix}:{term[len(namespace) + 1 : -1]}"
    return term
