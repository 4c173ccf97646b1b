"""Spans of working time as planners write them: `1 day?`, `2 wks`, `1w 2d`, `PT16H0M0S`."""

import re
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from tupik.tables.cells import Typed
from tupik.tables.vocabulary import bare, phrase, section, spellings

_WEEKS_A_MONTH = 4
_LONGEST = 80

_TERM = re.compile(r"\s*([0-9]{1,15}(?:[.,][0-9]{1,20})?|[.,][0-9]{1,20})\s*([^\W\d]*)\.?\s*")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_ISO_PREFIX = re.compile(r"^p(?=[0-9])|^pt(?=[0-9])|(?<=[0-9]d)t(?=[0-9])")


class Term(NamedTuple):
    amount: Fraction
    unit: str | None
    """A key of the vocabulary's `plan.units`; None for a bare number."""
    word: str
    is_elapsed: bool = False
    """Whether it runs by night and at weekends too, as `3 edays` does."""
    is_estimate: bool = False


class WorkingTime(NamedTuple):
    hours_per_day: Fraction
    days_per_week: Fraction

    def days_in(self, unit: str) -> Fraction:
        hour = 1 / self.hours_per_day
        week = self.days_per_week
        sizes = {"second": hour / 3600, "minute": hour / 60, "hour": hour, "week": week}
        return (sizes | {"day": Fraction(1), "month": _WEEKS_A_MONTH * week})[unit]

    def amount(self, terms: list[Term], unit: str) -> Fraction:
        """The terms together, in this unit. A bare number is in it already."""
        return sum(
            (term.amount * self._days_in_one(term, unit) for term in terms), Fraction(0)
        ) / self.days_in(unit)

    def _days_in_one(self, term: Term, unit: str) -> Fraction:
        if term.is_elapsed and term.unit in ("second", "minute", "hour"):
            return self.days_in(term.unit) * self.hours_per_day / 24
        return self.days_in(term.unit or unit)


def terms_in(cell: str) -> list[Term] | None:
    """The terms of a span; None if it is none, or its digits could be read in two ways.

    >>> [(str(term.amount), term.unit) for term in terms_in("1w 2,5 days?")]
    [('1', 'week'), ('5/2', 'day')]
    """
    if len(cell) > _LONGEST:
        return None
    text = _ISO_PREFIX.sub("", bare(cell).strip().removesuffix("?"))
    terms: list[Term] = []
    place = 0
    while place < len(text):
        term = _TERM.match(text, place)
        if term is None:
            return None
        word = term[2]
        is_elapsed = word not in _units() and word[:1] == "e" and word[1:] in _units()
        unit = _units().get(word[1:] if is_elapsed else word)
        if unit is None and (word or terms or term.end() < len(text)):
            return None
        # No work takes thousands of days, but one may take thousands of hours.
        if (
            unit not in ("day", "week", "month")
            and _MAY_BE_THOUSANDS.fullmatch(term[1])
            and not isinstance(cell, Typed)
        ):
            return None
        terms.append(Term(Fraction(term[1].replace(",", ".")), unit, word, is_elapsed, "?" in cell))
        place = term.end()
    return terms or None


def unit_named(header: str) -> str | None:
    """The unit in a column's name, as in `Duration (days)`. A single letter counts only at its end."""
    words = phrase(header).split()
    named = [word for word in words[:-1] if len(word) > 1] + words[-1:]
    return next((_units()[word] for word in reversed(named) if word in _units()), None)


@cache
def _units() -> dict[str, str]:
    return {bare(word): unit for unit, entry in section("plan.units").items() for word in spellings(entry)}
