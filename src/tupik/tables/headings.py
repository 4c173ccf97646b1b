"""Rows that head the items below them, as `Oak` does in a cut list, or a customer in a ledger."""

from bisect import bisect
from dataclasses import replace

from tupik.tables.kinds import is_figure
from tupik.tables.loaded import Loaded
from tupik.tables.table import Row, Table, filled
from tupik.tables.vocabulary import mentions

HEADING = "heading"
"""The name by which a setting asks for the headings, as if they were a column."""


def headings_of(loaded: Loaded) -> list[str]:
    """The heading that each item stands under; nothing unless the sheet has several."""
    headings = _heading_rows(loaded.whole_table)
    if len(set(headings.values())) < 2:
        return []
    lines = sorted(headings)
    texts = ["", *map(headings.__getitem__, lines)]
    return [texts[bisect(lines, line)] for line in loaded.table.lines]


def with_headings(loaded: Loaded) -> Loaded:
    """The sheet with its headings as a last column, if it has several."""
    headings = headings_of(loaded)
    if not headings:
        return loaded
    table = loaded.table
    rows: list[Row] = [(*row, heading) for row, heading in zip(table.rows, headings, strict=True)]
    return replace(loaded, table=replace(table, header=(*table.header, HEADING), rows=rows), taken_from=None)


def _heading_rows(table: Table) -> dict[int, str]:
    """The text of each row that was left out and has just that, by line."""
    headings = {}
    for line, (row, _) in table.omitted.items():
        if all(row):  # quickly told, for there may be very many
            continue
        texts = [row[column].strip() for column in filled(row)]
        if len(texts) == 1 and not is_figure(texts[0]) and not mentions(texts[0], "rows.total"):
            headings[line] = texts[0]
    return headings
