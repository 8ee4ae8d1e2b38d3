"""The graph patterns of a SPARQL query, and the clauses around them."""

from dataclasses import replace

from ...model.errors import InputError
from ...model.terms import Term
from ...reading.mapping.triple_graph import Triple
from . import tree
from .expressions import ExpressionReader
from .tokens import Tokens
from .tree import Aggregate, Assignment, Block, Element, Expression, Group, Select, Values, in_scope, subexpressions
from .triple_patterns import TripleReader

_KEYWORDS = ("{", "OPTIONAL", "MINUS", "GRAPH", "SERVICE", "BIND", "VALUES", "FILTER")


class ClauseReader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._triples = tokens, TripleReader(tokens)
        self._expressions = ExpressionReader(tokens, self.group)
        self.default_graphs: list[Term] = []
        self.named_graphs: list[Term] = []
        self.has_star = False
        """Whether a `*`, as in `SELECT *` or `COUNT(*)`, stands for variables that it does not name."""

    def template(self, reader: TripleReader | None = None, block: Block | None = None) -> list[Triple]:
        """Triples without paths, up to a brace or a keyword, after any that the block has."""
        tokens, block, start = self._tokens, block or Block(), self._tokens.place
        reader = reader or TripleReader(tokens)
        while tokens.next.text not in ("}", "GRAPH"):
            reader.read(block)
            if not tokens.accept("."):
                break
        if block.paths or block.joints:
            raise tokens.error("a template cannot have a path", start)
        return block.triples

    def group(self) -> Group:
        tokens, start = self._tokens, self._tokens.place
        tokens.take("{")
        elements: list[Element] = [self.select(is_top=False)] if tokens.next.text == "SELECT" else []
        filters: list[Expression] = []
        is_subquery, may_read_triples = bool(elements), True
        while not is_subquery and tokens.next.text != "}":
            if tokens.next.text in _KEYWORDS:
                if tokens.accept("FILTER"):
                    filters.append(self._expressions.constraint())
                else:
                    self._add_element(elements)
                tokens.accept(".")
                may_read_triples = True
            elif may_read_triples:
                block = elements.pop() if elements and isinstance(elements[-1], Block) else Block()
                assert isinstance(block, Block)
                self._triples.read(block)
                elements.append(block)
                may_read_triples = bool(tokens.accept("."))
            else:
                raise tokens.error("a dot may be missing")
        tokens.take("}")
        mentioned = (token.text for token in tokens.all[start : tokens.place] if token.kind == "variable")
        return Group(tuple(elements), tuple(filters), frozenset(mentioned))

    def _add_element(self, elements: list[Element]) -> None:
        tokens, start = self._tokens, self._tokens.place
        match tokens.accept("OPTIONAL", "MINUS", "GRAPH", "SERVICE", "BIND", "VALUES"):
            case "OPTIONAL":
                elements.append(tree.Optional(self.group()))
            case "MINUS":
                elements.append(tree.Minus(self.group()))
            case "GRAPH":
                elements.append(tree.InGraph(self.name(), self.group()))
            case "SERVICE":
                raise InputError(f"{tokens.source.place}: SERVICE is not supported. Load that data as a file.")
            case "VALUES":
                elements.append(self._values())
            case "BIND":
                assignment = self._assignment()
                if any(assignment[0] in in_scope(element) for element in elements):
                    raise tokens.error(f"{assignment[0]} is bound already", start)
                last = elements.pop() if elements and isinstance(elements[-1], tree.Bind) else None
                elements.append(tree.Bind((*(last.assignments if isinstance(last, tree.Bind) else ()), assignment)))
            case _:
                branches = [self.group()]
                while tokens.accept("UNION"):
                    branches.append(self.group())
                elements.append(tree.Union(tuple(branches)) if branches[1:] else branches[0])

    def name(self) -> Term:
        """A variable or an IRI."""
        return self._tokens.take("variable" if self._tokens.next.kind == "variable" else "iri").text

    def _assignment(self) -> Assignment:
        tokens = self._tokens
        tokens.take("(")
        expression = self._expressions.read()
        tokens.take("AS")
        variable = tokens.take("variable").text
        tokens.take(")")
        return variable, expression

    def _values(self) -> Values:
        tokens = self._tokens
        is_single = not tokens.accept("(")
        variables = [tokens.take("variable").text] if is_single else []
        while not is_single and not tokens.accept(")"):
            if tokens.next.text in variables:
                raise tokens.error("a variable is listed twice")
            variables.append(tokens.take("variable").text)
        tokens.take("{")
        rows: list[tuple[Term | None, ...]] = []
        while not tokens.accept("}"):
            if is_single:
                rows.append((self._value(),))
            else:
                tokens.take("(")
                rows.append(tuple(self._value() for _ in variables))
                tokens.take(")")
        return Values(tuple(variables), tuple(rows))

    def _value(self) -> Term | None:
        tokens = self._tokens
        if tokens.accept("UNDEF"):
            return None
        if tokens.next.term is None or tokens.next.kind in ("variable", "blank"):
            raise tokens.error()
        return tokens.take().term

    def dataset(self, keyword: str = "FROM") -> None:
        while self._tokens.accept(keyword):
            graphs = self.named_graphs if self._tokens.accept("NAMED") else self.default_graphs
            graphs.append(self._tokens.take("iri").text)

    def where(self) -> Group:
        self._tokens.accept("WHERE")
        return self.group()

    def select(self, is_top: bool) -> Select:
        tokens, start = self._tokens, self._tokens.place
        tokens.take("SELECT")
        is_distinct, is_star = bool(tokens.accept("DISTINCT", "REDUCED")), bool(tokens.accept("*"))
        aggregates: dict[str, Aggregate] = {}
        columns: list[str] = []
        assignments: list[Assignment] = []
        self._expressions.aggregates = aggregates
        while not is_star and (tokens.next.kind == "variable" or tokens.next.text == "(" or not columns):
            if tokens.next.text == "(":
                assignments.append(self._assignment())
                columns.append(assignments[-1][0])
            else:
                columns.append(tokens.take("variable").text)
        self._expressions.aggregates = None
        if is_top:
            self.dataset()
        found = self.modified(Select(tuple(columns), self.where(), tuple(assignments), is_distinct), aggregates)
        self.has_star |= is_star
        if problem := _problem(found, is_star):
            raise tokens.error(problem, start)
        return with_all_columns(found) if is_star else found

    def modified(self, select: Select, aggregates: dict[str, Aggregate]) -> Select:
        """The query with the clauses that follow its pattern. `aggregates` are those that came before it."""
        tokens, expressions = self._tokens, self._expressions
        keys: list[Assignment] = []
        having: list[Expression] = []
        order: list[tuple[Expression, bool]] = []
        if tokens.accept("GROUP") and tokens.take("BY"):
            while not keys or tokens.next.kind == "variable" or expressions.is_at_constraint:
                keys.append(self._key(len(keys)))
        expressions.aggregates = aggregates
        if tokens.accept("HAVING"):
            while not having or expressions.is_at_constraint:
                having.append(expressions.constraint())
        if tokens.accept("ORDER") and tokens.take("BY"):
            while not order or self._is_at_order():
                direction = tokens.accept("ASC", "DESC")
                if direction and tokens.next.text != "(":
                    raise tokens.error()
                key = tokens.take().text if tokens.next.kind == "variable" else expressions.constraint()
                order.append((key, direction == "DESC"))
        expressions.aggregates = None
        counts: dict[str, int] = {}
        while word := tokens.accept(*{"LIMIT", "OFFSET"} - counts.keys()):
            if not (tokens.next.text.isascii() and tokens.next.text.isdigit()):
                raise tokens.error()
            counts[word] = int(tokens.take().text.lstrip("0")[:18] or 0)
        self.has_star |= any(aggregate.argument is None for aggregate in aggregates.values())
        return replace(
            select,
            keys=tuple(keys),
            aggregates=aggregates,
            having=tuple(having),
            order=tuple(order),
            offset=counts.get("OFFSET", 0),
            limit=counts.get("LIMIT"),
            values=self._values() if tokens.accept("VALUES") else None,
        )

    def _is_at_order(self) -> bool:
        token = self._tokens.next
        return token.kind == "variable" or token.text in ("ASC", "DESC") or self._expressions.is_at_constraint

    def _key(self, place: int) -> Assignment:
        tokens, variable = self._tokens, None
        if tokens.accept("("):
            expression = self._expressions.read()
            variable = tokens.take("variable").text if tokens.accept("AS") else None
            tokens.take(")")
        else:
            expression = tokens.take().text if tokens.next.kind == "variable" else self._expressions.constraint()
        is_variable = isinstance(expression, str) and expression[0] == "?"
        return variable or (str(expression) if is_variable else f"?#key{place}"), expression


def with_all_columns(select: Select) -> Select:
    columns = [*in_scope(select.where), *(select.values.variables if select.values else ())]
    return replace(select, columns=tuple(dict.fromkeys(columns)))


def _problem(select: Select, is_star: bool) -> str | None:
    """Which of SPARQL's rules about selected variables the query breaks."""
    if len(set(select.columns)) < len(select.columns):
        return "a variable is selected twice"
    assigned = dict(select.assignments)
    bound = {variable for variable, _ in select.keys} if select.is_grouped else set(in_scope(select.where))
    if clashing := sorted(bound & assigned.keys()):
        return f"{clashing[0]} is bound already"
    if not select.is_grouped:
        return None
    if is_star:
        return "SELECT * cannot be grouped"
    known = {*bound, *select.aggregates, *(select.values.variables if select.values else ())}
    for column in select.columns:
        for part in subexpressions(assigned.get(column, column)):
            if isinstance(part, str) and part[0] == "?" and part not in known:
                return f"{part} is selected, but is neither grouped nor in an aggregate"
        known.add(column)
    return None
