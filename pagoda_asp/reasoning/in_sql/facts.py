"""A program's facts in a database: the driver's, and those of the triples that it has only seen examples of."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from ...bounds.shifted import differences
from ...engine.sql.database import Batches, Table
from ...engine.sql.tasks import Kind
from ...engine.sql.triples import Triples
from ...engine.sql.workspace import SqlWorkspace
from ...model.expressions import Expression
from ...model.ontology import Ontology
from ...model.rows import Rows
from ...model.rules import EQUAL, NAMED, TOP, Atom, Predicate, Rule, implies
from ...model.terms import Term, owl
from ...model.values import value_of
from ...reading.mapping.to_facts import predicate_of_type
from ...translation.literal_tests import certain_membership

_TESTED = pa.schema([("p", pa.int64()), ("id", pa.int64()), ("doubt", pa.string())])
_MOST_DOUBTS = 5


class Loader:
    """Fills an empty workspace, whose rules are set. `terms` then has the driver's terms by their numbers there."""

    def __init__(self, work: SqlWorkspace, triples: Triples, ontology: Ontology) -> None:
        self._work, self._triples, self._ontology = work, triples, ontology
        self._database, self._program = work.database, work.program
        self.doubts: list[str] = []
        used = np.unique(
            np.concatenate([self._program.distinct[:, 0], *(r.ravel() for r in self._program.facts.values())])
        )
        texts = ontology.dictionary.texts(used)
        self._ids = dict(zip(used.tolist(), triples.numbers.of_values(texts), strict=True))
        self.terms: dict[int, Term] = dict(zip(self._ids.values(), texts, strict=True))
        self.unspelt = triples.numbers.of_values(sorted(set(texts) - triples.in_the_input(texts)))
        """The numbers of those that the input does not have. They are never answers."""

    def load(self) -> None:
        work, program = self._work, self._program
        sorts, rules = self._sorts()
        listed = self._database.values(["p", "kind", "sort", "q"], [(*key, work.number(q)) for key, q in sorts.items()])
        stated = (
            f"SELECT q AS p, s AS a, v AS b FROM {self._triples.facts} AS f JOIN {listed} AS l USING (p, kind, sort)"
        )
        work.insert([stated] if sorts else [], set(sorts.values()), through=rules)
        self._upload([*program.facts.items(), *differences(program, work.rules)])
        if any(rule.is_dl_safe for rule in program.rules):
            names = f"SELECT id AS a FROM {self._triples.terms} WHERE text LIKE '<%'"
            named = f"{work.facts([TOP])} AS f SEMI JOIN ({names}) AS names USING (a)"
            work.insert([f"SELECT {work.number(NAMED)} AS p, a, b FROM {named}"], [NAMED])
        self._check_literals()
        work.assume_copied()

    def _sorts(self) -> tuple[dict[tuple[int, int, int], Predicate], list[Rule]]:
        """A predicate of its own for each sort of triple, and the rules that say which facts such a triple is."""
        texts = self._ontology.dictionary.texts(np.arange(self._ontology.input_size))
        names = dict(zip(self._triples.numbers.of_spellings(texts).tolist(), texts, strict=True))
        sorts, rules = {}, list[Rule]()
        for p, kind, sort in self._triples.sorts():
            if atoms := self._meaning(names[p], kind, names.get(sort, "")):
                sorts[p, int(kind), sort] = triple = Predicate(f"{names[sort or p]} {kind.name}", 2, "stated")
                rules += (implies([triple("x", "y")], self._program.stored(atom)) for atom in atoms)
        return sorts, rules

    def _meaning(self, name: Term, kind: Kind, type_: Term) -> list[Atom]:
        """What the driver made of its example. An opaque literal may have been skipped, and the driver has them all."""
        if kind == Kind.TYPE:
            return [predicate_of_type(type_)("x"), TOP("x")]
        if kind == Kind.OPAQUE and (self._triples.has_all_opaque or self._ontology.signature.definitions):
            return []
        if kind == Kind.QUOTED or (name == owl.sameAs and kind != Kind.RESOURCE):
            return []
        if (annotation := Predicate(name, 2, "annotation")) in self._ontology.facts:
            return [annotation("x", "y")]
        if kind == Kind.RESOURCE:
            return [(EQUAL if name == owl.sameAs else Predicate(name, 2, "object"))("x", "y"), TOP("x"), TOP("y")]
        return [Predicate(name, 2, "data")("x", "y"), TOP("x")]

    def _upload(self, facts: Iterable[tuple[Predicate, Rows]]) -> None:
        listed, ids, number = list(facts), self._ids, self._work.number
        rows = [(number(predicate), ids[row[0]], ids[row[-1]]) for predicate, part in listed for row in part.tolist()]
        table = self._database.upload(["p", "a", "b"], rows)
        self._work.insert([f"SELECT * FROM {table}"], {predicate for predicate, _ in listed})

    def _check_literals(self) -> None:
        """Which ranges each literal is in, and which literals keys can see and limits can count."""
        work, program, database = self._work, self._program, self._database
        uses, group = program.value_uses, len(program.group_sources)
        known = [(self._ids[n], g, self._ids[i] if g == group else i) for n, g, i in program.distinct.tolist()]
        distinct = [f"SELECT * FROM {database.values(['id', 'g', 'identity'], known)} AS known"] if known else []
        wanted = [
            (place, p.name)
            for place, use in enumerate(uses)
            if use.ranges or use.is_counted or use.is_named
            for p in use.properties
        ]
        if wanted:
            literals = self._literals(wanted)

            def of_uses(is_chosen: Callable[[int], bool]) -> str:
                places = ", ".join(map(str, [-1, *filter(is_chosen, range(len(uses)))]))
                return f"FROM {literals} WHERE place IN ({places})"

            if any(use.is_counted for use in uses):
                distinct.append(f"SELECT id, {group} AS g, id AS identity {of_uses(lambda at: uses[at].is_counted)}")
            if any(use.is_named for use in uses):
                named = f"SELECT {work.number(NAMED)} AS p, id AS a, id AS b {of_uses(lambda at: uses[at].is_named)}"
                work.insert([named], [NAMED])
            if any(use.ranges for use in uses):
                self._test(f"SELECT place, id {of_uses(lambda at: bool(uses[at].ranges))}")
        if distinct:
            typed = ", ".join(f"CAST({column} AS BIGINT) AS {column}" for column in ("id", "g", "identity"))
            work.distinct = database.table(f"SELECT DISTINCT {typed} FROM ({' UNION ALL '.join(distinct)}) AS d")

    def _literals(self, properties: Sequence[tuple[int, Term]]) -> Table:
        """(place, id) for each value of these properties, with the place that the property comes with."""
        places, names = zip(*properties, strict=True)
        listed = self._database.values(
            ["place", "p"], list(zip(places, self._triples.numbers.of_values(names), strict=True))
        )
        values = f"{self._triples.facts} AS f JOIN {listed} AS l USING (p) WHERE kind = {Kind.LITERAL:d}"
        return self._database.table(f"SELECT DISTINCT place, v AS id FROM {values}")

    def _test(self, literals: str) -> None:
        work, program = self._work, self._program
        ranges = [{work.number(p): program.tested_ranges[p] for p in use.ranges} for use in program.value_uses]
        given = f"SELECT place, id, text FROM ({literals}) AS l JOIN {self._triples.spelt} AS t USING (id)"
        tested = self._database.mapped(given, partial(_tested, ranges), _TESTED)
        doubts = f"SELECT DISTINCT doubt FROM {tested} WHERE doubt IS NOT NULL LIMIT {_MOST_DOUBTS}"
        self.doubts += sorted(doubt for (doubt,) in self._database.rows(doubts))
        predicates = {predicate for use in program.value_uses for predicate in use.ranges}
        work.insert([f"SELECT p, id AS a, id AS b FROM {tested} WHERE doubt IS NULL"], predicates)


def _tested(ranges: Sequence[Mapping[int, Expression]], batches: Batches) -> Iterator[pa.RecordBatch]:
    """This runs beside the data. For each literal, a row for each range that it is in, and one for each doubt."""
    doubts: list[str] = []
    tests = [{p: certain_membership(inside, doubts.append) for p, inside in each.items()} for each in ranges]
    for batch in batches:
        rows: list[tuple[int, int, str | None]] = []
        for place, number, text in zip(*(column.to_pylist() for column in batch.columns), strict=True):
            value = value_of(text)
            rows += ((p, number, None) for p, is_inside in tests[place].items() if is_inside(value))
        rows += ((0, 0, doubt) for doubt in doubts[:_MOST_DOUBTS])
        doubts.clear()
        yield pa.record_batch([[row[column] for row in rows] for column in range(3)], schema=_TESTED)
