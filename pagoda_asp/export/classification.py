"""The inferred class hierarchy, for programs, for a terminal and for an ontology editor."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..model import axioms as ax
from ..model.expressions import NOTHING, Class
from ..model.terms import STANDARD_PREFIXES, Term, is_blank, owl, shorten
from ..reasoning.state import State
from ..reasoning.taxonomy import Taxonomy
from .turtle import Turtle, comments

Relation = dict[str, tuple[str, ...]]


class Classification:
    """Each class and individual is an IRI, as a plain string. All that it says is entailed.

    `parents`, `children` and `equivalents` have every satisfiable class as a key. `types` is empty unless asked for.
    """

    def __init__(
        self, taxonomy: Taxonomy, types: Mapping[Term, Sequence[Term]], state: State, reasons: Iterable[str]
    ) -> None:
        self._taxonomy, self._types = taxonomy, types
        self._prefixes, self._labels = state.ontology.prefixes | STANDARD_PREFIXES, state.labels
        self._parents = {name: taxonomy.parents(name) for name in taxonomy.above}
        self._equivalents = {name: taxonomy.equivalents(name) for name in taxonomy.above}
        self._children = _inverted(self._parents)
        self.parents: Relation = _plain(self._parents)
        self.children: Relation = _plain({name: self._children.get(name, ()) for name in taxonomy.above})
        self.equivalents: Relation = _plain(self._equivalents)
        self.unsatisfiable: tuple[str, ...] = tuple(map(_iri, taxonomy.unsatisfiable))
        self.types: Relation = _plain(types)
        self.reasons: tuple[str, ...] = tuple(dict.fromkeys(reasons))

    @property
    def complete(self) -> bool:
        return not self.reasons

    def summary(self) -> str:
        count = len(self.parents) - 1 + len(self.unsatisfiable)
        state = "complete" if self.complete else "incomplete"
        return f"{count:,} class{'es' * (count != 1)}, {len(self.unsatisfiable):,} unsatisfiable, {state}"

    def __repr__(self) -> str:
        return f"<Classification: {self.summary()}>"

    def __str__(self) -> str:
        return self.serialize("tree")

    def serialize(self, format: str = "turtle") -> str:
        """As `turtle`, or as an indented `tree`."""
        return "".join(self._tree() if format == "tree" else self._turtle())

    def _shown(self, name: Term) -> str:
        label = self._labels.text(name)
        return shorten(name, self._prefixes) + (f' "{label}"' if label else "")

    def _tree(self) -> Iterator[str]:
        """A class with several parents stands below each, and has its own subclasses below the first."""
        members, seen = _inverted(self._types), set[Term]()
        stack = [(owl.Thing, 0)]
        while stack:
            name, depth = stack.pop()
            line = " = ".join(map(self._shown, (name, *self._equivalents[name])))
            below = [child for child in self._children.get(name, ()) if child < min(self._equivalents[child] or "~")]
            is_repeated = name in seen
            seen.add(name)
            yield f"{'  ' * depth}{line}{' …' if is_repeated and (below or name in members) else ''}\n"
            if not is_repeated:
                yield from (f"{'  ' * depth}  - {self._shown(member)}\n" for member in members.get(name, ()))
                stack += ((child, depth + 1) for child in sorted(below, key=self._sort_key, reverse=True))
        if self.unsatisfiable:
            yield "owl:Nothing\n"
            yield from (f"  = {self._shown(name)}\n" for name in self._taxonomy.unsatisfiable)

    def _sort_key(self, name: Term) -> str:
        return (self._labels.text(name) or shorten(name, self._prefixes).rpartition(":")[2]).casefold()

    def _turtle(self) -> Iterator[str]:
        turtle = Turtle(self._prefixes)
        yield from turtle.header(f"The inferred class hierarchy: {self.summary()}.")
        yield from comments("\n".join(self.reasons))
        yield "[] a owl:Ontology .\n"
        yield from turtle.axioms(hierarchy_axioms(self._taxonomy))
        for individual, classes in self._types.items():
            yield f"{turtle.term(individual)} a owl:NamedIndividual, {', '.join(map(turtle.term, classes))} .\n"
        for name in (*self._taxonomy.above, *self._taxonomy.unsatisfiable, *self._types):
            if label := self._labels.literal(name):
                yield f"{turtle.term(name)} rdfs:label {turtle.term(label)} .\n"
        yield from turtle.declarations()


def hierarchy_axioms(taxonomy: Taxonomy) -> Iterator[ax.Axiom]:
    """The direct inclusions and the equivalences. An unsatisfiable class is equivalent to `owl:Nothing`."""
    for name in taxonomy.above:
        yield from (ax.SubClassOf(Class(name), Class(parent)) for parent in taxonomy.parents(name))
        yield from (ax.EquivalentClasses(Class(name), Class(o)) for o in taxonomy.equivalents(name) if name < o)
    yield from (ax.EquivalentClasses(Class(name), NOTHING) for name in taxonomy.unsatisfiable)


def _inverted(relation: Mapping[Term, Sequence[Term]]) -> dict[Term, list[Term]]:
    found = defaultdict(list)
    for name, others in relation.items():
        for other in others:
            found[other].append(name)
    return dict(found)


def _iri(term: Term) -> str:
    return term if is_blank(term) else term[1:-1]


def _plain(relation: Mapping[Term, Sequence[Term]]) -> Relation:
    return {_iri(name): tuple(map(_iri, others)) for name, others in relation.items()}
