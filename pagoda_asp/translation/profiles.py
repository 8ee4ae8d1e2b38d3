"""Which rules are ELHO, and for which predicates the lower bound is therefore exact."""

from dataclasses import dataclass

from ..model.graphs import reachable
from ..model.program import Program
from ..model.rules import BOTTOM, EQUAL, AtLeast, Predicate, Rule, Statement
from .predicate_graph import derives, forwards, reads


def is_elho(statement: Statement) -> bool:
    """Whether the statement has a form of Zhou et al. 2015, Definition 4.6."""
    if not isinstance(statement, Rule):
        return isinstance(statement, AtLeast) and not statement.role.inverse
    if not statement.is_datalog or statement.is_dl_safe:
        return False
    (head,), body = statement.head, statement.body
    edges = [atom.arguments for atom in body if atom.predicate.arity == 2]
    if head.predicate.arity == 2:
        if edges:
            return statement.is_role_inclusion and edges[0] == head.arguments
        return any(atom.predicate.kind == "name" and atom.arguments == head.arguments[1:] for atom in body)
    if not edges:
        return True
    parent, child = edges[0]
    if len(edges) > 1 or parent == child:
        return False
    looks_down = head.predicate == BOTTOM or head.arguments == (parent,)
    return looks_down or all(atom.arguments != (parent,) for atom in body)  # a range says nothing of the parent


def profile(program: Program) -> str:
    if all(is_datalog(statement) for statement in program.statements):
        return "datalog"
    if all(map(is_elho, (*program.statements, *program.chains))):
        return "ELHO"
    return "Horn" if all(map(is_horn, program.statements)) else "disjunctive"


def is_horn(statement: Statement) -> bool:
    return isinstance(statement, AtLeast) or is_datalog(statement)


def is_datalog(statement: Statement) -> bool:
    if isinstance(statement, Rule):
        return statement.is_datalog
    return not isinstance(statement, AtLeast) and statement.is_horn


@dataclass(frozen=True)
class Reach:
    """The predicates that some kind of statement can lead to. Through equality it reaches all."""

    predicates: frozenset[Predicate]

    def __contains__(self, predicate: Predicate) -> bool:
        return predicate in self.predicates or EQUAL in self.predicates


def reach_of_existentials(program: Program) -> Reach:
    """Outside this, the EL stage adds nothing to the shifted one."""
    generated = (predicate for existential in program.existentials for predicate in derives(existential))
    return Reach(frozenset(reachable(generated, forwards((*program.statements, *program.definitions)))))


def reach_of_doubt(program: Program, use_el: bool) -> Reach:
    """Outside this, the lower bound is exact: the profile check of Section 8.1, predicate by predicate.

    A proof of a fact only uses statements that lead to its predicate (Lemma 5.4). The lower bound applies all of them
    in full if each is ELHO, or is datalog and never meets an unnamed element.
    """
    unnamed = reach_of_existentials(program)
    doubted = [EQUAL] if program.caveats else []
    for statement in program.statements:
        if isinstance(statement, AtLeast):
            is_exact = use_el and is_elho(statement)
            doubted += [BOTTOM] if statement.number > 1 and EQUAL in unnamed else []
        else:
            is_exact = is_elho(statement) or (is_datalog(statement) and not any(p in unnamed for p in reads(statement)))
        doubted += [] if is_exact else derives(statement)
    return Reach(frozenset(reachable(doubted, forwards(program.statements))))
