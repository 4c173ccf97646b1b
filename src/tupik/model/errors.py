"""The errors that callers see."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tupik.model.status import Status


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""


class LimitError(RuntimeError):
    """The work cannot finish within the time or memory limit; `status` says which.

    Searches catch this and return their best answer. Counts and listings have no partial
    answer, so there it reaches the caller.
    """

    def __init__(self, message: str, status: Status = Status.MEMORY_LIMIT) -> None:
        super().__init__(message)
        self.status = status


@contextmanager
def until_memory_runs_out() -> Iterator[None]:
    """End the block quietly at the memory limit, where there is another way to go on."""
    try:
        yield
    except LimitError as limit:
        if limit.status is not Status.MEMORY_LIMIT:
            raise


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `solution` is its best answer so far, or None if it had none."""

    def __init__(self, solution: Any = None) -> None:
        super().__init__()
        self.solution = solution
