"""Content negotiation."""

from collections.abc import Mapping

RESULT_TYPES = {
    "application/sparql-results+json": "json",
    "application/sparql-results+xml": "xml",
    "text/tab-separated-values": "tsv",
    "text/csv": "csv",
    "application/json": "json",
    "application/xml": "xml",
}
GRAPH_TYPES = {
    "text/turtle": "TURTLE",
    "application/n-triples": "N_TRIPLES",
    "application/rdf+xml": "RDF_XML",
    "application/ld+json": "JSON_LD",
}
_ALIASES = {"ttl": "TURTLE", "nt": "N_TRIPLES", "xml": "RDF_XML", "rdfxml": "RDF_XML", "json": "JSON_LD"}


def wished(format: str | None, offered: Mapping[str, str]) -> str | None:
    """The Accept header that a format's short name or media type stands for."""
    if not format:
        return None
    name = format.lower().replace("-", "")
    fitting = (
        media for media, own in offered.items() if name == own.lower().replace("_", "") or _ALIASES.get(name) == own
    )
    return next(fitting, format.replace(" ", "+"))


def negotiate(accept: str, offered: Mapping[str, str]) -> str | None:
    """The offered media type that the client likes best. Among equals, the one that it names first, or we do."""
    wishes: dict[str, tuple[float, int]] = {}
    for place, entry in enumerate((accept.strip() or "*/*").lower().split(",")):
        name, *parameters = (part.strip() for part in entry.split(";"))
        try:
            quality = next((float(parameter[2:]) for parameter in parameters if parameter.startswith("q=")), 1.0)
        except ValueError:
            continue
        wishes.setdefault(name, (quality, -place))

    def liking(media_type: str) -> tuple[float, int, int]:
        for vagueness, name in enumerate((media_type, f"{media_type.partition('/')[0]}/*", "*/*")):
            if name in wishes:
                return wishes[name][0], -vagueness, wishes[name][1]
        return 0, 0, 0

    best = max(offered, key=liking)
    return best if liking(best)[0] > 0 else None
