"""The certain answers of one basic graph pattern.

A variable in the place of a class or a property is a schema variable. The pattern is answered for each of its values.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import product

import numpy as np

from ..engine.joins import TRUE, Table, join_all
from ..model.errors import InputError
from ..model.graphs import Partition
from ..model.rows import Column, beside, check_size, rows_of, tuples_of, union
from ..model.rules import TOP
from ..model.terms import Term, is_blank, owl, rdf
from ..reading.mapping import vocabulary
from ..reading.mapping.triple_graph import Triple, short
from ..reasoning.bounded import Bounded, Level
from ..reasoning.questions import ClassQuestion, Question
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..reasoning.spellings import as_written
from .open_expressions import UNNAMED, enumeration_cells, flatten, used_part
from .schema import SORTS, TYPES, Schema, names_of
from .to_questions import Expressions, UnsupportedPatternError, expression_triples, question, unknown_names

_MOST_INDIVIDUALS = 200  # each needs a run of its own
_SORT_OF_OBJECT = {
    owl.onProperty: "property",
    owl.inverseOf: "property",
    owl.hasValue: "individual",
    **dict.fromkeys((owl.someValuesFrom, owl.allValuesFrom, owl.onClass, owl.complementOf, rdf.first), "class"),
}


def variables_in(triples: Iterable[Triple]) -> list[str]:
    return list(dict.fromkeys(term for triple in triples for term in triple[:3] if term[0] == "?"))


def tied_parts(triples: Sequence[Triple], ties: Callable[[Term], bool]) -> list[list[Triple]]:
    """The triples in groups, such that no two groups share a term that `ties`."""
    tied: Partition[Triple | Term] = Partition()
    for triple in triples:
        for term in filter(ties, triple[:3]):
            tied.join(term, triple)
    parts: dict[Triple | Term, list[Triple]] = defaultdict(list)
    for triple in triples:
        parts[tied.find(triple)].append(triple)
    return list(parts.values())


def substituted(triples: Iterable[Triple], values: dict[str, Term]) -> list[Triple]:
    return [Triple(*(values.get(term, term) for term in triple[:3])) for triple in triples]


def _is_about_schema(triple: Triple) -> bool:
    return triple.predicate in SORTS or (triple.predicate == rdf.type and vocabulary.is_structural(triple.object))


class Pattern:
    """`unselected` variables are needed by nothing outside the pattern. `given` has values for some variables.

    `seeds` has, for some variables, the only values that are of use. Solutions with others may be left out.
    """

    def __init__(
        self,
        triples: Sequence[Triple],
        session: Session,
        run: Run,
        unselected: Collection[str] = (),
        given: dict[str, Term] | None = None,
        seeds: Mapping[str, Column] | None = None,
    ) -> None:
        self._seeds = seeds or {}
        self._enough: int | None = None
        self.was_cut = False
        """Whether solutions were left out, as there were enough."""
        self.skips_data_ranges = False
        """Whether a variable in a class expression was only tried with classes, though a data range would fit."""
        self._session, self._run, self._signature = session, run, session.ontology.signature
        run.warnings += unknown_names(triples, self._signature)
        spelling = expression_triples(triples)
        nodes = {triple.subject for triple in spelling}
        rest = [triple for triple in triples if triple not in spelling]
        outside = (term for triple in rest for term in triple[:3])
        inside = (triple.object for triple in spelling if triple.predicate in (owl.hasValue, rdf.first))
        blanks = {term: f"?{term}" for term in (*outside, *inside) if is_blank(term) and term not in nodes}
        rest, spelling = (substituted(part, blanks | (given or {})) for part in (rest, spelling))
        flat = flatten(rest, spelling, self._signature)
        replaced = set(used_part(spelling, rest)).difference(used_part(spelling, flat))
        rest, self._spelling = flat, [triple for triple in spelling if triple not in replaced]
        self._about_schema = [triple for triple in rest if _is_about_schema(triple)]
        self._about_data = [triple for triple in rest if not _is_about_schema(triple)]
        self._sorts = self._schema_variables()
        hidden = {
            *(() if run.semantics == "ground" else blanks.values()),
            *(unselected if run.semantics == "certain" else ()),
            *(variable for variable in variables_in(rest) if variable.startswith(UNNAMED)),
        }
        self._existential = hidden - self._sorts.keys()
        self._hidden = hidden
        if any(self._sorts.get(variable) == "individual" for variable in hidden):
            run.doubts.append(
                "for owl:differentFrom, owl:hasValue or owl:oneOf, only individuals of the input were tried"
            )
        self.variables = tuple(v for v in variables_in([*rest, *self._spelling]) if v not in hidden)

    @property
    def has_schema(self) -> bool:
        return bool(self._sorts or self._about_schema)

    def question(self, triples: Sequence[Triple] | None = None, values: dict[str, Term] | None = None) -> Question:
        """The conjunctive query for the triples about individuals, given values for the schema variables."""
        triples = substituted(self._about_data if triples is None else triples, values or {})
        answer = [variable for variable in variables_in(triples) if variable not in self._existential]
        return question(triples, answer, self._expressions(values or {}), self._signature)

    def solutions(self, selected: Sequence[str] | None = None, enough: int | None = None) -> Bounded[Table]:
        """With `selected`, only the distinct values of those variables will be used. It may stop at `enough`."""
        self._enough = enough if len(self._about_data) == 1 and not self._about_schema else None
        if not self.has_schema:
            return self._ask(self._about_data, {}, selected)
        bindings, waiting = TRUE, list(self._about_schema)
        while waiting:
            triple = min(
                waiting, key=lambda t: (t.object not in TYPES, len({*variables_in([t])} - {*bindings.variables}))
            )
            waiting.remove(triple)
            bindings = bindings.join(self._schema_table(triple, bindings))
        # Triples with schema variables are answered apart, unless an existential variable ties them to others.
        independent = tied_parts(self._about_data, self._existential.__contains__)
        parts = [self._for_each_binding(part, bindings) for part in independent]

        def joined(tables: list[Table]) -> Table:
            whole = join_all(tables, bindings)
            return whole.project([variable for variable in whole.variables if variable not in self._hidden])

        return Bounded.combine(parts, joined)

    def _schema_variables(self) -> dict[str, str]:
        found: list[tuple[str, str]] = []
        for subject, predicate, value, _ in self._about_schema:
            if predicate == rdf.type and value not in TYPES:
                raise UnsupportedPatternError(f"nothing is entailed about the type {short(value)}")
            found += (
                [(subject, TYPES[value])]
                if predicate == rdf.type
                else zip((subject, value), SORTS[predicate], strict=True)
            )
        for subject, predicate, value, _ in self._about_data:
            found.append((predicate, "property"))
            if predicate == rdf.type:
                found.append((value, "class"))
            elif predicate == owl.differentFrom and subject[0] == "?":
                found.append((value, "individual"))
        for node, predicate, value, _ in self._spelling:
            if value[0] == "?" and (predicate not in _SORT_OF_OBJECT or self._is_about_values(node, predicate)):
                self._doubt_members(predicate)
                raise UnsupportedPatternError(f"a variable after {short(predicate)} is not understood here")
            is_member = predicate == rdf.first and node in enumeration_cells(self._spelling)
            found.append((value, "individual" if is_member else _SORT_OF_OBJECT.get(predicate, "")))
        sorts = {variable: sort for variable, sort in reversed(found) if variable[0] == "?"}
        for node, predicate, value, _ in self._spelling:
            has_open_filler = any(
                t.subject == node and t.object[0] == "?" and t.object != value for t in self._spelling
            )
            if predicate == owl.onProperty and value[0] == "?" and has_open_filler and self._signature.data_properties:
                sorts[value], self.skips_data_ranges = "object property", True
                self._doubt_members(predicate)
        return sorts

    def _doubt_members(self, predicate: Term) -> None:
        """The stated triples are no substitute for the members of a class expression."""
        if any(triple.predicate == rdf.type and is_blank(triple.object) for triple in self._about_data):
            self._run.doubts.append(f"a variable after {short(predicate)} was not tried with data values")

    def _is_about_values(self, node: Term, predicate: Term) -> bool:
        """Whether this part of an expression could be a literal or a data range."""
        data = self._signature.data_properties
        if predicate == owl.onProperty:
            return False
        for subject, link, value, _ in self._spelling:
            if subject == node and link == owl.onProperty and value in data:
                return True
            if value == node and self._is_about_values(subject, link):
                return True
        return False

    def _expressions(self, values: dict[str, Term]) -> Expressions:
        return Expressions(substituted(self._spelling, values), self._signature)

    def _inside(self, triples: Iterable[Triple]) -> list[str]:
        """The variables within the class expressions that the triples refer to."""
        nodes = {term for triple in triples for term in triple[:3] if is_blank(term)}
        while more := {t.object for t in self._spelling if t.subject in nodes} - nodes:
            nodes |= more
        return sorted(node for node in nodes if node[0] == "?")

    def _range_of(self, variable: str, bindings: Table) -> list[Term]:
        dictionary = self._session.ontology.dictionary
        if variable in bindings.variables:
            return [dictionary[number] for number in np.unique(bindings.column(variable)).tolist()]
        if self._sorts[variable] != "individual":
            names = names_of(self._sorts[variable], self._signature)
            if variable not in self._seeds:
                return names
            return sorted(set(dictionary.texts(self._seeds[variable])).intersection(names))
        self._run.doubts += self._session.needing_all_facts("trying each individual in a class expression")
        individuals = self._session.reasoner.program.facts[TOP][:, 0]
        if variable in self._seeds:
            individuals = np.intersect1d(individuals, self._seeds[variable])
        if len(individuals) > _MOST_INDIVIDUALS:
            raise InputError(
                f"{variable} after owl:differentFrom, owl:hasValue or owl:oneOf is not supported with over "
                f"{_MOST_INDIVIDUALS} individuals. Write its value."
            )
        return [dictionary[number] for number in individuals.tolist() if number < self._session.ontology.input_size]

    def _assignments(self, variables: Sequence[str], bindings: Table) -> Iterable[dict[str, Term]]:
        dictionary, bound = self._session.ontology.dictionary, [v for v in variables if v in bindings.variables]
        free = [variable for variable in variables if variable not in bound]
        known = [[dictionary[number] for number in row] for row in tuples_of(bindings.project(bound).rows)]
        for row, chosen in product(known, product(*(self._range_of(variable, bindings) for variable in free))):
            # Past the limit, a plain pattern still gets its lower bound, but a class expression needs a new reasoner.
            is_costly = self._spelling or any(self._sorts[variable] == "individual" for variable in variables)
            if is_costly and not self._run.deadline.remaining:
                self._run.doubts.append("the time limit was reached")
                return
            yield dict(zip((*bound, *free), (*row, *chosen), strict=True))

    def _table(self, variables: Sequence[str], rows: Iterable[Sequence[Term]]) -> Table:
        number = self._session.ontology.dictionary.add
        return Table(tuple(variables), rows_of(([*map(number, row)] for row in rows), len(variables)))

    def _schema_table(self, triple: Triple, bindings: Table) -> Table:
        inner, rows = self._inside([triple]), []
        names_individuals = any(each.predicate in (owl.hasValue, owl.oneOf) for each in self._spelling)
        if triple.predicate != rdf.type and (names_individuals or self._session.schema_depends_on_facts):
            self._run.doubts += self._session.needing_all_facts("reasoning about classes that name individuals")
        variables = list(dict.fromkeys([*inner, *variables_in([triple])]))
        for values in self._assignments(inner, bindings):
            subject, predicate, value, _ = substituted([triple], values)[0]
            subjects, objects = (self._range_of(t, bindings) if t[0] == "?" else [t] for t in (subject, value))
            for pair in Schema(self._session, self._expressions(values), self._run).entailed(
                subjects, predicate, objects
            ):
                if subject != value or pair[0] == pair[1]:
                    row = values | {subject: pair[0], value: pair[1]}
                    rows.append([row[variable] for variable in variables])
        return self._table(variables, sorted(rows))

    def _for_each_binding(self, triples: Sequence[Triple], bindings: Table) -> Bounded[Table]:
        schema = [v for v in dict.fromkeys([*variables_in(triples), *self._inside(triples)]) if v in self._sorts]
        variables = (*schema, *(v for v in variables_in(triples) if v not in schema and v not in self._existential))
        (subject, predicate, value, _), *others = triples
        if not others and predicate == rdf.type and schema == [value] and subject not in (value, *self._existential):
            classes = self._range_of(value, bindings)
            return self._session.ask_classes(
                ClassQuestion(subject, value, classes, self._seeds.get(subject)), self._run
            )
        found, count = [], 0
        for values in self._assignments(schema, bindings):
            if self._enough is not None and count >= self._enough:
                self.was_cut = True
                break
            answers = self._ask(triples, values)
            if self._enough is not None and len(answers[Level.LOWER].rows) > self._enough:
                self.was_cut = True
                answers = Bounded.exactly(
                    Table(answers[Level.LOWER].variables, answers[Level.LOWER].rows[: self._enough])
                )
            count += len(answers[Level.PROVED].rows)
            if any(len(table.rows) for table in answers.distinct_values()):
                found.append(answers.map(self._table(list(values), [list(values.values())]).join))

        def united(tables: list[Table]) -> Table:
            check_size(sum(len(table.rows) for table in tables))
            return Table(variables, union(rows_of([], len(variables)), *(table.select(variables) for table in tables)))

        return Bounded.combine(found, united)

    def _ask(
        self, triples: Sequence[Triple], values: dict[str, Term], selected: Sequence[str] | None = None
    ) -> Bounded[Table]:
        asked, ontology = self.question(triples, values), self._session.ontology
        seeded = [variable for variable in asked.answer if variable in self._seeds]
        if seeded:
            best = min(seeded, key=lambda variable: len(self._seeds[variable]))
            asked = replace(asked, start=Table((best,), beside(self._seeds[best])))
        declared = [
            t.subject for t in triples if t[1:3] == (rdf.type, owl.NamedIndividual) and t.subject in asked.answer
        ]

        def named_only(table: Table, variable: str) -> Table:
            return table.where(
                np.array([ontology.dictionary[n][0] == "<" for n in table.column(variable).tolist()], bool)
            )

        answers = self._session.ask(asked, self._run, None if declared or ontology.spellings else selected)
        return answers.map(lambda table: as_written(reduce(named_only, declared, table), asked, ontology))
