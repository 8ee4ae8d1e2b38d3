"""An order of statements in which a short beginning is likely to hold a justification."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable

from ..model import axioms as ax
from ..model.ontology import Ontology
from ..model.rules import Predicate
from ..translation.normalise import normalise
from ..translation.predicate_graph import derives, reads


def nearest_first(statements: list[ax.Axiom], supposed: Iterable[Predicate], ontology: Ontology) -> list[ax.Axiom]:
    """By the number of steps after which each can first apply, to the facts and to a member of the supposed classes."""
    program = normalise(ontology.restricted(statements), literally=True)
    missing = [set(reads(statement)) for statement in program.statements]
    readers = defaultdict(list)
    for place, predicates in enumerate(missing):
        for predicate in predicates:
            readers[predicate].append(place)
    steps = dict.fromkeys([*supposed, *program.facts], 0)
    queue, first_use = deque(steps), dict[ax.Axiom, float]()
    while queue:
        predicate = queue.popleft()
        for place in readers[predicate]:
            missing[place].remove(predicate)
            if missing[place]:
                continue
            for source in program.statements[place].sources:
                first_use.setdefault(source, steps[predicate] + 1)
            for derived in derives(program.statements[place]):
                if derived not in steps:
                    steps[derived] = steps[predicate] + 1
                    queue.append(derived)
    translated = {source for statement in program.statements for source in statement.sources}
    return sorted(statements, key=lambda axiom: first_use.get(axiom, math.inf if axiom in translated else 0))
