"""XML as people write it, turned into XML that the RDF and OWL parsers accept."""

import re
from urllib.parse import urljoin
from xml.parsers import expat

from ...model.errors import InputError
from ...model.terms import OWL, RDF, iri
from ..limits import MAX_ENTITY_GROWTH

_SCHEME = r"[A-Za-z][\w+.-]*:"
_NEEDS_REWRITING = re.compile(
    r"<!DOCTYPE|<!\[CDATA\[|<!--|:(node)?ID\s*=|\s(about|ID|resource)\s*=|parseType\s*=\s*.(?!Collection|Resource)"
    r"|:(about|resource)\s*=\s*(\"\s|'\s|\"[^\"]*\s\"|'[^']*\s')"
    rf"|xml:base\s*=\s*[\"'](?!{_SCHEME})"
)
_RDF_ATTRIBUTES = {"about", "ID", "resource", "parseType"}  # old files have these without a prefix
_TEXT_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_ATTRIBUTE_ESCAPES = _TEXT_ESCAPES | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


def clean_xml(text: str, name: str, location: str) -> str:
    """Check that the XML is whole, and expand its entities, `rdf:ID`s and relative bases. No other file is read."""
    text = re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", text)
    parser = expat.ParserCreate()
    rewriter = _Rewriter(parser, text, name, location) if _NEEDS_REWRITING.search(text) else None
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if "amplification" in cause:
            raise _too_large(name) from None
        raise InputError(
            f"{name}, line {error.lineno}: the XML is malformed or truncated ({cause}). Correct the file."
        ) from None
    return "".join(rewriter.pieces) if rewriter else text


def is_owl_xml(text: str) -> bool:
    root = re.search(r"<(?![?!])([\w.:-]+)([^>]*)>", re.sub(r"(?s)<!--.*?-->", "", text[:200_000]))
    return bool(root and root[1].endswith("Ontology") and OWL in root[2] and ":about" not in root[2])


def xml_prefixes(text: str) -> dict[str, str]:
    return dict(re.findall(r"xmlns:?([\w.-]*)\s*=\s*[\"']([^\"']*)", text[:200_000]))


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name}: its XML entities expand beyond the limit of {MAX_ENTITY_GROWTH} times its size. Write them out."
    )


class _Rewriter:
    def __init__(self, parser: expat.XMLParserType, text: str, name: str, location: str) -> None:
        self.pieces: list[str] = []
        self._parser, self._text, self._name = parser, text, name
        self._room = max(MAX_ENTITY_GROWTH * len(text), 8_000_000)
        self._entities = {"amp", "lt", "gt", "quot", "apos"}
        self._rdf = "rdf:"
        self._bases = [location]
        self._expected = ["node"]  # RDF/XML alternates between node elements and property elements
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = lambda data: self._write(data.translate(_TEXT_ESCAPES))
        parser.EntityDeclHandler = self._declare
        parser.EndDoctypeDeclHandler = self._check_entities

    def _write(self, piece: str) -> None:
        self._room -= len(piece)
        if self._room < 0:
            raise _too_large(self._name)
        self.pieces.append(piece)

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is not None and not is_parameter:
            self._entities.add(name)

    def _check_entities(self) -> None:
        """expat would silently drop an entity that may be defined in another file."""
        for use in re.finditer(r"(?s)<!--.*?-->|<!\[CDATA\[.*?]]>|&([^\s#&;]+);", self._text):
            if use[1] and use[1] not in self._entities:
                line = self._text.count("\n", 0, use.start()) + 1
                raise InputError(
                    f"{self._name}, line {line}: the entity &{use[1]}; is external or undefined, "
                    "and external entities are never read. Define it in the file."
                )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        for key, value in attributes.items():
            if value == RDF and key.startswith("xmlns:"):
                self._rdf = f"{key[6:]}:"
        rdf, kind = self._rdf, self._expected[-1]
        if "xml:base" in attributes and kind != "literal" and not re.match(_SCHEME, attributes["xml:base"]):
            attributes["xml:base"] = urljoin(self._bases[-1], attributes["xml:base"])
        self._bases.append(attributes.get("xml:base", self._bases[-1]))
        if kind != "literal":
            attributes = {rdf * (key in _RDF_ATTRIBUTES) + key: value for key, value in attributes.items()}
            if f"{rdf}nodeID" in attributes:
                attributes[f"{rdf}nodeID"] = f"n{attributes[f'{rdf}nodeID'].encode().hex()}"
        if kind == "literal":
            inside = kind
        elif kind == "node":
            inside = "node" if tag.rpartition(":")[2] == "RDF" and len(self._expected) == 1 else "property"
            if f"{rdf}ID" in attributes:
                attributes[f"{rdf}about"] = f"#{attributes.pop(f'{rdf}ID').strip().lstrip('#')}"
        else:
            parse_type = attributes.get(f"{rdf}parseType", "Collection").removeprefix("daml:").capitalize()
            inside = {"Resource": "property", "Collection": "node"}.get(parse_type, "literal")
            if f"{rdf}parseType" in attributes:  # any other value means Literal
                attributes[f"{rdf}parseType"] = "Literal" if inside == "literal" else parse_type
            if f"{rdf}ID" in attributes and not re.fullmatch(r"[A-Za-z_][\w.-]*", attributes[f"{rdf}ID"]):
                attributes[f"{rdf}ID"] = f"id{attributes[f'{rdf}ID'].encode().hex()}"
        for key in attributes.keys() & {f"{rdf}about", f"{rdf}resource"}:
            attributes[key] = iri(attributes[key])[1:-1]
        self._expected.append(inside)
        written = "".join(f' {key}="{value.translate(_ATTRIBUTE_ESCAPES)}"' for key, value in attributes.items())
        self._write(f"<{tag}{written}>")

    def _end(self, tag: str) -> None:
        self._expected.pop()
        self._bases.pop()
        self._write(f"</{tag}>")
