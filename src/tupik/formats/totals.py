"""Rows that sum up other rows, and must not be taken for items."""

import re
from collections.abc import Sequence
from decimal import MAX_PREC, Decimal, localcontext
from itertools import accumulate
from operator import mul

from tupik.formats.spellings import BadCellError, Parsed, Typed, parse
from tupik.formats.table import Row, Table, quoted
from tupik.model.errors import InputError

_WORDS = r"(?:(?:grand |sub[- ]?)?totals?|sum|итого?|всего|общий итог|сумма|gesamt|summe)"
_SURELY = re.compile(rf"\W*{_WORDS}\W*", re.I)
_PERHAPS = re.compile(rf"\W*{_WORDS}\b.*|.*\btotal\W*", re.I)
_ANYWHERE = re.compile(r"total|итог|всего")


def take_closing_row(table: Table, measures: Sequence[int], names: int | None) -> Row | None:
    """Remove and return the last row if it may be a total: it says so, or it alone has no name."""
    if len(table.rows) < 2:
        return None
    last = table.rows[-1]
    unnamed = names is not None and len(table.rows) > 2 and not last[names].strip()
    labelled = any(_PERHAPS.fullmatch(cell[:100]) for cell in last)
    if labelled or (unnamed and names is not None and all(table.column(names)[:-1])):
        return table.rows.pop() if any(last[column].strip() for column in measures) else None
    return None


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


def refuse_subtotals(table: Table, labels: Sequence[str], column: int, numbers: Parsed) -> None:
    """Refuse a total among the items: a row so named that equals the sum of a run of rows next to it."""
    if not _ANYWHERE.search("\n".join(labels).lower()):
        return
    with localcontext(prec=MAX_PREC):
        sums: Parsed = list(accumulate(numbers, initial=0))
        first = {total: at for at, total in reversed(list(enumerate(sums)))}
        for row, label in enumerate(labels):
            if not _PERHAPS.fullmatch(label[:100]):
                continue
            shortest = 1 if _SURELY.fullmatch(label[:100]) else 2
            sums_above = first.get(sums[row] - numbers[row], row) <= row - shortest
            if sums_above or (len(numbers) > shortest and 2 * numbers[row] == sums[-1]):
                raise InputError(
                    f"{table.place(row, column)}: the row {quoted(label)} is the sum of other rows; "
                    "delete it, or rename it if it is an item"
                )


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
