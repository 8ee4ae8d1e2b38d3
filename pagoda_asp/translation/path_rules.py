"""Following a regular path by datalog rules, for an engine that cannot walk it."""

from collections.abc import Iterator
from itertools import count

from ..model import paths
from ..model.paths import Path
from ..model.rules import Predicate, Role, Rule, implies


def walking(path: Path, start: Predicate | None, end: Predicate, backwards: bool, barrier: Predicate) -> Iterator[Rule]:
    """Rules that derive end(o, z) if start(o, y) holds and the path leads from y to z. With no start, o is y.

        r⁺   becomes   start(o, y) ∧ r(y, z) → m(o, z),  m(o, y) ∧ r(y, z) → m(o, z),  m(o, z) → end(o, z)

    An edge is not crossed against its direction if it ends in the `barrier`.
    """
    numbers = count()

    def fresh() -> Predicate:
        return end.variant(f"step {next(numbers)}")

    def follow(path: Path, before: Predicate | None, after: Predicate) -> Iterator[Rule]:
        if isinstance(path, Role):
            edge = path("z", "y") if backwards else path("y", "z")
            body, head = ((before("o", "y"), edge), after("o", "z")) if before else ((edge,), after("y", "z"))
            yield Rule(body, (head,), unless=(barrier(edge.arguments[1]),) * path.inverse)
        elif isinstance(path, paths.Alternative):
            for step in path.steps:
                yield from follow(step, before, after)
        elif isinstance(path, paths.Sequence):
            reached = [*(fresh() for _ in path.steps[1:]), after]
            steps = path.steps[::-1] if backwards else path.steps
            for step, earlier, later in zip(steps, [before, *reached], reached, strict=False):
                yield from follow(step, earlier, later)
        else:
            again = fresh()
            yield from follow(path.step, before, again)
            yield from follow(path.step, again, again)
            yield implies([again("o", "z")], after("o", "z"))

    return follow(path, start, end)
