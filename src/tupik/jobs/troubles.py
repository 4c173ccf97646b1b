"""Any error as a note, for either front to show."""

import traceback
from pathlib import Path

from tupik.model.errors import InputError, LimitError
from tupik.model.notes import Note, NoteKind, Phrase


def is_fault(error: BaseException) -> bool:
    """Whether neither the input, nor a limit, nor the system is to blame."""
    return not isinstance(error, InputError | LimitError | MemoryError | OSError)


def note_of(error: BaseException) -> Note:
    if isinstance(error, InputError):
        return error.note
    if isinstance(error, MemoryError):
        cause = "there is not enough memory"
    elif is_fault(error):
        cause = f"{error!r}{_origin(error)}: this is a fault in Tupik or its installation"
    else:
        cause = str(error)
    return Note(Phrase.of(cause), NoteKind.ERROR)


def _origin(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    return f" in {Path(frames[-1].filename).name}, line {frames[-1].lineno}" if frames else ""
