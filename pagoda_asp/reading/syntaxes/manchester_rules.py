"""The atoms of a rule in Manchester syntax, which writes a built-in just as it does a class or a property."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...model.built_ins import ARITIES
from ...model.terms import Term, is_literal, owl, swrl, swrlb
from ...model.values import is_datatype
from .turtle_text import collection, node

IDENTITIES = {"sameas": swrl.SameIndividualAtom, "differentfrom": swrl.DifferentIndividualsAtom}
_PROTEGE_BUILT_INS = ("<http://swrl.stanford.edu/ontologies/built-ins/", "<http://sqwrl.stanford.edu/")


class RuleAtom(NamedTuple):
    """`word` is the first word of the predicate, as it is written."""

    word: str
    predicate: str
    arguments: Sequence[Term]


def atoms_as_turtle(atoms: Sequence[RuleAtom], frames: Callable[[Term], set[Term]]) -> list[str]:
    """`frames` gives the types that a name is declared with. One with none is a built-in if it is said of a value."""
    values = {atom.arguments[-1] for atom in atoms if frames(atom.predicate) == {owl.DatatypeProperty}}

    def is_built_in(atom: RuleAtom) -> bool:
        _, name, arguments = atom
        if name in swrlb or name.startswith(_PROTEGE_BUILT_INS) or len(arguments) > 2:
            return True
        is_undeclared = name[0] == "<" and not (frames(name) or is_datatype(name) or name in IDENTITIES.values())
        return is_undeclared and (is_literal(arguments[0]) or arguments[0] in values)

    for _ in atoms:  # each round may show one more
        values.update(argument for atom in atoms if is_built_in(atom) for argument in atom.arguments)
    return [_built_in(atom) if is_built_in(atom) else _plain(atom) for atom in atoms]


def _built_in(atom: RuleAtom) -> str:
    name = swrlb[atom.word] if atom.word in ARITIES else atom.predicate
    return node((swrl.builtin, name), (swrl.arguments, collection(atom.arguments)))


def _plain(atom: RuleAtom) -> str:
    places = ((swrl[f"argument{place}"], argument) for place, argument in enumerate(atom.arguments, 1))
    if atom.predicate in IDENTITIES.values():
        return node(("a", atom.predicate), *places)
    kind = swrl.classPredicate if len(atom.arguments) == 1 else swrl.propertyPredicate
    return node((kind, atom.predicate), *places)
