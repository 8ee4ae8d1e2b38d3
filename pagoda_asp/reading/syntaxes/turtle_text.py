"""Pieces of Turtle, for the syntaxes that are turned into it."""

from collections.abc import Iterable

from ...model.terms import Term, owl


def node(*pairs: tuple[Term, str]) -> str:
    """A blank node with these predicates and objects."""
    return f"[ {' ; '.join(f'{predicate} {value}' for predicate, value in pairs)} ]"


def collection(members: Iterable[str]) -> str:
    return f"( {' '.join(members)} )"


def inverse_axiom(one: str, other: str) -> str:
    """The triple that makes two properties inverses. Either may be a blank node for the inverse of a name."""
    if one[0] == "<":
        return f"{one} {owl.inverseOf} {other}"
    return f"{one} {owl.equivalentProperty} {node((owl.inverseOf, other))}"
