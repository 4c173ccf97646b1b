"""Rows that head the items below them, as `Oak` does in a cut list, or a customer in a ledger."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from tupik.tables.kinds import is_figure
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import HEADING
from tupik.tables.names import Role
from tupik.tables.table import Row, Table, filled
from tupik.tables.vocabulary import phrase, phrases

_LEVELS = " / "


def headings_of(loaded: Loaded) -> list[str]:
    """The headings that each item stands under; nothing unless they part the items."""
    table = loaded.whole_table
    headings = _heading_rows(loaded)
    if not headings or not table.lines:
        return []
    # With two columns, a row of one text may as well be an item that lacks its number.
    if min(headings) > table.lines[0] and len(table.header) < 3 and not table.preamble:
        return []
    lines = sorted(headings)
    paths = ["", *_paths(lines, headings)]
    if bisect(lines, table.lines[0]) == len(lines) or lines[0] > table.lines[-1]:  # a title, or a footnote
        return []
    return [paths[bisect(lines, line)] for line in loaded.table.lines]


def _paths(lines: list[int], headings: dict[int, str]) -> Iterator[str]:
    """Each heading after those above it. Headings in a row are levels, and replace as many of the last."""
    path: list[str] = []
    for _, run in groupby(enumerate(lines), key=lambda entry: entry[1] - entry[0]):
        texts = [headings[line] for _, line in run]
        path = path[: -len(texts)] + texts
        yield from [_LEVELS.join(path)] * len(texts)


def with_headings(loaded: Loaded) -> Loaded:
    """The sheet with its headings as a last column, if it has several."""
    headings = headings_of(loaded)
    if not headings:
        return loaded
    table = loaded.table
    rows: list[Row] = [(*row, heading) for row, heading in zip(table.rows, headings, strict=True)]
    return replace(loaded, table=replace(table, header=(*table.header, HEADING), rows=rows), taken_from=None)


def labels_above(loaded: Loaded, column: int) -> list[str]:
    """Each item's cell in a column, or the nearest above it if that is empty."""
    table = loaded.whole_table
    by_line = {}
    label = ""
    for line, cell in zip(table.lines, table.column(column), strict=True):
        label = cell.strip() or label
        by_line[line] = label
    return [by_line[line] for line in loaded.table.lines]


def is_in_blocks(table: Table, column: int) -> bool:
    """Whether a column has each entry just once, on its block's first row, as merged cells do."""
    cells = list(map(str.strip, table.column(column)))
    entries = list(filter(None, cells))
    if not cells[0] or len(entries) == len(cells) or len(set(entries)) < len(entries):
        return False
    return sum(bool(cell) and not below for cell, below in pairwise(cells)) > 1


def _heading_rows(loaded: Loaded) -> dict[int, str]:
    """The text of each row that was left out and has just that, by line. It may follow a label."""
    headings = {}
    for line, (row, _) in loaded.whole_table.omitted.items():
        if all(row):  # quickly told, for there may be very many
            continue
        columns = filled(row)
        texts = [row[column].strip() for column in columns]
        if len(texts) == 2 and texts[0].endswith(":"):
            del texts[0]
        if len(texts) != 1 or phrase(texts[0]) in phrases("rows.total"):
            continue
        if not is_figure(texts[0]) or columns[-1] != loaded.chosen.get(Role.WEIGHT):
            headings[line] = texts[0]
    return headings
