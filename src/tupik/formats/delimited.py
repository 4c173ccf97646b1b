"""CSV and its kin: cells between commas, semicolons, tabs, bars or spaces, or one number a line."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from tupik.formats.cells import ALIGNED, ONE_COLUMN, SPACE, split_rows, split_sample
from tupik.model.errors import InputError
from tupik.tables import grid, limits, marks
from tupik.tables.names import count_names
from tupik.tables.options import Need, ReadOptions
from tupik.tables.spellings import COMMA, is_number
from tupik.tables.table import Row, Table, quoted

_SEPARATORS = ("\t", ";", "|", ",", ONE_COLUMN, ALIGNED, SPACE)  # an earlier one wins a tie
_DECLARATION = re.compile(r'\n*"?sep=([^"\n])"?[,;\t ]*(?=\n|\Z)', re.I)
_FILLED_LINE = re.compile(r"^[ \t,;|]*+[^\n]+", re.M)
_LEADING_ZERO = re.compile(r"0[0-9]")
_SAMPLE_WIDTH = 2000


class _Fit(NamedTuple):
    """How well a separator splits the first lines."""

    names: int  # in the likeliest header
    rows: int  # that have a number
    characters: int  # in those numbers


def parse(text: str, file: str, options: ReadOptions, need: Need) -> list[Table]:
    """The one table in `text`."""
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[: declared.end()].count("\n") * "\n" + text[declared.end() :]
    else:
        separator = "\t" if options.format == "tsv" else _choose_separator(text, file, options, need)
    rows, lines = split_rows(text, separator, file)
    if need is not Need.KNAPSACK and not options.columns and (numbers := _list_on_one_line(rows)):
        return [Table(file, [""], list(zip(numbers)), range(1, len(numbers) + 1), unit="item")]
    table = grid.tabulate(file, rows, lines, options.columns)
    table.separator = separator
    grid.square(table, exact=separator in (ALIGNED, SPACE))
    return [table]


def _choose_separator(text: str, file: str, options: ReadOptions, need: Need) -> str:
    lines = (found[0][:_SAMPLE_WIDTH] for found in _FILLED_LINE.finditer(text))
    sample = "\n".join(islice(lines, limits.SAMPLE_ROWS))
    present = [separator for separator in _SEPARATORS if separator in sample or separator == ONE_COLUMN]
    splits = {separator: split_sample(sample, separator) for separator in present}
    best = _best({separator: _fit(rows, options.columns) for separator, rows in splits.items()}, options)
    if best != ONE_COLUMN and _splits_numbers(splits[best]):
        return best
    for separator in (",", SPACE):
        if _are_columns(splits.get(separator, []), splits[ONE_COLUMN], separator, file, options, need):
            return separator
    return ONE_COLUMN


def _best(fits: dict[str, _Fit], options: ReadOptions) -> str:
    """The first separator that finds numbers and a clear header, or else the one that fits best."""
    most = max(fit.rows for fit in fits.values())
    fits = {separator: fit for separator, fit in fits.items() if 2 * fit.rows >= most}
    for separator, fit in fits.items():
        if fit.names > 1:
            return separator
    # Spaces also stand inside names, as in `Room 101,5`, so they win only by a name or by default.
    commas_part_cells = marks.given(options.decimal) != COMMA
    firm = [key for key in fits if key not in (ALIGNED, SPACE) and (key != "," or commas_part_cells)]
    return max(fits, key=lambda key: (fits[key].names, key in firm, fits[key]))


def _fit(rows: list[Row], asked: Sequence[str]) -> _Fit:
    lengths = [sum(len(cell.strip()) for cell in row if is_number(cell)) for row in rows]
    widths = Counter(len(row) for row, length in zip(rows, lengths, strict=True) if length)
    width = widths.most_common(1)[0][0] if widths else 0
    headers = [row for row, length in zip(rows, lengths, strict=True) if not length and len(row) >= width - 1]
    names = max((count_names(row, asked) for row in headers), default=0)
    return _Fit(names, widths.total(), sum(lengths))


def _splits_numbers(rows: list[Row]) -> bool:
    """Whether the separator splits more than the title of a one-column list."""
    numeric = [row for row in rows if any(map(is_number, row))]
    return not numeric or 2 * sum(len(row) > 1 for row in numeric) > len(numeric)


def _are_columns(
    rows: list[Row], whole: list[Row], separator: str, file: str, options: ReadOptions, need: Need
) -> bool:
    """Whether lines like `1,234`, each of which could be one number, are really several columns."""
    if rows and not any(row[0] for row in rows):
        return True  # an empty first column, and not fractions like `,5`
    body = [row for row in rows if all(map(is_number, row))]
    if not body or not _splits_numbers(body):
        return False
    if need is Need.KNAPSACK:
        return True
    at = grid.find_header(whole, options.columns)
    if at is not None and (verdict := _has_several_names(whole[at][0], separator, options)) is not None:
        return verdict
    if len(set(map(len, body))) > 1 or any(_LEADING_ZERO.match(cell) for row in body for cell in row[1:]):
        return False
    if options.decimal or options.columns:
        return not options.decimal or any(column != "1" for column in options.columns)
    if len(rows) == 1 and separator == SPACE:
        return True
    raise InputError(
        f"{file}: a line like {quoted(separator.join(body[0]))} could be one number or several columns; "
        "give --decimal (point or comma) if it is one number, or else the column, as in --weight 2"
    )


def _has_several_names(header: str, separator: str, options: ReadOptions) -> bool | None:
    """Whether the separator parts names in the header. None if it may not, as in `cost,days`."""
    if separator not in header:
        return False
    is_known = count_names([header], options.columns)
    if separator == SPACE:
        return False if is_known else None
    if not is_known:
        return True
    return False if ", " in header else None


def _list_on_one_line(rows: list[Row]) -> Row | None:
    """The cells of a file that is just one row of numbers, such as `3 5 8 13`."""
    filled = list(islice(filter(None, rows), 2))
    if len(filled) == 1 and len(filled[0]) > 1 and is_number(filled[0][0]) and is_number(filled[0][1]):
        return filled[0]
    return None
