"""What stands round a table and is no part of it: cells at its side, remarks below, and a budget."""

import re
from collections.abc import Collection

from tupik.tables import units
from tupik.tables.kinds import Kind, is_figure, kind_of
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import Role, role_of
from tupik.tables.spellings import is_number
from tupik.tables.table import Row, Table, filled, quoted
from tupik.tables.vocabulary import phrase, phrases

_LABELLED = re.compile(r"([^:=]{1,40})[:=](.+)|(\D{1,40}) (\S*\d.*)")  # `Budget: 600` or `Budget 600`
_LONGEST_MATCHED = 100

# How many of the last rows may be remarks, and how many may state the capacity.
_FOOTER_ROWS = 30
_CAPACITY_ROWS = 3


def take_side_cells(table: Table) -> bool:
    """Remove a label and its number, or a few such, from the right of the table. Says whether it did."""
    top = table.rows[:SAMPLE_ROWS]
    numbers = max(filled(row)[-1] for row in top)  # the last column, and the one before it
    labels = numbers - 1
    if labels < 1:
        return False
    side = [(row[labels], row[numbers]) for row in top if filled(row)[-1] >= labels and len(row) > numbers]
    if not side:
        return False
    first_label, first_number = side[0]
    if not is_figure(first_number) or kind_of(first_label) is not Kind.TEXT:
        return False

    # Cells that go on further down, or that lack their pair, are columns of the table.
    reaching = [row for row in table.rows[: 2 * SAMPLE_ROWS] if filled(row)[-1] >= labels]
    if len(reaching) != len(side):
        return False

    # They stand beyond an empty column, or are just one capacity.
    is_apart = not any(len(row) >= labels and row[labels - 1].strip() for row in top)
    capacities = [(label, cell) for label, cell in side if role_of(label) is Role.CAPACITY]
    if not is_apart and not len(side) == len(capacities) == 1:
        return False

    # What is left must be a table: with numbers, and longer than the side unless that has a capacity.
    rest = [row[:labels] for row in top if filled(row[:labels])]
    if not any(is_figure(cell) for row in rest for cell in row):
        return False
    if len(side) >= len(rest) and not capacities:
        return False

    table.remark(f"the cells beside the table, from {quoted(first_label)} on, are no part of it")
    table.stated += capacities
    width = labels - 1 if is_apart else labels
    table.rows = [row[:width] for row in table.rows]
    return True


def take_footer(table: Table, kept_lines: Collection[int]) -> None:
    """Leave out closing remarks: lone texts that stand apart from the body, or say what they are."""
    end = len(table.rows)
    highest = max(end - _FOOTER_ROWS, 1)
    start = end
    while start > highest and _may_be_a_remark(table.rows[start - 1], len(table.header)):
        start -= 1

    for first in range(start, end):
        text = "".join(table.rows[first]).strip()
        if table.lines[first] in table.breaks or not text[0].isalnum() or _opens_footer(text):
            footer = [row for row in range(first, end) if table.lines[row] not in kept_lines]
            table.leave_out(dict.fromkeys(footer, "text below the table"))
            return


def _may_be_a_remark(row: Row, width: int) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    text = cells[0]
    if len(cells) > 1:
        return _opens_footer(text) and not any(map(is_figure, cells))
    if text.endswith(" rows)"):  # as `psql` ends its output
        return True
    return kind_of(text) is Kind.TEXT and (" " in text or len(row) < width)


def _opens_footer(text: str) -> bool:
    """Whether a text begins with a word or two such as "Printed" or "End of"."""
    words = phrase(text[:_LONGEST_MATCHED]).split()
    return any(" ".join(words[:length]) in phrases("rows.footer") for length in (1, 2))


def take_labelled_capacity(table: Table, kept_lines: Collection[int]) -> None:
    """Take a capacity from a row such as `Budget, 600`, above the table or at its top or foot."""
    for line, cells in list(table.preamble):
        statement = _labelled_capacity(cells)
        if statement:
            table.stated.append(statement)
            table.preamble.remove((line, cells))

    if len(table.rows) < 2:
        return
    edge_rows = {0, *range(len(table.rows))[-_CAPACITY_ROWS:]}
    for row in sorted(edge_rows, reverse=True):  # upwards, so that leaving one out moves no other
        statement = _labelled_capacity(table.rows[row])
        if statement and table.lines[row] not in kept_lines and _stands_out(table, row):
            label, _ = statement
            table.stated.append(statement)
            table.leave_out({row: f"it states the {label.strip(' :').lower()}"})


def _stands_out(table: Table, row: int) -> bool:
    """Whether a row of two cells is no item: the row towards the body is fuller, or a gap parts the two."""
    neighbour = row - 1 if row else 1
    lower = max(row, neighbour)
    return len(filled(table.rows[neighbour])) > 2 or table.lines[lower] in table.breaks


def _labelled_capacity(row: Row) -> tuple[str, str] | None:
    """The label and the number, if a row has just those and perhaps a unit."""
    cells = [cell for cell in row if cell.strip()]
    if len(cells) == 1:
        parts = _LABELLED.fullmatch(cells[0].strip()[:_LONGEST_MATCHED])
        if parts:
            cells = list(filter(None, parts.groups()))
    if len(cells) == 3 and units.is_known(cells[2].strip()):
        label, number, unit = cells
        cells = [f"{label} ({unit.strip()})", number]
    if len(cells) != 2:
        return None
    label, number = cells
    return (label, number) if role_of(label) is Role.CAPACITY and is_number(number) else None
