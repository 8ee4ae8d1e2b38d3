"""OWL/XML in the one form that py-horned-owl reads right: whole IRIs, and no comments, CDATA or empty-element tags."""

import re
from urllib.parse import urljoin
from xml.etree import ElementTree

from ...model.errors import InputError
from ...model.terms import OWL, RDF, STANDARD_PREFIXES
from .horned import INDIVIDUAL, INVERSE

XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"


def plain_owl_xml(text: str, name: str, location: str) -> str:
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InputError(f"{name}: not valid OWL/XML ({error}). Correct the file.") from None
    base = root.attrib.pop(XML_BASE, None) or root.get("ontologyIRI") or location
    prefixes = dict(STANDARD_PREFIXES)

    def resolved(reference: str) -> str:
        if re.match(r"[A-Za-z][\w+.-]*:", reference := reference.strip()):
            return reference
        # Protégé cuts the base off the front of an IRI, whatever is left.
        is_cut = reference.startswith(("#", "/")) or base.endswith("#")
        return (
            (base.removesuffix("#") if reference[:1] == "#" else base) + reference
            if is_cut
            else urljoin(base, reference)
        )

    def expanded(abbreviation: str) -> str:
        prefix, _, local = (":" * (":" not in abbreviation) + abbreviation.strip()).partition(":")
        if prefix not in prefixes:
            raise InputError(f"{name}: the prefix of {abbreviation} is not declared. Add a Prefix element.")
        return prefixes[prefix] + local

    for element in root.iter():
        element.tag, attributes = element.tag.removeprefix(f"{{{OWL}}}"), element.attrib
        attributes |= {key: resolved(attributes[key]) for key in ("IRI", "datatypeIRI") if key in attributes}
        if "abbreviatedIRI" in attributes:
            attributes["IRI"] = expanded(attributes.pop("abbreviatedIRI"))
        if attributes.get("datatypeIRI") in (f"{RDF}PlainLiteral", f"{RDF}langString"):
            del attributes["datatypeIRI"]
        if element.tag == "Prefix":
            prefixes[attributes.get("name", "")] = attributes.get("IRI", "")
        elif element.tag in ("IRI", "AbbreviatedIRI"):
            element.tag, element.text = "IRI", (resolved if element.tag == "IRI" else expanded)(element.text or "")
    for axiom in root.iter("InverseObjectProperties"):
        for operand in axiom.findall("ObjectInverseOf[ObjectProperty]"):
            _disguise(operand, "ObjectProperty", INVERSE + operand[0].get("IRI", ""))
    for atom in root.iter("DataPropertyAtom"):
        for subject in atom.findall("NamedIndividual"):
            _disguise(subject, "Variable", INDIVIDUAL + subject.get("IRI", ""))
    root.set("xmlns", OWL)
    return ElementTree.tostring(root, encoding="unicode", short_empty_elements=False)


def _disguise(element: ElementTree.Element, tag: str, name: str) -> None:
    element.clear()
    element.tag = tag
    element.set("IRI", name)
