"""Cells as dates, to compare them. Whether the day or the month comes first is for the caller to try."""

import re
from collections.abc import Iterable
from datetime import date, datetime

from tupik.tables.cells import Stored

_MONTHS = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"
_FIELD = re.compile(r"[0-9]+|[a-z]{3,}")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_DOTTED = re.compile(r"[0-9]{1,2}\.[0-9]")  # which no country writes with the month first
_EARLIEST_SHORT_YEAR = 1969  # a year of two digits is from then on, as in POSIX
_LONGEST = 40

_WEEKDAYS = "mon", "tue", "wed", "thu", "fri", "sat", "sun"
_LEADING_WORD = re.compile(r"\s*([^\W\d]{2,9})\.?,? +(?=[0-9]+[./-]|[0-9]+ [^\W\d]|[^\W\d]{3})")


def date_in(cell: str, is_day_first: bool) -> date | None:
    """The date that a cell starts with, if it is one in this order.

    >>> [str(date_in(cell, True)) for cell in ("2027-03-04 9:00", "4/3/27", "Mar 4, 2027", "3/14/2027")]
    ['2027-03-04', '2027-03-04', '2027-03-04', 'None']
    """
    if isinstance(cell, Stored) and isinstance(cell.original, date):
        return cell.original.date() if isinstance(cell.original, datetime) else cell.original
    text = cell.strip().lower()[:_LONGEST]
    compact = _COMPACT.fullmatch(text)
    fields = list(compact.groups()) if compact else _FIELD.findall(text)[:3]
    if len(fields) < 3:
        return None
    first, second, third = fields
    if first.isdigit() and len(first) == 4:
        return _date(year=first, month=second, day=third)
    if second.isalpha() or _DOTTED.match(text) or (is_day_first and first.isdigit()):
        return _date(year=third, month=second, day=first)
    return _date(year=third, month=first, day=second)


def day_orders(cells: Iterable[str]) -> list[bool]:
    """Whether the day comes first, for each way in which most of these cells are dates. The likelier leads.

    A weekday must agree with its date, and a project's dates lie near to each other.
    """
    cells = list(dict.fromkeys(filter(str.strip, cells)))
    readings = {
        is_day_first: [date_of(cell, is_day_first) for cell in cells] for is_day_first in (False, True)
    }
    dates = {is_day_first: list(filter(None, days)) for is_day_first, days in readings.items()}
    most = max(map(len, dates.values()))
    if readings[False] == readings[True]:
        return [False]
    orders = [is_day_first for is_day_first in dates if len(dates[is_day_first]) == most]
    return sorted(orders, key=lambda is_day_first: max(dates[is_day_first]) - min(dates[is_day_first]))


def date_of(cell: str, is_day_first: bool) -> date | None:
    """A cell's date, which may follow its weekday, as in `Mon 3/1/27`."""
    weekday = _LEADING_WORD.match(cell)
    if weekday is None:
        return date_in(cell, is_day_first)
    day = date_in(cell[weekday.end() :], is_day_first)
    name = weekday[1][:3].lower()
    return None if day is not None and name in _WEEKDAYS and _WEEKDAYS[day.weekday()] != name else day


def _date(year: str, month: str, day: str) -> date | None:
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        short_year = _EARLIEST_SHORT_YEAR + (int(year) - _EARLIEST_SHORT_YEAR) % 100
        return date(short_year if len(year) == 2 else int(year), number, int(day))
    except (ValueError, OverflowError):
        return None
