"""The ELHI part of a program, as the clauses that Rapid works on."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..model.rules import BOTTOM, AtLeast, Predicate, Role, Rule, Statement, role_from

Conjunction = frozenset[Predicate]


@dataclass(frozen=True)
class RoleClause:
    """head(x) ← own(x) ∧ roles(x, y) ∧ filler(y): an RA-clause. With no roles, y is any unnamed child of x."""

    head: Predicate
    own: Conjunction
    roles: frozenset[Role]
    filler: Conjunction


@dataclass
class Elhi:
    existentials: list[AtLeast] = field(default_factory=list)
    class_clauses: list[tuple[Predicate, Conjunction]] = field(default_factory=list)
    role_clauses: list[RoleClause] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    """The clauses above and the role inclusions, as they were."""
    outside: list[Statement] = field(default_factory=list)


def elhi_part(statements: Iterable[Statement]) -> Elhi:
    """⊥-rules are left out: they add no answer to a consistent knowledge base."""
    part = Elhi()
    for statement in statements:
        if isinstance(statement, AtLeast):
            part.existentials.append(statement)  # ≥ n implies ≥ 1, and no query can tell them apart
        elif not isinstance(statement, Rule) or not _is_elhi(statement):
            part.outside.append(statement)
        elif statement.head[0].predicate != BOTTOM:
            part.rules.append(statement)
            if not statement.is_role_inclusion:
                _add_clause(part, statement)
    return part


def _is_elhi(rule: Rule) -> bool:
    if not rule.is_datalog or rule.is_dl_safe:
        return False
    edges = [atom for atom in rule.body if atom.predicate.arity == 2]
    is_tree = len(edges) <= 1 and all(edge.arguments[0] != edge.arguments[1] for edge in edges)
    has_nominal = any(atom.predicate.kind in ("name", "nominal") for atom in rule.head)
    return rule.is_role_inclusion or (is_tree and rule.head[0].predicate.arity == 1 and not has_nominal)


def _add_clause(part: Elhi, rule: Rule) -> None:
    head, (root,) = rule.head[0]
    own = frozenset(atom.predicate for atom in rule.body if atom.arguments == (root,))
    roles = frozenset(role_from(atom, root) for atom in rule.body if atom.predicate.arity == 2)
    filler = frozenset(atom.predicate for atom in rule.body if root not in atom.arguments)
    if roles:
        part.role_clauses.append(RoleClause(head, own, roles, filler))
    else:
        part.class_clauses.append((head, own))
