"""Cells as dates, to compare them. Whether the day or the month comes first is for the caller to try."""

import re
from datetime import date, datetime

from tupik.tables.cells import Stored

_MONTHS = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"
_FIELD = re.compile(r"[0-9]+|[a-z]{3,}")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_DOTTED = re.compile(r"[0-9]{1,2}\.[0-9]")  # which no country writes with the month first
_EARLIEST_SHORT_YEAR = 1969  # a year of two digits is from then on, as in POSIX
_LONGEST = 40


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


def _date(year: str, month: str, day: str) -> date | None:
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        short_year = _EARLIEST_SHORT_YEAR + (int(year) - _EARLIEST_SHORT_YEAR) % 100
        return date(short_year if len(year) == 2 else int(year), number, int(day))
    except (ValueError, OverflowError):
        return None
