"""Workbooks: XLSX, XLS and ODS. python-calamine gives the values, and `markup` what they do not show."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import IntEnum

from tupik.formats import ods, xlsx
from tupik.formats.markup import Markup
from tupik.formats.sheet_cells import table_of_sheet
from tupik.formats.sheets import read_sheets
from tupik.formats.source import OLD_EXCEL, File
from tupik.formats.summary import is_summary
from tupik.model.errors import InputError, LimitError, offering, refusal
from tupik.model.notes import setting
from tupik.tables import columns, limits
from tupik.tables.layout import tabulate
from tupik.tables.lookup import UnclearColumnError
from tupik.tables.names import Role, role_of
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Roles
from tupik.tables.table import Table, listed, quoted
from tupik.tables.vocabulary import folded

_BINARY_WORKBOOK = "xl/workbook.bin"  # the main part of XLSB
_MOST_STRAY_ROWS = 2  # more numbers than this are a table, even under an unknown name


class _Fit(IntEnum):
    """How well a sheet suits the job."""

    NONE = 0  # it lacks the columns needed
    STRAY = 1  # it has a stray number or two
    TABLE = 2  # it has a table, even an unclear one


def parse(file: File, options: ReadOptions, roles: Roles) -> Table:
    """The table on the sheet asked for, or on the only visible sheet that has the columns needed."""
    source = file.name
    with _damage_refused(source):
        markups = _markups(file, options.sheet)
        names, values_by_sheet = read_sheets(
            file.data,
            source,
            wanted=list(markups),
            hidden_too=bool(options.sheet),
            isolated=not _is_known_to_be_small(markups),
        )
        if options.sheet is not None:
            asked = _find_sheet(options.sheet, names, source)
            values_by_sheet = {asked: values_by_sheet[asked]}

    tables = []
    for name, values in values_by_sheet.items():
        table = table_of_sheet(name, values, markups.get(name, Markup()), source)
        is_filled = any("".join(row).strip() for row in table.rows)
        if is_filled and (options.sheet or not is_summary(table)):
            tables.append(table)
    if not tables:
        raise refusal(source, "the sheet is empty")

    table = tabulate(tables[0], options) if len(tables) == 1 else _fittest(tables, source, options, roles)
    table.sheets = list(names)
    table.sheet = table.name
    if len(names) > 1:
        table.remark(f"read the sheet {quoted(str(table.name))}")
    table.name = None  # the instance is named for the file, and not for the sheet
    return table


@contextmanager
def _damage_refused(source: str) -> Iterator[None]:
    try:
        yield
    except (InputError, LimitError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # three libraries raise many kinds, and a Rust panic is no Exception
        cause = f"this workbook is damaged, protected by a password, or none at all ({error!s:.100})"
        raise refusal(source, cause) from None


def _markups(file: File, asked_sheet: str | None) -> dict[str, Markup]:
    """The markup of the sheets to read; none for a format that is not XML."""
    if file.data.startswith(OLD_EXCEL):
        return {}
    archive = _sound_archive(file)
    parts = archive.namelist()
    if _BINARY_WORKBOOK in parts:
        return {}
    book = ods.OdsBook(archive, file.name) if ods.CONTENT in parts else xlsx.XlsxBook(archive, file.name)
    names = book.visible if asked_sheet is None else [_find_sheet(asked_sheet, book.names, file.name)]
    return {name: book.markup(name) for name in names}


def _sound_archive(file: File) -> zipfile.ZipFile:
    """The file as an archive that is whole, and within the limit when it is unpacked."""
    archive = zipfile.ZipFile(io.BytesIO(file.data))
    unpacked_bytes = sum(part.file_size for part in archive.infolist())
    limits.check(unpacked_bytes, limits.MAX_BYTES, "bytes when unpacked", file.name)
    damaged_part = archive.testzip()  # which also catches a part that understates its size
    if damaged_part:
        raise zipfile.BadZipFile(f"bad checksum in {damaged_part}")
    return archive


def _is_known_to_be_small(markups: dict[str, Markup]) -> bool:
    cells = sum(markup.cells for markup in markups.values())
    return bool(markups) and cells < limits.SMALL_WORKBOOK_CELLS


def _find_sheet(asked: str, names: list[str], source: str) -> str:
    """The sheet of this name, or else of this number."""
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    by_name = {folded(name): name for name in names}
    name = (by_number | by_name).get(folded(asked))
    if not name:
        offer = listed(list(map(quoted, names)))
        raise offering(
            refusal(source, f"there is no sheet {quoted(asked)}; the sheets are {offer}"), "sheet", names
        )
    return name


def _fittest(tables: list[Table], source: str, options: ReadOptions, roles: Roles) -> Table:
    """The one sheet that suits the job best, with its parts found."""
    fits = [_tabulate_and_fit(table, options, roles) for table in tables]
    best = max(fits)
    if best is _Fit.NONE or fits.count(best) > 1:
        offer = listed([quoted(str(table.name)) for table in tables])
        cause = "choose a sheet with " + setting("sheet") + f": {offer}"
        raise offering(refusal(source, cause), "sheet", [str(table.name) for table in tables])
    return tables[fits.index(best)]


def _tabulate_and_fit(table: Table, options: ReadOptions, roles: Roles) -> _Fit:
    try:
        tabulate(table, options)
        # Columns are tried on a copy, as the notes of that choice will be made again.
        column = columns.choose(replace(table, notes=[]), options, roles)[Role.WEIGHT]
    except UnclearColumnError:
        return _Fit.TABLE
    except InputError:
        return _Fit.NONE
    if not table.has_figures(column):
        return _Fit.NONE
    if role_of(table.header[column]) or len(table.rows) > _MOST_STRAY_ROWS:
        return _Fit.TABLE
    return _Fit.STRAY
