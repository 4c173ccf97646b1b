"""What a cell looks like, apart from whether it can be read. Layout and roles are settled from this."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise

from tupik.tables.cells import Typed
from tupik.tables.spellings import half_width, is_number
from tupik.tables.vocabulary import phrase, phrases

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATES = (
    r"[0-9]{4}([-/.])[0-9]{1,2}\1[0-9]{1,2}",  # 2026-03-01
    r"[0-9]{1,2}([-/.])[0-9]{1,2}\2(?:[0-9]{4}|[0-9]{2})",  # 01.03.2026
    rf"[0-9]{{1,2}}[- ]?{_MONTH}(?:[- ,]+[0-9]{{2,4}})?",  # 1 March 2026
    rf"{_MONTH}[- ][0-9]{{1,4}}(?:,? [0-9]{{4}})?",  # March 1, 2026
    r"[0-9]{4}年.*",
    r"(?:19|20)[0-9]{2}-[0-9]{2}",  # 2026-03
    r"[0-9]{1,2}/(?:19|20)[0-9]{2}",  # 3/2026
    r"0[0-9]/[0-9]{2}",  # 03/26
    r"[0-9]{2}\.[0-9]{2}\.",  # 01.03.
    r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})? ?[ap]m",  # 3:45 pm
)
_TIME_OF_DAY = r"[T, ]+[0-9]{1,2}:[0-9].*"
_DATE = re.compile(f"(?:{'|'.join(_DATES)})(?:{_TIME_OF_DAY})?", re.IGNORECASE)
_COMPACT_DATE = re.compile(r"(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])[0-3][0-9]")  # 20260301
_COMPACT_DATE_LENGTH = 8
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")

# Digits first, perhaps behind signs, and one short word at most: a number with something wrong.
_FIGURE = re.compile(r"[^\w#]*[0-9](?:[-0-9.,:/'’ ]*[0-9])? ?(?:[^\s,]{1,8}|\(\w{1,12}\))?")
_CODE = re.compile(
    r"[0-9]+(?:-[0-9]+)+"  # 555-0100
    r"|[0-9]+[A-Za-z]+[0-9]\w*"  # 2x4
    r"|[0-9]+(?:st|nd|rd|th)"  # 3rd
    r"|[0-9]+(?:\.[0-9]{1,2}){2,}"  # 1.2.3
)
_VOID = re.compile(r"[-–—?*.]+|#\S+[!?A]|=.*")  # dashes and the like, a workbook's error, or a formula
_OPENS_WITH_A_DIGIT = re.compile(r"[^\w#]*\d")
_LOOKALIKES = str.maketrans("OolI", "0011")

_LONGEST_MATCHED = 100
"""A longer cell is judged by its start alone, so that no pattern runs over it."""
_LONGEST_SERIAL = 29


class Kind(Enum):
    BLANK = auto()
    FIGURE = auto()  # a number, or something that was meant for one
    VOID = auto()  # what people write for a number that they do not have
    DATE = auto()
    TEXT = auto()


def stands_for_a_blank(cell: str) -> bool:
    """Whether a cell says that there is no number: it is empty, or has dashes or a word such as "n/a"."""
    text = cell.strip()
    return not text.strip("-–—") or (
        len(text) <= _LONGEST_MATCHED and phrase(text) in phrases("rows.placeholders")
    )


def kind_of(cell: str) -> Kind:
    """What a cell looks like.

    >>> [kind_of(cell).name for cell in ("1 200 €", "12 boxes", "n/a", "01.03.2026", "INV-7", " ")]
    ['FIGURE', 'FIGURE', 'VOID', 'DATE', 'TEXT', 'BLANK']
    """
    text = half_width(cell).strip()
    if not text:
        return Kind.BLANK
    if isinstance(cell, Typed) or is_number(text):
        return Kind.FIGURE
    if len(text) > _LONGEST_MATCHED:
        return Kind.FIGURE if text[:_LONGEST_MATCHED].isdigit() else Kind.TEXT
    if _DATE.fullmatch(text):
        return Kind.DATE
    if is_mistyped(text) or (_FIGURE.fullmatch(text) and not _CODE.fullmatch(text)):
        return Kind.FIGURE
    if _VOID.fullmatch(text) or phrase(text) in phrases("rows.placeholders"):
        return Kind.VOID
    return Kind.TEXT


def is_mistyped(text: str) -> bool:
    """Whether a letter stands for a digit, as in `l00`."""
    return sum(map(str.isdigit, text)) > 1 and not is_number(text) and is_number(text.translate(_LOOKALIKES))


def is_figure(cell: str) -> bool:
    """Whether the cell is a number, or was meant for one."""
    return kind_of(cell) is Kind.FIGURE


def is_meant_for_a_number(cell: str) -> bool:
    """Whether a cell is a figure, or starts like one and is no date, as `1w 2d` and `3-5` do."""
    kind = kind_of(cell)
    return kind is Kind.FIGURE or (kind is Kind.TEXT and _OPENS_WITH_A_DIGIT.match(cell) is not None)


def is_wordy(row: Sequence[str]) -> bool:
    """Whether a row has nothing that stands for a number or a date."""
    return all(kind_of(cell) in (Kind.BLANK, Kind.TEXT) for cell in row)


def are_figures(cells: Sequence[str]) -> bool:
    """Whether these filled cells are a column of numbers, however many of them are spoiled."""
    kinds = list(map(kind_of, cells))
    figures = kinds.count(Kind.FIGURE)
    others = len(kinds) - figures - kinds.count(Kind.VOID)
    # One sound number settles a tie.
    return figures >= others if any(map(is_number, cells)) else figures > others


def are_dates(cells: Sequence[str]) -> bool:
    """Whether most of these filled cells are dates, and none is a number too long to be one."""
    dates = [cell for cell in cells if kind_of(cell) is Kind.DATE or _COMPACT_DATE.fullmatch(cell.strip())]
    if 2 * len(dates) <= len(cells):
        return False
    return not any(is_figure(cell) and len(cell) > _COMPACT_DATE_LENGTH for cell in cells)


def are_years(cells: Sequence[str]) -> bool:
    """Whether every cell could be a year."""
    return bool(cells) and all(_YEAR.fullmatch(cell.strip()) for cell in cells)


def are_serial(cells: Sequence[str]) -> bool:
    """Whether the cells count up by one, or are padded with zeros, as numbers that only name a row are."""
    numbers = [cell.strip().removesuffix(".") for cell in cells]
    if not all(text.isascii() and text.isdigit() and len(text) <= _LONGEST_SERIAL for text in numbers):
        return False
    counts_up = len(numbers) > 2 and all(
        int(later) - int(earlier) == 1 for earlier, later in pairwise(numbers)
    )
    return counts_up or any(len(text) > 1 and text[0] == "0" for text in numbers)
