"""Triples to SWRL rules."""

from ...model.axioms import COMPARISONS, SwrlAtom, SwrlRule
from ...model.terms import Term, is_literal, local_name, swrl, swrlb
from .to_expressions import ExpressionReader
from .triple_graph import Graph, MalformedError, UnsupportedError, short


def read_rule(node: Term, graph: Graph, read: ExpressionReader) -> SwrlRule:
    def argument(term: Term) -> str:
        return f"?{term}" if swrl.Variable in graph.types(term) else term

    def arguments(atom: Term, count: int) -> tuple[str, ...]:
        return tuple(argument(graph.take(atom, swrl[f"argument{place + 1}"])) for place in range(count))

    def atom_at(atom: Term) -> SwrlAtom:
        about, types = graph.about(atom), graph.types(atom)
        if any(map(read.is_data_range, about.get(swrl.classPredicate, ()))):  # Manchester syntax cannot tell
            return SwrlAtom(read.data_range(graph.take(atom, swrl.classPredicate)), arguments(atom, 1))
        if swrl.classPredicate in about:
            read.individual(arguments(atom, 1)[0])
            return SwrlAtom(read.class_(graph.take(atom, swrl.classPredicate)), arguments(atom, 1))
        if swrl.dataRange in about:
            return SwrlAtom(read.data_range(graph.take(atom, swrl.dataRange)), arguments(atom, 1))
        if swrl.propertyPredicate in about:
            subject, value = arguments(atom, 2)
            data = swrl.DatavaluedPropertyAtom in types or is_literal(value)
            property = read.property(graph.take(atom, swrl.propertyPredicate), data)
            if value[0] != "?" and is_literal(value) != property.data:
                raise UnsupportedError(f"{short(value)} is the wrong kind of value for {short(property.iri)}")
            return SwrlAtom(property, (read.individual(subject), value))
        if swrl.builtin in about:
            name, given = graph.take(atom, swrl.builtin), graph.members(graph.take(atom, swrl.arguments))
            if name not in swrlb or local_name(name) not in COMPARISONS or len(given) != 2:
                raise UnsupportedError(f"the built-in {name} is not one of the six comparisons")
            return SwrlAtom(local_name(name), tuple(map(argument, given)))
        for type_, name in ((swrl.SameIndividualAtom, "sameAs"), (swrl.DifferentIndividualsAtom, "differentFrom")):
            if type_ in types:
                return SwrlAtom(name, tuple(map(read.individual, arguments(atom, 2))))
        raise MalformedError("a rule has an atom of no known kind")

    body, head = (tuple(map(atom_at, graph.members(graph.take(node, part)))) for part in (swrl.body, swrl.head))
    bound = {a for atom in body if atom.predicate not in COMPARISONS for a in atom.arguments}
    if any(atom.predicate in COMPARISONS for atom in head):
        raise UnsupportedError("a rule has a built-in in its head")
    if loose := [a for atom in (*body, *head) for a in atom.arguments if a[0] == "?" and a not in bound]:
        raise UnsupportedError(f"the rule's variable {loose[0][1:]} is not bound by its body")
    return SwrlRule(body, head)
