"""The checks that several formats make, and errors that know their line."""

from tupik.model.errors import InputError
from tupik.model.notes import Note, NoteKind, Phrase, Text
from tupik.tables import limits
from tupik.tables.table import Row, Table


def refusal_at(source: str, line: int, cause: Text, spot: str = "") -> InputError:
    """The error for a line of a file. `spot` words the place, where "line 3" would say too little."""
    return InputError(Note(Phrase.of(cause), NoteKind.ERROR, source, spot or f"line {line}", line))


def check_cells(text: str, separators: str, source: str) -> None:
    """Refuse a text that would have too many cells if each of these characters ended one."""
    limits.check(sum(map(text.count, separators)), limits.MAX_CELLS, "cells", source)


def check_count(
    promised: str,
    found: int,
    source: str,
    *,
    line: int | None = None,
    key: str = "",
    what: str = "items",
    advice: Text = "",
) -> None:
    """Refuse a file that holds more or fewer than it promises, on a line or under a key."""
    # Compared as text, as the promise may be no number, or one of any length.
    digits = promised.strip().lstrip("0") or "0"
    if digits == str(found):
        return
    cause = Phrase.of(f"promises {promised:.20} {what}, but the file has {found}") + advice
    spot = key if line is None else f"line {line}"
    raise InputError(Note(cause, NoteKind.ERROR, source, spot, line))


def check_widths(rows: list[Row], table: Table, width: int) -> None:
    """Refuse the first of `rows` that has not `width` cells. They stand on the table's lines."""
    if set(map(len, rows)) <= {width}:
        return
    for line, row in zip(table.lines, rows, strict=True):
        if len(row) != width:
            column = min(len(row), width)  # the first that is missing, or the first too many
            cause = Phrase.of(f"the row needs {width} cells, but has {len(row)}")
            spot = f"line {line}, column {column + 1}"
            raise InputError(Note(cause, NoteKind.ERROR, table.source, spot, line, column))
