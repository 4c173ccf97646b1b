"""Splitting text into rows of cells, with CSV's quoting."""

import csv
import io
from collections.abc import Sequence
from itertools import accumulate, repeat
from typing import TYPE_CHECKING

from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.table import Row

if TYPE_CHECKING:
    from _csv import Reader


def split_rows(text: str, separator: str, file: str) -> tuple[list[Row], Sequence[int]]:
    """The rows of `text`, and the line on which each starts."""
    gaps, breaks = text.count(separator), text.count("\n")
    limits.check(gaps + breaks, limits.MAX_CELLS, "cells", file)
    limits.check(gaps // max(breaks, 1), limits.MAX_ITEMS, "cells in a line", file)
    reader = _reader(text, separator, strict=True)
    try:
        rows: list[Row] = list(map(tuple, reader))  # the garbage collector soon stops tracking such tuples
    except csv.Error as cause:
        rows = _split_loosely(text, separator, file, cause)
        return rows, range(1, len(rows) + 1)
    if reader.line_num == len(rows):
        return rows, range(1, len(rows) + 1)
    inner_breaks = map(str.count, map("".join, rows[:-1]), repeat("\n"))
    return rows, list(accumulate((count + 1 for count in inner_breaks), initial=1))


def split_sample(sample: str, separator: str) -> list[Row]:
    """The filled rows that a separator would give, however badly it fits."""
    try:
        return [row for row in _reader(sample, separator, strict=False) if "".join(row).strip()]
    except csv.Error:
        return []


def _reader(text: str, separator: str, *, strict: bool) -> "Reader":
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _split_loosely(text: str, separator: str, file: str, cause: csv.Error) -> list[Row]:
    """Allow text after a closing quote, but no cell that runs over lines: it could swallow rows."""
    rows: list[Row] = []
    try:
        for row in _reader(f"{text}\n", separator, strict=False):
            if "\n" in "".join(row):
                break
            rows.append(tuple(row))
        else:
            return rows
    except csv.Error:
        pass
    limit = f", or a cell is over the limit of {csv.field_size_limit():,} characters"
    raise InputError(f"{file}, line {len(rows) + 1}: a quote is not closed{limit * ('limit' in str(cause))}")
