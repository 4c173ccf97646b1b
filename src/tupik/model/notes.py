"""Notes and errors as data: a kind, a place, and the settings that would settle them.

No text below the two fronts spells a flag. It holds a `Mention` of the setting, which the command line words
as a flag and the page as a control.
"""

import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

_PLAIN_WORD = re.compile(r"[\w.,:=/%+-]+")  # in any script, which a shell needs no quotes for


class Mention(NamedTuple):
    """A setting within a sentence. Advice has its verb too: "give --sign none", or "untick row 7"."""

    setting: str
    value: str | None = None
    is_advice: bool = False


Wording = Callable[[Mention], str]
"""How a front speaks of a setting."""


def as_flag(mention: Mention) -> str:
    """The command line's wording, which the library's errors have too."""
    flag = f"--{mention.setting}"
    if mention.value is not None:
        flag += (
            f" {mention.value}" if _PLAIN_WORD.fullmatch(mention.value) else f" {shlex.quote(mention.value)}"
        )
    return f"give {flag}" if mention.is_advice else flag


@dataclass(frozen=True)
class Phrase:
    """Text that may mention settings. Join it to other text with `+`: an f-string would fix its wording.

    >>> print("the file states no capacity; " + give("capacity"))
    the file states no capacity; give --capacity
    """

    parts: tuple[str | Mention, ...] = ()

    @classmethod
    def of(cls, text: "Text") -> "Phrase":
        return text if isinstance(text, Phrase) else cls((text,))

    @property
    def mentions(self) -> list[Mention]:
        return [part for part in self.parts if isinstance(part, Mention)]

    def worded(self, wording: Wording) -> str:
        return "".join(part if isinstance(part, str) else wording(part) for part in self.parts)

    def confined_to(self, *settings: str) -> "Phrase":
        """The phrase without the clause that mentions any other setting, and without all after it.

        >>> print(("'x' is not a number; correct it, or " + give("skip-row", 4)).confined_to("decimal"))
        'x' is not a number
        """
        for place, part in enumerate(self.parts):
            if isinstance(part, Mention) and part.setting not in settings:
                before = str(Phrase(self.parts[:place]))
                return Phrase.of(re.sub(r"(?:; | \()[^;(]*$", "", before))
        return self

    def renamed(self, names: Mapping[str, str]) -> "Phrase":
        """The phrase about a second sheet, whose settings have these other names."""
        return Phrase(
            tuple(
                part._replace(setting=names.get(part.setting, part.setting))
                if isinstance(part, Mention)
                else part
                for part in self.parts
            )
        )

    def __str__(self) -> str:
        return self.worded(as_flag)

    def __add__(self, after: "Text") -> "Phrase":
        return Phrase(self.parts + Phrase.of(after).parts)

    def __radd__(self, before: str) -> "Phrase":
        return Phrase((before, *self.parts))


Text = str | Phrase


def setting(name: str, value: object = None) -> Phrase:
    """A setting as a noun: "--kerf must be …"."""
    return Phrase((Mention(name, None if value is None else str(value)),))


def give(name: str, value: object = None) -> Phrase:
    """The advice to use a setting, with its verb."""
    return Phrase((Mention(name, None if value is None else str(value), is_advice=True),))


class NoteKind(StrEnum):
    COLUMNS = "columns"  # which columns were used
    OMISSION = "omission"  # which rows were left out
    REMARK = "remark"
    ERROR = "error"


@dataclass(frozen=True)
class Note:
    """Something that the user should know. The fields of its place are empty where they do not apply."""

    text: Phrase
    kind: NoteKind = NoteKind.REMARK
    source: str = ""
    """The file, with its sheet or instance if it has several."""
    spot: str = ""
    """The place within the source, in words: "line 3, column 2 ('cost')"."""
    line: int | None = None
    """As the file counts it."""
    column: int | None = None
    """From 0."""
    offers: tuple[Mention, ...] = ()
    """Ways to follow advice that the text leaves open, such as each sheet that could be chosen."""

    @property
    def sentence(self) -> Phrase:
        """The text, after its place."""
        place = ", ".join(filter(None, [self.source, self.spot]))
        return f"{place}: " + self.text if place else self.text

    def __str__(self) -> str:
        return str(self.sentence)


def remark(text: Text) -> Note:
    """A note of no special kind, and with no place."""
    return Note(Phrase.of(text))
