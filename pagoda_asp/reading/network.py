"""The only code that touches the network. It runs only under `--fetch-imports`."""

import string
from urllib.parse import quote, unquote, urlsplit

from ..model.errors import InputError
from .limits import MAX_DOWNLOAD
from .sources import Source

_ACCEPT = "text/turtle, application/rdf+xml, application/ld+json, application/owl+xml, */*;q=0.1"


def is_remote(address: str) -> bool:
    return address.startswith(("http://", "https://"))


def download(address: str, accept: str = _ACCEPT) -> Source:
    import http.client
    import urllib.request

    try:
        request = urllib.request.Request(_as_uri(address), headers={"Accept": accept})
        with urllib.request.urlopen(request, timeout=30) as reply:
            content = reply.read(MAX_DOWNLOAD + 1)
            if len(content) > MAX_DOWNLOAD or reply.length:
                raise InputError(f"{address}: the download is truncated, or over {MAX_DOWNLOAD:,} bytes")
            base = address if reply.url == request.full_url else reply.url
            return Source(address, base, content, reply.headers.get_content_charset())
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"{address}: the download failed ({error})") from None


def _as_uri(address: str) -> str:
    """An IRI in the ASCII form that HTTP needs (RFC 3987, Section 3.1)."""
    parts = urlsplit(address)
    host = parts.netloc if parts.netloc.isascii() else parts.netloc.encode("idna").decode()
    return quote(parts._replace(netloc=host).geturl(), safe=string.punctuation)


def follow(address: str, referrer: Source, fetch: bool, accept: str = _ACCEPT) -> Source | None:
    """The document at an address, if we may read it. A fetched document never leads to a local file."""
    if is_remote(address):
        return download(address, accept) if fetch else None
    if address.startswith("file:") and not is_remote(referrer.base):
        return Source.at(unquote(urlsplit(address).path))
    return None
