"""Writing rows as an XLSX workbook, in which cells keep their types and formats."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from tupik.formats.output import Cell, Output
from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.tables.cells import Stored, Typed

# Excel's limits.
_SHEET_ROWS = 2**20
_SHEET_DIGITS = 15
_CELL_CHARACTERS = 32_767

_CAVEAT_WIDTH = 100  # letters
_WIDEST_COLUMN = 600  # pixels

_TIME_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss", time: "h:mm:ss", timedelta: "[h]:mm:ss"}


def write_xlsx(path: Path, sheets: Sequence[Output], caveats: Sequence[str]) -> None:
    """A workbook with these sheets, and another of any caveats."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    most_rows = max(len(sheet.rows) for sheet in sheets)
    if most_rows >= _SHEET_ROWS:  # the header takes one
        raise InputError(f"a sheet holds {_SHEET_ROWS - 1:,} rows, but {most_rows:,} are chosen; write CSV")
    book = Workbook(path, {"in_memory": True})
    for sheet in sheets:
        _write_sheet(book, sheet)
    if caveats:
        _write_caveats(book, caveats)
    try:
        book.close()
    except FileCreateError as error:
        raise OSError(str(error)) from None


def _write_sheet(book: Any, output: Output) -> None:
    writer = _SheetWriter(book, output.name)
    for column, name in enumerate(output.header):
        writer.write(0, column, name, name)
    for row, texts in enumerate(output.rows, 1):
        for column, cell in enumerate(output.typed_cells(texts)):
            writer.write(row, column, cell, texts[column])
    writer.sheet.set_row(0, None, book.add_format({"bold": True}))
    writer.sheet.freeze_panes(1, 0)
    writer.sheet.autofit(_WIDEST_COLUMN)


def _write_caveats(book: Any, caveats: Sequence[str]) -> None:
    sheet = book.add_worksheet("caveats")
    sheet.set_tab_color("orange")
    sheet.set_column(0, 0, _CAVEAT_WIDTH, book.add_format({"text_wrap": True}))
    for row, caveat in enumerate(caveats):
        sheet.write_string(row, 0, caveat.encode(errors="replace").decode())


class _SheetWriter:
    """Writes cells by their types, so that the library never takes text for a formula or a link."""

    def __init__(self, book: Any, name: str) -> None:
        self.sheet = book.add_worksheet(name)
        self._book = book
        self._styles: dict[str, Any] = {}

    def write(self, row: int, column: int, cell: Cell, as_read: str) -> None:
        """Write one cell. `as_read` is its text in the table, which may know its format."""
        if isinstance(cell, Stored) and isinstance(cell.original, bool):
            self.sheet.write_boolean(row, column, cell.original)
        elif isinstance(cell, Stored) and type(cell.original) in _TIME_FORMATS:
            code = cell.format or _TIME_FORMATS[type(cell.original)]
            self.sheet.write_datetime(row, column, cell.original, self._style(code))
        elif isinstance(cell, str):
            self._write_text(row, column, cell)
        elif _fits_a_float(cell, as_read):
            self.sheet.write_number(row, column, float(cell), self._style(_number_format(cell, as_read)))
        else:
            self._write_text(row, column, number_text(cell))  # Excel would round it

    def _write_text(self, row: int, column: int, text: str) -> None:
        if len(text) > _CELL_CHARACTERS:
            raise InputError(
                f"a cell in column {column + 1} has {len(text):,} characters,"
                f" but a sheet holds {_CELL_CHARACTERS:,} in one; write CSV or JSON"
            )
        if text:
            encodable = text.encode(errors="replace").decode()  # JSON may hold half a surrogate pair
            self.sheet.write_string(row, column, encodable)

    def _style(self, code: str) -> Any:
        """The book's one style with this number format, or None for no format."""
        if code and code not in self._styles:
            self._styles[code] = self._book.add_format({"num_format": code})
        return self._styles.get(code)


def _fits_a_float(number: int | Decimal, as_read: str) -> bool:
    """Whether a sheet holds this number without loss: it has few digits, or was stored as a float before."""
    nearest = float(Decimal(number))
    held = repr(nearest) if isinstance(as_read, Typed) else f"{nearest:.{_SHEET_DIGITS}g}"
    return Decimal(held) == number


def _number_format(number: int | Decimal, as_read: str) -> str:
    """The format that the number had, or else one that shows its decimal places."""
    if isinstance(as_read, Typed):
        return as_read.format
    places = -int(Decimal(number).as_tuple().exponent)
    if 0 < places <= _SHEET_DIGITS:
        return "0." + "0" * places
    return ""
