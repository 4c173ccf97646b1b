"""Changes to a table's cells and rows, which are made after its file is parsed.

So the file keeps its bytes, its types and its formats, and every row keeps its line.
"""

import re
from collections.abc import Mapping, Set
from dataclasses import replace
from typing import NamedTuple

from tupik.tables import limits
from tupik.tables.cells import Typed
from tupik.tables.table import Row, Table

HEADER = 0
"""The line by which an edit names the header."""

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")


class Edits(NamedTuple):
    cells: Mapping[int, Mapping[int, str]]
    """By line and column. A column that the table lacks is a new one."""
    added: Set[int]
    """The lines of new rows, which come after the file's."""
    deleted: Set[int]

    def applied_to(self, table: Table) -> Table:
        """A copy of the table."""
        width = max([len(table.header), *(column + 1 for cells in self.cells.values() for column in cells)])
        limits.check(width, limits.MAX_COLUMNS, "columns", table.source)
        limits.check(width * (len(table.rows) + len(self.added)), limits.MAX_CELLS, "cells", table.source)
        types = _types_of_numbers(table)

        def edited(line: int, row: Row) -> Row:
            if line not in self.cells and len(row) >= width:
                return row
            cells = [*row, *[""] * (width - len(row))]
            for column, text in self.cells.get(line, {}).items():
                typed = type(cells[column]) if isinstance(cells[column], Typed) else types.get(column)
                is_typed = typed and line != HEADER and _PLAIN_NUMBER.fullmatch(text.strip())
                cells[column] = typed(text.strip()) if typed and is_typed else text
            return tuple(cells)

        rows = dict(zip(table.lines, table.rows, strict=True))
        if len(rows) < len(table.rows):
            raise table.file_error(
                "it has several items on one line, so it cannot be edited; write one a line"
            )
        if not self.added.isdisjoint([*rows, *table.omitted]):
            raise table.file_error("a row that was added has the number of one of the file's; undo that")
        rows |= dict.fromkeys(sorted(self.added), ())
        rows = {line: edited(line, row) for line, row in rows.items() if line not in self.deleted}
        for line in (self.cells.keys() | self.added) & rows.keys():
            if not "".join(rows[line]).strip():  # as an empty row of a file is none
                del rows[line]
        if table.rules and list(rows)[: len(table.rows)] != list(table.lines):
            raise table.file_error("the file has rules on its rows, so none can be deleted")
        return replace(
            table,
            header=edited(HEADER, table.header),
            rows=list(rows.values()),
            lines=list(rows),
            omitted={
                line: (edited(line, row), reason)
                for line, (row, reason) in table.omitted.items()
                if line not in self.deleted
            },
            sums={(line, column) for line, column in table.sums if column not in self.cells.get(line, ())},
        )


def _types_of_numbers(table: Table) -> dict[int, type[Typed]]:
    """Where a workbook stores a column as numbers, a new one is stored in the same format."""
    samples = {column: table.sample(column) for column in table.columns} if table.has_types else {}
    return {
        column: type(cells[0]) for column, cells in samples.items() if cells and isinstance(cells[0], Typed)
    }
