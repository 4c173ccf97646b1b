"""Writing rows of the input back, with cells as they were, in a form that a spreadsheet opens safely."""

import csv
import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal, localcontext
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from tupik.formats.json_text import as_json
from tupik.formats.source import STANDARD_INPUT
from tupik.model.decimals import EXACT, number_text
from tupik.model.errors import InputError
from tupik.runtime.files import atomic
from tupik.tables.cells import Stored, Typed
from tupik.tables.figures import Figures
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.notation import Notation
from tupik.tables.spellings import COMMA, POINT, BadCellError, Style, forms_of, is_number
from tupik.tables.table import Row

Cell = str | int | Decimal

_EXTENSIONS = (".csv", ".tsv", ".xlsx", ".json", ".txt", "")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_ORDINARY_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}|-?(?:0|[1-9][0-9]{0,14})[.,][0-9]*[1-9]")
_SHEET_ROWS, _SHEET_DIGITS, _SHEET_CHARACTERS = 2**20, 15, 32_767
_TIME_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss", time: "h:mm:ss", timedelta: "[h]:mm:ss"}


class _Sheet(NamedTuple):
    header: Row
    rows: list[Row]
    loaded: Loaded


def check_output(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Refuse an output that is one of the inputs, or of an unknown kind. Call it before a long search."""
    for source in inputs:
        with suppress(OSError):
            read = os.fstat(0) if source == STANDARD_INPUT else os.stat(source)
            if os.path.samestat(read, os.stat(path)):
                raise InputError(f"cannot write {path}: that would overwrite the input")
    if Path(path).suffix.lower() not in _EXTENSIONS:
        raise InputError(f"cannot write {path}: its name must end in .csv, .tsv, .xlsx or .json")
    if not os.path.isdir(Path(path).parent):
        raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}")


def write_groups(
    path: str | os.PathLike[str], loaded: Loaded, title: str | None, groups: Iterable[dict[int, int]]
) -> None:
    """Write each group's items and their copies, with the group's number in a column `title` if there
    is one.
    """
    counted = loaded.instance.quantities is not None
    rows = [
        (item, [Typed(number)] * (title is not None) + [Typed(number_text(copies))] * counted)
        for number, group in enumerate(groups, 1)
        for item, copies in group.items()
    ]
    write_extended(path, loaded, [*filter(None, [title]), *["taken"] * counted], rows)


def write_extended(
    path: str | os.PathLike[str], loaded: Loaded, titles: Sequence[str], rows: Iterable[tuple[int, Row]]
) -> None:
    """Write the rows of some items, each with further cells under these titles."""
    check_output(path, [loaded.path])
    header = _header(loaded)
    for title in titles:
        header.append(_unused(title, header))
    sheet = _Sheet(header, [(*loaded.rows[item], *more) for item, more in rows], loaded)
    with atomic(path) as temporary, localcontext(EXACT):
        _WRITERS.get(Path(path).suffix.lower(), _write_delimited)(temporary, sheet)


def _header(loaded: Loaded) -> list[str]:
    """The original names; a table that had none is given the roles of its columns."""
    if any(loaded.table.header):
        return list(loaded.table.header)
    roles = {column: str(role) for role, column in loaded.chosen.items()}
    return [roles.get(column, f"column {column + 1}") for column in range(len(loaded.table.header))]


def _unused(name: str, names: Sequence[str]) -> str:
    while name in names:
        name += "_"
    return name


def _write_delimited(path: Path, sheet: _Sheet, separator: str = "") -> None:
    """Excel needs the byte-order mark to see UTF-8, and with decimal commas it expects semicolons."""
    mark = sheet.loaded.weights.mark or POINT
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream:
        writer = csv.writer(stream, delimiter=separator or (";" if mark == COMMA else ","))
        writer.writerows([_inert(cell, mark) for cell in row] for row in [sheet.header, *sheet.rows])


def _inert(cell: str, mark: str) -> str:
    """The cell, with an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, Typed):
        return cell.replace(POINT, mark)
    text = cell.replace("\0", "").strip()
    if not text.startswith(_FORMULA_STARTS) or (is_number(text) and not any(map(str.isalpha, text))):
        return text
    number = _bare_number(text, mark)  # -USD5 is a number to us, but a reference to a cell in a spreadsheet
    return f"'{text}" if isinstance(number, str) else number_text(number).replace(POINT, mark)


