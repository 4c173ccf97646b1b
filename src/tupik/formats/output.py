"""The rows that are to be written, and which of their cells are numbers."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from tupik.tables.cells import Typed
from tupik.tables.figures import Figures
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.notation import Notation
from tupik.tables.spellings import COMMA, POINT, BadCellError, Style, forms_of
from tupik.tables.table import Row

Cell = str | int | Decimal

# A number that looks the same once it is stored as one, unlike 007 and 1.10.
_ORDINARY_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}|-?(?:0|[1-9][0-9]{0,14})[.,][0-9]*[1-9]")


class Output:
    """A header and rows, which hold the cells of tables that were read.

    `sources` has each such table by the column at which its cells begin. Further cells are typed as those of
    the table before them. `name` is that of the sheet in a workbook.
    """

    def __init__(
        self, header: Row, rows: list[Row], sources: Mapping[int, Loaded], name: str = "chosen"
    ) -> None:
        self.header = header
        self.rows = rows
        self.name = name
        self._types = [_ColumnType() for _ in header]
        for first, loaded in sources.items():
            self._types[first:] = [_ColumnType.of(loaded, column) for column in range(len(header) - first)]
        self.mark = next((loaded.weights.mark for loaded in sources.values() if loaded.weights.mark), POINT)
        """The decimal mark of the first table that has one."""

    def typed_cells(self, row: Row) -> list[Cell]:
        """A row with its numbers as numbers."""
        return list(map(_ColumnType.typed, self._types, row))


class _ColumnType(NamedTuple):
    has_types: bool = True
    """Whether the file tells numbers from text."""
    mark: str = POINT
    was_read: bool = False
    is_name: bool = False

    @classmethod
    def of(cls, loaded: Loaded, column: int) -> "_ColumnType":
        roles = {role for role, chosen in loaded.chosen.items() if chosen == column}
        return cls(
            has_types=loaded.table.has_types,
            mark=loaded.weights.mark or POINT,
            was_read=bool(roles - {Role.NAME, Role.SIGN}),
            is_name=Role.NAME in roles,
        )

    def typed(self, cell: str) -> Cell:
        """Text stays text if the file told the two apart, or if it was not read and would change."""
        if isinstance(cell, Typed):
            return Decimal(cell)
        if self.has_types:
            return cell
        text = cell.strip()
        other_mark = POINT if self.mark == COMMA else COMMA
        if self.was_read or (
            not self.is_name and _ORDINARY_NUMBER.fullmatch(text) and other_mark not in text
        ):
            return bare_number(text, self.mark)
        return text


def bare_number(cell: str, mark: str) -> Cell:
    """The cell as a number, if that loses no unit, fraction or word for its sign; else the cell."""
    form = forms_of(cell).get(mark)
    if not form or form.style is not Style.PLAIN or form.word or form.side:
        return cell
    try:
        numbers = Figures([cell]).read(mark, Notation())[0]
    except BadCellError:
        return cell
    number: Cell = numbers[0]
    return number
