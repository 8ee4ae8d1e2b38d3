"""A search for finite models in clingo, written straight from the OWL 2 Direct Semantics. No product code is used.

Each answer set is an interpretation that satisfies the axioms. So a row that fails in one is no certain answer.
"""

import itertools
import re
from dataclasses import dataclass

import clingo
from functional import parse

_CONFLICTS = 20_000  # a limit on work and not on time, so that a verdict is the same on every machine
_COMPARISONS = {"lessThan": "<", "greaterThanOrEqual": ">=", "equal": "=", "notEqual": "!="}
_OPERATORS = {"swrlb:add": "+", "swrlb:subtract": "-", "swrlb:multiply": "*"}
_FACETS = {"xsd:minInclusive": ">=", "xsd:maxInclusive": "<=", "xsd:minExclusive": ">", "xsd:maxExclusive": "<"}

_INTERPRETATION = """
% The domain is the first few of the numbers up to the size.
element(1).
{ element(X+1) } :- element(X), X < size.

% The names take the first elements, which spares the solver their permutations.
1 { denotes(Name,X) : element(X), X <= Place } 1 :- individual(Name,Place).
named(X) :- denotes(Name,X), individual(Name,_).

% The data values that a model may use: some integers, two strings, and one that is neither.
integer(-3..8).
value(v(N)) :- integer(N).
value(text(1..2)).
value(other(1)).
denotes(v(N),v(N)) :- integer(N).

% A literal of an unknown datatype is some value of that datatype, which is any set of values.
1 { denotes(Literal,V) : value(V) } 1 :- unknown(Literal).
{ in_unknown(V) } :- value(V).
:- unknown(Literal), denotes(Literal,V), not in_unknown(V).

#show answer/2.
"""


@dataclass(frozen=True)
class Search:
    """`rows` has, for each query, what held in all models found, or is None if none was. `is_final` if there is no other."""

    rows: dict | None
    is_final: bool


def search(axioms, individuals, queries, size, rules_see_all_values=True):
    """Look at the models of up to `size` elements. Rules may be kept to the values that are asserted of a property."""
    program = _Program(axioms, individuals, rules_see_all_values)
    for number, query in enumerate(queries):
        program.query(number, query)
    options = ["--warn=none", "--models=0", "--enum-mode=cautious", f"--solve-limit={_CONFLICTS}", f"-c size={size}"]
    control = clingo.Control([*options, "--heuristic=Domain", "--dom-mod=false,show"])
    control.add("\n".join(program.lines))
    control.ground()
    last = []

    def keep(model):
        last[:] = [model.symbols(shown=True)]

    is_final = control.solve(on_model=keep).exhausted
    if not last:
        return Search(None, is_final)
    rows = {query: set() for query in queries}
    for atom in last[0]:
        number, row = atom.arguments
        rows[queries[number.number]].add(tuple(map(_shown, row.arguments)))
    return Search(rows, is_final)


def _shown(symbol):
    return symbol.string if symbol.type == clingo.SymbolType.String else str(symbol.arguments[0])


def _constant(term):
    if number := re.fullmatch(r'"(-?\d+)"\^\^xsd:integer', term):
        return f"v({number[1]})"
    return '"' + term.partition("^^")[0].strip(':"') + '"'


