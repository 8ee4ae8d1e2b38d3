"""Rows that are tuples, and also know the names of their columns."""

from functools import lru_cache
from operator import itemgetter
from typing import Any


class _Row(tuple[Any, ...]):
    __slots__ = ()
    _names: tuple[str, ...] = ()

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        if str(key) not in self._names:
            raise KeyError(key)
        return super().__getitem__(self._names.index(str(key)))

    def asdict(self) -> dict[str, Any]:
        """The bound variables and their values."""
        return {name: value for name, value in zip(self._names, self, strict=True) if value is not None}

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._names, tuple(self))


@lru_cache(maxsize=64)
def row_type(names: tuple[str, ...]) -> type[_Row]:
    """A column's name hides a method of that name, so that `row.count` is the value of ?count."""
    columns = {name: property(itemgetter(place)) for place, name in enumerate(names) if name[0] != "_"}
    return type("Row", (_Row,), {"__slots__": (), "_names": names, **columns})


def _restored(names: tuple[str, ...], values: tuple[Any, ...]) -> _Row:
    return row_type(names)(values)
