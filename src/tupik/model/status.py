"""How a search ended."""

from enum import StrEnum


class Status(StrEnum):
    """How a search ended. Each member is equal to its text.

    >>> Status.OPTIMAL == "optimal"
    True
    """

    OPTIMAL = "optimal"
    APPROXIMATE = "approximate"
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"
    INFEASIBLE = "infeasible"

    def __repr__(self) -> str:
        return repr(self.value)
