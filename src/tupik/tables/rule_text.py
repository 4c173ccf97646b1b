"""A rule as it is typed: `count per team <= 3`. It is parsed, never evaluated."""

import re
from collections.abc import Callable
from typing import NamedTuple

from tupik.model.errors import InputError

_SHAPE = (
    "a rule is `count` or a column; then perhaps `per COLUMN` or"
    " `where COLUMN is TEXT`; then <=, >= or = and a number"
)
_LONGEST = 1000
_SIDES = {
    "<=": "at_most",
    "=<": "at_most",
    "≤": "at_most",
    ">=": "at_least",
    "=>": "at_least",
    "≥": "at_least",
    "=": "exactly",
    "==": "exactly",
}
_LIMIT = re.compile(r"(.*[^<>=≤≥!])([<>=≤≥!]+)([^<>=≤≥!]+)", re.DOTALL)
_QUOTED = re.compile(r""""[^"]*"|(?<!\w)'[^']*'(?!\w)""")
_SCOPE = re.compile(r"\s(?:per|where)\s", re.IGNORECASE)
_IS = re.compile(r"\sis\s", re.IGNORECASE)


class Spoken(NamedTuple):
    """The parts of a rule. `column` is None for a count, and `side` is a keyword of `Total`."""

    column: str | None
    per: str | None
    where: tuple[str, str] | None
    side: str
    number: str

    @property
    def subject(self) -> str:
        """The rule without its limit."""
        scope = (
            f" per {self.per}" if self.per else " where {} is {}".format(*self.where) if self.where else ""
        )
        return (self.column or "count") + scope


def parse(text: str, is_column: Callable[[str], bool]) -> Spoken:
    """The parts of a rule. A column's own name may hold "per", "where" or "is"; quotes settle any doubt.

    >>> parse("cost per unit per site <= 1,200", {"cost per unit", "site"}.__contains__)
    Spoken(column='cost per unit', per='site', where=None, side='at_most', number='1,200')
    """
    if len(text) > _LONGEST:
        raise InputError(f"a rule has at most {_LONGEST:,} characters")
    if not ((found := _LIMIT.fullmatch(text.strip())) and found[1].strip() and found[3].strip()):
        raise InputError(_SHAPE)
    left, sign, number = map(str.strip, found.groups())
    if sign not in _SIDES:
        raise InputError(f"{sign} is no comparison that a rule can make; write <=, >= or =")
    readings = [Spoken(_column(left), None, None, _SIDES[sign], number)]
    for head, word, tail in _splits(left, _SCOPE):
        plain = readings[0]._replace(column=_column(head))
        if word == "per":
            readings.append(plain._replace(per=_unquoted(tail)))
        for column, _, wanted in _splits(tail, _IS) if word == "where" else ():
            readings.append(plain._replace(where=(_unquoted(column), _unquoted(wanted))))
    fitting = [
        one
        for one in readings
        if all(map(is_column, filter(None, (one.column, one.per, one.where and one.where[0]))))
    ]
    if len(fitting) > 1:
        raise InputError("it can be read in two ways; put the columns' names in quotes")
    if not fitting and len(readings) == 1 and _splits(left, _SCOPE):
        raise InputError(_SHAPE)
    return fitting[0] if fitting else readings[len(readings) > 1]


def _splits(text: str, word: re.Pattern[str]) -> list[tuple[str, str, str]]:
    """Every way to part the text at such a word, outside quotes."""
    masked = _QUOTED.sub(lambda found: "_" * len(found[0]), text)
    return [(text[: at.start()], at[0].strip().lower(), text[at.end() :]) for at in word.finditer(masked)]


def _column(text: str) -> str | None:
    return None if text.strip().lower() == "count" else _unquoted(text)


def _unquoted(text: str) -> str:
    return text[1:-1] if _QUOTED.fullmatch(text := text.strip()) else text
