"""A minimal subset with a monotone property, by QuickXplain (Junker 2004)."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def minimise(items: list[T], suffices: Callable[[list[T]], bool]) -> list[T]:
    """All the items together must suffice. For k needed among n, this makes about 2k·log(n/k) tests."""

    def needed(kept: list[T], others: list[T], has_grown: bool) -> list[T]:
        if has_grown and suffices(kept):
            return []
        if len(others) <= 1:
            return others
        first, second = others[: len(others) // 2], others[len(others) // 2 :]
        of_second = needed(kept + first, second, True)
        return needed(kept + of_second, first, bool(of_second)) + of_second

    return needed([], items, True)
