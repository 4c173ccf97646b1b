"""Exit statuses, and the one place where results and errors turn into them."""

from dataclasses import replace
from enum import IntEnum

from tupik.cli.console import note
from tupik.jobs.troubles import is_fault, note_of
from tupik.model.errors import InputError, LimitError
from tupik.model.status import Status


class Exit(IntEnum):
    """What the process tells its caller."""

    FINISHED = 0
    INFEASIBLE = 1
    BAD_INPUT = 2
    LIMIT = 3
    FAULT = 70
    INTERRUPTED = 130


class Ended(SystemExit):
    """A command's own exit. Only this may carry the status that means "infeasible"."""


EXPECTED = (InputError, LimitError, MemoryError)
"""Errors that cost one file or instance its answer, while a batch goes on."""

_BY_GRAVITY = [Exit.FINISHED, Exit.INFEASIBLE, Exit.LIMIT, Exit.BAD_INPUT, Exit.FAULT, Exit.INTERRUPTED]
_BY_STATUS = {
    Status.INFEASIBLE: Exit.INFEASIBLE,
    Status.TIME_LIMIT: Exit.LIMIT,
    Status.MEMORY_LIMIT: Exit.LIMIT,
    Status.INTERRUPTED: Exit.INTERRUPTED,
}


def exit_for(status: Status) -> Exit:
    """The exit status for a search that ended so."""
    return _BY_STATUS.get(status, Exit.FINISHED)


def gravest(*exits: Exit) -> Exit:
    """The status of a batch whose parts ended so.

    >>> gravest(Exit.LIMIT, Exit.BAD_INPUT, Exit.FINISHED).value
    2
    """
    return max(exits, key=_BY_GRAVITY.index, default=Exit.FINISHED)


def complain(error: BaseException, place: str = "") -> Exit:
    """Report an error on standard error, after its `place` if it does not name one, and give its status."""
    trouble = note_of(error)
    note(f"error: {replace(trouble, source=trouble.source or place)}")
    if is_fault(error):
        return Exit.FAULT
    return Exit.LIMIT if isinstance(error, LimitError | MemoryError) else Exit.BAD_INPUT
