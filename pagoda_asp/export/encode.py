"""Each stage as a program that stock clingo runs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..asp.printer import solver_rules
from ..asp.syntax import print_atom, print_comment, print_rule
from ..bounds.chase import SKOLEM, constants, el_rules
from ..bounds.choice import preference
from ..bounds.filtration import needs_filtration
from ..bounds.shifted import differences
from ..gap.proof_steps import Trace
from ..gap.relevance import closure_rules
from ..model.errors import InputError
from ..model.queries import ConjunctiveQuery
from ..model.rows import beside, minus, no_rows, rows_of, union
from ..model.rules import BOTTOM, EQUAL, TOP, AtLeast, Predicate, Rule, Statement, implies
from ..reasoning.questions import Question, compile_question
from ..reasoning.reasoner import Reasoner
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..sparql.answering import single_question
from ..sparql.parsing.query import Query
from ..translation.profiles import is_elho
from ..translation.role_paths import Hierarchy
from ..translation.skolemise import split, split_limit
from ..translation.track import ANY, EQUATED, STAND_IN, USED, relevant
from .programs import ProgramText, data_dependence

_TITLES = {
    "lower": "The lower bound L1: the shifted program. All that it derives is entailed.",
    "el": "The lower bound L2: the shifted program, and the ELHO existentials with one constant each.",
    "upper": "The upper bound U1: the datalog strengthening. clash/1 is ⊥s, and has no special meaning.",
    "chase": "The upper bound U2: the c-chase. clash/1 is ⊥s, and has no special meaning.",
    "choice": "The upper bound U3: the c-chase with a choice function. It is a bound only if clash/1 is empty.",
    "tracking": "The tracking encoding. relevant_rule/1 and the relevant_ predicates make the fragment.",
    "solver": "The solver stage. Run it with --enum-mode=cautious, and set -c mode=… and -c depth=… as below.",
}
_NO_ANSWERS = Predicate("term not in the input", 1, "fixed")


def conjunctive_query(reasoner: Reasoner, question: Question) -> ConjunctiveQuery:
    query = compile_question(reasoner, question)
    return query or ConjunctiveQuery(question.answer, _NO_ANSWERS.of_each(question.answer or ["x"]))


def encode(stage: str, session: Session, query: Query | None, run: Run, with_data: bool) -> str:
    if stage not in _TITLES:
        raise InputError(f"there is no stage called {stage!r}. Choose from {', '.join(_TITLES)}.")
    question = single_question(query, session, run) if query else None
    reasoner = session.reasoner_for(question) if question else session.reasoner
    compiled = conjunctive_query(reasoner, question) if question else None
    run.doubts += data_dependence(reasoner.program, with_data)
    encoder = _Encoder(
        ProgramText(_TITLES[stage], session.ontology, reasoner.program), reasoner, compiled, run, with_data
    )
    selected = [f"?{name}" for name in query.variables] if query else []
    match stage:
        case "tracking":
            return encoder.tracking()
        case "solver":
            return encoder.solver(selected)
        case "lower":
            statements = encoder.lower()
        case "el":
            statements = encoder.el()
        case "choice":
            statements = encoder.choice()
        case _:
            statements = encoder.upper(stage)
    return encoder.finish(statements, selected, is_unfiltered=stage == "el")


class _Encoder:
    def __init__(
        self, text: ProgramText, reasoner: Reasoner, query: ConjunctiveQuery | None, run: Run, with_data: bool
    ) -> None:
        self._text, self._reasoner, self._query, self._run, self._with_data = text, reasoner, query, run, with_data
        self._program, self._bounds = reasoner.program, reasoner.bounds
        self._closure = (
            [r for r in closure_rules(self._program, query) if r not in self._program.rules] if query else []
        )
        self._horn_limits = [rule for limit in self._program.limits if limit.is_horn for rule in split_limit(limit)]

    def finish(self, statements: Sequence[Statement], selected: Sequence[str], is_unfiltered: bool) -> str:
        text, query = self._text, self._query
        with_equality = text.needs_equality(statements) or bool(
            query and any(a.predicate == EQUAL for a in query.atoms)
        )
        if query:
            is_doubtful = is_unfiltered and any(needs_filtration(part, self._program.paths) for part in query.parts())
            if is_doubtful:
                text.section(
                    "Some matches of this query may be spurious. Filtration, which is not in this program, decides."
                )
            text.answers(query, selected, with_equality, "unfiltered" if is_doubtful else "answer")
        goals = [TOP if a.predicate == EQUAL else a.predicate for a in query.atoms] if query else self._program.facts
        text.knowledge(statements, goals, self._with_data)
        return text.finished(with_equality)

    def _rules(self, title: str, rules: Sequence[Rule]) -> list[Statement]:
        self._text.section(title)
        self._text.rules(rules)
        return list(rules)

    def lower(self, guard: bool = False) -> list[Statement]:
        rules = [*self._bounds.base.rules, *self._closure, *self._horn_limits]
        statements = self._rules("Rules.", el_rules(rules) if guard else rules)
        counting = [limit for limit in self._program.limits if not limit.is_horn and not guard]
        for limit in counting:
            self._text.exceeded(limit)
        if self._with_data:
            self._text.data(dict(differences(self._program, rules)))
        return [*statements, *counting]

    def el(self) -> list[Statement]:
        statements = self.lower(guard=True)
        chosen = {e: number for e, number in constants(self._program).items() if is_elho(e)}
        self._text.steps("The Skolem constants.", {SKOLEM: rows_of(([number] for number in chosen.values()), 1)})
        return [*statements, *self._rules("Existentials.", self._skolemised(chosen))]

    def _skolemised(self, chosen: dict[AtLeast, int]) -> list[Rule]:
        return [
            implies([existential.trigger("x")], atom.substitute({"y": constant}), existential.sources)
            for existential, constant in chosen.items()
            for atom in existential.successor
        ]

    def upper(self, stage: str) -> list[Statement]:
        program, text = self._program, self._text
        rules = [part for rule in (*program.rules, *self._closure) for part in split(rule)]
        rules += (rule for limit in program.limits for rule in split_limit(limit))
        rules += (
            implies([e.trigger("x")], BOTTOM("x"))
            for e in program.existentials
            if e.number > 1 and text.needs_equality(rules)
        )
        statements = self._rules("Rules, with every disjunct derived.", rules)
        if stage == "upper":
            return [*statements, *self._rules("Existentials.", self._skolemised(constants(program)))]
        text.section("Existentials.")
        model = self._bounds.chase(self._run.deadline) if self._with_data else None
        for number, existential in enumerate(program.existentials):
            text.existential(number, existential)
            if model:
                pairs, triggered = (model.relation(p).rows for p in (existential.witness, existential.trigger))
                text.facts(
                    "borrowed",
                    pairs[pairs[:, 1] != model.equality(rows_of([[program.size + number]], 1))[0, 0]],
                    number=number,
                )
                text.facts("spared", minus(triggered, pairs[:, :1]), number=number)
        text.include("chase")
        return [*statements, *program.existentials]

    def choice(self) -> list[Statement]:
        program, key = self._program, preference(self._program)
        if not self._with_data:
            rules = [replace(rule, head=(min(rule.head, key=key),)) for rule in (*program.rules, *self._closure)]
            rules += (rule for limit in program.limits for rule in split_limit(limit))
            rules += (implies([e.trigger("x")], BOTTOM("x")) for e in program.existentials if e.number > 1)
            return self._rules(
                "Rules, with the preferred disjunct derived.", [*rules, *self._skolemised(constants(program))]
            )
        statements = self.lower()
        if self._bounds.choice(self._run.deadline) is None:
            self._text.section("The choices led to no model, so this is no bound.")
            self._text.line("clash(choices).")
            return statements
        extension = next(found for name, found in self._bounds.extensions.items() if name.startswith("choice"))
        merges = {EQUAL: extension.equality.since(self._bounds.base.equality)}
        self._text.steps("The disjuncts, witnesses and merges that the chase chose.", extension.steps | merges)
        return [*statements, *program.limits]

    def tracking(self) -> str:
        text, tracker, query = self._text, self._reasoner.gap.fragments.tracker(self._run.deadline), self._query
        encoding = tracker.encoding(None, no_rows(1), Trace())
        if query:
            gap = self._reasoner.answer(query, self._run.deadline, self._run.account, bound="upper").open
            query, fixed = query.without_constants()
            seeds = beside(gap, np.tile(np.array(fixed, dtype=np.int32), (len(gap), 1)))
            encoding = tracker.encoding(query, seeds, Trace(), with_clashes=True)
        text.name.fix({relevant(BOTTOM): "relevant_clash", EQUATED: "relevant_equality", STAND_IN: "stand_in"})
        text.include("tracking")
        text.section("The numbers in relevant_rule/1:")
        for number, (statement, _) in enumerate(encoding.inversions):
            text.line(print_comment(f"  {number}  {text.explain(statement)}" if statement else f"  {ANY}  the query"))
        text.section("The inverted rules.")
        for rule in encoding.rules:  # the number of a rule is no term
            head = rule.head[0]
            text.line(
                print_rule(
                    rule, text.atom, print_atom(text.name(USED), head.arguments) if head.predicate == USED else None
                )
            )
        if self._with_data:
            text.steps(
                "The c-chase, its facts that are only implied, and the candidates.",
                encoding.facts | {BOTTOM: tracker.model.clashes},
            )
        shown = {rule.head[0].predicate for rule in encoding.rules if rule.head[0].predicate.kind != "instance"}
        text.line(*sorted(f"#show {text.name(predicate)}/{predicate.arity}." for predicate in shown))
        return text.finished(with_equality=False)

    def solver(self, selected: Sequence[str]) -> str:
        text, query, statements = self._text, self._query, [*self._program.statements, *self._closure]
        solver_rules(text, statements, Hierarchy(statements))
        if query:
            text.answers(query, selected, with_equality=True, over_constants=True)
        text.knowledge(
            statements,
            [TOP if a.predicate == EQUAL else a.predicate for a in query.atoms] if query else (),
            self._with_data,
        )
        if self._with_data:
            stated = union(
                no_rows(1),
                *(rows.reshape(-1, 1) for p, rows in self._program.facts.items() if p.kind != "annotation" or query),
            )
            text.facts("constant", stated[stated[:, 0] >= 0])
        text.equality()
        text.include("witness")
        return text.finished(with_equality=False)
