"""Writing rows as an XLSX workbook, in which cells keep their types and formats."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from tupik.formats.output import Cell, Output
from tupik.formats.summary import SHEET, TITLE, Summary
from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.tables.cells import Stored, Typed

# Excel's limits.
_SHEET_ROWS = 2**20
_SHEET_DIGITS = 15
_CELL_CHARACTERS = 32_767

# In letters.
_LABEL_WIDTH = 34
_FIGURE_WIDTH = 15
_SENTENCE_WIDTH = 95

_SUMMARY_COLUMNS = 6
_LINE_POINTS = 15
_WIDEST_COLUMN = 600  # pixels

_TIME_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss", time: "h:mm:ss", timedelta: "[h]:mm:ss"}


def write_xlsx(path: Path, sheets: Sequence[Output], summary: Summary) -> None:
    """A workbook with these sheets, and after them any summary."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    most_rows = max(len(sheet.rows) for sheet in sheets)
    if most_rows >= _SHEET_ROWS:  # the header takes one
        raise InputError(f"a sheet holds {_SHEET_ROWS - 1:,} rows, but {most_rows:,} are chosen; write CSV")
    book = Workbook(path, {"in_memory": True})
    for sheet in sheets:
        _write_sheet(book, sheet)
    if summary:
        _write_summary(book, summary)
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


def _write_summary(book: Any, summary: Summary) -> None:
    writer = _SheetWriter(book, SHEET)
    sheet = writer.sheet
    bold = book.add_format({"bold": True})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 0, _LABEL_WIDTH)
    sheet.set_column(1, _SUMMARY_COLUMNS - 1, _FIGURE_WIDTH, book.add_format({"align": "left"}))
    sheet.fit_to_pages(1, 0)
    sheet.write_string(0, 0, TITLE, book.add_format({"bold": True, "font_size": 14}))
    row = 1
    for section in summary:
        if section.is_a_warning:
            sheet.set_tab_color("orange")
        if section.header:
            row += 1
            sheet.set_row(row, None, bold)
        for cells in filter(None, [section.header, *section.rows]):
            if len(cells) == 1 and cells is not section.header:
                sheet.merge_range(row, 0, row, _SUMMARY_COLUMNS - 1, "", wrapped)
                # A spreadsheet does not fit the height of merged cells by itself.
                sheet.set_row(row, _LINE_POINTS * (1 + len(str(cells[0])) // _SENTENCE_WIDTH))
                text = str(cells[0])[:_CELL_CHARACTERS].encode(errors="replace").decode()
                sheet.write_string(row, 0, text, wrapped)
            else:
                for column, cell in enumerate(cells):
                    writer.write(row, column, _as_cell(cell), "")
            row += 1


def _as_cell(cell: str | Number) -> Cell:
    if isinstance(cell, str):
        return cell[:_CELL_CHARACTERS]
    text = number_text(cell)
    return text if "/" in text else Decimal(text)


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
