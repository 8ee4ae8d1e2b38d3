"""Triples to SWRL rules."""

from ...model.axioms import SwrlAtom, SwrlRule
from ...model.built_ins import ARITIES, is_built_in, scheduled
from ...model.expressions import Property
from ...model.terms import Term, is_literal, local_name, owl, swrl, swrlb
from .to_expressions import ExpressionReader
from .triple_graph import Graph, MalformedError, UnsupportedError, short

IS_ENABLED = "<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled>"
_SQWRL = "<http://sqwrl.stanford.edu/"
_IDENTITIES = {owl.sameAs: "sameAs", owl.differentFrom: "differentFrom"}


def is_sqwrl_query(node: Term, graph: Graph) -> bool:
    lists = (cells for part in (swrl.body, swrl.head) for cells in graph.about(node).get(part, ()))
    names = (
        name for cells in lists for atom in graph.members(cells) for name in graph.about(atom).get(swrl.builtin, ())
    )
    return any(name.startswith(_SQWRL) for name in names)


def read_rule(node: Term, graph: Graph, read: ExpressionReader, label: str) -> SwrlRule:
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
            if about[swrl.propertyPredicate][0] in _IDENTITIES:
                name = _IDENTITIES[graph.take(atom, swrl.propertyPredicate)]
                return SwrlAtom(name, (read.individual(subject), read.individual(value)))
            data = swrl.DatavaluedPropertyAtom in types or is_literal(value)
            property = read.property(graph.take(atom, swrl.propertyPredicate), data)
            if value[0] != "?" and is_literal(value) != property.data:
                raise UnsupportedError(f"{short(value)} is the wrong kind of value for {short(property.iri)}")
            return SwrlAtom(property, (read.individual(subject), value))
        if swrl.builtin in about:
            name, given = graph.take(atom, swrl.builtin), graph.members(graph.take(atom, swrl.arguments))
            if name not in swrlb or local_name(name) not in ARITIES:
                raise UnsupportedError(f"the built-in {name} is not supported")
            if not ARITIES[local_name(name)][0] <= len(given) <= ARITIES[local_name(name)][1]:
                raise UnsupportedError(f"the built-in {name} cannot take {len(given)} argument(s)")
            return SwrlAtom(local_name(name), tuple(map(argument, given)))
        for type_, name in ((swrl.SameIndividualAtom, "sameAs"), (swrl.DifferentIndividualsAtom, "differentFrom")):
            if type_ in types:
                return SwrlAtom(name, tuple(map(read.individual, arguments(atom, 2))))
        raise MalformedError("a rule has an atom of no known kind")

    body, head = (tuple(map(atom_at, graph.members(graph.take(node, part)))) for part in (swrl.body, swrl.head))
    if any(map(is_built_in, head)):
        raise UnsupportedError("a rule has a built-in in its head")
    stored = {a for atom in body if isinstance(atom.predicate, Property) for a in atom.arguments}
    others = {a for atom in body if not is_built_in(atom) for a in atom.arguments}
    steps, computed = scheduled(filter(is_built_in, body), stored)
    loose = [a for atom in body if is_built_in(atom) and atom not in steps for a in atom.arguments if a not in computed]
    loose += (a for atom in head for a in atom.arguments if a not in others | computed)
    if variables := [argument for argument in loose if argument[0] == "?"]:
        raise UnsupportedError(f"the rule's variable {variables[0][1:]} is not bound by its body")
    return SwrlRule(body, head, label)
