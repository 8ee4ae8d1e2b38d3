from pathlib import Path

import clingo

EXAMPLES = Path(__file__).parents[1] / "examples"
NS = "http://example.org/"
PREFIXES = (
    f"@prefix : <{NS}> . @prefix owl: <http://www.w3.org/2002/07/owl#> . "
    "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . "
    "@prefix swrl: <http://www.w3.org/2003/11/swrl#> . @prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .\n"
)


def names(rows):
    """Rows as a set of short texts, such as "a b"."""
    return {" ".join("-" if term is None else str(term).split("#")[-1].removeprefix(NS) for term in row) for row in rows}


def answers(kb, query, **options):
    """The answers to a query, which must be complete."""
    result = kb.query(query, **options)
    assert result.complete, result.reasons
    return names(result)


def members(kb, class_, **options):
    return answers(kb, f"SELECT ?x {{ ?x a {class_} }}", **options)


def restriction(property, **parts):
    return f"[ a owl:Restriction ; owl:onProperty {property} ; {' ; '.join(f'owl:{k} {v}' for k, v in parts.items())} ]"


def some(property, filler):
    return restriction(property, someValuesFrom=filler)


def union(*classes):
    return f"[ owl:unionOf ({' '.join(classes)}) ]"


def shown_by_clingo(program, *options, predicate="answer"):
    """What stock clingo shows in its last model, in the form of `names`. It must not warn."""
    warnings = []
    control = clingo.Control(list(options), logger=lambda _, message: warnings.append(message))
    control.add(program)
    control.ground()
    shown = []
    control.solve(on_model=lambda model: shown.append(list(model.symbols(shown=True))))
    assert not warnings
    assert shown, "the program has no model"
    return names([a.string.strip("<>") for a in atom.arguments] for atom in shown[-1] if atom.name == predicate)
