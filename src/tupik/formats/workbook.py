"""XLSX workbooks, read by python-calamine.

Calamine allocates a sheet's whole rectangle, and returns errors and formulas never calculated as empty
cells or zeros. So each sheet's XML is first searched for its extent and for those cells.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import repeat
from pathlib import PurePosixPath
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from tupik.model.errors import InputError
from tupik.tables import columns, grid, limits
from tupik.tables.names import Role, folded
from tupik.tables.options import Need, ReadOptions
from tupik.tables.spellings import Typed
from tupik.tables.table import Row, Table, listed, quoted

_CELL = rb"<(?:\w+:)?c(?=[\s>])"
_ADDRESS = rb"""[^<>]*?\sr\s*=\s*["']([A-Za-z]+)([0-9]+)["']"""
_FILLED = re.compile(_CELL + _ADDRESS + rb"[^<>]*+(?<!/)>")
_UNADDRESSED = re.compile(_CELL + rb"(?![^<>]*?\sr\s*=)")
_ROW = re.compile(rb"""<(?:\w+:)?row(?=[\s>])(?:[^<>]*?\sr\s*=\s*["']([0-9]+))?""")
_ERROR = re.compile(
    _CELL + rb"""(?=[^<>]*\st=["']e["'])""" + _ADDRESS + rb"[^<>]*+>(?:<f\b[^<]*+(?:</f>)?)?(?:<v>([^<]*))?"
)
_FORMULA = re.compile(_CELL + _ADDRESS + rb"[^<>]*+>\s*<f\b(?:[^<>]*/>|[^<]*</f>)\s*(?:<v>([^<]*))?")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]+)""")
_NOT_CALCULATED = "=formula, never calculated"


def parse(data: bytes, file: str, options: ReadOptions, need: Need) -> list[Table]:
    """The table on the sheet asked for, or on the only visible sheet that has the columns needed."""
    with _damage_refused(file):
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_archive(archive, file)
        parts, visible = _sheet_parts(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = visible if options.sheet is None else [_find_sheet(options.sheet, list(parts), file)]
        sheets = {name: _rows(book, archive, name, parts[name], file) for name in names}
    tables = {
        name: grid.tabulate(f"{file}, sheet {quoted(name)}", rows, range(1, len(rows) + 1), options.columns)
        for name, rows in sheets.items()
        if any("".join(row).strip() for row in rows)
    }
    if not tables:
        raise InputError(f"{file}: the sheet is empty")
    fitting = [name for name, table in tables.items() if len(tables) == 1 or _fits(table, options, need)]
    if len(fitting) != 1:
        raise InputError(f"{file}: choose a sheet with --sheet: {listed([*map(quoted, tables)])}")
    table = tables[fitting[0]]
    table.unit = "row"
    if len(parts) > 1:
        table.notes.append(f"read the sheet {quoted(fitting[0])}")
    return [table]


@contextmanager
def _damage_refused(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as cause:  # three libraries raise many kinds, and a Rust panic is no Exception
        raise InputError(f"{file}: this is a damaged or unreadable XLSX file ({cause!s:.100})") from None


def _check_archive(archive: zipfile.ZipFile, file: str) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.check(unpacked, limits.MAX_BYTES, "bytes when unpacked", file)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(
            f"{file}: this binary archive is not an XLSX workbook; save the table as CSV or XLSX"
        )
    if member := archive.testzip():  # which also catches a part that understates its size
        raise zipfile.BadZipFile(f"bad checksum in {member}")
    for name in archive.namelist():
        if name.lower().endswith("sharedstrings.xml") and (found := _STRING_COUNT.search(archive.read(name))):
            limits.check(int(found[1]), limits.MAX_ITEMS, "cells", file)


def _sheet_parts(archive: zipfile.ZipFile) -> tuple[dict[str, str], list[str]]:
    """Each worksheet's part of the archive, and the names of the visible ones."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links if "worksheet" in link.attrib["Type"]}
    parts, visible = {}, []
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if link in targets:
            parts[sheet.attrib["name"]] = str(PurePosixPath("/xl", targets[link])).lstrip("/")
            if sheet.get("state", "visible") == "visible":
                visible.append(sheet.attrib["name"])
    return parts, visible


def _find_sheet(wanted: str, names: list[str], file: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if found := (by_number | {folded(name): name for name in names}).get(folded(wanted)):
        return found
    raise InputError(
        f"{file}: there is no sheet {quoted(wanted)}; the sheets are {listed([*map(quoted, names)])}"
    )


def _fits(table: Table, options: ReadOptions, need: Need) -> bool:
    """Whether the table has columns of the kind needed, even if it is unclear which to use."""
    try:
        return table.has_numbers(columns.choose(table, options, need)[Role.WEIGHT])
    except InputError as error:
        return isinstance(error, columns.UnclearColumnError)


def _rows(book: CalamineWorkbook, archive: zipfile.ZipFile, name: str, part: str, file: str) -> list[Row]:
    xml = archive.read(part)
    height, width = _extent(xml)
    limits.check(height * width, limits.MAX_ITEMS, "cells, filled or not", f"{file}, sheet {quoted(name)}")
    cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    recalculates = b"fullCalcOnLoad" in archive.read("xl/workbook.xml")
    unusable = list(_unusable_cells(xml, recalculates))
    if unusable:
        cells = [[*row, *[""] * (width - len(row))] for row in [*cells, *[[]] * (height - len(cells))]]
    for letters, digits, text in unusable:
        cells[int(digits) - 1][_column_number(letters) - 1] = text
    return [tuple(map(_text, row)) for row in cells]


def _extent(xml: bytes) -> tuple[int, int]:
    """No fewer rows and columns than reach from A1 to the last filled cell."""
    height, letters = 0, set()
    for found in _FILLED.finditer(xml):
        letters.add(found[1])
        height = max(height, int(found[2]))
    width = max(map(_column_number, letters), default=0)
    if _UNADDRESSED.search(xml):  # such a cell follows the one before it, as does such a row
        numbers = _ROW.findall(xml)
        height = max([height, *map(int, filter(None, numbers))]) + numbers.count(b"")
        width += max(map(len, map(re.findall, repeat(_UNADDRESSED), xml.split(b"row>"))))
    return height, width


def _unusable_cells(xml: bytes, recalculates: bool) -> Iterator[tuple[bytes, bytes, str]]:
    """The column, row and a stand-in text of each error, and of each formula that has no true result."""
    if b'"e"' in xml or b"'e'" in xml:
        for letters, digits, error in _ERROR.findall(xml):
            yield letters, digits, error.decode(errors="replace") or "#ERROR!"
    formulas = list(_FORMULA.finditer(xml)) if b"<f" in xml else []
    # Libraries that cannot calculate store no result, or zeros and a request to recalculate.
    placeholders = recalculates and all(found[3] in (None, b"", b"0") for found in formulas)
    for found in formulas:
        if placeholders or (not found[3] and b'"str"' not in found[0]):
            yield found[1], found[2], _NOT_CALCULATED


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[:9].upper()[::-1]))


def _text(cell: Any) -> str:
    """A cell as text. Dates, times and truth values become text that is no number."""
    if type(cell) is int:
        return Typed(cell)
    if type(cell) is not float:
        return str(cell)
    if cell.is_integer():
        return Typed(int(Decimal(repr(cell))))
    # Excel shows 15 digits. Where the last of them are zeros, the rest is noise, as in 0.1 + 0.2.
    shown = f"{cell:.15g}"
    return Typed(shown if shown == f"{cell:.12g}" else repr(cell))
