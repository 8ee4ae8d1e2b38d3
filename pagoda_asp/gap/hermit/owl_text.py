"""Rolled-up rules as OWL functional syntax. Every name is one that we made up, so no user's text gets in."""

from collections.abc import Iterable

from ...model import axioms as ax
from ...model.expressions import And, Class, Expression, HasSelf, Max, Min, Not, OneOf, Only, Or, Property


def ontology_text(axioms: Iterable[ax.Axiom]) -> str:
    inverses: set[str] = set()

    def role(property: Property) -> str:
        """Inverses get names: HermiT 1.3.8 can take `p ⊑ inverse(q)` for an equivalence."""
        if not property.inverse:
            return property.iri
        name = f"{property.iri[:-1]}-inverse>"
        inverses.add(f"InverseObjectProperties({property.iri} {name})")
        return name

    def concept(expression: Expression) -> str:
        match expression:
            case Class(iri):
                return iri
            case And(operands) | Or(operands):
                kind = "Intersection" if isinstance(expression, And) else "Union"
                parts = list(dict.fromkeys(map(concept, operands)))
                return f"Object{kind}Of({' '.join(parts)})" if len(parts) > 1 else parts[0]
            case Not(operand):
                return f"ObjectComplementOf({concept(operand)})"
            case OneOf(members):
                return f"ObjectOneOf({' '.join(members)})"
            case HasSelf(property):
                return f"ObjectHasSelf({role(property)})"
            case Only(property, filler):
                return f"ObjectAllValuesFrom({role(property)} {concept(filler)})"
            case Min(1, property, filler):
                return f"ObjectSomeValuesFrom({role(property)} {concept(filler)})"
            case Min(number, property, filler) | Max(number, property, filler):
                return f"Object{type(expression).__name__}Cardinality({number} {role(property)} {concept(filler)})"
        raise TypeError(expression)

    def line(axiom: ax.Axiom) -> str:
        match axiom:
            case ax.SubClassOf(sub, sup):
                return f"SubClassOf({concept(sub)} {concept(sup)})"
            case ax.SubPropertyOf((property,), implied):
                return f"SubObjectPropertyOf({role(property)} {role(implied)})"
            case ax.DisjointProperties(properties):
                return f"DisjointObjectProperties({' '.join(map(role, properties))})"
            case ax.ClassAssertion(individual, type_):
                return f"ClassAssertion({concept(type_)} {individual})"
            case ax.PropertyAssertion(subject, property, value):
                return f"ObjectPropertyAssertion({role(property)} {subject} {value})"
            case ax.DifferentIndividuals(members):
                return f"DifferentIndividuals({' '.join(members)})"
        raise TypeError(axiom)

    lines = list(map(line, axioms))
    return "\n".join(["Ontology(", *sorted(inverses), *lines, ")"])
