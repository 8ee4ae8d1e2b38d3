"""The default graph under the semantics that reason: certain answers, and under `graph` the stated triples too."""

import contextlib
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..engine.joins import Table
from ..model.rows import Column, among
from ..model.rules import TOP
from ..model.terms import is_blank, owl, rdf, rdfs
from ..reading.mapping import vocabulary
from ..reading.mapping.triple_graph import Triple
from ..reasoning.bounded import Bounded
from ..reasoning.run import Run
from ..reasoning.session import Session
from .algebra.evaluation import Quota
from .algebra.hints import Hint, Hints
from .algebra.numbering import Numbering
from .algebra.solutions import concatenated, distinct, projected, with_column
from .basic_patterns import Pattern, substituted, tied_parts, variables_in
from .beyond_owl import BeyondOwl
from .parsing.tree import Block
from .pieces import Piece, as_variables, joined, path_pieces
from .property_paths import Paths
from .to_questions import UnsupportedPatternError
from .triple_kinds import LISTS, is_about_rdf, is_open, outside_expressions, properties_in

LEFT_OUT = "some stated triples that match the query are no answers under this semantics: `--semantics graph` has them"
_TRANSITIVE = (rdfs.subClassOf, rdfs.subPropertyOf, owl.equivalentClass, owl.equivalentProperty, owl.sameAs)


class AboutRdfError(Exception):
    """A pattern has turned out to be about the ontology's own RDF, so the whole query must see the stated triples."""


