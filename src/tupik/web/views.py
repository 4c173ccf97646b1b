"""A whole sheet for the page's grid: its cells as the file has them, and how it is read after any edits."""

from collections import defaultdict
from dataclasses import replace
from heapq import merge
from itertools import islice
from time import perf_counter
from typing import Any

from tupik.formats.load import amended, unedited_tables
from tupik.formats.source import File
from tupik.jobs.description import Description
from tupik.jobs.reading import Viewer
from tupik.model.errors import InputError
from tupik.model.notes import Note, NoteKind
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import reference_to
from tupik.tables.names import Role
from tupik.tables.spellings import is_number
from tupik.tables.table import NoNumberError, Table
from tupik.web import wording

MOST_ROWS = 200_000
MOST_COLUMNS = 200

_MOST_CELLS = 4_000_000
_ROWS_WITH_NUMBERS = 2_000  # that are shown as they were read; any further row is, if it was edited
_LOOKING_SECONDS = 1.0  # for further kinds of bad cell
_MOST_LOOKS = 50


def of(description: Description, viewer: Viewer, file: File) -> dict[str, Any]:
    reader = viewer.reader
    try:
        unedited = unedited_tables(file, reader.options, reader.roles)[0]
        table = amended(unedited, file, reader.options)
    except InputError as error:
        raise InputError(viewer.reworded(error.note)) from None
    reading = _Reading(viewer, file, table)
    loaded = reading.loaded
    omitted = defaultdict(list)
    for line, (_, reason) in (loaded.table if loaded else table).omitted.items():
        omitted[reason].append(line)

    view = _cells(unedited) | {
        "references": [reference_to(table, column) for column in table.columns[:MOST_COLUMNS]],
        "sheets": list(table.sheets),
        "sheet": table.sheet,
        "omitted": [[wording.worded(reason, description), lines] for reason, lines in omitted.items()],
        "roles": reading.roles,
        "bad": reading.bad,
        "trouble": reading.trouble and wording.note_fields(viewer.reworded(reading.trouble), description),
    }
    if loaded is None or reading.trouble:
        return view
    notes = (viewer.reworded(note) for note in loaded.notes)
    return view | {
        "numbers": _numbers(loaded, file),
        "capacity": viewer.stated_capacity(loaded),
        "notes": wording.told(description, notes, but=(NoteKind.COLUMNS, NoteKind.OMISSION)),
    }


class _Reading:
    """Reading stops at the first bad cell. So those are replaced by a good one, and it is tried again."""

    def __init__(self, viewer: Viewer, file: File, table: Table) -> None:
        self.loaded: Loaded | None = None
        self.roles: dict[int, str] | None = None
        self.trouble: Note | None = None
        self.bad: dict[int, list[int]] = defaultdict(list)
        """The lines of each column's bad cells."""
        end = perf_counter() + _LOOKING_SECONDS
        for attempt in range(_MOST_LOOKS):
            try:
                (self.loaded,) = viewer.reader.interpret(file, [table])
                self.roles = viewer.roles_in(self.loaded)
                return
            except InputError as error:
                self.trouble = self.trouble or error.note
                mended = self._without_the_bad_cells(table, error)
            if mended is None or (attempt > 1 and perf_counter() > end):
                return
            table = mended

    def _without_the_bad_cells(self, table: Table, error: InputError) -> Table | None:
        line = error.note.line
        column = error.note.column
        if line is None or column is None or column not in table.columns or line in self.bad[column]:
            return None
        lines = {line}
        if isinstance(error, NoNumberError) and error.table is not None:
            cells = error.table.column(column)
            wrong = {cell for cell in set(cells) if not is_number(cell)}
            lines.update(line for line, cell in zip(error.table.lines, cells, strict=True) if cell in wrong)
        self.bad[column] += sorted(lines)
        others = (row[column] for line, row in zip(table.lines, table.rows, strict=True) if line not in lines)
        good = next(filter(is_number, others), None)
        if good is None or error.note.offers or _asks_about_the_column(error.note):
            return None
        rows = [
            (*row[:column], good, *row[column + 1 :]) if line in lines else row
            for line, row in zip(table.lines, table.rows, strict=True)
        ]
        return replace(table, rows=rows)


def _asks_about_the_column(error: Note) -> bool:
    """Whether the cell only stands for its like, as where all are percentages."""
    return any(mention.setting not in ("skip-row", "skip-blank") for mention in error.text.mentions)


def _cells(table: Table) -> dict[str, Any]:
    width = min(len(table.header), MOST_COLUMNS)
    omitted = ((line, row) for line, (row, _) in sorted(table.omitted.items()))
    every = merge(omitted, zip(table.lines, table.rows, strict=True), key=lambda pair: pair[0])
    shown = list(islice(every, min(MOST_ROWS, _MOST_CELLS // max(width, 1))))
    return {
        "header": table.header[:width],
        "lines": [line for line, _ in shown],
        "rows": [row[:width] for _, row in shown],
        "count": len(table.rows) + len(table.omitted),
        "width": len(table.header),
        "lastLine": max([0, *table.lines[-1:], *table.omitted]),
    }


def _numbers(loaded: Loaded, file: File) -> dict[int, dict[int, str]]:
    """By line and column, the values and weights that were read otherwise than they are written."""
    table = loaded.table
    edited = file.edits.cells if file.edits else {}
    items = [item for item, line in enumerate(table.lines) if item < _ROWS_WITH_NUMBERS or line in edited]
    numbers: dict[int, dict[int, str]] = defaultdict(dict)
    for role, measure in (Role.VALUE, loaded.values), (Role.WEIGHT, loaded.weights):
        if role in loaded.chosen:
            column = loaded.chosen[role]
            for item in items[: 2 * _ROWS_WITH_NUMBERS]:
                figure = measure.notation.figure(measure.numbers[item])
                if figure != table.rows[item][column].strip():
                    numbers[table.lines[item]][column] = figure
    return numbers
