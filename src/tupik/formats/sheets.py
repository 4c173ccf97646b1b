"""The values of a workbook's sheets, from python-calamine.

Calamine ends the process if it cannot have the memory that it wants. So a workbook that is large, or
whose size is not known beforehand, is read in a process of its own: this file, run as a script.
"""

import io
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import Any

Sheets = tuple[list[str], dict[str, list[list[Any]]]]
"""The names of all the sheets, and the values of some."""


def read_sheets(data: bytes, wanted: list[str] | str | None, file: str, isolated: bool) -> Sheets:
    """The sheets in the list; or, given a name or a number, all; or else those that are visible."""
    if not (isolated and sys.executable) or getattr(sys, "frozen", False):
        return _read(data, wanted)
    from tupik.model.errors import LimitError
    from tupik.runtime.machine import safe_share

    request = pickle.dumps((data, wanted, safe_share(), sys.path))
    done = subprocess.run([sys.executable, "-P", __file__], input=request, capture_output=True)
    if done.returncode:
        raise LimitError(f"{file}: there is not enough memory to open this workbook; save its table as CSV")
    outcome: Sheets | str = pickle.loads(done.stdout)
    if isinstance(outcome, str):
        raise ValueError(outcome)
    return outcome


def _read(data: bytes, wanted: list[str] | str | None) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if not isinstance(wanted, list):
        wanted = [sheet.name for sheet in sheets if wanted or sheet.visible == SheetVisibleEnum.Visible]
    values = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in wanted}
    return [sheet.name for sheet in sheets], values


def _serve() -> None:
    data, wanted, memory, sys.path[:] = pickle.load(sys.stdin.buffer)
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (memory + (1 << 26),) * 2)
    outcome: Sheets | str
    try:
        outcome = _read(data, wanted)
    except MemoryError:
        raise
    except BaseException as cause:  # a Rust panic is no Exception
        outcome = str(cause)
    pickle.dump(outcome, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
