"""Whether a literal is certainly in a data range."""

from collections.abc import Callable

from ..model.datatypes import PARTLY_ORDERED, membership, order_of, unordered
from ..model.expressions import Datatype, Expression, OneOf, subexpressions
from ..model.terms import local_name
from ..model.values import Value, identity, value_of

_OUTSIDE_OWL = set(PARTLY_ORDERED) - {"dateTime"}  # OWL 2 says that an unordered dateTime meets no facet


def certain_membership(data_range: Expression, doubt: Callable[[str], None]) -> Callable[[Value], bool]:
    """An opaque value may equal one in an enumeration, and a date or duration may have no order to a facet."""
    test = membership(data_range)
    facets = (facet for part in subexpressions(data_range) if isinstance(part, Datatype) for facet in part.facets)
    limits = [limit for _, term in facets if (limit := value_of(term)).space in _OUTSIDE_OWL]
    listed = {value_of(m) for part in subexpressions(data_range) if isinstance(part, OneOf) for m in part.members}
    vague = [value for value in listed if identity(value) != value]

    def is_inside(value: Value) -> bool:
        for limit in limits:
            if limit.space == value.space and order_of(value, limit) is None:
                doubt(unordered(value, limit))
                return False
        if not test(value):
            return False
        if all(test(other) for other in vague if identity(other) == identity(value)):
            return True
        doubt(f"it is not known whether two values of {local_name(value.space)} are the same")
        return False

    return is_inside if vague or limits else test
