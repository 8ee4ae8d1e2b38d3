"""The only code that touches the network. It runs only under `--fetch-imports`."""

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
        with urllib.request.urlopen(urllib.request.Request(address, headers={"Accept": accept}), timeout=30) as reply:
            content = reply.read(MAX_DOWNLOAD + 1)
            if len(content) > MAX_DOWNLOAD or reply.length:
                raise InputError(f"{address}: the download is truncated, or over {MAX_DOWNLOAD:,} bytes")
            return Source(address, reply.url, content)
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"{address}: the download failed ({error})") from None


def follow(address: str, referrer: Source, fetch: bool, accept: str = _ACCEPT) -> Source | None:
    """The document at an address, if we may read it. A fetched document never leads to a local file."""
    if is_remote(address):
        return download(address, accept) if fetch else None
    if address.startswith("file:") and not is_remote(referrer.base):
        from urllib.parse import unquote, urlparse

        return Source.at(unquote(urlparse(address).path))
    return None
