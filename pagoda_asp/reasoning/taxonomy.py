"""The hierarchy of the named classes, and each individual's place in it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from ..model.expressions import Class
from ..model.graphs import reachable
from ..model.terms import Term, is_blank, owl
from .bounded import Level
from .questions import ClassQuestion
from .run import Run
from .session import Session
from .subsumption import subsumed


@dataclass(frozen=True)
class Taxonomy:
    """`above` has each satisfiable class with all that it is proved to be below, itself and `owl:Thing` included."""

    above: Mapping[Term, Collection[Term]]
    unsatisfiable: tuple[Term, ...]

    def equivalents(self, name: Term) -> list[Term]:
        return sorted(other for other in self.above[name] if other != name and name in self.above[other])

    def parents(self, name: Term) -> list[Term]:
        return self.lowest(other for other in self.above[name] if name not in self.above[other])

    def lowest(self, classes: Iterable[Term]) -> list[Term]:
        """Those of the classes that have none of the others strictly below them."""
        found, covered = [], set[Term]()
        for name in sorted(classes, key=lambda name: -len(self.above[name])):
            if name not in covered:
                found.append(name)
                covered.update(other for other in self.above[name] if name not in self.above[other])
        return sorted(found)


def taxonomy(session: Session, run: Run) -> Taxonomy:
    """What stays undecided is noted among the run's doubts."""
    names = sorted(session.ontology.signature.classes | {owl.Thing, owl.Nothing})
    classes = {name: Class(name) for name in names}
    above: dict[Term, set[Term]] = {name: {name, owl.Thing} for name in names}
    for sub, sup in subsumed(session, classes, classes, run):
        above[sub].add(sup)
    if run.doubts:  # what was proved in time need not be transitive
        above = {name: reachable([name], above) for name in names}
    empty = [name for name in names if owl.Nothing in above[name]]
    for name in empty:
        del above[name]
    return Taxonomy(above, tuple(name for name in empty if name != owl.Nothing))


def direct_types(session: Session, known: Taxonomy, run: Run) -> dict[Term, list[Term]]:
    """The lowest classes of each individual that has an IRI."""
    answers = session.ask_classes(ClassQuestion("?x", "?c", sorted(known.above)), run)
    if not answers.agrees(Level.PROVED, Level.POSSIBLE):
        run.doubts.append("the classes of some individuals stayed undecided")
    dictionary, types = session.ontology.dictionary, defaultdict(list)
    for individual, name in answers[Level.PROVED].rows.tolist():
        types[dictionary[individual]].append(dictionary[name])
    lowest = {classes: known.lowest(classes) for classes in set(map(tuple, types.values()))}
    return {name: lowest[tuple(classes)] for name, classes in sorted(types.items()) if not is_blank(name)}
