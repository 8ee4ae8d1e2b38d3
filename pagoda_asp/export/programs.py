"""What the printed clingo programs have in common: a legend, the data and the answers."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..asp.printer import Printer, term_printer
from ..asp.syntax import print_call, print_comment
from ..explain.rendering import Manchester
from ..model.ontology import Ontology
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows, beside, unique
from ..model.rules import EQUAL, TOP, Predicate, Statement
from ..rewriting.subsumption import Disjunct
from ..translation.predicate_graph import derives, reads

_LONGEST_COMMENT = 200


def data_dependence(program: Program, with_data: bool) -> list[str]:
    """Why the printed program may miss answers, through the tables of its built-ins."""
    if program.calculations and not with_data:
        return ["the tables of the rules' built-ins are made from the data, so they are left out with it"]
    return list(program.doubts) if program.calculations else []


class ProgramText(Printer):
    def __init__(self, title: str, ontology: Ontology, program: Program) -> None:
        manchester = Manchester(ontology.prefixes)

        def explain(statement: Statement) -> str:
            return manchester.axiom(statement.sources[0])[:_LONGEST_COMMENT] if statement.sources else "(derived)"

        super().__init__(term_printer(ontology.dictionary, program.size), explain, {TOP: "thing"})
        self._ontology, self._program = ontology, program
        self._skolems = len(program.existentials)
        self.line(print_comment(title))

    def match(self, query: ConjunctiveQuery, with_equality: bool) -> tuple[list[str], list[str]]:
        individuals = (TOP(atom.arguments[0]) for atom in query.atoms if atom.predicate == EQUAL)  # and no literals
        return super().match(ConjunctiveQuery(query.answer, (*query.atoms, *individuals)), with_equality)

    def needs_equality(self, statements: Iterable[Statement]) -> bool:
        return EQUAL in self._program.facts or any(EQUAL in derives(statement) for statement in statements)

    def knowledge(self, statements: Sequence[Statement], goals: Iterable[Predicate], with_data: bool) -> None:
        """The facts for the predicates in use. Nominals belong to the ontology, so they stay without the data."""
        used = {EQUAL, *goals, *(predicate for statement in statements for predicate in reads(statement))}
        facts = {p: unique(rows) for p, rows in self._program.facts.items() if p in used}
        if (individuals := facts.pop(TOP, None)) is not None:
            self.include("top")
            self.facts("individual", individuals if with_data else individuals[:0])
        self.section("Facts.")
        self.data({p: rows for p, rows in facts.items() if with_data or p.kind in ("name", "nominal")})
        if with_data and self.needs_equality(statements):
            self.facts("distinct", self._program.distinct, plain_from=1)

    def answers(
        self,
        query: ConjunctiveQuery,
        selected: Sequence[str],
        with_equality: bool,
        name: str = "answer",
        over_constants: bool = False,
    ) -> None:
        """Show one atom for each answer over the terms of the input. `over_constants` if `constant/1` lists those."""
        self.section("The query. Only terms of the input are answers.")
        body, terms = self.match(query, with_equality)
        chosen = [terms[query.answer.index(variable)] for variable in selected if variable in query.answer]
        named = [f"not unnamed({term})" for term in terms]
        self.line(
            f"{print_call(name, chosen)} :- {', '.join([*body, *named]) or '#true'}.", f"#show {name}/{len(chosen)}."
        )
        self.line("unnamed(somebody(0)).", f"unnamed(skolem(0..{self._skolems})).")
        made_up = np.arange(self._ontology.input_size, self._program.size)
        self.facts("unnamed", beside(np.setdiff1d(made_up, self._program.computed_values)))
        if with_equality and not over_constants:
            self._list_constants(query)

    def disjunct(self, predicate: Predicate, disjunct: Disjunct, with_equality: bool) -> None:
        """One rule of a union of conjunctive queries."""
        variables = tuple(dict.fromkeys(term for term in disjunct.head if isinstance(term, str)))
        body, terms = self.match(query := ConjunctiveQuery(variables, disjunct.atoms), with_equality)
        head = (terms[variables.index(t)] if isinstance(t, str) else self._constant(t) for t in disjunct.head)
        self.line(f"{print_call(self.name(predicate), head)} :- {', '.join(body)}.")
        if with_equality:
            self._list_constants(query)

    def _list_constants(self, query: ConjunctiveQuery) -> None:
        """Whatever could match the query must resolve to its representative."""
        self.line("constant(X) :- merged(X,_).")
        for predicate in dict.fromkeys(TOP if atom.predicate == EQUAL else atom.predicate for atom in query.atoms):
            variables = [f"x{place}" for place in range(predicate.arity)]
            self.line(*(f"constant({v.upper()}) :- {self.atom(predicate(*variables))}." for v in variables))

    def steps(self, title: str, facts: Mapping[Predicate, Rows]) -> None:
        self.section(title)
        self.data(facts)
        self._skolems = max(
            [self._skolems, *(int(rows.max()) - self._program.size for rows in facts.values() if len(rows))]
        )

    def finished(self, with_equality: bool) -> str:
        if with_equality:
            self.equality()
        self.section("The user's classes and properties:")
        self.line(*(print_comment(f"  {name}/{p.arity}  {p.name}") for p, name in self.name.items() if p.is_users))
        return str(self)
