"""Updates by the SPARQL protocol, and the token that they need."""

import hmac
import os
import re
from collections.abc import Mapping
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request

from ..knowledge_base import KnowledgeBase
from ..model.errors import IncompleteError, InconsistentError, InputError, LimitError, StoreError
from .replies import Reply, refusal

VARIABLE = "PAGODA_TOKEN"


def read_token(file: Path | None) -> str:
    try:
        token = (file.read_text("utf-8-sig", "replace") if file else os.environ.get(VARIABLE, "")).strip()
    except OSError as error:
        raise InputError(f"{file}: cannot read the token ({error.strerror}).") from None
    if not token:
        raise InputError(
            f"--writable needs a token. Put a long random one in a file for --token-file, or in {VARIABLE}."
        )
    if not re.fullmatch("[!-~]+", token):
        raise InputError("the token must be one word of printable ASCII, to fit in a header.")
    return token


def check_allowed(request: Request, token: str | None) -> None:
    """A browser adds no bearer token by itself, so no web page can write in its user's name."""
    if token is None:
        raise HTTPException(400, "Updates are not supported: this endpoint only reads. See --writable.")
    scheme, _, given = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not hmac.compare_digest(given.strip().encode(), token.encode()):
        raise HTTPException(401, "An update needs the server's bearer token.", {"WWW-Authenticate": "Bearer"})
    if request.method != "POST":
        raise HTTPException(405, "An update must be sent by POST.", {"Allow": "POST"})


def updated(kb: KnowledgeBase, parameters: Mapping[str, list[str]], semantics: str, timeout: float) -> Reply:
    if len(parameters["update"]) != 1 or "query" in parameters:
        return refusal(400, "A request needs one update, and no query beside it.")
    try:
        change = kb.update(
            parameters["update"][0],
            semantics="stated" if semantics == "stated" else "graph",
            timeout=timeout,
            graphs=parameters.get("using-graph-uri", ()),
            named_graphs=parameters.get("using-named-graph-uri", ()),
        )
    except StoreError as error:
        return refusal(507, f"Not stored: {error}")
    except InputError as error:
        return refusal(400, f"Bad update: {error}")
    except InconsistentError as error:
        return refusal(409, f"Inconsistent: {error}")
    except (IncompleteError, LimitError) as error:
        return refusal(503, f"Incomplete: {error}")
    finally:
        kb.close()
    lines = [str(change), *(f"warning: {warning}" for warning in change.warnings), ""]
    return Reply("\n".join(lines).encode(errors="replace"))
