"""From files on the command line to answers, so that one bad file costs no other its answer."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from tupik.cli.exits import EXPECTED, Exit, complain, gravest
from tupik.cli.options import Reading
from tupik.model.instance import Instance, Number
from tupik.report.console import note, say
from tupik.report.jsonl import json_line
from tupik.report.progress import reading_display
from tupik.report.text import safe

if TYPE_CHECKING:
    from tupik.tables.loaded import Loaded
    from tupik.tables.options import Need, ReadOptions
    from tupik.tables.ruling import Ruling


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

    def number(self, text: str, option: str) -> Number:
        """The number in an option, read as the weights were, with a note if that took a choice."""
        told = len(self.loaded.notes)
        number = self.loaded.number(text, option)
        for remark in set(self.loaded.notes[told:]) - set(self.loaded.notes[:told]):
            note(remark)
        return number

    def rows_of(self, items: Iterable[int]) -> list[int]:
        """The numbers that the file gives the rows of these items."""
        return list(map(self.loaded.table.lines.__getitem__, items))

    def write_groups(self, path: str, title: str | None, groups: Iterable[dict[int, int]]) -> None:
        """Write the rows of each group's items, numbered in a column `title` if there is one."""
        from tupik.formats.write import write_groups

        write_groups(path, self.loaded, title, groups)


class Batch:
    """The instances of some files, read as they are asked for. `status` is the gravest so far."""

    def __init__(
        self,
        files: list[str],
        reading: Reading,
        need: "Need",
        capacity: str | int | None = None,
        ruling: "Ruling | None" = None,
        **more: Any,
    ) -> None:
        self._ruling = ruling
        more |= {"rules": ruling.wording} if ruling else {}
        self.files, self.need, self._options = files, need, {**vars(reading), "capacity": capacity, **more}
        self.status = Exit.FINISHED

    def __iter__(self) -> Iterator[Source]:
        for file in self.files:
            try:
                found = self.sources_in(file)
            except EXPECTED as error:
                self.record(complain(error))
            else:
                yield from found

    @property
    def options(self) -> "ReadOptions":
        from tupik.tables.options import ReadOptions

        return ReadOptions(**self._options)

    def sources_in(self, file: str) -> list[Source]:
        """The instances of one file, with its notes printed."""
        from tupik.formats.load import load

        with reading_display(file):
            found = list(map(self._ruled, load(file, self.options, self.need)))
        for remark in dict.fromkeys(remark for loaded in found for remark in loaded.notes):
            note(remark if len(self.files) == 1 or remark.startswith(file) else f"{file}: {remark}")
        places = [file if len(found) == 1 else f"{file}: {loaded.instance.name}" for loaded in found]
        return [
            Source(file, *own, alone=len(self.files) == len(found) == 1)
            for own in zip(found, places, strict=True)
        ]

    def _ruled(self, loaded: "Loaded") -> "Loaded":
        if self._ruling is not None:
            return self._ruling.apply(loaded)
        if loaded.table.rules:
            loaded.notes.append("the file has further rules, which only `solve` and `cover` apply")
        return loaded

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


def fields_of(result: object, names: Iterable[str]) -> dict[str, Any]:
    """A result's fields under their Python names, for `Source.print_json`."""
    return {name: getattr(result, name) for name in names}
