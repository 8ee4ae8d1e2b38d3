"""Times by which work must stop."""

from __future__ import annotations

import math
import select
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from ..model.errors import LimitError

T = TypeVar("T")


@dataclass(frozen=True)
class Deadline:
    """A time by which to stop. `is_moot` can end it early."""

    end: float = math.inf
    is_moot: Callable[[], bool] | None = None

    @staticmethod
    def after(seconds: float | None) -> Deadline:
        """No number, or 0, means never."""
        return Deadline(time.monotonic() + seconds) if seconds else Deadline()

    @property
    def remaining(self) -> float:
        return 0.0 if self.is_moot and self.is_moot() else max(0.0, self.end - time.monotonic())

    def within(self, seconds: float) -> Deadline:
        return Deadline(min(self.end, time.monotonic() + seconds), self.is_moot)

    def check(self) -> None:
        if not self.remaining:
            raise LimitError("the time limit was reached")

    def checking(self, items: Iterable[T]) -> Iterator[T]:
        """The items, for as long as there is time."""
        for place, item in enumerate(items):
            if not place % 4096:
                self.check()
            yield item

    def wait_for(self, descriptor: int) -> None:
        """Return when the file has something to read."""
        while not is_readable(descriptor, min(self.remaining, 0.2)):
            self.check()


def is_readable(descriptor: int, seconds: float = 0) -> bool:
    poll = select.poll()
    poll.register(descriptor, select.POLLIN)
    return bool(poll.poll(1000 * seconds))


NEVER = Deadline()
