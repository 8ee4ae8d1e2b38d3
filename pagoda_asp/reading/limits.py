"""Limits on input, all well above real use. `docs/support.md` lists them."""

import re
import sys

from ..model.errors import InputError

MAX_NESTING = 200
"""Depth of a class expression, of brackets in a query, and of JSON."""
MAX_EXPRESSION_SIZE = 100_000
"""Nested parts of one class expression, with shared parts counted each time."""
MAX_CARDINALITY = 1_000_000_000
MAX_ENTITY_GROWTH = 100
"""How many times larger XML may become when its entities are expanded, once it is over 8 MB."""
MAX_QUERY_SIZE = 1_000_000
"""Characters."""
MAX_UPDATE_SIZE = 50_000_000
MAX_QUERY_PATTERNS = 500
MAX_QUERY_OPERATORS = 2000
MAX_DOWNLOAD = 2**30
"""Bytes of one fetched import."""


def allow_nesting() -> None:
    """Make room on Python's stack for input that nests as deeply as we allow."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 100 * MAX_NESTING))


def check_nesting(text: str, name: str) -> None:
    """Refuse brackets that nest too deeply, before a recursive parser meets them."""
    depth = 0
    for token in re.finditer(r'"(?:[^"\\]|\\.)*"|<[^<>\s]*>|#.*|([(\[{])|([)\]}])', text):
        depth += bool(token[1]) - bool(token[2])
        if depth > MAX_NESTING:
            line = text.count("\n", 0, token.start()) + 1
            raise InputError(f"{name}, line {line}: the nesting is deeper than the limit of {MAX_NESTING}. Flatten it.")
