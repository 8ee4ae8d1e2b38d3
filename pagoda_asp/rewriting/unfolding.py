"""A datalog rewriting unfolded into unions of conjunctive queries over the data alone."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import count, product

from ..model.errors import InputError
from ..model.rules import Argument, Atom, Predicate, Rule, variables_of
from ..model.terms import local_name
from ..translation.role_paths import Hierarchy, chain_of
from .subsumption import Disjunct, Union

_MOST = 2000  # disjuncts of one predicate


def unfold(
    rules: Sequence[Rule], wanted: Collection[Predicate], is_stated: Callable[[Predicate], bool]
) -> dict[Predicate, list[Disjunct]]:
    """The wanted predicates in terms of stated facts. Raises `InputError` if the rules are recursive.

    This works bottom-up, so recursion that only yields subsumed queries, as an equivalence does, does not count.
    """
    rules = [rule for rule in rules if not _is_idle_transitivity(rule, rules, wanted)]
    unions: dict[Predicate, Union] = defaultdict(Union)
    for predicate in filter(is_stated, {*wanted, *(a.predicate for rule in rules for a in (*rule.body, *rule.head))}):
        variables = ("x", "y")[: predicate.arity]
        unions[predicate].add(Disjunct(variables, (predicate(*variables),)))
    growing = {rule for rule in rules if len(rule.body) > 1 and len(variables_of(rule.body)) > 1}
    used: dict[tuple[Predicate, Disjunct], frozenset[Rule]] = defaultdict(frozenset)
    done: set[tuple[Rule, tuple[Disjunct, ...]]] = set()

    def steps(rule: Rule) -> Iterator[tuple[tuple[Disjunct, ...], frozenset[Rule]]]:
        """Each choice of disjuncts for the body, with the growing rules that went into them."""
        for chosen in product(*(unions[atom.predicate].members for atom in rule.body)):
            yield chosen, frozenset().union(*(used[a.predicate, d] for a, d in zip(rule.body, chosen, strict=True)))

    def apply(rule: Rule, chosen: tuple[Disjunct, ...], inside: frozenset[Rule]) -> bool:
        done.add((rule, chosen))
        predicate, arguments = rule.head[0]
        if is_new := unions[predicate].add(query := _canonical(substituted(arguments, rule.body, chosen).condensed())):
            used[predicate, query] = inside | (growing & {rule})
        if len(unions[predicate].members) > _MOST:
            raise _impossible(f"has over {_MOST:,} disjuncts for {local_name(predicate.name)}")
        return is_new

    def sweep() -> int:
        return sum(
            apply(r, c, inside) for r in rules for c, inside in steps(r) if r not in inside and (r, c) not in done
        )

    while sweep():
        pass
    for rule in rules:  # a rule that is used inside itself, and says something new, could go on for ever
        if any(apply(rule, chosen, inside) for chosen, inside in steps(rule) if rule in inside):
            raise _impossible(f"is recursive through {local_name(rule.head[0].predicate.name)}")
    return defaultdict(list, {predicate: union.members for predicate, union in unions.items()})


def _is_idle_transitivity(rule: Rule, rules: Sequence[Rule], wanted: Collection[Predicate]) -> bool:
    """Transitivity gives nothing a first edge, so it does not matter to a property's domain and range."""
    if not rule.is_chain or (chain := chain_of(rule))[0] != (chain[1], chain[1]):
        return False
    above = {role.predicate for role in Hierarchy(rules).above(chain[1])}
    readers = (other for other in rules if other != rule and any(atom.predicate in above for atom in other.body))
    return above.isdisjoint(wanted) and all(
        len(other.body) == 1 and len({*other.body[0].arguments}) == 2 for other in readers
    )


def _impossible(cause: str) -> InputError:
    return InputError(
        f"the rewriting {cause}, so it cannot be written as a SPARQL UNION. Leave out --ucq to get datalog."
    )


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
