"""A query's rewriting as a clingo program, or as a SPARQL UNION query."""

from collections.abc import Iterator, Sequence
from itertools import count

from ..control.workers import isolated
from ..explain.rendering import Manchester
from ..model.errors import LimitError
from ..model.ontology import Ontology
from ..model.program import Program
from ..model.queries import ConjunctiveQuery
from ..model.rules import BOTTOM, EQUAL, TOP, Argument, AtMost, Atom, Predicate, Rule, Statement
from ..model.terms import is_blank
from ..reasoning.reasoner import rules_of
from ..reasoning.run import Run
from ..reasoning.session import Session
from ..rewriting import rapid
from ..rewriting.clauses import elhi_part
from ..rewriting.subsumption import Disjunct
from ..rewriting.unfolding import unfold
from ..sparql.answering import single_question
from ..sparql.parsing.query import Query
from ..translation.profiles import is_datalog
from ..translation.skolemise import split_limit
from .programs import ProgramText


def rewrite(session: Session, query: Query, run: Run, with_data: bool, as_ucq: bool) -> str:
    """Axioms outside ELHI are noted among the run's doubts. The answers are those of a consistent knowledge base."""
    question = single_question(query, session, run)
    ontology = session.ontology.extended(question.definitions)
    numbers = {term: ontology.dictionary.add(term) for term in question.constants}
    program = rules_of(ontology, question.joins_values, literally=True)
    compiled = ConjunctiveQuery(question.answer, tuple(Atom(*goal).substitute(numbers) for goal in question.goals))
    part = elhi_part(program.statements)
    carried: list[Statement] = []
    for statement in part.outside:
        if is_datalog(statement):
            carried += split_limit(statement) if isinstance(statement, AtMost) else [statement]
        fate = "carried along as datalog" if is_datalog(statement) and not as_ucq else "not fully used"
        run.doubts += (
            f"outside ELHI, {fate}: {Manchester(query.prefixes).axiom(a)} [{a.file}]" for a in statement.sources[:1]
        )
    run.doubts += [*program.caveats.values(), *program.doubts]
    rules = [rule for rule in carried if isinstance(rule, Rule) and rule.head[0].predicate != BOTTOM]
    selected = [f"?{name}" for name in query.variables]
    if as_ucq:
        if EQUAL in program.facts:
            run.doubts.append("a UNION query cannot follow owl:sameAs")
        rules = [
            rule
            for rule in rules
            if rule.head[0].predicate != EQUAL and not any(a.predicate.kind == "built-in" for a in rule.body)
        ]

    def text() -> tuple[str, list[str]]:
        rewriting = rapid.rewrite(compiled, part, rules)
        if as_ucq:
            return _Sparql(rewriting, ontology, program, run).query(selected, query.form == "ASK"), run.doubts
        return _program(rewriting, compiled, selected, ontology, program, with_data), run.doubts

    try:
        result, run.doubts = isolated(text, run.deadline)
    except LimitError as error:
        raise LimitError(f"no rewriting was written: {error}") from None
    return result


def _program(
    rewriting: rapid.Rewriting,
    query: ConjunctiveQuery,
    selected: Sequence[str],
    ontology: Ontology,
    program: Program,
    with_data: bool,
) -> str:
    text = ProgramText("The datalog rewriting of the query over the ELHI part of the ontology.", ontology, program)
    with_equality = text.needs_equality(rewriting.rules) or any(atom.predicate == EQUAL for atom in query.atoms)
    text.section("Rules.")
    text.rules(rewriting.rules)
    text.section("Each part of the query is a union.")
    atoms: list[Atom] = []
    goals: list[Predicate] = []
    for number, (part, disjuncts) in enumerate(rewriting.parts, 1):
        predicate = Predicate(f"part {number}", len(part.answer), "union")
        atoms.append(predicate(*part.answer))
        for disjunct in disjuncts:
            text.disjunct(predicate, disjunct, with_equality)
            goals += (TOP if atom.predicate == EQUAL else atom.predicate for atom in disjunct.atoms)
    text.answers(ConjunctiveQuery(query.answer, tuple(atoms)), selected, with_equality)
    text.knowledge(rewriting.rules, goals, with_data)
    return text.finished(with_equality)