class EntailedGraph:
    """With `has_everything`, every stated triple is in it. `private` gives the variables that only one block uses.

    `selected` is for a query of one block of which only the distinct values of these variables are wanted.
    """

    def __init__(
        self,
        session: Session,
        run: Run,
        terms: Numbering,
        has_everything: bool,
        private: Callable[[Block], Collection[str]] = lambda _: (),
        selected: Sequence[str] | None = None,
    ) -> None:
        self._session, self._run, self._terms, self._has_everything = session, run, terms, has_everything
        self._private, self._selected, self._signature = private, selected, session.ontology.signature
        self._beyond = BeyondOwl(session, terms, run.deadline)
        self._known_nodes: dict[bool, Column] = {}

    def solutions(self, block: Block, hints: Hints, is_counted: bool, quota: Quota | None) -> Bounded[Table]:
        triples = as_variables(block.triples, block.joints.__contains__)
        hidden = set(self._private(block)) if self._run.semantics == "certain" else set()
        pieces = self._pieces(triples, hidden)
        if is_counted:
            pieces = [piece._replace(solve=partial(self._counted, piece, hidden)) for piece in pieces]
        transitive = () if self._has_everything else _TRANSITIVE
        walks_a_list = rdf.rest in properties_in(pattern.path for pattern in block.paths)
        nodes = partial(self._nodes, with_stated=self._has_everything or walks_a_list)
        paths = Paths(self.matches, nodes, self._terms, self._run.deadline, transitive, not self._has_everything)
        found = joined([*pieces, *path_pieces(block, paths)], hints, quota, self._terms)
        return found.map(lambda table: projected(table, [v for v in block.uses if v in table.variables]))

    def matches(self, triple: Triple, hints: Hints) -> Bounded[Table]:
        return self._solved([triple], set(), hints, None)

    def _pieces(self, triples: Sequence[Triple], hidden: Collection[str]) -> list[Piece]:
        """What an unnamed element ties stays together, and so do connected triples about individuals."""
        tied = tied_parts(triples, lambda term: is_blank(term) or term in hidden)
        costs = [self._cost(part) for part in tied]
        plain = [triple for part, cost in zip(tied, costs, strict=True) if cost == 1 for triple in part]
        parts = [(part, 1) for part in tied_parts(plain, lambda term: term[0] in "?_")]
        parts += ((part, cost) for part, cost in zip(tied, costs, strict=True) if cost != 1)
        if len(parts) > 1:
            self._selected = None
        return [Piece(part, cost, partial(self._solved, part, hidden)) for part, cost in parts]

    def _cost(self, tied: Sequence[Triple]) -> int:
        """0 for stated triples alone, 1 for a conjunctive query, and more where classes or properties are tried."""
        if all(is_about_rdf(triple, self._signature) for triple in tied):
            return 0
        if any(triple.predicate[0] == "?" for triple in tied):
            return 4
        return 3 if any(is_open(triple) or self._needs_stated(triple) for triple in tied) else 1

    def _needs_stated(self, triple: Triple) -> bool:
        return triple.predicate in LISTS or (self._has_everything and self._beyond.adds_to(triple))

    def _solved(
        self, triples: Sequence[Triple], hidden: Collection[str], hints: Hints, quota: Quota | None
    ) -> Bounded[Table]:
        """A name that the query lists for a variable, and that the variable would not range over, takes its place."""
        for variable in variables_in(triples):
            if variable in hints and hints[variable].is_written:
                numbers = hints[variable].numbers
                is_usual = self._is_usual(variable, numbers, triples)
                rest = {**hints, variable: Hint(numbers[is_usual])}
                if not is_usual.all():
                    parts = self._with_names(triples, hidden, rest, variable, numbers[~is_usual])
                    if is_usual.any():
                        usual = self._solved(triples, hidden, rest, None)
                        parts.append(usual.map(partial(_other_than, variable, numbers[~is_usual])))
                    return Bounded.combine(parts, concatenated)
        asking = outside_expressions(triples, self._signature)
        about_rdf = [triple for triple in asking if is_about_rdf(triple, self._signature)]
        is_stated = bool(about_rdf)
        if is_stated and not self._has_everything and not all(t.predicate in LISTS for t in about_rdf):
            raise AboutRdfError
        if is_stated or any(self._needs_stated(t) or (self._has_everything and is_open(t)) for t in asking):
            return self._with_stated(triples, hidden, hints, quota, is_entailed=not is_stated)
        try:
            found = self._entailed(triples, hidden, hints, quota, self._selected)
        except UnsupportedPatternError as error:
            if not self._has_everything:
                raise AboutRdfError from None
            self._run.warnings.append(f"{error}, so the pattern is matched against the stated triples")
            if any(triple.predicate == rdf.type and is_blank(triple.object) for triple in asking):
                self._run.doubts.append(f"only stated members were found: {error}")
            return self._with_stated(triples, hidden, hints, quota, is_entailed=False)
        if LEFT_OUT not in self._run.warnings and any(self._beyond.is_left_out(triple, hints) for triple in asking):
            self._run.warnings.append(LEFT_OUT)
        return found

    def _is_usual(self, variable: str, numbers: Column, triples: Sequence[Triple]) -> Column:
        names = [self._terms.term(number) for number in numbers.tolist()]
        if any(triple.predicate == variable for triple in triples):
            properties = self._signature.properties
            return np.array([name[0] != "<" or name in properties for name in names], dtype=bool)
        if any(triple[1:3] == (rdf.type, variable) for triple in triples):
            return np.array([name[0] != "<" or name in self._signature.classes for name in names], dtype=bool)
        return np.array([name[0] != "<" or n >= 0 for name, n in zip(names, numbers, strict=True)], dtype=bool)

    def _with_names(
        self, triples: Sequence[Triple], hidden: Collection[str], hints: Hints, variable: str, numbers: Column
    ) -> list[Bounded[Table]]:
        """Names that nothing else mentions are all alike, so one of them is tried for all."""
        constants = {term for triple in triples for term in triple[:3]}
        is_alone = not any(hints[v].is_written for v in variables_in(triples) if v in hints)
        is_alone &= not self._session.ontology.unseen  # a database may know a name that the driver does not
        parts, for_any_new_name = [], None
        for number in numbers.tolist():
            name = self._terms.term(number)
            is_reserved = name in owl or name in rdf or name in rdfs or vocabulary.is_structural(name)
            is_new = is_alone and number < 0 and not is_reserved and name not in constants
            found = for_any_new_name if is_new else None
            found = found or self._solved(substituted(triples, {variable: name}), hidden, hints, None)
            for_any_new_name = found if is_new else for_any_new_name
            parts.append(found.map(partial(with_column, variable=variable, values=number)))
        return parts

    def _entailed(
        self,
        triples: Sequence[Triple],
        hidden: Collection[str],
        hints: Hints,
        quota: Quota | None = None,
        selected: Sequence[str] | None = None,
    ) -> Bounded[Table]:
        seeds = {v: self._terms.for_reasoner(hints[v].numbers) for v in variables_in(triples) if v in hints}
        pattern = Pattern(triples, self._session, self._run, hidden, seeds=seeds)
        wanted = None if selected is None else [variable for variable in selected if variable in pattern.variables]
        found = pattern.solutions(wanted, quota.rows if quota else None).map(self._terms.adopted)
        if quota:
            quota.was_cut |= pattern.was_cut
        if pattern.skips_data_ranges:
            stated = self._with_stated(triples, hidden, hints, None, is_entailed=False)
            return Bounded.combine([found, stated], lambda both: distinct(concatenated(both)))
        return found

    def _with_stated(
        self, triples: Sequence[Triple], hidden: Collection[str], hints: Hints, quota: Quota | None, is_entailed: bool
    ) -> Bounded[Table]:
        """The matches in a graph of the stated and the entailed triples, and any that only unnamed elements give."""
        ground = as_variables(triples, is_blank)
        pieces = [Piece([triple], self._cost([triple]), partial(self._in_both, triple)) for triple in ground]
        found = joined(pieces, hints, quota, self._terms)
        variables = [variable for variable in variables_in(triples) if variable not in hidden]
        if variables == variables_in(ground) or (self._run.semantics == "ground" and not is_entailed):
            return found
        parts = [found]
        if is_entailed and not (quota and quota.was_cut):
            with contextlib.suppress(UnsupportedPatternError):
                parts.append(self._entailed(triples, hidden, hints))
        return Bounded.combine(parts, lambda tables: distinct(concatenated([projected(t, variables) for t in tables])))

    def _in_both(self, triple: Triple, hints: Hints, quota: Quota | None) -> Bounded[Table]:
        """The stated and the entailed matches of a triple without blank nodes."""
        is_plain = not (is_open(triple) or self._needs_stated(triple) or self._beyond.adds_to(triple))
        if is_plain:
            return self._entailed([triple], (), hints, quota)
        is_in_the_ontology = triple.predicate[0] != "?" and vocabulary.is_structural(triple.predicate)
        if not is_in_the_ontology or (triple.predicate == rdf.type and not vocabulary.is_structural(triple.object)):
            self._run.doubts += self._session.needing_all_facts("matching the stated facts")
        stated = self._beyond.matches(triple, hints, quota)
        if is_about_rdf(triple, self._signature) or (quota and quota.was_cut):
            return Bounded.exactly(stated)
        if triple.predicate[0] == "?":
            parts = self._for_any_predicate(triple, hints)
        else:
            parts = [self._entailed([triple], (), hints)]
        parts += self._inherited_by_other_names(triple, hints)
        if self._run.omits_thing and triple.object[0] == "?":
            parts = [part.map(partial(self._without_thing, triple)) for part in parts]
        return Bounded.combine(parts, lambda tables: concatenated([stated, *tables]).project(stated.variables))

    def _inherited_by_other_names(self, triple: Triple, hints: Hints) -> Iterator[Bounded[Table]]:
        """An annotation is entailed of an individual's other names, and so holds for its superproperties there too."""
        variable = triple.predicate if triple.predicate[0] == "?" else None
        for sub, sup in self._beyond.inheritances(triple.predicate):
            (written,) = substituted([triple], {variable: sup} if variable else {})
            found = self._entailed([written._replace(predicate=sub)], (), hints)
            number = self._terms.number(sup)
            yield found.map(partial(with_column, variable=variable, values=number)) if variable else found

    def _without_thing(self, triple: Triple, table: Table) -> Table:
        is_dropped = table.column(triple.object) == self._terms.number(owl.Thing)
        if triple.predicate[0] == "?":
            return table.where(~(is_dropped & (table.column(triple.predicate) == self._terms.number(rdf.type))))
        return table.where(~is_dropped) if triple.predicate == rdf.type else table

    def _for_any_predicate(self, triple: Triple, hints: Hints) -> list[Bounded[Table]]:
        """The properties, the types, and the other names. A constant is a hint here, so it is made no individual."""
        places, known = ("?#s", "?#p", "?#o"), {}
        for place, term in zip(places, triple[:3], strict=True):
            if term[0] != "?" or term in hints:
                known[place] = hints[term] if term[0] == "?" else Hint(self._terms.numbers([term]))
        parts = [self._entailed([Triple(*places)], (), known)]
        for name in (rdf.type, owl.sameAs):
            number = self._terms.number(name)
            if "?#p" not in known or number in known["?#p"].numbers:
                found = self._entailed([Triple("?#s", name, "?#o")], (), known)
                found = found.map(_without_loops) if name == owl.sameAs else found
                parts.append(found.map(partial(with_column, variable="?#p", values=number)))

        def as_asked(table: Table) -> Table:
            rows, terms = table.select(places), self._terms
            for place, term in enumerate(triple[:3]):
                wanted = rows[:, triple.index(term)] if term[0] == "?" else terms.numbers([term])
                rows = rows[terms.comparable(rows[:, place]) == terms.comparable(wanted)]
            variables = variables_in([triple])
            return Table(tuple(variables), rows[:, [triple.index(variable) for variable in variables]])

        return [part.map(as_asked) for part in parts]

    def _counted(self, piece: Piece, hidden: Collection[str], hints: Hints, quota: Quota | None) -> Bounded[Table]:
        """Each solution once for each way that terms of the input match what may be unnamed, or else once."""
        solutions, asking = piece.solve(hints, quota), outside_expressions(piece.triples, self._signature)
        spelling = {triple.subject for triple in piece.triples if triple not in asking}
        blanks = {term for triple in piece.triples for term in triple[:3] if is_blank(term)} - spelling
        if self._run.semantics == "ground" or not (blanks or set(hidden) & set(variables_in(piece.triples))):
            return solutions
        ground = EntailedGraph(self._session, replace(self._run, semantics="ground"), self._terms, self._has_everything)
        named = joined(ground._pieces(as_variables(piece.triples, blanks.__contains__), ()), hints, None, self._terms)

        def repeated(both: list[Table]) -> Table:
            once, matched = both[0], projected(both[1], both[0].variables)
            matched = matched.where(among(matched.rows, once.rows))
            return concatenated([matched, once.where(~among(once.rows, matched.rows))])

        return Bounded.combine([solutions, named], repeated)

    def _nodes(self, with_stated: bool) -> Column:
        if with_stated not in self._known_nodes:
            self._known_nodes[with_stated] = self._all_nodes(with_stated)
        return self._known_nodes[with_stated]

    def _all_nodes(self, with_stated: bool) -> Column:
        ontology = self._session.ontology
        self._run.doubts += self._session.needing_all_facts("a path of length zero between variables")
        stated = (rows.ravel() for rows in (self._session.reasoner.program.facts[TOP], *ontology.facts.values()))
        parts = [*stated, self._terms.numbers(ontology.signature.classes)]
        numbers = np.unique(np.concatenate([*parts, *([self._beyond.nodes()] if with_stated else [])]))
        return numbers[numbers < ontology.input_size]


def _other_than(variable: str, numbers: Column, table: Table) -> Table:
    return table.where(~np.isin(table.column(variable), numbers))


def _without_loops(table: Table) -> Table:
    return table.where(table.column("?#s") != table.column("?#o"))
