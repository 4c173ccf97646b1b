"""Writing the chosen rows, with their original columns, in a form that a spreadsheet opens safely."""

import csv
import json
import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from pathlib import Path

from tupik.formats.source import STANDARD_INPUT
from tupik.model.errors import InputError
from tupik.runtime.files import atomic
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.spellings import COMMA, POINT, BadCellError, Typed, is_number, parse
from tupik.tables.table import Row

Cell = str | int | Decimal

_EXTENSIONS = (".csv", ".tsv", ".xlsx", ".json", ".txt", "")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_ORDINARY_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:[.,][0-9]+)?")
_SHEET_ROWS, _SHEET_DIGITS = 2**20, 15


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


def write_rows(path: str | os.PathLike[str], loaded: Loaded, counts: Sequence[int]) -> None:
    """Write the row of each item whose count is not zero. With quantities, a column `taken` is added."""
    check_output(path, [loaded.path])
    header = _header(loaded)
    taken = [(row, count) for row, count in zip(loaded.rows, counts, strict=True) if count]
    if loaded.instance.quantities is None:
        rows = [row for row, _ in taken]
    else:
        header, rows = [*header, _unused("taken", header)], [(*row, Typed(count)) for row, count in taken]
    _write(path, header, rows, loaded)


def write_parts(path: str | os.PathLike[str], loaded: Loaded, parts: Sequence[Sequence[int]]) -> None:
    """Write the rows of each part, with its number in a column `part`. A row is there once for each copy."""
    check_output(path, [loaded.path])
    header = _header(loaded)
    rows: list[Row] = [(*loaded.rows[row], Typed(at)) for at, part in enumerate(parts, 1) for row in part]
    _write(path, [*header, _unused("part", header)], rows, loaded)


def _write(path: str | os.PathLike[str], header: Row, rows: list[Row], loaded: Loaded) -> None:
    write = _WRITERS.get(Path(path).suffix.lower(), _write_delimited)
    with atomic(path) as temporary:
        write(temporary, header, rows, loaded)


def _header(loaded: Loaded) -> list[str]:
    """The original names; a table that had none is given the roles of its columns."""
    if any(loaded.header):
        return list(loaded.header)
    roles = {column: str(role) for role, column in loaded.chosen.items()}
    return [roles.get(column, f"column {column + 1}") for column in range(len(loaded.header))]


def _unused(name: str, names: Sequence[str]) -> str:
    while name in names:
        name += "_"
    return name


def _write_delimited(path: Path, header: Row, rows: list[Row], loaded: Loaded, separator: str = "") -> None:
    """Excel needs the byte-order mark to see UTF-8, and with decimal commas it expects semicolons."""
    mark = loaded.mark or POINT
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream:
        writer = csv.writer(stream, delimiter=separator or (";" if mark == COMMA else ","))
        writer.writerows([_inert(cell, mark) for cell in row] for row in [header, *rows])


def _inert(cell: str, mark: str) -> str:
    """The cell, with an apostrophe before text that a spreadsheet would run as a formula."""
    if type(cell) is Typed:
        return cell.replace(POINT, mark)
    text = cell.replace("\0", "").strip()
    if not text.startswith(_FORMULA_STARTS) or (is_number(text) and not any(map(str.isalpha, text))):
        return text
    try:  # -USD5 is a number to us, but a reference to a cell in a spreadsheet
        return str(parse([text], mark)[0]).replace(POINT, mark)
    except BadCellError:
        return f"'{text}"


def _typed_cells(row: Row, loaded: Loaded) -> list[Cell]:
    """Numbers as numbers. Names, and codes such as 007 in columns that were not used, stay text."""
    measured = {column for role, column in loaded.chosen.items() if role is not Role.NAME}
    cells: list[Cell] = list(map(str.strip, row))
    for column, cell in enumerate(row):
        ordinary = column != loaded.chosen.get(Role.NAME) and _ORDINARY_NUMBER.fullmatch(cell.strip())
        if type(cell) is Typed or column in measured or (ordinary and (loaded.mark or COMMA not in cell)):
            with suppress(BadCellError):
                cells[column] = parse([cell], loaded.mark or POINT)[0]
    return cells


def _write_workbook(path: Path, header: Row, rows: list[Row], loaded: Loaded) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    if len(rows) >= _SHEET_ROWS:
        raise InputError(f"a sheet holds {_SHEET_ROWS - 1:,} rows, but {len(rows):,} are chosen; write CSV")
    book = Workbook(path, {"in_memory": True})
    sheet = book.add_worksheet("chosen")
    table: list[Sequence[Cell]] = [header, *(_typed_cells(row, loaded) for row in rows)]
    for at, cells in enumerate(table):
        for column, cell in enumerate(cells):
            if not isinstance(cell, str) and Decimal(f"{float(Decimal(cell)):.{_SHEET_DIGITS}g}") == cell:
                sheet.write_number(at, column, float(cell))
            elif cell != "":  # including a number that Excel would round
                sheet.write_string(at, column, str(cell).encode(errors="replace").decode())
    sheet.autofit()
    try:
        book.close()
    except FileCreateError as cause:
        raise OSError(str(cause)) from None


def _write_json(path: Path, header: Row, rows: list[Row], loaded: Loaded) -> None:
    keys: list[str] = []
    for column, name in enumerate(header, 1):
        keys.append(_unused(name or f"column {column}", keys))
    pairs = (zip(keys, _typed_cells(row, loaded), strict=True) for row in rows)
    objects = (", ".join(f"{_json(key)}: {_json(cell)}" for key, cell in row) for row in pairs)
    text = ",".join(f"\n  {{{members}}}" for members in objects)
    path.write_text(f"[{text}\n]\n", encoding="utf-8", errors="replace")


def _json(cell: Cell) -> str:
    return json.dumps(cell, ensure_ascii=False) if isinstance(cell, str) else str(cell)


_WRITERS: dict[str, Callable[[Path, Row, list[Row], Loaded], None]] = {
    ".tsv": partial(_write_delimited, separator="\t"),
    ".xlsx": _write_workbook,
    ".json": _write_json,
}