def _bare_number(cell: str, mark: str) -> Cell:
    """The cell as a number, if that loses no unit, fraction or word for its sign; else the cell."""
    form = forms_of(cell).get(mark)
    if form and form.style is Style.PLAIN and not (form.word or form.side):
        with suppress(BadCellError):
            return Figures([cell]).read(mark, Notation())[0][0]  # type: ignore[no-any-return]
    return cell


def _typed_cells(row: Row, loaded: Loaded) -> list[Cell]:
    """Numbers as numbers. Text stays text if the file told them apart, or if, as with 007 or 1.10, it
    would change.
    """
    measured = {column for role, column in loaded.chosen.items() if role not in (Role.NAME, Role.SIGN)}
    mark = loaded.weights.mark
    cells: list[Cell] = list(row)
    for column, cell in enumerate(row):
        if isinstance(cell, Typed):
            cells[column] = Decimal(cell)
        elif not loaded.table.has_types:
            cells[column] = cell = cell.strip()
            ordinary = column != loaded.chosen.get(Role.NAME) and _ORDINARY_NUMBER.fullmatch(cell)
            if column in measured or (ordinary and (POINT if mark == COMMA else COMMA) not in cell):
                cells[column] = _bare_number(cell, mark or POINT)
    return cells


def _write_workbook(path: Path, sheet: _Sheet) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    if len(sheet.rows) >= _SHEET_ROWS:
        raise InputError(
            f"a sheet holds {_SHEET_ROWS - 1:,} rows, but {len(sheet.rows):,} are chosen; write CSV"
        )
    book, styles = Workbook(path, {"in_memory": True}), dict[str, Any]()
    page = book.add_worksheet("chosen")

    def style(code: str) -> Any:
        if code and code not in styles:
            styles[code] = book.add_format({"num_format": code})
        return styles.get(code)

    for at, row in enumerate([sheet.header, *sheet.rows]):
        for column, cell in enumerate(_typed_cells(row, sheet.loaded) if at else row):
            original = cell.original if isinstance(cell, Stored) else None
            if isinstance(original, bool):
                page.write_boolean(at, column, original)
            elif isinstance(cell, Stored) and type(original) in _TIME_FORMATS:
                page.write_datetime(at, column, original, style(cell.format or _TIME_FORMATS[type(original)]))
            elif _is_float(cell, row[column]):
                page.write_number(at, column, float(cell), style(_format_of(cell, row[column])))
            elif len(text := cell if isinstance(cell, str) else number_text(cell)) > _SHEET_CHARACTERS:
                where = f"a cell in column {column + 1} has {len(text):,} characters"
                raise InputError(
                    f"{where}, but a sheet holds {_SHEET_CHARACTERS:,} in one; write CSV or JSON"
                )
            elif text:  # including a number that Excel would round
                page.write_string(at, column, text.encode(errors="replace").decode())
    page.autofit()
    try:
        book.close()
    except FileCreateError as cause:
        raise OSError(str(cause)) from None


def _is_float(cell: Cell, written: str) -> bool:
    """Whether a sheet holds this number without loss: it has few digits, or was stored as a float before."""
    if isinstance(cell, str):
        return False
    number = float(Decimal(cell))
    return Decimal(repr(number) if isinstance(written, Typed) else f"{number:.{_SHEET_DIGITS}g}") == cell


def _format_of(number: Cell, written: str) -> str:
    if isinstance(written, Typed):
        return written.format
    places = -int(Decimal(number).as_tuple().exponent)
    return f"0.{'0' * places}" if 0 < places <= _SHEET_DIGITS else ""


def _write_json(path: Path, sheet: _Sheet) -> None:
    keys: list[str] = []
    for column, name in enumerate(sheet.header, 1):
        keys.append(_unused(name or f"column {column}", keys))
    pairs = (zip(keys, _typed_cells(row, sheet.loaded), strict=True) for row in sheet.rows)
    objects = (as_json({key: cell for key, cell in row if not _is_absent(cell)}) for row in pairs)
    text = ",".join(f"\n  {members}" for members in objects)
    path.write_text(f"[{text}\n]\n", encoding="utf-8", errors="replace")


def _is_absent(cell: Cell) -> bool:
    return isinstance(cell, Stored) and cell.original is Ellipsis


_WRITERS: dict[str, Callable[[Path, _Sheet], None]] = {
    ".tsv": partial(_write_delimited, separator="\t"),
    ".xlsx": _write_workbook,
    ".json": _write_json,
}
