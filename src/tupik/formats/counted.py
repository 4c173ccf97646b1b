"""The benchmark formats that are bare numbers after a count of items: Coursera, kplib and Jooken."""

import re
from itertools import compress, count, islice

from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.names import Role
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Need, Roles
from tupik.tables.spellings import POINT, is_number
from tupik.tables.table import Row, Table, check_count

FORMATS = ("coursera", "unicauca", "kplib", "jooken")

_FILLED_LINE = re.compile(r"\S[^\n]*")
_PLAIN_NUMBERS = re.compile(r"[-+]?[0-9.][-+0-9.eE \t]*")
_IF_A_TABLE = "; if it is a table without a header, choose columns by number (--value, --weight)"


def detect(text: str, file: str, options: ReadOptions, roles: Roles) -> str | None:
    """The format that the first lines have the shape of, unless the text is better read as a table."""
    need = roles.need
    top = [found[0].strip() for found in islice(_FILLED_LINE.finditer(text), limits.SAMPLE_ROWS)]
    if not top or not _PLAIN_NUMBERS.fullmatch(top[0]):
        return None
    shape = [len(line.split(maxsplit=3)) for line in top[:3]]
    promised = top[0].split(maxsplit=1)[0]
    format = _format_of(shape, promised, need)
    if not (format and promised.isdigit()) or (format == "coursera" and _names_a_column(options)):
        return None
    if need is Need.KNAPSACK or not all(map(is_number, top)):
        return format
    # Every line is also one number with spaces between its thousands, so this may be a list.
    items = len(_FILLED_LINE.findall(text)) - (1 if format == "coursera" else 2)
    if options.decimal or promised != str(items):
        return None
    if roles.capacity is not None and options.capacity is None:
        return format
    raise InputError(
        f"{file}: this could be a benchmark instance or one number a line; "
        f"give --format {format} for the first, or --decimal (point or comma) for the second"
    )


def parse(text: str, file: str, format: str) -> list[Table]:
    """The one instance in `text`."""
    limits.check(text.count(" ") + text.count("\t"), limits.MAX_CELLS, "cells", file)
    every: list[Row] = list(map(tuple, map(str.split, text.split("\n"))))
    rows, lines = list(filter(None, every)), list(compress(count(1), every))

    def take(at: int, cells: int, what: str) -> Row:
        if not rows or len(rows[at]) != cells:
            place = f"{file}, line {lines[at]}" if rows else file
            raise InputError(f"{place}: the {format} format needs a line with {what} here")
        del lines[at]
        return rows.pop(at)

    first = f"{file}, line {lines[0]}" if lines else file
    header, advice = ["value", "weight"], ""
    if format in ("coursera", "unicauca"):
        promised, capacity = take(0, 2, "the number of items and the capacity")
        advice = _IF_A_TABLE
        if rows and _is_solution(rows[-1], promised, len(rows) - 1):
            del rows[-1], lines[-1]
    else:
        (promised,) = take(0, 1, "the number of items")
        (capacity,) = take(-1 if format == "jooken" else 0, 1, "the capacity")
        header = ["id", *header] if format == "jooken" else header
    check_count(promised, len(rows), first, advice=advice)
    table = benchmark(Table(file, header, rows, lines, stated=[("", capacity)]))
    table.remark(f"read as the {format} format: {len(rows)} items, each a value and a weight")
    return [table]


def benchmark(table: Table) -> Table:
    """Check a benchmark's rows, which end with a value and a weight, and fix those roles."""
    width = len(table.header)
    check_widths(table.rows, table, width)
    table.roles, table.mark = {Role.VALUE: width - 2, Role.WEIGHT: width - 1}, POINT
    return table


def check_widths(rows: list[Row], table: Table, width: int) -> None:
    """Refuse the first of `rows` that has not `width` cells."""
    if set(map(len, rows)) - {width}:
        at = next(at for at, row in enumerate(rows) if len(row) != width)
        place = f"{table.source}, line {table.lines[at]}, column {min(len(rows[at]), width) + 1}"
        raise InputError(f"{place}: the row needs {width} cells, but has {len(rows[at])}")


def _format_of(shape: list[int], promised: str, need: Need) -> str | None:
    if shape[:2] == [2, 2] or (shape == [2] and (promised == "0" or need is Need.KNAPSACK)):
        return "coursera"
    if shape == [1, 1, 2] or (shape == [1, 1] and promised == "0" and need is Need.KNAPSACK):
        return "kplib"
    return "jooken" if shape[:2] == [1, 3] else None


def _names_a_column(options: ReadOptions) -> bool:
    return any(column.isdigit() for column in options.columns)


def _is_solution(row: Row, promised: str, items: int) -> bool:
    """Whether the last row is a zero or one for each of the `items` above it."""
    return promised == str(len(row)) and set(row) <= {"0", "1"} and (len(row) == items or len(row) > 2)
