"""Exit statuses, and the one place where results and errors turn into them."""

import traceback
from enum import IntEnum
from pathlib import Path

from tupik.model.errors import InputError, LimitError
from tupik.model.status import Status
from tupik.report.console import note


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
    if isinstance(error, MemoryError):
        cause, status = "there is not enough memory", Exit.LIMIT
    elif isinstance(error, InputError | LimitError | OSError):
        cause, status = str(error), Exit.LIMIT if isinstance(error, LimitError) else Exit.BAD_INPUT
    else:
        frames = traceback.extract_tb(error.__traceback__)
        where = f" in {Path(frames[-1].filename).name}, line {frames[-1].lineno}" if frames else ""
        cause, status = f"{error!r}{where}: this is a fault in Tupik or its installation", Exit.FAULT
    note(f"error: {place}: {cause}" if place and not cause.startswith(place) else f"error: {cause}")
    return status
