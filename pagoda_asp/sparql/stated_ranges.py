"""What the axioms plainly say of the values of data properties, which spares most tests of a range."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from ..model import axioms as ax
from ..model.expressions import LITERAL, THING, Datatype, Expression, Property
from ..model.graphs import adjacency, reachable
from ..model.terms import xsd
from ..model.values import is_unknown

_SMALL = {xsd.boolean, xsd.byte, xsd.unsignedByte, xsd.short, xsd.unsignedShort}


class StatedRanges:
    """A property is free if only domains, ranges and inclusions mention it and those above it. Whatever has one of its
    values can then have any other in those ranges too.
    """

    def __init__(self, axioms: Sequence[ax.Axiom]) -> None:
        self._ranges: dict[Property, set[Expression]] = defaultdict(set)
        self._constrained: set[Expression | Property] = set()
        inclusions = []
        for axiom in axioms:
            match axiom:
                case ax.Range(property, data_range) if property.data:
                    self._ranges[property].add(data_range)
                    if not isinstance(data_range, Datatype):
                        self._constrain(ax.SubClassOf(data_range, THING))
                case ax.SubPropertyOf((sub,), sup):
                    inclusions.append((sub, sup))
                case ax.EquivalentProperties(first, second):
                    inclusions += [(first, second), (second, first)]
                case ax.Domain(_, domain):
                    self._constrain(ax.SubClassOf(domain, THING))
                case _:
                    self._constrain(axiom)
        self._superproperties = adjacency(inclusions)

    def _constrain(self, axiom: ax.Axiom) -> None:
        self._constrained.update(part for part in ax.mentions(axiom) if isinstance(part, Property | Datatype))

    def above(self, property: Property) -> set[Property]:
        return reachable([property], self._superproperties)

    def of(self, property: Property) -> frozenset[Expression]:
        """The stated ranges of the property and of those above it."""
        return frozenset([LITERAL]).union(*(self._ranges[each] for each in self.above(property)))

    def groups(self, properties: Iterable[Property]) -> dict[Property, list[Property]]:
        """Properties that can have a value, in groups that can have the same values, under the first of each."""
        groups: dict[Hashable, list[Property]] = defaultdict(list)
        for property in properties:
            groups[self.of(property) if self._is_free(property) else property].append(property)
        return {members[0]: members for members in groups.values()}

    def to_test(self, property: Property, ranges: Iterable[Expression]) -> list[Expression]:
        """Those that are not stated, and may hold all the same. The property must be able to have a value.

        If it is free and has values to spare, one of them can be kept out of each other unknown datatype.
        """
        stated = self.of(property)
        known = [limit for limit in stated if limit != LITERAL and not self._is_open(limit)]
        is_roomy = all(isinstance(limit, Datatype) and not limit.facets and _is_large(limit) for limit in known)
        can_escape = self._is_free(property) and len(known) <= 1 and is_roomy
        return [each for each in ranges if each not in stated and not (can_escape and self._is_open(each))]

    def _is_free(self, property: Property) -> bool:
        return self._constrained.isdisjoint(self.above(property))

    def _is_open(self, data_range: Expression) -> bool:
        """Whether this is an unknown datatype that is only ever a whole range, so that it may hold any values."""
        is_plain = isinstance(data_range, Datatype) and not data_range.facets and is_unknown(data_range.iri)
        return is_plain and data_range not in self._constrained


def _is_large(datatype: Datatype) -> bool:
    return not is_unknown(datatype.iri) and datatype.iri not in _SMALL
