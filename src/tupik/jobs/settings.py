"""What a setting is, and how its text becomes a value. Fronts show it as a flag or as a control."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic, TypeVar, cast

from tupik.model import notes
from tupik.model.errors import InputError

Value = TypeVar("Value")

Given = tuple[str, str | bool]
"""A setting's name and its text, or True for a switch."""

_SIZE = re.compile(r"(\d{1,30}(?:\.\d{1,30})?(?:e\d{1,2})?) ?(?:([kmgt])(i?))?b?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Kind:
    """A type of setting. `parse` raises `ValueError` for a text that is not what is `expected`."""

    expected: str
    parse: Callable[[str], Any] = str


def _seconds(text: str) -> float:
    number = float(text)
    if not number >= 0:
        raise ValueError
    return number


def _share(text: str) -> float:
    if not 0 < float(text) < 1:
        raise ValueError
    return float(text)


def _bytes(text: str) -> int:
    """
    >>> _bytes("4096"), _bytes("500MB"), _bytes("1.5 GiB")
    (4096, 500000000, 1610612736)
    """
    size = _SIZE.fullmatch(text.strip())
    if size is None:
        raise ValueError
    number, prefix, is_binary = size.groups()
    power = "kmgt".index(prefix.lower()) + 1 if prefix else 0
    count: int = round(float(number) * (1024 if is_binary else 1000) ** power)
    if count == 0:
        raise ValueError
    return count


def whole(least: float = -math.inf, most: float = math.inf) -> Kind:
    """The kind of a whole number within these limits."""

    def parse(text: str) -> int:
        if not least <= int(text) <= most:
            raise ValueError
        return int(text)

    if most < math.inf:
        return Kind(f"a whole number from {least} to {most}", parse)
    if least > -math.inf:
        return Kind(f"a whole number, {least} or more", parse)
    return Kind("a whole number", parse)


TEXT = Kind("text")
"""Also a number such as a budget, which is read later, in the notation of the sheet's own column."""
COLUMN = Kind("a column's name or number")
FILE = Kind("a file to read")
SWITCH = Kind("on or off")
SHARE = Kind("a number between 0 and 1", _share)
SECONDS = Kind("a number of seconds, zero or more", _seconds)
BYTES = Kind("a size above zero, such as 500MB, 2GiB or a number of bytes", _bytes)


@dataclass(frozen=True)
class Setting(Generic[Value]):
    """One thing that the user can say. `placeholder` stands for its text in the command's help."""

    name: str
    kind: Kind
    placeholder: str
    sentence: str
    _: KW_ONLY
    default: Any = None
    repeats: bool = False
    is_required: bool = False
    label: str = ""
    """What the page calls it. The page cannot ask for a setting that has none."""
    choices: tuple[str, ...] = ()
    """What the page offers in its menu; for a column, beside the sheet's own."""

    def parse(self, text: str | bool) -> Any:
        if self.kind is SWITCH:
            if text is not True:
                raise InputError(notes.setting(self.name) + " takes no value")
            return True
        if isinstance(text, bool):
            raise InputError(notes.setting(self.name) + " needs a value")
        try:
            return self.kind.parse(text)
        except ValueError:
            raise InputError(
                notes.setting(self.name) + f" must be {self.kind.expected}, not {text!r:.40}"
            ) from None


def switch(name: str, sentence: str, label: str = "") -> Setting[bool]:
    """A setting that is off unless it is given."""
    return Setting(name, SWITCH, "", sentence, default=False, label=label)


class Settings:
    """The values of one run, by their settings. For one that does not repeat, the last text counts."""

    def __init__(
        self, declared: Sequence[Setting[Any]], given: Iterable[Given], are_placed: bool = False
    ) -> None:
        self.are_placed = are_placed
        """Whether each was given beside the sheet that it is for, and so must not be passed on to another."""
        self._declared = {setting.name: setting for setting in declared}
        self.given = list(given)
        self._values: dict[str, list[Any]] = {}
        for name, text in self.given:
            self._values.setdefault(name, []).append(self._declared[name].parse(text))

    def __getitem__(self, setting: Setting[Value]) -> Value:
        values = self._values.get(setting.name, [])
        if setting.repeats:
            return cast(Value, values)
        return cast(Value, values[-1] if values else setting.default)

    def with_also(self, setting: Setting[Any], text: str) -> "Settings":
        given = [*self.given, (setting.name, text)]
        return Settings([*self._declared.values(), setting], given, self.are_placed)

    def text_of(self, name: str) -> str | None:
        """The last text of a setting that is known only by its name."""
        return cast(str | None, self._values.get(name, [None])[-1])

    def check_required(self) -> None:
        """Refuse a run that lacks a required setting. A look at the sheet needs none."""
        for setting in self._declared.values():
            if setting.is_required and setting.name not in self._values:
                raise InputError(notes.setting(setting.name) + " is needed")

    @property
    def files(self) -> list[str]:
        """The files that settings name for reading."""
        named = (values for name, values in self._values.items() if self._declared[name].kind is FILE)
        return [path for paths in named for path in paths]
