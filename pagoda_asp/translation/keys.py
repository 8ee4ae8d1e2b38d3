"""Rules that merge all the elements which share some values, as a key does."""

from typing import NamedTuple

from ..model.rules import EQUAL, Atom, Rule, variables_of


class Key(NamedTuple):
    """Any two matches of the body that agree on the `shared` variables have the same `owner`."""

    body: tuple[Atom, ...]
    owner: str
    shared: tuple[str, ...]


def as_key(rule: Rule) -> Key | None:
    """The rule as one half of its body, if it is DL-safe and the other half is the mirror image of that.

        A(x) ∧ p(x, z) ∧ A(y) ∧ p(y, z) → x = y   becomes   A(x) ∧ p(x, z), by z

    The rule has a match for each pair of owners, and the half only one for each owner.
    """
    head = rule.head[0]
    if head.predicate != EQUAL or not rule.is_datalog or not rule.is_dl_safe:
        return None
    one, other = map(str, head.arguments)
    half = tuple(atom for atom in rule.body if other not in atom.arguments)
    if set(rule.body) != {*half, *(atom.substitute({one: other}) for atom in half)} or one == other:
        return None
    return Key(half, one, tuple(variable for variable in variables_of(half) if variable != one))
