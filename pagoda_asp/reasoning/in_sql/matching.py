"""The answers to a conjunctive query in one bound, as a table."""

from collections.abc import Sequence
from dataclasses import replace

from ...bounds.chase import SKOLEM
from ...bounds.filtration import edges_of, forced_equalities, needs_filtration
from ...engine.sql.database import Table
from ...engine.sql.equality import expanded
from ...engine.sql.selects import Conjunction, in_order
from ...engine.sql.workspace import SqlWorkspace
from ...engine.steps import Step
from ...model.queries import ConjunctiveQuery
from ...model.rules import EQUAL, TOP, Argument, Atom, Predicate, variables_of
from ...translation.path_rules import walking

_START = Predicate("start", 1, "fixed")
_SELECTIVITY = 10_000  # how many times fewer facts a constant is supposed to leave


def columns(count: int) -> list[str]:
    return [f"v{place}" for place in range(count)]


def representatives(work: SqlWorkspace, numbers: Sequence[int]) -> dict[int, int]:
    found = {number: number for number in numbers}
    if work.same and numbers:
        listed = work.database.values(["member"], [(number,) for number in found])
        found.update(work.database.rows(f"SELECT member, rep FROM {work.same} SEMI JOIN {listed} AS l USING (member)"))
    return found


def answers(work: SqlWorkspace, query: ConjunctiveQuery, start: Table | None = None) -> Table | None:
    """Rows of k, which is 0, and a column for each answer variable, under every name. None if there is plainly none.

    The matches with Skolem constants of the EL stage must pass filtration. `start` may have the only rows that are of
    use, over representatives.
    """
    paths, database = work.program.paths, work.database
    same = representatives(work, [a for atom in query.atoms for a in atom.arguments if isinstance(a, int)])
    atoms = [Atom(p, tuple(a if isinstance(a, str) else same[a] for a in arguments)) for p, arguments in query.atoms]
    risky = [part for part in replace(query, atoms=tuple(atoms)).parts() if needs_filtration(part, paths)]
    edges = [edge for part in risky for edge in edges_of(part.atoms)] if work.counts[SKOLEM] else []
    needed = (*query.answer, *(variable for variable in variables_of(edges) if variable not in query.answer))
    work = work.copy()
    atoms = [_stored(atom, place, work) for place, atom in enumerate(atoms)]
    if not all(work.counts[atom.predicate] for atom in atoms):
        return None

    def size(atom: Atom) -> int:
        return work.counts[atom.predicate] // (_SELECTIVITY if any(isinstance(a, int) for a in atom.arguments) else 1)

    if start is not None and query.answer:
        work.wide[_START] = start
    first = [_START(*query.answer)] if work.wide else sorted(atoms, key=size)[:1]
    body = in_order(first[0], atoms, size) if first else ()
    select = work.writer.matches([Conjunction(body, needed, named=query.answer).renamed()])
    kept = columns(len(query.answer))
    if len(needed) > len(query.answer):
        matches = database.table(select)
        is_real = _real(matches, work, edges, needed, query)
        select = f"SELECT DISTINCT {', '.join(['k', *kept])} FROM {matches} WHERE {is_real}"
    terms = " AND ".join(f"{column} < 0" for column in kept) or "TRUE"
    return database.table(f"SELECT * FROM ({expanded(select, ['k'], kept, work.same)}) AS m WHERE {terms}")


def _stored(atom: Atom, place: int, work: SqlWorkspace) -> Atom:
    """The atom over facts that the workspace has. For a path, they are derived now, from a constant if there is one."""
    if atom.predicate == EQUAL:
        return Atom(TOP, atom.arguments)  # the fact of a class has its member at both ends
    path = work.program.paths.get(atom.predicate)
    if path is None:
        return atom
    first, last = atom.arguments
    backwards = isinstance(first, str) and isinstance(last, int)
    origin: Argument = last if backwards else first
    start, end = (Predicate(f"{name} {place}", 2, "path") for name in ("from", "to"))
    work.rules = list(walking(path, start if isinstance(origin, int) else None, end, backwards, SKOLEM))
    if isinstance(origin, int):
        work.apply([Step((), start(origin, origin))])
    work.close()
    return end(last, first) if backwards else end(first, last)


def _real(
    matches: Table, work: SqlWorkspace, edges: Sequence[Atom], needed: Sequence[str], query: ConjunctiveQuery
) -> str:
    """The condition that filtration puts on the matches, for each way in which they use Skolem constants."""
    names: dict[Argument, str] = dict(zip(needed, columns(len(needed)), strict=True))
    inner, cases = needed[len(query.answer) :], ["FALSE"]
    tests = ", ".join(f"{names[variable]} >= 0 AS is_{names[variable]}" for variable in inner)
    for pattern in work.database.rows(f"SELECT DISTINCT {tests} FROM {matches}"):
        auxiliary = [variable for variable, is_set in zip(inner, pattern, strict=True) if is_set]
        forced = forced_equalities(edges, auxiliary, work.program.paths)
        if forced is not None:
            conditions = [f"{names[variable]} {'>=' if variable in auxiliary else '<'} 0" for variable in inner]
            conditions += (f"{names.get(one, one)} = {names.get(other, other)}" for one, other in forced)
            cases.append(f"({' AND '.join(conditions)})")
    return " OR ".join(cases)
