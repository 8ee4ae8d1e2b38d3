"""Transitivity and property chains as regular paths, so that no bound has to store a quadratic closure.

In a regular hierarchy, the chains of edges that imply a property form a regular language (Horrocks, Kutz and
Sattler 2006). Restrictions on the property are rewritten to follow that language, and queries walk it on demand.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice

from ..model import paths
from ..model.axioms import Axiom
from ..model.graphs import adjacency, reachable
from ..model.paths import Path
from ..model.rules import Predicate, Role, Rule, Statement, role_from

_LONGEST = 2000  # roles in one path; nested chains can make it exponential


class _NotRegularError(Exception):
    pass


def chain_of(rule: Rule) -> tuple[tuple[Role, ...], Role]:
    """The roles of a role inclusion or chain in order, and the role that they imply."""
    return tuple(role_from(atom, f"x{place}") for place, atom in enumerate(rule.body)), role_from(rule.head[0], "x0")


def chain_rule(steps: Sequence[Role], implied: Role, sources: tuple[Axiom, ...]) -> Rule:
    body = tuple(step(f"x{place}", f"x{place + 1}") for place, step in enumerate(steps))
    return Rule(body, (implied("x0", f"x{len(steps)}"),), sources=sources)


class Hierarchy:
    """The role inclusions among some statements, closed under inverses."""

    def __init__(self, statements: Iterable[Statement]) -> None:
        self.inclusions = [rule for rule in statements if isinstance(rule, Rule) and rule.is_role_inclusion]
        pairs = [(steps[0], implied) for steps, implied in map(chain_of, self.inclusions)]
        pairs += [(sub.inverted(), sup.inverted()) for sub, sup in pairs]
        self._up, self._down = adjacency(pairs), adjacency((sup, sub) for sub, sup in pairs)

    def above(self, role: Role) -> set[Role]:
        return reachable([role], self._up)

    def below(self, role: Role) -> set[Role]:
        return reachable([role], self._down)

    def equivalents(self, role: Role) -> set[Role]:
        return self.above(role) & self.below(role)


def rules_deriving(predicates: Iterable[Predicate], rules: Sequence[Rule]) -> list[Rule]:
    """Those of the rules that can take part in deriving one of the predicates."""
    needed = reachable(predicates, adjacency((r.head[0].predicate, a.predicate) for r in rules for a in r.body))
    return [rule for rule in rules if rule.head[0].predicate in needed]


def role_paths(hierarchy: Hierarchy, chains: Sequence[Rule]) -> tuple[dict[Predicate, Path], set[Predicate]]:
    """The path of each property that chains imply, and the properties that have none, being irregular."""
    implying: dict[Role, list[tuple[Role, ...]]] = defaultdict(list)
    for steps, implied in map(chain_of, chains):
        implying[implied].append(steps)
        implying[implied.inverted()].append(tuple(step.inverted() for step in reversed(steps)))
    complex_ = {role.predicate for implied in implying for role in hierarchy.above(implied)}
    found: dict[Predicate, Path] = {}

    def path(role: Role, visiting: frozenset[Predicate]) -> Path:
        if role.predicate not in complex_:
            return role
        if role.predicate in visiting:
            raise _NotRegularError
        if role.predicate not in found:
            built = build(Role(role.predicate), visiting | {role.predicate})
            if next(islice(paths.roles_in(built), _LONGEST, None), None):
                raise _NotRegularError
            found[role.predicate] = built
        return paths.reverse(found[role.predicate]) if role.inverse else found[role.predicate]

    def build(role: Role, visiting: frozenset[Predicate]) -> Path:
        def follow(steps: Sequence[Role]) -> Path:
            return paths.Sequence(tuple(path(step, visiting) for step in steps))

        same = hierarchy.equivalents(role)
        own = list(dict.fromkeys(steps for member in sorted(same) for steps in implying.get(member, ())))
        is_transitive = any(len(steps) == 2 and same.issuperset(steps) for steps in own)
        own = [steps for steps in own if not (len(steps) == 2 and same.issuperset(steps))]
        before = [follow(steps[:-1]) for steps in own if steps[-1] in same]
        after = [follow(steps[1:]) for steps in own if steps[0] in same]
        inner = [follow(steps) for steps in own if steps[0] not in same and steps[-1] not in same]
        inner += [path(sub, visiting) for sub in sorted(hierarchy.below(role) - same) if sub in implying]
        if is_transitive:  # the edges of a subproperty are the role's too, so repeating them adds nothing
            inner = [part for part in inner if not (isinstance(part, paths.Repeat) and isinstance(part.step, Role))]
        core = _either([role, *inner])
        if before:
            core = _either([core, paths.Sequence((paths.Repeat(_either(before)), core))])
        if after:
            core = _either([core, paths.Sequence((core, paths.Repeat(_either(after))))])
        return paths.Repeat(core) if is_transitive else core

    irregular = set()
    for predicate in sorted(complex_):
        try:
            path(Role(predicate), frozenset())
        except _NotRegularError:
            irregular.add(predicate)
    return found, irregular


def _either(options: Sequence[Path]) -> Path:
    distinct = tuple(dict.fromkeys(options))
    return distinct[0] if len(distinct) == 1 else paths.Alternative(distinct)
