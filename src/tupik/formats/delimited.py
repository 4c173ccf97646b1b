"""CSV and its kin: cells between commas, semicolons, tabs, bars or spaces, or one number a line."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, islice, repeat

from tupik.formats import grid, limits
from tupik.formats.names import count_names, role_of
from tupik.formats.options import Need, ReadOptions
from tupik.formats.spellings import is_number
from tupik.formats.table import Row, Table, quoted
from tupik.model.errors import InputError

_ONE_COLUMN, _ALIGNED, _SPACE = "\0", "  ", " "  # decoded text has no NUL, so that one splits nothing
_SEPARATORS = ("\t", ";", "|", ",", _ONE_COLUMN, _ALIGNED, _SPACE)
_DECLARATION = re.compile(r'\n*"?sep=([^"\n])"?[,;\t ]*(?=\n|\Z)', re.I)
_FILLED_LINE = re.compile(r"^[ \t,;|]*+[^\n]+", re.M)
_GAP = re.compile(r"[ \t]{2,}|\t")
_LEADING_ZERO = re.compile(r"0[0-9]")
_SAMPLE_WIDTH = 2000


def parse(text: str, file: str, options: ReadOptions, need: Need) -> list[Table]:
    """The one table in `text`."""
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[: declared.end()].count("\n") * "\n" + text[declared.end() :]
    else:
        separator = "\t" if options.format == "tsv" else _choose_separator(text, file, options, need)
    limits.check(text.count(separator) + text.count("\n"), limits.MAX_CELLS, "cells", file)
    rows, lines = split_rows(text, separator, file)
    if need is not Need.KNAPSACK and not options.columns and (numbers := _list_on_one_line(rows)):
        return [Table(file, [""], list(zip(numbers)), range(1, len(numbers) + 1), unit="item")]
    table = grid.tabulate(file, rows, lines, options.columns)
    table.separator = separator
    grid.square(table, exact=separator in (_ALIGNED, _SPACE))
    return [table]


def split_rows(text: str, separator: str, file: str) -> tuple[list[Row], Sequence[int]]:
    """The rows of `text`, and the line on which each starts."""
    reader = _reader(text, separator, strict=True)
    try:
        rows: list[Row] = list(map(tuple, reader))  # the garbage collector soon stops tracking such tuples
    except csv.Error as cause:
        rows = _split_loosely(text, separator, file, cause)
        return rows, range(1, len(rows) + 1)
    if reader.line_num == len(rows):
        return rows, range(1, len(rows) + 1)
    breaks = map(str.count, map("".join, rows[:-1]), repeat("\n"))
    return rows, list(accumulate((count + 1 for count in breaks), initial=1))


def _reader(text: str, separator: str, *, strict: bool) -> "csv.Reader":
    if separator in (_ALIGNED, _SPACE):
        text = "\n".join(map(str.strip, text.split("\n")))
    if separator == _ALIGNED:
        text, separator = _GAP.sub("\t", text), "\t"
    if separator == _SPACE:  # a unit in brackets stays with its name
        text = re.sub(r" (?=[(\[][^\d()\[\]]{1,20}[)\]])", "\xa0", text.replace("\t", " "))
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


def _choose_separator(text: str, file: str, options: ReadOptions, need: Need) -> str:
    """The separator that finds numbers in most rows, then the most names, then the longest numbers."""
    lines = (found[0][:_SAMPLE_WIDTH] for found in _FILLED_LINE.finditer(text))
    sample = "\n".join(islice(lines, limits.SAMPLE_ROWS))
    present = [separator for separator in _SEPARATORS if separator in sample or separator == _ONE_COLUMN]
    splits = {separator: _split_sample(sample, separator) for separator in present}
    fits = {separator: _fit(rows, options.columns) for separator, rows in splits.items()}
    most = max(numeric for _, numeric, _ in fits.values())
    best = max((separator for separator in present if 2 * fits[separator][1] >= most), key=fits.__getitem__)
    if max(map(len, splits[best]), default=0) > 1 and _splits_numbers(splits[best]):
        return best
    for separator in (",", _SPACE):
        rows = splits.get(separator, [])
        if _are_columns(rows, splits[_ONE_COLUMN], separator, file, options, need):
            return separator
    return _ONE_COLUMN


def _split_sample(sample: str, separator: str) -> list[Row]:
    try:
        return [row for row in _reader(sample, separator, strict=False) if "".join(row).strip()]
    except csv.Error:
        return []


def _fit(rows: list[Row], asked: Sequence[str]) -> tuple[int, int, int]:
    """The names in the likeliest header, the rows with a number, and the characters in those numbers."""
    lengths = [sum(len(cell.strip()) for cell in row if is_number(cell)) for row in rows]
    widths = Counter(len(row) for row, length in zip(rows, lengths, strict=True) if length)
    width = widths.most_common(1)[0][0] if widths else 0
    names = max((count_names(row, asked) for row in rows if len(row) >= width - 1), default=0)
    return names, widths.total(), sum(lengths)


def _splits_numbers(rows: list[Row]) -> bool:
    """Whether the separator splits more than the title of a one-column list."""
    numeric = [row for row in rows if any(map(is_number, row))]
    return not numeric or 2 * sum(len(row) > 1 for row in numeric) > len(numeric)


def _are_columns(
    rows: list[Row], whole: list[Row], separator: str, file: str, options: ReadOptions, need: Need
) -> bool:
    """Whether lines like `1,234`, each of which could be one number, are really several columns."""
    body = [row for row in rows if all(map(is_number, row))]
    if not body or 2 * sum(len(row) > 1 for row in body) <= len(body):
        return False
    if need is Need.KNAPSACK:
        return True
    at = grid.find_header(whole, options.columns)
    if at is not None:
        header = whole[at][0]
        is_one_name = count_names([header], options.columns) and (
            f"{separator} " in header or role_of(header)
        )
        if is_one_name or separator not in header:
            return False
        if separator == ",":
            return True
    if len(set(map(len, body))) > 1 or any(_LEADING_ZERO.match(cell) for row in body for cell in row[1:]):
        return False
    if options.decimal or options.columns:
        return not options.decimal or any(column != "1" for column in options.columns)
    if len(rows) == 1 and separator == _SPACE:
        return True
    raise InputError(
        f"{file}: a line like {quoted(separator.join(body[0]))} could be one number or several columns; "
        "give --decimal (point or comma) if it is one number, or else the column, as in --weight 2"
    )


def _list_on_one_line(rows: list[Row]) -> Row | None:
    """The cells of a file that is just one row of numbers, such as `3 5 8 13`."""
    filled = list(islice(filter(None, rows), 2))
    if len(filled) == 1 and len(filled[0]) > 1 and is_number(filled[0][0]) and is_number(filled[0][1]):
        return filled[0]
    return None
