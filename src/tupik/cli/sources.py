"""From files on the command line to instances, so that one bad file costs no other its answer."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from tupik.cli.console import note, say
from tupik.cli.exits import EXPECTED, Exit, complain, gravest
from tupik.cli.layout import lines_of
from tupik.cli.progress import reading_display
from tupik.formats.source import read_file
from tupik.jobs.reading import Reader
from tupik.jobs.totals import among_all_items
from tupik.model.instance import Instance
from tupik.model.notes import Note
from tupik.report.blocks import Block
from tupik.report.jsonl import json_line
from tupik.report.words import safe
from tupik.tables.loaded import Loaded


@dataclass(frozen=True, kw_only=True)
class Source:
    """An instance, and where it came from."""

    file: str
    loaded: Loaded
    place: str
    """The file, and the instance's name if the file has others."""
    is_alone: bool
    """Whether the command was given no other instance."""

    @property
    def instance(self) -> Instance:
        return self.loaded.instance

    def json_head(self, seconds: float) -> dict[str, object]:
        """The fields with which each of this instance's lines of `--json` begins."""
        return {"file": self.file, "name": self.instance.name, "seconds": round(seconds, 6)}

    def print_json(self, seconds: float, fields: dict[str, object]) -> None:
        say(json_line(self.json_head(seconds) | among_all_items(fields, self.loaded.table)))

    def print_name(self) -> None:
        """Say whose answer follows, if there are others."""
        if not self.is_alone:
            say(f"== {safe(self.place)} ==")

    def print_report(self, blocks: list[Block]) -> None:
        if blocks:
            self.print_name()
            say(*lines_of(blocks))
            if not self.is_alone:
                say("")


class Batch:
    """The instances of some files, read as they are asked for. `status` is the gravest so far.

    It `settles` each instance for a command that is no job, and so has no groups to wait for.
    """

    def __init__(self, files: list[str], reader: Reader, settles: bool = False) -> None:
        self._settles = settles
        self.files = files
        self.status = Exit.FINISHED
        self._reader = reader
        self._told: set[Note] = set()

    def __iter__(self) -> Iterator[Source]:
        for file in self.files:
            try:
                sources = self._sources_in(file)
            except EXPECTED as error:
                self.record(complain(error))
            else:
                yield from sources

    def _sources_in(self, file: str) -> list[Source]:
        with reading_display(file):
            instances = self._reader.read(read_file(file))
        if self._settles:
            instances = list(map(self._reader.settled, instances))
        self._told.clear()
        sources = []
        for loaded in instances:
            self.tell(file, loaded.notes)
            place = file if len(instances) == 1 else f"{file}: {loaded.instance.name}"
            is_alone = len(self.files) == len(instances) == 1
            sources.append(Source(file=file, loaded=loaded, place=place, is_alone=is_alone))
        return sources

    def tell(self, file: str, notes: Iterable[Note]) -> None:
        """Print those of the notes on the file last read that are new."""
        for remark in notes:
            if remark not in self._told:
                self._told.add(remark)
                needs_file = len(self.files) > 1 and not remark.source
                note(replace(remark, source=file) if needs_file else remark)

    def record(self, status: Exit) -> None:
        """Count this towards the command's exit status."""
        self.status = gravest(self.status, status)

    def answer_each(self, answer: Callable[[Source], Exit]) -> Exit:
        """Call `answer`, which prints, on each instance until Ctrl-C; give the command's exit status."""
        for source in self:
            try:
                self.record(answer(source))
            except EXPECTED as error:
                self.record(complain(error, source.place))
            if self.status is Exit.INTERRUPTED:
                break
        return self.status
