"""Findings as JSON. Decoding only calls the constructors of the plain classes that are listed here.

A string, a number, a Boolean and None stand for themselves. Anything else is a list that starts with its kind.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..bounds.materialisation import Closure, Extension
from ..engine.equality import Equality
from ..engine.joins import Relation
from ..gap.tableau.prover import Consequences
from ..model import axioms, built_ins, expressions, ontology, paths, program, rules
from ..model.dictionary import Dictionary
from ..model.lazy import LazyArrays
from ..model.rows import Rows
from ..model.stated import Stated
from ..reasoning.classifier import Hierarchy
from ..reasoning.findings import Findings
from .heap import Heap, MappedHeap, Place

_MODEL = [item for m in (axioms, built_ins, expressions, ontology, paths, program, rules) for item in vars(m).values()]
_CLASSES: dict[str, Any] = {
    item.__name__: item
    for item in (*_MODEL, Closure, Consequences, Extension, Findings, Hierarchy)
    if isinstance(item, type) and (is_dataclass(item) or hasattr(item, "_fields")) and item is not Stated
}
_CONTAINERS = {kind.__name__: kind for kind in (tuple, list, set, frozenset)}


def _field_names(kind: Any) -> Sequence[str]:
    return [field.name for field in fields(kind)] if is_dataclass(kind) else list(kind._fields)


_FIELDS = {name: _field_names(kind) for name, kind in _CLASSES.items()}


class Encoder:
    """Each instance of a class is listed once in `objects`, after its parts. Arrays go to the `heap`."""

    def __init__(self, heap: Heap) -> None:
        self.objects: list[list[Any]] = []
        self._heap = heap
        self._numbers: dict[object, tuple[int, object]] = {}

    def __call__(self, value: Any) -> Any:
        kind = type(value).__name__
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, Dictionary | Stated):
            return ["dictionary" if isinstance(value, Dictionary) else "stated"]
        if isinstance(value, np.ndarray):
            return ["array", *self._heap.add(value)]
        if isinstance(value, Relation):
            return ["relation", *self._heap.add(value.rows)]
        if isinstance(value, Equality):
            return ["equality", *self._heap.add(value.representatives)]
        if isinstance(value, Mapping):
            if value and all(isinstance(item, np.ndarray) for item in value.values()):
                return ["arrays", *([self(key), self._heap.add(item)] for key, item in value.items())]
            return ["dict", *([self(key), self(item)] for key, item in value.items())]
        if kind in _CONTAINERS:
            return [kind, *map(self, value)]
        key = (kind, value) if isinstance(value, tuple) else id(value)
        if key not in self._numbers:
            self.objects.append([kind, *(self(getattr(value, name)) for name in _FIELDS[kind])])
            self._numbers[key] = len(self.objects) - 1, value
        return ["object", self._numbers[key][0]]


class Decoder:
    def __init__(self, objects: list[list[Any]], heap: MappedHeap, dictionary: Dictionary, stated: Stated) -> None:
        self._heap, self._given = heap, {"dictionary": dictionary, "stated": stated}
        self._objects: list[object] = []
        for kind, *values in objects:
            self._objects.append(_CLASSES[kind](**dict(zip(_FIELDS[kind], map(self, values), strict=True))))

    def __call__(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        kind, *parts = value
        match kind:
            case "object":
                return self._objects[parts[0]]
            case "array":
                return self._heap.get(Place(*parts))
            case "relation":
                return _UnfetchedRelation(self._heap, Place(*parts))
            case "equality":
                return Equality(self._heap.get(Place(*parts)))
            case "arrays":
                places = {self(key): Place(*place) for key, place in parts}
                return LazyArrays({key: (at.shape[0], partial(self._heap.get, at)) for key, at in places.items()})
            case "dict":
                return {self(key): self(item) for key, item in parts}
        return self._given[kind] if kind in self._given else _CONTAINERS[kind](map(self, parts))


class _UnfetchedRelation(Relation):
    def __init__(self, heap: MappedHeap, place: Place) -> None:
        self._heap, self._place = heap, place
        self._indexes, self._was_searched = {}, False

    def __len__(self) -> int:
        return self._place.shape[0]

    @cached_property
    def rows(self) -> Rows:  # type: ignore[override]
        return self._heap.get(self._place)
