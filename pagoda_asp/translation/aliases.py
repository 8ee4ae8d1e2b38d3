"""Store equivalent and inverse properties once."""

from dataclasses import replace

import numpy as np

from ..model import paths
from ..model.program import Program
from ..model.rules import Atom, Predicate, Role, Rule, Statement
from .role_paths import Hierarchy, chain_of


def store_once(program: Program) -> Program:
    """Write every property under one name of its equivalence class. This is a renaming, so no answer changes.

    An inverse keeps its own name if existentials lead along it: turned round, they would no longer be ELHO.
    """
    hierarchy = Hierarchy(program.statements)
    forward = Hierarchy(r for r in hierarchy.inclusions if chain_of(r)[0][0].inverse == chain_of(r)[1].inverse)
    generated = {role.predicate for e in program.existentials for role in forward.above(Role(e.role.predicate))}
    aliases: dict[Predicate, Role] = {}
    sources = {}
    names = {atom.predicate for rule in hierarchy.inclusions for atom in (*rule.body, *rule.head)}
    by_preference = sorted(names, key=lambda p: (p not in generated, -len(program.facts.get(p, ())), p))
    for kept in by_preference:
        same = hierarchy.equivalents(Role(kept))
        if kept in aliases or Role(kept, inverse=True) in same:
            continue
        members = {role.predicate for role in same}
        inside = [r for r in hierarchy.inclusions if {r.body[0].predicate, r.head[0].predicate} <= members]
        for other, inverse in same - {Role(kept)}:
            is_target = any(alias.predicate == other for alias in aliases.values())
            if other not in aliases and not is_target and not (inverse and other in generated):
                aliases[other] = Role(kept, inverse)
                sources[other] = tuple(source for rule in inside for source in rule.sources)
    if not aliases:
        return program

    def role(old: Role) -> Role:
        alias = aliases.get(old.predicate, Role(old.predicate))
        return alias.inverted() if old.inverse else alias

    def atom(old: Atom) -> Atom:
        return aliases[old.predicate](*old.arguments) if old.predicate in aliases else old

    def rule(old: Rule) -> Rule:
        return replace(old, body=tuple(dict.fromkeys(map(atom, old.body))), head=tuple(map(atom, old.head)))

    def statement(old: Statement) -> Statement:
        return rule(old) if isinstance(old, Rule) else replace(old, role=role(old.role))

    facts = {predicate: rows for predicate, rows in program.facts.items() if predicate not in aliases}
    for other in aliases.keys() & program.facts.keys():
        kept, inverse = aliases[other]
        rows = program.facts[other][:, ::-1] if inverse else program.facts[other]
        facts[kept] = np.concatenate([facts.get(kept, rows[:0]), rows])
    renamed = dict.fromkeys(map(statement, program.statements))
    return replace(
        program,
        statements=tuple(s for s in renamed if not isinstance(s, Rule) or set(s.head).isdisjoint(s.body)),
        facts=facts,
        definitions=tuple(map(rule, program.definitions)),
        paths={p: paths.rename(path, role) for p, path in program.paths.items() if p not in aliases},
        chains=tuple(map(rule, program.chains)),
        chains_outside_dl=frozenset(map(rule, program.chains_outside_dl)),
        aliases=aliases,
        alias_sources=sources,
    )
