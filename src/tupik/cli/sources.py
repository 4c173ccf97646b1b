"""From files on the command line to answers, so that one bad file costs no other its answer."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from tupik.cli.exits import EXPECTED, Exit, complain, gravest
from tupik.cli.options import Limits, Reading
from tupik.model.instance import Instance
from tupik.report.console import note, say
from tupik.report.jsonl import json_line
from tupik.report.progress import progress_display
from tupik.report.text import safe

if TYPE_CHECKING:
    from tupik.tables.loaded import Loaded
    from tupik.tables.options import Need

Result = TypeVar("Result")


class Source(NamedTuple):
    """An instance and where it came from. `alone` says that the command was given no other."""

    file: str
    loaded: "Loaded"
    place: str
    alone: bool

    @property
    def instance(self) -> Instance:
        return self.loaded.instance

    def print_json(self, seconds: float, **fields: object) -> None:
        """Print this instance's line of `--json`."""
        say(
            json_line({"file": self.file, "name": self.instance.name, "seconds": round(seconds, 6), **fields})
        )

    def print_text(self, *lines: str) -> None:
        """Print lines that are already safe, under the instance's name if there are others."""
        if lines:
            say(*(lines if self.alone else (f"== {safe(self.place)} ==", *lines, "")))

    def write_chosen(self, path: str, counts: Sequence[int]) -> None:
        """Write the rows of which so many copies are taken."""
        from tupik.formats.write import write_rows

        write_rows(path, self.loaded, counts)


class Batch:
    """The instances of some files, read as they are asked for. `status` is the gravest so far."""

    def __init__(self, files: list[str], reading: Reading, need: "Need", capacity: str | None = None) -> None:
        self.files, self.reading, self.need, self.capacity = files, reading, need, capacity
        self.status = Exit.FINISHED

    def __iter__(self) -> Iterator[Source]:
        for file in self.files:
            found = self._load(file)
            for remark in dict.fromkeys(remark for loaded in found for remark in loaded.notes):
                note(remark if len(self.files) == 1 or remark.startswith(file) else f"{file}: {remark}")
            for loaded in found:
                place = file if len(found) == 1 else f"{file}: {loaded.instance.name}"
                yield Source(file, loaded, place, alone=len(self.files) == len(found) == 1)

    def _load(self, file: str) -> list["Loaded"]:
        from tupik.formats.load import load
        from tupik.tables.options import ReadOptions

        try:
            return load(file, ReadOptions(capacity=self.capacity, **vars(self.reading)), self.need)
        except EXPECTED as error:
            self.record(complain(error))
            return []

    def record(self, *statuses: Exit) -> None:
        """Count these towards the command's exit status."""
        self.status = gravest(self.status, *statuses)

    def answer_each(self, answer: Callable[[Source], Exit | None]) -> Exit:
        """Call `answer`, which prints, on each instance until Ctrl-C; give the command's exit status."""
        for source in self:
            try:
                self.record(answer(source) or Exit.FINISHED)
            except EXPECTED as error:
                self.record(complain(error, source.place))
            if self.status is Exit.INTERRUPTED:
                break
        return self.status


def search(function: Callable[..., Result], limits: Limits, measure: str = "value") -> tuple[Result, float]:
    """Call a search under the limits and the progress display: its answer, even after Ctrl-C, and seconds."""
    from tupik.batch.answers import timed

    with progress_display(measure) as progress:
        answer = timed(lambda: function(**vars(limits), progress=progress))
    if isinstance(answer.outcome, Exception):
        raise answer.outcome
    if answer.interrupted and answer.outcome is None:
        raise KeyboardInterrupt
    return answer.outcome, answer.seconds


def fields_of(result: object, names: Iterable[str]) -> dict[str, Any]:
    """A result's fields under their Python names, for `Source.print_json`."""
    return {name: getattr(result, name) for name in names}
