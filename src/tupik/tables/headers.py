"""Which row is the header, and what stands above it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress, count, pairwise, repeat
from operator import eq
from typing import NamedTuple

from tupik.model.notes import setting
from tupik.tables import units
from tupik.tables.kinds import are_years, is_figure, is_wordy
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import Role, count_names, role_of
from tupik.tables.options import ReadOptions
from tupik.tables.table import Row, Table, filled, quoted
from tupik.tables.vocabulary import phrase, phrases

_LONGEST_LINE_NUMBER = 8
_NO_UNIT = "-–—/"  # a cell of nothing but these
_BETWEEN_UNITS = re.compile(r"[/·*]|\^?[²³23]")  # as in `kg/m²`


class _Claim(NamedTuple):
    """A row's claim to be the header. The greatest wins, field by field."""

    known_names: int
    columns_covered: int
    precedence: int
    """The row if a later one is better, and its negative if an earlier one is."""
    row: int


def take_header(table: Table, options: ReadOptions) -> None:
    """Move the header, and the lines above it, out of the rows."""
    rows = table.rows
    top = rows[:SAMPLE_ROWS]
    if options.header is None:
        header_row = _find_header(top, options.columns)
    else:
        header_row = _asked_header(table, options.header)

    if header_row is None:
        titles = _count_titles(table, top)
        lengths = Counter(map(len, rows[titles : titles + SAMPLE_ROWS]))
        usual_length, _ = lengths.most_common(1)[0]
        _part(table, [""] * usual_length, above=titles, body=titles)
        return

    header = [" ".join(cell.split()) for cell in rows[header_row]]
    body = header_row + 1
    if body + 1 < len(rows):
        joined = _with_units(header, rows[body], rows[body + 1]) or _with_parts(header, rows[body])
        if joined:
            header = joined
            body += 1
    _part(table, header, above=header_row, body=body)

    if rows[header_row] in table.rows:
        repeats = compress(count(), map(eq, table.rows, repeat(rows[header_row])))
        table.leave_out(dict.fromkeys(repeats, "the header again"))


def _part(table: Table, header: Row, *, above: int, body: int) -> None:
    """Make the first `above` rows the preamble, and keep the rows from `body` on."""
    table.preamble = list(zip(table.lines[:above], table.rows[:above], strict=True))
    table.header = header
    table.rows = table.rows[body:]
    table.lines = table.lines[body:]


def _asked_header(table: Table, wanted: str) -> int | None:
    if wanted == "none":
        return None
    if wanted.isdecimal() and len(wanted) <= _LONGEST_LINE_NUMBER and int(wanted) in table.lines:
        return table.lines.index(int(wanted))
    cause = f" must be 'none' or a filled {table.unit}'s number, not {quoted(wanted)}"
    raise table.file_error(setting("header") + cause)


def _find_header(top: Sequence[Row], asked: Sequence[str]) -> int | None:
    """The row of words with the most known names; failing that, the first that is as wide as the body."""
    # The body is the rows with numbers, and its width is the one that accounts for most of their cells.
    body = {row: len(filled(cells)) for row, cells in enumerate(top) if not is_wordy(cells)}
    widths = Counter(body.values())
    width = max(widths, key=lambda cells: cells * widths[cells], default=0)
    first_item = next((row for row, cells in body.items() if cells >= width), len(top))
    last_item = max(body, default=len(top))

    claims: list[_Claim] = []
    for row, cells in enumerate(top[:last_item]):
        names = count_names(cells, asked)
        length = len(filled(cells))
        has_numbers = row in body
        if has_numbers and (row > first_item or not _may_head_despite_numbers(cells, names)):
            continue
        if names == 1 and claims and phrase(cells[0]) in phrases("rows.total"):
            continue  # `Total` names a column too, but here it labels a row
        is_title = length == 1 < width or (length < width - 1 and not names)
        is_plainly_a_header = names > 1 or names == length == width
        if is_title or (row > first_item and not is_plainly_a_header):
            continue

        # Of lone words above a list, the last names it, and so does the last row of several known names above
        # the items. Of other rows the first does, and a later one is an item.
        is_later_better = (width == 1 and not names) or (names > 1 and row < first_item and not has_numbers)
        claims.append(_Claim(names, min(length, width), row if is_later_better else -row, row))
    return max(claims).row if claims else None


def _may_head_despite_numbers(cells: Row, names: int) -> bool:
    """Whether a row has several known names, or one and a run of years, as in `Project, 2024, 2025`."""
    if names != 1:
        return names > 1
    figures = [cell for cell in cells if is_figure(cell)]
    if len(figures) < 2 or not are_years(figures):
        return False
    return all(abs(int(year) - int(following)) == 1 for year, following in pairwise(figures))


def _cells_under(header: list[str], row: Row) -> list[str]:
    padded = (*row, *[""] * len(header))
    return [cell.strip() for cell in padded[: len(header)]]


def _with_units(header: list[str], row: Row, next_row: Row) -> list[str] | None:
    """The header joined with a row of units under it, if `row` is one."""
    below = [cell.strip("()[] ") for cell in _cells_under(header, row)]
    below = [cell if cell.strip(_NO_UNIT) else "" for cell in below]
    if role_of(below[0]) is Role.UNIT:  # the row's own label
        below[0] = ""
    if below[0] and not (_is_a_unit(below[0]) and is_figure(next_row[0])):  # an item would have its name here
        return None
    words = list(filter(None, below))
    if any(map(is_figure, words)) or 2 * sum(map(_is_a_unit, words)) <= len(words):
        return None
    return [
        f"{name} ({word})" if word and f"({word})" not in name else name
        for name, word in zip(header, below, strict=True)
    ]


def _is_a_unit(word: str) -> bool:
    """Whether a word is a unit or a currency, or is made of such, as `m²` and `€/kg` are."""
    parts = list(filter(None, _BETWEEN_UNITS.split(word.rstrip("."))))
    return bool(parts) and all(map(units.is_known, parts))


def _with_parts(header: list[str], row: Row) -> list[str] | None:
    """The header joined with a row under it that parts its merged names, if `row` is one."""
    below = _cells_under(header, row)
    if below[0]:  # an item would have its name here
        return None
    pairs = list(zip(header, below, strict=True))
    words = [cell.strip("()[]") for cell in below if cell]

    # A name that is merged over several columns stands in the first of them only.
    has_merged_name = any(cell and not name for name, cell in pairs)
    if not header[0] or not has_merged_name or not (is_wordy(below) or are_years(words)):
        return None
    joined = []
    owner = ""
    for name, cell in pairs:
        if name or not cell:
            owner = name
        joined.append(f"{owner} {cell}".strip())
    return joined


def _count_titles(table: Table, top: Sequence[Row]) -> int:
    """How many rows above a table with no header are a lone text, and not an item that lacks its numbers."""
    items = (row for row, cells in enumerate(top) if len(filled(cells)) > 1 or any(map(is_figure, cells)))
    first_item = next(items, 0)
    if not first_item:
        return 0
    adjoins = table.lines[first_item] not in table.breaks
    is_shaped_alike = len(top[first_item - 1]) == len(top[first_item])
    return first_item - 1 if adjoins and is_shaped_alike else first_item
