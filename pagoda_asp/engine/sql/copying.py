"""The class and property hierarchies, closed on the driver, so that going up one takes no round."""

from collections import defaultdict
from collections.abc import Iterable

from ...model.rules import Predicate, Rule

Copy = tuple[Predicate, int, int]
"""A predicate, and which end of a fact (0 or 1) goes to each of its own."""


def is_copying(rule: Rule) -> bool:
    """Whether each fact of one predicate just gives a fact of another."""
    if len(rule.body) != 1 or rule.unless or rule.body[0].predicate.arity > 2:
        return False
    arguments = rule.body[0].arguments
    is_plain = all(isinstance(argument, str) for argument in (*arguments, *rule.head[0].arguments))
    return is_plain and len(set(arguments)) == len(arguments) == rule.body[0].predicate.arity


class Copies:
    def __init__(self, rules: Iterable[Rule]) -> None:
        self._direct: dict[Predicate, list[Copy]] = defaultdict(list)
        for rule in filter(is_copying, rules):
            (predicate, arguments), (target, ends) = rule.body[0], rule.head[0]
            self._direct[predicate].append((target, arguments.index(ends[0]), arguments.index(ends[-1])))

    def of(self, predicate: Predicate) -> list[Copy]:
        """All that follows from one fact by these rules, the fact itself first."""
        found = [(predicate, 0, min(predicate.arity, 2) - 1)]
        seen = set(found)
        for source, *ends in found:  # the list grows meanwhile
            for target, first, last in self._direct.get(source, ()):
                if (copy := (target, ends[first], ends[last])) not in seen:
                    seen.add(copy)
                    found.append(copy)
        return found
