"""What the page may ask for: a job, with only those settings that name no path and start no process."""

import json
import shlex
from typing import NamedTuple

from tupik.jobs.catalogue import JOBS
from tupik.jobs.description import Description
from tupik.jobs.settings import FILE, Given, Settings
from tupik.model.errors import InputError
from tupik.report.words import safe

MOST_ORDER_BYTES = 1 << 20
STOP = b"stop\n"

DEFAULT_SECONDS = 60
MOST_SECONDS = 3600

_LONGEST_NAME = 200
_ANY_NAME = "table.csv"


class Order(NamedTuple):
    """The first line of a run's body, which the sheet follows."""

    job: Description
    name: str
    given: list[Given]
    side_files: dict[str, str]
    """The text of each file that a setting names. It is sent in the order, under the setting's name."""
    look: int | None
    """If the sheet is only to be shown: from which row."""

    @classmethod
    def of(cls, line: bytes) -> "Order":
        try:
            return cls._checked(**json.loads(line))
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise InputError("the page cannot ask for that") from None

    @classmethod
    def _checked(
        cls, job: str, name: str, options: list[Given], look: int | None = None, **texts: str
    ) -> "Order":
        description = JOBS[job]
        offered = {setting.name: setting for setting in description.every_setting if setting.label}
        given: list[Given] = [(flag, True if text is True else str(text)) for flag, text in options]
        if any(offered[flag].kind is FILE for flag, _ in given) or not isinstance(look, int | None):
            raise ValueError
        side_files = {}
        for flag, text in texts.items():
            if text == "":
                continue
            if offered[flag].kind is not FILE or not isinstance(text, str):
                raise ValueError
            side_files[f"{flag}.csv"] = text
            given.append((flag, f"{flag}.csv"))
        name = _plain_name(name)
        return cls(description, _ANY_NAME if name in side_files else name, given, side_files, look)

    @property
    def settings(self) -> Settings:
        return Settings(self.job.every_setting, self.given)

    @property
    def command(self) -> str:
        """The same run, for a POSIX shell."""
        words = ["tupik", self.job.command, shlex.quote(self.name)]
        for flag, text in self.given:
            words.append(f"--{flag}")
            if isinstance(text, str):
                words.append(shlex.quote(safe(text)))
        return " ".join(words)


def _plain_name(name: str) -> str:
    """A name with no folder, which a command line would not take for a flag or for standard input."""
    last = safe(name).replace("\\", "/").rpartition("/")[2]
    return last[-_LONGEST_NAME:].lstrip("-") or _ANY_NAME
