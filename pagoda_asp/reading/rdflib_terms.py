"""Between our terms and rdflib's."""

from rdflib.term import BNode, Literal, Node, URIRef

from ..model.terms import Term, iri, is_blank, is_literal, literal, parse_literal, xsd


def from_rdflib(node: Node) -> Term:
    if isinstance(node, Literal):
        return literal(str(node), iri(node.datatype) if node.datatype else xsd.string, node.language or "")
    return f"_:{node}" if isinstance(node, BNode) else iri(str(node))


def to_rdflib(term: Term) -> URIRef | BNode | Literal:
    if not is_literal(term):
        return BNode(term[2:]) if is_blank(term) else URIRef(term[1:-1])
    lexical, datatype, language = parse_literal(term)
    if language or datatype == xsd.string:
        return Literal(lexical, lang=language or None)
    return Literal(lexical, datatype=URIRef(datatype[1:-1]), normalize=False)
