"""A datalog rewriting unfolded into unions of conjunctive queries over the data alone."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count, product

from ..model.errors import InputError
from ..model.graphs import adjacency, reachable
from ..model.rules import Argument, Atom, Predicate, Rule, variables_of
from ..model.terms import local_name
from .subsumption import Disjunct, Union

_LONGEST = 24  # atoms in one disjunct of a recursive predicate, before we conclude that it keeps growing
_MOST = 2000


def unfold(rules: Sequence[Rule], wanted: Iterable[Predicate], is_stated: Callable[[Predicate], bool]) -> dict[Predicate, list[Disjunct]]:
    """The wanted predicates in terms of stated facts. Raises `InputError` if there is no finite way.

    This works bottom-up, so recursion that only ever yields subsumed queries, as an equivalence does, ends.
    """
    unions: dict[Predicate, Union] = defaultdict(Union)
    for predicate in {*wanted, *(atom.predicate for rule in rules for atom in (*rule.body, *rule.head))}:
        if is_stated(predicate):
            variables = ("x", "y")[: predicate.arity]
            unions[predicate].add(Disjunct(variables, (predicate(*variables),)))
    uses = adjacency((rule.head[0].predicate, atom.predicate) for rule in rules for atom in rule.body)
    done: set[tuple[Rule, tuple[Disjunct, ...]]] = set()
    changed = True
    while changed:
        changed = False
        for rule in rules:
            head = rule.head[0]
            for chosen in product(*(unions[atom.predicate].members for atom in rule.body)):
                if (rule, chosen) in done:
                    continue
                done.add((rule, chosen))
                query = _canonical(substituted(head.arguments, rule.body, chosen).condensed())
                if unions[head.predicate].add(query):
                    changed = True
                    _check_growth(head.predicate, query, len(unions[head.predicate].members), uses)
    return defaultdict(list, {predicate: union.members for predicate, union in unions.items()})


def _check_growth(predicate: Predicate, query: Disjunct, size: int, uses: Mapping[Predicate, list[Predicate]]) -> None:
    if len(query.atoms) > _LONGEST or size > _MOST:
        below = sorted(reachable([predicate], uses), key=lambda p: (not p.is_users, p != predicate, p))
        cyclic = next((p for p in below if p in reachable(uses.get(p, ()), uses)), None)
        cause = f"is recursive through {local_name(cyclic.name)}" if cyclic else f"has over {_MOST:,} disjuncts"
        raise InputError(f"the rewriting {cause}, so no SPARQL UNION can express it. Leave out --ucq to get datalog.")


def substituted(head: Sequence[Argument], atoms: Sequence[Atom], chosen: Sequence[Disjunct]) -> Disjunct:
    """Replace each atom by one disjunct of its predicate."""
    same: dict[str, Argument] = {}
    result: list[Atom] = []
    for place, (atom, disjunct) in enumerate(zip(atoms, chosen, strict=True)):
        values: dict[str, Argument] = {variable: f"{variable}'{place}" for variable in disjunct.existential}
        for variable, argument in zip(map(str, disjunct.head), atom.arguments, strict=True):
            if values.setdefault(variable, argument) != argument:  # the disjunct's head repeats a variable
                same[str(argument)] = values[variable]
        result += (inner.substitute(values) for inner in disjunct.atoms)
    head = [same.get(term, term) if isinstance(term, str) else term for term in head]
    return Disjunct(tuple(head), tuple(dict.fromkeys(atom.substitute(same) for atom in result)))


def _canonical(query: Disjunct) -> Disjunct:
    names: Iterator[str] = (f"v{number}" for number in count())
    renamed: dict[str, Argument] = dict(zip(variables_of(query.atoms), names, strict=False))
    return Disjunct(tuple(renamed[str(term)] for term in query.head), tuple(a.substitute(renamed) for a in query.atoms))
