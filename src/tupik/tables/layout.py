"""From raw rows to a table, by their shape alone: preamble, header, labelled cells, body and footer."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress, count, pairwise
from operator import eq, not_

from tupik.model.errors import InputError
from tupik.tables import limits, units
from tupik.tables.kinds import Kind, are_years, is_figure, kind_of
from tupik.tables.names import Role, count_names, role_of
from tupik.tables.options import ReadOptions
from tupik.tables.spellings import is_number
from tupik.tables.table import Row, Table, filled, quoted
from tupik.tables.vocabulary import phrase, phrases

_RULE = re.compile(r"[-=+:|_─═┼\s]*[-=_─═]{3}[-=+:|_─═┼\s]*")
_LABELLED = re.compile(r"([^:=]{1,40})[:=](.+)|(\D{1,40}) (\S*\d.*)")
_FOOTER_ROWS = 30


def tabulate(table: Table, options: ReadOptions, exact: bool = False) -> Table:
    """Find the parts of a table whose `rows` are still the file's own, and square its body.

    With `exact`, as between spaces, no cell can be empty, so a row of another length is refused.
    """
    _drop_empty_rows(table)
    if not table.rows:
        raise InputError(f"{table.source}: the file is empty")
    limits.check(max(map(len, table.rows)), limits.MAX_COLUMNS, "columns", table.source)
    if options.skip_rows:
        _drop_asked_rows(table, options)
    _take_side_cells(table)
    _take_header(table, options)
    _take_footer(table, options)
    _take_labelled_capacity(table, options)
    square(table, exact=exact)
    if len(table.header) == 1 and (
        gaps := table.breaks.intersection(table.lines[1:] if table.breaks else ())
    ):
        table.remark(f"skipped empty lines among the numbers, from line {min(gaps) - 1}")
    return table


def _drop_empty_rows(table: Table) -> None:
    """Remove the rows that are empty, or only a rule, and remember where they were."""
    texts = list(map(str.strip, map("".join, table.rows)))
    if re.search("---|===|___|───|═══", "\n".join(texts)):
        is_table = max(map(len, table.rows)) > 1  # in a list, a few dashes may stand for a number
        texts = [
            "" if _RULE.fullmatch(text[:500]) and (is_table or len(text) > 3) else text for text in texts
        ]
    if not all(texts):
        table.breaks = set(compress(table.lines[1:], map(not_, texts)))
        table.breaks -= {line + 1 for line in table.omitted}
        table.rows, table.lines = list(compress(table.rows, texts)), list(compress(table.lines, texts))


def _drop_asked_rows(table: Table, options: ReadOptions) -> None:
    wanted = set(options.skip_rows or ())
    if absent := wanted.difference(table.lines):
        raise InputError(
            f"{table.source}: --skip-row {min(absent)}: there is no such {table.unit}, or it is empty"
        )
    table.leave_out({row: "as asked" for row, line in enumerate(table.lines) if line in wanted})
    if not table.rows:
        raise InputError(f"{table.source}: --skip-row leaves nothing")


def is_wordy(row: Row) -> bool:
    """Whether a row has nothing that stands for a number or a date."""
    return all(kind_of(cell) in (Kind.BLANK, Kind.TEXT) for cell in row)


def find_header(top: Sequence[Row], asked: Sequence[str]) -> int | None:
    """The row of words with the most known names; failing that, the first that is as wide as the body."""
    body = [row for row in top if not is_wordy(row)]
    widths = Counter(len(filled(row)) for row in body)
    width = max(widths, key=lambda cells: cells * widths[cells], default=0)
    first = next(
        (at for at, row in enumerate(top) if not is_wordy(row) and len(filled(row)) >= width), len(top)
    )
    last = max((at for at, row in enumerate(top) if not is_wordy(row)), default=len(top))
    ranked: list[tuple[int, int, int, int]] = []
    for at, row in enumerate(top[:last]):
        names, cells = count_names(row, asked), len(filled(row))
        if not is_wordy(row):
            figures = [cell for cell in row if is_figure(cell)]
            successive = are_years(figures) and all(abs(int(a) - int(b)) == 1 for a, b in pairwise(figures))
            if at > first or not (names > 1 or (names and successive and len(figures) > 1)):
                continue
        if names == 1 and ranked and any(phrase(cell) in phrases("rows.total") for cell in row[:1]):
            continue
        is_title = cells == 1 < width or (cells < width - 1 and not names)
        if not is_title and (at <= first or (names > 1 or names == cells == width)):
            is_later_better = (width == 1 and not names) or (names > 1 and at < first and is_wordy(row))
            # Of lone words above a list, the last names it. Of wider rows the first does, and a later one
            # is an item.
            ranked.append((names, min(cells, width), at if is_later_better else -at, at))
    return max(ranked)[-1] if ranked else None


def _take_header(table: Table, options: ReadOptions) -> None:
    rows, lines = table.rows, table.lines
    top = rows[: limits.SAMPLE_ROWS]
    at = find_header(top, options.columns) if options.header is None else _asked_header(table, options.header)
    if at is None:
        above = start = _count_titles(table, top)
        header = [""] * Counter(map(len, rows[start : start + limits.SAMPLE_ROWS])).most_common(1)[0][0]
    else:
        above, start = at, at + 1
        header = [" ".join(cell.split()) for cell in rows[at]]
        if start + 1 < len(rows) and (joined := _with_second_row(header, rows[start])):
            header, start = joined, start + 1
    table.preamble = list(zip(lines[:above], rows[:above], strict=True))
    table.header, table.rows, table.lines = header, rows[start:], lines[start:]
    if at is not None and rows[at] in table.rows:
        repeats = compress(count(), map(eq, table.rows, [rows[at]] * len(table.rows)))
        table.leave_out(dict.fromkeys(repeats, "the header again"))


def _asked_header(table: Table, wanted: str) -> int | None:
    if wanted == "none":
        return None
    if not (wanted.isdecimal() and len(wanted) < 9 and int(wanted) in table.lines):
        raise InputError(
            f"{table.source}: --header must be 'none' or a filled {table.unit}'s number, not {quoted(wanted)}"
        )
    return table.lines.index(int(wanted))


def _with_second_row(header: list[str], row: Row) -> list[str] | None:
    """The header joined with a row of units or of parts under it, if `row` is one."""
    cells = [cell.strip() for cell in (*row, *[""] * len(header))][: len(header)]
    words = [cell.strip("()[]") for cell in cells if cell]
    if len(header) > 1 and words and not cells[0] and all(map(units.is_known, words)):
        return [
            f"{name} ({cell.strip('()[]')})" if cell else name
            for name, cell in zip(header, cells, strict=True)
        ]
    spans = any(cell and not name for name, cell in list(zip(header, cells, strict=True))[1:])
    if cells[0] or not header[0] or not spans or not (is_wordy(cells) or are_years(words)):
        return None
    owners = list(header)
    for at in range(1, len(owners)):
        owners[at] = owners[at] or (owners[at - 1] if cells[at] else "")
    return [f"{name} {cell}".strip() for name, cell in zip(owners, cells, strict=True)]


def _count_titles(table: Table, top: Sequence[Row]) -> int:
    """How many rows above a table with no header are a lone text, and not an item that lacks its numbers."""
    titles = next((at for at, row in enumerate(top) if len(filled(row)) > 1 or any(map(is_figure, row))), 0)
    if titles and table.lines[titles] not in table.breaks and len(top[titles - 1]) == len(top[titles]):
        return titles - 1
    return titles


def _take_side_cells(table: Table) -> None:
    """Remove a label and its number, or a few such, that stand to the right of the table."""
    top = table.rows[: limits.SAMPLE_ROWS]
    last = max(filled(row)[-1] for row in top)
    side = [(row[last - 1], row[last]) for row in top if filled(row)[-1] >= last - 1 and len(row) > last]
    if last < 2 or not side or not (is_figure(side[0][1]) and kind_of(side[0][0]) is Kind.TEXT):
        return
    apart = not any(len(row) > last - 2 and row[last - 2].strip() for row in top)
    named = [cells for cells in side if role_of(cells[0]) is Role.CAPACITY]
    inner = [row[: last - 1] for row in top if filled(row[: last - 1])]
    if sum(filled(row)[-1] >= last - 1 for row in table.rows[: 2 * limits.SAMPLE_ROWS]) != len(side):
        return
    if not (apart or named == side[:1] == side) or not any(
        map(is_figure, (cell for row in inner for cell in row))
    ):
        return
    if len(side) >= len(inner) and not named:
        return
    table.remark(f"the cells beside the table, from {quoted(side[0][0])} on, are no part of it")
    for label, cell in named:
        table.stated.append((label, cell))
    table.rows = [row[: last - 1 - apart] for row in table.rows]
    breaks = table.breaks
    _drop_empty_rows(table)
    table.breaks |= breaks


def _take_footer(table: Table, options: ReadOptions) -> None:
    """Leave out closing remarks: lone texts that stand apart from the body, or say what they are."""
    start = len(table.rows)
    while start > max(len(table.rows) - _FOOTER_ROWS, 1) and _is_remark(
        table.rows[start - 1], len(table.header)
    ):
        start -= 1
    for first in range(start, len(table.rows)):
        text = "".join(table.rows[first]).strip()
        if table.lines[first] in table.breaks or not text[0].isalnum() or _opens_footer(text):
            rows = (
                row
                for row in range(first, len(table.rows))
                if table.lines[row] not in (options.keep_rows or ())
            )
            table.leave_out(dict.fromkeys(rows, "text below the table"))
            return


def _is_remark(row: Row, width: int) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    if len(cells) > 1:
        return _opens_footer(cells[0]) and not any(map(is_figure, cells))
    return (kind_of(cells[0]) is Kind.TEXT and (" " in cells[0] or len(row) < width)) or cells[0].endswith(
        " rows)"
    )


def _opens_footer(text: str) -> bool:
    words = phrase(text[:100]).split()
    return bool({" ".join(words[:1]), " ".join(words[:2])} & phrases("rows.footer"))


def _take_labelled_capacity(table: Table, options: ReadOptions) -> None:
    """Take a capacity from a row such as `Budget, 600`, above the table or at its foot."""
    for line, cells in list(table.preamble):
        if found := _labelled_capacity(cells):
            table.stated.append(found)
            table.preamble.remove((line, cells))
    for row in sorted(
        {0, *range(max(len(table.rows) - 3, 0), len(table.rows))} if table.rows[1:] else (), reverse=True
    ):
        if (found := _labelled_capacity(table.rows[row])) and table.lines[row] not in (
            options.keep_rows or ()
        ):
            fuller = len(filled(table.rows[row - 1 if row else 1])) > 2
            if fuller or table.lines[row or 1] in table.breaks:
                table.stated.append(found)
                table.leave_out({row: f"it states the {found[0].strip(' :').lower()}"})


def _labelled_capacity(row: Row) -> tuple[str, str] | None:
    cells = [cell for cell in row if cell.strip()]
    if len(cells) == 1 and (found := _LABELLED.fullmatch(cells[0].strip()[:100])):
        cells = list(filter(None, found.groups()))
    if len(cells) == 3 and units.is_known(cells[2].strip()):
        cells = [f"{cells[0]} ({cells[2].strip()})", cells[1]]
    is_one = len(cells) == 2 and role_of(cells[0]) is Role.CAPACITY and is_number(cells[1])
    return (cells[0], cells[1]) if is_one else None


def square(table: Table, *, exact: bool) -> None:
    """Give every row the header's length, refusing a row whose cells may have slid into other columns."""
    width, lengths = len(table.header), set(map(len, table.rows))
    if lengths <= {width}:
        return
    limits.check(width * len(table.rows), limits.MAX_CELLS, "cells", table.source)
    rows = table.rows
    table.rows = [row if len(row) == width else (*row, *[""] * (width - len(row)))[:width] for row in rows]
    # A row may stop before a comment or a capacity, but a number left out could be any of its numbers.
    counted = [at for at in range(width) if role_of(table.header[at]) is not Role.CAPACITY]
    shortest = max((at + 1 for at in counted if table.has_figures(at)), default=0)
    # A stray separator pushes the last cell out, which shows unless that cell may be empty.
    may_trail = len(lengths) == 1 or all(map(str.strip, table.column(width - 1)))
    for line, row in zip(table.lines, rows, strict=True):
        too_long = len(row) > width and (not may_trail or "".join(row[width:]).strip())
        too_short = len(row) < (width if exact else shortest) and any(map(is_figure, row))
        if too_long or too_short or (exact and len(row) > width):
            raise _ragged(table, line, len(row))


def _ragged(table: Table, line: int, length: int) -> InputError:
    width = len(table.header)
    if length < width:
        return table.error_at(
            line, length, f"a cell is missing; the row has {length} of the table's {width} cells"
        )
    cause = f"the row has {length} cells, but the table has {width} columns"
    return table.error_at(line, width, f"{cause}; put quotes round a cell that contains {table.separator!r}")
