"""The bounds as OWL 2 RL ontologies, for any store that materialises that profile (Zhou et al. 2013, Sections 3 and 4).

Every name that is made up here starts with `urn:pagoda:`.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

from ..bounds.choice import preference
from ..model import axioms as ax
from ..model.expressions import (
    NOTHING,
    THING,
    Class,
    Datatype,
    Expression,
    Max,
    Min,
    Not,
    OneOf,
    Only,
    Property,
    anything,
    has_value,
)
from ..model.graphs import reachable
from ..model.ontology import Ontology
from ..model.program import Program
from ..model.rules import BOTTOM, EQUAL, NAMED, TOP, AtLeast, AtMost, Predicate, Role, Rule, role_from
from ..model.terms import Term, is_blank, is_literal, literal, local_name, owl
from ..model.values import is_unknown_literal
from ..reasoning.run import Run
from ..translation.clausify import role_of
from ..translation.normalise import SOMEBODY, Normaliser
from ..translation.predicate_graph import forwards
from ..translation.role_paths import Hierarchy, chain_of
from ..translation.roll_up import all_of
from ..translation.skolemise import split
from .turtle import Turtle

NAMESPACE = "urn:pagoda:"
_UPPER_TITLE = (
    "The strengthened ontology: every certain answer to a conjunctive query over classes, properties and owl:sameAs\n"
    "is an answer over it. That does not hold for owl:differentFrom, or for queries about the schema."
)
_STAND_INS = {SOMEBODY: f"<{NAMESPACE}skolem:somebody>"} | {
    owl[name]: f"<{NAMESPACE}helper:{name}>"
    for name in ("topObjectProperty", "topDataProperty", "bottomObjectProperty", "bottomDataProperty")
}
"""OWL 2 RL has no top or bottom property, and a blank node could not be told from those of the data."""


def lower(ontology: Ontology, with_data: bool) -> Iterator[str]:
    """The ontology entails the result."""
    writer = _Writer(ontology, is_upper=False, keeps_clashes=True)
    for rule in writer.rules:
        if rule.is_datalog and not any(_is_top(atom.predicate) for atom in (*rule.body, *rule.head)):
            writer.rule(rule)
    for limit in writer.program.limits:
        if limit.is_horn and not _is_top(limit.role.predicate):
            writer.at_most_one(limit)
    return writer.turtle("The OWL 2 RL part: every answer over it is entailed.", with_data)


def upper(ontology: Ontology, run: Run, with_data: bool, one_disjunct: bool) -> Iterator[str]:
    """If the ontology is consistent, its answers are among those over the result (Theorem 1, Section 4.2)."""
    writer = _Writer(ontology, is_upper=True, keeps_clashes=one_disjunct)
    key, merges_values = preference(writer.program), _may_merge_literals(writer.program, ontology)
    for rule in writer.rules:
        for part in [replace(rule, head=(min(rule.head, key=key),))] if one_disjunct else split(rule):
            writer.rule(part)
    for existential in writer.program.existentials:
        writer.skolemise(existential)
    for limit in writer.program.limits:
        if limit.otherwise:
            writer.rule(Rule(limit.body, (limit.otherwise("x"),)))
        if limit.role.predicate.kind == "data" and not (one_disjunct or merges_values):
            writer.share_values(limit)
        elif not (limit.otherwise and one_disjunct):
            writer.at_most_one(limit)
    run.doubts += [*writer.doubts, *writer.program.caveats.values(), *writer.program.doubts]
    note = "If the store finds it inconsistent, it is no bound." if one_disjunct else "It has no ⊥-rules."
    if merges_values and not one_disjunct:
        note += " But it merges data values, which can make a store report a clash."
    return writer.turtle(f"{_UPPER_TITLE}\n{note}", with_data)


def _may_merge_literals(program: Program, ontology: Ontology) -> bool:
    """Whether two literals that are counted can be the same value, as those of an unknown datatype can."""
    counts_values = any(limit.role.predicate.kind == "data" for limit in program.limits)
    if counts_values and any(map(is_unknown_literal, ontology.dictionary.opaque.values())):
        return True
    identities = program.distinct[program.distinct[:, 1] == len(program.group_sources), 2].tolist()
    return len(set(identities)) < len(identities)


def _is_top(predicate: Predicate) -> bool:
    return predicate.name in (owl.topObjectProperty, owl.topDataProperty)


class _Writer:
    """Rolls rules up into RL axioms. What RL cannot say is strengthened, or for the lower bound left out."""

    def __init__(self, ontology: Ontology, is_upper: bool, keeps_clashes: bool) -> None:
        self._ontology, self._is_upper, self._keeps_clashes = ontology, is_upper, keeps_clashes
        normaliser = Normaliser(ontology, literally=True)
        self.program, self._ranges = normaliser.program(share_values=True), normaliser.data.expressions
        self._leads_to = forwards(rule for rule in self.program.rules if not rule.is_dl_safe and len(rule.body) == 1)
        fillers = [e.filler for e in self.program.existentials if e.filler and e.role.predicate.kind == "data"]
        ranges = {a.predicate for rule in self.program.rules for a in rule.body if a.predicate.kind.endswith("range")}
        nominals = [p for p in self.program.facts if p.kind == "nominal" and is_literal(p.name)]
        about_values = reachable([*fillers, *ranges, *nominals], self._leads_to) - {BOTTOM}
        self.rules = [
            rule
            for rule in self.program.rules
            if rule.body[0].predicate not in about_values or rule.body[0].arguments != ("x",)
        ]
        self._hierarchy = Hierarchy(self.program.rules)
        self._has_unnamed_values = bool(fillers) and is_upper
        self._axioms: dict[ax.Axiom, None] = {}
        self._names: dict[Predicate, Term] = {}
        self._numbers = count(1)
        self.doubts: list[str] = []

    def _fresh(self, kind: str) -> Term:
        return f"<{NAMESPACE}{kind}:{next(self._numbers)}>"

    def _name(self, predicate: Predicate) -> Term:
        if (predicate.is_users or predicate.kind == "any") and predicate != TOP:
            return predicate.name
        if predicate not in self._names:
            hint = "-".join(re.findall(r"[A-Za-z0-9]+", local_name(predicate.name))[:8])
            self._names[predicate] = f"<{NAMESPACE}helper:{hint}-{next(self._numbers)}>"
        return self._names[predicate]

    def _class(self, predicate: Predicate) -> Expression:
        return NOTHING if predicate == BOTTOM else Class(self._name(predicate))

    def _property(self, role: Role) -> Property:
        """Inverses get names, as not every store takes an anonymous one."""
        forward = Property(self._name(role.predicate), data=role.predicate.kind.endswith("data"))
        if not role.inverse:
            return forward
        inverse = Property(self._name(role.predicate.variant("inverse")))
        self._add(ax.EquivalentProperties(inverse, forward.inverted()))
        return inverse

    def _add(self, *axioms: ax.Axiom) -> None:
        self._axioms.update(dict.fromkeys(axioms))

    def rule(self, rule: Rule) -> None:
        (head,), edges = rule.head, [atom for atom in rule.body if atom.predicate.arity == 2]
        if (head.predicate == BOTTOM and not self._keeps_clashes) or head.predicate.kind == "any":
            return
        if rule.is_dl_safe:
            self._safe_rule(rule)
        elif rule.is_role_inclusion or rule.is_chain:
            steps, implied = chain_of(rule)
            chain, sup = tuple(map(self._property, steps)), self._property(implied)
            self._add(ax.Characteristic(sup, "Transitive") if chain == (sup, sup) else ax.SubPropertyOf(chain, sup))
        elif len(edges) == 2:
            self._add(ax.DisjointProperties(tuple(self._property(role_from(edge, "x")) for edge in edges)))
        elif edges and edges[0].arguments == ("x", "x"):
            self._self_in_body(self._property(Role(edges[0].predicate)), head.predicate)
        elif head.predicate.arity == 2:
            self._constant_in_head(rule)
        else:
            self._class_rule(rule)

    def _safe_rule(self, rule: Rule) -> None:
        if not isinstance(key := rule.sources[0], ax.HasKey):
            self.doubts += [f"{key.file}: OWL 2 RL cannot express a SWRL rule, so it is left out"] * self._is_upper
        elif self._is_upper or not any(
            is_blank(self._ontology.dictionary[n]) for n in self.program.facts[TOP][:, 0].tolist()
        ):
            # A store would apply the key to anonymous individuals too.
            owner = next(a.predicate for a in rule.body if a.arguments == ("x",) and a.predicate != NAMED)
            self._add(ax.HasKey(self._class(owner), tuple(self._property(role_of(p)) for p in key.properties)))

    def _self_in_body(self, property: Property, head: Predicate) -> None:
        if head == BOTTOM:
            self._add(ax.Characteristic(property, "Irreflexive"))
        elif self._is_upper:  # Section 3.3.2, step 1
            self._add(ax.Domain(property, self._class(head)))

    def _constant_in_head(self, rule: Rule) -> None:
        (head,), trigger = rule.head, self._class(rule.body[0].predicate)
        is_self = head.arguments == ("x", "x")
        if is_self and not self._is_upper:
            return
        value = self._fresh("skolem") if is_self else rule.body[1].predicate.name
        if head.predicate != EQUAL:
            self._add(ax.SubClassOf(trigger, has_value(self._property(role_from(head, "x")), value)))
        if is_self or head.predicate == EQUAL:  # step 2: C ⊑ {a}, through an inverse functional property
            link = Property(self._fresh("helper"))
            self._add(ax.SubClassOf(trigger, has_value(link, value)), ax.PropertyAssertion(value, link, value))
            self._add(ax.Characteristic(link, "InverseFunctional"))

    def _class_rule(self, rule: Rule) -> None:
        head, (root,) = rule.head[0]
        own = [self._class(atom.predicate) for atom in rule.body if atom.arguments == (root,)]
        beyond = [atom.predicate for atom in rule.body if root not in atom.arguments]
        role = next((role_from(atom, root) for atom in rule.body if atom.predicate.arity == 2), None)
        if role is None:
            self._add(ax.SubClassOf(all_of(own), self._class(head)))
        elif role.predicate.kind == "data":
            self._data_rule(own, role, self._ranges[beyond[0]] if beyond else None, head)
        elif role.inverse and not own:
            forward, implied = self._property(role.inverted()), self._class(head)
            self._add(
                ax.SubClassOf(all_of(map(self._class, beyond)), Only(forward, implied))
                if beyond
                else ax.Range(forward, implied)
            )
        else:
            edge = Min(1, self._property(role), all_of(map(self._class, beyond)))
            self._add(ax.SubClassOf(all_of([*own, edge]), self._class(head)))

    def _data_rule(self, own: list[Expression], role: Role, test: Expression | None, head: Predicate) -> None:
        property = self._property(role)
        if head == BOTTOM and test:
            allowed = test.operand if isinstance(test, Not) else Not(test)
            if isinstance(allowed, Datatype) and not allowed.facets:
                self._add(ax.SubClassOf(all_of(own), Only(property, allowed)) if own else ax.Range(property, allowed))
                return
        if isinstance(test, OneOf) and not self._has_unnamed_values:
            conditions = [has_value(property, value) for value in test.members]
        elif isinstance(test, Datatype) and not test.facets and not self._is_upper:
            conditions = [Min(1, property, test)]
        elif test is None or self._is_upper:  # any value will do
            conditions = [self._class(role.predicate.variant("domain", 1))]
            self._add(ax.Domain(property, conditions[0]))
        else:
            return
        self._add(*(ax.SubClassOf(all_of([*own, condition]), self._class(head)) for condition in conditions))

    def skolemise(self, existential: AtLeast) -> None:
        """A ⊑ ∃R.B becomes A ⊑ ∃S.{c}, S ⊑ R and range(S, B). Without ⊥-rules, one constant serves for any number."""
        trigger, property = self._class(existential.trigger), self._property(existential.role)
        numbers = range(existential.number if self._keeps_clashes else 1)
        if property.data:
            listed = (p.name for p in reachable([existential.filler or BOTTOM], self._leads_to) if p.kind == "nominal")
            values = [*sorted(listed), *(literal(self._fresh("skolem")[1:-1]) for _ in numbers)]
            self._add(*(ax.SubClassOf(trigger, has_value(property, value)) for value in values))
            return
        witness, values = self._property(Role(existential.witness)), [self._fresh("skolem") for _ in numbers]
        self._add(*(ax.SubClassOf(trigger, has_value(witness, value)) for value in values))
        self._add(ax.SubPropertyOf((witness,), property))
        self._add(*([ax.Range(witness, self._class(existential.filler))] if existential.filler else []))
        self._add(*([ax.DifferentIndividuals(tuple(values))] if len(values) > 1 else []))

    def at_most_one(self, limit: AtMost) -> None:
        property = self._property(limit.role)
        if property.data and limit.filler and not self._is_upper:
            return
        filler = self._class(limit.filler) if limit.filler and not property.data else anything(property)
        if limit.trigger or filler != anything(property):
            subject = self._class(limit.trigger) if limit.trigger else Min(1, property, THING)
            self._add(ax.SubClassOf(subject, Max(1, property, filler)))
        else:
            self._add(ax.Characteristic(property, "Functional"))

    def share_values(self, limit: AtMost) -> None:
        """A ⊑ ≤n D becomes D ⊑ E, for each E ⊑ D that has an unnamed value.

        To merge two literals is a clash. All that the limit can add is that the unnamed value is another value of D.
        """
        unnamed = dict.fromkeys(e.role for e in self.program.existentials if e.role.predicate.kind == "data")
        for role in unnamed:
            if role != limit.role and limit.role in self._hierarchy.above(role):
                self._add(ax.SubPropertyOf((self._property(limit.role),), self._property(role)))

    def _written(self, term: Term) -> Term:
        """A store may compare literals by their spelling, so each value gets just one."""
        dictionary = self._ontology.dictionary
        if is_literal(term) and not term.startswith(f'"{NAMESPACE}'):
            return dictionary[dictionary.add(term)]
        return _STAND_INS.get(term, term)

    def turtle(self, title: str, with_data: bool) -> Iterator[str]:
        ontology, turtle = self._ontology, Turtle(self._ontology.prefixes, self._written)
        if TOP in self._names:
            self._add(*self._top_axioms())
        self._add(*(self.program.group_sources if self._keeps_clashes else ()))
        yield from turtle.header(f"{title}\nLeave out of the answers every term that starts with {NAMESPACE}")
        yield from turtle.axioms(self._axioms)
        yield "\n"
        for predicate in [p for p in self._names if p in self.program.facts and (with_data or p != TOP)]:
            kind = "class" if predicate.arity == 1 else predicate.kind.split()[-1]
            rows = self.program.facts[predicate]
            if not self._is_upper and (somebody := ontology.dictionary.find(SOMEBODY)) is not None:
                rows = rows[rows[:, 0] != somebody]
            yield from turtle.facts(Predicate(self._names[predicate], predicate.arity, kind), rows, ontology.dictionary)
        for predicate, rows in ontology.facts.items():
            if with_data and (self._is_upper or not _is_top(predicate)):
                yield from turtle.facts(predicate, rows, ontology.dictionary)
        yield from turtle.declarations()

    def _top_axioms(self) -> Iterable[ax.Axiom]:
        """Step 3: RL has no owl:Thing on the left, so a fresh class collects every individual."""
        top, signature = self._class(TOP), self._ontology.signature
        yield from (ax.SubClassOf(Class(name), top) for name in sorted(signature.classes) if name not in owl)
        for name in sorted(signature.object_properties - _STAND_INS.keys()):
            yield from (ax.Domain(Property(name), top), ax.Range(Property(name), top))
        for name in sorted(signature.data_properties - _STAND_INS.keys()):
            yield ax.Domain(Property(name, data=True), top)
        yield ax.ClassAssertion(self._fresh("skolem"), top)