class _Sparql:
    """Each atom becomes a UNION of its own, which avoids the exponential product of them all."""

    def __init__(self, rewriting: rapid.Rewriting, ontology: Ontology, program: Program, run: Run) -> None:
        self._parts, self._terms, self._program, self._run = rewriting.parts, ontology.dictionary, program, run
        wanted = [atom.predicate for _, disjuncts in rewriting.parts for d in disjuncts for atom in d.atoms]
        self._unfolded = unfold(rewriting.rules, wanted, lambda p: p.is_users or p == EQUAL or p in program.facts)
        self._fresh: Iterator[str] = (f"?__{number}" for number in count(1))

    def query(self, selected: Sequence[str], is_boolean: bool) -> str:
        lines = []
        for part, disjuncts in self._parts:
            names = [
                name if name[1:].replace("_", "a").isalnum() else f"?__{name.encode().hex()}" for name in part.answer
            ]
            lines += self._union(names, disjuncts, unfold_atoms=True)
        head = "ASK" if is_boolean else f"SELECT DISTINCT {' '.join(selected) or '*'}"
        return "\n".join([f"{head} WHERE {{", *_indented(lines), "}", ""])

    def _union(self, terms: Sequence[str], disjuncts: Sequence[Disjunct], unfold_atoms: bool) -> list[str]:
        groups = [group for disjunct in disjuncts if (group := self._group(terms, disjunct, unfold_atoms))]
        if len(groups) == 1 and not any(line.startswith("BIND") for line in groups[0]):
            return groups[0]
        blocks = [
            [f"{{ {' '.join(g)} }}"] if not unfold_atoms or len(g) == 1 else ["{", *_indented(g), "}"] for g in groups
        ]
        lines = [
            line for place, (first, *rest) in enumerate(blocks) for line in ("UNION " * bool(place) + first, *rest)
        ]
        return ["{", *_indented(lines), "}"] if groups else ["FILTER (false)"]

    def _group(self, terms: Sequence[str], disjunct: Disjunct, unfold_atoms: bool) -> list[str] | None:
        names: dict[Argument, str] = {}
        binds = []
        for argument, term in sorted(zip(disjunct.head, terms, strict=True), key=lambda pair: pair[1][0] == "?"):
            known = self._terms[argument] if isinstance(argument, int) else names.setdefault(argument, term)
            if known != term and term[0] != "?":
                return None
            if known != term:
                binds.append(f"BIND ({known} AS {term})")
        lines = []
        for predicate, arguments in disjunct.atoms:
            inner = [
                self._terms[a] if isinstance(a, int) else names.setdefault(a, next(self._fresh)) for a in arguments
            ]
            lines += (
                self._union(inner, self._unfolded[predicate], False)
                if unfold_atoms
                else [self._triple(predicate, inner)]
            )
        return lines + binds

    def _triple(self, predicate: Predicate, terms: Sequence[str]) -> str:
        if predicate.is_users and predicate != TOP:
            return (
                f"{terms[0]} a {predicate.name} ."
                if predicate.arity == 1
                else f"{terms[0]} {predicate.name} {terms[1]} ."
            )
        if predicate.kind not in ("name", "nominal", "helper"):
            self._run.doubts.append("owl:Thing, equality and data ranges are only listed for the given data")
        stated = self._program.facts[TOP][:, [0, 0]] if predicate == EQUAL else self._program.facts[predicate]
        rows = [[self._terms[number] for number in row] for row in stated.tolist()]
        free = [place for place, term in enumerate(terms) if term[0] == "?" and terms.index(term) == place]
        rows = [
            r
            for r in rows
            if not any(map(is_blank, r)) and all(t[0] == "?" or t == v for t, v in zip(terms, r, strict=True))
        ]
        if not free:
            return f"FILTER ({str(bool(rows)).lower()})"
        values = " ".join(f"({' '.join(row[place] for place in free)})" for row in rows)
        return f"VALUES ({' '.join(terms[place] for place in free)}) {{ {values} }}" if rows else "FILTER (false)"


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"  {line}" for line in lines]
