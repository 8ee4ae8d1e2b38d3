"""Keys and SWRL rules. They are DL-safe: their variables bind to named individuals and to literals only."""

from dataclasses import replace

from ..model.axioms import HasKey, SwrlRule
from ..model.built_ins import Calculation, is_built_in, scheduled
from ..model.expressions import LITERAL, And, Expression, Not, Property, is_data_range
from ..model.graphs import Partition
from ..model.rules import EQUAL, NAMED, TOP, Atom, Predicate, variables_of
from ..model.terms import is_literal, local_name
from .builder import Builder
from .clausify import Clausifier, role_of
from .data_ranges import DataRanges


def add_key(key: HasKey, builder: Builder, classes: Clausifier, data: DataRanges) -> None:
    owner = classes.superset(key.owner)
    body = []
    for place, role in enumerate(classes.stored(property, dl_safe=True) for property in key.properties):
        data.link([role.predicate], "named")
        body += [role("x", f"z{place}"), role("y", f"z{place}")]
    body += [owner("x"), owner("y")]
    builder.rule([*body, *NAMED.of_each(variables_of(body))], [EQUAL("x", "y")])


def add_rule(rule: SwrlRule, builder: Builder, classes: Clausifier, data: DataRanges) -> None:
    same: Partition[str] = Partition()
    for atom in rule.body:
        if atom.predicate == "sameAs":
            same.join(*atom.arguments)
    atoms = (*rule.body, *rule.head)
    arguments = list(dict.fromkeys(a for atom in atoms for a in atom.arguments if a[0] == "?" or not is_built_in(atom)))
    variable = {argument: f"v{arguments.index(same.find(argument))}" for argument in arguments}
    values = Predicate(f"values of rule {len(builder.statements)}", 2, "data")
    data.link([values, *(role_of(a.predicate).predicate for a in atoms if isinstance(a.predicate, Property))], "named")
    for constant in filter(is_literal, arguments):
        data.mention(values, constant)

    def in_range(data_range: Expression, value: str) -> list[Atom]:
        return [test(value) for test in [data.range(values, data_range)] if test]

    body = [builder.name(constant)(variable[constant]) for constant in arguments if constant[0] != "?"]
    unless_equal, plain = [], [atom for atom in rule.body if not is_built_in(atom)]
    for atom in plain:
        terms = [variable[argument] for argument in atom.arguments]
        if isinstance(atom.predicate, Property):
            body.append(classes.stored(atom.predicate, dl_safe=True)(*terms))
        elif not isinstance(atom.predicate, str):
            body += (
                in_range(atom.predicate, *terms)
                if is_data_range(atom.predicate)
                else [classes.superset(atom.predicate)(*terms)]
            )
        elif atom.predicate == "differentFrom":
            unless_equal.append(EQUAL(*terms))
    bound = {term for atom in body if atom.predicate.kind != "range" for term in atom.arguments}
    bound |= {variable[a] for atom in rule.body if is_built_in(atom) for a in atom.arguments if a[0] == "?"}
    valued = {
        variable[a.arguments[0]]
        for a in rule.body
        if not isinstance(a.predicate, str | Property) and is_data_range(a.predicate)
    }
    if valued - bound:
        data.doubts.append("a rule has a variable that only a data range binds")
        body += [atom for name in sorted(valued - bound) for atom in in_range(And((LITERAL,)), name)]
    body += TOP.of_each(sorted(set(variable.values()) - bound - valued))
    body += NAMED.of_each(dict.fromkeys(variable[a] for atom in (*plain, *rule.head) for a in atom.arguments))
    if len(plain) < len(rule.body):
        builder.calculations[rule] = _calculation(rule, variable, body, values, builder)
        body += builder.calculations[rule].lookups

    for atom in rule.head:
        terms = [variable[argument] for argument in atom.arguments]
        if isinstance(atom.predicate, Property):
            builder.rule(body, [role_of(atom.predicate)(*terms), *unless_equal])
        elif atom.predicate == "sameAs":
            builder.rule(body, [EQUAL(*terms), *unless_equal])
        elif isinstance(atom.predicate, str):  # differentFrom
            merged = {terms[1]: terms[0]}
            builder.rule([a.substitute(merged) for a in body], [a.substitute(merged) for a in unless_equal])
        elif is_data_range(atom.predicate):
            builder.rule([*body, *in_range(Not(atom.predicate), *terms)], unless_equal)
        else:
            builder.rule(body, [classes.subset(atom.predicate)(*terms), *unless_equal])
    if not rule.head:
        builder.rule(body, unless_equal)


def _calculation(
    rule: SwrlRule, variable: dict[str, str], body: list[Atom], values: Predicate, builder: Builder
) -> Calculation:
    """`body` is the rest of the rule's body, and `variable` has the rule's own name for each argument."""
    stored = {argument for atom in rule.body if isinstance(atom.predicate, Property) for argument in atom.arguments}
    steps = tuple(
        replace(atom, arguments=tuple(variable[a] if a[0] == "?" else a for a in atom.arguments))
        for atom in scheduled(filter(is_built_in, rule.body), stored)[0]
    )
    used = dict.fromkeys(a for atom in rule.body if is_built_in(atom) for a in atom.arguments if a[0] == "?")
    elsewhere = {a for atom in (*rule.body, *rule.head) if not is_built_in(atom) for a in atom.arguments}
    given = [variable[argument] for argument in used if argument in stored]
    results = [variable[argument] for argument in used if argument in elsewhere and argument not in stored]
    if len(given) + len(results) > 2:  # with the values' owners, a row is found without trying all that share a value
        owners = (
            str(atom.arguments[0]) for atom in body if atom.predicate.kind == "data" and atom.arguments[1] in given
        )
        given += dict.fromkeys(owners)
    columns, name = (*given, *results), " ".join(dict.fromkeys(local_name(str(step.predicate)) for step in steps))
    if len(columns) > 2:
        lookups = tuple(builder.fresh(f"{name} {column}", 2, "built-in")("row", column) for column in columns)
    else:
        lookups = (builder.fresh(name, len(columns) or 1, "built-in")(*columns or ("row",)),)
    known = tuple(atom for atom in body if set(results).isdisjoint(atom.arguments))
    return Calculation(rule, known, tuple(given), steps, columns, lookups, values)
