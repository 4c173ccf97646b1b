"""The errors that callers see."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from tupik.model.notes import Mention, Note, NoteKind, Phrase, Text
from tupik.model.status import Status


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""

    def __init__(self, *args: object) -> None:
        if args and isinstance(args[0], Note | Phrase):
            self._note = args[0]
            args = (str(args[0]), *args[1:])
        super().__init__(*args)

    @property
    def note(self) -> Note:
        """The same as data, for a front to word in its own way."""
        given = getattr(self, "_note", None)
        if isinstance(given, Note):
            return given
        return Note(given or Phrase.of(str(self)), NoteKind.ERROR)


Refusal = TypeVar("Refusal", bound=InputError)


def refusal(source: str, cause: Text, spot: str = "") -> InputError:
    """The error for a file, or for a spot in it."""
    return InputError(Note(Phrase.of(cause), NoteKind.ERROR, source, spot))


def offering(error: Refusal, name: str, values: Iterable[str]) -> Refusal:
    """The error, with each value of a setting that would settle it."""
    offers = tuple(Mention(name, value, is_advice=True) for value in values)
    return type(error)(replace(error.note, offers=offers))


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
