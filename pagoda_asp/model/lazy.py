"""Arrays that are only fetched when they are used, as those of a store are."""

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar

from .rows import Rows

Key = TypeVar("Key")


class LazyArrays(Mapping[Key, Rows], Generic[Key]):
    """Each array comes with its length and the function that fetches it."""

    def __init__(self, entries: Mapping[Key, tuple[int, Callable[[], Rows]]]) -> None:
        self.entries = entries

    def __getitem__(self, key: Key) -> Rows:
        return self.entries[key][1]()

    def __contains__(self, key: object) -> bool:
        return key in self.entries

    def __iter__(self) -> Iterator[Key]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __or__(self, other: Mapping[Key, Rows]) -> dict[Key, Rows]:
        return {**self, **other}

    def __ror__(self, other: Mapping[Key, Rows]) -> dict[Key, Rows]:
        return {**other, **self}


def sizes(arrays: Mapping[Key, Rows]) -> dict[Key, int]:
    """The length of each array, without fetching any."""
    if isinstance(arrays, LazyArrays):
        return {key: length for key, (length, _) in arrays.entries.items()}
    return {key: len(rows) for key, rows in arrays.items()}
