"""Whether a property links two names, as a question about a class: x p y holds if x is in ∃p.{y}."""

from ...model import paths
from ...model.rules import Predicate, Role
from .theory import Clause, Theory


def class_reaching(theory: Theory, path: paths.Path, end: int) -> tuple[Predicate, int]:
    """A new class for ∃path.{end}, and the concept that `end` must get. No graph may use the theory yet."""
    reaching, marker = Predicate(f"reaches {end}", 1, "class"), theory.fresh()
    theory.add(Clause((_along(theory, path, marker),), (theory.concept(reaching),)))
    return reaching, marker


def _along(theory: Theory, path: paths.Path, target: int) -> int:
    """A concept that has every element from which the path leads into the target."""
    if isinstance(path, paths.Sequence):
        for step in reversed(path.steps):
            target = _along(theory, step, target)
        return target
    name = theory.fresh()
    if isinstance(path, Role):
        theory.carry(target, theory.role(path.inverted()), name)
    elif isinstance(path, paths.Alternative):
        for step in path.steps:
            theory.add(Clause((_along(theory, step, target),), (name,)))
    else:
        onward = theory.fresh()
        theory.add(Clause((target,), (onward,)))
        theory.add(Clause((name,), (onward,)))
        theory.add(Clause((_along(theory, path.step, onward),), (name,)))
    return name
