"""The kinds of setting that only scheduling has."""

import re
from datetime import date
from fractions import Fraction

from tupik.jobs.settings import Kind

_WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_NAME_AND_DAYS = re.compile(r"(.*\S)[ =:]+([0-9-]{10}(?: ?\.\. ?[0-9-]{10})?)")


def _day(text: str) -> date:
    if not _ISO.fullmatch(text.strip()):
        raise ValueError
    return date.fromisoformat(text.strip())


def _days(text: str) -> tuple[date, date]:
    first, dots, last = text.partition("..")
    days = _day(first), _day(last if dots else first)
    if days[0] > days[1]:
        raise ValueError
    return days


def _days_off(text: str) -> tuple[str, tuple[date, date]]:
    parts = _NAME_AND_DAYS.fullmatch(text.strip())
    if parts is None:
        raise ValueError
    return parts[1].rstrip("=: "), _days(parts[2])


def _weekday(text: str) -> int:
    (day,) = [day for day, name in enumerate(_WEEKDAYS) if len(text) > 1 and name.startswith(text)]
    return day


def _workdays(text: str) -> frozenset[int]:
    """
    >>> sorted(_workdays("sun-tue,thu"))
    [0, 1, 3, 6]
    """
    days: set[int] = set()
    for part in text.lower().replace(" ", "").split(","):
        first_name, dash, last_name = part.partition("-")
        first = _weekday(first_name)
        length = (_weekday(last_name) - first) % 7 if dash else 0
        days.update((first + step) % 7 for step in range(length + 1))
    return frozenset(days)


def _hours(text: str) -> Fraction:
    if not re.fullmatch(r"[0-9]{1,2}(?:[.,][0-9]{1,6})?", text.strip()):
        raise ValueError
    hours = Fraction(text.strip().replace(",", "."))
    if not 0 < hours <= 24:
        raise ValueError
    return hours


DAY = Kind("a date such as 2027-03-01", _day)
DAYS = Kind("a date such as 2027-03-26, or a stretch such as 2027-12-24..2027-12-31", _days)
DAYS_OFF = Kind("a name and its dates, such as Odile 2027-03-08..2027-03-12", _days_off)
WEEKDAYS = Kind("days of the week, such as mon-fri or mon,wed,sat", _workdays)
HOURS = Kind("a number of hours above 0, and 24 at most", _hours)
