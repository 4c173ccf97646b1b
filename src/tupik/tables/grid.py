"""From the raw rows of a text file or a sheet to a table: find the header, and square the rows."""

import re
from collections.abc import Sequence
from itertools import compress, pairwise, takewhile

from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.names import Role, count_names, role_of
from tupik.tables.spellings import is_number
from tupik.tables.table import Row, Table

# A spoiled or missing number. Taking it for a header or a title would drop its row.
_SPOILED = re.compile(
    r"\W*\d\S*(?: \S+)?|[-+]?(?:nan|inf|infinity)|n/?a|null|none|true|false|-+|\?+|#\S+[!?A]|=.*", re.I
)
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")


def tabulate(source: str, rows: list[Row], lines: Sequence[int], asked: Sequence[str]) -> Table:
    """The table in `rows`, less empty rows. Its rows may still differ in length: see `square`."""
    filled = list(map(bool, map(str.strip, map("".join, rows))))
    if not all(filled):
        rows, lines = list(compress(rows, filled)), list(compress(lines, filled))
    if not rows:
        raise InputError(f"{source}: the file is empty")
    limits.check(max(map(len, rows)), limits.MAX_COLUMNS, "columns", source)
    top = rows[: limits.SAMPLE_ROWS]
    at = find_header(top, asked)
    if at is None:
        above = start = _count_titles(top)
        header = [""] * len(rows[start])
    else:
        above, start = at, at + 1
        header = [" ".join(cell.split()) for cell in rows[at]]
    preamble = list(zip(lines[:above], rows[:above], strict=True))
    table = Table(source, header, rows[start:], lines[start:], preamble=preamble)
    if len(header) == 1 and table.rows and lines[-1] - lines[start] >= len(table.rows):
        gap = next(line + 1 for line, following in pairwise(table.lines) if following > line + 1)
        table.notes.append(f"skipped empty lines among the numbers, from line {gap}")
    return table


def find_header(top: Sequence[Row], asked: Sequence[str]) -> int | None:
    """The row with the most known names; failing that, the row of words just above the numbers."""
    titles = _count_titles(top)
    names = [count_names(row, asked) for row in top]
    candidates, widest = [], 0
    for at, row in enumerate(top):
        if not any(map(is_number, row)):
            widest = max(widest, _filled(row))
            candidates += [at] if names[at] and at >= titles else []
        elif _filled(row) > widest and (names[at] > 1 or (names[at] and _has_years(row))):
            candidates.append(at)
    if candidates:
        return max(candidates, key=lambda at: (names[at], _filled(top[at]), _is_above_numbers(top, at)))
    for at in takewhile(lambda at: _is_words(top[at]), range(titles, len(top))):
        if _is_above_numbers(top, at) and _filled(top[at]) >= _filled(top[at + 1]) - 1:
            return at
    return None


def square(table: Table, *, exact: bool) -> None:
    """Give every row the header's length, refusing a row whose cells may have slid into other columns.

    With `exact`, as between spaces, no cell can be empty, so any other length is refused.
    """
    width, lengths = len(table.header), set(map(len, table.rows))
    if lengths <= {width}:
        return
    limits.check(width * len(table.rows), limits.MAX_CELLS, "cells", table.source)
    rows = table.rows
    table.rows = [row if len(row) == width else (*row, *[""] * (width - len(row)))[:width] for row in rows]
    # A row may stop before a comment or a capacity, but a number left out could be any of its numbers.
    counted = [at for at in range(width) if role_of(table.header[at]) is not Role.CAPACITY]
    shortest = max((at + 1 for at in counted if table.has_numbers(at)), default=0)
    # A stray separator pushes the last cell out, which shows unless that cell may be empty.
    may_trail = len(lengths) == 1 or all(map(str.strip, table.column(width - 1)))
    for line, row in zip(table.lines, rows, strict=True):
        too_long = len(row) > width and (not may_trail or "".join(row[width:]).strip())
        if too_long or len(row) < shortest or (exact and len(row) != width):
            raise _ragged(table, line, len(row))


def _ragged(table: Table, line: int, length: int) -> InputError:
    width = len(table.header)
    place = f"{table.source}, line {line}"
    counts = f"the row has {length} of the table's {width} cells"
    if length < width:
        return InputError(f"{place}, {table.title(length)}: a cell is missing; {counts}")
    return InputError(
        f"{place}, column {width + 1}: the row has {length} cells, but the table has {width} columns; "
        f"put quotes round a cell that contains {table.separator!r}"
    )


def _count_titles(top: Sequence[Row]) -> int:
    """How many rows at the top are a lone text above a table of several columns."""
    for at, row in enumerate(top):
        if _filled(row) > 1:
            return at
        if any(map(is_number, row)):
            break
    return 0


def _is_above_numbers(top: Sequence[Row], at: int) -> bool:
    return at + 1 < len(top) and any(map(is_number, top[at + 1]))


def _has_years(row: Row) -> bool:
    """Whether the row's numbers are successive years, as in the header `Project,2024,2025`."""
    numbers = [cell.strip() for cell in row if is_number(cell)]
    years = [int(cell) for cell in numbers if _YEAR.fullmatch(cell)]
    return len(numbers) == len(years) > 1 and all(abs(one - other) == 1 for one, other in pairwise(years))


def _is_words(row: Row) -> bool:
    return not any(is_number(cell) or _SPOILED.fullmatch(cell.strip()[:100]) for cell in row)


def _filled(row: Row) -> int:
    return sum(1 for cell in row if cell.strip())
