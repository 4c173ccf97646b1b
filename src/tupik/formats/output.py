"""The rows that are to be written, and which of their cells are numbers."""

import re
from collections.abc import Sequence
from decimal import Decimal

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
    """A header and rows, which start with the cells of a table that was read."""

    def __init__(self, header: Row, rows: list[Row], loaded: Loaded, caveats: Sequence[str]) -> None:
        self.caveats = caveats
        self.header = header
        self.rows = rows
        self.mark = loaded.weights.mark or POINT
        """The table's decimal mark."""
        self._other_mark = POINT if self.mark == COMMA else COMMA
        self._has_types = loaded.table.has_types
        self._name_column = loaded.chosen.get(Role.NAME)
        self._number_columns = {
            column for role, column in loaded.chosen.items() if role not in (Role.NAME, Role.SIGN)
        }

    def typed_cells(self, row: Row) -> list[Cell]:
        """A row with its numbers as numbers.

        Text stays text if the file told the two apart, or if it was not used as a number and would change.
        """
        cells: list[Cell] = []
        for column, cell in enumerate(row):
            if isinstance(cell, Typed):
                cells.append(Decimal(cell))
            elif self._has_types:
                cells.append(cell)
            else:
                cells.append(self._number_or_text(cell.strip(), column))
        return cells

    def _number_or_text(self, text: str, column: int) -> Cell:
        if column in self._number_columns:
            return bare_number(text, self.mark)
        if column != self._name_column and _ORDINARY_NUMBER.fullmatch(text) and self._other_mark not in text:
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
