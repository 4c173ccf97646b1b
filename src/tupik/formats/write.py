"""Writing rows of the input back, with cells as they were, in a form that a spreadsheet opens safely."""

import csv
import os
from collections.abc import Callable, Iterable, Sequence
from decimal import localcontext
from pathlib import Path

from tupik.formats.json_values import ABSENT, as_json
from tupik.formats.output import Cell, Output, bare_number
from tupik.formats.source import STANDARD_INPUT
from tupik.formats.summary import Summary
from tupik.formats.write_xlsx import write_xlsx
from tupik.model.decimals import EXACT, number_text
from tupik.model.errors import InputError
from tupik.runtime.files import atomic
from tupik.tables.cells import Stored, Typed
from tupik.tables.loaded import Loaded
from tupik.tables.spellings import COMMA, POINT, is_number
from tupik.tables.table import Row

_WORKBOOK = ".xlsx"
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def check_output(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Refuse an output that is one of the inputs, or of an unknown kind. Call it before a long search."""
    if any(_is_same_file(path, source) for source in inputs):
        raise InputError(f"cannot write {path}: that would overwrite the input")
    if _extension(path) not in (*_WRITERS, _WORKBOOK):
        raise InputError(f"cannot write {path}: its name must end in .csv, .tsv, .xlsx or .json")
    folder = Path(path).parent
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: there is no folder {folder}")


def write_extended(
    path: str | os.PathLike[str],
    loaded: Loaded,
    titles: Sequence[str],
    rows: Iterable[tuple[int, Row]],
    summary: Summary = (),
) -> None:
    """Write the rows of some items, each with further cells under these titles."""
    check_output(path, [loaded.path])
    header = header_of(loaded)
    for title in titles:
        header.append(_unused(title, header))
    extended_rows: list[Row] = [(*loaded.rows[item], *added_cells) for item, added_cells in rows]
    write_sheets(path, [Output(header, extended_rows, {0: loaded})], summary)


def is_workbook(path: str | os.PathLike[str]) -> bool:
    return _extension(path) == _WORKBOOK


def write_sheets(path: str | os.PathLike[str], sheets: Sequence[Output], summary: Summary = ()) -> None:
    """A workbook has all the sheets, and one for the summary. Any other file takes just one."""
    with atomic(path) as temporary, localcontext(EXACT):
        if is_workbook(path):
            write_xlsx(temporary, sheets, summary)
        else:
            (sheet,) = sheets
            _WRITERS[_extension(path)](temporary, sheet)


def _is_same_file(path: str | os.PathLike[str], source: str | os.PathLike[str]) -> bool:
    """Under any name, and even if the source is a file that was redirected to standard input."""
    try:
        source_status = os.fstat(0) if source == STANDARD_INPUT else os.stat(source)
        return os.path.samestat(source_status, os.stat(path))
    except OSError:
        return False


def _extension(path: str | os.PathLike[str]) -> str:
    return Path(path).suffix.lower()


def header_of(loaded: Loaded) -> list[str]:
    """The original names; a table that had none is given the roles of its columns."""
    header = loaded.table.header
    if any(header):
        return list(header)
    roles = {column: str(role) for role, column in loaded.chosen.items()}
    return [roles.get(column, f"column {column + 1}") for column in range(len(header))]


def _unused(name: str, names: Sequence[str]) -> str:
    while name in names:
        name += "_"
    return name


def _write_csv(path: Path, output: Output) -> None:
    """With decimal commas, Excel expects semicolons."""
    _write_delimited(path, output, ";" if output.mark == COMMA else ",")


def _write_tsv(path: Path, output: Output) -> None:
    _write_delimited(path, output, "\t")


def _write_delimited(path: Path, output: Output, separator: str) -> None:
    """Excel needs the byte-order mark to see UTF-8."""
    mark = output.mark
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream:
        writer = csv.writer(stream, delimiter=separator)
        for row in [output.header, *output.rows]:
            writer.writerow([_inert(cell, mark) for cell in row])


def _inert(cell: str, mark: str) -> str:
    """The cell, with an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, Typed):
        return cell.replace(POINT, mark)
    text = cell.replace("\0", "").strip()
    if not text.startswith(_FORMULA_STARTS):
        return text
    if is_number(text) and not any(map(str.isalpha, text)):
        return text
    number = bare_number(text, mark)  # -USD5 is a number to us, but a reference to a cell in a spreadsheet
    if isinstance(number, str):
        return f"'{text}"
    return number_text(number).replace(POINT, mark)


def _write_json(path: Path, output: Output) -> None:
    """A list with an object for each row, on a line of its own."""
    keys: list[str] = []
    for number, name in enumerate(output.header, 1):
        keys.append(_unused(name or f"column {number}", keys))
    lines = []
    for row in output.rows:
        pairs = zip(keys, output.typed_cells(row), strict=True)
        members = {key: cell for key, cell in pairs if not _is_absent(cell)}
        lines.append(f"\n  {as_json(members)}")
    path.write_text(f"[{','.join(lines)}\n]\n", encoding="utf-8", errors="replace")


def _is_absent(cell: Cell) -> bool:
    return isinstance(cell, Stored) and cell.original is ABSENT


_WRITERS: dict[str, Callable[[Path, Output], None]] = {
    ".csv": _write_csv,
    ".txt": _write_csv,
    "": _write_csv,
    ".tsv": _write_tsv,
    ".json": _write_json,
}
