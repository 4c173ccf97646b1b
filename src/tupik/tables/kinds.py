"""What a cell looks like, apart from whether it can be read. Layout and roles are settled from this."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise

from tupik.tables.cells import Typed
from tupik.tables.spellings import half_width, is_number
from tupik.tables.vocabulary import phrase, phrases

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE = re.compile(
    rf"(?:[0-9]{{4}}([-/.])[0-9]{{1,2}}\1[0-9]{{1,2}}|[0-9]{{1,2}}([-/.])[0-9]{{1,2}}\2(?:[0-9]{{4}}|[0-9]{{2}})"
    rf"|[0-9]{{1,2}}[- ]?{_MONTH}(?:[- ,]+[0-9]{{2,4}})?|{_MONTH}[-"
    rf" ][0-9]{{1,4}}(?:,? [0-9]{{4}})?|[0-9]{{4}}年.*"
    r"|(?:19|20)[0-9]{2}-[0-9]{2}|[0-9]{1,2}/(?:19|20)[0-9]{2}|0[0-9]/[0-9]{2}|[0-9]{2}\.[0-9]{2}\."
    r"|[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})? ?[ap]m)(?:[T, ]+[0-9]{1,2}:[0-9].*)?",
    re.I,
)
# Digits first, perhaps behind signs, and one short word at most: a number with something wrong.
_FIGURE = re.compile(r"[^\w#]*[0-9](?:[-0-9.,:/'’ ]*[0-9])? ?(?:[^\s,]{1,8}|\(\w{1,12}\))?")
_CODE = re.compile(
    r"[0-9]+(?:-[0-9]+)+|[0-9]+[A-Za-z]+[0-9]\w*|[0-9]+(?:st|nd|rd|th)|[0-9]+(?:\.[0-9]{1,2}){2,}"
)
_VOID = re.compile(r"[-–—?*.]+|#\S+[!?A]|=.*")
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")
_COMPACT_DATE = re.compile(r"(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])[0-3][0-9]")
_LOOKALIKES = str.maketrans("OolI", "0011")
_LONGEST = 100


class Kind(Enum):
    BLANK = auto()
    FIGURE = auto()  # a number, or something that was meant for one
    VOID = auto()  # what people write for a number that they do not have
    DATE = auto()
    TEXT = auto()


def kind_of(cell: str) -> Kind:
    """
    >>> [kind_of(cell).name for cell in ("1 200 €", "12 boxes", "n/a", "01.03.2026", "INV-7", " ")]
    ['FIGURE', 'FIGURE', 'VOID', 'DATE', 'TEXT', 'BLANK']
    """
    text = half_width(cell).strip()
    if not text:
        return Kind.BLANK
    if isinstance(cell, Typed) or is_number(text):
        return Kind.FIGURE
    if len(text) > _LONGEST:
        return Kind.FIGURE if text[:_LONGEST].isdigit() else Kind.TEXT
    if _DATE.fullmatch(text):
        return Kind.DATE
    if is_mistyped(text) or (_FIGURE.fullmatch(text) and not _CODE.fullmatch(text)):
        return Kind.FIGURE
    return Kind.VOID if _VOID.fullmatch(text) or phrase(text) in phrases("rows.placeholders") else Kind.TEXT


def is_mistyped(text: str) -> bool:
    """Whether a letter stands for a digit, as in `l00`."""
    return sum(map(str.isdigit, text)) > 1 and not is_number(text) and is_number(text.translate(_LOOKALIKES))


def is_figure(cell: str) -> bool:
    """Whether the cell is a number, or was meant for one."""
    return kind_of(cell) is Kind.FIGURE


def are_figures(cells: Sequence[str]) -> bool:
    """Whether these filled cells are a column of numbers, however many of them are spoiled."""
    kinds = list(map(kind_of, cells))
    figures = kinds.count(Kind.FIGURE)
    if not any(map(is_number, cells)):
        return 2 * figures > len(kinds) - kinds.count(Kind.VOID)
    return 2 * figures >= len(kinds) - kinds.count(Kind.VOID)


def are_dates(cells: Sequence[str]) -> bool:
    """Whether most of these filled cells are dates."""
    dates = sum(kind_of(cell) is Kind.DATE or bool(_COMPACT_DATE.fullmatch(cell.strip())) for cell in cells)
    return 2 * dates > len(cells) and not any(
        kind_of(cell) is Kind.FIGURE and len(cell) > 8 for cell in cells
    )


def are_years(cells: Sequence[str]) -> bool:
    """Whether every cell could be a year."""
    return bool(cells) and all(_YEAR.fullmatch(cell.strip()) for cell in cells)


def are_serial(cells: Sequence[str]) -> bool:
    """Whether the cells count up by one, or are padded with zeros, as numbers that only name a row are."""
    digits = [cell.strip().removesuffix(".") for cell in cells]
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 30 for cell in digits):
        return False
    counts = len(digits) > 2 and all(int(later) - int(one) == 1 for one, later in pairwise(digits))
    return counts or any(len(cell) > 1 and cell[0] == "0" for cell in digits)
