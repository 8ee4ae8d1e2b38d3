import contextlib
import re
import subprocess
import sys
from pathlib import Path

import clingo
import owlrl

EXAMPLES = Path(__file__).parents[2] / "examples"
NS = "http://example.org/"
PREFIXES = (
    f"@prefix : <{NS}> . @prefix owl: <http://www.w3.org/2002/07/owl#> . "
    "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . "
    "@prefix swrl: <http://www.w3.org/2003/11/swrl#> . @prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .\n"
)


def names(rows):
    """Rows as a set of short texts, such as "a b"."""
    return {
        " ".join("-" if term is None else str(term).split("#")[-1].removeprefix(NS) for term in row) for row in rows
    }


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


def rule(body, head):
    def atom(text):
        name, *terms = text.split()
        if name.startswith("swrlb:"):
            return f"[ a swrl:BuiltinAtom ; swrl:builtin {name} ; swrl:arguments ({' '.join(terms)}) ]"
        kind = (
            f"a {name}"
            if name.startswith("swrl:")
            else f"swrl:{'class' if len(terms) == 1 else 'property'}Predicate {name}"
        )
        return f"[ {kind} ; {' ; '.join(f'swrl:argument{n} {term}' for n, term in enumerate(terms, 1))} ]"

    lists = (" ".join(map(atom, filter(None, part.split(", ")))) for part in (body, head))
    variables = " ".join(f":{name} a swrl:Variable ." for name in "xyzuvw")
    return "{} [] a swrl:Imp ; swrl:body ({}) ; swrl:head ({}) .".format(variables, *lists)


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


def rl_answers(graph, query, reason=True):
    """The answers of an independent OWL 2 RL reasoner, without the terms that an export made up."""
    if reason:
        owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    result = graph.query(query)
    rows = [()] * result.askAnswer if result.type == "ASK" else result
    return names(row for row in rows if not any(term.startswith("urn:pagoda:") for term in row))


@contextlib.contextmanager
def server(*arguments):
    """Run the server on a free port of loopback, and yield its host and port, and its process."""
    command = [sys.executable, "-m", "pagoda_asp", "serve", *map(str, arguments), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, cwd=EXAMPLES.parent) as process:
        try:
            found = next(filter(None, (re.search(r"page is at http://(\S+)/ ", line) for line in process.stderr)))
            yield found[1], process
        finally:
            process.terminate()
        assert "Traceback" not in process.stderr.read()


@contextlib.contextmanager
def serving(*arguments):
    with server(*arguments) as (address, _):
        yield address
