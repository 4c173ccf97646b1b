"""The values of a workbook's sheets, from python-calamine.

Calamine ends the process if it cannot have the memory that it wants. So a workbook that is large, or
whose size is not known beforehand, is read in a process of its own: this file, run as a script. That process
needs nothing of Tupik, and so nothing of it is imported at the top.
"""

import io
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import Any

Values = list[list[Any]]
"""The rows of a sheet, from A1."""

Sheets = tuple[list[str], dict[str, Values]]
"""The names of all the sheets, and the values of some."""

_INTERPRETER_BYTES = 1 << 26  # what the process may use beyond the workbook's share of memory


def read_sheets(data: bytes, source: str, *, wanted: list[str], hidden_too: bool, isolated: bool) -> Sheets:
    """The sheets that are `wanted`. If none is named, the visible ones, and perhaps the `hidden_too`."""
    can_run_scripts = bool(sys.executable) and not getattr(sys, "frozen", False)
    if not (isolated and can_run_scripts):
        return _read(data, wanted, hidden_too)
    from tupik.model.errors import LimitError
    from tupik.runtime.machine import safe_share

    request = pickle.dumps((data, wanted, hidden_too, safe_share(), sys.path))
    # With -P, this folder's modules cannot shadow the standard library's.
    process = subprocess.run([sys.executable, "-P", __file__], input=request, capture_output=True)
    if process.returncode:
        raise LimitError(f"{source}: there is not enough memory to open this workbook; save its table as CSV")
    sheets_or_failure: Sheets | str = pickle.loads(process.stdout)
    if isinstance(sheets_or_failure, str):
        raise ValueError(sheets_or_failure)
    return sheets_or_failure


def _read(data: bytes, wanted: list[str], hidden_too: bool) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if not wanted:
        wanted = [sheet.name for sheet in sheets if hidden_too or sheet.visible == SheetVisibleEnum.Visible]
    values = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in wanted}
    return [sheet.name for sheet in sheets], values


def _serve() -> None:
    """Answer the request on standard input, with the sheets or with the text of a failure."""
    data, wanted, hidden_too, memory, import_path = pickle.load(sys.stdin.buffer)
    sys.path[:] = import_path
    _limit_memory(memory + _INTERPRETER_BYTES)
    sheets_or_failure: Sheets | str
    try:
        sheets_or_failure = _read(data, wanted, hidden_too)
    except MemoryError:
        raise
    except BaseException as error:  # a Rust panic is no Exception
        sheets_or_failure = str(error)
    pickle.dump(sheets_or_failure, sys.stdout.buffer)


def _limit_memory(limit: int) -> None:
    """Where the system allows it."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))


if __name__ == "__main__":
    _serve()
