"""A `Record` to the `Ontology` that its triples spell."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from ..model.axioms import Axiom, mentions
from ..model.dictionary import Dictionary
from ..model.expressions import Class, Datatype, Property
from ..model.ontology import Omission, Ontology, Signature
from ..model.rows import Column, Mask, Rows
from ..model.rules import Predicate
from ..model.terms import Term, is_blank, is_literal, literal, owl, parse_literal, rdf, swrl
from ..model.values import SPACES, is_unknown
from .limits import allow_nesting
from .mapping import vocabulary
from .mapping.kinds import Kinds
from .mapping.to_axioms import Mapped, read_axioms
from .mapping.to_facts import Statements, by_value
from .mapping.triple_graph import Graph, short
from .record import Record


def interpret(record: Record, skip_axioms: bool = False) -> Ontology:
    """The axioms and facts that the triples spell. Raises `InputError` if an axiom is malformed."""
    allow_nesting()
    dictionary, namespaces = record.dictionary, record.namespaces
    statements = Statements(dictionary, [document.name for document in record.documents], record.by_document())
    graph = Graph(statements.schema)
    rule_notes = statements.texts_about(_instances(graph, dictionary, {swrl.Imp}))
    axiom_nodes = _instances(graph, dictionary, vocabulary.REIFICATION_TYPES | vocabulary.AXIOM_TYPES)
    statements.drop_about(axiom_nodes)
    kinds = Kinds(graph, {name: statements.kinds_used(name) for name in statements.properties}, dictionary.opaque)
    mapped = read_axioms(graph, kinds, rule_notes)
    statements.add([*mapped.lists, *mapped.annotations])
    _skip_undefined_literals(statements, graph)
    entities, loose = _entities(graph, dictionary, mapped.axioms), _loose_properties(statements, graph, kinds)
    annotations = {
        name
        for name, rows in statements.properties.items()
        if kinds.is_annotation(name) or (name in loose and entities[rows[:, 0]].all())
    }
    annotations.update(triple.predicate for triple in mapped.annotations)

    parts: dict[Predicate, list[tuple[Rows, Column]]] = defaultdict(list)
    for predicate, rows, files in statements.facts(annotations):
        parts[predicate].append((rows, files))
    facts = {predicate: np.concatenate([rows for rows, _ in part]) for predicate, part in parts.items()}
    spellings = by_value(facts, dictionary)
    signature = _signature(graph, kinds, mapped, facts)
    signature = replace(
        signature,
        datatypes=signature.datatypes.union(filter(is_unknown, dictionary.opaque)),
        loose_properties=frozenset(loose - annotations),
    )
    absent = list(map(Omission, record.missing.values()))
    unused = [*map(Omission, record.unread), *statements.skipped, *mapped.skipped]
    return Ontology(
        dictionary,
        record.size,
        tuple(mapped.axioms),
        facts,
        {predicate: np.concatenate([files for _, files in part]) for predicate, part in parts.items()},
        spellings,
        signature,
        record.documents,
        {prefix: next(iter(meanings)) for prefix, meanings in namespaces.items()},
        {prefix: _dispute(prefix, meanings) for prefix, meanings in namespaces.items() if len(meanings) > 1},
        skipped=tuple(omission.reason for omission in (*absent, *unused)),
        omissions=tuple(absent if skip_axioms else absent + unused),
        warnings=(*record.warnings, *mapped.warnings, *_warnings(record, signature)),
        entities=np.flatnonzero(entities),
        axiom_nodes=np.flatnonzero(axiom_nodes),
        stated=record.stated,
        partly_used=frozenset(statements.partly_used),
    )


def _dispute(prefix: str, meanings: Mapping[str, str]) -> str:
    first, second, *others = (f"<{namespace}> in {file}" for namespace, file in meanings.items())
    more = f", and {len(others)} more elsewhere" if others else ""
    return f"the prefix {prefix}: is {first}, but {second}{more}. The first is used. Add a PREFIX line to choose."


def _instances(graph: Graph, dictionary: Dictionary, types: set[Term]) -> Mask:
    found = np.zeros(len(dictionary), dtype=bool)
    found[[dictionary.add(s) for s, p, o, _ in graph.triples if p == rdf.type and o in types]] = True
    return found


def _skip_undefined_literals(statements: Statements, graph: Graph) -> None:
    """A defined datatype has no lexical space, so `"5"^^:Age` has no value that we could check against it."""
    defined = {
        datatype
        for datatype in statements.dictionary.opaque
        if not graph.about(datatype).keys().isdisjoint({owl.equivalentClass, *vocabulary.CONSTRUCTORS})
    }
    if defined:
        statements.skip_values(
            lambda term: is_literal(term) and parse_literal(term).datatype in defined,
            "OWL 2 allows no literals of a defined datatype",
        )


def _entities(graph: Graph, dictionary: Dictionary, axioms: Iterable[Axiom]) -> Mask:
    """Marks the ontologies, and the classes, properties and datatypes that are declared or stand in an axiom."""
    types = {owl.Ontology, *vocabulary.CLASS_TYPES, *vocabulary.PROPERTY_TYPES, *vocabulary.DATATYPE_TYPES}
    found = _instances(graph, dictionary, types)
    names = {part.iri for axiom in axioms for part in mentions(axiom) if isinstance(part, Class | Property)}
    found[[number for number in map(dictionary.find, names) if number is not None]] = True
    return found


def _loose_properties(statements: Statements, graph: Graph, kinds: Kinds) -> set[Term]:
    mentioned = {term for triple in graph.triples for term in (triple.subject, triple.object)}
    return {
        name
        for name in statements.properties
        if name not in mentioned and name not in owl and not kinds.is_annotation(name)
    }


def _signature(graph: Graph, kinds: Kinds, mapped: Mapped, facts: Iterable[Predicate]) -> Signature:
    names: dict[str, set[Term]] = defaultdict(set)
    for predicate in facts:
        names[predicate.kind].add(predicate.name)
    for subject, predicate_, value, _ in graph.triples:
        if predicate_ != rdf.type or is_blank(subject):
            continue
        if value in vocabulary.CLASS_TYPES | vocabulary.DATATYPE_TYPES:
            names["datatype" if kinds.is_data_range(subject) else "class"].add(subject)
        elif value in vocabulary.PROPERTY_TYPES:
            for kind in kinds.declared.get(subject) or kinds.of(subject):
                names[kind].add(subject)
    for axiom in mapped.axioms:
        for part in mentions(axiom):
            if isinstance(part, Class | Datatype) and not is_blank(part.iri):
                names["class" if isinstance(part, Class) else "datatype"].add(part.iri)
            elif isinstance(part, Property):
                names["data" if part.data else "object"].add(part.iri)
    definitions = {name: definition for name, definition in mapped.datatypes.items() if not is_blank(name)}
    return Signature(
        classes=frozenset(names["class"]),
        object_properties=frozenset(names["object"]),
        data_properties=frozenset(names["data"]),
        annotation_properties=frozenset(names["annotation"]),
        datatypes=frozenset(names["datatype"].union(definitions)),
        definitions=definitions,
    )


def _file_with(term: Term, record: Record) -> str | None:
    """The first file that has the literal."""
    number = record.dictionary.spelling(term)
    having = (d.name for d, rows in zip(record.documents, record.by_document(), strict=True) if number in rows[:, 2])
    return next(having, None) if number is not None else None


def _warnings(record: Record, signature: Signature) -> Iterable[str]:
    dictionary = record.dictionary
    for datatype, example in sorted(dictionary.opaque.items()):
        if (file := _file_with(example, record)) is None:
            continue
        shown = short(example if len(example) < 200 else literal(f"{parse_literal(example).lexical[:40]}…", datatype))
        if datatype in SPACES:
            remark = "is ill-formed: such literals are opaque values"
        elif datatype in signature.definitions:
            continue  # it is skipped
        else:
            remark = "has a datatype that OWL 2 does not know: such a literal may denote any value"
        yield f"{file}: {shown} {remark}"
    for datatype in sorted(signature.datatypes - dictionary.opaque.keys() - signature.definitions.keys()):
        if is_unknown(datatype):
            yield f"{short(datatype)} is a datatype that OWL 2 does not know: it may hold any values"
    for name in sorted(signature.object_properties & signature.data_properties):
        yield f"{name} has both individuals and literals as values: it is read as two properties of one name"
