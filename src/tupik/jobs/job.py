"""The shape of every job: settings make a `Job`, which poses each sheet as a `Problem`.

Nothing here prints or opens a path. A front reads the files, makes the call, and shows what comes back.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, ClassVar, Generic, TypeVar, cast

from tupik.formats.source import Opener
from tupik.jobs.reading import Reader
from tupik.jobs.settings import Settings
from tupik.model.notes import Note
from tupik.model.results import Outcome
from tupik.model.status import Status
from tupik.report.blocks import Block, Sentence
from tupik.report.output import Output
from tupik.report.pictures import Picture
from tupik.report.verdicts import Verdict, verdict_of
from tupik.tables.loaded import Loaded

Result = TypeVar("Result")

Fields = dict[str, object]
"""One object of the JSON output."""

_BY_GRAVITY = (
    *(Status.OPTIMAL, Status.APPROXIMATE, Status.INFEASIBLE),
    *(Status.MEMORY_LIMIT, Status.TIME_LIMIT, Status.INTERRUPTED),
)


class Problem(ABC, Generic[Result]):
    """One sheet as a call to the library, and the forms in which the call's result is shown."""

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

    @abstractmethod
    def fields(self, result: Result) -> Iterable[Fields]:
        """The answer for programs."""

    @abstractmethod
    def report(self, result: Result) -> list[Block]:
        """The answer for people."""

    def picture(self, result: Result) -> Picture | None:
        """A feasible answer as bars, if it has any."""
        return None

    def output(self, result: Result) -> Output | None:
        """The rows of a feasible answer, for a file, if it has any."""
        return None


class Listing(ABC, Generic[Result]):
    """One sheet whose answers are shown as they are found, since there may be no end to them."""

    loaded: Loaded

    @abstractmethod
    def answers(self, limits: dict[str, Any]) -> Iterator[Result]:
        """A limit or Ctrl-C raises its error from here."""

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


class Job(ABC):
    """A job under the settings of one run. `reader` says how its sheets are read."""

    objective: ClassVar[str] = "value"
    """What a progress display calls the figure that improves."""

    reader: Reader
    notes: Sequence[Note] = ()
    """On the files that the settings name."""
    is_listing = False
    """Whether `pose` gives a `Listing`."""
    spreads_one = False
    """Whether workers can share one instance, whose call then takes their executor as `shards_on`."""

    @abstractmethod
    def __init__(self, settings: Settings, open_file: Opener) -> None:
        """Check the settings, and read any file that they name."""

    @abstractmethod
    def pose(self, loaded: Loaded) -> Problem[Any] | Listing[Any]:
        """The problem in one sheet. What the user should know of it is added to the sheet's notes."""

    def further_columns(self, loaded: Loaded) -> dict[int, str]:
        """The columns that the job would use beside its roles', each with the setting that names it."""
        return {}


def make_call(call: Callable[..., Result], **limits: Any) -> Result:
    """A batch's one search, whose instances are the problems' calls."""
    return call(**limits)


def gravest(statuses: Iterable[Status]) -> Status:
    """How an answer that took several searches ended."""
    return max(statuses, key=_BY_GRAVITY.index, default=Status.OPTIMAL)


def fields_of(result: object, *names: str) -> Fields:
    """A result's fields under their Python names."""
    return {name: getattr(result, name) for name in names}
