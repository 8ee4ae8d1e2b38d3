"""The generator's functional syntax as trees, and its class expressions as Turtle. No product code is used."""

import re

_TOKEN = re.compile(r'"[^"]*"(?:\^\^[\w:]+)?|[\w:?-]+\(?|[()]')
_CONNECTIVES = {"IntersectionOf": "intersectionOf", "UnionOf": "unionOf", "OneOf": "oneOf"}
_RESTRICTIONS = {"SomeValuesFrom": "someValuesFrom", "AllValuesFrom": "allValuesFrom", "HasValue": "hasValue"}


def parse(text):
    """`F(a G(b))` becomes `("F", "a", ("G", "b"))`. A bare bracket has the name ""."""
    stack = [[]]
    for token in _TOKEN.findall(text):
        if token.endswith("("):
            stack.append([token[:-1]])
        elif token == ")":
            finished = tuple(stack.pop())
            stack[-1].append(finished)
        else:
            stack[-1].append(token)
    return stack[0][0]


def turtle(tree):
    """A class expression, a data range or a property, as it is written in a query."""
    if isinstance(tree, str):
        return tree
    name, parts = tree[0], [turtle(part) for part in tree[1:]]
    kind = name.removeprefix("Object").removeprefix("Data")
    type_ = "rdfs:Datatype" if name.startswith("Data") else "owl:Class"
    if name == "DatatypeRestriction":
        facets = " ".join(f"[ {facet} {value} ]" for facet, value in zip(parts[1::2], parts[2::2], strict=True))
        return f"[ a rdfs:Datatype ; owl:onDatatype {parts[0]} ; owl:withRestrictions ({facets}) ]"
    if kind == "InverseOf":
        return f"[ owl:inverseOf {parts[0]} ]"
    if kind == "ComplementOf":
        return f"[ a {type_} ; owl:{'datatypeC' if name.startswith('Data') else 'c'}omplementOf {parts[0]} ]"
    if kind in _CONNECTIVES:
        return f"[ a {type_} ; owl:{_CONNECTIVES[kind]} ({' '.join(parts)}) ]"
    if kind in _RESTRICTIONS:
        return f"[ owl:onProperty {parts[0]} ; owl:{_RESTRICTIONS[kind]} {parts[1]} ]"
    if kind == "HasSelf":
        return f"[ owl:onProperty {parts[0]} ; owl:hasSelf true ]"
    if len(parts) == 2:
        return f"[ owl:onProperty {parts[1]} ; owl:{kind[:3].lower()}Cardinality {parts[0]} ]"
    qualifier = "onDataRange" if name.startswith("Data") else "onClass"
    bound = f"owl:{kind[:3].lower()}QualifiedCardinality {parts[0]}"
    return f"[ owl:onProperty {parts[1]} ; {bound} ; owl:{qualifier} {parts[2]} ]"
