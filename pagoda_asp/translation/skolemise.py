"""The datalog strengthening: splitting and c-Skolemisation (Zhou et al. 2015, Definitions 4.7 and 5.1)."""

from collections.abc import Iterator
from dataclasses import replace

from ..model.rules import EQUAL, AtLeast, AtMost, Atom, Rule, implies


def split(rule: Rule) -> Iterator[Rule]:
    """Turn a disjunctive head into one rule for each disjunct.

        A(x) → B(x) ∨ C(x)   becomes   A(x) → B(x),  A(x) → C(x)

    The result entails the input, so it loses no answer.
    """
    return (replace(rule, head=(atom,)) for atom in rule.head)


def split_limit(limit: AtMost) -> Iterator[Rule]:
    """Strengthen ≤ n to ≤ 1, and derive the other disjunct as well."""
    second = tuple(atom.substitute({"y": "z"}) for atom in limit.body if "y" in atom.arguments)
    yield implies((*limit.body, *second), EQUAL("y", "z"), limit.sources)
    if limit.otherwise:
        yield implies(limit.body, limit.otherwise("x"), limit.sources)


def witness_rules(existential: AtLeast) -> Iterator[Rule]:
    """Rules (7): a witness is a successor. Whoever uses them says which element is the witness."""
    return (implies([existential.witness("x", "y")], atom, existential.sources) for atom in existential.successor)


def c_skolemise(
    existential: AtLeast, constant: int, *, also: tuple[Atom, ...] = (), unless: tuple[Atom, ...] = ()
) -> Rule:
    """Let one constant be the witness for every x.

    A(x) → ∃y R(x, y) ∧ B(y)   becomes   A(x) → witness(x, c)
    """
    head = (existential.witness("x", constant),)
    return Rule((existential.trigger("x"), *also), head, unless=unless, sources=existential.sources)
