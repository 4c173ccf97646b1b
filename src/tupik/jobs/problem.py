"""One sheet as a call to the library, and the forms in which its result is shown."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, Generic, TypeVar, cast

from tupik.jobs.totals import Fields as Fields
from tupik.model.instance import Number
from tupik.model.notes import Note
from tupik.model.results import Outcome
from tupik.model.status import Status
from tupik.report.blocks import Block, Sentence, cell_text
from tupik.report.caveats import Caveat, one_for_each_column
from tupik.report.output import Output, Writable
from tupik.report.pictures import Picture
from tupik.report.rows import row_name
from tupik.report.verdicts import Verdict, verdict_of
from tupik.tables.loaded import Loaded

Result = TypeVar("Result")

Placings = list[tuple[str, str]]
"""Things by their names, each with where an answer has put it."""

MOST_PLACINGS = 20_000

_BY_GRAVITY = (
    *(Status.OPTIMAL, Status.APPROXIMATE, Status.INFEASIBLE),
    *(Status.MEMORY_LIMIT, Status.TIME_LIMIT, Status.INTERRUPTED),
)


class Problem(ABC, Generic[Result]):
    """Nothing here prints. A front makes the call, and asks for the forms that it wants."""

    loaded: Loaded
    call: Callable[..., Result]
    """Takes the limits and `progress` as keywords. It may be pickled, and made by a worker."""

    def status(self, result: Result) -> Status:
        """How the search ended. A job whose result is no `Outcome` has its own."""
        return cast(Outcome, result).status

    def verdict(self, result: Result) -> Verdict:
        """What is proved, in a few words."""
        return verdict_of(cast(Outcome, result))

    def notes(self, result: Result) -> list[Note]:
        """What must be told beside the answer, in whichever form that is given."""
        return []

    def doubts(self, result: Result) -> Iterable[Caveat]:
        """How the columns that were not used bear on a feasible answer, the gravest first."""
        return []

    def caveats(self, result: Result) -> list[Caveat]:
        """The first doubt about each column."""
        return [] if self.status(result) is Status.INFEASIBLE else one_for_each_column(self.doubts(result))

    @abstractmethod
    def fields(self, result: Result) -> Iterable[Fields]:
        """The answer for programs."""

    @abstractmethod
    def report(self, result: Result) -> list[Block]:
        """The answer for people."""

    def picture(self, result: Result) -> Picture | None:
        """A feasible answer as bars, if it has any."""
        return None

    def output(self, result: Result) -> Writable | None:
        """The rows of a feasible answer, for a file, if it has any."""
        return None

    def further_totals(self, result: Result) -> list[tuple[str, Number]]:
        """Beside the description's `totals`: those that only some answers have, with their words."""
        return []

    def placings(self, result: Result) -> Placings | None:
        """For comparing two feasible answers: each row, with the first cell that the output adds to it."""
        output = self.output(result)
        if not isinstance(output, Output):
            return None
        rows = list(islice(output.rows, MOST_PLACINGS + 1))
        if len(rows) > MOST_PLACINGS:
            return None
        return [(row_name(self.loaded, item), cell_text(added[0]) if added else "") for item, added in rows]


class Listing(ABC, Generic[Result]):
    """One sheet whose answers are shown as they are found, since there may be no end to them."""

    loaded: Loaded

    @abstractmethod
    def answers(self, limits: dict[str, Any]) -> Iterator[Result]:
        """A limit or Ctrl-C raises its error from here."""

    def doubts(self, answer: Result) -> Iterable[Caveat]:
        """How the columns that were not used bear on one answer."""
        return []

    @abstractmethod
    def fields(self, answer: Result) -> Fields:
        """One answer for programs."""

    @abstractmethod
    def line(self, answer: Result) -> Sentence:
        """One answer for people."""

    @abstractmethod
    def output(self, answers: Sequence[Result]) -> Output:
        """The rows of these answers, for a file."""

    @abstractmethod
    def verdict(self, count: int, status: Status) -> Sentence:
        """What a listing that ended so, after so many answers, has shown."""

    @abstractmethod
    def near_misses(self) -> tuple[list[Block], Status]:
        """For people, once it is proved that there is no answer; and how the search for that ended."""


def make_call(call: Callable[..., Result], **limits: Any) -> Result:
    """A batch's one search, whose instances are the problems' calls."""
    return call(**limits)


def gravest(statuses: Iterable[Status]) -> Status:
    """How an answer that took several searches ended."""
    return max(statuses, key=_BY_GRAVITY.index, default=Status.OPTIMAL)


def fields_of(result: object, *names: str) -> Fields:
    """A result's fields under their Python names."""
    return {name: getattr(result, name) for name in names}
