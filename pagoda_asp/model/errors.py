"""The errors that this package raises."""


class PagodaError(Exception):
    """The base of all our errors. The message is meant for the user."""


class InputError(PagodaError):
    """A file, a query or an option is wrong. The message names the place, the cause and the remedy."""


class InconsistentError(PagodaError):
    """The knowledge base has no model, so it has no meaningful answers."""

    explanation: object = None
    """If an update was refused for this, the `Explanation`."""

    def __init__(self, individual: str | None = None) -> None:
        super().__init__(individual)
        self.individual = individual

    def __str__(self) -> str:
        if self.explanation:
            return f"the update is refused, and nothing is changed. After it:\n{self.explanation}"
        where = f": the clash involves {self.individual}" if self.individual else ""
        return f"the knowledge base is inconsistent{where}"


class LimitError(PagodaError):
    """Work ran out of time or memory, or its process failed. This never says anything about entailment."""


class IncompleteError(PagodaError):
    """An update was refused, as the matches of its WHERE may be incomplete."""


class StoreError(InputError):
    """A store is damaged, or cannot be written."""
