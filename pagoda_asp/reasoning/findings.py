"""What has been worked out about a knowledge base, as plain data that a store can keep."""

from dataclasses import dataclass

from ..bounds.materialisation import Closure, Extension
from ..model.ontology import Ontology
from ..model.program import Program
from .classifier import Hierarchy


@dataclass(frozen=True)
class Findings:
    ontology: Ontology
    program: Program
    closure: Closure
    extensions: dict[str, Extension]
    hierarchy: Hierarchy
    is_consistent: bool | None
    """None if that is not decided."""
    clashing: str | None
    """An individual that is involved in the inconsistency."""
