"""One call of clingo's solver."""

from collections.abc import Callable
from dataclasses import dataclass

from ..control.deadlines import Deadline
from ..control.workers import isolated
from ..model.errors import LimitError

_MEMORY = 2 * 2**30  # the budget on ground size
_TIME_TO_REPORT = 0.05


@dataclass(frozen=True)
class Consequences:
    """The shown atoms that are in every model found, or None if none was found. `is_final` if no other exists."""

    common: set[tuple[int, ...]] | None
    is_final: bool


def cautious_consequences(program: Callable[[], str], constants: dict[str, object], deadline: Deadline) -> Consequences:
    """Print, ground and solve in a process of its own, which ends by the deadline."""

    import clingo  # a run that needs no search does not wait for it

    def run() -> Consequences:
        options = ["--warn=none", "--enum-mode=cautious", "--models=0", "--heuristic=Domain", "--dom-mod=false,all"]
        control = clingo.Control([*options, *(f"-c {name}={value}" for name, value in constants.items())])
        control.add(program())
        control.ground()
        last: list[list[clingo.Symbol]] = []

        def keep(model: clingo.Model) -> None:
            last[:] = [list(model.symbols(shown=True))]

        with control.solve(on_model=keep, async_=True) as handle:
            if not handle.wait(max(0.0, min(deadline.remaining, 1e6) - _TIME_TO_REPORT)):
                handle.cancel()
            result = handle.get()
        common = {tuple(argument.number for argument in atom.arguments) for atom in last[0]} if last else None
        return Consequences(common, result.exhausted and not result.interrupted)

    try:
        return isolated(run, deadline, _MEMORY)
    except LimitError:
        return Consequences(None, is_final=False)
