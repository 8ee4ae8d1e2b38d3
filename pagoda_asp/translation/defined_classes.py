"""Classes that get their members from their definition alone.

If A ≡ C is the only way into A, then A ⊑ C says nothing new about a member, yet its existentials would give each one
more neighbours. `docs/architecture.md` says why that half may wait until a member of A is supposed.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator

from ..model import axioms as ax
from ..model.expressions import NOTHING, THING, And, Class, Expression, Max, Min, Not, Only, Or, subexpressions
from ..model.graphs import reachable
from ..model.terms import Term
from .clausify import is_positive


def as_definition(axiom: ax.Axiom) -> tuple[Class, Expression] | None:
    """A and C, if the axiom is A ≡ C, where C has an existential and datalog can recognise its members."""
    if not isinstance(axiom, ax.EquivalentClasses):
        return None
    for name, meaning in ((axiom.first, axiom.second), (axiom.second, axiom.first)):
        is_name = isinstance(name, Class) and name not in (THING, NOTHING)
        has_existential = any(isinstance(part, Min) for part in subexpressions(meaning))
        if is_name and has_existential and is_positive(meaning):
            assert isinstance(name, Class)
            return name, meaning
    return None


def only_recognised(axioms: Iterable[ax.Axiom], stated: Collection[Term]) -> set[Term]:
    """The classes that have one definition, and that nothing else can give a member. `stated` ones may have facts."""
    definitions: Counter[Term] = Counter()
    unfolds_to: dict[Term, list[Term]] = defaultdict(list)
    filled = set(stated)
    for axiom in axioms:
        definition = as_definition(axiom)
        if definition is None:
            filled.update(_filled_by(axiom))
            continue
        name, meaning = definition
        definitions[name.iri] += 1
        unfolds_to[name.iri] += _classes(meaning, positive=True)
        filled.update(_classes(meaning, positive=False))
    filled.update(name for name, count in definitions.items() if count > 1)
    return definitions.keys() - reachable(filled, unfolds_to)


def _filled_by(axiom: ax.Axiom) -> Iterator[Term]:
    """The classes that the axiom may put an element into. If it holds, it still does when any other loses members."""
    match axiom:
        case ax.SubClassOf(sub, sup):
            yield from _classes(sub, positive=False)
            yield from _classes(sup, positive=True)
        case ax.DisjointClasses(members):
            for member in members:
                yield from _classes(member, positive=False)
        case _:
            yield from (part.iri for part in ax.mentions(axiom) if isinstance(part, Class))


def _classes(expression: Expression, positive: bool) -> Iterator[Term]:
    """The classes under an even number of negations, or else those under an odd number."""
    stack = [(expression, True)]
    while stack:
        part, is_even = stack.pop()
        match part:
            case Class(iri) if is_even == positive:
                yield iri
            case And(operands) | Or(operands):
                stack += ((operand, is_even) for operand in operands)
            case Only(filler=inner) | Min(filler=inner):
                stack.append((inner, is_even))
            case Not(inner) | Max(filler=inner):
                stack.append((inner, not is_even))
