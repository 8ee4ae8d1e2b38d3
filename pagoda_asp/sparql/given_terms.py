"""Terms as a user gives them outside a query."""

import re
from typing import Any

from ..model.errors import InputError
from ..model.ontology import Ontology
from ..model.terms import Term, iri, literal, local_name, parse_literal, xsd
from .parsing.query import Query
from .parsing.tokens import bare_literal


def read_term(given: Any, query: Query, ontology: Ontology) -> Term | None:
    """A term in Turtle's syntax, a bare IRI, an unambiguous local name, or an rdflib term. None or "" is unbound."""
    if type(given).__module__.startswith("rdflib"):
        from ..reading.rdflib_terms import from_rdflib

        return from_rdflib(given)
    if isinstance(given, bool):
        return literal(str(given).lower(), xsd.boolean)
    if not (text := "" if given is None else str(given).strip()) or text.startswith("_:"):
        return text or None
    if quoted := re.fullmatch(r'(?s)(".*")(?:@([\w-]+)|\^\^(.+))?', text):
        datatype = read_term(quoted[3], query, ontology) or xsd.string
        return literal(parse_literal(quoted[1]).lexical, datatype, quoted[2] or "")
    if bare := bare_literal(text):
        return bare
    prefix, colon, name = text.partition(":")
    if colon:
        return iri(
            query.prefixes[prefix] + name if prefix in query.prefixes else text.removeprefix("<").removesuffix(">")
        )
    found = [term for term in ontology.dictionary if term.endswith(f"{text}>") and local_name(term) == text]
    if len(found) != 1:
        raise InputError(
            f"{len(found) or 'no'} IRIs of the input end in {text}. Write the whole IRI, or put a text in quotes."
        )
    return found[0]
