"""What the page may ask for: a job, with only those settings that name no path and start no process."""

import json
from typing import Any, NamedTuple

from tupik.formats.source import File, uploaded
from tupik.jobs.catalogue import JOBS
from tupik.jobs.description import Description
from tupik.jobs.settings import FILE, Given, Settings
from tupik.model.errors import InputError
from tupik.model.notes import Note
from tupik.report.words import safe
from tupik.tables import limits
from tupik.tables.edits import Edits

MOST_ORDER_BYTES = 1 << 26
STOP = b"stop\n"

DEFAULT_SECONDS = 60
MOST_SECONDS = 3600

MAIN = "main"
"""What the page calls a job's first sheet. Another goes by the setting that names it."""

_LONGEST_NAME = 200
_ANY_NAME = "table.csv"


class Upload(NamedTuple):
    name: str
    data: bytes
    edits: Edits | None = None

    def opened(self) -> File:
        return uploaded(*self)


class Order(NamedTuple):
    """A run's body: a line of JSON, the bytes of each of its `sides` in turn, and then the main sheet."""

    job: Description
    given: list[Given]
    sheets: dict[str, Upload]
    title: str
    look: int | None
    """If only a stretch of the main sheet is to be shown: from which row."""
    view: str | None
    """If only a sheet is to be shown, whole: which. It is then the only one that is sent."""

    @classmethod
    def of(cls, line: bytes, rest: bytes) -> "Order":
        try:
            return cls._checked(rest, **json.loads(line))
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise InputError("the page cannot ask for that") from None

    @classmethod
    def _checked(
        cls,
        rest: bytes,
        /,
        job: str,
        name: str,
        options: list[Given],
        look: int | None = None,
        view: str | None = None,
        title: str = "",
        edits: Any = None,
        sides: Any = (),
        **texts: str,
    ) -> "Order":
        """`texts` has sides too, each as its text under its setting's name."""
        description = JOBS[job]
        offered = {setting.name: setting for setting in description.every_setting if setting.label}
        given: list[Given] = [(flag, True if text is True else str(text)) for flag, text in options]
        if any(offered[flag].kind is FILE for flag, _ in given) or not isinstance(look, int | None):
            raise ValueError
        if view not in (None, MAIN) and offered[view].kind is not FILE:
            raise ValueError

        sheets = {
            flag: Upload(f"{flag}.csv", text.encode(errors="replace")) for flag, text in texts.items() if text
        }
        for side in sides:
            size = _whole(side["size"], len(rest))
            sheets[side["setting"]] = Upload(
                _plain_name(side["name"]), rest[:size], _edits(side.get("edits"))
            )
            rest = rest[size:]
        if any(offered[flag].kind is not FILE for flag in sheets):
            raise ValueError
        name = _plain_name(name)
        for flag, sheet in sheets.items():
            if sheet.name == name:
                sheets[flag] = sheet._replace(name=f"{flag}-{name}")
            given.append((flag, sheets[flag].name))
        sheets[view or MAIN] = Upload(name, rest, _edits(edits))
        return cls(description, given, sheets, safe(title)[:_LONGEST_NAME], look, view)

    @property
    def settings(self) -> Settings:
        return Settings(self.job.every_setting, self.given, are_placed=True)

    def open(self, name: str) -> File:
        """A side, by the name that its setting gives."""
        return next(sheet for sheet in self.sheets.values() if sheet.name == name).opened()

    def sheet_of(self, note: Note) -> str | None:
        """The one that a note is about."""
        about = (key for key, sheet in self.sheets.items() if f"{note.source},".startswith(f"{sheet.name},"))
        return next(about, None)

    @property
    def edited(self) -> list[str]:
        """The names of the files that are not used as they stand."""
        return [sheet.name for sheet in self.sheets.values() if sheet.edits is not None]


def _edits(given: Any) -> Edits | None:
    if given is None:
        return None
    cells = {
        _whole(line): {_whole(column, limits.MAX_COLUMNS): str(text) for column, text in row.items()}
        for line, row in given["cells"].items()
    }
    return Edits(cells, added=set(map(_whole, given["added"])), deleted=set(map(_whole, given["deleted"])))


def _whole(given: int | str, most: int = 2 * limits.MAX_ITEMS) -> int:
    if isinstance(given, float) or not 0 <= int(given) <= most:
        raise ValueError
    return int(given)


def _plain_name(name: str) -> str:
    """A name with no folder, which a command line would not take for a flag or for standard input."""
    last = safe(name).replace("\\", "/").rpartition("/")[2]
    return last[-_LONGEST_NAME:].lstrip("-") or _ANY_NAME
