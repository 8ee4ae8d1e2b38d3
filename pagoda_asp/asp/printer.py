"""Whole programs for stock clingo: commented, with readable names."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from ..model.dictionary import Dictionary
from ..model.queries import ConjunctiveQuery
from ..model.rows import Rows
from ..model.rules import BOTTOM, EQUAL, AtLeast, AtMost, Atom, Predicate, Role, Rule, Statement, implies
from ..translation.role_paths import Hierarchy
from ..translation.skolemise import split_limit
from .syntax import Names, encoding, print_call, print_comment, print_rule, print_string

_MERGED = Predicate("merged", 2, "engine")
_RESOLVES = Predicate("resolves", 2, "engine")


class Printer:
    """`constant` prints an element, and `explain` says in a line where a statement came from."""

    def __init__(
        self,
        constant: Callable[[int], str] = str,
        explain: Callable[[Statement], str] = lambda _: "",
        names: Mapping[Predicate, str] | None = None,
    ) -> None:
        self._constant, self.explain = constant, explain
        self.name = Names({_MERGED: "merged", _RESOLVES: "resolves", **(names or {})})
        self._lines: list[str] = []
        self._read: dict[Predicate, None] = {}
        self._last_comment = ""

    def __str__(self) -> str:
        defined = "".join(f"#defined {self.name(p)}/{p.arity}.\n" for p in self._read)
        return "\n".join(self._lines).strip() + f"\n\n% A predicate may have no facts.\n{defined}"

    def line(self, *texts: str) -> None:
        self._lines += texts

    def section(self, title: str) -> None:
        self.line("", print_comment(title))

    def include(self, name: str) -> None:
        self.line("", encoding(name).rstrip())

    def atom(self, atom: Atom) -> str:
        self._read.setdefault(atom.predicate)
        return print_call(self.name(atom.predicate), self._terms(atom))

    def _terms(self, atom: Atom) -> list[str]:
        return [a.upper() if isinstance(a, str) else self._constant(a) for a in atom.arguments]

    def body(self, atoms: Iterable[Atom]) -> str:
        return ", ".join(map(self.atom, atoms))

    def source(self, statement: Statement) -> None:
        if (comment := self.explain(statement)) and comment != self._last_comment:
            self._last_comment = comment
            self.line(print_comment(comment))

    def rules(self, rules: Iterable[Rule]) -> None:
        """A disjunction becomes a choice of at least one disjunct."""
        for rule in rules:
            self.source(rule)
            head = None if rule.is_datalog else f"1 {{ {'; '.join(map(self.atom, rule.head))} }}"
            self.line(print_rule(rule, self.atom, head))

    def facts(self, name: str, rows: Rows, plain_from: int = 3, number: int | None = None) -> None:
        """The columns from `plain_from` on are numbers, not elements. `number` comes before them all."""
        constant, first = self._constant, [] if number is None else [number]
        for row in rows.tolist():
            self.line(f"{print_call(name, [*first, *map(constant, row[:plain_from]), *row[plain_from:]])}.")

    def data(self, facts: Mapping[Predicate, Rows]) -> None:
        for predicate, rows in facts.items():
            self.facts(self.name(predicate), rows)

    def equality(self) -> None:
        """Equality for every predicate printed so far."""
        self.include("equality")
        self.section("Facts follow their elements to the representative.")
        for predicate in [p for p in self._read if p not in (EQUAL, BOTTOM, _MERGED, _RESOLVES)]:
            atom = predicate(*(variables := [f"x{place}" for place in range(predicate.arity)]))
            moves = (implies([atom, _MERGED(v, "z")], atom.substitute({v: "z"})) for v in variables)
            self.line(*(print_rule(move, self.atom) for move in moves))

    def existential(self, number: int, existential: AtLeast) -> None:
        """The interface to `chase.lp` and `witness.lp`."""
        self.source(existential)
        self.line(f"needs({number},X) :- {self.atom(existential.trigger('x'))}.")
        self.line(*(f"{self.atom(atom)} :- witness({number},X,Y)." for atom in existential.successor))

    def exceeded(self, limit: AtMost) -> None:
        """The limit's other disjunct holds where too many successors are known to be different."""
        self.source(limit)
        self.line("#defined distinct/3.")
        counted = f"#count {{ I : {self.body(limit.body)}, distinct(Y,G,I) }}"
        anchor = self.body(atom.substitute({"y": "z"}) for atom in limit.body)
        self.line(
            f"{self.atom((limit.otherwise or BOTTOM)('x'))} :- {anchor}, distinct(Z,G,_), {counted} > {limit.number}."
        )

    def match(self, query: ConjunctiveQuery, with_equality: bool) -> tuple[list[str], list[str]]:
        """The body for a query, and the clingo variables that hold the terms of its answer."""
        open_query, constants = query.without_constants() if with_equality else (query, ())
        atoms = (open_query := open_query.numbered()).atoms
        body = ["=".join(self._terms(atom)) if atom.predicate == EQUAL else self.atom(atom) for atom in atoms]
        held = [variable.upper() for variable in open_query.answer]
        if not with_equality:
            return body, held
        terms = [f"T{n}" for n in range(1, len(query.answer) + 1)]
        pairs = zip((*terms, *map(self._constant, constants)), held, strict=True)
        return [*(f"resolves({term},{variable})" for term, variable in pairs), *body], terms


def term_printer(terms: Dictionary, size: int) -> Callable[[int], str]:
    """Terms print as strings in N-Triples form, and Skolem constants as `skolem(n)`."""
    return lambda n: str(n) if n < 0 else print_string(terms[n]) if n < size else f"skolem({n - size})"


def solver_rules(printer: Printer, statements: Sequence[Statement], hierarchy: Hierarchy) -> None:
    """The generated part of the solver stage. It needs `equality.lp` and `witness.lp`."""
    existentials = [s for s in statements if isinstance(s, AtLeast)]
    limits = [s for s in statements if isinstance(s, AtMost)]
    printer.section("Rules, with their disjunctions.")
    printer.rules(s for s in statements if isinstance(s, Rule))
    printer.section("Existentials.")
    for number, existential in enumerate(existentials):
        printer.existential(number, existential)
        printer.line(f"demand({number},{existential.number}).")
        printer.line(f"has({number},X,Y) :- needs({number},X), {printer.body(existential.successor)}.")
        above = hierarchy.above(existential.role)
        for role in dict.fromkeys([existential.role, *(limit.role for limit in limits if limit.role in above)]):
            printer.line(f"neighbour({number},X,Y) :- needs({number},X), {printer.atom(role('x', 'y'))}.")
    printer.section("At-most restrictions.")
    roles: dict[Role, int] = {}
    for number, limit in enumerate(limits):
        if limit.is_horn and not limit.trigger:  # a functional property
            printer.rules(split_limit(limit))
            continue
        printer.source(limit)
        printer.line(f"limit({number},{roles.setdefault(limit.role, len(roles))},{limit.number}).")
        printer.line(f"counted({number},X,Y) :- {printer.body(limit.body)}.")
        if limit.otherwise:
            otherwise = printer.atom(limit.otherwise("x"))
            printer.line(f"{{ {otherwise} }} :- counted({number},X,_).", f"excused({number},X) :- {otherwise}.")


def solver_query(printer: Printer, query: ConjunctiveQuery) -> None:
    """Show `answer(…)` for each `candidate(…)` that holds."""
    printer.section("The query.")
    body, terms = printer.match(query, with_equality=True)
    printer.line(f"{print_call('answer', terms)} :- {', '.join([print_call('candidate', terms), *body])}.")
    printer.line(f"#show answer/{len(terms)}.")
