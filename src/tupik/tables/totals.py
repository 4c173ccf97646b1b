"""Rows that sum up other rows, and must not be taken for items."""

import re
from collections.abc import Sequence
from decimal import MAX_PREC, Decimal, localcontext
from itertools import accumulate
from operator import mul

from tupik.model.errors import InputError
from tupik.tables.spellings import BadCellError, Parsed, Typed, parse
from tupik.tables.table import Row, Table, quoted

_WORDS = r"(?:(?:grand |sub[- ]?)?totals?|sum|итого?|всего|общий итог|сумма|gesamt|summe)"
_SURELY = re.compile(rf"\W*{_WORDS}\W*", re.I)
_PERHAPS = re.compile(rf"\W*{_WORDS}\b.*|.*\btotal\W*", re.I)
_STEMS = ("total", "итог", "всего")


def take_closing_row(table: Table, measures: Sequence[int], names: int | None) -> Row | None:
    """Remove and return the last row if it may be a total: it says so, or it alone has no name."""
    if len(table.rows) < 2 or not any(table.rows[-1][column].strip() for column in measures):
        return None
    last = table.rows[-1]
    labels = [column for column, cell in enumerate(last) if _PERHAPS.fullmatch(cell[:100])]
    # A word that other rows also have, outside the names, is a category.
    labelled = any(column == names or table.column(column).count(last[column]) == 1 for column in labels)
    unnamed = names is not None and not last[names].strip() and all(table.column(names)[:-1])
    return table.rows.pop() if labelled or (unnamed and len(table.rows) > 2) else None


def is_total(table: Table, row: Row, measures: dict[int, Parsed], copies: Parsed | None, mark: str) -> bool:
    """Whether the closing `row` holds the sums. A row called just "Total" that does not is refused."""
    label = next((cell.strip() for cell in row if _SURELY.fullmatch(cell[:100])), None)
    for column, numbers in measures.items():
        if not row[column].strip() or _holds_sum(row[column], numbers, copies, mark):
            continue
        if label is None:
            return False
        raise InputError(
            f"{table.place(len(table.rows), column)}: the row {quoted(label)} has {quoted(row[column])}, but "
            f"the column adds up to {_sum(numbers)}; correct or delete the row, or rename it if it is an item"
        )
    table.notes.append(
        f"left out {table.unit} {table.lines[len(table.rows)]}: it is the total of the rows above"
    )
    return True


def refuse_subtotals(table: Table, labels: Sequence[str], measures: dict[int, Parsed]) -> None:
    """Refuse a total among the items: a row so named that holds the sums of other rows."""
    text = "\n".join(labels).lower()
    if not any(word in text for word in _STEMS):
        return
    suspects = [row for row, label in enumerate(labels) if _PERHAPS.fullmatch(label[:100])]
    for numbers in measures.values():
        suspects = _rows_that_sum(suspects, numbers)
    if suspects:
        raise InputError(
            f"{table.place(suspects[0], min(measures))}: the row {quoted(labels[suspects[0]])} is the sum "
            "of other rows; delete it, or rename it if it is an item"
        )


def _rows_that_sum(rows: list[int], numbers: Parsed) -> list[int]:
    """Those of `rows` that equal the sum of a run of rows just above them, or of all the rows below."""
    with localcontext(prec=MAX_PREC):
        sums: Parsed = list(accumulate(numbers, initial=0))
        first = {total: at for at, total in reversed(list(enumerate(sums)))}
        return [
            row
            for row in rows
            if first.get(sums[row] - numbers[row], row) < row
            or (row == 0 and 2 * numbers[0] == sums[-1] != 0)
        ]


def _holds_sum(cell: str, numbers: Parsed, copies: Parsed | None, mark: str) -> bool:
    try:
        stated = parse([cell], mark)[0]
    except BadCellError:
        return False
    with localcontext(prec=MAX_PREC):
        sums: Parsed = [sum(numbers)] if copies is None else [sum(numbers), sum(map(mul, numbers, copies))]
        # A spreadsheet adds in floating point, so the last digits of its own total are noise.
        noise = (
            abs(Decimal(stated)) * Decimal("1e-13") if type(cell) is Typed and type(stated) is Decimal else 0
        )
        return any(-noise <= total - stated <= noise for total in sums)


def _sum(numbers: Parsed) -> int | Decimal:
    with localcontext(prec=MAX_PREC):
        return sum(numbers)
