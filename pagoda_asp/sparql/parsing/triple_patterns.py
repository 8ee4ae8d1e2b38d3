"""The triple patterns of a SPARQL query, with its abbreviations spelt out."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import accumulate

from ...model.terms import Term, is_blank, rdf
from ...reading.mapping.triple_graph import Triple
from .tokens import Tokens

NODE = "<urn:pagoda:node>"
"""A property that makes a term a node of a graph, for paths of length zero. No path crosses it."""


@dataclass(frozen=True)
class PathPattern:
    subject: Term
    steps: tuple[str, ...]
    """The tokens of the path."""
    object: Term


@dataclass(eq=False)
class Block:
    """A basic graph pattern, and the property paths among its triples."""

    triples: list[Triple] = field(default_factory=list)
    paths: list[PathPattern] = field(default_factory=list)
    uses: Counter[str] = field(default_factory=Counter)
    """How often each variable is written in it."""
    joints: set[Term] = field(default_factory=set)
    """The blank nodes inside and at the ends of paths. They only stand for terms of the input."""
    is_monotone: bool = True
    """Whether more solutions of it can only add to the result."""
    is_counted: bool = False
    """Whether it is under an aggregate."""


class TripleReader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._labels: dict[str, Term] = {}
        self._blanks = 0

    def read(self, block: Block) -> None:
        """Add the triples of one subject."""
        before, start = len(block.triples) + len(block.paths), self._tokens.place
        subject = self._node(block)
        if self._is_at_verb() or len(block.triples) + len(block.paths) == before:
            self._properties(subject, block)
        block.uses.update(t.text for t in self._tokens.all[start : self._tokens.place] if t.kind == "variable")

    def _blank(self) -> Term:
        self._blanks += 1
        return f"_:q{self._blanks}"

    def _node(self, block: Block) -> Term:
        tokens = self._tokens
        if tokens.accept("["):
            node = self._blank()
            if tokens.next.text != "]":
                self._properties(node, block)
            tokens.take("]")
            return node
        if tokens.accept("("):
            members = []
            while not tokens.accept(")"):
                members.append(self._node(block))
            rest = rdf.nil
            for member in reversed(members):
                block.triples += [Triple(cell := self._blank(), rdf.first, member), Triple(cell, rdf.rest, rest)]
                rest = cell
            return rest
        if (term := tokens.next.term) is None:
            raise tokens.error()
        return self._labels.setdefault(term, self._blank()) if tokens.take().kind == "blank" else term

    def _is_at_verb(self) -> bool:
        return self._tokens.next.kind in ("variable", "iri") or self._tokens.next.text in ("a", "^", "!", "(")

    def _properties(self, subject: Term, block: Block) -> None:
        tokens = self._tokens
        while True:
            steps = [tokens.take().text] if tokens.next.kind == "variable" else self._path()
            values = [self._node(block)]
            while tokens.accept(","):
                values.append(self._node(block))
            for value in values:
                self._link(subject, steps, value, block)
            if tokens.next.text != ";":
                return
            while tokens.accept(";"):
                pass
            if not self._is_at_verb():
                return

    def _link(self, subject: Term, steps: list[str], value: Term, block: Block) -> None:
        """Sequences and inverses become triples, as in SPARQL's own translation."""
        depths = accumulate((step == "(") - (step == ")") for step in steps)
        outer = [step if not depth else "" for step, depth in zip(steps, depths, strict=True)]
        if len(steps) == 1:
            block.triples.append(Triple(subject, steps[0], value))
        elif "/" in outer and "|" not in outer:
            block.joints.add(middle := self._blank())
            self._link(subject, steps[: outer.index("/")], middle, block)
            self._link(middle, steps[outer.index("/") + 1 :], value, block)
        elif steps[0] == "^" and "|" not in outer:
            self._link(value, steps[1:], subject, block)
        elif not any(outer[:-1]):
            self._link(subject, steps[1:-1], value, block)
        else:
            block.joints.update(filter(is_blank, (subject, value)))
            block.paths.append(PathPattern(subject, tuple(steps), value))

    def _path(self) -> list[str]:
        steps = self._step()
        while joint := self._tokens.accept("/", "|"):
            steps += [joint, *self._step()]
        return steps

    def _step(self) -> list[str]:
        tokens = self._tokens
        inverse = tokens.accept("^")
        if tokens.accept("!"):
            steps = ["!", "(", *self._excluded(), ")"]
        elif tokens.accept("("):
            steps = ["(", *self._path(), tokens.take(")").text]
        else:
            steps = [self._property()]
        return list(filter(None, [inverse, *steps, tokens.accept("*", "+", "?")]))

    def _excluded(self) -> list[str]:
        tokens = self._tokens
        is_list = tokens.accept("(")
        members = [] if is_list and tokens.next.text == ")" else [(tokens.accept("^"), self._property())]
        while is_list and tokens.accept("|"):
            members.append((tokens.accept("^"), self._property()))
        if is_list:
            tokens.take(")")
        members += [(inverse, NODE) for inverse in sorted({inverse for inverse, _ in members} or {""})]
        return [text for member in members for text in ("|", *member)][1:]

    def _property(self) -> Term:
        return rdf.type if self._tokens.accept("a") else self._tokens.take("iri").text
