"""Splitting text into rows of cells, with CSV's quoting."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate, repeat
from typing import TYPE_CHECKING

from tupik.formats.checks import refusal_at
from tupik.tables import limits
from tupik.tables.table import Row

if TYPE_CHECKING:
    from _csv import Reader


def split_rows(text: str, separator: str, source: str) -> tuple[list[Row], Sequence[int]]:
    """The rows of `text`, and the line on which each starts."""
    separators = text.count(separator)
    line_breaks = text.count("\n")
    limits.check(separators + line_breaks, limits.MAX_CELLS, "cells", source)
    limits.check(separators // max(line_breaks, 1), limits.MAX_ITEMS, "cells in a line", source)

    reader = _reader(text, separator, strict=True)
    try:
        rows: list[Row] = list(map(tuple, reader))  # the garbage collector soon stops tracking such tuples
    except csv.Error as error:
        rows = _split_loosely(text, separator, source, error)
        return rows, range(1, len(rows) + 1)
    if reader.line_num == len(rows):
        return rows, range(1, len(rows) + 1)

    # Some quoted cell runs over lines, and pushes the rows below it down.
    inner_breaks = map(str.count, map("".join, rows[:-1]), repeat("\n"))
    heights = (breaks + 1 for breaks in inner_breaks)
    return rows, list(accumulate(heights, initial=1))


def indents_in(text: str, separator: str) -> dict[tuple[int, str], int]:
    """The spaces that `split_rows` drops before a cell, where they are several: by its line and its text."""
    indents = {}
    reader = csv.reader(io.StringIO(text), delimiter=separator)
    line = 1
    with suppress(csv.Error):
        for row in reader:
            for cell in row:
                if cell.startswith("  "):
                    indents[line, cell.strip()] = len(cell) - len(cell.lstrip())
            line = reader.line_num + 1
    return indents


def split_sample(sample: str, separator: str) -> list[Row]:
    """The filled rows that a separator would give, however badly it fits."""
    try:
        return [row for row in _reader(sample, separator, strict=False) if "".join(row).strip()]
    except csv.Error:
        return []


def _reader(text: str, separator: str, *, strict: bool) -> "Reader":
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _split_loosely(text: str, separator: str, source: str, strict_error: csv.Error) -> list[Row]:
    """Allow text after a closing quote, but no cell that runs over lines: it could swallow rows."""
    rows: list[Row] = []
    try:
        # With one more line feed, a quote that is left open on the last line runs over too.
        for row in _reader(f"{text}\n", separator, strict=False):
            if "\n" in "".join(row):
                break
            rows.append(tuple(row))
        else:
            return rows
    except csv.Error:
        pass

    cause = "a quote is not closed"
    if "limit" in str(strict_error):  # the csv module tells its errors apart in no other way
        cause += f", or a cell is over the limit of {csv.field_size_limit():,} characters"
    raise refusal_at(source, len(rows) + 1, cause)
