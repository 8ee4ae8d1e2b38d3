"""Functional syntax as the OWL API writes it, in the form that py-horned-owl reads. Lines stay where they are."""

import re

from ...model.terms import STANDARD_PREFIXES, iri
from .horned import INDIVIDUAL, INVERSE

_OPAQUE = r'"(?:[^"\\]|\\[\s\S])*+"|<[^<>\s]*>|(?<![^\s()])#.*'
_LOCAL = r'(?:\\.|[^\s()"<>=])'
_NAME = rf"<[^<>\s]*>|[\w.-]*:{_LOCAL}*"
_PIECES = re.compile(
    rf"{_OPAQUE}"
    rf"|(?P<atom>DataPropertyAtom\s*\(\s*)(?P<property>{_NAME})(?P<space>\s+)(?P<subject>{_NAME})"
    rf"|(?P<axiom>\b(?!Annotation\b|ObjectInverseOf\b)[A-Z]\w+(?=\s*\())"
    rf"|ObjectInverseOf\s*\(\s*(?P<inverted>{_NAME})\s*\)"
    rf"|(?P<name>[\w.-]*:{_LOCAL}+)"
)


def plain_functional(text: str) -> str:
    prefixes = STANDARD_PREFIXES | dict(re.findall(r"Prefix\s*\(\s*([\w.-]*):\s*=\s*<([^<>]*)>", text))
    construct = ""

    def whole(name: str, marker: str = "") -> str:
        """The name as an IRI, if its prefix is declared."""
        if name[0] == "<":
            return f"<{marker}{name[1:]}"
        prefix, _, local = name.partition(":")
        return iri(marker + prefixes[prefix] + local.replace("\\", "")) if prefix in prefixes else name

    def rewritten(found: re.Match[str]) -> str:
        nonlocal construct
        construct = found["axiom"] or construct
        if found["atom"]:
            subject = whole(found["subject"], INDIVIDUAL)
            return f"{found['atom']}{whole(found['property'])}{found['space']}Variable({subject})"
        if found["inverted"] and construct == "InverseObjectProperties":
            return whole(found["inverted"], INVERSE)
        if found["inverted"]:
            return found[0].replace(found["inverted"], whole(found["inverted"]))
        if found["name"] and not re.fullmatch(r"[\w-]*:\w[\w-]*", found["name"], re.ASCII):
            return whole(found["name"])
        return found[0]

    # The standard prefixes need no declaration.
    declarations = "".join(f"Prefix({prefix}:=<{namespace}>) " for prefix, namespace in STANDARD_PREFIXES.items())
    return declarations + _PIECES.sub(rewritten, text)
