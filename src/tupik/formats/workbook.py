"""Workbooks: XLSX, XLS and ODS. python-calamine gives the values, and `markup` what they do not show."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from tupik.formats import ods, xlsx
from tupik.formats.markup import Markup
from tupik.formats.sheets import read_sheets
from tupik.model.errors import InputError, LimitError
from tupik.tables import columns, limits
from tupik.tables.cells import Stored, typed_as
from tupik.tables.layout import tabulate
from tupik.tables.names import Role, role_of
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Roles
from tupik.tables.table import Row, Table, listed, quoted
from tupik.tables.vocabulary import folded

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FLOAT_DIGITS = 13


def parse(data: bytes, file: str, options: ReadOptions, roles: Roles) -> list[Table]:
    """The table on the sheet asked for, or on the only visible sheet that has the columns needed."""
    with _damage_refused(file):
        markups = _markups(data, file, options)
        small = (
            bool(markups) and sum(markup.cells for markup in markups.values()) < limits.SMALL_WORKBOOK_CELLS
        )
        wanted = list(markups) if markups else options.sheet
        names, values = read_sheets(data, wanted, file, isolated=not small)
    if options.sheet is not None:
        chosen = find_sheet(options.sheet, names, file)
        values = {chosen: values[chosen]}
    tables = [_table(name, cells, markups.get(name, Markup()), file) for name, cells in values.items()]
    tables = [table for table in tables if any("".join(row).strip() for row in table.rows)]
    if not tables:
        raise InputError(f"{file}: the sheet is empty")
    table = tabulate(tables[0], options) if len(tables) == 1 else _fittest(tables, file, options, roles)
    if len(names) > 1:
        table.remark(f"read the sheet {quoted(str(table.name))}")
    table.name = None
    return [table]


def find_sheet(wanted: str, names: list[str], file: str) -> str:
    """The sheet of this name or number."""
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if found := (by_number | {folded(name): name for name in names}).get(folded(wanted)):
        return found
    raise InputError(
        f"{file}: there is no sheet {quoted(wanted)}; the sheets are {listed([*map(quoted, names)])}"
    )


@contextmanager
def _damage_refused(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, LimitError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as cause:  # three libraries raise many kinds, and a Rust panic is no Exception
        raise InputError(
            f"{file}: this workbook is damaged, protected by a password, or none at all ({cause!s:.100})"
        ) from None


def _markups(data: bytes, file: str, options: ReadOptions) -> dict[str, Markup]:
    """The markup of the sheets to read; none for a format that is not XML."""
    if data.startswith(_OLD_EXCEL):
        return {}
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check(
        sum(member.file_size for member in archive.infolist()), limits.MAX_BYTES, "bytes when unpacked", file
    )
    if member := archive.testzip():  # which also catches a part that understates its size
        raise zipfile.BadZipFile(f"bad checksum in {member}")
    if "xl/workbook.bin" in archive.namelist():
        return {}
    book = ods.Book(archive, file) if "content.xml" in archive.namelist() else xlsx.Book(archive, file)
    names = book.visible if options.sheet is None else [find_sheet(options.sheet, book.names, file)]
    return {name: book.markup(name) for name in names}


def _fittest(tables: list[Table], file: str, options: ReadOptions, roles: Roles) -> Table:
    fits = [_fit(table, options, roles) for table in tables]
    if not max(fits) or fits.count(max(fits)) > 1:
        raise InputError(
            f"{file}: choose a sheet with --sheet: {listed([quoted(str(one.name)) for one in tables])}"
        )
    return tables[fits.index(max(fits))]


def _fit(table: Table, options: ReadOptions, roles: Roles) -> int:
    """0 without the columns needed; 1 with a stray number or two; 2 with a table, even an unclear one."""
    try:
        column = columns.choose(replace(tabulate(table, options), notes=[]), options, roles)[Role.WEIGHT]
        return table.has_figures(column) * (1 + bool(role_of(table.header[column]) or len(table.rows) > 2))
    except InputError as error:
        return 2 * isinstance(error, columns.UnclearColumnError)


def _table(name: str, values: list[list[Any]], markup: Markup, file: str) -> Table:
    source = f"{file}, sheet {quoted(name)}"
    height = max([len(values), *(row + 1 for row, _ in markup.unusable)])
    width = max([*map(len, values[:1]), *(column + 1 for _, column in markup.unusable)], default=0)
    limits.check(height * width, limits.MAX_ITEMS, "cells, filled or not", source)
    if markup.unusable:
        values = [[*row, *[""] * (width - len(row))] for row in [*values, *[[]] * (height - len(values))]]
    for (row, column), text in markup.unusable.items():
        if not markup.confirms_zero(row, column, values):
            values[row][column] = text
    cleaned: list[tuple[int, int, float]] = []
    rows: list[Row] = [
        tuple(
            cell
            if type(cell) is str
            else _text(cell, markup.formats.get((row, column), ""), row, column, cleaned)
            for column, cell in enumerate(cells)
        )
        for row, cells in enumerate(values)
    ]
    table = Table(source, (), rows, range(1, len(rows) + 1), "row", name, has_types=True)
    table.sums = {(row + 1, column) for row, column in markup.sums}
    table.hidden = {row + 1 for row in markup.hidden}
    for row, column, number in cleaned[:1]:
        more = f", and likewise {len(cleaned) - 1:,} more" if cleaned[1:] else ""
        table.remark(
            f"read {number!r} in row {row + 1} as {rows[row][column]}:"
            f" the rest is floating-point residue{more}"
        )
    return table


def _text(cell: Any, format: str, row: int, column: int, cleaned: list[tuple[int, int, float]]) -> str:
    """A cell that is not stored as text."""
    if type(cell) is int:
        return typed_as(format)(cell)
    if type(cell) is float:
        digits = digits_of(cell)
        if f"{cell:.15g}" != f"{float(digits):.15g}":
            cleaned.append((row, column, cell))
        return typed_as(format)(digits)
    if isinstance(cell, time | timedelta):
        span = cell if isinstance(cell, timedelta) else datetime.combine(date.min, cell) - datetime.min
        minutes, milliseconds = divmod(round(abs(span) / timedelta(milliseconds=1)), 60_000)
        seconds = f"{milliseconds / 1000:06.3f}".rstrip("0").rstrip(".")
        return Stored(
            f"{'-' * (span < timedelta())}{minutes // 60}:{minutes % 60:02}:{seconds}", cell, format
        )
    return Stored(str(cell).upper() if isinstance(cell, bool) else str(cell), cell, format)


def digits_of(number: float) -> str:
    """A stored number's shortest decimal, less the residue of floating-point arithmetic.

    >>> digits_of(0.1 + 0.2), digits_of(1250.1 - 1200), digits_of(1 / 3), digits_of(1.1 + 2.2 - 3.3)
    ('0.3', '50.1', '0.3333333333333333', '0')
    """
    if number.is_integer():
        return str(int(Decimal(repr(number))))
    if len(text := repr(number)) <= _FLOAT_DIGITS:
        return text
    # Excel shows 15 digits. Where the last of them are zeros, the rest is noise.
    if abs(number) > 1e-10 and (shown := f"{number:.15g}") == f"{number:.12g}":
        return shown
    # A difference keeps the noise of its larger terms: a run of zeros or nines, or a few bits near zero.
    if abs(number) < 1e-9:
        return "0" if abs(number.as_integer_ratio()[0]) < 1 << 12 else text
    for places in range(9):
        if (near := round(number, places)) and abs(number - near) <= 10.0 ** -(places + 6):
            return str(int(near)) if near.is_integer() else repr(near)
    return text
