"""The triple patterns of a SPARQL query, with its abbreviations spelt out."""

from ...model.terms import Term, is_blank, rdf
from ...reading.mapping.triple_graph import Triple
from .tokens import Tokens
from .tree import Block, Path, PathPattern, Steps


class TripleReader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._labels: dict[str, tuple[Term, Block]] = {}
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
        if tokens.next.kind == "blank":
            term, owner = self._labels.setdefault(term, (self._blank(), block))
            if owner is not block:
                raise tokens.error("a blank node cannot be shared by two patterns")
        tokens.take()
        return term

    def _is_at_verb(self) -> bool:
        return self._tokens.next.kind in ("variable", "iri") or self._tokens.next.text in ("a", "^", "!", "(")

    def _properties(self, subject: Term, block: Block) -> None:
        tokens = self._tokens
        while True:
            verb = tokens.take().text if tokens.next.kind == "variable" else self._path()
            values = [self._node(block)]
            while tokens.accept(","):
                values.append(self._node(block))
            for value in values:
                self._link(subject, verb, value, block)
            if tokens.next.text != ";":
                return
            while tokens.accept(";"):
                pass
            if not self._is_at_verb():
                return

    def _link(self, subject: Term, path: Path, value: Term, block: Block) -> None:
        """Sequences and inverses become triples, as in SPARQL's own translation."""
        if not isinstance(path, Steps):
            block.triples.append(Triple(subject, path, value))
        elif path.operator == "/":
            block.joints.add(middle := self._blank())
            self._link(subject, path.operands[0], middle, block)
            self._link(middle, path.operands[1], value, block)
        elif path.operator == "^":
            self._link(value, path.operands[0], subject, block)
        else:
            block.joints.update(filter(is_blank, (subject, value)))
            block.paths.append(PathPattern(subject, path, value))

    def _path(self) -> Path:
        branches = [self._sequence()]
        while self._tokens.accept("|"):
            branches.append(self._sequence())
        return Steps("|", tuple(branches)) if branches[1:] else branches[0]

    def _sequence(self) -> Path:
        first = self._step()
        return Steps("/", (first, self._sequence())) if self._tokens.accept("/") else first

    def _step(self) -> Path:
        tokens = self._tokens
        is_inverse = tokens.accept("^")
        if tokens.accept("!"):
            path = self._excluded()
        elif tokens.accept("("):
            path = self._path()
            tokens.take(")")
        else:
            path = self._property()
        if repetition := tokens.accept("*", "+", "?"):
            path = Steps(repetition, (path,))
        return Steps("^", (path,)) if is_inverse else path

    def _excluded(self) -> Path:
        tokens = self._tokens
        is_list = tokens.accept("(")
        members = [] if is_list and tokens.next.text == ")" else [(tokens.accept("^"), self._property())]
        while is_list and tokens.accept("|"):
            members.append((tokens.accept("^"), self._property()))
        if is_list:
            tokens.take(")")
        forwards = Steps("!", tuple(name for inverse, name in members if not inverse))
        backwards = Steps("!", tuple(name for inverse, name in members if inverse))
        if not backwards.operands:
            return forwards
        return Steps("|", (forwards, Steps("^", (backwards,)))) if forwards.operands else Steps("^", (backwards,))

    def _property(self) -> Term:
        return rdf.type if self._tokens.accept("a") else self._tokens.take("iri").text