class _Program:
    def __init__(self, axioms, individuals, rules_see_all_values):
        self.lines = [_INTERPRETATION]
        self._sees_all = rules_see_all_values
        self._predicates = {}
        trees = [parse(axiom) for axiom in axioms]
        self._definitions = {tree[1]: tree[2] for tree in trees if tree[0] == "DatatypeDefinition"}
        self.lines += (f'individual("{name}",{place}). term("{name}").' for place, name in enumerate(individuals, 1))
        text = " ".join(axioms)
        for numbers in re.findall(r'"(-?\d+)"\^\^xsd:integer|Cardinality\((\d+)', text):
            self.lines.append(f"term(v({''.join(numbers)})).")
        for name in re.findall(r'"(\w+)"\^\^:Unknown', text):
            self.lines.append(f'unknown("{name}"). term("{name}").')
        for tree in trees:
            self.lines += self._axiom(*tree)

    def _once(self, key, define):
        """The predicate for an expression. `define` gives its rules."""
        if key not in self._predicates:
            self._predicates[key] = name = f"p{len(self._predicates)}"
            rules = define(name)
            self.lines += rules
        return self._predicates[key]

    def role(self, tree, start, end):
        if isinstance(tree, tuple):  # an inverse
            return self.role(tree[1], end, start)
        if tree == "owl:sameAs":
            return f"element({start}), element({end}), {start} = {end}"
        if tree == "owl:differentFrom":
            return f"element({start}), element({end}), {start} != {end}"
        sort = "value" if tree in (":v", ":w") else "element"
        name = self._once(tree, lambda name: [f"{{ {name}(X,Y) }} :- element(X), {sort}(Y)."])
        return f"{name}({start},{end})"

    def concept(self, tree, variable):
        return f"{self._once(('class', tree), lambda name: self._concept(f'{name}(X)', tree))}({variable})"

    def _concept(self, head, tree):
        if tree in ("owl:Thing", "owl:Nothing"):
            return [f"{head} :- element(X)."] if tree == "owl:Thing" else []
        if isinstance(tree, str):
            return [f"{{ {head} }} :- element(X)."]
        name, *parts = tree
        filler = self.data_range if name.startswith("Data") else self.concept
        match name.removeprefix("Object").removeprefix("Data"):
            case "SomeValuesFrom":
                return [f"{head} :- {self.role(parts[0], 'X', 'Y')}, {filler(parts[1], 'Y')}."]
            case "AllValuesFrom":
                return [
                    f"{head} :- element(X), 0 = #count {{ Y : {self.role(parts[0], 'X', 'Y')}, not {filler(parts[1], 'Y')} }}."
                ]
            case "HasValue":
                return [f"{head} :- {self.role(parts[0], 'X', 'Y')}, denotes({_constant(parts[1])},Y)."]
            case "HasSelf":
                return [f"{head} :- {self.role(parts[0], 'X', 'X')}."]
            case "MinCardinality" | "MaxCardinality" as kind:
                counted = ", ".join([self.role(parts[1], "X", "Y"), *(filler(part, "Y") for part in parts[2:])])
                return [
                    f"{head} :- element(X), #count {{ Y : {counted} }} {'>=' if kind[1] == 'i' else '<='} {parts[0]}."
                ]
        return self._connective(head, tree, self.concept, "element")

    def data_range(self, tree, variable):
        return f"{self._once(('range', tree), lambda name: self._data_range(f'{name}(X)', tree))}({variable})"

    def _data_range(self, head, tree):
        named = {"xsd:integer": "integer(N), X = v(N)", "xsd:string": "X = text(1..2)", ":Unknown": "in_unknown(X)"}
        if tree in self._definitions:
            return [f"{head} :- {self.data_range(self._definitions[tree], 'X')}."]
        if isinstance(tree, str):
            return [f"{head} :- {named[tree]}."]
        if tree[0] == "DatatypeRestriction":
            tests = (
                f"v(N) {_FACETS[facet]} {_constant(limit)}" for facet, limit in zip(tree[2::2], tree[3::2], strict=True)
            )
            return [f"{head} :- integer(N), X = v(N), {', '.join(tests)}."]
        return self._connective(head, tree, self.data_range, "value")

    def _connective(self, head, tree, operand, sort):
        name, *parts = tree
        match name.removeprefix("Object").removeprefix("Data"):
            case "IntersectionOf":
                return [f"{head} :- {', '.join(operand(part, 'X') for part in parts)}."]
            case "UnionOf":
                return [f"{head} :- {operand(part, 'X')}." for part in parts]
            case "ComplementOf":
                return [f"{head} :- {sort}(X), not {operand(parts[0], 'X')}."]
            case "OneOf":
                return [f"{head} :- denotes({_constant(part)},X)." for part in parts]
        raise ValueError(tree)

    def _axiom(self, name, *parts):
        """Each axiom is one or more constraints."""
        role, concept = self.role, self.concept
        first, last = parts[0], parts[-1]
        match name.replace("Object", "").replace("DataProp", "Prop"):
            case "SubClassOf":
                return [f":- {concept(first, 'X')}, not {concept(last, 'X')}."]
            case "EquivalentClasses":
                return self._axiom("SubClassOf", first, last) + self._axiom("SubClassOf", last, first)
            case "DisjointClasses":
                return [
                    f":- {concept(one, 'X')}, {concept(other, 'X')}." for one, other in itertools.combinations(parts, 2)
                ]
            case "SubPropertyOf":
                chain = first[1:] if first[0] == "ObjectPropertyChain" else [first]
                steps = ", ".join(role(step, f"X{place}", f"X{place + 1}") for place, step in enumerate(chain))
                return [f":- {steps}, not {role(last, 'X0', f'X{len(chain)}')}."]
            case "InverseProperties":
                inverse = ("ObjectInverseOf", last)
                return self._axiom("SubPropertyOf", first, inverse) + self._axiom("SubPropertyOf", inverse, first)
            case "DisjointProperties":
                return [f":- {role(first, 'X', 'Y')}, {role(last, 'X', 'Y')}."]
            case "PropertyDomain":
                return [f":- {role(first, 'X', 'Y')}, not {concept(last, 'X')}."]
            case "PropertyRange":
                filler = self.data_range if name.startswith("Data") else concept
                return [f":- {role(first, 'X', 'Y')}, not {filler(last, 'Y')}."]
            case "FunctionalProperty":
                return [f":- {role(first, 'X', 'Y')}, {role(first, 'X', 'Z')}, Y < Z."]
            case "InverseFunctionalProperty":
                return [f":- {role(first, 'Y', 'X')}, {role(first, 'Z', 'X')}, Y < Z."]
            case "ReflexiveProperty":
                return [f":- element(X), not {role(first, 'X', 'X')}."]
            case "IrreflexiveProperty":
                return [f":- {role(first, 'X', 'X')}."]
            case "SymmetricProperty":
                return [f":- {role(first, 'X', 'Y')}, not {role(first, 'Y', 'X')}."]
            case "AsymmetricProperty":
                return [f":- {role(first, 'X', 'Y')}, {role(first, 'Y', 'X')}."]
            case "TransitiveProperty":
                return self._axiom("SubPropertyOf", ("ObjectPropertyChain", first, first), first)
            case "HasKey":
                shared = [
                    f"{role(p, 'X', f'Z{n}')}, {role(p, 'Y', f'Z{n}')}, named(Z{n})" for n, p in enumerate(parts[1][1:])
                ]
                shared += [f"{role(p, 'X', f'V{n}')}, {role(p, 'Y', f'V{n}')}" for n, p in enumerate(parts[2][1:])]
                return [
                    f":- {concept(first, 'X')}, {concept(first, 'Y')}, named(X), named(Y), X < Y, {', '.join(shared)}."
                ]
            case "DLSafeRule":
                return self._rule(first[1:], last[1:])
            case "DatatypeDefinition":
                return []
            case "ClassAssertion":
                return [f":- denotes({_constant(last)},X), not {concept(first, 'X')}."]
        pair = f"denotes({_constant(parts[-2])},X), denotes({_constant(last)},Y)"
        if name in ("SameIndividual", "DifferentIndividuals"):
            return [f":- {pair}, X {'!=' if name == 'SameIndividual' else '='} Y."]
        if name.startswith("Negative"):
            return [f":- {pair}, {role(first, 'X', 'Y')}."]
        assert name.endswith("PropertyAssertion"), name
        return [f":- {pair}, not {role(first, 'X', 'Y')}.", f"asserted(Y) :- {pair}."]

    def _rule(self, body, head):
        """A variable for an individual binds to named elements only. The variables for values are :k, :m and :n."""
        sorts = {}

        def term(argument):
            if isinstance(argument, str):
                return sorts.setdefault(f"denotes({_constant(argument)},C{len(sorts)})", f"C{len(sorts)}")
            variable = argument[1][1:].upper()
            sort = "named" if variable not in "MN" else "value" if self._sees_all else "asserted"
            sort = "value" if variable == "K" else sort
            return sorts.setdefault(f"{sort}({variable})", variable)

        def atom(name, *parts):
            if name in ("SameIndividualAtom", "DifferentIndividualsAtom"):
                return f"{term(parts[0])} {'=' if name[0] == 'S' else '!='} {term(parts[1])}"
            terms = [term(part) for part in parts[1:]]
            if name == "BuiltInAtom" and parts[0] in _OPERATORS:
                result, one, other = (f"N{len(sorts)}{place}" for place in range(3))
                sorts.update(
                    {f"integer({n}), {t} = v({n})": t for n, t in zip((result, one, other), terms, strict=True)}
                )
                return f"{result} = {one} {_OPERATORS[parts[0]]} {other}"
            if name == "BuiltInAtom":
                operator = _COMPARISONS[parts[0].removeprefix("swrlb:")]
                if operator not in ("=", "!="):
                    sorts.update({self.data_range("xsd:integer", variable): variable for variable in terms})
                return f" {operator} ".join(terms)
            return {"ClassAtom": self.concept, "DataRangeAtom": self.data_range}.get(name, self.role)(parts[0], *terms)

        premises = [atom(*part) for part in body]
        denials = [[f"not {atom(*part)}"] for part in head] or [[]]
        rules = [f":- {', '.join([*sorts, *premises, *denial])}." for denial in denials]
        return rules + [f"asserted(K) :- {', '.join([*sorts, *premises])}."] * ("value(K)" in sorts)

    def query(self, number, query):
        """A variable binds to a term of the input, and a blank node to any element or value."""
        body = {}
        self.lines += (f'unknown("{name}").' for name in re.findall(r'"(\w+)"\^\^:Unknown', query.pattern))

        def term(text):
            if text.startswith("_:"):
                return f"B{text[2:]}"
            variable = text[1:].upper() if text[0] == "?" else "C" + re.sub(r"\W", "_", text)
            body[
                f"term(T{variable}), denotes(T{variable},{variable})"
                if text[0] == "?"
                else f"denotes({_constant(text)},{variable})"
            ] = None
            return variable

        for subject, predicate, value in query.triples:
            if predicate == "a":
                body[self.concept(parse(value), term(subject))] = None
            else:
                body[self.role(predicate, term(subject), term(value))] = None
        row = "".join(f"T{variable.upper()}," for variable in query.variables)
        self.lines.append(f"answer({number},({row})) :- {', '.join(body)}.")
