"""Bare numbers that are a list and no table: one a line, all on one line, or wrapped over several."""

import re
from dataclasses import replace
from itertools import islice

from tupik.formats.samples import most
from tupik.formats.worded import SPACED_THOUSANDS
from tupik.model.errors import refusal
from tupik.model.notes import give, setting
from tupik.tables import limits
from tupik.tables.layout import is_wordy
from tupik.tables.names import count_names
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Need, Roles
from tupik.tables.spellings import is_number
from tupik.tables.table import Row, Table, quoted

_LETTER_APART = re.compile(r"  \w$|^\w  ")  # so far from its number, it is a name and no unit
_WIDEST_RAGGED_TABLE = 5  # longer lines with a short one at the end are a wrapped list, and no table


def has_one_number_a_line(
    top: list[str], body: list[str], source: str, options: ReadOptions, roles: Roles
) -> bool:
    """Whether each line is one number. `1 234` may be that, or two columns, and a doubt is refused."""
    if not most(list(map(_is_one_cell, body))):
        return False
    numbers = [line for line in body if is_number(line)]
    if not most(list(map(_could_be_columns, numbers))):
        return True

    # Most lines are like `1 234`. The job, the header, the other lines or the options may tell which it is.
    if roles.need is Need.KNAPSACK or options.separator:
        return False
    if is_wordy(top[:1]):
        title = top[0]
        if count_names(title.split(), options.columns) > 1:
            return False
        if " " not in title or count_names([title], options.columns):
            return True
    widths = {len(number.split(" ")) for number in numbers}
    if len(widths) > 1 or not all(map(_is_bare_thousands, numbers)):
        return True
    if options.decimal:
        return options.last_numbered < 2
    if options.columns or len(top) == 1:
        return False
    raise refusal(
        source,
        f"a line like {quoted(body[0])} could be one number or several columns; "
        + give("decimal")
        + " (point or comma) if it is one number, or else the column, as in "
        + setting(roles.weight.setting, 2),
    )


def _is_one_cell(line: str) -> bool:
    return len(line.split()) == 1 or (is_number(line) and not _LETTER_APART.search(line))


def _could_be_columns(number: str) -> bool:
    """Whether the groups of a number's digits are numbers too."""
    groups = number.split(" ")
    return len(groups) > 1 and all(map(is_number, groups)) and bool(SPACED_THOUSANDS.fullmatch(number))


def _is_bare_thousands(number: str) -> bool:
    """Whether a number has spaces between its thousands, and ends with no decimal comma or unit."""
    last_group = number.split(" ")[-1]
    return bool(SPACED_THOUSANDS.fullmatch(number)) and last_group.replace(".", "").isdigit()


def loose_list(table: Table, options: ReadOptions, need: Need) -> Table | None:
    """Bare numbers on one line, or wrapped over lines of unequal length, as a list; None for a table."""
    if need is Need.KNAPSACK or options.columns:
        return None
    top = _filled_top(table)
    if not _is_loose_list(top):
        return None

    # A separator at the end of a line adds no item.
    rows = (row[:-1] if len(row) > 1 and not row[-1].strip() else row for row in table.rows)
    items: list[Row] = [(cell,) for row in rows for cell in row]
    limits.check(len(items), limits.MAX_ITEMS, "items", table.source)
    if len(top) > 1:
        table.remark("the lines are of unequal length, so they are read as one list")
    return replace(
        table,
        header=[""],
        rows=items,
        lines=range(1, len(items) + 1),
        unit="item",
        by_hand=False,
        separator=None,
    )


def _filled_top(table: Table) -> list[list[str]]:
    """The filled cells of the first rows that have any."""
    first_rows = islice(filter(None, table.rows), limits.SAMPLE_ROWS)
    top = [[cell for cell in row if cell.strip()] for row in first_rows]
    return list(filter(None, top))


def _is_loose_list(top: list[list[str]]) -> bool:
    lengths = list(map(len, top))
    if max(lengths, default=0) < 2:
        return False
    if len(top) == 1:
        return all(map(is_number, top[0][:2]))

    ends_short = lengths[0] > 2 and lengths[-1] < lengths[0]
    # A table with a cell missing has several narrow rows, which are nearly all as long.
    could_be_table = len(top) > 2 and max(lengths) <= _WIDEST_RAGGED_TABLE and len(set(lengths)) <= 2
    return ends_short and not could_be_table and all(is_number(cell) for row in top for cell in row)
