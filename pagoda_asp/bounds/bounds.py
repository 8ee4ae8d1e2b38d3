"""The bounds of one knowledge base. Each is materialised once, and only when something needs it."""

import contextlib
import math
import time
from collections.abc import Callable, Collection
from functools import cached_property, partial

from ..control.deadlines import NEVER, Deadline
from ..control.stages import Stages
from ..control.workers import isolated
from ..engine.protocol import Engine
from ..model.errors import LimitError
from ..model.graphs import reachable
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rules import Predicate
from ..translation.predicate_graph import backwards, derives
from .chase import c_chase, el_stage
from .choice import ChoiceChase
from .filtration import FilteredStructure
from .materialisation import Closure, Extension, Materialisation
from .shape import Shape
from .shifted import materialise_lower
from .structure import Structure

_KEPT_MODELS = 4
_CHOICE_SECONDS, _CHOICE_FACTOR = 10, 30  # its budget: seconds, and so many times what the first bound took
_BRIEF_SECONDS, _BRIEF_FACTOR = 2, 3  # the same for a stage that is only meant to spare the later ones work
_FEW_FACTS = 20_000
_FACTS_A_SECOND = 1_000_000  # for the budgets, where the first bound was quicker or was there already


class Bounds(Shape):
    """They can `start` from a closure of this very program, or from the first bound of an earlier one."""

    def __init__(
        self,
        program: Program,
        new_engine: Callable[[], Engine],
        stages: Stages,
        start: Closure | Materialisation | None = None,
    ) -> None:
        super().__init__(program, stages.uses("el"))
        self.new_engine, self._stages = new_engine, stages
        began = time.monotonic()
        if isinstance(start, Closure):
            self.base = Materialisation(new_engine(), program, start)
        else:
            with stages.timed("shifting") as record:
                self.base = materialise_lower(new_engine(), program, stages.uses("shifting"), start)
                record.size = len(self.base.rules)
        seconds = max(time.monotonic() - began, program.fact_count / _FACTS_A_SECOND)
        self._patience = _BRIEF_SECONDS + _BRIEF_FACTOR * seconds if program.fact_count < _FEW_FACTS else math.inf
        self._choice_budget = min(self._patience, _CHOICE_SECONDS + _CHOICE_FACTOR * seconds)
        self.extensions: dict[str, Extension] = {}
        self._built: dict[str, Structure] = {}
        self._failed: dict[str, tuple[float, LimitError]] = {}
        self._countermodels: dict[frozenset[Predicate], Structure | None] = {}

    @property
    def shifted(self) -> Structure:
        """L₁: the materialisation of the shifted program."""
        return self.base.structure

    def lower_for(self, predicates: Collection[Predicate]) -> Structure:
        """L₂, the EL stage. L₁ serves instead if no unnamed element can lead to these predicates."""
        if self.needs_el_stage(predicates):
            return self._build("el", el_stage, NEVER)
        return self.shifted

    def lower(self, query: ConjunctiveQuery) -> Structure:
        return self.lower_for(self.predicates(query))

    def brief(self, deadline: Deadline) -> Deadline:
        """The time for a bound or a fragment that the gap can do without. Small data can go to the solver whole."""
        return deadline.within(min(0.7 * deadline.remaining, self._patience))

    def chase(self, deadline: Deadline) -> Structure:
        """U₂, the c-chase, or if that is turned off U₁, the strengthening. Raises `LimitError`."""
        if self._stages.uses("chase"):
            return self._build("chase", c_chase, deadline)
        return self._build("upper", partial(c_chase, spares=False, restricted=False), deadline)

    def choice(self, deadline: Deadline) -> Structure | None:
        """U₃: a model, built by choosing disjuncts. That may well fail, so it gets only a share of the time."""
        if not self._stages.uses("choice"):
            return None
        share = deadline.within(min(deadline.remaining / 2, self._choice_budget))
        with contextlib.suppress(LimitError):
            return self._build("choice", lambda work: ChoiceChase(work).run(), share)
        if self.program.existentials:
            with contextlib.suppress(LimitError):
                return self._build(
                    "choice with private witnesses",
                    lambda work: ChoiceChase(work, private=self.program.existentials).run(),
                    share,
                )
        return None

    @property
    def has_model(self) -> bool:
        """Whether `choice` has succeeded."""
        return any(name.startswith("choice") for name in self._built)

    def countermodel(self, avoid: Collection[Predicate], deadline: Deadline) -> Structure | None:
        """A model whose choices keep away from these predicates, if one is found. The last few are kept."""
        key = frozenset(avoid)
        if key not in self._countermodels:
            if len(self._countermodels) >= _KEPT_MODELS:
                del self._countermodels[next(iter(self._countermodels))]
            self._countermodels[key] = self._model_avoiding(avoid, deadline)
        return self._countermodels[key]

    def _model_avoiding(self, avoid: Collection[Predicate], deadline: Deadline) -> Structure | None:
        private = list(self.program.existentials)
        if "choice" in self._built:  # shared witnesses do no harm, unless they lead to what is to be avoided
            leading = reachable(avoid, backwards(self.program.rules))
            private = [existential for existential in private if existential.role.predicate in leading]
        try:
            extension = self._extension("choice", lambda work: ChoiceChase(work, avoid, private).run(), deadline)
        except LimitError:
            return None
        return self.base.extended(extension)

    def prepare(self, deadline: Deadline) -> None:
        """Compute now what queries would compute on demand, so that forked copies of this process share it."""
        predicates = {p for p in (*self.program.facts, *self._derivable) if p.is_users or p.kind == "any"}
        structures = [self.lower_for(predicates)]
        if any(map(self.is_doubted, predicates)):
            with contextlib.suppress(LimitError):
                structures += filter(None, [self.choice(deadline)])
                structures.append(self.chase(deadline))
        for structure in (self.shifted, *structures):
            for predicate in predicates:
                structure.relation(predicate)

    def caveats(self, structure: Structure) -> list[str]:
        """Why an upper bound may miss answers after all."""
        return [reason for predicate, reason in self.program.caveats.items() if len(structure.relation(predicate))]

    def _extension(self, name: str, extend: Callable[[Materialisation], None], deadline: Deadline) -> Extension:
        """Run `extend` on a copy of the first bound: in a fork, unless nothing has to stop it and no fork is needed.

        Of a model, only what queries read comes back: tracking reads the others.
        """
        wanted = {p for p in self._derivable if p.is_users or p.kind == "any" or not name.startswith("choice")}
        if self.base.fill_engine().resumes_at_no_cost and deadline is NEVER:
            copy = Materialisation(self.new_engine(), self.program, self.base.closure())
            return copy.extension(extend, wanted.__contains__)
        return isolated(lambda: self.base.extension(extend, wanted.__contains__), deadline)

    @cached_property
    def _derivable(self) -> set[Predicate]:
        statements = (*self.program.statements, *self.base.rules)
        return {*(p for s in statements for p in derives(s)), *(e.witness for e in self.program.existentials)}

    def _build(self, name: str, extend: Callable[[Materialisation], None], deadline: Deadline) -> Structure:
        """The bound of this name. One that has failed is only tried again with much more time."""
        if name in self._built:
            return self._built[name]
        allowed = deadline.remaining
        if name in self._failed:
            tried, failure = self._failed[name]
            if allowed <= 1.5 * tried + 1:
                raise failure
        with self._stages.timed(name.split()[0]) as record:
            try:
                extension = self._extension(name, extend, deadline)
            except LimitError as error:
                was_late = not deadline.remaining
                self._failed[name] = (allowed if was_late else math.inf), error
                raise
            record.size = sum(map(len, extension.derived.values()))
        self.adopt(name, extension)
        return self._built[name]

    def adopt(self, name: str, extension: Extension) -> None:
        """Take this as the bound of that name."""
        self.extensions[name] = extension
        self._built[name] = self.base.extended(extension, FilteredStructure if name == "el" else Structure)
