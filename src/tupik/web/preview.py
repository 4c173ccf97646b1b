"""A stretch of a table as it was read, for programs that send `look`. The page itself asks for a view."""

from heapq import merge
from itertools import islice
from typing import Any

from tupik.formats.load import tables_in
from tupik.formats.source import File
from tupik.jobs.description import Description
from tupik.jobs.reading import Viewer
from tupik.model.errors import InputError
from tupik.model.notes import Note, NoteKind
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.table import Table
from tupik.web.wording import note_fields, told, worded

ROWS = 50

_ROWS_ABOVE_BAD = 3
_MOST_COLUMNS = 60
_LONGEST_CELL = 200
_LEFT_OUT = -1  # in place of an item


def of(description: Description, viewer: Viewer, file: File, start: int) -> dict[str, Any]:
    """From the row at `start`; if that is negative, from the top, or from just above a bad cell."""
    reader = viewer.reader
    table = tables_in(file, reader.options, reader.roles)[0]
    try:
        (loaded,) = reader.interpret(file, [table])
    except InputError as error:
        return _refused(description, table, error.note, start)
    notes = told(description, loaded.notes, but=(NoteKind.COLUMNS, NoteKind.OMISSION))
    return _stretch(description, loaded.table, loaded, max(start, 0)) | {
        "roles": viewer.roles_in(loaded),
        "capacity": viewer.stated_capacity(loaded),
        "notes": [note["text"] for note in notes],
    }


def _refused(description: Description, table: Table, error: Note, start: int) -> dict[str, Any]:
    bad = None
    if error.line is not None and error.column is not None:
        bad = {"line": error.line, "column": error.column}
        if start < 0 and error.line in table.lines[ROWS:]:
            start = table.lines.index(error.line) - _ROWS_ABOVE_BAD
    trouble = note_fields(error, description)
    stretch = _stretch(description, table, None, max(start, 0))
    return stretch | {"error": trouble["text"], "trouble": trouble, "bad": bad}


def _stretch(description: Description, table: Table, loaded: Loaded | None, start: int) -> dict[str, Any]:
    def row(line: int, item: int) -> dict[str, Any]:
        numbers = {}
        reason = None
        if item == _LEFT_OUT:
            cells, why = table.omitted[line]
            reason = worded(why, description)
        else:
            cells = table.rows[item]
            if loaded is not None:
                numbers = _numbers(loaded, item)
        shown = [cell[:_LONGEST_CELL] for cell in cells[:_MOST_COLUMNS]]
        return {"line": line, "cells": shown, "numbers": numbers, "reason": reason}

    left_out = ((line, _LEFT_OUT) for line in sorted(table.omitted))
    items = ((line, item) for item, line in enumerate(table.lines))
    return {
        "header": list(table.header[:_MOST_COLUMNS]),
        "rows": [row(line, item) for line, item in islice(merge(left_out, items), start, start + ROWS)],
        "start": start,
        "step": ROWS,
        "count": len(table.rows) + len(table.omitted),
        "omitted": len(table.omitted),
    }


def _numbers(loaded: Loaded, item: int) -> dict[int, str]:
    """The item's value and weight as they were read, by their columns."""
    measures = {Role.VALUE: loaded.values, Role.WEIGHT: loaded.weights}
    return {
        loaded.chosen[role]: measure.notation.figure(measure.numbers[item])
        for role, measure in measures.items()
        if role in loaded.chosen
    }
