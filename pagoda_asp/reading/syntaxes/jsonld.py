"""JSON-LD with its contexts written in, so that the parser never needs to fetch one."""

import json
import re
from typing import Any
from urllib.parse import urljoin

from ...model.errors import InputError
from ..limits import MAX_NESTING
from ..network import follow
from ..sources import Source


def self_contained(source: Source, fetch: bool) -> str:
    text, document = source.text(), _load(source)
    if _inline(document, source, fetch):
        return json.dumps(document)
    if document and not re.search(r'"@(context|id|type|graph|value)"', text):
        raise InputError(f"{source.name}: this JSON is not JSON-LD. Convert it to JSON-LD or Turtle.")
    return text


def _load(source: Source) -> Any:
    try:
        return json.loads(source.text())
    except json.JSONDecodeError as error:
        raise InputError(f"{source.name}, line {error.lineno}: bad JSON ({error.msg}). Correct the file.") from None
    except (RecursionError, ValueError):
        raise _too_deep(source) from None


def _too_deep(source: Source) -> InputError:
    return InputError(f"{source.name}: JSON or its contexts nest beyond the limit of {MAX_NESTING}. Flatten the file.")


def _inline(node: Any, source: Source, fetch: bool, depth: int = 0) -> bool:
    """Replace the references to contexts below the node. True if there were any."""
    if depth > MAX_NESTING:
        raise _too_deep(source)
    if not isinstance(node, dict | list):
        return False
    changed = sum(
        _inline(child, source, fetch, depth + 1) for child in (node.values() if isinstance(node, dict) else node)
    )
    if isinstance(node, dict) and any(isinstance(context, str) for context in _listed(node.get("@context"))):
        node["@context"] = [
            part
            for context in _listed(node["@context"])
            for part in (_remote(context, source, fetch, depth) if isinstance(context, str) else [context])
        ]
        return True
    return changed > 0


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _remote(reference: str, referrer: Source, fetch: bool, depth: int) -> list[Any]:
    source = follow(urljoin(referrer.base, reference), referrer, fetch, "application/ld+json, application/json")
    if source is None:
        raise InputError(
            f"{referrer.name}: the JSON-LD context {reference} is not in the file. "
            "Write it in, or pass --fetch-imports to download it."
        )
    document = _load(source)
    if not isinstance(document, dict) or "@context" not in document:
        raise InputError(f"{source.name}: there is no @context in it. Correct the reference in {referrer.name}.")
    _inline(document, source, fetch, depth + 20)
    return _listed(document["@context"])
