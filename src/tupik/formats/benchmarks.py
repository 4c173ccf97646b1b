"""What the benchmark formats share: rows of words between spaces, and numbers with a decimal point."""

from decimal import Decimal
from itertools import compress, count

from tupik.formats.checks import check_widths
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Row, Table


def rows_of_words(text: str, first_line: int = 1) -> tuple[list[Row], list[int]]:
    """The words of each filled line, and the numbers of those lines."""
    # In bulk, as there may be millions of lines.
    all_rows: list[Row] = list(map(tuple, map(str.split, text.split("\n"))))
    rows = list(filter(None, all_rows))
    lines = list(compress(count(first_line), all_rows))
    return rows, lines


def first_of(words: set[str], text: str, first_line: int = 1) -> tuple[str, int]:
    """Whichever of these words of the text comes first, and its line."""
    return next(
        (word, number)
        for number, line in enumerate(text.split("\n"), first_line)
        for word in line.split()
        if word in words
    )


def as_knapsack(table: Table) -> Table:
    """Check a benchmark's rows, which end with a value and a weight, and fix those roles."""
    width = len(table.header)
    check_widths(table.rows, table, width)
    table.roles = {Role.VALUE: width - 2, Role.WEIGHT: width - 1}
    table.mark = POINT
    return table


def exact(number: str) -> int | Decimal:
    """A number that is known to be digits, perhaps with a minus and a point."""
    return Decimal(number) if "." in number else int(number)
