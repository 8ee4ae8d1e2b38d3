"""Manchester syntax as tokens, with each name and literal turned into a term on request."""

import re
from typing import NamedTuple

from ...model.errors import InputError
from ...model.terms import STANDARD_PREFIXES, SWRL, SWRLB, Term, iri, literal, xsd

_ENTITY_KINDS = ("Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty", "Individual")
_KEYWORDS = {
    *_ENTITY_KINDS,
    *("Prefix", "Ontology", "Import", "Annotations", "Rule", "SameIndividual", "DifferentIndividuals"),
    *("EquivalentClasses", "DisjointClasses", "EquivalentProperties", "DisjointProperties"),
    *("SubClassOf", "SuperClassOf", "EquivalentTo", "DisjointWith", "DisjointUnionOf", "HasKey", "Individuals"),
    *("Domain", "Range", "Characteristics", "SubPropertyOf", "SuperPropertyOf", "InverseOf", "SubPropertyChain"),
    *("Types", "Facts", "SameAs", "DifferentFrom"),
}
_KINDS = {
    "space": r"[\s\ufeff]+|\#.*",
    "string": r'"(?s:[^"\\]|\\.)*+"(?:@[A-Za-z][\w-]*)?',
    "iri": r'<(?![=\d"+-])[^<>\s]*>',
    "sign": r"\^\^|->|[<>]=?|[][(){},?]",
    "word": r'(?:\\.|(?!->)[^][\s(){},"<>^])+',
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))
_REAL = r"[+-]?(\d+(\.\d*)?|\.\d+)"
_BARE_LITERALS = {
    xsd.boolean: "true|false",
    xsd.integer: r"[+-]?\d+",
    xsd.decimal: _REAL,
    xsd.double: rf"{_REAL}[eE][+-]?\d+",
    xsd.float: rf"({_REAL}([eE][+-]?\d+)?|-?INF|NaN)[fF]",
}
_SHORT_DATATYPES = {name: xsd[name] for name in ("integer", "decimal", "float", "string")}
_ENTITY_FRAMES = {f"{name}:" for name in _ENTITY_KINDS}


class Token(NamedTuple):
    kind: str
    text: str
    start: int


class Tokens:
    """The tokens of one document, to be taken one by one."""

    def __init__(self, text: str, file: str) -> None:
        self._text, self._file, self._place = text, file, 0
        self.prefixes: dict[str, str] = {}
        self._all = self._split()
        pairs = zip(self._all, self._all[1:], strict=False)
        self._framed = {name.text for keyword, name in pairs if keyword.text in _ENTITY_FRAMES}

    def _split(self) -> list[Token]:
        tokens, position = [], 0
        keywords = _KEYWORDS.difference(re.findall(r"Prefix:\s*(\w+):", self._text))
        while position < len(self._text):
            found = _TOKEN.match(self._text, position)
            if found is None:
                raise self.error("unexpected text", Token("", self._text[position : position + 20], position))
            kind, text = str(found.lastgroup), found[0]
            head, colon, _ = text.partition(":")
            if kind == "word" and colon and head in keywords:
                kind, text = "keyword", f"{head}:"
            if kind != "space":
                tokens.append(Token(kind, text, position))
            position += len(text)
        return [*tokens, *[Token("end", "", len(self._text.rstrip()))] * 2]

    @property
    def next(self) -> Token:
        return self._all[self._place]

    @property
    def after_next(self) -> Token:
        return self._all[self._place + 1]

    def take(self, text: str = "") -> str:
        if self.next.kind == "end" or text not in ("", self.next.text):
            raise self.error(f"expected `{text}`" if text else "more is needed")
        self._place += 1
        return self._all[self._place - 1].text

    def accept(self, *texts: str) -> str:
        return self.take() if self.next.text in texts else ""

    def error(self, cause: str, token: Token | None = None) -> InputError:
        token = token or self.next
        line = self._text.count("\n", 0, token.start) + 1
        where = f"at `{token.text[:60]}`" if token.text else "at the end"
        return InputError(
            f"{self._file}, line {line}: not valid Manchester syntax ({cause} {where}). Correct the file."
        )

    def name(self) -> Term:
        """An IRI, a prefixed or simple name, or an anonymous individual."""
        kind, text, _ = self.next
        if kind not in ("iri", "word"):
            raise self.error("expected a name")
        if kind == "iri":
            return iri(self.take()[1:-1])
        if text.startswith("_:"):
            return f"_:i{self.take().encode().hex()}"
        if text in _SHORT_DATATYPES and text not in self._framed:
            return _SHORT_DATATYPES[self.take()]
        prefix, _, local = text.partition(":") if ":" in text else ("", "", text)
        # The OWL API writes swrlb: without declaring it.
        namespace = (STANDARD_PREFIXES | {"swrl": SWRL, "swrlb": SWRLB} | self.prefixes).get(prefix)
        if namespace is None:
            raise self.error(f"the prefix `{prefix}:` is not declared")
        self.take()
        return iri(namespace + local.replace("\\", ""))

    def value(self) -> Term:
        """A literal or a name."""
        if self.next.kind == "string":
            quoted, _, language = self.take()[1:].rpartition('"')
            lexical = re.sub(r'\\(["\\])', r"\1", quoted)
            return literal(lexical, self.name() if self.accept("^^") else xsd.string, language[1:])
        for datatype, pattern in _BARE_LITERALS.items():
            if re.fullmatch(pattern, self.next.text, re.ASCII) and self.next.text not in self._framed:
                text = self.take()
                return literal(text[:-1] if datatype == xsd.float else text, datatype)
        return self.name()
