"""SPARQL text to queries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...model.errors import InputError
from ...model.ontology import Ontology
from ...model.terms import Term
from ...reading.limits import MAX_NESTING, MAX_QUERY_OPERATORS, MAX_QUERY_PATTERNS, MAX_QUERY_SIZE, allow_nesting
from ...reading.mapping.triple_graph import Triple
from .clauses import ClauseReader, with_all_columns
from .query_files import QueryText
from .tokens import Token, Tokens, tokenise
from .tree import Block, Group, Select, nested

UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "COPY", "MOVE", "ADD", "WITH"}
_OPERATORS = {"{", "||", "&&", "+", "-", "*", "/", "|", "!", "FILTER", "BIND"}


@dataclass(frozen=True)
class Query:
    """Every form has a `select`: for an ASK with no column, and for a graph with the variables that it needs."""

    source: QueryText
    form: str
    select: Select
    prefixes: dict[str, str]
    base: str | None
    uses: Counter[str]
    """How often each variable is written."""
    has_star: bool = False
    template: tuple[Triple, ...] = ()
    described: tuple[Term, ...] = ()
    default_graphs: tuple[Term, ...] = ()
    named_graphs: tuple[Term, ...] = ()
    given: Mapping[str, Term] = field(default_factory=dict)
    """Values that some variables have from the start."""
    warnings: tuple[str, ...] = ()

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the columns of a SELECT."""
        return tuple(column[1:] for column in self.select.columns) if self.form == "SELECT" else ()

    @property
    def is_graph(self) -> bool:
        return self.form in ("CONSTRUCT", "DESCRIBE")

    @property
    def has_dataset(self) -> bool:
        return bool(self.default_graphs or self.named_graphs)

    @property
    def triples(self) -> list[Triple] | None:
        """Only a SELECT or ASK over one basic graph pattern, with no clause but DISTINCT, has these."""
        select, where = self.select, self.select.where
        clauses = (select.assignments, select.is_grouped, select.having, select.order, select.offset, select.values)
        if self.is_graph or any(clauses) or select.limit is not None or where.filters or self.given:
            return None
        match where.elements:
            case ():
                return []
            case (Block(triples, [], _, joints),) if not joints:
                return triples
        return None

    def private(self, block: Block) -> list[str]:
        """The variables that nothing outside the block's triples needs."""
        needed = {*self.given, *(end for path in block.paths for end in (path.subject, path.object))}
        if self.has_star:
            return []
        return [
            variable
            for variable, count in block.uses.items()
            if count == self.uses[variable] and variable not in needed
        ]


class PreparedQuery:
    """A SPARQL query whose syntax has been checked. It needs no knowledge base, and can be put to any.

    `form` is `SELECT`, `ASK`, `CONSTRUCT` or `DESCRIBE`, and `variables` are the names of the columns.
    `has_dataset` says whether it has a FROM. Raises `InputError`.
    """

    def __init__(self, text: str | QueryText) -> None:
        self._source = source = QueryText(text) if isinstance(text, str) else text
        check_limit(len(source.text), MAX_QUERY_SIZE, "characters", source)
        self._tokens = tokenise(source)
        check_depth(self._tokens, source)
        check_operators(self._tokens, source)
        first = _read(Tokens(source, self._tokens, None))
        check_patterns(first.select, source)
        self.name: str = source.name
        self.form: str = first.form
        self.variables: tuple[str, ...] = first.variables
        self.has_dataset: bool = first.has_dataset

    def resolved(self, ontology: Ontology) -> Query:
        """The query with the prefixes of the ontology's files filled in."""
        tokens, disputes = Tokens(self._source, self._tokens, ontology.prefixes), ontology.disputed_prefixes
        return replace(_read(tokens), warnings=tuple(disputes[name] for name in tokens.borrowed if name in disputes))


def _read(tokens: Tokens) -> Query:
    reader, form = ClauseReader(tokens), tokens.next.text
    uses = Counter(token.text for token in tokens.all if token.kind == "variable")
    template: list[Triple] = []
    described: list[Term] = []
    if form in UPDATES:
        raise InputError(f"{tokens.source.place}: this is no query, but one of the updates ({form}).")
    if form == "SELECT":
        select = reader.select(is_top=True)
    elif tokens.accept("ASK"):
        reader.dataset()
        select = reader.modified(Select((), reader.where(), is_distinct=True), {})
    elif tokens.accept("CONSTRUCT"):
        template, where = _construct(tokens, reader)
        variables = [term for triple in template for term in triple[:3] if term[0] == "?"]
        uses.update(variables)
        select = reader.modified(Select(tuple(dict.fromkeys(variables)), where), {})
    else:
        described, select = _describe(tokens, reader)
    if tokens.next.kind != "end":
        raise tokens.error()
    return Query(
        tokens.source,
        form,
        select,
        tokens.prefixes,
        tokens.base,
        uses,
        reader.has_star,
        tuple(template),
        tuple(described),
        tuple(reader.default_graphs),
        tuple(reader.named_graphs),
    )


def _construct(tokens: Tokens, reader: ClauseReader) -> tuple[list[Triple], Group]:
    """In the short form, the template is the pattern too."""
    is_short = tokens.next.text != "{"
    if is_short:
        reader.dataset()
        tokens.take("WHERE")
    start = tokens.place
    tokens.take("{")
    template = reader.template()
    tokens.take("}")
    if is_short:
        tokens.place = start
    reader.dataset()
    return template, reader.where()


def _describe(tokens: Tokens, reader: ClauseReader) -> tuple[list[Term], Select]:
    tokens.take("DESCRIBE")
    is_star, names = bool(tokens.accept("*")), list[Term]()
    while not is_star and (not names or tokens.next.kind in ("variable", "iri")):
        names.append(reader.name())
    reader.dataset()
    reader.has_star |= is_star
    where = reader.where() if tokens.next.text in ("WHERE", "{") else Group(())
    select = reader.modified(Select(tuple(dict.fromkeys(name for name in names if name[0] == "?")), where), {})
    return [name for name in names if name[0] != "?"], with_all_columns(select) if is_star else select


def check_depth(tokens: list[Token], source: QueryText) -> None:
    """Reading and evaluating recurse on brackets and on chains of operators, so those are limited."""
    depth = 0
    for token in tokens:
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        check_limit(depth, MAX_NESTING, "levels of nesting", source)
    allow_nesting()


def check_operators(tokens: list[Token], source: QueryText) -> None:
    check_limit(sum(map(_is_operator, _outside_values(tokens))), MAX_QUERY_OPERATORS, "operators and groups", source)


def check_patterns(select: Select, source: QueryText) -> None:
    blocks = [block for block in nested(select) if isinstance(block, Block)]
    check_limit(sum(len(b.triples) + len(b.paths) for b in blocks), MAX_QUERY_PATTERNS, "triple patterns", source)


def _is_operator(token: Token) -> bool:
    return token.text in _OPERATORS or (token.kind == "number" and token.text[0] in "+-")


def _outside_values(tokens: list[Token]) -> list[Token]:
    found, is_inside = [], False
    for token in tokens:
        is_inside = token.text == "VALUES" or (is_inside and token.text != "}")
        if not is_inside:
            found.append(token)
    return found


def check_limit(count: int, limit: int, what: str, source: QueryText) -> None:
    if count > limit:
        raise InputError(f"{source.place}: the query is beyond the limit of {limit:,} {what}. Split it.")
