"""Which triple patterns the reasoner answers, and which are about the RDF that spells the ontology."""

from collections.abc import Iterable, Iterator, Sequence

from ..model.ontology import Signature
from ..model.terms import Term, owl, rdf
from ..reading.mapping import vocabulary
from ..reading.mapping.triple_graph import Triple
from .open_expressions import used_part
from .parsing.tree import Block, Path, Select, Steps, nested
from .pieces import as_variables
from .schema import SORTS, TYPES
from .to_questions import UnsupportedPatternError, expression_triples

LISTS = (rdf.first, rdf.rest)


def is_about_rdf(triple: Triple, signature: Signature) -> bool:
    """Whether OWL's entailment has nothing to say on such a triple, so that only a stated one can match."""
    _, predicate, value, _ = triple
    if predicate == rdf.type:
        return vocabulary.is_structural(value) and value not in TYPES
    is_entailed = predicate in SORTS or predicate == owl.differentFrom or predicate in signature.properties
    return vocabulary.is_structural(predicate) and not is_entailed


def is_open(triple: Triple) -> bool:
    """Whether the triple has a variable for a class or a property, or is about those."""
    _, predicate, value, _ = triple
    if predicate == rdf.type:
        return value[0] == "?" or vocabulary.is_structural(value)
    return predicate[0] == "?" or vocabulary.is_structural(predicate)


def outside_expressions(triples: Sequence[Triple], signature: Signature) -> list[Triple]:
    """The triples, without those that spell a class expression which another one asks about."""
    try:
        spelling = expression_triples(triples)
    except UnsupportedPatternError:
        return list(triples)
    asking = [triple for triple in triples if triple not in spelling and not is_about_rdf(triple, signature)]
    used = used_part(spelling, asking)
    return [triple for triple in triples if triple not in used]


def asks_about_rdf(select: Select, signature: Signature) -> bool:
    """Whether a pattern of the query is about the ontology's own RDF. A list may be data, so it does not count."""
    for block in (element for element in nested(select) if isinstance(element, Block)):
        steps = (Triple("?", name, "?") for pattern in block.paths for name in properties_in([pattern.path]))
        triples = (*outside_expressions(as_variables(block.triples, block.joints.__contains__), signature), *steps)
        if any(is_about_rdf(triple, signature) and triple.predicate not in LISTS for triple in triples):
            return True
    return False


def properties_in(paths: Iterable[Path]) -> Iterator[Term]:
    for path in paths:
        if not isinstance(path, Steps):
            yield path
        elif path.operator != "!":
            yield from properties_in(path.operands)
