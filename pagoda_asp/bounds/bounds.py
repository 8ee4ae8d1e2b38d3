"""The bounds of one knowledge base. Each is materialised once, and only when something needs it."""

import contextlib
import time
from collections.abc import Callable, Collection
from functools import cached_property

from ..control.deadlines import NEVER, Deadline
from ..control.stages import Stages
from ..control.workers import isolated
from ..engine.protocol import Engine
from ..model import paths
from ..model.errors import LimitError
from ..model.graphs import reachable
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rules import BOTTOM, Predicate, Role
from ..translation.predicate_graph import backwards, derives
from ..translation.profiles import Reach, reach_of_doubt, reach_of_existentials
from .chase import Settled, c_chase, el_stage, settled
from .choice import ChoiceChase
from .filtration import FilteredStructure
from .materialisation import Extension, Materialisation
from .shifted import materialise_lower
from .structure import Structure

_KEPT_MODELS = 4
_CHOICE_SECONDS, _CHOICE_FACTOR = 10, 30  # its budget: seconds, and so many times what the first bound took


class Bounds:
    def __init__(self, program: Program, new_engine: Callable[[], Engine], stages: Stages) -> None:
        self.program, self.new_engine, self._stages = program, new_engine, stages
        start = time.monotonic()
        with stages.timed("shifting") as record:
            self.base: Materialisation = materialise_lower(new_engine(), program, stages.uses("shifting"))
            record.size = len(self.base.rules)
        self._choice_budget = _CHOICE_SECONDS + _CHOICE_FACTOR * (time.monotonic() - start)
        self.extensions: dict[str, Extension] = {}
        self._built: dict[str, Structure] = {}
        self._failed: dict[str, tuple[float, LimitError]] = {}
        self._countermodels: dict[frozenset[Predicate], Structure | None] = {}

    @property
    def shifted(self) -> Structure:
        """L₁."""
        return self.base.structure

    def lower_for(self, predicates: Collection[Predicate]) -> Structure:
        """L₂, or L₁ where that says the same about these predicates."""
        if self._stages.uses("el") and any(predicate in self._unnamed for predicate in predicates):
            return self._build("el", lambda: el_stage(self.base, self._settled), NEVER, FilteredStructure)
        return self.shifted

    def lower(self, query: ConjunctiveQuery) -> Structure:
        return self.lower_for(self.predicates(query))

    def is_exact(self, query: ConjunctiveQuery) -> bool:
        """Whether the lower bound has every answer, by the shape of the rules alone."""
        long = tuple(atom for atom in query.atoms if atom.predicate in self.program.paths)
        walked = self.predicates(ConjunctiveQuery((), long))
        return not any(p in self._doubt for p in self.predicates(query)) and not any(p in self._unnamed for p in walked)

    @property
    def clash_is_exact(self) -> bool:
        return BOTTOM not in self._doubt

    def predicates(self, query: ConjunctiveQuery) -> set[Predicate]:
        """The stored predicates that the query reads."""
        walks = (self.program.paths.get(atom.predicate, Role(atom.predicate)) for atom in query.atoms)
        return {role.predicate for walk in walks for role in paths.roles_in(walk)}

    def chase(self, deadline: Deadline) -> Structure:
        """U₂, or U₁ if the chase is turned off. Raises `LimitError`."""
        if self._stages.uses("chase"):
            return self._build("chase", lambda: c_chase(self.base, self._settled), deadline)
        return self._build("upper", lambda: c_chase(self.base, {}, restricted=False), deadline)

    def choice(self, deadline: Deadline) -> Structure | None:
        """U₃, if it is a model. It may well fail, so it gets only a share of the time."""
        share = deadline.within(min(deadline.remaining / 2, self._choice_budget))
        attempts = {"choice": (), "choice with private witnesses": self.program.existentials}
        for name, private in attempts.items() if self._stages.uses("choice") else ():
            with contextlib.suppress(LimitError):
                return self._build(name, ChoiceChase(self.base, (), private).run, share)
            if not self.program.existentials:
                break
        return None

    def countermodel(self, avoid: Collection[Predicate], deadline: Deadline) -> Structure | None:
        """A model whose choices keep away from these predicates, if one is found."""
        if (key := frozenset(avoid)) not in self._countermodels:
            if len(self._countermodels) >= _KEPT_MODELS:
                del self._countermodels[next(iter(self._countermodels))]
            self._countermodels[key] = None
            with contextlib.suppress(LimitError):
                leading = reachable(avoid, backwards(self.program.rules))
                private = [
                    e for e in self.program.existentials if "choice" not in self._built or e.role.predicate in leading
                ]
                extension = self._extension("choice", ChoiceChase(self.base, avoid, private).run, deadline)
                self._countermodels[key] = self.base.extended(extension)
        return self._countermodels[key]

    def prepare(self, deadline: Deadline) -> None:
        """Compute now what queries would compute on demand, so that forked copies of this process share it."""
        predicates = {p for p in (*self.program.facts, *self._derivable) if p.is_users or p.kind == "any"}
        structures = [self.lower_for(predicates)]
        if any(predicate in self._doubt for predicate in predicates):
            with contextlib.suppress(LimitError):
                structures += filter(None, [self.choice(deadline)])
                structures.append(self.chase(deadline))
        for structure in (self.shifted, *structures):
            for predicate in predicates:
                structure.relation(predicate)

    def caveats(self, structure: Structure) -> list[str]:
        """Why an upper bound may miss answers after all."""
        return [reason for predicate, reason in self.program.caveats.items() if len(structure.relation(predicate))]

    def _extension(self, name: str, extend: Callable[[], None], deadline: Deadline) -> Extension:
        """Only queries read a model, but tracking reads all of the other bounds."""
        wanted = {p for p in self._derivable if p.is_users or p.kind == "any" or not name.startswith("choice")}
        return isolated(lambda: self.base.extension(extend, wanted.__contains__), deadline)

    @cached_property
    def _derivable(self) -> set[Predicate]:
        statements = (*self.program.statements, *self.base.rules)
        return {*(p for s in statements for p in derives(s)), *(e.witness for e in self.program.existentials)}

    def _build(
        self, name: str, extend: Callable[[], None], deadline: Deadline, kind: type[Structure] = Structure
    ) -> Structure:
        if name not in self._built:
            allowed = deadline.remaining
            if name in self._failed and allowed <= 1.5 * self._failed[name][0] + 1:
                raise self._failed[name][1]
            with self._stages.timed(name.split()[0]) as record:
                self._settled  # noqa: B018 (computed here, so that every forked copy has it)
                try:
                    extension = self._extension(name, extend, deadline)
                except LimitError as error:
                    self._failed[name] = (float("inf") if deadline.remaining else allowed), error
                    raise
                record.size = sum(map(len, extension.derived.values()))
            self.extensions[name], self._built[name] = extension, self.base.extended(extension, kind)
        return self._built[name]

    @cached_property
    def _settled(self) -> Settled:
        return settled(self.program, self.shifted)

    @cached_property
    def _unnamed(self) -> Reach:
        return reach_of_existentials(self.program)

    @cached_property
    def _doubt(self) -> Reach:
        return reach_of_doubt(self.program, self._stages.uses("el"))
