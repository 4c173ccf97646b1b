"""A rule as it is typed: `count per team <= 3`. It is parsed, never evaluated."""

import re
from collections.abc import Callable
from typing import NamedTuple

from tupik.model.errors import InputError

_GRAMMAR = (
    "a rule is `count` or a column; then perhaps `per COLUMN` or"
    " `where COLUMN is TEXT or TEXT`; then <=, >= or = and a number"
)
_LONGEST_RULE = 1000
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
_LAST_COMPARISON = re.compile(r"(.*[^<>=≤≥!])([<>=≤≥!]+)([^<>=≤≥!]+)", re.DOTALL)
_QUOTED = re.compile(r""""[^"]*"|(?<!\w)'[^']*'(?!\w)""")  # an apostrophe within a word is no quote
_PER_OR_WHERE = re.compile(r"\s(?:per|where)\s", re.IGNORECASE)
_RESERVED = re.compile(r"\b(?:is|or|not|empty|blank)\b|[<>=≤≥≠]", re.IGNORECASE)
_IS = re.compile(r"\sis\s", re.IGNORECASE)


class Spoken(NamedTuple):
    """The parts of a rule."""

    column: str | None
    """The column to add up, or None for a count."""
    per: str | None
    """The column whose groups each have the limit."""
    where: tuple[str, str] | None
    """A column, and what it has in the rows that count, as it was typed."""
    side: str
    """A keyword of `Total`."""
    number: str

    @property
    def subject(self) -> str:
        """The rule without its limit."""
        subject = self.column or "count"
        if self.per:
            return f"{subject} per {self.per}"
        if self.where:
            column, text = self.where
            return f"{subject} where {column} is {unquoted(text)}"
        return subject

    @property
    def columns(self) -> list[str]:
        """The names that must be the table's columns."""
        names = self.column, self.per, self.where[0] if self.where else None
        return [name for name in names if name]


def parse(text: str, is_column: Callable[[str], bool]) -> Spoken:
    """The parts of a rule. A column's own name may hold "per", "where" or "is"; quotes settle any doubt.

    >>> parse("cost per unit per site <= 1,200", {"cost per unit", "site"}.__contains__)
    Spoken(column='cost per unit', per='site', where=None, side='at_most', number='1,200')
    """
    subject, side, number = _comparison(text)
    unscoped = Spoken(column=_column(subject), per=None, where=None, side=side, number=number)
    scoped = _scoped_readings(subject, unscoped)

    fitting = [reading for reading in (unscoped, *scoped) if all(map(is_column, reading.columns))]
    if len(fitting) > 1:
        raise InputError("it can be read in two ways; put the columns' names in quotes")
    if fitting:
        return fitting[0]

    # No reading fits. The likeliest is returned, so that the caller can say which column is missing.
    if scoped:
        return scoped[0]
    if splits(subject, _PER_OR_WHERE):  # a `where` with no `is`
        raise InputError(_GRAMMAR)
    return unscoped


def _comparison(text: str) -> tuple[str, str, str]:
    """What is limited, the side of the limit, and its number."""
    if len(text) > _LONGEST_RULE:
        raise InputError(f"a rule has at most {_LONGEST_RULE:,} characters")
    parts = _LAST_COMPARISON.fullmatch(text.strip())
    if parts is None:
        raise InputError(_GRAMMAR)
    subject, sign, number = map(str.strip, parts.groups())
    if not subject or not number:
        raise InputError(_GRAMMAR)
    if sign not in _SIDES:
        raise InputError(f"{sign} is no comparison that a rule can make; write <=, >= or =")
    return subject, _SIDES[sign], number


def _scoped_readings(subject: str, unscoped: Spoken) -> list[Spoken]:
    """Every way to read the subject as having a `per` or a `where`."""
    readings = []
    for head, word, scope in splits(subject, _PER_OR_WHERE):
        reading = unscoped._replace(column=_column(head))
        if word == "per":
            readings.append(reading._replace(per=unquoted(scope)))
        else:
            for column, _, wanted in splits(scope, _IS):
                readings.append(reading._replace(where=(unquoted(column), wanted.strip())))
    return readings


def splits(text: str, words: re.Pattern[str]) -> list[tuple[str, str, str]]:
    """Every way to part the text at such a word, outside quotes: what is before, the word, what is after."""
    masked = _QUOTED.sub(lambda quote: "_" * len(quote[0]), text)
    return [
        (text[: word.start()], word[0].strip().lower(), text[word.end() :]) for word in words.finditer(masked)
    ]


def _column(text: str) -> str | None:
    return None if text.strip().lower() == "count" else unquoted(text)


def as_entry(text: str) -> str:
    """The text as one term of a rule or a condition: in quotes, if it has a word of their grammar."""
    return f'"{text}"' if _RESERVED.search(text) and '"' not in text else text


def unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if _QUOTED.fullmatch(text) else text
