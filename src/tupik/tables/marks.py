"""The one decimal mark of a table, and numbers given as options beside it."""

import re
from collections.abc import Sequence
from decimal import Decimal

from tupik.model.errors import InputError
from tupik.tables.spellings import (
    COMMA,
    CURRENCY,
    POINT,
    BadCellError,
    Typed,
    first_misfit,
    marks_of,
    parse,
)
from tupik.tables.table import Table, quoted

_WORDS = {".": POINT, "point": POINT, "dot": POINT, "period": POINT, ",": COMMA, "comma": COMMA}
_NAMES = {POINT: "point", COMMA: "comma"}
_DOLLARS = re.compile(r"\s*[-(]?[$£]")
_ASK = "give --decimal point or --decimal comma to name the decimal mark"


def given(decimal: str | None) -> str | None:
    """The mark that the option `--decimal` names."""
    if decimal is not None and decimal.lower() not in _WORDS:
        raise InputError(f"--decimal must be '.', ',', 'point' or 'comma', not {quoted(decimal)}")
    return decimal and _WORDS[decimal.lower()]


def decide(table: Table, columns: dict[int, list[str]]) -> str | None:
    """The mark with which all these columns are numbers, or None if no cell has a point or a comma."""
    texts = {column: _texts(cells) for column, cells in columns.items()}
    marked = {column: cells for column, cells in texts.items() if _has_mark("".join(cells))}
    if not marked:
        return None
    misfits = {mark: _first_misfit(marked, mark) for mark in (POINT, COMMA)}
    for_comma, for_point = misfits[POINT], misfits[COMMA]
    if for_comma and for_point:
        raise _conflict(table, for_comma, for_point)
    if for_comma or for_point:
        return COMMA if for_comma else POINT
    return _settle(table, marked)


def read_number(text: str, mark: str | None, what: str, separator: str | None = None) -> int | Decimal:
    """A number outside the rows. If it could be read both ways, the table's `mark` decides.

    >>> read_number("1.500", ",", "--target"), read_number("1.5", ",", "--target")
    (1500, Decimal('1.5'))
    """
    marks = marks_of(text)
    if len(marks) == 1 or type(text) is Typed:
        mark = marks[0]
    elif marks and mark is None and _has_mark(text) and _is_doubtful(text, separator):
        raise InputError(f"{what} {quoted(text)} is ambiguous; {_ASK}")
    try:
        return parse([text], mark or POINT)[0]
    except BadCellError as bad:
        raise InputError(f"{what} {quoted(text)} {bad.cause}") from None


def _texts(cells: list[str]) -> list[str]:
    """The cells, with a neutral zero for each that is stored as a number and so says nothing of the mark."""
    kinds = set(map(type, cells))
    if Typed not in kinds:
        return cells
    return ["0" if type(cell) is Typed else cell for cell in cells] if str in kinds else []


def _has_mark(text: str) -> bool:
    return POINT in text or COMMA in text


def _first_misfit(columns: dict[int, list[str]], mark: str) -> tuple[int, int] | None:
    for column, cells in columns.items():
        if (row := first_misfit(cells, mark)) is not None:
            return row, column
    return None


def _conflict(table: Table, for_comma: tuple[int, int], for_point: tuple[int, int]) -> InputError:
    for row, column in (for_comma, for_point):
        if not marks_of(table.rows[row][column]):
            return table.refusal(column, BadCellError(row, "is not a number"))
    (first, early), ((row, column), late) = sorted([(for_comma, COMMA), (for_point, POINT)])
    other = f"{quoted(table.rows[first[0]][first[1]])} in {table.unit} {table.lines[first[0]]}"
    cause = f"needs a decimal {_NAMES[late]}, but {other} needs a decimal {_NAMES[early]}; write all one way"
    return table.refusal(column, BadCellError(row, cause))


def _settle(table: Table, columns: dict[int, list[str]]) -> str:
    """Every mark has three digits after it, so it could be decimal or could part thousands."""
    row, column, cell = next(
        (row, column, cell)
        for mark in (COMMA, POINT)
        for column, cells in columns.items()
        for row, cell in enumerate(cells)
        if mark in cell
    )
    others = [table.sample(at) for at in range(len(table.header)) if at not in columns]
    if _is_doubtful(cell, table.separator) or any(map(_has_decimal_commas, others)):
        raise table.refusal(column, BadCellError(row, f"is ambiguous; {_ASK}"))
    if POINT in cell and table.separator != COMMA:
        table.notes.append(f"the point in {quoted(cell)} is read as decimal; if not, give --decimal comma")
    return POINT


def _is_doubtful(text: str, separator: str | None) -> bool:
    """Whether a number that has two readings lacks a usual one, such as $1,234 and a plain 1.234 have."""
    if COMMA in text:
        return not _DOLLARS.match(text)
    return separator == ";" or bool(CURRENCY.search(text))


def _has_decimal_commas(cells: Sequence[str]) -> bool:
    return first_misfit(cells, COMMA) is None and first_misfit(cells, POINT) is not None
