"""Which of the skipped axioms could change a result. `docs/architecture.md` says why these tests are sound."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from ..engine.planning import able_to_fire
from ..model import axioms as ax
from ..model.expressions import NOTHING, Class, Property
from ..model.graphs import reachable
from ..model.lazy import sizes
from ..model.ontology import Omission
from ..model.rules import BOTTOM, EQUAL, NAMED, TOP, Predicate, Role, implies
from ..model.terms import Term, is_literal
from ..translation.predicate_graph import derives, forwards, reads
from .reasoner import Reasoner

_KINDS = (("class", 1), ("object", 2), ("data", 2), ("annotation", 2))


class Omissions:
    def __init__(self, reasoner: Reasoner) -> None:
        self._reasoner, self._program = reasoner, reasoner.program
        self._all = reasoner.ontology.omissions

    def threats(self, asked: Iterable[Predicate] = (), probed: Iterable[Predicate] = ()) -> list[Omission]:
        """Those that the shape of the rules does not show to be harmless, to consistency and to the asked predicates.

        `probed` are classes and properties that are supposed to have a member.
        """
        if not self._all:
            return []
        seeds = list(self._stored(map(self._program.supposed, probed)))
        live = self._live(seeds) if seeds else self.live_in_the_data
        guards = self._predicates(name for omission in self._all for names in omission.excuses for name in names)
        sensitive = {BOTTOM, EQUAL, *self._stored(asked), *guards}

        def has_effect(omission: Omission) -> bool:
            if omission.effects is None:
                return True
            return not sensitive.isdisjoint(reachable(self._predicates(omission.effects), self._leads_to))

        return [omission for omission in live if has_effect(omission)]

    def strengthening(self, omissions: Sequence[Omission]) -> tuple[ax.Axiom, ...] | None:
        """Axioms that imply the omissions, mostly by making an excuse of each true. None if we know of none."""
        names: set[Term] = set()
        copies: list[ax.Axiom] = []
        for omission in omissions:
            excuse = next((excuse for excuse in omission.excuses if self._may_be_empty(excuse)), None)
            if excuse is not None:
                names |= excuse
            elif omission.copying and (copied := self._copied(*omission.copying)):
                copies += copied
            else:
                return None
        return (*(axiom for name in sorted(names) for axiom in self._emptying(name)), *copies)

    def _copied(self, annotation: Term, target: Term) -> list[ax.Axiom]:
        """The annotations as assertions of the target. There are none if one of them cannot be that."""
        ontology, source = self._reasoner.ontology, Predicate(annotation, 2, "annotation")
        kinds = {predicate.kind for predicate in ontology.signature.predicates(target)}
        if ontology.signature.predicates(annotation) != [source] or source not in ontology.facts:
            return []
        pairs = [(ontology.dictionary[s], ontology.dictionary[o]) for s, o in ontology.facts[source].tolist()]
        if any(("data" if is_literal(value) else "object") not in kinds for _, value in pairs):
            return []
        return [ax.PropertyAssertion(s, Property(target, data=is_literal(value)), value) for s, value in pairs]

    def _emptying(self, name: Term) -> Iterator[ax.Axiom]:
        yield ax.SubClassOf(Class(name), NOTHING)
        for predicate in self._reasoner.ontology.signature.predicates(name):
            if predicate.kind != "annotation":
                yield ax.Domain(Property(name, data=predicate.kind == "data"), NOTHING)

    def _may_be_empty(self, names: Iterable[Term]) -> bool:
        return not any(len(self._reasoner.bounds.base.facts(predicate)) for predicate in self._predicates(names))

    def _predicates(self, names: Iterable[Term]) -> set[Predicate]:
        """The stored predicates with these names, of whatever kind."""
        return self._stored(Predicate(name, arity, kind) for name in names for kind, arity in _KINDS)

    def _stored(self, predicates: Iterable[Predicate]) -> set[Predicate]:
        return {self._program.aliases.get(predicate, Role(predicate)).predicate for predicate in predicates}

    @cached_property
    def live_in_the_data(self) -> list[Omission]:
        return self._live([])

    def _live(self, seeds: Sequence[Predicate]) -> list[Omission]:
        """Those with no excuse whose predicates are all beyond the reach of every rule."""
        effects = self._predicates(name for omission in self._all for name in omission.effects or ())
        filled = {
            TOP,
            *seeds,
            *effects,
            *((NAMED, *self._program.tested_ranges) if self._reasoner.ontology.unseen else ()),
            *(predicate for predicate, count in sizes(self._program.facts).items() if count),
        }
        steps = [
            implies((predicate("x") for predicate in reads(statement)), derived("x"))
            for statement in (*self._program.statements, *self._program.chains)
            for derived in derives(statement)
        ]
        filled.update(rule.head[0].predicate for rule in able_to_fire(steps, filled))
        return [o for o in self._all if not any(filled.isdisjoint(self._predicates(names)) for names in o.excuses)]

    @cached_property
    def _leads_to(self) -> dict[Predicate, list[Predicate]]:
        return forwards((*self._program.statements, *self._program.chains))
