"""Pay-as-you-go SPARQL answering over OWL 2 DL ontologies. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .model.errors import IncompleteError, InconsistentError, InputError, PagodaError

if TYPE_CHECKING:
    from .explain.explanation import Explanation
    from .export.classification import Classification
    from .export.output import Output
    from .knowledge_base import KnowledgeBase
    from .sparql.parsing.query import PreparedQuery
    from .sparql.result import Result
    from .sparql.updating import Change

__all__ = [
    "Change",
    "Classification",
    "Explanation",
    "IncompleteError",
    "InconsistentError",
    "InputError",
    "KnowledgeBase",
    "Output",
    "PagodaError",
    "PreparedQuery",
    "Result",
]

_LAZY = {
    "Change": ".sparql.updating",
    "Classification": ".export.classification",
    "Explanation": ".explain.explanation",
    "KnowledgeBase": ".knowledge_base",
    "Output": ".export.output",
    "PreparedQuery": ".sparql.parsing.query",
    "Result": ".sparql.result",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `pagoda-asp --help` does not wait for clingo and numpy."""
    if name not in _LAZY:
        raise AttributeError(name)
    return getattr(import_module(_LAZY[name], __name__), name)
