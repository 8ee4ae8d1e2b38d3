"""Limits on input, all well above real use. `docs/support.md` lists them."""

MAX_NESTING = 200
"""Depth of a class expression, of brackets in a query, and of JSON."""
MAX_EXPRESSION_SIZE = 100_000
"""Nested parts of one class expression, with shared parts counted each time."""
MAX_CARDINALITY = 1_000_000_000
MAX_ENTITY_GROWTH = 100
"""How many times larger XML may become when its entities are expanded, once it is over 8 MB."""
MAX_QUERY_SIZE = 1_000_000
"""Characters."""
MAX_QUERY_PATTERNS = 500
MAX_DOWNLOAD = 2**30
"""Bytes of one fetched import."""
