"""Classes of equal elements in SQL, as tables of (member, rep). The least element of a class represents it."""

from collections.abc import Sequence

from .database import Database, Table


def mapped(select: str, kept: Sequence[str], elements: Sequence[str], same: Table | None) -> str:
    """The selected rows, with a representative in each of the columns of `elements`."""
    if same is None:
        return select
    columns = [*(f"f.{name}" for name in kept), *(f"COALESCE(m{name}.rep, f.{name}) AS {name}" for name in elements)]
    joins = (f"LEFT JOIN {same} AS m{name} ON f.{name} = m{name}.member" for name in elements)
    return f"SELECT {', '.join(columns)} FROM ({select}) AS f {' '.join(joins)}"


def expanded(select: str, kept: Sequence[str], elements: Sequence[str], same: Table | None) -> str:
    """The selected rows, and each variation with members in the place of their representatives."""
    if same is None or not elements:
        return select
    members = f"(SELECT member, rep FROM {same} UNION SELECT rep AS member, rep FROM {same})"
    columns = [*(f"f.{name}" for name in kept), *(f"COALESCE(m{name}.member, f.{name}) AS {name}" for name in elements)]
    joins = (f"LEFT JOIN {members} AS m{name} ON f.{name} = m{name}.rep" for name in elements)
    return f"SELECT {', '.join(columns)} FROM ({select}) AS f {' '.join(joins)}"


def joined(database: Database, pairs: str) -> Table | None:
    """The classes that the selected pairs (a, b) make. None if they merge nothing."""
    same = None
    links = database.table(f"SELECT DISTINCT a, b FROM ({pairs}) AS f WHERE a <> b")
    while database.count(links):
        least = f"SELECT GREATEST(a, b) AS member, MIN(LEAST(a, b)) AS rep FROM {links} GROUP BY GREATEST(a, b)"
        step = _flattened(database, database.table(least))
        before = f"{mapped(f'SELECT * FROM {same}', ['member'], ['rep'], step)} UNION ALL " if same else ""
        same = database.table(f"{before}SELECT member, rep FROM {step}")
        left = mapped(f"SELECT * FROM {links}", [], ["a", "b"], step)
        links = database.table(f"SELECT DISTINCT a, b FROM ({left}) AS f WHERE a <> b")
    return same


def _flattened(database: Database, same: Table) -> Table:
    """Each step halves the chains in which a representative is itself a member."""
    while database.count(f"{same} AS f SEMI JOIN {same} AS m ON f.rep = m.member"):
        same = database.table(mapped(f"SELECT * FROM {same}", ["member"], ["rep"], same))
    return same
