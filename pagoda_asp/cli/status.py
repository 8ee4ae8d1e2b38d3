"""Exit statuses. An internal failure is Python's own 1."""

from enum import IntEnum


class Status(IntEnum):
    COMPLETE = 0
    BAD_INPUT = 2
    INCONSISTENT = 3
    INCOMPLETE = 4
    UNSATISFIABLE = 5
    INTERRUPTED = 130  # as a shell reports SIGINT
    CLOSED_PIPE = 141  # as a shell reports SIGPIPE
