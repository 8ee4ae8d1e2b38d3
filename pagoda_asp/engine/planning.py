"""Rules brought into the shape that the engine runs well."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..model.rules import Atom, Predicate, Rule, implies, variables_of

LONGEST_BODY = 3
"""An incremental step needs 2ⁿ − 1 variants of a rule with n atoms."""


def is_projection(rule: Rule) -> bool:
    return len(rule.body) == 1 and rule.head[0].predicate.kind.startswith("column")


def plan(rule: Rule) -> Iterator[Rule]:
    """Equivalent rules with short bodies, which read just one column of a relation where that is enough."""
    needed = set(variables_of([*rule.head, *rule.unless]))
    uses = Counter(argument for atom in rule.body for argument in atom.arguments)
    body = []
    for atom in rule.body:
        kept = [c for c, a in enumerate(atom.arguments) if a in needed or uses[a] > 1 or isinstance(a, int)]
        if len(atom.arguments) == 2 and len(kept) == 1:
            column = atom.predicate.variant(f"column{kept[0]}", 1)
            yield implies([atom.predicate("x", "y")], column("xy"[kept[0]]))
            atom = column(atom.arguments[kept[0]])
        body.append(atom)
    while len(body) > LONGEST_BODY:
        first = _connected_start(body)
        rest = [atom for atom in body if atom not in first]
        shared = [v for v in variables_of(first) if v in needed or v in variables_of(rest)] or variables_of(first)[:1]
        joined = Predicate(repr((first, shared)), len(shared), "join")(*shared)
        yield implies(first, joined)
        body = [joined, *rest]
    yield replace(rule, body=tuple(body))


def _connected_start(body: Sequence[Atom]) -> list[Atom]:
    chosen = [body[0]]
    while len(chosen) < LONGEST_BODY:
        bound = set(variables_of(chosen))
        others = [atom for atom in body if atom not in chosen]
        if not others:
            break
        chosen.append(min(others, key=lambda a: (bound.isdisjoint(a.arguments), len(set(a.arguments) - bound))))
    return chosen


def able_to_fire(rules: Sequence[Rule], filled: Iterable[Predicate]) -> list[Rule]:
    """The rules whose body predicates all have facts, or may get some."""
    missing = [{atom.predicate for atom in rule.body} for rule in rules]
    readers = defaultdict(list)
    for place, predicates in enumerate(missing):
        for predicate in predicates:
            readers[predicate].append(place)
    queue = list(filled)
    while queue:
        for place in readers.pop(predicate := queue.pop(), ()):
            missing[place].remove(predicate)
            if not missing[place]:
                queue.append(rules[place].head[0].predicate)
    return [rule for rule, predicates in zip(rules, missing, strict=True) if not predicates]
